"""What each section of a study asks for."""

from functools import partial

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DecimalField as Number
from workbench.editors.fields import DayField, ListField, OptionField, ValuesField
from workbench.editors.layout import Box, Section
from workbench.editors.special import KINDS, BudgetSection, CalibrationSection, GeneralSection
from workbench.study import format as parts
from workbench.study.checks import MAX_NOTES, MAX_TEXT

GROUPS = {
    "mass": _("Mass"),
    "volume": _("Volume"),
    "purity": _("Purity"),
    "calibration": _("Calibration"),
    "repeatability": _("Repeatability"),
    "other": _("Other"),
}

ShortText = partial(forms.CharField, max_length=MAX_TEXT)
Notes = partial(forms.CharField, max_length=MAX_NOTES, widget=forms.Textarea)
Count = partial(forms.IntegerField, widget=forms.TextInput({"class": "decimal"}))
SourceKindField = partial(OptionField, choices=[("", ""), *KINDS.items()])
Group = partial(OptionField, choices=[("", ""), *GROUPS.items()])

SAMPLE = Box("sample", _("Sample"), ShortText)
VALUES = Box("values", _("Determinations"), ValuesField, heading="value")

_ALL = (
    GeneralSection(
        name="general",
        title=_("Method and precision"),
        intro=_("A study covers one method and one matrix."),
        boxes=(
            Box("method", _("Method"), ShortText),
            Box("property", _("Property"), ShortText, required=True),
            Box("matrix", _("Matrix"), ShortText),
            Box("unit", _("Unit"), ShortText),
            Box(
                "repeatability",
                _("The standard's repeatability, r"),
                ShortText,
                _("A number, or a formula in the level X, such as 0.0631*X + 0.35."),
            ),
            Box("reproducibility", _("The standard's reproducibility, R"), ShortText),
            Box("notes", _("Notes"), Notes),
        ),
    ),
    Section(
        name="repeatability",
        title=_("Repeatability"),
        intro=_("A low, a middle and a high sample: at least 5 determinations each, 20 advised."),
        row=parts.Sample,
        columns=(SAMPLE, VALUES),
    ),
    Section(
        name="reproducibility",
        title=_("Reproducibility"),
        intro=_("Your results in proficiency tests, each against the mean of its round."),
        row=parts.Comparison,
        rows_title=_("Other organisers' rounds"),
        columns=(
            Box("organiser", _("Organiser"), ShortText),
            Box("round", _("Round"), ShortText),
            Box("day", _("Date"), DayField, heading="date"),
            Box("result", _("Your result"), Number, required=True),
            Box("mean", _("Round's mean"), Number, required=True),
        ),
    ),
    Section(
        name="traceability",
        title=_("Traceability"),
        intro=_("The reference materials used in this study."),
        row=parts.ReferenceMaterial,
        rows_title=_("Materials kept in this study only"),
        columns=(
            Box("name", _("Name"), ShortText, required=True),
            Box("lot", _("Lot"), ShortText),
            Box("value", _("Value"), Number),
            Box("uncertainty", _("Uncertainty"), Number),
            Box("unit", _("Unit"), ShortText),
            Box("expires", _("Expiry"), DayField),
            Box("certificate", _("Certificate"), ShortText),
        ),
    ),
    Section(
        name="accuracy",
        title=_("Accuracy"),
        intro=_("From 7 to 20 determinations on a material of known value."),
        part=parts.Accuracy,
        boxes=(Box("reference", _("Known value"), Number, required=True), VALUES),
    ),
    Section(
        name="blanks",
        title=_("Detection and quantification limits"),
        intro=_("Blanks taken through the whole procedure."),
        part=parts.Blanks,
        boxes=(
            VALUES,
            Box(
                "n_avg",
                _("Determinations averaged into a result"),
                Count,
                _("The blanks' standard deviation is divided by its square root."),
                required=True,
            ),
            Box("loq_factor", _("Factor for the LOQ"), Number, _("Usually 6 or 10."), True),
            Box(
                "lod_at_signal_to_noise",
                _("Level at a signal-to-noise ratio of 3"),
                Number,
                _("For chromatography, where it may serve as the LOD."),
            ),
        ),
    ),
    CalibrationSection(
        name="calibration",
        title=_("Calibration line"),
        intro=_("At least 5 levels, with 2 or 3 responses each."),
        columns=(
            Box("x", _("Level"), Number, required=True, heading="level"),
            Box("y", _("Responses"), ValuesField, required=True, heading="response"),
        ),
        least_rows=6,
    ),
    Section(
        name="recovery",
        title=_("Recovery"),
        intro=_("Spiked samples. Recovery is not needed with an internal standard."),
        part=parts.Recovery,
        boxes=(
            Box("low", _("Lowest acceptable recovery, per cent"), Number, required=True),
            Box("high", _("Highest acceptable recovery, per cent"), Number, required=True),
        ),
        row=parts.Spike,
        rows_at="spikes",
        columns=(
            SAMPLE,
            Box("native", _("Before spiking"), Number),
            Box("added", _("Amount added"), Number, required=True),
            Box("found", _("Amount found"), Number, required=True),
        ),
    ),
    Section(
        name="comparison",
        title=_("Comparison with another method"),
        intro=_("The same samples, tested by both methods."),
        part=parts.OtherMethod,
        boxes=(
            Box("method", _("The other method"), ShortText),
            Box(
                "paired",
                _("Several samples, in the same order in both lists"),
                forms.BooleanField,
                _("Untick it for repeated determinations on one sample."),
            ),
            Box("own", _("Results by this method"), ValuesField),
            Box("other", _("Results by the other method"), ValuesField),
        ),
    ),
    Section(
        name="stability",
        title=_("Stability"),
        intro=_("A control sample or a calibration figure over time, oldest first."),
        part=parts.Stability,
        boxes=(
            VALUES,
            Box("centre", _("Centre line"), Number, _("If empty, the values give it.")),
            Box("s", _("Standard deviation"), Number, _("If empty, the values give it.")),
        ),
    ),
    Section(
        name="matrix_effect",
        title=_("Matrix effect"),
        intro=_("Repeated determinations on each matrix, at a similar level."),
        row=parts.Matrix,
        columns=(Box("matrix", _("Matrix"), ShortText), VALUES),
    ),
    Section(
        name="qualitative",
        title=_("Agreement of repeats"),
        intro=_("From 5 to 7 repeats on each sample, each a class or a description."),
        row=parts.Qualitative,
        columns=(SAMPLE, Box("results", _("Results"), ListField, heading="result")),
    ),
    BudgetSection(
        name="budget",
        title=_("Uncertainty budget"),
        intro=_("Give either the result's value or the measurement equation."),
        part=parts.Budget,
        boxes=(
            Box("value", _("Value of the result"), Number),
            Box("k", _("Coverage factor"), Number, required=True),
            Box(
                "equation",
                _("Measurement equation"),
                ShortText,
                _(
                    "In the names of the sources, such as 1000 * m * (P / 100) / V. "
                    "A purity is in per cent, so divide it by 100."
                ),
            ),
        ),
        rows_at="sources",
        rows_title=_("Sources of uncertainty"),
        rows_help=_(
            "“Quantity” is what the source belongs to: the mass weighed, the volume, or the level "
            "read on the calibration line. “Figure” is the tolerance a, the certificate's U, the "
            "standard uncertainty, the purity or ΔT in °C. “Factor” is a certificate's k, or the "
            "expansion per °C: 0.0001 if empty, though many solvents are near 0.001."
        ),
        columns=(
            Box("name", _("Name"), ShortText, required=True),
            Box("group", _("Subtotal"), Group),
            Box("kind", _("Kind"), SourceKindField),
            Box("value", _("Quantity"), Number),
            Box("figure", _("Figure"), Number),
            Box("factor", _("Factor"), Number),
        ),
        least_rows=5,
    ),
)
SECTIONS = {section.name: section for section in _ALL}
