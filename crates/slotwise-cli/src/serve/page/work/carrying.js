// Carries pins, edits, added rows and the plan over a change that may give rows other numbers and ids: a new export,
// another choice of columns, or an edit.
import { listed } from "../base/words.js";
import { nearlyAlike } from "./likeness.js";
import { newsOf } from "./news.js";
import { isSameCell, pairColumns, pairRows } from "./pairing.js";
import { Rows, listingsOf, madeIdsOf, plainOf, stemOf } from "./rows.js";
import { PREFIXES, tableFor, useOfChoice, withOptions } from "./work.js";

const sourcesOf = (work, use) => (use === "main" ? ["main", "more"] : [use]).map((own) => tableFor(work, own)).filter(Boolean);
const hasSameFiles = (a, b, use) => String(sourcesOf(a, use).map(({ key, sheet }) => [key, sheet])) === String(sourcesOf(b, use).map(({ key, sheet }) => [key, sheet]));
const isReadAlike = (a, b) => a.verb === b.verb && a.tables === b.tables && a.options === b.options;

/** A choice of a header that the new file no longer has would keep it from being read. */
function withoutStaleChoices(work, old, fresh) {
  const isStale = (name) => (header) => old[useOfChoice(name)]?.headers.includes(header) && !fresh[useOfChoice(name)]?.headers.includes(header);
  const choices = Object.entries(work.options.column ?? {});
  const kept = choices.filter(([name, headers]) => ![headers].flat().some(isStale(name)));
  return kept.length === choices.length ? work : withOptions(work, { column: Object.fromEntries(kept) });
}

/** One table on its way from the work `from` to the work `to`. */
class Passage {
  constructor(use, from, to, oldListing, freshListing, same) {
    Object.assign(this, { use, old: new Rows(from, use, oldListing), fresh: new Rows({ ...to, edits: [], added: [] }, use, freshListing), lines: [] });
    this.isNewFile = !hasSameFiles(from, to, use);
    this.columns = pairColumns(oldListing, freshListing);
    const hasSameRows = !this.isNewFile && oldListing.ownRows === freshListing.ownRows;
    this.twins = hasSameRows ? oldListing.rows.map((_, row) => (row < oldListing.ownRows ? row : -1)) : pairRows(oldListing, freshListing, this.columns, same);
  }

  header(oldHeader) {
    const column = this.old.headers.indexOf(oldHeader);
    return column < 0 ? oldHeader : this.fresh.headers[this.columns[column]];
  }

  /** A cell that was changed by hand stays so, until the file says the same. */
  edits(edits) {
    const [lost, overruling] = [new Set(), []];
    const carry = (edit) => {
      const isTyped = edit.row > this.old.ownRows;
      const row = isTyped ? edit.row - 1 - this.old.ownRows + this.fresh.ownRows : this.twins[edit.row - 1];
      const column = this.fresh.headers.indexOf(this.header(edit.column));
      if (row >= 0 && edit.cancel) return this.fresh.without(row).work.edits.map((own) => ({ ...own, name: edit.name }));
      if (row < 0 || column < 0) {
        if (!edit.cancel) lost.add(edit.name ?? `row ${edit.row}`);
        return [];
      }
      const was = this.fresh.inFile(row, column);
      if (!isTyped && [was, plainOf(this.fresh.listing.rows[row][column])].includes(edit.value)) return [];
      const wasBefore = this.old.listing.rows[edit.row - 1]?.[this.old.headers.indexOf(edit.column)];
      if (!isTyped && !isSameCell(wasBefore, this.fresh.listing.rows[row][column])) {
        overruling.push(`Your “${edit.value}” under ${edit.column} for ${this.fresh.name(row)} stays, though the file now has “${was}”.`);
      }
      return [{ ...edit, row: row + 1, column: this.fresh.headers[column], was }];
    };
    const carried = edits.flatMap((edit) => (edit.table === this.use ? carry(edit) : [edit]));
    this.lines.push(...overruling, ...(lost.size > 0 ? [`What you had changed for ${listed([...lost])} is no longer in the file.`] : []));
    return carried;
  }

  /** Returns the added rows that the new file does not have, and notes in `twins` where each old one is now. */
  added(added) {
    const before = this.old.work.added;
    const formerPlace = (cells, place) => (before.includes(cells) ? before.indexOf(cells) : added.length === before.length ? place : -1);
    const [kept, idHeader] = [[], this.fresh.headers[this.fresh.idColumn]];
    this.arrived = [];
    added.forEach((cells, place) => {
      const row = formerPlace(cells, place) < 0 ? -1 : this.old.ownRows + formerPlace(cells, place);
      if (this.twins[row] >= 0) return void this.arrived.push(row);
      const renamed = Object.fromEntries(Object.entries(cells).map(([header, text]) => [this.header(header), text]).filter(([header]) => header));
      // Its number could be the id of another row.
      if (idHeader && this.isNewFile) renamed[idHeader] ||= this.fresh.freeId([...kept, ...added].map((own) => own[idHeader]));
      if (row >= 0) this.twins[row] = this.fresh.ownRows + kept.length;
      kept.push(renamed);
    });
    const names = this.arrived.map((row) => this.old.name(row));
    if (names.length > 0) this.lines.push(`${listed(names)}, which you had added, ${names.length === 1 ? "is" : "are"} now in the file.`);
    return kept;
  }

