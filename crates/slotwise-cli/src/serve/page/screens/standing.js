// What the notice says of a step while nothing else is going on.
import { OWN_TABLES, USES } from "../base/words.js";
import { entryOn } from "../work/requests.js";
import { planAfresh, revise, searchLonger } from "../work/revising.js";
import { go } from "../work/session.js";
import { goalsOf, tableFor, withOptions } from "../work/work.js";
import { chooseUse, titleOf } from "./tables.js";

/** For each of the page's own tables: its list in the work, and the offer to remove the entries that are at fault. */
const REMOVALS = {
  pins: ["pins", "Remove these pins"],
  add: ["added", "Remove these added rows"],
  edits: ["edits", "Take these changes back"],
  more_closed: ["closures", "Open these times again"],
};

/** The keyword of the page's own table that a fault is in, and the entry there. */
function blamed(work, fault) {
  const keyword = Object.keys(REMOVALS).find((own) => fault.startsWith(`${OWN_TABLES[own].file}, line `));
  return keyword ? [keyword, entryOn(work, keyword, Number(/line (\d+)/u.exec(fault)[1]))] : [];
}

function pinFault(pin, fault) {
  if (fault.includes("is not an id in")) return `${pin.name ?? pin.id} is pinned, but is no longer in your table.`;
  return fault.includes("is a row that is passed over") ? `${pin.name ?? pin.id} is pinned, but is cancelled or no longer planned.` : fault;
}

/** Only what is at fault is offered for removal. */
function refused(work, refusal, preview) {
  const faults = refusal.split(/\n(?! )/u).map((fault) => [fault, ...blamed(work, fault)]);
  const removal = ([keyword, [list, offer]]) => {
    const atFault = new Set(faults.filter(([, own]) => own === keyword).map(([, , entry]) => JSON.stringify(entry)));
    return atFault.size > 0 && [offer, () => revise((latest) => ({ ...latest, [list]: latest[list].filter((entry) => !atFault.has(JSON.stringify(entry))) }))];
  };
  const buttons = Object.entries(REMOVALS).map(removal).filter(Boolean);
  if (buttons.length === 0 && preview?.faults.length > 0) {
    return { tone: "bad", title: "The tables cannot be read yet", lines: ["Choose what the columns are, click a cell to correct it, or correct your file and drop it here again."] };
  }
  const lines = [...new Set(faults.map(([fault, keyword, entry]) => (keyword === "pins" && entry ? pinFault(entry, fault) : fault)))];
  return { tone: "bad", title: "This cannot be planned", lines, buttons };
}

function undecided(work, table) {
  const holder = tableFor(work, table.like);
  const buttons = [
    holder && [`It replaces ${titleOf(holder)}`, () => chooseUse(table, table.like, true)],
    table.like === "main" && holder && !tableFor(work, "more") && ["Plan both together", () => chooseUse(table, "more")],
    ["Leave it aside", () => revise((latest) => ({ ...latest, tables: latest.tables.map((own) => (own.key === table.key ? { ...own, like: undefined } : own)) }))],
  ];
  const lines = [`It looks like ${USES[table.like]}, but ${holder ? `shares few rows or none with ${titleOf(holder)}` : "is not used"}. The plan is still without it.`];
  return { tone: "asking", title: `What is ${titleOf(table)} for?`, lines, buttons: buttons.filter(Boolean) };
}

function ready({ status, summary, size }, told, showPlan) {
  if (size === 0) return { tone: "bad", title: "The table is empty", lines: [summary] };
  const [tone, title, offer] = status === "none" ? ["bad", "There is no plan", "See why"] : [told?.tone ?? "good", "The plan is ready", "Show the plan"];
  return { tone, title, lines: [summary, ...(told?.lines ?? ["Check that each column is read as you mean it."])], isUrged: true, buttons: [[offer, showPlan]] };
}

function afterChange(step) {
  const { work, answer, told, isNewGoal } = step;
  const hasIdleGoals = work.previous && work.aim !== "goals" && (goalsOf(work).length > 0 || Boolean(answer.hasBrokenWishes));
  const buttons = [
    ["Undo", () => go(-1)],
    told && answer.status === "stopped" && ["Search longer", searchLonger],
    hasIdleGoals && ["Plan afresh around the pins", planAfresh],
  ];
  const lines = [...(told?.lines ?? []), ...(hasIdleGoals && isNewGoal ? ["A new goal or wish moves nothing until you plan afresh."] : [])];
  return { title: answer.status === "none" ? "There is no plan now" : "Planned again", tone: answer.status === "none" ? "bad" : "", ...told, lines, buttons: buttons.filter(Boolean) };
}

function ofAnswer(step, showPlan) {
  const { work, answer, told, remark, news, before } = step;
  const message = showPlan ? ready(answer, told, showPlan) : (told || remark || news || before) && afterChange(step);
  if (!message || answer.status !== "none" || !work.now) return message;
  return { ...message, buttons: [...message.buttons, ["Let what has begun move", () => revise((latest) => withOptions(latest, { frees_begun: true }))]] };
}

/** `showPlan` is given where the plan is not on the screen. */
export function standing(step, showPlan) {
  const { work, preview, answer, refusal, remark, news } = step;
  const inDoubt = work.tables.find((table) => table.like && !table.use);
  if (!tableFor(work, "main")) return { title: "One table is missing", lines: [`Add a file with your bookings, talks or jobs, or choose which of these holds “${USES.main}”.`] };
  if (inDoubt) return undecided(work, inDoubt);
  if (!answer && !refusal) return { title: "Planning…" };
  const message = refusal ? refused(work, refusal, preview) : ofAnswer(step, showPlan);
  return message && { ...message, lines: [...(news?.lines ?? []), ...message.lines, ...(remark ? [remark] : [])], particulars: news?.particulars };
}
