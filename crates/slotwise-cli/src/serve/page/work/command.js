// Reads the command that came with downloaded tables, so that dropping them brings the work back.
import { fromCsv } from "../base/csv.js";
import { OWN_TABLES } from "../base/words.js";
import { SHEET_KEYWORD } from "./requests.js";
import { NO_WORK, usesOf } from "./work.js";

export const COMMAND_FILE = "command.txt";
/** What the command does not say. The first version of the page wrote none. */
const PAGE_FILE = "page.json";
const PAGE_FILE_VERSION = 1;

/** The content of that file. It has the `plan` on the screen, since another release may find another that is as good. */
export function pageState({ verb, options, hours, tables, cancelled }, plan) {
  const { prefer = [], time_limit = "", now = "", frees_begun = false } = options;
  const kinds = tables.filter((table) => table.kind).map(({ name, sheet, kind, isTyped }) => ({ name, sheet, kind, isTyped }));
  return { version: PAGE_FILE_VERSION, verb, options: { prefer, time_limit, now, frees_begun }, hours, kinds, cancelled, plan };
}

async function pageStateIn(file) {
  const state = file ? await file.text().then(JSON.parse).catch(() => null) : { version: PAGE_FILE_VERSION };
  if (state?.version > PAGE_FILE_VERSION) throw new Error("These files come from a later Slotwise. Update this one, and drop them again.");
  if (!state?.version) throw new Error(`${PAGE_FILE} is damaged. Drop the other files without it.`);
  return state;
}

const QUOTED = /'([^']*)'|"((?:[^"\\]|\\.)*)"/gsu;

function wordsOf(line) {
  const words = line.match(new RegExp(`(?:${QUOTED.source}|[^\\s'"])+`, "gsu")) ?? [];
  return words.map((word) => word.replaceAll(QUOTED, (_, single, double) => single ?? double.replaceAll(/\\(["\\$`])/gsu, "$1")));
}

/** Each keyword with its values. An option without one has the value true. */
function keywordsOf(words) {
  const keywords = {};
  words.forEach((word, index) => {
    const [, flag, attached] = /^--([a-z-]+)(?:=(.*))?$/su.exec(word) ?? [];
    const next = words[index + 1];
    if (flag) (keywords[flag.replaceAll("-", "_")] ??= []).push(attached ?? (next === undefined || next.startsWith("-") ? true : next));
  });
  return keywords;
}

/** A row has a line for each of its resources. */
function pinsIn(text) {
  const pins = [...Map.groupBy(fromCsv(text), (line) => line.id ?? "")];
  return pins.map(([id, lines]) => ({ id, resources: lines.map((line) => line.resource).filter(Boolean), start: lines[0].start || null }));
}

function optionsOf(keywords, column) {
  const last = Object.fromEntries(Object.entries(keywords).map(([keyword, values]) => [keyword, ["where", "unit", "carry", "new_column"].includes(keyword) && values.length > 1 ? values : values.at(-1)]));
  const choices = Map.groupBy(column, (choice) => choice.split("=")[0]);
  return {
    ...last,
    column: Object.fromEntries([...choices].map(([name, own]) => [name, own.map((choice) => choice.slice(name.length + 1))])),
    // A grade with a comma in it stands in a list that is written as JSON.
    grades: last.grades?.startsWith('["') ? JSON.parse(last.grades) : last.grades?.split(","),
    prefer: last.prefer?.split(",").filter((goal) => goal !== "fewest-changes"),
  };
}

function aimOf(goals) {
  return goals === "fewest-changes" ? "changes" : goals.startsWith("fewest-changes") ? "changes, then goals" : "goals";
}

/** The step that the dropped files make. `take` puts a file among the contents, and returns its `{ name, key }`. */
export async function stepOf(dropped, take) {
  const named = (name) => dropped.find((file) => file.name.normalize() === name.normalize());
  const needed = (name) => named(name) ?? Promise.reject(new Error(`${COMMAND_FILE} needs ${name}. Drop all the files together.`));
  const textOf = async (name) => (name ? (await needed(name)).text() : "");
  const [program, command, main, ...words] = wordsOf(await textOf(COMMAND_FILE));
  const state = await pageStateIn(named(PAGE_FILE));
  const verb = command === "plan" ? (state.verb ?? "fit") : command;
  if (program !== "slotwise" || !["assign", "fit", "split"].includes(verb)) throw new Error(`${COMMAND_FILE} holds no command of Slotwise's.`);

  const { require = [], column = [], cancel = [], release = [], ...keywords } = { ...keywordsOf(words), main: [main] };
  const remove = (keyword) => keywords[keyword]?.splice(0)[0];
  const isNear = keywords.previous?.[0] === OWN_TABLES.previous.file;
  const nearness = isNear && { previous: await textOf(remove("previous")), keep: Boolean(remove("keep")), now: remove("now") ?? null, aim: aimOf(keywords.prefer?.at(-1) ?? "") };
  const byHand = {
    pins: [...pinsIn(await textOf(remove("pins"))), ...require.map((id) => ({ id, resources: [], start: null }))],
    added: fromCsv(await textOf(remove("add"))),
    edits: fromCsv(await textOf(remove("edits"))).map((edit) => ({ ...edit, table: edit.table || "main", row: Number(edit.row), cancel: edit.cancel === "yes" })),
    closures: fromCsv(await textOf(remove("more_closed"))).map(({ duration, ...closure }) => (duration ? { ...closure, end: closure.start } : closure)),
    cancelled: cancel.map((id) => state.cancelled?.find((own) => own.id === id) ?? { id, name: id }),
    released: release,
    handOut: Object.fromEntries(["title", "label", "colour", "sheets", "term"].filter((keyword) => keywords[keyword]).map((keyword) => [keyword, remove(keyword)])),
  };
  const [tables, taken] = [[], new Map()];
  for (const use of usesOf(verb).filter((own) => keywords[own]?.length > 0)) {
    const name = remove(use);
    if (!taken.has(name)) taken.set(name, await take(await needed(name)));
    tables.push({ ...taken.get(name), use, sheet: remove(SHEET_KEYWORD[use]) ?? null });
  }
  const firstOption = words.findIndex((word) => word.startsWith("-"));
  for (const name of new Set(words.slice(0, firstOption))) tables.push({ ...(await take(await needed(name))), use: "other", sheet: null });

  for (const table of tables) Object.assign(table, state.kinds?.find((own) => own.name === table.name && own.sheet === table.sheet));

  const options = optionsOf(keywords, column);
  const work = { ...NO_WORK, verb, tables, options: { ...options, ...state.options }, hours: state.hours ?? null, ...byHand, ...nearness };
  // The command's own time limit gives its plan again; the page's is for the changes that follow.
  return { work, savedPlan: state.plan, timeLimit: options.time_limit, isSeen: true };
}
