"""The data folder: where it is, and what must be in it before Django starts."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

DEMO_MARKER = "demo"
"""Empty while the demo is begun, "3/19" while more rounds are being added, and then `FILLED`."""
FILLED = "filled"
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


def demo_progress(folder: Path) -> tuple[int, int] | None:
    """How many of the demo's later rounds are done, and of how many, while some are to come."""
    done, slash, total = (folder / DEMO_MARKER).read_text().partition("/")
    return (int(done), int(total)) if slash else None


def note_demo_progress(folder: Path, done: int, total: int) -> None:
    """In one step: a marker left empty would have the next start clear the folder."""
    new = folder / f"{DEMO_MARKER}.new"
    new.write_text(f"{done}/{total}" if done < total else FILLED)
    new.replace(folder / DEMO_MARKER)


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
