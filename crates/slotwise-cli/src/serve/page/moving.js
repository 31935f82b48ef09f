// Picks a row up and puts it down, by pointer or by keyboard.
import { DAY, clockText, weekdayText } from "../timeline/axis.js";
import { items, lanes, plan, timeAt, view, xOf } from "../timeline/model.js";
import { hover } from "../timeline/timeline.js";
import { canvas, itemAt, laneAt, pan, repaint, scrollToLane, scroller, select } from "../timeline/viewport.js";
import { canEdit, dismissConflict, insist, pin, unpin } from "./edits.js";
import { speak } from "./notice.js";

/** In pixels: a shorter way is a click; a job keeps its time while the pointer strays less than this; the least step. */
const LEAST_DRAG = 4;
const STEADY_HAND = 8;
const LEAST_STEP = 3;
/** Lower lanes cannot be aimed at, and are so full that nothing would be left to pan by. */
const LEAST_LANE_HEIGHT = 5;
/** Near the edge, the chart scrolls by this many pixels for each frame. */
const EDGE = 14;
const SCROLL_SPEED = 8;

/** The row in hand: `{ item, from, lane, start }`, and for the pointer its first and latest event. */
let held = null;

/** A time on the axis, written as Slotwise reads it. */
export function timeText(time) {
  if (plan.axis === "number") return String(Number(time.toFixed(plan.decimals)));
  const seconds = Math.round(time);
  const clock = clockText(seconds, seconds % 60 === 0 ? 60 : 1);
  if (plan.axis === "clock") return clock;
  return `${plan.axis === "weekly" ? weekdayText(seconds) : new Date(seconds * 1000).toISOString().slice(0, 10)} ${clock}`;
}

/** The longest step by which a job can reach every start that matters: each window's ends, and each neighbour. */
function grain() {
  const scale = plan.axis === "number" ? 10 ** plan.decimals : 1;
  const common = (a, b) => (b === 0 ? a : common(b, a % b));
  const lengths = (item) => [item.length, ...[item.start, ...item.windows.flat(), ...(item.held ?? [])].map((time) => time - items[0].start)];
  const closures = [...plan.closures.map(({ span }) => span), ...plan.people.flatMap((person) => person?.busy ?? [])].flat();
  const all = [plan.gap, ...items.flatMap(lengths), ...closures.map((time) => time - items[0].start)];
  const step = all.reduce((own, length) => common(own, Math.abs(Math.round(length * scale))), plan.axis === "number" ? 0 : DAY);
  return (step || 1) / scale;
}

/** The grain, or far out a multiple of it that can be seen. */
function visibleStep() {
  let step = (plan.grain ??= grain());
  while (xOf(view.from + step) - view.gutter < LEAST_STEP) step *= 2;
  return step;
}

const hasResourceLanes = () => lanes.some((lane) => lane.resource !== undefined);
const canMove = (item) => canEdit() && item?.shownIn && plan.status !== "none" && !plan.isSplit && (hasResourceLanes() || item.windows);
/** Among people's lanes a row can change only its time. */
const canTake = (lane) => (hasResourceLanes() ? lane?.resource !== undefined : lane === held.from);

function pickUp(item, press) {
  dismissConflict();
  held = { item, from: item.shownIn, lane: item.shownIn, start: item.start, press };
}

function showGhost() {
  const { item, lane, start } = held;
  const text = [lane.resource !== undefined && lane.name, item.windows && timeText(start)].filter(Boolean).join(" at ") || "Move it to a lane";
  view.ghost = { item, lane, start, text };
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
  held = null;
  return pin(item, { from: from.resource, to: lane.resource, start: item.windows && (start === item.start ? item.at : timeText(start)) });
}

function follow() {
  const { item, press, latest } = held;
  const lane = laneAt(latest);
  if (canTake(lane) || lane === held.from) held.lane = lane;
  const [shift, step] = [timeAt(latest.offsetX) - press.time, item.windows && visibleStep()];
  const isSteady = Math.abs(xOf(view.from + shift) - view.gutter) < STEADY_HAND;
  held.start = item.windows && !isSteady ? item.start + Math.round(shift / step) * step : item.start;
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
  held.start += steps * visibleStep();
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

/** Pins a row where it is, frees it, or insists on it. */
export function togglePin(item) {
  if (item.pinned) unpin(item);
  else if (item.lane === undefined || plan.isSplit) insist(item);
  else pin(item, { to: item.lane, start: item.at });
}

const KEYS_AT_REST = { Enter: pickUpSelected, " ": pickUpSelected, p: () => togglePin(view.selected), P: () => togglePin(view.selected) };

/** Each listener runs before the timeline's own, and keeps the event from it if it returns true. */
function intercept(type, listener) {
  scroller.addEventListener(type, (event) => event.target === canvas && listener(event) && event.stopPropagation(), { capture: true });
}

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
