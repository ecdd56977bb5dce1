"""Complaints and appeals, each with its timeline."""

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import Laboratory, Role, User
from core.models.base import AppendOnly
from schemes.models import Round, Stage


class AppealQuerySet(models.QuerySet["Appeal"]):
    def open(self) -> "AppealQuerySet":
        return self.filter(state__in=Appeal.OPEN)

    def upheld(self) -> "AppealQuerySet":
        """The appeals that may change a published result. An upheld complaint is not one."""
        return self.filter(kind=Appeal.Kind.APPEAL, state=Appeal.State.UPHELD)

    def with_decider(self) -> "AppealQuerySet":
        """Those whose decider is still on the staff, may read them, and has joined no party."""
        on_staff = Q(_connector=Q.OR, **{f"decider__{role}": True for role in Role.values})
        decider = OuterRef("decider")
        rounds = Round.objects.filter(Q(coordinators=decider) | Q(experts=decider))
        return self.filter(
            on_staff,
            Q(decider__is_secretariat=False) | Q(round=None) | Q(round__stage=Stage.PUBLISHED),
            ~Exists(rounds.filter(pk=OuterRef("round"))),
            ~Exists(Laboratory.objects.filter(pk=OuterRef("laboratory"), users=decider)),
            decider__is_active=True,
        )

    def entrusted_to(self, user: User) -> "AppealQuerySet":
        return self.with_decider().filter(decider=user)

    def upheld_against(self, user: User) -> "AppealQuerySet":
        """The upheld appeals on the rounds that the user coordinates."""
        return self.upheld().filter(round__in=Round.objects.coordinated_by(user))

    def visible_to(self, user: User) -> "AppealQuerySet":
        """Those that the user may know of. `appeal_permissions.sight_of` says how much."""
        if user.is_secretariat:
            return self
        return self.filter(
            Q(laboratory__in=Laboratory.objects.of(user))
            | Q(pk__in=Appeal.objects.entrusted_to(user))
            | Q(pk__in=Appeal.objects.upheld_against(user))
        )


class Appeal(models.Model):
    """A complaint about the service, or an appeal against a score or a decision."""

    class Kind(models.TextChoices):
        COMPLAINT = "complaint", _("Complaint")
        APPEAL = "appeal", _("Appeal")

    class State(models.TextChoices):
        RECEIVED = "received", pgettext_lazy("appeal", "Received")
        ASSIGNED = "assigned", pgettext_lazy("appeal", "Under review")
        UPHELD = "upheld", pgettext_lazy("appeal", "Upheld")
        REJECTED = "rejected", pgettext_lazy("appeal", "Not upheld")
        WITHDRAWN = "withdrawn", pgettext_lazy("appeal", "Withdrawn")

    OPEN = (State.RECEIVED, State.ASSIGNED)

    kind = models.CharField(max_length=10, choices=Kind)
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, related_name="appeals")
    round = models.ForeignKey(Round, models.PROTECT, null=True, related_name="appeals")
    complained_of = models.ManyToManyField(User, related_name="+")
    received_on = models.DateField(default=timezone.localdate)
    state = models.CharField(max_length=10, choices=State, default=State.RECEIVED)
    decider = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    instruction = models.TextField(blank=True)  # from the decider to the round's coordinators
    carried_out_at = models.DateTimeField(null=True)

    objects = AppealQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(state__in=["received", "withdrawn"]) | Q(decider__isnull=False),
                name="appeal_under_review_has_a_decider",
            ),
            models.CheckConstraint(
                condition=Q(carried_out_at=None) | Q(state="upheld"),
                name="only_an_upheld_appeal_is_carried_out",
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("reports:appeal", args=[self.pk])

    @property
    def reference(self) -> str:
        """`A-2026-007` for an appeal, `C-2026-008` for a complaint."""
        return f"{self.kind[0].upper()}-{self.received_on.year}-{self.pk:03}"

    @property
    def is_open(self) -> bool:
        return self.state in self.OPEN

    @property
    def is_sealed(self) -> bool:
        """Whether its texts may quote results that the secretariat must not see yet."""
        return self.round is not None and self.round.stage != Stage.PUBLISHED

    @property
    def instructs_coordinators(self) -> bool:
        """Whether upholding it gives a round's coordinators something to do."""
        return self.kind == self.Kind.APPEAL and self.round_id is not None


class AppealEvent(AppendOnly):
    """A step on the timeline. The first holds the laboratory's case, a decision its reasons."""

    class Step(models.TextChoices):
        LODGED = "lodged", pgettext_lazy("appeal", "Lodged")
        RECORDED = "recorded", pgettext_lazy("appeal", "Recorded by the secretariat")
        ACKNOWLEDGED = "acknowledged", pgettext_lazy("appeal", "Acknowledged by e-mail")
        ASSIGNED = "assigned", pgettext_lazy("appeal", "Assigned")
        STOOD_DOWN = "stood_down", pgettext_lazy("appeal", "The decider stood down")
        MESSAGE = "message", pgettext_lazy("appeal", "Message")
        UPHELD = "upheld", pgettext_lazy("appeal", "Upheld")
        REJECTED = "rejected", pgettext_lazy("appeal", "Not upheld")
        WITHDRAWN = "withdrawn", pgettext_lazy("appeal", "Withdrawn")
        CARRIED_OUT = "carried_out", pgettext_lazy("appeal", "Decision carried out")

    appeal = models.ForeignKey(Appeal, models.PROTECT, related_name="events")
    step = models.CharField(max_length=12, choices=Step)
    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    by_laboratory = models.BooleanField(default=False)
    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    text = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
