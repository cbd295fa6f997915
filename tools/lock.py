"""Resolve requirements-lock.txt with uv, for every Python and system that the book names.

Versions already in the lock stay where they can. Arguments go to ``uv pip compile``, as ``--upgrade`` does.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools import ROOT
from tools.environment import PYTHONS

LOCK = ROOT / "requirements-lock.txt"
SYSTEMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "aarch64-apple-darwin",
    "x86_64-apple-darwin",
    "x86_64-pc-windows-msvc",
)


def _compile(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "requirements-dev.txt", "--no-python-downloads"]
    plain = ["--quiet", "--no-header", "--no-annotate", "--no-emit-package", "erosionlib"]
    return subprocess.run([*command, *plain, *arguments], cwd=ROOT, capture_output=True, text=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        draft, bench = Path(folder, "lock.txt"), Path(folder, "bench.txt")
        bench.write_text("-e .[bench]\n", encoding="utf-8")
        if LOCK.exists():
            shutil.copyfile(LOCK, draft)
        everywhere = ["--universal", "--python-version", f"{PYTHONS[0]}.0", "--fork-strategy", "fewest"]
        if (result := _compile(bench, *everywhere, "--output-file", draft, *sys.argv[1:])).returncode:
            sys.exit(result.stderr)
        faults = []
        for python in PYTHONS:
            for system in SYSTEMS:
                target = ["--python-version", f"{python}.0", "--python-platform", system]
                if (result := _compile(*target, "--constraint", draft, "--only-binary", ":all:")).returncode:
                    faults.append(f"Python {python} on {system} lacks a wheel.\n{result.stderr}")
        if faults:
            sys.exit("\n".join([*faults, f"{LOCK.name} is unchanged."]))
        heading = f"# Written by make lock, for Python {PYTHONS[0]} to {PYTHONS[-1]} on any system.\n"
        LOCK.write_text(heading + draft.read_text(encoding="utf-8"), encoding="utf-8")
    print(f"Wrote {LOCK.name}. Each of {len(PYTHONS) * len(SYSTEMS)} Pythons and systems has all its wheels.")


if __name__ == "__main__":
    main()
