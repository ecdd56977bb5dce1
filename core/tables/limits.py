"""How much a table may hold. A round of 1,000 laboratories and 40 parameters fits easily."""

from django.utils.translation import gettext as _

MB = 2**20
MAX_BYTES = 10 * MB
MAX_UNPACKED_BYTES = 64 * MB
MAX_SHEETS = 100
MAX_ROWS = 200_000
MAX_COLUMNS = 256
MAX_CELLS = 2_000_000
MAX_CELL_LENGTH = 10_000
MAX_LINE_LENGTH = 100_000


class Unreadable(Exception):
    """A fault of the whole file. The reader adds the file's name."""

    def __init__(self, cause: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.row = cause, row


def damaged() -> Unreadable:
    return Unreadable(
        _(
            "This spreadsheet is damaged, has a password, or is of another kind. "
            "Save the table as CSV, XLSX, XLS or ODS."
        )
    )


def check_sheets(count: int) -> None:
    if count > MAX_SHEETS:
        raise Unreadable(_("The workbook has more than %(most)s sheets.") % {"most": MAX_SHEETS})


def check_place(row: int, column: int = 1) -> None:
    """Refuse a filled cell that lies too far out. Both are counted from 1."""
    if row > MAX_ROWS:
        raise Unreadable(_("The table has more than %(most)s rows.") % {"most": MAX_ROWS})
    if column > MAX_COLUMNS:
        cause = _("The table has more than %(most)s columns.")
        raise Unreadable(cause % {"most": MAX_COLUMNS}, row)


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise Unreadable(_("The table has more than %(most)s cells.") % {"most": MAX_CELLS})


def too_long() -> str:
    return _("A cell has more than %(most)s characters.") % {"most": MAX_CELL_LENGTH}
