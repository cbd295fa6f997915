"""What runs before a cell, and what it shows. This is the page's own Python, here in CPython."""

import contextlib
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tools.bookpage import output, session, widgets
from tools.bookpage.plan import Cell, plan


class Page:
    def __init__(self, *cells):
        session._records.clear()
        self.cells = [
            {"id": str(n), **(c if isinstance(c, dict) else {"code": c})} for n, c in enumerate(cells)
        ]

    def run(self, number, edit=None):
        if edit:
            self.cells[number]["edit"] = edit
        self.items = []
        self.result = session.run(self.items.append, self.cells, str(number))
        self.steps = sum(item["kind"] == "step" for item in self.items)
        return "".join(item.get("text", "") for item in self.items).strip()

    def needs(self, number):
        return [step.cell.id for step in plan([Cell(**cell) for cell in self.cells], str(number))[:-1]]


NAME = st.sampled_from("abc")
STATEMENTS = [
    "{0} = [len({1}), {3}]",
    "{0} = {1} + {2}",
    "{0}.append({3})",
    "{0}[0] = {3}",
    "{0} += [sum({1})]",
    "def f(): return sum({0}) + {3}",
    "def g(): return f() + len({0})",
    "f = lambda: len({0})",
    "{0} = [f(), g()]",
    "{0} = [{1} * 2 for {1} in {2}]",
    "for {0} in [[{3}], list({1})]: print({0})",
    "{0} = [rng.randrange(99)]",
    "rng = random.Random({3})",
]
STATEMENT = st.builds(str.format, st.sampled_from(STATEMENTS), NAME, NAME, NAME, st.integers(0, 9))
CODE = st.builds(
    lambda lines, name: "\n".join([*lines, f"print({name})"]), st.lists(STATEMENT, max_size=3), NAME
)
FIRST = "import random\nrng = random.Random(0)\na, b, c = [1], [2], [3]\ndef f(): return 0\ndef g(): return 1"


@settings(max_examples=150)
@given(
    st.lists(CODE, min_size=6, max_size=6),
    st.lists(st.tuples(st.integers(1, 6), st.none() | CODE), max_size=8),
)
def test_any_order_of_runs_and_edits_prints_what_a_run_from_the_top_prints(codes, actions):
    codes = [FIRST, *codes]
    page = Page(*codes)
    for number, edit in actions:
        codes[number], names = edit or codes[number], {}
        for code in codes[: number + 1]:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(code, names)
        assert page.run(number, edit) == printed.getvalue().strip()


def test_only_what_is_needed_runs_and_only_once():
    page = Page("x = 1", "i = 1 / 0", "y = x + 1", "for i in range(2): print(i + y)")
    assert (page.run(3), page.steps) == ("2\n3", 3)
    assert (page.run(3), page.steps) == ("2\n3", 1)
    page.cells[0]["edit"] = "x = 10"
    assert (page.run(3), page.steps) == ("11\n12", 3)


def test_a_solution_and_the_readers_answer_never_replace_each_other():
    page = Page(
        {"code": "data = 2\ndef f(): ...", "exercise": "one"},
        {"code": "def f(): return 'the book'", "solution": "one"},
        {"code": "print(f(), data)", "solution": "one"},
        {"code": "print(f())", "exercise": "two"},
    )
    page.run(0, "def f(): return 'mine'")
    assert [page.run(2), page.run(3)] == ["the book 2", "mine"]


def test_a_file_that_a_later_cell_overwrites_is_made_again(tmp_path):
    make = f"from pathlib import Path\npath = Path({str(tmp_path)!r}) / 'a'\npath.write_text('first')"
    page = Page(make, "print(path.read_text())", "path.unlink()")
    assert [page.run(2), page.run(2), page.run(1)] == ["", "", "first"]


def test_imports_that_a_cell_does_not_use_are_left_out():
    setup = {"code": "import math\nimport json\njson.dumps(1)", "setup": True, "deferred": [[2, 3]]}
    page = Page(setup, "1 + 1", "json.dumps(2)")
    assert [page.needs(1), page.needs(2)] == [["0#0"], ["0#0", "0#1"]]
    assert page.run(2) == "'2'"


@pytest.mark.parametrize(("edit", "error"), [("x = (", "SyntaxError"), ("x = 1 / 0", "ZeroDivisionError")])
def test_a_broken_earlier_cell_is_named_and_its_old_result_is_not_used(edit, error):
    page = Page("x = 1", "x")
    assert page.run(1) == "1"
    page.cells[0]["edit"] = edit
    text = page.run(1)
    assert error in text and "An earlier cell, line 1" in text and "bookpage" not in text
    assert page.result["failed"] == "0"


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("1 + 1", "2"),
        ("1 + 1;  # quiet", ""),
        ("'a;'", "'a;'"),
        ("# nothing", ""),
        ("display(1, 2)", "1\n2"),
        ("class A:\n  def _repr_html_(self): return '<p>1 &lt; <b>2</b></p>'\nA()", "1 < 2"),
    ],
)
def test_the_last_value_is_shown_as_in_a_notebook(code, shown):
    assert Page(code).run(0) == shown


@pytest.mark.parametrize(
    ("code", "said"), [("%timeit 1", "only in Jupyter"), ("raise SystemExit", "SystemExit")]
)
def test_what_cannot_work_says_so(code, said):
    assert said in Page(code).run(0)


def test_a_flood_of_output_is_cut_but_the_error_after_it_is_shown():
    text = Page("for i in range(9999): print('x' * 99)\n1 / 0").run(0)
    assert len(text) < output.MOST_CHARACTERS + 500
    assert "too long" in text and text.endswith("division by zero")


def test_a_table_becomes_aligned_text():
    html = "<p>Top</p><table><tr><th>a</th><th>b</th></tr><tr><td>long</td><td>&amp;</td></tr></table>"
    assert output.words(html) == "Top\n\na     b\nlong  &"


@pytest.mark.parametrize("short", [(0.0, 0.3, 0.01), (1, 9), (0.0, 1.0), 4, -2.5, 0, True, "word"])
def test_interact_reads_an_abbreviation_as_ipywidgets_does(short):
    from ipywidgets import interactive

    real, ours = interactive.widget_from_abbrev(short), widgets._control(short, None)
    assert type(ours).__name__ == type(real).__name__
    assert ours.value == pytest.approx(real.value)
    assert ours.limits == {key: getattr(real, key) for key in ours.limits}


def test_a_widget_keeps_the_names_of_its_own_cell():
    page = Page(
        "from tools.bookpage.widgets import interact\nk = 2\ninteract(lambda x: k * x, x=(0, 9));", "k = 5"
    )
    page.run(0)
    number, items = page.items[-1]["number"], []
    page.run(1)
    widgets.update(items.append, number, 0, 7)
    assert items[0]["text"] == "14"
