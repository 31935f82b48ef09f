// A card for each table, with a menu for what it holds, and beside them what was found on reading.
import { capitalised, element, folded } from "/timeline/panels.js";
import { button, byId, menu, refill } from "../base/controls.js";
import { notice } from "../base/notice.js";
import { plainly } from "../base/plainly.js";
import { USES, counted } from "../base/words.js";
import { openToExtend } from "../hand/row-form.js";
import { revise } from "../work/revising.js";
import { Rows } from "../work/rows.js";
import { current } from "../work/session.js";
import { tradeOf } from "../work/trades.js";
import { usesIn, withOptions } from "../work/work.js";
import { checklist } from "./checklist.js";
import { columnQuestions } from "./column-questions.js";
import { columnAdder, heading } from "./columns.js";
import { set } from "./question.js";
import { browseButton, browsing, pageOfRows, rowChanges, tableRow } from "./table-rows.js";

export const titleOf = ({ name, sheet }) => (sheet ? `${name}, sheet ${sheet}` : name);
const isSameTable = (a, b) => a.key === b.key && a.sheet === b.sheet;

/** The order of one stock's grades would not suit another's. */
function withTables(work, tables, uses) {
  return { ...(uses.includes("resources") ? withOptions(work, { grades: null }) : work), tables };
}

/** Gives a table a use, or none. The one that had it is put aside, or goes if it `isReplaced`. */
export function chooseUse(table, use, isReplaced = false) {
  revise((work) => {
    const changed = (own) => (isSameTable(own, table) ? [{ ...own, use, like: undefined }] : !use || use === "other" || own.use !== use ? [own] : isReplaced ? [] : [{ ...own, use: null }]);
    return withTables(work, work.tables.flatMap(changed), isReplaced ? [] : [table.use, use]);
  });
}

function upgrades(work, preview) {
  const [stock, main] = [preview.tables.resources.grades, preview.tables.main?.grades ?? []];
  const order = work.options.grades;
  if (stock.length < 2 && !order) return [];
  const isOnlyAsked = (grade) => stock.every((own) => own.toLowerCase() !== grade.toLowerCase());
  const onchange = ({ target }) => set("grades", target.checked ? [...main.filter(isOnlyAsked), ...stock] : null);
  const tick = element("input", { id: "setting-grades", type: "checkbox", checked: Boolean(order), onchange });
  const shift = (place, by, sign, word) => {
    const properties = { id: `grade-${word}-${order[place]}`, ariaLabel: `Rank ${order[place]} ${word}`, disabled: !order[place + by] };
    return button(sign, () => set("grades", order.with(place, order[place + by]).with(place + by, order[place])), properties);
  };
  const chip = (grade, place) => element("span", { className: "grade" }, `${grade} `, shift(place, -1, "←", "lower"), shift(place, 1, "→", "higher"));
  return [
    element("label", { className: "grades" }, tick, "Allow upgrades: a higher grade may serve a lower one"),
    ...(order ? [element("div", { className: "grades" }, "From lowest to highest:", ...order.map(chip))] : []),
  ];
}

function rowsOf({ work, listed }, use, preview, name) {
  const { shown, controls } = listed.get(use) ? pageOfRows(listed.get(use), preview) : { shown: preview.rows, controls: [] };
  const head = element("tr", {}, element("th", { scope: "col" }, "Row"), ...preview.headers.map((_, column) => heading(work, use, preview, column)), element("th", {}));
  const body = element("tbody", {}, ...shown.map((row) => tableRow(work, use, { ...row, headers: preview.headers })));
  const extend = use === "main" ? [] : [button("Add a row", () => openToExtend(use, name), { id: `extend-${use}` })];
  const hint = use === "main" && controls.length === 0 ? [element("span", { className: "faint" }, "Click a cell to change it. Your file stays as it is.")] : [];
  return [element("div", { className: "rows" }, element("table", {}, element("thead", {}, head), body)), element("p", { className: "buttons" }, browseButton(use), ...extend, columnAdder(work, use, preview), ...controls, ...hint)];
}

/** In the trade's words, if it has a table for that. */
function useInWords(work, use) {
  const names = tradeOf(work)?.tables.filter((spec) => spec.use === use && !["closed", "open", "rules"].includes(use)).map((spec) => spec.name.toLowerCase()) ?? [];
  return names.length > 0 ? `the ${names.join(" or ")}` : USES[use];
}

