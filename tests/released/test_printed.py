"""The pages print what they printed. printed.txt was first taken from the site of edcb634.

A cell is compared only while its code, and all the code above it on its page, is as it was recorded. After
editing chapters, or correcting a result, write the record again and read its diff:

    make book && .venv/bin/python tests/released/test_printed.py

The numbers of a cell marked "words" depend on the machine, so only its words are compared. The marks are
kept. To find more, give that command the folders of sites that were built with other rounding, such as:

    OPENBLAS_CORETYPE=Prescott NPY_DISABLE_CPU_FEATURES="X86_V3 X86_V4 AVX512_ICL AVX512_SPR" \\
        BOOK_CACHE=/tmp/other/cache make book OUT=/tmp/other
    .venv/bin/python tests/released/test_printed.py /tmp/other/_build/html
"""

import hashlib
import re
import sys
from pathlib import Path
from typing import NamedTuple

from bs4 import BeautifulSoup, SoupStrainer

RECORD = Path(__file__).with_name("printed.txt")
NUMBER = re.compile(r"[-+−]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")
HEADING = re.compile(r"^=== (\S+) (\w+) (\w+) (all|words): (.*)\n", re.MULTILINE)


class Cell(NamedTuple):
    page: str
    so_far: str  # a digest of the page's code, down to the end of this cell
    own: str  # a digest of this cell's code
    compared: str
    first_line: str
    printed: str


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def built(site):
    """The cells of a site that show their code, by page and code so far."""
    cells, only_cells = {}, SoupStrainer("div", class_=re.compile(r"(^| )cell( |$)"))
    for file in sorted(site.glob("book/*.html")):
        so_far = ""
        for box in BeautifulSoup(file.read_text("utf-8"), "html.parser", parse_only=only_cells).select(
            "div.cell"
        ):
            if pre := box.select_one(".cell_input pre"):
                code = pre.get_text().strip()
                so_far = digest(so_far + code)
                texts = [
                    output.get_text().rstrip()
                    for output in box.select(".output:is(.stream, .text_plain) pre")
                ]
                printed = "\n".join(line.rstrip() for text in texts for line in text.splitlines())
                cells[file.stem, so_far] = Cell(
                    file.stem, so_far, digest(code), "all", code.splitlines()[0], printed
                )
    return cells


def recorded():
    _, *parts = HEADING.split(RECORD.read_text("utf-8"))
    return [Cell(*parts[start : start + 6]) for start in range(0, len(parts), 6)]


def gist(printed, compared):
    """What is compared: the words alone, or all but the spacing, with any number below 1e-9 as 0."""
    if compared == "words":
        return re.findall(r"[^\W\d_]+", NUMBER.sub(" ", printed))

    def spaced(number):
        return " 0 " if abs(float(number[0].replace("−", "-"))) < 1e-9 else f" {number[0]} "

    return NUMBER.sub(spaced, printed).split()


def differs(cell, other):
    return gist(cell.printed, cell.compared) != gist(other.printed, cell.compared)


def test_rounding_noise_is_no_difference_but_a_last_digit_is():
    assert gist("[-0.  1.5] off by 2.2e-16", "all") == gist("[0. 1.5] off by -1e-12", "all")
    assert gist("J = 0.1875", "all") != gist("J = 0.1876", "all")
    assert (
        gist("r = 0.31, locked", "words") == gist("r = 4e-02, locked", "words") != gist("r = 0.31", "words")
    )


def test_unchanged_cells_print_what_they_printed(site):
    today = built(site)
    pairs = [(old, today[old.page, old.so_far]) for old in recorded() if (old.page, old.so_far) in today]
    changed = [
        f"{old.page}: {old.first_line}\n--- recorded\n{old.printed}--- today\n{new.printed}"
        for old, new in pairs
        if differs(old, new)
    ]
    assert not changed, "\n\n".join(changed)
    assert len(pairs) >= 125, (
        "Too few cells are as recorded. The top of this file says how to record them again."
    )


def write_record(site, others):
    marked = {(cell.page, cell.own) for cell in recorded() if cell.compared == "words"}
    entries, others = [], [built(other) for other in others]
    for key, cell in built(site).items():
        if (cell.page, cell.own) in marked or any(differs(cell, other[key]) for other in others):
            cell = cell._replace(compared="words")
        if cell.printed:
            entries.append("=== {} {} {} {}: {}\n{}\n".format(*cell))
    RECORD.write_text("".join(entries), "utf-8")
    print(f"Recorded {len(entries)} cells in {RECORD}.")


if __name__ == "__main__":
    write_record(Path(__file__).parents[2] / "_build" / "html", map(Path, sys.argv[1:]))
