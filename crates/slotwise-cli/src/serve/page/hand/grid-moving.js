// Drags a card of the day or week grid to another column or time.
import { drawnParts } from "/timeline/grid.js";
import { timeOfDay } from "/timeline/look.js";
import { plan } from "/timeline/model.js";
import { select } from "/timeline/viewport.js";
import { byId } from "../base/controls.js";
import { columnAt, gridStep, heightOfTime, hideGridGhost, showGridGhost, timeAtHeight } from "./grid-places.js";
import { pin, togglePin } from "./pins.js";
import { LEAST_DRAG, STEADY_HAND, onSlot, timeText } from "./times.js";
import { canEdit, dismissConflict, tries } from "./trying.js";

const pane = byId("sheets");
/** Near the pane's edge, it scrolls by this many pixels for each frame. */
const EDGE = 24;
const SCROLL_SPEED = 10;

/** The card in hand: its `item` and column `from`, the `press`, how far below its top that was, and later its `target`. */
let held = null;

/** A booking keeps its day, and a row that is shown with a person stays with them. */
const canTake = ({ column }) => (plan.isFit || column.day === held.from.day) && column.person === held.from.person;

/** Lessons begin when others do, so those times draw a card that comes near them. */
function startAt(place, top) {
  const { item, from } = held;
  if (!plan.isFit) return item.start;
  if (place.column.slots.length > 0) return onSlot(timeAtHeight(place, top));
  const own = item.start - from.day;
  const others = drawnParts.get(place.grid).columns.flatMap((column) => column.rows.map((row) => row.start - column.day));
  const nearby = [own, ...others].map((time) => place.column.day + time).find((time) => Math.abs(heightOfTime(place, time) - top) < STEADY_HAND);
  return nearby ?? place.column.day + own + Math.round((timeAtHeight(place, top) - place.column.day - own) / gridStep()) * gridStep();
}

function follow() {
  const { item, latest, grip } = held;
  const place = columnAt(latest.x, latest.y);
  if (!place || !canTake(place)) return;
  const start = startAt(place, latest.y - grip);
  held.target = { column: place.column, start };
  showGridGhost(place, [start, start + item.end - item.start], `${timeOfDay(start)}, ${place.column.name}`);
}

function scrollAtEdges() {
  if (!held?.latest) return;
  const { top, bottom } = pane.getBoundingClientRect();
  const by = held.latest.y < top + EDGE ? -SCROLL_SPEED : held.latest.y > bottom - EDGE ? SCROLL_SPEED : 0;
  pane.scrollTop += by;
  if (by) follow();
  requestAnimationFrame(scrollAtEdges);
}

function letGo() {
  held = null;
  hideGridGhost();
}

/** The ghost stays until the answer comes. */
function putDown() {
  const { item, from, target } = held;
  if (!target || (target.column.resource === from.resource && target.start === item.start)) return letGo();
  held = null;
  const start = plan.isFit ? (target.start === item.start ? item.at : timeText(target.start)) : null;
  return pin(item, { from: from.resource, to: target.column.resource, start });
}

// A finger scrolls the grid, and moves a row by the form in its details.
pane.addEventListener("pointerdown", (event) => {
  const card = event.button === 0 && event.pointerType !== "touch" && canEdit() && event.target.closest(".card");
  if (!card) return;
  const { item, column } = drawnParts.get(card);
  held = { item, from: column, press: event, grip: event.clientY - heightOfTime({ grid: card.parentElement, column }, item.start) };
});
addEventListener("pointermove", (event) => {
  if (!held || (!held.latest && Math.hypot(event.clientX - held.press.clientX, event.clientY - held.press.clientY) < LEAST_DRAG)) return;
  if (!held.latest) {
    dismissConflict();
    select(held.item);
    requestAnimationFrame(scrollAtEdges);
  }
  held.latest = { x: event.clientX, y: event.clientY };
  follow();
});
addEventListener("pointerup", () => held && putDown());
addEventListener("pointercancel", () => held && letGo());
addEventListener("keydown", ({ key }) => key === "Escape" && held && letGo());
pane.addEventListener("keydown", ({ key, target, ctrlKey, metaKey }) => {
  if (key.toLowerCase() === "p" && !ctrlKey && !metaKey && drawnParts.get(target)?.item) togglePin(drawnParts.get(target).item);
});
tries.addEventListener("end", hideGridGhost);
