"""Gunicorn's settings."""

import os
from typing import Any

from config.logs import DiscreetFormatter

workers = int(os.environ.get("PROVA_WEB_WORKERS") or 2)
threads = 4
timeout = 120
graceful_timeout = 10
preload_app = True
loglevel = "warning"
control_socket_disable = True


def on_starting(server: Any) -> None:
    """Gunicorn's own errors quote the request line. There is no access log, for the same reason."""
    for handler in server.log.error_log.handlers:
        handler.setFormatter(DiscreetFormatter())
