// Decides which screen is shown, and joins the controls to what they do.
import { editor } from "/timeline/model.js";
import { present } from "/timeline/timeline.js";
import { canvas, repaint } from "/timeline/viewport.js";
import { byId } from "./base/controls.js";
import { notice, tell } from "./base/notice.js";
import { plainly } from "./base/plainly.js";
import { withArticle } from "./base/words.js";
// A press goes to these in this order: closing a time, dragging an edge, moving a row.
import { canClose, stopClosing } from "./hand/closing.js";
import "./hand/stretching.js";
import "./hand/moving.js";
import "./hand/grid-moving.js";
import { openToAdd } from "./hand/row-form.js";
import { toolsFor } from "./hand/row-tools.js";
import { openAvailability } from "./screens/availability.js";
import { chooseColumn } from "./screens/columns.js";
import { cures } from "./screens/cures.js";
import { openDownloads, saveWork } from "./screens/downloads.js";
import { openHandOut } from "./screens/hand-out.js";
import { ownChanges } from "./screens/own-changes.js";
import { set, showQuestion, showSetting } from "./screens/question.js";
import { standing } from "./screens/standing.js";
import { listEarlierWork, listExamples, listTrades } from "./screens/start.js";
import { showTables } from "./screens/tables.js";
import { openTypingDialog } from "./screens/typing.js";
import { addFiles, begin } from "./work/files.js";
import { planAfresh } from "./work/revising.js";
import { canGo, changes, current, currentWork, dataOf, go, leave, markAsSeen, resume } from "./work/session.js";
import { nounOf } from "./work/trades.js";
import { tableFor } from "./work/work.js";

const OWN_SCREEN = "slotwise-screen";
const HINT = "Drag a row to pin it elsewhere, or click it for more. On the timeline, drag a booking's edge to change its times, and the background to pan; Ctrl and the wheel zoom. By keyboard: arrows select, Enter picks up and puts down, P pins.";
const HINT_FOR_SPLIT = "Click an event to insist on it. Drag the background to pan; Ctrl and the wheel zoom. By keyboard: arrows select, P insists.";

/** The screen that was asked for: "tables" or "plan". */
let wanted = sessionStorage.getItem(OWN_SCREEN) ?? "plan";
let presented = null;
/** The best plan so far of a step that is still being planned: `{ step, text }`. */
let soFar = null;

function render(keepsView) {
  const step = current();
  const canShowPlan = step && tableFor(step.work, "main") && !step.refusal;
  const screen = !step ? "start" : wanted === "plan" && canShowPlan && (step.answer || presented || soFar?.step === step) ? "plan" : "tables";
  for (const name of ["start", "tables", "plan"]) byId(`${name}-screen`).hidden = name !== screen;
  for (const part of document.querySelectorAll(".at-work")) part.hidden = !step;
  if (!step) {
    [presented, document.title, document.body.dataset.screen] = [null, "Slotwise", screen];
    byId("start-screen").prepend(notice);
    tell(null);
    return void listEarlierWork();
  }
  const hasPlan = step.answer && step.answer.status !== "none";
  const isEnabled = { undo: canGo(-1), redo: canGo(1), download: step.answer, "to-plan": canShowPlan, add: hasPlan && step.preview, afresh: step.answer };
  for (const [id, enabled] of Object.entries(isEnabled)) byId(id).disabled = !enabled;
  for (const name of ["tables", "plan"]) byId(`to-${name}`).ariaCurrent = name === screen;
  byId("add").textContent = `Add ${withArticle(nounOf(step))}`;
  showQuestion(step);
  document.body.dataset.screen = screen;
  if (screen === "tables") showTables(step);
  else showPlan(step, keepsView);
  byId("close-time").hidden = screen !== "plan" || !step.answer || !canClose();
  stopClosing();
  tell(standing(step, screen === "tables" && (() => turnTo("plan"))));
}

