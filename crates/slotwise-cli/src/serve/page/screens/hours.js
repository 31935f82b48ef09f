// The form for the days and hours in which jobs may be placed. It makes a table of open times.
import { DAY, isoDate } from "/timeline/axis.js";
import { element } from "/timeline/panels.js";
import { byId, labelled } from "../base/controls.js";
import { toCsv } from "../base/csv.js";
import { take } from "../work/files.js";
import { revise } from "../work/revising.js";
import { currentWork } from "../work/session.js";

export const HOURS_FILE = "days and hours.csv";
/** More than a year of days is a slip in a date. */
const MOST_DAYS = 400;
const FIELDS = {
  firstDay: ["First day", "date"],
  lastDay: ["Last day", "date"],
  skipsWeekends: ["Not on weekends", "checkbox"],
  from: ["Each day from", "time"],
  to: ["until", "time"],
  breakFrom: ["A break from", "time"],
  breakTo: ["to", "time"],
};
const USUAL_HOURS = { from: "09:00", to: "17:00" };

export function hoursFields(hours) {
  return Object.entries(FIELDS).map(([name, [label, type]]) => {
    return labelled(label, element("input", { name, type, [type === "checkbox" ? "checked" : "value"]: (hours ?? USUAL_HOURS)[name] ?? "" }));
  });
}

export function hoursIn(form) {
  return Object.fromEntries(Object.entries(FIELDS).map(([name, [, type]]) => [name, form.elements[name][type === "checkbox" ? "checked" : "value"]]));
}

function daysOf({ firstDay, lastDay, skipsWeekends }) {
  const [first, last] = [firstDay, lastDay || firstDay].map((day) => Date.parse(day) / 1000);
  if (!firstDay) throw new RangeError("Give the first day.");
  if (last < first) throw new RangeError("The last day lies before the first.");
  if (last - first >= MOST_DAYS * DAY) throw new RangeError(`These are more than ${MOST_DAYS} days. Check the years.`);
  const isWeekend = (day) => [0, 6].includes(new Date(day * 1000).getUTCDay());
  const days = Array.from({ length: (last - first) / DAY + 1 }, (_, index) => first + index * DAY).filter((day) => !(skipsWeekends && isWeekend(day)));
  if (days.length === 0) throw new RangeError("All of these days are on a weekend.");
  return days.map(isoDate);
}

/** The table as CSV. Throws a RangeError that says what is wrong with the form. */
export function hoursAsCsv(hours) {
  const { from, to, breakFrom, breakTo } = hours;
  const edges = [from, ...(breakFrom || breakTo ? [breakFrom, breakTo] : []), to];
  if (!from || from >= to) throw new RangeError("The day must end after it begins.");
  if (edges.some((edge, index) => !edge || edge <= edges[index - 1])) throw new RangeError("The break needs a start and a later end, both within the day.");
  const stretches = edges.length > 2 ? [edges.slice(0, 2), edges.slice(2)] : [edges];
  return toCsv([["start", "end"], ...daysOf(hours).flatMap((day) => stretches.map((stretch) => stretch.map((time) => `${day} ${time}`)))]);
}

const [dialog, errors] = ["hours-dialog", "hours-error"].map(byId);

export function openHoursDialog() {
  byId("hours-fields").replaceChildren(...hoursFields(currentWork().hours));
  errors.replaceChildren();
  dialog.showModal();
}

dialog.querySelector("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const hours = hoursIn(event.target);
  try {
    const table = { ...(await take(new File([hoursAsCsv(hours)], HOURS_FILE))), sheet: null, use: "open" };
    dialog.close();
    revise((work) => ({ ...work, hours, tables: [...work.tables.filter((own) => own.use !== "open"), table] }));
  } catch (error) {
    errors.textContent = error.message;
  }
});
