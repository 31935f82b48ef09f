// Closes a resource or marks a person as busy: by dragging along a lane or down a column, or by a form.
import { plan, timeAt, view } from "/timeline/model.js";
import { canvas, laneAt, repaint } from "/timeline/viewport.js";
import { byId, menu } from "../base/controls.js";
import { tell } from "../base/notice.js";
import { isOfOneDay } from "../work/requests.js";
import { currentWork } from "../work/session.js";
import { columnAt, gridStep, hideGridGhost, showGridGhost, timeAtHeight } from "./grid-places.js";
import { intercept } from "./intercepting.js";
import { snapped, timeText, visibleStep } from "./times.js";
import { canEdit, tryChange } from "./trying.js";

const [toggle, dialog, pane] = ["close-time", "closure-dialog", "sheets"].map(byId);
/** The stretch that is being marked: its `owner`, the time at which the pointer was `pressed`, and its `span`. */
let marking = null;

const isOn = () => toggle.ariaPressed === "true";
/** Without a table of them, bookings get as many resources as they need, so closing one would mean nothing. */
const hasResources = () => plan.hasStock || plan.isFit;

export const canClose = () => !plan.isSplit && plan.status !== "none" && plan.items.length > 0 && (hasResources() || plan.people.some(Boolean));
/** Where times have only names, those of the first and the last slot. */
function timesInWords(closure) {
  const slotWith = (side, text) => plan.hasNamedDays && plan.slots.find(({ span }) => timeText(span[side]) === text);
  const [first, last] = [slotWith(0, closure.start), slotWith(1, closure.end)];
  if (first && last) return `on ${first.day} ${first.name}${last === first ? "" : ` through ${last.name}`}`;
  return isOfOneDay(closure) ? `on ${closure.start}` : `from ${closure.start} to ${closure.end}`;
}

export const inWords = (closure) => `${closure.who ? `${closure.who} is busy` : `${closure.resource || "Everything"} is closed`} ${timesInWords(closure)}`;

/** Of a lane or a column, as a closure names it. */
function ownerOf(holder) {
  if (holder?.person !== undefined) return { resource: "", who: plan.people[holder.person].name };
  return holder?.resource !== undefined && hasResources() ? { resource: plan.lanes[holder.resource].name, who: "" } : null;
}

export function stopClosing() {
  [toggle.ariaPressed, marking] = ["false", null];
  document.body.classList.remove("is-closing");
}

function close(closure) {
  const work = currentWork();
  stopClosing();
  const refusal = closure.who ? `${closure.who} cannot be spared then` : `${closure.resource || "Everything"} cannot be closed then`;
  return tryChange({ work: { ...work, closures: [...work.closures, closure] }, keep: true, success: () => inWords(closure), refusal });
}

function openForm() {
  const people = plan.people.filter(Boolean).map(({ name }) => ({ resource: "", who: name })).sort((a, b) => a.who.localeCompare(b.who));
  const resources = hasResources() ? [...plan.lanes.filter((lane) => !lane.isNowhere).map(({ name }) => name), ""].map((resource) => ({ resource, who: "" })) : [];
  const choices = [...resources, ...people].map((owner) => [JSON.stringify(owner), owner.who || owner.resource || `Every ${plan.nouns[1]}`]);
  byId("closure-owner").replaceWith(menu(choices, null, () => {}, { id: "closure-owner" }));
  [byId("closure-start").value, byId("closure-end").value] = (view.selected ?? plan.items[0]).span.map(timeText);
  dialog.showModal();
}

function cancel() {
  stopClosing();
  view.ghost = null;
  hideGridGhost();
  repaint();
  tell(null);
}

toggle.addEventListener("click", () => {
  if (isOn()) return cancel();
  toggle.ariaPressed = "true";
  document.body.classList.add("is-closing");
  const lines = [`Drag over the time, in the lane or column of the ${plan.nouns[1]}${plan.people.some(Boolean) ? ", or with “By person” of the person" : ""}. With Shift, that works at any time.`];
  const openGrid = () => {
    cancel();
    dispatchEvent(new Event("needs-grid"));
  };
  const hasGrid = plan.axis !== "number" || plan.slots.length > 0;
  const buttons = [hasGrid && ["Click them on a grid", openGrid], !plan.hasNamedDays && ["Type the times instead", openForm], ["Cancel", cancel]];
  return tell({ title: "Which time is not free?", lines, buttons: buttons.filter(Boolean) });
});
dialog.querySelector("form").addEventListener("submit", (event) => {
  event.preventDefault();
  dialog.close();
  close({ ...JSON.parse(byId("closure-owner").value), start: byId("closure-start").value.trim(), end: byId("closure-end").value.trim() });
});

const wantsToClose = (event) => event.button === 0 && (isOn() || event.shiftKey) && canEdit() && canClose();

/** Whole days are covered as soon as the pointer touches them, so that one night can be marked by a short drag. */
function extend(time, step) {
  const [from, to] = [marking.pressed, time].sort((a, b) => a - b);
  const margin = plan.datesOnly ? step / 2 : 0;
  const [start, end] = [snapped(from - margin, step), snapped(to + margin, step)];
  marking.span = [start, Math.max(end, start + step)];
  return inWords({ ...marking.owner, start: timeText(marking.span[0]), end: timeText(marking.span[1]) });
}

function finish() {
  const { owner, span } = marking;
  marking = null;
  if (span) close({ ...owner, start: timeText(span[0]), end: timeText(span[1]) });
}

intercept("pointerdown", (event) => {
  const lane = wantsToClose(event) ? laneAt(event) : null;
  if (!ownerOf(lane)) return false;
  marking = { lane, owner: ownerOf(lane), pressed: timeAt(event.offsetX) };
  canvas.setPointerCapture(event.pointerId);
  return true;
});
intercept("pointermove", (event) => {
  if (!marking?.lane) return false;
  const text = extend(timeAt(event.offsetX), visibleStep());
  view.ghost = { lane: marking.lane, span: marking.span, windows: [], text };
  repaint();
  return true;
});
intercept("pointerup", () => {
  if (!marking?.lane) return false;
  finish();
  return true;
});

pane.addEventListener("pointerdown", (event) => {
  const place = wantsToClose(event) ? columnAt(event.clientX, event.clientY) : null;
  if (!ownerOf(place?.column)) return;
  event.stopImmediatePropagation();
  marking = { place, owner: ownerOf(place.column), pressed: timeAtHeight(place, event.clientY) };
}, { capture: true });
addEventListener("pointermove", (event) => {
  if (!marking?.place) return;
  const text = extend(timeAtHeight(marking.place, event.clientY), gridStep());
  showGridGhost(marking.place, marking.span, text);
});
addEventListener("pointerup", () => marking?.place && finish());
addEventListener("pointercancel", () => marking && cancel());
addEventListener("keydown", ({ key }) => key === "Escape" && (isOn() || marking) && cancel());
