"""The paper's Figures 1–4, 6 and 7, recomputed at their published sizes and stored as small tables.

``python -m erosionlib.paper`` computes the tables again. docs/paper.md describes their columns.
"""

from importlib import resources
from typing import Any

import numpy as np

from .._inputs.checks import one_of

TABLES = ("figure6", "figure7", "figure3", "figure4", "thresholds", "figure1", "figure2")  # cheapest first


def table(name: str, **where: Any) -> np.recarray:
    """The rows of a stored table that have the given values, with each column as an attribute.

    Examples
    --------
    >>> star = table("figure6", network="star")
    >>> int(star.N[star.simulated.argmax()])
    7
    """
    one_of(name, "name", *sorted(TABLES))
    lines = (resources.files(__name__) / "tables" / f"{name}.csv").read_text().splitlines()
    rows = np.genfromtxt(lines, delimiter=",", names=True, dtype=None, encoding="utf-8")
    for column, value in where.items():
        one_of(column, f"A column of {name}", *(rows.dtype.names or ()))
        entries = rows[column]
        numbers = entries.dtype.kind == "f" and not isinstance(value, str)
        matches = np.isclose(entries, value, rtol=1e-3, atol=0) if numbers else entries == value
        if not matches.any():
            choices = np.unique(entries).tolist()
            raise ValueError(f"No row of {name} has {column} = {value!r}. Choose from {choices!r:.200}.")
        rows = rows[matches]
    return rows.view(np.recarray)
