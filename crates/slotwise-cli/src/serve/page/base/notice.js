// The one box in which the page says what has happened, or is happening.
import { element, folded } from "/timeline/panels.js";
import { button } from "./controls.js";
import { plainly } from "./plainly.js";

export const notice = document.getElementById("notice");

/**
 * `buttons` are `[text, action]` pairs, of which the first stands out if it `isUrged`. The `particulars` are folded away.
 * Null empties the box.
 */
export function tell(message) {
  const { tone = "", title = "", lines = [], particulars = [], buttons = [], isUrged = false } = message ?? {};
  const offers = buttons.map(([text, action], index) => button(text, action, { className: index === 0 && isUrged ? "primary" : "" }));
  Object.assign(notice, { className: tone, hidden: !message });
  notice.replaceChildren(element("h2", {}, title), ...lines.map((line) => element("p", {}, plainly(line))));
  if (particulars.length > 0) notice.append(folded("Row by row", element("ul", {}, ...particulars.map((text) => element("li", {}, text)))));
  if (offers.length > 0) notice.append(element("p", { className: "buttons" }, ...offers));
  if (message) for (const holder of [notice.parentElement, notice.closest("aside")]) holder?.scrollTo(0, 0);
}

/** The button stays the same from call to call, or it would lose the focus and a click under way. */
export function tellProgress(standing, seconds, stop) {
  if (notice.className !== "working") {
    tell({ tone: "working", title: "Searching for the best plan", lines: ["", ""], isUrged: true, buttons: [["Stop, and keep the best so far", null]] });
  }
  const [numbers, clock] = notice.querySelectorAll("p");
  numbers.textContent = standing || "No plan yet.";
  Object.assign(clock, { className: "faint", textContent: `${Math.floor(seconds)} s` });
  notice.querySelector("button").onclick = stop;
}

/** Says something to a screen reader alone. */
export function speak(text) {
  document.getElementById("spoken").textContent = text;
}
