// The bar that says what is to be planned, and the dialog with the rarer settings.
import { element } from "/timeline/panels.js";
import { button, labelled, menu, refill } from "../base/controls.js";
import { GOALS, SETTINGS, TASKS } from "../base/words.js";
import { revise } from "../work/revising.js";
import { currentWork } from "../work/session.js";
import { tradeOf, trades } from "../work/trades.js";
import { applies, goalsOf, tableFor, withOptions } from "../work/work.js";
import { openHoursDialog } from "./hours.js";
import { openRulesDialog } from "./rules.js";

const [bar, dialog] = ["question", "more-dialog"].map((id) => document.getElementById(id));
const IN_THE_BAR = ["gap", "duration", "machines"];
/** The roles that another verb calls otherwise, and those that not every verb has. */
const OF_A_JOB = { start: "earliest", end: "deadline" };
const OF_A_BOOKING = { earliest: "start", deadline: "end" };
const ROLES_OF_JOBS_ALONE = ["target", "preferred-time", "week", "slots", "follows"];
const ROLES_OF_EVENTS = ["id", "name", "start", "end", "duration", "date", "end-date", "first-date", "last-date", "required", "all-day", "status"];

export function set(keyword, value) {
  if ((currentWork().options[keyword] || "") !== (value || "")) revise((work) => withOptions(work, { [keyword]: value }), { isNewGoal: keyword === "prefer" });
}

function withVerb(work, verb) {
  const renamed = Object.entries(work.options.column ?? {}).map(([role, header]) => [(verb === "fit" ? OF_A_JOB : OF_A_BOOKING)[role] ?? role, header]);
  const isKnown = ([role]) => (verb === "split" ? ROLES_OF_EVENTS.includes(role) : verb === "fit" || !ROLES_OF_JOBS_ALONE.includes(role));
  return { ...withOptions(work, { as: null, column: Object.fromEntries(work.options.as ? [] : renamed.filter(isKnown)) }), verb };
}

/** A task is a trade or a verb. */
function chooseTask(task) {
  const trade = trades.find(({ name }) => name === task);
  const change = (work) => (trade ? { ...withOptions(work, { as: task, column: {} }), verb: trade.verb } : withVerb(work, task));
  revise(change, { remark: "Another task has a plan of its own. Undo brings the last one back." });
}

function field(keyword, work) {
  const [[label, kind], value, id] = [SETTINGS[keyword], work.options[keyword] ?? "", `setting-${keyword}`];
  if (Array.isArray(kind)) return labelled(label, menu(kind, value, (chosen) => set(keyword, chosen), { id }));
  if (kind === true) return labelled(label, element("input", { id, type: "checkbox", checked: Boolean(value), onchange: ({ target }) => set(keyword, target.checked) }));
  // The field changes as the focus leaves it, and the focus must have arrived before the fields are made anew.
  const onchange = ({ target }) => setTimeout(() => set(keyword, target.value.trim()));
  return labelled(label, element("input", { id, value, placeholder: kind, autocomplete: "off", onchange }));
}

/** A menu for each goal, and one more while any are left. */
function goalMenus(work) {
  const chosen = goalsOf(work);
  const offered = Object.keys(GOALS).filter((goal) => goal !== "least-delay" || work.verb === "fit");
  return [...chosen, ""].slice(0, offered.length).map((goal, place) => {
    const others = offered.filter((own) => own === goal || !chosen.includes(own)).map((own) => [own, GOALS[own]]);
    const choose = (value) => set("prefer", chosen.toSpliced(place, 1, value).filter(Boolean));
    return labelled(place === 0 ? "Prefer" : "then", menu([["", place === 0 ? "any best plan" : "nothing more"], ...others], goal, choose, { id: `goal-${place}` }));
  });
}

let shownBar = "";
let shownOptions = null;

export function showQuestion({ work, preview }) {
  const hasLengths = preview?.tables.main?.readAs.some((roles) => roles.includes("duration") || (work.verb !== "fit" && roles.includes("end"))) ?? true;
  const isNeeded = { gap: true, duration: (!hasLengths && !tableFor(work, "slots")) || Boolean(work.options.duration), machines: !tableFor(work, "resources") && (!work.options.as || Boolean(work.options.machines)) };
  const inBar = IN_THE_BAR.filter((keyword) => applies(keyword, work.verb) && isNeeded[keyword]);
  const setsHours = work.verb === "fit" && (!work.options.as || Boolean(work.hours)) && !tableFor(work, "slots") && (!tableFor(work, "open") || Boolean(work.hours));
  // An answer that arrives must not wipe out what is being typed.
  if (shownOptions === work.options && shownBar === `${work.verb} ${inBar} ${setsHours}`) return;
  [shownOptions, shownBar] = [work.options, `${work.verb} ${inBar} ${setsHours}`];
  refill(bar, [
    labelled("Task", menu([...trades.map(({ name, title }) => [name, title]), ...Object.entries(TASKS)], tradeOf(work)?.name ?? work.verb, chooseTask, { id: "task" })),
    ...inBar.map((keyword) => field(keyword, work)),
    ...(applies("prefer", work.verb) ? goalMenus(work) : []),
    ...(applies("prefer", work.verb) ? [button("Rules", openRulesDialog, { id: "set-rules" })] : []),
    ...(setsHours ? [button("Days and hours", openHoursDialog, { id: "set-hours" })] : []),
    button("More settings", () => dialog.showModal(), { id: "more" }),
  ]);
  const others = Object.keys(SETTINGS).filter((keyword) => applies(keyword, work.verb) && !inBar.includes(keyword) && keyword !== "machines");
  refill(document.getElementById("more-fields"), others.map((keyword) => field(keyword, work)));
}

export function showSetting(keyword) {
  const control = document.getElementById(keyword === "prefer" ? "goal-0" : `setting-${keyword}`);
  document.body.classList.add("shows-settings");
  if (dialog.contains(control)) dialog.showModal();
  control?.focus();
}

bar.addEventListener("submit", (event) => event.preventDefault());
