"""For a round's coordinators: who has reported, by code, and more time for them."""

from datetime import datetime

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.response import Response

from accounts.authentication import ApiRequest, StaffToken
from core.errors import Refused
from results.selectors import Status, progress_of
from results.services.extensions import extend_deadline
from schemes.models import Round, Stage
from schemes.services.stages import lock_round


class ProgressQuerySerializer(serializers.Serializer):
    status = serializers.ChoiceField(Status.choices, required=False)
    code = serializers.CharField(required=False)


class ProgressSerializer(serializers.Serializer):
    code = serializers.CharField()
    status = serializers.ChoiceField(Status.choices)
    version = serializers.IntegerField(allow_null=True)
    submitted_at = serializers.DateTimeField(allow_null=True)
    reported = serializers.IntegerField(help_text="Parameters with a number or censored result.")
    has_unsubmitted_changes = serializers.BooleanField()
    extended_deadline = serializers.DateTimeField(allow_null=True)


class InstantField(serializers.DateTimeField):
    """A deadline's time zone is never guessed."""

    def enforce_timezone(self, value: datetime) -> datetime:
        if timezone.is_naive(value):
            message = _("Give the time with its offset, as in 2027-03-01T18:00+01:00.")
            raise serializers.ValidationError(message, "no_offset")
        return super().enforce_timezone(value)


class ExtensionSerializer(serializers.Serializer):
    code = serializers.CharField(allow_null=True, help_text="One laboratory's, or null for all.")
    until = InstantField(help_text="With its offset from UTC.")
    reason = serializers.CharField(max_length=1000, help_text="E-mailed to those concerned.")
    reopen = serializers.BooleanField(
        default=False, write_only=True, help_text="Confirms that a closed round opens again."
    )


class CoordinatedRoundView(generics.GenericAPIView):
    permission_classes = [StaffToken]
    filter_backends = ()

    def round(self) -> Round:
        coordinated = Round.objects.coordinated_by(self.request.user)
        return get_object_or_404(coordinated, pk=self.kwargs["pk"])


class ProgressView(CoordinatedRoundView):
    @extend_schema(
        summary="How far each laboratory has got, by code",
        parameters=[ProgressQuerySerializer],
        responses=ProgressSerializer(many=True),
    )
    def get(self, request: ApiRequest, pk: int) -> Response:
        round_ = self.round()
        query = ProgressQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        standings = [
            standing
            for standing in progress_of(round_).standings
            if all(getattr(standing, key) == value for key, value in query.validated_data.items())
        ]
        page = self.paginate_queryset(standings)
        return self.get_paginated_response(ProgressSerializer(page, many=True).data)


class ExtensionsView(CoordinatedRoundView):
    serializer_class = ExtensionSerializer

    @extend_schema(summary="Extend the deadline, for all or for one code")
    def post(self, request: ApiRequest, pk: int) -> Response:
        round_ = self.round()
        body = ExtensionSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        extension = dict(body.validated_data)
        may_reopen = extension.pop("reopen")
        with transaction.atomic():
            if lock_round(round_.pk).stage == Stage.CLOSED and not may_reopen:
                raise Refused(
                    _(
                        "The round is closed. Send “reopen”: true to open it again; "
                        "it must then be closed and evaluated anew."
                    )
                )
            extend_deadline(round_=round_, actor=request.user, **extension)
        return Response(body.data)
