import sys

import networkx as nx
import numpy as np
import pytest

from erosionlib.exercises import all_exercises, check
from erosionlib.exercises.checking import _answers

EXERCISES = all_exercises()


@pytest.mark.parametrize("name", EXERCISES)
def test_the_reference_passes_and_each_likely_mistake_gets_its_own_hint(name):
    exercise = EXERCISES[name]
    assert check(name, exercise.reference)
    assert exercise.mistakes
    for mistake in exercise.mistakes:
        verdict = check(name, mistake.function)
        assert not verdict
        assert mistake.hint in verdict.message


@pytest.mark.parametrize("name", EXERCISES)
def test_a_blank_or_a_pasted_answer_fails(name):
    assert "Not attempted" in check(name, lambda *_: ...).message
    first = _answers(EXERCISES[name].reference, EXERCISES[name].cases())[0]
    assert not check(name, lambda *_: first)


def test_names_are_unique():
    modules = [
        m
        for name, m in sys.modules.items()
        if name.startswith("erosionlib.exercises.ch") and name[-1].isdigit()
    ]
    assert sum(len(m.EXERCISES) for m in modules) == len(EXERCISES)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda A, alpha: 1 / 0, "ZeroDivisionError"),
        (lambda A: A, r"(A, alpha)"),
        (lambda A, alpha: A, "shape"),
        (lambda A, alpha: nx.Graph, "Return numbers"),
        (lambda A, alpha: A.sum(axis=1) * np.nan, "NaN"),
        (lambda A, alpha: -2 * np.sin(alpha) * A.sum(axis=1), "factor of 2"),
    ],
)
def test_unforeseen_mistakes_get_a_general_hint(function, message, capsys):
    assert not check("weighted_degree", function)
    assert message in capsys.readouterr().out


def test_misuse_is_explained():
    with pytest.raises(ValueError, match="no exercise.*weighted_degree"):
        check("weighted degree", print)
    with pytest.raises(ValueError, match="without calling it"):
        check("weighted_degree", np.ones(4))
