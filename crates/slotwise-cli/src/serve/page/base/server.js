// Asks the engine, be that the Slotwise that served this page or one within it.
import { send } from "./transport.js";

/** Quick work shows no progress, so that nothing flickers. */
const PROGRESS_EVERY = 350;

/** The engine's own words for why it will not answer. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export async function ask(route, body = null, signal = undefined) {
  const response = await send(route, body, signal);
  if (!response.ok) throw new Refusal(response.status, (await response.json()).error);
  return response;
}

export async function askForJson(route, body = null, signal = undefined) {
  return (await ask(route, body, signal)).json();
}

/**
 * Solves, and returns the timeline's data as text with the name of the run. While it takes long, `onProgress` gets the
 * value and the bound in words, the seconds so far, and a function that ends the search with the best plan so far.
 * `onPlan` gets the data of each better plan.
 */
export async function solve(verb, request, signal, onProgress, onPlan = null) {
  const [run, began] = [crypto.randomUUID(), performance.now()];
  let [isOver, isStopped, plansSeen] = [false, false, 0];
  const isWatched = () => !isOver && !signal.aborted;
  const stop = () => {
    isStopped = true;
    ask(`stop/${run}`).catch(() => {});
  };
  const watching = setInterval(async () => {
    const progress = await askForJson(`progress/${run}`).catch(() => null);
    if (isWatched() && onPlan && progress?.plans > plansSeen) {
      plansSeen = progress.plans;
      const text = await ask(`so-far/${run}`).then((response) => response.text()).catch(() => "");
      if (isWatched() && text) onPlan(text);
    }
    if (isWatched()) onProgress(progress?.standing, (performance.now() - began) / 1000, stop);
  }, PROGRESS_EVERY);
  try {
    const text = await (await ask(`plan/${verb}/${run}`, request, signal)).text();
    return { run, text, isStopped };
  } finally {
    isOver = true;
    clearInterval(watching);
  }
}
