// Deals the plan out to sheets: a day or a week to each, with a column for each resource, person or day.
import { DAY, HOUR } from "./axis.js";
import { dayName, dayOf, hasDays, hasStays, isOfOwner, midnightOf, placedItems } from "./look.js";
import { attendantsOf, closuresOf, demandOf, editor, hasRole, items, lanesOf, look, membersOf, plan } from "./model.js";

/** More columns than this leave no room for names on paper, so they go on a further sheet. */
const MOST_COLUMNS = 8;
/** A sheet for each of more rows than this would take the browser many seconds. */
const MOST_ITEMS = 5000;
/** Empty days and resources are shown as places to move rows to, while they are as few as this. */
const MOST_DAYS_TO_FILL = 14;
const MOST_RESOURCES_TO_FILL = 24;
/** A longer stretch of free time includes the night, which nobody wants to scroll through. */
const LONGEST_WORKING_DAY = 15 * HOUR;
/** Days that have only names stay on one sheet while their made-up dates lie within this, as a week of half days does. */
const LONGEST_NAMED_WEEK = 21 * DAY;
/** The fifth day of 1970 was a Monday. */
const FIRST_MONDAY = 4 * DAY;

const weekOf = (day) => (plan.hasNamedDays && plan.slots.at(-1).span[0] - plan.slots[0].span[0] < LONGEST_NAMED_WEEK ? 0 : plan.axis === "dated" ? Math.floor((day - FIRST_MONDAY) / (7 * DAY)) : plan.weeks?.length ? Math.floor(day / (7 * DAY)) : 0);
const ascending = (numbers) => [...new Set(numbers)].sort((a, b) => a - b);

/** Which grids suit the plan. Stays of several days are better seen on the timeline. */
export function gridViews() {
  const placed = placedItems();
  const suits = placed.length > 0 && placed.length <= MOST_ITEMS && !plan.isSplit && !hasStays();
  return suits ? ["day", ...(hasDays() && new Set(placed.map(dayOf)).size > 1 ? ["week"] : [])] : [];
}

function joinedSpans(spans) {
  const joined = [];
  for (const [start, end] of spans.toSorted((a, b) => a[0] - b[0])) {
    if (joined.at(-1)?.[1] >= start) joined.at(-1)[1] = Math.max(joined.at(-1)[1], end);
    else joined.push([start, end]);
  }
  return joined;
}

/** For each day, the times at which some job may run and some resource is open. Without slots, only a page that moves jobs needs them. */
function workingHours() {
  if (plan.slots?.length > 0) return Map.groupBy(plan.slots.map(({ span }) => span), ([start]) => midnightOf(start));
  if (!editor.isPresent || !plan.isFit || plan.axis === "number") return new Map();
  const stock = demandOf(-1).stock;
  const open = joinedSpans(stock.flatMap(([time, count], index) => (count > 0 ? [[time, stock[index + 1][0]]] : [])));
  const windows = joinedSpans(items.flatMap((item) => item.windows));
  const common = open.flatMap(([from, to]) => windows.map(([start, end]) => [Math.max(from, start), Math.min(to, end)]).filter(([start, end]) => start < end));
  return Map.groupBy(common.filter(([start, end]) => end - start <= LONGEST_WORKING_DAY), ([start]) => midnightOf(start));
}

/** The times in which the person, or some part of them, waits against a wish; each as `{ span, message }`. */
function gapsOf(person) {
  const isOwn = (own) => own === person || plan.people[own]?.wholes.includes(person);
  const cases = (plan.brokenWishes ?? []).flatMap((wish) => wish.cases).filter((own) => own.people?.some(isOwn));
  return cases.flatMap(({ gaps, message }) => gaps.map((span) => ({ span, message })));
}

