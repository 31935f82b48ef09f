// The controls under a selected row, and the dialog that adds a row.
import { items, lanesOf, plan } from "../timeline/model.js";
import { element } from "../timeline/panels.js";
import { canvas } from "../timeline/viewport.js";
import { add, canEdit, pin, remove } from "./edits.js";
import { timeText, togglePin } from "./moving.js";
import { current } from "./session.js";
import { ROLES, button, labelled, menu, plainly } from "./words.js";

const [dialog, fields, errors] = ["add-dialog", "add-fields", "add-error"].map((id) => document.getElementById(id));

/** The controls are made anew with the plan, so the focus goes where it can stay. */
function thenToChart(action) {
  return () => {
    canvas.focus();
    action();
  };
}

function moveForm(item) {
  const resource = menu(plan.lanes.map(({ name }, lane) => [lane, name]), item.shownIn?.resource ?? lanesOf(item)[0], () => {}, { id: "move-to" });
  const start = item.windows && element("input", { id: "move-at", value: timeText(item.start), required: true, autocomplete: "off" });
  const move = () => pin(item, { from: item.shownIn?.resource, to: Number(resource.value), start: start && (start.value === timeText(item.start) ? item.at : start.value) });
  const controls = element("div", { className: "fields" }, labelled("Move to", resource), ...(start ? [labelled("at", start)] : []));
  const form = element("form", { className: "row-tools" }, controls, element("p", { className: "buttons" }, element("button", {}, "Move and pin")));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    thenToChart(move)();
  });
  return form;
}

export function toolsFor(item) {
  const hasPlan = plan.status !== "none";
  const toggle = item.pinned ? "Unpin" : item.lane === undefined ? "Insist on it, and see the price" : plan.isSplit ? "Insist on it" : "Pin it here";
  const buttons = element("p", { className: "buttons" });
  if (hasPlan || item.pinned) buttons.append(button(toggle, thenToChart(() => togglePin(item)), { className: item.reason ? "primary" : "" }));
  if (item.added) buttons.append(button("Remove it", thenToChart(() => remove(item))));
  return hasPlan && !plan.isSplit ? [buttons, moveForm(item)] : [buttons];
}

/** The headers that the fields were made for. What was typed stays until it has been accepted. */
let shownHeaders = null;

function freeId() {
  const ids = new Set(items.map((item) => item.id));
  let number = 1;
  while (ids.has(`new-${number}`)) number++;
  return `new-${number}`;
}

export function openAddDialog() {
  const { main, resources } = current().preview.tables;
  const { headers, readAs, rows } = main;
  const grades = [...new Set([...(resources?.grades ?? []), ...main.grades])];
  const field = (header, column) => {
    const [roles, example] = [readAs[column].join(), rows[0]?.cells[column]];
    const choices = [...grades.map((grade) => [grade, grade]), ["", "any"]];
    const typed = { value: roles === "id" ? freeId() : "", placeholder: example ? `e.g. ${example}` : "", autocomplete: "off" };
    const control = roles === "grade" && main.grades.length > 0 ? menu(choices, example, () => {}, {}) : element("input", typed);
    const meaning = ROLES[roles] ?? roles;
    const isSame = [roles, meaning.toLowerCase()].includes(header.toLowerCase());
    return labelled(isSame ? meaning : `${header} (${meaning.toLowerCase()})`, Object.assign(control, { name: header }));
  };
  const used = [...headers.keys()].filter((column) => readAs[column].length > 0 && headers[column] !== "");
  if (shownHeaders !== current().preview) fields.replaceChildren(...used.map((column) => field(headers[column], column)));
  shownHeaders = current().preview;
  document.getElementById("add-title").textContent = `Can one more ${plan.nouns[0]} be accepted?`;
  errors.replaceChildren();
  dialog.showModal();
}

function showErrors(message) {
  const inWords = (fault) => element("p", {}, plainly(fault.replace(/^added\.csv, line \d+, column /u, "")));
  errors.replaceChildren(...message.split(/\n(?! )/u).map(inWords));
  if (!dialog.open) dialog.showModal();
}

dialog.querySelector("form").addEventListener("submit", (event) => {
  event.preventDefault();
  const cells = [...fields.querySelectorAll("input, select")].map(({ name, value }) => [name, value.trim()]).filter(([, text]) => text);
  if (cells.length === 0) return showErrors("Fill in at least its times.");
  if (!canEdit()) return showErrors("Wait for the search to end, or stop it.");
  dialog.close();
  return add(Object.fromEntries(cells), { onBadInput: showErrors, onAnswer: (isAccepted) => isAccepted && (shownHeaders = null) });
});
