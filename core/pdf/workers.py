"""Typesetting spread over the Celery workers, with a job for each part that is not cached.

The job that wants the document runs every part that nobody has claimed, and waits only for those
that another worker is running. So one worker is enough, and when a worker dies its part is taken
over as soon as its lease ends.
"""

import logging
import time
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet

from core import jobs
from core.models import Job
from core.pdf import typeset
from core.pdf.cache import PartCache, key_of
from core.pdf.renderers import OnReady

logger = logging.getLogger(__name__)

PART = "pdf.part"
PAUSE = 0.05
"""Seconds between looks at the parts that other workers are running."""


@jobs.handler(PART)
def typeset_part(job: Job, cache: str, key: str, html: str) -> None:
    PartCache(cache).put(key, typeset(html))


@dataclass(frozen=True, slots=True)
class Workers:
    """A `Renderer` for use in a job, outside any transaction."""

    cache: PartCache

    def __call__(self, parts: Iterable[str], on_ready: OnReady) -> list[bytes]:
        sources, cached, queued = [], {}, []
        for html in parts:
            key = key_of(html)
            sources.append((key, html))
            if pdf := self.cache.get(key):
                cached[key] = pdf
            else:
                queued.append(jobs.queue(PART, cache=self.cache.name, key=key, html=html).pk)
            on_ready(len(sources) - len(queued))
        own = Job.objects.filter(pk__in=queued)
        _wait_for(own, lambda left: on_ready(len(sources) - left))
        own.delete()
        # A part whose job failed is tried once more here, where a failure reaches the user.
        pdfs = []
        for key, html in sources:
            if not (pdf := cached.get(key) or self.cache.get(key)):
                pdf = typeset(html)
                on_ready(len(sources))
            pdfs.append(pdf)
        return pdfs

    def clear(self) -> None:
        """Drop the cache, and the parts' jobs that an interrupted rendering left behind."""
        left = Job.objects.filter(kind=PART, arguments__cache=self.cache.name)
        left.exclude(state=Job.State.RUNNING).delete()
        try:
            self.cache.clear()
        except OSError:
            logger.warning("The cached parts of %s could not be removed", self.cache.name)


def _wait_for(parts: QuerySet[Job], tell_left: OnReady) -> None:
    pending = parts.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING))
    while left := pending.count():
        tell_left(left)
        if unclaimed := (jobs.owed() & parts).order_by("pk").values_list("pk", flat=True).first():
            jobs.run_job(unclaimed)
        else:
            time.sleep(PAUSE)
    tell_left(0)
