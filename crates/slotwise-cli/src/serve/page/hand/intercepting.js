// Lets the gestures that change a plan come before those with which the timeline pans and selects.
import { canvas, scroller } from "/timeline/viewport.js";

/** The listeners run in the order in which they were added, until one returns true. */
export function intercept(type, listener) {
  scroller.addEventListener(type, (event) => event.target === canvas && listener(event) && event.stopImmediatePropagation(), { capture: true });
}
