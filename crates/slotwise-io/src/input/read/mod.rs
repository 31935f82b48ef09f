//! The third step of reading: turns cells into ticks, numbers, rows and resources.

pub(super) mod catalogue;
pub(super) mod cells;
pub(super) mod closing;
pub(super) mod conventions;
pub(super) mod doubts;
pub(super) mod jobs;
pub(super) mod links;
pub(super) mod loads;
pub(super) mod periods;
pub(super) mod planned_time;
pub(super) mod rows;
pub(super) mod slots;
mod spans;
pub(super) mod survey;
pub(super) mod values;
pub(super) mod week;
pub(super) mod wishes;
