// The first rows of each table, with menus for what the table is and for what each column is read as.
import { capitalised, element } from "../timeline/panels.js";
import { notice } from "./notice.js";
import { set } from "./question.js";
import { current, currentWork, revise } from "./session.js";
import { PINS_LOST, ROLES, USES, button, counted, menu, plainly, refill } from "./words.js";
import { goalsOf, usesOf, withOptions } from "./work.js";

const PREFIXES = { main: "", resources: "resources.", closed: "closed.", open: "open." };
/** A wish is read only for its goal, so choosing the one chooses the other. */
const GOAL_OF = { target: "least-delay", group: "fewest-switches", preferred: "preferred" };

const isOf = (use, name) => (use === "main" ? !name.includes(".") : name.startsWith(PREFIXES[use]));

/** Replaces the work's tables. What was chosen for the tables with these uses would not suit those that follow them. */
function rearrange(tables, uses) {
  const work = currentWork();
  const kept = Object.entries(work.options.column ?? {}).filter(([name]) => !uses.some((use) => use in PREFIXES && isOf(use, name)));
  const grades = uses.includes("resources") ? null : work.options.grades;
  revise({ ...withOptions(work, { column: Object.fromEntries(kept), grades }), tables, ...(uses.includes("main") && { pins: [], added: [] }) });
}

function chooseUse(table, use) {
  const changed = (own) => (own === table ? { ...own, use } : own.use === use ? { ...own, use: null } : own);
  rearrange(currentWork().tables.map(changed), [table.use, use]);
}

/** What a column is read as. A choice shows even where it has no effect yet, such as a grade without a stock. */
function rolesOf(work, use, { headers, readAs, roles }, column) {
  const isChosen = (role) => [work.options.column?.[PREFIXES[use] + role]].flat().includes(headers[column]);
  return roles.filter((role) => readAs[column].includes(role) || isChosen(role));
}

function chooseRoles(use, preview, column, roles) {
  const work = currentWork();
  const [choices, header, formerRoles] = [{ ...work.options.column }, preview.headers[column], rolesOf(work, use, preview, column)];
  const otherPeople = preview.headers.filter((_, other) => other !== column && preview.readAs[other].includes("who"));
  for (const role of formerRoles) choices[PREFIXES[use] + role] = role === "who" && otherPeople.length > 0 ? otherPeople : "";
  for (const role of roles) choices[PREFIXES[use] + role] = role === "who" ? [...otherPeople, header] : header;
  const prefer = [...new Set([...goalsOf(work), ...roles.map((role) => GOAL_OF[role]).filter(Boolean)])];
  // Under other ids, a pin would hold another row or resource.
  const pins = [...roles, ...formerRoles].includes("id") ? [] : work.pins;
  revise({ ...withOptions(work, { column: choices, prefer }), pins }, pins.length < work.pins.length ? PINS_LOST : undefined);
}

/** Takes a choice as the command's `--column` would. */
export function chooseColumn(name, header) {
  const use = Object.keys(PREFIXES).find((own) => isOf(own, name));
  const preview = current().preview?.tables[use];
  if (preview?.headers.includes(header)) chooseRoles(use, preview, preview.headers.indexOf(header), [name.slice(PREFIXES[use].length)]);
}

function heading(work, use, preview, column) {
  const [header, chosen] = [preview.headers[column], rolesOf(work, use, preview, column).join()];
  const offered = Object.entries(ROLES).filter(([roles]) => roles.split(",").every((role) => preview.roles.includes(role)));
  const combined = chosen && !ROLES[chosen] ? [[chosen, chosen.split(",").map((role) => ROLES[role]).join(", ")]] : [];
  // A choice names its column by the header.
  const canBeNamed = header !== "" && preview.headers.indexOf(header) === column;
  const properties = {
    id: `column-${use}-${column}`,
    ariaLabel: `Read ${header} as`,
    className: chosen ? "is-used" : "",
    disabled: !canBeNamed,
    title: canBeNamed ? "" : "To choose, give this column a header of its own in your file.",
  };
  const choose = (roles) => chooseRoles(use, preview, column, roles.split(",").filter(Boolean));
  return element("th", { scope: "col" }, header || "(no header)", menu([["", "Not used"], ...combined, ...offered], chosen, choose, properties));
}

function row({ line, cells, faults, passedOver }) {
  const cell = (text, column) => {
    const fault = faults.find(([own]) => own === column)?.[1];
    return fault ? element("td", { className: "fault", ariaInvalid: "true" }, text, element("small", {}, fault)) : element("td", { title: text }, text);
  };
  const number = element("th", { scope: "row" }, passedOver ? `${line}, ${passedOver}` : String(line));
  return element("tr", { className: passedOver ? "passed-over" : "" }, number, ...cells.map(cell));
}

