// From dropped files, or an example, to work.
import { COMMAND_FILE, OWN_FILES, workOf } from "./command.js";
import { ask } from "./server.js";
import { advance, current, currentWork, leave, revise } from "./session.js";
import { PINS_LOST } from "./words.js";
import { NO_WORK, contents, near, tableFor } from "./work.js";

/** In base64, this much makes a request as large as the server takes. */
const MOST_BYTES = 47 * 2 ** 20;

function inBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener("load", () => resolve(reader.result.slice(reader.result.indexOf("base64,") + "base64,".length)));
    reader.addEventListener("error", () => reject(new Error(`${blob.name} cannot be read. If it is a folder, drop the files in it.`)));
    reader.readAsDataURL(blob);
  });
}

async function take(file) {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is larger than 47 MiB, which is too much for this page. The slotwise command can read it.`);
  if (/\.zip$/iu.test(file.name)) throw new Error(`Unpack ${file.name} first, and drop the files in it.`);
  const key = crypto.randomUUID();
  contents.set(key, file.size > 0 ? await inBase64(file) : "");
  return { name: file.name, key };
}

async function bringBack(dropped) {
  const isOwn = (file) => OWN_FILES.includes(file.name);
  const texts = new Map(await Promise.all(dropped.filter(isOwn).map(async (file) => [file.name, await file.text()])));
  leave();
  return advance({ work: workOf(texts, await Promise.all(dropped.filter((file) => !isOwn(file)).map(take))) });
}

/** Gives the work tables for some new files, with a guess at their uses. */
async function withNewFiles(work, fresh) {
  // The known files are sorted too, since they tell what the new ones cannot be.
  const all = [...fresh, ...new Map(work.tables.map(({ name, key }) => [key, { name, key }])).values()];
  const sorted = await (await ask("sort", all.map(({ name, key }) => ({ name, base64: contents.get(key) })))).json();
  const isTaken = (use) => work.tables.some((table) => table.use === use);
  const tables = sorted.tables.filter(({ file }) => file < fresh.length).map(({ file, sheet, use }) => ({ ...all[file], sheet, use: isTaken(use) ? null : use }));
  return { ...work, verb: tables.some((table) => table.use === "main") ? sorted.verb : work.verb, tables: [...work.tables, ...tables] };
}

/** A newer version of a file should disturb the plan as little as it can. That takes ids, if rows may have come and gone. */
function afterUpdate(work) {
  const { work: before, answer, preview } = current();
  const hasIds = preview?.tables.main?.readAs.some((roles) => roles.includes("id"));
  const hasOtherRows = tableFor(work, "main")?.key !== tableFor(before, "main")?.key;
  if (hasOtherRows && !hasIds) return revise({ ...work, pins: [] }, work.pins.length > 0 ? PINS_LOST : undefined);
  if (!answer || answer.status === "none" || work.verb === "split") return revise(work);
  return advance({ work: near(work, JSON.parse(answer.text), false), remark: "The plan stays as near as it can to the one before." });
}

/** Adds files to the work. One with the name of a known file takes its place. */
export async function addFiles(dropped) {
  if (dropped.some((file) => file.name === COMMAND_FILE)) return bringBack(dropped);
  if (currentWork().isExample) leave();
  const files = await Promise.all(dropped.map(take));
  const tables = currentWork().tables.map((table) => ({ ...table, ...files.find((file) => file.name === table.name) }));
  const [work, fresh] = [{ ...currentWork(), tables }, files.filter((file) => tables.every((table) => table.key !== file.key))];
  return fresh.length > 0 ? revise(await withNewFiles(work, fresh)) : afterUpdate(work);
}

export async function openExample({ verb, tables, options }) {
  leave();
  const table = async ({ name, text, use }) => ({ ...(await take(new File([text], name))), sheet: null, use });
  return revise({ ...NO_WORK, verb, options, tables: await Promise.all(tables.map(table)), isExample: true });
}
