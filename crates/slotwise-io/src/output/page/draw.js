// Paints the axis, the lanes and the demand. Only what is in view is touched, so size costs little.
import { clockNow } from "./axis.js";
import { bandOf, demandOf, firstWhere, groups, heightOf, items, lanes, nameOf, plan, timeAt, view, xOf } from "./model.js";

export const GROUP_HEIGHT = 22;
export const LABELLED_FROM = 14;
export const FONT = "12px system-ui, sans-serif";
const COLOURS = "paper stripe line ink faint bar bar-edge upgrade upgrade-edge out out-edge second second-edge moved closed focus good";
/** With no more rows than this, all windows are drawn. */
export const FEW_ROWS = 40;

export function palette() {
  const style = getComputedStyle(document.documentElement);
  return Object.fromEntries(COLOURS.split(" ").map((name) => [name, style.getPropertyValue(`--${name}`)]));
}

/** Sizes and clears a canvas, and returns its context. */
function surface(canvas, width, height, colours) {
  const scale = Math.max(devicePixelRatio, view.isPrinting ? 2 : 1);
  const size = [Math.round(width * scale), Math.round(height * scale)];
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext("2d");
  context.setTransform(scale, 0, 0, scale, 0, 0);
  Object.assign(context, { font: FONT, textBaseline: "middle", textAlign: "left", globalAlpha: 1 });
  box(context, colours.paper, 0, 0, width, height);
  return context;
}

function box(context, fill, x, y, width, height) {
  context.fillStyle = fill;
  context.fillRect(x, y, width, height);
}

/** Fills a span of time, kept within the chart and at least a pixel wide. */
function stretch(context, fill, [start, end], y, height) {
  const [left, right] = [Math.max(xOf(start), view.gutter), Math.min(xOf(end), view.width)];
  if (end > view.from && start < view.to) box(context, fill, left, y, Math.max(right - left, 1), height);
}

function label(context, fill, text, x, y, room = Infinity) {
  const width = context.measureText(text).width;
  const kept = width <= room ? text.length : Math.floor((text.length * room) / width) - 2;
  context.fillStyle = fill;
  if (kept === text.length) context.fillText(text, x, y);
  else if (kept >= 3) context.fillText(`${text.slice(0, kept)}…`, x, y);
}

function hatching(context, colour) {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  const pen = tile.getContext("2d");
  for (let at = 0; at < 6; at++) box(pen, colour, at, 5 - at, 1, 1);
  return context.createPattern(tile, "repeat");
}

export function drawAxis(canvas, { fine, coarse }, colours) {
  const height = coarse.length > 0 ? 42 : 24;
  const context = surface(canvas, view.width, height, colours);
  for (const [time, text] of fine.filter(([at]) => at >= view.from)) {
    box(context, colours.line, Math.round(xOf(time)), height - 18, 1, 18);
    label(context, colours.faint, text, xOf(time) + 4, height - 10, view.width - xOf(time) - 4);
  }
  context.font = `600 ${FONT}`;
  coarse.forEach(([time, text], index) => {
    const [left, right] = [Math.max(xOf(time), view.gutter), Math.min(xOf(coarse[index + 1]?.[0] ?? Infinity), view.width)];
    if (time >= view.from) box(context, colours.faint, Math.round(left), 4, 1, height);
    if (right - left > context.measureText(text).width + 6) label(context, colours.ink, text, left + 4, 13);
  });
  box(context, colours.line, 0, height - 1, view.width, 1);
  drawNow(context, height - 6, 6, colours);
}

/** A dark corner at the top right of a bar. */
function drawPin(context, right, top, colours) {
  const size = Math.min(Math.max(view.laneHeight / 2.5, 5), 11);
  context.fillStyle = colours.ink;
  context.fill(new Path2D(`M${right} ${top}v${size}l${-size} ${-size}z`));
}

/** More would not fit the screen. */
const MOST_CAUSES_NAMED = 20;

