"""What rounds are made from."""

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import Bilingual
from schemes.models.shared import MaterialNotes, ParameterSpec, Rules, StatementSpec


class Scheme(Bilingual, Rules):
    code = models.CharField(
        _("code"),
        max_length=20,
        unique=True,
        validators=[RegexValidator(r"^[A-Z0-9-]+\Z", _("Use capitals, digits and hyphens."))],
    )
    former_code = models.CharField(_("former code"), max_length=20, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.code


class Material(MaterialNotes):
    scheme = models.ForeignKey(Scheme, models.PROTECT, related_name="materials")
    key = models.SlugField(_("key"), max_length=40)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["scheme", "key"], name="material_key")]


class Method(models.Model):
    designation = models.CharField(_("designation"), max_length=80, unique=True)
    title = models.CharField(_("title"), max_length=200, blank=True)

    class Meta:
        ordering = ["designation"]

    def __str__(self) -> str:
        return self.designation


class Technique(Bilingual):
    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["name"], name="technique_name")]


class Condition(Bilingual):
    """An operating condition that the grid asks for by drop-down."""

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["name"], name="condition_name")]


class ConditionOption(Bilingual):
    condition = models.ForeignKey(Condition, models.CASCADE, related_name="options")

    class Meta:
        ordering = ["id"]


class Parameter(ParameterSpec):
    material = models.ForeignKey(Material, models.CASCADE, related_name="parameters")
    is_retired = models.BooleanField(_("no longer offered for new rounds"), default=False)

    class Meta:
        ordering = ["material_id", "position", "id"]
        constraints = [
            *ParameterSpec.Meta.constraints,
            models.UniqueConstraint(fields=["material", "key"], name="parameter_key"),
        ]


class PrecisionStatement(StatementSpec):
    parameter = models.ForeignKey(Parameter, models.CASCADE, related_name="statements")
