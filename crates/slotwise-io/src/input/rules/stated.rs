//! What is kept of a rule in order to speak of it.

use super::measures::Known;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    /// The table of rules, with the number of the row among its rows, from 1.
    Table(usize),
    /// The column `follows`. Each group is two jobs.
    Follows,
    /// Answers such as "if need be" in a grid.
    Reluctance,
    /// The column `preferred-time`. Each group is one job.
    PreferredTime,
}

impl Source {
    pub fn row(self) -> Option<usize> {
        if let Self::Table(row) = self { Some(row) } else { None }
    }
}

pub(crate) struct Stated {
    pub source: Source,
    pub known: Known,
    /// These are the user's cells, and may be empty.
    pub name: String,
    pub each: String,
    pub only: String,
    pub conditions: String,
    pub during: String,
    pub of: String,
    /// The header of the slots whose periods it holds in, and the name of each.
    pub per: String,
    pub periods: Arc<[String]>,
    /// The name of each value of `of`.
    pub values: Arc<[String]>,
    /// The headers that the least and the most come from, if they do.
    pub limit_headers: [Option<String>; 2],
    /// What each group is called. All rows together have no name.
    pub groups: Arc<[String]>,
}

impl Stated {
    pub(super) fn implied(source: Source, known: Known, groups: Vec<String>) -> Self {
        let (name, each, only, conditions, during, of, per, periods, values, limit_headers) = Default::default();
        let groups = groups.into();
        Self { source, known, name, each, only, conditions, during, of, per, periods, values, limit_headers, groups }
    }
}
