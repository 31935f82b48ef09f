// @ts-check
// The trades, and which of its tables a piece of work has.
import { askForJson } from "../base/server.js";
import { ROW_NOUNS } from "../base/words.js";

/** @import { Table, Trade, TradeTable, Work } from "../base/types.js" */

/** @type {Trade[]} */
export const trades = await askForJson("trades");

/** @param {Work} work */
export const tradeOf = (work) => trades.find((trade) => trade.name === work.options.as);

/**
 * The tables that stand for one of the trade's. Those whose kind is not known go by their use.
 * @param {Work} work
 * @param {TradeTable} spec
 */
export function tablesFor(work, spec) {
  const specs = tradeOf(work).tables;
  const isFirstOfUse = specs.find((own) => own.use === spec.use) === spec;
  /** @param {Table} table */
  const standsForIt = (table) => {
    const known = specs.find((own) => own.name === table.kind && [own.use, "other"].includes(table.use));
    return known ? known === spec : table.use === spec.use && isFirstOfUse;
  };
  return work.tables.filter(standsForIt);
}

/**
 * Any one table of what is to be planned will do, such as a league's teams or its games.
 * @param {Work} work
 */
export function lackingTables(work) {
  const hasRows = work.tables.some((table) => table.use === "main");
  /** @param {TradeTable} spec */
  const isLacking = (spec) => (spec.use === "main" ? !hasRows : tablesFor(work, spec).length === 0);
  return tradeOf(work)?.tables.filter((spec) => spec.isNeeded && isLacking(spec)) ?? [];
}

/**
 * What a row is called.
 * @param {{ work: Work, answer?: { noun: string } }} step
 * @returns {string}
 */
export function nounOf({ work, answer }) {
  return tradeOf(work)?.row ?? answer?.noun ?? /** @type {Record<string, string>} */ (ROW_NOUNS)[work.verb];
}
