//! Problems with rules, a step, slots or loads.
//!
//! From the bottom up: `ground` lists where each row could be; `terms` count; `board` makes every rule and goal a cost;
//! `play` moves items on a board, and `market` packs them by rents; and `solve` searches and proves.

mod board;
mod finishing;
mod ground;
mod market;
mod play;
mod solve;
mod terms;

pub(crate) use board::build::Brief;
pub(crate) use board::measures::{holds_for_fewer_rows, is_time};
pub(crate) use finishing::{Prospect, finished, short_pools};
pub(crate) use ground::grain::{common_unit, of_every_plan as grain_of_every_plan};
pub(crate) use ground::plain::without_rules;
pub(crate) use play::obstacles::Obstacles;
pub(crate) use solve::driver::{Patience, Task};
pub(crate) use solve::parts::lower;
pub(crate) use solve::worker::{Best, Standing};
pub(crate) use terms::ledger::VALUE;
