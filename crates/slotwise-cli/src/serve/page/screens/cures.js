// @ts-check
// What would let the rows that are left out have a place, each remedy with a button that applies it.
import { plan } from "/timeline/model.js";
import { element } from "/timeline/panels.js";
import { button } from "../base/controls.js";
import { solve } from "../base/server.js";
import { placesIn } from "../work/before.js";
import { wholeRequest } from "../work/requests.js";
import { revise } from "../work/revising.js";
import { Rows, columnOf } from "../work/rows.js";
import { current, untilNextChange } from "../work/session.js";
import { withOptions } from "../work/work.js";
import { openAvailability } from "./availability.js";

/** @import { Plan, Work } from "../base/types.js" */
/** @typedef {{ table: string, row: number | null, cells: Record<string, string> }} ChangedRow */
/** @typedef {{ rows?: ChangedRow[], machines?: number, people?: number[] } | null} Cure */

/** For more rows, the search for remedies would take the processor from the next drag, so it waits to be asked. */
const MOST_ROWS_UNASKED = 2000;
const SECONDS = "10";
/** In milliseconds. Whoever goes on at once has no use for the answer. */
const PAUSE = 400;

/**
 * For each answer, the plan that came with its remedies.
 * @type {WeakMap<object, Plan>}
 */
const found = new WeakMap();

/**
 * @param {Work} work
 * @param {ChangedRow[]} changes
 */
async function withRows(work, changes) {
  let changed = work;
  for (const { table, row, cells } of changes) {
    let rows = await Rows.of(changed, table);
    const index = row ?? rows.length;
    for (const [name, text] of Object.entries(cells)) {
      const column = rows.headers.includes(name) ? rows.headers.indexOf(name) : columnOf(rows.listing, name);
      if (column >= 0 && (text || row !== null)) rows = rows.withCell(index, column, text);
    }
    changed = rows.work;
  }
  return changed;
}

/**
 * @param {Cure} cure
 * @param {Plan} data
 */
function buttonFor(cure, data) {
  /** @param {(work: Work) => Work | Promise<Work>} change */
  const apply = (change) => button("Do that", () => revise(change, { title: "The remedy is applied" }));
  if (cure?.rows) return apply((work) => withRows(work, cure.rows));
  if (cure?.machines) return apply((work) => withOptions(work, { machines: String(cure.machines) }));
  if (cure?.people) return button("Show their times", () => openAvailability(data.people[cure.people[0]]?.name));
  return button("Change it in your tables", () => document.getElementById("to-tables").click());
}

/** @param {Plan} data */
function listOf(data) {
  /** @type {(text: string, index: number) => HTMLElement} */
  const entry = (text, index) => element("li", {}, text, element("p", {}, buttonFor(data.cures?.[index], data)));
  if (data.remedies.length > 0) return element("ul", { className: "cures" }, ...data.remedies.map(entry));
  return element("p", { className: "faint" }, "No single change was found that makes everything fit.");
}

/** @param {HTMLElement} place */
async function search(place) {
  const { work, answer } = current();
  const previous = answer.status === "none" ? work.previous : placesIn(plan, work);
  const request = { ...wholeRequest({ ...work, previous, keep: false, aim: "changes" }, SECONDS), remedies: true };
  place.replaceChildren(element("p", { className: "faint" }, "Looking for it…"));
  try {
    const { text } = await solve(work.verb, request, untilNextChange(), () => {});
    found.set(answer, JSON.parse(text));
    place.replaceChildren(listOf(found.get(answer)));
  } catch {
    place.replaceChildren(button("Look for it", () => search(place)));
  }
}

/** The section for the plan on the screen, which fills itself. */
export function cures() {
  const { answer } = current();
  // The plan so far of a search may yet find room.
  if (!answer) return element("div");
  const place = element("div", {});
  const known = plan.remedies.length > 0 ? plan : found.get(answer);
  place.append(known ? listOf(known) : button("Look for it", () => search(place)));
  const searchIfWanted = () =>
    place.isConnected && place.querySelector("button") && current()?.answer === answer && search(place);
  if (!known && answer.size <= MOST_ROWS_UNASKED) setTimeout(searchIfWanted, PAUSE);
  return element("section", { id: "cures" }, element("h2", {}, "What would make everything fit"), place);
}
