// The menus that say how the plan is shown, and which part of it.
import { DAY, isoDate } from "./axis.js";
import { listOfDay } from "./day-list.js";
import { FONT } from "./draw.js";
import { gridOf } from "./grid.js";
import { dayName, dayOf, hasDays, hasStays, markNodes, midnightOf, nodesOfItems, placedItems, today } from "./look.js";
import { arrange, items, lanes, look, plan, usualLength, view, whole } from "./model.js";
import { element } from "./panels.js";
import { gridViews, sheetsOf } from "./sheets.js";
import { canvas, repaint, scroller, select, show, showAll } from "./viewport.js";

const [viewChoice, laneChoice, ownerChoice] = ["view", "by", "owner"].map((id) => document.getElementById(id));
const [dateField, weekdayChoice, todayButton] = ["day", "weekday", "today"].map((id) => document.getElementById(id));
const sheetsPane = document.getElementById("sheets");
/** A menu of more names than this is slow, and the search finds them sooner. */
const MOST_OWNERS = 3000;
/** Going to a date shows this many days of stays, beginning a little before it. */
const DAYS_OF_STAYS_IN_VIEW = 16;
const DAYS_BEFORE_THE_DATE = 2;
/** With more rows of the usual length side by side, the timeline has no room for their names. */
const MOST_LENGTHS_ACROSS = 24;
/** So few rows are seen at a glance on the timeline, together with their windows. */
const MOST_ROWS_AT_A_GLANCE = 4;

/** The menu's value is "resources", "people", or "people" and a role. */
const lanesBy = () => laneChoice.value.split(" ")[0];
const listedDay = () => look.day ?? today() ?? midnightOf(whole[0]);

/** Fills a menu with `[value, text]` pairs. It keeps its choice if that is still among them, and hides if there is none. */
export function offer(menu, choices) {
  const chosen = menu.value;
  menu.replaceChildren(...choices.map(([value, text]) => new Option(text, value, false, String(value) === chosen)));
  menu.hidden = choices.length < 2;
}

function drawTimeline() {
  arrange(lanesBy());
  const ruler = Object.assign(canvas.getContext("2d"), { font: FONT });
  view.gutter = Math.min(lanes.reduce((widest, lane) => Math.max(widest, Math.ceil(ruler.measureText(lane.name).width)), 24), 160) + 20;
  view.width = scroller.clientWidth;
  sheetsPane.replaceChildren();
  repaint();
}

function drawSheets() {
  for (const item of items) item.shownIn = undefined;
  const sheets = viewChoice.value === "list" ? listOfDay(listedDay(), select) : gridOf(sheetsOf(viewChoice.value, lanesBy()), select);
  sheetsPane.replaceChildren(...(sheets.length > 0 ? sheets : [element("p", { className: "sheet faint" }, "Nothing is planned here.")]));
  markNodes();
}

function drawView() {
  const isTimeline = viewChoice.value === "timeline";
  look.role = /^people (.*)$/su.exec(laneChoice.value)?.[1] ?? null;
  for (const part of document.querySelectorAll(".of-timeline")) part.hidden = !isTimeline;
  sheetsPane.hidden = isTimeline;
  laneChoice.hidden = laneChoice.length < 2 || look.owner !== null || viewChoice.value === "list";
  const day = viewChoice.value === "list" ? listedDay() : look.day;
  dateField.value = day !== null && plan.axis === "dated" ? isoDate(day) : "";
  weekdayChoice.value = day ?? "";
  nodesOfItems.clear();
  if (isTimeline) drawTimeline();
  else drawSheets();
}

function bringDayIntoView() {
  if (look.day === null) showAll();
  else if (hasStays()) show(look.day - DAYS_BEFORE_THE_DATE * DAY, look.day + (DAYS_OF_STAYS_IN_VIEW - DAYS_BEFORE_THE_DATE) * DAY);
  else show(look.day, look.day + DAY);
}

export function lookAtDay(day) {
  look.day = day;
  drawView();
  bringDayIntoView();
}

/** Talks and lessons are read in a grid, unless they are one short day without people. */
function firstView() {
  const [grids, hasPeople] = [gridViews(), plan.people.some(Boolean)];
  const isLong = (whole[1] - whole[0]) / usualLength > MOST_LENGTHS_ACROSS;
  const isTimetable = hasPeople || plan.axis === "weekly" || (plan.isFit && isLong && plan.axis !== "number");
  if (grids.length === 0 || !isTimetable || (items.length <= MOST_ROWS_AT_A_GLANCE && !plan.hasNamedDays)) return "timeline";
  return plan.axis === "weekly" || plan.hasNamedDays ? grids.at(-1) : "day";
}

