"""Every control of every explorer on the built site, with no kernel."""

import gzip
import json
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from bs4 import BeautifulSoup
from explorers import drawn

import erosionlib as el
from erosionlib.explorers import load, names, static
from erosionlib.explorers.catalog._networks import frequencies
from erosionlib.explorers.panels import SCALES

SOURCES = {
    path.stem: path.read_text(encoding="utf-8") for path in (Path(__file__).parents[2] / "book").glob("*.md")
}
SHOWN = {
    page: re.findall(r"""^explore\(\s*["'](\w+)""", text, re.MULTILINE) for page, text in SOURCES.items()
}
PAGES = sorted(page for page, shown in SHOWN.items() if shown)


def test_every_chapter_has_an_explorer_and_every_explorer_a_page():
    assert {page for page in SOURCES if page[0].isdigit()} <= set(PAGES)
    assert {name for shown in SHOWN.values() for name in shown} == set(names())
    assert all({"erosion", "oscillators"} <= set(SHOWN[page]) for page in ("welcome", "02-lag"))
    assert "oscillators" in SHOWN["01-oscillators"]


@pytest.mark.parametrize("page", PAGES)
def test_a_page_stays_within_its_budget(site, page):
    soup = BeautifulSoup((site / "book" / f"{page}.html").read_text(encoding="utf-8"), "html.parser")
    size = len(gzip.compress("".join(map(str, soup.select(".ex"))).encode(), 6))
    assert 10_000 < size <= static.MAX_BYTES


@pytest.mark.parametrize("page", PAGES)
def test_every_control_redraws_what_the_library_computes(open_page, site, page):
    url = (site / "book" / f"{page}.html").as_uri()
    roots = open_page(url, reduced_motion="reduce").locator(".ex").all()
    assert {root.get_attribute("data-explorer") for root in roots} == set(SHOWN[page])
    for root in roots:
        explorer = load(root.get_attribute("data-explorer"))
        start = {c["name"]: c["start"] for c in json.loads(root.get_attribute("data-controls"))}
        opening = {c.name: c.values[start[c.name]] for c in explorer.static_controls}
        for control in explorer.static_controls:
            shapes, last = set(), len(control.values) - 1
            for index in (0, last // 2, last):
                drawn.move(root, control.name, index)
                if explorer.still:  # paused oscillators show a new setting once they have run under it
                    drawn.click(root, "Restart", "Skip ahead")
                shapes.add(drawn.shapes(root))
            assert len(shapes) > 1, f"{control.name} changes nothing in {explorer.title!r}"
            view = explorer.view(**opening | {control.name: control.values[last]})
            if "motion" in view:
                assert root.locator(".ex-reading").text_content().endswith(view["reading"])
            else:
                drawn.assert_shows(root, view)
            at_the_end = drawn.shapes(root)
            root.get_by_label(control.label, exact=True).press("Home")
            assert root.locator(f"[name={control.name}]").input_value() == "0"
            assert not re.search("NaN|undefined|Infinity", at_the_end + drawn.shapes(root))
            drawn.move(root, control.name, start[control.name])


def test_the_main_explorer_read_off_its_axes_under_a_subpath(open_page, site_url):
    page = open_page(f"{site_url}/book/welcome.html", reduced_motion="reduce")
    root = page.locator("[data-explorer=erosion]").first
    root.get_by_label("Network", exact=True).select_option(label="karate club")
    root.get_by_label("Coupling", exact=True).select_option(label="shared")
    lag = root.get_by_label("Lag α", exact=True)
    for key in ["Home"] + 2 * ["ArrowRight"]:
        lag.press(key)
    assert lag.get_attribute("aria-valuetext") == "0.1"
    assert page.url.endswith("welcome.html")  # elsewhere, the arrow keys turn the page

    plot, network = drawn.panels(root)
    marks = {mark["label"]: mark for mark in plot["marks"]}
    x, y = np.transpose(marks["locked"]["dots"])
    G, coupling, omega = nx.karate_club_graph(), el.sakaguchi(0.1), frequencies(34, 0)
    states = [el.locked_state(G, coupling, K, omega) for K in drawn.read_log_axis(plot["xticks"], x)]
    assert drawn.read_log_axis(plot["yticks"], y) == pytest.approx([s.erosion for s in states], rel=2e-3)
    plateau = drawn.read_log_axis(plot["yticks"], marks["predicted plateau"]["path"][1])
    assert plateau == pytest.approx(0.0048689557, rel=2e-3)
    for K in drawn.read_log_axis(plot["xticks"], np.transpose(marks["not locked"]["dots"])[0]):
        with pytest.raises(el.NoLockedState):
            el.locked_state(G, coupling, K, omega)
    ends = [float(text.replace("−", "-")) for text, _ in network["yticks"]]
    drawn.assert_colours(network["marks"][0], {"stops": SCALES["signed"], "range": ends}, states[-1].phases)
