// @ts-check
// "Only Monday to Wednesday" is a rule of no rows on the other days. Nobody would think of it so, so it has its own sentence.
import { menu } from "../base/controls.js";

/** @import { Rule } from "../base/types.js" */

const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/**
 * The days outside a range, which may run round the end of the week.
 * @param {number} first
 * @param {number} last
 */
export function daysOutside(first, last) {
  const count = (first - last + 6) % 7;
  return Array.from({ length: count }, (_, later) => WEEKDAYS[(last + 1 + later) % 7].slice(0, 3)).join("; ");
}

/**
 * The first and the last day of a rule that says just this.
 * @param {Rule} rule
 * @returns {number[] | undefined}
 */
export function allowedDays(rule) {
  if (rule.measure !== "rows" || rule.most !== "0" || rule.least || rule.per || !rule.during) return undefined;
  const ranges = WEEKDAYS.flatMap((_, first) => WEEKDAYS.map((__, last) => [first, last]));
  return ranges.find(([first, last]) => daysOutside(first, last) === rule.during);
}

/**
 * @param {Rule} rule
 * @param {() => void} redraw
 */
export function dayWords(rule, redraw) {
  const days = allowedDays(rule);
  /** @type {(side: number, name: string) => HTMLElement} */
  const dayMenu = (side, name) => {
    /** @param {number} day */
    const duringWith = (day) => daysOutside(side === 0 ? day : days[0], side === 1 ? day : days[1]);
    // The whole week would be no rule.
    const choices = [...WEEKDAYS.entries()].filter(([day]) => duringWith(day));
    /** @param {string} day */
    const choose = (day) => {
      rule.during = duringWith(Number(day));
      redraw();
    };
    return menu(choices, days[side], choose, { name, ariaLabel: `The ${name} day` });
  };
  return ["only", dayMenu(0, "first"), "to", dayMenu(1, "last")];
}
