"""The backup file: a ZIP of tables and documents, with a manifest of their hashes.

Every later release must read it: give new manifest fields a default, and remove none.
"""

import hashlib
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import msgspec

from core.errors import BadInput, Refused

FORMAT = 1
MANIFEST = "manifest.json"
DOCUMENTS = "documents/"
# What the ZIP reader raises when bytes are missing or changed.
UNREADABLE = (BadZipFile, EOFError, KeyError, OSError, RuntimeError, ValueError, zlib.error)


class Versioned(msgspec.Struct):
    format: int


class Manifest(Versioned):
    version: str
    made_at: datetime
    demo: bool
    migrations: list[tuple[str, str]]
    columns: dict[str, list[str]] = {}
    """By table, in the order of the values in its rows."""
    sha256: dict[str, str] = {}
    """By member of the archive."""
    lost: list[str] = []
    """The paths of documents that were already missing or damaged in the store."""

    @property
    def documents(self) -> list[str]:
        return [name.removeprefix(DOCUMENTS) for name in self.sha256 if name.startswith(DOCUMENTS)]


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


@contextmanager
def creating(path: Path) -> Iterator[ZipFile]:
    """An archive that only its owner can read, and that takes its name once it is whole."""
    descriptor, partial = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED) as archive:
                yield archive
            file.flush()
            os.fsync(descriptor)
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)


def add(archive: ZipFile, manifest: Manifest, name: str, chunks: Iterable[bytes]) -> None:
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for chunk in chunks:
            digest.update(chunk)
            member.write(chunk)
    manifest.sha256[name] = digest.hexdigest()


def seal(archive: ZipFile, manifest: Manifest) -> None:
    content = msgspec.json.format(msgspec.json.encode(manifest))
    archive.writestr(MANIFEST, content)
    archive.comment = _hash(content)


def verify(path: Path) -> Manifest:
    """The manifest of a backup whose every member is as it was written."""
    try:
        with ZipFile(path) as archive:
            content = archive.read(MANIFEST)
            if msgspec.json.decode(content, type=Versioned).format > FORMAT:
                raise Refused(f"{path} comes from a newer Prova. Upgrade, then restore.")
            if _hash(content) != archive.comment:
                raise BadInput(f"{path} is damaged: {MANIFEST} does not match its SHA-256.")
            manifest = msgspec.json.decode(content, type=Manifest)
            for name, expected in manifest.sha256.items():
                with archive.open(name) as member:
                    digest = hashlib.sha256()
                    while chunk := member.read(1 << 20):
                        digest.update(chunk)
                if digest.hexdigest() != expected:
                    raise BadInput(f"{path} is damaged: {name} does not match its SHA-256.")
    except (*UNREADABLE, msgspec.DecodeError) as error:
        raise BadInput(f"{path} cannot be read as a Prova backup: {error}") from error
    return manifest


def _hash(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
