"""The elements of a study, the budget aside: as figures for programs and as words for people.

A draft may be incomplete, so an empty or short section is never an error. What it leaves
undefined is None in an answer, and "cannot be judged" in a finding. `today` is the day on which
expiry dates are read.
"""

from datetime import date

from workbench.study.elements import calibration, limits, precision, stability, trueness
from workbench.study.findings import Finding
from workbench.study.format import Study

__all__ = ["answers", "findings"]


def answers(study: Study, today: date) -> dict[str, object]:
    """Unrounded figures and verdicts that JSON can hold, under the name of each section present."""
    found: dict[str, object] = {}
    if study.repeatability is not None:
        found["repeatability"] = precision.repeatability_answer(study.repeatability, study)
    if study.reproducibility is not None:
        found["reproducibility"] = precision.reproducibility_answer(study.reproducibility, study)
    if study.traceability is not None:
        found["traceability"] = trueness.traceability_answer(study.traceability, today)
    if study.accuracy is not None:
        found["accuracy"] = trueness.accuracy_answer(study.accuracy)
    if study.blanks is not None:
        found["blanks"] = limits.blanks_answer(study.blanks)
    if study.calibration is not None:
        found["calibration"] = calibration.calibration_answer(study.calibration)
    if study.recovery is not None:
        found["recovery"] = trueness.recovery_answer(study.recovery)
    if study.comparison is not None:
        found["comparison"] = trueness.comparison_answer(study.comparison)
    if study.stability is not None:
        found["stability"] = stability.stability_answer(study.stability)
    if study.matrix_effect is not None:
        found["matrix_effect"] = precision.matrix_answer(study.matrix_effect)
    if study.qualitative is not None:
        found["qualitative"] = precision.qualitative_answer(study.qualitative)
    return found


def findings(study: Study, today: date) -> list[Finding]:
    """Each element in the active language, in the order of the report."""
    found = []
    if study.repeatability is not None:
        found.append(precision.repeatability_finding(study.repeatability, study))
    if study.reproducibility is not None:
        found.append(precision.reproducibility_finding(study.reproducibility, study, today))
    if study.traceability is not None:
        found.append(trueness.traceability_finding(study.traceability, today))
    if study.accuracy is not None:
        found.append(trueness.accuracy_finding(study.accuracy, study))
    if study.blanks is not None:
        found.append(limits.blanks_finding(study.blanks, study))
    if study.calibration is not None:
        found += calibration.calibration_findings(study.calibration, study)
    if study.recovery is not None:
        found.append(trueness.recovery_finding(study.recovery, study))
    if study.comparison is not None:
        found.append(trueness.comparison_finding(study.comparison, study))
    if study.stability is not None:
        found.append(stability.stability_finding(study.stability, study))
    if study.matrix_effect is not None:
        found.append(precision.matrix_finding(study.matrix_effect, study))
    if study.qualitative is not None:
        found.append(precision.qualitative_finding(study.qualitative, study))
    return found
