// The plan's days, and which rows belong to the person, the resource or the day that is looked at.
import { DAY, clockNow, clockText, dateText, weekdayText } from "./axis.js";
import { attendantsOf, items, look, membersOf, namesOfLanes, plan, usualLength, view, whole } from "./model.js";

export const hasDays = () => plan.axis === "dated" || plan.axis === "weekly";
export const midnightOf = (time) => (hasDays() ? Math.floor(time / DAY) * DAY : 0);
export const dayOf = (item) => midnightOf(item.start);
const ownDayName = (day) => plan.hasNamedDays && plan.slots.find(({ span }) => midnightOf(span[0]) === day)?.day;
export const dayName = (day) => ownDayName(day) || (plan.axis === "dated" ? dateText(day) : hasDays() ? weekdayText(day) : "");
/** Where days and slots go by their names, their times are made up. */
export const timeOfDay = (time) => (plan.hasNamedDays ? "" : plan.axis === "number" ? String(Number(time.toPrecision(15))) : clockText(time, time % 60 === 0 ? 60 : 1));
/** Whether the rows mostly last for days, as in a hotel. */
export const hasStays = () => plan.datesOnly || (hasDays() && usualLength >= DAY);
export const placedItems = () => items.filter((item) => item.lane !== undefined);

/** Today's midnight, if the plan reaches over that day. */
export function today() {
  const day = plan.axis === "dated" ? midnightOf(clockNow(plan.zone)) : NaN;
  return day >= midnightOf(whole[0]) && day <= whole[1] ? day : null;
}

export function isOfOwner(item) {
  return !look.owner || (look.owner.by === "people" ? attendantsOf(item).map((person) => plan.people[person].name) : [...namesOfLanes(item), ...membersOf(item).map((lane) => plan.lanes[lane].name)]).includes(look.owner.name);
}

/** The elements that stand for each row, in the views that are not painted. */
export const nodesOfItems = new Map();

export function standsFor(item, node) {
  nodesOfItems.set(item, [...(nodesOfItems.get(item) ?? []), node]);
  return node;
}

/** Shows on those elements what is selected, and what a search or a conflict singles out. */
export function markNodes() {
  for (const [item, nodes] of nodesOfItems) {
    for (const node of nodes) {
      node.classList.toggle("is-selected", item === view.selected);
      node.classList.toggle("is-dim", Boolean(view.marked) && !view.marked.has(item));
    }
  }
}
