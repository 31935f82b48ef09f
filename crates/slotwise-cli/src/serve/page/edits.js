// Changes by hand. Each is tried first, and becomes a step only if there is a plan for it.
import { items, lanesOf, plan, view } from "../timeline/model.js";
import { canvas, repaint, show, showItem } from "../timeline/viewport.js";
import { tell } from "./notice.js";
import { Refusal } from "./server.js";
import { advance, attempt, current, currentWork, takeOver } from "./session.js";
import { counted } from "./words.js";
import { near } from "./work.js";

/** The first try has this long, in seconds, which is enough for a proof in most cases. */
const QUICK_SECONDS = 0.12;
const QUICK_SECONDS_PER_ROW = 4e-5;
/** As multiples of that. The last try has the whole time limit. */
const LENGTHS_OF_TRIES = [1, 4];
/** A plan that may have more needless changes than this is worth waiting for a better one. */
const CHANGES_IN_DOUBT = 2;
const MOST_NAMED = 5;

let isBusy = false;

/** Whether the plan on the screen is the current step's, and no other change is being tried. */
export function canEdit() {
  return !isBusy && Boolean(current()?.answer);
}

const idOf = (item) => item.id ?? item.label;
const nameOf = (item) => item.name ?? item.label;

function named(rows) {
  const names = rows.length > MOST_NAMED ? [...rows.slice(0, MOST_NAMED - 1).map(nameOf), `${rows.length - MOST_NAMED + 1} more`] : rows.map(nameOf);
  return new Intl.ListFormat("en-GB").format(names);
}

function price(data) {
  const [before, after] = [Number(plan.value), Number(data.value)];
  const measure = plan.isSplit ? "The smaller programme" : plan.hasValues ? "The plan's value" : `The number of ${plan.nouns[0]}s placed`;
  const doubt = data.value === data.bound ? "" : ` The search stopped; it might reach ${data.bound}.`;
  if (after === before) return `${measure} stays at ${data.value}.${doubt}`;
  return `${measure} ${after < before ? "falls" : "rises"} from ${plan.value} to ${data.value}.${doubt}`;
}

/** What happens to the rows other than `subject`, in sentences. */
function consequences(data, subject) {
  const before = new Map(items.map((item) => [item.id, item.lane]));
  const others = data.items.filter((item) => item !== subject && before.has(idOf(item)));
  const had = (item) => before.get(idOf(item)) !== undefined;
  const moved = others.filter((item) => item.moved && item.lane !== undefined);
  const [lost, gained] = [others.filter((item) => had(item) && item.lane === undefined), others.filter((item) => !had(item) && item.lane !== undefined)];
  const doubt = data.changesInDoubt > 0 ? " Fewer changes might do." : "";
  const sentences = [
    lost.length > 0 && `${named(lost)} ${lost.length === 1 ? "is" : "are"} left out to make room.`,
    moved.length > 0 && `${counted(moved.length, `other ${plan.nouns[0]}`)} ${moved.length === 1 ? "moves" : "move"}: ${named(moved)}.${doubt}`,
    gained.length > 0 && `${named(gained)} now ${gained.length === 1 ? "has" : "have"} a place.`,
  ].filter(Boolean);
  return sentences.length > 0 || plan.isSplit ? sentences : ["Nothing else changes."];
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
  if (!conflict) return tell({ tone: "bad", title: "No plan was found in time", lines: ["It may still be possible. Nothing was changed."] });
  markConflict(data, conflict);
  const hasRowsToSpare = data.conflicts.every((own) => own.items.some((index) => !data.items[index].pinned && !data.items[index].added));
  const anyway = ["Do it anyway, and leave others out", () => edit({ ...change, keep: false })];
  const lines = [...data.conflicts.slice(0, 2).map((own) => own.message), "Nothing was changed."];
  return tell({ tone: "bad", title: change.refusal, lines, buttons: [["OK", dismissConflict], ...(change.keep && hasRowsToSpare ? [anyway] : [])] });
}

/** Whether a try that was cut short will do. With `keep` the value cannot fall; a price should be proved if it can be. */
function willDo({ status, conflicts, value, bound, changesInDoubt }, keep, isFirstTry) {
  if (status === "none") return conflicts.length > 0 && (conflicts[0].isMinimal || !isFirstTry);
  const isValueSettled = keep || value === bound || (!isFirstTry && plan.value !== plan.bound);
  return isValueSettled && !(isFirstTry && changesInDoubt > CHANGES_IN_DOUBT);
}

/** The proof that no fewer changes will do can take far longer than the plan, so there are short tries first. */
async function solveNear(work, keep, signal) {
  for (const factor of work.previous ? LENGTHS_OF_TRIES : []) {
    const seconds = factor * (QUICK_SECONDS + items.length * QUICK_SECONDS_PER_ROW);
    const attempted = await attempt(work, signal, seconds.toFixed(2));
    if (attempted.isStopped || willDo(attempted.data, keep, factor === LENGTHS_OF_TRIES[0])) return attempted;
  }
  return attempt(work, signal);
}

