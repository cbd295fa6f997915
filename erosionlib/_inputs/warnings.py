"""Warnings, for a result that the numerics cannot vouch for and for input that was not used."""

import inspect
import math
import warnings
from typing import Any

import numpy as np


class PrecisionWarning(UserWarning):
    """The numerics cannot vouch for a result. The message says why."""


class InputWarning(UserWarning):
    """Part of the input was not used, or was read in a way that may not be the one meant."""


def warn(message: str, category: type[Warning] = PrecisionWarning) -> None:
    """Warn at the line where the caller's own code entered the library."""
    frame, level = inspect.currentframe(), 1
    while frame and str(frame.f_globals.get("__name__")).startswith("erosionlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_input(message: str) -> None:
    """`warn`, with an `InputWarning`."""
    warn(message, InputWarning)


def warn_if_omega_is_unused(K: float, omega: Any) -> None:
    """`omega` is the checked array. Giving it and forgetting K is the usual way to get here."""
    if math.isinf(K) and np.any(omega):
        warn_input("omega has no effect at infinite K, which is the default. Give a finite K, or no omega.")
