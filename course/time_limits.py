"""Share a notebook's time among its cells, so that one that hangs or crashes costs only itself."""

from nbformat import NotebookNode

from course.stopping import STOP, fail

TIMEOUTS_PER_NOTEBOOK = 5
NOT_RUN = "not run, because the notebook had used up its time"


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
