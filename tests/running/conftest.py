"""Pages whose requests to Pyodide's CDN are answered from the verified copy."""

import pytest
from playwright.sync_api import expect

from benchmarks import driving

expect.set_options(timeout=120_000)


@pytest.fixture
def chapter(open_page, site_url):
    """``chapter(name)`` opens a page. Its ``asked`` lists the files that it has requested from the CDN."""

    def chapter(name, changed="", **options):
        page = open_page(f"{site_url}/book/{name}.html", reduced_motion="reduce", **options)
        page.asked = driving.answer_cdn(page.context, changed)
        return page

    return chapter
