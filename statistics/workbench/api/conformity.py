"""A conformity judgement, and the calculation that stores nothing."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.authentication import ApiRequest, LaboratoryToken
from core.api.fields import DecimalString
from core.numbers import read_statement
from evaluation.api.fields import one_of
from ptstats.conformity import (
    DEFAULT_PROBABILITY,
    ConformityError,
    Decision,
    Finding,
    Judgement,
    Stage,
    Step,
    Terms,
    judge,
)
from workbench import conformity_wording as wording
from workbench.api.fields import Computed, Figure, StatementText, Strict


class TermsSerializer(Strict):
    minimum = Figure(allow_null=True, default=None)
    minimum_exclusive = serializers.BooleanField(default=False)
    maximum = Figure(allow_null=True, default=None)
    maximum_exclusive = serializers.BooleanField(default=False)
    reproducibility = StatementText(help_text="R, such as `0.7`, `1.38%` or `0.33 + 0.058*X`.")
    repeatability = StatementText(allow_blank=True, default="", help_text="r, for replicates.")
    probability = Figure(
        default=DEFAULT_PROBABILITY, help_text="Of accepting a product that lies on a limit."
    )


class DisputeSerializer(TermsSerializer):
    replicates = serializers.ListField(
        child=serializers.IntegerField(), default=[1], help_text="k1, or k1 and k2."
    )
    results = serializers.ListField(child=Figure(), default=list, help_text="None, one or two.")
    retest = serializers.ListField(child=Figure(), default=list, help_text="None or two.")
    referee = Figure(allow_null=True, default=None)


class JudgementStepSerializer(serializers.Serializer):
    stage = one_of(Stage)
    finding = one_of(Finding)
    values = serializers.ListField(child=DecimalString())
    spread = DecimalString(help_text="The largest value less the smallest.")
    allowed = Computed(allow_null=True, help_text="R, or 1.2 R with the referee.")
    text = serializers.SerializerMethodField()

    def get_text(self, step: Step) -> str:
        return wording.step(step)


class JudgementSerializer(serializers.Serializer):
    method_adequate = serializers.BooleanField(allow_null=True, help_text="Null with one limit.")
    al_min = Computed(allow_null=True)
    al_max = Computed(allow_null=True)
    no_room = serializers.BooleanField(help_text="No value meets both acceptance limits.")
    atv = Computed(allow_null=True, help_text="The assigned test value.")
    labs = serializers.IntegerField(allow_null=True, help_text="N; null with no ATV.")
    verdict = one_of(Decision, allow_null=True, help_text="Null with no results.")
    steps = JudgementStepSerializer(many=True)
    unused = serializers.ListField(
        child=one_of(Stage), help_text="Stages sent although earlier ones gave the ATV."
    )
    next_action = serializers.SerializerMethodField()

    def get_next_action(self, judgement: Judgement) -> str:
        return wording.next_action(judgement)


class Conformity(APIView):
    permission_classes = [LaboratoryToken]

    @extend_schema(request=DisputeSerializer, responses=JudgementSerializer)
    def post(self, request: ApiRequest) -> Response:
        """Judge a product against a specification. Nothing is stored."""
        sent = DisputeSerializer.read(request.data)
        terms = Terms(
            reproducibility=read_statement(sent["reproducibility"]),
            repeatability=read_statement(sent["repeatability"]) if sent["repeatability"] else None,
            minimum=sent["minimum"],
            maximum=sent["maximum"],
            min_exclusive=sent["minimum_exclusive"],
            max_exclusive=sent["maximum_exclusive"],
            probability=sent["probability"],
            replicates=tuple(sent["replicates"]),
        )
        try:
            judgement = judge(terms, sent["results"], sent["retest"], sent["referee"])
        except ConformityError as error:
            problems = {error.field: [wording.problem(error)]}
            raise serializers.ValidationError(problems, error.fault.value) from error
        return Response(JudgementSerializer(judgement).data)
