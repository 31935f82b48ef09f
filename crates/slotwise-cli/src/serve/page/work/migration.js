// Opens what the first version of the page saved in the browser.
import { NO_WORK, tableFor } from "./work.js";

export const VERSION = 2;

/** Its data told less of the problem, and its summaries named methods. */
function migratedAnswer(answer, work) {
  const data = JSON.parse(answer.text);
  const summary = data.summary.replace(/ Proved optimal \(.*\)\.$/u, "").replace(/ machine(s?)\b/u, " resource$1");
  const nouns = data.nouns.map((noun) => (noun === "machine" ? "resource" : noun));
  const more = { summary, nouns, isFit: work.verb === "fit", hasStock: Boolean(tableFor(work, "resources")) };
  return { ...answer, summary, size: data.items.length, text: JSON.stringify({ ...data, ...more }) };
}

export function migrated(step, version = 1) {
  if (version >= VERSION) return step;
  const work = { ...NO_WORK, ...step.work };
  return { ...step, work, preview: undefined, answer: step.answer && migratedAnswer(step.answer, work), isSeen: true };
}