/** A resource is taken while another is that has a part in common with it. */
function drawShadow(context, { start, end, causes }, y, height, colours) {
  const [left, right] = [Math.max(xOf(start), view.gutter), Math.min(xOf(end), view.width)];
  if (right <= left) return;
  const inset = height >= LABELLED_FROM ? 2 : 0;
  box(context, colours.line, left, y + inset, right - left - (right - left > 4 ? 1 : 0), height - 2 * inset);
  if (inset === 0 || right - left <= 16) return;
  const text = causes.slice(0, MOST_CAUSES_NAMED).map(({ item, on }) => `${on}: ${nameOf(item)}`).join(", ");
  label(context, colours.faint, text, left + 4, y + height / 2 + 1, right - left - 7);
}

function drawItem(context, item, y, room, colours) {
  const isStacked = room !== view.laneHeight;
  const inset = room >= LABELLED_FROM && !isStacked ? 2 : room > 3 ? 0.5 : 0;
  const [top, height] = [y + inset, room - 2 * inset];
  const [left, right] = [Math.max(xOf(item.start), view.gutter), Math.min(xOf(item.end), view.width)];
  const [width, edge] = [Math.max(right - left - (right - left > 4 ? 1 : 0), 0.6), colours[`${item.style}-edge`]];
  const opacity = view.marked && !view.marked.has(item) ? 0.2 : 1;
  if (item.held) {
    context.globalAlpha = 0.45 * opacity;
    stretch(context, edge, item.held, top + height / 4, height / 2);
  }
  context.globalAlpha = opacity;
  if (right <= left) return;
  // A bar too small for an outline takes the outline's stronger colour.
  const isSmall = height < 6 || width < 4;
  if (isSmall && item.style === "bar") context.globalAlpha = 0.7 * opacity;
  box(context, item.moved ? colours.moved : edge, left, top, width, height);
  const border = item.moved ? 2 : 1;
  if (!isSmall) box(context, colours[item.style], left + border, top + border, width - 2 * border, height - 2 * border);
  if (item.pinned) drawPin(context, right - 1, top, colours);
  const text = (item.breaks ? "! " : "") + (item.upgrade ? "↑ " : "") + nameOf(item);
  if (width >= 7 && height > 1.5 * width && height > 40) {
    context.save();
    context.setTransform(context.getTransform().translate(left + width / 2 + 0.5, top + height - 5).rotate(-90));
    context.font = `${Math.min(Math.floor(width) + 1, 12)}px system-ui, sans-serif`;
    label(context, colours.ink, text, 0, 0, height - 9);
    context.restore();
  } else if (width > 16 && room >= LABELLED_FROM) label(context, colours.ink, text, left + 4, top + height / 2 + 1, width - 7);
}

/** `bottom` is that of the row's bar. */
function drawWindows(context, item, bottom, colours) {
  for (const window of item.windows ?? []) {
    stretch(context, colours[`${item.style}-edge`], window, bottom - 2, 1.5);
    for (const end of window) stretch(context, colours[`${item.style}-edge`], [end, end], bottom - 7, 6);
  }
}

function drawFocus(context, item, scroll, colours) {
  const [offset, height] = bandOf(item, item.shownIn);
  const y = item.shownIn.top + offset - scroll;
  context.globalAlpha = 0.18;
  for (const window of item.windows ?? []) stretch(context, colours.focus, window, y, height);
  Object.assign(context, { globalAlpha: 1, strokeStyle: colours.focus, lineWidth: 2 });
  drawWindows(context, item, y + height, colours);
  const [left, right] = [Math.max(xOf(item.start), view.gutter), Math.min(xOf(item.end), view.width)];
  if (left <= right) context.strokeRect(left, y + 1, Math.max(right - left, 2), Math.max(height - 2, 2));
}

