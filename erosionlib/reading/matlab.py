"""MATLAB files up to version 7, through SciPy."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from .errors import NetworkFileError, quote
from .limits import check_size
from .links import Links, matrix_links, name_nodes
from .options import Options, choose_part
from .tabular import read_table

USUAL_NAMES = {"a", "adj", "adjacency", "network"}


def read_matlab(data: bytes, options: Options) -> Links:
    """Read the one square matrix, also inside a struct, or failing that an array with a row for each link."""
    from scipy.io import loadmat

    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise NetworkFileError("MATLAB 7.3 (HDF5) files are not read", "Save it with save(..., '-v7')")
    try:
        _check_inflated_size(data)
        with warnings.catch_warnings(action="ignore"):
            variables = dict(_flatten(loadmat(io.BytesIO(data), simplify_cells=True)))
    except NetworkFileError:
        raise
    except Exception as error:  # SciPy raises many kinds for a damaged file
        raise NetworkFileError(f"the MATLAB file is damaged ({quote(error)})", "Save it again") from None
    tables = {name: x for name, x in variables.items() if x.ndim == 2 and x.dtype.kind in "biufc"}
    names = list(tables)
    if not names and variables:
        found = quote(*(f"{name} {x.shape}" for name, x in variables.items()))
        raise NetworkFileError(f"no variable is a two-dimensional matrix; there are {found}", "Save just one")
    if options.part is None:
        names = [name for name in names if len(set(tables[name].shape)) == 1] or names
        names = [name for name in names if name.rpartition(".")[2].lower() in USUAL_NAMES] or names
    name = choose_part(names, options.part, "matrix")
    matrix = tables[name]
    rows, columns = matrix.shape
    listed = options.format == "edgelist" or options.format is None and columns in (2, 3) and rows > columns
    if listed and not sparse.issparse(matrix) and not options.bipartite:
        check_size(rows, "links")
        links = read_table([(k, list(map(str, row))) for k, row in enumerate(matrix.tolist(), 1)], options)
    else:
        links = matrix_links("MATLAB matrix", matrix, options)
        labels = [x for x in variables.values() if x.shape == (rows,) and all(isinstance(s, str) for s in x)]
        if len(labels) == 1 and not options.bipartite:
            name_nodes(links, [label.strip() for label in labels[0]], options)
    links.notes.insert(0, f"Took the variable {quote(name)}.")
    return links


def _flatten(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        elif not name.startswith("__") and (isinstance(value, np.ndarray) or sparse.issparse(value)):
            yield prefix + name, value


def _check_inflated_size(data: bytes) -> None:
    """Version 7 compresses each variable, and SciPy would inflate it whatever its size."""
    tag = struct.Struct("<II" if data[126:128] == b"IM" else ">II")
    position, total = 128, 0
    while data.startswith(b"MATLAB") and position + tag.size <= len(data):
        kind, length = tag.unpack_from(data, position)
        position += tag.size + length
        if kind == 15:  # compressed
            inflater = zlib.decompressobj()
            for start in range(position - length, min(position, len(data)), 1 << 14):
                total += len(inflater.decompress(data[start : min(start + (1 << 14), position)]))
                check_size(total, "bytes")
