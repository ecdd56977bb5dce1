"""The catalogue's methods whose precision a case or a study may copy."""

from typing import Any

from django.db.models import QuerySet

from schemes.models import Method, PrecisionStatement
from schemes.models.shared import RoundKind


def offered_statements() -> QuerySet[PrecisionStatement]:
    """A figure set by perception is not a method's precision, and a client's scheme is its own."""
    return (
        PrecisionStatement.objects.filter(
            kind=PrecisionStatement.Kind.REPRODUCIBILITY,
            by_perception=False,
            parameter__is_retired=False,
        )
        .exclude(parameter__material__scheme__kind=RoundKind.COMMISSIONED)
        .select_related("method", "parameter__reference_method", "parameter__material__scheme")
        .order_by("parameter", "id")
    )


def method_of(statement: PrecisionStatement) -> Method:
    return statement.method or statement.parameter.reference_method


def terms_from(statement: PrecisionStatement) -> dict[str, Any]:
    """The fields of a case that the statement fills. An unchecked figure says so in its source."""
    source = statement.source
    if statement.standing == PrecisionStatement.Standing.ILLUSTRATIVE:
        source = f"{statement.get_standing_display()}: {source}"
    return {
        "parameter": statement.parameter.local.name,
        "unit": statement.parameter.unit,
        "method": method_of(statement).designation,
        "reproducibility": statement.text,
        "repeatability": statement.repeatability,
        "source": source,
    }
