// Lays the chart out and answers the mouse and the keyboard.
import { ticks } from "./axis.js";
import { FONT, GROUP_HEIGHT, LABELLED_FROM, drawAxis, drawDemand, drawLanes, drawTradeoff, palette } from "./draw.js";
import { drawGrid, gridViews } from "./grid.js";
import { arrange, firstWhere, groups, items, lanes, lanesOf, plan, timeAt, usualLength, view, whole, xOf } from "./model.js";
import { buildPanels, describe, element, showDetails } from "./panels.js";

const [canvas, scroller, extent, tip, search] = ["lanes", "scroller", "extent", "tip", "search"].map((id) => document.getElementById(id));
const PRINTED = { width: 1000, height: 430 };
const curve = buildPanels({ showItem, showConflict });
let isPaintDue = false;
let matches = [];
let drag = null;

/** The height that the lanes may take without scrolling. */
function room() {
  const chart = document.getElementById("chart");
  return view.isPrinting ? PRINTED.height : Math.max(innerHeight - chart.offsetTop - (chart.offsetHeight - scroller.offsetHeight) - 18, 160);
}

/** Far out, all lanes are squeezed into view; close up, they are tall enough for their labels. */
function layOut() {
  view.width = view.isPrinting ? PRINTED.width : scroller.clientWidth;
  const fitting = (room() - groups.filter((group) => group.name).length * GROUP_HEIGHT) / Math.max(lanes.length, 1);
  const isWide = xOf(view.from + usualLength) - view.gutter > 30;
  const isClose = isWide && !view.isPrinting && !view.trouble && (view.to - view.from < whole[1] - whole[0] || fitting < 8);
  // Narrow bars carry their labels upright, which takes a taller lane. A person's lane is of no use without the name.
  const height = Math.max(Math.min(fitting, isWide ? 44 : 84), isClose || groups[0]?.isPeople ? LABELLED_FROM + 6 : 1);
  const middle = (scroller.scrollTop + scroller.clientHeight / 2) / Math.max(extent.offsetHeight, 1);
  let top = 0;
  for (const group of groups) {
    top += group.name ? GROUP_HEIGHT : 0;
    for (const lane of group.lanes) [lane.top, top] = [top, top + height];
  }
  extent.style.height = `${Math.floor(top)}px`;
  if (height !== view.laneHeight && view.isLaidOut) scroller.scrollTop = middle * top - scroller.clientHeight / 2;
  Object.assign(view, { laneHeight: height, isLaidOut: true, width: view.isPrinting ? PRINTED.width : scroller.clientWidth });
  return Math.floor(top);
}

function paint() {
  isPaintDue = false;
  if (scroller.hidden) return;
  const [colours, marks] = [palette(), ticks()];
  const [height, scroll] = [layOut(), view.isPrinting ? 0 : scroller.scrollTop];
  drawAxis(document.getElementById("axis"), marks, colours);
  drawLanes(canvas, scroll, view.isPrinting ? Math.min(height, 8000) : Math.min(height, scroller.clientHeight), marks, colours);
  drawDemand(document.getElementById("demand"), colours);
  if (curve) drawTradeoff(curve, colours);
  Object.assign(canvas.dataset, { from: view.from, to: view.to });
}

function repaint() {
  if (!isPaintDue) requestAnimationFrame(paint);
  isPaintDue = true;
}

function show(from, to) {
  const all = whole[1] - whole[0];
  const length = Math.min(Math.max(to - from, usualLength / 20, Math.abs(from) * 1e-12), all * 1.04);
  view.from = Math.min(Math.max((from + to - length) / 2, whole[0] - all * 0.02), whole[1] + all * 0.02 - length);
  view.to = view.from + length;
  repaint();
}

function zoom(factor, around = (view.from + view.to) / 2) {
  show(around - (around - view.from) * factor, around + (view.to - around) * factor);
}

function pan(pixels) {
  const shift = timeAt(view.gutter + pixels) - view.from;
  show(view.from + shift, view.to + shift);
}

function showAll() {
  const margin = (whole[1] - whole[0]) * 0.02;
  show(whole[0] - margin, whole[1] + margin);
}

