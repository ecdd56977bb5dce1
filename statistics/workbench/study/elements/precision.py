"""Repeatability, reproducibility, the matrix effect, and agreement of qualitative repeats."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.utils.translation import gettext as _

from core.numbers import MISSING
from ptstats.validation import performance
from ptstats.validation.significance import Replicates, all_passed, worst_variance_test
from workbench.study.elements import wording as words
from workbench.study.findings import Finding
from workbench.study.format import Comparison, Matrix, Qualitative, Sample, Study

MIN_SAMPLES = 3
LONGEST_GAP = timedelta(days=548)
"""Comparisons are due about yearly, so half a year's delay is let pass."""


def _repeatability(samples: tuple[Sample, ...], study: Study) -> list[performance.Repeatability]:
    standard = words.statement_of(study.standard.repeatability)
    return [performance.assess_repeatability(one.values, standard) for one in samples]


def repeatability_answer(samples: tuple[Sample, ...], study: Study) -> list[words.Answer]:
    return [
        {
            "sample": sample.sample,
            "n": found.replicates.n,
            "mean": found.replicates.mean,
            "s": found.replicates.s,
            "r": found.r,
            "r_standard": found.r_standard,
            "passed": found.passed,
        }
        for sample, found in zip(samples, _repeatability(samples, study), strict=True)
    ]


def repeatability_finding(samples: tuple[Sample, ...], study: Study) -> Finding:
    assessed, unit = _repeatability(samples, study), study.unit
    rows, determinations, failures = [], [], []
    warnings: list[str] = []
    for place, (sample, found) in enumerate(zip(samples, assessed, strict=True), 1):
        name = words.name_of(sample.sample, place)
        limits = (
            words.figure(found.r, beside=found.r_standard),
            words.figure(found.r_standard, beside=found.r),
        )
        rows.append(
            (name, words.row_verdict(found.passed), *words.summary(found.replicates), *limits)
        )
        determinations.append((name, words.listed(sample.values)))
        warnings += words.too_few(found.replicates.n, words.minimum_for(study), name)
        if found.passed is False:
            failures.append(name)
    if len(samples) < MIN_SAMPLES:
        warnings.append(_("Use at least 3 samples: a low, a middle and a high one."))
    head = (
        _("Sample"),
        _("Verdict"),
        *words.summary_head(unit),
        words.heading("r", unit),
        words.heading(_("Standard's r"), unit),
    )
    data_head = _("Sample"), words.heading(_("Determinations"), unit)
    passed = all_passed(found.passed for found in assessed)
    return Finding(
        section="repeatability",
        title=_("Repeatability"),
        outcome=words.outcome_of(passed),
        verdict=words.verdict_of(
            passed,
            _("The repeatability meets the standard at every level."),
            _("The repeatability is worse than the standard's for: %(names)s.")
            % {"names": ", ".join(failures)},
            words.obstacle_in(*(found.replicates for found in assessed))
            or words.missing_standard(study.standard.repeatability, "r"),
        ),
        criterion=_("r = 2.8 s is no greater than the standard's r at the sample's mean."),
        figures=((_("Standard's r"), study.standard.repeatability or MISSING),),
        tables=words.grid(head, rows, 2) + words.grid(data_head, determinations, 2),
        warnings=tuple(warnings),
    )


def _reproducibility(
    rounds: tuple[Comparison, ...], study: Study
) -> list[performance.Reproducibility]:
    standard = words.statement_of(study.standard.reproducibility)
    return [performance.assess_reproducibility(one.result, one.mean, standard) for one in rounds]


def reproducibility_answer(rounds: tuple[Comparison, ...], study: Study) -> list[words.Answer]:
    return [
        {
            "round": one.round,
            "difference": found.difference,
            "reproducibility": found.reproducibility,
            "passed": found.passed,
        }
        for one, found in zip(rounds, _reproducibility(rounds, study), strict=True)
    ]


