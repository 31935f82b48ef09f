// @ts-check
// Runs the engine, one request at a time. The first message brings the compiled module.
// @ts-expect-error The build makes this module.
import load, { answer } from "./bound.js";

/** @typedef {{ status: number, type: string, content: Uint8Array<ArrayBuffer> }} Answer */

/** In milliseconds. A look takes about one. */
const LOOK_EVERY = 200;

/** @type {Promise<{ memory: WebAssembly.Memory }>} */
let loaded;
/** @type {Answer} */
let latest;

/**
 * The request under way.
 * @type {{ route: string, leave?: string, lookedAt: number }}
 */
let current;

/** A busy worker gets no message, but it can see whether the page has withdrawn the blob that gives it leave to go on. */
function heedStop() {
  if (!current.leave || performance.now() - current.lookedAt < LOOK_EVERY) return;
  current.lookedAt = performance.now();
  const look = new XMLHttpRequest();
  look.open("GET", current.leave, false);
  try {
    look.send();
  } catch {
    answer(`stop/${current.route.split("/")[2]}`, "");
  }
}

Object.assign(globalThis, {
  /** @type {(kind: string, text: string) => void} */
  tellPage(kind, text) {
    postMessage({ kind, text });
    if (kind === "standing") heedStop();
  },
  /** @type {(status: number, type: string, content: Uint8Array) => void} */
  answerPage(status, type, content) {
    // The bytes are the engine's only until this returns.
    latest = { status, type, content: content.slice() };
  },
});

addEventListener("message", async ({ data: { module, route, body, leave } }) => {
  if (module) return void (loaded = load({ module_or_path: module }));
  try {
    const { memory } = await loaded;
    current = { route, leave, lookedAt: performance.now() };
    answer(route, body);
    const message = { kind: "answer", ...latest, memory: memory.buffer.byteLength };
    postMessage(message, { transfer: [latest.content.buffer] });
  } catch {
    postMessage({ kind: "trap" });
  }
});
