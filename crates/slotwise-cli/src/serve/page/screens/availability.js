// @ts-check
// A grid of days and times on which to click when somebody cannot come, or a resource is closed.
import { DAY, HOUR } from "/timeline/axis.js";
import { dayName, hasStays, midnightOf, timeOfDay, today } from "/timeline/look.js";
import { capitalised, element } from "/timeline/panels.js";
import { button, byId, menu, refill } from "../base/controls.js";
import { timeText } from "../hand/times.js";
import { revise } from "../work/revising.js";
import { items, plan, whole } from "/timeline/model.js";
import { currentWork } from "../work/session.js";

/** @import { Closure, Item, Work } from "../base/types.js" */
/** @typedef {[number, number]} Span */
/** @typedef {{ span: Span, name: string }} Time */
/** @typedef {{ resource: string, who: string, closed: Span[] }} Owner */

/** Further days are blocked by typing their dates. */
const MOST_DAYS = 62;
/** A longer window includes the night. */
const LONGEST_WORKING_DAY = 15 * HOUR;

const dialog = /** @type {HTMLDialogElement} */ (byId("free-dialog"));

/** @type {Owner[]} */
let owners = [];
/**
 * The closures as they stand in the dialog.
 * @type {Closure[]}
 */
let closures = [];

/** @returns {Owner[]} People first, by their names. */
export function ownersInPlan() {
  /** @type {Owner[]} */
  const people = plan.people.filter(Boolean).map((/** @type {any} */ { name, busy, wholes }) => {
    return {
      resource: "",
      who: name,
      closed: [...busy, ...wholes.flatMap((/** @type {number} */ own) => plan.people[own].busy)],
    };
  });
  people.sort((a, b) => a.who.localeCompare(b.who, undefined, { numeric: true }));
  /** @param {number} lane */
  const closedOf = (lane) => plan.closures.flatMap((/** @type {any} */ own) => (own.lane === lane ? [own.span] : []));
  // Without a table of them, bookings get as many resources as they need, so closing one would mean nothing.
  const lanes = plan.hasStock || plan.isFit ? [...plan.lanes.entries()] : [];
  const own = lanes.filter(([, lane]) => !lane.isNowhere && !plan.people[lane.person]);
  return [...people, ...own.map(([lane, { name }]) => ({ resource: name, who: "", closed: closedOf(lane) }))];
}

/** @returns {Time[]} The slots; or else the days of stays, or the hours in which anything can be. */
function timesInPlan() {
  if (plan.slots.length > 0) {
    return plan.slots.map((/** @type {Time} */ { span, name }) => ({ span, name: name || timeOfDay(span[0]) }));
  }
  if (plan.axis === "number") return [];
  const first = today() ?? midnightOf(whole[0]);
  if (hasStays()) {
    const length = Math.min(Math.ceil((whole[1] - first) / DAY), MOST_DAYS);
    return Array.from({ length }, (_, day) => ({
      span: [first + day * DAY, first + (day + 1) * DAY],
      name: "All day",
    }));
  }
  const spans = items.flatMap((/** @type {Item} */ item) => [item.span, ...(item.windows ?? [])]);
  const starts = new Set();
  for (const [start, end] of spans.filter((own) => own[1] - own[0] <= LONGEST_WORKING_DAY && own[1] > first)) {
    for (let hour = Math.floor(start / HOUR) * HOUR; hour < end; hour += HOUR) starts.add(hour);
  }
  return [...starts].sort((a, b) => a - b).map((start) => ({ span: [start, start + HOUR], name: timeOfDay(start) }));
}

/** @type {(owner: Owner, time: Time) => Closure} */
const closureOf = ({ resource, who }, { span }) => ({
  resource,
  who,
  start: timeText(span[0]),
  end: timeText(span[1]),
});

/** @type {(one: Closure) => (other: Closure) => boolean} */
const isSameAs = (one) => (other) =>
  one.resource === other.resource && one.who === other.who && one.start === other.start && one.end === other.end;

/** @param {Owner} owner */
function showGrid(owner) {
  /** @param {Time} time */
  const isBlocked = (time) => closures.some(isSameAs(closureOf(owner, time)));
  /** @param {Time} time */
  const isClosedByTables = (time) =>
    owner.closed.some(([start, end]) => start <= time.span[0] && end >= time.span[1]) &&
    !currentWork().closures.some(isSameAs(closureOf(owner, time)));
  /** @param {Time[]} times */
  const toggle = (times) => {
    const open = times.filter((time) => !isBlocked(time) && !isClosedByTables(time));
    const kept = closures.filter((own) => !times.some((time) => isSameAs(own)(closureOf(owner, time))));
    closures = open.length > 0 ? [...closures, ...open.map((time) => closureOf(owner, time))] : kept;
    showGrid(owner);
  };
  /** @type {(day: number, time: Time) => HTMLElement} */
  const cell = (day, time) => {
    const disabled = isClosedByTables(time);
    const properties = {
      id: `free-${time.span[0]}`,
      ariaLabel: `${dayName(day)} ${time.name}`,
      ariaPressed: String(disabled || isBlocked(time)),
      title: disabled ? "Your tables, or an earlier change, say so." : "",
      disabled,
    };
    return element(
      "td",
      {},
      button(time.name, () => toggle([time]), properties),
    );
  };
  const days = [...Map.groupBy(timesInPlan(), (time) => midnightOf(time.span[0]))].slice(0, MOST_DAYS);
  const rows = days.map(([day, times]) => {
    const heading = button(dayName(day) || "All day", () => toggle(times), {
      id: `free-day-${day}`,
      className: "link",
    });
    return element("tr", {}, element("th", { scope: "row" }, heading), ...times.map((time) => cell(day, time)));
  });
  refill(byId("free-grid"), rows);
}

/** @param {string} [name] Of the one to begin with. */
export function openAvailability(name = undefined) {
  dispatchEvent(new Event("needs-plan"));
  owners = ownersInPlan();
  closures = currentWork().closures;
  const names = owners.map((owner) => owner.who || owner.resource);
  const first = Math.max(names.indexOf(name), 0);
  const choices = owners.map((owner, index) => [
    index,
    owner.who || `${capitalised(plan.nouns[1])}: ${owner.resource}`,
  ]);
  /** @param {string} index */
  const choose = (index) => showGrid(owners[Number(index)]);
  byId("free-owner").replaceWith(menu(choices, first, choose, { id: "free-owner" }));
  byId("free-grid").replaceChildren();
  if (owners.length > 0) showGrid(owners[first]);
  dialog.showModal();
}

dialog.querySelector("form").addEventListener("submit", (event) => {
  event.preventDefault();
  dialog.close();
  const chosen = closures;
  if (chosen !== currentWork().closures) revise((/** @type {Work} */ work) => ({ ...work, closures: chosen }));
});
