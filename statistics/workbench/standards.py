"""A method template, with the precision that the organiser's catalogue knows for its standard."""

from django.utils.translation import gettext as _
from msgspec.structs import replace

from schemes.models import PrecisionStatement
from workbench.dispute.catalogue import offered_statements
from workbench.study.format import Standard, Study
from workbench.study.method_templates import MethodTemplate

MATERIAL = "petrol"


def study_from(template: MethodTemplate) -> Study:
    """The notes say where r and R came from and how far to trust them. The report prints them."""
    study = template.study()
    if (statement := _statement(template)) is None:
        return study
    origin = _(
        "The standard's precision was taken from the organiser's catalogue "
        "(%(standing)s; source: %(source)s). Check it against your edition of the standard."
    ) % {"standing": statement.get_standing_display().lower(), "source": statement.source}
    return replace(
        study,
        standard=Standard(repeatability=statement.repeatability, reproducibility=statement.text),
        notes=f"{origin}\n{study.notes}".strip(),
    )


def _statement(template: MethodTemplate) -> PrecisionStatement | None:
    """A statement for all methods is the reference method's, and says nothing of the others."""
    names = {template.method, template.method.replace("EN ISO", "ISO")}
    known = offered_statements().filter(
        parameter__material__key=MATERIAL,
        parameter__key=template.measures.catalogue,
        parameter__unit=template.measures.unit,
    )
    return (
        known.filter(method__designation__in=names).first()
        or known.filter(method=None, parameter__reference_method__designation__in=names).first()
    )
