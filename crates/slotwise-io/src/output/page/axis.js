// Where the ticks of the time axis fall, and what they say. Times are wall-clock seconds, so all dates are read as UTC.
import { plan, view } from "./model.js";

export const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const MONTH = 30.44 * DAY;
const STEPS = [1, 5, 15, 30, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY];
const LEAST_SPACING = 64;

function formatter(options) {
  const format = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", ...options });
  return (time) => format.format(new Date(time * 1000)).replace(",", "");
}

const yearText = formatter({ year: "numeric" });
const monthText = formatter({ month: "short" });
const monthAndYearText = formatter({ month: "long", year: "numeric" });
const dayText = formatter({ weekday: "short", day: "numeric" });
export const dateText = formatter({ weekday: "short", day: "numeric", month: "short", year: "numeric" });

const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
/** With the name of its week before it, if there is a cycle of several. */
export const weekdayText = (time) => [plan.weeks?.at(Math.floor(time / (7 * DAY)) % plan.weeks.length), WEEKDAYS.at(Math.floor(time / DAY) % 7)].filter(Boolean).join(" ");

/** The plan's wall clock at this moment. Without a zone of its own it is the reader's. */
export function clockNow(zone) {
  const wallClock = new Date().toLocaleString("sv", { timeZone: zone ?? undefined });
  return Date.parse(`${wallClock.replace(" ", "T")}Z`) / 1000;
}

export const isoDate = (time) => new Date(time * 1000).toISOString().slice(0, 10);

export function clockText(time, step) {
  const seconds = plan.axis === "clock" ? Math.abs(time) : ((time % DAY) + DAY) % DAY;
  const parts = [seconds / HOUR, (seconds / MINUTE) % 60, seconds % 60].slice(0, step < MINUTE ? 3 : 2);
  return (plan.axis === "clock" && time < 0 ? "−" : "") + parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function multiples(step, phase = 0) {
  const first = Math.floor((view.from - phase) / step);
  return Array.from({ length: Math.ceil((view.to - view.from) / step) + 2 }, (_, index) => (first + index) * step + phase);
}

function months(step) {
  const start = new Date(view.from * 1000);
  const first = Math.floor((start.getUTCFullYear() * 12 + start.getUTCMonth()) / step);
  const count = Math.ceil((view.to - view.from) / (step * MONTH)) + 2;
  return Array.from({ length: count }, (_, index) => new Date(0).setUTCFullYear(0, (first + index) * step, 1) / 1000);
}

/** The fine ticks, and the coarse ones that give them context, each as `[time, text]`. */
export function ticks() {
  const least = ((view.to - view.from) * LEAST_SPACING) / Math.max(view.width - view.gutter, LEAST_SPACING);
  const named = (times, text) => times.map((time) => [time, text(time)]);
  if (plan.axis === "number") return { fine: named(multiples(roundStep(least)), (time) => String(Number(time.toPrecision(15)))), coarse: [] };
  const step = STEPS.find((size) => size >= least && (size >= DAY || !plan.datesOnly));
  if (plan.axis === "clock") return { fine: named(multiples(step ?? DAY), (time) => clockText(time, step)), coarse: [] };
  if (plan.axis === "weekly") return { fine: named(multiples(Math.min(step ?? DAY, DAY)), (time) => clockText(time, step)), coarse: named(multiples(DAY), weekdayText) };
  if (step < DAY) return { fine: named(multiples(step), (time) => clockText(time, step)), coarse: named(multiples(DAY), dateText) };
  // The fifth day of 1970 was a Monday.
  if (step) return { fine: named(multiples(step, 4 * DAY), dayText), coarse: named(months(1), monthAndYearText) };
  const size = [1, 2, 3, 6].find((count) => count * MONTH >= least * 0.6);
  if (size) return { fine: named(months(size), monthText), coarse: named(months(12), yearText) };
  return { fine: named(months(12 * Math.ceil(roundStep(least / (12 * MONTH)))), yearText), coarse: [] };
}
