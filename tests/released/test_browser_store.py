"""A reader's work, saved by the site of edcb634, is all in place on today's site.

browser-store.json is the whole of Chromium's localStorage after work on Chapters 7 and 13 of that site.
"""

import json
from pathlib import Path

import pytest

SAVED = json.loads(Path(__file__).with_name("browser-store.json").read_text("utf-8"))


def saved(kind, name):
    (value,) = [value for key, value in SAVED.items() if key.endswith(f'"{kind}","{name}"]')]
    return json.loads(value)


@pytest.fixture
def come_back(open_page, site_url):
    """Open a chapter in a browser that holds the saved work."""

    def come_back(chapter):
        entries = [{"name": key, "value": value} for key, value in SAVED.items()]
        origin = {"origin": site_url.removesuffix("/erosion"), "localStorage": entries}
        return open_page(
            f"{site_url}/book/{chapter}.html", storage_state={"cookies": [], "origins": [origin]}
        )

    return come_back


def test_each_edit_is_in_its_cell(come_back):
    page = come_back("07-star")
    cells = {
        "setup": page.locator(".cell.tag_setup"),
        "fig-three-stars": page.locator(".cell:has(#fig-three-stars)"),
        "a4a4b05c": page.locator(
            ".cell", has=page.locator(".cell_output", has_text="[0. 1. 1. 1. 1. 1. 7.]")
        ),
        "ex-star-erosion": page.locator("#ex-star-erosion ~ .cell.tag_starter").first,
    }
    for name, cell in cells.items():
        assert cell.locator(".cell_input pre").first.text_content() == saved("edit", name)["code"]
    assert page.locator(".run-strays, .store-notes p").count() == 0


def test_answers_and_finished_exercises_are_as_they_were_left(come_back):
    page = come_back("07-star")
    boxes = {
        "a-star-five-hub": ("12/25", "right"),
        "a-star-five-J": ("0.0576", "right"),
        "a-star-knee": ("100/", ""),
    }
    for name, (text, tone) in boxes.items():
        assert page.locator(f"#{name} input").input_value() == text
        assert page.locator(f"#{name}").get_attribute("data-tone") == tone
    for name, tone in {"q-star-extra-link": "right", "q-star-peak": "wrong"}.items():
        assert (
            page.locator(f"#{name} label:has(:checked)").inner_text().strip() == saved("answer", name)["text"]
        )
        assert page.locator(f"#{name}").get_attribute("data-tone") == tone
    done = page.locator(".exercise:has(.done :checked)").evaluate_all("all => all.map((one) => one.id)")
    assert sorted(done) == ["ex-star-expand", "ex-star-of-five"]


def test_the_sketch_and_the_words_about_it_are_kept(come_back):
    page = come_back("13-your-network")
    assert page.locator("#q-own-worst-eight textarea").input_value() == "A clique with a long tail."
    assert page.locator(".pad-J").text_content() == "J = 0.64"
    assert "Your record is 1%" in page.locator(".pad-challenge").text_content()
    board = page.locator(".pad-board").bounding_box()
    assert page.locator(".pad-node").count() == 5
    for node in saved("sketch", "pad")["nodes"]:
        box = page.locator(f'[data-node="{node["name"]}"]').bounding_box()
        x = (box["x"] + box["width"] / 2 - board["x"]) / board["width"]
        y = (box["y"] + box["height"] / 2 - board["y"]) / board["height"]
        assert (x, y) == pytest.approx((node["x"], node["y"]), abs=0.02)
