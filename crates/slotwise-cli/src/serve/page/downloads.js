// The plan in every format, and the tables with the command that repeats it.
import { plan } from "../timeline/model.js";
import { element } from "../timeline/panels.js";
import { ask } from "./server.js";
import { amend, attempt, current, takeOver } from "./session.js";
import { plainly, tile } from "./words.js";
import { near, wholeRequest } from "./work.js";

const [dialog, errors] = ["download-dialog", "download-error"].map((id) => document.getElementById(id));
const FORMATS = [
  ["xlsx", "Excel workbook", "Your rows, with the plan added"],
  ["csv", "CSV", "The same, for any spreadsheet"],
  ["ics", "Calendar", "For Outlook, Google or Apple"],
  ["html", "Timeline", "This picture, to send or print"],
  ["txt", "Text", "A plain list"],
  ["json", "JSON", "Everything, for programs"],
];
/** In seconds. It takes no search to find a plan that is given, but a large one must be read. */
const TIME_TO_RESTATE = "2";

/** The work and the time limit that give the plan on the screen again. A proved plan repeats by itself. */
function repetition() {
  const { work, answer } = current();
  return answer.status === "stopped" ? [near(work, plan, true), TIME_TO_RESTATE] : [work, work.options.time_limit];
}

function repeatingRequest() {
  const [work, timeLimit] = repetition();
  return { ...wholeRequest(work), time_limit: timeLimit || null };
}

async function written(format) {
  const download = () => ask(`download/${current().answer.run}/${format}`);
  try {
    return await download();
  } catch (error) {
    if (error.status !== 404) throw error;
  }
  // The server has let this report go. What it finds now is shown too, so that screen and file agree in any case.
  const [work, timeLimit] = repetition();
  const attempted = await attempt(work, takeOver(), timeLimit);
  amend({ work, answer: attempted.answer }, attempted, true);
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

export async function openDownloads() {
  const { verb } = current().work;
  const tiles = FORMATS.map(([format, title, about]) => fileTile(title, about, `plan.${format}`, () => written(format)));
  const bundle = fileTile("Tables with pins", "Your files, the pins, the added rows and the command, in one zip file", "tables.zip", () => ask(`bundle/${verb}`, repeatingRequest()));
  document.getElementById("formats").replaceChildren(...tiles);
  document.getElementById("bundle").replaceChildren(bundle);
  const command = Object.assign(document.getElementById("command"), { textContent: "" });
  errors.replaceChildren();
  dialog.showModal();
  command.textContent = await ask(`command/${verb}`, repeatingRequest()).then((response) => response.text(), (error) => error.message);
}
