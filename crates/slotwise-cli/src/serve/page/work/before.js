// The plan before a change. Every change starts from it, and is told in terms of it.
import { DAY, clockNow, isoDate } from "/timeline/axis.js";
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
    dated: data.axis === "dated" ? { span, zone: data.zone, datesOnly: data.datesOnly, hasOwnZones: data.hasOwnZones } : null,
  };
}

/**
 * The clock counts only while it is within the plan. A plan of last year's is being studied, and is not under way. Where
 * rows have dates alone, so has the clock: whoever is only due today has not begun.
 */
function nowIn({ dated }, options) {
  if (options.frees_begun) return null;
  if (options.now) return dated?.datesOnly ? options.now.replace(/[ T]\d\d?:\d\d.*$/u, "") : options.now;
  const now = dated && clockNow(dated.zone);
  if (!dated || now <= dated.span[0] || now >= dated.span[1] + (dated.datesOnly ? DAY : 0)) return null;
  return dated.datesOnly ? isoDate(now) : `${isoDate(now)} ${new Date(now * 1000).toISOString().slice(11, 16)}`;
}

export const placesIn = (data, work) => placesAsCsv(beforeOf(data).places, work.verb);

/** The work whose answer is this plan, which was proved for it. */
export const restated = (work, previous) => ({ ...work, previous, keep: true, aim: work.previous && work.aim === "changes" ? "changes" : "changes, then goals" });

export const anew = (work) => ({ ...work, previous: null, keep: false, now: null, released: [] });

/** The work that stays near `before`, if there is such a plan. `how` has its `keep` and its `aim`. */
export function near(work, before, how) {
  if (!before || work.verb === "split") return anew(work);
  // Leave to move holds for one change. Leave to stay out holds until the row has a place again.
  const leftOut = new Set(before.places.filter((place) => !place.resource).map((place) => place.id));
  const released = work.released.filter((id) => leftOut.has(id));
  return { ...work, previous: placesAsCsv(before.places, work.verb), now: nowIn(before, work.options), released, ...how };
}

function namedTime(start, data) {
  const slot = data.slots.find(({ span }) => span[0] === Date.parse(`${start}Z`) / 1000);
  return slot ? `${slot.day} ${slot.name}` : start;
}

/** The server marks the rows that leave a plan which it was given. These are the marks for a plan that it was not. */
function marksFor(data, placed) {
  const unnamed = new Set(data.lanes.filter((lane) => lane.isNowhere).map((lane) => lane.name));
  const where = (places) => places.map(({ resource }) => resource).filter((name) => !unnamed.has(name)).sort().join(", ");
  const when = ({ start }) => (data.hasNamedDays ? namedTime(start, data) : start.replace(/(\d)T(\d)/u, "$1 $2").replace(/(:\d\d):00\b/u, "$1"));
  const text = (places) => [where(places), when(places[0])].filter(Boolean).join(" at ");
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
export function effects(before, work, data, { subject = null, isGiven = true, tellsOwnMove = false }) {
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
    moved.length > 0 && `${movers} ${moved.length === 1 ? "moves" : "move"}: ${listed([...new Set(moved.map(nameOf))])}.${doubt}`,
    about(gained, "now has a place", "now have a place"),
  ].filter(Boolean);
  const resting = before.places.filter((place) => place.resource && !present.has(place.id));
  const ownMove = tellsOwnMove && subject.moved ? [subject.moved] : [];
  const misfits = data.items.filter((item) => item.misfit);
  const staying = about(misfits, "has begun and stays, though that place no longer suits", "have begun and stay, though their places no longer suit");
  const others = sentences.length > 0 ? sentences : [subject ? "Nothing else changes." : "Nothing moves."];
  return { sentences: [...ownMove, ...others, ...(staying ? [staying] : [])], marks, resting, hasLosses: lost.length > 0 };
}
