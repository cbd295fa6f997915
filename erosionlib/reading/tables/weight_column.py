"""Which column of an edge list, or attribute of a link, holds the weights?

The one whose name says so, or the third of three columns. Weights that cannot be read are left out
with a note, unless they were asked for by name. A table with no weights may have a spare column,
which is taken as a guess: it decides nothing about the links, and a run that uses it is warned.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import NetworkFileError, answer, quote
from ..options import Options
from .cells import MISSING, is_entry, is_number, to_numbers
from .columns import Columns
from .ends import Pair, lists_contacts
from .headers import NOT_WEIGHT, VAGUE_WEIGHT, hints_at_weight, named_weights, names_no_weight, plain
from .rows import HEAD

Weights = NDArray[np.float64] | None  # NaN where a link has none
Spare = tuple[str, NDArray[np.float64]] | None  # a field that may hold the weights, and its values
REPEATS = "repeats"  # as `weight`: count how often each link is listed
MAINS = re.compile(r"(50|60)([.,]0+)?(;.*)?")
ZERO = re.compile(r"[-+]?0+([.,]0*)?([eE].*)?")


def attribute_weights(
    links: Sequence[Mapping[str, Any]], lines: Sequence[int] | None, options: Options, usual: str = ""
) -> tuple[Weights, Spare]:
    """Take the weights from the links' attributes (from `usual`, if that is given), or find spare ones."""
    names = dict.fromkeys(name for link in links for name in link)
    fields = {name: ["" if (x := link.get(name)) is None else str(x) for link in links] for name in names}
    numeric = [name for name in fields if _mostly_numbers(fields[name])]
    options.offer("weight", False, {False: "no weights"} | {name: name for name in numeric})
    name = (usual or _named(fields)) if options.weight is None else options.weight
    if not name:
        _name_the_others(numeric, options)
        name = _guess_by_name(fields)
        return None, _spare(quote(name), fields[name], options) if name else None
    if name not in fields:
        cause, choices = f"the links have no attribute {name!r}", [answer(weight=x) for x in numeric]
        raise NetworkFileError(cause, "" if numeric else "Leave `weight` out", choices)
    return _take(name, "" if name == "weight" else quote(name), fields[str(name)], lines, options), None


def column_weights(columns: Columns, ends: Pair, all_links: bool, options: Options) -> Weights:
    """Take the weights from a column. Unless `all_links`, a row of weight zero will be no link."""
    cells, names, wanted = columns.cells, columns.names, options.weight
    others = [k for k in range(len(cells)) if k not in ends]
    numeric = [k for k in others if _mostly_numbers(cells[k])]
    row_numbers = [0] if names[:1] in (("",), ("name",), ("Unnamed: 0",)) else []
    likely = [k for k in numeric if k not in row_numbers and not _is_time(columns, k)]
    menu = {False: "no weights"} | {columns.key(k): columns.describe(k) for k in likely}
    menu |= {REPEATS: "how often a link is listed"} | {columns.key(k): columns.describe(k) for k in numeric}
    options.offer("weight", False, menu)
    named = _named({names[k]: cells[k] for k in others}) if names else None
    contacts = wanted is None and not named and lists_contacts(cells, ends)
    if contacts or wanted == REPEATS and REPEATS not in names:
        options.menus["weight"].used = REPEATS
        options.notes.append("Took as a link's weight the number of lines that list it.")
        return np.ones(len(columns.lines))
    if wanted is None:
        k = names.index(named) if named else _third_of_three(columns, ends, likely)
    else:
        k = None if wanted is False else columns.find(wanted)
    if k is None:
        _name_the_others([columns.key(k) for k in likely], options)
        return None
    if wanted is None and not all_links and (zeros := list(filter(ZERO.fullmatch, set(cells[k])))):
        nodes = len({*cells[ends[0]], *cells[ends[1]]})
        if not named and len(cells[k]) < nodes * (nodes - 1) // 2:  # not a matrix, written out entry by entry
            line = columns.lines[min(map(cells[k].index, zeros))]
            choices = [answer("if that column holds weights", weight=k + 1)]
            choices += [answer("if every line is a link", weight=False)]
            cause = f"line {line} has 0 in {columns.describe(k)}, which as a weight would mean no link"
            raise NetworkFileError(cause, choices=choices)
        to_numbers(cells[k], columns.lines, options.decimal)  # they decide which lines are links
    options.menus["weight"].choices[columns.key(k)] = columns.describe(k)
    return _take(columns.key(k), columns.describe(k), cells[k], columns.lines, options)


