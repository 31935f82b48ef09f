// @ts-check
// Takes requests to the engine within this page, and answers as the server would. A busy worker hears nothing, so its
// progress is kept here as it comes, and to stop it is to end it and keep the last plan that it has handed over.
import { anyEngine, engineWith } from "./engines.js";

/** @import { Engine, News } from "./engines.js" */

/** The server's limit, which is about a million rows. */
const MOST_MEBIBYTES = 64;
const NOT_FOUND = 404;
const BEYOND_THE_BROWSER = 507;
const WAY_OUT = 'Your work is kept. The command "slotwise plan" takes it as a zip file, and has no such limit.';

/**
 * The solves under way, by their names.
 * @type {Map<string, { standing: string, plans: number, best: string, stop: () => void }>}
 */
const runs = new Map();

/** @type {(status: number, error: string) => Response} */
const refusal = (status, error) => Response.json({ error }, { status });

/** @param {string} [fault] */
function breakdown(fault) {
  const why = fault
    ? `Slotwise failed on this in the browser (${fault.replaceAll("\n", " ")}). Please report that.`
    : "This needs more memory than the browser gives.";
  return refusal(BEYOND_THE_BROWSER, `${why} ${WAY_OUT}`);
}

/**
 * @param {Engine} engine
 * @param {string} route
 * @param {string} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
function ask(engine, route, body, signal) {
  const { promise, resolve, reject } = Promise.withResolvers();
  const [what, , name] = route.split("/");
  /** @type {string | undefined} */
  let fault;
  let latestStanding = "";
  const finish = () => {
    signal?.removeEventListener("abort", abort);
    runs.delete(name);
  };
  const abort = () => {
    finish();
    engine.end();
    reject(signal.reason);
  };
  const stop = () => {
    finish();
    engine.end();
    // With no time, a solve still brings what is found at once, or says that there is nothing yet.
    resolve(run.best ? new Response(run.best) : send(route, { ...JSON.parse(body), time_limit: "0" }, signal));
  };
  const run = { standing: "", plans: 0, best: "", stop };
  /** @param {News} news */
  const hear = ({ kind, text }) => {
    if (kind === "fault") fault = text;
    else if (kind === "standing") latestStanding = text;
    // Only a plan that has been handed over outlasts a stop, so no better one is announced.
    else Object.assign(run, { best: text, plans: run.plans + 1, standing: latestStanding });
  };
  if (what === "plan") {
    runs.set(name, run);
    engine.runs.add(name);
  }
  signal?.addEventListener("abort", abort);
  engine.ask(route, body, hear).then((response) => {
    finish();
    // A plan that was found before the memory ran out is still good.
    resolve(response ?? (run.best && !fault ? new Response(run.best) : breakdown(fault)));
  });
  return promise;
}

/**
 * @param {string} route
 * @param {unknown} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function send(route, request, signal) {
  signal?.throwIfAborted();
  const [what, name] = route.split("/");
  const run = runs.get(name);
  if (what === "progress") return Response.json(run ? { standing: run.standing, plans: run.plans } : null);
  if (what === "so-far") return new Response(run?.best);
  if (what === "stop") return Response.json(run?.stop() ?? null);

  const body = JSON.stringify(request);
  if (what !== "bundle" && body.length > MOST_MEBIBYTES << 20) {
    return refusal(
      BEYOND_THE_BROWSER,
      `The tables are larger than the ${MOST_MEBIBYTES} MiB that the page takes. Plan the files with the command "slotwise plan", which has no such limit.`,
    );
  }
  const engine = what === "download" ? engineWith(name) : anyEngine();
  return engine ? ask(engine, route, body, signal) : refusal(NOT_FOUND, "This plan must be found again.");
}
