"""The example in docs/, run as its reader would run it."""

import json
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from results.models import Submission
from tests import factories

EXAMPLE = Path(__file__).parents[2] / "docs" / "lims_example.py"


@pytest.mark.django_db(transaction=True)
def test_the_example_submits_to_the_right_round_once_and_reports_faults(live_server, tmp_path):
    laboratory = factories.make_laboratory()
    _other, enrolment = (factories.enrol(factories.make_round(), laboratory) for _ in range(2))
    density, sulfur = (parameter.full_key for parameter in enrolment.round.parameters.all())
    token = factories.make_token(laboratory.user, laboratory)

    def run(value):
        results = {density: {"value": value, "method": "ASTM 2"}, sulfur: {"remark": "<3.0"}}
        (tmp_path / "results.json").write_text(json.dumps(results))
        command = [sys.executable, EXAMPLE, live_server.url, tmp_path / "results.json"]
        return subprocess.run(
            command, env={"PROVA_TOKEN": token}, capture_output=True, text=True, check=False
        )

    refused = run("835.25")
    assert refused.returncode == 1
    assert f"{density}, value: “835.25” has too many digits" in refused.stderr
    for _attempt in range(2):
        done = run("835.2")
        assert (done.stdout, done.stderr) == (f"Version 1 counts for code {enrolment.code}.\n", "")
    stored = Submission.objects.get(enrolment=enrolment).results.values_list("value", "censored")
    assert list(stored) == [(Decimal("835.2"), False), (None, True)]
