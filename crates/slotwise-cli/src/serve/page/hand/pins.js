// Pins a row, insists on it, or sets it free.
import { items, lanesOf, nameOf, plan } from "/timeline/model.js";
import { currentWork } from "../work/session.js";
import { tryChange } from "./trying.js";

export const ANY_PLACE = { resources: [], start: null };

const poolOf = (name) => plan.lanes.find((lane) => lane.name === name)?.pool;
/** A pin may name the row's resources and members of pools. A move changes one of those and keeps the others. */
const pinnedNames = (item) => currentWork().pins.find((own) => own.id === item.id)?.resources ?? [];

/** The work in which a row has another pin, or none. */
export function withPin(work, item, pin) {
  // A series keeps to one resource, so its other pins go along.
  const mates = new Set(item.series === undefined ? [] : items.filter((other) => other.series === item.series).map((other) => other.id));
  const unitsOf = (own) => own?.resources.filter((name) => !poolOf(name)) ?? [];
  const follow = (own) => {
    const goesAlong = mates.has(own.id) && unitsOf(own).length > 0 && unitsOf(pin).length > 0;
    return goesAlong ? { ...own, resources: [...unitsOf(pin), ...own.resources.filter(poolOf)] } : own;
  };
  return { ...work, pins: [...work.pins.filter((own) => own.id !== item.id).map(follow), ...(pin ? [{ id: item.id, name: nameOf(item), ...pin }] : [])] };
}

function repin(item, pin, change) {
  return tryChange({ work: withPin(currentWork(), item, pin), subjectId: item.id, ...change });
}

/** Moves the row from the lane `from` to the lane `to`, and a job to `start`, which is text. Either may be left open. */
export function pin(item, { from, to, start = null }) {
  const pool = plan.lanes[to]?.pool;
  const own = pool ? (item.also ?? []).filter((lane) => plan.lanes[lane].pool === pool) : lanesOf(item);
  const lanes = own.includes(to) ? own : [...own.filter((lane) => lane !== (own.includes(from) ? from : own[0])), to];
  // A row that was left out and takes several resources needs more than the one that it was dropped on.
  const chosen = to === undefined || (!pool && lanes.length < (item.quantity ?? 1)) ? [] : lanes.map((lane) => plan.lanes[lane]).filter((lane) => !lane.isNowhere).map((lane) => lane.name);
  const resources = [...chosen, ...pinnedNames(item).filter((name) => poolOf(name) !== pool)];
  const success = (pinned) => (pinned.pinned === true ? `${nameOf(item)} has a place` : `${nameOf(item)} is pinned to ${pinned.pinned}`);
  return repin(item, { resources, start }, { keep: item.lane !== undefined, success, refusal: `${nameOf(item)} cannot go there` });
}

function insist(item) {
  return repin(item, ANY_PLACE, { keep: false, success: () => `${nameOf(item)} has a place, at this price`, refusal: `${nameOf(item)} cannot be placed` });
}

/** A pin may have cost some value, which only a search that may leave rows out gets back. */
function unpin(item) {
  const isAllPlaced = items.every((own) => own.lane !== undefined);
  return repin(item, null, { keep: isAllPlaced, success: () => `${nameOf(item)} is free to move`, refusal: "The pin cannot be removed" });
}

/** Pins a row where it is, frees it, or insists on it. */
export function togglePin(item) {
  if (item.pinned) unpin(item);
  else if (item.lane === undefined || plan.isSplit) insist(item);
  else pin(item, { to: item.lane, start: item.at });
}
