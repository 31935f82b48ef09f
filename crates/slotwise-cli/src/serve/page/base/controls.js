// Small controls. Users' text is only ever set as text.
import { element } from "/timeline/panels.js";

export const byId = (id) => document.getElementById(id);

export function button(text, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, text);
}

export function tile(title, about, onclick) {
  return element("button", { type: "button", className: "tile", onclick }, element("b", {}, title), element("span", {}, about));
}

/** `choices` are `[value, text]` pairs. */
export function menu(choices, chosen, onChoose, properties) {
  const options = choices.map(([value, text]) => new Option(text, value, false, value === chosen));
  return element("select", { onchange: ({ target }) => onChoose(target.value), ...properties }, ...options);
}

export function labelled(text, control) {
  return element("label", {}, element("span", {}, text), control);
}

/** Replaces what an element holds. If one of its controls had the focus, the new one with the same id gets it. */
export function refill(parent, children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement.id : "";
  parent.replaceChildren(...children);
  if (focused) document.getElementById(focused)?.focus();
}
