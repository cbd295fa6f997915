"""What the build puts on the site for Python in the page."""

import gzip
import hashlib
import json
import re

import pytest
from bs4 import BeautifulSoup

from tools import ROOT
from tools.extension import downloads, runtime
from tools.extension.running import page_cells
from tools.notebooks.contents import all_pages
from tools.notebooks.page_source import read_page, without_solutions


@pytest.fixture(scope="module")
def manifest(site):
    return json.loads((site / runtime.FOLDER / "manifest.json").read_text())


def cells_of(notebook):
    return [cell for _, cell in page_cells(notebook)]


def test_every_file_is_pinned_and_is_on_the_site_or_the_cdn(site, manifest):
    for file in (manifest["core"] | manifest["packages"]).values():
        remote = file["url"].startswith(runtime.CDN)
        path = (
            runtime.verified_copy() / file["file"]
            if remote
            else site / runtime.FOLDER / file["url"].split("?")[0]
        )
        assert (hashlib.sha256(data := path.read_bytes()).hexdigest(), len(data)) == (
            file["sha256"],
            file["bytes"],
        )


@pytest.mark.site
def test_a_folder_with_a_missing_or_changed_file_is_refused(tmp_path, monkeypatch):
    for name in runtime.FILES:
        (tmp_path / name).symlink_to(runtime.verified_copy().resolve() / name)
    monkeypatch.setenv("BOOK_PYODIDE", str(tmp_path))
    assert runtime.verified_copy() == tmp_path
    (tmp_path / "pyodide.js").unlink()
    with pytest.raises(ValueError, match="pyodide.js is missing"):
        runtime.verified_copy()
    (tmp_path / "pyodide.js").write_text("changed")
    with pytest.raises(ValueError, match="pyodide.js does not have its pinned SHA-256"):
        runtime.verified_copy()


def test_plotting_is_deferred_even_when_the_library_imports_it(manifest):
    setup = "import numpy as np\nfrom erosionlib.plots import (\n    use_style)\n"
    setup += "import sympy\nuse_style()\nx = np.pi"
    assert downloads.deferred_lines(setup, manifest) == [[2, 3, 5], [4]]


@pytest.mark.parametrize("name", all_pages())
def test_a_page_holds_its_cells_exactly_and_grows_little(site, name):
    cells = cells_of(read_page(ROOT / "book" / f"{name}.md"))
    html = (site / "book" / f"{name}.html").read_text(encoding="utf-8")
    data = re.search(r'id="book-cells"[^>]*>(.*?)</script>', html)
    listed = json.loads(data[1])["cells"] if data else []
    soup = BeautifulSoup(html, "html.parser") if listed else None
    shown = [
        c.get("code") or soup.select_one(f".tag_run-{n} .cell_input pre").text[:-1]
        for n, c in enumerate(listed)
    ]
    assert shown == [cell.code for cell in cells]
    assert len({cell["id"] for cell in listed}) == len(cells)
    files = [
        (site / "_static" / f"{stem}.{kind}").read_bytes()
        for stem in ("cells", "store")
        for kind in ("js", "css")
    ]
    assert sum(len(gzip.compress(part)) for part in [*files, data[1].encode() if data else b""]) < 15_000


def test_ids_do_not_depend_on_position_or_on_the_solutions():
    notebook = read_page(ROOT / "book" / "07-star.md")
    cells = cells_of(notebook)
    assert any(cell.solution for cell in cells)
    assert cells_of(without_solutions(notebook)) == [cell for cell in cells if not cell.solution]
    notebook.cells.remove(next(node for node, cell in page_cells(notebook) if cell == cells[2]))
    assert cells_of(notebook) == cells[:2] + cells[3:]
