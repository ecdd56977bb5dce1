"""Specification disputes: the terms that the parties agreed, and the results of each step."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Laboratory, User
from core.models import ExactDecimalField


class CaseQuerySet(models.QuerySet["Case"]):
    def visible_to(self, user: User) -> "CaseQuerySet":
        """The laboratory's own users, member or not. No staff role gives access."""
        return self.filter(laboratory__affiliations__user=user)


class Terms(models.Model):
    """What is agreed before testing. The precision is a copy, which the catalogue cannot alter."""

    parameter = models.CharField(_("property"), max_length=200)
    unit = models.CharField(_("unit"), max_length=30, blank=True)
    minimum = ExactDecimalField(_("minimum"), null=True, blank=True)
    minimum_exclusive = models.BooleanField(_("the minimum itself fails (>)"), default=False)
    maximum = ExactDecimalField(_("maximum"), null=True, blank=True)
    maximum_exclusive = models.BooleanField(_("the maximum itself fails (<)"), default=False)
    method = models.CharField(_("method"), max_length=80, blank=True)
    reproducibility = models.CharField(_("reproducibility limit R"), max_length=500)
    repeatability = models.CharField(_("repeatability limit r"), max_length=500, blank=True)
    source = models.CharField(_("source"), max_length=300, blank=True)
    probability = ExactDecimalField(_("probability of acceptance P"), default=Decimal("0.95"))
    supplier_replicates = models.PositiveSmallIntegerField(_("supplier’s replicates"), default=1)
    receiver_replicates = models.PositiveSmallIntegerField(_("receiver’s replicates"), default=1)

    class Meta:
        abstract = True


class Case(Terms):
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, related_name="cases")
    number = models.PositiveIntegerField()
    title = models.CharField(_("product and batch"), max_length=200)
    supplier = models.CharField(_("supplier"), max_length=200, blank=True)
    receiver = models.CharField(_("receiver"), max_length=200, blank=True)
    revision = models.PositiveIntegerField(default=0)  # tells a stale page from a current one
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    updated_at = models.DateTimeField(default=timezone.now)

    objects = CaseQuerySet.as_manager()

    class Meta:
        ordering = ["-number", "id"]
        constraints = [
            models.UniqueConstraint(fields=["laboratory", "number"], name="case_number"),
            models.CheckConstraint(
                condition=Q(minimum__isnull=False) | Q(maximum__isnull=False),
                name="case_has_a_limit",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.identifier} · {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("workbench:case", args=[self.pk])

    @property
    def identifier(self) -> str:
        return f"CONF-{self.number:03}"

    @property
    def standing_entries(self) -> list["CaseEntry"]:
        """The steps that count, in order. Prefetch `entries` for a list."""
        return [entry for entry in self.entries.all() if entry.withdrawn_at is None]

    @property
    def terms_are_fixed(self) -> bool:
        """Withdrawing results does not free the terms: the parties have seen them."""
        return bool(self.entries.all())


class CaseEntry(models.Model):
    """The results of one step. A mistaken entry is withdrawn, and stays on record."""

    class Step(models.TextChoices):
        FIRST = "first", _("First results")
        RETEST = "retest", _("Retest")
        REFEREE = "referee", _("Referee")

    case = models.ForeignKey(Case, models.CASCADE, related_name="entries")
    step = models.CharField(max_length=7, choices=Step)
    supplier = ExactDecimalField(_("supplier’s result"), null=True, blank=True)
    receiver = ExactDecimalField(_("receiver’s result"), null=True, blank=True)
    referee = ExactDecimalField(_("referee’s result"), null=True, blank=True)
    referee_name = models.CharField(_("referee laboratory"), max_length=200, blank=True)
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)
    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)
    withdrawal_reason = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "case entries"
        constraints = [
            models.UniqueConstraint(
                fields=["case", "step"], condition=Q(withdrawn_at=None), name="case_step_once"
            ),
            models.CheckConstraint(
                condition=Q(step="first", referee=None) & ~Q(supplier=None, receiver=None)
                | Q(step="retest", referee=None, supplier__isnull=False, receiver__isnull=False)
                | Q(step="referee", referee__isnull=False, supplier=None, receiver=None),
                name="case_step_has_its_results",
            ),
        ]

    def __str__(self) -> str:
        return self.get_step_display()

    @property
    def results(self) -> dict[str, Decimal]:
        """By party, the supplier first."""
        given = {"supplier": self.supplier, "receiver": self.receiver, "referee": self.referee}
        return {party: value for party, value in given.items() if value is not None}
