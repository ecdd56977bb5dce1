"""A round and what is tested in it."""

import hashlib
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from schemes.models.catalogue import Material, Method, Parameter, Scheme
from schemes.models.programme import Programme, last_public_year
from schemes.models.shared import MaterialNotes, ParameterSpec, RoundKind, Rules, StatementSpec
from schemes.stages import Stage

CALENDAR_FIELDS = (
    *("number", "stage", "adhesion_closes_on", "enrolment_opens_on", "enrolment_closes_on"),
    *("dispatch_on", "testing_ends_on", "deadline", "report_due_on"),
)


class RoundQuerySet(models.QuerySet["Round"]):
    def public(self) -> "RoundQuerySet":
        """The announced rounds of the programmes that are public by now."""
        return self.filter(_public())

    def programmed(self) -> "RoundQuerySet":
        """What the calendar shows or will show: announced rounds, and drafts listed as planned."""
        return self.exclude(kind=RoundKind.COMMISSIONED).exclude(
            stage=Stage.DRAFT, is_planned=False
        )

    def in_calendar(self) -> "RoundQuerySet":
        return self.programmed().filter(year__lte=last_public_year())

    def coordinated_by(self, user: User) -> "RoundQuerySet":
        return self.filter(coordinators=user) if user.is_coordinator else self.none()

    def staffed_by(self, user: User) -> "RoundQuerySet":
        """The rounds that the user works on, as secretariat, coordinator or expert."""
        return self if user.is_secretariat else self.filter(_assigned_to(user))

    def visible_to(self, user: User) -> "RoundQuerySet":
        """The rounds that the user may know of."""
        if user.is_secretariat:
            return self
        takes_part = Round.objects.filter(
            pk=OuterRef("pk"), enrolments__laboratory__affiliations__user=user
        )
        return self.filter(_public() | _assigned_to(user) | Exists(takes_part))


def _public() -> Q:
    announced = ~Q(stage=Stage.DRAFT) & ~Q(kind=RoundKind.COMMISSIONED)
    return announced & Q(year__lte=last_public_year())


def _assigned_to(user: User) -> Q:
    assigned = Q(pk__in=[])
    if user.is_coordinator:
        assigned |= Q(pk__in=user.coordinated_rounds.values("pk"))
    if user.is_expert:
        assigned |= Q(pk__in=user.advised_rounds.values("pk"))
    return assigned


