"""What stops a process from starting in production, beyond what the settings refuse."""

from importlib import import_module

from django.conf import settings
from django.contrib.auth import get_user_model
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connections
from django.db.models import Q

SHORTEST_KEY = 50


def refuse_if_unsafe() -> None:
    """Call once Django has started, and before any fork."""
    if not settings.PRODUCTION:
        return
    if len(settings.SECRET_KEY) < SHORTEST_KEY:
        raise ImproperlyConfigured(
            f"PROVA_SECRET_KEY needs at least {SHORTEST_KEY} characters. Try: openssl rand -hex 32"
        )
    try:
        accounts = _demo_accounts()
    except DatabaseError as error:
        raise ImproperlyConfigured(
            "The database is unreachable or not migrated. Check DATABASE_URL, and start "
            "`prova serve` first."
        ) from error
    finally:
        connections.close_all()
    if accounts:
        raise ImproperlyConfigured(
            f"Production does not start with demo accounts, whose password is public: "
            f"{', '.join(accounts)}. Use a database that the demo has not filled."
        )


def _demo_accounts() -> list[str]:
    printed = import_module("config.operations.demo.people").ACCOUNTS  # after Django starts
    invented = Q(email__in=printed.values()) | Q(
        email__endswith="@example.org", name__startswith="Demo "
    )
    users = get_user_model().objects.filter(invented, is_active=True)
    return sorted(users.values_list("email", flat=True))
