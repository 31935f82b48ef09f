// Picks a row up on the timeline and puts it down, by pointer or by keyboard.
import { lanes, plan, timeAt, view, xOf } from "/timeline/model.js";
import { hover } from "/timeline/timeline.js";
import { canvas, itemAt, laneAt, pan, repaint, scrollToLane, scroller, select } from "/timeline/viewport.js";
import { speak } from "../base/notice.js";
import { intercept } from "./intercepting.js";
import { pin, togglePin } from "./pins.js";
import { LEAST_DRAG, STEADY_HAND, onSlot, timeText, visibleStep } from "./times.js";
import { canEdit, dismissConflict } from "./trying.js";

/** Lower lanes cannot be aimed at, and are so full that nothing would be left to pan by. */
const LEAST_LANE_HEIGHT = 5;
/** Near the edge, the chart scrolls by this many pixels for each frame. */
const EDGE = 14;
const SCROLL_SPEED = 8;

/** The row in hand: `{ item, from, lane, start }`, and for the pointer its first and latest event. */
let held = null;

const hasResourceLanes = () => lanes.some((lane) => lane.resource !== undefined);
const canMove = (item) => canEdit() && item?.shownIn && plan.status !== "none" && !plan.isSplit && (hasResourceLanes() || item.windows);
const poolOf = (lane) => plan.lanes[lane.resource]?.pool;
/** In the lane of one of its own people, a row can change only its time. In a pool it stays within that. */
const canChangeLane = () => hasResourceLanes() && (!poolOf(held.from) || held.item.also?.includes(held.from.resource));
const canTake = (lane) => (canChangeLane() ? lane?.resource !== undefined && poolOf(lane) === poolOf(held.from) : lane === held.from);

function pickUp(item, press) {
  dismissConflict();
  held = { item, from: item.shownIn, lane: item.shownIn, start: item.start, press };
}

function showGhost() {
  const { item, lane, start } = held;
  const text = [lane.resource !== undefined && lane.name, item.windows && timeText(start)].filter(Boolean).join(" at ") || "Move it to a lane";
  view.ghost = { lane, span: [start, start + item.end - item.start], windows: item.windows, text };
  repaint();
}

function letGo() {
  [held, view.ghost] = [null, null];
  repaint();
}

/** The ghost stays until the answer comes. */
function putDown() {
  const { item, from, lane, start } = held;
  if (!canTake(lane) || (lane === from && start === item.start)) return letGo();
  const to = canChangeLane() ? lane.resource : undefined;
  held = null;
  return pin(item, { from: from.resource, to, start: item.windows && (start === item.start ? item.at : timeText(start)) });
}

function follow() {
  const { item, press, latest } = held;
  const lane = laneAt(latest);
  if (canTake(lane) || lane === held.from) held.lane = lane;
  const [shift, step] = [timeAt(latest.offsetX) - press.time, item.windows && visibleStep()];
  const isSteady = Math.abs(xOf(view.from + shift) - view.gutter) < STEADY_HAND;
  held.start = item.windows && !isSteady ? onSlot(item.start + Math.round(shift / step) * step) : item.start;
  showGhost();
}

function scrollAtEdges() {
  if (!held?.latest) return;
  const { offsetX, offsetY } = held.latest;
  const beyond = (at, low, high) => (at < low + EDGE ? -SCROLL_SPEED : at > high - EDGE ? SCROLL_SPEED : 0);
  const [across, along] = [beyond(offsetY, 0, scroller.clientHeight), held.item.windows ? beyond(offsetX, view.gutter - EDGE, view.width) : 0];
  scroller.scrollTop += across;
  if (along) pan(along);
  if (along || across) follow();
  requestAnimationFrame(scrollAtEdges);
}

function itemToDrag(event) {
  const item = view.laneHeight >= LEAST_LANE_HEIGHT ? itemAt(event) : null;
  return canMove(item) ? item : null;
}

function shiftLane(by) {
  const targets = lanes.filter((lane) => canTake(lane) || lane === held.from);
  held.lane = targets[targets.indexOf(held.lane) + by] ?? held.lane;
  scrollToLane(held.lane);
}

function shiftTime(steps) {
  if (!held.item.windows) return;
  held.start = plan.slots?.length > 0 ? onSlot(held.start, steps) : held.start + steps * visibleStep();
  if (held.start < view.from || held.start + held.item.length > view.to) pan(xOf(held.start) - (view.gutter + view.width) / 2);
}

const KEYS_IN_HAND = {
  ArrowUp: () => shiftLane(-1),
  ArrowDown: () => shiftLane(1),
  ArrowLeft: ({ shiftKey }) => shiftTime(shiftKey ? -10 : -1),
  ArrowRight: ({ shiftKey }) => shiftTime(shiftKey ? 10 : 1),
  Enter: putDown,
  " ": putDown,
  Escape: letGo,
};

function pickUpSelected() {
  if (canMove(view.selected)) pickUp(view.selected, null);
}

const KEYS_AT_REST = { Enter: pickUpSelected, " ": pickUpSelected, p: () => togglePin(view.selected), P: () => togglePin(view.selected) };

intercept("keydown", (event) => {
  const keys = held ? KEYS_IN_HAND : view.selected ? KEYS_AT_REST : {};
  if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return false;
  event.preventDefault();
  keys[event.key](event);
  if (held) {
    showGhost();
    speak(`${view.ghost.text}. Arrow keys move, Enter puts it down, Escape cancels.`);
  }
  return true;
});
intercept("pointerdown", (event) => {
  letGo();
  const item = event.button === 0 && itemToDrag(event);
  if (!item) return false;
  pickUp(item, { x: event.clientX, y: event.clientY, time: timeAt(event.offsetX) });
  canvas.setPointerCapture(event.pointerId);
  return true;
});
intercept("pointermove", (event) => {
  canvas.classList.toggle("is-on-row", Boolean(held || itemToDrag(event)));
  if (!held?.press) return false;
  if (!held.latest && Math.hypot(event.clientX - held.press.x, event.clientY - held.press.y) < LEAST_DRAG) return true;
  if (!held.latest) {
    hover(null);
    select(held.item);
    requestAnimationFrame(scrollAtEdges);
  }
  held.latest = { offsetX: event.offsetX, offsetY: event.offsetY };
  follow();
  return true;
});
intercept("pointerup", () => {
  if (!held?.press) return false;
  select(held.item);
  putDown();
  return true;
});
for (const type of ["pointercancel", "blur"]) canvas.addEventListener(type, () => held && letGo());