function showPlan(step, keepsView) {
  if (notice.parentElement !== byId("dock")) byId("dock").prepend(notice);
  const isSearching = !step.answer && soFar?.step === step;
  byId("plan-screen").classList.toggle("is-stale", !step.answer);
  byId("plan-screen").classList.toggle("is-searching", isSearching);
  if (step.answer && presented !== step.answer) {
    editor.hint = step.work.verb === "split" ? HINT_FOR_SPLIT : HINT;
    present(dataOf(step), presented !== null && (keepsView || Boolean(step.told)));
    presented = step.answer;
    markAsSeen();
  } else if (isSearching && presented !== soFar) {
    present({ ...JSON.parse(soFar.text), summary: "This is the best plan so far. The search goes on." }, presented !== null);
    presented = soFar;
  }
  repaint();
}

/** A step that has its plan keeps that on the screen while a change to it is tried. */
function showSoFar(text) {
  const step = current();
  if (!step || step.answer) return;
  soFar = { step, text };
  if (document.body.dataset.screen === "plan") showPlan(step, true);
  else if (wanted === "plan") render(false);
}

function remember(screen) {
  wanted = screen;
  sessionStorage.setItem(OWN_SCREEN, screen);
}

function turnTo(screen) {
  remember(screen);
  render(false);
}

async function take(files) {
  if (files.length === 0) return;
  remember("tables");
  await addFiles(files).catch((error) => tell({ tone: "bad", title: "The files were not taken", lines: [error.message] }));
}

function startTyping(pasted) {
  remember("plan");
  openTypingDialog(pasted);
}

/** These act on the plan, so it is brought to the screen first. */
function onPlan(action) {
  return () => {
    if (wanted !== "plan") turnTo("plan");
    action();
  };
}

Object.assign(editor, { isPresent: true, toolsFor, worded: plainly, lists: ownChanges, cures, print: openHandOut });
canvas.ariaLabel = "Timeline. Arrow keys select, Enter picks a row up and puts it down, P pins and unpins, plus and minus zoom, 0 shows all.";

const CLICKS = {
  "to-tables": () => turnTo("tables"),
  "to-plan": () => turnTo("plan"),
  add: onPlan(openToAdd),
  afresh: onPlan(planAfresh),
  undo: () => go(-1),
  redo: () => go(1),
  download: onPlan(openDownloads),
  "start-over": leave,
  "start-typing": () => startTyping(""),
  settings: () => document.body.classList.toggle("shows-settings"),
  "close-dock": () => tell(null),
};
for (const [id, action] of Object.entries(CLICKS)) byId(id).addEventListener("click", action);
addEventListener("click", ({ target }) => {
  if (target.matches(".choose-files")) byId("files").click();
  if (target.matches("dialog .close")) target.closest("dialog").close();
});
addEventListener("keydown", (event) => {
  const by = { z: event.shiftKey ? 1 : -1, y: 1 }[event.key?.toLowerCase()];
  if (!by || !(event.ctrlKey || event.metaKey) || event.target.matches("input, dialog *")) return;
  event.preventDefault();
  go(by);
});
addEventListener("needs-plan", onPlan(() => {}));
addEventListener("plan-so-far", ({ detail }) => showSoFar(detail));
addEventListener("needs-zip", () => saveWork().catch((error) => tell({ tone: "bad", title: "No download", lines: [error.message] })));
addEventListener("needs-grid", () => openAvailability());
addEventListener("setting", ({ detail: { keyword, value } }) => {
  if (keyword === "carry") return set(keyword, [currentWork().options.carry ?? [], value].flat());
  if (value) return keyword === "column" ? chooseColumn(...value) : set(keyword, value);
  if (["column", "grades"].includes(keyword)) turnTo("tables");
  return keyword === "column" ? document.querySelector(".rows select")?.focus() : showSetting(keyword);
});

byId("files").addEventListener("change", ({ target }) => {
  take([...target.files]);
  target.value = "";
});
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("is-over", type === "dragover");
    if (type === "drop") take([...event.dataTransfer.files]);
  });
}

addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (event.target.closest?.("input, dialog") || !/[\t\n]/u.test(text.trim())) return;
  // The text would otherwise also land in the field that gets the focus.
  event.preventDefault();
  if (current()) take([new File([text], "pasted cells.tsv")]);
  else startTyping(text);
});

changes.addEventListener("change", ({ detail }) => render(detail.keepsView));
if (Map.groupBy && CSS.supports("selector(:has(a))")) byId("too-old").remove();
listTrades((work) => {
  remember("tables");
  begin(work);
});
resume();
await listExamples((example) => {
  remember("plan");
  begin(example);
});
