//! The rows of an unfolded grid that suit only if need be, with what it costs to use each.

use super::{Row, Table};
use crate::notes::Notes;
use crate::text::count;
use std::collections::BTreeMap;

/// Each row goes by its line and its start, which stay the same when rows are copied.
#[derive(Clone, Default)]
pub(crate) struct Costs {
    of_rows: BTreeMap<(u32, String), u32>,
    start_column: usize,
}

impl Costs {
    pub fn add(&mut self, line: u32, start: &str, cost: u32) {
        self.of_rows.extend((cost > 0).then(|| ((line, start.to_owned()), cost)));
    }

    pub fn tell(&self, table: &str, notes: &mut Notes) {
        if !self.of_rows.is_empty() {
            let answers = count(self.of_rows.len(), "answer");
            notes.routine(format!("{table}: {answers} such as \"if need be\" count as a last resort"));
        }
    }
}

impl Table {
    pub fn set_costs(&mut self, costs: Costs, start_column: usize) {
        self.costs = Costs { start_column, ..costs };
    }

    pub fn has_reluctant_rows(&self) -> bool {
        !self.costs.of_rows.is_empty()
    }

    /// `None` for a plain yes.
    pub fn reluctance(&self, row: Row) -> Option<u32> {
        self.costs.of_rows.get(&(row.line, row.cell(self.costs.start_column).to_owned())).copied()
    }
}
