"""Before make builds anything for the browser tests, see that Chromium starts, or say how to get it."""

import os
import sys
from pathlib import Path

from playwright.sync_api import Error, sync_playwright

from tools.browser import launch


def remedy() -> str:
    """The one command that gives this machine a browser."""
    release = Path("/etc/os-release")
    if release.is_file() and "ID=debian" in release.read_text(encoding="utf-8").splitlines():
        sudo = "sudo " if os.geteuid() else ""
        return f"{sudo}apt-get update && {sudo}apt-get install chromium"
    return ".venv/bin/python -m playwright install --with-deps chromium"


def main() -> None:
    with sync_playwright() as playwright:
        try:
            launch(playwright).close()
            return
        except Error as error:
            cause = error.message.splitlines()[0]
    sys.exit(
        f"The tests need Chromium, and none would start. ({cause})\nGet it with:\n\n    {remedy()}\n\n"
        "Or name a Chrome or Chromium that you have, as in: make test CHROMIUM=/path/to/chrome"
    )


if __name__ == "__main__":
    main()
