// Times on the axis as text, and the steps by which a pointer chooses them.
import { DAY, clockText, isoDate, weekdayText } from "/timeline/axis.js";
import { items, plan, view, xOf } from "/timeline/model.js";

/** In pixels: a shorter way is a click; a job keeps its time while the pointer strays less than this; the least step. */
export const LEAST_DRAG = 4;
export const STEADY_HAND = 8;
const LEAST_STEP = 3;

export function clockOf(time) {
  return clockText(Math.round(time), Math.round(time) % 60 === 0 ? 60 : 1);
}

/** A time on the axis, written as Slotwise reads it. */
export function timeText(time) {
  if (plan.axis === "number") return String(Number(time.toFixed(plan.decimals)));
  if (plan.axis === "clock") return clockOf(time);
  const day = plan.axis === "weekly" ? weekdayText(Math.round(time)) : isoDate(Math.round(time));
  return plan.datesOnly && time % DAY === 0 ? day : `${day} ${clockOf(time)}`;
}

function commonStep() {
  const scale = plan.axis === "number" ? 10 ** plan.decimals : 1;
  const common = (a, b) => (b === 0 ? a : common(b, a % b));
  const ends = (item) => [item.start, item.end, ...(item.windows?.flat() ?? []), ...(item.held ?? [])];
  const closures = [...plan.closures.map(({ span }) => span), ...plan.people.flatMap((person) => person?.busy ?? [])].flat();
  const all = [plan.gap, ...[...items.flatMap(ends), ...closures].map((time) => time - items[0].start)];
  const step = all.reduce((own, length) => common(own, Math.abs(Math.round(length * scale))), plan.axis === "number" ? 0 : DAY);
  return (step || 1) / scale;
}

/** The longest step by which a row can reach every time that matters: each window's ends, and each neighbour. */
export const grain = () => (plan.grain ??= plan.step ?? (plan.datesOnly && !plan.isFit ? DAY : commonStep()));

/** The grain, or far out on the timeline a multiple of it that can be seen. */
export function visibleStep() {
  let step = grain();
  while (xOf(view.from + step) - view.gutter < LEAST_STEP) step *= 2;
  return step;
}

/** Where there are slots, the nearest start of one, or the one so many `further`; and else the time itself. */
export function onSlot(time, further = 0) {
  const starts = (plan.slots ?? []).map(({ span }) => span[0]);
  const nearest = starts.reduce((best, start, index) => (Math.abs(start - time) < Math.abs(starts[best] - time) ? index : best), 0);
  return starts[Math.min(Math.max(nearest + further, 0), starts.length - 1)] ?? time;
}

/** The nearest time that lies a whole number of steps from the rows' own times. */
export function snapped(time, step) {
  return items[0].start + Math.round((time - items[0].start) / step) * step;
}
