"""Read a CSV file as a spreadsheet or a platform saved it, and write it back in the same dialect."""

import codecs
import csv
import io
import re
from dataclasses import dataclass

MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


@dataclass
class Dialect:
    """How a file is written. `start` is a byte-order mark, and Excel's line "sep=;", where it has them."""

    encoding: str = "utf-8"
    start: str = "\ufeff"
    delimiter: str = ","
    decimal: str = "."
    newline: str = "\r\n"
    quote_all: bool = True

    def write(self, rows: list[list[str]]) -> bytes:
        """The file's bytes. It changes to UTF-8 only if its own encoding would lose a letter."""

        def quoted(cell: str) -> str:
            plain = not self.quote_all and (not re.search('[,;\t"\r\n]', cell) or bare_number(cell))
            return cell if plain else '"' + cell.replace('"', '""') + '"'

        def bare_number(cell: str) -> bool:
            return self.delimiter != "," and re.fullmatch(r"-?\d+,\d+", cell) is not None

        text = self.start + "".join(self.delimiter.join(map(quoted, row)) + self.newline for row in rows)
        try:
            return text.encode(self.encoding)
        except UnicodeEncodeError:
            return text.encode("utf-8-sig")

    def learn_decimal(self, cells: list[str], otherwise: str) -> None:
        """Take the decimal sign from the first of these cells that has one."""
        signs = [match[1] for cell in cells if (match := re.fullmatch(r"\s*-?\d*([.,])\d+\s*", cell))]
        self.decimal = signs[0] if signs else otherwise


def read(data: bytes) -> tuple[list[list[str]], Dialect]:
    """The rows of a file, each as long as the first at least, and its dialect."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("is a workbook. Save it as CSV.")
    encoding = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    for name in [encoding] if encoding else ["ascii", "utf-8", "cp1252", "latin-1"]:
        try:
            text = data.decode(name)
            break
        except UnicodeDecodeError:
            continue
    else:
        raise ValueError(f"is damaged: it is not the {encoding} that it claims to be.")
    opening = re.match(r"\ufeff?(sep=(.)\r?\n)?", text)
    assert opening
    text = text[opening.end() :]
    header = re.split("[\r\n]", text, maxsplit=1)[0]
    delimiter = opening[2] or max(",;\t", key=re.sub('"[^"]*"', "", header).count)
    newline = match[0] if (match := re.search("\r\n|\r|\n", text)) else "\r\n"
    csv.field_size_limit(2**30)  # Moodle's worksheet holds whole answers
    rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    if not rows:
        raise ValueError("is empty.")
    quote_all = not re.sub('"[^"]*"', "", header).strip(delimiter)
    dialect = Dialect(name, opening[0], delimiter, "," if delimiter == ";" else ".", newline, quote_all)
    return [row + [""] * (len(rows[0]) - len(row)) if row else row for row in rows], dialect


def number(text: str) -> float | None:
    """The number in a cell, with a decimal point or comma, or None if it is empty."""
    if not (text := text.strip().replace("\N{MINUS SIGN}", "-")):
        return None
    if not re.fullmatch(r"[-+]?([0-9]{1,9}([.,][0-9]*)?|[.,][0-9]+)", text):
        raise ValueError(f"{text!r} is not a number")
    return float(text.replace(",", "."))


def show(value: float | None, decimal: str = ".") -> str:
    return "" if value is None else f"{round(value, 6) + 0:f}".rstrip("0").rstrip(".").replace(".", decimal)


def as_text(value: str) -> str:
    """Put an apostrophe before whatever a spreadsheet could take for a formula, a number or a date."""
    months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    convertible = re.fullmatch(rf"true|false|({months})[a-z]*[\s./-]*\d[\d\s,./-]*", value, re.IGNORECASE)
    return f"'{value}" if value and (convertible or not value[0].isalpha()) else value


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell and as_text(cell[1:]) == cell else cell
