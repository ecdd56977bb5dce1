"""Issued reports. Every view of one has the permission of the RdP itself."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django_filters import CharFilter
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.response import Response
from rest_framework.reverse import reverse

from accounts.authentication import ApiRequest
from core import documents
from core.api.downloads import PDF
from evaluation.api.fields import IdFilter
from evaluation.api.outcomes import OutcomesSerializer, outcomes_of
from reports.api.files import ReportFileSerializer
from reports.models import Report


class IssuedFileSerializer(ReportFileSerializer):
    url = serializers.URLField()


class ReportSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    identifier = serializers.CharField()
    round = serializers.IntegerField(source="round_id")
    scheme = serializers.CharField(source="round.scheme.code")
    round_number = serializers.IntegerField(source="round.number")
    supplement = serializers.IntegerField(source="number", help_text="0 for the RdP itself.")
    issued_at = serializers.DateTimeField()
    amended_by = serializers.IntegerField(
        allow_null=True, help_text="The latest supplement issued after it, or null if none was."
    )
    documents = serializers.SerializerMethodField()

    @extend_schema_field(IssuedFileSerializer(many=True))
    def get_documents(self, report: Report) -> list[dict[str, Any]]:
        request = self.context["request"]
        return [
            {
                **ReportFileSerializer(document).data,
                "url": reverse("api:report_pdf", [report.pk, document.language], request=request),
            }
            for document in sorted(report.documents.all(), key=lambda one: one.language)
        ]


class ReportResultsSerializer(OutcomesSerializer):
    """Statistics have the digits that the RdP prints; scores come from the unrounded ones."""

    report = ReportSerializer()


class ReportFilter(FilterSet):
    round = IdFilter("round")
    scheme = CharFilter("round__scheme__code", help_text="`PETR-FUEL`")


class ReportView(generics.GenericAPIView):
    serializer_class = ReportSerializer
    request: ApiRequest

    def get_queryset(self) -> QuerySet[Report]:
        if getattr(self, "swagger_fake_view", False):
            return Report.objects.none()
        if laboratory := self.request.auth.laboratory:
            reports = Report.objects.open_to(laboratory)
        else:
            reports = Report.objects.visible_to(self.request.user)
        return reports.select_related("round__scheme").prefetch_related("documents")


class ReportList(ReportView, generics.ListAPIView):
    """RdPs and supplements, the latest first. A laboratory sees them while it is a member."""

    filterset_class = ReportFilter


class ReportDetail(ReportView, generics.RetrieveAPIView):
    """An RdP or a supplement, with its PDF in each language."""


class ReportResults(ReportView):
    @extend_schema(responses=ReportResultsSerializer)
    def get(self, request: ApiRequest, pk: int) -> Response:
        """The whole round by code, as it stood when this report was issued.

        If `report.amended_by` is set, the figures in force are those of that supplement.
        """
        report = self.get_object()
        found = {"report": report, **outcomes_of(report.evaluation)}
        return Response(ReportResultsSerializer(found, context={"request": request}).data)


class ReportPdf(ReportView):
    @extend_schema(responses=PDF)
    def get(self, request: ApiRequest, pk: int, language: str) -> HttpResponse:
        """The report as issued, in `en` or `it`."""
        return documents.download(get_object_or_404(self.get_object().documents, language=language))
