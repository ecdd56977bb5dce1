"""Where Celery finds this app's tasks."""

from core.jobs import dispatch_owed_jobs, run_job
from core.outbox import send_due_mail, send_message

__all__ = ["dispatch_owed_jobs", "run_job", "send_due_mail", "send_message"]
