// The text around the chart. Users' text is only ever set as text, never as markup.
import { FEW_ROWS } from "./draw.js";
import { editor, items, nameOf, namesOfExtras, namesOfLanes, plan } from "./model.js";

const FIRST_LISTED = 40;
/** What would help stands below these, and must not be pushed out of sight. */
const FIRST_LEFT_OUT = 4;
const MOST_PRINTED = 2000;

/** For each list, a function that shows so many of its entries. */
let listOpeners = [];
addEventListener("beforeprint", () => listOpeners.forEach((show) => show(MOST_PRINTED)));

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A heading and a list of all that is known of a row. */
export function describe(item) {
  const facts = [
    ["id", item.name && !item.label.startsWith(item.name) && item.label],
    [plan.nouns[1], namesOfLanes(item).join(", ") + (item.upgrade ? " (an upgrade)" : "")],
    ["with", namesOfExtras(item).join(", ")],
    [item.lane === undefined && item.windows ? "window" : "time", item.when],
    ["pinned", item.pinned === true ? "must be placed" : item.pinned && `to ${item.pinned}`],
    ["begun", item.begun && "yes, so it stays where it is"],
    ["left out", item.reason],
    ["change", item.moved],
    ...(item.breaks ?? []).map((message) => ["broken wish", message]),
    ["value if required", item.whatIf],
    ...plan.headers.map((header, column) => [header === plan.nouns[1] ? `${header} asked` : header, item.cells[column]]),
  ];
  const entries = facts.filter(([, text]) => text && text !== item.name).flatMap(([name, text]) => [element("dt", {}, name), element("dd", {}, text)]);
  const name = nameOf(item) === item.label ? [] : [element("p", {}, element("b", {}, item.name))];
  return [element("h2", {}, item.label), ...name, element("dl", {}, ...entries)];
}

export function showDetails(item) {
  const content = item ? [...describe(item), ...editor.toolsFor(item)] : [element("p", { className: "faint" }, editor.hint)];
  document.getElementById("details").replaceChildren(...content);
  document.getElementById("details").classList.toggle("is-hint", !item);
}

export function folded(title, ...children) {
  return element("details", {}, element("summary", {}, title), ...children);
}

/** The name in bold, and the id beside it if that says more. */
export function nameAndId(item) {
  const hasBoth = item.name && !item.label.startsWith(item.name);
  return [element("b", {}, nameOf(item)), ...(hasBoth ? [element("span", { className: "faint id" }, item.label)] : [])];
}

/** Long lists open on request, and for printing. */
function addList(title, entries, render, isFolded = false, first = FIRST_LISTED) {
  if (entries.length === 0) return;
  const list = element("ul", {});
  const more = element("button", { type: "button" }, `Show all ${entries.length}`);
  const show = (count) => {
    for (const entry of entries.slice(list.children.length, count)) list.append(element("li", {}, render(entry)));
    more.hidden = count >= entries.length;
  };
  more.addEventListener("click", () => show(entries.length));
  listOpeners.push(show);
  show(first);
  const parts = isFolded ? [folded(title, list, more)] : [element("h2", {}, title), list, more];
  document.getElementById("lists").append(element("section", {}, ...parts));
}

function addLegend() {
  const key = (name, fill, edge) => {
    const swatch = element("i", {});
    Object.assign(swatch.style, { background: fill, borderColor: `var(--${edge})` });
    return element("span", {}, swatch, name);
  };
  const has = (field) => items.some((item) => item[field]);
  const isAnyoneBusy = plan.people.some((person) => person?.busy.length > 0);
  const hasPlan = plan.status !== "none";
  const keys = [
    hasPlan && key(plan.isSplit ? "venue A" : "placed", "var(--bar)", "bar-edge"),
    plan.isSplit && key("venue B", "var(--second)", "second-edge"),
    has("upgrade") && key("↑ upgrade", "var(--upgrade)", "upgrade-edge"),
    has("pinned") && key("pinned", "linear-gradient(45deg, transparent 65%, var(--ink) 0)", "faint"),
    has("moved") && key("moved", "none", "moved"),
    has("breaks") && key("! breaks a wish", "linear-gradient(90deg, var(--upgrade-edge) 30%, transparent 0)", "bar-edge"),
    (has("reason") || !hasPlan) && key(hasPlan ? "left out" : "in conflict", "var(--out)", "out-edge"),
    hasPlan && plan.lanes.some((lane) => lane.overlapping) && key("taken through a part or a whole", "var(--line)", "paper"),
    has("held") && key("set-up, clearing", "color-mix(in srgb, var(--bar-edge) 45%, transparent)", "paper"),
    has("windows") && hasPlan && key(items.length > FEW_ROWS ? "window (point at a job)" : "window", "linear-gradient(transparent 70%, var(--bar-edge) 0)", "paper"),
    (plan.closures.length > 0 || isAnyoneBusy) && key(isAnyoneBusy ? "closed, busy" : "closed", "repeating-linear-gradient(135deg, var(--closed) 0 1px, transparent 0 4px)", "closed"),
  ];
  document.getElementById("legend").replaceChildren(...keys.filter(Boolean));
}

