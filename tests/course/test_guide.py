"""The appendix "For instructors" agrees with the chapters, the explorers and the tools."""

import importlib
import inspect
import re

import networkx as nx
import pytest

from tools import ROOT
from tools.notebooks.contents import chapters
from tools.notebooks.masters import find_masters, load

GUIDE = (ROOT / "book" / "instructors.md").read_text("utf-8")
ROWS = re.findall(r"^\| \[(\d+)\. .*?\]\((.*?)\), (\d+) minutes \| .* Needs (.*) \|$", GUIDE, re.MULTILINE)


def numbers(text):
    return {int(number) for number in re.findall(r"\d+", text)}


def test_the_table_has_the_needs_and_time_that_each_chapter_states():
    assert [int(row[0]) for row in ROWS] == list(chapters())
    for _, page, minutes, needs in ROWS:
        box = (ROOT / "book" / page).read_text("utf-8").partition("\nYou need ")[2].partition("```")[0]
        stated = {int(number) for number in re.findall(r"\((\d\d)-", box)}
        for first, last in re.findall(r"\((\d\d)-[\w.-]+\)\s+to\s+\[(\d+)\]", box):
            stated |= set(range(int(first), int(last)))
        assert (numbers(needs), minutes) == (stated, re.search(r"Allow\s+(\d+)", box)[1]), page


def test_the_picture_shows_the_table():
    needs = nx.DiGraph((need, int(row[0])) for row in ROWS for need in numbers(row[3]))
    drawn = re.findall(r"\((\d+), (\d+)\)", GUIDE.partition("arrows = [")[2].partition("]")[0])
    drawn = nx.DiGraph((int(a), int(b)) for a, b in drawn)
    assert set(nx.transitive_closure(drawn).edges) == set(nx.transitive_closure(needs).edges)


def test_each_set_has_the_shape_that_the_guide_promises():
    for chapter in find_masters():
        problems = load(chapter).problems
        assert sorted(problem.guide is None for problem in problems) == [False, False, True, True]
        assert sum(problem.marks for problem in problems) == 10


def reading(name, pattern, **shown):
    """A number from an explorer's text, with its controls set as a reader sees them."""
    explorer = importlib.import_module(f"erosionlib.explorers.catalog.{name}").explorer()
    setting = {
        control.name: control.values[
            control.texts.index(shown.get(control.name, control.texts[control.start]))
        ]
        for control in explorer.controls
    }
    view = explorer.compute(**setting)
    text = (list(view)[-1] if inspect.isgenerator(view) else view)["reading"]
    return float(re.search(pattern + r" (\d+\.?\d*)", text)[1])


@pytest.mark.parametrize(
    "name, pattern, fixed, control, before, after, ratio",
    [
        ("erosion", "plateau at", {}, "network", "star", "chain", 9),
        ("tangent", "off by", {}, "alpha", "0.10", "0.20", 12),
        ("alignment", "J =", {}, "network", "even ring", "bunched ring", 26 / 0.069),
        ("unequal", "average erosion of", {"network": "ring"}, "spread", "± 0.04", "± 0.08", 4),
        ("star", "exact erosion is", {}, "N", "7", "30", 0.44),
        ("chain", "exact erosion is", {}, "N", "20", "40", 4),
        ("hubs", "J =", {"model": "BAER"}, "wiring", "as built", "shuffled", 10),
        ("small_world", "mean J is", {"degree": "4"}, "q", "0.02", "1", 1),
        ("real_networks", "J =", {}, "network", "karate club", "IEEE 118-bus grid", 11),
    ],
)
def test_a_demonstration_shows_what_the_guide_says(name, pattern, fixed, control, before, after, ratio):
    first, second = (reading(name, pattern, **fixed, **{control: value}) for value in (before, after))
    assert second / first == pytest.approx(ratio, rel=0.11)
