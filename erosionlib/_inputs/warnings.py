"""The warning for a result that the numerics cannot vouch for."""

import inspect
import warnings


class PrecisionWarning(UserWarning):
    """The numerics cannot vouch for a result. The message says why."""


def warn(message: str, category: type[Warning] = PrecisionWarning) -> None:
    """Warn at the line where the caller's own code entered the library."""
    frame, level = inspect.currentframe(), 1
    while frame and str(frame.f_globals.get("__name__")).startswith("erosionlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
