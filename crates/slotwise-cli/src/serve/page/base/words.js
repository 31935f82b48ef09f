// The page's own words for Slotwise's terms.

export const TASKS = {
  assign: "Give each booking a room or resource",
  fit: "Find each row a time and a place",
  split: "Share events between two venues",
};
export const ROW_NOUNS = { assign: "booking", fit: "item", split: "event" };

export const GOALS = {
  "fewest-upgrades": "the fewest upgrades",
  "fewest-resources": "the fewest rooms or resources",
  "least-delay": "the least delay",
  "fewest-switches": "groups staying in one place",
  preferred: "the preferred rooms or resources",
};

export const USES = {
  main: "what is to be planned",
  more: "more that is to be planned",
  resources: "the rooms or resources",
  people: "groups of people and their parts",
  closed: "closures and busy times",
  open: "opening hours and free times",
  slots: "periods or sessions",
  rules: "rules and wishes",
  previous: "an earlier plan to stay near",
  other: "a further table of the trade",
};

export const ROLES = {
  id: "ID",
  name: "Name",
  start: "Start",
  end: "End",
  "start,end": "Start and end",
  earliest: "Earliest start",
  deadline: "Latest end",
  "earliest,deadline": "Time window",
  target: "Best start",
  duration: "Length",
  date: "Day",
  "end-date": "Day of the end",
  "first-date": "First date of a term",
  "last-date": "Last date of a term",
  grade: "Grade or type",
  size: "Size",
  needs: "Equipment needed",
  features: "Equipment",
  resource: "Only this resource",
  locked: "Locked to its resource",
  preferred: "Preferred resource",
  value: "Value or price",
  required: "Must be placed",
  who: "People",
  series: "Series",
  group: "Group",
  quantity: "How many it takes",
  count: "How many there are",
  "least-size": "Least size",
  before: "Set-up time",
  after: "Clearing time",
  "all-day": "Lasts all day",
  status: "Status",
  opens: "Opens",
  closes: "Closes",
  "opens,closes": "Opening hours",
  days: "Days open",
  repeat: "How many times",
  slots: "Periods in a row",
  follows: "Comes after",
  order: "Place in the order",
  together: "Starts together with",
  "preferred-time": "Preferred time",
  week: "Week of the cycle",
  "part-of": "Part of",
  parts: "Made of",
  shared: "Is shared",
  pool: "Pool",
  also: "Also takes",
  measure: "What is limited",
  of: "What is looked at",
  everyone: "Also with no row",
  least: "At least",
  most: "At most",
  each: "For each",
  only: "Only for",
  per: "In each period",
  where: "Only rows where",
  during: "Only during",
  weight: "Cost of a miss",
};

/** Each setting by its keyword: its label, and an example, a list of `[value, text]` choices, or true for a tick box. */
export const SETTINGS = {
  gap: ["Gap between", "e.g. 15m"],
  duration: ["Length of each", "e.g. 45m"],
  machines: ["How many at once", "1, or any"],
  step: ["Start only every", "e.g. 15m"],
  all: ["Everything must be placed", true],
  one_handover: ["One venue ends before the other begins", true],
  tradeoff: ["Show all unbeaten programme sizes", true],
  time_limit: ["Search for at most", "30s"],
  now: ["Take it to be now", "by the clock"],
  frees_begun: ["What has begun may move", true],
  where: ["Plan only rows where", "e.g. Site=North"],
  from: ["Plan from", "e.g. 2027-07-01"],
  to: ["Plan up to", "e.g. 2027-07-31"],
  unit: ["Unit of bare lengths", "e.g. min"],
  skip_faulty: ["Pass over faulty rows", true],
  date_order: ["Order of dates", [["", "as the file shows"], ["dmy", "day first"], ["mdy", "month first"]]],
  decimal_mark: ["Decimal mark", [["", "as the file shows"], ["point", "a point"], ["comma", "a comma"]]],
  timezone: ["Time zone", "e.g. Europe/Berlin"],
  encoding: ["Text encoding", "e.g. windows-1252"],
};

/** The tables that the page writes itself, by their keywords: each with its file's name, and what a planner calls it. */
export const OWN_TABLES = {
  pins: { file: "pins.csv", noun: "your pins" },
  add: { file: "added.csv", noun: "the rows that you added" },
  edits: { file: "edits.csv", noun: "your changes" },
  more_closed: { file: "closed-by-hand.csv", noun: "the times that you closed" },
  // By this name the server knows that the rows have kept their numbers.
  previous: { file: "previous-step.csv", noun: "the plan before" },
};

/** A name without regard to case, spaces, signs and the way accents are encoded. */
export const folded = (name) => name.normalize("NFKC").toLowerCase().replaceAll(/[^\p{L}\p{N}]/gu, "");

export const withArticle = (noun) => `${/^[aeiou]/u.test(noun) ? "an" : "a"} ${noun}`;

export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** "Ames, Boll and 7 more". */
export function listed(names, most = 5) {
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}
