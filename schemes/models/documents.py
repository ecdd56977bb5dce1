"""Texts that the organiser issues. A change makes a new one."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.models import AppendOnly, Document
from schemes.models.rounds import Round


class RulesVersion(AppendOnly):
    """The rules that a laboratory accepts by adhering. The highest number is in force."""

    number = models.PositiveIntegerField(unique=True)
    text = models.TextField(_("text in English"))
    text_it = models.TextField(_("text in Italian"), blank=True)
    issued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-number"]


class Instructions(AppendOnly):
    """One revision of a round's ISTRU, with a document in each language."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="instructions")
    revision = models.PositiveSmallIntegerField()  # the first issue is 0
    change = models.TextField(blank=True)
    content_hash = models.CharField(max_length=64)  # tells when the round has changed since
    documents = models.ManyToManyField(Document, related_name="+")
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-revision"]
        constraints = [models.UniqueConstraint(fields=["round", "revision"], name="one_revision")]

    def document_in(self, language: str) -> Document:
        """The document in that language, or else in the organiser's."""
        by_language = {document.language: document for document in self.documents.all()}
        return by_language.get(language) or by_language[settings.LANGUAGE_CODE]
