"""Times the page in Chromium, served and in one file: from dropping the files, and a row, to the plan drawn.

Needs chromium and the packages in bench/requirements.txt, and dist/slotwise.html from scripts/build-page.
"""

import argparse
import shutil
import statistics
import subprocess
from pathlib import Path
from random import Random

from measure import CACHE, slotwise, timed
from playwright.sync_api import Browser, Page, sync_playwright
from ruled_tables import schools
from timetables import festival, gates, hotel

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

# A new browser keeps the cores busy for a while, and nobody drops a file that soon.
BROWSER_START_MS = 3000

ONE_FILE = Path(__file__).resolve().parents[1] / "dist/slotwise.html"
PAGE_MODULE = "globalThis.pageModule = async (path) => globalThis.modules?.[path] ?? import(path);"

# The examples are the last thing that the start screen asks the engine for.
NOTE_WHEN_USABLE = """window.usable = new Promise((resolve) => new MutationObserver(() => {
    if (document.querySelector("#examples button")) resolve(performance.now() / 1000);
}).observe(document, { childList: true, subtree: true }));"""

# The clock runs in the page, from the event to the frame after the notice has its verdict.
START_CLOCK = """type => {
    const notice = Object.assign(document.getElementById("notice"), { className: "" });
    window.lap = new Promise((resolve, reject) => addEventListener(type, ({ timeStamp }) => {
        setTimeout(() => reject(new Error("no verdict within twice the time limit")), 60000);
        const end = () => resolve([(performance.now() - timeStamp) / 1000, notice.className]);
        const isTold = () => ["good", "partial", "bad"].includes(notice.className);
        const look = () => (isTold() ? setTimeout(end) : requestAnimationFrame(look));
        requestAnimationFrame(look);
    }, { once: true, capture: true }));
}"""

# Brings a placed row into view, and aims at another lane of its grade, or for a job at another time in a window.
AIM = """async ([ofRows, ofLanes, ofWindows, ofStarts]) => {
    const { items, lanes, plan, view, xOf } = await pageModule("/timeline/model.js");
    const { canvas, paint, scroller, show, showItem } = await pageModule("/timeline/viewport.js");
    const pick = (list, share) => list[Math.floor(share * list.length)];
    const item = pick(items.filter((own) => own.lane !== undefined), ofRows);
    showItem(item);
    if (item.windows) show(...plan.drawn);
    paint();
    const top = (lane) => lane.top - scroller.scrollTop;
    const isInView = (lane) => top(lane) > 20 && top(lane) < scroller.clientHeight - 40;
    const isLike = (lane) => plan.lanes[lane.resource]?.group === plan.lanes[item.lane].group;
    const others = lanes.filter((lane) => lane !== item.shownIn && lane.resource !== undefined && isInView(lane));
    const lane = pick(others.some(isLike) ? others.filter(isLike) : others, ofLanes) ?? item.shownIn;
    const [from, to] = item.windows ? pick(item.windows, ofWindows) : item.span;
    const [box, half] = [canvas.getBoundingClientRect(), (item.end - item.start) / 2];
    const point = (own, start) => [box.x + xOf(start + half), box.y + top(own) + view.laneHeight / 2];
    // In the lane of a person, a lesson goes to the time of another.
    const other = lane === item.shownIn && pick(items.filter((own) => own.start !== item.start), ofStarts);
    const start = other ? other.start : from + ofStarts * (to - from - 2 * half);
    return [point(item.shownIn, item.start), point(lane, start)];
}"""


# Brings a card into view, and aims at one in another column of its sheet.
AIM_IN_GRID = """([ofCards, ofOthers]) => {
    const pick = (list, share) => list[Math.floor(share * list.length)];
    const card = pick([...document.querySelectorAll(".card")], ofCards);
    card.scrollIntoView({ block: "center" });
    const [own, pane] = [card, document.getElementById("sheets")].map((node) => node.getBoundingClientRect());
    const columns = [...card.parentElement.querySelectorAll("h3")].map((node) => node.getBoundingClientRect());
    const other = pick(columns.filter((box) => box.x !== own.x && box.right < pane.right), ofOthers);
    return [own, other].map((box) => [box.x + box.width / 2, own.y + own.height / 2]);
}"""


