"""Give make a working .venv, whatever it finds there.

This runs before anything is installed, on whichever Python the reader has. So it uses the standard library
alone, and syntax that Python 3.7 can read.
"""

from __future__ import annotations

import argparse
import hashlib
import itertools
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from tools import ROOT

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
"""The versions for which every package of the lock has a wheel. `make lock` checks that."""
UNSUITABLE = 3
"""The exit status when it is the Python that cannot work."""
STAMP = "book-environment.json"
GROUPS = {
    "book": ["-r", "requirements.txt"],
    "test": ["-r", "requirements-dev.txt"],
    "instructors": ["-r", "requirements.txt", "-e", ".[instructors]"],
    "bench": ["-r", "requirements.txt", "-e", ".[bench]"],
}
INCLUDES = {"test": ["book", "instructors"], "instructors": ["book"], "bench": ["book"]}
IDENTITY = "import os, sys; print(os.path.realpath(sys.base_prefix), sys.version)"


def _output(*command: str | Path) -> str | None:
    """What a command prints, or None if it fails."""
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
    except (OSError, subprocess.SubprocessError):
        return None


def refusal() -> str | None:
    """Why the running Python cannot make the environment, and what to do. None if it can."""
    version = f"{sys.version_info[0]}.{sys.version_info[1]}"
    usual = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
    if version not in PYTHONS or not usual:
        names = [f"python{other}" for other in reversed(PYTHONS) if other != version]
        found = next((name for name in names if _output(name, "-c", IDENTITY)), None)
        fix = "This machine has one. Name it" if found else "Install one, from python.org say, and name it"
        return (
            f"{sys.executable} is {'' if usual else 'an unusual build of '}Python {version}. "
            f"The book's pinned packages need the standard Python {PYTHONS[0]} to {PYTHONS[-1]}.\n"
            f"{fix}, as in: make book PYTHON={found or names[0]}"
        )
    if not (find_spec("venv") and find_spec("ensurepip")):
        return (
            f"{sys.executable} cannot make a virtual environment: it lacks venv or ensurepip.\n"
            f"On Debian or Ubuntu, run: sudo apt-get install python{version}-venv\n"
            "Elsewhere, name another Python with PYTHON=."
        )
    return None


