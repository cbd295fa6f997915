"""The explorers with a kernel, in a real JupyterLab on loopback."""

import re
import shutil

import networkx as nx
import numpy as np
import pytest
from bookbuild import browser
from explorers import drawn
from playwright.sync_api import expect

import erosionlib as el
from benchmarks import jupyterlab
from erosionlib.explorers import load, names

PATIENCE = {"timeout": 120_000}
BROKEN = """
from erosionlib.explorers import Explorer, panels, slider
from erosionlib.explorers.widget import LiveExplorer

compute = lambda a: panels.view(reading=str(1 / a))
LiveExplorer("broken", Explorer("Broken", "Fails at 0.", [slider("a", "a", [0, 1], 1)], compute))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("notebooks")


@pytest.fixture(scope="module")
def url(folder):
    with jupyterlab.serve(folder) as url:
        yield url


@pytest.fixture
def page(chromium, problems):
    """A page on which script errors and errors in the kernel's callbacks all go to `problems`."""

    def listen(frame):
        kind = re.search(rb'"msg_type": ?"(\w+)"', frame if isinstance(frame, bytes) else frame.encode())
        if kind and kind[1] == b"error":
            problems.append(f"kernel: {frame[-400:]!r}")

    page = browser.watched_page(chromium, problems, reduced_motion="reduce")
    page.on("websocket", lambda socket: socket.on("framereceived", listen))
    yield page
    page.context.close()
    assert problems == []


def widget(page, name):
    return page.locator(f".ex:has([data-explorer={name}])").first


def press(root, control, key):
    """Press a key on a control and wait for the kernel's answer."""
    view = root.locator("[data-explorer]")
    setting = view.get_attribute("data-setting")
    root.locator(f".ex-input-{control} :is([role=slider], select)").press(key)
    expect(view).not_to_have_attribute("data-setting", setting, **PATIENCE)


def finished(root):
    expect(root.locator(".ex-reading")).not_to_contain_text("Averaging", **PATIENCE)
    return root


def test_a_chapter_runs_and_its_lag_moves_the_plot(site, folder, url, page):
    shutil.copy(site / "_sources" / "book" / "02-lag.ipynb", folder)
    jupyterlab.run_all(page, url.format("02-lag.ipynb"))
    root = widget(page, "erosion")
    before = drawn.shapes(finished(root))
    press(root, "alpha", "ArrowRight")
    assert drawn.shapes(finished(root)) != before
    network = root.locator(".ex-input-network select").input_value()
    per = root.locator(".ex-input-per select").input_value()
    alpha = float(root.locator(".ex-input-alpha .widget-readout").text_content())
    drawn.assert_shows(root, load("erosion", kernel=True, alpha=alpha, per=per, network=network).view())


def test_every_explorer_answers_and_an_error_in_a_callback_is_seen(folder, url, page, problems):
    own = "import networkx as nx\nexplore('erosion', G=nx.relabel_nodes(nx.star_graph(6), {0: '<b>hub</b>'}))"
    others = [name for name in names() if name != "erosion"]
    cells = ["from erosionlib.explorers import explore", own, *(f"explore({name!r})" for name in others)]
    jupyterlab.write_notebook(folder / "all.ipynb", *cells, BROKEN)
    jupyterlab.run_all(page, url.format("all.ipynb"))

    root = finished(widget(page, "erosion"))
    plot = drawn.panels(root)[0]
    _, y = np.transpose(next(mark for mark in plot["marks"] if mark["label"] == "locked")["dots"])
    exact = el.locked_state(nx.star_graph(6), el.sakaguchi(0.1)).erosion
    assert drawn.read_log_axis(plot["yticks"], y[-1]) == pytest.approx(exact, rel=0.05)
    assert root.locator("circle title").first.text_content().startswith("<b>hub</b>")
    expect(root.get_by_role("slider", name="Lag α")).to_have_attribute("aria-valuetext", "0.1")

    for name in others:
        root, explorer = widget(page, name), load(name, kernel=True)
        control = explorer.controls[0]
        step = -1 if control.start else 1
        keys = ("ArrowLeft", "ArrowRight") if control.kind == "slider" else ("ArrowUp", "ArrowDown")
        press(root, control.name, keys[step > 0])
        view = explorer.view(**{control.name: control.values[control.start + step]})
        expect(root.locator(".ex-reading")).to_contain_text(view["reading"], **PATIENCE)
        if "motion" not in view:
            drawn.assert_shows(root, view)

    root = widget(page, "oscillators")
    root.get_by_text("Play").press("Enter")
    root.get_by_text(re.compile(r"At t = (?!0\.0)")).wait_for()
    root.get_by_text("Pause").click()
    assert problems == []

    root = widget(page, "broken")
    press(root, "a", "ArrowLeft")
    expect(root.locator(".ex-failed")).to_contain_text("division by zero")
    for _ in range(600):
        if not problems:
            page.wait_for_timeout(100)
    assert "ZeroDivisionError" in problems.pop()
