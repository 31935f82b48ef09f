// The plan as people print it: a day or a week to the page, and times running down. A row of the grid grows until its
// names are readable, and hours in which nothing happens are folded away.
import { DAY, clockText, dateText, weekdayText } from "./axis.js";
import { items, lanesOf, plan, usualLength } from "./model.js";
import { element } from "./panels.js";

/** More columns than this leave no room for names on paper, so they go on a further page. */
const MOST_COLUMNS = 8;
/** A page for each of more rows than this would take the browser many seconds. */
const MOST_ITEMS = 5000;
/** The least height, in pixels, of a row of the usual length, and of a time with nothing in it. */
const USUAL_HEIGHT = 40;
const FOLDED_HEIGHT = 14;
/** The fifth day of 1970 was a Monday. */
const FIRST_MONDAY = 4 * DAY;

const hasDays = () => plan.axis === "dated" || plan.axis === "weekly";
const placedItems = () => items.filter((item) => item.lane !== undefined);
const dayOf = (item) => (hasDays() ? Math.floor(item.start / DAY) * DAY : 0);
const weekOf = (item) => (plan.axis === "dated" ? Math.floor((item.start - FIRST_MONDAY) / (7 * DAY)) : 0);
const dayName = (day) => (plan.axis === "dated" ? dateText(day) : hasDays() ? weekdayText(day) : "");
const timeText = (time) => (plan.axis === "number" ? String(Number(time.toPrecision(15))) : clockText(time, time % 60 === 0 ? 60 : 1));
/** Paper has less room than a screen that scrolls. */
const scaled = (pixels) => `calc(var(--scale, 1) * ${pixels}px)`;
/** A bare number says nothing as a heading. */
const heading = (name, by) => (by === "resources" && /^\d{1,2}$/u.test(name) ? `${plan.nouns[1]} ${name}` : name);
const inOrder = (grouped) => [...grouped].sort((a, b) => a[0] - b[0]);

/** Which grids suit the plan. Stays of several days are better seen on the timeline. */
export function gridViews() {
  const placed = placedItems();
  const suits = placed.length > 0 && placed.length <= MOST_ITEMS && !plan.isSplit && !plan.datesOnly && (!hasDays() || usualLength < DAY);
  return suits ? ["day", ...(hasDays() && new Set(placed.map(dayOf)).size > 1 ? ["week"] : [])] : [];
}

/** Each resource or person who has any of the rows, as `[name, rows]`. */
function owners(rows, by) {
  const pairs = rows.flatMap((item) => (by === "people" ? (item.who ?? []) : lanesOf(item)).map((owner) => [owner, item]));
  const names = by === "people" ? plan.people : plan.lanes;
  return inOrder(Map.groupBy(pairs, ([owner]) => owner)).map(([owner, own]) => [heading(names[owner].name, by), own.map(([, item]) => item)]);
}

function dayPages(by) {
  return inOrder(Map.groupBy(placedItems(), dayOf)).flatMap(([day, rows]) => {
    const columns = owners(rows, by);
    const size = Math.ceil(columns.length / Math.ceil(columns.length / MOST_COLUMNS));
    return Array.from({ length: Math.ceil(columns.length / size) || 0 }, (_, page) => ({ title: dayName(day), columns: columns.slice(page * size, (page + 1) * size) }));
  });
}

function weekPages(by) {
  return inOrder(Map.groupBy(placedItems(), weekOf)).flatMap(([, week]) => {
    const days = [...new Set(week.map(dayOf))].sort((a, b) => a - b);
    return owners(week, by).map(([title, rows]) => ({ title, columns: days.map((day) => [dayName(day), rows.filter((item) => dayOf(item) === day)]) }));
  });
}

function at(node, gridColumn, gridRow) {
  Object.assign(node.style, { gridColumn, gridRow });
  return node;
}

function card(item, by, onSelect) {
  const people = (item.who ?? []).map((person) => plan.people[person].name);
  const resources = lanesOf(item).map((lane) => plan.lanes[lane].name);
  const others = (by === "people" ? resources : people).filter((name) => name !== (item.name ?? item.label));
  const told = others.length > 5 ? `${others.slice(0, 4).join(", ")} and ${others.length - 4} more` : others.join(", ");
  const properties = { type: "button", className: `card ${item.style}${item.moved ? " moved" : ""}`, onclick: () => onSelect(item) };
  const times = element("small", {}, `${timeText(item.start)}–${timeText(item.end)}${item.pinned ? ", pinned" : ""}`);
  return element("button", properties, times, element("b", {}, item.name ?? item.label), element("small", {}, told));
}

function sheet({ title, columns }, by, onSelect) {
  const span = (item) => item.span.map((time) => time - dayOf(item));
  const spans = columns.flatMap(([, rows]) => rows.map(span));
  const edges = [...new Set(spans.flat())].sort((a, b) => a - b);
  const line = new Map(edges.map((edge, index) => [edge, index + 2]));
  const heights = edges.slice(1).map((end, index) => {
    const height = ((end - edges[index]) / usualLength) * USUAL_HEIGHT;
    const isUsed = spans.some(([from, to]) => from < end && to > edges[index]);
    return isUsed ? `minmax(${scaled(Math.min(height, 3 * USUAL_HEIGHT))}, auto)` : scaled(Math.min(height, FOLDED_HEIGHT));
  });
  const grid = element("div", { className: "grid" });
  Object.assign(grid.style, { gridTemplateColumns: `auto repeat(${columns.length}, minmax(0, 1fr))`, gridTemplateRows: `auto ${heights.join(" ")}` });
  let lastLabelled = -Infinity;
  for (const start of [...new Set(spans.map(([from]) => from))].sort((a, b) => a - b)) {
    if (start - lastLabelled < usualLength / 2) continue;
    grid.append(at(element("time", {}, element("span", {}, timeText(start))), "1 / -1", line.get(start)));
    lastLabelled = start;
  }
  columns.forEach(([name, rows], index) => {
    grid.append(at(element("h3", {}, name), index + 2, 1));
    grid.append(...rows.map((item) => at(card(item, by, onSelect), index + 2, span(item).map((time) => line.get(time)).join(" / "))));
  });
  return element("section", { className: "sheet" }, element("h2", {}, title), grid);
}

/** `period` is one of `gridViews()`, and `by` is "resources" or "people". */
export function drawGrid(period, by, onSelect) {
  const pages = period === "week" ? weekPages(by) : dayPages(by);
  document.getElementById("sheets").replaceChildren(...pages.map((page) => sheet(page, by, onSelect)));
}
