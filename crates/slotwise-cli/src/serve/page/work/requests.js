// The work as the server is given it.
import { toCsv } from "../base/csv.js";
import { OWN_TABLES } from "../base/words.js";
import { applies, contents, goalsOf, tableFor, usesOf } from "./work.js";

const MAIN_KEYWORD = { assign: "bookings", fit: "jobs", split: "events" };
export const SHEET_KEYWORD = { main: "sheet", more: "more_sheet", resources: "resources_sheet", people: "people_sheet", closed: "closed_sheet", open: "open_sheet", slots: "slots_sheet", rules: "rules_sheet" };
/** These decide the work's own `now`. */
const PAGE_SETTINGS = ["now", "frees_begun"];

/** A number such as 1.125 would be a thousand times as much in a table with decimal commas. */
function unmistakable(time) {
  return /^-?\d+\.\d{3}$/u.test(time) ? `${time}0` : time;
}

/** `places` are `{ id, resource, start }`. A row that is left out has no resource. */
export function placesAsCsv(places, verb) {
  const line = verb === "fit" ? ({ id, resource, start }) => [id, resource, unmistakable(start)] : ({ id, resource }) => [id, resource];
  return toCsv([line({ id: "id", resource: "resource", start: "start" }), ...places.filter((place) => place.resource).map(line)]);
}

/** For each of the page's own tables: what in the work it is made of, and its header. */
const ENTRIES = {
  pins(work) {
    const lines = (pin) => (pin.resources.length > 0 ? pin.resources : [""]).map((resource) => {
      return { entry: pin, id: pin.id, resource, start: work.verb === "fit" ? unmistakable(pin.start ?? "") : "" };
    });
    return [work.verb === "split" ? [] : work.pins.flatMap(lines), ["id", "resource", "start"]];
  },
  edits(work) {
    const lines = work.edits.filter((edit) => tableFor(work, edit.table)).map((edit) => ({ ...edit, entry: edit, cancel: edit.cancel ? "yes" : "" }));
    return [lines, ["table", "row", "column", "was", "value", "cancel"]];
  },
  more_closed(work) {
    const line = (closure) => ({ ...closure, entry: closure, start: unmistakable(closure.start), end: unmistakable(closure.end) });
    return [work.verb === "split" ? [] : work.closures.map(line), ["resource", "who", "start", "end"]];
  },
};

/** The pin, added row, edit or closure on a line of one of the page's own tables. */
export function entryOn(work, keyword, line) {
  // The header is line 1.
  return keyword === "add" ? work.added[line - 2] : ENTRIES[keyword](work)[0][line - 2]?.entry;
}

function ownTable(work, keyword) {
  const [lines, headers] = keyword === "add" ? [work.added, [...new Set(work.added.flatMap(Object.keys))]] : ENTRIES[keyword](work);
  if (lines.length === 0) return {};
  const text = toCsv([headers, ...lines.map((line) => headers.map((header) => String(line[header] ?? "")))]);
  return { [keyword]: { name: OWN_TABLES[keyword].file, text } };
}

/** The user's files and settings alone. */
function filesRequest(work) {
  const request = {};
  for (const [keyword, value] of Object.entries(work.options)) {
    if (value && applies(keyword, work.verb) && !PAGE_SETTINGS.includes(keyword)) request[keyword] = value;
  }
  for (const use of usesOf(work.verb)) {
    const table = tableFor(work, use);
    if (table) request[use === "main" ? MAIN_KEYWORD[work.verb] : use] = { name: table.name, base64: contents.get(table.key) };
    if (table?.sheet && SHEET_KEYWORD[use]) request[SHEET_KEYWORD[use]] = table.sheet;
  }
  const others = work.tables.filter((table) => table.use === "other" && request.as);
  if (others.length > 0) request.files = others.map(({ name, key }) => ({ name, base64: contents.get(key) }));
  if (request.resources) delete request.machines;
  else delete request.grades;
  if (work.verb !== "split") request.prefer = [...(request.previous ? ["fewest-changes"] : []), ...goalsOf(work)];
  if (work.options.now && (work.verb === "fit" || request.previous) && !work.options.frees_begun) request.now = work.options.now;
  return request;
}

export const rowsRequest = (work) => ({ ...filesRequest(work), ...ownTable(work, "add") });
export const previewRequest = (work) => ({ ...filesRequest(work), ...ownTable(work, "edits") });

export function wholeRequest(work, timeLimit = work.options.time_limit) {
  const request = Object.assign(filesRequest(work), ...["edits", "add", "pins", "more_closed"].map((keyword) => ownTable(work, keyword)));
  request.time_limit = timeLimit || null;
  if (work.verb === "split") request.require = work.pins.map((pin) => pin.id);
  if (!work.previous) return request;
  const prefer = [...(work.aim === "goals" ? [] : ["fewest-changes"]), ...(work.aim === "changes" ? [] : goalsOf(work))];
  return { ...request, previous: { name: OWN_TABLES.previous.file, text: work.previous }, keep: work.keep, now: work.now, prefer };
}
