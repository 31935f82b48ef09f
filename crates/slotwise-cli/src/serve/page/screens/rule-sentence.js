// One rule as a sentence with blanks. A rule is a row of the table of rules, as an object.
import { element, folded } from "/timeline/panels.js";
import { button, labelled, menu } from "../base/controls.js";
import { allowedDays, dayWords } from "./day-rule.js";

/** How the sentence goes on after the amount, and an example of one. `{row}` is what the rows are called. */
const MEASURES = {
  rows: ["{row}s", "2"],
  time: ["of {row}s in all", "6h"],
  days: ["different days", "4"],
  starts: ["different starts", "1"],
  resources: ["different rooms or resources", "1"],
  "at once": ["{row}s at once", "3"],
  idle: ["of waiting", "0"],
  "late start": ["free before the first {row}", "0"],
  stretch: ["without a break", "3h"],
  pause: ["for each break", "2d"],
  apart: ["between two {row}s", "3h"],
  "days apart": ["days between two {row}s", "1"],
  "out of order": ["pairs out of order", "0"],
  spare: ["places to spare", "10"],
  different: ["different values", "1"],
  changes: ["changes", "0"],
  "daily changes": ["changes within days", "3"],
  gaps: ["of gaps, also overnight", "2h"],
  "time in use": ["in which any {row} runs", "8h"],
  "back to back": ["pairs back to back", "0"],
  "in a row": ["in a row", "2"],
  span: ["from the first start to the last end", "8h"],
  spread: ["between the busiest and the least busy", "1, or 2h"],
};
/** For the measures that look at a column: the words before it, and what it means to choose none. */
const SUBJECTS = {
  different: ["of", "of what?"],
  changes: ["of", "of what?"],
  "daily changes": ["of", "of what?"],
  "out of order": ["by", "in the order of the rows"],
  "in a row": ["{row}s with one", "days"],
  apart: ["that differ in", "of any kind"],
  "days apart": ["that differ in", "of any kind"],
  "back to back": ["that differ in", "of any kind"],
};
const PERIODS = [["", "in the whole plan"], ["day", "a day"], ["week", "a week"], ...[2, 3, 5, 7, 14].map((days) => [`${days}d`, `in any ${days} days`])];
const NARROWINGS = { only: ["Only for", "e.g. Ames, Boll"], where: ["Only rows where", "e.g. Subject=Maths"], during: ["Only during", "e.g. Fri 13:00-18:00"], name: ["Call it", ""] };

/** A cell from a file may say what no menu offers, and must not be lost for that. */
function choice(rule, column, choices, ariaLabel, redraw) {
  const own = choices.find(([value]) => value.toLowerCase() === (rule[column] ?? "").toLowerCase());
  const choose = (value) => {
    rule[column] = value;
    redraw?.();
  };
  return menu(own ? choices : [...choices, [rule[column], rule[column]]], own?.[0] ?? rule[column], choose, { ariaLabel, name: column });
}

function blank(rule, column, ariaLabel, placeholder, more = {}) {
  const oninput = ({ target }) => (rule[column] = target.value.trim());
  return element("input", { name: column, ariaLabel, placeholder, value: rule[column] ?? "", autocomplete: "off", oninput, ...more });
}

/** Which limits the sentence has. A new blank is still empty, so the rule remembers that beside its cells. */
const sidesOf = (rule) => (rule.sides ??= ["least", "most"].filter((side) => rule[side]).join(" ") || "most");

function limits(rule, redraw) {
  const example = MEASURES[rule.measure?.toLowerCase()]?.[1] ?? "";
  const choose = (sides) => {
    const amount = rule.most || rule.least;
    Object.assign(rule, { sides, least: sides === "least" ? amount : sides === "most" ? "" : rule.least, most: sides === "least" ? "" : amount });
    redraw();
  };
  const blanks = sidesOf(rule).split(" ").map((side) => blank(rule, side, `The ${side}`, example, { required: true }));
  const kinds = [["most", "at most"], ["least", "at least"], ["least most", "between"]];
  return [menu(kinds, sidesOf(rule), choose, { ariaLabel: "Kind of limit", name: "sides" }), ...blanks.flatMap((own, index) => (index > 0 ? ["and", own] : [own]))];
}

