"""Limits that the mock class does not reach."""

import pytest
from nbformat.v4 import new_code_cell

from course import time_limits


def errors(cells):
    return [[output.ename for output in cell.outputs] for cell in cells]


@pytest.mark.kernel
def test_a_test_that_never_ran_has_failed(monkeypatch):
    monkeypatch.setattr(time_limits, "TIMEOUTS_PER_NOTEBOOK", 1)
    cells = [new_code_cell(source) for source in ("x = 1", "while True: print(x)", "assert x == 1")]
    time_limits.execute(cells, timeout=1)
    assert errors(cells) == [[], ["Timeout"], ["Timeout"]]


@pytest.mark.kernel
def test_a_crash_a_prompt_and_a_hidden_traceback_cost_only_their_cells():
    sources = [
        "import os",
        "os._exit(1)",
        "input()",
        "get_ipython().showtraceback = lambda *a, **k: None",
        "assert False",
        "assert os.name",
    ]
    cells = [new_code_cell(source) for source in sources]
    time_limits.execute(cells, timeout=30)
    assert [bool(found) for found in errors(cells)] == [False, True, True, False, True, False]
