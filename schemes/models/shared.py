"""What a round copies from the catalogue, so that a later change there leaves the round alone."""

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core.models import Bilingual, ExactDecimalField
from core.numbers import Digits, describe_digits
from ptstats import RuleSet, Traits


def fields_of(source: models.Model, shared: type[models.Model]) -> dict[str, Any]:
    """The source's values for the columns of an abstract model, ready to make a copy."""
    return {field.attname: getattr(source, field.attname) for field in shared._meta.fields}


RULE_SET_NAMES = {
    RuleSet.GESD: _("Consensus after outlier removal (GESD)"),
    RuleSet.ROBUST: _("Robust consensus (Algorithm A)"),
    RuleSet.CERTIFIED: _("Certified value of each cylinder"),
}


def rule_set_choices() -> list[tuple[str, object]]:
    """A function, so that a new rule set needs no migration. Migrations name it."""
    return [(rules.value, RULE_SET_NAMES[rules]) for rules in RuleSet]


class RoundKind(models.TextChoices):
    REGULAR = "regular", _("Regular")
    COMMISSIONED = "commissioned", _("Commissioned")
    COLLABORATIVE = "collaborative", _("Collaborative")


class Rules(models.Model):
    """The points on which schemes, and the two editions of the rules, differ."""

    class AdhesionMode(models.TextChoices):
        ROUND = "round", _("For each round")
        YEAR = "year", _("For the scheme's whole year")

    class Actor(models.TextChoices):
        SECRETARIAT = "secretariat", _("The secretariat")
        LABORATORY = "laboratory", _("The laboratory itself")

    kind = models.CharField(
        _("kind of round"), max_length=15, choices=RoundKind, default=RoundKind.REGULAR
    )
    rule_set = models.CharField(
        _("scoring rules"), max_length=10, choices=rule_set_choices, default=RuleSet.GESD.value
    )
    r_factor = models.DecimalField(
        _("divisor of R"),
        max_digits=3,
        decimal_places=2,
        choices=[(Decimal("2.80"), "2.8"), (Decimal("2.77"), "2.77")],
        default=Decimal("2.80"),
    )
    asks_uncertainty = models.BooleanField(_("ask for uncertainties and give En"), default=False)
    adhesion_mode = models.CharField(
        _("adhesion"), max_length=5, choices=AdhesionMode, default=AdhesionMode.ROUND
    )
    enrolled_by = models.CharField(
        _("who enrols"), max_length=11, choices=Actor, default=Actor.SECRETARIAT
    )
    cancelled_by = models.CharField(
        _("who cancels an enrolment"), max_length=11, choices=Actor, default=Actor.SECRETARIAT
    )

    class Meta:
        abstract = True

    @property
    def traits(self) -> Traits:
        return RuleSet(self.rule_set).traits


class MaterialNotes(Bilingual):
    preparation = models.TextField(_("preparation in English"), blank=True)
    preparation_it = models.TextField(_("preparation in Italian"), blank=True)
    storage = models.TextField(_("storage in English"), blank=True)
    storage_it = models.TextField(_("storage in Italian"), blank=True)
    handling = models.TextField(_("handling in English"), blank=True)
    handling_it = models.TextField(_("handling in Italian"), blank=True)
    safety = models.TextField(_("safety in English"), blank=True)
    safety_it = models.TextField(_("safety in Italian"), blank=True)

    class Meta:
        abstract = True


class ParameterSpec(Bilingual):
    """One row of the result grid."""

    key = models.SlugField(_("key"), max_length=60)
    position = models.PositiveIntegerField(_("position"), default=0)
    unit = models.CharField(_("unit"), max_length=30, blank=True)
    decimals = models.PositiveSmallIntegerField(
        _("decimals"), null=True, blank=True, validators=[MaxValueValidator(10)]
    )
    significant_figures = models.PositiveSmallIntegerField(
        _("significant figures"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(12)],
    )
    compositional = models.BooleanField(_("a content: zero and below are refused"), default=False)
    in_composition = models.BooleanField(_("counts in the composition's sum"), default=False)
    plausible_min = ExactDecimalField(_("lowest plausible value"), null=True, blank=True)
    plausible_max = ExactDecimalField(_("highest plausible value"), null=True, blank=True)
    reference_method = models.ForeignKey(
        "schemes.Method", models.PROTECT, related_name="+", verbose_name=_("reference method")
    )
    methods = models.ManyToManyField("schemes.Method", related_name="+", verbose_name=_("methods"))
    techniques = models.ManyToManyField(
        "schemes.Technique", related_name="+", blank=True, verbose_name=_("techniques")
    )
    conditions = models.ManyToManyField(
        "schemes.Condition", related_name="+", blank=True, verbose_name=_("operating conditions")
    )

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=Q(decimals__isnull=True) ^ Q(significant_figures__isnull=True),
                name="%(class)s_has_one_digits_rule",
                violation_error_message=_("Give either the decimals or the significant figures."),
            )
        ]

    @property
    def digits(self) -> Digits:
        return Digits(decimals=self.decimals, significant_figures=self.significant_figures)

    @property
    def digits_in_words(self) -> str:
        return describe_digits(self.digits)


class StatementSpec(models.Model):
    """Where σ_pt comes from: for one method or, with none, for all that have none of their own."""

    class Kind(models.TextChoices):
        REPRODUCIBILITY = "reproducibility", _("Reproducibility limit R")
        SIGMA = "sigma", _("Standard deviation")

    class Standing(models.TextChoices):
        CITED = "cited", _("Cited")
        ILLUSTRATIVE = "illustrative", _("Illustrative")
        OWN = "own", _("Entered by the organiser")

    method = models.ForeignKey(
        "schemes.Method",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("method"),
    )
    kind = models.CharField(_("gives"), max_length=15, choices=Kind, default=Kind.REPRODUCIBILITY)
    text = models.CharField(_("statement"), max_length=500)
    repeatability = models.CharField(_("repeatability limit r"), max_length=500, blank=True)
    by_perception = models.BooleanField(_("set by perception"), default=False)
    source = models.CharField(_("source"), max_length=200)
    standing = models.CharField(max_length=12, choices=Standing, default=Standing.OWN)
    confirmed_by = models.ForeignKey(
        "accounts.User", models.PROTECT, null=True, blank=True, related_name="+"
    )
    confirmed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        abstract = True
        ordering = [models.F("method").asc(nulls_first=True)]
        constraints = [
            models.UniqueConstraint(fields=["parameter", "method"], name="%(class)s_per_method"),
            models.UniqueConstraint(
                fields=["parameter"], condition=Q(method=None), name="%(class)s_one_default"
            ),
        ]

    @property
    def branches(self) -> list[tuple[str, str]]:
        """The statement's lines as typed: a condition, which may be empty, and a formula."""
        parts = (branch.rpartition(":") for branch in self.text.split("|"))
        return [(condition.strip(), formula.strip()) for condition, _colon, formula in parts]