def drag(page: Page, random: Random, aim: str) -> tuple[float, str]:
    start, end = page.evaluate(aim, [random.random() for _ in range(4)])
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(end[0], end[1], steps=2)
    page.evaluate(START_CLOCK, "pointerup")
    page.mouse.up()
    seconds, verdict = page.evaluate("lap")
    return seconds, verdict


def measure(page: Page, binary: str, folder: Path, words: list[str], drags: int) -> str:
    """One row of the table. The pins of earlier drags stay, as they would for a planner."""
    command = CACHE / "command.txt"
    command.write_text(" ".join(["slotwise", *words]))
    page.evaluate(START_CLOCK, "change")
    page.set_input_files("#files", [command, *(folder / word for word in words if word.endswith(".csv"))])
    first, _ = page.evaluate("lap")
    own = timed([binary, *words, "--format", "json"], folder=folder).seconds
    page.click("#to-plan")
    page.select_option("#view", "timeline")
    random = Random(1)
    laps = [drag(page, random, AIM) for _ in range(drags)]
    if page.locator("#view option[value=day]").count() and words[0] == "fit" and "--resources" in words:
        page.select_option("#view", "day")
        laps += [drag(page, random, AIM_IN_GRID) for _ in range(drags)]
    page.click("#start-over")
    seconds, refused = [lap[0] for lap in laps], sum(lap[1] == "bad" for lap in laps)
    return f"{own:.2f} s | {first:.2f} s | {statistics.median(seconds):.2f} s | {max(seconds):.2f} s | {refused}"


def school(folder: Path, scale: int, random: Random) -> str:
    return schools(scale, random).write(folder)


def opened(browser: Browser, address: str) -> tuple[Page, float]:
    """The page, and the seconds from opening it until it could be used."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.add_init_script(PAGE_MODULE + NOTE_WHEN_USABLE)
    page.wait_for_timeout(BROWSER_START_MS)
    page.goto(address)
    seconds = page.evaluate("usable")
    page.wait_for_timeout(BROWSER_START_MS)
    return page, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drags", type=int, default=20)
    parser.add_argument("own", nargs="*", help="after --, a folder and the words of a command to time instead")
    options, binary = parser.parse_args(), slotwise()
    cases = {"yours": (Path(options.own[0]), options.own[1:])} if options.own else {}
    for maker, scale in [] if options.own else [(gates, 1), (festival, 1), (hotel, 10), (school, 1), (school, 10)]:
        folder = CACHE / f"page-{maker.__name__}-{scale}"
        folder.mkdir(exist_ok=True)
        # With the shorter gap, everything at the festival fits, as it does at a real one.
        cases[f"{maker.__name__} {scale}x"] = folder, maker(folder, scale, Random(1)).replace("20m", "10m").split()
    print("| Case | Engine | The command | From files | From a row, median | Slowest | Conflicts |")
    print("|---|---|--:|--:|--:|--:|--:|")
    with subprocess.Popen(
        [binary, "serve", "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
                addresses = {"served": server.stdout.readline().strip() if server.stdout else ""}
                pages = {own: opened(browser, at) for own, at in (addresses | {"one file": ONE_FILE.as_uri()}).items()}
                for name, (folder, words) in cases.items():
                    for engine, (page, _) in pages.items():
                        figures = measure(page, binary, folder, words, options.drags)
                        print(f"| {name} | {engine} | {figures} |", flush=True)
                print("\nUsable after:", ", ".join(f"{own[1]:.2f} s {engine}" for engine, own in pages.items()))
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
