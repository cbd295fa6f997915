"""Read a table as a list of links, or as a list of each node's neighbours."""

import re
from collections.abc import Hashable
from itertools import chain

import numpy as np

from .cells import SHEET_ERROR, is_number, to_integer, to_labels
from .columns import Columns, gather
from .ends import find_ends
from .errors import NetworkFileError, quote
from .headers import plain
from .limits import check_size
from .links import Links, two_sides
from .options import Options
from .splitting import ATTRIBUTES, TextRows
from .table import Table
from .weights import find_weights

AS_TEXT = "Correct that line, or pass labels='text' if this is the name of a node"


def read_edge_list(table: Table, options: Options) -> Links:
    """List one link for each row, but for rows of weight zero."""
    columns, notes = gather(table, options), table.notes
    ends = find_ends(columns, options)
    sources, targets = (columns.cells[k] for k in ends)
    if len(columns.cells) > 2:
        notes.append(f"Links run from {columns.describe(ends[0])} to {columns.describe(ends[1])}.")
    label = _labels(columns, ends, table, options)

    comments = "\n".join(table.text.preamble) if table.text else ""
    konect = re.match(r"%\s*(sym|asym|bip)\b", comments)
    all_links = bool(konect or ATTRIBUTES.match(columns.cells[-1][0]))  # these list no absent link
    weights = find_weights(columns, ends, options, notes, ask_about_zeros=not all_links)
    bipartite = bool(konect and konect[1] == "bip") if options.bipartite is None else options.bipartite
    if bipartite:  # KONECT numbers each side from 1
        left, right = (dict.fromkeys(map(label.__getitem__, side)) for side in (sources, targets))
        nodes = two_sides(left, right)
        positions = [{node: k for k, node in enumerate(*side)} for side in ((left, 0), (right, len(left)))]
    else:
        nodes = list(dict.fromkeys(label.values()))
        positions = [{node: k for k, node in enumerate(nodes)}] * 2
    u, v = (
        np.array([position[label[name]] for name in side])
        for position, side in zip(positions, (sources, targets), strict=True)
    )
    declared = re.search(r"Nodes: \d+ Edges: (\d{1,12})|\A%.*\n% *(\d{1,12}) \d+ \d+", comments)
    if declared and (count := int(declared[1] or declared[2])) > len(u):
        notes.append(f"The comments announce {count:,} links, but {len(u):,} follow: is the file complete?")
    if weights is not None and not all_links and (weights == 0).any():
        notes.append(f"Lines of weight zero, taken as no link: {(weights == 0).sum():,}.")
        u, v, weights = u[weights != 0], v[weights != 0], weights[weights != 0]
    kind = "bipartite " * bipartite + "edge list"
    return Links(kind, nodes, u, v, weights, _says_directed(columns, comments) or None, notes=notes)


def read_adjacency_list(rows: TextRows, options: Options) -> Links:
    """Read lines that each hold a node and then its neighbours."""
    position: dict[str, int] = {}
    sources: list[int] = []
    targets: list[int] = []
    for _, cells in rows:
        names = [cell for cell in cells[:1] if cell.endswith(":") and rows.separator == " "]
        names = [name[:-1] for name in names] + cells[len(names) :]  # '1: 2 3'
        found = [position.setdefault(name, len(position)) for name in names if name]
        sources += found[:1] * (len(found) - 1)
        targets += found[1:]
        check_size(len(targets), "links")
    return Links("adjacency list", to_labels(list(position), options.labels), sources, targets)


def _labels(columns: Columns, ends: tuple[int, int], table: Table, options: Options) -> dict[str, Hashable]:
    """Map the text of each end to its node, and refuse what is unlikely to be one."""
    sides = [columns.cells[k] for k in ends]
    names = list(dict.fromkeys(chain.from_iterable(zip(*sides, strict=True))))

    def refuse(name: str, why: str, fix: str) -> NetworkFileError:
        line = columns.lines[min(side.index(name) for side in sides if name in side)]
        return NetworkFileError(f"line {line}: {why}", fix)

    if "" in names:
        raise refuse("", "one end of the link is empty", "Correct or delete that line")
    header = tuple(columns.names[k] for k in ends if columns.names)
    if header and not is_number(header[0]) and header[0] in names and header in zip(*sides, strict=True):
        raise refuse(header[0], "the header is repeated", "Delete that line")
    if table.text and options.comments is None:
        for mark, line in table.text.tags.items():
            if any(name.startswith(mark) for name in names):
                raise NetworkFileError(
                    f"line {line} could be a comment or a link, since names of nodes also begin with {mark}",
                    f"Pass comments='' if it is a link, or comments='{mark}' if it is a comment",
                )
    if options.labels == "text":
        return dict(zip(names, names, strict=True))
    integers = [to_integer(name) for name in names]
    odd = [name for name, integer in zip(names, integers, strict=True) if integer is None]
    if not odd:
        return dict(zip(names, integers, strict=True))
    numbers = {name for side in sides if all(map(is_number, side[:200])) for name in side}
    torn = [name for name in odd if re.search(r"^[(\[][^)\]]*$|^[^(\[]*[)\]]$", name)]
    if len(torn) > len(names) / 4:
        raise refuse(torn[0], f"{quote(torn[0])} has half a pair of brackets", AS_TEXT)
    for name in odd:
        if name in numbers and is_number(name) and not (name.isascii() and name.isdigit()):
            raise refuse(name, f"{quote(name)} is not a plain whole number, so it may not be a node", AS_TEXT)
        if table.text and "\n" in name and table.text.separator in name:
            raise refuse(name, f"the quotes around {quote(name)} take in more than one line", AS_TEXT)
        if SHEET_ERROR.fullmatch(name) or name in ("NaN", "<NA>"):
            raise refuse(name, f"{quote(name)} marks a missing value", AS_TEXT)
    worded = [name for name in odd if not name.isdigit()]
    if 0 < len(worded) <= max(2, len(names) // 100) and len(worded) < len(names) / 2:
        rare = sum(map(set(worded).__contains__, chain(*sides))) <= max(2, len(sides[0]) // 100)
        if rare or "NA" in worded:
            raise refuse(worded[0], f"{quote(worded[0])} stands among nodes that are numbers", AS_TEXT)
    return dict(zip(names, names, strict=True))


def _says_directed(columns: Columns, comments: str) -> bool:
    """SNAP and KONECT say so in a comment, and Gephi in a column."""
    typed = (
        cells for name, cells in zip(columns.names, columns.cells, strict=False) if plain(name) == ["type"]
    )
    return bool(re.match(r"%\s*asym|#\s*Directed", comments)) or any("Directed" in cells for cells in typed)