function upgrades(work, preview) {
  const [stock, main] = [preview.tables.resources.grades, preview.tables.main?.grades ?? []];
  const order = work.options.grades;
  if (stock.length < 2 && !order) return [];
  const isOnlyAsked = (grade) => stock.every((own) => own.toLowerCase() !== grade.toLowerCase());
  const onchange = ({ target }) => set("grades", target.checked ? [...main.filter(isOnlyAsked), ...stock] : null);
  const tick = element("input", { id: "setting-grades", type: "checkbox", checked: Boolean(order), onchange });
  const shift = (place, by, sign, word) => {
    const properties = { id: `grade-${word}-${order[place]}`, ariaLabel: `Rank ${order[place]} ${word}`, disabled: !order[place + by] };
    return button(sign, () => set("grades", order.with(place, order[place + by]).with(place + by, order[place])), properties);
  };
  const chip = (grade, place) => element("span", { className: "grade" }, `${grade} `, shift(place, -1, "←", "lower"), shift(place, 1, "→", "higher"));
  return [
    element("label", { className: "grades" }, tick, "Allow upgrades: a higher grade may serve a lower one"),
    ...(order ? [element("div", { className: "grades" }, "From lowest to highest:", ...order.map(chip))] : []),
  ];
}

function card({ work, preview }, table, index) {
  const use = usesOf(work.verb).includes(table.use) ? table.use : null;
  const [own, name] = [preview?.tables[use], table.sheet ? `${table.name}, sheet ${table.sheet}` : table.name];
  const uses = [...usesOf(work.verb).map((other) => [other, USES[other]]), ["", "nothing that is used"]];
  const remove = () => rearrange(work.tables.filter((other) => other !== table), [table.use]);
  const top = element("div", { className: "heading" }, element("h2", {}, name), "holds");
  top.append(menu(uses, use ?? "", (chosen) => chooseUse(table, chosen || null), { id: `use-${index}`, ariaLabel: `What ${name} holds` }));
  top.append(element("span", { className: "faint" }, own ? counted(own.rowCount, "row") : ""), button("Remove", remove, { ariaLabel: `Remove ${name}` }));
  const section = element("section", { className: "table-card", ariaLabel: name }, top);
  if (!own) return section;
  const head = element("tr", {}, element("th", { scope: "col" }, "Row"), ...own.headers.map((_, column) => heading(work, use, own, column)));
  section.append(element("div", { className: "rows" }, element("table", {}, element("thead", {}, head), element("tbody", {}, ...own.rows.map(row)))));
  if (use === "resources") section.append(...upgrades(work, preview));
  return section;
}

function findings({ work, preview }) {
  const list = (title, entries) => (entries.length > 0 ? [element("section", {}, element("h2", {}, title), element("ul", {}, ...entries.map((entry) => element("li", {}, ...entry))))] : []);
  const fault = ({ place, message, cure }) => [element("b", {}, plainly(place)), plainly(`${capitalised(message)}. ${capitalised(cure)}.`)];
  const more = preview?.moreFaults > 0 ? [[`And ${preview.moreFaults.toLocaleString("en")} more.`]] : [];
  const unused = work.tables.filter((table) => !usesOf(work.verb).includes(table.use));
  const idle = unused.map(({ name, sheet }) => `${sheet ? `Sheet ${sheet} of ` : ""}${name} is not used. If it should be, choose what it holds.`);
  return [
    ...list("To correct", [...(preview?.faults ?? []).map(fault), ...more]),
    ...list("Warnings", [...idle, ...(preview?.warnings ?? [])].map((text) => [plainly(text)])),
    ...list("How the tables were read", (preview?.notes ?? []).map((text) => [plainly(text)])),
  ];
}

let shown = {};

export function showTables({ work, preview: own, refusal }) {
  // Until the new preview comes, the old one keeps the menus, and the focus, in place.
  const preview = own ?? (work.tables === shown.work?.tables && work.verb === shown.work.verb ? shown.preview : undefined);
  const step = { work, preview };
  const rank = (table) => (Object.keys(USES).indexOf(table.use) + 1 || Infinity);
  if (shown.work !== work || shown.preview !== preview) {
    const cards = [...work.tables.entries()].sort((a, b) => rank(a[1]) - rank(b[1]) || 0).map(([index, table]) => card(step, table, index));
    refill(document.getElementById("cards"), [...cards, button("Add or replace files", null, { className: "choose-files", id: "more-files" })]);
  }
  const aside = document.getElementById("findings");
  for (const section of aside.querySelectorAll("section:not(#notice)")) section.remove();
  if (notice.parentElement !== aside) aside.append(notice);
  aside.append(...findings(refusal && !own ? { work } : step));
  shown = step;
}
