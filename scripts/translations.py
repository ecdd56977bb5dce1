"""Bring the Italian catalogue in line with the source, and compile it. Needs no gettext.

Run it after changing any text, fill in the empty entries that it lists, and run it again.
"""

import io
import sys
from collections.abc import Iterable
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS
from babel.messages.extract import extract as extract_python
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
PO_FILE = ROOT / "locale/it/LC_MESSAGES/django.po"
FOLDERS = "config core accounts schemes enrolment results statistics reports templates"
KEYWORDS = {
    **DEFAULT_KEYWORDS,
    "gettext_lazy": None,
    "gettext_noop": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
}


def sources() -> list[Path]:
    return sorted(
        path
        for folder in FOLDERS.split()
        for path in (ROOT / folder).rglob("*")
        if path.suffix in {".py", ".html", ".txt"} and "migrations" not in path.parts
    )


def as_python(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return text
    # Django leaves a template's indentation in place, which Python's tokenizer rejects.
    return "\n".join(line.strip() for line in templatize(text).splitlines())


def empty() -> Catalog:
    catalogue = Catalog(locale="it", fuzzy=False, header_comment="# Prova in Italian.")
    # Babel would give Italian a third plural form, for millions.
    catalogue.mime_headers = [("Plural-Forms", "nplurals=2; plural=(n != 1);")]
    return catalogue


def extract(paths: Iterable[Path]) -> Catalog:
    catalogue = empty()
    for path in paths:
        code = io.BytesIO(as_python(path).encode())
        for _line, text, _comments, context in extract_python("python", code, KEYWORDS):
            catalogue.add(text, context=context).flags.clear()
    return catalogue


def stored() -> Catalog:
    with PO_FILE.open("rb") as file:
        return read_po(file, locale="it")


def is_translated(message: Message) -> bool:
    return all(message.string or [""]) if message.pluralizable else bool(message.string)


def write(catalogue: Catalog) -> None:
    previous = stored()
    catalogue.mime_headers = previous.mime_headers
    with PO_FILE.open("wb") as file:
        write_po(file, catalogue, width=0, no_location=True, sort_output=True)
    with PO_FILE.with_suffix(".mo").open("wb") as file:
        write_mo(file, catalogue)


def main() -> int:
    catalogue = extract(sources())
    catalogue_before = stored()
    for message in catalogue:
        if message.id and (known := catalogue_before.get(message.id, message.context)):
            message.string = known.string
    write(catalogue)
    missing = [message.id for message in catalogue if message.id and not is_translated(message)]
    for text in missing:
        print(f"Untranslated: {text}")
    return 1 if missing else 0


if __name__ == "__main__":
    sys.exit(main())
