// The plan in every format, and the tables with the command that repeats it.
import { look, plan } from "/timeline/model.js";
import { element } from "/timeline/panels.js";
import { byId, tile } from "../base/controls.js";
import { plainly } from "../base/plainly.js";
import { ask } from "../base/server.js";
import { beforeOf } from "../work/before.js";
import { pageState } from "../work/command.js";
import { placesAsCsv, wholeRequest } from "../work/requests.js";
import { NO_SEARCH, attempt } from "../work/search.js";
import { amend, current, takeOver } from "../work/session.js";

const [dialog, errors] = ["download-dialog", "download-error"].map(byId);
const FORMATS = [
  ["xlsx", "Excel workbook", "Your columns and the plan, with one row for each entry"],
  ["csv", "CSV", "Every row of your table, with the plan added"],
  ["ics", "Calendar", "The whole plan, for Outlook, Google or Apple"],
  ["html", "Timeline", "This page's views, with all details and reasons"],
  ["txt", "Text", "A plain list"],
  ["json", "JSON", "Everything, for programs"],
];
const FET = ["fet", "FET file", "Your own file, with every lesson locked where it is now"];

/** The work and the time limit with which the plan on the screen comes back as it is, and no more is claimed of it. */
function restatement() {
  const { work, answer } = current();
  if (work.verb === "split" || answer.status === "none") return [work, undefined];
  const given = { ...work, previous: placesAsCsv(beforeOf(plan).places, work.verb) };
  if (answer.status === "stopped") return [{ ...given, aim: work.previous ? work.aim : "goals" }, NO_SEARCH];
  return [{ ...given, keep: true, aim: work.previous && work.aim === "changes" ? "changes" : "changes, then goals" }, undefined];
}

/** A proved plan repeats by itself. */
function repeatingRequest() {
  const { work, answer } = current();
  return { ...wholeRequest(...(answer.status === "stopped" ? restatement() : [work])), page: pageState(work) };
}

async function written(order) {
  const download = () => ask(`download/${current().answer.run}`, order);
  try {
    return await download();
  } catch (error) {
    if (error.status !== 404) throw error;
  }
  // The server has let this report go. Should it now find another plan, that is shown, so that screen and file agree.
  const [work, timeLimit] = restatement();
  const attempted = await attempt(work, takeOver(), timeLimit);
  const isSame = placesAsCsv(beforeOf(attempted.data).places, work.verb) === placesAsCsv(beforeOf(plan).places, work.verb);
  if (isSame) current().answer.run = attempted.answer.run;
  else amend({ answer: attempted.answer, marks: [], told: undefined, remark: "The plan was found again for the download, and differs from the one before." }, attempted, true);
  return download();
}

function fileTile(title, about, fileName, request) {
  const save = async () => {
    errors.replaceChildren();
    try {
      const href = URL.createObjectURL(await (await request()).blob());
      element("a", { href, download: fileName }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      errors.replaceChildren(element("p", {}, plainly(error.message.replace(/^the output: /u, `${title}: `))));
    }
  };
  return tile(title, about, save);
}

/** All are cut from the one plan on the screen. */
function handOuts() {
  const [by, noun] = plan.people.some(Boolean) ? ["people", "person"] : ["resources", plan.nouns[1]];
  const ofOwner = ({ by: own, name }) => fileTile(`Only for ${name}`, "The calendar of the one you are looking at", `${name}.ics`, () => written({ format: "calendars", by: own, only: name }));
  const calendars = [
    fileTile(`One for each ${noun}`, "Their calendars, in one zip file", "calendars.zip", () => written({ format: "calendars", by })),
    ...(look.owner ? [ofOwner(look.owner)] : []),
  ];
  const programme = fileTile("Programme", "A page to send or print: only who, what, where and when", "programme.html", () => written({ format: "programme" }));
  return [programme, ...(["dated", "weekly"].includes(plan.axis) ? calendars : [])];
}

export async function openDownloads() {
  const { verb } = current().work;
  const isFromFet = current().work.tables.some(({ name }) => /\.fet$/iu.test(name));
  const tiles = [...(isFromFet ? [FET] : []), ...FORMATS].map(([format, title, about]) => fileTile(title, about, `plan.${format}`, () => written({ format })));
  const bundle = fileTile("Tables with pins", "Your files and all that you changed, in one zip file. Drop it here to go on.", "tables.zip", () => ask(`bundle/${verb}`, repeatingRequest()));
  byId("formats").replaceChildren(...tiles);
  byId("hand-outs").replaceChildren(...handOuts());
  byId("bundle").replaceChildren(bundle);
  const command = Object.assign(byId("command"), { textContent: "" });
  errors.replaceChildren();
  dialog.showModal();
  command.textContent = await ask(`command/${verb}`, repeatingRequest()).then((response) => response.text(), (error) => error.message);
}
