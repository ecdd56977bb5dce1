import os

from celery import Celery, Task
from celery.signals import setup_logging, task_postrun, task_prerun
from django.db import close_old_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("prova")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()


@setup_logging.connect
def keep_djangos_logging(**_: object) -> None:
    """With a receiver here, Celery adds no handlers of its own, which would print arguments."""


@task_prerun.connect
@task_postrun.connect
def drop_stale_connections(task: Task, **_: object) -> None:
    """A worker keeps its database connection on the same terms as the web server."""
    if not task.request.is_eager:
        close_old_connections()
