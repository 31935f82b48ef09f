// @ts-check
// A small spreadsheet: a field for each cell, with the headers first. It grows as it is filled, and takes pasted cells.
import { element } from "/timeline/panels.js";
import { button } from "./controls.js";
import { cellsIn } from "./csv.js";
import { folded } from "./words.js";

const FIRST_ROWS = 6;
/** A field for each of more cells than this would hold up the page. */
const MOST_CELLS = 10_000;
/** A field has only one line, so this stands where a cell has a line break. */
const LINE_BREAK = " ↵ ";
const STEPS_OF_KEYS = new Map([
  ["Enter", 1],
  ["ArrowDown", 1],
  ["ArrowUp", -1],
]);

/** @param {HTMLTableRowElement} row */
const fieldsOf = (row) => [...row.querySelectorAll("input")];

/** @param {HTMLInputElement} field */
const textOf = (field) => field.value.replaceAll(/ *↵ */gu, "\n").trim();

/**
 * @param {EventTarget} target A field.
 * @returns {[number, number]} Its row and its column.
 */
function placeOf(target) {
  const cell = /** @type {HTMLElement} */ (target).closest("td");
  return [cell.closest("tr").rowIndex, cell.cellIndex];
}

export class TypedSheet {
  /**
   * What the first row shows under a header while it is empty.
   * @type {(header: string) => string}
   */
  hintFor = () => "";
  /**
   * Whole cells by which a pasted row shows itself to be headers.
   * @type {string[]}
   */
  knownHeaders = [];

  /**
   * @param {HTMLTableElement} table
   * @param {HTMLElement} remarks Where it says what it has made of a paste.
   */
  constructor(table, remarks) {
    this.table = table;
    this.remarks = remarks;
    table.addEventListener("input", () => this.show(this.cells()));
    table.addEventListener("paste", (event) => this.#takePaste(event));
    table.addEventListener("keydown", (event) => this.#moveByKey(event));
  }

  cells() {
    return [...this.table.rows].map((row) => fieldsOf(row).map(textOf));
  }

  /** The headers, and the rows that are not blank. */
  filledCells() {
    const [headers, ...rows] = this.cells();
    const named = headers.map((header, column) => header || `Column ${column + 1}`);
    return [named, ...rows.filter((row) => row.some(Boolean))];
  }

  /** @param {string[][]} cells */
  replace(cells) {
    this.table.replaceChildren();
    this.remarks.replaceChildren();
    this.show(cells);
  }

  /**
   * Shows the cells with an empty row below. Fields that exist stay, and so keep the focus.
   * @param {string[][]} cells
   */
  show(cells) {
    const width = Math.max(...cells.map((row) => row.length));
    const height = Math.max(cells.findLastIndex((row) => row.some(Boolean)) + 2, FIRST_ROWS + 1);
    for (let row = 0; row < height; row++) {
      const line = this.table.rows[row] ?? this.table.insertRow();
      for (let column = 0; column < width; column++) {
        const field =
          fieldsOf(line)[column] ?? line.insertCell().appendChild(element("input", { autocomplete: "off" }));
        const header = cells[0][column] ?? "";
        const text = cells[row]?.[column] ?? "";
        field.ariaLabel = row === 0 ? `Header ${column + 1}` : `${header} ${row}`;
        field.placeholder = row === 1 ? this.hintFor(header) : "";
        if (textOf(field) !== text) field.value = text.replaceAll("\n", LINE_BREAK);
      }
    }
  }

  /** @param {string} header */
  addColumn(header) {
    const [headers, ...rows] = this.cells();
    this.show([[...headers, header], ...rows]);
    this.focus(header ? 1 : 0, headers.length);
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  focus(row, column) {
    this.table.rows[row]?.cells[column].querySelector("input").focus();
  }

  /**
   * Cells that are pasted into the first field may bring their own headers. The user can overrule that guess.
   * @param {string} text
   * @param {number} row
   * @param {number} column
   * @param {boolean} [hasHeaders]
   */
  paste(text, row = 1, column = 0, hasHeaders = undefined) {
    const pasted = cellsIn(text, "\t").map((own) => own.map((cell) => cell.replaceAll(/\r\n?/gu, "\n").trim()));
    if (pasted.flat().length > MOST_CELLS) {
      this.remarks.textContent = "These are too many cells to paste. Save them as a file, and drop that on the page.";
      return;
    }
    const mayHaveHeaders = row === 1 && column === 0 && pasted.length > 1;
    const takesHeaders = mayHaveHeaders && (hasHeaders ?? this.#areHeaders(pasted[0]));
    const before = this.cells();
    const cells = before.map((own, index) => (takesHeaders && index === 0 ? [] : [...own]));
    pasted.forEach((own, down) => {
      const target = (cells[(takesHeaders ? 0 : row) + down] ??= []);
      own.forEach((cell, across) => (target[column + across] = cell));
    });
    const width = Math.max(...cells.map((own) => own.findLastIndex(Boolean) + 1), takesHeaders ? 0 : before[0].length);
    this.replace(cells.map((own) => Array.from({ length: width }, (_, index) => own[index] ?? "")));
    this.focus(row, column);
    if (!mayHaveHeaders) return;
    const overrule = () => {
      this.replace(before);
      this.paste(text, row, column, !takesHeaders);
    };
    const [said, offer] = takesHeaders
      ? ["The first pasted row is taken as the headers. ", "It is a row like the others"]
      : ["The first pasted row is taken as a row. ", "It holds the headers"];
    this.remarks.append(said, button(offer, overrule, { className: "link" }));
  }

  /** @param {string[]} cells */
  #areHeaders(cells) {
    const known = new Set([...this.knownHeaders, ...this.cells()[0]].map(folded));
    const filled = cells.filter(Boolean);
    const named = filled.filter((cell) => known.has(folded(cell)));
    return 2 * named.length >= filled.length && filled.length > 0 && !filled.some((cell) => /\d/u.test(cell));
  }

  /** @param {ClipboardEvent} event */
  #takePaste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/u.test(text)) return;
    event.preventDefault();
    this.paste(text, ...placeOf(event.target));
  }

  /** @param {KeyboardEvent} event */
  #moveByKey(event) {
    if (!STEPS_OF_KEYS.has(event.key)) return;
    event.preventDefault();
    const [row, column] = placeOf(event.target);
    this.focus(row + STEPS_OF_KEYS.get(event.key), column);
  }
}
