"""How a cell is stopped: by the grader's interrupt, or with an error put in place of its output."""

import threading

import nbformat
from nbformat import NotebookNode

STOP = threading.Event()  # ends every running kernel, and raises KeyboardInterrupt in its thread


def fail(cell: NotebookNode, name: str, reason: str) -> None:
    cell.outputs = [nbformat.v4.new_output("error", ename=name, evalue=reason, traceback=[])]
