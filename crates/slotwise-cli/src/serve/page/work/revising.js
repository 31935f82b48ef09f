// The one rule for a change to the tables or the settings: it starts from the plan on the screen, and moves the least.
import { fromCsv } from "../base/csv.js";
import { tell } from "../base/notice.js";
import { Refusal } from "../base/server.js";
import { anew, beforeOf, idOf, near } from "./before.js";
import { carried } from "./carrying.js";
import { LONGEST_SEARCH, NO_SEARCH, attempt } from "./search.js";
import { advance, amend, current, currentWork, go, takeOver, whilePending } from "./session.js";

/** Changes are made one after the other, each to the work that the last one left. */
let turn = Promise.resolve();

const hasPlan = (step) => step?.answer && step.answer.status !== "none";

const planGivenTo = (work) => ({ places: fromCsv(work.previous).map((line) => ({ start: "", ...line })), isValueProved: true, dated: null });

/** The last plan that was seen. One that nobody has looked at yet is no reason to hold back a better one. */
function lastSeen(step) {
  if (hasPlan(step)) return step.isSeen ? beforeOf(JSON.parse(step.answer.text), step.resting) : null;
  if (step?.before || !step?.work.previous) return step?.before ?? null;
  return planGivenTo(step.work);
}

async function reviseNow(change, fields) {
  const step = current();
  const [from, wanted] = [currentWork(), await change(currentWork())];
  const { work, before, news, doubts = [] } = await carried(from, wanted, wanted.verb === from.verb ? lastSeen(step) : null, fields.answers);
  // An undo came in between.
  if (current() !== step) return reviseNow(change, fields);
  const hasSameTables = wanted.tables === from.tables && wanted.edits === from.edits;
  // What is new in a file has yet to be told while there is no plan to tell it with.
  const untold = hasPlan(step) ? undefined : step?.news;
  const question = doubts.length > 0 ? { doubts, wanted, answers: fields.answers ?? [] } : undefined;
  return advance({ work: near(work, before, { keep: true, aim: "changes, then goals" }), question, before, news: news ?? untold, hasSameTables, isRevision: true, ...fields });
}

function inTurn(action) {
  tell({ title: "Planning…" });
  const failed = (error) => {
    if (error instanceof Refusal) tell({ tone: "bad", title: "Nothing was changed", lines: [error.message], buttons: [["Try again", () => inTurn(action)]] });
    else if (error.name !== "AbortError") reportError(error);
  };
  const earlier = turn;
  turn = whilePending(() => earlier.then(action)).catch(failed);
  return turn;
}

/** `change` makes the new work from the old one. `fields` are further ones for the step. */
export const revise = (change, fields = {}) => inTurn(() => reviseNow(change, fields));

/** Says whether the two rows that the step asks about are one. If so, its change is made again, knowing that. */
export function answerQuestion(isSame) {
  const { doubts: [doubt, ...others], wanted, answers: earlier } = current().question;
  const answers = [...earlier, { ...doubt, isSame }];
  if (!isSame) return amend({ question: others.length > 0 ? { doubts: others, wanted, answers } : undefined }, null, true);
  go(-1);
  return revise(() => wanted, { answers });
}

/** The server judges what has begun, from the plan and the time. */
async function planAfreshNow() {
  const [step, before] = [current(), lastSeen(current())];
  const staying = near(step.work, before, { keep: false, aim: "changes" });
  const { data } = staying.now ? await attempt(staying, takeOver(), NO_SEARCH) : {};
  const held = new Set(data?.items.filter((item) => item.begun || item.pinned).map(idOf));
  const work = data ? near(step.work, { ...before, places: before.places.filter(({ id }) => held.has(id)) }, { keep: false, aim: "goals" }) : anew(step.work);
  advance({ work, preview: step.preview, before, title: "Planned afresh" });
}

/** The only change that reshuffles. Pins hold, and so does what has begun. */
export const planAfresh = () => inTurn(planAfreshNow);

/** Gives the last change the whole time limit. What then moves is told against the plan from before that change. */
export function searchLonger() {
  const { work, preview, comparedWith, answer, before } = current();
  if (answer.isUndecided) return advance({ work, preview, before, timeLimit: LONGEST_SEARCH, title: "Searched longer" });
  advance({ work, preview, before: comparedWith ?? (work.previous ? planGivenTo(work) : lastSeen(current())), title: "Searched longer" });
}