def spare_column(columns: Columns, ends: Pair, options: Options) -> Spare:
    """The only column of numbers after the ends (with no header, the first), or one like 'score' by name."""
    cells, names = columns.cells, columns.names
    numeric = [k for k in range(len(cells)) if k not in ends and _mostly_numbers(cells[k])]
    later = [k for k in numeric if k > max(ends)]
    found = [k for k in (later if names else later[:1]) if not _is_time(columns, k)]
    mains = [k for k in found if names and _is_mains(names[k], cells[k])]
    if names and (len(found) != 1 or mains):
        if name := _guess_by_name({names[k]: cells[k] for k in numeric}):
            found = [k for k in numeric if names[k] == name]
        else:  # 'calls' comes before a rate such as 'minutes per day'
            found = [k for k in found if NOT_WEIGHT.isdisjoint(plain(names[k]))]
    if len(found) != 1 or found[0] in mains:
        return None
    return _spare(columns.describe(found[0]), cells[found[0]], options)


def _guess_by_name(fields: dict[str, list[str]]) -> str | None:
    """A 'score' with a few gaps, or else a name such as 'group count'."""
    hinted = (
        name
        for name, cells in fields.items()
        if hints_at_weight(name) and names_no_weight(name) and _mostly_numbers(cells)
        if not _holds_times(cells) and not _is_mains(name, cells)
    )
    return _named(fields, gaps=True) or next(hinted, None)


def _spare(what: str, cells: list[str], options: Options) -> Spare:
    if options.weight is False:
        return None
    try:
        values = to_numbers(cells, None, options.decimal)
    except NetworkFileError:
        return None
    return (what, values) if np.isnan(values).mean() <= 1 / 2 else None


def _third_of_three(columns: Columns, ends: Pair, likely: list[int]) -> int | None:
    """Row numbers before the ends do not count, nor do the times that SNAP and KONECT add at the end."""
    k = max(ends) + 1
    if k not in likely or min(ends) > 1 or columns.names and _is_mains(columns.names[k], columns.cells[k]):
        return None
    return k if all(_is_time(columns, j) for j in range(k + 1, len(columns.cells))) else None


def _name_the_others(others: list[Any], options: Options) -> None:
    """Say what else could serve as weights."""
    if others and options.weight is None:
        listed = quote(*others) if all(isinstance(key, str) for key in others) else others
        cause = f"none of the fields with numbers is named as a weight: {listed}"
        options.no_weights(NetworkFileError(cause, choices=[answer(weight=key) for key in others]))


def _take(
    key: str | int, what: str, cells: list[str], lines: Sequence[int] | None, options: Options
) -> Weights:
    if any("," in cell and is_number(cell) for cell in cells[:1000]):
        options.offer("decimal", options.decimal)
    try:
        weights = to_numbers(cells, lines, options.decimal)
    except NetworkFileError as error:
        if options.weight is not None:
            raise
        options.no_weights(error)
        return None
    options.menus["weight"].used = key
    if what:
        options.notes.append(f"Took the weights from {what}.")
    return weights


def _named(fields: dict[str, list[str]], gaps: bool = False) -> str | None:
    """A 'frequency' of 50 is no weight. A 'score' or a 'count' with a few `gaps` is at best a spare one."""
    for name in named_weights(fields):
        cells = fields[name]
        if VAGUE_WEIGHT.isdisjoint(plain(name)):
            if any(cells) and (_mostly_numbers(cells) or plain(name) == ["weight"]):
                return name
        elif _mostly_numbers(cells) and not _is_mains(name, cells):
            missing = sum(cell.lower() in MISSING for cell in cells)
            if missing <= len(cells) / 2:
                return name if gaps or not missing else None
    return None


def _is_time(columns: Columns, k: int) -> bool:
    return bool(columns.names) and names_no_weight(columns.names[k]) or _holds_times(columns.cells[k])


def _holds_times(cells: list[str]) -> bool:
    """Unix times, years, or a clock that starts at 0."""
    cells = [cell for cell in cells[:10_000] if cell]
    if not cells or not all(re.fullmatch(r"[0-9]{1,19}(\.0+)?", cell) for cell in cells):
        return False
    values = np.array(cells, dtype=float)
    low, high = values.min(), values.max()
    stopwatch = low == 0 and (high == 0 or len(values) > 20 and (np.diff(values) >= 0).all())
    return bool(low >= 3e8 and high < 7 * low or low >= 1900 and high <= 2100 or stopwatch)


def _is_mains(name: str, cells: list[str]) -> bool:
    usual = Counter(filter(None, cells)).most_common(1)
    return name.lower().startswith("freq") and bool(usual and MAINS.fullmatch(usual[0][0]))


def _mostly_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:HEAD] if is_number(cell) or not is_entry(cell)]
    filled = filled or [cell for cell in dict.fromkeys(cells) if is_number(cell)]
    return sum(map(is_number, filled)) >= len(filled) / 2 > 0
