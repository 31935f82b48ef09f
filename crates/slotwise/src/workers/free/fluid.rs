//! The relaxation in which jobs may be done in part, and flow through all machines at once. Takes O(n log n).
//!
//! All that is left is that the jobs which lie within a span need no more time than the machines have there. Such
//! choices form a polymatroid, so a greedy method is exact: take jobs by deadline, and whenever a span overflows, give
//! up the work in it that earns least for its time. Where windows are wide, the jobs that stay nearly always fit for
//! real.

use crate::model::{Instance, Row};
use crate::support::{max_tree::MaxTree, sort::Sorted};
use crate::{Span, Value};
use std::cmp::Ordering;

pub(crate) struct Fluid {
    /// No plan is worth more.
    pub bound: Value,
    /// Whether all of each row's work is kept.
    pub is_kept: Vec<bool>,
    /// The first span whose rows need more time than there is.
    pub overload: Option<Span>,
}

/// `None` if the sums would not fit 64 bits.
pub(crate) fn solve(instance: &Instance) -> Option<Fluid> {
    let reaches: Vec<Span> = (0..instance.len()).map(|row| instance.reach(row)).collect();
    let machines: i64 = instance.capacity.iter().map(|&units| i64::from(units)).sum();
    let (by_end, by_start) = (
        Sorted::by_key(reaches.len(), |row| reaches[row].end),
        Sorted::by_key(reaches.len(), |row| reaches[row].start),
    );
    let starts = by_start.gather(|row| reaches[row].start);
    let (origin, last) = (*starts.first()?, reaches[by_end.iter().next_back()?].end);
    last.checked_sub(origin)?.checked_mul(4 * (machines + 1))?;
    let mut rank = vec![0; reaches.len()];
    for (position, row) in by_start.iter().enumerate() {
        rank[row] = position;
    }

    // For each start: the machine time before it, plus the work so far that cannot begin earlier.
    let mut demand = MaxTree::new(starts.iter().map(|start| (start - origin) * machines));
    let (mut poorest, mut kept, mut overload) = (Poorest::new(instance), vec![0; reaches.len()], None);
    for row in by_end.iter() {
        let supply = (reaches[row].end - origin) * machines;
        kept[row] = instance.rows[row].length;
        demand.add_to_prefix(rank[row] + 1, kept[row]);
        poorest.set(rank[row], Some(row));
        while let Some(first) = demand.last_reaching(rank[row] + 1, supply + 1) {
            overload.get_or_insert(Span { start: starts[first], end: reaches[row].end });
            let given_up = poorest.from(first)?;
            let work = kept[given_up].min(demand.get(first) - supply);
            kept[given_up] -= work;
            demand.add_to_prefix(rank[given_up] + 1, -work);
            poorest.set(rank[given_up], (kept[given_up] > 0).then_some(given_up));
        }
    }
    // Each share is rounded up to a part in 2³², which can only raise the bound.
    let share = |(row, &kept): (&Row, &i64)| {
        let whole = row.value as u128 * kept as u128;
        ((whole / row.length as u128) << 32) + ((whole % row.length as u128) << 32).div_ceil(row.length as u128)
    };
    let bound = (instance.rows.iter().zip(&kept).map(share).sum::<u128>() >> 32) as Value;
    Some(Fluid {
        bound,
        is_kept: instance.rows.iter().zip(kept).map(|(row, kept)| kept == row.length).collect(),
        overload,
    })
}

/// A tournament over the ranks of the starts, for the row that earns least for its time.
struct Poorest<'a> {
    instance: &'a Instance,
    tree: Vec<Option<usize>>,
}

impl<'a> Poorest<'a> {
    fn new(instance: &'a Instance) -> Self {
        Self { instance, tree: vec![None; 2 * instance.len().next_power_of_two()] }
    }

    fn poorer(&self, first: Option<usize>, second: Option<usize>) -> Option<usize> {
        let rows = &self.instance.rows;
        let compare = |&a: &usize, &b: &usize| -> Ordering {
            let by_rate =
                (rows[a].value as i128 * rows[b].length as i128).cmp(&(rows[b].value as i128 * rows[a].length as i128));
            rows[a].required.cmp(&rows[b].required).then(by_rate)
        };
        first.into_iter().chain(second).min_by(compare)
    }

    fn set(&mut self, rank: usize, row: Option<usize>) {
        let mut node = self.tree.len() / 2 + rank;
        self.tree[node] = row;
        while node > 1 {
            node /= 2;
            self.tree[node] = self.poorer(self.tree[2 * node], self.tree[2 * node + 1]);
        }
    }

    fn from(&self, rank: usize) -> Option<usize> {
        let mut node = self.tree.len() / 2 + rank;
        let mut poorest = self.tree[node];
        while node > 1 {
            if node.is_multiple_of(2) {
                poorest = self.poorer(poorest, self.tree[node + 1]);
            }
            node /= 2;
        }
        poorest
    }
}
