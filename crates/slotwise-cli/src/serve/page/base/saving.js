// @ts-check
// Hands a file to the browser, as a download.
import { element } from "/timeline/panels.js";

/** In milliseconds. The browser has long since taken the file by then. */
const KEPT_FOR = 60_000;

/**
 * @param {Blob} content
 * @param {string} name
 */
export function saveAs(content, name) {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
}