/** A school is read class by class, and rows without places of their own by their people. */
function firstLanes(roles, hasPeople) {
  if (!hasPeople) return "resources";
  if (roles.includes(plan.firstRole)) return `people ${plan.firstRole}`;
  const lacksPlaces = placedItems().some((item) => plan.lanes[item.lane].isNowhere);
  return lacksPlaces ? (roles.length > 0 && plan.axis === "weekly" ? `people ${roles[0]}` : "people") : "resources";
}

function offerOwners() {
  const named = (by, owners) => owners.map(({ name }) => [JSON.stringify({ by, name }), name]);
  const people = named("people", plan.people.filter(Boolean)).sort((a, b) => a[1].localeCompare(b[1], undefined, { numeric: true }));
  // The resources of a plan without people are few enough to see at once, or too many to choose from.
  const owners = [...people, ...named("resources", people.length > 0 || gridViews().length > 0 ? plan.lanes.filter((lane) => !lane.isNowhere) : [])];
  offer(ownerChoice, [["", people.length > 0 ? "Everyone" : `Every ${plan.nouns[1]}`], ...(plan.status !== "none" && owners.length <= MOST_OWNERS ? owners : [])]);
  look.owner = ownerChoice.value ? JSON.parse(ownerChoice.value) : null;
}

function offerDays() {
  const weekdays = plan.axis === "weekly" || plan.hasNamedDays ? [...new Set(placedItems().map(dayOf))].sort((a, b) => a - b) : [];
  offer(weekdayChoice, [["", "Every day"], ...weekdays.map((day) => [day, dayName(day)])]);
  dateField.hidden = plan.axis !== "dated" || Boolean(plan.hasNamedDays) || whole[1] - midnightOf(whole[0]) <= DAY;
  todayButton.hidden = dateField.hidden || today() === null;
  if (dateField.hidden && weekdayChoice.hidden) look.day = null;
}

/** Offers the views that suit the plan, and draws one: the same as before with `keepsView`, else the most fitting. */
export function showViews(keepsView) {
  const hasPeople = plan.status !== "none" && plan.people.some(Boolean);
  const listName = hasStays() ? "Arrivals and departures" : hasDays() ? "A list for the day" : "A list";
  const roles = [...new Set(plan.people.flatMap((person) => person?.roles ?? []))];
  const wanted = keepsView ? viewChoice.value : firstView();
  // Its axis would show the made-up times.
  const hasTimeline = !plan.hasNamedDays || gridViews().length === 0;
  const hasPlaces = plan.lanes.some((lane) => !lane.isNowhere) || !hasPeople;
  offer(viewChoice, [...(hasTimeline ? [["timeline", "Timeline"]] : []), ...gridViews().map((period) => [period, `A ${period} to the page`]), ...(plan.status === "none" ? [] : [["list", listName]])]);
  offer(laneChoice, [...(hasPlaces ? [["resources", `By ${plan.nouns[1]}`]] : []), ...(hasPeople ? [["people", "By person"], ...roles.map((role) => [`people ${role}`, `By ${role}`])] : [])]);
  viewChoice.value = wanted;
  viewChoice.value ||= viewChoice.options[0].value;
  if (!keepsView) [ownerChoice.value, look.day, laneChoice.value] = ["", null, firstLanes(roles, hasPeople)];
  laneChoice.value ||= laneChoice.options[0].value;
  offerOwners();
  offerDays();
  drawView();
  if (keepsView) return;
  showAll();
  // A desk that is in use begins with the days around today.
  if (hasStays() && today() !== null && whole[1] - whole[0] > 2 * DAYS_OF_STAYS_IN_VIEW * DAY) lookAtDay(today());
}

for (const choice of [viewChoice, laneChoice]) choice.addEventListener("change", drawView);
ownerChoice.addEventListener("change", () => {
  offerOwners();
  drawView();
});
dateField.addEventListener("change", () => {
  // The field changes with each digit of a year that is being typed.
  if (dateField.value === "" || dateField.value >= "1000") lookAtDay(dateField.value ? dateField.valueAsNumber / 1000 : null);
});
weekdayChoice.addEventListener("change", () => lookAtDay(weekdayChoice.value === "" ? null : Number(weekdayChoice.value)));
todayButton.addEventListener("click", () => lookAtDay(today()));
