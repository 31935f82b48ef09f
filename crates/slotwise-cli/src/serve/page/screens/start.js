// The start screen's trades, examples and earlier work.
import { capitalised, element } from "/timeline/panels.js";
import { button, byId, tile } from "../base/controls.js";
import { askForJson } from "../base/server.js";
import * as storage from "../base/storage.js";
import { resume } from "../work/session.js";
import { trades } from "../work/trades.js";

/** Examples that were tried are kept for a reload, and the older ones are dropped. The user's own work never is. */
const MOST_EXAMPLES_KEPT = 8;
/** The first examples fill one shelf. Those with rules, or with stock that is shared or divided, stand below. */
const BASIC_EXAMPLES = 6;

function entryOf({ id, title, savedAt }) {
  const when = new Date(savedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const forget = async () => {
    if (await storage.forget(id)) listEarlierWork();
    else question.textContent = `${title} is open in another tab. Close it there first.`;
  };
  const question = element("span", { role: "alert" }, `Forget ${title}, with all that you changed in it? That cannot be undone. Your own files are not touched.`);
  const askFirst = () => {
    const keep = button("Keep it", listEarlierWork);
    entry.replaceChildren(question, element("span", { className: "buttons" }, button("Forget it for good", forget), keep));
    keep.focus();
  };
  const entry = element("li", {}, tile(title, when, () => resume(id)), button("Forget", askFirst, { ariaLabel: `Forget ${title}` }));
  return entry;
}

/** `open` is given the empty work of a trade. */
export function listTrades(open) {
  const tileOf = ({ name, title, plans, verb }) => tile(title, capitalised(plans), () => open({ verb, tables: [], options: { as: name } }));
  byId("trades").replaceChildren(...trades.map(tileOf));
}

export async function listEarlierWork() {
  const { true: examples = [], false: own = [] } = Object.groupBy(await storage.indexes().catch(() => []), (index) => Boolean(index.isExample));
  for (const { id } of examples.slice(MOST_EXAMPLES_KEPT)) storage.forget(id);
  byId("earlier").querySelector("ul").replaceChildren(...own.map(entryOf));
  byId("earlier").hidden = own.length === 0;
}

/** `open` is given the example's work. */
export async function listExamples(open) {
  const examples = await askForJson("examples");
  for (const [position, { title, about, ...work }] of examples.entries()) {
    const shelf = byId(position < BASIC_EXAMPLES ? "examples" : "more-examples");
    shelf.append(tile(title, about, () => open({ ...work, isExample: true })));
  }
}
