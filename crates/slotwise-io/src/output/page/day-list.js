// One day as plain tables, which a screen reader can follow: who arrives, leaves and stays, or what is on.
import { DAY } from "./axis.js";
import { dayName, dayOf, hasDays, hasStays, isOfOwner, midnightOf, standsFor } from "./look.js";
import { items, namesOfExtras, namesOfLanes, namesOfPeople, plan } from "./model.js";
import { capitalised, element, nameAndId } from "./panels.js";

/** The rest follow on request, since a plan without days may have many thousands. */
const FIRST_IN_A_TABLE = 500;

function tableOfRows(caption, rows, onSelect) {
  const hasPeople = rows.some((item) => item.who);
  const headers = ["Name", capitalised(plan.nouns[1]), "Time", ...(hasPeople ? ["People"] : [])];
  const line = (item) => {
    const place = item.lane === undefined ? "left out" : [...namesOfLanes(item), ...namesOfExtras(item).filter((name) => !namesOfPeople(item).includes(name))].join(", ");
    const change = element("span", { className: "for-planner" }, item.moved && item.lane !== undefined ? " (moved)" : "");
    const name = element("th", { scope: "row" }, element("button", { type: "button", onclick: () => onSelect(item) }, ...nameAndId(item)));
    const cells = [[place, change], [item.when], ...(hasPeople ? [[namesOfPeople(item).join(", ")]] : [])];
    return standsFor(item, element("tr", { className: item.style }, name, ...cells.map((cell) => element("td", {}, ...cell))));
  };
  const body = element("tbody", {}, ...rows.slice(0, FIRST_IN_A_TABLE).map(line));
  const head = element("thead", { hidden: rows.length === 0 }, element("tr", {}, ...headers.map((text) => element("th", { scope: "col" }, text))));
  const more = element("button", { type: "button", hidden: rows.length <= FIRST_IN_A_TABLE }, `Show all ${rows.length}`);
  more.addEventListener("click", () => {
    for (const item of rows.slice(FIRST_IN_A_TABLE)) body.append(line(item));
    more.hidden = true;
  });
  return [element("table", { className: "day-list" }, element("caption", {}, `${caption} (${rows.length})`), head, body), more];
}

export function listOfDay(day, onSelect) {
  const rows = items.filter(isOfOwner).sort((a, b) => (hasStays() ? 0 : a.start - b.start) || (a.lane ?? Infinity) - (b.lane ?? Infinity) || 0);
  const placed = rows.filter((item) => item.lane !== undefined);
  const ofStays = () => ({
    Arrivals: rows.filter((item) => dayOf(item) === day),
    Departures: placed.filter((item) => midnightOf(item.end) === day),
    "Staying on": placed.filter((item) => item.start < day && item.end >= day + DAY),
  });
  const isOnThatDay = (item) => !hasDays() || (item.start < day + DAY && item.end > day);
  const tables = hasStays() ? ofStays() : { [`${capitalised(plan.nouns[0])}s`]: (plan.isFit ? placed : rows).filter(isOnThatDay) };
  const parts = Object.entries(tables).flatMap(([caption, own]) => tableOfRows(caption, own, onSelect));
  return [element("section", { className: "sheet" }, element("h2", {}, dayName(day)), ...parts)];
}
