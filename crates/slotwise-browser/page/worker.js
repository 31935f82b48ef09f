// @ts-check
// Runs the engine, one request at a time. The first message brings the compiled module.
// @ts-expect-error The build makes this module.
import load, { answer } from "./bound.js";

/** @typedef {{ status: number, type: string, content: Uint8Array<ArrayBuffer> }} Answer */

/** @type {Promise<{ memory: WebAssembly.Memory }>} */
let loaded;
/** @type {Answer} */
let latest;

Object.assign(globalThis, {
  /** @type {(kind: string, text: string) => void} */
  tellPage: (kind, text) => postMessage({ kind, text }),
  /** @type {(status: number, type: string, content: Uint8Array) => void} */
  answerPage(status, type, content) {
    // The bytes are the engine's only until this returns.
    latest = { status, type, content: content.slice() };
  },
});

addEventListener("message", async ({ data: { module, route, body } }) => {
  if (module) return void (loaded = load({ module_or_path: module }));
  try {
    const { memory } = await loaded;
    answer(route, body);
    const message = { kind: "answer", ...latest, memory: memory.buffer.byteLength };
    postMessage(message, { transfer: [latest.content.buffer] });
  } catch {
    postMessage({ kind: "trap" });
  }
});
