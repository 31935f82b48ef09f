// The one box in which the page says what has happened, or is happening.
import { element } from "../timeline/panels.js";
import { button, plainly } from "./words.js";

export const notice = document.getElementById("notice");

/** `buttons` are `[text, action]` pairs, of which the first stands out if it `isUrged`. Null empties the box. */
export function tell(message) {
  const { tone = "", title = "", lines = [], buttons = [], isUrged = false } = message ?? {};
  const offers = buttons.map(([text, action], index) => button(text, action, { className: index === 0 && isUrged ? "primary" : "" }));
  Object.assign(notice, { className: tone, hidden: !message });
  notice.replaceChildren(element("h2", {}, title), ...lines.map((line) => element("p", {}, plainly(line))));
  if (offers.length > 0) notice.append(element("p", { className: "buttons" }, ...offers));
  if (message) notice.parentElement.scrollTop = 0;
}

/** The button stays the same from call to call, or it would lose the focus and a click under way. */
export function tellProgress(standing, seconds, stop) {
  if (notice.className !== "working") {
    tell({ tone: "working", title: "Searching for the best plan", lines: ["", ""], isUrged: true, buttons: [["Stop, and keep the best so far", null]] });
  }
  const [numbers, clock] = notice.querySelectorAll("p");
  numbers.textContent = standing ? `So far: ${standing}. A bound is the best that any plan could reach.` : "No plan yet.";
  Object.assign(clock, { className: "faint", textContent: `${Math.floor(seconds)} s` });
  notice.querySelector("button").onclick = stop;
}

/** Says something to a screen reader alone. */
export function speak(text) {
  document.getElementById("spoken").textContent = text;
}
