// The start screen's examples and earlier work.
import { element } from "/timeline/panels.js";
import { button, byId, tile } from "../base/controls.js";
import { askForJson } from "../base/server.js";
import * as storage from "../base/storage.js";
import { resume } from "../work/session.js";

/** Examples that were tried are kept for a reload, and the older ones are dropped. The user's own work never is. */
const MOST_EXAMPLES_KEPT = 8;
/** The first examples fill one shelf. Those with rules, or with stock that is shared or divided, stand below. */
const BASIC_EXAMPLES = 6;

export async function listEarlierWork() {
  const { true: examples = [], false: own = [] } = Object.groupBy(await storage.indexes().catch(() => []), (index) => Boolean(index.isExample));
  for (const { id } of examples.slice(MOST_EXAMPLES_KEPT)) storage.forget(id);
  const entry = ({ id, title, savedAt }) => {
    const when = new Date(savedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const forget = button("Forget", () => storage.forget(id).then(listEarlierWork), { ariaLabel: `Forget ${title}` });
    return element("li", {}, tile(title, when, () => resume(id)), forget);
  };
  byId("earlier").querySelector("ul").replaceChildren(...own.map(entry));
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
