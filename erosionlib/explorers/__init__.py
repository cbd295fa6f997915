"""Interactive figures that work with a kernel, on the static site and in print.

In a notebook, end a cell with ``explore("erosion")``. `names` lists the explorers there are.
"""

import importlib
import inspect
import os
import pkgutil
from dataclasses import dataclass
from typing import Any

from . import catalog, static
from .definition import Explorer, choice, slider

__all__ = ["Explorer", "choice", "explore", "load", "names", "slider"]


def names() -> list[str]:
    """The names that `explore` accepts."""
    return sorted(m.name for m in pkgutil.iter_modules(catalog.__path__) if not m.name.startswith("_"))


def load(name: str, *, kernel: bool = False, **options: Any) -> Explorer:
    """The definition of an explorer, without showing it. `name` and `options` are those of `explore`.

    A definition that takes the argument `kernel` can offer finer controls when there is one.
    """
    if name not in names():
        raise ValueError(f"There is no explorer {name!r}; choose one of: {', '.join(names())}.")
    define = importlib.import_module(f"{catalog.__name__}.{name}").explorer
    accepted = inspect.signature(define).parameters
    own = {key: options.pop(key) for key in accepted if key in options}
    if "kernel" in accepted:
        own["kernel"] = kernel
    return define(**own).starting_at(**options)


@dataclass(repr=False)
class _Output:
    """A cell's output in several formats, from which each builder takes the one it can show."""

    formats: dict[str, Any]

    def _repr_mimebundle_(self, **ignored: Any) -> dict[str, Any]:
        return self.formats


def explore(name: str, **options: Any) -> Any:
    """An explorer, shown when it is the last line of a notebook cell.

    Parameters
    ----------
    name
        One of `names`, such as "erosion" or "oscillators".
    **options
        Opening values of its controls, such as ``alpha=0``. "erosion" also takes ``G``, any connected
        network (its weights are not used), the ``size`` of the networks it generates, and a ``seed``.

    Returns
    -------
    object
        An ipywidgets widget. While the book is built, the environment variable EROSIONLIB_SETTING
        asks instead for HTML that needs no kernel ("static") or for a picture ("print").
    """
    setting = os.environ.get("EROSIONLIB_SETTING", "")
    if setting not in ("", "static", "print"):
        raise ValueError(f"EROSIONLIB_SETTING is {setting!r}; unset it, or set it to 'static' or 'print'.")
    try:
        explorer = load(name, kernel=not setting, **options)
        if setting:
            from .picture import png
        else:
            from .widget import LiveExplorer
    except ModuleNotFoundError as error:
        message = f"{error}. Explorers need: pip install matplotlib ipywidgets anywidget"
        raise ModuleNotFoundError(message, name=error.name) from error
    if not setting:
        return LiveExplorer(name, explorer)
    picture = png(explorer)
    formats = {"image/png": picture, "text/plain": explorer.description}
    if setting == "static":
        only_controls = options.keys() <= explorer.start.keys()
        grid = static.cached_grid_json(name, explorer) if only_controls else static.grid_json(explorer)
        formats["text/html"] = static.html(name, explorer, grid, picture)
    return _Output(formats)
