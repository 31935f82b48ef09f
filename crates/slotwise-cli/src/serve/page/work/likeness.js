// @ts-check
// Finds rows that went and rows that came which may be one and the same. Only the user can tell.
import { folded } from "../base/words.js";
import { isSameCell } from "./pairing.js";
import { textOf } from "./rows.js";

/** @import { Rows } from "./rows.js" */
/** @typedef {{ old: number, fresh: number, texts: [string, string] }} Doubt Two rows, by index and in words. */

/** With more pairs than these, the file is another one, and nobody would answer the questions. */
const MOST_PAIRS = 250_000;
const MOST_DOUBTS = 10;
/** One letter in so many may be a slip. */
const LETTERS_PER_SLIP = 5;
/** So many of a row's cells tell a person which one it is. */
const CELLS_TOLD = 5;

/**
 * The fewest letters to add, drop or change.
 * @param {string} one
 * @param {string} other
 */
function editDistance(one, other) {
  let distances = Array.from({ length: other.length + 1 }, (_, index) => index);
  for (let row = 0; row < one.length; row++) {
    const next = [row + 1];
    for (let column = 0; column < other.length; column++) {
      const changed = distances[column] + Number(one[row] !== other[column]);
      next.push(Math.min(changed, distances[column + 1] + 1, next[column] + 1));
    }
    distances = next;
  }
  return distances[other.length];
}

/** @param {string} name */
const wordsOf = (name) =>
  name
    .split(/[\s,]+/u)
    .map(folded)
    .filter(Boolean);

/**
 * "Phone, Hanna", "Hannah Phone" and "Phone" are all like "Hanna Phone".
 * @param {string} one
 * @param {string} other
 */
function areAlike(one, other) {
  const [fewer, more] = [wordsOf(one), wordsOf(other)].sort((a, b) => a.length - b.length);
  const slips = Math.floor(fewer.join("").length / LETTERS_PER_SLIP);
  const isNear = () => editDistance(fewer.join(""), more.join("")) <= slips;
  return fewer.length > 0 && (fewer.every((word) => more.includes(word)) || isNear());
}

/**
 * @param {Rows} rows
 * @param {number} row
 */
function inWords(rows, row) {
  const cells = [...rows.headers.keys()].filter((column) => column !== rows.idColumn).map((own) => rows.cell(row, own));
  return cells.filter(Boolean).slice(0, CELLS_TOLD).join(", ");
}

/**
 * @param {{ old: Rows, fresh: Rows, columns: number[], twins: number[] }} passage
 * @returns {Doubt[]}
 */
export function nearlyAlike({ old, fresh, columns, twins }) {
  const taken = new Set(twins);
  const went = old.indexes.filter((row) => twins[row] < 0 && !old.isCancelled(row));
  const came = fresh.indexes.filter((row) => row < fresh.ownRows && !taken.has(row));
  if (old.nameColumn < 0 || fresh.nameColumn < 0 || went.length * came.length > MOST_PAIRS) return [];
  const others = [...columns.keys()].filter(
    (own) => columns[own] >= 0 && ![old.nameColumn, old.idColumn].includes(own),
  );
  const times = others.filter((own) => /start|end|earliest|date/u.test(old.listing.readAs[own].join()));
  const doubts = [];
  for (const row of went) {
    const cells = old.listing.rows[row];
    const hasFilesId = !old.isAdded(row) && old.idColumn >= 0 && fresh.idColumn >= 0 && textOf(cells[old.idColumn]);
    /** @param {number} other */
    const mayBeIt = (other) => {
      /** @param {number} column */
      const agrees = (column) => isSameCell(cells[column], fresh.listing.rows[other][columns[column]]);
      const hasSomeTime = old.isAdded(row) || (times.length > 0 ? times : others).some(agrees);
      return !taken.has(other) && hasSomeTime && areAlike(old.name(row), fresh.name(other));
    };
    const twin = hasFilesId ? undefined : came.find(mayBeIt);
    if (twin === undefined) continue;
    taken.add(twin);
    doubts.push({
      old: row,
      fresh: twin,
      texts: /** @type {[string, string]} */ ([inWords(old, row), inWords(fresh, twin)]),
    });
  }
  return doubts.slice(0, MOST_DOUBTS);
}