class Round(Rules):
    """It keeps the rules with which it was announced, whatever its scheme changes to later."""

    scheme = models.ForeignKey(Scheme, models.PROTECT, related_name="rounds")
    number = models.PositiveIntegerField(_("round number"), validators=[MinValueValidator(1)])
    year = models.PositiveSmallIntegerField(_("programme year"), db_index=True)
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.DRAFT, db_index=True)
    client = models.CharField(_("client"), max_length=200, blank=True)
    coordinators = models.ManyToManyField(
        User, related_name="coordinated_rounds", verbose_name=_("coordinators")
    )
    experts = models.ManyToManyField(
        User, related_name="advised_rounds", blank=True, verbose_name=_("expert group")
    )

    alpha = models.DecimalField(
        _("significance level α"),
        max_digits=4,
        decimal_places=3,
        default=Decimal("0.05"),
        validators=[MinValueValidator(Decimal("0.001")), MaxValueValidator(Decimal("0.2"))],
    )
    max_outliers = models.PositiveSmallIntegerField(
        _("most outliers m"), null=True, blank=True, validators=[MinValueValidator(1)]
    )
    replicates = models.PositiveSmallIntegerField(
        _("replicates"), default=1, validators=[MinValueValidator(1), MaxValueValidator(10)]
    )

    adhesion_closes_on = models.DateField(_("last day to adhere"))
    enrolment_opens_on = models.DateField(_("first day to enrol"), null=True, blank=True)
    enrolment_closes_on = models.DateField(_("last day to enrol"), null=True, blank=True)
    dispatch_on = models.DateField(_("dispatch"))
    testing_ends_on = models.DateField(_("last day for testing"), null=True, blank=True)
    deadline = models.DateTimeField(_("deadline for results"))
    report_due_on = models.DateField(_("RdP expected"))

    notes = models.TextField(_("further instructions in English"), blank=True)
    notes_it = models.TextField(_("further instructions in Italian"), blank=True)

    is_planned = models.BooleanField(default=False)  # in the calendar even while it is a draft
    follows = models.OneToOneField(  # the round of the year before that the programme copied
        "self", models.SET_NULL, null=True, blank=True, related_name="successor"
    )
    calendar_sequence = models.PositiveIntegerField(default=0, editable=False)
    calendar_changed_at = models.DateTimeField(default=timezone.now, editable=False)

    objects = RoundQuerySet.as_manager()

    class Meta:
        ordering = ["-deadline", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["scheme", "number"], name="round_number"),
            models.CheckConstraint(
                condition=Q(adhesion_closes_on__lte=models.F("dispatch_on")),
                name="adhesion_closes_before_dispatch",
                violation_error_message=_("Adhesion must close by the day of dispatch."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.scheme.code} {self.number}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Count each change of what calendars show, whichever service makes it."""
        saved = kwargs.get("update_fields")
        shown = {n: getattr(self, n) for n in CALENDAR_FIELDS if saved is None or n in saved}
        if shown and self.pk and not self._state.adding:
            Round.objects.filter(pk=self.pk).exclude(**shown).update(
                calendar_sequence=F("calendar_sequence") + 1, calendar_changed_at=timezone.now()
            )
            self.refresh_from_db(fields=["calendar_sequence", "calendar_changed_at"])
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.pk])

    @property
    def round_id(self) -> int:
        return self.pk

    @property
    def payment_terms(self) -> Programme | None:
        return Programme.objects.payment_terms_for(self)

    @property
    def file_stem(self) -> str:
        """How its documents' names begin: `PETR-FUEL_12`."""
        return f"{self.scheme.code}_{self.number}"


class TestItem(MaterialNotes):
    """One material as shipped in a round. A collaborative round has one for each level."""

    __test__ = False  # ISO/IEC 17043's term, and no test case

    round = models.ForeignKey(Round, models.CASCADE, related_name="items")
    material = models.ForeignKey(Material, models.PROTECT, related_name="+")
    key = models.SlugField(max_length=45)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["round", "key"], name="test_item_key")]


class RoundParameter(ParameterSpec):
    class Consensus(models.TextChoices):
        ALL = "all", _("All results together")
        NAMED = "named", _("The named methods only")
        PER_METHOD = "per-method", _("Each method apart")

    round = models.ForeignKey(Round, models.CASCADE, related_name="parameters")
    item = models.ForeignKey(TestItem, models.CASCADE, related_name="parameters")
    origin = models.ForeignKey(Parameter, models.PROTECT, related_name="uses")
    consensus = models.CharField(
        _("consensus"), max_length=10, choices=Consensus, default=Consensus.ALL
    )
    consensus_methods = models.ManyToManyField(
        Method, related_name="+", blank=True, verbose_name=_("methods that form the consensus")
    )

    class Meta:
        ordering = ["item_id", "position", "id"]
        constraints = [
            *ParameterSpec.Meta.constraints,
            models.UniqueConstraint(fields=["item", "key"], name="round_parameter_key"),
        ]

    @property
    def full_key(self) -> str:
        """Its name within the round, in files and evaluations: `diesel.density`."""
        return f"{self.item.key}.{self.key}"

    @property
    def consensus_in_words(self) -> str:
        named = ", ".join(method.designation for method in self.consensus_methods.all())
        return named or self.get_consensus_display()


class RoundStatement(StatementSpec):
    parameter = models.ForeignKey(RoundParameter, models.CASCADE, related_name="statements")

    @property
    def round_id(self) -> int:
        return self.parameter.round_id

    @property
    def fingerprint(self) -> str:
        """Names this statement as it now reads, for the unit and method that it now serves."""
        subject = (self.pk, self.method_id, self.parameter.unit, self.parameter.reference_method_id)
        wording = (self.kind, self.text, self.repeatability, self.by_perception, self.source)
        return hashlib.sha256(repr((subject, wording)).encode()).hexdigest()[:16]
