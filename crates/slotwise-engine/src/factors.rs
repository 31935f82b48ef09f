//! Solves linear systems with a basis: sparse LU factors, and a product of eta matrices for the changes since.
//!
//! Bases of timetables are nearly triangular. Columns and rows with one entry are peeled off first, and the few columns
//! that remain are eliminated one by one.

/// A pivot must be at least this share of the largest entry that could serve.
const PIVOT_SHARE: f64 = 0.1;
/// Smaller entries are rounding noise.
pub(super) const NOISE: f64 = 1e-12;
const NONE: u32 = u32::MAX;

/// A number in a sparse row or column.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub index: u32,
    pub value: f64,
}

/// Lists of entries, packed.
#[derive(Default)]
pub(super) struct Lists {
    ends: Vec<u32>,
    entries: Vec<Entry>,
}

impl Lists {
    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries);
        self.ends.push(self.entries.len() as u32);
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[Entry] {
        let start = if list == 0 { 0 } else { self.ends[list - 1] };
        &self.entries[start as usize..self.ends[list] as usize]
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    /// For each index below `count`, the lists that have it.
    pub fn transposed(&self, count: usize) -> Self {
        let mut ends = vec![0; count];
        for &Entry { index, .. } in self.entries.iter() {
            ends[index as usize] += 1;
        }
        let mut total = 0;
        for end in &mut ends {
            (*end, total) = (total, total + *end);
        }
        let mut entries = vec![Entry { index: 0, value: 0.0 }; self.entries.len()];
        for list in 0..self.len() {
            for &Entry { index, value } in self.get(list) {
                entries[ends[index as usize] as usize] = Entry { index: list as u32, value };
                ends[index as usize] += 1;
            }
        }
        Self { ends, entries }
    }
}

/// Elementary steps, each a row and the other entries that go with it.
#[derive(Default)]
struct Steps {
    pivots: Vec<Entry>,
    others: Lists,
}

impl Steps {
    /// Divides the step's row by its pivot, and takes multiples of that from the others.
    #[inline]
    fn scatter(&self, steps: impl Iterator<Item = usize>, vector: &mut [f64]) {
        for step in steps {
            let Entry { index: row, value: pivot } = self.pivots[step];
            if vector[row as usize] != 0.0 {
                let value = if vector[row as usize].abs() > NOISE { vector[row as usize] / pivot } else { 0.0 };
                vector[row as usize] = value;
                for &Entry { index: other, value: factor } in self.others.get(step).iter() {
                    vector[other as usize] -= factor * value;
                }
            }
        }
    }

    /// The transpose of [`scatter`](Self::scatter).
    #[inline]
    fn gather(&self, steps: impl Iterator<Item = usize>, vector: &mut [f64]) {
        for step in steps {
            let Entry { index: row, value: pivot } = self.pivots[step];
            let others: f64 = self
                .others
                .get(step)
                .iter()
                .map(|&Entry { index: other, value: factor }| factor * vector[other as usize])
                .sum();
            vector[row as usize] = (vector[row as usize] - others) / pivot;
        }
    }

    fn push(&mut self, pivot: Entry, others: impl IntoIterator<Item = Entry>) {
        self.pivots.push(pivot);
        self.others.push(others);
    }

    fn len(&self) -> usize {
        self.pivots.len()
    }
}

#[derive(Default)]
pub(super) struct Factors {
    lower: Steps,
    upper: Steps,
    /// The same by rows.
    upper_across: Steps,
    changes: Steps,
}

