"""Which column of an edge list, or attribute of a link, holds the weights?"""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .cells import is_entry, is_number, to_numbers
from .columns import Columns
from .errors import NetworkFileError, quote
from .headers import NOT_WEIGHT, named_weight, plain
from .options import Options
from .splitting import ATTRIBUTES

IGNORE = "Correct that line, or pass weight=False to ignore the weights"


def weight_attribute(names: Iterable[str], options: Options) -> str | None:
    """Choose among the attributes of links."""
    names = list(names)
    if options.weight is None:
        k = named_weight(names)
        return None if k is None else names[k]
    if options.weight is False:
        return None
    if options.weight not in names:
        others = f"; they have {quote(*names)}" if names else ""
        raise NetworkFileError(f"the links have no attribute {options.weight!r}{others}")
    return str(options.weight)


def find_weights(
    columns: Columns, ends: tuple[int, int], options: Options, notes: list[str], ask_about_zeros: bool
) -> NDArray[np.float64] | None:
    """Return the weight of each row, NaN where it has none, or None if the list is unweighted."""
    if options.weight is False:
        return None
    last = columns.cells[-1]
    if len(columns.cells) > 2 and ATTRIBUTES.match(last[0]) and options.weight not in columns.names:
        return _from_dictionaries(last, columns, options)
    others = [k for k in range(len(columns.cells)) if k not in ends]
    named = named_weight([columns.names[k] for k in others]) if columns.names else None
    if options.weight is not None:
        k = columns.find(options.weight)
    elif named is not None and _mostly_numbers(columns.cells[others[named]]):
        k = others[named]
    else:
        return _from_unnamed(
            columns, [k for k in others if k > max(ends)], ends, options, notes, ask_about_zeros
        )
    notes.append(f"Took the weights from {columns.describe(k)}.")
    return to_numbers(columns.cells[k], columns.lines, options.decimal, IGNORE)


def _from_unnamed(
    columns: Columns,
    others: list[int],
    ends: tuple[int, int],
    options: Options,
    notes: list[str],
    ask_about_zeros: bool,
) -> NDArray[np.float64] | None:
    """Take the first column of numbers after the ends, unless it looks like times."""
    others = [k for k in others if _mostly_numbers(columns.cells[k])]
    if columns.names:
        others = [k for k in others if NOT_WEIGHT.isdisjoint(plain(columns.names[k]))]
        if len(others) > 1:
            listed = ", ".join(map(columns.describe, others[:5]))
            notes.append(f"Took no weights, since several columns hold numbers: {listed}.")
            return None
    if not others:
        return None
    k = others[0]
    values = to_numbers(columns.cells[k], columns.lines, options.decimal, IGNORE)
    known = values[~np.isnan(values)]
    low, high = known.min(), known.max()
    clock = low >= 3e8 and high < 7 * low or low >= 1900 and high <= 2100  # Unix times, or years
    stopwatch = low == 0 and (high == 0 or len(known) > 20 and (np.diff(known) >= 0).all())
    if (clock or stopwatch) and (known == known.round()).all():
        notes.append(f"Took no weights from {columns.describe(k)}, which looks like times.")
        return None
    nodes = len({*columns.cells[ends[0]], *columns.cells[ends[1]]})
    all_pairs = len(values) >= nodes * (nodes - 1) // 2  # a matrix, written out entry by entry
    if ask_about_zeros and (values == 0).any() and not all_pairs:
        raise NetworkFileError(
            f"line {columns.lines[int((values == 0).argmax())]} has 0 in {columns.describe(k)}, "
            "which as a weight would mean that there is no link",
            f"Pass weight={k + 1} if that column holds weights, or weight=False if every line is a link",
        )
    notes.append(f"Took the weights from {columns.describe(k)}.")
    return values


def _from_dictionaries(cells: list[str], columns: Columns, options: Options) -> NDArray[np.float64] | None:
    """Pick the weights out of NetworkX's ``{'weight': 2}`` by pattern: the text is never evaluated."""
    keys = dict.fromkeys(key for cell in dict.fromkeys(cells) for key in re.findall(r"'([^']*)': ", cell))
    key = weight_attribute(keys, options)
    if key is None:
        return None
    pattern = re.compile(rf"'{re.escape(key)}': (?:np\.\w+\()?'?([^,}})']*)")
    texts = [found[1] if (found := pattern.search(cell)) else "" for cell in cells]
    return to_numbers(texts, columns.lines, ".", IGNORE)


def _mostly_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:200] if is_number(cell) or not is_entry(cell)]
    filled = filled or [cell for cell in dict.fromkeys(cells) if is_number(cell)]
    return sum(map(is_number, filled)) >= len(filled) / 2 > 0
