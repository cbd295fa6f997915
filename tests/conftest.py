"""Fixtures that all tests share: the built site, a browser cut off from the network, and Hypothesis."""

import contextlib
import fcntl
import functools
import os
import signal
import subprocess
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tools import ROOT

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture
def interrupts():
    """Let SIGINT raise KeyboardInterrupt. A shell starts its background jobs with that signal ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def last_edit():
    files = [file for folder in ("book", "erosionlib", "tools") for file in (ROOT / folder).rglob("*")]
    files += [ROOT / "_config.yml", ROOT / "_toc.yml"]
    return max(file.stat().st_mtime for file in files if file.is_file() and "__pycache__" not in file.parts)


@pytest.fixture(scope="session")
def site():
    """The folder of the site, built now if it is missing or stale. BOOK_SITE names one to use as it is."""
    if "BOOK_SITE" in os.environ:
        return Path(os.environ["BOOK_SITE"]).resolve()
    index = ROOT / "_build" / "html" / "index.html"
    (ROOT / "_build").mkdir(exist_ok=True)
    with (ROOT / "_build" / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not index.exists() or index.stat().st_mtime < last_edit():
            subprocess.run(["make", "book"], cwd=ROOT, check=True)
    return index.parent


class QuietHandler(SimpleHTTPRequestHandler):
    def handle(self):
        with contextlib.suppress(ConnectionError):  # a page may close in the middle of a download
            super().handle()

    def log_message(self, *args):
        pass


@pytest.fixture(scope="session")
def site_url(site, tmp_path_factory):
    """The address of the site on loopback, under a subpath as on GitHub Pages, with no final slash."""
    folder = tmp_path_factory.mktemp("served")
    (folder / "erosion").symlink_to(site)
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(QuietHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/erosion"
        server.shutdown()


@pytest.fixture(scope="module")
def chromium():
    """One browser for a module. Playwright holds the thread's event loop, so it must not outlive it."""
    from playwright.sync_api import sync_playwright

    from tools import browser

    with sync_playwright() as playwright, browser.launch(playwright) as instance:
        yield instance


@pytest.fixture
def problems():
    """The console errors, script errors and outside requests of a test's pages."""
    return []


@pytest.fixture
def open_page(chromium, problems):
    """``open_page(url, **context_options)`` gives a typeset page. Any entry left in ``problems`` fails."""
    from tools import browser

    pages = []

    def open_page(url, **options):
        pages.append(browser.watched_page(chromium, problems, **options))
        browser.visit(pages[-1], url)
        return pages[-1]

    yield open_page
    for page in pages:
        page.context.close()
    assert problems == []
