// Finds the columns and rows of one listing in a later one.
import { folded } from "../base/words.js";
import { columnOf, plainOf, textOf } from "./rows.js";

/** With fewer cells in common than this, one that differs is too much. */
const FEWEST_CELLS_FOR_A_NEAR_MATCH = 3;
/** Each further column would cost another pass over all rows, and wide exports have ids. */
const MOST_COLUMNS_THAT_MAY_DIFFER = 30;

/** A column of numbers that only count the rows agrees by chance, so a row must also share this much of its other cells. */
const LEAST_SHARE_BESIDE_A_KEY = 0.5;

/** As a name may be retyped. Signs count in all else, such as numbers and times. */
const looseOf = (cell) => (/\d/u.test(plainOf(cell)) ? plainOf(cell).toLowerCase() : folded(plainOf(cell)) || plainOf(cell));

/** For each old column the new one, or -1: by its header, else by what it is read as. */
export function pairColumns(old, fresh) {
  const twins = old.headers.map(() => -1);
  const pair = (isSame) => twins.forEach((twin, column) => {
    if (twin < 0) twins[column] = fresh.headers.findIndex((_, other) => !twins.includes(other) && isSame(column, other));
  });
  pair((column, other) => old.headers[column] === fresh.headers[other]);
  pair((column, other) => folded(old.headers[column]) !== "" && folded(old.headers[column]) === folded(fresh.headers[other]));
  pair((column, other) => old.readAs[column].length > 0 && old.readAs[column].join() === fresh.readAs[other].join());
  return twins;
}

export const isSameCell = (a, b) => textOf(a) === textOf(b) || plainOf(a) === plainOf(b);

class Pairing {
  constructor(old, fresh, columns) {
    Object.assign(this, { old, fresh, columns, twins: old.rows.map(() => -1), taken: new Set() });
    this.shared = [...columns.keys()].filter((column) => columns[column] >= 0);
    const inBoth = (role) => (columnOf(old, role) >= 0 && columns[columnOf(old, role)] === columnOf(fresh, role) ? columnOf(old, role) : -1);
    [this.id, this.name] = [inBoth("id"), inBoth("name")];
  }

  /** Pairs those of the old `rows` that agree with a free new row in these columns, in order. */
  by(rows, compared, { spelling = plainOf, mustBeAlone = false, mayPair = () => true } = {}) {
    const unpaired = rows.filter((row) => this.twins[row] < 0);
    if (unpaired.length === 0 || compared.length === 0 || compared.includes(-1)) return;
    const keyOf = (cells, columns) => columns.map((column) => spelling(cells[column])).join("\0");
    const [theirs, blank] = [compared.map((column) => this.columns[column]), keyOf([], compared)];
    const free = [...this.fresh.rows.keys()].filter((row) => row < this.fresh.ownRows && !this.taken.has(row));
    const candidates = Map.groupBy(free, (row) => keyOf(this.fresh.rows[row], theirs));
    for (const [key, own] of Map.groupBy(unpaired, (row) => keyOf(this.old.rows[row], compared))) {
      const others = key === blank ? [] : (candidates.get(key) ?? []);
      if (mustBeAlone && (own.length > 1 || others.length > 1)) continue;
      own.slice(0, others.length).forEach((row, place) => {
        if (mayPair(row, others[place])) this.taken.add((this.twins[row] = others[place]));
      });
    }
  }

  /** The unused columns in which no two rows agree, such as a reservation's number under any header. */
  keyColumns() {
    const isKeyIn = ({ rows, ownRows }, column) => {
      const cells = rows.slice(0, ownRows).map((row) => textOf(row[column])).filter(Boolean);
      return 2 * cells.length > ownRows && new Set(cells).size === cells.length;
    };
    return this.shared.filter((column) => this.old.readAs[column].length === 0 && isKeyIn(this.old, column) && isKeyIn(this.fresh, this.columns[column]));
  }

  agreeBeside(key, row, other) {
    const agrees = (column) => looseOf(this.old.rows[row][column]) === looseOf(this.fresh.rows[other][this.columns[column]]);
    const others = this.shared.filter((column) => column !== key);
    return (this.name >= 0 && agrees(this.name)) || others.filter(agrees).length > LEAST_SHARE_BESIDE_A_KEY * others.length;
  }

  /** From the surest evidence to the weakest. Rows that have different ids are different, however alike they are. */
  pairOwnRows() {
    const rows = [...this.old.rows.keys()].slice(0, this.old.ownRows);
    for (const spelling of [textOf, plainOf]) this.by(rows, this.shared, { spelling });
    this.by(rows, [this.id]);
    const lacksId = (row, other) => this.id < 0 || !textOf(this.old.rows[row][this.id]) || !textOf(this.fresh.rows[other][this.columns[this.id]]);
    const content = this.shared.filter((column) => column !== this.id);
    this.by(rows, content, { spelling: looseOf, mayPair: lacksId });
    for (const key of this.keyColumns()) this.by(rows, [key], { mayPair: (row, other) => lacksId(row, other) && this.agreeBeside(key, row, other) });
    const mayDiffer = content.length > FEWEST_CELLS_FOR_A_NEAR_MATCH - Number(this.name >= 0) ? content.filter((column) => column !== this.name) : [];
    for (const differing of mayDiffer.slice(0, MOST_COLUMNS_THAT_MAY_DIFFER)) {
      this.by(rows, content.filter((column) => column !== differing), { spelling: looseOf, mayPair: lacksId, mustBeAlone: true });
    }
    this.by(rows, [this.name], { spelling: looseOf, mayPair: lacksId, mustBeAlone: true });
  }

  /** A row that was added by hand has reached the file if a new row has its id, its name and start, or all that it says. */
  pairAddedRows() {
    const rows = [...this.old.rows.keys()].slice(this.old.ownRows);
    const start = ["start", "earliest"].map((role) => columnOf(this.old, role)).filter((column) => this.shared.includes(column));
    this.by(rows, [this.id]);
    this.by(rows.filter((row) => textOf(this.old.rows[row][this.name])), [this.name, ...start], { spelling: looseOf });
    for (const row of rows) this.by([row], this.shared.filter((column) => column !== this.id && textOf(this.old.rows[row][column])), { spelling: looseOf });
  }
}

/** For each old row, added ones too, the index of the new file's row that it is, or -1. The user has said which are the `same`. */
export function pairRows(old, fresh, columns, same = []) {
  const pairing = new Pairing(old, fresh, columns);
  for (const { old: row, fresh: twin } of same) pairing.taken.add((pairing.twins[row] = twin));
  pairing.pairOwnRows();
  pairing.pairAddedRows();
  return pairing.twins;
}
