// The plan before a change. Every change starts from it, and is told in terms of it.
import { clockNow, isoDate } from "/timeline/axis.js";
import { lanesOf, nameOf } from "/timeline/model.js";
import { counted, listed } from "../base/words.js";
import { placesAsCsv } from "./requests.js";

/** Whoever loses a place must be told, so they are named up to many more than the others. */
const MOST_LOSERS_NAMED = 20;

export const idOf = (item) => item.id ?? item.label;

function placesOf(item, data) {
  const [id, start] = [idOf(item), item.at ?? ""];
  return item.lane === undefined ? [{ id, resource: "", start }] : [...lanesOf(item), ...(item.also ?? [])].map((lane) => ({ id, resource: data.lanes[lane].name, start }));
}

/**
 * What is kept of a plan, which is the timeline's data. `resting` are the places of rows that have been passed over
 * since they had them, and may come back.
 */
export function beforeOf(data, resting = []) {
  const span = data.items.reduce(([first, last], item) => [Math.min(first, item.span[0]), Math.max(last, item.span[1])], [Infinity, -Infinity]);
  return {
    places: [...data.items.flatMap((item) => placesOf(item, data)), ...resting],
    isValueProved: data.value === data.bound,
    dated: data.axis === "dated" ? { span, zone: data.zone, hasOwnZones: data.hasOwnZones } : null,
  };
}

/** The clock counts only while it is within the plan. A plan of last year's is being studied, and is not under way. */
function nowIn({ dated }, options) {
  if (options.frees_begun) return null;
  const now = dated && clockNow(dated.zone);
  if (options.now || !dated || now <= dated.span[0] || now >= dated.span[1]) return options.now || null;
  return `${isoDate(now)} ${new Date(now * 1000).toISOString().slice(11, 16)}`;
}

export const anew = (work) => ({ ...work, previous: null, keep: false, now: null });

/** The work that stays near `before`, if there is such a plan. `how` has its `keep` and its `aim`. */
export function near(work, before, how) {
  if (!before || work.verb === "split") return anew(work);
  return { ...work, previous: placesAsCsv(before.places, work.verb), now: nowIn(before, work.options), ...how };
}

/** The server marks the rows that leave a plan which it was given. These are the marks for a plan that it was not. */
function marksFor(data, placed) {
  const text = (places) => places.map(({ resource }) => resource).sort().join(", ") + (places[0].start ? ` at ${places[0].start.replace("T", " ").replace(/(:\d\d):00\b/u, "$1")}` : "");
  const mark = (item) => {
    const [old, own] = [text(placed.get(idOf(item))), text(placesOf(item, data))];
    if (item.lane === undefined) return `${nameOf(item)} had ${old} and is now left out.`;
    return old === own ? null : `${nameOf(item)} moves from ${old} to ${own}.`;
  };
  const marks = data.items.filter((item) => placed.has(idOf(item)) && !item.moved).map((item) => [idOf(item), mark(item)]);
  return marks.filter(([, own]) => own);
}

/**
 * What a new plan does to the rows of `before`: `sentences` on all but the `subject`, `marks` as pairs of an id and a
 * text, and the places that are now `resting`. The work's previous plan is `before` if that `isGiven`.
 */
export function effects(before, work, data, { subject = null, isGiven = true }) {
  const placed = Map.groupBy(before.places.filter((place) => place.resource), (place) => place.id);
  const [known, present] = [new Set(before.places.map((place) => place.id)), new Set(data.items.map(idOf))];
  const marks = work.previous && isGiven ? [] : marksFor(data, placed);
  const marked = new Set(marks.map(([id]) => id));
  const [has, had] = [(item) => item.lane !== undefined, (item) => placed.has(idOf(item))];
  const lost = data.items.filter((item) => had(item) && !has(item));
  const moved = data.items.filter((item) => item !== subject && has(item) && (item.moved || marked.has(idOf(item))));
  const gained = data.items.filter((item) => item !== subject && has(item) && !had(item) && known.has(idOf(item)));
  const unplaced = data.items.filter((item) => !has(item) && !known.has(idOf(item)));

  const about = (rows, one, many, most) => rows.length > 0 && `${listed(rows.map(nameOf), most)} ${rows.length === 1 ? one : many}.`;
  const doubt = data.changesInDoubt > 0 ? " Fewer changes might do." : "";
  const movers = counted(moved.length, subject ? `other ${data.nouns[0]}` : data.nouns[0]);
  const why = subject ? "left out to make room" : "now left out";
  const sentences = [
    about(lost, `had a place, and is ${why}`, `had places, and are ${why}`, MOST_LOSERS_NAMED),
    about(unplaced, "is new, and has no place", "are new, and have no place", MOST_LOSERS_NAMED),
    moved.length > 0 && `${movers} ${moved.length === 1 ? "moves" : "move"}: ${listed(moved.map(nameOf))}.${doubt}`,
    about(gained, "now has a place", "now have a place"),
  ].filter(Boolean);
  const resting = before.places.filter((place) => place.resource && !present.has(place.id));
  return { sentences: sentences.length > 0 ? sentences : [subject ? "Nothing else changes." : "Nothing moves."], marks, resting, hasLosses: lost.length > 0 };
}
