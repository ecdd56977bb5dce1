"""From closing a round to its last evaluation. Coordinators act, and experts read."""

from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.authentication import ApiRequest, StaffToken
from core.models import Job
from core.verdicts import require
from evaluation.api.fields import one_of
from evaluation.api.outcomes import OutcomesSerializer, outcomes_of
from evaluation.models import Decision, Evaluation
from evaluation.permissions import can_evaluate, can_review
from evaluation.review import decisions
from evaluation.runs import services as runs
from evaluation.runs.freezing import StandingDecisions, current_results
from evaluation.runs.staleness import is_stale
from results.models import Result
from schemes.models import Round, Stage

TAGS = ["evaluation"]


class RoundView(APIView):
    """A step in the review of one round."""

    permission_classes = [StaffToken]
    request: ApiRequest

    def coordinated(self, pk: int) -> Round:
        return get_object_or_404(Round.objects.coordinated_by(self.request.user), pk=pk)

    def reviewed(self, pk: int) -> Round:
        round_ = get_object_or_404(Round.objects.staffed_by(self.request.user), pk=pk)
        require(can_review(self.request.user, round_))
        return round_

    def sent(self, shape: type[serializers.Serializer]) -> dict[str, Any]:
        serializer = shape(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


class JobSerializer(serializers.Serializer):
    state = one_of(Job.State.values)
    progress = serializers.IntegerField(help_text="Per cent.")


class RunSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    job = JobSerializer()
    requested_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)
    published_at = serializers.DateTimeField(allow_null=True)


class DecisionSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    parameter = serializers.CharField(source="result.parameter.full_key")
    lab = serializers.CharField(source="result.submission.enrolment.code")
    kind = one_of(Decision.Kind.values)
    reason = serializers.CharField()
    made_at = serializers.DateTimeField()


class NewDecisionSerializer(serializers.Serializer):
    parameter = serializers.CharField(max_length=200, help_text="`diesel.density`")
    lab = serializers.CharField(max_length=40, help_text="The laboratory's code.")
    kind = serializers.ChoiceField([Decision.Kind.BLUNDER.value, Decision.Kind.KEEP.value])
    reason = serializers.CharField(
        max_length=1000,
        help_text="The RdP prints it for a value that is kept and for an excluded cell.",
    )


class EvaluationSerializer(RunSerializer):
    stale = serializers.BooleanField(help_text="Whether the round must be evaluated again.")
    decisions = DecisionSerializer(many=True, help_text="Those that hold now.")
    outcomes = OutcomesSerializer(allow_null=True, help_text="Null until the job is done.")


class ClosingSerializer(serializers.Serializer):
    confirm_early = serializers.BooleanField(
        default=False, help_text="Needed before the deadline, once every laboratory has submitted."
    )


class ClosedSerializer(serializers.Serializer):
    evaluation = RunSerializer(allow_null=True, help_text="Null if it cannot be evaluated.")


class Close(RoundView):
    @extend_schema(request=ClosingSerializer, responses=ClosedSerializer, tags=TAGS)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Stop taking results, and queue the evaluation."""
        round_ = self.coordinated(pk)
        run = runs.close_round(round_=round_, actor=request.user, **self.sent(ClosingSerializer))
        if run:
            run.refresh_from_db()
        return Response(ClosedSerializer({"evaluation": run}).data)


class Latest(RoundView):
    @extend_schema(responses=EvaluationSerializer, tags=TAGS)
    def get(self, request: ApiRequest, pk: int) -> Response:
        """The latest evaluation of a closed round, or the one in force of a published round."""
        round_ = self.reviewed(pk)
        run = Evaluation.objects.latest_of(round_)
        if run is None or round_.stage not in {Stage.CLOSED, Stage.PUBLISHED}:
            raise Http404
        found = {
            **vars(run),
            "job": run.job,
            "stale": round_.stage == Stage.CLOSED and is_stale(run, round_),
            "decisions": _decisions_that_hold(round_),
            "outcomes": outcomes_of(run) if run.finished_at else None,
        }
        return Response(EvaluationSerializer(found).data)

    @extend_schema(request=None, responses={202: RunSerializer}, tags=TAGS)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Queue an evaluation. If nothing has changed, the latest one stands."""
        run = runs.request_evaluation(round_=self.coordinated(pk), actor=request.user)
        run.refresh_from_db()
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)


class Decide(RoundView):
    @extend_schema(request=NewDecisionSerializer, responses={201: DecisionSerializer}, tags=TAGS)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Mark a blunder, or keep a flagged value. It counts from the next evaluation."""
        round_ = self.coordinated(pk)
        require(can_evaluate(request.user, round_))
        sent = self.sent(NewDecisionSerializer)
        decision = decisions.decide(
            result=_find_result(round_, sent["parameter"], sent["lab"]),
            kind=Decision.Kind(sent["kind"]),
            reason=sent["reason"],
            actor=request.user,
        )
        return Response(DecisionSerializer(decision).data, status.HTTP_201_CREATED)


class Withdraw(RoundView):
    @extend_schema(request=None, responses={204: None}, tags=TAGS)
    def post(self, request: ApiRequest, pk: int, decision_pk: int) -> Response:
        """Withdraw a decision. Doing so twice is harmless."""
        made = Decision.objects.of_round(self.coordinated(pk))
        decision = get_object_or_404(made, pk=decision_pk)
        decisions.withdraw_decision(decision=decision, actor=request.user)
        return Response(status=status.HTTP_204_NO_CONTENT)


def _find_result(round_: Round, key: str, code: str) -> Result:
    """Of a cell of replicates, the first that has a value."""
    item_key, _dot, parameter_key = key.partition(".")
    parameter = round_.parameters.filter(item__key=item_key, key=parameter_key).first()
    if parameter is None:
        message = _("This round has no parameter “%(key)s”.") % {"key": key}
        raise serializers.ValidationError({"parameter": [message]})
    results = current_results(round_).filter(parameter=parameter)
    cell = list(results.filter(submission__enrolment__code=code))
    if not cell:
        message = _("The code “%(code)s” has no result for this parameter.") % {"code": code}
        raise serializers.ValidationError({"lab": [message]})
    return next((result for result in cell if result.value is not None), cell[0])


def _decisions_that_hold(round_: Round) -> list[Decision]:
    """A decision lapses when the laboratory changes the result."""
    standing = StandingDecisions(round_)
    ids = {one.pk for result in current_results(round_) for one in standing.on(result).values()}
    made = Decision.objects.of_round(round_).filter(pk__in=ids)
    return list(made.select_related("result__parameter__item"))
