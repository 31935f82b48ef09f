// All rows of the tables as their files have them, and as the work has changed them.
//
// A listing is `{ headers, readAs, ownRows, lines, rows }`. The added rows follow the main table's own. A cell is its text,
// or a pair of that and a plain spelling in which dates and numbers can be compared.
import { askForJson } from "../base/server.js";
import { idsRequest, rowsRequest } from "./requests.js";
import { tableFor } from "./work.js";

/** Those before a change, after it, and of a file that is being looked at. */
const MOST_CACHED = 3;
const cached = new Map();

/** A listing for each use whose table can be read. */
export async function listingsOf(work) {
  if (!tableFor(work, "main")) return {};
  const key = JSON.stringify([work.verb, work.tables.filter((table) => table.use), work.options, work.added]);
  const listings = cached.get(key) ?? (await askForJson(`rows/${work.verb}`, rowsRequest(work)));
  cached.delete(key);
  cached.set(key, listings);
  if (cached.size > MOST_CACHED) cached.delete(cached.keys().next().value);
  return listings;
}

const madeIds = new WeakMap();

/** A trade makes ids for rows that have none, from their cells. Null for any other work. */
export async function madeIdsOf(work) {
  if (!work.options.as || !tableFor(work, "main")) return null;
  if (!madeIds.has(work)) madeIds.set(work, await askForJson(`ids/${work.verb}`, idsRequest(work)));
  return madeIds.get(work);
}

export const textOf = (cell) => (typeof cell === "string" ? cell : (cell?.[0] ?? ""));
export const plainOf = (cell) => (typeof cell === "string" ? cell : (cell?.[1] ?? ""));
export const columnOf = (listing, role) => listing.readAs.findIndex((roles) => roles.includes(role));

/** One table of a piece of work, with its edits and added rows. Rows go by their index. */
export class Rows {
  constructor(work, use, listing, ids = null) {
    this.work = work;
    this.use = use;
    this.listing = listing;
    this.ids = ids;
    this.headers = listing.headers;
    this.ownRows = listing.ownRows;
    this.editsByRow = Map.groupBy(work.edits.filter((edit) => edit.table === use), (edit) => edit.row - 1);
    this.length = use === "main" ? this.ownRows + work.added.length : Math.max(this.ownRows, ...[...this.editsByRow.keys()].map((row) => row + 1));
    this.idColumn = columnOf(listing, "id");
    this.nameColumn = columnOf(listing, "name");
  }

  static async of(work, use) {
    const listing = (await listingsOf(work))[use];
    return listing ? new Rows(work, use, listing, use === "main" ? await madeIdsOf(work) : null) : null;
  }

  get indexes() {
    return Array.from({ length: this.length }, (_, row) => row);
  }

  isAdded(row) {
    return this.use === "main" && row >= this.ownRows;
  }

  editsOf(row) {
    return this.editsByRow.get(row) ?? [];
  }

  isCancelled(row) {
    return this.editsOf(row).some((edit) => edit.cancel);
  }

  inFile(row, column) {
    return row < this.ownRows ? textOf(this.listing.rows[row][column]) : "";
  }

  cell(row, column) {
    const header = this.headers[column];
    if (this.isAdded(row)) return this.work.added[row - this.ownRows][header] ?? "";
    return this.editsByRow.get(row)?.find((edit) => !edit.cancel && edit.column === header)?.value ?? this.inFile(row, column);
  }

  /** Edits and added rows name a column by its header. */
  canChange(column) {
    return this.headers[column] !== "" && this.headers.indexOf(this.headers[column]) === column;
  }

  id(row) {
    return this.ids?.[row] || (this.idColumn >= 0 && this.cell(row, this.idColumn)) || String(row + 1);
  }

  name(row) {
    const own = [this.nameColumn, this.idColumn].filter((column) => column >= 0).map((column) => this.cell(row, column));
    return own.find(Boolean) ?? `row ${row + 1}`;
  }

  /** The rows that a row of the plan comes from: its windows, its enrolments, or the series that it is one day of. */
  behind({ id }) {
    const rowsById = Map.groupBy(this.indexes, (row) => this.id(row));
    return rowsById.get(stemOf(id, rowsById)) ?? [];
  }

  freeId(taken = []) {
    const ids = new Set([...this.indexes.map((row) => this.id(row)), ...taken]);
    let number = 1;
    while (ids.has(`new-${number}`)) number++;
    return `new-${number}`;
  }

  #withEdit(row, isReplaced, edit) {
    const others = this.work.edits.filter((own) => !(this.editsOf(row).includes(own) && isReplaced(own)));
    const edits = edit ? [...others, { table: this.use, row: row + 1, name: this.name(row), ...edit }] : others;
    return new Rows({ ...this.work, edits }, this.use, this.listing, this.ids);
  }

  #withAdded(added) {
    return new Rows({ ...this.work, added }, this.use, this.listing, this.ids);
  }

  withCell(row, column, value) {
    const [header, was, place] = [this.headers[column], this.inFile(row, column), row - this.ownRows];
    if (this.isAdded(row)) return this.#withAdded(this.work.added.with(place, { ...this.work.added[place], [header]: value }));
    // The edits of a new row are all that there is of it, so even an empty one stays.
    const edit = value === was && row < this.ownRows ? null : { column: header, was, value };
    return this.#withEdit(row, (own) => !own.cancel && own.column === header, edit);
  }

  /** An added row is removed. One of the file's is cancelled, with a cell by which the command can know it again. */
  without(row) {
    if (this.isAdded(row)) return this.#withAdded(this.work.added.toSpliced(row - this.ownRows, 1));
    const witness = [this.idColumn, this.nameColumn, ...this.headers.keys()].find((column) => column >= 0 && this.canChange(column));
    return this.#withEdit(row, (own) => own.cancel, { column: this.headers[witness] ?? "", was: this.inFile(row, witness), value: "", cancel: true });
  }

  restored(row) {
    return this.#withEdit(row, (own) => own.cancel, null);
  }
}

/** The id in the table that an id in the plan belongs to: itself, or `maths` for `maths/Mon`. */
export function stemOf(id, known) {
  let stem = id;
  while (!known.has(stem) && stem.includes("/")) stem = stem.slice(0, stem.lastIndexOf("/"));
  return known.has(stem) ? stem : undefined;
}
