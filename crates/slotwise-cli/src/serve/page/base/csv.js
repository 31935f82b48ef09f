// The small tables that the page itself keeps, and cells that are pasted.

/** As in Slotwise's own CSV, an apostrophe keeps a spreadsheet from running a cell. Slotwise takes it off again. */
function cell(text) {
  const guarded = /^[=+\-@\t\r]/u.test(text) && !Number.isFinite(Number(text)) ? `'${text}` : text;
  return /[",;|\p{Cc}]/u.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

export function toCsv(rows) {
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

/** Each row as a list of cells. Blank rows keep the later ones in their places, so only those at the end are dropped. */
export function cellsIn(text, separator) {
  const cells = new RegExp(`(?:"((?:[^"]|"")*)"|([^${separator}\\r\\n]*))(${separator}|\\r?\\n|$)`, "gu");
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(cells)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/^'(?=[=+\-@\t\r])/u, ""));
    if (end !== separator) rows.push([]);
  }
  return rows.slice(0, rows.findLastIndex((row) => row.some(Boolean)) + 1);
}

/** Each row as an object, by the headers. A spreadsheet may have saved the file with semicolons. */
export function fromCsv(text) {
  const [headers = [], ...filled] = cellsIn(text, /^[^,\n]*;/u.test(text.replaceAll(/"[^"]*"/gu, "")) ? ";" : ",").filter((row) => row.some(Boolean));
  return filled.map((row) => Object.fromEntries(headers.map((header, column) => [header, row[column] ?? ""])));
}
