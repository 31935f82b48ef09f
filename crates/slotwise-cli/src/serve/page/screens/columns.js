// The menu above each column, which says what it is read as.
import { element } from "/timeline/panels.js";
import { menu } from "../base/controls.js";
import { ROLES } from "../base/words.js";
import { revise } from "../work/revising.js";
import { current } from "../work/session.js";
import { PREFIXES, goalsOf, useOfChoice, withOptions } from "../work/work.js";

/** A wish is read only for its goal, so choosing the one chooses the other. */
const GOAL_OF = { target: "least-delay", group: "fewest-switches", preferred: "preferred" };

/** What a column is read as. A choice shows even where it has no effect yet, such as a grade without a stock. */
function rolesOf(work, use, { headers, readAs, roles }, column) {
  const isChosen = (role) => [work.options.column?.[PREFIXES[use] + role]].flat().includes(headers[column]);
  return roles.filter((role) => readAs[column].includes(role) || isChosen(role));
}

function withRoles(work, use, preview, column, roles) {
  const [choices, header, formerRoles] = [{ ...work.options.column }, preview.headers[column], rolesOf(work, use, preview, column)];
  const otherPeople = preview.headers.filter((_, other) => other !== column && preview.readAs[other].includes("who"));
  for (const role of formerRoles) choices[PREFIXES[use] + role] = role === "who" && otherPeople.length > 0 ? otherPeople : "";
  for (const role of roles) choices[PREFIXES[use] + role] = role === "who" ? [...otherPeople, header] : header;
  const prefer = [...new Set([...goalsOf(work), ...roles.map((role) => GOAL_OF[role]).filter(Boolean)])];
  return withOptions(work, { column: choices, prefer });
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

export function heading(work, use, preview, column) {
  const [header, chosen] = [preview.headers[column], rolesOf(work, use, preview, column).join()];
  const offered = Object.entries(ROLES).filter(([roles]) => roles.split(",").every((role) => preview.roles.includes(role)));
  const combined = chosen && !ROLES[chosen] ? [[chosen, chosen.split(",").map((role) => ROLES[role]).join(", ")]] : [];
  // A choice names its column by the header.
  const canBeNamed = header !== "" && preview.headers.indexOf(header) === column;
  const properties = {
    id: `column-${use}-${column}`,
    ariaLabel: `Read ${header} as`,
    className: chosen ? "is-used" : "",
    disabled: !canBeNamed,
    title: canBeNamed ? "" : "To choose, give this column a header of its own in your file.",
  };
  const choose = (roles) => chooseRoles(use, preview, column, roles.split(",").filter(Boolean));
  return element("th", { scope: "col" }, header || "(no header)", menu([["", "Not used"], ...combined, ...offered], chosen, choose, properties));
}
