// Decides which screen is shown, and joins the controls to what they do.
import { editor } from "../timeline/model.js";
import { element } from "../timeline/panels.js";
import { present } from "../timeline/timeline.js";
import { canvas, repaint } from "../timeline/viewport.js";
import { openDownloads } from "./downloads.js";
import { addFiles, openExample } from "./files.js";
import { notice, tell } from "./notice.js";
import { set, showQuestion, showSetting } from "./question.js";
import { openAddDialog, toolsFor } from "./row-tools.js";
import { ask } from "./server.js";
import { canGo, changes, current, dataOf, go, leave, resume } from "./session.js";
import { standing } from "./standing.js";
import * as storage from "./storage.js";
import { chooseColumn, showTables } from "./tables.js";
import { ROW_NOUNS, button, plainly, tile } from "./words.js";
import { tableFor } from "./work.js";

const byId = (id) => document.getElementById(id);
const OWN_SCREEN = "slotwise-screen";
/** Older work is dropped from the browser's storage. */
const MOST_EARLIER = 8;
const HINT = "Drag a bar to another lane or time to pin it there, or click it for more. Drag the background to pan; Ctrl and the wheel zoom. By keyboard: arrows select, Enter picks up and puts down, P pins.";
const HINT_FOR_SPLIT = "Click an event to insist on it. Drag the background to pan; Ctrl and the wheel zoom. By keyboard: arrows select, P insists.";

/** The screen that was asked for: "tables" or "plan". */
let wanted = sessionStorage.getItem(OWN_SCREEN) ?? "plan";
let presented = null;

async function listEarlierWork() {
  const all = await storage.indexes().catch(() => []);
  const kept = all.filter((index) => !index.isExample).slice(0, MOST_EARLIER);
  for (const { id } of all.slice(MOST_EARLIER).filter((index) => !kept.includes(index))) storage.forget(id);
  const entry = ({ id, title, savedAt }) => {
    const when = new Date(savedAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const forget = button("Forget", () => storage.forget(id).then(listEarlierWork), { ariaLabel: `Forget ${title}` });
    return element("li", {}, tile(title, when, () => resume(id)), forget);
  };
  byId("earlier").querySelector("ul").replaceChildren(...kept.map(entry));
  byId("earlier").hidden = kept.length === 0;
}

function render(keepsView) {
  const step = current();
  const canShowPlan = step && tableFor(step.work, "main") && !step.refusal;
  const screen = !step ? "start" : wanted === "plan" && canShowPlan && (step.answer || presented) ? "plan" : "tables";
  for (const name of ["start", "tables", "plan"]) byId(`${name}-screen`).hidden = name !== screen;
  for (const part of document.querySelectorAll(".at-work")) part.hidden = !step;
  if (!step) {
    [presented, document.title] = [null, "Slotwise"];
    byId("start-screen").prepend(notice);
    tell(null);
    return void listEarlierWork();
  }
  const isEnabled = { undo: canGo(-1), redo: canGo(1), download: step.answer, "to-plan": canShowPlan, add: step.answer && step.answer.status !== "none" && step.preview };
  for (const [id, enabled] of Object.entries(isEnabled)) byId(id).disabled = !enabled;
  for (const name of ["tables", "plan"]) byId(`to-${name}`).ariaCurrent = name === screen;
  byId("add").textContent = `Add ${step.work.verb === "split" ? "an" : "a"} ${ROW_NOUNS[step.work.verb]}`;
  showQuestion(step);
  if (screen === "tables") showTables(step);
  else showPlan(step, keepsView);
  tell(standing(step, screen === "tables" && (() => turnTo("plan"))));
}

function showPlan(step, keepsView) {
  if (notice.parentElement !== byId("panels")) byId("panels").prepend(notice);
  byId("plan-screen").classList.toggle("is-stale", !step.answer);
  if (step.answer && presented !== step.answer) {
    editor.hint = step.work.verb === "split" ? HINT_FOR_SPLIT : HINT;
    present(dataOf(step), keepsView && presented !== null);
    presented = step.answer;
  }
  repaint();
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

/** These act on the plan, so it is brought to the screen first. */
function onPlan(action) {
  return () => {
    if (wanted !== "plan") turnTo("plan");
    action();
  };
}

Object.assign(editor, { isPresent: true, toolsFor, worded: plainly });
canvas.ariaLabel = "Timeline. Arrow keys select, Enter picks a row up and puts it down, P pins and unpins, plus and minus zoom, 0 shows all.";

const CLICKS = {
  "to-tables": () => turnTo("tables"),
  "to-plan": () => turnTo("plan"),
  add: onPlan(openAddDialog),
  undo: () => go(-1),
  redo: () => go(1),
  download: onPlan(openDownloads),
  "start-over": leave,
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
addEventListener("setting", ({ detail: { keyword, value } }) => {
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

changes.addEventListener("change", ({ detail }) => render(detail.keepsView));
resume();
const open = (example) => () => {
  remember("plan");
  openExample(example);
};
const examples = await (await ask("examples")).json();
byId("examples").append(...examples.map((example) => tile(example.title, example.about, open(example))));
