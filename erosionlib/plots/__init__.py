"""The look of the book's figures: one style, one colour for each quantity, and two common drawings."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .palette import COLORS, PAW_LAYOUT, SERIES

if TYPE_CHECKING:
    from .drawing import SIGNED, STYLE, draw_network, draw_phases, use_style

__all__ = ["COLORS", "PAW_LAYOUT", "SERIES", "SIGNED", "STYLE", "use_style", "draw_network", "draw_phases"]


def __dir__() -> list[str]:
    return __all__


def __getattr__(name: str) -> Any:
    """Load Matplotlib only for what needs it. The explorers use the colours without it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.drawing"), name)
