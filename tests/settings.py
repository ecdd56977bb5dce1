"""The product's settings in a scratch data folder, with jobs run in the test's own process."""

import atexit
import os
import shutil
import tempfile

os.environ["PROVA_DATA_DIR"] = tempfile.mkdtemp(prefix="prova-test-")
atexit.register(shutil.rmtree, os.environ["PROVA_DATA_DIR"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403
from config.settings import DATA_DIR, DATABASES  # noqa: E402

# A file, unlike SQLite's in-memory default, can be shared with threads and worker processes.
DATABASES["default"]["TEST"] = {
    "NAME": str(DATA_DIR / "test.sqlite3")
    if DATABASES["default"]["ENGINE"].endswith("sqlite3")
    else f"test_prova_{os.getpid()}"
}
DATABASES["default"]["CONN_MAX_AGE"] = 0  # or the live server's threads keep the database open
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
CELERY_TASK_DEFAULT_QUEUE = DATA_DIR.name
CELERY_TASK_ALWAYS_EAGER = True
CELERY_TASK_EAGER_PROPAGATES = True
WHITENOISE_AUTOREFRESH = True  # or each new test client would list every static file again
