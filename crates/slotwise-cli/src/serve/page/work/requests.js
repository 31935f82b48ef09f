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

export function isOfOneDay({ start, end }) {
  const spelled = (text) => text.toLowerCase().match(/\p{L}+|[1-9]\d*/gu)?.join();
  return spelled(start) === spelled(end) && !start.includes(":") && Number.isNaN(Number(start));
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
    // A row from a day to the same day would tell the reader that all others include their last day too.
    const end = (closure) => (isOfOneDay(closure) ? { end: "", duration: "1d" } : { end: unmistakable(closure.end) });
    const line = (closure) => ({ ...closure, entry: closure, start: unmistakable(closure.start), ...end(closure) });
    const lines = work.verb === "split" ? [] : work.closures.map(line);
    return [lines, ["resource", "who", "start", "end", ...(lines.some((own) => own.duration) ? ["duration"] : [])]];
  },
};

/** Each fault of a refusal: its `text`, and if it is in one of the page's own tables, that one's `keyword` and the `entry`. */
export function blamedIn(work, refusal) {
  return refusal.split(/\n(?! )/u).map((text) => {
    const keyword = ["add", ...Object.keys(ENTRIES)].find((own) => text.startsWith(`${OWN_TABLES[own].file}, line `));
    // The header is line 1.
    const index = keyword && Number(/line (\d+)/u.exec(text)[1]) - 2;
    return { text, keyword, entry: keyword && (keyword === "add" ? work.added[index] : ENTRIES[keyword](work)[0][index]?.entry) };
  });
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
export const idsRequest = (work) => ({ ...rowsRequest(work), ...ownTable(work, "edits") });
export const previewRequest = (work) => ({ ...filesRequest(work), ...ownTable(work, "edits") });

export function wholeRequest(work, timeLimit = work.options.time_limit) {
  const request = Object.assign(filesRequest(work), ...["edits", "add", "pins", "more_closed"].map((keyword) => ownTable(work, keyword)));
  request.time_limit = timeLimit || null;
  request.cancel = work.cancelled.map(({ id }) => id);
  if (work.verb === "split") request.require = work.pins.map((pin) => pin.id);
  else request.release = work.released;
  if (!work.previous) return request;
  const prefer = [...(work.aim === "goals" ? [] : ["fewest-changes"]), ...(work.aim === "changes" ? [] : goalsOf(work))];
  return { ...request, previous: { name: OWN_TABLES.previous.file, text: work.previous }, keep: work.keep, now: work.now, prefer };
}
