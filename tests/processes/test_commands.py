import os
import signal
import subprocess
import sys
from urllib.request import urlopen

import pytest

from config.celery import app
from evaluation.runs.services import close_round
from tests import factories
from tests.servers import (
    PROVA,
    free_port,
    own_installation,
    running,
    this_installation,
    wait_for,
)


def test_a_real_worker_evaluates_a_round(transactional_db, settings):
    """On Redis when REDIS_URL is set, and otherwise on the embedded broker."""
    settings.CELERY_TASK_ALWAYS_EAGER = False
    assert not app.conf.task_always_eager
    round_ = factories.make_round()
    for tenths in "12233445":
        factories.submit(factories.enrol(round_), density=f"835.{tenths}")

    with running("worker", "--concurrency=1", env=this_installation()):
        evaluation = close_round(round_=round_, actor=round_.coordinator, confirm_early=True)
        wait_for(lambda: round_.evaluations.exclude(finished_at=None).exists())

    evaluation.refresh_from_db()
    density = evaluation.frozen_outcomes.parameters[0].groups[0]
    assert density.assigned_value == pytest.approx(835.3)


def test_serve_starts_from_nothing_and_leaves_no_process_behind(tmp_path):
    port, env = free_port(), own_installation(tmp_path)
    options = {"stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    options["preexec_fn"] = lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as nohup does
    with running("serve", f"--port={port}", env=env, **options) as server:
        assert "create_administrator" in server.stdout.readline()
        assert f"http://127.0.0.1:{port}/" in server.stdout.readline()
        server.send_signal(signal.SIGHUP)
        for path in ("/", "/healthz", "/accounts/login/", "/static/prova.css"):
            assert urlopen(f"http://127.0.0.1:{port}{path}").status == 200
    assert server.returncode == 0
    with pytest.raises(ProcessLookupError):
        os.killpg(server.pid, 0)


@pytest.mark.parametrize(
    ("command", "file", "message"),
    [("demo", "prova.sqlite3", "holds real data"), ("serve", "demo", "holds the demo")],
)
def test_demo_and_real_data_never_share_a_folder(tmp_path, command, file, message):
    (tmp_path / file).write_text("kept")
    arguments = [*PROVA, command, f"--port={free_port()}"]
    done = subprocess.run(arguments, env=own_installation(tmp_path), capture_output=True, text=True)
    assert (done.returncode, (tmp_path / file).read_text()) == (2, "kept")
    assert message in done.stderr


def test_serve_names_a_database_that_is_down(tmp_path):
    url = f"postgres://prova:hunter2@127.0.0.1:{free_port()}/prova"
    env = own_installation(tmp_path, DATABASE_URL=url)
    arguments = [*PROVA, "serve", f"--port={free_port()}"]
    done = subprocess.run(arguments, env=env, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("The database is unreachable. Check DATABASE_URL.")
    assert "hunter2" not in done.stderr


def test_a_worker_that_crashes_says_so_in_its_exit_status(tmp_path):
    crash = (
        "from celery.worker.consumer import Consumer; from config.cli import main; "
        "Consumer.start = lambda _: 1 / 0; raise SystemExit(main(['worker', '--concurrency=1']))"
    )
    command, env = [sys.executable, "-c", crash], own_installation(tmp_path)
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=120)
    assert done.returncode == 1
    assert "Unrecoverable error: ZeroDivisionError" in done.stderr


def test_the_demo_leaves_a_production_folder_alone(tmp_path):
    env = own_installation(tmp_path, PROVA_PRODUCTION="1")
    done = subprocess.run([*PROVA, "demo"], env=env, capture_output=True, text=True)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "PROVA_PRODUCTION" in done.stderr
