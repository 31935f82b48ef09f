// The dialog in which rules are picked and filled in. It makes the table of rules.
import { element } from "/timeline/panels.js";
import { byId } from "../base/controls.js";
import { toCsv } from "../base/csv.js";
import { ROW_NOUNS } from "../base/words.js";
import { take } from "../work/files.js";
import { revise } from "../work/revising.js";
import { Rows } from "../work/rows.js";
import { currentWork } from "../work/session.js";
import { tableFor } from "../work/work.js";
import { sentence } from "./rule-sentence.js";

const RULES_FILE = "rules.csv";
const COLUMNS = ["name", "measure", "least", "most", "each", "only", "per", "where", "during", "weight"];
/** Nobody has a rule for each start or each price. */
const ROLES_WITHOUT_GROUPS = new Set(["id", "start", "end", "earliest", "deadline", "duration", "value", "required", "resource", "repeat", "slots", "order"]);
/** What people ask for most. `who` stands for the resource where there are no people. */
const RECIPES = [
  ["So many a day at most", { measure: "rows", most: "2", per: "day", each: "who" }],
  ["So many hours a day at most", { measure: "time", most: "6h", per: "day", each: "who" }],
  ["So many days at most", { measure: "days", most: "4", each: "who" }],
  ["No waiting", { measure: "idle", most: "0", each: "who", weight: "1" }],
  ["A break after some hours", { measure: "stretch", most: "3h", each: "who" }],
  ["Rest in between", { measure: "apart", least: "1h", each: "who" }],
  ["Spread over the days", { measure: "days apart", least: "1", each: "who", weight: "1" }],
  ["Keep to one room", { measure: "resources", most: "1", each: "who", weight: "1" }],
  ["A fair share for each room or volunteer", { measure: "rows", most: "5", each: "resource" }],
  ["Nothing at certain times", { measure: "rows", most: "0", during: "12:00-13:00", weight: "1" }],
  ["So many at once at most", { measure: "at once", most: "3" }],
];

const [dialog, list, recipes] = ["rules-dialog", "rule-list", "add-rule"].map(byId);
let [rules, terms] = [[], null];

/** The rules in the work, with their cells under the columns' own names. Further columns are kept. */
async function rulesIn(work) {
  const table = await Rows.of(work, "rules");
  const names = table?.headers.map((header, column) => table.listing.readAs[column].find((role) => COLUMNS.includes(role)) ?? header);
  const rule = (row) => Object.fromEntries(names.map((name, column) => [name, table.cell(row, column)]));
  return table ? table.indexes.filter((row) => !table.isCancelled(row)).map(rule) : [];
}

async function ownersIn(work) {
  const { headers = [], readAs = [] } = (await Rows.of(work, "main"))?.listing ?? {};
  const columns = headers.filter((header, column) => header && header !== "who" && !readAs[column].some((role) => ROLES_WITHOUT_GROUPS.has(role)));
  const people = readAs.flat().includes("who") ? [["who", "for each person"]] : [];
  return [["", "for all together"], ...people, ["resource", "for each room or resource"], ...columns.map((header) => [header, `for each ${header}`])];
}

function asCsv() {
  const headers = [...new Set([...COLUMNS, ...rules.flatMap(Object.keys)])].filter((header) => header !== "sides");
  return toCsv([headers, ...rules.map((rule) => headers.map((header) => rule[header] ?? ""))]);
}

function show(rule) {
  const remove = () => {
    rules = rules.filter((other) => other !== rule);
    node.remove();
    recipes.focus();
  };
  const node = list.appendChild(sentence(rule, { ...terms, remove }));
  return node;
}

export async function openRulesDialog() {
  const work = currentWork();
  [rules, terms] = [await rulesIn(work), { noun: ROW_NOUNS[work.verb], owners: await ownersIn(work) }];
  list.replaceChildren();
  for (const rule of rules) show(rule);
  dialog.showModal();
}

recipes.append(...RECIPES.map(([text], index) => new Option(text, index)));
recipes.addEventListener("change", () => {
  const rule = { ...RECIPES[recipes.value][1] };
  if (rule.each === "who" && terms.owners.every(([header]) => header !== "who")) rule.each = "resource";
  rules.push(rule);
  recipes.value = "";
  show(rule).querySelector("input").select();
});

byId("download-rules").addEventListener("click", () => {
  // Excel needs the mark to read the file as UTF-8.
  const href = URL.createObjectURL(new Blob(["\uFEFF", asCsv()], { type: "text/csv" }));
  element("a", { href, download: RULES_FILE }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
});

dialog.querySelector("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const tables = rules.length > 0 ? [{ ...(await take(new File([asCsv()], RULES_FILE))), sheet: null, use: "rules" }] : [];
  dialog.close();
  // The edits of the old table are in the new one.
  const change = (work) => ({ ...work, tables: [...work.tables.filter((own) => own !== tableFor(work, "rules")), ...tables], edits: work.edits.filter((edit) => edit.table !== "rules") });
  revise(change, { isNewGoal: rules.some((rule) => rule.weight) });
});
