"""The web server, the worker and beat, started and stopped as one."""

import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from core.errors import Refused

PROVA = [sys.executable, "-P", "-m", "config.cli"]
SECONDS_TO_STOP = 15


def check_port(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise Refused(f"Cannot listen on {host}, port {port} ({error}). Try --port.") from error


def supervise(
    *,
    host: str,
    port: int,
    jobs: bool,
    on_ready: Callable[[], None],
    before_beat: Sequence[str] = (),
) -> int:
    """Run until asked to stop, or until the web server ends. A worker that ends is replaced.

    `before_beat` are the arguments of a `prova` command that runs once, in beat's place.
    """
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, lambda *_: stop.set())
    web = _start(_gunicorn(host, port))
    helpers = {}
    try:
        while web.poll() is None and not _answers(host, port) and not stop.wait(0.1):
            pass
        if web.poll() is None and not stop.is_set():
            on_ready()
            first = {"worker": ["worker"], "beat": before_beat or ["beat"]} if jobs else {}
            for name, arguments in first.items():
                helpers[name] = _start([*PROVA, *arguments])
        while web.poll() is None and not stop.wait(2):
            for name, process in helpers.items():
                if process.poll() is not None:
                    helpers[name] = _start([*PROVA, name])
        return 0 if stop.is_set() else 1
    finally:
        _stop([web, *helpers.values()])


def _gunicorn(host: str, port: int) -> list[str]:
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    options = ["--bind", address, "--config", "python:config.gunicorn"]
    return [sys.executable, "-P", "-m", "gunicorn", *options, "config.wsgi"]


def _start(command: list[str]) -> subprocess.Popen[bytes]:
    return subprocess.Popen(command, stdin=subprocess.DEVNULL)


def _answers(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    for process in processes:
        process.terminate()
    give_up_at = time.monotonic() + SECONDS_TO_STOP
    for process in processes:
        try:
            process.wait(max(0, give_up_at - time.monotonic()))
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