function strength(rule, redraw) {
  const choose = (weight) => {
    rule.weight = weight;
    redraw();
  };
  return menu([["", "Must:"], ["1", "Wish:"]], rule.weight ? "1" : "", choose, { ariaLabel: "Must or wish", name: "strength" });
}

/** `columns` are the headers that a measure may look at. */
function subject(rule, columns, noun) {
  const [words, none] = SUBJECTS[rule.measure?.toLowerCase()] ?? [];
  if (!words) return [];
  const choices = columns.map((header) => [header, `${words.replace("{row}", noun)} ${header}`]);
  return [Object.assign(choice(rule, "of", [["", none], ...choices], "What is looked at"), { required: none.endsWith("?") })];
}

/** Only a least can be missed by having no row. */
function everyone(rule, noun) {
  const choices = [["", `if they have a ${noun}`], ["yes", `even with no ${noun}`]];
  return sidesOf(rule).includes("least") || rule.everyone ? [choice(rule, "everyone", choices, "Whether it holds for everyone")] : [];
}

/** A rule may be for each value of one header, or for each combination of two. */
function whom(rule, owners, redraw) {
  const [first = "", ...more] = owners.some(([header]) => header === rule.each) ? [rule.each] : (rule.each ?? "").split(",").map((header) => header.trim());
  const parts = { each: first, second: more.join(", ") };
  const join = () => {
    rule.each = parts.each && [parts.each, parts.second].filter(Boolean).join(", ");
    redraw();
  };
  const others = owners.filter(([header]) => header && header !== first).map(([header, text]) => [header, text.replace("for", "and")]);
  const second = first ? [choice(parts, "second", [["", "by itself"], ...others], "And for whom", join)] : [];
  return [choice(parts, "each", owners, "For whom", join), ...second];
}

/** `owners` and `periods` are the `[cell, text]` choices for whom and when a rule may be, and `subjects` what it may look at. */
export function sentence(rule, { noun, owners, periods, subjects, remove }) {
  const node = element("li", { className: "rule" });
  const faults = element("div", { className: "is-fault", role: "alert" });
  const redraw = () => {
    const focused = node.contains(document.activeElement) && document.activeElement.name;
    const measures = Object.entries(MEASURES).map(([name, [words]]) => [name, words.replace("{row}", noun)]);
    const cost = rule.weight ? [labelled("each miss costs", blank(rule, "weight", "What each miss costs", "1", { required: true }))] : [];
    const isOfDays = allowedDays(rule) !== undefined;
    const narrowings = Object.entries(NARROWINGS).filter(([column]) => !isOfDays || !["only", "during"].includes(column)).map(([column, [label, example]]) => labelled(label, blank(rule, column, label, example)));
    const summary = [rule.name, !isOfDays && rule.only && `only ${rule.only}`, rule.where && `where ${rule.where}`, !isOfDays && rule.during && `during ${rule.during}`].filter(Boolean).join(" · ");
    const chooseMeasure = () => {
      if (!Object.hasOwn(SUBJECTS, rule.measure)) rule.of = "";
      redraw();
    };
    const what = [choice(rule, "measure", measures, "What is limited", chooseMeasure), ...subject(rule, subjects, noun)];
    if (rule.measure === "in a row") what.reverse();
    const limit = () => [...limits(rule, redraw), ...what, choice(rule, "per", [...PERIODS, ...periods], "Period")];
    const namely = isOfDays && rule.each ? [labelled("namely", blank(rule, "only", "Only for", "all, or e.g. Ames"))] : [];
    const words = [strength(rule, redraw), ...(isOfDays ? dayWords(rule, redraw) : limit()), ...whom(rule, owners, redraw), ...namely, ...everyone(rule, noun), ...cost];
    node.replaceChildren(element("p", {}, ...words, button("Remove", remove, { className: "remove" })), folded(summary || "Narrow it, or name it", element("div", { className: "fields" }, ...narrowings)), faults);
    if (focused) node.querySelector(`[name="${focused}"]`)?.focus();
  };
  redraw();
  return node;
}
