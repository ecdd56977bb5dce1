from core import jobs
from core.models import Job
from evaluation.models import Evaluation
from evaluation.runs import frozen
from evaluation.runs.services import EVALUATE, store_outcomes


@jobs.handler(EVALUATE)
def evaluate(job: Job) -> None:
    evaluation = Evaluation.objects.get(job=job)
    outcomes = frozen.evaluate_round(
        evaluation.frozen_inputs, lambda done, total: jobs.report_progress(job, done / total)
    )
    store_outcomes(evaluation=evaluation, outcomes=outcomes)
