//! Named periods, and the ways in which a rule divides time.

use super::days::Times;
use super::rules::{Per, Rule};

/// Slots that belong together, such as a session or a term. A row belongs to the first period of a column in which it
/// starts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Period {
    /// Periods of one column that have the same value are one.
    pub value: usize,
    /// Those of its slots.
    pub times: Times,
    /// In ascending order, the resources on which it is. With none, it is on all.
    pub resources: Vec<usize>,
    /// With [`Per::Day`] or [`Per::Week`], it is a new period on each day or in each week, though its value stays.
    pub renews: Per,
}

impl Period {
    /// One period for the whole plan, on all resources.
    pub fn new(value: usize, times: Times) -> Self {
        Self { value, times, resources: Vec::new(), renews: Per::Plan }
    }
}

/// A way to cut time into periods that do not overlap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Division {
    Plan,
    Days,
    Weeks,
    Slots,
    /// By a column of the rulebook's periods.
    Named(usize),
    /// So many days at a time, from the day `phase` on.
    Blocks {
        days: i64,
        phase: i64,
    },
}

/// Tells a period from the others of its division.
pub(crate) type PeriodKey = (i64, i64);

impl Division {
    /// That of a named period.
    pub fn value_of(self, (_, value): PeriodKey) -> Option<usize> {
        matches!(self, Self::Named(_)).then_some(value as usize)
    }

    /// Those in whose periods a rule holds. Runs of days overlap, so they are a division for each day that one can
    /// begin with.
    pub fn all_of(rule: &Rule) -> Vec<Self> {
        match rule.per {
            Per::Plan => vec![Self::Plan],
            Per::Day => vec![Self::Days],
            Per::Week => vec![Self::Weeks],
            Per::Slot => vec![Self::Slots],
            Per::Period => vec![Self::Named(rule.column)],
            Per::RunningDays => (0..rule.days).map(|phase| Self::Blocks { days: rule.days, phase }).collect(),
        }
    }
}
