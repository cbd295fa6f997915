"""Programs written for 05d9fb8 (version 1.0.0) and for edcb634 (1.1.0) keep working."""

import configparser
import importlib
import inspect
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import erosionlib as el
from erosionlib import exercises, explorers, paper, reading

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
NAMES = [line for line in (HERE / "names.txt").read_text().splitlines() if line and not line.startswith("#")]
OFFERED = configparser.ConfigParser()
OFFERED.read_string((HERE / "offered.ini").read_text())


def each(section):
    """Run a test for each entry of a section of offered.ini."""
    entries = [pytest.param(name, set(words.split()), id=name) for name, words in OFFERED[section].items()]
    return pytest.mark.parametrize(("name", "words"), entries)


def output(*command, **options):
    environment = os.environ | {"MAKEFLAGS": ""}
    return subprocess.check_output(command, cwd=ROOT, env=environment, text=True, **options)


def test_the_readme_example(capsys):
    exec((HERE / "readme_example.txt").read_text(), {})
    printed = [float(line) for line in capsys.readouterr().out.split()]
    assert printed == pytest.approx([0.9673057, 0.004868956, 0.005049037, 0.2265504], rel=1e-6)


def written(parameter):
    stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
    return (
        stars + parameter.name + ("" if parameter.default is parameter.empty else f"={parameter.default!r}")
    )


@pytest.mark.parametrize("line", NAMES)
def test_each_name_keeps_its_address_and_its_arguments(line):
    exported, module, name, member, arguments = re.fullmatch(
        r"(el )?([\w.]+):(\w+)(?:\.(\w+))?(?:\((.*)\))?", line
    ).groups()
    found = getattr(importlib.import_module(module), name)
    if exported or module == "erosionlib":
        assert getattr(el, name) is found and name in el.__all__
    if member:
        found = getattr(found, "__dataclass_fields__", {}).get(member) or getattr(found, member)
    if arguments is None:
        return
    then = re.findall(r"[^, ](?:\(.*?\)|[^,])*", arguments)
    by_position = then[: next((n for n, text in enumerate(then) if text.startswith("*")), None)]
    now = inspect.signature(found).parameters.values()
    assert [written(p) for p in now if p.kind is p.POSITIONAL_OR_KEYWORD][: len(by_position)] == by_position
    assert set(then) - {"*"} <= {written(p) for p in now}
    added = [written(p) for p in now if written(p) not in then]
    assert all("=" in text or text.startswith("*") for text in added)


def test_errors_and_warnings_are_caught_as_they_were():
    for error in (el.NoLockedState, el.NoStableCycle, el.NetworkFileError):
        assert issubclass(error, ValueError)
    for warning in (el.EnsembleWarning, el.InputWarning, el.LinearRangeWarning, el.PrecisionWarning):
        assert issubclass(warning, UserWarning)


def test_attributes_that_only_an_instance_has():
    paw = el.paw_graph()
    lag = el.fitted_lag(paw, el.linear_state(paw, el.sakaguchi(0.1)).phases)
    assert (lag, lag.error, lag.explained) == pytest.approx((0.1, 0, 1), abs=1e-6)

    with pytest.raises(el.NoLockedState) as refusal:
        el.locked_state(nx.path_graph(2), el.sakaguchi(0), K=0.1, omega=[0, 1])
    assert refusal.value.reason == "range"

    error = reading.inspect_network(io.StringIO("")).error
    assert error.cause in str(error) and error.choices == [] and isinstance(error.menus, dict)
    menu = reading.inspect_network(io.StringIO("source,target,weight\na,b,2\nb,c,3\n")).menus["weight"]
    assert menu.used == "weight" and {False, "weight"} <= menu.choices.keys()


@each("explorers")
def test_each_explorer_keeps_its_controls(name, words):
    assert words <= {control.name for control in explorers.load(name).controls}


@each("tables")
def test_each_table_of_the_paper_keeps_its_columns(name, words):
    assert words <= set(paper.table(name).dtype.names)


def test_each_exercise_can_still_be_checked():
    assert set(OFFERED["checks"]["names"].split()) <= exercises.all_exercises().keys()


@each("flags")
def test_each_command_keeps_its_flags(name, words):
    usage = output(sys.executable, *name.split(), "--help")
    assert words | {"--help"} <= set(re.findall(r"[a-z-]+", usage))


@each("make")
def test_each_make_target_keeps_its_options(name, words):
    # Even a dry run carries out a line that calls make, so `true` stands in for it.
    commands = output("make", "--dry-run", "MAKE=true", name, *(f"{word}=my-{word}." for word in words))
    assert commands.strip() and "Nothing to be done" not in commands
    assert words <= set(re.findall(r"my-([A-Z]+)\.", commands))


def test_make_passes_on_the_options_for_the_runtime():
    rule = "show:\n\t@echo $$BOOK_OFFLINE $$BOOK_PYODIDE\n"
    shown = output(
        "make", "-s", "-f", "Makefile", "-f", "-", "show", "OFFLINE=1", "PYODIDE=/copy", input=rule
    )
    assert shown.split() == ["1", "/copy"]


@each("addresses")
def test_each_address_of_the_site_is_still_there(site, name, words):
    assert words <= {file.stem for file in site.glob(name)}