def _stamp(venv: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((venv / STAMP).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def _packages(venv: Path) -> set[str]:
    return {folder.name for folder in venv.glob("lib/*/site-packages/*.dist-info")}


def _pins() -> str:
    files = [ROOT / "pyproject.toml", *sorted(ROOT.glob("requirements*.txt"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _fault(venv: Path, any_python: bool) -> str | None:
    """Why packages cannot be installed into what is there. None if they can."""
    identity = _output(venv / "bin" / "python", "-c", IDENTITY)
    if not identity or not (venv / "pyvenv.cfg").is_file() or not (venv / "bin" / "pip").is_file():
        return "is incomplete, or its Python is gone"
    # An environment's scripts hold its address.
    home = _stamp(venv).get("home") or (venv / "bin" / "pip").read_text(errors="replace")
    if f"{venv}{os.sep}" not in home:
        return "was made in another folder"
    if not any(f" {version}." in identity for version in PYTHONS):
        return "has a Python that the book cannot use"
    if not any_python and identity != _output(sys.executable, "-c", IDENTITY):
        return "was made by another Python"
    return None


def _installed(venv: Path) -> list[str]:
    """The groups that are there, whole and as they are pinned today."""
    stamp = _stamp(venv)
    current = stamp.get("pins") == _pins() and set(stamp.get("packages", [])) <= _packages(venv)
    return stamp.get("groups", []) if current else []


def _pip(venv: Path, *arguments: str) -> bool:
    command = [str(venv / "bin" / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    return subprocess.run([*command, *arguments], cwd=ROOT).returncode == 0


def _install(venv: Path, group: str, ours: bool) -> bool:
    groups = sorted({group, *INCLUDES.get(group, []), *_installed(venv)})
    print(f"Installing the pinned packages into {venv.name}. The first time takes a few minutes.", flush=True)
    if not _pip(venv, "--constraint", "requirements-lock.txt", *GROUPS[group]):
        return False
    if group == "test":  # The widgets' tests put this folder first on the path.
        shutil.rmtree(venv / "ipywidgets7", ignore_errors=True)
        apart = ["--no-deps", "--target", str(venv / "ipywidgets7")]
        if not _pip(venv, *apart, "-r", "requirements-ipywidgets7.txt"):
            return False
    stamp = {"ours": ours, "home": f"{venv}{os.sep}", "pins": _pins(), "groups": groups}
    (venv / STAMP).write_text(json.dumps({**stamp, "packages": sorted(_packages(venv))}), encoding="utf-8")
    return True


def _create(venv: Path, python: str) -> bool:
    return subprocess.run([python, "-m", "venv", str(venv)]).returncode == 0


def _replace(venv: Path, group: str) -> bool:
    """Make a new environment. The old one comes back if that fails, and is deleted only if make made it."""
    python = sys.executable
    if Path(sys.prefix).resolve() == venv.resolve():  # It is activated, and about to move.
        python = os.path.realpath(getattr(sys, "_base_executable", python))
    names = (venv.with_name(f"{venv.name}.old-{n}") for n in itertools.count(1))
    old = next(name for name in names if not os.path.lexists(name))
    if os.path.lexists(venv):
        venv.rename(old)
    done = False
    try:
        done = _create(venv, python) and _install(venv, group, ours=True)
    finally:
        if not done:
            shutil.rmtree(venv, ignore_errors=True)
        if not done and os.path.lexists(old):
            old.rename(venv)
    if _stamp(old).get("ours") and not old.is_symlink():
        shutil.rmtree(old, ignore_errors=True)
    elif os.path.lexists(old):
        print(f"The earlier {venv.name} is kept as {old.name}. Delete it if you do not need it.")
    return done


def _require_python() -> None:
    reason = refusal()
    if reason:
        print(reason, file=sys.stderr)
        sys.exit(UNSUITABLE)


def ensure(venv: Path, group: str, any_python: bool) -> bool:
    """Have `venv` hold a group of packages. Unless `any_python`, it must be of the running Python."""
    fault = _fault(venv, any_python)
    if not fault:
        if group in _installed(venv) or _install(venv, group, ours=bool(_stamp(venv).get("ours"))):
            return True
        fault = "could not be brought up to date"
    _require_python()
    if os.path.lexists(venv):
        print(f"{venv.name} {fault}. Making a new one.", flush=True)
    return _replace(venv, group)


def rehearse(group: str) -> bool:
    """Have pip find every package of a group for the running Python, and install none."""
    _require_python()
    with tempfile.TemporaryDirectory() as folder:
        options = ["--dry-run", "--constraint", "requirements-lock.txt", *GROUPS[group]]
        return _create(Path(folder), sys.executable) and _pip(Path(folder), *options)


def main() -> None:
    parser = argparse.ArgumentParser(description="Set up .venv with a group of pinned packages.")
    parser.add_argument("group", choices=GROUPS)
    parser.add_argument("--any-python", action="store_true", help="keep a sound .venv of another Python")
    parser.add_argument("--dry-run", action="store_true", help="only check that it would install")
    args = parser.parse_args()
    try:
        done = rehearse(args.group) if args.dry_run else ensure(ROOT / ".venv", args.group, args.any_python)
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the same command again to go on.")
    except OSError as error:
        sys.exit(f"The environment could not be set up: {error}")
    if not done:
        sys.exit(
            "The packages could not be installed, for the reason above. Most often it is the network.\n"
            "Nothing needs cleaning up: run the same command again."
        )


if __name__ == "__main__":
    main()
