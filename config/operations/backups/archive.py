"""The backup file: a ZIP of tables and documents, with a manifest of their hashes.

Every later release must read it: give new manifest fields a default, and remove none.
"""

import hashlib
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path, PurePosixPath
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
    last_ids: dict[str, int] = {}
    """By table, the highest id ever given."""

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
        _sync_folder(path.parent)
    finally:
        Path(partial).unlink(missing_ok=True)


def _sync_folder(folder: Path) -> None:
    """Make a new name outlast a power cut, where the file system allows it."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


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


def verify(path: Path, *, skip_damaged_documents: bool = False) -> Manifest:
    """The manifest of a backup whose every member is as it was written.

    A document that is skipped moves to the manifest's `lost`.
    """
    try:
        with ZipFile(path) as archive:
            manifest = _manifest_of(archive, path)
            damaged = [name for name, sha in manifest.sha256.items() if _sum(archive, name) != sha]
    except (*UNREADABLE, msgspec.DecodeError) as error:
        raise BadInput(f"{path} cannot be read as a Prova backup: {error}") from error
    if tables := [name for name in damaged if not name.startswith(DOCUMENTS)]:
        raise BadInput(f"{path} is damaged: {tables[0]} does not match its SHA-256.")
    if damaged and not skip_damaged_documents:
        raise BadInput(
            f"{path} is damaged: {damaged[0]} does not match its SHA-256. The tables are whole. "
            f"Damaged documents: {len(damaged)}. To restore the rest, add --skip-damaged-documents."
        )
    for name in damaged:
        del manifest.sha256[name]
        manifest.lost.append(name.removeprefix(DOCUMENTS))
    return manifest


def holds_any(path: Path, documents: Iterable[str]) -> bool:
    """Whether there is a backup at `path` with one of these documents."""
    try:
        with ZipFile(path) as archive:
            return not set(archive.namelist()).isdisjoint(DOCUMENTS + name for name in documents)
    except UNREADABLE:
        return False


def _manifest_of(archive: ZipFile, path: Path) -> Manifest:
    content = archive.read(MANIFEST)
    if msgspec.json.decode(content, type=Versioned).format > FORMAT:
        raise Refused(f"{path} comes from a newer Prova. Upgrade, then restore.")
    if _hash(content) != archive.comment:
        raise BadInput(f"{path} is damaged: {MANIFEST} does not match its SHA-256.")
    manifest = msgspec.json.decode(content, type=Manifest)
    for name in manifest.documents:
        document = PurePosixPath(name)
        if document.is_absolute() or not document.name or ".." in document.parts:
            raise BadInput(f"{path} is damaged: document {name} lies outside the store.")
    for table in manifest.columns:
        if table_member(table) not in manifest.sha256:
            raise BadInput(f"{path} is damaged: table {table} has no SHA-256.")
    return manifest


def _sum(archive: ZipFile, name: str) -> str | None:
    """None if the member is missing or cannot be unpacked."""
    digest = hashlib.sha256()
    try:
        with archive.open(name) as member:
            while chunk := member.read(1 << 20):
                digest.update(chunk)
    except UNREADABLE:
        return None
    return digest.hexdigest()


def _hash(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
