"""Where the repository and the published site are, and the links that follow from that."""

from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import yaml

from tools import ROOT

PUBLIC_HOSTS = ("github.com", "gitlab.com")
ADDRESS = re.compile(
    r"(?:(?:https?|ssh|git)://(?:[^/]*@)?(?P<host>[\w.-]+)(?P<port>:\d+)?/|[\w.-]+@(?P<scp>[\w.-]+):/?)"
    r"(?P<path>[\w.~-]+(?:/[\w.~-]+)+)/?"
)


@dataclass(frozen=True)
class Repository:
    """A public git repository. It never holds the user name or token that a remote may carry."""

    host: str
    path: str
    branch: str = "HEAD"

    @classmethod
    def parse(cls, address: str, branch: str = "HEAD") -> Repository | None:
        """Read an address in any form that git takes. None if it is not on a server."""
        match = ADDRESS.fullmatch(address.strip())
        if not match:
            return None
        port = match["port"] if match["port"] and address.startswith("https") else ""
        return cls((match["host"] or match["scp"]).lower() + port, match["path"].removesuffix(".git"), branch)

    @property
    def url(self) -> str:
        return f"https://{self.host}/{self.path}"

    def binder(self, file: str) -> str:
        """The link that opens a file of the repository in JupyterLab on mybinder.org."""
        providers = {"github.com": f"gh/{self.path}", "gitlab.com": f"gl/{quote(self.path, safe='')}"}
        spec = providers.get(self.host, f"git/{quote(self.url, safe='')}")
        return f"https://mybinder.org/v2/{spec}/{quote(self.branch, safe='')}?urlpath=lab/tree/{quote(file)}"


def _settings(root: Path, section: str) -> dict[str, Any]:
    return yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8")).get(section) or {}


def _remote(root: Path) -> str:
    if not (root / ".git").exists():  # An unpacked archive may lie inside some other repository.
        return ""
    try:
        command = ["git", "config", "--get", "remote.origin.url"]
        return subprocess.run(command, cwd=root, capture_output=True, text=True).stdout
    except FileNotFoundError:
        return ""


def find_repository(root: Path = ROOT, environ: Mapping[str, str] = os.environ) -> Repository | None:
    """The repository named by ``_config.yml``, else by the CI service, else by the git remote."""
    settings = _settings(root, "repository")
    branch = str(settings.get("branch") or "HEAD")
    if address := settings.get("url"):
        if repository := Repository.parse(address, branch):
            return repository
        raise ValueError(
            "repository.url in _config.yml is not the address of a repository. "
            "Write it as https://github.com/OWNER/NAME, or leave it empty."
        )
    github = (
        f"{environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{environ.get('GITHUB_REPOSITORY', '')}"
    )
    for address in (github, environ.get("CI_PROJECT_URL", ""), _remote(root)):
        repository = Repository.parse(address, branch)
        if repository and repository.host in PUBLIC_HOSTS:
            return repository
    return None


def find_site(root: Path = ROOT, environ: Mapping[str, str] = os.environ) -> str:
    """The address of the published site, from ``html.baseurl`` or BOOK_URL. Empty if unknown."""
    return (_settings(root, "html").get("baseurl") or environ.get("BOOK_URL", "")).rstrip("/")
