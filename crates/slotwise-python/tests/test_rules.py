"""People, quantities and goals, from keywords to frames and the page."""

import slotwise
from playwright.sync_api import expect
from test_page import MARKUP, browser, colours, show  # noqa: F401

TALKS = [
    {"id": "bees", "name": MARKUP, "host": "Ames", "guest": MARKUP, "day": "Mon", "from": "9:00", "to": "12:00"},
    {"id": "maps", "name": "Maps", "host": "Boll", "guest": "Ames", "day": "Mon", "from": "9:00", "to": "12:00"},
    {"id": "moss", "name": "Moss", "host": "Boll", "guest": "TBA", "day": "Tue", "from": "9:00", "to": "12:00"},
]
FREE = [{"who": "Ames", "start": "10:00", "end": "12:00"}]


def talks(**options):
    return slotwise.fit(TALKS, machines=2, duration="1h", column={"who": ["host", "guest"]}, open=FREE, **options)


def test_people_and_goals_are_keywords():
    result = talks(prefer=["least-delay", "fewest-resources"])
    assert result.goals == [
        {"name": "least-delay", "value": 3 * 3600, "bound": 3 * 3600},
        {"name": "fewest-resources", "value": 1, "bound": 1},
    ]
    assert list(talks(for_="boll", previous=result, keep=True).to_frame("polars")["id"]) == ["maps", "moss"]


def test_a_frame_has_a_row_for_each_resource_of_a_quantity():
    loans = [{"id": "choir", "start": 1, "end": 3, "quantity": 2}, {"id": "band", "start": 1, "end": 3, "quantity": 4}]
    frame = slotwise.assign(loans, resources=[{"id": "mic", "count": 3}]).to_frame("polars")
    assert frame.select("id", "resource").rows() == [("choir", "mic-1"), ("choir", "mic-2"), ("band", None)]


def test_the_page_has_lanes_for_people_and_grids_to_print(show):  # noqa: F811
    page = show(talks())
    page.select_option("#by", "people")
    page.evaluate("new Promise(requestAnimationFrame)")
    assert colours(page, "#lanes") > 5
    page.select_option("#view", "week")
    expect(page.locator(".sheet h2")).to_have_text(["Ames", MARKUP.rstrip(";"), "Boll"])
    page.select_option("#by", "resources")
    page.select_option("#view", "day")
    expect(page.locator(".sheet h2")).to_have_text(["Monday", "Tuesday"])
    page.locator(".card", has_text=MARKUP).click()
    expect(page.locator("#details h2")).to_have_text("bees")
