"""Background jobs. A handler may run twice, so it locks, checks the state again, then acts."""

import logging
from collections.abc import Callable
from datetime import timedelta

from celery import shared_task
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from core.broker import wake_after_commit
from core.errors import BadInput, Refused
from core.models import Job

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=2)

Handler = Callable[..., None]
_handlers: dict[str, Handler] = {}


def handler(kind: str) -> Callable[[Handler], Handler]:
    """Register, in an app's `tasks.py`, the function called as `function(job, **arguments)`."""

    def register(function: Handler) -> Handler:
        _handlers[kind] = function
        return function

    return register


def queue(kind: str, **arguments: object) -> Job:
    job = Job.objects.create(kind=kind, arguments=arguments)
    wake_after_commit(run_job, job.pk)
    return job


def retry(job: Job) -> None:
    """Queue a failed job again."""
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    if failed.update(state=Job.State.QUEUED, progress=0, error="", finished_at=None):
        wake_after_commit(run_job, job.pk)


def report_progress(job: Job, share: float) -> None:
    """Show that `share` (0 to 1) of the job is done, which also renews its lease."""
    Job.objects.filter(pk=job.pk, state=Job.State.RUNNING).update(
        progress=int(100 * share), lease_ends_at=timezone.now() + LEASE
    )


def owed() -> QuerySet[Job]:
    abandoned = Q(state=Job.State.RUNNING, lease_ends_at__lt=timezone.now())
    return Job.objects.filter(Q(state=Job.State.QUEUED) | abandoned)


@shared_task
def run_job(job_id: int) -> None:
    claimed = (
        owed()
        .filter(pk=job_id)
        .update(
            state=Job.State.RUNNING,
            attempts=F("attempts") + 1,
            lease_ends_at=timezone.now() + LEASE,
        )
    )
    if not claimed:
        return
    job = Job.objects.get(pk=job_id)
    autodiscover_modules("tasks")
    try:
        _handlers[job.kind](job, **job.arguments)
    except (BadInput, Refused) as error:
        _finish(job, state=Job.State.FAILED, error=str(error))
    except Exception as error:
        logger.exception("Job %s (%s) failed", job.pk, job.kind)
        _finish(job, state=Job.State.FAILED, error=f"{type(error).__name__}: {error}")
    else:
        _finish(job, state=Job.State.DONE, progress=100)


def _finish(job: Job, **outcome: object) -> None:
    # If another worker has taken the job over meanwhile, the outcome is that worker's to give.
    Job.objects.filter(pk=job.pk, attempts=job.attempts).update(
        finished_at=timezone.now(), **outcome
    )


@shared_task
def dispatch_owed_jobs() -> None:
    for job_id in owed().values_list("pk", flat=True):
        run_job.delay(job_id)
