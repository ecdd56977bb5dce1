"""Everything that shows a figure of the release's backup, read as its users would read it.

Run inside the restored installation, it writes the text of each page, PDF, export, API answer and
command to a file. `readings.json.gz` is what release 1 gave.
"""

import io
import json
import os
import re
from contextlib import redirect_stderr, redirect_stdout
from datetime import UTC, datetime
from html import unescape
from pathlib import Path

import time_machine
from django.test import Client
from django.utils import translation
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from accounts.models import Laboratory, User
from config.cli import main
from core import documents
from evaluation.models import Score
from reports.models import Report
from reports.tasks import render_report
from schemes.models import Round
from tests.factories import api_client, make_token

THAT_DAY = datetime(2026, 12, 2, 9, tzinfo=UTC)
TABLES = Path(__file__).with_name("tables")
COMMANDS = {
    "gesd": "evaluate results.csv --parameters parameters.csv --r-factor 2.77",
    "robust": "evaluate results.csv --parameters parameters.csv --rules robust",
    "certified": "evaluate results.csv --parameters parameters.csv --rules certified "
    "--certificates certificates.csv",
    "precision": "precision replicates.csv",
}


def text_of(content):
    if content.startswith(b"%PDF"):
        return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if content.startswith(b"PK"):
        sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
        return "\n".join("\t".join(map(str, row)) for row in sheet.to_python())
    if page := re.search(r"<main.*</main>", content.decode(), re.DOTALL):
        joined = re.sub(r"</?(?:span|i|sub|sup|b|a|abbr|strong|code|q)\b[^>]*>", "", page[0])
        return " ".join(unescape(re.sub(r"<[^>]*>", " ", joined)).split())
    return content.decode()


def desk_paths():
    for round_ in Round.objects.exclude(number=7).order_by("pk"):
        yield f"/rounds/{round_.pk}/evaluation/"
        for parameter in round_.parameters.all() if round_.kind != "collaborative" else ():
            yield f"/rounds/{round_.pk}/evaluation/parameters/{parameter.full_key}/"


def report_paths():
    for report in Report.objects.issued().order_by("pk"):
        yield from (f"/reports/{report.pk}/", f"/exports/reports/{report.pk}.csv")
        parameters = report.round.parameters.all()
        for parameter in parameters[:1] if report.round.kind == "collaborative" else parameters:
            yield f"/reports/{report.pk}/parameters/{parameter.full_key}/"


def own_paths(laboratory):
    yield from ("/history/?since=", "/history/actions/")
    yield from (f"/exports/laboratories/{laboratory.pk}.{kind}" for kind in ("csv", "xlsx"))
    for enrolment in laboratory.enrolments.filter(round__stage="published").order_by("pk"):
        yield f"/enrolments/{enrolment.pk}/scores/"
    scores = Score.objects.filter(enrolment__laboratory=laboratory).order_by("pk")
    for score in scores:
        yield f"/history/parameters/{score.parameter.origin_id}/"
        if score.signal == "A":
            yield f"/history/actions/{score.enrolment_id}/{score.parameter_id}/"


def pages(language):
    coordinator = User.objects.get(email="coordinator@example.org")
    first, second = Laboratory.objects.order_by("pk")[:2]
    individual = [
        f"/enrolments/{enrolment.pk}/individual-report/{language}/"
        for enrolment in first.enrolments.filter(round__stage="published").order_by("pk")
    ]
    workbench = ["/workbench/cases/1/", "/workbench/studies/1/", "/workbench/studies/1/study.json"]
    for user, paths in (
        (coordinator, desk_paths()),
        (first.users.get(), [*report_paths(), *own_paths(first), *individual, *workbench]),
        (second.users.get(), own_paths(second)),
    ):
        User.objects.filter(pk=user.pk).update(language=language)
        client = Client(headers={"Accept-Language": language, "Host": "localhost"})
        client.force_login(user)
        for path in paths:
            response = client.get(path, follow=True)
            assert response.status_code == 200, path
            yield f"{language} {user.email.partition('@')[0]} {path}", text_of(response.content)


def api():
    coordinator = User.objects.get(email="coordinator@example.org")
    rounds = Round.objects.exclude(number=7).order_by("pk")
    staff = [f"rounds/{round_.pk}/evaluation/" for round_ in rounds]
    staff += [f"reports/{report.pk}/results/" for report in Report.objects.issued().order_by("pk")]
    first, second = Laboratory.objects.order_by("pk")[:2]
    for user, laboratory, paths in (
        (coordinator, None, staff),
        (first.users.get(), first, ["scores/", "cases/1/", "studies/1/assessment/"]),
        (second.users.get(), second, ["scores/"]),
    ):
        client = api_client(make_token(user, laboratory))
        for path in paths:
            response = client.get(f"/api/v1/{path}", headers={"Host": "localhost"})
            assert response.status_code == 200, path
            yield f"json {user.email.partition('@')[0]} /api/v1/{path}", response.text


def reports():
    """Each issued RdP and supplement as it was stored, and typeset anew from its evaluation."""
    for report in Report.objects.issued().order_by("pk"):
        for document in report.documents.order_by("language"):
            yield f"stored {document.filename}", text_of(documents.read(document))
            again = render_report(report, document.language, report.issued_at, lambda *_: None)
            yield f"{document.language} {document.filename}", text_of(again)


def commands():
    os.chdir(TABLES)
    for name, line in COMMANDS.items():
        for form, options in (("en", []), ("json", ["--json"])):
            with (
                redirect_stdout(io.StringIO()) as output,
                redirect_stderr(io.StringIO()),
                translation.override("en"),
            ):
                assert main([*line.split(), *options]) == 0
            yield f"{form} prova {name}", output.getvalue()


def write(path):
    with time_machine.travel(THAT_DAY, tick=False):
        found = dict([*pages("en"), *pages("it"), *api(), *reports(), *commands()])
    Path(path).write_text(json.dumps(found, ensure_ascii=False, indent=0))
