"""API tokens. Only a hash is kept, so a copy of the database opens nothing."""

import hashlib
from datetime import datetime

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models.people import Affiliation, Laboratory, User


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


class ApiTokenQuerySet(models.QuerySet["ApiToken"]):
    def usable(self, now: datetime) -> "ApiTokenQuerySet":
        """A token lasts no longer than its user's own right to act."""
        still_there = Affiliation.objects.filter(
            user=OuterRef("user"), laboratory=OuterRef("laboratory")
        )
        return self.filter(
            Q(expires_at=None) | Q(expires_at__gt=now),
            Q(laboratory=None) | Exists(still_there),
            revoked_at=None,
            user__is_active=True,
        )

    def visible_to(self, user: User) -> "ApiTokenQuerySet":
        """Those that the user may list and revoke: their own, and a manager's laboratory's."""
        managed = user.affiliations.filter(is_manager=True).values("laboratory")
        own = Q(user=user) & (Q(laboratory=None) | Q(laboratory__in=Laboratory.objects.of(user)))
        return self.filter(own | Q(laboratory__in=managed))


class ApiToken(models.Model):
    """It acts for one laboratory and as nothing else or, with none, in its user's staff roles."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    laboratory = models.ForeignKey(
        Laboratory, models.CASCADE, null=True, blank=True, related_name="api_tokens"
    )
    name = models.CharField(_("name"), max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)

    objects = ApiTokenQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @property
    def role_names(self) -> list[str]:
        return [] if self.laboratory_id else [role.name.lower() for role in self.user.roles]
