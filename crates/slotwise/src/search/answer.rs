//! What a search is asked, and what it answers.

use crate::model::Plan;
use crate::{Method, Span, Value};

/// When to stop short of a proof.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub rounds: u32,
    /// A plan of this value will do.
    pub enough: Value,
    /// Nothing below this value is of interest.
    pub needed: Value,
}

impl Effort {
    pub const FULL: Self = Self::rounds(u32::MAX);

    pub const fn rounds(rounds: u32) -> Self {
        Self { rounds, enough: Value::MAX, needed: 0 }
    }
}

pub(crate) struct Answer {
    pub plan: Plan,
    pub value: Value,
    pub bound: Value,
    /// If the goal is the cost, no plan as good by the value and the earlier goals costs less.
    pub least_cost: i64,
    pub proved: bool,
    pub methods: Vec<Method>,
    /// The rows of the parts that are not proved.
    pub open_rows: Vec<usize>,
    pub trouble: Option<Trouble>,
}

/// Whether the rows that must be placed can be.
pub(crate) enum Attempt {
    Found(Answer),
    Impossible(Answer),
    Unknown(Answer),
}

/// A part that was proved not to fit whole.
pub(crate) struct Trouble {
    pub rows: Vec<usize>,
    /// Where the proof points.
    pub span: Option<Span>,
}
