// The rows of one table, whose cells can be changed in place: the first and the faulty ones, or all, page by page.
import { element } from "/timeline/panels.js";
import { button } from "../base/controls.js";
import { counted } from "../base/words.js";
import { withoutRows } from "../hand/cells.js";
import { revise } from "../work/revising.js";
import { Rows } from "../work/rows.js";
import { currentWork } from "../work/session.js";

const ROWS_ON_A_PAGE = 50;

/** For each use whose rows are all shown: `{ page, wanted }`, the latter being the text that is looked for. */
export const browsing = new Map();
/** Fires "change" when the rows are to be drawn again. */
export const rowChanges = new EventTarget();

const redraw = () => rowChanges.dispatchEvent(new Event("change"));
const changeRows = (use, change) => revise(async (work) => change(await Rows.of(work, use)));

async function editInPlace(cell, use, row, column) {
  const rows = await Rows.of(currentWork(), use);
  if (!rows?.canChange(column) || cell.querySelector("input")) return;
  const input = element("input", { className: "cell", value: rows.cell(row, column), ariaLabel: `${rows.headers[column]} of ${rows.name(row)}` });
  const shown = input.value;
  input.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key === "Escape") input.value = shown;
    if (["Escape", "Enter"].includes(event.key)) cell.focus();
  });
  // The focus must have arrived elsewhere before the table is made anew.
  input.addEventListener("blur", () => setTimeout(() => {
    cell.replaceChildren(input.value);
    if (input.value !== shown) changeRows(use, (own) => own.withCell(row, column, input.value.trim()).work);
    else redraw();
  }));
  cell.replaceChildren(input);
  input.select();
  input.focus();
}

function rowAction(work, use, { index, line, isAdded }) {
  const isCancelled = work.edits.some((edit) => edit.table === use && edit.row === index + 1 && edit.cancel);
  const [text, change] = isCancelled ? ["Restore", (rows) => rows.restored(index).work] : [isAdded ? "Remove" : "Cancel", (rows) => withoutRows(rows, [index])];
  return button(text, () => changeRows(use, change), { id: `action-${use}-${index}`, className: "link", ariaLabel: `${text} row ${line}` });
}

/** `shown` is a row of a preview. */
export function tableRow(work, use, shown) {
  const { index, line, cells, faults, passedOver } = shown;
  const edited = new Set(work.edits.filter((edit) => edit.table === use && edit.row === index + 1 && !edit.cancel).map((edit) => edit.column));
  const cell = (text, column) => {
    const fault = faults.find(([own]) => own === column)?.[1];
    const node = fault ? element("td", { className: "fault", ariaInvalid: "true" }, text, element("small", {}, fault)) : element("td", { title: text }, text);
    node.classList.toggle("is-edited", edited.has(shown.headers[column]));
    const edit = () => editInPlace(node, use, index, column);
    return Object.assign(node, { id: `cell-${use}-${index}-${column}`, tabIndex: 0, onclick: edit, onkeydown: ({ key }) => ["Enter", "F2"].includes(key) && edit() });
  };
  const number = element("th", { scope: "row" }, passedOver ? `${line}, ${passedOver}` : String(line));
  return element("tr", { className: passedOver ? "passed-over" : "" }, number, ...cells.map(cell), element("th", {}, rowAction(work, use, shown)));
}

/** A page of all rows in the form of a preview's, and the controls that turn it. */
export function pageOfRows(rows, preview) {
  const { use, headers } = rows;
  const state = browsing.get(use);
  const cellsOf = (row) => headers.map((_, column) => rows.cell(row, column));
  const found = state.wanted ? rows.indexes.filter((row) => cellsOf(row).some((cell) => cell.toLowerCase().includes(state.wanted.toLowerCase()))) : rows.indexes;
  const lastPage = Math.max(Math.ceil(found.length / ROWS_ON_A_PAGE) - 1, 0);
  const page = Math.min(state.page, lastPage);
  const shown = found.slice(page * ROWS_ON_A_PAGE, (page + 1) * ROWS_ON_A_PAGE).map((row) => {
    const previewed = preview.rows.find(({ index }) => index === row);
    const passedOver = rows.isCancelled(row) ? "cancelled" : previewed?.passedOver;
    return { index: row, line: row < rows.ownRows ? rows.listing.lines[row] : "new", cells: cellsOf(row), faults: previewed?.faults ?? [], passedOver, isAdded: rows.isAdded(row) };
  });
  const change = (fields) => {
    browsing.set(use, { ...state, ...fields });
    redraw();
  };
  const onchange = ({ target }) => setTimeout(() => change({ wanted: target.value.trim(), page: 0 }));
  const controls = [
    element("input", { id: `find-${use}`, type: "search", value: state.wanted, placeholder: "Find, then Enter", ariaLabel: "Find rows", onchange }),
    button("Earlier", () => change({ page: page - 1 }), { id: `earlier-${use}`, hidden: lastPage === 0, disabled: page === 0 }),
    button("Later", () => change({ page: page + 1 }), { id: `later-${use}`, hidden: lastPage === 0, disabled: page === lastPage }),
    element("span", { className: "faint" }, `${counted(found.length, "row")}${lastPage > 0 ? `, page ${page + 1} of ${lastPage + 1}` : ""}`),
  ];
  return { shown, controls };
}

export function browseButton(use) {
  const toggle = () => {
    if (!browsing.delete(use)) browsing.set(use, { page: 0, wanted: "" });
    redraw();
  };
  return button(browsing.has(use) ? "Show the first rows" : "Show all rows", toggle, { id: `browse-${use}` });
}