function card(step, table, index) {
  const { work, preview } = step;
  const use = usesIn(work).includes(table.use) ? table.use : null;
  const [own, name] = [preview?.tables[use], titleOf(table)];
  const uses = [...usesIn(work).map((other) => [other, other === "other" && table.kind && use === other ? `the ${table.kind.toLowerCase()}` : useInWords(work, other)]), ["", "nothing that is used"]];
  const remove = () => revise((latest) => withTables(latest, latest.tables.filter((other) => !isSameTable(other, table)), [table.use]));
  const top = element("div", { className: "heading" }, element("h2", {}, name), "holds");
  top.append(menu(uses, use ?? "", (chosen) => chooseUse(table, chosen || null), { id: `use-${index}`, ariaLabel: `What ${name} holds` }));
  const size = own ? counted(own.rowCount, "row") : use === "more" ? "Its rows follow those of the first table." : "";
  top.append(element("span", { className: "faint" }, size), button("Remove", remove, { ariaLabel: `Remove ${name}` }));
  const section = element("section", { className: "table-card", ariaLabel: name }, top);
  if (own) section.append(...rowsOf(step, use, own, name), ...(use === "resources" ? upgrades(work, preview) : []));
  return section;
}

/** Some warnings come only with the plan, against which unused columns are held. */
function findings({ work, preview }, answer) {
  const itemised = (entries) => element("ul", {}, ...entries.map((entry) => element("li", {}, ...entry)));
  const list = (title, entries) => (entries.length > 0 ? [element("section", {}, element("h2", {}, title), itemised(entries))] : []);
  const fault = ({ place, message, cure }) => [element("b", {}, plainly(place)), plainly(`${capitalised(message)}. ${capitalised(cure)}.`)];
  const more = preview?.moreFaults > 0 ? [[`And ${preview.moreFaults.toLocaleString("en")} more.`]] : [];
  const unused = work.tables.filter((table) => !usesIn(work).includes(table.use) && !table.like);
  const idle = unused.map((table) => table.fault ?? `${table.sheet ? `Sheet ${table.sheet} of ` : ""}${table.name} is not used. If it should be, choose what it holds.`);
  const notes = (preview?.notes ?? []).map((text) => [plainly(text)]);
  const { questions, others } = columnQuestions(answer?.warnings ?? preview?.warnings ?? [], Object.values(preview?.tables ?? {}).flatMap((table) => table?.headers ?? []));
  return [
    ...(preview?.understood ? [element("section", { id: "understood" }, element("h2", {}, "Is this what you mean?"), plainly(preview.understood))] : []),
    ...(questions.length > 0 ? [element("section", { id: "column-questions" }, element("ul", {}, ...questions))] : []),
    ...list("To correct", [...(preview?.faults ?? []).map(fault), ...more]),
    ...list("Warnings", [...idle, ...others].map((text) => [plainly(text)])),
    ...(notes.length > 0 ? [element("section", {}, folded("How the tables were read", itemised(notes)))] : []),
  ];
}

let shown = {};

async function showCards(step) {
  const { work } = step;
  const listed = new Map();
  for (const use of browsing.keys()) listed.set(use, await Rows.of(work, use).catch(() => null));
  // A cell that is being typed in must not be taken away. When it is left, the cards are drawn again.
  if (shown.work !== work || document.activeElement?.matches("input.cell")) return;
  const rank = (table) => (Object.keys(USES).indexOf(table.use) + 1 || Infinity);
  const cards = [...work.tables.entries()].sort((a, b) => rank(a[1]) - rank(b[1]) || 0).map(([index, table]) => card({ ...shown, listed }, table, index));
  const more = cards.length > 0 ? [button("Add or replace files", null, { className: "choose-files", id: "more-files" })] : [];
  refill(byId("cards"), [...checklist(work, shown.hasPlan), ...cards, ...more]);
}

export function showTables({ work, preview: own, refusal, answer }) {
  // Until the new preview comes, the old one keeps the menus, and the focus, in place.
  const preview = own ?? (work.tables === shown.work?.tables && work.verb === shown.work.verb ? shown.preview : undefined);
  const hasPlan = Boolean(answer) && answer.status !== "none";
  const isShown = shown.work === work && shown.preview === preview && (shown.hasPlan === hasPlan || !tradeOf(work));
  shown = { work, preview, hasPlan };
  if (!isShown) showCards(shown);
  const aside = byId("findings");
  for (const section of aside.querySelectorAll("section:not(#notice)")) section.remove();
  if (notice.parentElement !== aside) aside.append(notice);
  aside.append(...findings(refusal && !own ? { work } : shown, answer));
}

rowChanges.addEventListener("change", () => current() && showCards(shown));
