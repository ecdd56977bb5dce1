"""The compose file and production mode. Its commands run as plain processes: no image is built."""

import os
import re
import secrets
import subprocess
import sys
import time
import tomllib
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from pathlib import Path

import pytest
import yaml
from django.core.exceptions import ImproperlyConfigured

from accounts.models import User
from config.operations.demo.people import invent_people
from config.production import refuse_if_unsafe
from tests import factories
from tests.servers import PROVA, empty_postgresql, free_port, own_installation, running, wait_for

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
PROGRAMS = {"prova": PROVA, "python": [sys.executable]}
KEY = secrets.token_hex(32)
SECRET = "tok3n-that-opens-an-account"


def example_settings():
    return dict(re.findall(r"^(\w+)=(.*)$", (ROOT / ".env.example").read_text(), re.MULTILINE))


def production(folder, **variables):
    """What the web service gets from `.env.example`, once filled in, but on this machine."""
    filled = example_settings() | {
        "PROVA_SECRET_KEY": KEY,
        "PROVA_BASE_URL": "https://pt.example.org",
        "EMAIL_URL": f"smtp://127.0.0.1:{free_port()}",
    }
    given = {
        name: re.sub(r"\$\{(\w+):\?[^}]*\}", lambda match: filled[match[1]], value)
        for name, value in SERVICES["web"]["environment"].items()
    }
    here = {
        "DATABASE_URL": "",
        "REDIS_URL": "",
        "PROVA_DATA_DIR": str(folder),
        "PROVA_HOST": "127.0.0.1",
        "PROVA_PORT": str(free_port()),
    }
    return own_installation(folder, **filled | given | here | variables)


def run(program, *arguments, env):
    command = [*PROGRAMS[program], *arguments]
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=300)


@pytest.fixture
def servers():
    """An empty database and a queue on PostgreSQL and Redis, if the tests are given those."""
    queue = f"test_compose_{secrets.token_hex(4)}"
    broker = {"REDIS_URL": os.environ.get("REDIS_URL", ""), "PROVA_QUEUE": queue}
    with empty_postgresql() as database:
        yield database | broker if database else {}


def test_the_compose_file_follows_its_schema():
    schema = ["--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"]
    done = run("python", "-m", "check_jsonschema", *schema, env=None)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_service_has_a_health_check_and_only_the_web_has_a_port():
    checked = {name for name, service in SERVICES.items() if service["healthcheck"]["test"]}
    assert checked == {"web", "worker", "beat", "postgres", "redis"}
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]


@pytest.mark.parametrize("name", ["web", "worker", "beat"])
def test_the_env_file_cannot_move_the_documents_off_their_volume(name):
    service = SERVICES[name]
    assert f"data:{service['environment']['PROVA_DATA_DIR']}" in service["volumes"]


def test_the_example_has_every_variable_and_no_secret():
    used = set(re.findall(r"\$\{(\w+)", (ROOT / "docker-compose.yml").read_text()))
    example = example_settings()
    assert used <= set(example)
    assert example["PROVA_SECRET_KEY"] == example["POSTGRES_PASSWORD"] == ""


def test_the_image_is_not_root_and_is_given_every_package():
    (user,) = re.findall(r"^USER (\d+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    assert int(user) > 0
    build = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    wheel = build["targets"]["wheel"]
    needed = {f"!{Path(path).parts[0]}" for path in [*wheel["packages"], *wheel["force-include"]]}
    assert needed <= set((ROOT / ".dockerignore").read_text().splitlines())


def test_the_compose_commands_bring_up_a_healthy_portal(tmp_path, servers):
    env, log = production(tmp_path / "data", **servers), tmp_path / "log"

    def get(path, **headers):
        with closing(HTTPConnection("127.0.0.1", int(env["PROVA_PORT"]))) as web:
            web.request("GET", path, headers=headers)
            return web.getresponse()

    with ExitStack() as stack:
        output = stack.enter_context(log.open("a"))

        def up(*names):
            started = {}
            for name in names:
                program, *arguments = SERVICES[name]["command"]
                assert program == "prova"
                process = running(*arguments, env=env, stdout=output, stderr=output)
                started[name] = stack.enter_context(process)
            for name, process in started.items():
                wait_for(lambda n=name, p=process: is_healthy(n, p), seconds=300)

        def is_healthy(name, process):
            time.sleep(3)  # a probe starts Django, and would starve what it waits for
            assert process.poll() is None, log.read_text()
            return run(*SERVICES[name]["healthcheck"]["test"][1:], env=env).returncode == 0

        up("web")
        up("worker", "beat")
        proxied = {"Host": "pt.example.org", "X-Forwarded-Proto": "https"}
        assert get("/").headers["Location"] == "https://pt.example.org/"
        for path in ("/", "/accounts/login/", "/static/prova.css", "/api/v1/schema/"):
            response = get(path, **proxied)
            assert response.status == 200, log.read_text()
            assert "max-age=31536000" in response.headers["Strict-Transport-Security"]
        assert get(f"/join/{SECRET}/mistyped", **proxied).status == 404
        assert get("/", **{f"({SECRET})": "a name that gunicorn refuses"}).status == 400

    assert "404 GET (no route)" in log.read_text()
    assert "gunicorn.error" in log.read_text()
    assert SECRET not in log.read_text()


def test_production_passes_djangos_deployment_checks(tmp_path):
    check = ["prova", "manage", "check", "--deploy", "--fail-level=WARNING"]
    done = run(*check, env=production(tmp_path))
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("command", "variable", "value"),
    [("serve", "PROVA_SECRET_KEY", ""), ("worker", "PROVA_DEBUG", "true")],
)
def test_production_refuses_unsafe_settings(tmp_path, command, variable, value):
    done = run("prova", command, env=production(tmp_path, **{variable: value}))
    assert done.returncode == 2
    assert variable in done.stderr
    assert not (tmp_path / "secret-key").exists()


def test_production_refuses_a_short_key(settings):
    settings.PRODUCTION, settings.SECRET_KEY = True, "changeme"
    with pytest.raises(ImproperlyConfigured, match="at least 50 characters"):
        refuse_if_unsafe()


def test_production_refuses_any_open_demo_account(transactional_db, settings):
    settings.PRODUCTION, settings.SECRET_KEY = True, KEY
    invent_people()
    with pytest.raises(ImproperlyConfigured, match=r"demo accounts.*administrator@example\.org"):
        refuse_if_unsafe()
    User.objects.exclude(email="laboratory2@example.org").update(is_active=False)
    with pytest.raises(ImproperlyConfigured, match=r"public: laboratory2@example\.org\."):
        refuse_if_unsafe()
    User.objects.update(is_active=False)
    factories.make_user(is_administrator=True)
    refuse_if_unsafe()
