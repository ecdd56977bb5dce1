"""Gunicorn's settings."""

import os

workers = int(os.environ.get("PROVA_WEB_WORKERS") or 2)
threads = 4
timeout = 120
graceful_timeout = 10
preload_app = True
loglevel = "warning"
control_socket_disable = True
