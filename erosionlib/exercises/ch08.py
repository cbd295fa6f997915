"""Checks for Chapter 8, The chain and the ring."""

import numpy as np

from .._inputs.checks import Array
from ..closed_forms import chain_eigenvalues
from .checking import Exercise, Mistake
from .inputs import vector
from .rules import EIGENVECTORS, INVERSES, SOLVERS, Rule

MATRICES = "networkx.* numpy.eye numpy.diag numpy.tri numpy.tril numpy.triu"


def _response(y: Array, mean: float) -> Array:
    return np.concatenate([[0], -np.cumsum(np.cumsum(y - mean))[:-1]])


def _centred(x: Array) -> Array:
    return x - x.mean()


def _relaxation_time(N: int, K: float, alpha: float) -> float:
    return 1 / (K * np.cos(alpha) * chain_eigenvalues(N)[1])


EXERCISES = [
    Exercise(
        "chain_relaxation_time",
        _relaxation_time,
        lambda: [(3, 1.0, 0.0), (10, 2.0, 0.5), (100, 5.0, 0.04), (6, 0.5, -0.3)],
        [
            Mistake(
                lambda N, K, a: 1 / _relaxation_time(N, K, a), "That is a rate. The exercise asks for a time."
            ),
            Mistake(lambda N, K, a: _relaxation_time(N, K, 0), "The lag changes the slope of H."),
            Mistake(
                lambda N, K, a: N**2 / (np.pi**2 * K * np.cos(a)), "That holds for long chains. Be exact."
            ),
            Mistake(
                lambda N, K, a: 1 / (K * np.cos(a) * chain_eigenvalues(N)[2]),
                "You have used mode 3. Look at how the formula counts the modes.",
            ),
        ],
    ),
    Exercise(
        "chain_response",
        lambda y: _centred(_response(y, y.mean())),
        lambda: [(vector(size),) for size in (2, 3, 5, 12)],
        [
            Mistake(lambda y: _response(y, y.mean()), "The gaps are right. Now give the result mean zero."),
            Mistake(
                lambda y: _centred(-np.cumsum(np.cumsum(y - y.mean()))),
                "Everything is shifted by one node. No gap comes before the first node.",
            ),
            Mistake(lambda y: _centred(_response(y, 0)), "The pseudoinverse first removes the mean of y."),
            Mistake(lambda y: -_centred(_response(y, y.mean())), "Nodes with a larger drive should lead."),
        ],
        rules=[
            Rule(
                f"erosionlib.* {MATRICES} {EIGENVECTORS} {INVERSES} {SOLVERS}",
                "Form no matrix. One running total gives the gaps, and a second the phases.",
            )
        ],
    ),
]
