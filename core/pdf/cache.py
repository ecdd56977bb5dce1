"""Typeset parts in the storage, each named by the hash of what it was made from."""

import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from django.contrib.staticfiles import finders
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from core.documents import reaching_store

_STYLESHEET = re.compile(r'<link rel="stylesheet" href="([^"]+)">')
_CHECKSUM_SIZE = hashlib.sha256().digest_size


def key_of(html: str) -> str:
    digest = hashlib.sha256(_software() + html.encode())
    for name in _STYLESHEET.findall(html):
        digest.update(Path(str(finders.find(name))).read_bytes())
    return digest.hexdigest()


@cache
def _software() -> bytes:
    return " ".join(map(metadata.version, ("prova-portal", "weasyprint"))).encode()


@dataclass(frozen=True, slots=True)
class PartCache:
    """One document's parts. Any of them may be lost at any time, and is then typeset again."""

    name: str

    @property
    def _folder(self) -> str:
        return f"parts/{self.name}"

    def get(self, key: str) -> bytes | None:
        """None also for a file that its writer did not finish."""
        try:
            with default_storage.open(f"{self._folder}/{key}") as file:
                checksum, pdf = file.read(_CHECKSUM_SIZE), file.read()
        except Exception:  # storage backends share no class
            return None
        return pdf if hashlib.sha256(pdf).digest() == checksum else None

    def put(self, key: str, pdf: bytes) -> None:
        path = f"{self._folder}/{key}"
        with reaching_store():
            default_storage.delete(path)
            default_storage.save(path, ContentFile(hashlib.sha256(pdf).digest() + pdf))

    def clear(self) -> None:
        with reaching_store(), suppress(FileNotFoundError):
            for name in default_storage.listdir(self._folder)[1]:
                default_storage.delete(f"{self._folder}/{name}")
