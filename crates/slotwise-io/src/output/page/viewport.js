// Lays the chart out, and decides what is in view and what is selected.
import { ticks } from "./axis.js";
import { GROUP_HEIGHT, LABELLED_FROM, drawAxis, drawDemand, drawLanes, drawTradeoff, palette } from "./draw.js";
import { markNodes, nodesOfItems } from "./look.js";
import { bandOf, editor, firstWhere, groups, heightOf, items, lanes, nameOf, plan, timeAt, usualLength, view, whole, xOf } from "./model.js";
import { element, showDetails } from "./panels.js";

export const [canvas, scroller] = ["lanes", "scroller"].map((id) => document.getElementById(id));
const extent = document.getElementById("extent");
const PRINTED = { width: 1000, height: 430 };
/** The share of the time that is added at each side. */
const MARGIN = 0.02;
/** Scrolling through so few is a small price for seeing the names. */
const FEW_LANES = 40;
let isPaintDue = false;

/** The time that can be shown. A row that can be moved must be able to reach all of its windows. */
function limits() {
  return editor.isPresent ? [Math.min(whole[0], plan.drawn[0]), Math.max(whole[1], plan.drawn[1])] : whole;
}

/** The height that the lanes may take without scrolling. */
function room() {
  const chart = document.getElementById("chart");
  return view.isPrinting ? PRINTED.height : Math.max(innerHeight - chart.offsetTop - (chart.offsetHeight - scroller.offsetHeight) - 18, 160);
}

/** Far out, all lanes are squeezed into view; close up, they are tall enough for their labels. */
function layOut() {
  view.width = view.isPrinting ? PRINTED.width : scroller.clientWidth;
  const fitting = (room() - groups.filter((group) => group.name).length * GROUP_HEIGHT) / Math.max(lanes.reduce((sum, lane) => sum + lane.tall, 0), 1);
  const isWide = xOf(view.from + usualLength) - view.gutter > 30;
  const wantsLabels = view.to - view.from < whole[1] - whole[0] || fitting < 8 || lanes.length <= FEW_LANES;
  const isClose = isWide && !view.isPrinting && !view.trouble && wantsLabels;
  // Narrow bars carry their labels upright, which takes a taller lane. A person's lane is of no use without the name.
  const height = Math.max(Math.min(fitting, isWide ? 44 : 84), isClose || groups[0]?.isPeople ? LABELLED_FROM + 6 : 1);
  const middle = (scroller.scrollTop + scroller.clientHeight / 2) / Math.max(extent.offsetHeight, 1);
  let top = 0;
  for (const group of groups) {
    top += group.name ? GROUP_HEIGHT : 0;
    for (const lane of group.lanes) [lane.top, top] = [top, top + height * lane.tall];
  }
  extent.style.height = `${Math.floor(top)}px`;
  if (height !== view.laneHeight && view.isLaidOut) scroller.scrollTop = middle * top - scroller.clientHeight / 2;
  Object.assign(view, { laneHeight: height, isLaidOut: true, width: view.isPrinting ? PRINTED.width : scroller.clientWidth });
  return Math.floor(top);
}

export function paint() {
  isPaintDue = false;
  markNodes();
  if (!plan || !scroller.offsetParent) return;
  const [colours, marks] = [palette(), ticks()];
  const [height, scroll] = [layOut(), view.isPrinting ? 0 : scroller.scrollTop];
  drawAxis(document.getElementById("axis"), marks, colours);
  drawLanes(canvas, scroll, view.isPrinting ? Math.min(height, 8000) : Math.min(height, scroller.clientHeight), marks, colours);
  drawDemand(document.getElementById("demand"), colours);
  if (plan.tradeoff.length > 0) drawTradeoff(document.getElementById("tradeoff"), colours);
  Object.assign(canvas.dataset, { from: view.from, to: view.to });
}

export function repaint() {
  if (!isPaintDue) requestAnimationFrame(paint);
  isPaintDue = true;
}

export function show(from, to) {
  const [first, last] = limits();
  const margin = (last - first) * MARGIN;
  const length = Math.min(Math.max(to - from, usualLength / 20, Math.abs(from) * 1e-12), last - first + 2 * margin);
  view.from = Math.min(Math.max((from + to - length) / 2, first - margin), last + margin - length);
  view.to = view.from + length;
  repaint();
}

export function zoom(factor, around = (view.from + view.to) / 2) {
  show(around - (around - view.from) * factor, around + (view.to - around) * factor);
}

export function pan(pixels) {
  const shift = timeAt(view.gutter + pixels) - view.from;
  show(view.from + shift, view.to + shift);
}

export function showAll() {
  const [first, last] = limits();
  // Far deadlines would squeeze the plan itself into a corner.
  const [from, to] = last - first < 3 * (whole[1] - whole[0]) ? [first, last] : whole;
  show(from - (to - from) * MARGIN, to + (to - from) * MARGIN);
}

export function scrollToLane(lane) {
  layOut();
  const isInView = lane.top >= scroller.scrollTop && lane.top + heightOf(lane) <= scroller.scrollTop + scroller.clientHeight;
  if (!isInView) scroller.scrollTop = lane.top - scroller.clientHeight / 2;
}

export function select(item) {
  view.selected = item;
  showDetails(item);
  if (scroller.hidden) return markNodes();
  if (item && (item.end < view.from || item.start > view.to)) pan(xOf((item.start + item.end) / 2) - (view.gutter + view.width) / 2);
  if (item?.shownIn) scrollToLane(item.shownIn);
  repaint();
}

export function showItem(item) {
  
  const margin = Math.max(item.end - item.start, 6 * usualLength);
  view.trouble = null;
  view.marked = view.matches.length > 0 ? new Set(view.matches) : null;
  show(item.start - margin, item.end + margin);
  select(item);
  nodesOfItems.get(item)?.[0].scrollIntoView({ block: "center" });
  // Its controls are there.
  if (editor.isPresent) document.getElementById("details").scrollIntoView({ block: "nearest" });
}

export function showConflict(conflict) {
  const rows = conflict.items.map((index) => items[index]);
  const margin = Math.max((conflict.span[1] - conflict.span[0]) / 4, 3 * usualLength);
  Object.assign(view, { marked: new Set(rows), trouble: conflict.span, selected: null });
  show(conflict.span[0] - margin, conflict.span[1] + margin);
  if (rows[0].shownIn) scrollToLane(rows[0].shownIn);
  const names = element("details", { open: rows.length <= 12 }, element("summary", {}, "Their names"), rows.map(nameOf).join(", "));
  document.getElementById("details").replaceChildren(element("h2", {}, `${rows.length} in the conflict shown`), names);
  document.getElementById("details").classList.remove("is-hint");
}

export function laneAt({ offsetY }) {
  const y = offsetY + scroller.scrollTop;
  const lane = lanes[firstWhere(lanes, (other) => other.top + heightOf(other) > y)];
  return lane?.top <= y ? lane : null;
}

export function itemAt({ offsetX, offsetY }) {
  const lane = laneAt({ offsetY });
  if (!lane || offsetX < view.gutter) return null;
  const depth = offsetY + scroller.scrollTop - lane.top;
  const isInBand = ([offset, height]) => offset <= depth && depth <= offset + height;
  const within = (slack) => lane.items.findLast((item) => xOf(item.start) - slack <= offsetX && offsetX <= xOf(item.end) + slack && isInBand(bandOf(item, lane)));
  const item = within(0) ?? within(2) ?? null;
  // A row in several lanes is followed in the one where it was last pointed at.
  if (item) item.shownIn = lane;
  return item;
}
