"""The elements that a study may use, and how each begins."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from msgspec.structs import replace

from workbench.study import format as parts
from workbench.study.format import Study


@dataclass(frozen=True)
class Element:
    section: str
    """Its field in `Study`."""
    title: object
    needs: object
    empty: object = ()

    def is_in(self, study: Study) -> bool:
        return getattr(study, self.section) is not None

    def added_to(self, study: Study) -> Study:
        return study if self.is_in(study) else replace(study, **{self.section: self.empty})

    def removed_from(self, study: Study) -> Study:
        return replace(study, **{self.section: None})


_ALL = (
    Element(
        "repeatability",
        _("Repeatability"),
        _("Repeated determinations on a low, a middle and a high sample."),
    ),
    Element(
        "reproducibility",
        _("Reproducibility"),
        _("Your results in proficiency tests or other interlaboratory studies."),
    ),
    Element("traceability", _("Traceability"), _("The reference materials that you used.")),
    Element(
        "accuracy",
        _("Accuracy"),
        _("From 7 to 20 determinations on a material of known value."),
        parts.Accuracy(reference=Decimal(0)),
    ),
    Element(
        "blanks",
        _("Detection and quantification limits"),
        _("Blanks taken through the whole procedure."),
        parts.Blanks(),
    ),
    Element(
        "calibration",
        _("Calibration line"),
        _("At least 5 levels. It tests the linear range, equal variances and the intercept."),
        parts.Calibration(),
    ),
    Element(
        "recovery",
        _("Recovery"),
        _("Spiked samples. Not needed with an internal standard."),
        parts.Recovery(),
    ),
    Element(
        "comparison",
        _("Comparison with another method"),
        _("The same samples by both methods. Required where no interlaboratory study exists."),
        parts.OtherMethod(),
    ),
    Element("stability", _("Stability"), _("A control sample over time."), parts.Stability()),
    Element("matrix_effect", _("Matrix effect"), _("Repeated determinations on each matrix.")),
    Element(
        "qualitative",
        _("Agreement of repeats"),
        _("From 5 to 7 repeats of a method that gives a class or a description."),
    ),
    Element(
        "budget",
        _("Uncertainty budget"),
        _("Each source of uncertainty, or the measurement equation."),
        parts.Budget(),
    ),
)
ELEMENTS = {element.section: element for element in _ALL}