function scrollToLane(lane) {
  layOut();
  const isInView = lane.top >= scroller.scrollTop && lane.top + view.laneHeight <= scroller.scrollTop + scroller.clientHeight;
  if (!isInView) scroller.scrollTop = lane.top - scroller.clientHeight / 2;
}

function select(item) {
  view.selected = item;
  showDetails(item);
  if (item && (item.end < view.from || item.start > view.to)) pan(xOf((item.start + item.end) / 2) - (view.gutter + view.width) / 2);
  if (item?.shownIn) scrollToLane(item.shownIn);
  repaint();
}

function showItem(item) {
  if (scroller.hidden) return showDetails(item);
  const margin = Math.max(item.end - item.start, 6 * usualLength);
  view.trouble = null;
  view.marked = matches.length > 0 ? new Set(matches) : null;
  show(item.start - margin, item.end + margin);
  select(item);
}

function showConflict(conflict) {
  const rows = conflict.items.map((index) => items[index]);
  const margin = Math.max((conflict.span[1] - conflict.span[0]) / 4, 3 * usualLength);
  Object.assign(view, { marked: new Set(rows), trouble: conflict.span, selected: null });
  show(conflict.span[0] - margin, conflict.span[1] + margin);
  scrollToLane(rows[0].shownIn);
  const names = element("details", { open: rows.length <= 12 }, element("summary", {}, "Their ids"), rows.map((item) => item.label).join(", "));
  document.getElementById("details").replaceChildren(element("h2", {}, `${rows.length} in the conflict shown`), names);
}

function itemAt({ offsetX, offsetY }) {
  const y = offsetY + scroller.scrollTop;
  const lane = lanes[firstWhere(lanes, (other) => other.top + view.laneHeight > y)];
  if (!lane || lane.top > y || offsetX < view.gutter) return null;
  const within = (slack) => lane.items.findLast((item) => xOf(item.start) - slack <= offsetX && offsetX <= xOf(item.end) + slack);
  const item = within(0) ?? within(2) ?? null;
  // A row in several lanes is followed in the one where it was last pointed at.
  if (item) item.shownIn = lane;
  return item;
}

