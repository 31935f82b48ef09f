// Asks for a plan. The proof that no fewer changes will do can take far longer than the plan, so near another plan there
// are short tries first.
import { tellProgress } from "../base/notice.js";
import { solve } from "../base/server.js";
import { wholeRequest } from "./requests.js";

/** The first try has this long, in seconds, which is enough for a proof in most cases. */
const QUICK_SECONDS = 0.12;
const QUICK_SECONDS_PER_ROW = 4e-5;
/** As multiples of that. The last try has the whole time limit. */
const LENGTHS_OF_TRIES = [1, 4];
/** A plan that may have more needless changes than this is worth waiting for a better one. */
const CHANGES_IN_DOUBT = 2;
/** With this time limit, a plan that is given and still holds comes back as it is. */
export const NO_SEARCH = "0";
/** The most that the engine allows. It is for work that has no plan yet, and can be stopped. */
export const LONGEST_SEARCH = "300";

/** What a step keeps of the timeline's data. */
export function answerOf(run, text, data) {
  const { status, summary, items, brokenWishes, warnings, value, bound, changesInDoubt } = data;
  const leftOut = items.filter((item) => item.lane === undefined).length;
  // Near another plan, a search that stops leaves open only whether fewer changes would do, and that is said by itself.
  const isUnfinished = status === "stopped" && (value !== bound || typeof changesInDoubt !== "number");
  const isInDoubt = isUnfinished || warnings.length > 0 || items.some((item) => item.misfit);
  return { run, text, status, summary, noun: data.nouns[0], size: items.length, leftOut, warnings, isInDoubt, isUndecided: status === "none" && data.conflicts.length === 0, hasBrokenWishes: brokenWishes.length > 0 };
}

/** Green means that all is placed and nothing is in doubt. */
export function toneOf({ status, size, leftOut, isInDoubt }) {
  return status === "none" || leftOut === size ? "bad" : leftOut > 0 || isInDoubt ? "partial" : "good";
}

const showSoFar = (text) => dispatchEvent(new CustomEvent("plan-so-far", { detail: text }));

/** Solves the work. Returns the answer as a step keeps it, and the timeline's data. */
export async function attempt(work, signal, timeLimit) {
  const { run, text, isStopped } = await solve(work.verb, wholeRequest(work, timeLimit), signal, tellProgress, showSoFar);
  const data = JSON.parse(text);
  return { answer: answerOf(run, text, data), data, isStopped };
}

/** Whether a try that was cut short will do. */
function willDo({ status, conflicts, value, bound, changesInDoubt }, work, before, isFirstTry) {
  if (status === "none") return conflicts.length > 0 && (conflicts[0].isMinimal || !isFirstTry);
  // A change by hand that keeps every row cannot lower the value. A price, or room for new rows, is proved if it can be.
  const isValueSettled = value === bound || (work.keep && work.aim === "changes") || (!isFirstTry && !before.isValueProved);
  const wantsMore = changesInDoubt > CHANGES_IN_DOUBT || (work.aim !== "changes" && status === "stopped");
  return isValueSettled && !(isFirstTry && wantsMore);
}

export async function attemptNear(work, before, signal) {
  for (const factor of work.previous && before ? LENGTHS_OF_TRIES : []) {
    const seconds = factor * (QUICK_SECONDS + before.places.length * QUICK_SECONDS_PER_ROW);
    const attempted = await attempt(work, signal, seconds.toFixed(2));
    if (attempted.isStopped || willDo(attempted.data, work, before, factor === LENGTHS_OF_TRIES[0])) return attempted;
  }
  return attempt(work, signal);
}

/** A search that was stopped would go on from there and move rows, although a new setting may not ask for that. */
export async function attemptUnchanged(work, signal) {
  const attempted = await attempt(work, signal, NO_SEARCH);
  return attempted.data.status !== "none" && !attempted.data.items.some((item) => item.moved) ? attempted : null;
}
