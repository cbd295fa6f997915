"""Run cells in one kernel with nbgrader, under a time limit, and leave no process behind.

This protects against accidents. It is no sandbox: the code has the rights of whoever runs the grading.
"""

import logging
import os
import signal
import tempfile
import threading
import time
from contextlib import suppress
from typing import Any

import nbformat
import psutil
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from nbgrader.preprocessors import Execute

from course.stopping import STOP, fail

STARTUP_SECONDS = 60  # for the first cell, whose imports are slow on a cold or busy machine
ENVIRONMENT = {
    "MPLBACKEND": "agg",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PIP_NO_INDEX": "1",  # a forgotten `%pip install` must not change the instructor's environment
}


class _ErrorsOnly(Execute):
    """Keep errors and drop other output: nbgrader would count a warning as a failure."""

    exited = False

    def output(self, outs: list[NotebookNode], msg: dict[str, Any], *args: Any) -> NotebookNode | None:
        return super().output(outs, msg, *args) if msg["msg_type"] == "error" else None

    def on_cell_executed(self, **details: Any) -> None:
        super().on_cell_executed(**details)
        payload = details["execute_reply"]["content"].get("payload", [])
        self.exited = any(item.get("source") == "ask_exit" for item in payload)


def _kill(kernel: psutil.Process) -> None:
    """End the kernel, its descendants, and orphans that are still in its process group."""
    with suppress(psutil.Error):
        for process in [*kernel.children(recursive=True), kernel]:
            with suppress(psutil.Error):
                process.kill()
    if os.name == "posix":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(kernel.pid, signal.SIGKILL)


def _watch(kernel: psutil.Process, deadline: float, finished: threading.Event) -> None:
    while not finished.wait(0.1):
        if STOP.is_set() or time.monotonic() >= deadline:
            _kill(kernel)
            return


def attempt(cells: list[NotebookNode], timeout: float, budget: float) -> tuple[NotebookNode | None, float]:
    """Run cells in a new kernel and folder. Return the cell that stopped it, if any, and the budget left."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # With no kernel folders to search, "python3" is the Python that is doing the grading.
        manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        if os.name == "posix":
            manager.transport, manager.ip = "ipc", os.path.join(folder, ".kernel")
        runner = _ErrorsOnly(timeout=None, shutdown_kernel="immediate", record_timing=False)
        runner.log = manager.log = logging.Logger("kernel", logging.CRITICAL)
        runner.nb, runner.km = nbformat.v4.new_notebook(cells=cells), manager
        environment = os.environ | ENVIRONMENT | {"IPYTHONDIR": os.path.join(folder, ".ipython")}
        with (
            open(os.devnull, "w") as nowhere,
            runner.setup_kernel(cleanup_kc=True, cwd=folder, env=environment, stdout=nowhere, stderr=nowhere),
        ):
            kernel = psutil.Process(manager.provisioner.pid)  # type: ignore[union-attr]
            try:
                for index, cell in enumerate(cells):
                    limit = min(timeout, budget) if index else STARTUP_SECONDS
                    start, finished = time.monotonic(), threading.Event()
                    threading.Thread(target=_watch, args=(kernel, start + limit, finished)).start()
                    try:
                        runner.execute_cell(cell, index)
                        stopped = runner.exited
                    except (DeadKernelError, TimeoutError):
                        stopped = True
                    finally:
                        finished.set()
                    if STOP.is_set():
                        raise KeyboardInterrupt
                    elapsed = time.monotonic() - start
                    budget -= elapsed if index else 0
                    if elapsed >= limit:
                        fail(cell, "Timeout", f"stopped after {limit:.3g} s")
                        return cell, budget
                    if stopped:
                        fail(cell, "KernelDied", "the cell ended Python, or ran out of memory")
                        return cell, budget - timeout / 2
            finally:
                _kill(kernel)
    return None, budget
