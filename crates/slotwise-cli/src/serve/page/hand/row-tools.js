// The controls under a selected row.
import { lanesOf, plan } from "/timeline/model.js";
import { element } from "/timeline/panels.js";
import { canvas } from "/timeline/viewport.js";
import { button, labelled, menu } from "../base/controls.js";
import { cancel } from "./cells.js";
import { pin, togglePin } from "./pins.js";
import { openToChange } from "./row-form.js";
import { timeText } from "./times.js";

/** The controls are made anew with the plan, so the focus goes where it can stay. */
function thenToChart(action) {
  return () => {
    canvas.focus();
    action();
  };
}

function moveForm(item) {
  const pools = new Set([undefined, ...(item.also ?? []).map((lane) => plan.lanes[lane].pool)]);
  const choices = plan.lanes.flatMap(({ name, pool }, lane) => (pools.has(pool) ? [[lane, pool ? `${name} (${pool})` : name]] : []));
  const shown = [...lanesOf(item), ...(item.also ?? [])].find((lane) => lane === item.shownIn?.resource);
  const resource = menu(choices, shown ?? lanesOf(item)[0], () => {}, { id: "move-to" });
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
  buttons.append(button("Edit", () => openToChange(item)), button(item.added ? "Remove it" : "Cancel it", thenToChart(() => cancel(item))));
  return hasPlan && !plan.isSplit ? [buttons, moveForm(item)] : [buttons];
}
