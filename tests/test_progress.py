import os
import signal
import subprocess
import sys
import threading

import networkx as nx
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import erosionlib as el
from erosionlib._system import progress
from tools.extension.execution import execute

KARATE = nx.karate_club_graph()
CALLS = {
    "Following the locked state": lambda **options: el.locked_state(KARATE, el.sakaguchi(0.2), **options),
    "Finding the locking limit": lambda **options: el.locking_limit(KARATE, **options),
    "Computing the curve": lambda **options: el.erosion_curve(KARATE, el.sakaguchi(0.3), [1], **options),
    "Making the report": lambda **options: el.network_report(KARATE, **options),
}


@pytest.mark.parametrize("task", CALLS)
def test_a_slow_call_shows_one_line_unless_told_not_to(task, monkeypatch, capsys):
    monkeypatch.delenv("EROSIONLIB_SETTING", raising=False)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    CALLS[task]()
    shown = capsys.readouterr().err
    assert shown.startswith(f"\r{task}") and shown.endswith(" \r") and "\n" not in shown
    CALLS[task](progress=False)
    monkeypatch.setenv("EROSIONLIB_PROGRESS", "0")
    CALLS[task]()
    assert capsys.readouterr().err == ""


@pytest.mark.kernel
def test_a_notebook_is_watched_but_a_log_is_not():
    code = "import ipykernel\nfrom erosionlib._system.progress import is_watched\nprint(is_watched())"
    unset = {"EROSIONLIB_SETTING": "", "EROSIONLIB_PROGRESS": ""}
    execute(notebook := new_notebook(cells=[new_code_cell(code)]), unset)
    assert notebook.cells[0].outputs[0].text == "True\n"
    logged = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | unset, capture_output=True, text=True
    )
    assert logged.stdout == "False\n"


@pytest.mark.usefixtures("interrupts")
def test_an_interrupt_does_not_wait_for_compiled_code():
    release, finished = threading.Event(), threading.Event()

    def deaf():
        signal.raise_signal(signal.SIGINT)
        release.wait(60)
        finished.set()

    try:
        with pytest.raises(KeyboardInterrupt):
            progress.interruptible("Waiting", 1e12, deaf)
        assert not finished.is_set()
    finally:
        release.set()


def test_an_error_in_the_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        progress.interruptible("Dividing", 1e12, divmod, 1, 0)
