// Starts without a file: rows are typed, or pasted from a spreadsheet.
import { byId } from "../base/controls.js";
import { toCsv } from "../base/csv.js";
import { TypedSheet } from "../base/typed-sheet.js";
import { begin } from "../work/files.js";
import { trades } from "../work/trades.js";
import { HOURS_FILE, hoursAsCsv, hoursFields, hoursIn } from "./hours.js";

const [dialog, errors] = ["typing-dialog", "typing-error"].map(byId);
const form = dialog.querySelector("form");
const sheet = new TypedSheet(byId("typed"), byId("typing-remarks"));
/** For each verb, its headers and an example of a row. */
const COLUMNS = {
  fit: [["Name", "Who", "Length"], ["e.g. Ito", "e.g. Ames, Boll", "if it differs"]],
  assign: [["Name", "Start", "End"], ["e.g. Ito", "e.g. 2027-07-01", "e.g. 2027-07-04"]],
};
const MOST_NUMBERED_ROOMS = 1000;
const COMMON_HEADERS = ["id", "ref", "name", "title", "who", "duration", "minutes", "from", "to", "speaker", "panel", "check in", "check out"];

const verb = () => form.elements.verb.value;
sheet.knownHeaders = [...COMMON_HEADERS, ...trades.flatMap((trade) => trade.tables).flatMap((table) => table.columns.map(({ header }) => header))];
sheet.hintFor = (header) => COLUMNS[verb()][1][COLUMNS[verb()][0].indexOf(header)] ?? "";

function showVerb() {
  for (const part of form.querySelectorAll(".of-fit")) part.hidden = verb() !== "fit";
  const [headers = [], ...rows] = sheet.cells();
  const isUntouched = headers.length === 0 || Object.values(COLUMNS).some(([own]) => String(own) === String(headers));
  sheet.show([isUntouched ? COLUMNS[verb()][0] : headers, ...rows]);
}

/** What was typed stays, even after the plan has been made. */
export function openTypingDialog(pasted = "") {
  if (sheet.cells().length === 0) byId("typing-hours").replaceChildren(...hoursFields(null));
  errors.replaceChildren();
  if (pasted) sheet.replace([COLUMNS[verb()][0]]);
  showVerb();
  dialog.showModal();
  if (pasted) sheet.paste(pasted);
  sheet.focus(1, 0);
}

function mainTable() {
  const cells = sheet.filledCells();
  if (cells.length < 2) throw new RangeError("Type at least one row.");
  return { name: "typed rows.csv", text: toCsv(cells), use: "main" };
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
  const [headers, ...rows] = sheet.cells();
  const hasBareLengths = rows.some((row) => /^\d+$/u.test(row[headers.indexOf("Length")]));
  const options = { duration: /^\d+$/u.test(length) ? `${length}m` : length, unit: hasBareLengths ? "min" : "" };
  return { verb: "fit", hours, options, tables: [...tables, { name: HOURS_FILE, text: hoursAsCsv(hours), use: "open" }] };
}

byId("typing-column").addEventListener("click", () => sheet.addColumn(""));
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