  /** For each old id the new one, or null. `work` has its edits and added rows carried over already. */
  ids(work, madeIds = null) {
    const [after, ids] = [new Rows(work, this.use, this.fresh.listing, madeIds), new Map()];
    // While the tables cannot be read, the ids that a trade makes are not known. Most stay as they are.
    if (this.old.ids && !madeIds && work.options.as) return ids;
    for (const row of this.old.indexes) {
      const twin = this.use !== "main" && row >= this.old.ownRows ? row - this.old.ownRows + this.fresh.ownRows : this.twins[row];
      if (!ids.get(this.old.id(row))) ids.set(this.old.id(row), twin >= 0 && twin < after.length ? after.id(twin) : null);
    }
    return ids;
  }
}

/** Returns a function from an id in the old plan to that in the new one, or to null if the row is gone. */
function rowRenamer(ids) {
  return (id) => {
    const stem = stemOf(id, ids);
    return stem === undefined ? id : ids.get(stem) && ids.get(stem) + id.slice(stem.length);
  };
}

/** A resource that is gone keeps its name, by which it is reported. `suite-2` is one of the row `suite`. */
function resourceRenamer(ids) {
  return (name) => {
    const [, stem, number] = (!ids.has(name) && /^(.*)(-\d+)$/su.exec(name)) || [null, name, ""];
    return ids.get(stem) ? ids.get(stem) + number : name;
  };
}

/** The pin of a row that has left the file goes with it. */
function carriedPins(pins, main, rowId) {
  const carried = pins.filter((pin) => rowId(pin.id)).map((pin) => ({ ...pin, id: rowId(pin.id) }));
  const gone = pins.filter((pin) => !rowId(pin.id)).map((pin) => main.old.behind(pin)[0]).filter((row) => !main.old.isAdded(row));
  if (gone.length > 0) main.lines.push(`No longer in the file, and so no longer pinned: ${listed(gone.map((row) => main.old.name(row)))}.`);
  // An added row had to be placed, and still has.
  const arrived = main.arrived.map((row) => rowId(main.old.id(row))).filter((id) => carried.every((pin) => pin.id !== id));
  return [...carried, ...arrived.map((id) => ({ id, resources: [], start: null }))];
}

/** Under another zone, times that have none in the table keep their wall clock. */
function timeKeeper(from, to, before) {
  const keepsWallClock = from.options.timezone !== to.options.timezone && !before?.dated?.hasOwnZones;
  return (time) => (keepsWallClock && time ? time.replace(/(T[\d:.]+)(?:Z|[+-][\d:]+)$/u, "$1") : time);
}

/**
 * `wanted` is the work `current` with a change, and still speaks of rows as that does. Returns it and the plan `before`
 * in their new terms, with the `news` for the user and the `doubts` whether rows are the same. `answers` are earlier
 * doubts, each with whether it `isSame`.
 */
export async function carried(current, wanted, before, answers = []) {
  const from = { ...current, ...current.statedFor };
  const hasAnything = before || [wanted.pins, wanted.added, wanted.edits, wanted.closures, wanted.cancelled].some((list) => list.length > 0);
  const isReplaced = Object.keys(PREFIXES).some((use) => tableFor(from, use) && !hasSameFiles(from, wanted, use));
  const old = hasAnything || isReplaced ? await listingsOf(from) : {};
  if (!old.main) return { work: { ...wanted, statedFor: null }, before };

  const firstLook = isReadAlike(from, wanted) ? old : await listingsOf(wanted);
  if (!firstLook.main || Object.keys(PREFIXES).some((use) => tableFor(wanted, use) && !firstLook[use])) {
    return { work: { ...wanted, statedFor: { verb: from.verb, tables: from.tables, options: from.options } }, before };
  }
  const to = withoutStaleChoices(wanted, old, firstLook);
  const fresh = to === wanted ? firstLook : await listingsOf(to);
  const passages = Object.keys(PREFIXES).filter((use) => old[use] && fresh[use]).map((use) => new Passage(use, from, to, old[use], fresh[use], use === "main" ? answers.filter((own) => own.isSame) : []));
  const [main, stock] = ["main", "resources"].map((use) => passages.find((passage) => passage.use === use));

  main.old.ids = await madeIdsOf(from);
  const doubts = main.isNewFile ? nearlyAlike(main).filter((doubt) => answers.every((own) => own.old !== doubt.old)) : [];
  const reports = passages.filter((own) => own.isNewFile).map((own) => newsOf(listed(sourcesOf(to, own.use).map(({ name }) => name)), own.old, own.fresh, own));
  const ofPresentTables = to.edits.filter((edit) => to.tables.some((table) => table.use === edit.table));
  const edited = { ...to, statedFor: null, added: main.added(to.added), edits: passages.reduce((edits, passage) => passage.edits(edits), ofPresentTables) };
  const [rowId, resource, time] = [rowRenamer(main.ids(edited, await madeIdsOf(edited))), resourceRenamer(stock?.ids(edited) ?? new Map()), timeKeeper(from, to, before)];

  const pins = carriedPins(to.pins, main, rowId).map((pin) => ({ ...pin, resources: pin.resources.map(resource), start: time(pin.start) }));
  const closures = to.closures.map((closure) => ({ ...closure, resource: resource(closure.resource) }));
  const cancelled = to.cancelled.map((own) => ({ ...own, id: rowId(own.id) })).filter((own) => own.id);
  const places = before?.places.map((place) => ({ id: rowId(place.id), resource: resource(place.resource), start: time(place.start) }));
  const lines = [...reports.map((report) => report.line), ...passages.flatMap((passage) => passage.lines)];
  if (ofPresentTables.length < to.edits.length) lines.push("Your changes to a table have gone with it. Undo brings both back.");
  return {
    work: { ...edited, pins, closures, cancelled, released: to.released.map(rowId).filter(Boolean) },
    doubts,
    before: before && { ...before, places: places.filter((place) => place.id) },
    news: lines.length > 0 ? { lines, particulars: reports.flatMap((report) => report.particulars) } : undefined,
  };
}
