"""The labels of a matrix are a row and a column that hold the same names, wherever they stand."""

from dataclasses import replace
from itertools import product

from ..errors import NetworkFileError
from ..options import Options
from .cells import is_entry, is_number
from .matrix_or_list import like_matrix
from .rows import HEAD, Row, Table

DEPTH = 8  # the labels lie within this many rows and columns of the corner


def inside_borders(table: Table, options: Options) -> Table:
    """Cut away group headings, and all else outside the labels. Any other table is left as it is."""
    head = table.rows[:HEAD]
    corners = product(range(min(DEPTH, len(head) - 3)), range(DEPTH))
    shared, top, left = max(((_shared(head, *corner), *corner) for corner in corners), default=(0, 0, 0))
    if not shared:
        return table
    across, below = head[top], head[top + 1 :]
    columns = [left, *(k for k in range(left + 1, len(across)) if across[k])]
    outside = set(range(max(map(len, below)))).difference(columns)
    borders = [(k, cell) for row in below for k in outside for cell in row[k : k + 1] if cell]
    # Numbers beyond the labels name groups, but numbers among the entries must have a label.
    unlabelled = any(left < k <= columns[-1] + 1 and is_number(cell) for k, cell in borders)
    entries = [row[k] for row in below[:30] for k in columns[1:30] if k < len(row)]
    numeric = sum(map(is_entry, entries)) > 0.6 * len(entries) and not unlabelled
    headings = any(any(row[left + 1 :]) for row in head[:top])
    if not (borders or headings) or len(across) < len(below[0]) - 2 or not numeric:
        return table
    kept: dict[int, Row] = {}
    for number, row in zip(table.lines[top:], table.rows[top:], strict=True):
        cells = tuple(row[k] if k < len(row) else "" for k in columns)
        if not kept or cells[0] and (cells[0] in across[left + 1 :] or any(map(is_number, cells[1:]))):
            kept[number] = cells
        elif any(map(is_number, cells[1:])):
            raise NetworkFileError(f"line {number} has entries but no label", "Label it, or delete it")
    options.notes.append(f"Took the labels from line {table.lines[top]} and column {left + 1}.")
    return replace(table, rows=list(kept.values()), lines=list(kept))


def _shared(rows: list[Row], top: int, left: int) -> int:
    """How many words stand both right of a cell and below it; 0 if too few for labels. Groups share fewer."""
    down = [row[left] for row in rows[top + 1 :] if any(row[left : left + 1])]
    count = sum(not is_entry(label) for label in set(rows[top][left + 1 :]).intersection(down))
    return count if count >= max(3, len(down) / 2) else 0


def labels_first(table: Table) -> Table:
    """Move the labels of the rows to the left, if they are on the right of a square of numbers."""
    size = table.width - 1
    body = table.rows[-size:]
    if size < 3 or len(table.rows) not in (size, size + 1) or any(len(row) <= size for row in body):
        return table
    last, square = {row[size] for row in body}, [row[:size] for row in body[:30]]
    top = table.rows[0] if len(table.rows) > size else ()
    left = {row[0] for row in body}
    repeated = last == set(top[:size]) != left and not any(map(is_number, top[size:]))
    words = not any(map(is_entry, last)) and like_matrix(square) and not (top and last.isdisjoint(top))
    if len(last) < size or not (repeated or words) or not all(is_entry(x) for row in square for x in row):
        return table
    header = [("label", *top[:size])] if top else []
    return replace(table, rows=header + [(*row[size:], *row[:size]) for row in body])
