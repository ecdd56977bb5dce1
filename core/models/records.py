"""The audit trail and the stored documents. Neither is ever changed or deleted."""

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from core.models.base import AppendOnly


class AuditEntry(AppendOnly):
    """One change. Everything is named by id, so a person can be anonymised without touching it."""

    at = models.DateTimeField(default=timezone.now)
    action = models.CharField(max_length=80)
    actor_id = models.BigIntegerField(null=True, db_index=True)  # empty for the portal's own acts
    subject_type = models.CharField(max_length=80)
    subject_id = models.BigIntegerField(null=True)
    round_id = models.BigIntegerField(null=True, db_index=True)
    laboratory_id = models.BigIntegerField(null=True, db_index=True)
    data = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "audit entries"


class Document(AppendOnly):
    """A stored file. Whatever points at it decides who may download it."""

    filename = models.CharField(max_length=200)
    language = models.CharField(max_length=5, blank=True)
    content_type = models.CharField(max_length=100, default="application/pdf")
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.PositiveBigIntegerField()
    path = models.CharField(max_length=200)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.filename