impl Factors {
    /// Factors the basis, and reorders it so that each column stands at the row of its pivot. `None` if it is singular.
    pub fn new(columns: &Lists, basis: &mut [u32]) -> Option<Self> {
        let size = basis.len();
        let mut own = Lists::default();
        for &column in basis.iter() {
            own.push(columns.get(column as usize).iter().copied());
        }
        let (order, row_counts) = triangular_order(&own);
        let (mut factors, mut reordered) = (Self::default(), vec![NONE; size]);
        let (mut work, mut touched, mut is_touched) = (vec![0.0; size], Vec::<u32>::new(), vec![false; size]);
        // The step of `lower` that eliminates with each row, and the steps that the current column has still to pass.
        let (mut step_of, mut due) = (vec![NONE; size], std::collections::BinaryHeap::new());
        for (position, wanted_row) in order {
            let mut add = |row: u32, value: f64, work: &mut [f64], due: &mut std::collections::BinaryHeap<_>| {
                work[row as usize] += value;
                if !std::mem::replace(&mut is_touched[row as usize], true) {
                    touched.push(row);
                    due.extend(Some(std::cmp::Reverse(step_of[row as usize])).filter(|step| step.0 != NONE));
                }
            };
            for &Entry { index: row, value } in own.get(position).iter() {
                add(row, value, &mut work, &mut due);
            }
            while let Some(std::cmp::Reverse(step)) = due.pop() {
                let value = work[factors.lower.pivots[step as usize].index as usize];
                for &Entry { index: row, value: factor } in
                    factors.lower.others.get(step as usize).iter().filter(|_| value != 0.0)
                {
                    add(row, -factor * value, &mut work, &mut due);
                }
            }
            let entries = || {
                touched
                    .iter()
                    .map(|&row| Entry { index: row, value: work[row as usize] })
                    .filter(|entry| entry.value.abs() > NOISE)
            };
            let open = || entries().filter(|entry| reordered[entry.index as usize] == NONE);
            let largest = open().map(|entry| entry.value.abs()).fold(0.0, f64::max);
            let sparsest = || {
                open()
                    .filter(|entry| entry.value.abs() >= PIVOT_SHARE * largest)
                    .min_by_key(|entry| row_counts[entry.index as usize])
            };
            let pivot = open().find(|entry| entry.index == wanted_row).or_else(sparsest)?;
            factors.upper.push(pivot, entries().filter(|entry| reordered[entry.index as usize] != NONE));
            if open().nth(1).is_some() {
                step_of[pivot.index as usize] = factors.lower.len() as u32;
                factors.lower.push(
                    Entry { value: 1.0, ..pivot },
                    open()
                        .filter(|entry| entry.index != pivot.index)
                        .map(|entry| Entry { value: entry.value / pivot.value, ..entry }),
                );
            }
            reordered[pivot.index as usize] = basis[position];
            for row in touched.drain(..) {
                (work[row as usize], is_touched[row as usize]) = (0.0, false);
            }
        }
        basis.copy_from_slice(&reordered);
        let across = factors.upper.others.transposed(size);
        for &pivot in &factors.upper.pivots {
            let later = across
                .get(pivot.index as usize)
                .iter()
                .map(|&Entry { index: step, value }| Entry { index: factors.upper.pivots[step as usize].index, value });
            factors.upper_across.push(pivot, later);
        }
        Some(factors)
    }

    /// Replaces a column by the combination of the basis that makes it.
    pub fn solve(&self, vector: &mut [f64]) {
        self.lower.scatter(0..self.lower.len(), vector);
        self.upper.scatter((0..self.upper.len()).rev(), vector);
        self.changes.scatter(0..self.changes.len(), vector);
    }

    /// The same for a row.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        self.changes.gather((0..self.changes.len()).rev(), vector);
        self.upper_across.scatter(0..self.upper_across.len(), vector);
        self.lower.gather((0..self.lower.len()).rev(), vector);
    }

    /// Puts a column in the basis at `row`. `solved` are the entries of what [`solve`](Self::solve) made of it.
    pub fn replace(&mut self, pivot: Entry, solved: &[Entry]) {
        self.changes.push(pivot, solved.iter().copied().filter(|entry| entry.index != pivot.index));
    }

    pub fn changes(&self) -> usize {
        self.changes.len()
    }

    /// The entries of the factors, and those of the changes since.
    pub fn entries(&self) -> (usize, usize) {
        (self.upper.len() + self.lower.others.entries() + self.upper.others.entries(), self.changes.others.entries())
    }
}

/// The columns in an order that causes little fill, each with its pivot's row if that is clear; and the number of
/// entries that each row has among the other columns.
fn triangular_order(columns: &Lists) -> (Vec<(usize, u32)>, Vec<u32>) {
    let size = columns.len();
    let rows = columns.transposed(size);
    let counts = |lists: &Lists| (0..size).map(|list| lists.get(list).len() as u32).collect::<Vec<_>>();
    let (mut column_counts, mut row_counts) = (counts(columns), counts(&rows));
    let (mut has_column, mut has_row, mut order) = (vec![true; size], vec![true; size], Vec::with_capacity(size));
    let mut single: Vec<usize> = (0..size).filter(|&column| column_counts[column] == 1).collect();
    while let Some(column) = single.pop() {
        let Some(&Entry { index: row, .. }) = columns.get(column).iter().find(|entry| has_row[entry.index as usize])
        else {
            continue;
        };
        (has_column[column], has_row[row as usize]) = (false, false);
        order.push((column, row));
        for &Entry { index: other, .. } in rows.get(row as usize) {
            column_counts[other as usize] -= 1;
            single.extend((column_counts[other as usize] == 1).then_some(other as usize));
        }
    }
    single.extend((0..size).filter(|&row| has_row[row] && row_counts[row] == 1));
    while let Some(row) = single.pop() {
        let Some(&Entry { index: column, .. }) = rows.get(row).iter().find(|entry| has_column[entry.index as usize])
        else {
            continue;
        };
        (has_column[column as usize], has_row[row]) = (false, false);
        order.push((column as usize, row as u32));
        for &Entry { index: other, .. } in
            columns.get(column as usize).iter().filter(|entry| has_row[entry.index as usize])
        {
            row_counts[other as usize] -= 1;
            single.extend((row_counts[other as usize] == 1).then_some(other as usize));
        }
    }
    let mut rest: Vec<usize> = (0..size).filter(|&column| has_column[column]).collect();
    rest.sort_by_key(|&column| column_counts[column]);
    order.extend(rest.into_iter().map(|column| (column, NONE)));
    (order, row_counts)
}
