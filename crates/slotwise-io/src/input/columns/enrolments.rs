//! Joins the rows of one id that differ only in their people, as lists of enrolments have them.

use super::{Labelled, PassedOver, Role};
use crate::notes::Notes;
use crate::table::Row;
use crate::text::count;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

impl Labelled {
    /// Whether two rows may share an id. It is quick, and hardly ever wrong.
    pub fn may_repeat_ids(&self) -> bool {
        let Some(column) = self.columns.get(Role::Id) else { return false };
        let hash = |row: Row| {
            FxBuildHasher.hash_one(if row.cell(column).is_empty() {
                self.id(row.index())
            } else {
                row.cell(column).into()
            })
        };
        let hashes: Vec<Vec<u64>> = self.runs().into_par_iter().map(|run| run.map(hash).collect()).collect();
        // A table of bits fits the cache where one of hashes would not; only the few that share a bit are compared.
        let words = self.len().next_power_of_two().div_ceil(8);
        let (mut seen, mut shared) = (vec![0u64; words], vec![0u64; words]);
        let bit = |hash: u64| ((hash as usize / 64) & (words - 1), 1 << (hash % 64));
        for (word, bit) in hashes.iter().flatten().map(|&hash| bit(hash)) {
            shared[word] |= seen[word] & bit;
            seen[word] |= bit;
        }
        let mut suspects: Vec<u64> =
            hashes.into_iter().flatten().filter(|&hash| shared[bit(hash).0] & bit(hash).1 != 0).collect();
        suspects.sort_unstable();
        suspects.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// The row itself, and those that only add people to it.
    pub fn with_enrolled<'a>(&'a self, row: Row<'a>) -> impl Iterator<Item = Row<'a>> {
        let others = self.enrolled.get(&row.index()).into_iter().flatten();
        [row].into_iter().chain(others.map(|&other| self.row(other)))
    }

    /// The row that this one only adds people to, or else itself.
    #[inline]
    pub fn joined_row(&self, index: usize) -> usize {
        if let Some(PassedOver::Enrolment(first)) = self.passed_over(index) { first as usize } else { index }
    }

    pub fn has_enrolments(&self) -> bool {
        !self.enrolled.is_empty()
    }
}

pub(crate) fn join(table: &mut Labelled, notes: &mut Notes) {
    let people: Vec<usize> = table.columns.who().collect();
    if people.is_empty() || !table.may_repeat_ids() {
        return;
    }
    let unread: Vec<usize> = table.columns.unread().collect();
    let compared: Vec<usize> =
        (0..table.headers.len()).filter(|column| !people.contains(column) && !unread.contains(column)).collect();
    let (mut first_rows, mut repeats) = (FxHashMap::default(), Vec::new());
    for row in table.kept_rows() {
        let cells: Vec<&str> = compared.iter().map(|&column| row.cell(column)).collect();
        let first = *first_rows.entry((table.id(row.index()), cells)).or_insert(row.index());
        repeats.extend((first != row.index()).then_some((first, row.index())));
    }
    let adds_people = |&(first, row): &(usize, usize)| {
        people.iter().any(|&column| table.row(first).cell(column) != table.row(row).cell(column))
    };
    if !repeats.iter().any(adds_people) {
        return;
    }
    notes.routine(format!(
        "{}: joined {} to an earlier one with the same id, as further people",
        table.name,
        count(repeats.len(), "row")
    ));
    for (first, row) in repeats {
        table.pass_over(&[row], PassedOver::Enrolment(first as u32));
        table.enrolled.entry(first).or_default().push(row);
    }
}
