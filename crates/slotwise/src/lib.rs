//! An exact scheduler: the best possible plan, proved so, or the best found with an honest bound.
//!
//! | Module | You have | Slotwise chooses |
//! |---|---|---|
//! | [`assign`] | bookings at fixed times; resources that differ | a resource for each booking |
//! | [`fit`] | jobs with a duration and windows | a start and a machine for each job |
//! | [`split`] | events; two venues that never run at once | a venue for each event |
//!
//! Each has a `Problem`, a `solve` that picks the fastest exact method, and a `check` that shares no logic with it.
//! Every plan passes its check before it is returned. This crate reads no files and words no messages;
//! `slotwise-io` does both.
//!
//! # Time and overflow
//!
//! Time is a whole number of ticks, in any unit. Spans are half-open: one use may start as another ends. Any
//! [`Time`] is allowed. A row is refused with [`Error::TimeOverflow`] if its buffers and the gap carry it out of the
//! 64-bit range, or if it then lasts more than `i64::MAX` ticks. Values may add up to [`MOST_VALUE`]. Nothing wraps.

#![warn(clippy::match_bool, clippy::needless_for_each)]

pub mod assign;
pub mod classic;
pub mod fit;
pub mod split;

mod check;
mod explain;
mod goals;
mod measures;
mod model;
mod outcome;
mod plan;
mod problem;
mod solve;
mod support;
mod timetable;
mod workers;

// The tests of single methods share their cases with those of the public interface.
#[cfg(test)]
extern crate self as slotwise;

pub use outcome::error::Error;
pub use outcome::explanation::{Cause, Change, Conflict, LeftOut, Limit, Reason, Remedy, Step, Unmet};
pub use outcome::verdict::{Breach, Verdict, Violation};
pub use outcome::{Method, Move, Outcome, Placement, Status, WhatIf};
pub use problem::days::{Days, Times};
pub use problem::links::{Links, MOST_EXTRA_UNITS};
pub use problem::loads::{Extra, MOST_PARTS};
pub use problem::options::Options;
pub use problem::periods::Period;
pub use problem::rulebook::Rulebook;
pub use problem::rules::{Group, Measure, Of, Per, Rule};
pub use problem::soundness::MOST_PAIRS;
pub use problem::stock::{Closure, Needs, Person, Repeating, Resource, Stock};
pub use problem::wishes::Wishes;
pub use support::goal::{Goal, Preference};
pub use support::limits::{Limits, Progress};

/// An instant or a length of time, in ticks.
pub type Time = i64;

/// What placing a row is worth.
pub type Value = i64;

/// The most rows in one problem.
pub const MOST_ROWS: usize = 1 << 30;

/// The greatest sum of all values, up to which floating point holds every whole number.
pub const MOST_VALUE: Value = 1 << 53;

/// The time from `start` up to, but not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first instant.
    pub start: Time,
    /// The first instant after it.
    pub end: Time,
}

impl Span {
    /// The shortest span that covers both.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// Whether each starts before the other ends.
    pub(crate) fn meets(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    /// What both cover. It ends before it starts if they do not meet.
    pub(crate) fn overlap(self, other: Self) -> Self {
        Self { start: self.start.max(other.start), end: self.end.min(other.end) }
    }

    /// The same time in spans that are in order, and neither empty nor touching.
    pub(crate) fn joined(mut spans: Vec<Self>) -> Vec<Self> {
        spans.retain(|span| span.start < span.end);
        spans.sort_unstable();
        spans.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        spans
    }

    /// What the spans leave of it, in order.
    pub(crate) fn outside(self, spans: Vec<Self>) -> Vec<Self> {
        let spans = Self::joined(spans);
        let starts = [self.start].into_iter().chain(spans.iter().map(|span| span.end));
        let ends = spans.iter().map(|span| span.start).chain([self.end]);
        let between = starts.zip(ends).map(|(start, end)| Self { start, end }.overlap(self));
        between.filter(|span| span.start < span.end).collect()
    }

    /// Solvers lengthen every row by the gap; explanations take it off again.
    pub(crate) fn without(self, gap: Time) -> Self {
        Self { end: self.end.saturating_sub(gap).max(self.start), ..self }
    }
}
