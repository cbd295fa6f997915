"""How large a file may be. Each limit is checked before the work that it guards."""

from .errors import NetworkFileError

LIMITS = {
    "bytes": 500_000_000,  # on disk, and again after decompression
    "links": 10_000_000,  # as listed: both directions and repeats count
    "lines": 10_000_000,  # of an edge list, a matrix or a Pajek file
    "characters in a line": 10_000_000,
    "nodes": 5_000_000,
    "cells": 100_000_000,  # of a dense matrix or a sheet
}


def check_size(count: int, unit: str) -> None:
    """Refuse a file that holds more than the limit for `unit`."""
    if count > LIMITS[unit]:
        raise NetworkFileError(
            f"the file is too large: it holds more than the limit of {LIMITS[unit]:,} {unit}",
            "Cut out the part that you need, or load it yourself as a SciPy sparse matrix",
        )