def reproducibility_finding(rounds: tuple[Comparison, ...], study: Study, today: date) -> Finding:
    assessed = _reproducibility(rounds, study)
    rows = [
        (
            words.name_of(one.round, place),
            one.organiser or MISSING,
            words.day(one.day),
            words.row_verdict(found.passed),
            *map(words.typed, (one.result, one.mean, one.result - one.mean)),
            words.figure(found.reproducibility, beside=abs(found.difference)),
        )
        for place, (one, found) in enumerate(zip(rounds, assessed, strict=True), 1)
    ]
    measured = _("Result"), _("Mean"), _("Difference"), "R"
    head = _("Round"), _("Organiser"), _("Date"), _("Verdict")
    failures = [row[0] for row, found in zip(rows, assessed, strict=True) if found.passed is False]
    passed = all_passed(found.passed for found in assessed)
    return Finding(
        section="reproducibility",
        title=_("Reproducibility"),
        outcome=words.outcome_of(passed),
        verdict=words.verdict_of(
            passed,
            _("Every result lies within R of the round's mean."),
            _("The result lies further than R from the round's mean in: %(names)s.")
            % {"names": ", ".join(failures)},
            words.missing_standard(study.standard.reproducibility, "R")
            if rounds
            else _("no round has been entered"),
        ),
        criterion=_("A result differs from the round's mean by no more than the standard's R."),
        figures=((_("Standard's R"), study.standard.reproducibility or MISSING),),
        tables=words.grid((*head, *(words.heading(x, study.unit) for x in measured)), rows, 4),
        warnings=tuple(_participation_warnings(rounds, study, today)),
    )


def _participation_warnings(
    rounds: tuple[Comparison, ...], study: Study, today: date
) -> Iterator[str]:
    if not rounds and study.comparison is None:
        yield _("Where no interlaboratory study exists, compare the method with another one.")
    if rounds and all(one.day and today - one.day > LONGEST_GAP for one in rounds):
        yield _("The latest round is over 18 months old. Take part about once a year.")


def matrix_answer(matrices: tuple[Matrix, ...]) -> words.Answer:
    groups = [Replicates.of(one.values) for one in matrices]
    test = worst_variance_test(groups)
    return {
        "matrices": [
            {"matrix": one.matrix, "n": group.n, "mean": group.mean, "s": group.s}
            for one, group in zip(matrices, groups, strict=True)
        ],
        "f": test.statistic,
        "f_critical": test.critical,
        "passed": test.passed,
    }


def matrix_finding(matrices: tuple[Matrix, ...], study: Study) -> Finding:
    groups = [Replicates.of(one.values) for one in matrices]
    test = worst_variance_test(groups)
    rows = []
    warnings: list[str] = []
    for place, (one, group) in enumerate(zip(matrices, groups, strict=True), 1):
        name = words.name_of(one.matrix, place)
        rows.append((name, words.listed(one.values), *words.summary(group)))
        warnings += words.too_few(group.n, words.minimum_for(study), name)
    return Finding(
        section="matrix_effect",
        title=_("Matrix effect"),
        outcome=words.outcome_of(test.passed),
        verdict=words.verdict_of(
            test.passed,
            _("The precision does not differ between the matrices. One study may cover them."),
            _("The precision differs between the matrices. Validate them separately."),
            words.obstacle_in(*groups) if len(groups) > 1 else _("at least 2 matrices are needed"),
        ),
        criterion=_(
            "For each pair of matrices, the larger variance over the smaller is at most the "
            "one-sided F value at 99%. The figures are those of the least favourable pair."
        ),
        figures=words.significance_figures("F", test),
        tables=words.replicates_grid(_("Matrix"), rows, study.unit),
        warnings=tuple(warnings),
    )


def qualitative_answer(samples: tuple[Qualitative, ...]) -> list[words.Answer]:
    return [
        {
            "sample": one.sample,
            "n": len(one.results),
            "passed": performance.repeats_agree(one.results),
        }
        for one in samples
    ]


def qualitative_finding(samples: tuple[Qualitative, ...], study: Study) -> Finding:
    verdicts = [performance.repeats_agree(one.results) for one in samples]
    rows = []
    warnings: list[str] = []
    for place, (one, agree) in enumerate(zip(samples, verdicts, strict=True), 1):
        name, count = words.name_of(one.sample, place), len(one.results)
        rows.append((name, "; ".join(one.results) or MISSING, words.row_verdict(agree), str(count)))
        warnings += words.too_few(count, words.minimum_for(study), name)
    passed = all_passed(verdicts)
    return Finding(
        section="qualitative",
        title=_("Agreement of repeats"),
        outcome=words.outcome_of(passed),
        verdict=words.verdict_of(
            passed, _("The repeats agree."), _("The repeats do not agree."), words.obstacle_in()
        ),
        criterion=_("All repeats on a sample give the same result."),
        tables=words.grid((_("Sample"), _("Results"), _("Verdict"), "n"), rows, 3),
        warnings=tuple(warnings),
    )
