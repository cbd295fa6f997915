"""Try a student's function on several inputs, and recognize the likely mistakes."""

import copy
import importlib
import inspect
import pkgutil
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

Function = Callable[..., Any]


@dataclass(frozen=True)
class Mistake:
    """A function that is wrong in a likely way, and a hint that does not give the answer."""

    function: Function
    hint: str


@dataclass(frozen=True)
class Exercise:
    """A function to write: `cases` makes the argument tuples on which it must agree with `reference`."""

    name: str
    reference: Function
    cases: Callable[[], Sequence[tuple[Any, ...]]]
    mistakes: Sequence[Mistake] = ()
    rtol: float = 1e-6
    atol: float = 1e-10


@dataclass(frozen=True)
class Verdict:
    """The outcome of `check`: true if the function is right."""

    right: bool
    message: str

    def __bool__(self) -> bool:
        return self.right

    def _ipython_display_(self) -> None:
        """Show nothing at the end of a cell, since `check` has printed the message."""


@cache
def all_exercises() -> dict[str, Exercise]:
    """Every exercise of every chapter, by name."""
    names = [m.name for m in pkgutil.iter_modules([str(Path(__file__).parent)]) if m.name[2:].isdigit()]
    modules = [importlib.import_module(f"{__package__}.{name}") for name in names]
    return {exercise.name: exercise for module in modules for exercise in module.EXERCISES}


def check(name: str, function: Function) -> Verdict:
    """Print whether `function` solves the exercise `name`, with a hint if it makes a likely mistake.

    Examples
    --------
    >>> verdict = check("weighted_degree", lambda A, alpha: ...)
    Not attempted yet: replace the ... with your code and return the result.
    """
    if name not in all_exercises():
        raise ValueError(f"There is no exercise {name!r}. The names are: {', '.join(all_exercises())}.")
    if not callable(function):
        raise ValueError(f'Pass the function itself, without calling it: check("{name}", my_function).')
    verdict = _judge(all_exercises()[name], function)
    print(verdict.message)
    return verdict


def _judge(exercise: Exercise, function: Function) -> Verdict:
    cases = exercise.cases()
    try:
        answers = _answers(function, cases)
    except Exception as error:
        arguments = ", ".join(inspect.signature(exercise.reference).parameters)
        return Verdict(False, f"Wrong: called with ({arguments}), your function raised {error!r}.")
    if all(_is_blank(answer) for answer in answers):
        return Verdict(False, "Not attempted yet: replace the ... with your code and return the result.")

    def agreements(others: list[Any]) -> list[bool]:
        return [_same(a, b, exercise) for a, b in zip(answers, others, strict=True)]

    expected = _answers(exercise.reference, cases)
    passed = agreements(expected)
    if all(passed):
        return Verdict(True, f"Right: your function passes all {len(cases)} cases.")
    wrong = f"Wrong on {passed.count(False)} of {len(cases)} cases."
    for mistake in exercise.mistakes:
        if all(agreements(_answers(mistake.function, cases))):
            return Verdict(False, f"{wrong} Hint: {mistake.hint}")
    first = passed.index(False)
    return Verdict(False, f"{wrong} Hint: {_general_hint(answers[first], expected[first], exercise)}")


def _answers(function: Function, cases: Sequence[tuple[Any, ...]]) -> list[Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [function(*copy.deepcopy(case)) for case in cases]


def _is_blank(answer: Any) -> bool:
    return answer is None or answer is ... or (isinstance(answer, tuple) and any(a is ... for a in answer))


def _numbers(value: Any) -> Any:
    try:
        return np.asarray(value.toarray() if sparse.issparse(value) else value, dtype=complex)
    except (TypeError, ValueError):
        return None


def _same(answer: Any, expected: Any, exercise: Exercise) -> bool:
    if isinstance(expected, tuple):
        if not isinstance(answer, tuple | list | np.ndarray) or not np.iterable(answer):
            return False
        return len(answer) == len(expected) and all(
            _same(a, b, exercise) for a, b in zip(answer, expected, strict=True)
        )
    a, b = _numbers(answer), _numbers(expected)
    if a is None or b is None or a.shape != b.shape:
        return False
    return bool(np.allclose(a, b, rtol=exercise.rtol, atol=exercise.atol, equal_nan=True))


def _general_hint(answer: Any, expected: Any, exercise: Exercise) -> str:
    if isinstance(expected, tuple):
        if not isinstance(answer, tuple | list) or len(answer) != len(expected):
            return f"Return {len(expected)} things, in the order that the exercise gives."
        k = next(k for k in range(len(expected)) if not _same(answer[k], expected[k], exercise))
        return f"Look at result number {k + 1}. {_general_hint(answer[k], expected[k], exercise)}"
    a, b = _numbers(answer), _numbers(expected)
    if a is None or answer is None:
        return f"Return numbers, not a {type(answer).__name__}."
    if a.shape != b.shape:
        wanted = f"an array of shape {b.shape}" if b.ndim else "a single number"
        return f"Your result has shape {a.shape}, but should be {wanted}."
    if not np.isfinite(a).all():
        return "Your result has a NaN or an infinity. Look for a division by zero."
    if np.abs(a).max(initial=0) > 1e10 * np.abs(b).max(initial=0) > 0:
        return "Your result is enormous. Have you divided by the eigenvalue that is zero but for rounding?"
    if _same(-a, b, exercise):
        return "The size is right, but the sign is not."
    if _same(2 * a, b, exercise) or _same(a / 2, b, exercise):
        return "You are off by a factor of 2."
    return "Work a small case by hand, and compare each intermediate value with what your code computes."
