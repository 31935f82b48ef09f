"""The main paths of the page in one file, in Firefox. Playwright drives only its own build, so this uses Mozilla's."""

import json
import shutil

import pytest
from marionette_driver import By, Wait
from marionette_driver.marionette import Marionette
from serving import one_file
from test_one_file import STAYS_CSV
from test_workbench import DROP, PAGE_MODULE, PLAN, POINTS, ROOMS, as_csv

PATIENCE = 30


class InFirefox:
    def __init__(self, driver, folder):
        self.driver, self.folder = driver, folder

    def until(self, condition):
        return Wait(self.driver, PATIENCE, ignored_exceptions=Exception).until(lambda _: condition())

    def evaluate(self, function, argument=None):
        script = f"{PAGE_MODULE} ({function})(arguments[0]).then(arguments[1]);"
        return self.driver.execute_async_script(script, [argument], sandbox=None)

    def drop(self, files):
        self.evaluate(f"async (files) => ({DROP})(files)", [[name, list(content)] for name, content in files.items()])

    def click(self, text):
        buttons = f"//button[starts-with(normalize-space(), '{text}')]"

        def is_clicked():
            next(own for own in self.driver.find_elements(By.XPATH, buttons) if own.is_displayed()).click()
            return True

        # As Playwright does, this waits for whatever covers the button to go.
        self.until(is_clicked)

    def sees(self, text, where="#notice"):
        self.until(lambda: text in self.driver.find_element(By.CSS_SELECTOR, where).text)

    def drag(self, row, lane):
        self.evaluate("() => new Promise(requestAnimationFrame)")
        start, end = ([round(own) for own in point] for point in self.evaluate(POINTS, [row, lane, 0]))
        mouse = self.driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(*start).pointer_down().pointer_move(*end, duration=100).pointer_up().perform()

    def downloaded_plan(self):
        self.click("Download")
        self.click("JSON")
        return self.until(lambda: json.loads((self.folder / "plan.json").read_text())["plan"])


@pytest.fixture
def firefox(tmp_path):
    downloads = {"browser.download.folderList": 2, "browser.download.dir": str(tmp_path)}
    with one_file() as file:
        path = shutil.which("firefox-esr") or shutil.which("firefox")
        assert path, "these tests need Firefox on the PATH"
        options = {"port": 0, "headless": True, "prefs": downloads, "gecko_log": str(tmp_path / "firefox.log")}
        driver = Marionette(bin=path, app="fxdesktop", **options)
        try:
            driver.start_session()
            driver.set_window_rect(width=1366, height=900)
            driver.navigate(file.address)
            at_desk = InFirefox(driver, tmp_path)
            at_desk.sees("Hotel", "#examples")
            yield at_desk
        finally:
            driver.cleanup()


def test_from_files_to_a_drag_and_through_a_reload(firefox):
    firefox.drop({"rooms.csv": as_csv(ROOMS), "stays.csv": STAYS_CSV})
    firefox.click("Show the plan")
    room = "102" if firefox.evaluate(PLAN)["d"] == "101" else "101"
    firefox.drag("d", room)
    firefox.sees("is pinned to")
    plan = firefox.evaluate(PLAN)
    firefox.driver.refresh()
    firefox.sees("is pinned to")
    assert {entry["id"]: entry["resource"] for entry in firefox.downloaded_plan()} == plan and plan["d"] == room


def test_a_school_gets_its_sheets(firefox):
    firefox.click("School week")
    firefox.sees("proved optimal", "#status")
    firefox.click("Print")
    firefox.sees("Maths", "#hand-out-preview .timetable")


def test_a_long_search_can_be_stopped(firefox, hard_jobs):
    firefox.drop({"jobs.json": json.dumps(hard_jobs).encode()})
    firefox.sees("none can have more than")
    firefox.click("Stop, and keep the best")
    firefox.sees("The search stopped: this plan is worth")
