// Finds the answer to a step that has none yet.
import { Refusal } from "../base/server.js";
import { OWN_TABLES } from "../base/words.js";
import { anew, effects } from "./before.js";
import { attempt, attemptNear, attemptUnchanged } from "./search.js";

/** Every row keeps a place if that can be. If not, the plan is the best that is left. */
async function keepingIfPossible({ work, before, hasSameTables }, signal) {
  const unchanged = hasSameTables && !before.isValueProved && (await attemptUnchanged(work, signal));
  const keeping = unchanged || (await attemptNear(work, before, signal));
  if (keeping.data.status !== "none" || keeping.isStopped) return [work, keeping];
  const lettingGo = { ...work, keep: false };
  return [lettingGo, await attemptNear(lettingGo, before, signal)];
}

async function workAndPlan(step, signal) {
  try {
    if (step.isRevision && step.work.previous) return await keepingIfPossible(step, signal);
    return [step.work, await attempt(step.work, signal, step.timeLimit)];
  } catch (error) {
    // The tables now have another kind of time than the plan before had.
    if (!(error instanceof Refusal && error.message.startsWith(OWN_TABLES.previous.file))) throw error;
    return [anew(step.work), await attempt(anew(step.work), signal)];
  }
}

/** Returns what the step is to be amended by, and the attempt. */
export async function planned(step, signal) {
  const [work, attempted] = await workAndPlan(step, signal);
  const { answer, data } = attempted;
  if (!step.before || data.status === "none") return [{ work, answer }, attempted];
  const { sentences, marks, resting, hasLosses } = effects(step.before, work, data, { isGiven: !step.isRetry && work.aim !== "goals" });
  const told = { tone: hasLosses ? "bad" : "good", title: step.title ?? "Planned again", lines: sentences };
  return [{ work, answer, marks, resting, told, before: null, isSeen: true }, attempted];
}
