"""Traceability, accuracy, recovery, and the comparison with another method."""

from datetime import date

from django.utils.translation import gettext as _

from core.numbers import MISSING
from ptstats.validation.performance import Recovered, assess_recovery
from ptstats.validation.significance import (
    Replicates,
    Significance,
    all_passed,
    mean_test,
    paired_test,
    pooled_test,
    variance_test,
)
from workbench.study.elements import wording as words
from workbench.study.findings import Finding
from workbench.study.format import Accuracy, OtherMethod, Recovery, ReferenceMaterial, Study

MIN_FOR_ACCURACY = 7


def _expired(material: ReferenceMaterial, today: date) -> bool | None:
    """A material may still be used on its expiry date."""
    return material.expires < today if material.expires else None


def traceability_answer(
    materials: tuple[ReferenceMaterial, ...], today: date
) -> list[words.Answer]:
    return [
        {"name": one.name, "lot": one.lot, "expired": _expired(one, today)} for one in materials
    ]


def traceability_finding(materials: tuple[ReferenceMaterial, ...], today: date) -> Finding:
    rows, warnings = [], []
    for one in materials:
        expiry = words.day(one.expires)
        details = {"name": one.name, "day": expiry}
        if _expired(one, today):
            warnings.append(_("%(name)s expired on %(day)s.") % details)
            expiry = _("%(day)s (expired)") % details
        if one.expires is None:
            warnings.append(_("%(name)s has no expiry date on record.") % details)
        if not one.certificate:
            warnings.append(_("%(name)s has no certificate on record.") % details)
        certified = words.typed(one.value, one.unit), words.typed(one.uncertainty, one.unit)
        rows.append((one.name, one.lot or MISSING, one.certificate or MISSING, expiry, *certified))
    head = _("Reference material"), _("Lot"), _("Certificate"), _("Expiry")
    passed = all_passed(not _expired(one, today) for one in materials)
    return Finding(
        section="traceability",
        title=_("Traceability"),
        outcome=words.outcome_of(passed),
        verdict=words.verdict_of(
            passed,
            _("No reference material is past its expiry date."),
            _("A reference material has expired."),
            _("no reference material is listed"),
        ),
        criterion=_("The reference materials are listed, and none has expired as of %(day)s.")
        % {"day": words.day(today)},
        tables=words.grid((*head, _("Value"), _("Uncertainty")), rows, 4),
        warnings=tuple(warnings),
    )


def _t_answer(test: Significance) -> words.Answer:
    return {"t": test.statistic, "t_critical": test.critical, "passed": test.passed}


def accuracy_answer(accuracy: Accuracy) -> words.Answer:
    found = Replicates.of(accuracy.values)
    test = mean_test(accuracy.values, accuracy.reference)
    return {"n": found.n, "mean": found.mean, "s": found.s, **_t_answer(test)}


def accuracy_finding(accuracy: Accuracy, study: Study) -> Finding:
    found = Replicates.of(accuracy.values)
    test = mean_test(accuracy.values, accuracy.reference)
    bias = Replicates.of(value - accuracy.reference for value in accuracy.values).mean
    return Finding(
        section="accuracy",
        title=_("Accuracy"),
        outcome=words.outcome_of(test.passed),
        verdict=words.verdict_of(
            test.passed,
            _("The mean does not differ significantly from the known value."),
            _("The mean differs significantly from the known value."),
            words.obstacle_in(found),
        ),
        criterion=_(
            "t = |mean − τ| √n / s is at most the two-sided 95% Student value "
            "with n − 1 degrees of freedom."
        ),
        figures=(
            (_("Known value τ"), words.typed(accuracy.reference, study.unit)),
            *words.replicate_figures(accuracy.values, study.unit),
            (_("Mean − τ"), words.figure(bias, study.unit)),
            *words.significance_figures("t", test),
        ),
        warnings=tuple(words.too_few(found.n, words.minimum_for(study, MIN_FOR_ACCURACY))),
    )


def _recovered(recovery: Recovery) -> list[Recovered]:
    low, high = recovery.low, recovery.high
    return [
        assess_recovery(added=one.added, found=one.found, native=one.native, low=low, high=high)
        for one in recovery.spikes
    ]


