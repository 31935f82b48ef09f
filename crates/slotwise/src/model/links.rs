//! What ties the rows of an instance together.
//!
//! A row with a quantity is followed by *copies*, one for each further unit; together they are a *job*. A job, or all
//! jobs of a series, are a *bundle*, which is placed whole or not at all. Without its links, an instance is a
//! relaxation of itself.

use super::people::People;
use super::row::Cost;
use crate::Time;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
pub(crate) struct RowLinks {
    /// Whether this is a further unit of the row before. It has the same windows and the same links.
    pub is_copy: bool,
    pub series: Option<u32>,
    /// Its people, as a number for [`People::crew`]. Crew 0 has none.
    pub crew: u32,
    /// How long after the start of the seat its people are needed, and for how long, without the gap.
    pub lead: Time,
    pub duration: Time,
    /// The start of the seat that has no delay, and its group, if a goal asks for them. Copies have no target.
    pub target: Option<Time>,
    pub group: Option<u32>,
}

impl RowLinks {
    /// Whether only its resource ties the row to others.
    pub fn is_loose(&self) -> bool {
        self.crew == 0 && self.series.is_none() && self.target.is_none() && self.group.is_none()
    }
}

/// What a goal counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CostKind {
    /// The seats and absences whose cost has this bit. A seat has it if every window that allows it has.
    Marks(Cost),
    /// The distances from the starts to their targets.
    Delay,
    /// For each group, the classes that it uses beyond its first.
    Switches,
}

#[derive(Clone)]
pub(crate) struct Linkage {
    /// One for each row.
    pub of_row: Vec<RowLinks>,
    pub people: Arc<People>,
    /// The last is the cost to be minimised. Those before it must not get worse.
    pub goals: Vec<CostKind>,
}

impl Linkage {
    /// The links of an instance that has none.
    pub fn none(rows: usize) -> Self {
        let people = Arc::new(People::new(&crate::Stock::default()));
        Self { of_row: vec![RowLinks::default(); rows], people, goals: vec![CostKind::Marks(1)] }
    }

    /// The links among some rows, which must be whole jobs.
    pub fn subset(&self, rows: &[usize]) -> Self {
        let mut of_row: Vec<RowLinks> = rows.iter().map(|&row| self.of_row[row]).collect();
        let mut sizes = FxHashMap::<u32, usize>::default();
        for series in of_row.iter().filter(|link| !link.is_copy).filter_map(|link| link.series) {
            *sizes.entry(series).or_default() += 1;
        }
        for link in of_row.iter_mut() {
            link.series = link.series.filter(|series| sizes[series] > 1);
        }
        Self { of_row, people: self.people.clone(), goals: self.goals.clone() }
    }

    pub fn people_of(&self, row: usize) -> &[u32] {
        &self.people.crew(self.of_row[row].crew).people
    }

    /// Whether the row cares which unit of a class it gets.
    pub fn tells_units_apart(&self, row: usize) -> bool {
        self.of_row[row].series.is_some() || self.of_row[row].group.is_some()
    }
}
