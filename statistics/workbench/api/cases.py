"""A laboratory's specification disputes."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django_filters import CharFilter
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers, status
from rest_framework.response import Response

from accounts.authentication import ApiRequest, LaboratoryToken, laboratory_of
from core.api.downloads import PDF
from core.api.errors import ApiError
from core.documents import attachment
from evaluation.api.fields import IdFilter, one_of
from workbench.api.conformity import JudgementSerializer, TermsSerializer
from workbench.api.fields import Figure, Strict
from workbench.dispute.forms import StatementForm
from workbench.dispute.judging import BadField, judge_case
from workbench.dispute.statement import render_statement, statement_filename
from workbench.models.cases import Case, CaseEntry
from workbench.services import cases as services


def _optional_text(**options: Any) -> serializers.CharField:
    return serializers.CharField(allow_blank=True, default="", **options)


class NewCaseSerializer(TermsSerializer):
    title = serializers.CharField(help_text="The product and batch.")
    supplier = _optional_text()
    receiver = _optional_text()
    parameter = serializers.CharField(help_text="The property in dispute.")
    unit = _optional_text()
    method = _optional_text()
    source = _optional_text(help_text="Of the precision statements.")
    supplier_replicates = serializers.IntegerField(default=1)
    receiver_replicates = serializers.IntegerField(default=1)


class CaseValuesSerializer(Strict):
    supplier = Figure(allow_null=True, default=None)
    receiver = Figure(allow_null=True, default=None)
    referee = Figure(allow_null=True, default=None)
    referee_name = _optional_text()


class CaseResultsSerializer(CaseValuesSerializer):
    revision = serializers.IntegerField(help_text="The case's, as last read.")


class CaseWithdrawalSerializer(Strict):
    revision = serializers.IntegerField(help_text="The case's, as last read.")
    reason = serializers.CharField(max_length=500)


class CaseEntrySerializer(CaseValuesSerializer):
    step = one_of(CaseEntry.Step.values)
    entered_at = serializers.DateTimeField()
    withdrawn_at = serializers.DateTimeField(allow_null=True)
    withdrawal_reason = _optional_text()


class CaseSerializer(NewCaseSerializer):
    id = serializers.IntegerField()
    identifier = serializers.CharField()
    revision = serializers.IntegerField(help_text="Each change raises it.")
    created_at = serializers.DateTimeField()
    updated_at = serializers.DateTimeField()
    entries = CaseEntrySerializer(many=True)
    judgement = serializers.SerializerMethodField()

    @extend_schema_field(JudgementSerializer)
    def get_judgement(self, case: Case) -> dict[str, Any]:
        return JudgementSerializer(judge_case(case)).data


class StatementQuerySerializer(serializers.Serializer):
    counts = serializers.BooleanField(
        default=False, help_text="Add the counts of adequate, W and A scores for the method."
    )
    since = serializers.DateField(required=False, help_text="Count rounds dispatched from then.")
    until = serializers.DateField(required=False, help_text="Count rounds dispatched until then.")


class CaseFilter(FilterSet):
    number = IdFilter("number", help_text="7 for `CONF-007`.")
    title = CharFilter("title", "icontains", help_text="Any part of it.")


class CaseView(generics.GenericAPIView):
    permission_classes = [LaboratoryToken]
    serializer_class = CaseSerializer

    def get_queryset(self) -> QuerySet[Case]:
        if getattr(self, "swagger_fake_view", False):
            return Case.objects.none()
        return laboratory_of(self.request).cases.prefetch_related("entries")

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, BadField):
            exc = serializers.ValidationError({exc.field: [str(exc)]})
        elif isinstance(exc, services.StaleCase):
            message = _("Nothing was saved, because this case has changed since it was read.")
            exc = ApiError(message, code="stale", status=status.HTTP_409_CONFLICT)
        return super().handle_exception(exc)

    def answer(self, case: Case, code: int = status.HTTP_200_OK) -> Response:
        return Response(CaseSerializer(self.get_queryset().get(pk=case.pk)).data, code)


class CaseList(CaseView, generics.ListAPIView):
    """The laboratory's cases, the latest first."""

    filterset_class = CaseFilter

    @extend_schema(request=NewCaseSerializer, responses={201: CaseSerializer})
    def post(self, request: ApiRequest) -> Response:
        """Open a case on agreed terms."""
        sent = NewCaseSerializer.read(request.data)
        case = services.open_case(laboratory=laboratory_of(request), actor=request.user, **sent)
        return self.answer(case, status.HTTP_201_CREATED)


class CaseDetail(CaseView, generics.RetrieveAPIView):
    """A case with its results, and where it stands."""


class CaseResults(CaseView):
    @extend_schema(request=CaseResultsSerializer, responses=CaseSerializer)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Add the results of the step that is due: first results, the retest or the referee's."""
        case, sent = self.get_object(), CaseResultsSerializer.read(request.data)
        return self.answer(services.enter_results(case=case, actor=request.user, **sent))


class CaseWithdrawal(CaseView):
    @extend_schema(request=CaseWithdrawalSerializer, responses=CaseSerializer)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Take back the latest step's results. They stay on record."""
        case, sent = self.get_object(), CaseWithdrawalSerializer.read(request.data)
        return self.answer(services.withdraw_results(case=case, actor=request.user, **sent))


class CasePdf(CaseView):
    @extend_schema(parameters=[StatementQuerySerializer], responses=PDF)
    def get(self, request: ApiRequest, pk: int) -> HttpResponse:
        """The statement of conformity, marked as a draft until there is a verdict."""
        case, query = self.get_object(), StatementQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        if query.validated_data["counts"]:
            form = StatementForm(request.query_params, case=case)
            if not form.is_valid():
                errors = {k.replace("__all__", "counts"): list(v) for k, v in form.errors.items()}
                raise serializers.ValidationError(errors)
            content = render_statement(case, form.tally, form.period)
        else:
            content = render_statement(case)
        return attachment(content, statement_filename(case), "application/pdf")
