"""The arguments of `read_network` as flags, for the command line and the upload widget."""

import argparse
import re
from dataclasses import fields
from typing import Any, NoReturn

from .errors import NetworkFileError
from .options import FORMATS, Options


class Parser(argparse.ArgumentParser):
    """A parser that raises `argparse.ArgumentError`, so that the caller decides how to show it."""

    def error(self, message: str) -> NoReturn:
        raise argparse.ArgumentError(None, message)


def add_flags(parser: argparse.ArgumentParser) -> None:
    """Add one flag for each argument."""
    add = parser.add_argument_group("settling an ambiguous file").add_argument
    either = argparse.BooleanOptionalAction
    add("--format", choices=FORMATS)
    add("--header", action=either, help="whether the first row names the columns")
    add("--columns", nargs=2, type=_column, metavar=("FROM", "TO"), help="names, or numbers counted from 1")
    add("--weight", type=_column, metavar="COLUMN", help="the column or attribute that holds the weights")
    add("--no-weight", dest="weight", action="store_false", default=None, help="read no weights")
    add("--bipartite", action=either, help="whether the two ends of a link are two kinds of node")
    add("--labels", choices=["text"], help="keep names of nodes exactly as written")
    add("--separator", type=lambda text: "\t" if text in ("tab", r"\t") else text, help="a character, or tab")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--comments", metavar="MARKS", help="the characters that begin a comment line")
    add("--encoding", help="such as cp1251")
    add("--part", help="the sheet, MATLAB variable, Pajek network or archived file")


def reader_arguments(flags: argparse.Namespace) -> dict[str, Any]:
    """Turn parsed flags into keyword arguments."""
    return {field.name: getattr(flags, field.name) for field in fields(Options)}


def in_flags(error: Exception) -> str:
    """Give an error's message on one line, with flags where it advises arguments.

    Examples
    --------
    >>> in_flags(NetworkFileError("line 1 is unclear", "Pass header=False or columns=(2, 3)"))
    'line 1 is unclear. Pass --no-header or --columns 2 3.'
    """
    if isinstance(error, NetworkFileError):
        names = "|".join(field.name for field in fields(Options))
        fix = re.sub(rf"\b({names})=(\(\d+, \d+\)|'[^']*'|\"[^\"]*\"|\w+)", _flag, error.fix)
        error = NetworkFileError(error.cause, fix)
    return " ".join(str(error).splitlines())


def _flag(argument: re.Match[str]) -> str:
    name, value = argument.groups()
    if value in ("True", "False"):
        return f"--{'no-' * (value == 'False')}{name}"
    return f"--{name} " + (value[1:-1].replace(",", "") if value[0] == "(" else value.replace("'", '"'))


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text