function drawGhost(context, { lane, span, windows, text }, scroll, colours) {
  const [y, [start, end]] = [lane.top - scroll, span];
  context.globalAlpha = 0.14;
  for (const window of windows ?? [[view.from, view.to]]) stretch(context, colours.focus, window, y, heightOf(lane));
  context.globalAlpha = 0.6;
  stretch(context, colours.focus, [start, end], y, heightOf(lane));
  context.globalAlpha = 1;
  const width = context.measureText(text).width + 12;
  const [left, top] = [Math.min(Math.max(xOf(start), view.gutter), view.width - width), y >= 20 ? y - 20 : y + heightOf(lane)];
  box(context, colours.ink, left, top, width, 20);
  label(context, colours.paper, text, left + 6, top + 11);
}

/** A line at this moment, if that is in view. On paper it would soon be wrong. */
function drawNow(context, top, height, colours) {
  const now = plan.axis === "dated" && !view.isPrinting ? clockNow(plan.zone) : Infinity;
  if (now >= view.from && now <= view.to) box(context, colours.good, Math.round(xOf(now)) - 1, top, 2, height);
}

export function drawLanes(canvas, scroll, height, { fine }, colours) {
  const context = surface(canvas, view.width, height, colours);
  const [closed, size] = [hatching(context, colours.closed), view.laneHeight];
  const shown = lanes.slice(firstWhere(lanes, (lane) => lane.top + heightOf(lane) > scroll), firstWhere(lanes, (lane) => lane.top >= scroll + height));
  for (const lane of shown.filter((own) => heightOf(own) >= 8)) box(context, lane.bands ? colours.faint : colours.stripe, 0, lane.top - scroll + heightOf(lane) - 1, view.width, 1);
  for (const [time] of fine.filter(([at]) => at >= view.from)) box(context, colours.line, Math.round(xOf(time)), 0, 1, height);
  const [first, last] = [shown.find((lane) => lane.resource !== undefined), shown.findLast((lane) => lane.resource !== undefined)];
  if (first) for (const { span } of plan.closures.filter(({ lane }) => lane === null)) stretch(context, closed, span, first.top - scroll, last.top + heightOf(last) - first.top);
  for (const lane of shown) {
    const y = lane.top - scroll;
    for (const span of lane.closures) stretch(context, closed, span, y, heightOf(lane));
    for (const shadow of lane.shadows) drawShadow(context, shadow, y, heightOf(lane), colours);
    const from = firstWhere(lane.items, (item) => item.start + lane.longest >= view.from);
    for (let index = Math.max(from - 1, 0); index < lane.items.length; index++) {
      const item = lane.items[index];
      const [offset, room] = bandOf(item, lane);
      drawItem(context, item, y + offset, room, colours);
      if (items.length <= FEW_ROWS || (item.reason && size >= 8)) drawWindows(context, item, y + offset + room, colours);
      if (item.start > view.to) break;
    }
    context.globalAlpha = 1;
    context.font = heightOf(lane) < 12 ? `${Math.floor(heightOf(lane))}px system-ui, sans-serif` : FONT;
    if (heightOf(lane) >= 8) label(context, colours.faint, lane.name, 10, y + heightOf(lane) / 2 + 0.5, view.gutter - 14);
    if (lane.size && heightOf(lane) >= 3 * LABELLED_FROM) label(context, colours.faint, `for ${lane.size}`, 10, y + heightOf(lane) / 2 + LABELLED_FROM, view.gutter - 14);
    context.font = FONT;
  }
  context.font = `600 ${FONT}`;
  for (const group of groups.filter(({ name }) => name)) {
    const y = group.lanes[0].top - GROUP_HEIGHT - scroll;
    box(context, colours.stripe, 0, y + 2, view.width, GROUP_HEIGHT - 3);
    const isStock = group.lanes[0].resource !== undefined;
    const count = isStock ? group.lanes.length : group.lanes.reduce((sum, lane) => sum + lane.items.length, 0);
    const amount = group.isPeople ? group.lanes.length : `${count} ${plan.nouns[Number(isStock)]}${count === 1 ? "" : "s"}`.replace(/persons$/u, "people");
    label(context, colours.ink, `${group.name} · ${amount}`, 10, y + GROUP_HEIGHT / 2 + 1, view.width - 20);
  }
  if (view.trouble) {
    context.globalAlpha = 0.15;
    stretch(context, colours["out-edge"], view.trouble, 0, height);
    context.globalAlpha = 1;
    for (const end of view.trouble) stretch(context, colours["out-edge"], [end, end], 0, height);
  }
  drawNow(context, 0, height, colours);
  for (const item of [view.selected, view.hovered]) if (item?.shownIn) drawFocus(context, item, scroll, colours);
  if (view.ghost) drawGhost(context, view.ghost, scroll, colours);
}

