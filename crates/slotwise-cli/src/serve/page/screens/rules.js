// The dialog in which rules are picked and filled in. It makes the table of rules.
import { capitalised, element } from "/timeline/panels.js";
import { byId } from "../base/controls.js";
import { toCsv } from "../base/csv.js";
import { plainly } from "../base/plainly.js";
import { saveAs } from "../base/saving.js";
import { askForJson } from "../base/server.js";
import { take } from "../work/files.js";
import { previewRequest } from "../work/requests.js";
import { revise } from "../work/revising.js";
import { Rows } from "../work/rows.js";
import { current, currentWork } from "../work/session.js";
import { nounOf } from "../work/trades.js";
import { tableFor } from "../work/work.js";
import { daysOutside } from "./day-rule.js";
import { sentence } from "./rule-sentence.js";

const RULES_FILE = "rules.csv";
const COLUMNS = ["name", "measure", "of", "least", "most", "each", "only", "per", "where", "during", "everyone", "weight"];
/** Nobody has a rule for each start or each price. */
const ROLES_WITHOUT_GROUPS = new Set(["id", "start", "end", "earliest", "deadline", "duration", "value", "required", "resource", "repeat", "slots", "order", "preferred-time"]);
/** What people ask for most. `who` stands for the resource where there are no people. */
const RECIPES = [
  ["So many a day at most", { measure: "rows", most: "2", per: "day", each: "who" }],
  ["Only Monday to Wednesday", { measure: "rows", most: "0", during: daysOutside(0, 2), each: "who" }],
  ["So many hours a day at most", { measure: "time", most: "6h", per: "day", each: "who" }],
  ["So many days at most", { measure: "days", most: "4", each: "who" }],
  ["No waiting", { measure: "idle", most: "0", each: "who", weight: "1" }],
  ["A break after some hours", { measure: "stretch", most: "3h", each: "who" }],
  ["Rest in between", { measure: "apart", least: "1h", each: "who" }],
  ["Spread over the days", { measure: "days apart", least: "1", each: "who", weight: "1" }],
  ["Keep to one room", { measure: "resources", most: "1", each: "who", weight: "1" }],
  ["A fair share for each room or volunteer", { measure: "rows", most: "5", each: "resource" }],
  ["Everyone gets some", { measure: "rows", least: "1", each: "resource", everyone: "yes" }],
  ["An even load", { measure: "spread", most: "1", each: "resource", weight: "1" }],
  ["So many in any five days", { measure: "rows", most: "3", per: "5d", each: "who" }],
  ["So many days in a row at most", { measure: "in a row", most: "5", each: "who" }],
  ["A short day", { measure: "span", most: "8h", per: "day", each: "who" }],
  ["One kind in a room", { measure: "different", most: "1", per: "day", each: "resource" }],
  ["No change of room or building", { measure: "changes", of: "resource", most: "0", per: "day", each: "who", weight: "1" }],
  ["Home and away in turn", { measure: "in a row", of: "role", most: "1", each: "who", weight: "1" }],
  ["Nothing at certain times", { measure: "rows", most: "0", during: "12:00-13:00", weight: "1" }],
  ["So many at once at most", { measure: "at once", most: "3" }],
];

const [dialog, list, recipes] = ["rules-dialog", "rule-list", "add-rule"].map(byId);
let [rules, terms] = [[], null];

/** The rules in the work, with their cells under the columns' own names. Further columns are kept. A table would take the place of the usual wishes, so it begins with them. */
async function rulesIn(work) {
  const table = await Rows.of(work, "rules");
  const names = table?.headers.map((header, column) => table.listing.readAs[column].find((role) => COLUMNS.includes(role)) ?? header);
  const rule = (row) => Object.fromEntries(names.map((name, column) => [name, table.cell(row, column)]));
  return table ? table.indexes.filter((row) => !table.isCancelled(row)).map(rule) : structuredClone(current().preview?.usualWishes ?? []);
}

