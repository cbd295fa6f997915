"""Read rows of cells, from text or from a sheet, as whichever kind of table they are."""

from collections.abc import Iterable

from .edge_list import read_edge_list
from .layout import matrix_layout
from .links import Links
from .matrix import read_matrix
from .options import Options
from .splitting import Row
from .table import Table


def read_table(rows: Iterable[Row], options: Options) -> Links:
    """Read an adjacency matrix or an edge list."""
    table = Table(rows)
    layout = matrix_layout(table, options)
    links = read_edge_list(table, options) if layout is None else read_matrix(table, layout, options)
    if table.text and (lines := table.text.struck_out):
        links.notes.append(
            f"Lines among the data skipped as comments: {len(lines):,}, from line {min(lines)}."
        )
    return links
