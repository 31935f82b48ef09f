//! What a goal must say about itself.

use crate::Placement;
use crate::model::links::CostKind;
use crate::model::{Cost, Detail, Instance, Model, Plan};
use crate::problem::request::Request;
use crate::support::limits::Watch;

pub(super) struct Given<'a, R> {
    pub request: &'a R,
    pub previous: &'a [Placement],
}

/// A model in which some goals are stated, and a plan for it.
pub(super) struct Stated {
    pub model: Model,
    /// It has the model's rows, and perhaps more after them.
    pub instance: Instance,
    pub plan: Plan,
}

/// When a goal is stated, among several.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Turn {
    /// The model is built with its marks, which have the first bit.
    First,
    Any,
    /// It adds rows, of which the others know nothing.
    Last,
}

/// What the steps around the search must know of a goal.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    pub turn: Turn,
    /// Whether, as the only goal, it needs nothing but marks on the rows' own seats.
    pub is_plain: bool,
    /// Whether it could cost more if a job is moved to an earlier start, or a booking to a lower grade.
    pub minds_start: bool,
    pub minds_downgrading: bool,
    /// Whether the units that the plan does not need must stay unused.
    pub keeps_units_idle: bool,
    /// Whether the members of pools count too.
    pub counts_extras: bool,
}

impl Traits {
    /// Those of a goal that minds which resource a row has, and nothing else.
    pub const USUAL: Self = Self {
        turn: Turn::Any,
        is_plain: false,
        minds_start: false,
        minds_downgrading: true,
        keeps_units_idle: false,
        counts_extras: false,
    };
}

/// A goal says what a plan costs twice: in the user's terms, and stated in an instance.
pub(super) trait Definition<R: Request> {
    fn traits(&self) -> Traits;

    fn cost(&self, given: &Given<R>, plan: &[Placement]) -> i128;

    /// Says what the model must tell apart.
    fn detail(&self, _given: &Given<R>, _detail: &mut Detail) {}

    /// Makes the instance count the cost, up to a constant. A goal that marks seats uses `bit`. `None` if it cannot,
    /// which happens only with times that span more than 63 bits.
    fn state(&self, given: &Given<R>, stated: &mut Stated, bit: Cost) -> Option<CostKind>;

    /// What every plan costs beyond what the instance counts.
    fn constant(&self, _given: &Given<R>, _model: &Model) -> i128 {
        0
    }

    /// A plan for `model` and a bound, if the goal has a search of its own for when it is the only one.
    fn lower_alone(
        &self,
        _given: &Given<R>,
        _model: &Model,
        _plan: &[Placement],
        _watch: &Watch,
    ) -> Option<(Plan, i128)> {
        None
    }
}
