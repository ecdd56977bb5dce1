"""The real servers that a load benchmark runs against, all on loopback."""

import os
import secrets
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis

from config.cli.processes import PROVA

HOST = "127.0.0.1"
SECONDS_TO_START = 120


@contextmanager
def scratch_services() -> Iterator[dict[str, str]]:
    """The variables for a new database and a new queue on DATABASE_URL and REDIS_URL."""
    server, broker = _on_loopback("DATABASE_URL"), _on_loopback("REDIS_URL")
    name = f"prova_benchmark_{secrets.token_hex(4)}"
    with psycopg.connect(server, autocommit=True) as postgres, redis.from_url(broker) as queues:
        queues.ping()
        postgres.execute(f"CREATE DATABASE {name}")
        try:
            database = urlsplit(server)._replace(path=f"/{name}").geturl()
            yield {"DATABASE_URL": database, "REDIS_URL": broker, "PROVA_QUEUE": name}
        finally:
            postgres.execute(f"DROP DATABASE {name} WITH (FORCE)")
            queues.delete(name, f"_kombu.binding.{name}")


def _on_loopback(variable: str) -> str:
    url = os.environ.get(variable, "")
    if urlsplit(url).hostname not in (HOST, "localhost", "::1"):
        raise SystemExit(f"Set {variable} to a server on {HOST}, or pass --embedded.")
    return url


@contextmanager
def serving(log: Path) -> Iterator[int]:
    """Run `prova serve` (gunicorn, a worker and beat) on this installation, and give its port."""
    with socket.create_server((HOST, 0)) as probe:
        port = probe.getsockname()[1]
    command = [*PROVA, "serve", "--host", HOST, "--port", str(port)]
    env = {**os.environ, "DJANGO_SETTINGS_MODULE": "config.settings"}
    with (
        log.open("w") as output,
        subprocess.Popen(command, env=env, stdout=output, stderr=output) as process,
    ):
        try:
            give_up_at = time.monotonic() + SECONDS_TO_START
            while not _is_healthy(port):
                if process.poll() is not None or time.monotonic() > give_up_at:
                    raise SystemExit(f"The portal did not start.\n{log.read_text()}")
                time.sleep(0.2)
            yield port
        finally:
            process.terminate()


def _is_healthy(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=10)
    with suppress(OSError):
        try:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
        finally:
            connection.close()
    return False
