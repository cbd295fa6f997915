"""Excel workbooks, through openpyxl."""

import io
import re
import unicodedata
import warnings
import zipfile
from typing import Any

from .errors import NetworkFileError, quote
from .limits import check_size
from .links import Links
from .options import Options, choose_part
from .splitting import Row, TextRows
from .tabular import read_table

LINK_SHEET = re.compile(r"\b(edges?|links?|edge ?list|ties|arcs|adjacency)\b", re.I)
OTHER_SHEET = re.compile(r"nodes?|vertices|notes?|read ?me|info|about|metadata|attributes", re.I)
UNCOMPUTED = re.compile(rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')


def read_workbook(data: bytes, options: Options) -> Links:
    """Read the sheet that holds the network. Formulas count by their saved values and are never run."""
    sheets = _load(data, options.part)
    names = list(sheets)
    if options.part is None:
        names = [name for name in names if sheets[name]]
        names = [name for name in names if not OTHER_SHEET.fullmatch(name)] or names
        names = [name for name in names if LINK_SHEET.search(name)] or names
    name = choose_part(names, options.part, "sheet")
    rows = sheets[name]
    if rows and len(rows[0][1]) == 1:  # text that was opened with the wrong separator, and saved
        lines = dict(rows)
        text = "\n".join(lines.get(number, [""])[0] for number in range(1, rows[-1][0] + 1))
        links = read_table(TextRows(text, options), options)
    else:
        links = read_table(rows, options)
    if len(sheets) > 1:
        links.notes.insert(0, f"Took the sheet {quote(name)}.")
    return links


def _load(data: bytes, part: str | None) -> dict[str, list[Row]]:
    try:
        import openpyxl
    except ImportError:
        cause = "reading a workbook needs openpyxl"
        raise NetworkFileError(cause, "Run 'pip install openpyxl', or save the sheet as CSV") from None
    try:
        _check_parts(zipfile.ZipFile(io.BytesIO(data)))
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not use
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {s.title: _rows(s) if part in (None, s.title) else [] for s in book.worksheets}
    except NetworkFileError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        cause = f"this is not a readable .xlsx workbook ({quote(error)})"
        raise NetworkFileError(cause, "Save it as .xlsx or CSV") from None


def _check_parts(archive: zipfile.ZipFile) -> None:
    check_size(sum(member.file_size for member in archive.infolist()), "bytes")
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and (formula := UNCOMPUTED.search(archive.read(name))):
            cause = f"cell {formula[1].decode()} holds a formula with no saved value"
            raise NetworkFileError(cause, "Open the workbook in a spreadsheet program and save it")


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    rows, seen = [], 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        seen += len(values) + 1
        check_size(seen, "cells")
        check_size(number, "lines")
        cells = [_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not re.match(r"[#%]\s", cells[0]):
            rows.append((number, cells))
    width = max((len(cells) for _, cells in rows), default=0)
    check_size(width * len(rows), "cells")
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _text(value: object) -> str:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value).replace("\xa0", " ").strip()
    return "" if value is None else str(value)
