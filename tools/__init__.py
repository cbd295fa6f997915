"""The code that builds the book. docs/architecture.md says what each part does.

`environment` runs before anything is installed, so this file imports only the standard library.
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
