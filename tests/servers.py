"""Real Prova processes for tests, on loopback, stopped by their ids."""

import os
import secrets
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
from django.conf import settings
from django.db import connection

PROVA = [sys.executable, "-m", "config.cli"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(condition, seconds=120):
    give_up_at = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < give_up_at, "gave up waiting"
        time.sleep(0.1)
    return outcome


@contextmanager
def empty_postgresql():
    """The variables for a new database on the tests' PostgreSQL server, or none without one."""
    url, name = os.environ.get("DATABASE_URL", ""), f"test_empty_{secrets.token_hex(4)}"
    if not url.startswith("postgres"):
        yield {}
        return
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        yield {"DATABASE_URL": urlsplit(url)._replace(path=f"/{name}").geturl()}
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def own_installation(folder, **variables):
    """The environment of an embedded portal that shares nothing with the test's own."""
    shared = {"DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE", "PROVA_SECRET_KEY"}
    kept = {name: value for name, value in os.environ.items() if name not in shared}
    return {**kept, "PROVA_DATA_DIR": str(folder), **variables}


def this_installation(**variables):
    """The environment of a process on the test's database, broker and documents."""
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        database = f"sqlite:///{name}"
    else:
        database = urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
    return own_installation(
        settings.DATA_DIR,
        DATABASE_URL=database,
        REDIS_URL=settings.REDIS_URL,
        PROVA_QUEUE=settings.CELERY_TASK_DEFAULT_QUEUE,
        **variables,
    )


@contextmanager
def running(*arguments, env, **options):
    process = subprocess.Popen([*PROVA, *arguments], env=env, stdin=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait(60)
