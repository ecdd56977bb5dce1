"""The document store. A file is named by its SHA-256, written once and never overwritten.

Whatever the storage backend raises, callers see `Unavailable` or `DamagedDocument`.
"""

import errno
import hashlib
import logging
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import models
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from core.errors import Damaged, Unavailable
from core.models import Document

logger = logging.getLogger(__name__)


class DamagedDocument(Damaged):
    """The stored bytes are not the ones that were issued."""


class MissingDocument(Unavailable, FileNotFoundError):
    """The file may be lost, but a network folder that is not mounted looks just the same."""


def store(
    content: bytes, *, filename: str, language: str = "", content_type: str = "application/pdf"
) -> Document:
    """The row is made once the file has been read back, so no row points at a partial one."""
    sha256 = hashlib.sha256(content).hexdigest()
    return Document.objects.create(
        filename=filename,
        language=language,
        content_type=content_type,
        sha256=sha256,
        size=len(content),
        path=_write(f"{sha256[:2]}/{sha256}", content),
    )


def store_once(owner: models.Model, field: str, make: Callable[[], Document]) -> Document:
    """The document in the owner's `field`, made on first use. Racing callers get the same one."""
    if getattr(owner, field) is None:
        vacant = type(owner)._base_manager.filter(pk=owner.pk, **{field: None})
        vacant.update(**{field: make()})
        owner.refresh_from_db(fields=[field])
    return getattr(owner, field)


def read(document: Document) -> bytes:
    content = _fetch(document.path)
    if content is None:
        logger.error("Document %s is missing from the store", document.pk)
        raise MissingDocument(
            _(
                "The document is not in the document store. Try again later, and if it is still "
                "missing, tell the organiser."
            )
        )
    if hashlib.sha256(content).hexdigest() != document.sha256:
        logger.error("Document %s does not match its SHA-256", document.pk)
        raise DamagedDocument(
            _(
                "The stored copy of this document is damaged, so it is not handed out. Ask the "
                "organiser to restore it from a backup."
            )
        )
    return content


def check_writing() -> None:
    """Write a file, read it back and remove it."""
    path = _write(f"probe-{secrets.token_hex(8)}", b"Prova")
    with reaching_store():
        default_storage.delete(path)


@contextmanager
def reaching_store() -> Iterator[None]:
    """Backends share no exception class, and their texts may quote addresses and keys."""
    try:
        yield
    except Exception as error:
        name, number = type(error).__name__, getattr(error, "errno", None)
        cause = f"{name} ({os.strerror(number)})" if isinstance(number, int) else name
        logger.error("The document store failed: %s", cause)
        outage = Unavailable(
            _(
                "The document store is not working at the moment, so this could not be done. "
                "Try again in a few minutes."
            )
        )
        outage.strerror = cause  # for the operator
        raise outage from error


def make_sure(path: str, content: bytes) -> None:
    """Read back what was just saved and flush it, or a power cut could keep a row and lose it."""
    with default_storage.open(path) as file:
        if file.read() != content:
            raise OSError(errno.EIO, f"the document store did not keep {path} as it was written")
        if isinstance(default_storage, FileSystemStorage):
            os.fsync(file.fileno())


def _write(name: str, content: bytes) -> str:
    with reaching_store():
        path = default_storage.save(name, ContentFile(content))
        make_sure(path, content)
    return path


def _fetch(path: str) -> bytes | None:
    with reaching_store(), suppress(FileNotFoundError), default_storage.open(path) as file:
        return file.read()
    return None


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
