"""From lines of text to rows of cells: comments, separators and quotes."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from .cells import SHEET_ERROR, is_number
from .errors import NetworkFileError
from .limits import check_size
from .options import Options

Row = tuple[int, list[str]]  # the number of a line, and its cells

BLANKS, ALIGNED = " ", "  "  # separators: any white space, and runs of two or more spaces
WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
ATTRIBUTES = re.compile(r"\{(\}|'[^']*': .*\})\s*$")  # as NetworkX ends a line: {'weight': 2}
REMARK = re.compile(r"(?<=\S)\s+[#%]\s+[^\W\d][^,;|\t\"]*$")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, with its number, without copying the whole text."""
    check_size(text.count("\n"), "lines")
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + (1 << 16))
        check_size((end if end > 0 else len(text)) - start - (1 << 16), "characters in a line")
        lines = text[start : end if end > 0 else None].split("\n")
        yield from ((k, line) for k, line in enumerate(lines, number) if line and not line.isspace())
        start, number = end + 1 if end > 0 else len(text), number + len(lines)


def words(line: str) -> list[str]:
    """Split at white space, keeping what is in double quotes together."""
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in WORD.findall(line)]


class TextRows:
    """The rows of a text file. They can be gone through more than once, and are never all in memory."""

    def __init__(self, text: str, options: Options) -> None:
        self.text = text
        self.marks = ("#", "%", "//", "```") if options.comments is None else tuple(options.comments)
        self.preamble: list[str] = []  # the comments above the first row
        self.tags: dict[str, int] = {}  # for each mark, the first comment with no space after the mark
        self.struck_out: set[int] = set()  # such comments among the rows
        declared = re.match(r'"?sep=(.)"?\n', text, re.I)  # Excel's way to name the separator
        if declared:
            self.text = text[declared.end() - 1 :]
        sample = [ATTRIBUTES.sub("0", line) for _, line in islice(self._content(), 200)]
        self.separator = options.separator or (declared[1] if declared else _guess_separator(sample))

    def __iter__(self) -> Iterator[Row]:
        lines = self._content()
        for number, line in lines:
            if self.marks and ("#" in line or "%" in line):
                remark = REMARK.search(line)  # 'Team # Red' may be a name, unless blanks separate cells
                if remark and (self.separator == BLANKS or line[: remark.start()][-1:].isdigit()):
                    line = line[: remark.start()]
            try:
                yield number, self.split(line, (more for _, more in lines) if '"' in line else None)
            except csv.Error:
                raise NetworkFileError(f"line {number}: a quotation mark is never closed") from None

    def split(self, line: str, following: Iterator[str] | None = None) -> list[str]:
        """Split one line. A quoted cell may run on into the `following` lines."""
        separator = self.separator
        if "{" in line and (attributes := ATTRIBUTES.search(line)):
            return [*self.split(line[: attributes.start()].rstrip(separator + " ")), attributes[0].strip()]
        if separator == BLANKS:
            return words(line.rstrip("; \t"))
        if separator == "\t" and separator not in line and all(map(str.isdigit, line.split())):
            return line.split()  # a line of numbers that was typed in with spaces
        if separator == ALIGNED:
            return re.split(r"\s{2,}", line.strip())
        if '"' not in line:
            return [cell.strip() for cell in line.split(separator)]
        cells = next(csv.reader([line + "\n"], delimiter=separator, skipinitialspace=True))
        if cells[-1].endswith("\n") and following is not None:  # still inside the quotes
            run_on = (more + "\n" for more in chain([line], following))
            cells = next(csv.reader(run_on, delimiter=separator, skipinitialspace=True, strict=True))
        return [cell.strip() for cell in cells]

    def _content(self) -> Iterator[tuple[int, str]]:
        self.preamble, started = [], False
        for number, line in numbered_lines(self.text):
            bare = line.lstrip()
            if not bare.startswith(self.marks) or SHEET_ERROR.match(bare):
                started = True
                yield number, line
                continue
            if bare[1:2].isalnum():
                self.tags.setdefault(bare[0], number)
            if not started:
                self.preamble.append(bare)
            elif bare[1:2].isalnum():
                self.struck_out.add(number)


def _guess_separator(sample: list[str]) -> str:
    """Choose the separator that cuts the most lines into the same number of cells."""
    sample = [re.sub(r'"[^"]*"', "x", REMARK.sub("", line))[:100_000] for line in sample]

    def regularity(counts: list[int]) -> float:
        return max((n for count, n in Counter(counts).items() if count > 1), default=0) / max(len(counts), 1)

    by_blanks = regularity([len(line.split()) for line in sample])
    scores = {}
    for separator in "\t;,|":
        lines = [line for line in sample if line.strip(separator + " ")]
        used = [line for line in lines if separator in line.rstrip(separator + " ")]
        if used and sum(separator in line for line in lines) >= len(lines) / 2:
            scores[separator] = regularity([line.count(separator) + 1 for line in lines])
            if not _separates(separator, used) and by_blanks >= scores[separator]:
                del scores[separator]
    if scores:
        return max(scores, key=scores.__getitem__)
    aligned = regularity([len(re.split(r"\s{2,}", line.strip())) for line in sample])
    return ALIGNED if aligned == 1 > by_blanks and re.search(r"[^\W\d]", sample[-1]) else BLANKS


def _separates(separator: str, lines: list[str]) -> bool:
    """Tell a separator from a decimal comma, and from a tab that is only one blank among others."""
    if separator == ",":
        return not all(
            len(line.split()) > 2 and all(is_number(word) for word in line.split() if "," in word)
            for line in lines
        )
    if separator == "\t":
        if all(re.search(r"[,;]\t", line) for line in lines):
            return False
        numeric = [line for line in lines if all(map(is_number, line.split()))]
        return not any(re.search(r"\d +\d|^\t*\S+\t\t+\S+$", line) for line in numeric)
    pairs = [line.split()[:2] for line in lines]  # names such as gi|42 are not cut apart
    return not all(len(pair) == 2 and all(separator in w.strip(separator) for w in pair) for pair in pairs)
