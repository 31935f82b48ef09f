//! What the steps of local search for linked rows take, in about nanoseconds, as measured on the benchmark's cases.

/// Setting a search up, for each job.
pub(super) const SETTING_UP_A_JOB: u64 = 200;
/// Any step, even one that finds nothing to look at; or the clock might never be checked.
pub(super) const STEP: u64 = 50;
pub(super) const ENDING_AN_EPISODE: u64 = 100;
/// Placing or lifting a job, and doing so for each of its people.
pub(super) const MOVE: u64 = 80;
pub(super) const MOVING_A_PERSON: u64 = 30;
/// Passing over a bundle, and listing one that is left out or weighing what a job costs.
pub(super) const PASSING_A_BUNDLE: u64 = 5;
pub(super) const LISTING: u64 = 40;
/// Looking for a spot, and for each person, hold in the way and start that this concerns.
pub(super) const LOOK: u64 = 60;
pub(super) const LOOK_AT_A_PERSON: u64 = 20;
pub(super) const LOOK_AT_A_BLOCKER: u64 = 25;
pub(super) const LOOK_AT_A_START: u64 = 10;
pub(super) const PASSING_A_HOLD: u64 = 4;
pub(super) const PASSING_A_CLASS: u64 = 3;
/// Finding a time among the holds of a class, or its place in a sorted list.
pub(super) const SEARCH: u64 = 25;
/// Asking the calendars for one open stretch.
pub(super) const OPENING: u64 = 1000;
/// Choosing whom to eject from a class: once, for each hold there, and for each that is priced.
pub(super) const EJECTING: u64 = 40;
pub(super) const EJECTING_AMONG_A_HOLD: u64 = 30;
pub(super) const PRICING_A_HOLD: u64 = 5;
/// Finding the common classes of a series, for each of its jobs.
pub(super) const JOB_OF_A_SERIES: u64 = 20;
