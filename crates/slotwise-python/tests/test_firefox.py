"""The main paths of the page in one file, in Firefox."""

import json
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from serving import one_file
from test_one_file import STAYS_CSV, opened
from test_workbench import ROOMS, as_csv


@pytest.fixture
def in_firefox():
    path = shutil.which("firefox-esr") or shutil.which("firefox")
    assert path, "these tests need Firefox on the PATH"
    with one_file() as file, sync_playwright() as playwright:
        yield opened(playwright.firefox.launch(channel="moz-firefox", executable_path=path), file.address)


def test_from_files_to_a_drag_and_through_a_reload(in_firefox):
    in_firefox.drop(rooms_csv=as_csv(ROOMS), stays_csv=STAYS_CSV)
    in_firefox.click("Show the plan")
    in_firefox.drag("d", "102" if in_firefox.plan()["d"] == "101" else "101")
    in_firefox.did("is pinned to")
    plan = in_firefox.plan()
    in_firefox.page.reload()
    in_firefox.did("is pinned to")
    assert {entry["id"]: entry["resource"] for entry in in_firefox.downloaded_plan()} == plan


def test_a_school_gets_its_sheets(in_firefox):
    in_firefox.example("School week")
    in_firefox.click("Print")
    expect(in_firefox.page.locator("#hand-out-preview .timetable").first).to_be_visible()


def test_a_long_search_can_be_stopped(in_firefox, hard_jobs):
    in_firefox.drop(jobs_json=json.dumps(hard_jobs).encode())
    in_firefox.sees("none can have more than")
    in_firefox.click("Stop, and keep the best")
    in_firefox.sees("The search stopped: this plan is worth")
