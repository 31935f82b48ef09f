// Puts the command's messages into the page's terms: links to its controls for options, and no names of its own files.
import { capitalised, element } from "/timeline/panels.js";
import { button } from "./controls.js";
import { GOALS, OWN_TABLES, ROLES, SETTINGS, USES } from "./words.js";

const SHEET_MENU = "the menu beside the sheet's name";
/** What stands for the options that are no settings. */
const PHRASES = {
  resources: "a table of rooms or resources",
  people: "a table of people",
  closed: "a table of closures",
  open: "a table of opening hours",
  more: `a table with ${USES.more}`,
  sheet: SHEET_MENU,
  more_sheet: SHEET_MENU,
  resources_sheet: SHEET_MENU,
  people_sheet: SHEET_MENU,
  closed_sheet: SHEET_MENU,
  open_sheet: SHEET_MENU,
  slots: `a table of ${USES.slots}`,
  rules: "“Rules”",
  slots_sheet: SHEET_MENU,
  rules_sheet: SHEET_MENU,
  pins: "a pin",
  add: "adding",
  edits: "your editing",
  more_closed: "closing by hand",
  previous: "earlier plan",
  keep: "keeping every place",
  require: "“Insist on it”",
  what_if: "“Insist on it”",
  check: "a check",
  carry: "ignoring a column",
  seed: "other random choices",
  verbose: "the progress beside the plan",
  for: "the menu above the chart",
  as: "the menu “Task”",
  remedies: "“What would make everything fit”",
  release: "“Let it move”",
  cancel: "cancelling",
  new_column: "“Add a column”",
  title: "“Title”",
  label: "“Call each”",
  colour: "“Colours”",
  sheets: "“Sheets”",
  term: "the term",
};

/** Asks for a setting to be shown, or with a value to be set. */
function settingLink(text, keyword, value) {
  return button(text, () => dispatchEvent(new CustomEvent("setting", { detail: { keyword, value } })), { className: "link" });
}

/** A warning names the very column that it would read, so one click can do that. */
function columnLink(choice) {
  const [, name, role, header] = /^((?:\w+\.)?([\w-]+))="?(.*?)"?$/su.exec(choice) ?? [];
  const isWhole = header && header !== "HEADER" && !header.endsWith("…") && Object.hasOwn(ROLES, role);
  return isWhole ? settingLink(`“Read ${header} as ${ROLES[role].toLowerCase()}”`, "column", [name, header]) : settingLink("the menu above the column", "column");
}

const unquoted = (word) => word.replace(/^"(.*)"$/su, "$1");

/** The page's way of doing what an option of the command does. */
function inPlaceOf(option) {
  const [, flag, value] = /^--(\S+) ?(.*)$/su.exec(option);
  const keyword = flag.replaceAll("-", "_");
  const [label, choices] = Object.hasOwn(SETTINGS, keyword) ? SETTINGS[keyword] : [];
  if (Array.isArray(choices) && value) return settingLink(choices.find((choice) => choice[0] === value)[1], keyword, value);
  if (label) return settingLink(`“${label}”`, keyword);
  if (flag === "column") return columnLink(value);
  if (flag === "carry" && value) return settingLink(`“Ignore ${unquoted(value)}”`, keyword, unquoted(value));
  if (flag === "grades") return settingLink("“Allow upgrades”", keyword);
  if (flag === "prefer") return settingLink(`“Prefer${Object.hasOwn(GOALS, value) ? ` ${GOALS[value]}` : ""}”`, keyword);
  return Object.hasOwn(PHRASES, keyword) ? PHRASES[keyword] : option;
}

const OPTION = /(?<!\S)(--column [\w.-]+=(?:"[^"]*"|[\p{L}\p{N}_]*)|--carry (?:"[^"]*"|[\p{L}\p{N}_]+)|--date-order (?:dmy|mdy)|--decimal-mark (?:point|comma)|--prefer [a-z-]+|--[a-z][a-z-]*)/u;

const OWN_PLACE = new RegExp(`^(${Object.values(OWN_TABLES).map(({ file }) => file).join("|")})(?:, line \\d+)?`, "gmu");

function withoutOwnFiles(message) {
  return message.replaceAll(OWN_PLACE, (_, name) => capitalised(Object.values(OWN_TABLES).find(({ file }) => file === name)?.noun ?? name));
}

/** These sentences send the reader to the command line. */
const OF_THE_COMMAND = / slotwise import saves them [^.]*\./gu;

export function plainly(message) {
  const parts = withoutOwnFiles(message).replaceAll(OF_THE_COMMAND, " “Rules” changes them.").replaceAll(/\bgive(?= --)/gu, "choose").replaceAll(/\n +help: (.)/gu, (_, first) => `. ${first.toUpperCase()}`).split(OPTION);
  return element("span", {}, ...parts.map((part, index) => (index % 2 === 1 ? inPlaceOf(part) : part)));
}
