"""The state of each part, in counts and times. Errors' texts may quote data, so none is shown."""

import threading
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Count, Max, Min, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from kombu.exceptions import OperationalError

from config import datadir
from config.celery import app
from config.portal.status import pulse
from core import documents, jobs, outbox
from core.broker import IMPATIENT
from core.errors import Unavailable
from core.models import Document, Job, OutboxMessage

LATE = timedelta(minutes=10)
STORE_PATIENCE = timedelta(seconds=10)
RECENT = timedelta(days=1)


@dataclass(frozen=True)
class Part:
    name: str
    detail: str
    problem: str = ""  # what it means for users, and what to do
    seen_at: datetime | None = None


def survey() -> dict[str, Part]:
    return {
        "database": _database(),
        "documents": _documents(),
        "broker": _broker(),
        "worker": _process(
            "worker",
            _("Worker"),
            _("Evaluates rounds, makes documents and sends mail."),
            _("No worker is running. Results are still accepted; jobs and mail wait."),
        ),
        "beat": _beat(),
        "outbox": _outbox(),
        "jobs": _jobs(),
    }


def _beat() -> Part:
    name = _("Scheduler (beat)")
    if settings.IS_DEMO and datadir.demo_progress(settings.DATA_DIR):
        return Part(name, _("It starts once all the demo's rounds have been added."))
    return _process(
        "beat",
        name,
        _("Sends reminders and takes up interrupted work."),
        _("The scheduler is not running. Reminders and retries wait."),
    )


def _database() -> Part:
    executor = MigrationExecutor(connection)
    is_behind = executor.migration_plan(executor.loader.graph.leaf_nodes())
    problem = _("The database is older than the program. Restart Prova to migrate it.")
    return Part(_("Database"), connection.display_name, problem if is_behind else "")


def _documents() -> Part:
    """From a thread, since a network folder that is gone may never answer."""
    newest = Document.objects.order_by("pk").last()
    out_of_order = _(
        "Documents cannot be stored or read. Results are still accepted; downloads, uploads and "
        "issuing fail."
    )
    lost = _(
        "The newest document is missing or damaged. Check that the store is the right one, then "
        "run “prova revalidate”."
    )
    problem = out_of_order

    def probe() -> None:
        nonlocal problem
        try:
            documents.check_writing()
            if newest:
                documents.read(newest)
        except (documents.MissingDocument, documents.DamagedDocument):
            problem = lost
        except Unavailable:
            problem = out_of_order
        else:
            problem = ""

    thread = threading.Thread(target=probe, daemon=True)
    thread.start()
    thread.join(STORE_PATIENCE.total_seconds())
    return Part(_("Document store"), _("Keeps reports, receipts and attachments."), problem)


def _broker() -> Part:
    url, problem = settings.CELERY_BROKER_URL, ""
    try:
        with app.connection_for_write(url, transport_options=IMPATIENT) as broker:
            broker.ensure_connection(max_retries=0)
    except (OperationalError, OSError):
        problem = _("The broker does not answer. Results are still accepted; jobs and mail wait.")
    kind = "Redis" if settings.REDIS_URL else _("Files in the data folder")
    return Part(_("Broker"), kind, problem)


def _process(process: str, name: str, purpose: str, problem: str) -> Part:
    seen_at = pulse.last(process)
    return Part(name, purpose, "" if pulse.is_recent(seen_at) else problem, seen_at)


def _outbox() -> Part:
    waiting = Q(state=OutboxMessage.State.WAITING)
    mail = OutboxMessage.objects.aggregate(
        waiting=Count("pk", filter=waiting),
        failed=Count("pk", filter=Q(state=OutboxMessage.State.FAILED)),
        oldest=Min("created_at", filter=waiting),
        last_sent=Max("sent_at"),
    )
    problem = ""
    if not outbox.has_mail_server():
        problem = _("No mail server is set, so no mail reaches anyone. Set EMAIL_URL.")
    elif mail["failed"]:
        problem = _("Some mail could not be sent. It can be sent again from the outbox.")
    elif _is_late(mail["oldest"]):
        problem = _("Some mail has waited over ten minutes. Check the mail server and the worker.")
    detail = _("Waiting: %(waiting)s. Failed: %(failed)s.") % mail
    return Part(_("Outbox"), detail, problem, mail["last_sent"])


def _jobs() -> Part:
    now = timezone.now()
    work = jobs.owed().aggregate(waiting=Count("pk"), oldest=Min("created_at"))
    work |= Job.objects.aggregate(
        running=Count("pk", filter=Q(state=Job.State.RUNNING, lease_ends_at__gte=now)),
        failed=Count("pk", filter=Q(state=Job.State.FAILED, finished_at__gte=now - RECENT)),
        last_finished=Max("finished_at"),
    )
    problem = ""
    if _is_late(work["oldest"]):
        problem = _("A job has waited over ten minutes. Check the worker, or add another.")
    elif work["failed"]:
        problem = _("A job has failed. The page that started it gives the reason.")
    detail = _("Waiting: %(waiting)s. Running: %(running)s. Failed in the last day: %(failed)s.")
    return Part(_("Jobs"), detail % work, problem, work["last_finished"])


def _is_late(since: datetime | None) -> bool:
    return since is not None and timezone.now() - since > LATE
