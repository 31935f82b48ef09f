//! A row, where it may go, and where it is.

use crate::{Time, Value};

/// What a choice counts against a goal. It is small so that a million rows stay small.
pub(crate) type Cost = u16;

/// One way to place a row: on any class of a set, held from any instant in `first..=last`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StartWindow {
    pub first: Time,
    pub last: Time,
    pub set: u32,
    /// What this window counts against the goal.
    pub cost: Cost,
    /// Whether the calendar of a class, or of the row's people, may rule out some of these starts.
    pub meets_closures: bool,
}

impl StartWindow {
    pub fn new(first: Time, last: Time, set: u32) -> Self {
        Self { first, last, set, cost: 0, meets_closures: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// How long the row holds its resource. Adding it to any start in its windows does not overflow.
    pub length: Time,
    pub value: Value,
    /// Where its windows end in the instance's list; they begin where those of the row before end.
    pub windows_end: u32,
    pub required: bool,
    /// Whether it stands for a unit that is not put to use. Such a row holds its unit from before all others until
    /// after.
    pub is_idle: bool,
    /// What leaving the row out counts against the goal.
    pub absent_cost: Cost,
}

/// A row's class, and when it begins to hold a unit of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub(crate) struct Seat {
    pub class: u32,
    pub start: Time,
}

/// A seat or none for each row. It is valid if no class is ever asked for more units than it has.
pub(crate) type Plan = Vec<Option<Seat>>;
