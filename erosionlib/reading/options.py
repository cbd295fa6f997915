"""The arguments that settle an ambiguous file, checked once."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from .errors import NetworkFileError, quote

FORMATS = ("edgelist", "matrix", "adjlist", "gml", "graphml", "gexf", "pajek", "mtx")


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read_network`. None always means "work it out from the file"."""

    format: str | None = None
    header: bool | None = None
    columns: Sequence[str | int] | None = None
    weight: str | int | None = None
    bipartite: bool | None = None
    labels: str | None = None
    separator: str | None = None
    decimal: str | None = None
    comments: str | None = None
    encoding: str | None = None
    part: str | None = None

    def __post_init__(self) -> None:
        choices = {
            "format": FORMATS,
            "header": (True, False),
            "bipartite": (True, False),
            "labels": ("text",),
            "decimal": (".", ","),
        }
        for name, allowed in choices.items():
            value = getattr(self, name)
            if value is not None and (value not in allowed or type(value) is not type(allowed[0])):
                raise NetworkFileError(f"{name} must be one of {allowed}, not {value!r}")
        pair = self.columns
        if pair is not None and (not isinstance(pair, tuple | list) or len(pair) != 2 or pair[0] == pair[1]):
            raise NetworkFileError("columns must name two different columns", "Pass, say, columns=(1, 2)")
        if self.weight is True:
            raise NetworkFileError("weight must name a column or an attribute", "Pass, say, weight=3")
        if self.separator is not None and (not isinstance(self.separator, str) or len(self.separator) != 1):
            raise NetworkFileError("separator must be one character", "For any blanks, pass separator=' '")
        if not isinstance(self.comments, str | None):
            raise NetworkFileError("comments must be text", "Pass, say, comments='#'")
        try:
            io.TextIOWrapper(io.BytesIO(), self.encoding or "utf-8")
        except (LookupError, TypeError):
            cause = f"{quote(self.encoding)} is not a text encoding"
            raise NetworkFileError(cause, "Pass, say, encoding='cp1252'") from None


def choose_part(names: Sequence[str], part: str | None, kind: str) -> str:
    """Pick one sheet, variable, network or archived file: the one asked for, or the only one."""
    if part is not None and part in names:
        return part
    if part is None and len(names) == 1:
        return names[0]
    if not names:
        raise NetworkFileError(f"the file has no {kind} that could hold a network")
    cause = f"the file has more than one {kind}" if part is None else f"there is no {kind} {quote(part)}"
    raise NetworkFileError(f"{cause}; it has {quote(*names)}", f"Choose one, as in part={names[0]!r}")
