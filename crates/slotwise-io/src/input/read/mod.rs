//! The third step of reading: turns cells into ticks, numbers, rows and resources.

pub(super) mod blocks;
pub(super) mod catalogue;
pub(super) mod cells;
mod circles;
pub(super) mod closing;
pub(super) mod conventions;
pub(super) mod cycle;
pub(super) mod doubts;
pub(super) mod jobs;
pub(super) mod links;
pub(super) mod loads;
pub(super) mod named_periods;
pub(super) mod people;
pub(super) mod periods;
pub(super) mod planned_time;
pub(super) mod rows;
pub(super) mod slots;
mod spans;
pub(super) mod survey;
pub(super) mod values;
pub(super) mod week;
pub(super) mod wishes;
