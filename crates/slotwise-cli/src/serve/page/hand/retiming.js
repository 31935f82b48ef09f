// Gives a booking other times, by changing the cells that hold them in whatever form its table has.
import { DAY, MINUTE, isoDate, weekdayText } from "/timeline/axis.js";
import { midnightOf } from "/timeline/look.js";
import { nameOf, plan } from "/timeline/model.js";
import { Rows, columnOf, plainOf } from "../work/rows.js";
import { currentWork } from "../work/session.js";
import { changeCells } from "./cells.js";
import { clockOf, timeText } from "./times.js";

const ISO_DATE = /^\d{4}-\d\d-\d\d$/u;

/** A bare number keeps its unit, which the header may give. */
function lengthText(cell, oldLength, length) {
  if (Number(cell) > 0) return String(Number(((Number(cell) * length) / oldLength).toFixed(6)));
  if (plan.axis === "number") return timeText(length);
  return length % DAY === 0 ? `${length / DAY}d` : `${length / MINUTE}m`;
}

/** Pairs of a column and its new text. */
function cellsFor(rows, row, item, span) {
  const [start, end, duration, date, endDate] = ["start", "end", "duration", "date", "end-date"].map((role) => columnOf(rows.listing, role));
  const hasDate = (column) => column >= 0 && rows.cell(row, column) !== "";
  const cells = new Map();
  const textOf = (side, column) => {
    // The table may count its last day in, so a date moves by as many days as the edge did.
    const plain = rows.cell(row, column) === rows.inFile(row, column) ? plainOf(rows.listing.rows[row]?.[column]) : rows.cell(row, column);
    if (ISO_DATE.test(plain) && plan.datesOnly) return isoDate(Date.parse(plain) / 1000 + span[side] - item.span[side]);
    return hasDate(date) ? clockOf(span[side]) : timeText(span[side]);
  };
  [[start, date], [end, endDate]].forEach(([column, dayColumn], side) => {
    if (column < 0 || span[side] === item.span[side] || (side === 1 && rows.cell(row, column) === "")) return;
    cells.set(column, start === end ? `${textOf(0, start)} - ${textOf(1, end)}` : textOf(side, column));
    if (hasDate(dayColumn) && midnightOf(span[side]) !== midnightOf(item.span[side])) cells.set(dayColumn, (plan.axis === "weekly" ? weekdayText : isoDate)(span[side]));
  });
  if (duration >= 0 && rows.cell(row, duration) !== "") cells.set(duration, lengthText(rows.cell(row, duration), item.end - item.start, span[1] - span[0]));
  return cells;
}

export async function retime(item, span) {
  const rows = await Rows.of(currentWork(), "main");
  const cells = cellsFor(rows, rows.behind(item)[0], item, span);
  // What the cells are read as is the only proof that they say what was meant.
  const check = (changed) => String(changed?.span) !== String(span) && "Its table writes times in a way that dragging cannot change. Use “Edit” instead.";
  return changeCells(rows, item, cells, { check, success: (changed) => `${nameOf(item)} is now ${changed.when}`, refusal: `${nameOf(item)} cannot have those times` });
}
