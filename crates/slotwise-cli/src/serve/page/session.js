// The history of the work, step by step, and the solving of each step.
import { tell, tellProgress } from "./notice.js";
import { Refusal, ask, solve } from "./server.js";
import * as storage from "./storage.js";
import { NO_WORK, contents, tableFor, tablesRequest, wholeRequest } from "./work.js";

/** A step of a large hotel takes some megabytes. */
const MOST_STEPS = 50;
const OWN_WORK = "slotwise-work";

/**
 * A step is `{ key, work, preview, answer, refusal, told, remark }`: the first rows as they were read; the run's name, the
 * timeline's data as text and its summary; or why there is none; and the notice for a change by hand, or a line for any.
 */
let steps = [];
let at = -1;
let id = null;
/** The keys of the parts that are in the browser's storage as they are now. */
let savedKeys = new Set();
let underWay = new AbortController();

/** Fires "change" whenever there is something new to show. */
export const changes = new EventTarget();
export const current = () => steps[at];
export const currentWork = () => current()?.work ?? NO_WORK;
export const canGo = (by) => steps[at + by] !== undefined;

function announce(keepsView) {
  changes.dispatchEvent(new CustomEvent("change", { detail: { keepsView } }));
}

function save() {
  const files = steps.flatMap((step) => step.work.tables).map(({ key }) => [key, contents.get(key)]);
  const wanted = new Map([...files, ...steps.map((step) => [step.key, step])]);
  const parts = [...[...wanted].filter(([key]) => !savedKeys.has(key)), ...[...savedKeys].filter((key) => !wanted.has(key)).map((key) => [key, null])];
  const title = [...new Set(currentWork().tables.map((table) => table.name))].join(", ");
  savedKeys = new Set(wanted.keys());
  storage.save({ id, title, at, steps: steps.map((step) => step.key), savedAt: Date.now(), isExample: currentWork().isExample }, parts).catch(() => {
    savedKeys = new Set();
    tell({ tone: "bad", title: "This browser cannot keep your work", lines: ["A reload would lose it. Download the tables with their pins before you leave."] });
  });
}

/** Calls off whatever is being solved, and returns the signal for what comes next. */
export function takeOver() {
  underWay.abort();
  underWay = new AbortController();
  return underWay.signal;
}

/** Solves the work. Returns the answer as a step keeps it, and the timeline's data. */
export async function attempt(work, signal, timeLimit = work.options.time_limit) {
  const request = { ...wholeRequest(work), time_limit: timeLimit || null };
  const { run, text, isStopped } = await solve(work.verb, request, signal, tellProgress);
  const data = JSON.parse(text);
  return { answer: { run, text, status: data.status, summary: data.summary }, data, isStopped };
}

/** The data of the answer that came last, which spares reading it twice. */
let latest = null;

/** The timeline's data for a step, for the timeline to keep. */
export function dataOf(step) {
  const data = latest?.answer === step.answer ? latest.data : JSON.parse(step.answer.text);
  latest = null;
  return data;
}

/** Gives the current step what it has found out. */
export function amend(fields, attempted = null, keepsView = false) {
  Object.assign(current(), fields);
  latest = attempted ?? latest;
  savedKeys.delete(current().key);
  announce(keepsView);
  save();
}

/** Asks for whatever the current step still lacks. */
export async function complete() {
  const [step, signal] = [current(), takeOver()];
  if (!step || !tableFor(step.work, "main")) return;
  const look = async () => {
    if (!step.preview) amend({ preview: await (await ask(`preview/${step.work.verb}`, tablesRequest(step.work), signal)).json() });
  };
  const plan = async () => {
    if (step.answer || step.refusal) return;
    const attempted = await attempt(step.work, signal);
    amend({ answer: attempted.answer }, attempted);
  };
  const failure = (await Promise.allSettled([look(), plan()])).findLast((outcome) => outcome.reason)?.reason;
  if (!failure || signal.aborted) return;
  if (!(failure instanceof Refusal)) throw failure;
  if (failure.status === 400) amend({ refusal: failure.message });
  else tell({ tone: "bad", title: "No answer", lines: [failure.message], buttons: [["Try again", complete]] });
}

/** Makes a step the next, in place of any that were undone. */
export function advance(step, attempted = null) {
  id ??= crypto.randomUUID();
  sessionStorage.setItem(OWN_WORK, id);
  steps = [...steps.slice(0, at + 1), { key: crypto.randomUUID(), ...step }].slice(-MOST_STEPS);
  [at, latest] = [steps.length - 1, attempted];
  announce(attempted !== null);
  save();
  return complete();
}

/** Plans afresh around the pins, after a change to the tables or the settings. */
export function revise(work, remark = undefined) {
  return advance({ work: { ...work, previous: null, keep: false }, remark });
}

/** Undoes a step with -1, and redoes one with 1. */
export function go(by) {
  if (!canGo(by)) return;
  const isByHand = steps[Math.max(at, at + by)].told !== undefined;
  at += by;
  announce(isByHand);
  save();
  complete();
}

/** Leaves the work, which stays in the browser's storage. */
export function leave() {
  takeOver();
  [steps, at, id, savedKeys] = [[], -1, null, new Set()];
  contents.clear();
  sessionStorage.removeItem(OWN_WORK);
  announce(false);
}

/** Opens work from the browser's storage; by default, this tab's own. */
export async function resume(wanted = sessionStorage.getItem(OWN_WORK)) {
  const index = (await storage.indexes().catch(() => [])).find((own) => own.id === wanted);
  if (!index) return leave();
  const parts = await storage.partsOf(index.id);
  [id, at, savedKeys] = [index.id, index.at, new Set(parts.keys())];
  steps = index.steps.map((key) => parts.get(key));
  // Another tab with the same work may have let steps go.
  if (steps.includes(undefined)) return leave();
  for (const { key } of steps.flatMap((step) => step.work.tables)) contents.set(key, parts.get(key));
  sessionStorage.setItem(OWN_WORK, id);
  announce(false);
  return complete();
}
