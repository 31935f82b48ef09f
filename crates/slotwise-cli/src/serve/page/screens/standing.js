// What the notice says of a step while nothing else is going on.
import { USES, listed } from "../base/words.js";
import { goOnWith } from "../work/files.js";
import { blamedIn } from "../work/requests.js";
import { answerQuestion, planAfresh, revise, searchLonger } from "../work/revising.js";
import { toneOf } from "../work/search.js";
import { amend, go } from "../work/session.js";
import { lackingTables } from "../work/trades.js";
import { goalsOf, tableFor } from "../work/work.js";
import { openRulesDialog } from "./rules.js";
import { openTableForm } from "./table-form.js";
import { chooseUse, titleOf } from "./tables.js";

/** For each of the page's own tables: its list in the work, and the offer to remove the entries that are at fault. */
const REMOVALS = {
  pins: ["pins", "Remove these pins"],
  add: ["added", "Remove these added rows"],
  edits: ["edits", "Take these changes back"],
  more_closed: ["closures", "Open these times again"],
};

function pinFault(pin, fault) {
  if (fault.includes("is not an id in")) return `${pin.name ?? pin.id} is pinned, but is no longer in your table.`;
  return fault.includes("is a row that is passed over") ? `${pin.name ?? pin.id} is pinned, but is cancelled or no longer planned.` : fault;
}

/** Only what is at fault is offered for removal. */
function refused(work, refusal, preview) {
  const faults = blamedIn(work, refusal).map(({ text, keyword, entry }) => [text, keyword, entry]);
  const removal = ([keyword, [list, offer]]) => {
    const atFault = new Set(faults.filter(([, own]) => own === keyword).map(([, , entry]) => JSON.stringify(entry)));
    return atFault.size > 0 && [offer, () => revise((latest) => ({ ...latest, [list]: latest[list].filter((entry) => !atFault.has(JSON.stringify(entry))) }))];
  };
  const buttons = Object.entries(REMOVALS).map(removal).filter(Boolean);
  const isOfRules = preview?.tables.rules?.rows.some((row) => row.faults.length > 0);
  if (buttons.length === 0 && preview?.faults.length > 0) {
    return { tone: "bad", title: "The tables cannot be read yet", lines: ["Choose what the columns are, click a cell to correct it, or correct your file and drop it here again."], buttons: isOfRules ? [["Show the rules", openRulesDialog]] : [] };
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

function lacking(specs) {
  const lines = ["Enter them in a form, or drop a file that has them."];
  const buttons = specs.slice(0, 1).map((spec) => [`Enter the ${spec.name.toLowerCase()}`, () => openTableForm(spec)]);
  return { tone: "asking", title: `Still needed: the ${listed(specs.map((spec) => spec.name.toLowerCase()))}`, lines, buttons, isUrged: true };
}

function nearlyAlike({ doubts: [{ texts }] }) {
  const lines = [`Before: ${texts[0]}`, `In the new file: ${texts[1]}`, "Until you say so, they are planned as two."];
  return { tone: "asking", title: "Are these one and the same?", lines, buttons: [["They are the same", () => answerQuestion(true)], ["They are two", () => answerQuestion(false)]] };
}

function continuing({ id, title }) {
  const lines = [`It looks like a later version of what you planned with ${title}. If you go on there, your pins stay and as little as possible moves.`];
  const buttons = [["Go on with that work", () => goOnWith(id)], ["No, this is new work", () => amend({ continues: undefined }, null, true)]];
  return { tone: "asking", title: "Does this continue earlier work?", lines, buttons };
}

function ready(answer, told, showPlan) {
  const { status, summary, size, leftOut } = answer;
  if (size === 0) return { tone: "bad", title: "The table is empty", lines: [summary] };
  if (answer.isUndecided) return { tone: "bad", title: "There is no plan yet", lines: [summary], isUrged: true, buttons: [["Search longer", searchLonger]] };
  const title = status === "none" ? "There is no plan" : leftOut === size ? "Nothing could be placed" : leftOut > 0 ? "The plan is ready, but not everything fits" : "The plan is ready";
  const offer = status === "none" || leftOut === size ? "See why" : "Show the plan";
  return { tone: told?.tone ?? toneOf(answer), title, lines: [summary, ...(told?.lines ?? ["Check that each column is read as you mean it."])], isUrged: true, buttons: [[offer, showPlan]] };
}

function afterChange(step) {
  const { work, answer, told, isNewGoal } = step;
  const hasIdleGoals = work.previous && work.aim !== "goals" && (goalsOf(work).length > 0 || Boolean(answer.hasBrokenWishes));
  const buttons = [
    ["Undo", () => go(-1)],
    ((told && answer.status === "stopped") || answer.isUndecided) && ["Search longer", searchLonger],
    hasIdleGoals && ["Plan afresh around the pins", planAfresh],
  ];
  const lines = [...(told?.lines ?? []), ...(hasIdleGoals && isNewGoal ? ["A new goal or wish moves nothing until you plan afresh."] : [])];
  return { title: answer.status === "none" ? "There is no plan now" : "Planned again", tone: answer.status === "none" ? "bad" : "", ...told, lines, buttons: buttons.filter(Boolean) };
}

/** A question comes first, but never stands between the user and the plan. */
function ofAnswer(step, showPlan) {
  const { answer, told, remark, news, before, question, continues } = step;
  const message = showPlan ? ready(answer, told, showPlan) : (told || remark || news || before) && afterChange(step);
  const asked = question ? nearlyAlike(question) : continues && continuing(continues);
  if (!asked) return message;
  return { ...asked, afterwards: message?.lines, isUrged: true, buttons: [...asked.buttons, ...(message?.buttons ?? [])] };
}

/** `showPlan` is given where the plan is not on the screen. */
export function standing(step, showPlan) {
  const { work, preview, answer, refusal, remark, news } = step;
  const inDoubt = work.tables.find((table) => table.like && !table.use);
  const needed = !tableFor(work, "main") || (refusal && preview?.lacksTable) ? lackingTables(work) : [];
  if (needed.length > 0) return lacking(needed);
  if (!tableFor(work, "main")) return { title: "One table is missing", lines: [`Add a file with your bookings, lessons or events, or choose which of these holds “${USES.main}”.`] };
  if (inDoubt) return undecided(work, inDoubt);
  if (!answer && !refusal) return { title: "Planning…" };
  const message = refusal ? refused(work, refusal, preview) : ofAnswer(step, showPlan);
  const lines = message?.afterwards ? [...message.lines, ...(news?.lines ?? []), ...message.afterwards] : [...(news?.lines ?? []), ...(message?.lines ?? [])];
  return message && { ...message, lines: [...lines, ...(remark ? [remark] : [])], particulars: news?.particulars };
}
