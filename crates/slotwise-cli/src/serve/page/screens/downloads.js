// The plan in every format, and the tables with the command that repeats it.
import { look, plan } from "/timeline/model.js";
import { element } from "/timeline/panels.js";
import { byId, tile } from "../base/controls.js";
import { plainly } from "../base/plainly.js";
import { saveAs } from "../base/saving.js";
import { ask } from "../base/server.js";
import { placesIn } from "../work/before.js";
import { pageState } from "../work/command.js";
import { wholeRequest } from "../work/requests.js";
import { current } from "../work/session.js";
import { restatement, written } from "../work/written.js";
import { handOutOptions, termFields } from "./hand-out.js";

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

/** A proved plan repeats by itself. */
function repeatingRequest() {
  const { work, answer } = current();
  return { ...wholeRequest(...(answer?.status === "stopped" ? restatement() : [work])), ...(answer && handOutOptions()), page: pageState(work, !answer || answer.status === "none" || work.verb === "split" ? undefined : placesIn(plan, work)) };
}

const workAsZip = () => ask(`bundle/${current().work.verb}`, repeatingRequest());

/** For work that has no plan to download. */
export async function saveWork() {
  saveAs(await (await workAsZip()).blob(), "tables.zip");
}

const order = (format, by = null, only = null) => () => written({ format, by, handOut: { ...handOutOptions(), only } });

function fileTile(title, about, fileName, request) {
  const save = async () => {
    errors.replaceChildren();
    try {
      saveAs(await (await request()).blob(), fileName);
    } catch (error) {
      errors.replaceChildren(element("p", {}, plainly(error.message.replace(/^the output: /u, `${title}: `))));
    }
  };
  return tile(title, about, save);
}

/** All are cut from the one plan on the screen. */
function handOuts() {
  const [by, noun] = plan.people.some((own) => own && !own.isStandIn) || plan.lanes.some((lane) => lane.isPerson) ? ["people", "person"] : ["resources", plan.nouns[1]];
  const ofOwner = ({ by: own, name }) => fileTile(`Only for ${name}`, "The calendar of the one you are looking at", `${name}.ics`, order("calendars", own, name));
  const calendars = [
    fileTile(`One for each ${noun}`, "Their calendars, in one zip file", "calendars.zip", order("calendars", by)),
    ...(look.owner ? [ofOwner(look.owner)] : []),
  ];
  const programme = fileTile("Programme", "The sheets that “Print” shows, as a page to send", "programme.html", order("programme"));
  return [programme, ...(["dated", "weekly"].includes(plan.axis) && !plan.hasNamedDays ? calendars : [])];
}

export async function openDownloads() {
  const { verb } = current().work;
  const isFromFet = current().work.tables.some(({ name }) => /\.fet$/iu.test(name));
  const tiles = [...(isFromFet ? [FET] : []), ...FORMATS].map(([format, title, about]) => fileTile(title, about, `plan.${format}`, order(format)));
  const bundle = fileTile("Tables with pins", "Your files and all that you changed, in one zip file. Drop it here to go on.", "tables.zip", workAsZip);
  byId("formats").replaceChildren(...tiles);
  byId("hand-outs").replaceChildren(...handOuts());
  byId("term").replaceChildren(...termFields());
  byId("bundle").replaceChildren(bundle);
  const command = Object.assign(byId("command"), { textContent: "" });
  errors.replaceChildren();
  dialog.showModal();
  command.textContent = await ask(`command/${verb}`, repeatingRequest()).then((response) => response.text(), (error) => error.message);
}
