"""Enrolments, their receipts and their cancellation."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers, status
from rest_framework.response import Response

from accounts.authentication import ApiRequest, LaboratoryToken, laboratory_of
from accounts.models import Laboratory
from core import documents
from core.api.downloads import PDF
from core.verdicts import require
from enrolment.api.access import MaySeeNames, TokenView, own_rows
from enrolment.models import Enrolment
from enrolment.services import receipts
from enrolment.services.cancellations import ask_to_cancel
from enrolment.services.enrolments import cancel_enrolment, enrol_itself
from schemes.api.rounds import IntegerFilter
from schemes.models import Round, Stage


class ParticipantSerializer(serializers.ModelSerializer):
    class Meta:
        model = Laboratory
        fields = read_only_fields = ("id", "name")


class EnrolmentSerializer(serializers.ModelSerializer):
    round_name = serializers.CharField(source="round", read_only=True)
    stage = serializers.ChoiceField(Stage.choices, source="round.stage", read_only=True)
    laboratory = ParticipantSerializer(read_only=True)
    deadline = serializers.DateTimeField(
        read_only=True, help_text="The round's deadline, or this laboratory's extension."
    )

    class Meta:
        model = Enrolment
        fields = read_only_fields = (
            *("id", "round", "round_name", "stage", "laboratory", "code", "state"),
            *("deadline", "enrolled_at", "ended_at"),
        )


class CancellationSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=1000)


class EnrolmentFilter(filters.FilterSet):
    round = IntegerFilter("round__id")
    stage = filters.ChoiceFilter("round__stage", choices=Stage.choices)
    state = filters.ChoiceFilter(choices=Enrolment.State.choices)


class EnrolmentView(TokenView):
    permission_classes: tuple[type, ...] = (MaySeeNames,)
    serializer_class = EnrolmentSerializer

    def get_queryset(self) -> QuerySet[Enrolment]:
        rows = Enrolment.objects.select_related("round__scheme", "laboratory")
        token = getattr(self.request, "auth", None)
        return own_rows(rows, token).order_by("-round__deadline", "-round_id", "code")

    def get_object(self) -> Enrolment:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])


class EnrolmentList(EnrolmentView, generics.ListAPIView):
    """A laboratory's own enrolments, or all for the secretariat, the latest deadline first."""

    filterset_class = EnrolmentFilter


class EnrolmentDetail(EnrolmentView, generics.RetrieveAPIView):
    """One enrolment."""


class Receipt(EnrolmentView):
    @extend_schema(responses=PDF)
    def get(self, request: ApiRequest, pk: int) -> HttpResponse:
        """The enrolment's receipt, which shows the laboratory's name and code together."""
        receipt = receipts.enrolment_receipt(enrolment=self.get_object(), actor=request.user)
        return documents.download(receipt)


class CancellationReceipt(EnrolmentView):
    @extend_schema(responses=PDF)
    def get(self, request: ApiRequest, pk: int) -> HttpResponse:
        """The receipt of a cancelled enrolment."""
        receipt = receipts.cancellation_receipt(enrolment=self.get_object(), actor=request.user)
        return documents.download(receipt)


class Cancel(EnrolmentView):
    @extend_schema(request=CancellationSerializer)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Secretariat, or the laboratory where the round's rules allow: retire the code."""
        enrolment = self.get_object()
        if request.auth.laboratory:  # whatever staff role its user has
            require(enrolment.round.cancelled_by == Round.Actor.LABORATORY)
        cancel_enrolment(
            enrolment=enrolment, actor=request.user, **self.body(CancellationSerializer)
        )
        return Response(self.get_serializer(enrolment).data)


class AskToCancel(EnrolmentView):
    permission_classes = (LaboratoryToken,)

    @extend_schema(request=CancellationSerializer, responses={202: EnrolmentSerializer})
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Laboratory: ask the secretariat to cancel. The enrolment stands until it does."""
        enrolment = self.get_object()
        ask_to_cancel(enrolment=enrolment, actor=request.user, **self.body(CancellationSerializer))
        return Response(self.get_serializer(enrolment).data, status.HTTP_202_ACCEPTED)


class EnrolItself(TokenView):
    permission_classes = (LaboratoryToken,)

    @extend_schema(request=None, responses={201: EnrolmentSerializer})
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Laboratory: enrol within the window, in a round where laboratories enrol themselves."""
        enrolment = enrol_itself(
            round_=self.known_round(), laboratory=laboratory_of(request), actor=request.user
        )
        return Response(EnrolmentSerializer(enrolment).data, status.HTTP_201_CREATED)