/** The highest count within each pixel column. */
function columns(steps) {
  let index = firstWhere(steps, ([time]) => time > view.from);
  return Array.from({ length: Math.max(Math.ceil(view.width - view.gutter), 0) }, (_, column) => {
    let most = steps[index - 1]?.[1] ?? 0;
    for (const until = timeAt(view.gutter + column + 1); steps[index]?.[0] < until; index++) most = Math.max(most, steps[index][1]);
    return most;
  });
}

export function drawDemand(canvas, colours) {
  const [height, margin] = [84, 9];
  const context = surface(canvas, view.width, height, colours);
  const { wanted, placed, stock } = Object.fromEntries(Object.entries(demandOf(view.grade)).map(([name, steps]) => [name, columns(steps)]));
  const [most, fullStock] = [Math.max(1, ...wanted, ...stock), Math.max(0, ...stock)];
  const yOf = (count) => height - margin - (count / most) * (height - 2 * margin);
  // On a screen scaled to 125%, columns that share a pixel would show as stripes.
  const scale = context.getTransform().a;
  const edge = (column) => Math.round((view.gutter + column) * scale) / scale;
  wanted.forEach((count, column) => {
    const [x, width] = [edge(column), edge(column + 1) - edge(column)];
    const served = plan.status === "none" ? Math.min(count, stock[column]) : placed[column];
    box(context, colours["out-edge"], x, yOf(count), width, yOf(served) - yOf(count));
    box(context, colours.bar, x, yOf(served), width, yOf(0) - yOf(served));
    if (fullStock > 0 && column % 6 < 4) box(context, colours.ink, x, yOf(stock[column]) - 0.5, width, 1);
  });
  context.textAlign = "right";
  const marks = [0, fullStock, most].filter((count, index, all) => all.slice(0, index).every((other) => Math.abs(yOf(other) - yOf(count)) > 11));
  for (const count of marks) label(context, colours.faint, String(count), view.gutter - 6, yOf(count));
}

export function drawTradeoff(canvas, colours) {
  const [size, left, bottom, most] = [290, 34, 34, Math.max(1, plan.tradeoff.at(-1)[0])];
  const context = surface(canvas, size, size, colours);
  const point = ([first, second]) => [left + (first / most) * (size - left - 14), size - bottom - (second / most) * (size - bottom - 10)];
  const [originX, originY] = point([0, 0]);
  box(context, colours.faint, originX, 6, 1, originY - 6);
  box(context, colours.faint, originX, originY, size - left - 8, 1);
  const best = Number(plan.value);
  for (const pair of plan.tradeoff) {
    const [x, y] = point(pair);
    const radius = Math.min(...pair) === best ? 4 : 2;
    box(context, colours[radius > 2 ? "upgrade-edge" : "bar-edge"], x - radius, y - radius, 2 * radius, 2 * radius);
  }
  for (const count of new Set([0, best, most])) {
    context.textAlign = "right";
    label(context, colours.faint, String(count), left - 6, point([0, count])[1]);
    context.textAlign = "center";
    label(context, colours.faint, String(count), point([count, 0])[0], originY + 11);
  }
  label(context, colours.faint, "events in one venue against the other", size / 2 + 10, size - 7);
}
