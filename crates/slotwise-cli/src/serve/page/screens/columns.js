// The menu above each column, which says what it is read as.
import { element } from "/timeline/panels.js";
import { menu } from "../base/controls.js";
import { ROLES } from "../base/words.js";
import { revise } from "../work/revising.js";
import { current } from "../work/session.js";
import { tradeOf } from "../work/trades.js";
import { PREFIXES, goalsOf, useOfChoice, withOptions } from "../work/work.js";

/** A wish is read only for its goal, so choosing the one chooses the other. */
const GOAL_OF = { target: "least-delay", group: "fewest-switches", preferred: "preferred" };

/** What a column is read as. A choice shows even where it has no effect yet, such as a grade without a stock. */
function rolesOf(work, use, { headers, readAs, roles }, column) {
  const isChosen = (role) => [work.options.column?.[PREFIXES[use] + role]].flat().includes(headers[column]);
  return roles.filter((role) => readAs[column].includes(role) || isChosen(role));
}

const carriedBut = (work, header) => [work.options.carry ?? []].flat().filter((own) => own !== header);

function withRoles(work, use, preview, column, roles) {
  const [choices, header, formerRoles] = [{ ...work.options.column }, preview.headers[column], rolesOf(work, use, preview, column)];
  const otherPeople = preview.headers.filter((_, other) => other !== column && preview.readAs[other].includes("who"));
  for (const role of formerRoles) choices[PREFIXES[use] + role] = role === "who" && otherPeople.length > 0 ? otherPeople : "";
  for (const role of roles) choices[PREFIXES[use] + role] = role === "who" ? [...otherPeople, header] : header;
  const prefer = [...new Set([...goalsOf(work), ...roles.map((role) => GOAL_OF[role]).filter(Boolean)])];
  return withOptions(work, { column: choices, prefer, carry: carriedBut(work, header) });
}

function chooseRoles(use, preview, column, roles) {
  revise((work) => withRoles(work, use, preview, column, roles));
}

/** Takes a choice as the command's `--column` would. */
export function chooseColumn(name, header) {
  const use = useOfChoice(name);
  const preview = current().preview?.tables[use];
  if (preview?.headers.includes(header)) chooseRoles(use, preview, preview.headers.indexOf(header), [name.slice(PREFIXES[use].length)]);
}

/** The trade's columns for a table, of whichever of its kinds that has most of. */
export function columnsOfTrade(work, use, preview) {
  const headersOf = (spec) => spec.columns.map(({ header }) => header);
  const known = (headers) => headers.filter((header) => preview.inTrade.includes(header)).length;
  return tradeOf(work)?.tables.filter((spec) => spec.use === use).map(headersOf).sort((a, b) => known(b) - known(a))[0] ?? [];
}

function withColumnOfTrade(work, use, header, name) {
  const others = Object.entries(work.options.column ?? {}).filter(([own, chosen]) => useOfChoice(own) !== use || chosen !== header);
  const column = Object.fromEntries(name ? [...others, [PREFIXES[use] + name, header]] : others);
  return withOptions(work, { column, carry: [...carriedBut(work, header), ...(name ? [] : [header])] });
}

/** The choices of a column's menu, the chosen one, and what choosing does. */
function choicesFor(work, use, preview, column) {
  const [roles, ofTrade] = [rolesOf(work, use, preview, column).join(), columnsOfTrade(work, use, preview)];
  const inWords = () => roles.split(",").map((role) => ROLES[role] ?? role).join(", ");
  if (ofTrade.length > 0) {
    const chosen = ofTrade.includes(preview.inTrade[column]) ? preview.inTrade[column] : roles;
    const choose = (name) => revise((latest) => withColumnOfTrade(latest, use, preview.headers[column], name));
    return [[...(chosen && !ofTrade.includes(chosen) ? [[chosen, inWords()]] : []), ...ofTrade.map((name) => [name, name])], chosen, choose];
  }
  const offered = Object.entries(ROLES).filter(([own]) => own.split(",").every((role) => preview.roles.includes(role)));
  return [[...(roles && !ROLES[roles] ? [[roles, inWords()]] : []), ...offered], roles, (own) => chooseRoles(use, preview, column, own.split(",").filter(Boolean))];
}

export function heading(work, use, preview, column) {
  const [header, [choices, chosen, choose]] = [preview.headers[column], choicesFor(work, use, preview, column)];
  // A choice names its column by the header.
  const canBeNamed = header !== "" && preview.headers.indexOf(header) === column;
  const properties = {
    id: `column-${use}-${column}`,
    ariaLabel: `Read ${header} as`,
    className: chosen ? "is-used" : "",
    disabled: !canBeNamed,
    title: canBeNamed ? "" : "To choose, give this column a header of its own in your file.",
  };
  return element("th", { scope: "col" }, header || "(no header)", menu([["", "Not used"], ...choices], chosen, choose, properties));
}

/** A menu that gives the table an empty column, whose cells can then be filled. */
export function columnAdder(work, use, preview) {
  const ofTrade = columnsOfTrade(work, use, preview).filter((name) => !preview.inTrade.includes(name)).map((name) => [name, name]);
  const unused = preview.roles.filter((role) => ROLES[role] && (role === "who" || !preview.readAs.flat().includes(role)));
  const choices = (tradeOf(work) ? ofTrade : unused.map((role) => [role, ROLES[role]])).filter(([, header]) => !preview.headers.includes(header));
  const add = (name) => revise((latest) => {
    const header = choices.find((choice) => choice[0] === name)[1];
    const former = name === "who" ? preview.headers.filter((_, column) => preview.readAs[column].includes("who")) : [];
    const column = tradeOf(work) ? latest.options.column : { ...latest.options.column, [PREFIXES[use] + name]: former.length > 0 ? [...former, header] : header };
    return withOptions(latest, { column, new_column: [latest.options.new_column ?? [], PREFIXES[use] + header].flat() });
  });
  return menu([["", "Add a column…"], ...choices], "", add, { id: `new-column-${use}`, ariaLabel: "Add a column" });
}
