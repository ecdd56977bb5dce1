"""Whether today's engine still gives what was published, and the store what was issued."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from core import documents
from core.models import Document
from evaluation.models import Evaluation, Score
from evaluation.runs import frozen, parts
from evaluation.scorecard.stored import score_rows
from results.models import Result, Submission

# The last bits of a float vary between numerical libraries. Scores are decimals, and exact.
TOLERANCE = 1e-9


def published() -> Iterator[Evaluation]:
    """Superseded ones too: their reports were issued."""
    evaluations = Evaluation.objects.exclude(published_at=None).select_related("round")
    return evaluations.order_by("pk").iterator(1)


def evaluation_differences(evaluation: Evaluation) -> Iterator[str]:
    place = f"{evaluation.round}, evaluation {evaluation.number}"
    try:
        yield from _compare(f"{place}: results", *_frozen_and_submitted(evaluation))
        stored = _by_key(evaluation.outcomes or {})
        again = _by_key(frozen.dump(frozen.evaluate_round(evaluation.frozen_inputs)))
        again = {key: _fields_in(stored.get(key), outcome) for key, outcome in again.items()}
        yield from _compare(f"{place}: outcomes", stored, again)
        expected = _by_result(score_rows(evaluation))
        yield from _compare(f"{place}: scores", _by_result(evaluation.scores.all()), expected)
        yield from _part_differences(place, evaluation)
    except Exception as error:  # whatever is wrong with this one, the others are still checked
        yield f"{place}: cannot be recomputed ({error!r})"


def _part_differences(place: str, evaluation: Evaluation) -> Iterator[str]:
    """Pages read the parts, so any that have been made must say what the whole does."""
    pairs = parts.split(evaluation.frozen_inputs, evaluation.frozen_outcomes)
    whole = {pair[0].parameters[0].key: pair for pair in pairs}
    for part in evaluation.parts.all():
        if parts.unpack(part) != whole.get(part.key):
            yield f"{place}: the copy of {part.key} that pages read differs"


def stored_documents() -> Iterator[Document]:
    return Document.objects.order_by("pk").iterator()


def document_differences(document: Document) -> Iterator[str]:
    place = f"Document {document.pk} ({document.path})"
    try:
        documents.read(document)
    except documents.DamagedDocument:
        yield f"{place} does not match its SHA-256"
    except FileNotFoundError:
        yield f"{place} cannot be read: it is not in the store"
    except OSError as error:
        yield f"{place} cannot be read: {error.strerror or error}"


def _frozen_and_submitted(evaluation: Evaluation) -> tuple[dict[str, str], dict[str, str]]:
    """Each evaluated laboratory's figures, as the evaluation has them and as they were sent."""
    evaluated, sent = defaultdict(list), defaultdict(list)
    for parameter in evaluation.frozen_inputs.parameters:
        for one in parameter.results:
            evaluated[one.lab, parameter.key].append(_figures(one.value, one.uncertainty, one.k))
    submissions = (
        Submission.objects.filter(
            enrolment__round=evaluation.round, enrolment__code__in={lab for lab, _ in evaluated}
        )
        .exclude(source=Submission.Source.CORRECTION, submitted_at__gt=evaluation.published_at)
        .order_by("number")
    )
    latest = dict(submissions.values_list("enrolment__code", "pk"))
    keys = {row.pk: row.full_key for row in evaluation.round.parameters.select_related("item")}
    results = Result.objects.filter(submission__in=latest.values()).order_by("replicate")
    for lab, parameter_id, *figures in results.exclude(value=None, censored=False).values_list(
        "submission__enrolment__code", "parameter", "value", "uncertainty", "coverage_factor"
    ):
        sent[lab, keys[parameter_id]].append(_figures(*figures))
    return _by_cell(evaluated), _by_cell(sent)


def _figures(value: Decimal | None, uncertainty: Decimal | None, k: Decimal | None) -> str:
    text = "censored" if value is None else str(value)
    return text if uncertainty is None and k is None else f"{text} (U {uncertainty}, k {k})"


def _by_cell(replicates: dict[tuple[str, str], list[str]]) -> dict[str, str]:
    return {f"{lab}, {key}": "; ".join(figures) for (lab, key), figures in replicates.items()}


def _by_key(outcomes: dict[str, Any]) -> dict[str, object]:
    return {parameter["key"]: parameter for parameter in outcomes["parameters"]}


def _fields_in(stored: object, fresh: object) -> object:
    """`fresh` without the fields that the engine has gained since `stored` was written."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        return {name: _fields_in(stored[name], fresh[name]) for name in fresh if name in stored}
    if isinstance(stored, list) and isinstance(fresh, list):
        return [*map(_fields_in, stored, fresh), *fresh[len(stored) :]]
    return fresh


def _by_result(scores: Iterable[Score]) -> dict[str, object]:
    names = [field.attname for field in Score._meta.fields if not field.primary_key]
    return {
        f"enrolment {score.enrolment_id}, parameter {score.parameter_id}": {
            name: getattr(score, name) for name in names
        }
        for score in scores
    }


def _compare(place: str, stored: object, expected: object) -> Iterator[str]:
    if isinstance(stored, list) and isinstance(expected, list):
        stored, expected = dict(enumerate(stored)), dict(enumerate(expected))
    if isinstance(stored, dict) and isinstance(expected, dict):
        for key in stored | expected:
            if key in stored and key in expected:
                yield from _compare(f"{place}[{key}]", stored[key], expected[key])
            else:
                yield f"{place}[{key}]: {'not expected' if key in stored else 'missing'}"
    elif not _same(stored, expected):
        yield f"{place}: stored {stored}, expected {expected}"


def _same(stored: object, expected: object) -> bool:
    if isinstance(stored, int | float) and isinstance(expected, int | float):
        return math.isclose(stored, expected, rel_tol=TOLERANCE, abs_tol=1e-12)
    return str(stored) == str(expected) if isinstance(stored, Decimal) else stored == expected
