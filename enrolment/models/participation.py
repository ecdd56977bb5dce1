"""Who takes part in a round, and under which code."""

from datetime import datetime

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import Laboratory, User
from core.models import Document
from schemes.models import Round, RulesVersion, Scheme


class AdhesionQuerySet(models.QuerySet["Adhesion"]):
    def accepted(self) -> "AdhesionQuerySet":
        return self.filter(state=Adhesion.State.ACCEPTED)

    def requested(self) -> "AdhesionQuerySet":
        return self.filter(state=Adhesion.State.REQUESTED)

    def standing(self) -> "AdhesionQuerySet":
        return self.filter(state__in=Adhesion.STANDING)

    def visible_to(self, user: User) -> "AdhesionQuerySet":
        """A laboratory learns that it is on a client's list only when it is enrolled."""
        if user.is_secretariat:
            return self
        told = Enrolment.objects.filter(round=OuterRef("round"), laboratory=OuterRef("laboratory"))
        known = ~Q(channel=Acceptance.Channel.CLIENT) | Exists(told)
        return self.filter(known, laboratory__affiliations__user=user)


class Acceptance(models.Model):
    """Who accepted which version of the rules for a laboratory, how and when."""

    class Channel(models.TextChoices):
        WEB = "web", _("Web form")
        PAPER = "paper", _("Paper form")
        CLIENT = "client", _("Client's list")

    channel = models.CharField(max_length=6, choices=Channel, default=Channel.WEB)
    rules = models.ForeignKey(RulesVersion, models.PROTECT, null=True, related_name="+")
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)
    signed_by = models.CharField(max_length=200, blank=True)
    signed_on = models.DateField(null=True, blank=True)
    receipt = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True


class YearAdhesionQuerySet(models.QuerySet["YearAdhesion"]):
    def standing(self) -> "YearAdhesionQuerySet":
        return self.filter(withdrawn_at=None)

    def covering(self, scheme: object, year: object, closes_on: object) -> "YearAdhesionQuerySet":
        """Those in time for a round. A paper form may be recorded after the last day to adhere."""
        in_time = Q(channel=Acceptance.Channel.PAPER) | Q(entered_at__date__lte=closes_on)
        return self.standing().filter(in_time & Q(scheme=scheme, year=year))

    def visible_to(self, user: User) -> "YearAdhesionQuerySet":
        return self if user.is_secretariat else self.filter(laboratory__affiliations__user=user)


class YearAdhesion(Acceptance):
    """An adhesion to a scheme's regular rounds of one year, whenever they are announced.

    A round gets its own `Adhesion` from it only when the laboratory is enrolled.
    """

    scheme = models.ForeignKey(Scheme, models.PROTECT, related_name="year_adhesions")
    year = models.PositiveSmallIntegerField()
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, related_name="year_adhesions")
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    objects = YearAdhesionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["scheme", "year", "laboratory"],
                condition=Q(withdrawn_at=None),
                name="one_standing_year_adhesion",
            )
        ]

    def __str__(self) -> str:
        return f"{self.scheme.code} ({self.year})"

    def applied_to(self, round_: Round) -> "Adhesion":
        """The unsaved adhesion that this one amounts to in the round."""
        return Adhesion(
            round=round_,
            laboratory=self.laboratory,
            year_adhesion=self,
            channel=self.channel,
            rules=self.rules,
            entered_by=self.entered_by,
            entered_at=self.entered_at,
            signed_by=self.signed_by,
            signed_on=self.signed_on,
        )


