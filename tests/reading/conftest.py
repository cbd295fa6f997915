"""Fixtures for the reader. Every sample file is written by the test that reads it."""

import pytest

import erosionlib as el


@pytest.fixture
def read(tmp_path):
    """Save text or bytes under a name, and read the file."""

    def save_and_read(content, name="network.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return el.read_network(path, **options)

    return save_and_read


@pytest.fixture
def links():
    """The links of a graph as {(u, v): weight}, with u before v."""
    return lambda G: {tuple(sorted((u, v))): w for u, v, w in G.edges(data="weight")}
