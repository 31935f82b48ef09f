// Changes, adds and cancels the rows behind the plan.
import { items, lanesOf, nameOf, plan } from "/timeline/model.js";
import { Rows, stemOf } from "../work/rows.js";
import { currentWork } from "../work/session.js";
import { ANY_PLACE, withPin } from "./pins.js";
import { tryChange } from "./trying.js";

/** `cells` maps columns to their new text. Where the item has several rows, all that agreed with the first follow it. */
export function changeCells(rows, item, cells, change) {
  const own = rows.behind(item);
  let changed = rows;
  for (const [column, text] of cells) {
    for (const row of own.filter((other) => rows.cell(other, column) === rows.cell(own[0], column))) changed = changed.withCell(row, column, text);
  }
  const hasOwnId = item.id.startsWith(rows.id(own[0]));
  const newId = hasOwnId ? changed.id(own[0]) + item.id.slice(rows.id(own[0]).length) : item.id;
  // Otherwise the row itself might be the one to be left out.
  const anyway = item.lane !== undefined && !item.pinned ? { work: withPin(changed.work, item, ANY_PLACE) } : {};
  const success = () => `${nameOf(item)} is changed`;
  return tryChange({ work: changed.work, keep: true, mayRename: true, tellsOwnMove: true, subjectId: newId, anyway, success, refusal: `${nameOf(item)} cannot be changed so`, ...change });
}

/** `cells` are by their headers. */
export function add(cells, { onAnswer, onBadInput }) {
  const work = currentWork();
  const named = (item, data) => lanesOf(item).map((lane) => data.lanes[lane]).filter((lane) => !lane.isNowhere).map((lane) => lane.name);
  const place = (item, data) => (named(item, data).length > 0 ? ` on ${named(item, data).join(", ")}` : "");
  return tryChange({
    work: { ...work, added: [...work.added, cells] },
    keep: true,
    subject: (data) => data.items.at(-1),
    success: (item, data) => `Yes: ${nameOf(item)} fits,${place(item, data)} ${item.when}`,
    refusal: `No: the new ${plan.nouns[0]} does not fit`,
    onAnswer,
    onBadInput,
  });
}

/** The work without these rows, and without the pins of those that are then gone altogether. */
export function withoutRows(rows, indexes) {
  const rest = indexes.toReversed().reduce((own, row) => own.without(row), rows);
  if (rows.use !== "main") return rest.work;
  const gone = new Set(indexes.map((row) => rows.id(row)));
  for (const row of rows.indexes) if (!indexes.includes(row) && !rows.isCancelled(row)) gone.delete(rows.id(row));
  const stays = ({ id }) => stemOf(id, gone) === undefined;
  return { ...rest.work, pins: rest.work.pins.filter(stays), cancelled: rest.work.cancelled.filter(stays) };
}

/** The plan's rows that are days or repeats of one row of the table, as this one is. */
export function siblingsOf(item) {
  return item.row === undefined ? [item] : items.filter((other) => other.row === item.row);
}

/** Cancels one of those. Its row stays as it is. */
export function cancelOne(item) {
  const name = `${nameOf(item)}${item.lane === undefined ? "" : ` ${item.when}`}`;
  const work = { ...withPin(currentWork(), item, null), cancelled: [...currentWork().cancelled, { id: item.id, name }] };
  return tryChange({ work, keep: true, subject: () => null, success: () => `${name} is cancelled`, refusal: `${nameOf(item)} cannot be taken out` });
}

/** Lets a row that has begun go to a place that suits it. */
export function release(item) {
  const change = { work: withPin(currentWork(), item, null), keep: true, released: [item.id], subjectId: item.id, tellsOwnMove: true };
  return tryChange({ ...change, success: () => `${nameOf(item)} has a place that suits`, refusal: `${nameOf(item)} cannot be moved` });
}

export async function cancel(item) {
  const rows = await Rows.of(currentWork(), "main");
  const success = () => `${nameOf(item)} is ${item.added ? "removed" : "cancelled"}`;
  const work = withoutRows(rows, rows.behind(item));
  return tryChange({ work, keep: true, mayRename: true, subject: () => null, success, refusal: `${nameOf(item)} cannot be taken out` });
}