/** The headers of a table whose roles pass a test. */
async function headersIn(work, use, areFitting) {
  const { headers = [], readAs = [] } = (tableFor(work, use) && (await Rows.of(work, use))?.listing) ?? {};
  return headers.filter((header, column) => header && areFitting(readAs[column].filter((role) => role !== "rules")));
}

/** What the menus of a sentence offer. */
async function termsIn(work) {
  const isFurther = (roles) => roles.length === 0;
  const [ofRows, ofPeople, ofStock, ofSlots, people] = await Promise.all([
    headersIn(work, "main", (roles) => !roles.some((role) => ROLES_WITHOUT_GROUPS.has(role))),
    headersIn(work, "people", isFurther),
    headersIn(work, "resources", isFurther),
    headersIn(work, "slots", (roles) => isFurther(roles) || roles.includes("name")),
    headersIn(work, "main", (roles) => roles.includes("who")),
  ]);
  const columns = [...new Set([...ofRows, ...ofPeople, ...ofStock])].filter((header) => header !== "who");
  return {
    noun: nounOf(current()),
    owners: [["", "for all together"], ...(people.length > 0 ? [["who", "for each person"]] : []), ["resource", "for each room or resource"], ...columns.map((header) => [header, `for each ${header}`])],
    periods: tableFor(work, "slots") ? ["slot", ...ofSlots].map((header) => [header, `in each ${header}`]) : [],
    subjects: [...new Set([...columns, ...ofSlots, "resource", ...(people.length > 1 ? ["role"] : [])])],
  };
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
  [rules, terms] = [await rulesIn(work), await termsIn(work)];
  list.replaceChildren();
  for (const rule of rules) show(rule);
  showFaults(tableFor(work, "rules") ? current().preview : null, tableFor(work, "rules")?.name);
  dialog.showModal();
}

/** Puts each fault of the table of rules beside its sentence, and returns whether there is any. */
function showFaults(preview, fileName) {
  const rows = preview?.tables.rules?.rows ?? [];
  const faults = (preview?.faults ?? []).filter(({ place }) => place.startsWith(`${fileName}, `));
  const ruleOf = ({ place }) => rows.find(({ line }) => line === Number(/(?:line|row) (\d+)/u.exec(place)?.[1]))?.index;
  const inWords = ({ message, cure }) => element("p", {}, plainly(`${capitalised(message)}. ${capitalised(cure)}.`));
  [...list.children].forEach((node, index) => node.querySelector(".is-fault").replaceChildren(...faults.filter((fault) => ruleOf(fault) === index).map(inWords)));
  byId("rules-error").replaceChildren(...faults.filter((fault) => !list.children[ruleOf(fault)]).map(inWords));
  dialog.querySelector(".is-fault p")?.scrollIntoView({ block: "nearest" });
  return faults.length > 0;
}

recipes.append(...RECIPES.map(([text], index) => new Option(text, index)));
recipes.addEventListener("change", () => {
  const rule = { ...RECIPES[recipes.value][1] };
  if (rule.each === "who" && terms.owners.every(([header]) => header !== "who")) rule.each = "resource";
  rules.push(rule);
  recipes.value = "";
  show(rule).querySelector("input")?.select();
});

// Excel needs the mark to read the file as UTF-8.
byId("download-rules").addEventListener("click", () => saveAs(new Blob(["\uFEFF", asCsv()], { type: "text/csv" }), RULES_FILE));

dialog.querySelector("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  // In a trade, a table without rows says that not even the usual wishes are wanted.
  const tables = rules.length > 0 || currentWork().options.as ? [{ ...(await take(new File([asCsv()], RULES_FILE))), sheet: null, use: "rules" }] : [];
  // The edits of the old table are in the new one.
  const change = (work) => ({ ...work, tables: [...work.tables.filter((own) => own !== tableFor(work, "rules")), ...tables], edits: work.edits.filter((edit) => edit.table !== "rules") });
  const preview = await askForJson(`preview/${currentWork().verb}`, previewRequest(change(currentWork()))).catch(() => null);
  if (showFaults(preview, RULES_FILE)) return;
  dialog.close();
  revise(change, { isNewGoal: rules.some((rule) => rule.weight) });
});
