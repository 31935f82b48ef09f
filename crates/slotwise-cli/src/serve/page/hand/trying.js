// Changes by hand. Each is tried first, and becomes a step only if there is a plan for it.
import { items, nameOf, plan, view } from "/timeline/model.js";
import { canvas, repaint, show, showItem } from "/timeline/viewport.js";
import { tell } from "../base/notice.js";
import { Refusal } from "../base/server.js";
import { listed } from "../base/words.js";
import { beforeOf, effects, idOf, near } from "../work/before.js";
import { carried } from "../work/carrying.js";
import { revise } from "../work/revising.js";
import { attemptNear, toneOf } from "../work/search.js";
import { advance, current, isPending, takeOver, whilePending } from "../work/session.js";

const MOST_WISHES_TOLD = 2;

/** Fires "end" when a change has its answer, whatever that is. */
export const tries = new EventTarget();

/** Whether the plan on the screen is the current step's, and no other change is being tried. */
export function canEdit() {
  return !isPending() && Boolean(current()?.answer);
}

function price(data) {
  const [before, after] = [Number(plan.value), Number(data.value)];
  const measure = plan.isSplit ? "The smaller programme" : plan.hasValues ? "The plan's value" : `The number of ${plan.nouns[0]}s placed`;
  const doubt = data.value === data.bound ? "" : ` The search stopped; it might reach ${data.bound}.`;
  if (after === before) return `${measure} stays at ${data.value}.${doubt}`;
  return `${measure} ${after < before ? "falls" : "rises"} from ${plan.value} to ${data.value}.${doubt}`;
}

/** The wishes that the new plan breaks and the one on the screen does not, those of the `subject` first. */
function newlyBroken(data, subject) {
  const messages = (own) => own.items.flatMap((item) => item.breaks ?? []);
  const known = new Set(messages(plan));
  const fresh = [...new Set([...(subject?.breaks ?? []), ...messages(data)])].filter((message) => !known.has(message));
  const more = fresh.length > MOST_WISHES_TOLD ? [`And ${fresh.length - MOST_WISHES_TOLD} more, which are marked.`] : [];
  return [...fresh.slice(0, MOST_WISHES_TOLD).map((message) => `This breaks a wish: ${message}`), ...more];
}

/** Marks the rows of a conflict in the plan as it stands. */
function markConflict(data, { items: indexes, span }) {
  const ids = new Set(indexes.map((index) => idOf(data.items[index])));
  Object.assign(view, { marked: new Set(items.filter((item) => ids.has(item.id))), trouble: span });
  const half = (view.to - view.from) / 2;
  if (span[1] < view.from || span[0] > view.to) show(span[0] - half, span[0] + half);
}

export function dismissConflict() {
  if (!view.trouble || plan.status === "none") return;
  Object.assign(view, { marked: null, trouble: null });
  tell(null);
  canvas.focus();
  repaint();
}

function refuse(data, change) {
  const [conflict] = data.conflicts;
  if (!conflict) return tell({ tone: "bad", title: change.refusal, lines: ["No plan was found in time. It may still be possible. Nothing was changed."] });
  markConflict(data, conflict);
  const rowsOf = (own) => own.items.map((index) => data.items[index]);
  const canSpare = (item) => !item.pinned && !item.added && !item.begun && idOf(item) !== change.subjectId;
  const begun = [...new Set(data.conflicts.flatMap(rowsOf))].filter((item) => item.begun && !item.pinned && !change.released?.includes(idOf(item)));
  const buttons = [
    ["OK", dismissConflict],
    change.keep && data.conflicts.every((own) => rowsOf(own).some(canSpare)) && ["Do it anyway, and leave others out", () => tryChange({ ...change, ...change.anyway, keep: false })],
    begun.length > 0 && [`Try again, and let ${listed(begun.map(nameOf), 3)} move this once`, () => tryChange({ ...change, released: [...(change.released ?? []), ...begun.map(idOf)] })],
  ];
  const lines = [...data.conflicts.slice(0, 2).map((own) => own.message), "Nothing was changed."];
  return tell({ tone: "bad", title: change.refusal, lines, buttons: buttons.filter(Boolean) });
}

/** The work near the plan on the screen, and that plan in the terms of the work. */
async function prepared(change) {
  const step = current();
  const seen = { work: change.work, before: beforeOf(plan, step.resting) };
  const { work, before } = change.mayRename ? await carried(step.work, seen.work, seen.before) : seen;
  const wanted = near(work, before, { keep: change.keep, aim: "changes" });
  return [{ ...wanted, released: [...wanted.released, ...(change.released ?? [])] }, before];
}

async function tryNow(change, signal) {
  const [work, before] = await prepared(change);
  const attempted = await attemptNear(work, before, signal);
  const { answer, data } = attempted;
  const subject = change.subject ? change.subject(data) : data.items.find((item) => idOf(item) === change.subjectId);
  const objection = data.status !== "none" && change.check?.(subject);
  change.onAnswer?.(data.status !== "none");
  if (data.status === "none") return void refuse(data, change);
  if (objection) return void tell({ tone: "bad", title: change.refusal, lines: [objection, "Nothing was changed."] });

  const { sentences, marks, resting } = effects(before, work, data, { subject: subject ?? {}, tellsOwnMove: change.tellsOwnMove });
  const told = { tone: toneOf(answer) === "good" ? "good" : "partial", title: change.success(subject, data), lines: [...(!change.keep || plan.isSplit ? [price(data)] : []), ...sentences, ...newlyBroken(data, subject)] };
  const isNew = subject && data.items.length > items.length;
  const preview = work.edits === current().work.edits ? current().preview : undefined;
  advance({ work, preview, answer, marks, resting, told, comparedWith: answer.status === "stopped" ? before : null, isSeen: true }, attempted);
  if (isNew) showItem(subject);
  return undefined;
}

/**
 * Tries a change. It has the new `work`; `keep` if no row may lose its place; and the titles for a `success` and a
 * `refusal`. It may have:
 * - `subjectId`, or a function `subject` that finds the row which it is about in the new plan;
 * - `mayRename`, if rows may get other ids by it;
 * - `tellsOwnMove`, unless the title says where the subject now is;
 * - `released`, the ids of rows that have begun and may move for it;
 * - `check`, which may object to what has become of the subject;
 * - `anyway`, what to try instead if others may be left out;
 * - `onAnswer` and `onBadInput`.
 */
export async function tryChange(change) {
  if (!canEdit()) return;
  // Where there is no plan, there is nothing to lose.
  if (plan.status === "none") return void revise(() => change.work);
  const signal = takeOver();
  try {
    await whilePending(() => tryNow(change, signal));
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof Refusal)) throw error;
    if (error.status === 400 && change.onBadInput) change.onBadInput(error.message);
    else tell({ tone: "bad", title: change.refusal, lines: [error.message, "Nothing was changed."] });
  } finally {
    view.ghost = null;
    tries.dispatchEvent(new Event("end"));
    repaint();
  }
}