function hover(event) {
  const item = event && itemAt(event);
  tip.hidden = !item;
  if (item !== view.hovered) {
    view.hovered = item;
    if (item) tip.replaceChildren(...describe(item));
    repaint();
  }
  if (!item) return;
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${event.clientY + tip.offsetHeight + 24 > innerHeight ? event.clientY - tip.offsetHeight - 10 : event.clientY + 16}px`;
}

/** The neighbour of the selected row: along its lane, or the nearest in time in the next lane that has any. */
function neighbour(along, across) {
  const [filled, current] = [lanes.filter((lane) => lane.items.length > 0), view.selected];
  const nearest = (lane, time) => lane && (lane.items.find((item) => item.end > time) ?? lane.items.at(-1));
  if (!current?.shownIn) return nearest(filled[0], view.from);
  const lane = filled[filled.indexOf(current.shownIn) + across];
  const next = along ? lane.items[lane.items.indexOf(current) + along] : nearest(lane, current.start);
  return next ? Object.assign(next, { shownIn: lane }) : current;
}

function clearMarks() {
  Object.assign(view, { marked: null, trouble: null });
  select(null);
}

const KEYS = {
  ArrowLeft: ({ shiftKey }) => (shiftKey ? pan(-120) : select(neighbour(-1, 0))),
  ArrowRight: ({ shiftKey }) => (shiftKey ? pan(120) : select(neighbour(1, 0))),
  ArrowUp: () => select(neighbour(0, -1)),
  ArrowDown: () => select(neighbour(0, 1)),
  "+": () => zoom(0.5, view.selected?.start),
  "=": () => zoom(0.5, view.selected?.start),
  "-": () => zoom(2),
  0: showAll,
  "/": () => search.focus(),
  Escape: clearMarks,
};

canvas.addEventListener("keydown", (event) => {
  if (!Object.hasOwn(KEYS, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  KEYS[event.key](event);
});
canvas.addEventListener("pointerdown", (event) => {
  drag = { distance: 0, x: event.clientX, y: event.clientY };
  canvas.setPointerCapture(event.pointerId);
});
canvas.addEventListener("pointermove", (event) => {
  if (!drag) return hover(event);
  pan(drag.x - event.clientX);
  scroller.scrollTop += drag.y - event.clientY;
  drag = { distance: drag.distance + Math.hypot(drag.x - event.clientX, drag.y - event.clientY), x: event.clientX, y: event.clientY };
  hover(null);
});
canvas.addEventListener("pointerup", (event) => {
  if (drag?.distance < 4) select(itemAt(event));
  drag = null;
});
canvas.addEventListener("pointercancel", () => (drag = null));
canvas.addEventListener("pointerleave", () => hover(null));
canvas.addEventListener("dblclick", (event) => zoom(0.25, timeAt(event.offsetX)));
canvas.addEventListener("wheel", (event) => {
  const isSideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
  if (!isSideways && !event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  if (isSideways) pan(event.deltaX || event.deltaY);
  else zoom(Math.exp(event.deltaY / 250), timeAt(event.offsetX));
}, { passive: false });

search.addEventListener("input", () => {
  const wanted = search.value.trim().toLowerCase();
  const text = (item) => (item.searched ??= [item.label, ...lanesOf(item).map((lane) => plan.lanes[lane].name), ...item.cells].join("\n").toLowerCase());
  const isExact = (item) => Number(item.label.toLowerCase() === wanted);
  matches = wanted ? items.filter((item) => text(item).includes(wanted)).sort((a, b) => isExact(b) - isExact(a)) : [];
  Object.assign(view, { marked: wanted ? new Set(matches) : null, trouble: null });
  document.getElementById("found").value = wanted ? `${matches.length} found` : "";
  select(null);
});
search.addEventListener("keydown", ({ key }) => {
  if (key === "Enter" && matches.length > 0) showItem(matches[(matches.indexOf(view.selected) + 1) % matches.length]);
});

const gradeChoice = document.getElementById("demand-grade");
gradeChoice.append(...plan.grades.map((grade, rank) => new Option(rank === 0 ? "all grades" : `grade ${grade} and higher`, rank || -1)));
gradeChoice.hidden = plan.grades.length < 2;
gradeChoice.addEventListener("change", () => {
  view.grade = Number(gradeChoice.value);
  repaint();
});
document.getElementById("zoom-in").addEventListener("click", () => zoom(0.5));
document.getElementById("zoom-out").addEventListener("click", () => zoom(2));
document.getElementById("zoom-all").addEventListener("click", showAll);
scroller.addEventListener("scroll", repaint);
addEventListener("resize", repaint);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaint);
matchMedia("print").addEventListener("change", ({ matches: isPrinting }) => {
  view.isPrinting = isPrinting;
  paint();
});

function changeView() {
  const isTimeline = viewChoice.value === "timeline";
  for (const part of document.querySelectorAll(".of-timeline")) part.hidden = !isTimeline;
  document.getElementById("sheets").hidden = isTimeline;
  if (!isTimeline) return drawGrid(viewChoice.value, laneChoice.value, showDetails);
  arrange(laneChoice.value);
  const ruler = Object.assign(canvas.getContext("2d"), { font: FONT });
  view.gutter = Math.min(lanes.reduce((widest, lane) => Math.max(widest, Math.ceil(ruler.measureText(lane.name).width)), 24), 160) + 20;
  view.width = scroller.clientWidth;
  repaint();
}

const [viewChoice, laneChoice] = ["view", "by"].map((id) => document.getElementById(id));
viewChoice.append(...gridViews().map((period) => new Option(`A ${period} to the page`, period)));
viewChoice.hidden = viewChoice.options.length < 2;
laneChoice.options[0].text = `By ${plan.nouns[1]}`;
laneChoice.hidden = plan.status === "none" || !plan.people.some(Boolean);
for (const choice of [viewChoice, laneChoice]) choice.addEventListener("change", changeView);
changeView();
showAll();
paint();
if (plan.conflicts.length > 0) showConflict(plan.conflicts[0]);
