// Asks the Slotwise that served this page.

const token = new URLSearchParams(location.search).get("token");
/** Quick work shows no progress, so that nothing flickers. */
const PROGRESS_EVERY = 350;

/** The server's own words for why it will not answer. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export async function ask(route, body = null, signal = undefined) {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  let response;
  try {
    response = await fetch(`/page/${route}`, { method: "POST", headers, body: JSON.stringify(body), signal });
  } catch (error) {
    if (signal?.aborted) throw error;
    throw new Refusal(0, 'Slotwise does not answer. Start "slotwise serve" again, and open the address that it prints; your work is offered there.');
  }
  if (response.status === 401) throw new Refusal(401, "Slotwise has been started again. Open the address that it printed; your work is offered there.");
  if (!response.ok) throw new Refusal(response.status, (await response.json()).error);
  return response;
}

export async function askForJson(route, body = null, signal = undefined) {
  return (await ask(route, body, signal)).json();
}

/**
 * Solves, and returns the timeline's data as text with the name of the run. While it takes long, `onProgress` gets the
 * value and the bound in words, the seconds so far, and a function that ends the search with the best plan so far.
 */
export async function solve(verb, request, signal, onProgress) {
  const [run, began] = [crypto.randomUUID(), performance.now()];
  let [isOver, isStopped] = [false, false];
  const stop = () => {
    isStopped = true;
    ask(`stop/${run}`).catch(() => {});
  };
  const watching = setInterval(async () => {
    const standing = await askForJson(`progress/${run}`).catch(() => null);
    if (!isOver && !signal.aborted) onProgress(standing, (performance.now() - began) / 1000, stop);
  }, PROGRESS_EVERY);
  try {
    const text = await (await ask(`plan/${verb}/${run}`, request, signal)).text();
    return { run, text, isStopped };
  } finally {
    isOver = true;
    clearInterval(watching);
  }
}
