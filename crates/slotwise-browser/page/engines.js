// @ts-check
// The workers that run the engine. Each request has one to itself, so that it can be ended without harm to others.

/** A request seldom comes alone: a plan is asked for together with its preview. */
const KEPT_READY = 2;
const MOST_IDLE = 3;
/** In bytes. An engine never gives memory back, so one that has grown beyond this is replaced. */
const MOST_IDLE_MEMORY = 768 << 20;

/** @param {string} id */
const carried = (id) => document.getElementById(id).textContent;

async function compile() {
  const signs = atob(carried("engine"));
  const packed = new Uint8Array(signs.length);
  for (let at = 0; at < signs.length; at++) packed[at] = signs.charCodeAt(at);
  const bytes = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(bytes).arrayBuffer());
}

const compiled = compile();
const script = URL.createObjectURL(new Blob([carried("worker")], { type: "text/javascript" }));

/**
 * The one that worked last comes last.
 * @type {Engine[]}
 */
const idle = [];

/** @typedef {{ kind: "standing" | "plan" | "fault", text: string }} News */

export class Engine {
  #worker = new Worker(script);
  #ready = compiled.then((module) => this.#worker.postMessage({ module }));
  /**
   * The solves whose reports it may still have.
   * @type {Set<string>}
   */
  runs = new Set();

  /**
   * Returns null if the engine breaks down, and never if it is ended first.
   * @param {string} route
   * @param {string} body
   * @param {(news: News) => void} onNews
   * @returns {Promise<Response | null>}
   */
  ask(route, body, onNews) {
    return new Promise((resolve) => {
      const breakDown = () => {
        this.end();
        resolve(null);
      };
      this.#worker.onerror = breakDown;
      this.#worker.onmessage = ({ data }) => {
        if (data.kind === "trap") return breakDown();
        if (data.kind !== "answer") return onNews(data);
        this.#rest(data.memory);
        resolve(new Response(data.content, { status: data.status, headers: { "Content-Type": data.type } }));
      };
      this.#ready.then(() => this.#worker.postMessage({ route, body }), breakDown);
    });
  }

  end() {
    this.#worker.onmessage = null;
    this.#worker.terminate();
    if (idle.length < KEPT_READY) idle.unshift(new Engine());
  }

  /** @param {number} memory */
  #rest(memory) {
    if (memory > MOST_IDLE_MEMORY) return this.end();
    idle.push(this);
    if (idle.length > MOST_IDLE) idle.shift().end();
  }
}

idle.push(...Array.from({ length: KEPT_READY }, () => new Engine()));

export const anyEngine = () => idle.pop() ?? new Engine();

/**
 * The idle engine that has solved this run, if there is one.
 * @param {string} run
 */
export function engineWith(run) {
  const place = idle.findIndex((engine) => engine.runs.has(run));
  return place < 0 ? undefined : idle.splice(place, 1)[0];
}
