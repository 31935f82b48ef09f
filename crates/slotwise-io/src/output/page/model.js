// The plan's data, arranged into groups and lanes, and the state of the view.
import { addShadow, stackBySize, supplyOf, takenBy, usualLoad } from "./loads.js";

const MOST_SPARE_LANES = 12;
/** With more people, those whom no row names have a lane or a sheet only when they are asked for. */
const MOST_PEOPLE_SHOWN = 400;

export let plan = null;
export let items = [];
/** From the first start to the last end, and the median length of a row. */
export let whole = [0, 1];
export let usualLength = 1;
let byStart = [];
let lanesOfPeople = new Map();
/** For each group of people, its parts at every depth. */
let partsOfPeople = new Map();
const demands = new Map();

/** Takes another plan. `arrange` must follow. */
export function load(data) {
  [plan, items, whole] = [data, data.items, data.items.length > 0 ? [Infinity, -Infinity] : [0, 1]];
  for (const item of items) {
    [item.start, item.end] = item.span;
    item.id ??= item.label;
    // A job that is left out is drawn at its earliest, with its windows.
    if (item.lane === undefined && item.length && plan.status !== "none") item.end = item.start + item.length;
    item.style = item.lane === undefined ? "out" : item.upgrade ? "upgrade" : plan.isSplit && item.lane === 1 ? "second" : "bar";
    whole[0] = Math.min(whole[0], item.start);
    whole[1] = Math.max(whole[1], item.end);
  }
  byStart = items.toSorted((a, b) => a.start - b.start || a.end - b.end);
  usualLength = Float64Array.from(items, (item) => item.end - item.start).sort()[items.length >> 1] || 1;
  lanesOfPeople = new Map(plan.lanes.flatMap(({ person }, lane) => (person === undefined ? [] : [[person, lane]])));
  const memberships = plan.people.flatMap((own, person) => (own?.wholes ?? []).map((group) => ({ group, person })));
  partsOfPeople = Map.groupBy(memberships, ({ group }) => group);
  for (const person of items.flatMap((item) => item.who ?? [])) plan.people[person].isNamed = true;
  demands.clear();
}

export const isShown = (person) => Boolean(person) && (person.isNamed || plan.people.length <= MOST_PEOPLE_SHOWN || person.name === look.owner?.name);

/** Those of its people and of their parts who are shown. */
export function attendantsOf(item) {
  const withParts = (item.who ?? []).flatMap((own) => [own, ...(partsOfPeople.get(own) ?? []).map(({ person }) => person)]);
  return [...new Set(withParts)].filter((person) => isShown(plan.people[person]));
}

/** The resources of a row. */
export function lanesOf(item) {
  return item.lane === undefined ? [] : [item.lane, ...(item.moreLanes ?? [])];
}

/** The members of pools that it takes, or that are its own people. */
export function membersOf(item) {
  const own = item.lane === undefined ? [] : (item.who ?? []).flatMap((person) => lanesOfPeople.get(person) ?? []);
  return [...new Set([...(item.also ?? []), ...own])];
}

/** The closures of a resource, those of its parts, and its busy times if it is a person. */
export function closuresOf(resource, byLane) {
  const { parts = [], person } = plan.lanes[resource];
  return [...[resource, ...parts].flatMap((lane) => byLane.get(lane) ?? []).map(({ span }) => span), ...(plan.people[person]?.busy ?? [])];
}

export const nameOf = (item) => item.name ?? item.label;
/** Without those that only stand for having none. */
export const namesOfLanes = (item) => lanesOf(item).filter((lane) => !plan.lanes[lane].isNowhere).map((lane) => plan.lanes[lane].name);
export const namesOfExtras = (item) => (item.also ?? []).map((lane) => plan.lanes[lane].name);
export const namesOfPeople = (item) => (item.who ?? []).map((person) => plan.people[person].name);

/**
 * The part of the plan that is looked at: the `owner`, which is `{ by, name }` for one of the "people" or "resources",
 * the `role` of the people, which is the header that names them, and the midnight of a `day`. Each may be null.
 * Looking never changes the plan.
 */
export const look = { owner: null, role: null, day: null };

export const hasRole = (person) => look.role === null || Boolean(person.roles?.includes(look.role));

function newLane(name, resource) {
  return { name, resource, person: undefined, items: [], longest: 0, closures: [], top: 0, tall: 1, bands: null, shadows: [] };
}

function addToLane(lane, item) {
  lane.items.push(item);
  lane.longest = Math.max(lane.longest, item.end - item.start);
  item.shownIn ??= lane;
}

