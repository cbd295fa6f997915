"""Arguments that carry labels, and arguments that have no effect."""

import math
from typing import Any

import numpy as np

from .warnings import warn


class InputWarning(UserWarning):
    """Part of the input was not used, or was read in a way that may not be the one meant."""


def warn_input(message: str) -> None:
    """Warn at the line where the caller's own code entered the library."""
    warn(message, InputWarning)


def warn_if_omega_is_unused(K: float, omega: Any) -> None:
    """`omega` is the checked array. Giving it and forgetting K is the usual way to get here."""
    if math.isinf(K) and np.any(omega):
        warn_input("omega has no effect at infinite K, which is the default. Give a finite K, or no omega.")


def by_label(values: Any, name: str) -> Any:
    """A mapping or a pandas Series as a mapping with one value for each label."""
    if hasattr(values, "columns"):
        raise ValueError(f"{name} is a table. Pass one of its columns, with the labels as its index.")
    if not hasattr(values, "index"):
        return values
    mapping: dict[Any, Any] = {}
    for label, value in values.items():
        if label in mapping:
            raise ValueError(
                f"{name} has the label {label!r} more than once. Keep one value for each label, "
                "or pass the bare values in order with .to_numpy()."
            )
        mapping[label] = value
    return mapping
