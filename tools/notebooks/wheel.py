"""The library as a wheel, which the site and the notebooks carry. The same source gives the same bytes."""

import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tools import ROOT

FOLDER = "wheels"
"""Where the site keeps it."""
NEW_YEAR_2020 = "1577836800"


@dataclass(frozen=True)
class Wheel:
    """The name and the content of a wheel's file."""

    name: str
    data: bytes

    @property
    def version(self) -> str:
        return self.name.split("-")[1]

    @property
    def address(self) -> str:
        """Its path from the root of the site."""
        return f"{FOLDER}/{self.name}"

    def write(self, folder: Path) -> Path:
        """Save it in a folder, which is made if need be."""
        folder.mkdir(parents=True, exist_ok=True)
        (folder / self.name).write_bytes(self.data)
        return folder / self.name


@cache
def library_wheel(root: Path = ROOT) -> Wheel:
    """Build the wheel, without the network and from a copy, so that nothing is left in the repository."""
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name)
        sources = [root / "pyproject.toml", root / "README.md", root / "LICENSE"]
        for file in [*sources, *(root / "erosionlib").rglob("*")]:
            path = file.relative_to(root)
            if file.is_file() and not any(part.startswith((".", "__pycache__")) for part in path.parts):
                (copy / path).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, copy / path)
                (copy / path).chmod(0o644)
        build = "import os, setuptools.build_meta as backend; os.umask(0o22); backend.build_wheel('dist')"
        result = subprocess.run(
            [sys.executable, "-c", build],
            cwd=copy,
            env=os.environ | {"SOURCE_DATE_EPOCH": NEW_YEAR_2020},
            capture_output=True,
            text=True,
        )
        if result.returncode:
            raise ValueError(f"The library's wheel could not be built.\n{result.stderr[-2000:]}")
        (file,) = copy.glob("dist/*.whl")
        return Wheel(file.name, file.read_bytes())
