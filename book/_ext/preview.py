"""Forwards to ``python -m tools.preview``, since this address of the command has been published."""

import os
import subprocess
import sys
from pathlib import Path

environment = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[2])}
sys.exit(subprocess.call([sys.executable, "-m", "tools.preview", *sys.argv[1:]], env=environment))
