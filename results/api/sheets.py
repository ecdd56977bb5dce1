"""A laboratory's results, through the same services as the grid."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import OpenApiResponse, extend_schema, extend_schema_view
from rest_framework import generics, status
from rest_framework.response import Response

from accounts.authentication import ApiRequest, LaboratoryToken, laboratory_of
from core import documents
from core.api.downloads import PDF
from core.api.errors import ApiError
from enrolment.models import Enrolment
from results.api.rows import details_of, from_json, invalid, to_json
from results.api.serializers import (
    DraftSerializer,
    GridSerializer,
    SheetSerializer,
    SubmissionSerializer,
)
from results.models import Result, Sheet, Submission
from results.permissions import can_edit_results
from results.rows import GridParameter, Rows, lines_of, rows_of
from results.services.receipts import receipt_of
from results.services.sheets import StaleEdit, save_draft, submit
from results.validation import InvalidResults, read_rows

TAGS = ["results"]


class OwnEnrolmentView(generics.GenericAPIView):
    permission_classes = [LaboratoryToken]

    @cached_property
    def enrolment(self) -> Enrolment:
        own = Enrolment.objects.filter(laboratory=laboratory_of(self.request))
        return get_object_or_404(own.select_related("round"), pk=self.kwargs["pk"])

    @cached_property
    def lines(self) -> list[GridParameter]:
        return lines_of(self.enrolment.round)

    def sheet(self) -> Sheet:
        """A blank one, at revision 0, if nothing was ever saved."""
        return Sheet.objects.filter(enrolment=self.enrolment).first() or Sheet()

    @contextmanager
    def sent(self) -> Iterator[dict[str, Any]]:
        """The request as arguments for a service, whose objections then name the rows sent."""
        lines = self.lines  # another's enrolment is not found, whatever the body
        body = SheetSerializer(data=self.request.data)
        body.is_valid(raise_exception=True)
        rows = from_json(lines, body.validated_data["rows"])
        try:
            yield {
                "enrolment": self.enrolment,
                "actor": self.request.user,
                "rows": rows,
                "revision": body.validated_data["revision"],
            }
        except StaleEdit as error:
            raise ApiError(error, code="stale", status=status.HTTP_409_CONFLICT) from error
        except InvalidResults as error:
            raise invalid(details_of(error.problems, rows)) from error


@extend_schema(tags=TAGS)
class GridView(OwnEnrolmentView):
    serializer_class = GridSerializer

    @extend_schema(summary="The grid: parameters, units, digits and drop-downs")
    def get(self, request: ApiRequest, pk: int) -> Response:
        verdict = can_edit_results(request.user, self.enrolment, timezone.now())
        grid = {
            "deadline": self.enrolment.deadline,
            "editable": verdict.allowed,
            "refusal": verdict.reason or None,
            "revision": self.sheet().revision,
            "replicates": self.enrolment.round.replicates,
            "rows": self.lines,
        }
        return Response(GridSerializer(grid).data)


@extend_schema(tags=TAGS)
class DraftView(OwnEnrolmentView):
    """The cells as typed, errors included. A draft does not count until it is submitted."""

    serializer_class = DraftSerializer

    @extend_schema(summary="The draft, with its problems")
    def get(self, request: ApiRequest, pk: int) -> Response:
        return self._show(self.sheet())

    @extend_schema(summary="Replace the draft", request=SheetSerializer)
    def put(self, request: ApiRequest, pk: int) -> Response:
        with self.sent() as arguments:
            sheet = save_draft(**arguments)
        return self._show(sheet)

    def _show(self, sheet: Sheet) -> Response:
        cells = sheet.cells if sheet.pk else self._submitted()
        rows = {line.key: cells[line.key] for line in self.lines if line.key in cells}
        problems = [p for reading in read_rows(self.lines, rows) for p in reading.problems]
        draft = {
            "revision": sheet.revision,
            "rows": to_json(rows),
            "saved_at": sheet.saved_at,
            "has_unsubmitted_changes": sheet.has_unsubmitted_changes,
            "problems": details_of(problems, rows),
        }
        return Response(DraftSerializer(draft).data)

    def _submitted(self) -> Rows:
        latest = self.enrolment.submissions.first()
        return rows_of(self.lines, latest.results.all() if latest else [])


class VersionsView(OwnEnrolmentView):
    serializer_class = SubmissionSerializer
    lookup_field = "number"

    def get_queryset(self) -> QuerySet[Submission]:
        if getattr(self, "swagger_fake_view", False):
            return Submission.objects.none()
        results = Result.objects.select_related("parameter__item", "method", "technique")
        with_results: Any = Prefetch("results", results)
        return self.enrolment.submissions.prefetch_related(with_results)

    def get_serializer_context(self) -> dict[str, Any]:
        lines = [] if getattr(self, "swagger_fake_view", False) else self.lines
        return {"lines": {line.parameter.pk: line for line in lines}}


@extend_schema(tags=TAGS)
@extend_schema_view(get=extend_schema(summary="Submitted versions, the one that counts first"))
class SubmissionsView(VersionsView, generics.ListAPIView):
    filterset_fields = ["source"]

    @extend_schema(
        summary="Submit results",
        description="All or nothing. The rows replace the draft and the previous version.",
        request=SheetSerializer,
        responses={
            201: OpenApiResponse(SubmissionSerializer, "A new version."),
            200: OpenApiResponse(SubmissionSerializer, "The current version says the same."),
        },
    )
    def post(self, request: ApiRequest, pk: int) -> Response:
        previous = self.enrolment.submissions.first()
        with self.sent() as arguments:
            submission = submit(**arguments, source=Submission.Source.API)
        return Response(
            self.get_serializer(self.get_queryset().get(pk=submission.pk)).data,
            status.HTTP_200_OK if submission == previous else status.HTTP_201_CREATED,
        )


@extend_schema(tags=TAGS, summary="One submitted version")
class SubmissionView(VersionsView, generics.RetrieveAPIView):
    pass


class ReceiptView(OwnEnrolmentView):
    @extend_schema(
        tags=TAGS,
        summary="A version's receipt, as PDF",
        responses=PDF,
    )
    def get(self, request: ApiRequest, pk: int, number: int) -> HttpResponse:
        submission = get_object_or_404(self.enrolment.submissions, number=number)
        return documents.download(receipt_of(submission))
