// Reads the command that came with downloaded tables, so that dropping them brings the work back.
import { fromCsv } from "./csv.js";
import { ADDED_FILE, NO_WORK, PINS_FILE, PREVIOUS_FILE, SHEET_KEYWORD, usesOf } from "./work.js";

export const COMMAND_FILE = "command.txt";
/** These are the page's own, and no tables to show. */
export const OWN_FILES = [COMMAND_FILE, PINS_FILE, ADDED_FILE, PREVIOUS_FILE];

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

/** `texts` has the page's own files by name, and `files` the others as `{ name, key }`. */
export function workOf(texts, files) {
  const [program, verb, main, ...words] = wordsOf(texts.get(COMMAND_FILE));
  if (program !== "slotwise" || !["assign", "fit", "split"].includes(verb)) throw new Error(`${COMMAND_FILE} holds no command of Slotwise's.`);
  const { pins, add, keep, require = [], column = [], ...keywords } = { ...keywordsOf(words), main: [main] };
  const missing = (name) => {
    throw new Error(`${COMMAND_FILE} needs ${name}. Drop all the files together.`);
  };
  const textOf = ([name] = []) => (name ? (texts.get(name) ?? missing(name)) : "");
  const take = (keyword) => keywords[keyword]?.splice(0)[0];
  const previous = keywords.previous?.[0] === PREVIOUS_FILE ? textOf([take("previous")]) : null;
  const tables = usesOf(verb).filter((use) => keywords[use]?.length > 0).map((use) => {
    const name = take(use);
    return { ...(files.find((file) => file.name === name) ?? missing(name)), use, sheet: take(SHEET_KEYWORD[use]) ?? null };
  });
  const [grades, prefer] = [take("grades")?.split(","), take("prefer")?.split(",").filter((goal) => goal !== "fewest-changes")];
  const choices = Map.groupBy(column, (choice) => choice.split("=")[0]);
  const options = {
    ...Object.fromEntries(Object.entries(keywords).map(([keyword, values]) => [keyword, values.at(-1)])),
    column: Object.fromEntries([...choices].map(([name, own]) => [name, own.map((choice) => choice.slice(name.length + 1))])),
    grades,
    prefer,
  };
  const insisted = require.map((id) => ({ id, resources: [], start: null }));
  return { ...NO_WORK, verb, tables, options, pins: [...pinsIn(textOf(pins)), ...insisted], added: fromCsv(textOf(add)), previous, keep: Boolean(keep) };
}