def _mean_recovery(recovered: list[Recovered]) -> float | None:
    shares = [one.percent for one in recovered if one.percent is not None]
    return sum(shares) / len(shares) if shares else None


def recovery_answer(recovery: Recovery) -> words.Answer:
    recovered = _recovered(recovery)
    return {
        "spikes": [
            {"sample": spike.sample, "recovery": one.percent, "passed": one.passed}
            for spike, one in zip(recovery.spikes, recovered, strict=True)
        ],
        "mean": _mean_recovery(recovered),
        "passed": all_passed(one.passed for one in recovered),
    }


def recovery_finding(recovery: Recovery, study: Study) -> Finding:
    recovered = _recovered(recovery)
    rows = [
        (
            words.name_of(spike.sample, place),
            words.row_verdict(one.passed),
            *map(words.typed, (spike.native, spike.added, spike.found)),
            words.apart(one.percent, 2, float(recovery.low), float(recovery.high)),
        )
        for place, (spike, one) in enumerate(zip(recovery.spikes, recovered, strict=True), 1)
    ]
    amounts = (words.heading(x, study.unit) for x in (_("Before spiking"), _("Added"), _("Found")))
    head = _("Sample"), _("Verdict"), *amounts, words.heading(_("Recovery"), "%")
    passed = all_passed(one.passed for one in recovered)
    return Finding(
        section="recovery",
        title=_("Recovery"),
        outcome=words.outcome_of(passed),
        verdict=words.verdict_of(
            passed,
            _("Every recovery is within the limits."),
            _("A recovery is outside the limits."),
            _("the amount added must be above zero") if rows else words.obstacle_in(),
        ),
        criterion=_("Each recovery, (found − before spiking) / added, is from %(low)s to %(high)s.")
        % {"low": words.typed(recovery.low, "%"), "high": words.typed(recovery.high, "%")},
        figures=((_("Mean recovery"), words.figure(_mean_recovery(recovered), "%")),),
        tables=words.grid(head, rows, 2),
    )


def _compared(comparison: OtherMethod) -> Significance:
    return (paired_test if comparison.paired else pooled_test)(comparison.own, comparison.other)


def comparison_answer(comparison: OtherMethod) -> words.Answer:
    return {
        "paired": comparison.paired,
        "mean_own": Replicates.of(comparison.own).mean,
        "mean_other": Replicates.of(comparison.other).mean,
        **_t_answer(_compared(comparison)),
    }


def comparison_finding(comparison: OtherMethod, study: Study) -> Finding:
    own, other = Replicates.of(comparison.own), Replicates.of(comparison.other)
    names = _("This method"), comparison.method or _("Other method")
    warnings = list(words.too_few(min(own.n, other.n), words.MIN_DETERMINATIONS))
    obstacle = words.obstacle_in(own, other)
    rows = [
        (names[0], words.listed(comparison.own), *words.summary(own)),
        (names[1], words.listed(comparison.other), *words.summary(other)),
    ]
    if not comparison.paired:
        criterion = _(
            "t for the two means, with pooled variance, is at most the two-sided 95% Student value."
        )
        if variance_test(own, other).passed is False:
            warnings.append(_("The two methods differ in precision, so the t test is approximate."))
    else:
        criterion = _("t for the paired differences is at most the two-sided 95% Student value.")
        if own.n != other.n:
            obstacle = _("each sample needs a result by both methods")
        else:
            differences = [a - b for a, b in zip(comparison.own, comparison.other, strict=True)]
            gaps = Replicates.of(differences)
            rows.append((_("Difference"), words.listed(differences), *words.summary(gaps)))
            obstacle = words.obstacle_in(gaps)
    test = _compared(comparison)
    return Finding(
        section="comparison",
        title=_("Comparison with another method"),
        outcome=words.outcome_of(test.passed),
        verdict=words.verdict_of(
            test.passed,
            _("The two methods do not differ significantly."),
            _("The two methods differ significantly."),
            obstacle,
        ),
        criterion=criterion,
        figures=words.significance_figures("t", test),
        tables=words.replicates_grid(_("Method"), rows, study.unit),
        warnings=tuple(warnings),
    )
