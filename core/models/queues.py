"""Jobs and outgoing mail. They are stored here; the broker only wakes a worker."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models.records import Document


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    kind = models.CharField(max_length=80)
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    progress = models.PositiveSmallIntegerField(default=0)  # per cent
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    lease_ends_at = models.DateTimeField(null=True)  # after this, its worker counts as dead
    finished_at = models.DateTimeField(null=True)

    @property
    def is_pending(self) -> bool:
        return self.state in {self.State.QUEUED, self.State.RUNNING}


class OutboxMessage(models.Model):
    """One mail to one address, so that no recipient learns of another."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Failed")

    kind = models.CharField(max_length=80)
    to = models.EmailField()
    user_id = models.BigIntegerField(null=True, db_index=True)
    round_id = models.BigIntegerField(null=True, db_index=True)
    laboratory_id = models.BigIntegerField(null=True)
    subject = models.CharField(max_length=255)
    body = models.TextField()
    attachments = models.ManyToManyField(Document, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
