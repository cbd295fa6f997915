"""Is a table an adjacency matrix or an edge list, and where are the labels of a matrix?"""

from typing import NamedTuple

from .cells import is_entry, is_number, to_integer, to_number
from .errors import NetworkFileError
from .headers import named_ends, paired_ends
from .options import Options
from .table import HEAD, Table

Cells = list[list[str]]


class Layout(NamedTuple):
    """Whether a matrix has labels above its columns, and to the left of its rows."""

    top: bool
    left: bool


def matrix_layout(table: Table, options: Options) -> Layout | None:
    """Return the layout if the table is a matrix, and None if it is an edge list."""
    if options.format == "edgelist" or options.columns is not None:
        return None
    rows, width = [cells for _, cells in table.head], table.width
    layout = top, left = _find_labels(rows, width, options.header)
    if options.format == "matrix":
        return layout
    body = [cells[left:] for cells in rows[top:]]
    sample = [cell for cells in body[:30] for cell in cells[:30]]
    if not body or sum(map(is_entry, sample)) < 0.75 * len(sample):
        return None
    labels = {cells[0] for cells in rows[top:] if not is_number(cells[0])}
    if top and left and len(labels.intersection(rows[0][1:])) > len(body) / 2:
        return layout
    if top and named_ends(rows[0]) and (width <= 30 or not _like_matrix(body)):
        return None
    size = width - left
    as_list = [
        cells[left and is_number(cells[0]) and top :] for cells in rows[top and not _counts(rows[0]) :]
    ]
    like_list, like_matrix = _like_list(as_list), _like_matrix(body)
    if size > 8:
        return None if top and paired_ends(rows[0][:3]) and like_list and len(body) != size else layout
    if len(body) != size:  # a matrix with rows missing, or a bipartite one, must not pass for a list
        few = len({cell for cells in body for cell in cells[:2]}) <= 2 < len(body)
        named_rows = len(labels) == len(body)
        short = like_matrix and size > 3 and 2 < len(body) <= 2 * size
        return layout if short or size > 2 and (few or named_rows) else None
    if like_matrix != like_list:
        return layout if like_matrix else None
    if size > 3 and not like_list or labels or size == 2 and like_matrix and not top and not left:
        return layout
    raise NetworkFileError(
        f"this {len(body)} by {size} table could be an adjacency matrix or a list of links",
        "Pass format='matrix' or format='edgelist'",
    )


def _find_labels(rows: Cells, width: int, header: bool | None) -> Layout:
    first, column = rows[0], [cells[0] for cells in rows[1:]]
    count = len(rows) if len(rows) < HEAD else None
    distinct = len(set(column)) == len(column)
    worded = sum(not is_entry(cell) for cell in column) > len(column) / 2
    if header is not False:
        no_corner = len(first) == width - 1 and distinct
        blank_corner = not first[0] and all(first[1:]) and distinct and not _like_matrix(rows)
        repeated = len(column) > 2 and first[1 : len(column) + 1] == column and distinct
        if no_corner or blank_corner or repeated and not _like_matrix(rows) or _labelled_by_count(rows):
            return Layout(True, True)
    top = header
    if top is None:
        top = sum(not is_entry(cell) for cell in first[1:]) > (len(first) - 1) / 2
        if not top and count in (None, width + 1) and len(set(first)) == width and not worded:
            top = _counts(first) and (count is not None or _like_matrix(rows[1:]))
    column = [cells[0] for cells in rows[top:]]
    numbered = _counts(column) and (len(column) == width - 1 or count is None and width > HEAD)
    return Layout(top, numbered or sum(not is_entry(cell) for cell in column) > len(column) / 2)


def _labelled_by_count(rows: Cells) -> bool:
    """A corner of any kind, then 1, 2, 3, ... both across and down."""
    return len(rows) > 3 and _counts(rows[0][1:]) and rows[0][1 : len(rows)] == [r[0] for r in rows[1:]]


def _counts(cells: list[str]) -> bool:
    """Tell whether cells count up from 0 or from 1."""
    numbers = [to_integer(cell) for cell in cells]
    return len(cells) > 1 and any(numbers == list(range(k, k + len(cells))) for k in (0, 1))


def _like_matrix(rows: Cells) -> bool:
    """An empty diagonal, or a constant one in a symmetric table."""
    size = min(len(rows), 30, *map(len, rows))
    diagonal = {rows[k][k] for k in range(size)}
    if all(is_entry(cell) and not abs(to_number(cell.replace(",", ".")) or 0) > 0 for cell in diagonal):
        return True
    return len(diagonal) == 1 and all(rows[i][j] == rows[j][i] for i in range(size) for j in range(i))


def _like_list(rows: Cells) -> bool:
    """Whole numbers in the first two columns, with no loop and no repeat."""
    pairs = [tuple(map(to_integer, cells[:2])) for cells in rows]
    return len(set(pairs)) == len(pairs) and all(len(set(pair) - {None}) == 2 for pair in pairs)
