// @ts-check
// Files that are dropped on the start screen may be today's export for work that the browser has kept.
import * as storage from "../base/storage.js";
import { migrated } from "./migration.js";
import { withNewFiles } from "./placing.js";
import { contents, tableFor } from "./work.js";

/** @import { Table, Work } from "../base/types.js" */

/** Each is a request to the server, and older work is rarely meant. */
const MOST_LOOKED_AT = 4;

/**
 * @param {{ id: string, steps: string[], at: number, version: number }} index
 * @param {Pick<Table, "name" | "key">[]} files
 */
async function isContinuedBy({ id, steps, at, version }, files) {
  /** @type {Work} */
  const work = migrated(await storage.part(id, steps[at]), version).work;
  const main = tableFor(work, "main");
  try {
    for (const { key } of work.tables) contents.set(key, await storage.part(id, key));
    return Boolean(main) && tableFor(await withNewFiles(work, files), "main")?.key !== main.key;
  } finally {
    for (const { key } of work.tables) contents.delete(key);
  }
}

/**
 * The latest kept work in which one of the files would take the place of the main table.
 * @param {Pick<Table, "name" | "key">[]} files
 * @returns {Promise<{ id: string, title: string } | undefined>}
 */
export async function workContinuedBy(files) {
  const kept = await storage.indexes().catch(() => /** @type {any[]} */ ([]));
  for (const index of kept.filter((/** @type {any} */ own) => !own.isExample).slice(0, MOST_LOOKED_AT)) {
    if (await isContinuedBy(index, files).catch(() => false)) return { id: index.id, title: index.title };
  }
  return undefined;
}
