"""What staff do to a round. Each action answers with the round as it then is."""

from datetime import date, datetime
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from accounts.authentication import ApiRequest, StaffToken
from core.verdicts import require
from enrolment.api.rounds import RoundView
from enrolment.services.announced import can_change_dates, change_dates
from enrolment.services.dispatch import dispatch_round
from enrolment.services.enrolments import enrol_all
from enrolment.services.instructions import can_issue_instructions, issue_instructions
from schemes.services.rounds import announce_round

FIRST_YEAR, LAST_YEAR = 2000, 2999


class InstantField(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        """DRF lets a time with no offset overflow at either end of the calendar."""
        try:
            return super().enforce_timezone(value)
        except OverflowError as error:
            raise serializers.ValidationError(
                self.error_messages["overflow"], "overflow"
            ) from error


class IstruIssueSerializer(serializers.Serializer):
    change = serializers.CharField(
        max_length=2000,
        allow_blank=True,
        default="",
        help_text="What has changed. A revision needs it, and it is mailed to the participants.",
    )


class ChangeOfDatesSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=1000, help_text="The laboratories read it.")
    adhesion_closes_on = serializers.DateField(required=False)
    enrolment_opens_on = serializers.DateField(required=False, allow_null=True)
    enrolment_closes_on = serializers.DateField(required=False, allow_null=True)
    dispatch_on = serializers.DateField(required=False)
    testing_ends_on = serializers.DateField(required=False, allow_null=True)
    deadline = InstantField(
        required=False, help_text="With no offset, it is in the organiser's time zone."
    )
    report_due_on = serializers.DateField(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """A mistyped name is refused, or laboratories would be mailed only part of the change."""
        unknown = [name for name in self.initial_data if name not in self.fields]
        errors = {ascii(name)[1:-1]: [_("A round has no date of this name.")] for name in unknown}
        for name, value in attrs.items():
            if isinstance(value, date) and not FIRST_YEAR <= value.year <= LAST_YEAR:
                errors[name] = [_("Check the year of this date.")]
        if errors:
            raise serializers.ValidationError(errors)
        return attrs


class StaffAction(RoundView):
    permission_classes = (StaffToken,)


class Announce(StaffAction):
    @extend_schema(request=None)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Coordinator: open a complete draft for adhesion."""
        announce_round(round_=self.known_round(), actor=request.user)
        return self.current_round()


class EnrolAll(StaffAction):
    @extend_schema(request=None)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Secretariat: end adhesion, enrol all who adhered and mail each its code."""
        enrol_all(round_=self.known_round(), actor=request.user)
        return self.current_round()


class IssueIstru(StaffAction):
    @extend_schema(request=IstruIssueSerializer)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Coordinator: issue the ISTRU, or a revision if the round has changed since."""
        round_ = self.known_round()
        require(can_issue_instructions(request.user, round_))
        issue_instructions(round_=round_, actor=request.user, **self.body(IstruIssueSerializer))
        return self.current_round()


class Dispatch(StaffAction):
    @extend_schema(request=None)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Secretariat or coordinator: record the dispatch, which opens the round for results."""
        dispatch_round(round_=self.known_round(), actor=request.user)
        return self.current_round()


class ChangeDates(StaffAction):
    @extend_schema(request=ChangeOfDatesSerializer)
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Secretariat or coordinator: change the dates given, and tell the laboratories.

        After dispatch only a coordinator moves the deadline, and only to a later one.
        """
        round_ = self.known_round()
        require(can_change_dates(request.user, round_))
        change_dates(round_=round_, actor=request.user, **self.body(ChangeOfDatesSerializer))
        return self.current_round()
