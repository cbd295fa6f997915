"""The site in Chromium. Every test also fails on a console error or an outside request."""

import nbformat
import pytest
from accessibility import serious_findings
from playwright.sync_api import expect

from tools import browser
from tools.notebooks.contents import all_pages

expect.set_options(timeout=60_000)
ON_A_PHONE = {"viewport": browser.PHONE, "has_touch": True, "reduced_motion": "reduce"}


@pytest.fixture(params=["subpath", "file"])
def base(request, site, site_url):
    return site_url if request.param == "subpath" else site.as_uri()


@pytest.mark.parametrize("name", all_pages())
def test_page_is_typeset_accessible_and_fits_a_phone(name, site, open_page):
    page = open_page(f"{site.as_uri()}/book/{name}.html", **ON_A_PHONE)
    browser.unfold(page)
    assert browser.math_faults(page) == []
    assert browser.overflow(page) == []
    assert serious_findings(page) == []


@pytest.mark.parametrize("name", ["welcome", "03-linearization"])
def test_dark_pages_have_contrast(name, site_url, open_page):
    page = open_page(f"{site_url}/book/{name}.html", color_scheme="dark", reduced_motion="reduce")
    browser.unfold(page)
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert serious_findings(page, runOnly=["color-contrast"]) == []


def test_the_checks_see_what_they_look_for(site_url, open_page, problems):
    page = open_page(f"{site_url}/book/references.html", **ON_A_PHONE)
    page.evaluate(
        r"""async () => {
          document.querySelector(".bd-article").innerHTML +=
            '<p style="width: 600px">wide</p><button></button><span class="math">\\(\\frac{1}\\)</span>';
          console.error("planted");
        }"""
    )
    assert browser.overflow(page) and browser.math_faults(page) and serious_findings(page)
    assert "planted" in problems.pop()


def test_maths_is_drawn_in_its_own_fonts(base, open_page):
    page = open_page(f"{base}/book/notation.html")
    assert page.locator("mjx-container").count() > 10
    assert page.evaluate(
        "[...document.fonts].some(f => f.family.includes('MJXTEX') && f.status === 'loaded')"
    )


def test_search_finds_a_chapter(base, open_page):
    page = open_page(f"{base}/book/references.html")
    page.locator(".search-button__button:visible").first.click()
    expect(page.locator("input[type=search]:visible")).to_have_count(1)
    page.keyboard.type("Gershgorin")
    page.keyboard.press("Enter")
    page.locator("ul.search a[href*='11-stability']").first.click()
    expect(page.locator(".bd-article h1")).to_contain_text("11.")


def test_the_phone_menu_opens_and_leads_to_a_page(base, open_page):
    page = open_page(f"{base}/book/references.html", **ON_A_PHONE)
    link = page.locator("a.reference:visible", has_text="Notation").first
    page.locator(".primary-toggle:visible").tap()
    link.tap()
    expect(page.locator(".bd-article h1")).to_contain_text("Notation")


def test_the_front_door_and_previous_and_next(base, open_page):
    page = open_page("about:blank", reduced_motion="reduce")
    page.goto(f"{base}/index.html", wait_until="commit")
    page.wait_for_url("**/book/welcome.html")
    page.locator("a.right-next").click()
    page.wait_for_url("**/book/01-oscillators.html")
    page.locator("a.left-prev").click()
    page.wait_for_url("**/book/welcome.html")


def test_a_solution_opens_by_keyboard_and_the_notebook_downloads(site_url, open_page):
    page = open_page(f"{site_url}/book/03-linearization.html")
    solution = page.locator("div.solution").first
    expect(solution.locator("section")).to_be_hidden()
    solution.locator("button.toggle-button").press("Enter")
    expect(solution.locator("section")).to_be_visible()
    with page.expect_download() as started:
        page.get_by_role("link", name="Notebook", exact=True).click()
    assert started.value.suggested_filename == "03-linearization.ipynb"
    assert nbformat.read(started.value.path(), 4).cells[0].source.startswith("# 3. ")
