// @ts-check
// Asks once about each column that is not used and may matter. Either answer ends the warning that it comes from.
import { element } from "/timeline/panels.js";
import { button } from "../base/controls.js";
import { plainly } from "../base/plainly.js";
import { revise } from "../work/revising.js";
import { withOptions } from "../work/work.js";

/** @import { Work } from "../base/types.js" */

const CARRIED = /--carry (?:"([^"]*)"|([\p{L}\p{N}_]+))/gu;
const OFFERED = /--column [\w.-]+=(?:"([^"]+)"|([\p{L}\p{N}_]+))/gu;

/** @type {(warning: string, pattern: RegExp) => string[]} */
const headersIn = (warning, pattern) => [...warning.matchAll(pattern)].map((match) => match[1] ?? match[2]);

/** @param {string} header */
function ignore(header) {
  revise((/** @type {Work} */ work) => withOptions(work, { carry: [work.options.carry ?? [], header].flat() }));
}

/** @param {string} header */
function menuOf(header) {
  return [...document.querySelectorAll("select")].find((menu) => menu.ariaLabel === `Read ${header} as`);
}

/**
 * @param {string} header
 * @param {HTMLElement | string} reason
 */
function question(header, reason) {
  const answers = [
    button("It does not matter", () => ignore(header), { ariaLabel: `${header} does not matter` }),
    button("Say what it is", () => menuOf(header)?.focus(), { ariaLabel: `Say what ${header} is` }),
  ];
  const title = element("b", {}, `Does “${header}” matter for the plan?`);
  return element("li", {}, title, reason, element("p", { className: "buttons" }, ...answers));
}

/**
 * @param {string[]} warnings
 * @param {string[]} headers Those of all tables.
 * @returns {{ questions: HTMLElement[], others: string[] }} The warnings that are no questions are the others.
 */
export function columnQuestions(warnings, headers) {
  const questions = new Map();
  const others = [];
  for (const warning of warnings) {
    const unused = headersIn(warning, CARRIED);
    const [offered] = warning.includes("not used")
      ? headersIn(warning, OFFERED).filter((own) => headers.includes(own))
      : [];
    for (const header of unused.filter((own) => !questions.has(own))) {
      questions.set(header, question(header, "It is not used, though it holds times, days, counts or names."));
    }
    if (offered) questions.set(offered, question(offered, plainly(warning)));
    else if (unused.length === 0) others.push(warning);
  }
  return { questions: [...questions.values()], others };
}
