// What the notice says of a step while nothing else is going on.
import { advance, go, revise } from "./session.js";
import { USES } from "./words.js";
import { PINS_FILE, goalsOf, pinLines, tableFor } from "./work.js";

/** The tables can be read, so the fault lies in the settings, the pins or the added rows. */
function refused(work, refusal) {
  const faults = refusal.split(/\n(?! )/u);
  const lines = faults.filter((fault) => fault.startsWith(PINS_FILE)).map((fault) => Number(/line (\d+)/u.exec(fault)?.[1]));
  const staleIds = new Set(lines.map((line) => pinLines(work)[line - 1]?.[0]));
  const kept = work.pins.filter((pin) => !staleIds.has(pin.id));
  const buttons = [
    kept.length < work.pins.length && ["Remove these pins", () => advance({ work: { ...work, pins: kept } })],
    work.pins.length > 0 && ["Remove all pins", () => revise({ ...work, pins: [] })],
    work.added.length > 0 && ["Remove the added rows", () => revise({ ...work, added: [] })],
  ];
  return { tone: "bad", title: "This cannot be planned", lines: faults, buttons: buttons.filter(Boolean) };
}

function ready({ status, summary }, showPlan) {
  const [tone, title, offer] = status === "none" ? ["bad", "There is no plan", "See why"] : ["good", "The plan is ready", "Show the plan"];
  return { tone, title, lines: [summary, "Check that each column is read as you mean it."], isUrged: true, buttons: [[offer, showPlan]] };
}

/** `showPlan` is given where the plan is not on the screen. */
export function standing({ work, preview, answer, refusal, told, remark }, showPlan) {
  if (!tableFor(work, "main")) return { title: "One table is missing", lines: [`Add a file with your bookings, talks or jobs, or choose which of these holds “${USES.main}”.`] };
  if (refusal && preview?.faults.length > 0) return { tone: "bad", title: "The tables cannot be read yet", lines: ["Choose what the columns are, or correct your file and drop it here again."] };
  if (refusal) return refused(work, refusal);
  if (!answer) return { title: "Planning…" };
  const hasIdleGoals = work.previous && goalsOf(work).length > 0;
  const buttons = [
    ["Undo", () => go(-1)],
    told && answer.status === "stopped" && ["Search longer", () => advance({ work, preview, remark: "The search had its whole time." })],
    hasIdleGoals && ["Plan afresh around the pins", () => revise(work)],
  ].filter(Boolean);
  const message = showPlan ? ready(answer, showPlan) : (told || remark) && { title: "Planned again", lines: [], ...told, buttons };
  return message && { ...message, lines: [...message.lines, ...(remark ? [remark] : [])] };
}