/** Stacks rows that may overlap into as few lanes as they need, up to `most`. */
function stack(rows, most) {
  const stacked = [];
  for (const item of rows) {
    let lane = stacked.find((other) => other.items.at(-1).end <= item.start);
    if (!lane && stacked.length < most) stacked.push((lane = newLane("")));
    addToLane(lane ?? stacked.at(-1), item);
  }
  return stacked;
}

function resourceGroups() {
  if (plan.isSplit) {
    return plan.lanes.map(({ name }, venue) => ({ name: `Venue ${name}`, lanes: stack(byStart.filter((item) => item.lane === venue), 500) }));
  }
  const own = plan.lanes.map(({ name, isNowhere }, resource) => newLane(isNowhere ? "" : name, resource));
  for (const item of byStart) {
    for (const lane of [...lanesOf(item), ...membersOf(item)]) {
      addToLane(own[lane], item);
      for (const other of plan.lanes[lane].overlapping ?? []) addShadow(own[other].shadows, item, plan.lanes[lane].name);
    }
  }
  const closures = Map.groupBy(plan.closures, (closure) => closure.lane);
  const usual = usualLoad(own.filter(({ resource }) => plan.lanes[resource].isShared).flatMap((lane) => lane.items));
  plan.lanes.forEach(({ isShared, size }, resource) => {
    own[resource].closures = closuresOf(resource, closures);
    if (isShared) Object.assign(own[resource], stackBySize(own[resource].items, size, usual), { size });
  });
  const grades = new Map(plan.grades.map((grade) => [grade, []]));
  plan.lanes.forEach(({ group, pool, isNowhere }, resource) => {
    if (pool || (isNowhere && own[resource].items.length === 0)) return;
    if (!grades.has(group)) grades.set(group, []);
    grades.get(group).push(own[resource]);
  });
  const pools = Map.groupBy(own.filter(({ resource }) => plan.lanes[resource].pool), ({ resource }) => plan.lanes[resource].pool);
  const unnamed = grades.size > 1 ? "No grade" : pools.size > 0 ? "Stock" : "";
  const ofGrades = [...grades].map(([grade, members]) => ({ name: grade === null ? unnamed : `Grade ${grade}`, lanes: members }));
  return [...ofGrades, ...[...pools].map(([pool, members]) => ({ name: `Pool ${pool}`, lanes: members }))];
}

/** A lane for each of these people, with their busy times and their rows that are placed. */
function peopleGroup(people) {
  const own = new Map(people.map((person) => [person, { ...newLane(plan.people[person].name), person, closures: plan.people[person].busy }]));
  for (const item of byStart.filter((row) => row.lane !== undefined)) for (const person of attendantsOf(item)) if (own.has(person)) addToLane(own.get(person), item);
  return { name: "People", isPeople: true, lanes: [...own.values()].sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true })) };
}

function allGroups(by) {
  if (plan.status === "none") {
    const blamed = new Set(plan.conflicts.flatMap((conflict) => conflict.items).map((index) => items[index]));
    const people = [...new Set(plan.conflicts.flatMap((conflict) => conflict.people))].filter((person) => plan.people[person]);
    return [{ name: "In conflict", lanes: stack(byStart.filter((item) => blamed.has(item)), 500) }, peopleGroup(people)];
  }
  const leftOut = { name: "Left out", lanes: stack(byStart.filter((item) => item.lane === undefined), MOST_SPARE_LANES) };
  if (by === "people") {
    const nobody = { name: "With nobody", lanes: stack(byStart.filter((item) => item.lane !== undefined && !item.who), MOST_SPARE_LANES) };
    return [peopleGroup([...plan.people.keys()].filter((person) => isShown(plan.people[person]) && (look.owner || hasRole(plan.people[person])))), nobody, leftOut];
  }
  const placed = resourceGroups();
  if (placed.length === 1 && leftOut.lanes.length > 0) placed[0].name ||= "Stock";
  return [...placed, leftOut];
}

export let groups = [];
export let lanes = [];

/** Gives each resource a lane, or with "people" each person. */
export function arrange(by) {
  for (const item of items) item.shownIn = undefined;
  groups = allGroups(look.owner?.by ?? by);
  if (look.owner) {
    groups = groups.map((group) => ({ ...group, lanes: group.lanes.filter((lane) => lane.name === look.owner.name) }));
    for (const item of items) item.shownIn = undefined;
    for (const lane of groups.flatMap((group) => group.lanes)) for (const item of lane.items) item.shownIn = lane;
  }
  groups = groups.filter((group) => group.lanes.length > 0);
  lanes = groups.flatMap((group) => group.lanes);
}

