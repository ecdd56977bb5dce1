"""A file's format, told by its content and never by its name."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from django.utils.translation import gettext as _

from core.tables import delimited, limits, ods, xls, xlsx
from core.tables.archive import open_archive
from core.tables.cells import Grid, Sheet
from core.tables.table import Table

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def sheets(data: bytes, table: Table) -> list[Sheet]:
    if len(data) > limits.MAX_BYTES:
        cause = _("The file is larger than %(most)s MB.")
        raise limits.Unreadable(cause % {"most": limits.MAX_BYTES // limits.MB})
    found = _workbook(data) if is_workbook(data) else delimited.sheets(data, table)
    return [Sheet(sheet.name, partial(_within_limits, sheet)) for sheet in found]


def _workbook(data: bytes) -> list[Sheet]:
    with _damage_refused():
        if data.startswith(_COMPOUND_FILE):
            return xls.sheets(data)
        archive = open_archive(data)
        return ods.sheets(archive) if ods.CONTENT in archive.namelist() else xlsx.sheets(archive)


def _within_limits(sheet: Sheet) -> Grid:
    """The rows that have something in them."""
    count = last = 0
    with _damage_refused():
        for number, cells in sheet.grid():
            if number <= last:
                raise limits.damaged()
            last = number
            if any(cells):
                limits.check_place(number, len(cells))
                limits.check_cells(count := count + len(cells))
                yield number, cells


@contextmanager
def _damage_refused() -> Iterator[None]:
    """zipfile, zlib, expat and xlrd answer a damaged file with errors of almost any class."""
    try:
        yield
    except limits.Unreadable:
        raise
    except Exception as error:
        raise limits.damaged() from error
