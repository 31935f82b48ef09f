// The history of the work, step by step.
import { tell } from "../base/notice.js";
import { Refusal, askForJson } from "../base/server.js";
import * as keeping from "./keeping.js";
import { planned } from "./planning.js";
import { previewRequest } from "./requests.js";
import { NO_WORK, contents, goalsOf, tableFor } from "./work.js";

/** A step of a large hotel takes some megabytes. */
const MOST_STEPS = 50;
const BEYOND_THE_BROWSER = 507;

/**
 * A step has a `key` and its `work`. It finds out the rest:
 * - `preview`: the first rows as they were read.
 * - `answer`: the run's name, the timeline's data as text and its summary; or the `refusal` that says why there is none.
 * - `before`: the last plan that was seen, until the step has a plan; then the `marks` and what is `resting`.
 * - `told`, `news` and `remark`: what the notice says of the plan, of new files, and of anything else.
 * - `comparedWith`: that plan, for as long as a longer search could be told against it.
 * - `question`: rows of a new file that may be old ones; and `continues`: kept work that its files may belong to.
 * - `isSeen`: whether its plan has been on the screen, or comes from one that has.
 */
let steps = [];
let at = -1;
let underWay = new AbortController();
/** How many changes are on their way to becoming steps. */
let pending = 0;
/** Whether another tab has saved steps that this one has yet to fetch. */
let isBehind = false;
/** Whether the current step came from another tab, which is then the one to find its answer. */
let isFollowing = false;

/** Fires "change" whenever there is something new to show. */
export const changes = new EventTarget();
export const current = () => steps[at];
export const currentWork = () => current()?.work ?? NO_WORK;
export const canGo = (by) => steps[at + by] !== undefined;
export const isPending = () => pending > 0;

function announce(keepsView) {
  changes.dispatchEvent(new CustomEvent("change", { detail: { keepsView } }));
}

async function save(amendedStep) {
  const outcome = await keeping.save({ steps, at }, amendedStep).catch(() => "failed");
  if (outcome === "behind") {
    isBehind = true;
    catchUp();
  } else if (outcome === "copied") {
    isBehind = false;
    amend({ remark: "Another tab changed this work at the same time, so this tab goes on with a copy. The start screen has both." }, null, true);
  } else if (outcome === "failed") {
    tell({ tone: "bad", title: "This browser cannot keep your work", lines: ["A reload would lose it. Download the tables with their pins before you leave."] });
  }
}

/** Calls off whatever is being solved, and returns the signal for what comes next. */
export function takeOver() {
  underWay.abort();
  [underWay, isFollowing] = [new AbortController(), false];
  return underWay.signal;
}

export const untilNextChange = () => underWay.signal;

/** Runs a change that takes some time to become a step. Other tabs' steps wait until it has. */
export async function whilePending(change) {
  pending++;
  try {
    return await change();
  } finally {
    pending--;
    catchUp();
  }
}

/** The data of the answer that came last, which spares reading it twice. */
let latest = null;

/** The timeline's data for a step, for the timeline to keep. */
export function dataOf({ work, answer, marks }) {
  const data = latest?.answer === answer ? latest.data : JSON.parse(answer.text);
  latest = null;
  const textById = new Map(marks);
  for (const item of textById.size > 0 ? data.items : []) item.moved ??= textById.get(item.id ?? item.label);
  // Near another plan, what is proved says nothing of the goals, nor of what the rows that are kept may cost.
  const isHeldBack = work.previous && work.aim !== "goals" && (goalsOf(work).length > 0 || data.brokenWishes?.length > 0 || (work.keep && data.items.some((item) => item.reason)));
  return Object.assign(data, { verdict: isHeldBack && data.status === "optimal" ? "fewest changes" : undefined });
}

/** Gives the current step what it has found out. */
export function amend(fields, attempted = null, keepsView = false) {
  Object.assign(current(), fields);
  latest = attempted ?? latest;
  announce(keepsView);
  save(current());
}

export function markAsSeen() {
  if (current().isSeen) return;
  current().isSeen = true;
  save(current());
}

/** Asks for whatever the current step still lacks. */
export async function complete() {
  const [step, signal] = [current(), takeOver()];
  if (!step || !tableFor(step.work, "main")) return;
  const look = async () => {
    const preview = step.preview ? null : await askForJson(`preview/${step.work.verb}`, previewRequest(step.work), signal);
    if (preview && !signal.aborted) amend({ preview }, null, true);
  };
  const plan = async () => {
    if (step.answer || step.refusal) return;
    const [fields, attempted] = await planned(step, signal);
    if (!signal.aborted) amend(fields, attempted, Boolean(step.before));
  };
  const failure = (await Promise.allSettled([look(), plan()])).findLast((outcome) => outcome.reason)?.reason;
  if (!failure || signal.aborted) return;
  if (!(failure instanceof Refusal)) throw failure;
  if (failure.status === 400) amend({ refusal: failure.message });
  else tell({ tone: "bad", title: "No answer", lines: [failure.message], buttons: [["Try again", complete], ...(failure.status === BEYOND_THE_BROWSER ? [["Download your work", () => dispatchEvent(new Event("needs-zip"))]] : [])] });
}

/** Makes a step the next, in place of any that were undone. */
export function advance(step, attempted = null) {
  steps = [...steps.slice(0, at + 1), { key: crypto.randomUUID(), ...step }].slice(-MOST_STEPS);
  [at, latest] = [steps.length - 1, attempted];
  announce(attempted !== null);
  save();
  complete();
}

/** Undoes a step with -1, and redoes one with 1. */
export function go(by) {
  if (!canGo(by)) return;
  const isNear = steps[Math.max(at, at + by)].told !== undefined;
  at += by;
  announce(isNear);
  save();
  complete();
}

/** Leaves the work, which stays in the browser's storage. Returns its id there. */
export function leave() {
  takeOver();
  [steps, at, isBehind] = [[], -1, false];
  contents.clear();
  const closed = keeping.close();
  announce(false);
  return closed;
}

/** Opens work from the browser's storage; by default, this tab's own. */
export async function resume(id = undefined) {
  const history = await keeping.open(id);
  // Files may have been dropped in the meantime.
  if (!history) return steps.length > 0 || isPending() ? undefined : leave();
  ({ steps, at } = history);
  announce(false);
  return complete();
}

/** Takes over what another tab has saved. */
async function catchUp() {
  if (!isBehind || isPending() || document.hidden) return;
  const known = steps;
  const history = await keeping.open(undefined, () => isBehind && !isPending() && steps === known);
  if (!history) return;
  takeOver();
  ({ steps, at } = history);
  [isBehind, isFollowing] = [false, true];
  announce(true);
}

keeping.onSavedElsewhere(() => {
  isBehind = true;
  catchUp();
});
document.addEventListener("visibilitychange", catchUp);
// The other tab may have been closed before it had its answer.
addEventListener("focus", () => isFollowing && !isPending() && complete());
