"""Installations of their own, driven through the `prova` command."""

import subprocess
from pathlib import Path

from tests.servers import PROVA, own_installation

# `reported_round()`, published and backed up by release 0.1.0. Never make it again: every later
# release must restore this very file.
EARLIER = Path(__file__).with_name("earlier_release.zip")

# PostgreSQL keeps the keys of a JSON object in an order of its own.
EVERY_TABLE = """
import json
from django.apps import apps
for model in apps.get_models(include_auto_created=True):
    for row in model._base_manager.order_by("pk").values():
        print(model._meta.label, json.dumps(row, sort_keys=True, default=repr))
"""


class Installation:
    def __init__(self, folder, **variables):
        self.folder, self.env = folder, own_installation(folder, **variables)

    def prova(self, *arguments):
        done = subprocess.run([*PROVA, *arguments], env=self.env, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, ""), done.stdout
        return done.stdout

    def python(self, code):
        return self.prova("manage", "shell", "-v0", "-c", code)

    def documents(self):
        store = self.folder / "documents"
        return {path.relative_to(store): path.read_bytes() for path in store.glob("*/*")}