/** Each resource or person, as `{ name, resource, person, rows, gaps, closed }`. */
function ownersOf(rows, by) {
  const [isPeople, named] = [by === "people", by === "people" ? plan.people : plan.lanes];
  const pairs = Map.groupBy(rows.flatMap((item) => (isPeople ? attendantsOf(item) : [...lanesOf(item), ...(look.owner ? membersOf(item) : [])]).map((owner) => [owner, item])), ([owner]) => owner);
  const showsIdle = editor.isPresent && !isPeople && plan.lanes.filter((lane) => !lane.isNowhere).length <= MOST_RESOURCES_TO_FILL;
  const closures = Map.groupBy(editor.isPresent ? plan.closures : [], (closure) => closure.lane);
  const hasParts = !isPeople && plan.lanes.some((lane) => lane.overlapping);
  const onLanes = Map.groupBy((hasParts ? placedItems() : []).flatMap((item) => lanesOf(item).map((lane) => [lane, item.span])), ([lane]) => lane);
  const takenThroughOthers = (lane) => (plan.lanes[lane].overlapping ?? []).flatMap((other) => onLanes.get(other) ?? []).map(([, span]) => span);
  const closedOf = (owner) => (isPeople ? named[owner].busy : [...(closures.get(null) ?? []).map(({ span }) => span), ...closuresOf(owner, closures), ...takenThroughOthers(owner)]);
  const owners = ascending(showsIdle ? [...plan.lanes.keys()].filter((lane) => (look.owner || !plan.lanes[lane].pool) && (!plan.lanes[lane].isNowhere || pairs.has(lane))) : pairs.keys()).filter((owner) => (look.owner ? named[owner].name === look.owner.name : !isPeople || hasRole(named[owner])));
  return owners.map((owner) => ({
    // A bare number says nothing as a heading.
    name: named[owner].isNowhere ? `No ${plan.nouns[1]}` : !isPeople && /^\d{1,2}$/u.test(named[owner].name) ? `${plan.nouns[1]} ${named[owner].name}` : named[owner].name,
    [isPeople ? "person" : "resource"]: owner,
    rows: (pairs.get(owner) ?? []).map(([, item]) => item),
    gaps: isPeople ? gapsOf(owner) : [],
    closed: editor.isPresent ? joinedSpans(closedOf(owner)) : [],
  }));
}

function inEvenParts(columns) {
  const size = Math.ceil(columns.length / Math.ceil(columns.length / MOST_COLUMNS));
  return Array.from({ length: Math.ceil(columns.length / size) || 0 }, (_, part) => columns.slice(part * size, (part + 1) * size));
}

/**
 * `period` is one of `gridViews()`, and `by` is "resources" or "people". A sheet is `{ title, columns }`, and a column
 * is an owner on a `day`, with its working `hours` and its `slots`.
 */
export function sheetsOf(period, by) {
  const [rows, hours] = [placedItems().filter(isOfOwner), workingHours()];
  const isLookedAt = (day) => look.day === null || (period === "week" ? weekOf(day) === weekOf(look.day) : day === look.day);
  const everyDay = [...(period === "week" ? placedItems() : rows).map(dayOf), ...(hours.size <= MOST_DAYS_TO_FILL ? hours.keys() : [])];
  const [days, owners] = [ascending(everyDay).filter(isLookedAt), ownersOf(rows, look.owner?.by ?? by)];
  const slots = Map.groupBy(plan.slots ?? [], ({ span }) => midnightOf(span[0]));
  const rowsByDay = new Map(owners.map((owner) => [owner, Map.groupBy(owner.rows, dayOf)]));
  const column = (owner, day, name) => ({ ...owner, name, day, rows: rowsByDay.get(owner).get(day) ?? [], hours: hours.get(day) ?? [], slots: slots.get(day) ?? [] });
  const isWanted = (own) => own.rows.length > 0 || (editor.isPresent && own.resource !== undefined && owners.length <= MOST_RESOURCES_TO_FILL);
  if (period === "day") {
    const columnsOn = (day) => owners.map((owner) => column(owner, day, owner.name)).filter(isWanted);
    return days.flatMap((day) => inEvenParts(columnsOn(day)).map((columns) => ({ title: dayName(day), columns })));
  }
  const sheetOf = (owner, week) => ({ title: owner.name, columns: week.map((day) => column(owner, day, dayName(day))) });
  const sheets = [...Map.groupBy(days, weekOf).values()].flatMap((week) => owners.map((owner) => sheetOf(owner, week)));
  return sheets.filter(({ columns }) => columns.some(isWanted));
}
