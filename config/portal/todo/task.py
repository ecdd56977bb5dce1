from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Func, IntegerField, QuerySet, Subquery
from django.utils import timezone

from schemes.models import Round


@dataclass(frozen=True)
class Task:
    title: str
    button: str
    url: str
    round: Round | None = None
    detail: str = ""
    due: date | None = None  # or an instant
    is_wanted: bool = True
    """False while the user has only to wait, or has done their part."""

    @property
    def due_on(self) -> date | None:
        return timezone.localdate(self.due) if isinstance(self.due, datetime) else self.due


def count_of(rows: QuerySet) -> Subquery:
    """An annotation that counts rows filtered on an `OuterRef`."""
    counted = rows.order_by().annotate(n=Func("pk", function="COUNT")).values("n")
    return Subquery(counted, output_field=IntegerField())
