// Says what came, went and changed between two versions of a table.
import { counted, listed } from "../base/words.js";
import { isSameCell } from "./pairing.js";
import { textOf } from "./rows.js";

/** A longer list would hold up the page, and nobody would read it. */
const MOST_PARTICULARS = 300;

/** `old` and `fresh` are Rows. Returns a line, and the particulars row by row. */
export function newsOf(title, old, fresh, { columns, twins }) {
  const [paired, own] = [new Set(twins), old.indexes.slice(0, old.ownRows)];
  const differences = (row) => columns.flatMap((twin, column) => {
    const [was, is] = [old.listing.rows[row][column], fresh.listing.rows[twins[row]][twin]];
    return twin < 0 || isSameCell(was, is) ? [] : [`${fresh.headers[twin]} from “${textOf(was)}” to “${textOf(is)}”`];
  });
  const came = fresh.indexes.slice(0, fresh.ownRows).filter((row) => !paired.has(row)).map((row) => [fresh.name(row), "is new"]);
  const went = own.filter((row) => twins[row] < 0).map((row) => [old.name(row), "is gone"]);
  const changes = own.filter((row) => twins[row] >= 0).map((row) => [fresh.name(twins[row]), differences(row)]);
  const changed = changes.filter(([, cells]) => cells.length > 0).map(([name, cells]) => [name, `changed: ${cells.join("; ")}`]);

  const part = ([verb, rows]) => `${counted(rows.length, "row")} ${verb} (${listed([...new Set(rows.map(([name]) => name))])})`;
  const parts = Object.entries({ came, went, changed }).filter(([, rows]) => rows.length > 0).map(part);
  const particulars = [...changed, ...went, ...came].slice(0, MOST_PARTICULARS).map(([name, what]) => `${name} ${what}.`);
  return { line: `${title}: ${parts.join(", ") || "no row came, went or changed"}.`, particulars };
}
