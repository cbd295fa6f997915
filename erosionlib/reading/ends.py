"""Which two columns of an edge list hold the ends of the links?"""

from itertools import combinations

from .cells import is_entry, is_number, to_integer
from .columns import Columns
from .errors import NetworkFileError
from .headers import WEIGHT, named_ends, names_index, paired_ends, plain
from .options import Options

ARROWS = {"-", "--", "->", "-->", "<->", "→"}


def find_ends(columns: Columns, options: Options) -> tuple[int, int]:
    """Go by the argument, then by the header, then by position; object if the cells disagree."""
    cells, names = columns.cells, columns.names
    if options.columns is not None:
        return columns.find(options.columns[0]), columns.find(options.columns[1])
    named, paired = named_ends(names), paired_ends(names)
    if named and not (paired == (0, 1) and min(named) > 1 and _overlap(cells[0], cells[1]) > 0.2):
        return named
    if len(cells) > 2 and ARROWS.issuperset(cells[1]):
        return 0, 2
    start = 0
    if names:
        while len(cells) - start > 2 and names_index(names[start]) and _distinct(cells[start]):
            start += 1
    elif len(cells) > 2 and _is_row_number(*cells[:3]):
        start = 1
    a, b = start, start + 1
    if paired and (
        paired[0] <= b or _overlap(cells[a], cells[b]) == 0 < _overlap(*(cells[k] for k in paired))
    ):
        return paired
    shared = _overlap(cells[a], cells[b])
    if start and names and plain(names[0]) == ["id"] and _overlap(cells[0], cells[1]) > 2 * shared:
        raise _which((0, 1), (a, b), "could be the ends of links, but column 1 could also number the rows")
    for i, j in combinations(range(start, min(len(cells), start + 4)), 2):
        worded = not is_number(cells[i][0]) and not is_number(cells[j][0])
        numbered = (i, j) == (b, b + 1) and len(set(cells[j])) > 5
        if shared < 1 / 3 and (worded or numbered) and _overlap(cells[i], cells[j]) > max(0.2, 3 * shared):
            raise _which((a, b), (i, j), f"have far fewer nodes in common than columns {i + 1} and {j + 1}")
    third = set() if names or len(cells) <= b + 1 else {x for x in set(cells[b + 1]) if not is_entry(x)}
    if len(third.intersection(cells[a] + cells[b])) > len(third) / 2:
        raise NetworkFileError(
            f"column {b + 2} names nodes too",
            f"Pass columns={(a + 1, b + 1)} to ignore it, or format='adjlist' if lines list neighbours",
        )
    unlikely = any(" ".join(plain(name)) in WEIGHT | {"label"} for name in names[a : b + 1])
    if unlikely or len(cells[a]) > 3 and _distinct(cells[a] + cells[b]):
        raise NetworkFileError(
            f"{columns.describe(a)} and {columns.describe(b)} do not look like the two ends of links; "
            "this may be a table of nodes",
            f"Choose the file of links, or name the two columns, as in columns=({a + 1}, {b + 1})",
        )
    return a, b


def _is_row_number(first: list[str], second: list[str], third: list[str]) -> bool:
    """With no header, tell a column of row numbers from the first ends of a chain or a tree."""
    start = to_integer(first[0])
    if start not in (0, 1) or len(first) < 2 or any(cell != str(k) for k, cell in enumerate(first, start)):
        return False
    if not any(map(is_number, second[:200] + third[:200])):
        return True
    if any(to_integer(cell) is None for cell in {*second, *third}) or len(set(third)) == 1:
        return False
    if sum(a == b for a, b in zip(second, first[1:], strict=False)) >= 0.9 * (len(first) - 1):
        return False  # a chain or a ring
    loops = [any(map(str.__eq__, *pair)) for pair in ((first, second), (second, third))]
    if loops[0] != loops[1]:
        return loops[0]
    if start == 1 and len(first) < 20:  # pandas counts from 0, and R writes a header
        return False
    raise _which((0, 1), (1, 2), "could be the ends of links, but column 1 could also number the rows")


def _overlap(first: list[str], second: list[str]) -> float:
    """The share of values that two columns have in common."""
    a, b = set(first) - {""}, set(second) - {""}
    return len(a & b) / max(len(a | b), 1)


def _distinct(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def _which(usual: tuple[int, int], other: tuple[int, int], why: str) -> NetworkFileError:
    first, second = ((i + 1, j + 1) for i, j in (usual, other))
    return NetworkFileError(
        f"columns {first[0]} and {first[1]} {why}",
        f"Say which hold the two ends of a link: columns={first} or columns={second}",
    )
