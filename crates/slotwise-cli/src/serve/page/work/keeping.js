// Saves a history in the browser's storage, and keeps the tabs that have the same work from overwriting each other.
import * as storage from "../base/storage.js";
import { VERSION, migrated } from "./migration.js";
import { contents } from "./work.js";

const OWN_WORK = "slotwise-work";
const otherTabs = new BroadcastChannel("slotwise");

/** What this tab knows to be stored: `{ id, revision, keys }`. */
let stored = null;
/** The keys of steps that have been amended since. */
const amended = new Set();
/** Saving and reading take turns, so that each knows how the last one ended. */
let turn = Promise.resolve();
/** Counts the histories that have been opened. A save that was asked for before that is out of date. */
let openings = 0;

/** Lets other tabs forget the work that this one had open. */
let release = null;

async function nowStored(known) {
  const wasHeld = stored?.id === known?.id ? null : release;
  if (stored?.id !== known?.id) release = known && storage.hold(known.id);
  stored = known;
  await wasHeld?.();
}

function inTurn(action) {
  const done = turn.then(action);
  turn = done.catch(() => {});
  return done;
}

const filesOf = (steps) => steps.flatMap(({ work }) => [...work.tables, ...(work.statedFor?.tables ?? [])]).map(({ key }) => key);

async function write({ steps, at }, files) {
  const wanted = new Map([...files, ...steps.map((step) => [step.key, step])]);
  if (!stored) await nowStored({ id: crypto.randomUUID(), revision: 0, keys: new Set() });
  const { id, revision, keys } = stored;
  const changed = [...wanted].filter(([key]) => !keys.has(key) || amended.has(key));
  const needless = [...keys].filter((key) => !wanted.has(key)).map((key) => [key, null]);
  const { tables, options, isExample } = steps[at].work;
  // Otherwise a browser that is short of space may drop what it has stored.
  if (revision === 0 && !isExample) navigator.storage.persist?.().catch(() => {});
  const title = [...new Set(tables.map((table) => table.name))].join(", ") || `${options.as ?? "Work"}, with no tables yet`;
  const index = { id, version: VERSION, revision: revision + 1, title, at, steps: steps.map((step) => step.key), savedAt: Date.now(), isExample };
  sessionStorage.setItem(OWN_WORK, id);
  amended.clear();
  await storage.save(index, [...changed, ...needless]);
  stored = { id, revision: revision + 1, keys: new Set(wanted.keys()) };
  otherTabs.postMessage(id);
}

/**
 * Returns "saved", unless another tab has saved this work in the meantime. Then it is "copied" if this tab has a step
 * of its own to lose, and else "behind".
 */
export function save(history, amendedStep = null) {
  const [files, opening] = [filesOf(history.steps).map((key) => [key, contents.get(key)]), openings];
  return inTurn(async () => {
    if (opening !== openings) return "saved";
    amended.add(amendedStep?.key);
    try {
      await write(history, files);
      return "saved";
    } catch (error) {
      if (error?.name !== "ConstraintError") throw error;
    }
    if (history.steps.every((step) => stored.keys.has(step.key))) return "behind";
    await nowStored(null);
    await write(history, files);
    return "copied";
  });
}

/** The history of a piece of work, by default this tab's own. Null if there is none, or if it `isWanted` no longer. */
export function open(givenId = undefined, isWanted = () => true) {
  return inTurn(async () => {
    const id = givenId ?? sessionStorage.getItem(OWN_WORK);
    const { index, parts } = id ? await storage.read(id).catch(() => ({})) : {};
    const steps = index?.steps.filter((key) => parts.has(key)).map((key) => migrated(parts.get(key), index.version)) ?? [];
    if (steps.length === 0 || !isWanted()) return null;
    for (const key of filesOf(steps)) contents.set(key, parts.get(key));
    for (const step of index.version === VERSION ? [] : steps) amended.add(step.key);
    nowStored({ id, revision: index.revision ?? 0, keys: new Set(parts.keys()) });
    openings++;
    sessionStorage.setItem(OWN_WORK, id);
    return { steps, at: Math.min(index.at, steps.length - 1) };
  });
}

/** What is saved next is another piece of work. Returns the id of the last one, once it is let go. */
export function close() {
  return inTurn(async () => {
    const id = stored?.id;
    sessionStorage.removeItem(OWN_WORK);
    await nowStored(null);
    return id;
  });
}

export function onSavedElsewhere(listener) {
  otherTabs.addEventListener("message", ({ data: id }) => id === stored?.id && listener());
}
