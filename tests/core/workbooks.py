"""Small spreadsheets for tests."""

import io
import zipfile

import xlsxwriter


def xlsx(*sheets):
    """Each sheet is a list of rows. A cell is a value, or (value, number format)."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "strings_to_formulas": False}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(r, c, value, book.add_format({"num_format": code}))
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def xlsx_with(xml):
    """A workbook with the header lab, value, and then these rows as XML."""
    archive = zipfile.ZipFile(io.BytesIO(xlsx([["lab", "value"]])))
    end = b"</sheetData>"
    return zipped({n: archive.read(n).replace(end, xml.encode() + end) for n in archive.namelist()})


def ods_cell(shown, kind="string", more=""):
    start = f'<table:table-cell office:value-type="{kind}" {more}>'
    return f"{start}<text:p>{shown}</text:p></table:table-cell>"


def ods(cells, repeats=1):
    """A sheet with the header lab, value, a row of these cells, and the usual empty rest."""
    spaces = " ".join(f'xmlns:{p}="urn:{p}"' for p in ("office", "table", "text", "calcext"))
    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    rows = "".join(
        f'<table:table-row table:number-rows-repeated="{count}">{row}{rest}</table:table-row>'
        for row, count in ((ods_cell("lab") + ods_cell("value"), 1), (cells, repeats), ("", 10**6))
    )
    table = f'<table:table table:name="Results">{rows}</table:table>'
    content = f"<office:document-content {spaces}>{table}</office:document-content>"
    return zipped({"content.xml": content})
