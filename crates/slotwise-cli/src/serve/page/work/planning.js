// Finds the answer to a step that has none yet.
import { Refusal } from "../base/server.js";
import { OWN_TABLES } from "../base/words.js";
import { anew, effects, placesIn, restated } from "./before.js";
import { afterConflicts, withoutStale } from "./giving-way.js";
import { attempt, attemptNear, attemptUnchanged, toneOf } from "./search.js";

/** Each settles all conflicts that the last one showed, so few are ever needed. */
const MOST_CONCESSIONS = 12;

/** Every row keeps a place if that can be. If not, the plan is the best that is left. */
async function keepingIfPossible(work, { before, hasSameTables }, signal) {
  const unchanged = hasSameTables && !before.isValueProved && (await attemptUnchanged(work, signal));
  const keeping = unchanged || (await attemptNear(work, before, signal));
  if (keeping.data.status !== "none" || keeping.isStopped) return [work, keeping];
  const lettingGo = { ...work, keep: false };
  return [lettingGo, await attemptNear(lettingGo, before, signal)];
}

async function workAndPlan(work, step, signal) {
  try {
    if (step.isRevision && work.previous) return await keepingIfPossible(work, step, signal);
    const attempted = await attempt(work, signal, step.timeLimit);
    if (!step.savedPlan || step.savedPlan === placesIn(attempted.data, work)) return [work, attempted];
    // The files in the zip may have been changed since, so its plan is not insisted on.
    const asSaved = { ...restated(work, step.savedPlan), keep: false };
    return [asSaved, await attempt(asSaved, signal, step.timeLimit)];
  } catch (error) {
    // The tables now have another kind of time than the plan before had.
    if (!(error instanceof Refusal && error.message.startsWith(OWN_TABLES.previous.file))) throw error;
    return [anew(work), await attempt(anew(work), signal)];
  }
}

/** Returns the work that has a plan, the attempt, and what was given up for it; or else the first try. */
async function givingWay(step, signal) {
  let [wanted, lines, firstTry] = [step.work, [], null];
  for (let round = 0; round < MOST_CONCESSIONS; round++) {
    let concession;
    try {
      const [work, attempted] = await workAndPlan(wanted, step, signal);
      if (attempted.data.status !== "none") return [work, attempted, lines];
      firstTry ??= [work, attempted, []];
      concession = step.before && !attempted.isStopped && afterConflicts(wanted, attempted.data);
    } catch (error) {
      concession = error instanceof Refusal && step.before && withoutStale(wanted, error.message);
      if (!concession || (!firstTry && round === MOST_CONCESSIONS - 1)) throw error;
    }
    if (!concession) break;
    [wanted, lines] = [concession.work, [...new Set([...lines, ...concession.lines])]];
  }
  return firstTry;
}

/** Returns what the step is to be amended by, and the attempt. */
export async function planned(step, signal) {
  const [work, attempted, concessions] = await givingWay(step, signal);
  const { answer, data } = attempted;
  if (!step.before || data.status === "none") return [{ work, answer }, attempted];
  const { sentences, marks, resting, hasLosses } = effects(step.before, work, data, { isGiven: work.aim !== "goals" });
  const tone = hasLosses ? "bad" : concessions.length > 0 ? "partial" : toneOf(answer);
  const told = { tone, title: step.title ?? "Planned again", lines: [...concessions, ...sentences] };
  return [{ work, answer, marks, resting, told, before: null, comparedWith: answer.status === "stopped" ? step.before : null, isSeen: true }, attempted];
}
