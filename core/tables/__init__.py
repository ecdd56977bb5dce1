"""The one reader of tables, for uploads and for the command line.

`read_table` finds the header and returns numbered rows of text. The caller reads the cells it
needs through `Row.read`, which notes each bad one, and then calls `Table.check`, so that one
error lists every problem in the file.
"""

from core.tables.reader import read_table, read_table_file
from core.tables.table import Problem, Row, Table, TableError, fold, read_yes_no, same_unit

__all__ = [
    "Problem",
    "Row",
    "Table",
    "TableError",
    "fold",
    "read_table",
    "read_table_file",
    "read_yes_no",
    "same_unit",
]
