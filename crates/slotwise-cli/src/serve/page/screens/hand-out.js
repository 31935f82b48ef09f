// @ts-check
// The dialog that shows the sheets to hand out, and prints or saves them.
import { look, plan } from "/timeline/model.js";
import { capitalised, element } from "/timeline/panels.js";
import { byId, labelled, menu, refill } from "../base/controls.js";
import { plainly } from "../base/plainly.js";
import { saveAs } from "../base/saving.js";
import { amend, currentWork } from "../work/session.js";
import { written } from "../work/written.js";

/** @import { HandOut } from "../base/types.js" */

const dialog = /** @type {HTMLDialogElement} */ (byId("hand-out-dialog"));
const errors = byId("hand-out-error");
/** The copy that is printed. What is within a dialog cannot run over several pages. */
const paper = byId("paper");
const style = new CSSStyleSheet();

/** The person or resource whose sheet alone is wanted. */
let only = "";
/** Counts the previews that were asked for, so that a slow one does not replace a later one. */
let latest = 0;

/** @param {HandOut} change */
function changeOptions(change) {
  const work = currentWork();
  const chosen = Object.entries({ ...work.handOut, ...change }).filter(([, text]) => text !== undefined);
  amend({ work: { ...work, handOut: Object.fromEntries(chosen) } }, null, true);
}

/** The options as they apply to the plan on the screen. */
export function handOutOptions() {
  const { term, ...others } = currentWork().handOut;
  return plan.axis === "weekly" && term ? { ...others, term } : others;
}

/** @param {string} format */
const order = (format) => written({ format, handOut: { ...handOutOptions(), only: only || null } });

/** @param {() => Promise<unknown>} action */
async function tellingFaults(action) {
  errors.replaceChildren();
  await action().catch((error) => errors.replaceChildren(plainly(error.message)));
}

/** Nobody should hand out a plan without knowing that it lacks something. */
function leftOutInWords() {
  const count = plan.items.filter((/** @type {any} */ item) => item.lane === undefined).length;
  return count === 0 ? "" : `. The plan leaves out ${count} ${plan.nouns[0]}${count === 1 ? "" : "s"}.`;
}

async function showPreview() {
  const own = ++latest;
  const sheets = await (await order("sheets")).json();
  if (own !== latest || !dialog.open) return;
  style.replaceSync(sheets.style);
  document.adoptedStyleSheets = [style];
  // The server has escaped the user's text.
  for (const holder of [byId("hand-out-preview"), paper]) holder.innerHTML = sheets.body;
  const count = paper.querySelectorAll("section").length;
  byId("hand-out-count").textContent = `${count === 1 ? "1 sheet" : `${count} sheets`}${leftOutInWords()}`;
  /** @type {HTMLInputElement} */ (byId("hand-out-title")).placeholder = sheets.title;
}

/** @param {HandOut} change */
function choose(change) {
  changeOptions(change);
  tellingFaults(showPreview);
}

/** The first and the last day of a weekly plan, for its calendars and headings. */
export function termFields() {
  if (plan.axis !== "weekly") return [];
  /** @type {string[]} */
  const days = (currentWork().handOut.term ?? "..").split("..");
  const onchange = () => {
    const term = fields.every((field) => field.value >= "1000") ? fields.map((own) => own.value).join("..") : undefined;
    (dialog.open ? choose : changeOptions)({ term });
  };
  /** @type {HTMLInputElement[]} */
  const fields = days.map((value) => element("input", { type: "date", value, onchange }));
  return [labelled("The term begins", fields[0]), labelled("and ends", fields[1])];
}

/**
 * @param {"title" | "label"} name
 * @param {string} placeholder
 */
function textField(name, placeholder) {
  const value = currentWork().handOut[name] ?? "";
  const field = element("input", { id: `hand-out-${name}`, value, placeholder, autocomplete: "off" });
  field.addEventListener("change", () => choose({ [name]: field.value.trim() || undefined }));
  return field;
}

/** @param {string} name */
const sheetsInWords = (name) => (name === "list" ? "One list" : `A sheet for each ${name.toLowerCase()}`);

function showFields() {
  const { sheets = plan.handOut?.sheets[0], colour } = currentWork().handOut;
  /** @type {string[]} */
  const kinds = [...new Set([...(plan.handOut?.sheets ?? []), sheets ?? "list"])];
  const places = plan.lanes.filter((/** @type {any} */ lane) => !lane.isNowhere && plan.hasStock);
  const names = [
    ...new Set(
      [...plan.people.filter((/** @type {any} */ own) => own && !own.isStandIn), ...places].map(({ name }) => name),
    ),
  ];
  names.sort((a, b) => a.localeCompare(b, undefined, { numeric: true }));
  /** @param {string} name */
  const chooseOwner = (name) => {
    only = name;
    tellingFaults(showPreview);
  };
  /** @type {string[]} */
  const headers = plan.headers.filter(Boolean);
  const colours = [["usual", "As usual"], ["", "No colours"], ...headers.map((own) => [own, capitalised(own)])];
  const example = headers.slice(0, 2).map((header) => `{${header}}`);
  refill(byId("hand-out-fields"), [
    labelled(
      "Sheets",
      menu(
        kinds.map((own) => [own, sheetsInWords(own)]),
        sheets,
        (/** @type {string} */ own) => choose({ sheets: own }),
        {},
      ),
    ),
    labelled("For", menu([["", "Everyone"], ...names.map((own) => [own, own])], only, chooseOwner, {})),
    labelled("Title", textField("title", "")),
    labelled(`Call each ${plan.nouns[0]}`, textField("label", example.length > 0 ? `e.g. ${example.join(" – ")}` : "")),
    labelled(
      "Colours",
      menu(
        colours,
        colour ?? "usual",
        (/** @type {string} */ own) => choose({ colour: own === "usual" ? undefined : own }),
        {},
      ),
    ),
    ...termFields(),
  ]);
}

export function openHandOut() {
  only = look.owner?.name ?? "";
  showFields();
  byId("hand-out-preview").replaceChildren();
  dialog.showModal();
  tellingFaults(showPreview);
}

/** While the dialog is closed, the browser prints the view on the screen. */
function putPaperAway() {
  paper.replaceChildren();
  document.adoptedStyleSheets = [];
}

dialog.addEventListener("close", () => dialog.open || putPaperAway());
dialog.querySelector("form").addEventListener("submit", (event) => event.preventDefault());
byId("hand-out-print").addEventListener("click", () => tellingFaults(() => showPreview().then(() => print())));
byId("hand-out-save").addEventListener("click", () => {
  tellingFaults(async () => saveAs(await (await order("programme")).blob(), "programme.html"));
});
byId("hand-out-view").addEventListener("click", () => {
  dialog.close();
  putPaperAway();
  print();
});
