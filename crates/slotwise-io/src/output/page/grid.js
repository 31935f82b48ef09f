// Draws sheets as people print them, with times running down. A row of the grid grows until its names are readable, and
// hours in which nothing can happen are folded away.
import { HOUR } from "./axis.js";
import { standsFor, timeOfDay } from "./look.js";
import { nameOf, namesOfExtras, namesOfLanes, namesOfPeople, plan, usualLength } from "./model.js";
import { element } from "./panels.js";

/** The least height, in pixels, of a row of the usual length, and of a time with nothing in it. */
const USUAL_HEIGHT = 40;
const FOLDED_HEIGHT = 14;
const MOST_NAMES_ON_A_CARD = 5;
const MARKS = { pinned: "pinned", moved: "moved", breaks: "breaks a wish" };

/** For each drawn grid `{ columns, edges }`, and for each card `{ item, column }`. Edges count from midnight. */
export const drawnParts = new WeakMap();

/** Paper has less room than a screen that scrolls. */
const scaled = (pixels) => `calc(var(--scale, 1) * ${pixels}px)`;
const sorted = (times) => [...new Set(times)].sort((a, b) => a - b);

function at(node, gridColumn, gridRow) {
  Object.assign(node.style, { gridColumn, gridRow });
  return node;
}

function card(item, column, onSelect) {
  const company = namesOfPeople(item).filter((_, index) => item.who[index] !== column.person);
  const isElsewhere = column.resource === undefined || plan.lanes[column.resource].pool;
  const others = [...new Set([...(isElsewhere ? namesOfLanes(item) : []), ...company, ...namesOfExtras(item)])].filter((name) => ![nameOf(item), column.name].includes(name));
  const named = others.length > MOST_NAMES_ON_A_CARD ? others.slice(0, MOST_NAMES_ON_A_CARD - 1) : others;
  const told = named.join(", ") + (named.length < others.length ? ` and ${others.length - named.length} more` : "");
  const remarks = element("span", { className: "for-planner" }, Object.entries(MARKS).filter(([field]) => item[field]).map(([, mark]) => `, ${mark}`).join(""));
  const times = element("small", {}, plan.hasNamedDays ? "" : `${timeOfDay(item.start)}–${timeOfDay(item.end)}`, remarks);
  const properties = { type: "button", className: `card ${item.style}${item.moved ? " moved" : ""}${item.breaks ? " breaks" : ""}`, title: item.breaks?.join("\n") ?? "", onclick: () => onSelect(item) };
  const node = element("button", properties, times, element("b", {}, nameOf(item)), element("small", {}, told));
  if (item.hue !== undefined) node.style.setProperty("--bar", `hsl(${item.hue} 65% 70%)`);
  drawnParts.set(node, { item, column });
  return standsFor(item, node);
}

/** For rows in order of time, each one's track, so that those which share a resource stand side by side. */
function tracksOf(rows) {
  const ends = [];
  return rows.map((item) => {
    const free = ends.findIndex((end) => end <= item.start);
    const track = free < 0 ? ends.length : free;
    ends[track] = item.end;
    return track;
  });
}

function onTrack(node, track, tracks) {
  if (tracks > 1) Object.assign(node.style, { width: `calc(${100 / tracks}% - 4px)`, marginLeft: `calc(${(100 * track) / tracks}% + 2px)` });
  return node;
}

function wholeHoursIn([start, end]) {
  const first = Math.ceil(start / HOUR);
  return Array.from({ length: Math.ceil(end / HOUR) - first }, (_, index) => (first + index) * HOUR);
}

function rowHeights(edges, busy, hours) {
  return edges.slice(1).map((end, index) => {
    const height = ((end - edges[index]) / usualLength) * USUAL_HEIGHT;
    const covers = ([from, to]) => from < end && to > edges[index];
    if (busy.some(covers)) return `minmax(${scaled(Math.min(height, 3 * USUAL_HEIGHT))}, auto)`;
    return scaled(Math.min(height, hours.some(covers) ? USUAL_HEIGHT : FOLDED_HEIGHT));
  });
}

function sheet({ title, columns }, onSelect) {
  const within = (column) => (span) => span.map((time) => time - column.day);
  const busy = columns.flatMap((column) => column.rows.map((item) => item.span).map(within(column)));
  const hours = columns.flatMap((column) => column.hours.map(within(column)));
  const ends = sorted([...busy, ...hours].flat());
  const cutToSheet = ([start, end]) => [Math.max(start, ends[0]), Math.min(end, ends.at(-1))];
  const closed = columns.map((column) => column.closed.map(within(column)).map(cutToSheet).filter(([start, end]) => start < end));
  const slotNames = new Map(columns.flatMap((column) => column.slots.map(({ span, name }) => [span[0] - column.day, name])));
  const freeHours = (slotNames.size > 0 ? [] : hours).flatMap(wholeHoursIn).filter((time) => busy.every(([start, end]) => time < start || time >= end));
  const edges = sorted([...ends, ...closed.flat(2), ...freeHours]);
  const line = new Map(edges.map((edge, index) => [edge, index + 2]));
  const linesOf = (span) => span.map((time) => line.get(time)).join(" / ");

  const grid = element("div", { className: [...slotNames.values()].some(Boolean) ? "grid has-slot-names" : "grid" });
  const inOrder = columns.map((column) => column.rows.toSorted((a, b) => a.start - b.start));
  const tracks = inOrder.map(tracksOf);
  const widths = tracks.map((own) => own.reduce((most, track) => Math.max(most, track + 1), 1));
  grid.style.gridTemplateColumns = `auto ${widths.map((width) => `minmax(calc(${width} * var(--least-column)), ${width}fr)`).join(" ")}`;
  grid.style.gridTemplateRows = `auto ${rowHeights(edges, busy, hours).join(" ")}`;
  drawnParts.set(grid, { columns, edges });
  let lastLabelled = -Infinity;
  for (const start of sorted([...[...busy, ...hours].map(([from]) => from), ...freeHours])) {
    if (start - lastLabelled < usualLength / 2 && !slotNames.has(start)) continue;
    const name = slotNames.get(start) ? [element("b", {}, slotNames.get(start))] : [];
    grid.append(at(element("time", {}, element("span", {}, ...name, timeOfDay(start))), "1 / -1", line.get(start)));
    lastLabelled = start;
  }
  columns.forEach((column, index) => {
    grid.append(at(element("h3", {}, column.name), index + 2, 1));
    grid.append(...closed[index].map((span) => at(element("div", { className: "closed" }), index + 2, linesOf(span))));
    const gaps = column.gaps.map((gap) => ({ ...gap, span: within(column)(gap.span) })).filter(({ span }) => span.every((time) => line.has(time)));
    grid.append(...gaps.map(({ span, message }) => at(element("div", { className: "gap for-planner", title: message }, "a gap"), index + 2, linesOf(span))));
    const placed = (item, row) => at(onTrack(card(item, column, onSelect), tracks[index][row], widths[index]), index + 2, linesOf(within(column)(item.span)));
    grid.append(...inOrder[index].map(placed));
  });
  return element("section", { className: "sheet" }, element("h2", {}, title), grid);
}

export function gridOf(sheets, onSelect) {
  const filled = sheets.filter(({ columns }) => columns.some((column) => column.rows.length + column.hours.length > 0));
  return filled.map((own) => sheet(own, onSelect));
}
