// The dialog with a field for each column of a row, to add one or to change one.
import { nameOf, plan } from "/timeline/model.js";
import { element } from "/timeline/panels.js";
import { byId, labelled, menu } from "../base/controls.js";
import { plainly } from "../base/plainly.js";
import { ROLES } from "../base/words.js";
import { revise } from "../work/revising.js";
import { Rows } from "../work/rows.js";
import { current, currentWork } from "../work/session.js";
import { add, changeCells } from "./cells.js";
import { canEdit } from "./trying.js";

const [dialog, fields, errors] = ["add-dialog", "add-fields", "add-error"].map(byId);
/** What the fields were made for, so that what was typed stays until it has been accepted; and what takes their cells. */
let shownFor = null;
let submit = null;

function field(rows, column, value) {
  const [header, roles] = [rows.headers[column], rows.listing.readAs[column].join()];
  const tables = current().preview?.tables;
  const example = rows.length > 0 ? rows.cell(0, column) : "";
  const grades = rows.use === "main" && roles === "grade" && tables?.main?.grades.length > 0 ? [...(tables.resources?.grades ?? []), ...tables.main.grades] : null;
  const choices = grades && [...new Set([...grades, value ?? example])].filter(Boolean).map((grade) => [grade, grade]);
  const typed = { value: value ?? "", placeholder: example && value === undefined ? `e.g. ${example}` : "", autocomplete: "off" };
  const control = choices ? menu([...choices, ["", "any"]], value ?? example, () => {}, {}) : element("input", typed);
  const meaning = ROLES[roles] ?? roles;
  const isSame = [roles, meaning.toLowerCase()].includes(header.toLowerCase());
  Object.assign(control, { name: header }).dataset.shown = control.value;
  control.dataset.column = column;
  return labelled(!roles ? header : isSame ? meaning : `${header} (${meaning.toLowerCase()})`, control);
}

function open(rows, { subject, title, advice, action, valueOf }) {
  const columns = [...rows.headers.keys()].filter((column) => rows.canChange(column));
  const wantedFor = JSON.stringify([subject, rows.headers, rows.listing.readAs]);
  if (shownFor !== wantedFor) fields.replaceChildren(...columns.map((column) => field(rows, column, valueOf(column))));
  shownFor = wantedFor;
  [byId("add-title").textContent, byId("add-advice").textContent, byId("add-submit").textContent] = [title, advice, action];
  errors.replaceChildren();
  dialog.showModal();
}

function showErrors(message) {
  const place = /^.*?, (?:line|row|record) \d+, column /u;
  errors.replaceChildren(...message.split(/\n(?! )/u).map((fault) => element("p", {}, plainly(fault.replace(place, "")))));
  if (!dialog.open) dialog.showModal();
}

const handlers = { onBadInput: showErrors, onAnswer: (isAccepted) => isAccepted && (shownFor = null) };
const filled = (controls) => controls.filter((control) => control.value.trim());

export async function openToAdd() {
  const rows = await Rows.of(currentWork(), "main");
  submit = async (controls) => {
    // Another tab may have taken the id that was offered.
    const id = controls.find((control) => Number(control.dataset.column) === rows.idColumn && control.value === control.dataset.shown);
    if (id) id.value = id.dataset.shown = (await Rows.of(currentWork(), "main")).freeId();
    return add(Object.fromEntries(filled(controls).map(({ name, value }) => [name, value.trim()])), handlers);
  };
  const [title, advice] = [`Can one more ${plan.nouns[0]} be accepted?`, "Write it as in your table. Nothing that has a place will lose it."];
  open(rows, { subject: "new", title, advice, action: "See if it fits", valueOf: (column) => (column === rows.idColumn ? rows.freeId() : undefined) });
}

export async function openToChange(item) {
  const [step, rows] = [current(), await Rows.of(currentWork(), "main")];
  const own = rows.behind(item);
  submit = (controls) => {
    if (current().key !== step.key) return showErrors("The plan has changed in another tab. Close this, and open the row again.");
    const changed = controls.filter((control) => control.value !== control.dataset.shown);
    return changed.length > 0 && changeCells(rows, item, new Map(changed.map((control) => [Number(control.dataset.column), control.value.trim()])), handlers);
  };
  const advice = own.length > 1 ? `This is the first of its ${own.length} rows. The others follow where they agree, and are under “Your tables”.` : "Your file is not changed. Downloads have the change.";
  open(rows, { subject: [step.key, item.id], title: nameOf(item), advice, action: "Change it", valueOf: (column) => rows.cell(own[0], column) });
}

/** A further room, closure or open time. */
export async function openToExtend(use, tableName) {
  const rows = await Rows.of(currentWork(), use);
  submit = (controls) => {
    shownFor = null;
    const cells = filled(controls).map((control) => [Number(control.dataset.column), control.value.trim()]);
    return revise(async (work) => {
      const latest = await Rows.of(work, use);
      return cells.reduce((own, [column, text]) => own.withCell(latest.length, column, text), latest).work;
    });
  };
  open(rows, { subject: use, title: `A new row for ${tableName}`, advice: "Your file is not changed.", action: "Add it", valueOf: () => undefined });
}

dialog.querySelector("form").addEventListener("submit", (event) => {
  event.preventDefault();
  const controls = [...fields.querySelectorAll("input, select")];
  if (filled(controls).length === 0) return showErrors("Fill in at least one field.");
  if (!canEdit() && !current().refusal) return showErrors("Wait for the search to end, or stop it.");
  dialog.close();
  return submit(controls);
});
