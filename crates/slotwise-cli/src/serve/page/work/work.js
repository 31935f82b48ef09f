// The work is all that decides a plan: tables, settings, and what was changed by hand. It is never changed in place, so
// that each step of the history can keep its own.

/** The settings that not every verb has. */
const VERBS_OF = {
  machines: "fit",
  step: "fit",
  one_handover: "split",
  tradeoff: "split",
  ...Object.fromEntries(["duration", "grades", "prefer", "all", "remedies", "now", "frees_begun", "as"].map((keyword) => [keyword, "assign fit"])),
};

/** The content of each file in base64, by its key. Steps share these. */
export const contents = new Map();

export const NO_WORK = {
  verb: "assign",
  /**
   * `{ name, key, sheet, use }`, where the use is "main", a keyword that takes a table, or null. One that is not used
   * may have a `fault`, or be `like` a use, until the user has said what it is for.
   */
  tables: [],
  /** By the keywords of the HTTP interface. */
  options: {},
  /** `{ id, resources, start }`. With neither, the row only has to be placed. */
  pins: [],
  /** Each row's cells by their headers. */
  added: [],
  /** `{ table, row, column, was, value, cancel }` as in a table of edits, with the `name` of the row. */
  edits: [],
  /** `{ resource, who, start, end }` as in a table of closures. */
  closures: [],
  /** `{ id, name }` of the single days or repeats of rows that are cancelled. */
  cancelled: [],
  /** The ids of the rows that had to give way, though they had begun or had to be placed. */
  released: [],
  /** The title and the other options of hand-outs, which decide no plan. */
  handOut: {},
  /** What the form for days and hours said, if it made the table of open times. */
  hours: null,
  /** While the tables cannot be read: the `verb`, `tables` and `options` under which rows have the ids and numbers above. */
  statedFor: null,
  /** The plan to stay near, as CSV; whether all its rows must keep a place; and the time before which they stay put. */
  previous: null,
  keep: false,
  now: null,
  /** With a plan to stay near, what decides among the best plans: "changes", "changes, then goals" or "goals". */
  aim: "changes",
  isExample: false,
};

export function applies(keyword, verb) {
  return VERBS_OF[keyword]?.includes(verb) ?? true;
}

export function usesOf(verb) {
  return verb === "split" ? ["main", "more"] : ["main", "more", "resources", "people", "closed", "open", ...(verb === "fit" ? ["slots"] : []), "rules", "previous"];
}

/** The same with the use that any number of tables can have in a trade. */
export function usesIn(work) {
  return [...usesOf(work.verb), ...(work.options.as && work.verb !== "split" ? ["other"] : [])];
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

/** What stands before a role in a choice of columns, for each table that has columns to choose. */
export const PREFIXES = { main: "", resources: "resources.", people: "people.", closed: "closed.", open: "open.", slots: "slots.", rules: "rules." };

export function useOfChoice(name) {
  return Object.keys(PREFIXES).findLast((use) => name.startsWith(PREFIXES[use]));
}
