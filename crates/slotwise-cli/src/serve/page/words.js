// The page's own words for Slotwise's terms, and small controls. Users' text is only ever set as text.
import { element } from "../timeline/panels.js";

export const TASKS = {
  assign: "Give each booking a room or resource",
  fit: "Find each talk or job a time and a place",
  split: "Share events between two venues",
};
export const ROW_NOUNS = { assign: "booking", fit: "job", split: "event" };

export const GOALS = {
  "fewest-upgrades": "the fewest upgrades",
  "fewest-resources": "the fewest rooms or resources",
  "least-delay": "the least delay",
  "fewest-switches": "groups staying in one place",
  preferred: "the preferred rooms or resources",
};

export const USES = {
  main: "what is to be planned",
  resources: "the rooms or resources",
  closed: "closures and busy times",
  open: "opening hours and free times",
  previous: "an earlier plan to stay near",
};

export const ROLES = {
  id: "ID",
  name: "Name",
  start: "Start",
  end: "End",
  "start,end": "Start and end",
  earliest: "Earliest start",
  deadline: "Latest end",
  "earliest,deadline": "Time window",
  target: "Best start",
  duration: "Length",
  date: "Day",
  "end-date": "Day of the end",
  "first-date": "First date of a term",
  "last-date": "Last date of a term",
  grade: "Grade or type",
  size: "Size",
  needs: "Equipment needed",
  features: "Equipment",
  resource: "Only this resource",
  locked: "Locked to its resource",
  preferred: "Preferred resource",
  value: "Value or price",
  required: "Must be placed",
  who: "People",
  series: "Series",
  group: "Group",
  quantity: "How many it takes",
  count: "How many there are",
  before: "Set-up time",
  after: "Clearing time",
  "all-day": "Lasts all day",
  status: "Status",
  opens: "Opens",
  closes: "Closes",
  "opens,closes": "Opening hours",
  days: "Days open",
};

/** Each setting by its keyword: its label, and an example, a list of `[value, text]` choices, or true for a tick box. */
export const SETTINGS = {
  gap: ["Gap between", "e.g. 15m"],
  duration: ["Length of each", "e.g. 45m"],
  machines: ["How many at once", "1"],
  all: ["Everything must be placed", true],
  remedies: ["Say what would make everything fit", true],
  one_handover: ["One venue ends before the other begins", true],
  tradeoff: ["Show all unbeaten programme sizes", true],
  time_limit: ["Search for at most", "30s"],
  where: ["Only rows where", "e.g. Site=North"],
  from: ["Plan from", "e.g. 2027-07-01"],
  to: ["Plan up to", "e.g. 2027-07-31"],
  unit: ["Unit of bare lengths", "e.g. min"],
  skip_faulty: ["Pass over faulty rows", true],
  date_order: ["Order of dates", [["", "as the file shows"], ["dmy", "day first"], ["mdy", "month first"]]],
  decimal_mark: ["Decimal mark", [["", "as the file shows"], ["point", "a point"], ["comma", "a comma"]]],
  timezone: ["Time zone", "e.g. Europe/Berlin"],
  encoding: ["Text encoding", "e.g. windows-1252"],
};

export const PINS_LOST = "Your pins were removed, since the rows may have other ids now. Undo brings them back.";

export function button(text, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, text);
}

export function tile(title, about, onclick) {
  return element("button", { type: "button", className: "tile", onclick }, element("b", {}, title), element("span", {}, about));
}

/** `choices` are `[value, text]` pairs. */
export function menu(choices, chosen, onChoose, properties) {
  const options = choices.map(([value, text]) => new Option(text, value, false, value === chosen));
  return element("select", { onchange: ({ target }) => onChoose(target.value), ...properties }, ...options);
}

export function labelled(text, control) {
  return element("label", {}, element("span", {}, text), control);
}

/** Replaces what an element holds. If one of its controls had the focus, the new one with the same id gets it. */
export function refill(parent, children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement.id : "";
  parent.replaceChildren(...children);
  if (focused) document.getElementById(focused)?.focus();
}

export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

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

/** The page's way of doing what an option of the command does. */
function inPlaceOf(option) {
  const [, flag, value] = /^--(\S+) ?(.*)$/su.exec(option);
  const keyword = flag.replaceAll("-", "_");
  const [label, choices] = Object.hasOwn(SETTINGS, keyword) ? SETTINGS[keyword] : [];
  if (Array.isArray(choices) && value) return settingLink(choices.find((choice) => choice[0] === value)[1], keyword, value);
  if (label) return settingLink(`“${label}”`, keyword);
  if (flag === "column") return columnLink(value);
  if (flag === "grades") return settingLink("“Allow upgrades”", keyword);
  if (flag === "prefer") return settingLink(`“Prefer${Object.hasOwn(GOALS, value) ? ` ${GOALS[value]}` : ""}”`, keyword);
  return flag === "resources" ? "a table of rooms or resources" : option;
}

const OPTION = /(?<!\S)(--column [\w.-]+=(?:"[^"]*"|[\p{L}\p{N}_]*)|--date-order (?:dmy|mdy)|--decimal-mark (?:point|comma)|--prefer [a-z-]+|--[a-z][a-z-]*)/u;

/** A message of the command's, with links to the page's controls in place of its options. */
export function plainly(message) {
  const parts = message.replaceAll(/\n +help: (.)/gu, (_, first) => `. ${first.toUpperCase()}`).split(OPTION);
  return element("span", {}, ...parts.map((part, index) => (index % 2 === 1 ? inPlaceOf(part) : part)));
}
