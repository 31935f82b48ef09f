// The work is all that decides a plan: tables, settings, pins and added rows. It is never changed in place, so that
// each step of the history can keep its own.
import { lanesOf } from "../timeline/model.js";
import { toCsv } from "./csv.js";

export const [PINS_FILE, ADDED_FILE] = ["pins.csv", "added.csv"];
/** By this name the server knows that the rows have kept their numbers. */
export const PREVIOUS_FILE = "previous-step.csv";
const MAIN_KEYWORD = { assign: "bookings", fit: "jobs", split: "events" };
export const SHEET_KEYWORD = { main: "sheet", resources: "resources_sheet", closed: "closed_sheet", open: "open_sheet" };
/** The settings that not every verb has. */
const VERBS_OF = { machines: "fit", duration: "fit", one_handover: "split", tradeoff: "split", grades: "assign fit", prefer: "assign fit", all: "assign fit", remedies: "assign fit" };

/** The content of each file in base64, by its key. Steps share these. */
export const contents = new Map();

export const NO_WORK = {
  verb: "assign",
  /** `{ name, key, sheet, use }`, where the use is "main", a keyword that takes a table, or null. */
  tables: [],
  /** By the keywords of the HTTP interface. */
  options: {},
  /** `{ id, resources, start }`. With neither, the row only has to be placed. */
  pins: [],
  /** Each row's cells by their headers. */
  added: [],
  /** After a change by hand: the plan before it as CSV, and whether all of its rows must keep a place. */
  previous: null,
  keep: false,
  isExample: false,
};

export function applies(keyword, verb) {
  return VERBS_OF[keyword]?.includes(verb) ?? true;
}

export function usesOf(verb) {
  return verb === "split" ? ["main"] : ["main", "resources", "closed", "open", "previous"];
}

export function tableFor(work, use) {
  return usesOf(work.verb).includes(use) ? work.tables.find((table) => table.use === use) : undefined;
}

export function withOptions(work, options) {
  return { ...work, options: { ...work.options, ...options } };
}

export function goalsOf(work) {
  return (work.options.prefer ?? []).filter((goal) => goal !== "least-delay" || work.verb === "fit");
}

/** A number such as 1.125 would be a thousand times as much in a table with decimal commas. */
function unmistakable(time) {
  return /^-?\d+\.\d{3}$/u.test(time) ? `${time}0` : time;
}

/** The work that stays as near as it can to `plan`, which is the timeline's data. */
export function near(work, plan, keep) {
  if (work.verb === "split" || plan.status === "none") return work;
  const rows = [work.verb === "fit" ? ["id", "resource", "start"] : ["id", "resource"]];
  for (const item of plan.items) {
    for (const lane of lanesOf(item)) rows.push([item.id ?? item.label, plan.lanes[lane].name, ...(item.at ? [unmistakable(item.at)] : [])]);
  }
  return { ...work, previous: toCsv(rows), keep };
}

/** The tables and settings alone, as a request. */
export function tablesRequest(work) {
  const request = {};
  for (const [keyword, value] of Object.entries(work.options)) if (value && applies(keyword, work.verb)) request[keyword] = value;
  for (const use of usesOf(work.verb)) {
    const table = tableFor(work, use);
    if (table) request[use === "main" ? MAIN_KEYWORD[work.verb] : use] = { name: table.name, base64: contents.get(table.key) };
    if (table?.sheet && SHEET_KEYWORD[use]) request[SHEET_KEYWORD[use]] = table.sheet;
  }
  if (request.resources) delete request.machines;
  else delete request.grades;
  if (work.verb !== "split") request.prefer = [...(request.previous ? ["fewest-changes"] : []), ...goalsOf(work)];
  return request;
}

/** The file of pins, with its header. */
export function pinLines(work) {
  const lines = ({ id, resources, start }) => (resources.length > 0 ? resources : [""]).map((name) => [id, name, unmistakable(start ?? "")]);
  return [["id", "resource", "start"], ...work.pins.flatMap(lines)];
}

export function wholeRequest(work) {
  const request = tablesRequest(work);
  if (work.verb === "split") request.require = work.pins.map((pin) => pin.id);
  else if (work.pins.length > 0) request.pins = { name: PINS_FILE, text: toCsv(pinLines(work)) };
  if (work.added.length > 0) {
    const headers = [...new Set(work.added.flatMap(Object.keys))];
    request.add = { name: ADDED_FILE, text: toCsv([headers, ...work.added.map((row) => headers.map((header) => row[header] ?? ""))]) };
  }
  // The goals would take seconds where the fewest changes take a moment, and could choose only among those.
  if (work.previous) Object.assign(request, { previous: { name: PREVIOUS_FILE, text: work.previous }, keep: work.keep, prefer: ["fewest-changes"] });
  return request;
}
