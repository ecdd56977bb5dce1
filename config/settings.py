"""Settings, all from the environment. With none, Prova runs embedded in one data folder."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from celery.schedules import crontab
from django.core.exceptions import ImproperlyConfigured

from config import datadir
from config.security import *  # noqa: F403

env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates, styles and translations inside this package; a checkout, beside it.
ASSET_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = datadir.location()

PRODUCTION = env.bool("PROVA_PRODUCTION", False)
DEBUG = env.bool("PROVA_DEBUG", False)
IS_DEMO = datadir.is_demo(DATA_DIR)
if PRODUCTION and not env.str("PROVA_SECRET_KEY", ""):
    raise ImproperlyConfigured("Production needs PROVA_SECRET_KEY. Try: openssl rand -hex 32")
if PRODUCTION and DEBUG:
    raise ImproperlyConfigured("Production does not start with PROVA_DEBUG, which shows data.")
if PRODUCTION and IS_DEMO:
    raise ImproperlyConfigured(f"Production does not start on the demo's folder, {DATA_DIR}.")

SECRET_KEY = env.str("PROVA_SECRET_KEY", "") or datadir.secret_key(DATA_DIR)
BASE_URL = env.str("PROVA_BASE_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = env.list(
    "PROVA_ALLOWED_HOSTS", default=[urlsplit(BASE_URL).hostname, "127.0.0.1", "localhost"]
)
CSRF_TRUSTED_ORIGINS = [BASE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = BASE_URL.startswith("https:")
# How many proxies in front of the portal add to X-Forwarded-For. Rate limits depend on it.
PROXY_COUNT = ALLAUTH_TRUSTED_PROXY_COUNT = env.int("PROVA_PROXY_COUNT", 0)
if PRODUCTION and BASE_URL.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(BASE_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Entering the browsers' preload list is hard to undo, and is for the domain's owner to decide.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]

# What the portal shows until an administrator saves the organiser's details.
ORGANISER = {
    "name": env.str("PROVA_ORGANISER_NAME", "Prova"),
    "address": env.str("PROVA_ORGANISER_ADDRESS", ""),
    "email": env.str("PROVA_ORGANISER_EMAIL", ""),
    "accreditation": env.str("PROVA_ORGANISER_ACCREDITATION", ""),
}

INSTALLED_APPS = [
    "config",
    "core",
    "accounts",
    "schemes",
    "enrolment",
    "results",
    "evaluation",
    "reports",
    "workbench",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "config.portal.status.middleware.HealthMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "accounts.middleware.ActorMiddleware",
    "accounts.second_factor.SecondFactorMiddleware",
    "core.middleware.RefusalMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
FORM_RENDERER = "core.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "core.templatetags.prova"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.organiser.context",
                "config.portal.demo.context",
                "config.portal.navigation.context",
            ],
        },
    }
]
# A result grid posts several fields for each of a few hundred rows.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(env.str("DATABASE_URL"))
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "prova.sqlite3"}
}
IS_SQLITE = DATABASES["default"]["ENGINE"].endswith("sqlite3")
if IS_SQLITE:
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    DATABASES["default"].setdefault("CONN_MAX_AGE", 60)
    DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)

STORAGES: dict[str, dict[str, Any]] = {
    "default": {
        "BACKEND": env.str("PROVA_STORAGE_BACKEND", "django.core.files.storage.FileSystemStorage"),
        "OPTIONS": env.json("PROVA_STORAGE_OPTIONS", {}),
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
MEDIA_ROOT = DATA_DIR / "documents"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_DIR / "static"]
WHITENOISE_USE_FINDERS = True

REDIS_URL = env.str("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = (
    {"socket_connect_timeout": 1, "socket_timeout": 5, "max_retries": 0}
    if REDIS_URL
    else {
        "data_folder_in": str(DATA_DIR / "broker"),
        "data_folder_out": str(DATA_DIR / "broker"),
        "control_folder": str(DATA_DIR / "broker-control"),
        "polling_interval": 0.2,
    }
)
CELERY_TASK_DEFAULT_QUEUE = env.str("PROVA_QUEUE", "prova")
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_DB_REUSE_MAX = 1000  # a new connection would cost more than the mail that it sends
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # by default, workers and beat give up and exit
CELERY_TIMEZONE = "UTC"  # no schedule names an hour, and none should feel the clocks change
# Each call does all that is due, so those that piled up while no worker ran may be dropped.
CELERY_BEAT_SCHEDULE = {
    name: {"task": task, "schedule": schedule, "options": {"expires": seconds}}
    for name, task, schedule, seconds in [
        ("owed-jobs", "core.jobs.dispatch_owed_jobs", 20, 300),
        ("outbox", "core.outbox.send_due_mail", 30, 300),
        ("reminders", "results.tasks.send_reminders", crontab(minute="*/15"), 900),
        ("lapses", "accounts.tasks.announce_lapses", crontab(minute=5), 3600),
        ("expired", "config.tasks.clear_expired", crontab(minute=35), 3600),
    ]
}
# Rate limits and pulses live here: shared by every process, and not in Redis, which may be down.
# SQLite means one host, where files spare it a write for each request.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends."
        + ("filebased.FileBasedCache" if IS_SQLITE else "db.DatabaseCache"),
        "LOCATION": DATA_DIR / "cache" if IS_SQLITE else "prova_cache",
        "OPTIONS": {"MAX_ENTRIES": 10_000},
    }
}

if env.str("EMAIL_URL", ""):
    globals().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("PROVA_FROM_EMAIL", "prova@localhost")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["accounts.authentication.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["core.api.parsing.Json"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["core.api.parsing.Filters"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "core.api.parsing.AnyAccept",
    "DEFAULT_PAGINATION_CLASS": "core.api.paging.Pages",
    "DEFAULT_SCHEMA_CLASS": "core.api.schema.Schema",
    "DEFAULT_THROTTLE_CLASSES": [
        "rest_framework.throttling.AnonRateThrottle",
        "rest_framework.throttling.UserRateThrottle",
    ],
    "DEFAULT_THROTTLE_RATES": {"anon": "60/min", "user": env.str("PROVA_API_RATE", "600/min")},
    "NUM_PROXIES": PROXY_COUNT,
    "EXCEPTION_HANDLER": "core.api.errors.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Prova",
    "VERSION": "1",
    "DESCRIPTION": (
        "Create a token under *API tokens* in your profile, and send it as "
        "`Authorization: Bearer TOKEN`. It acts for one laboratory or in your staff roles, never "
        "both. Values travel as decimal strings. Lists come in pages: follow `next`. Every error "
        "has the shape `Error`, and its message follows `Accept-Language` (`en` or `it`)."
    ),
    "SERVE_AUTHENTICATION": [],
    "POSTPROCESSING_HOOKS": [],  # choices stay inline, so two fields of one name cannot clash
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {
        "deepLinking": True,
        "validatorUrl": None,
        "defaultModelsExpandDepth": 0,
    },
}

LANGUAGE_CODE = env.str("PROVA_LANGUAGE", "en")
LANGUAGES = [("en", "English"), ("it", "Italiano")]
# An organiser's own wording, as compiled catalogues, goes before the shipped translations.
LOCALE_PATHS = [*env.list("PROVA_LOCALE_DIRS", default=[]), ASSET_DIR / "locale"]
FORMAT_MODULE_PATH = "config.formats"
TIME_ZONE = env.str("PROVA_TIME_ZONE", "Europe/Rome")
USE_TZ = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
        "discreet": {"()": "config.logs.DiscreetFormatter"},
    },
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "plain" if DEBUG else "discreet"}
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"fontTools": {"level": "ERROR"}, "weasyprint": {"level": "ERROR"}},
}
