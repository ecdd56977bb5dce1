"""The document store. A file is named by its SHA-256, written once and never overwritten."""

import hashlib
from collections.abc import Callable

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import models
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from core.models import Document


class DamagedDocument(OSError):
    """The stored bytes are not the ones that were issued."""


def store(
    content: bytes, *, filename: str, language: str = "", content_type: str = "application/pdf"
) -> Document:
    """The row is made once the file has been read back, so no row points at a partial one."""
    sha256 = hashlib.sha256(content).hexdigest()
    document = Document(
        filename=filename,
        language=language,
        content_type=content_type,
        sha256=sha256,
        size=len(content),
        path=default_storage.save(f"{sha256[:2]}/{sha256}", ContentFile(content)),
    )
    read(document)
    document.save()
    return document


def store_once(owner: models.Model, field: str, make: Callable[[], Document]) -> Document:
    """The document in the owner's `field`, made on first use. Racing callers get the same one."""
    if getattr(owner, field) is None:
        vacant = type(owner)._base_manager.filter(pk=owner.pk, **{field: None})
        vacant.update(**{field: make()})
        owner.refresh_from_db(fields=[field])
    return getattr(owner, field)


def read(document: Document) -> bytes:
    with default_storage.open(document.path) as file:
        content = file.read()
    if hashlib.sha256(content).hexdigest() != document.sha256:
        raise DamagedDocument(f"Document {document.pk or document.path} does not match its SHA-256")
    return content


def download(document: Document) -> HttpResponse:
    """The response for a caller that has checked permission."""
    return attachment(read(document), document.filename, document.content_type)


def attachment(content: bytes, filename: str, content_type: str) -> HttpResponse:
    return HttpResponse(
        content,
        content_type=content_type,
        headers={
            "Content-Disposition": content_disposition_header(True, filename),
            "Cache-Control": "private, no-store",
        },
    )
