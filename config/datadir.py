"""The data folder: where it is, and what must be in it before Django starts."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

DEMO_MARKER = "demo"
CONTENTS = ("prova.sqlite3", "documents", "mail")


def default(name: str) -> Path:
    """A folder of that name in the user's data directory."""
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / name


def location() -> Path:
    return Path(os.environ.get("PROVA_DATA_DIR") or default("prova")).expanduser().resolve()


def prepare(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name in ("broker", "broker-control"):
        (folder / name).mkdir(exist_ok=True)


def is_demo(folder: Path) -> bool:
    return (folder / DEMO_MARKER).is_file()


def secret_key(folder: Path) -> str:
    """The folder's own key, made on first use. Processes that start together get the same one."""
    path = folder / "secret-key"
    if not path.exists():
        prepare(folder)
        candidate = folder / f"secret-key.{os.getpid()}"
        candidate.touch(mode=0o600)
        candidate.write_text(secrets.token_urlsafe(50))
        with suppress(FileExistsError):
            os.link(candidate, path)
        candidate.unlink()
    return path.read_text()
