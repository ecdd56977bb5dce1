"""Whether today's engine still gives what was published, and the store what was issued."""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal

from core import documents
from core.models import Document
from evaluation import frozen
from evaluation.models import Evaluation, Score
from evaluation.services.publication import score_rows

# The last bits of a float vary between numerical libraries. Scores are decimals, and exact.
TOLERANCE = 1e-9


def published() -> Iterator[Evaluation]:
    """Superseded ones too: their reports were issued."""
    evaluations = Evaluation.objects.exclude(published_at=None).select_related("round")
    return evaluations.order_by("pk").iterator(10)


def evaluation_differences(evaluation: Evaluation) -> Iterator[str]:
    place = f"{evaluation.round}, evaluation {evaluation.number}"
    try:
        again = frozen.evaluate_round(evaluation.frozen_inputs)
        yield from _compare(
            f"{place}: outcomes", _by_key(evaluation.frozen_outcomes), _by_key(again)
        )
        expected = _by_result(score_rows(evaluation, evaluation.round))
        yield from _compare(f"{place}: scores", _by_result(evaluation.scores.all()), expected)
    except Exception as error:  # whatever is wrong with this one, the others are still checked
        yield f"{place}: cannot be recomputed ({error!r})"


def stored_documents() -> Iterator[Document]:
    return Document.objects.order_by("pk").iterator()


def document_differences(document: Document) -> Iterator[str]:
    try:
        documents.read(document)
    except documents.DamagedDocument:
        yield f"Document {document.pk} ({document.path}) does not match its SHA-256"
    except OSError as error:
        yield f"Document {document.pk} ({document.path}) cannot be read: {error.strerror or error}"


def _by_key(outcomes: frozen.RoundOutcomes) -> dict[str, object]:
    return {parameter["key"]: parameter for parameter in frozen.dump(outcomes)["parameters"]}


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
