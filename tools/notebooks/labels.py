"""What a cross-reference or a citation says, for places where Sphinx is not there to say it."""

import re
from collections import Counter
from functools import cache

from nbformat import NotebookNode
from pybtex.database import BibliographyData, parse_file
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style

from tools import ROOT

from .contents import all_pages, number_prefix
from .page_source import figure_options, prose, read_page

TARGETS = re.compile(
    r"\$\$[ \t]*\((?P<equation>[^)\s]+)\)[ \t]*$"
    r"|^[ \t]*[`:]{3,}\{(?P<kind>exercise|math|table)\}.*\n(?P<options>(?:[ \t]*:[\w-]+:.*\n)*)"
    r"|^\((?P<anchor>[^)\s]+)\)=\s*#+ (?P<heading>.*)",
    re.MULTILINE,
)
FORMATS = {"math": "({})", "exercise": "Exercise {}", "table": "Table {}", "figure": "Figure {}"}


def title(notebook: NotebookNode) -> str:
    """The first heading of a page."""
    heading = re.search(r"^# (.*)", notebook.cells[0].source, re.MULTILINE)
    return heading[1] if heading else ""


def page_labels(page: str, notebook: NotebookNode) -> dict[str, str]:
    """The text of a reference to each label on a page, such as ``(3.2)`` or ``Figure 3.1``."""
    labels: dict[str, str] = {}
    counts: Counter[str] = Counter()

    def count(kind: str, name: str) -> None:
        counts[kind] += 1
        labels[name] = FORMATS[kind].format(".".join(map(str, (*number_prefix(page), counts[kind]))))

    for cell in notebook.cells:
        if "caption" in (figure := figure_options(cell)):
            count("figure", figure.get("name", ""))
        for target in TARGETS.finditer(prose(cell)):
            if target["anchor"]:
                labels[target["anchor"]] = target["heading"]
            elif target["equation"]:
                count("math", target["equation"])
            elif name := re.search(r":(?:label|name): *(\S+)", target["options"]):
                count(target["kind"], name[1])
            elif target["kind"] != "math":
                count(target["kind"], "")
    return labels


def find_label(name: str) -> tuple[str, str] | None:
    """The page that holds a label (or has that name), and the text of a reference to it."""
    for page in all_pages():
        path = ROOT / "book" / f"{page}.md"
        if path.exists() and name == page:
            return page, title(read_page(path))
        if path.exists() and name in path.read_text(encoding="utf-8"):
            labels = page_labels(page, read_page(path))
            if name in labels:
                return page, labels[name]
    return None


@cache
def _bibliography() -> BibliographyData:
    return parse_file(ROOT / "book" / "references.bib")


def authors_and_year(key: str) -> tuple[str, str]:
    """For example ``("Skardal et al.", "2015")``."""
    if key not in _bibliography().entries:  # Sphinx reports it, with its place.
        return key, "?"
    entry = _bibliography().entries[key]
    people = entry.persons.get("author") or entry.persons["editor"]
    names = [str(Text(" ").join(person.rich_prelast_names + person.rich_last_names)) for person in people]
    return f"{names[0]} et al." if len(names) > 2 else " and ".join(names), entry.fields["year"]


@cache  # pybtex searches every installed package for its plugins each time
def full_reference(key: str) -> str:
    """The entry as it stands in the list of references."""
    entry = _bibliography().entries.get(key)
    return Style().format_entry(key, entry).text.render_as("text") if entry else key
