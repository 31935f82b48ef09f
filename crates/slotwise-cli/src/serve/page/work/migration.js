// Opens what earlier versions of the page saved in the browser.
import { answerOf } from "./search.js";
import { NO_WORK, tableFor } from "./work.js";

export const VERSION = 3;

/** The first version told less of the problem, and its summaries named methods. */
function fromVersion1(data, work) {
  const summary = data.summary.replace(/ Proved optimal \(.*\)\.$/u, "").replace(/ machine(s?)\b/u, " resource$1");
  const nouns = data.nouns.map((noun) => (noun === "machine" ? "resource" : noun));
  const more = { summary, nouns, isFit: work.verb === "fit", hasStock: Boolean(tableFor(work, "resources")) };
  return { ...data, ...more };
}

function migratedAnswer({ run, text }, work, version) {
  const data = { slots: [], brokenWishes: [], ...(version === 1 ? fromVersion1(JSON.parse(text), work) : JSON.parse(text)) };
  return answerOf(run, JSON.stringify(data), data);
}

export function migrated(step, version = 1) {
  if (version >= VERSION) return step;
  const work = { ...NO_WORK, ...step.work };
  return { ...step, work, preview: undefined, answer: step.answer && migratedAnswer(step.answer, work, version), isSeen: version === 1 || step.isSeen };
}
