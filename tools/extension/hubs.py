"""The three ``__init__.py`` files that make the page's copy of NetworkX import its modules on demand."""

import inspect
import re
from types import ModuleType

import networkx as nx

from tools.bookpage.hubs import Homes

HUBS = (nx, nx.algorithms, nx.generators)
DEFERRED = re.compile(
    r"^from networkx(\.| import )(algorithms|drawing|generators|linalg|readwrite)\b.*\n", re.MULTILINE
)


def _homes(hub: ModuleType) -> Homes:
    homes: Homes = {}
    for name, value in vars(hub).items():
        if isinstance(value, ModuleType):
            homes[name] = value.__name__, ""
        elif not name.startswith("_"):
            homes[name] = value.__module__, name
    return homes


def files() -> dict[str, bytes]:
    """The new content of each file, by its path in the package."""
    made = {}
    for hub in HUBS:
        ending = f"\n__import__('bookpage.hubs').hubs.defer(__name__, {_homes(hub)!r})\n"
        path = f"{hub.__name__.replace('.', '/')}/__init__.py"
        made[path] = (DEFERRED.sub("", inspect.getsource(hub)) + ending).encode()
    return made
