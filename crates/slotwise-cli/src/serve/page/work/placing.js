// Decides what new files are: further tables, or later versions of those in use, whatever their names.
import { askForJson } from "../base/server.js";
import { folded } from "../base/words.js";
import { isSameCell, pairColumns, pairRows } from "./pairing.js";
import { listingsOf } from "./rows.js";
import { contents, usesOf, withOptions } from "./work.js";

/** Two tables are of one kind if they share this much of their headers. */
const LEAST_COMMON_HEADERS = 0.5;
/** One is a later version of the other if they also share this much of the shorter one's rows. Next month's shares less. */
const LEAST_COMMON_ROWS = 0.3;
/** A row is shared if this much of its cells is the same. An id alone says little, since many files count from 1. */
const LEAST_COMMON_CELLS = 0.75;

function commonHeaders(a, b) {
  const [own, others] = [a, b].map(({ headers }) => new Set(headers.map(folded).filter(Boolean)));
  return [...own].filter((header) => others.has(header)).length / Math.max(own.size, others.size, 1);
}

async function commonRows(work, table, candidate) {
  const use = table.use === "more" ? "main" : table.use;
  const others = work.tables.filter((own) => ![use, "more"].includes(own.use));
  const listingOf = async ({ name, key, sheet }) => (await listingsOf({ ...work, added: [], tables: [...others, { name, key, sheet, use }] }))[use];
  const [old, fresh] = [await listingOf(table), await listingOf(candidate)];
  if (!old || !fresh) return 0;
  const columns = pairColumns(old, fresh);
  const shared = [...columns.keys()].filter((column) => columns[column] >= 0);
  const isShared = (twin, row) => {
    return twin >= 0 && shared.filter((column) => isSameCell(old.rows[row][column], fresh.rows[twin][columns[column]])).length >= LEAST_COMMON_CELLS * shared.length;
  };
  return pairRows(old, fresh, columns).filter(isShared).length / Math.max(Math.min(old.ownRows, fresh.ownRows), 1);
}

/** In a file of the same name, a table is on the sheet of the same name, or else on the most similar one. */
function inNamesake(table, known, candidates) {
  const sheets = candidates.filter((candidate) => candidate.name === table.name);
  const similar = sheets.toSorted((a, b) => commonHeaders(known, b) - commonHeaders(known, a)).find((sheet) => commonHeaders(known, sheet) >= LEAST_COMMON_HEADERS);
  return sheets.find((sheet) => sheet.sheet === table.sheet) ?? similar ?? sheets.find((sheet) => sheet.use === table.use || sheet.sheet === null);
}

async function byItsRows(work, table, known, candidates) {
  let [best, most] = [undefined, LEAST_COMMON_ROWS];
  for (const candidate of candidates.filter((own) => commonHeaders(known, own) >= LEAST_COMMON_HEADERS)) {
    const common = await commonRows(work, table, candidate);
    if (common > most || (common === most && !best)) [best, most] = [candidate, common];
  }
  return best;
}

/** Each sheet of each file, with what the server makes of it. The known files tell what the new ones cannot be. */
async function sorted(work, files) {
  const all = [...files, ...new Map(work.tables.map(({ name, key }) => [key, { name, key }])).values()];
  const { verb, trade, tables } = await askForJson(`sort/${work.options.as ?? ""}`, all.map(({ name, key }) => ({ name, base64: contents.get(key) })));
  const sheets = tables.map(({ file, ...found }) => ({ ...all[file], ...found, isFresh: file < files.length }));
  const knownAs = (table) => sheets.find((sheet) => sheet.key === table.key && [table.sheet, null].includes(sheet.sheet)) ?? { headers: [] };
  return { verb, trade, candidates: sheets.filter((sheet) => sheet.isFresh), knownAs };
}

/** For each table in use, the candidate that takes its place, if any. */
async function successorsOf(work, candidates, knownAs) {
  const successors = new Map();
  const free = () => candidates.filter((candidate) => ![...successors.values()].includes(candidate));
  const used = work.tables.filter((table) => table.use);
  for (const table of used) successors.set(table, inNamesake(table, knownAs(table), free()));
  for (const table of used.filter((own) => !successors.get(own))) successors.set(table, await byItsRows(work, table, knownAs(table), free()));
  return successors;
}

/** The work with these files, which are `{ name, key }`. */
export async function withNewFiles(work, files) {
  const { verb, trade, candidates, knownAs } = await sorted(work, files);
  const successors = await successorsOf(work, candidates, knownAs);
  const outdated = new Set([...successors].filter(([, successor]) => successor).map(([table]) => table.key));
  const isOutdated = (table) => !table.use && (outdated.has(table.key) || files.some((file) => file.name === table.name));
  const tableOf = ({ name, key, sheet, kind }, use) => ({ name, key, sheet, kind, use });
  let tables = work.tables.filter((table) => !isOutdated(table)).map((table) => (successors.get(table) ? tableOf(successors.get(table), table.use) : table));

  let newVerb = work.verb;
  for (const candidate of candidates.filter((own) => ![...successors.values()].includes(own))) {
    const holder = tables.find((table) => table.use && table.use === candidate.use && table.use !== "other");
    // What cannot be read gives way to what can.
    const isFree = !holder || (work.tables.includes(holder) && knownAs(holder).fault && !candidate.fault);
    if (isFree && holder) tables = tables.filter((table) => table !== holder);
    if (isFree && candidate.use === "main") newVerb = verb;
    // A trade has several kinds of table for some uses, such as exams and their entries.
    const isOtherKind = work.options.as && holder?.kind && candidate.kind && holder.kind !== candidate.kind;
    tables.push({ ...tableOf(candidate, isFree ? candidate.use : isOtherKind ? "other" : null), fault: candidate.fault, found: candidate });
  }

  // Only the user knows whether a table like one in use replaces it, or goes with it.
  const hadMain = work.tables.some((table) => table.use === "main");
  const sheetOf = (table) => table.found ?? candidates.find((own) => own.key === table.key && own.sheet === table.sheet) ?? knownAs(table);
  const likeWhich = ({ key, found }) => {
    // The other sheets of a later version were not used before either.
    if ([...successors.values()].some((successor) => successor?.key === key)) return undefined;
    const similar = tables.find((table) => table.use && table.use !== "more" && commonHeaders(sheetOf(table), found) >= LEAST_COMMON_HEADERS);
    const rival = tables.find((table) => table.use && table.use === found.use);
    return (rival ?? similar)?.use ?? (hadMain && found.hasTimes ? "main" : undefined);
  };
  const settled = tables.map(({ found, ...table }) => (found && !table.use && !table.fault ? { ...table, like: likeWhich({ ...table, found }) } : table));
  // The trade may only become clear with a later file, such as a school's periods. Once there is a plan to keep, it stays.
  const findsTrade = trade && !work.options.as && !work.previous && !work.options.column;
  const found = findsTrade ? { ...withOptions(work, { as: trade }), verb: verb ?? newVerb } : { ...work, verb: newVerb };
  const lacksKeyword = (table) => found.options.as && table.use && !usesOf(found.verb).includes(table.use);
  return { ...found, tables: settled.map((table) => (lacksKeyword(table) ? { ...table, use: "other" } : table)) };
}
