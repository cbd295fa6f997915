"""Takes the place of ``erosionlib.explorers.widget``: the page draws the controls, and asks for views."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from erosionlib.explorers import Explorer, load
from erosionlib.explorers.panels import Data, view

from . import output

_shown: list[LiveExplorer] = []


class LiveExplorer:
    """What `explore` returns in the page."""

    def __init__(self, name: str, explorer: Explorer) -> None:
        self.name, self.explorer = name, explorer
        self.drafts: Iterator[Data] = iter(())

    def describe(self) -> Data:
        _shown.append(self)
        about = {"name": self.name, "title": self.explorer.title, "description": self.explorer.description}
        controls = [control.describe() for control in self.explorer.controls]
        return {"kind": "explorer", "number": len(_shown) - 1, "controls": controls, **about}

    def _ipython_display_(self) -> None:
        output.emit(self.describe())


def open_explorer(send: output.Send, name: str) -> Data:
    """Describe an explorer with the controls that it has in a notebook."""
    return LiveExplorer(name, load(name, kernel=True)).describe()


def draft(send: output.Send, number: int, indices: list[int] | None) -> Any:
    """The first view of the setting `indices`, or with None the next and more complete one, if any."""
    live = _shown[number]
    if indices is not None:
        setting = {c.name: c.values[i] for c, i in zip(live.explorer.controls, indices, strict=True)}
        live.drafts = live.explorer.drafts(**setting)
    try:
        return next(live.drafts, None)
    except Exception as error:
        return view(reading="", message=f"This setting failed: {error}") | {"failed": True}
