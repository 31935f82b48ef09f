// @ts-check
// What the trade needs, what it has, and the form for each thing.
import { element } from "/timeline/panels.js";
import { button } from "../base/controls.js";
import { tell } from "../base/notice.js";
import { saveAs } from "../base/saving.js";
import { ask } from "../base/server.js";
import { counted } from "../base/words.js";
import { lackingTables, tablesFor, tradeOf } from "../work/trades.js";
import { openAvailability } from "./availability.js";
import { openRulesDialog } from "./rules.js";
import { openTableForm } from "./table-form.js";

/** @import { Trade, TradeTable, Work } from "../base/types.js" */

/** These have forms of their own. */
const NOT_TYPED = ["closed", "open", "rules"];

/**
 * @param {"has" | "lacks" | "may"} state
 * @param {string} name
 * @param {string} about
 * @param {(HTMLElement | string)[]} controls
 */
function entry(state, name, about, controls) {
  const mark = { has: "✓ there", lacks: "needed", may: "if you like" }[state];
  return element(
    "li",
    { className: state, ariaLabel: name },
    element("span", { className: "mark" }, mark),
    element("span", {}, element("b", {}, name), ` – ${about}`),
    element("span", { className: "buttons" }, ...controls),
  );
}

/**
 * @param {Work} work
 * @param {TradeTable} spec
 * @param {boolean} isLacking
 */
function entryOfTable(work, spec, isLacking) {
  const tables = tablesFor(work, spec);
  const typed = tables.find((table) => table.isTyped);
  const files = tables.filter((table) => !table.isTyped).map((table) => table.sheet ?? table.name);
  const className = isLacking ? "primary" : "";
  const action = `${typed ? "Change" : "Enter"} the ${spec.name.toLowerCase()}`;
  const controls = files.length > 0 ? [files.join(", ")] : [button(action, () => openTableForm(spec), { className })];
  return entry(tables.length > 0 ? "has" : isLacking ? "lacks" : "may", spec.name, spec.about, controls);
}

/** @param {Trade} trade */
async function saveTemplate(trade) {
  try {
    saveAs(await (await ask(`template/${trade.name}`)).blob(), `${trade.name}.xlsx`);
  } catch (error) {
    tell({ tone: "bad", title: "The template was not made", lines: [/** @type {Error} */ (error).message] });
  }
}

/**
 * @param {Work} work
 * @param {boolean} hasPlan
 * @returns {HTMLElement[]} Nothing if the work has no trade.
 */
export function checklist(work, hasPlan) {
  const trade = tradeOf(work);
  if (!trade) return [];
  // One table may serve for two, as a poll does for people and their times.
  const lacking = hasPlan ? [] : lackingTables(work);
  const specs = trade.tables.filter((spec) => !NOT_TYPED.includes(spec.use));
  /** @param {string[]} uses */
  const has = (...uses) => work.tables.some((table) => uses.includes(table.use));
  const blocked = work.closures.length > 0 ? `${counted(work.closures.length, "time")} blocked` : "";
  const grid = button("Click the times", () => openAvailability(), { disabled: !hasPlan });
  const entries = [
    ...specs.map((spec) => entryOfTable(work, spec, lacking.includes(spec))),
    entry(blocked || has("closed", "open") ? "has" : "may", "Not free", "when somebody or somewhere cannot be had", [
      hasPlan ? blocked : "Once there is a plan:",
      grid,
    ]),
    entry(has("rules") ? "has" : "may", "Rules", "limits and wishes of your own", [
      button("Set the rules", openRulesDialog, { disabled: !hasPlan && !has("rules") }),
    ]),
  ];
  const ways = element(
    "p",
    { className: "buttons" },
    "You can also drop your own spreadsheets here, as they are.",
    button("Choose files", null, { className: "choose-files" }),
    button("Download a template", () => saveTemplate(trade)),
  );
  const heading = element("h2", {}, `${trade.title}: ${trade.plans}`);
  return [
    element("section", { id: "checklist", className: "table-card" }, heading, element("ul", {}, ...entries), ways),
  ];
}
