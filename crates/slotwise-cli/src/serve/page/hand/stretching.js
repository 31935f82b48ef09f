// Drags the edge of a booking on the timeline, to make it longer or shorter.
import { plan, timeAt, view, xOf } from "/timeline/model.js";
import { hover } from "/timeline/timeline.js";
import { canvas, itemAt, repaint, select } from "/timeline/viewport.js";
import { intercept } from "./intercepting.js";
import { retime } from "./retiming.js";
import { LEAST_DRAG, snapped, timeText, visibleStep } from "./times.js";
import { canEdit, dismissConflict } from "./trying.js";

/** In pixels: how far into a bar its edge reaches, and the narrowest bar that leaves a middle to move it by. */
const EDGE_WIDTH = 6;
const LEAST_BAR_WIDTH = 3 * EDGE_WIDTH;

/** The edge in hand: `{ item, side, span, pressedAt }`, where the side is 0 for the start and 1 for the end. */
let held = null;

function edgeAt(event) {
  const item = canEdit() && !plan.isFit && plan.status !== "none" && event.pointerType !== "touch" ? itemAt(event) : null;
  if (!item || xOf(item.end) - xOf(item.start) < LEAST_BAR_WIDTH) return null;
  const side = item.span.findIndex((time) => Math.abs(xOf(time) - event.offsetX) <= EDGE_WIDTH);
  return side < 0 ? null : { item, side };
}

function letGo() {
  [held, view.ghost] = [null, null];
  repaint();
}

intercept("pointerdown", (event) => {
  const edge = event.button === 0 && edgeAt(event);
  if (!edge) return false;
  dismissConflict();
  held = { ...edge, span: edge.item.span, pressedAt: event.offsetX };
  canvas.setPointerCapture(event.pointerId);
  return true;
});
intercept("pointermove", (event) => {
  canvas.classList.toggle("is-on-edge", Boolean(held || edgeAt(event)));
  if (!held || (!view.ghost && Math.abs(event.offsetX - held.pressedAt) < LEAST_DRAG)) return Boolean(held);
  const span = held.item.span.with(held.side, snapped(timeAt(event.offsetX), visibleStep()));
  if (span[0] < span[1]) held.span = span;
  view.ghost = { lane: held.item.shownIn, span: held.span, windows: [], text: `${held.side === 0 ? "from" : "until"} ${timeText(held.span[held.side])}` };
  hover(null);
  repaint();
  return true;
});
intercept("pointerup", () => {
  if (!held) return false;
  const { item, side, span } = held;
  select(item);
  if (span[side] === item.span[side]) letGo();
  else retime(item, span);
  held = null;
  return true;
});
for (const type of ["pointercancel", "blur"]) canvas.addEventListener(type, () => held && letGo());
canvas.addEventListener("keydown", ({ key }) => key === "Escape" && held && letGo());
