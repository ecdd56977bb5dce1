"""From a case's rows to the engine's judgement, and from its faults back to their fields."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from core.errors import BadInput
from core.numbers import MAX_MAGNITUDE, read_statement
from ptstats import Statement, conformity
from workbench import conformity_wording as wording
from workbench.models.cases import Case, CaseEntry

NEXT_STEP = {
    conformity.Stage.RESULTS: CaseEntry.Step.FIRST,
    conformity.Stage.RETEST: CaseEntry.Step.RETEST,
    conformity.Stage.REFEREE: CaseEntry.Step.REFEREE,
}


class BadField(BadInput):
    """Bad input that belongs to one `field` of a case or of its entry."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def judge_case(case: Case) -> conformity.Judgement:
    return judge_entries(case, case.standing_entries)


def judge_entries(case: Case, entries: Sequence[CaseEntry] = ()) -> conformity.Judgement:
    """The case, saved or not, as it would stand with these entries; or `BadField`."""
    given = {entry.step: list(entry.results.values()) for entry in entries}
    try:
        judgement = conformity.judge(
            _terms(case, entries),
            given.get(CaseEntry.Step.FIRST, ()),
            given.get(CaseEntry.Step.RETEST, ()),
            next(iter(given.get(CaseEntry.Step.REFEREE, ())), None),
        )
    except conformity.ConformityError as error:
        raise BadField(_field_of(error, case, entries), wording.problem(error)) from error
    if any(abs(limit.reproducibility.adjusted()) > MAX_MAGNITUDE for limit in judgement.limits):
        raise BadField("reproducibility", _("At the limits, R is too large or too small."))
    return judgement


def next_step(judgement: conformity.Judgement) -> CaseEntry.Step | None:
    return NEXT_STEP[judgement.next_stage] if judgement.next_stage else None


def _terms(case: Case, entries: Sequence[CaseEntry]) -> conformity.Terms:
    replicates = {"supplier": case.supplier_replicates, "receiver": case.receiver_replicates}
    tested = entries[0].results if entries else replicates
    return conformity.Terms(
        reproducibility=_statement(case, "reproducibility"),
        repeatability=_statement(case, "repeatability") if case.repeatability else None,
        minimum=case.minimum,
        maximum=case.maximum,
        min_exclusive=case.minimum_exclusive,
        max_exclusive=case.maximum_exclusive,
        probability=case.probability,
        replicates=tuple(replicates[party] for party in tested),
    )


def _statement(case: Case, field: str) -> Statement:
    try:
        return read_statement(getattr(case, field))
    except BadInput as error:
        raise BadField(field, str(error)) from error


def _field_of(error: conformity.ConformityError, case: Case, entries: Sequence[CaseEntry]) -> str:
    if entries:  # the terms were sound without them
        return next(iter(entries[-1].results))
    if error.field != "replicates":
        return error.field
    is_sound = 1 <= case.supplier_replicates <= conformity.MAX_REPLICATES
    return "receiver_replicates" if is_sound else "supplier_replicates"
