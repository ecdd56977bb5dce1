"""A small round whose figures are easy to work out by hand."""

from django.test import TestCase

from evaluation.models import Decision, Evaluation
from evaluation.review.decisions import decide
from evaluation.runs.freezing import current_results
from evaluation.runs.services import request_evaluation
from reports.services.reports import publish, request_draft
from schemes.models import Stage
from tests.factories import DENSITY, enrol, make_round, submit

# Without L9 the mean is 835.0 and s is 0.2, so u is 0.07 and the score is z = (x − 835) / 0.5.
DENSITIES = ["834.7", "834.8", "834.9", "835.0", "835.0", "835.1", "835.2", "835.3", "840.0"]


def with_jobs(service, **arguments):
    with TestCase.captureOnCommitCallbacks(execute=True):
        return service(**arguments)


def reported_round(stage=Stage.CLOSED, **fields):
    """Laboratories L1 to L9, each with a density."""
    round_ = make_round(stage, parameters=[{**DENSITY, "kind": "sigma"}], **fields)
    for number, value in enumerate(DENSITIES, start=1):
        submit(enrol(round_, code=f"L{number}"), density=value)
    return round_


def evaluate(round_):
    with_jobs(request_evaluation, round_=round_, actor=round_.coordinators.first())
    return Evaluation.objects.latest_of(round_)


def draft(round_, **comments):
    report = with_jobs(request_draft, round_=round_, actor=round_.coordinators.first(), **comments)
    report.refresh_from_db()
    return report


def evaluate_and_publish(round_):
    evaluate(round_)
    report = draft(round_)
    with_jobs(publish, report=report, actor=round_.coordinators.first())
    report.refresh_from_db()
    round_.refresh_from_db()
    return report


def decide_on(round_, code, kind=Decision.Kind.BLUNDER, reason="Samples swapped"):
    result = current_results(round_).get(code=code, parameter__key="density")
    return decide(result=result, kind=kind, reason=reason, actor=round_.coordinators.first())


def density_of(evaluation):
    """The outcome, and its rows by code."""
    (outcome,) = evaluation.frozen_outcomes.parameters[0].groups
    return outcome, {row.lab: row for row in outcome.results}
