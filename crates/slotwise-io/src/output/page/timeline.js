// Shows a plan, and answers the mouse and the keyboard.
import { editor, items, lanes, load, namesOfExtras, namesOfLanes, namesOfPeople, plan, timeAt, view } from "./model.js";
import { buildPanels, describe, showDetails } from "./panels.js";
import { canvas, itemAt, paint, pan, repaint, scroller, select, showAll, showConflict, showItem, zoom } from "./viewport.js";
import { offer, showViews } from "./views.js";

const [tip, search, gradeChoice] = ["tip", "search", "demand-grade"].map((id) => document.getElementById(id));
let drag = null;

export function hover(event) {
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

function markMatches() {
  const wanted = search.value.trim().toLowerCase();
  const text = (item) => (item.searched ??= [item.label, item.name, ...namesOfLanes(item), ...namesOfExtras(item), ...namesOfPeople(item), ...item.cells].join("\n").toLowerCase());
  const isExact = (item) => Number([item.label, item.name].some((own) => own?.toLowerCase() === wanted));
  const matches = wanted ? items.filter((item) => text(item).includes(wanted)).sort((a, b) => isExact(b) - isExact(a)) : [];
  Object.assign(view, { matches, marked: wanted ? new Set(matches) : null, trouble: null });
  document.getElementById("found").value = wanted ? `${matches.length} found` : "";
}

search.addEventListener("input", () => {
  markMatches();
  select(null);
});
search.addEventListener("keydown", ({ key }) => {
  const { matches, selected } = view;
  if (key === "Enter" && matches.length > 0) showItem(matches[(matches.indexOf(selected) + 1) % matches.length]);
});
gradeChoice.addEventListener("change", () => {
  view.grade = Number(gradeChoice.value);
  repaint();
});
document.getElementById("zoom-in").addEventListener("click", () => zoom(0.5));
document.getElementById("zoom-out").addEventListener("click", () => zoom(2));
document.getElementById("zoom-all").addEventListener("click", showAll);
document.getElementById("print").addEventListener("click", () => (editor.print && plan.status !== "none" ? editor.print() : print()));
document.getElementById("close-dock").addEventListener("click", clearMarks);
scroller.addEventListener("scroll", repaint);
addEventListener("resize", repaint);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaint);
matchMedia("print").addEventListener("change", ({ matches: isPrinting }) => {
  view.isPrinting = isPrinting;
  paint();
});

/** With `keepsView`, the plan is a changed one: the same time stays in view, and the same row selected. */
export function present(data, keepsView = false) {
  const selectedId = keepsView ? view.selected?.id : undefined;
  load(data);
  Object.assign(view, { selected: items.find((item) => item.id === selectedId) ?? null, hovered: null, ghost: null });
  search.value = "";
  markMatches();
  buildPanels({ showItem, showConflict });
  offer(gradeChoice, plan.grades.map((grade, rank) => [rank || -1, rank === 0 ? "all grades" : `grade ${grade} and higher`]));
  view.grade = Number(gradeChoice.value || -1);
  showViews(keepsView);
  showDetails(view.selected);
  paint();
  if (plan.conflicts.length > 0) showConflict(plan.conflicts[0]);
}
