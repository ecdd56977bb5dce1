from core.models.base import AppendOnly, Bilingual, ExactDecimalField
from core.models.organiser import Organiser
from core.models.queues import Job, OutboxMessage
from core.models.records import AuditEntry, Document

__all__ = [
    "AppendOnly",
    "AuditEntry",
    "Bilingual",
    "Document",
    "ExactDecimalField",
    "Job",
    "Organiser",
    "OutboxMessage",
]
