"""Scorecards from the database. One parameter, or one laboratory, costs only its own share."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from django.db.models import QuerySet

from evaluation.models import Evaluation, Score
from evaluation.runs import parts
from evaluation.scorecard import Audience, ResultCard, Scorecard


def scorecard_of(
    evaluation: Evaluation, audience: Audience = Audience.PUBLIC, *, only: Collection[str] = ()
) -> Scorecard:
    """Of a finished evaluation: the whole, or the parameters whose keys are in `only`."""
    if only:
        return Scorecard(*parts.read(evaluation, only), audience)
    return Scorecard(evaluation.frozen_inputs, evaluation.frozen_outcomes, audience)


def cards_by_enrolment(scores: QuerySet[Score]) -> defaultdict[int, list[ResultCard]]:
    """Of published scores, each laboratory's in its round's order."""
    cards = defaultdict(list)
    for score in scores.select_related("parameter__item").order_by("pk"):
        cards[score.enrolment_id].append(score.card)
    return cards


def score_rows(evaluation: Evaluation) -> Iterator[Score]:
    """Unsaved rows, from which `Score.card` gives each result's public card again."""
    round_ = evaluation.round
    enrolments = dict(round_.enrolments.values_list("code", "pk"))
    parameters = {row.full_key: row.pk for row in round_.parameters.select_related("item")}
    for card in scorecard_of(evaluation).parameters:
        for result in card.results:
            given, row = result.given, result.outcome
            yield Score(
                evaluation=evaluation,
                enrolment_id=enrolments[row.lab],
                parameter_id=parameters[card.key],
                value=row.value,
                censored_text=given.censored_text,
                method=row.method,
                uncertainty=given.uncertainty,
                remark=given.remark,
                status=row.status,
                keep_reason=given.keep_reason if row.kept else "",
                certified_value=given.certificate and given.certificate.value,
                certified_uncertainty=given.certificate and given.certificate.uncertainty,
                certified_k=given.certificate and given.certificate.k,
                assigned_value=row.assigned_value,
                u=row.u,
                sigma_pt=row.sigma_pt,
                score_type=row.score_type or "",
                score=row.score,
                signal=row.signal or "",
                en=row.en,
                en_signal=row.en_signal or "",
                reason=row.reason or "",
                parameter_reason=result.parameter_reason or "",
            )