/**
 * Tries a change: the new `work`; `keep` if no row may lose its place; `subject`, which finds the row that it is about;
 * and the titles for a `success` and a `refusal`. It may have a plan to start `from`, `onAnswer` and `onBadInput`.
 */
async function edit(change) {
  if (!canEdit()) return;
  const [work, signal] = [near(change.work, change.from ?? plan, change.keep), takeOver()];
  isBusy = true;
  try {
    const attempted = await solveNear(work, change.keep, signal);
    const { answer, data } = attempted;
    change.onAnswer?.(data.status !== "none");
    // Where there was no plan before, there is nothing to lose.
    if (data.status === "none" && plan.status !== "none") return void refuse(data, change);
    const subject = change.subject(data);
    const isNew = data.items.length > items.length;
    const isPriced = plan.status !== "none" && (!change.keep || plan.isSplit);
    const lines = data.status === "none" ? [] : [...(isPriced ? [price(data)] : []), ...consequences(data, subject)];
    advance({ work, preview: current().preview, answer, told: { tone: "good", title: change.success(subject, data), lines } }, attempted);
    if (isNew) showItem(subject);
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof Refusal)) throw error;
    if (error.status === 400 && change.onBadInput) change.onBadInput(error.message);
    else tell({ tone: "bad", title: change.refusal, lines: [error.message, "Nothing was changed."] });
  } finally {
    [isBusy, view.ghost] = [false, null];
    repaint();
  }
}

/** The change that gives a row another pin, or none. */
function repinned(item, pin) {
  const work = currentWork();
  // A series keeps to one resource, so its other pins go along.
  const mates = new Set(item.series === undefined ? [] : items.filter((other) => other.series === item.series).map((other) => other.id));
  const follow = (own) => (mates.has(own.id) && own.resources.length > 0 && pin?.resources.length > 0 ? { ...own, resources: pin.resources } : own);
  const pins = [...work.pins.filter((own) => own.id !== item.id).map(follow), ...(pin ? [{ id: item.id, ...pin }] : [])];
  return { work: { ...work, pins }, subject: (data) => data.items.find((own) => idOf(own) === item.id) };
}

/** Moves the row from the lane `from` to the lane `to`, and a job to `start`, which is text. Either may be left open. */
export function pin(item, { from, to, start = null }) {
  const own = lanesOf(item);
  const lanes = own.includes(to) ? own : [...own.filter((lane) => lane !== (from ?? own[0])), to];
  // A row that was left out and takes several resources needs more than the one that it was dropped on.
  const resources = to === undefined || lanes.length < (item.quantity ?? 1) ? [] : lanes.map((lane) => plan.lanes[lane].name);
  const success = (pinned) => (pinned.pinned === true ? `${nameOf(item)} has a place` : `${nameOf(item)} is pinned to ${pinned.pinned}`);
  return edit({ ...repinned(item, { resources, start }), keep: item.lane !== undefined, success, refusal: `${nameOf(item)} cannot go there` });
}

export function insist(item) {
  const success = () => `${nameOf(item)} has a place, at this price`;
  return edit({ ...repinned(item, { resources: [], start: null }), keep: false, success, refusal: `${nameOf(item)} cannot be placed` });
}

/** A pin may have cost some value, which only a free search gets back. */
export function unpin(item) {
  const isAllPlaced = items.every((own) => own.lane !== undefined);
  return edit({ ...repinned(item, null), keep: isAllPlaced, success: () => `${nameOf(item)} is free to move`, refusal: "The pin cannot be removed" });
}

export function add(cells, { onAnswer, onBadInput }) {
  const [work, noun] = [currentWork(), plan.nouns[0]];
  const place = (item, data) => lanesOf(item).map((lane) => data.lanes[lane].name).join(", ");
  return edit({
    work: { ...work, added: [...work.added, cells] },
    keep: true,
    subject: (data) => data.items.at(-1),
    success: (item, data) => `Yes: ${nameOf(item)} fits, on ${place(item, data)} ${item.when}`,
    refusal: `No: the new ${noun} does not fit`,
    onAnswer,
    onBadInput,
  });
}

export function remove(item) {
  const work = currentWork();
  const added = items.filter((own) => own.added);
  // `added` is the line in the file of added rows. A row with several weekdays has an item for each.
  const rowOf = (own) => own.added - 2;
  const gone = new Set(added.filter((own) => rowOf(own) === rowOf(item)).map((own) => own.id));
  // Later rows that go by their number would get other ids.
  const isRenumbered = (own) => rowOf(own) > rowOf(item) && own.label !== own.id;
  const unpinned = new Set([...gone, ...added.filter(isRenumbered).map((own) => own.id)]);
  const changed = { ...work, added: work.added.toSpliced(rowOf(item), 1), pins: work.pins.filter((own) => !unpinned.has(own.id)) };
  const rest = { ...plan, items: items.filter((own) => !unpinned.has(own.id)) };
  return edit({ work: changed, from: rest, keep: false, subject: () => null, success: () => `${nameOf(item)} is removed`, refusal: "It cannot be removed" });
}