class Adhesion(Acceptance):
    """A laboratory's wish to take part in one round."""

    class State(models.TextChoices):
        REQUESTED = "requested", pgettext_lazy("adhesion", "Awaiting acceptance")
        ACCEPTED = "accepted", pgettext_lazy("adhesion", "Adhered")
        DECLINED = "declined", pgettext_lazy("adhesion", "Declined")
        WITHDRAWN = "withdrawn", pgettext_lazy("adhesion", "Withdrawn")
        UNUSED = "unused", pgettext_lazy("adhesion", "Did not enrol")

    STANDING = (State.REQUESTED, State.ACCEPTED)

    round = models.ForeignKey(Round, models.PROTECT, related_name="adhesions")
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, related_name="adhesions")
    state = models.CharField(max_length=10, choices=State, default=State.ACCEPTED)
    year_adhesion = models.ForeignKey(YearAdhesion, models.PROTECT, null=True, related_name="+")

    objects = AdhesionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["round", "laboratory"],
                condition=Q(state__in=["requested", "accepted"]),
                name="one_standing_adhesion",
            )
        ]

    @property
    def is_standing(self) -> bool:
        return self.state in self.STANDING


class WindowNotice(models.Model):
    """The secretariat's mail that announces when laboratories enrol themselves."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="window_notices")
    sent_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]


class Payment(models.Model):
    """A note that a laboratory has paid the subcontractor. The portal takes no money."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="payments")
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, related_name="payments")
    paid_on = models.DateField()
    reference = models.CharField(max_length=100, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "laboratory"], name="one_payment")]


class EnrolmentQuerySet(models.QuerySet["Enrolment"]):
    def active(self) -> "EnrolmentQuerySet":
        return self.filter(state=Enrolment.State.ACTIVE)

    def standing(self) -> "EnrolmentQuerySet":
        """Those that keep a laboratory from being enrolled again: an exclusion does."""
        return self.exclude(state=Enrolment.State.CANCELLED)

    def of(self, user: User) -> "EnrolmentQuerySet":
        return self.filter(laboratory__affiliations__user=user)

    def visible_to(self, user: User) -> "EnrolmentQuerySet":
        """Those whose name and code the user may see together."""
        return self if user.is_secretariat else self.of(user)


class Enrolment(models.Model):
    """The link between a laboratory and its code.

    An enrolment's id follows the order of enrolment, so pages for coordinators and experts
    address it by round and code, and list it by code.
    """

    class State(models.TextChoices):
        ACTIVE = "active", pgettext_lazy("enrolment", "Enrolled")
        CANCELLED = "cancelled", pgettext_lazy("enrolment", "Cancelled")
        EXCLUDED = "excluded", pgettext_lazy("enrolment", "Excluded")

    round = models.ForeignKey(Round, models.PROTECT, related_name="enrolments")
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, related_name="enrolments")
    code = models.CharField(max_length=16)
    state = models.CharField(max_length=10, choices=State, default=State.ACTIVE)
    enrolled_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True, blank=True)
    end_reason = models.TextField(blank=True)
    extended_deadline = models.DateTimeField(null=True, blank=True)
    receipt = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    cancellation_receipt = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    objects = EnrolmentQuerySet.as_manager()

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(fields=["round", "code"], name="code_unique_in_round"),
            models.UniqueConstraint(fields=["laboratory", "code"], name="code_new_to_laboratory"),
            models.UniqueConstraint(
                fields=["round", "laboratory"],
                condition=~Q(state="cancelled"),
                name="one_standing_enrolment",
            ),
        ]

    @property
    def is_active(self) -> bool:
        return self.state == self.State.ACTIVE

    @property
    def deadline(self) -> datetime:
        """The round's deadline, or this laboratory's extension if that is later."""
        return max(self.round.deadline, self.extended_deadline or self.round.deadline)


class CancellationRequestQuerySet(models.QuerySet["CancellationRequest"]):
    def pending(self) -> "CancellationRequestQuerySet":
        return self.filter(answered_at=None, enrolment__state=Enrolment.State.ACTIVE)


class CancellationRequest(models.Model):
    """A laboratory's wish to leave a round in which only the secretariat cancels."""

    enrolment = models.ForeignKey(Enrolment, models.PROTECT, related_name="cancellation_requests")
    reason = models.TextField()
    asked_at = models.DateTimeField(default=timezone.now)
    answered_at = models.DateTimeField(null=True, blank=True)
    declined_because = models.TextField(blank=True)

    objects = CancellationRequestQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["enrolment"], condition=Q(answered_at=None), name="one_open_cancellation"
            )
        ]
