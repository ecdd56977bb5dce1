"""A laboratory's validation studies. Their content travels as the study file."""

from typing import Any, get_args

import msgspec
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django_filters import BooleanFilter
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers, status
from rest_framework.parsers import JSONParser
from rest_framework.response import Response

from accounts.authentication import ApiRequest, LaboratoryToken, laboratory_of
from core import documents
from core.api.downloads import PDF
from core.api.errors import ApiError
from core.verdicts import require
from evaluation.api.fields import IdFilter, one_of
from workbench.api.fields import Strict
from workbench.models.studies import ValidationStudy
from workbench.services import studies as services
from workbench.study.assessment import answers, findings
from workbench.study.files import MAX_BYTES, problems, read_study
from workbench.study.findings import Outcome
from workbench.study.format import Study
from workbench.study.progress import assessable

STUDY_FILE = {
    "type": "object",
    "additionalProperties": {},
    "description": "A study file, as the portal exports it and `prova validate` reads it.",
}


class Unparsed(JSONParser):
    """Leaves the bytes to the study file's reader, in which JSON numbers keep their digits."""

    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        return {"content": stream.read(MAX_BYTES + 1)}


def _study_in(request: ApiRequest) -> Study:
    return read_study(request.data.get("content", b""), filename="study.json")


class StudySerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="Each revision has its own.")
    identifier = serializers.CharField()
    revision = serializers.IntegerField()
    edits = serializers.IntegerField(help_text="Each change to the draft raises it.")
    method = serializers.CharField(source="study.method", allow_blank=True)
    property = serializers.CharField(source="study.property", allow_blank=True)
    matrix = serializers.CharField(source="study.matrix", allow_blank=True)
    created_at = serializers.DateTimeField()
    updated_at = serializers.DateTimeField()
    approved_at = serializers.DateTimeField(allow_null=True, help_text="Null for a draft.")


class StudySeenSerializer(Strict):
    edits = serializers.IntegerField(help_text="The study's, as last read.")


class StudyApprovalSerializer(StudySeenSerializer):
    language = serializers.ChoiceField(
        [code for code, _name in settings.LANGUAGES],
        required=False,
        help_text="Of the report. By default, the laboratory's.",
    )


class StudyFindingSerializer(serializers.Serializer):
    section = serializers.CharField()
    title = serializers.CharField()
    outcome = one_of(get_args(Outcome))
    verdict = serializers.CharField(allow_blank=True)
    criterion = serializers.CharField(allow_blank=True)
    warnings = serializers.ListField(child=serializers.CharField())


class StudyAssessmentSerializer(serializers.Serializer):
    answers = serializers.DictField(help_text="By section, as `prova validate --json` gives them.")
    findings = StudyFindingSerializer(many=True)
    obstacles = serializers.ListField(
        child=serializers.CharField(), help_text="What stands in the way of approval."
    )


class StudyFilter(FilterSet):
    number = IdFilter("number", help_text="7 for `VAL-007`.")
    approved = BooleanFilter("approved_at", "isnull", exclude=True)


class StudyView(generics.GenericAPIView):
    permission_classes = [LaboratoryToken]
    serializer_class = StudySerializer
    request: ApiRequest

    def get_queryset(self) -> QuerySet[ValidationStudy]:
        if getattr(self, "swagger_fake_view", False):
            return ValidationStudy.objects.none()
        return laboratory_of(self.request).studies.all()

    def check_draft(self, record: ValidationStudy, edits: int) -> None:
        require(services.can_edit_study(self.request.user, record))
        if edits != record.edits:
            message = _("Nothing was saved, because this study has changed since it was read.")
            raise ApiError(message, code="stale", status=status.HTTP_409_CONFLICT)


class StudyList(StudyView, generics.ListAPIView):
    """Every revision of the laboratory's studies, the latest first."""

    filterset_class = StudyFilter
    parser_classes = [Unparsed]

    @extend_schema(request={"application/json": STUDY_FILE}, responses={201: StudySerializer})
    def post(self, request: ApiRequest) -> Response:
        """Import a study file as a new draft."""
        record = services.create_study(
            laboratory=laboratory_of(request), study=_study_in(request), actor=request.user
        )
        return Response(StudySerializer(record).data, status.HTTP_201_CREATED)


class StudyDetail(StudyView, generics.RetrieveAPIView):
    """One revision of a study."""


class StudyFile(StudyView):
    parser_classes = [Unparsed]

    @extend_schema(responses={200: STUDY_FILE})
    def get(self, request: ApiRequest, pk: int) -> HttpResponse:
        """The study file. Its figures are JSON numbers with the digits that were typed."""
        record = self.get_object()
        content = record.text.encode()
        return documents.attachment(content, f"{record.file_stem}.json", "application/json")

    @extend_schema(
        parameters=[StudySeenSerializer],
        request={"application/json": STUDY_FILE},
        responses=StudySerializer,
    )
    def put(self, request: ApiRequest, pk: int) -> Response:
        """Replace a draft's whole content."""
        record = self.get_object()
        self.check_draft(record, StudySeenSerializer.read(request.query_params)["edits"])
        record = services.save_study(record=record, study=_study_in(request), actor=request.user)
        return Response(StudySerializer(record).data)


class Assessment(StudyView):
    @extend_schema(responses=StudyAssessmentSerializer)
    def get(self, request: ApiRequest, pk: int) -> Response:
        """The figures and verdicts of the elements that have sound data.

        An approved study is assessed as on the day of its approval.
        """
        record = self.get_object()
        study, day = assessable(record.study), timezone.localdate(record.approved_at)
        if problems(study):
            study = Study()
        found = {
            "answers": msgspec.json.decode(msgspec.json.encode(answers(study, day))),
            "findings": findings(study, day),
            "obstacles": [] if record.is_approved else services.approval_obstacles(record),
        }
        return Response(StudyAssessmentSerializer(found).data)


class Approval(StudyView):
    @extend_schema(request=StudyApprovalSerializer, responses=StudySerializer)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Freeze a draft and issue its report, in the name of the token's user."""
        record, sent = self.get_object(), StudyApprovalSerializer.read(request.data)
        self.check_draft(record, sent["edits"])
        language = sent.get("language", "")
        services.approve_study(record=record, actor=request.user, language=language)
        return Response(StudySerializer(self.get_object()).data)


class Revision(StudyView):
    @extend_schema(request=None, responses={201: StudySerializer})
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Start a new draft from the latest approved revision."""
        draft = services.revise_study(record=self.get_object(), actor=request.user)
        return Response(StudySerializer(draft).data, status.HTTP_201_CREATED)


class StudyPdf(StudyView):
    @extend_schema(responses=PDF)
    def get(self, request: ApiRequest, pk: int) -> HttpResponse:
        """The validation report as it was approved, or a draft of it."""
        record = self.get_object()
        if record.report:
            return documents.download(record.report)
        pdf = services.draft_report(record=record, actor=request.user, language=get_language())
        return documents.attachment(pdf, f"{record.file_stem}_draft.pdf", "application/pdf")
