// The list of what was changed by hand, in which each change can be taken back.
import { element } from "/timeline/panels.js";
import { button } from "../base/controls.js";
import { inWords } from "../hand/closing.js";
import { revise } from "../work/revising.js";
import { Rows } from "../work/rows.js";
import { currentWork } from "../work/session.js";

/** New rows are numbered on from the file's, so those after one that goes move up. */
async function withoutEdits(work, { table, row }) {
  const isTyped = row > (await Rows.of(work, table))?.ownRows;
  const others = work.edits.filter((edit) => edit.table !== table || edit.row !== row);
  return { ...work, edits: others.map((edit) => (isTyped && edit.table === table && edit.row > row ? { ...edit, row: edit.row - 1 } : edit)) };
}

function editsInWords(edits) {
  const what = (edit) => (edit.cancel ? "cancelled" : `${edit.column} ${edit.was ? `from “${edit.was}” ` : ""}to “${edit.value}”`);
  return `${edits.at(-1).name ?? `Row ${edits[0].row}`}: ${edits.map(what).join("; ")}`;
}

/** As the timeline takes further lists. */
export function ownChanges() {
  const { edits, closures, cancelled } = currentWork();
  const ofRows = [...Map.groupBy(edits, ({ table, row }) => `${table} ${row}`).values()];
  const entries = [
    ...ofRows.map((own) => [editsInWords(own), (work) => withoutEdits(work, own[0])]),
    ...cancelled.map(({ id, name }) => [`${name}: cancelled`, (work) => ({ ...work, cancelled: work.cancelled.filter((own) => own.id !== id) })]),
    ...closures.map((closure) => [inWords(closure), (work) => ({ ...work, closures: work.closures.filter((own) => inWords(own) !== inWords(closure)) })]),
  ];
  const render = ([text, change]) => element("span", {}, `${text}. `, button("Take back", () => revise(change), { className: "link", ariaLabel: `Take back: ${text}` }));
  return [[`Your changes (${entries.length})`, entries, render]];
}
