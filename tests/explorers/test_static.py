"""Packing, caching and the formats of a cell's output."""

import io
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from IPython.core.formatters import DisplayFormatter
from matplotlib.image import imread

from erosionlib import explorers
from erosionlib.explorers import Explorer, panels, picture, slider, static

JSON = st.recursive(
    st.none() | st.booleans() | st.integers(0, 3) | st.floats(allow_nan=False) | st.text(max_size=20),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("xyz"), inner),
)


@given(st.lists(st.dictionaries(st.sampled_from("xyz"), JSON), max_size=4))
def test_packing_loses_nothing_and_stores_a_repeat_once(views):
    packed = static.pack(views * 2)

    def unpack(value):
        item = packed["pool"][value[0]] if isinstance(value, list) else value
        if isinstance(item, dict):
            return {key: unpack(inner) for key, inner in item.items()}
        return [unpack(inner) for inner in item] if isinstance(item, list) else item

    assert json.dumps([unpack([place]) for place in packed["views"]]) == json.dumps(views * 2)
    assert packed["pool"] == static.pack(views)["pool"]


@pytest.fixture
def calls():
    return []


@pytest.fixture
def small(calls):
    def compute(a, b):
        calls.append((a, b))
        axis = panels.axis("x", 0, 4)
        return panels.view(panels.plot(panels.points(a, b), x=axis, y=axis), reading=f"{a} {b}")

    controls = [slider("a", "A", [1, 2, 3]), slider("b", "B", [1, 2], kernel_only=True)]
    return Explorer("Small", "One point.", controls, compute)


def test_two_pages_share_one_grid_unless_it_would_differ(small, calls, tmp_path, monkeypatch):
    monkeypatch.setenv("EROSIONLIB_CACHE", str(tmp_path / "new"))
    first = static.cached_grid_json("small", small)
    assert static.cached_grid_json("small", small.starting_at(a=3)) == first
    assert calls == [(1, 1), (2, 1), (3, 1)]
    assert static.cached_grid_json("small", small.starting_at(b=2)) != first


@pytest.mark.parametrize("name", ["library/theory.py", "packages/numpy-{}.dist-info"])
def test_a_change_to_the_library_or_a_package_renews_the_grid(name, small, calls, tmp_path, monkeypatch):
    (tmp_path / name).parent.mkdir()
    monkeypatch.setenv("EROSIONLIB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("erosionlib._system.saving.LIBRARY", tmp_path / "library")
    monkeypatch.syspath_prepend(tmp_path / "packages")
    for version in ("1.0", "1.0", "2.0"):
        (tmp_path / name.format(version)).write_text(version)
        static.cached_grid_json("small", small)
    assert len(calls) == 6


def test_too_much_data_is_refused(small):
    with pytest.raises(ValueError, match="limit is 500 kB"):
        static.html("small", small, json.dumps(np.random.default_rng(0).random(80_000).tolist()), b"")


@pytest.mark.parametrize(("setting", "extra"), [("print", set()), ("static", {"text/html"})])
def test_the_formats_of_an_output(setting, extra, small, monkeypatch):
    monkeypatch.setenv("EROSIONLIB_SETTING", setting)
    monkeypatch.setattr(explorers, "load", lambda name, kernel: small)
    formats, _ = DisplayFormatter().format(explorers.explore("small"))
    assert formats.keys() == {"image/png", "text/plain"} | extra
    assert imread(io.BytesIO(formats["image/png"])).shape[1] > 600


def test_the_picture_shows_the_opening_setting_and_keeps_text_as_text(small):
    (axes,) = picture.figure(small.starting_at(a=3).view()).axes
    assert axes.collections[0].get_offsets().tolist() == [[3, 1]]
    assert picture.png(replace(small, title=r"$\broken{$")) != picture.png(small)
