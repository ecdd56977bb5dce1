"""A year's programme: when it becomes public, and its payment terms."""

from datetime import date
from typing import Protocol

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import Document
from core.models.base import localised
from schemes.models.shared import RoundKind


def public_from(year: int) -> date:
    return date(year - 1, 11, 1)


def last_public_year() -> int:
    """The latest year whose programme is public, by the organiser's clock."""
    today = timezone.localdate(timezone=timezone.get_default_timezone())
    return today.year + 1 if today >= public_from(today.year + 1) else today.year


class Programmed(Protocol):
    @property
    def year(self) -> int: ...

    @property
    def kind(self) -> str: ...


class ProgrammeQuerySet(models.QuerySet["Programme"]):
    def public(self) -> "ProgrammeQuerySet":
        return self.filter(year__lte=last_public_year())

    def with_terms(self) -> "ProgrammeQuerySet":
        return self.exclude(terms="", terms_it="", attachment=None).select_related("attachment")

    def payment_terms_for(self, round_: Programmed) -> "Programme | None":
        """The public terms of the round's year. A client's round is paid for by its contract."""
        if round_.kind == RoundKind.COMMISSIONED:
            return None
        return self.public().with_terms().filter(year=round_.year).first()


class Programme(models.Model):
    """Its rounds are those of its `year`, and are public with or without this row."""

    year = models.PositiveSmallIntegerField(_("programme year"), unique=True)
    terms = models.TextField(_("payment terms in English"), blank=True)
    terms_it = models.TextField(_("payment terms in Italian"), blank=True)
    attachment = models.ForeignKey(
        Document, models.PROTECT, null=True, blank=True, related_name="+"
    )

    objects = ProgrammeQuerySet.as_manager()

    class Meta:
        ordering = ["-year"]

    def __str__(self) -> str:
        return str(self.year)

    @property
    def local_terms(self) -> str:
        return localised(self, "terms") or self.terms_it
