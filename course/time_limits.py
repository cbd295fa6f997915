"""Share a notebook's time among its cells, so that one that hangs or crashes costs only itself."""

import threading

import nbformat
from nbformat import NotebookNode

TIMEOUTS_PER_NOTEBOOK = 5
NOT_RUN = "not run, because the notebook had used up its time"
STOP = threading.Event()  # ends every running kernel, and raises KeyboardInterrupt in its thread


def fail(cell: NotebookNode, name: str, reason: str) -> None:
    cell.outputs = [nbformat.v4.new_output("error", ename=name, evalue=reason, traceback=[])]


def execute(cells: list[NotebookNode], timeout: float) -> None:
    """Run code cells in order, leaving each one's error, if any, as its output.

    A cell that takes more than `timeout` seconds or ends the kernel fails, and the others run again without
    it, so that one endless loop costs one problem. The whole notebook has five times `timeout`.
    """
    from course.kernel import attempt  # slow to import, and an unchanged class needs no kernel

    budget = TIMEOUTS_PER_NOTEBOOK * timeout
    remaining = [cell for cell in cells if cell.source.strip()]
    for cell in remaining:  # nbgrader would give full marks to a test that never ran
        fail(cell, "Timeout", NOT_RUN)
    while budget > 0:
        if STOP.is_set():
            raise KeyboardInterrupt
        culprit, budget = attempt(remaining, timeout, budget)
        if culprit is None:
            break
        remaining = [cell for cell in remaining if cell is not culprit]
