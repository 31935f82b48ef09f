// @ts-check
// A change never takes the plan away. Where it cannot be had with all that holds rows, this chooses what gives way.
import { nameOf } from "/timeline/model.js";
import { idOf } from "./before.js";
import { blamedIn } from "./requests.js";
import { listed } from "../base/words.js";

/** @import { Closure, Conflict, Item, Pin, Plan, Work } from "../base/types.js" */
/** @typedef {{ work: Work, lines: string[] }} Concession The work that asks for less, and what to tell of it. */

/** More would bury the news. */
const MOST_CONFLICTS_TOLD = 2;

/**
 * From the cheapest to the dearest: a pin, a row that only has to be placed, and last one that has begun.
 * @param {Item[]} rows Those of one conflict.
 * @param {Work} work
 * @returns {{ unpinned?: Item[], released?: Item[] }}
 */
function cheapestIn(rows, work) {
  /** @param {Item} item */
  const ageOfPin = (item) => work.pins.findIndex((pin) => pin.id === idOf(item));
  const [waiting, begun] = [rows.filter((item) => !item.begun), rows.filter((item) => item.begun)];
  /** @param {Item[]} items */
  const latestPinned = (items) =>
    items
      .filter((item) => ageOfPin(item) >= 0)
      .sort((a, b) => ageOfPin(b) - ageOfPin(a))
      .slice(0, 1);
  /** @param {Item[]} items */
  const stillHeld = (items) => items.filter((item) => item.required && !work.released.includes(idOf(item)));
  const choices = [
    { unpinned: latestPinned(waiting) },
    { released: stillHeld(waiting) },
    { unpinned: latestPinned(begun) },
    { released: stillHeld(begun) },
  ];
  return choices.find(({ unpinned, released }) => (unpinned ?? released).length > 0) ?? {};
}

/**
 * Null if nothing that the page holds is in the way.
 * @param {Work} work
 * @param {Plan} data The answer that it cannot be planned.
 * @returns {Concession | null}
 */
export function afterConflicts(work, data) {
  /** @param {Conflict} conflict */
  const rowsOf = (conflict) => conflict.items.map((index) => data.items[index]);
  const choices = data.conflicts.map((conflict) => cheapestIn(rowsOf(conflict), work));
  const unpinned = choices.flatMap((choice) => choice.unpinned ?? []);
  const released = choices.flatMap((choice) => choice.released ?? []);
  const lines = data.conflicts.slice(0, MOST_CONFLICTS_TOLD).map(({ message }) => `Something had to give. ${message}`);
  if (unpinned.length + released.length === 0) {
    const hasBegun = data.conflicts.flatMap(rowsOf).some((item) => item.begun);
    return work.now && hasBegun ? { work: { ...work, now: null }, lines } : null;
  }
  const pins = work.pins.filter((pin) => !unpinned.some((item) => idOf(item) === pin.id));
  if (unpinned.length > 0) lines.push(`No longer pinned: ${listed(unpinned.map(nameOf))}.`);
  return { work: { ...work, pins, released: [...new Set([...work.released, ...released.map(idOf)])] }, lines };
}

/**
 * Pins and closed times that speak of a row or a resource which is gone. Null if anything else is at fault.
 * @param {Work} work
 * @param {string} refusal
 * @returns {Concession | null}
 */
export function withoutStale(work, refusal) {
  /** @type {{ keyword?: string, entry?: Pin | Closure }[]} */
  const faults = blamedIn(work, refusal);
  if (!faults.every(({ keyword, entry }) => entry && ["pins", "more_closed"].includes(keyword))) return null;
  /** @param {Pin | Closure} entry */
  const isStale = (entry) => faults.some((fault) => fault.entry === entry);
  const pinned = work.pins.filter(isStale).map((pin) => pin.name ?? pin.id);
  const closed = work.closures.filter(isStale).map((closure) => closure.who || closure.resource);
  const lines = [
    pinned.length > 0 && `No longer pinned, since the row or its place is gone: ${listed(pinned)}.`,
    closed.length > 0 && `The times that you blocked for ${listed(closed)} no longer apply.`,
  ];
  const pins = work.pins.filter((pin) => !isStale(pin));
  const closures = work.closures.filter((closure) => !isStale(closure));
  return { work: { ...work, pins, closures }, lines: lines.filter(Boolean) };
}
