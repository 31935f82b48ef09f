// @ts-check
// Fills a table of periods, sittings or dates from a few answers: which days, from when, how long, and the breaks.
import { DAY, isoDate } from "/timeline/axis.js";
import { element } from "/timeline/panels.js";
import { button, labelled } from "../base/controls.js";

/** @import { TradeTable } from "../base/types.js" */
/** @typedef {{ name: string, start: number, end: number }} Slot In minutes from midnight. */

const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const MINUTES_OF_A_DAY = 24 * 60;
/** More rows than these come from a slip in a year or a count. */
const MOST_ROWS = 1500;

/** @param {string} clock */
const minutesOf = (clock) => Number(clock.slice(0, 2)) * 60 + Number(clock.slice(3, 5));

/** @param {number} minutes */
const clockOf = (minutes) =>
  [Math.floor(minutes / 60), minutes % 60].map((own) => String(own).padStart(2, "0")).join(":");

/**
 * @param {number} value
 * @param {number} least
 * @returns {HTMLInputElement}
 */
const numberField = (value, least) => element("input", { type: "number", min: least, value: value || "" });

/**
 * @param {HTMLInputElement[]} ticks For each weekday.
 * @param {HTMLInputElement[]} dates The first and the last day; none if the table comes round each week.
 * @returns {string[]} The cell for each day, or one for all.
 */
function daysOf(ticks, dates) {
  const weekdays = WEEKDAYS.filter((_, day) => ticks[day].checked);
  if (weekdays.length === 0) throw new RangeError("Tick at least one day of the week.");
  if (dates.length === 0) return [weekdays.join(", ")];
  const [first, last] = [dates[0].value, dates[1].value || dates[0].value].map((day) => Date.parse(day) / 1000);
  if (!(first <= last)) throw new RangeError("Give the first day, and a last one that is not before it.");
  const all = Array.from({ length: Math.min((last - first) / DAY + 1, 7 * MOST_ROWS) }, (_, day) => first + day * DAY);
  const ticked = all.filter((day) => all.length === 1 || ticks[(new Date(day * 1000).getUTCDay() + 6) % 7].checked);
  if (ticked.length === 0) throw new RangeError("None of these dates is on a day that is ticked.");
  return ticked.map(isoDate);
}

/**
 * @param {{ start: string, length: number, count: number, between: number, breaks: number[][] }} answers
 * @returns {Slot[]}
 */
function slotsOfADay({ start, length, count, between, breaks }) {
  if (!start || !(length >= 1) || !(count >= 1)) throw new RangeError("Give the start, the length and how many.");
  const slots = [];
  let next = minutesOf(start);
  for (let number = 1; number <= count; number++) {
    if (next + length > MINUTES_OF_A_DAY) throw new RangeError("These do not all end before midnight.");
    slots.push({ name: String(number), start: next, end: next + length });
    next += length + (breaks.find(([after, minutes]) => after === number && minutes > 0)?.[1] ?? between);
  }
  return slots;
}

/**
 * The template's own rows suggest the first answers.
 * @param {TradeTable} spec
 * @param {(cells: string[][]) => void} fill
 * @param {HTMLElement} errors
 * @returns {HTMLElement[]} The fields and their button; nothing if the table has no days.
 */
export function slotMaker(spec, fill, errors) {
  const columns = spec.columns.filter((column) => column.examples.length > 0);
  const [days, starts, ends] = ["date", "start", "end"].map(
    (role) => columns.find((own) => own.role === role)?.examples,
  );
  if (!days || !starts || !ends) return [];
  const isDated = /^\d/u.test(days[0]);
  const dates = isDated ? ["firstDay", "lastDay"].map((name) => element("input", { type: "date", name })) : [];
  // Dates that are a week apart show a trade of one day a week.
  const isWeekly = Date.parse(days[1]) - Date.parse(days[0]) === 7 * DAY * 1000;
  const usualDays = isWeekly ? [(new Date(days[0]).getUTCDay() + 6) % 7] : [0, 1, 2, 3, 4];
  const ticks = WEEKDAYS.map((_, day) => element("input", { type: "checkbox", checked: usualDays.includes(day) }));
  const start = element("input", { type: "time", value: starts[0] });
  const length = numberField(minutesOf(ends[0]) - minutesOf(starts[0]), 1);
  const usualCount = days.filter((day) => day === days[0]).length;
  const count = numberField(usualCount, 1);
  const between = numberField(usualCount > 1 ? minutesOf(starts[1]) - minutesOf(ends[0]) : 0, 0);
  const breaks = [0, 1].map(() => [numberField(0, 1), numberField(0, 1)]);

  const make = () => {
    const slots = slotsOfADay({
      start: start.value,
      length: Number(length.value),
      count: Number(count.value),
      between: Number(between.value),
      breaks: breaks.map((fields) => fields.map((field) => Number(field.value))),
    });
    const allDays = daysOf(ticks, dates);
    if (allDays.length * slots.length > MOST_ROWS) throw new RangeError("These are too many. Check the years.");
    /** @type {(day: string, slot: Slot) => Record<string, string>} */
    const cellsByRole = (day, slot) => ({
      name: slot.name,
      date: day,
      start: clockOf(slot.start),
      end: clockOf(slot.end),
    });
    const filled = columns.filter(({ role }) => role !== "name" || !isDated);
    const rows = allDays.flatMap((day) =>
      slots.map((slot) => filled.map(({ role }) => cellsByRole(day, slot)[role] ?? "")),
    );
    fill([filled.map((column) => column.header), ...rows]);
  };
  const tryToMake = () => {
    errors.replaceChildren();
    try {
      make();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      errors.textContent = error.message;
    }
  };
  /** @param {(HTMLElement | string)[]} parts */
  const line = (...parts) => element("p", { className: "buttons" }, ...parts);
  return [
    line(
      ...dates.map((field, index) => labelled(["First day", "Last day"][index], field)),
      ...ticks.map((tick, day) => labelled(WEEKDAYS[day], tick)),
    ),
    line(
      labelled("The first begins at", start),
      labelled("Minutes each", length),
      labelled("How many a day", count),
      labelled("Minutes between", between),
    ),
    line(
      ...breaks.flatMap(([after, minutes], index) => [
        labelled(["A break after number", "Another after number"][index], after),
        labelled("of minutes", minutes),
      ]),
      button("Fill in the rows", tryToMake, { className: "primary" }),
    ),
  ];
}