export function buildPanels({ showItem, showConflict }) {
  document.title = plan.heading ?? `Plan for ${plan.title}`;
  document.getElementById("title").textContent = document.title;
  document.getElementById("summary").textContent = plan.summary;
  const verdict = { optimal: "proved optimal", stopped: "best found", none: plan.conflicts.length > 0 ? "impossible" : "no plan yet" };
  const leftOut = items.filter((item) => item.reason);
  // Green means that all is placed and nothing is in doubt.
  const isSettled = leftOut.length + plan.warnings.length === 0 && !items.some((item) => item.misfit);
  const [className, textContent] = items.length === 0 ? ["", "nothing to plan"] : [plan.status === "optimal" && !isSettled ? "stopped" : plan.status, plan.verdict ?? verdict[plan.status]];
  Object.assign(document.getElementById("status"), { className, textContent });
  document.getElementById("demand-name").textContent = plan.isSplit ? "Events at once" : "Demand against stock (dashed); what is not met is red";
  document.getElementById("lists").replaceChildren();
  listOpeners = [];
  addLegend();

  const button = (onclick, ...children) => element("button", { type: "button", onclick }, ...children);
  const row = (text) => (item) => button(() => showItem(item), ...nameAndId(item), text(item));
  addList(`Left out (${leftOut.length})`, leftOut, row((item) => `${capitalised(item.reason)}.`), false, editor.cures ? FIRST_LEFT_OUT : FIRST_LISTED);
  addList(`Conflicts (${plan.conflicts.length})`, plan.conflicts, (conflict) => button(() => showConflict(conflict), conflict.message));
  if (!editor.cures) addList("Remedies", plan.remedies, (text) => text);
  else if (leftOut.length + plan.conflicts.length > 0 && !plan.isSplit) document.getElementById("lists").append(editor.cures());
  addList("Warnings", plan.warnings, editor.worded);
  addList("Staying where it no longer suits", items.filter((item) => item.misfit), row((item) => `in ${namesOfLanes(item).join(", ")}`));
  const cases = (wish) => element("ul", {}, ...wish.cases.map((own) => element("li", {}, button(() => showConflict(own), own.message))));
  addList("Broken wishes", plan.brokenWishes ?? [], (wish) => folded(wish.summary, cases(wish)));
  addList("Goals, in order", plan.goals, (text) => text);
  const curve = plan.tradeoff.length > 0 ? element("canvas", { id: "tradeoff", role: "img", ariaLabel: "Unbeaten pairs of programme sizes" }) : null;
  if (curve) document.getElementById("lists").append(element("section", {}, element("h2", {}, "Trade-off"), curve));
  const moved = items.filter((item) => item.moved);
  addList(`Changes (${moved.length})`, moved, (item) => button(() => showItem(item), item.moved));
  const pinned = items.filter((item) => item.pinned || item.added);
  const pinning = (item) => (typeof item.pinned === "string" ? `to ${item.pinned}` : item.added ? "added" : "must be placed");
  addList(`Pinned (${pinned.length})`, pinned, row(pinning));
  for (const list of editor.lists()) addList(...list);
  const costly = plan.status === "none" ? [] : items.filter((item) => item.whatIf && item.whatIf !== plan.value);
  addList(`What if required (the best value is ${plan.value})`, costly, row((item) => item.whatIf));
  addList("Notes on the input", plan.notes, editor.worded, true);
}
