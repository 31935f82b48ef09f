// From a point on a grid to a column and a time, and back.
import { MINUTE } from "/timeline/axis.js";
import { drawnParts } from "/timeline/grid.js";
import { firstWhere, plan } from "/timeline/model.js";
import { element } from "/timeline/panels.js";
import { grain } from "./times.js";

/** Nobody drags a talk to the minute. */
const FINEST_STEP = 5 * MINUTE;

const ghost = element("div", { className: "ghost" });

export const gridStep = () => (plan.axis === "number" ? grain() : Math.max(grain(), FINEST_STEP));

/** Where each edge of a grid lies, in pixels from its top. */
function topsOf(grid) {
  let top = 0;
  return getComputedStyle(grid).gridTemplateRows.split(" ").map((height) => (top += parseFloat(height)));
}

/** The value that lies among `to` as `value` does among `from`. Both ascend. */
function translated(value, from, to) {
  const after = Math.min(Math.max(firstWhere(from, (own) => own > value), 1), from.length - 1);
  const share = Math.min(Math.max((value - from[after - 1]) / (from[after] - from[after - 1] || 1), 0), 1);
  return to[after - 1] + share * (to[after] - to[after - 1]);
}

/** The `{ grid, column }` under a point of the window, or null. */
export function columnAt(x, y) {
  const grid = document.elementFromPoint(x, y)?.closest(".sheet")?.querySelector(".grid");
  const index = grid ? [...grid.querySelectorAll("h3")].findLastIndex((heading) => heading.getBoundingClientRect().left <= x) : -1;
  return index < 0 ? null : { grid, column: drawnParts.get(grid).columns[index] };
}

export function timeAtHeight({ grid, column }, y) {
  return column.day + translated(y - grid.getBoundingClientRect().top, topsOf(grid), drawnParts.get(grid).edges);
}

/** In the window. */
export function heightOfTime({ grid, column }, time) {
  return grid.getBoundingClientRect().top + translated(time - column.day, drawnParts.get(grid).edges, topsOf(grid));
}

export function showGridGhost(place, span, text) {
  const { grid, column } = place;
  const [box, heading] = [grid.getBoundingClientRect(), grid.querySelectorAll("h3")[drawnParts.get(grid).columns.indexOf(column)].getBoundingClientRect()];
  const [top, bottom] = span.map((time) => heightOfTime(place, time) - box.top);
  Object.assign(ghost.style, { left: `${heading.left - box.left}px`, width: `${heading.width}px`, top: `${top}px`, minHeight: `${bottom - top}px` });
  grid.append(Object.assign(ghost, { textContent: text }));
}

export const hideGridGhost = () => ghost.remove();
