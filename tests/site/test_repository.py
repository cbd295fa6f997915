"""The address of the repository: the right one, or none."""

import subprocess

import pytest

from tools.notebooks.repository import Repository, find_repository, find_site


def checkout(folder, setting="", remote=None):
    (folder / "_config.yml").write_text(f"repository: {{url: '{setting}'}}\n")
    if remote:
        subprocess.run(["git", "init", "--quiet"], cwd=folder, check=True)
        subprocess.run(["git", "remote", "add", "origin", remote], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize(
    "remote",
    [
        "https://github.com/ada/book.v2",
        "https://github.com/ada/book.v2.git/",
        "https://ada:made-up-token@github.com/ada/book.v2.git",
        "git@github.com:ada/book.v2.git",
        "ssh://git@github.com:22/ada/book.v2",
    ],
)
def test_every_form_of_remote_gives_the_public_address(remote, tmp_path):
    assert find_repository(checkout(tmp_path, remote=remote), {}).url == "https://github.com/ada/book.v2"


@pytest.mark.parametrize(
    "remote", [None, "/srv/git/book.git", "../book", "file:///a/b/c", "git@laptop:ada/book"]
)
def test_a_remote_that_binder_cannot_reach_gives_no_address(remote, tmp_path):
    assert find_repository(checkout(tmp_path, remote=remote), {}) is None


def test_the_setting_beats_ci_which_beats_the_remote(tmp_path):
    ci = {"GITHUB_REPOSITORY": "from/ci"}
    assert find_repository(checkout(tmp_path, remote="git@github.com:from/remote"), ci).path == "from/ci"
    assert find_repository(checkout(tmp_path, "https://example.org/from/setting"), ci).path == "from/setting"


def test_a_setting_that_is_no_address_is_refused(tmp_path):
    with pytest.raises(ValueError, match="repository.url"):
        find_repository(checkout(tmp_path, "ada/book"), {})


def test_the_site_is_never_guessed(tmp_path):
    assert find_site(checkout(tmp_path), {"GITHUB_REPOSITORY": "ada/book"}) == ""
    assert find_site(tmp_path, {"BOOK_URL": "https://example.org/book/"}) == "https://example.org/book"


@pytest.mark.parametrize(
    ("address", "branch", "spec"),
    [
        ("https://github.com/ada/book", "HEAD", "gh/ada/book/HEAD"),
        ("https://gitlab.com/uni/ada/book", "term/1", "gl/uni%2Fada%2Fbook/term%2F1"),
        ("https://example.org/ada/book", "main", "git/https%3A%2F%2Fexample.org%2Fada%2Fbook/main"),
    ],
)
def test_binder_links(address, branch, spec):
    link = Repository.parse(address, branch).binder("notebooks/07-star.ipynb")
    assert link == f"https://mybinder.org/v2/{spec}?urlpath=lab/tree/notebooks/07-star.ipynb"
