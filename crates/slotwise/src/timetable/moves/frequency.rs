//! How often a kind of move is tried: seldom on a board where it can seldom be made.

use crate::timetable::board::layout::Board;

/// Without rules that must hold or loads to even out, single moves reach as far, and exchanges of resources only take
/// their time.
pub(super) fn needs_exchanges(board: &Board) -> bool {
    board.has_rules_that_must_hold() || board.terms.iter().any(|term| term.is_guided)
}

pub(crate) struct Frequency {
    /// The part of the recent tries that could be made.
    made: f32,
}

impl Frequency {
    const MOST: f32 = 0.3;
    const LEAST: f32 = 0.002;
    /// Old tries are forgotten after about so many.
    const MEMORY: f32 = 100.0;

    pub const AT_FIRST: Self = Self { made: 0.1 };

    #[inline]
    pub fn chance(&self) -> f32 {
        self.made.clamp(Self::LEAST, Self::MOST)
    }

    pub fn note(&mut self, is_made: bool) -> bool {
        self.made += (f32::from(is_made) - self.made) / Self::MEMORY;
        is_made
    }
}
