"""What a published round's next supplement would be, from its pending corrections."""

from decimal import Decimal
from functools import cached_property

import msgspec

from evaluation.models import Evaluation
from evaluation.runs.amending import Revision, amend, restored_codes, withdrawn_codes
from evaluation.runs.freezing import Amendments
from ptstats import Certificate
from reports.models import Correction, Report
from reports.rdp.cover import Amendment, Change
from results.certificates import Figures
from results.validation import Entry
from schemes.models import Round, RoundStatement


def entries_of(correction: Correction) -> list[Entry]:
    return msgspec.convert(correction.content, list[Entry])


def figures_of(correction: Correction) -> Figures:
    value, uncertainty, k = map(Decimal, correction.content)
    return value, uncertainty, k


class NextSupplement:
    """False while there is nothing to amend."""

    def __init__(self, round_: Round) -> None:
        issued = Report.objects.issued().filter(round=round_).select_related("round__scheme")
        self.issued = list(issued.order_by("number"))
        self.published = Evaluation.objects.in_force().get(round=round_)
        self.corrections = list(Correction.objects.pending(round_))
        self.withdrawn = withdrawn_codes(self.published)
        self.restored = restored_codes(self.published)

    def __bool__(self) -> bool:
        return bool(self.corrections or self.withdrawn or self.restored)

    @property
    def number(self) -> int:
        return len(self.issued)

    @property
    def amendment(self) -> Amendment:
        return Amendment(
            number=self.number,
            amends=tuple(report.identifier for report in self.issued),
            changes=tuple(_change(correction) for correction in self.corrections),
            withdrawn=tuple(self.withdrawn),
            restored=tuple(self.restored),
        )

    @cached_property
    def revision(self) -> Revision:
        amendments = Amendments()
        for one in self.corrections:
            if one.kind == Correction.Kind.RESULT:
                amendments.cells[one.code, one.parameter_id] = entries_of(one)
            elif one.kind == Correction.Kind.CERTIFICATE:
                amendments.certificates[one.code, one.parameter_id] = Certificate(*figures_of(one))
            else:
                amendments.statements.append(
                    RoundStatement(parameter=one.parameter, method=one.method, **one.content)
                )
        keys = {one.parameter.full_key for one in self.corrections}
        return Revision.of(self.published, amend(self.published, amendments, keys))


def revision_in(supplement: Report) -> Revision:
    """A supplement's evaluation, beside that of the report before it."""
    earlier = Report.objects.get(round=supplement.round_id, number=supplement.number - 1)
    return Revision.of(earlier.evaluation, supplement.evaluation.frozen_inputs)


def _change(correction: Correction) -> Change:
    """It leaves out the appeal's reference, which those who handled it can tie to a name."""
    return Change(
        kind=correction.kind,
        key=correction.parameter.full_key,
        code=correction.code,
        method=correction.method.designation if correction.method else "",
        on_appeal=correction.appeal_id is not None,
        reason=correction.reason,
        reason_it=correction.reason_it,
    )
