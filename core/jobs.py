"""Background jobs. A handler may run twice, so it locks, checks the state again, then acts."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from celery import shared_task
from django.db import Error, InterfaceError, OperationalError, connection
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext as _

from core.broker import wake_after_commit
from core.errors import BadInput, Refused
from core.models import Job

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=2)
RENEWAL = LEASE / 4
MAX_ATTEMPTS = 4
"""A job whose worker dies this often is taken to be the cause, by running out of memory, say."""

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
    if failed.update(state=Job.State.QUEUED, progress=0, attempts=0, error="", finished_at=None):
        wake_after_commit(run_job, job.pk)


def report_progress(job: Job, share: float) -> None:
    """Show that `share` (0 to 1) of the job is done."""
    _held(job).update(progress=int(100 * share))


def owed() -> QuerySet[Job]:
    abandoned = Q(state=Job.State.RUNNING, lease_ends_at__lt=timezone.now())
    return Job.objects.filter(Q(state=Job.State.QUEUED) | abandoned)


@shared_task(name="core.jobs.run_job")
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
    if job.attempts > MAX_ATTEMPTS:
        logger.error("Job %s (%s) was interrupted %s times", job.pk, job.kind, MAX_ATTEMPTS)
        reason = _(
            "The work was interrupted again and again. The server may be short of memory, or its "
            "database in trouble."
        )
        _finish(job, state=Job.State.FAILED, error=reason)
        return
    autodiscover_modules("tasks")
    try:
        with _keeping_lease(job):
            _handlers[job.kind](job, **job.arguments)
    except (BadInput, Refused) as error:
        _finish(job, state=Job.State.FAILED, error=str(error))
    except (OperationalError, InterfaceError):
        # A restart, a deadlock or a lock held too long: the job is owed again when its lease ends.
        logger.exception("Job %s (%s) was interrupted by the database", job.pk, job.kind)
    except Exception as error:
        logger.exception("Job %s (%s) failed", job.pk, job.kind)
        # The exception's own text may quote a laboratory, a result or a password.
        reason = _("An unexpected error (%(error)s). The server's log has it under job %(job)s.")
        facts = {"error": type(error).__name__, "job": job.pk}
        _finish(job, state=Job.State.FAILED, error=reason % facts)
    else:
        _finish(job, state=Job.State.DONE, progress=100)


def _held(job: Job) -> QuerySet[Job]:
    """The job's row, unless another worker has taken it over meanwhile."""
    return Job.objects.filter(pk=job.pk, attempts=job.attempts)


def _finish(job: Job, **outcome: object) -> None:
    _held(job).update(finished_at=timezone.now(), **outcome)


@contextmanager
def _keeping_lease(job: Job) -> Iterator[None]:
    """Renew the lease for as long as this process lives, however long one step takes."""
    done = threading.Event()

    def renew() -> None:
        while not done.wait(RENEWAL.total_seconds()):
            try:
                _held(job).update(lease_ends_at=timezone.now() + LEASE)
            except Error:
                logger.warning("The lease of job %s could not be renewed", job.pk)
            finally:
                connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()


@shared_task(name="core.jobs.dispatch_owed_jobs")
def dispatch_owed_jobs() -> None:
    for job_id in owed().values_list("pk", flat=True):
        run_job.delay(job_id)
