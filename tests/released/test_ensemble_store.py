"""An ensemble's store made by edcb634, with Python 3.11.7, is taken up by every later release.

ensemble/program.txt defines the measure, whose results are the same on any machine, and which prints a line
each time it is called. Two calls wrote ensemble/store:

    el.ensemble(measure, [5, 8], range(4), jobs=1, store="store")
    el.ensemble(measure, [5, 8, 12], range(8), jobs=1, store="store")
"""

import shutil
from collections import Counter
from pathlib import Path

import pytest

import erosionlib as el

MADE = Path(__file__).with_name("ensemble")
SETTINGS, SEEDS = [5, 8, 12], range(8)
SAMPLE = {5: 2, 8: 2, 12: 1}  # one member for each call that measured the setting
FIRST_TIME = Counter(SAMPLE) + Counter(2 * SETTINGS)  # and two more, to find which files are the setting's

pytestmark = pytest.mark.filterwarnings("error::erosionlib.EnsembleWarning")


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr("erosionlib.ensembles.store.REVISION", 1)  # as long as no result has been corrected
    return shutil.copytree(MADE / "store", tmp_path / "store")


@pytest.fixture
def run(capsys):
    """Run the program's ensemble. Gives its values, and the number of members measured at each setting."""

    def run(settings, seeds, **options):
        program = {"__name__": "__main__"}
        exec((MADE / "program.txt").read_text(), program)
        result = el.ensemble(program["measure"], settings, seeds, jobs=1, progress=False, **options)
        calls = Counter(int(line.split()[0]) for line in capsys.readouterr().out.splitlines())
        return result.values.tolist(), calls

    return run


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def test_only_the_sample_is_measured_again(run, store):
    fresh, calls = run(SETTINGS, SEEDS)
    assert calls == {5: 8, 8: 8, 12: 8}
    values, calls = run(SETTINGS, SEEDS, store=store)
    assert values == fresh and calls <= FIRST_TIME
    assert run(SETTINGS, SEEDS, store=store) == (fresh, SAMPLE)
    assert contents(MADE / "store").items() <= contents(store).items()


def test_seeds_and_settings_are_added_beside_the_old_files(run, store):
    settings, seeds = [*SETTINGS, 6], range(10)
    fresh, _ = run(settings, seeds)
    values, calls = run(settings, seeds, store=store)
    assert values == fresh and calls <= FIRST_TIME + Counter({5: 2, 8: 2, 12: 2, 6: 10})
    values, calls = run(settings, seeds, store=store)
    assert values == fresh and calls.total() <= sum(SAMPLE.values()) + len(settings)
    assert contents(MADE / "store").items() <= contents(store).items()
