// From dropped files, or an example, to work.
import { askForJson } from "../base/server.js";
import { forget } from "../base/storage.js";
import { COMMAND_FILE, stepOf } from "./command.js";
import { workContinuedBy } from "./continuing.js";
import { withNewFiles } from "./placing.js";
import { revise } from "./revising.js";
import { advance, current, currentWork, leave, resume } from "./session.js";
import { NO_WORK, contents } from "./work.js";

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

function checkSize(file) {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is larger than 47 MiB, which is too much for this page. The slotwise command can read it.`);
}

/** Puts a file among the contents, and returns its `{ name, key }`. */
export async function take(file) {
  checkSize(file);
  const key = crypto.randomUUID();
  contents.set(key, file.size > 0 ? await inBase64(file) : "");
  return { name: file.name, key };
}

const bytesOf = (base64) => Uint8Array.from(atob(base64), (sign) => sign.codePointAt(0));

/** Of a table that the page has written itself. */
export const textOfTable = ({ key }) => new TextDecoder().decode(bytesOf(contents.get(key)));

async function unpacked(file) {
  if (!/\.zip$/iu.test(file.name)) return [file];
  checkSize(file);
  const inside = await askForJson("unpack", { name: file.name, base64: await inBase64(file) });
  return inside.map(({ name, base64 }) => new File([bytesOf(base64)], name));
}

export async function addFiles(given) {
  const dropped = (await Promise.all(given.map(unpacked))).flat();
  const isSavedWork = dropped.some((file) => file.name === COMMAND_FILE);
  if (isSavedWork || currentWork().isExample) leave();
  if (isSavedWork) return advance(await stepOf(dropped, take));
  const files = await Promise.all(dropped.map(take));
  const continues = current() ? undefined : await workContinuedBy(files);
  return revise((work) => withNewFiles(work, files), { continues });
}

/** Gives the files that began this work to the kept work that they continue. */
export async function goOnWith(id) {
  const files = [...new Map(currentWork().tables.map(({ name, key }) => [key, new File([bytesOf(contents.get(key))], name)])).values()];
  const begun = await leave();
  await resume(id);
  await addFiles(files);
  await forget(begun);
}

/** Begins new work with `tables` that are `{ name, text, use }`. `fields` are those of the work. */
export async function begin({ tables, ...fields }) {
  leave();
  const table = async ({ name, text, use }) => ({ ...(await take(new File([text], name))), sheet: null, use });
  return advance({ work: { ...NO_WORK, ...fields, tables: await Promise.all(tables.map(table)) } });
}
