// @ts-check
// Has the server write the plan that is on the screen.
import { plan } from "/timeline/model.js";
import { ask } from "../base/server.js";
import { placesIn, restated } from "./before.js";
import { NO_SEARCH, attempt } from "./search.js";
import { amend, current, takeOver } from "./session.js";

/** @import { Work } from "../base/types.js" */

const NOT_FOUND = 404;

/**
 * The work and the time limit with which the plan on the screen comes back as it is, and no more is claimed of it.
 * @returns {[Work, string | undefined]}
 */
export function restatement() {
  const { work, answer } = current();
  if (work.verb === "split" || answer.status === "none") return [work, undefined];
  const previous = placesIn(plan, work);
  if (answer.status === "stopped") return [{ ...work, previous, aim: work.previous ? work.aim : "goals" }, NO_SEARCH];
  return [restated(work, previous), undefined];
}

/** @param {{ format: string, by?: string, handOut?: object }} order */
export async function written(order) {
  const download = () => ask(`download/${current().answer.run}`, order);
  try {
    return await download();
  } catch (error) {
    if (/** @type {{ status?: number }} */ (error).status !== NOT_FOUND) throw error;
  }
  // The server has let this report go. Should it now find another plan, that is shown, so that screen and file agree.
  const [work, timeLimit] = restatement();
  const attempted = await attempt(work, takeOver(), timeLimit);
  if (placesIn(attempted.data, work) === placesIn(plan, work)) {
    current().answer.run = attempted.answer.run;
  } else {
    const remark = "The plan was found again for the download, and differs from the one before.";
    amend({ answer: attempted.answer, marks: [], told: undefined, remark }, attempted, true);
  }
  return download();
}
