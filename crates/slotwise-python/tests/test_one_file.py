"""What is special to the page in one file. All tests at a desk also run on it."""

import base64
import gzip
import json
import re
import subprocess

import pytest
from playwright.sync_api import expect
from serving import COMMAND, one_file, serve
from test_page import browser  # noqa: F401
from test_workbench import PAGE_MODULE, ROOMS, STAYS, Planner, as_csv, planner  # noqa: F401

only_in_one_file = pytest.mark.parametrize("engine", ["in one file"])
STAYS_CSV = as_csv(STAYS).replace(b"Anreise", b"Arrival")
MEMORY_SECTION = 5


def opened(browser, address, **options):  # noqa: F811
    context = browser.new_context(viewport={"width": 1366, "height": 800}, **options)
    context.add_init_script(PAGE_MODULE)
    page = context.new_page()
    expect.set_options(timeout=20_000)
    page.goto(address)
    expect(page.locator("#examples button")).to_have_count(6)
    return Planner(page, None)


def outcomes_of_examples(at_desk):
    outcomes = []
    for example in at_desk.page.locator("#examples button, #more-examples button").all():
        example.click()
        expect(at_desk.page.locator("#download")).to_be_enabled()
        result = json.loads(at_desk.download("JSON"))
        outcomes.append([result.get(field) for field in ("status", "value", "goals")])
        at_desk.click("Start over")
    return outcomes


def test_both_engines_agree_on_each_example(browser):  # noqa: F811
    with one_file() as file, serve() as server:
        own, served = (outcomes_of_examples(opened(browser, where.address)) for where in (file, server))
    assert own == served and len(own) == 10 and {outcome[0] for outcome in own} == {"optimal"}


def test_work_passes_between_the_two_pages_as_the_zip(browser):  # noqa: F811
    with one_file() as file, serve() as server:
        for source, goal in ((file, server), (server, file)):
            first, second = opened(browser, source.address), opened(browser, goal.address)
            first.drop(rooms_csv=as_csv(ROOMS), stays_csv=STAYS_CSV)
            first.click("Show the plan")
            first.drag("d", "102" if first.plan()["d"] == "101" else "101")
            first.did("is pinned to")
            second.drop(tables_zip=first.download("Tables with pins"))
            second.click("Show the plan")
            assert second.plan() == first.plan()


def test_the_policy_keeps_it_from_the_network(browser):  # noqa: F811
    with one_file() as file, serve() as server:
        attempt = "address => fetch(address, { mode: 'no-cors' }).then(() => 'sent', () => 'refused')"
        assert opened(browser, file.address).page.evaluate(attempt, server.address) == "refused"


@only_in_one_file
def test_it_says_where_work_is_kept_and_carries_its_licences(planner):  # noqa: F811
    footer = planner.page.locator("#start-screen footer")
    expect(footer).to_contain_text("may be able to read it")
    assert all(text in footer.text_content() for text in ("calamine", "jiff", "Apache License"))


def with_little_memory(page):
    """The same page with an engine that may grow to 2,048 pages of 64 KiB, and not to 32,768."""
    packed = re.search('id="engine" type="text/plain">([^<]*)', page)[1]
    engine, at = gzip.decompress(base64.b64decode(packed)), 8
    while True:
        section, size, shift, at = engine[at], 0, 0, at + 1
        while shift == 0 or engine[at - 1] & 0x80:
            size, shift, at = size | (engine[at] & 0x7F) << shift, shift + 7, at + 1
        at += size
        if section == MEMORY_SECTION:
            assert engine[at - 3 : at] == b"\x80\x80\x02"
            smaller = engine[: at - 3] + b"\x80\x90\x00" + engine[at:]
            return page.replace(packed, base64.b64encode(gzip.compress(smaller, 1)).decode())


def test_without_memory_it_leads_to_the_command_and_loses_nothing(browser, tmp_path):  # noqa: F811
    with one_file() as file:
        (tmp_path / "small.html").write_text(with_little_memory(file.path.read_text("utf-8")), "utf-8")
    rows = 400_000
    (tmp_path / "jobs.csv").write_text("start,end\n" + "".join(f"{own},{own + 3}\n" for own in range(rows)))
    at_desk = opened(browser, (tmp_path / "small.html").as_uri())
    at_desk.page.set_input_files("#files", tmp_path / "jobs.csv")
    at_desk.sees("needs more memory than the browser gives")
    with at_desk.page.expect_download() as download:
        at_desk.click("Download your work")
    download.value.save_as(tmp_path / "tables.zip")
    planned = subprocess.check_output([COMMAND, "plan", tmp_path / "tables.zip", "--format", "json"])
    assert json.loads(planned)["value"] == rows
    at_desk.click("Start over")
    at_desk.example("Hotel")
