"""Read a file, and keep how it was read. Advice is tried on the file before it is given."""

import gc
import os
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import IO, Any

import networkx as nx
import numpy as np

from .errors import Choice, NetworkFileError, quote
from .formats.recognize import read_links
from .links import Links, first_links, simple_graph
from .options import Menu, Options
from .unpack import load

TRIED_BYTES, TRIED_CHOICES = 5_000_000, 20  # beyond these, trying every choice would take too long


@dataclass
class Reading:
    """What `inspect_network` found.

    Attributes
    ----------
    graph, error
        What `read_network` would return or raise. The other is None.
    menus
        For each argument that bears on this file, its value as `used`, and as `choices` a label for each
        value that it could take. After an error, only the arguments that were reached.
    first_links
        Up to five links in the order of the file, each with its weight or None.
    """

    graph: nx.Graph | None = None
    error: NetworkFileError | None = None
    menus: dict[str, Menu] = field(default_factory=dict)
    first_links: list[tuple[Hashable, Hashable, float | None]] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """Everything but the graph, of which it gives the notes, ready for `json.dumps`."""
        error = self.error
        return {
            "notes": [] if self.graph is None else self.graph.graph["notes"].splitlines(),
            "first_links": [list(link) for link in self.first_links],
            "menus": {
                name: {
                    "used": menu.used,
                    "choices": [{"value": x, "label": y} for x, y in menu.choices.items()],
                }
                for name, menu in self.menus.items()
            },
            "error": error
            and {"cause": error.cause, "fix": error.fix, "choices": [c._asdict() for c in error.choices]},
        }


def inspect_network(path: str | os.PathLike[str] | IO[Any], **arguments: Any) -> Reading:
    """Read a file as `read_network` does, and return the outcome with the other ways to read it.

    Examples
    --------
    >>> import io
    >>> reading = inspect_network(io.StringIO("from,to,km,calls\\na,b,7,2\\nb,c,9,3"))
    >>> list(reading.menus["weight"].choices)
    [False, 'km', 'calls', 'repeats']
    >>> inspect_network(io.StringIO("Caller,Callee\\nAna,Bo\\nBo,Cy")).error.choices[0]
    Choice(arguments={'header': True}, label='if it names the columns')
    """
    reading, collecting = Reading(), gc.isenabled()
    gc.disable()  # it would go through the growing rows and graph again and again, and find nothing
    try:
        name, data = load(path)
        links, options = _read(name, data, arguments, reading)
        del data
        reading.graph = G = simple_graph(links, options)
    except NetworkFileError as error:
        reading.error, error.menus = error, reading.menus
        return reading
    finally:
        if collecting:
            gc.enable()
    G.name, reading.first_links = name, first_links(links)
    if options.trouble:
        G.graph["no_weights"] = str(options.trouble[0])
    return reading


def _read(name: str, data: bytes, arguments: dict[str, Any], reading: Reading) -> tuple[Links, Options]:
    options = Options(**arguments)
    reading.menus = options.menus
    try:
        return read_links(name, data, options), options
    except NetworkFileError as error:
        if len(data) > TRIED_BYTES or not 0 < len(error.choices) <= TRIED_CHOICES:
            raise
        failures = [_try(name, data, arguments, choice, again=True) for choice in error.choices]
        real = [choice for choice, failure in zip(error.choices, failures, strict=True) if not failure]
        parts = "part" in error.choices[0].arguments
        others_fail = len(real) == 1 < len(error.choices)
        if parts and others_fail and options.part is None:
            links, options = _read(name, data, arguments | real[0].arguments, reading)
            for choice, failure in zip(error.choices, failures, strict=True):
                if failure:
                    options.notes.append(f"Passed over {quote(choice.arguments['part'])}: {failure.cause}.")
            return links, options
        if not real and not parts and error.fix.startswith("Pass") and failures[0]:
            raise NetworkFileError(
                f"{error.cause}. Either way, {failures[0].cause}", failures[0].fix
            ) from None
        error.choices = real or error.choices * parts  # then each part can say what is wrong with it
        raise


def _try(
    name: str, data: bytes, arguments: dict[str, Any], choice: Choice, again: bool
) -> NetworkFileError | None:
    """Say why a choice leads to no network, also after the answer to one more question."""
    arguments = arguments | choice.arguments
    gc.collect(0)  # what the last attempt left
    try:
        links = read_links(name, data, Options(**arguments))
        if not first_links(links) or not again and len(links.nodes) == 2 * np.size(links.sources):
            return NetworkFileError("the file holds no links that join up")
    except NetworkFileError as error:
        further = error.choices[:3]
        if not further or again and all(_try(name, data, arguments, more, False) for more in further):
            error.choices = []
            return error
    return None
