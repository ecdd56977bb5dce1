"""From a round's draft RdP to its issue."""

from django.conf import settings
from django.http import Http404, HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.response import Response

from accounts.authentication import ApiRequest
from core import documents
from core.api.downloads import PDF
from core.verdicts import require
from evaluation.api.fields import one_of
from evaluation.api.review import TAGS, JobSerializer, RoundView
from reports.api.files import ReportFileSerializer
from reports.models import Report
from reports.permissions import can_publish
from reports.services import reports as services
from schemes.models import Round


class DraftFileSerializer(ReportFileSerializer):
    id = serializers.IntegerField(help_text="The `draft_id` to publish it with.")


class DraftingSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="Its id under `reports/`, once it is issued.")
    identifier = serializers.CharField()
    state = one_of(Report.State.values)
    job = JobSerializer()
    evaluation = serializers.IntegerField(source="evaluation.number")
    comments = serializers.CharField()
    comments_it = serializers.CharField()
    draft = DraftFileSerializer(allow_null=True)


class NewReportDraftSerializer(serializers.Serializer):
    """Comments that are left out stay as they were in the last draft."""

    comments = serializers.CharField(required=False, allow_blank=True, max_length=20_000)
    comments_it = serializers.CharField(required=False, allow_blank=True, max_length=20_000)
    language = serializers.ChoiceField(settings.LANGUAGES, required=False)


class PublicationSerializer(serializers.Serializer):
    draft_id = serializers.IntegerField(help_text="The draft that was read. A newer one is a 409.")


def _latest(round_: Round) -> Report | None:
    return round_.reports.order_by("-number").first()


def _accepted(round_: Round) -> Response:
    return Response(DraftingSerializer(_latest(round_)).data, status.HTTP_202_ACCEPTED)


class Drafting(RoundView):
    @extend_schema(responses=DraftingSerializer, tags=TAGS)
    def get(self, request: ApiRequest, pk: int) -> Response:
        """How far the round's RdP, or its latest supplement, has come."""
        if (report := _latest(self.reviewed(pk))) is None:
            raise Http404
        return Response(DraftingSerializer(report).data)

    @extend_schema(request=NewReportDraftSerializer, responses={202: DraftingSerializer}, tags=TAGS)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Queue a draft RdP of the latest evaluation. It replaces any earlier draft."""
        round_ = self.coordinated(pk)
        earlier = round_.reports.filter(number=0).values("comments", "comments_it").first()
        fields = {**(earlier or {}), **self.sent(NewReportDraftSerializer)}
        services.request_draft(round_=round_, actor=request.user, **fields)
        return _accepted(round_)


class DraftPdf(RoundView):
    @extend_schema(responses=PDF, tags=TAGS)
    def get(self, request: ApiRequest, pk: int) -> HttpResponse:
        """The draft, from when it is ready until it is issued."""
        report = Report.objects.under_way(self.reviewed(pk))
        if report is None or report.draft is None:
            raise Http404
        return documents.download(report.draft)


class Publish(RoundView):
    @extend_schema(request=PublicationSerializer, responses={202: DraftingSerializer}, tags=TAGS)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Authorise the draft and queue its issue. It cannot be undone; a repeat is harmless."""
        round_ = self.coordinated(pk)
        sent = self.sent(PublicationSerializer)
        if report := _latest(round_):
            services.publish(report=report, actor=request.user, **sent)
        else:
            require(can_publish(request.user, round_, None))
        return _accepted(round_)
