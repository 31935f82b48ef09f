// The controls under a selected row.
import { lanesOf, plan } from "/timeline/model.js";
import { element } from "/timeline/panels.js";
import { canvas } from "/timeline/viewport.js";
import { button, labelled, menu } from "../base/controls.js";
import { cancel, cancelOne, release, siblingsOf } from "./cells.js";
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

/** Where times have only names, they are chosen by those. */
function startField(item) {
  if (!plan.hasNamedDays) return element("input", { id: "move-at", value: timeText(item.start), required: true, autocomplete: "off" });
  return menu(plan.slots.map(({ span, day, name }) => [timeText(span[0]), `${day} ${name}`]), timeText(item.start), () => {}, { id: "move-at" });
}

function cancelButtons(item) {
  const count = siblingsOf(item).length;
  if (count === 1) return [button(item.added ? "Remove it" : "Cancel it", thenToChart(() => cancel(item)))];
  return [button("Cancel it", thenToChart(() => cancelOne(item))), button(`Cancel all ${count}`, thenToChart(() => cancel(item)))];
}

function moveForm(item) {
  const pools = new Set([undefined, ...(item.also ?? []).map((lane) => plan.lanes[lane].pool)]);
  const choices = plan.lanes.flatMap(({ name, pool, isNowhere }, lane) => (pools.has(pool) && !isNowhere ? [[lane, pool ? `${name} (${pool})` : name]] : []));
  const shown = [...lanesOf(item), ...(item.also ?? [])].find((lane) => lane === item.shownIn?.resource);
  const hasNone = plan.lanes[item.lane ?? 0]?.isNowhere ?? false;
  const resource = menu([...(hasNone ? [["", `no ${plan.nouns[1]}`]] : []), ...choices], shown ?? lanesOf(item)[0], () => {}, { id: "move-to" });
  const start = item.windows && startField(item);
  const to = () => (resource.value === "" ? undefined : Number(resource.value));
  const move = () => pin(item, { from: item.shownIn?.resource, to: to(), start: start && (start.value === timeText(item.start) ? item.at : start.value) });
  const fields = [choices.length > 0 && labelled("Move to", resource), start && labelled(choices.length > 0 ? "at" : "Move to", start)];
  const controls = element("div", { className: "fields" }, ...fields.filter(Boolean));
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
  if (item.misfit) buttons.append(button("Let it move", thenToChart(() => release(item)), { className: "primary" }));
  buttons.append(button("Edit", () => openToChange(item)), ...cancelButtons(item));
  return hasPlan && !plan.isSplit ? [buttons, moveForm(item)] : [buttons];
}
