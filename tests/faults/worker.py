"""`prova worker`, which stands still in a step for as long as a file `hold-<step>` exists.

It writes its process id in that file, so that a test can kill it at a known point.
"""

import os
import runpy
import time
from datetime import timedelta

import django
from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage


def gate(step):
    return settings.DATA_DIR / f"hold-{step}"


def stand_still(step):
    if gate(step).exists():
        gate(step).write_text(str(os.getpid()))
        while gate(step).exists():
            time.sleep(0.05)


def hold_before(step, owner, name):
    original = getattr(owner, name)

    def held(*arguments):
        stand_still(step)
        return original(*arguments)

    setattr(owner, name, held)


def hold_half_way_through_a_file():
    save = FileSystemStorage._save

    def held(storage, name, content):
        if gate("storing").exists():
            save(storage, name, ContentFile(content.read(content.size // 2)))
            stand_still("storing")
        return save(storage, name, content)

    FileSystemStorage._save = held


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    django.setup()
    from core import jobs
    from core.pdf import engine
    from evaluation.runs import frozen

    jobs.RENEWAL = timedelta(seconds=0.3)
    hold_before("evaluating", frozen, "evaluate_round")
    hold_before("typesetting", engine, "typeset")
    hold_half_way_through_a_file()
    runpy.run_module("config.cli", run_name="__main__")
