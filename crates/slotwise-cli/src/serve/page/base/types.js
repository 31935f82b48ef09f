// @ts-check
// The shapes that the page's modules pass to each other. `work/work.js` and `work/session.js` say what the fields mean.

/**
 * @typedef {object} Table
 * @property {string} name
 * @property {string} key
 * @property {string | null} sheet
 * @property {string | null} use
 * @property {string} [kind] The name of the trade's table that it is.
 * @property {boolean} [isTyped] Whether a form of the page has made it.
 * @property {string} [like]
 * @property {string} [fault]
 */

/** @typedef {{ id: string, resources: string[], start: string | null, name?: string }} Pin */
/** @typedef {{ resource: string, who: string, start: string, end: string }} Closure */
/** @typedef {{ title?: string, label?: string, colour?: string, sheets?: string, term?: string }} HandOut */
/** @typedef {Record<string, string>} Rule A row of the table of rules, by its headers. */

/**
 * @typedef {object} Work
 * @property {string} verb
 * @property {Table[]} tables
 * @property {Record<string, any>} options
 * @property {Pin[]} pins
 * @property {Record<string, string>[]} added
 * @property {Record<string, any>[]} edits
 * @property {Closure[]} closures
 * @property {{ id: string, name: string }[]} cancelled
 * @property {string[]} released
 * @property {HandOut} handOut
 * @property {string | null} previous
 * @property {boolean} keep
 * @property {string | null} now
 * @property {string} aim
 */

/**
 * A row of the plan, as far as it matters beyond the drawing.
 * @typedef {object} Item
 * @property {string} [id]
 * @property {string} label
 * @property {string} [name]
 * @property {[number, number]} span
 * @property {[number, number][]} [windows]
 * @property {number} [lane]
 * @property {string | true} [pinned]
 * @property {boolean} [begun]
 * @property {boolean} [misfit]
 * @property {boolean} [required]
 */

/** @typedef {{ message: string, items: number[] }} Conflict */
/** @typedef {{ status: string, items: Item[], conflicts: Conflict[] } & Record<string, any>} Plan */

/** @typedef {{ header: string, role: string, note: string, examples: string[] }} TradeColumn */

/**
 * @typedef {object} TradeTable
 * @property {string} name
 * @property {string} about
 * @property {string} use
 * @property {boolean} isNeeded
 * @property {boolean} isPool
 * @property {TradeColumn[]} columns
 */

/**
 * @typedef {object} Trade
 * @property {string} name
 * @property {string} title
 * @property {string} plans
 * @property {string} row
 * @property {string} verb
 * @property {TradeTable[]} tables
 */

/** @typedef {[string, () => unknown]} Offer The text of a button, and what it does. */

// oxlint-disable-next-line unicorn/require-module-specifiers -- Only a module's types can be imported.
export {};
