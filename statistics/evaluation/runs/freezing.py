"""From the database to a round's frozen inputs, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field

from django.db.models import F, QuerySet

import ptstats
from core.numbers import censored_bound
from evaluation.models import Decision
from evaluation.runs import frozen
from results.certificates import certificates_of
from results.models import Result, Submission
from results.validation import Entry
from schemes.models import ConditionOption, Round, RoundKind, RoundParameter, RoundStatement


def current_results(round_: Round) -> QuerySet[Result]:
    """The results that count, each with its laboratory's `code`, in order of code."""
    submissions = Submission.objects.current().filter(enrolment__round=round_)
    results = Result.objects.filter(submission__in=submissions)
    return results.annotate(code=F("submission__enrolment__code")).order_by("code", "replicate")


def code_of(result: Result) -> str:
    return getattr(result, "code", None) or result.submission.enrolment.code


class StandingDecisions:
    """A round's decisions that have not been withdrawn, by the result that they cover."""

    def __init__(self, round_: Round, only: Collection[int] | None = None) -> None:
        """`only` has the ids of the parameters that will be asked about."""
        standing = Decision.objects.of_round(round_).standing()
        self._by_cell: dict[tuple[str, int], list[Decision]] = defaultdict(list)
        for decision in standing if only is None else standing.filter(result__parameter__in=only):
            self._by_cell[code_of(decision.result), decision.result.parameter_id].append(decision)
        self._replicates: dict[tuple[int, int], list[object]] = defaultdict(list)
        if self._by_cell and round_.kind == RoundKind.COLLABORATIVE:
            sent = Result.objects.filter(parameter__round=round_).order_by("replicate")
            for row in sent.values_list("submission", "parameter", "value", "method"):
                self._replicates[row[:2]].append(row[2:])

    def on(self, result: Result) -> dict[str, Decision]:
        """By kind."""
        made = self._by_cell.get((code_of(result), result.parameter_id), ())
        return {decision.kind: decision for decision in made if self._covers(decision, result)}

    def _covers(self, decision: Decision, result: Result) -> bool:
        """An exclusion is of a whole cell, and lapses when any of its replicates changes."""
        if not self._replicates or decision.kind != Decision.Kind.BLUNDER:
            return decision.covers(result)
        judged, current = (
            (row.submission_id, row.parameter_id) for row in (decision.result, result)
        )
        return self._replicates[judged] == self._replicates[current]


@dataclass(frozen=True)
class Amendments:
    """What to freeze in place of what is stored. The keys are a code and a parameter's id."""

    cells: dict[tuple[str, int], list[Entry]] = field(default_factory=dict)
    certificates: dict[tuple[str, int], ptstats.Certificate] = field(default_factory=dict)
    statements: list[RoundStatement] = field(default_factory=list)

    def applied_to(self, results: QuerySet[Result]) -> list[Result]:
        kept = [one for one in results if (code_of(one), one.parameter_id) not in self.cells]
        if not self.cells:
            return kept
        return sorted([*kept, *self._results()], key=lambda one: (code_of(one), one.replicate))

    def _results(self) -> Iterator[Result]:
        for (code, _parameter_id), entries in self.cells.items():
            for entry in entries:
                result = Result(**asdict(entry))
                result.code = code  # type: ignore[attr-defined]
                yield result

    def statements_of(self, parameter: RoundParameter) -> list[RoundStatement]:
        amended = [one for one in self.statements if one.parameter_id == parameter.pk]
        return list(
            {one.method_id: one for one in [*parameter.statements.all(), *amended]}.values()
        )


def freeze(
    round_: Round, amendments: Amendments | None = None, *, only: Collection[int] | None = None
) -> frozen.RoundInputs:
    """With `only`, the parameters that have other ids are left without their results."""
    amendments = amendments or Amendments()
    decisions = StandingDecisions(round_, only)
    conditions = {
        option.pk: (option.condition.name, option.name)
        for option in ConditionOption.objects.select_related("condition")
    }
    certificates = certificates_of(round_) if round_.traits.is_certified else {}
    reported: dict[int, list[frozen.ResultInput]] = defaultdict(list)
    certificates |= amendments.certificates
    results = current_results(round_).select_related("method", "technique")
    if only is not None:
        results = results.filter(parameter__in=only)
    for result in amendments.applied_to(results):
        # A row with a remark alone is no result: only a censored one is listed without a value.
        if result.value is None and not result.censored:
            continue
        certificate = certificates.get((code_of(result), result.parameter_id))
        reported[result.parameter_id].append(
            _result(result, decisions.on(result), conditions, certificate)
        )
    parameters = round_.parameters.select_related("item", "reference_method").prefetch_related(
        "statements__method", "consensus_methods"
    )
    enrolled = set(round_.enrolments.active().values_list("code", flat=True))
    heard = {result.lab for listed in reported.values() for result in listed}
    collaborative = round_.kind == RoundKind.COLLABORATIVE
    return frozen.RoundInputs(
        settings=ptstats.Settings(
            rules=ptstats.RuleSet(round_.rule_set),
            alpha=float(round_.alpha),
            max_outliers=round_.max_outliers,
            r_factor=float(round_.r_factor),
            en=round_.asks_uncertainty,
        ),
        parameters=tuple(
            _parameter(one, amendments.statements_of(one), reported[one.pk], collaborative)
            for one in parameters
        ),
        silent_labs=tuple(sorted(enrolled - heard)),
        collaborative=collaborative,
    )


def _result(
    result: Result,
    decisions: Mapping[str, Decision],
    conditions: Mapping[int, tuple[str, str]],
    certificate: ptstats.Certificate | None,
) -> frozen.ResultInput:
    reasons = {kind: decision.reason for kind, decision in decisions.items()}
    return frozen.ResultInput(
        lab=code_of(result),
        value=result.value,
        censored_text=censored_bound(result.remark) if result.censored else "",
        method=result.method.designation if result.method else "",
        technique=result.technique.name if result.technique else "",
        conditions=tuple(sorted(conditions[pk] for pk in result.conditions if pk in conditions)),
        uncertainty=result.uncertainty,
        k=result.coverage_factor,
        blunder_reason=reasons.get(Decision.Kind.BLUNDER, ""),
        keep_reason=reasons.get(Decision.Kind.KEEP, ""),
        remark=result.remark if Decision.Kind.RELEASE in reasons else "",
        certificate=certificate,
    )


def _parameter(
    parameter: RoundParameter,
    statements: Sequence[RoundStatement],
    results: Sequence[frozen.ResultInput],
    collaborative: bool,
) -> frozen.ParameterInput:
    is_named = parameter.consensus == RoundParameter.Consensus.NAMED
    named = parameter.consensus_methods.all() if is_named else ()
    return frozen.ParameterInput(
        key=parameter.full_key,
        name=parameter.name,
        name_it=parameter.name_it,
        material=parameter.item.name,
        material_it=parameter.item.name_it,
        unit=parameter.unit,
        digits=parameter.digits,
        reference_method=parameter.reference_method.designation,
        statements=tuple(
            frozen.StatementInput(
                text=statement.text,
                kind=ptstats.StatementKind(statement.kind),
                method=statement.method.designation if statement.method else "",
                source=statement.source,
                repeatability=statement.repeatability if collaborative else "",
            )
            for statement in statements
        ),
        consensus=ptstats.Consensus(
            methods=tuple(method.designation for method in named),
            per_method=parameter.consensus == RoundParameter.Consensus.PER_METHOD,
        ),
        results=tuple(results),
    )
