"""How quickly the explorers answer, in a real browser: ``python -m benchmarks.explorers``."""

import itertools
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from erosionlib.explorers import load, names, static
from erosionlib.explorers.catalog._networks import FAMILIES
from tools.browser import launch

from . import jupyterlab

# Every stop of every control, each timed through script, style and layout.
STATIC_REDRAWS = """async () => {
  const times = [];
  for (const input of document.querySelectorAll(".ex input, .ex select")) {
    const [start, stops] = [input.value, input.options?.length ?? Number(input.max) + 1];
    for (const value of [...Array(stops).keys(), start]) {
      await new Promise(requestAnimationFrame);
      const begin = performance.now();
      input.value = value;
      input.dispatchEvent(new Event("input", { bubbles: true }));
      document.querySelector(".ex-words").getBoundingClientRect();
      times.push(performance.now() - begin);
    }
  }
  return times;
}"""

# From the next key or change of a menu to the frame in which the new setting's reading appears.
ARM_STOPWATCH = """() => {
  const view = document.querySelector("[data-explorer]");
  const setting = view.dataset.setting;
  let begin;
  for (const type of ["keydown", "change"]) {
    addEventListener(type, () => (begin ??= performance.now()), { capture: true, once: true });
  }
  window.stopwatch = new Promise((resolve) => {
    const watcher = new MutationObserver(() => {
      if (view.dataset.setting === setting) return;
      watcher.disconnect();
      requestAnimationFrame(() => resolve(performance.now() - begin));
    });
    watcher.observe(view, { attributes: true });
  });
}"""


@contextmanager
def _page() -> Iterator[Page]:
    with sync_playwright() as playwright, launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 900}, reduced_motion="reduce")
        page.set_default_timeout(120_000)
        yield page


def static_redraws() -> dict[str, list[float]]:
    """For each explorer, the milliseconds of a redraw with no kernel, at every stop of every control."""
    times = {}
    with _page() as page:
        for name in names():
            explorer = load(name)
            body = static.html(name, explorer, static.cached_grid_json(name, explorer), b"")
            page.goto("about:blank")
            page.set_content(static.document(name, body))
            times[name] = page.evaluate(STATIC_REDRAWS)
    return times


def kernel_responses(size: int = 100) -> list[float]:
    """Milliseconds from control to drawing for the main explorer in JupyterLab, each at a new setting.

    On each network of `size` nodes, α crosses its range in six moves. They come 0.3 s apart, so the
    kernel is often still averaging the previous setting's unlocked points.
    """
    times = []
    with tempfile.TemporaryDirectory() as folder, jupyterlab.serve(Path(folder)) as url, _page() as page:
        cell = f"explore('erosion', alpha=0, network='karate club', size={size})"
        jupyterlab.write_notebook(
            Path(folder) / "main.ipynb", "from erosionlib.explorers import explore", cell
        )
        jupyterlab.run_all(page, url.format("main.ipynb"))
        page.wait_for_selector(".ex-panel")
        for network, key in zip(FAMILIES, itertools.cycle(["PageUp", "PageDown"])):
            for move in range(7):
                page.wait_for_timeout(300)
                page.evaluate(ARM_STOPWATCH)
                if move:
                    page.press(".ex-input-alpha [role=slider]", key)
                else:
                    page.select_option(".ex-input-network select", label=network)
                times.append(page.evaluate("stopwatch"))
            if page.text_content(".ex-input-alpha .widget-readout") not in ("0", "0.3"):
                raise RuntimeError("The slider did not cross its range, so the times are not representative.")
    return times[:-1]  # the last move may return to the opening setting


def summary(times: list[float]) -> str:
    """The median, the 90th percentile and the longest of some times."""
    median, ninetieth = statistics.median(times), statistics.quantiles(times, n=10, method="inclusive")[-1]
    return f"median {median:.1f} ms, 90% under {ninetieth:.1f} ms, longest {max(times):.1f} ms"


if __name__ == "__main__":
    print(f"Main explorer with a kernel, N = 100: {summary(kernel_responses())}")
    for name, times in static_redraws().items():
        print(f"Static explorer {name}: {summary(times)}")