/** What a page that can change the plan adds to the timeline. */
export const editor = {
  isPresent: false,
  hint: "Point at a bar, or pick one with the arrow keys. Drag to pan; Ctrl and the wheel zoom.",
  /** The controls for the selected row. */
  toolsFor: () => [],
  /** A note or a warning, as text or as an element. */
  worded: (text) => text,
  /** Further lists beside the chart, each as `[title, entries, render]`. */
  lists: () => [],
  /** A section that says what would make everything fit, in place of the list of remedies. */
  cures: null,
  /** What the button for printing does, if there is a plan to hand out. */
  print: null,
};

export const view = {
  from: 0,
  to: 1,
  /** The width of the lane names and of the whole chart, in pixels. */
  gutter: 0,
  width: 0,
  laneHeight: 20,
  selected: null,
  hovered: null,
  /** The rows that a search or a conflict singles out, and the conflict's span. */
  marked: null,
  matches: [],
  trouble: null,
  /** What is being dragged: `{ lane, span, windows, text }`. */
  ghost: null,
  grade: -1,
  isPrinting: false,
  isLaidOut: false,
};

export const heightOf = (lane) => view.laneHeight * lane.tall;

/** How far below the top of its lane a row begins, and how high it is. */
export function bandOf(item, lane) {
  const [low, high] = lane.bands?.get(item) ?? [0, 1];
  return [(1 - high) * heightOf(lane), (high - low) * heightOf(lane)];
}

export function xOf(time) {
  return view.gutter + ((time - view.from) / (view.to - view.from)) * (view.width - view.gutter);
}

export function timeAt(x) {
  return view.from + ((x - view.gutter) / (view.width - view.gutter)) * (view.to - view.from);
}

/** The first index in a sorted list for which `isPast` holds. */
export function firstWhere(list, isPast) {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(list[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** How many of the spans run, each perhaps with a number of units, as `[time, count]` at each change. */
function steps(spans) {
  const changes = new Map();
  for (const [start, end, units = 1] of spans) changes.set(start, (changes.get(start) ?? 0) + units).set(end, (changes.get(end) ?? 0) - units);
  let count = 0;
  return [...changes].sort((a, b) => a[0] - b[0]).map(([time, change]) => [time, (count += change)]);
}

/** The resources that are open, as steps. Overlapping closures of one resource count once. */
function supply(resources) {
  const shared = plan.closures.filter((closure) => closure.lane === null).map((closure) => closure.span);
  const own = Map.groupBy(plan.closures, (closure) => closure.lane);
  const open = resources.flatMap((resource) => {
    const closed = [...shared, ...(own.get(resource) ?? []).map((closure) => closure.span)].sort((a, b) => a[0] - b[0]);
    let from = -Infinity;
    const spans = [];
    for (const [start, end] of closed) {
      if (from < start) spans.push([from, start]);
      from = Math.max(from, end);
    }
    return [...spans, [from, Infinity]].map((span) => [...span, supplyOf(plan.lanes[resource])]);
  });
  return steps(open);
}

/** Demand, use and stock over time, for the rows and resources of at least this grade; -1 is all. */
export function demandOf(grade) {
  if (!demands.has(grade)) {
    const rows = items.filter((item) => plan.grades.indexOf(item.grade) >= grade);
    const held = (item) => item.held ?? item.span;
    const resources = [...plan.lanes.keys()].filter((resource) => plan.grades.indexOf(plan.lanes[resource].group) >= grade);
    // A job that is left out has no time of its own, so it counts only for the time it would need in any case.
    const certain = (item) => (item.lane === undefined && item.length ? [item.span[1] - item.length, item.span[0] + item.length] : held(item));
    const taken = (item) => (item.lane === undefined ? takenBy(item) * (item.quantity ?? 1) : lanesOf(item).reduce((sum, lane) => sum + takenBy(item, plan.lanes[lane], plan.lanes), 0));
    demands.set(grade, {
      wanted: steps(rows.map((item) => [...certain(item), taken(item)]).filter((span) => span[0] < span[1])),
      placed: steps(rows.filter((item) => item.lane !== undefined).map((item) => [...held(item), taken(item)])),
      stock: plan.isSplit ? [] : supply(resources),
    });
  }
  return demands.get(grade);
}
