"""Whole rows of each stored table are computed again from their seeds, so that a stale table fails."""

import functools
import math
from importlib import resources

import numpy as np
import pytest

import erosionlib as el
from erosionlib.paper import TABLES, figures, table
from erosionlib.paper.__main__ import main

run = functools.partial(el.ensemble, jobs=1, progress=False)

SAMPLES = [
    ("figure1", "per alpha K", {"pers": ["shared"], "alphas": [0.15], "K": [0.5, 2.0, 100.0]}),
    ("figure1", "per alpha K", {"pers": ["node"], "alphas": [0.05], "K": [1000.0]}),
    ("figure2", "model parameter per K", {"models": [("BAER", 0.33)], "pers": ["edge"], "K": [1.0, 50.0]}),
    ("figure3", "model parameter per", {"models": [("scale-free", 3.5)]}),
    ("figure4", "per alpha", {"pers": ["shared"], "alphas": [0.6]}),
    ("figure4", "per alpha", {"pers": ["node"], "alphas": [0.45]}),
    ("thresholds", "per seed", {"seeds": [57]}),
    ("figure6", "network N", {"shapes": [("star", 7), ("chain", 100)]}),
    ("figure7", "q keep", {"rewirings": [(0.05, "first")]}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "keys", "sample"), SAMPLES, ids=[name for name, *_ in SAMPLES])
def test_stored_rows_are_what_the_code_gives(name, keys, sample):
    rows = list(getattr(figures, name)(run, **sample))
    assert rows
    for row in rows:
        (stored,) = table(name, **{key: row[key] for key in keys.split()})
        assert list(row) == list(stored.dtype.names)
        if row.get("averaging_error"):  # chaos amplifies rounding, which differs between machines
            noise = math.hypot(row.pop("averaging_error"), stored.averaging_error)
            assert row.pop("erosion") == pytest.approx(stored.erosion, abs=4 * noise)
            assert 1 / 4 < row.pop("erosion_error") / stored.erosion_error < 4
        for column, value in row.items():
            rel = 1e-2 if column.endswith("_error") else 1e-5  # errors are stored to three digits
            assert stored[column] == (value if isinstance(value, str) else pytest.approx(value, rel=rel)), (
                column
            )


def test_every_table_is_sampled_and_whole():
    assert {name for name, *_ in SAMPLES} == set(TABLES)
    assert {name: len(table(name)) for name in TABLES} == {
        "figure1": 3 * 5 * len(figures.STRENGTHS),
        "figure2": 8 * 3 * len(figures.STRENGTHS),
        "figure3": 8 * 3,
        "figure4": 3 * len(figures.MEAN_LAGS),
        "thresholds": 3 * 100,
        "figure6": len(figures.SHAPES),
        "figure7": len(figures.REWIRING) + 1,
    }


@pytest.mark.slow
def test_the_command_writes_a_table_and_resumes(tmp_path):
    arguments = ["figure6", "--jobs", "1", "--out", str(tmp_path), "--store", str(tmp_path / "store")]
    main(arguments)
    first = (tmp_path / "figure6.csv").read_text()
    files = {file: file.read_bytes() for file in (tmp_path / "store").iterdir()}
    main(arguments)
    assert files and files == {file: file.read_bytes() for file in (tmp_path / "store").iterdir()}
    assert (tmp_path / "figure6.csv").read_text() == first
    stored = (resources.files("erosionlib.paper") / "tables" / "figure6.csv").read_text()
    fresh, old = (
        np.loadtxt(text.splitlines()[1:], delimiter=",", usecols=range(1, 8)) for text in (first, stored)
    )
    assert fresh == pytest.approx(old, rel=1e-5)


def test_bad_requests_are_explained(tmp_path, capsys):
    with pytest.raises(ValueError, match="'figure1'"):
        table("figure5")
    with pytest.raises(ValueError, match="column of figure6"):
        table("figure6", K=1)
    with pytest.raises(ValueError, match=r"Choose from \['chain', 'star'\]"):
        table("figure6", network="ring")
    with pytest.raises(SystemExit):
        main(["figure5"])
    assert "choose from figure1" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="jobs must be"):
        main(["--jobs", "0", "--out", str(tmp_path)])
