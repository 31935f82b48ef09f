// Starts without a file: rows are typed, or pasted from a spreadsheet.
import { element } from "/timeline/panels.js";
import { byId } from "../base/controls.js";
import { cellsIn, toCsv } from "../base/csv.js";
import { begin } from "../work/files.js";
import { HOURS_FILE, hoursAsCsv, hoursFields, hoursIn } from "./hours.js";

const [dialog, sheet, errors] = ["typing-dialog", "typed", "typing-error"].map(byId);
const form = dialog.querySelector("form");
/** For each verb, its headers and an example of a row. */
const COLUMNS = {
  fit: [["Name", "Who", "Length"], ["e.g. Ito", "e.g. Ames, Boll", "if it differs"]],
  assign: [["Name", "Start", "End"], ["e.g. Ito", "e.g. 2027-07-01", "e.g. 2027-07-04"]],
};
const FIRST_ROWS = 6;
/** A field for each of more cells than this would hold up the page. */
const MOST_CELLS = 10_000;
const MOST_NUMBERED_ROOMS = 1000;
const HEADER_WORDS = /\b(?:id|name|title|who|start|end|length|duration|minutes|arrival|departure|guest|speaker|candidate|panel)\b/iu;

const verb = () => form.elements.verb.value;
const inputsOf = (row) => [...row.querySelectorAll("input")];
const typed = () => [...sheet.rows].map((row) => inputsOf(row).map((input) => input.value.trim()));

/** Shows these cells, with the headers first and an empty row last. */
function show(cells) {
  const width = Math.max(...cells.map((row) => row.length));
  const height = Math.max(cells.findLastIndex((row) => row.some(Boolean)) + 2, FIRST_ROWS + 1);
  for (let row = 0; row < height; row++) {
    const line = sheet.rows[row] ?? sheet.insertRow();
    for (let column = 0; column < width; column++) {
      const input = inputsOf(line)[column] ?? line.insertCell().appendChild(element("input", { autocomplete: "off" }));
      const isUsual = cells[0][column] === COLUMNS[verb()][0][column];
      Object.assign(input, { ariaLabel: row === 0 ? `Header ${column + 1}` : `${cells[0][column]} ${row}`, placeholder: row === 1 && isUsual ? (COLUMNS[verb()][1][column] ?? "") : "" });
      if (input.value.trim() !== (cells[row]?.[column] ?? "")) input.value = cells[row]?.[column] ?? "";
    }
  }
}

/** Pasted cells that begin with headers take the place of the sheet's own. */
function paste(text, row, column) {
  const [pasted, cells] = [cellsIn(text, "\t"), typed()];
  if (pasted.flat().length > MOST_CELLS) return void (errors.textContent = "These are too many cells to paste. Save them as a file, and drop that on the page.");
  const hasHeaders = row === 1 && column === 0 && pasted[0]?.some((cell) => HEADER_WORDS.test(cell)) && !pasted[0].some((cell) => /\d/u.test(cell));
  if (hasHeaders) cells[0].fill("");
  pasted.forEach((own, down) => own.forEach((cell, across) => ((cells[row + down - Number(hasHeaders)] ??= [])[column + across] = cell.trim())));
  return show(Array.from(cells, (own) => Array.from(own ?? [], (cell) => cell ?? "")));
}

function showVerb() {
  for (const part of form.querySelectorAll(".of-fit")) part.hidden = verb() !== "fit";
  const [headers, ...rows] = sheet.rows.length > 0 ? typed() : [[]];
  const isUntouched = headers.length === 0 || Object.values(COLUMNS).some(([own]) => String(own) === String(headers));
  show([isUntouched ? COLUMNS[verb()][0] : headers, ...rows]);
}

/** What was typed stays, even after the plan has been made. */
export function openTypingDialog(pasted = "") {
  if (sheet.rows.length === 0) byId("typing-hours").replaceChildren(...hoursFields(null));
  errors.replaceChildren();
  showVerb();
  if (pasted) paste(pasted, 1, 0);
  dialog.showModal();
  inputsOf(sheet.rows[1])[0].focus();
}

function mainTable() {
  const [headers, ...rows] = typed();
  const filled = rows.filter((row) => row.some(Boolean));
  if (filled.length === 0) throw new RangeError("Type at least one row.");
  const text = toCsv([headers.map((header, column) => header || `Column ${column + 1}`), ...filled]);
  return { name: "typed rows.csv", text, use: "main" };
}

function roomsTable() {
  const text = form.elements.rooms.value.trim();
  if (/^\d+$/u.test(text) && !(text > 0 && text <= MOST_NUMBERED_ROOMS)) throw new RangeError(`Give a number of rooms from 1 to ${MOST_NUMBERED_ROOMS}, or their names.`);
  const names = /^\d+$/u.test(text) ? Array.from({ length: Number(text) }, (_, index) => `Room ${index + 1}`) : text.split(/[,;]/u).map((name) => name.trim()).filter(Boolean);
  const rooms = names.length === 0 && verb() === "fit" ? ["Room 1"] : names;
  return rooms.length > 0 ? [{ name: "rooms.csv", text: toCsv([["Room"], ...rooms.map((name) => [name])]), use: "resources" }] : [];
}

/** A length without a unit is in minutes here. */
function workOfForm() {
  const tables = [mainTable(), ...roomsTable()];
  if (verb() !== "fit") return { verb: "assign", tables };
  const [hours, length] = [hoursIn(form), form.elements.duration.value.trim()];
  const [headers, ...rows] = typed();
  const hasBareLengths = rows.some((row) => /^\d+$/u.test(row[headers.indexOf("Length")]));
  const options = { duration: /^\d+$/u.test(length) ? `${length}m` : length, unit: hasBareLengths ? "min" : "" };
  return { verb: "fit", hours, options, tables: [...tables, { name: HOURS_FILE, text: hoursAsCsv(hours), use: "open" }] };
}

const placeOf = (input) => [input.closest("tr").rowIndex, input.closest("td").cellIndex];

sheet.addEventListener("input", () => show(typed()));
sheet.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n]/u.test(text)) return;
  event.preventDefault();
  paste(text, ...placeOf(event.target));
});
sheet.addEventListener("keydown", (event) => {
  const by = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!by) return;
  event.preventDefault();
  const [row, column] = placeOf(event.target);
  sheet.rows[row + by]?.cells[column].firstChild.focus();
});
form.addEventListener("change", ({ target }) => target.name === "verb" && showVerb());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  try {
    const work = workOfForm();
    dialog.close();
    begin(work);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    errors.textContent = error.message;
  }
});
