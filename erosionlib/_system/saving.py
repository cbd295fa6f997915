"""Saving results safely, and telling when they are out of date. The build and the course use this too."""

import hashlib
import os
import sys
import threading
from pathlib import Path

LIBRARY = Path(__file__).parents[1]


def save(path: Path, data: bytes, durable: bool = False) -> None:
    """Write a file so that a crash leaves the old one or the new one. A durable one survives a power cut."""
    if path.exists() and path.read_bytes() == data:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}.new")
    try:
        with draft.open("wb") as stream:
            stream.write(data)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def library_digest(*more: Path) -> str:
    """A key for caches. It changes with Python, any installed package, the library, or `more` files."""
    packages = {path.name for folder in sys.path for path in Path(folder).glob("*-*.*-info")}
    digest = hashlib.sha256(repr((sys.version, sorted(packages))).encode())
    for file in [*sorted(LIBRARY.rglob("*")), *more]:
        if file.is_file() and "__pycache__" not in file.parts:
            digest.update(file.name.encode() + b"\0" + file.read_bytes())
    return digest.hexdigest()
