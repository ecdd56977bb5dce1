"""The numbers of a laboratory's cases and studies."""

from typing import Literal

from django.db import models

from accounts.models import Laboratory


class Numbering(models.Model):
    """The last numbers given. A deleted record's stays taken, as its PDF may be in other hands."""

    laboratory = models.OneToOneField(Laboratory, models.CASCADE, related_name="+")
    case = models.PositiveIntegerField(default=0)
    study = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"CONF-{self.case:03}, VAL-{self.study:03}"

    @classmethod
    def take(cls, laboratory: Laboratory, series: Literal["case", "study"]) -> int:
        """The next number. Call it in the transaction that saves the record."""
        numbering, _is_new = cls.objects.select_for_update().get_or_create(laboratory=laboratory)
        number: int = getattr(numbering, series) + 1
        setattr(numbering, series, number)
        numbering.save(update_fields=[series])
        return number
