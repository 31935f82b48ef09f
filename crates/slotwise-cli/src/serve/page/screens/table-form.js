// @ts-check
// The form in which one of a trade's tables is typed or pasted. It makes a file, which is then read like any other.
import { element } from "/timeline/panels.js";
import { byId, labelled, menu } from "../base/controls.js";
import { cellsIn, toCsv } from "../base/csv.js";
import { TypedSheet } from "../base/typed-sheet.js";
import { take, textOfTable } from "../work/files.js";
import { revise } from "../work/revising.js";
import { Rows } from "../work/rows.js";
import { currentWork } from "../work/session.js";
import { tablesFor, tradeOf } from "../work/trades.js";
import { tableFor, usesOf } from "../work/work.js";
import { slotMaker } from "./slot-maker.js";

/** @import { Table, TradeTable, Work } from "../base/types.js" */

/** The setting above the header of a pool that says how many of it each row takes. */
const POOL_SETTING = "Panel size";
const OWN_COLUMN = "own";

const dialog = /** @type {HTMLDialogElement} */ (byId("table-dialog"));
const errors = byId("table-error");
const sheet = new TypedSheet(/** @type {HTMLTableElement} */ (byId("table-cells")), byId("table-remarks"));
const poolSize = element("input", { type: "number", min: "1", step: "1", required: true });

/** @type {TradeTable} */
let spec;
/** What the sheet was filled for. What was typed stays if the form is closed and opened again. */
let shownFor = "";

/** Those of the template; or for a table that it lacks, the few that say most. */
function firstColumns() {
  const shown = spec.columns.filter((column) => column.examples.length > 0);
  const ofSlots = spec.columns.filter((column) => spec.use === "slots" && /^(?:name|start|end)$/u.test(column.role));
  return [shown, ofSlots, spec.columns.slice(0, spec.use === "main" ? 2 : 1)].find((own) => own.length > 0);
}

/**
 * With what has since been changed in its card, where that shows the table as it was typed.
 * @param {Work} work
 * @param {Table} table
 */
async function cellsOf(work, table) {
  const cells = cellsIn(textOfTable(table), ",");
  if (cells[0][0] === POOL_SETTING) poolSize.value = cells.shift()[1];
  const rows = tableFor(work, table.use) === table ? await Rows.of(work, table.use) : null;
  if (!rows || !cells[0].every((header, column) => rows.headers[column] === header)) return cells;
  const kept = rows.indexes.filter((row) => !rows.isCancelled(row));
  return [rows.headers, ...kept.map((row) => [...rows.headers.keys()].map((column) => rows.cell(row, column)))];
}

function showNotes() {
  const [headers] = sheet.cells();
  const noted = spec.columns.filter((column) => column.note && headers.includes(column.header));
  const notes = noted.flatMap(({ header, note }) => [element("dt", {}, header), element("dd", {}, note)]);
  byId("table-notes").replaceChildren(...notes);
  const further = spec.columns.map(({ header }) => header).filter((header) => !headers.includes(header));
  const choices = [["", "Add a column…"], ...further.map((own) => [own, own]), [OWN_COLUMN, "One of your own"]];
  /** @param {string} header */
  const add = (header) => {
    sheet.addColumn(header === OWN_COLUMN ? "" : header);
    showNotes();
  };
  byId("table-more").replaceChildren(menu(choices, "", add, { ariaLabel: "Add a column" }));
}

/** @param {string[][]} cells */
function fill(cells) {
  sheet.replace(cells);
  showNotes();
}

function fillWithExamples() {
  const columns = firstColumns();
  const rows = columns[0].examples.map((_, row) => columns.map((column) => column.examples[row] ?? ""));
  fill([columns.map((column) => column.header), ...rows]);
  sheet.remarks.textContent = "These rows are made up. Change them to yours.";
}

function helpers() {
  if (spec.isPool) return [labelled(`How many of them each ${tradeOf(currentWork()).row} needs`, poolSize)];
  return spec.use === "slots" ? slotMaker(spec, fill, errors) : [];
}

/** @param {TradeTable} wanted */
export async function openTableForm(wanted) {
  const work = currentWork();
  const table = tablesFor(work, wanted).find((own) => own.isTyped);
  const wantedFor = JSON.stringify([work.options.as, wanted.name, table?.key, work.edits, work.added]);
  spec = wanted;
  sheet.knownHeaders = spec.columns.map((column) => column.header);
  sheet.hintFor = (header) => {
    const example = spec.columns.find((column) => column.header === header)?.examples.find(Boolean);
    return example ? `e.g. ${example}` : "";
  };
  if (shownFor !== wantedFor) {
    poolSize.value = "1";
    fill(table ? await cellsOf(work, table) : [firstColumns().map((column) => column.header)]);
    byId("table-helpers").replaceChildren(...helpers());
  }
  shownFor = wantedFor;
  byId("table-title").textContent = `${spec.name}: ${spec.about}`;
  byId("table-example").hidden = Boolean(table) || firstColumns()[0].examples.length === 0;
  errors.replaceChildren();
  dialog.showModal();
  if (spec.use !== "slots") sheet.focus(1, 0);
}

/**
 * @param {Work} work
 * @param {TradeTable} kind
 * @param {Pick<Table, "name" | "key">} file
 * @returns {Work}
 */
function withTypedTable(work, kind, file) {
  const old = tablesFor(work, kind).find((own) => own.isTyped);
  const isFree = usesOf(work.verb).includes(kind.use) && !tableFor(work, kind.use);
  /** @type {Table} */
  const table = {
    ...file,
    sheet: null,
    use: old?.use ?? (isFree ? kind.use : "other"),
    kind: kind.name,
    isTyped: true,
  };
  const tables = old ? work.tables.map((own) => (own === old ? table : own)) : [...work.tables, table];
  // The edits of the old table are in the new one.
  return { ...work, tables, edits: work.edits.filter((edit) => edit.table !== old?.use) };
}

byId("table-example").addEventListener("click", fillWithExamples);
dialog.querySelector("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  errors.replaceChildren();
  // Whoever has answered the questions above the rows has said enough.
  if (sheet.filledCells().length < 2) byId("table-helpers").querySelector("button")?.click();
  const cells = sheet.filledCells();
  if (cells.length < 2) {
    errors.textContent ||= "Type at least one row.";
    return;
  }
  const kind = spec;
  const settings = kind.isPool ? [[POOL_SETTING, poolSize.value]] : [];
  const file = await take(new File([toCsv([...settings, ...cells])], `${kind.name}.csv`));
  dialog.close();
  shownFor = "";
  revise((/** @type {Work} */ work) => withTypedTable(work, kind, file));
});
