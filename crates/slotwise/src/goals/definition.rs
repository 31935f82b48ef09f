//! What a goal must say about itself. No fact has a default, since a wrong one makes a false proof.

use crate::Placement;
use crate::model::links::CostKind;
use crate::model::{Cost, Instance, Model, Plan};
use crate::problem::request::Request;
use crate::timetable::board::draft::Draft;
use crate::timetable::terms::term::Price;

#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub request: &'a dyn Request,
    /// In order, and at the rows' own times.
    pub previous: &'a [Placement],
}

pub(crate) struct Definition {
    /// What a plan costs. `None` for the wishes, which the checker counts.
    pub cost: Option<fn(&Given, &[Placement]) -> i128>,
    /// Whether that plan is to have the members of pools too.
    pub counts_extras: bool,
    /// Whether it is the number of resources in use, so that units which a plan does not need must stay unused.
    pub counts_resources: bool,
    /// Whether no plan costs more if its starts are rounded down to a grain that divides all times.
    pub survives_rounding: bool,
    pub adds_up: AddsUp,
    pub tells_apart: Distinction,
    /// Whether it could cost more if a job is moved to an earlier start, or a booking to a lower grade.
    pub minds_start: bool,
    pub minds_downgrading: bool,
    /// `None` if it costs nothing once the rules are dropped.
    pub on_instance: Option<OnInstance>,
    /// Adds it to a board, given the previous plan.
    pub on_board: fn(&mut Draft, Price, &[Placement]),
}

impl Definition {
    pub fn counts_wishes(&self) -> bool {
        self.cost.is_none()
    }
}

/// Over which parts the cost of a plan is the sum of theirs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum AddsUp {
    OverAnyParts,
    /// Those that divide no [group](crate::Wishes::group).
    OverWholeGroups,
    Never,
}

/// What must be known of a row's resource, beside that it suits the row.
#[derive(Clone, Copy)]
pub(crate) enum Distinction {
    Nothing,
    /// Whether its grade is higher than the row asks for.
    Upgrades,
    /// Its label, which this gives for each resource.
    Labels(fn(&dyn Request) -> Vec<u32>),
    /// Whether it is the one of the previous plan.
    PreviousResource,
    /// Which it is, if the row is in a group.
    ResourceInGroups,
    /// Which it is. An instance need only know how many units of each class are in use.
    Resource,
}

pub(crate) struct OnInstance {
    pub order: Order,
    /// Whether, as the only goal, it needs nothing but marks on the rows' own seats.
    pub needs_no_links: bool,
    /// Makes the instance count the cost, up to the constant. A goal that marks seats uses the bit. `None` if it
    /// cannot, which happens only with times that span more than 63 bits.
    pub state: fn(&Given, &mut Stated, Cost) -> Option<CostKind>,
    /// What every plan costs beyond what the instance counts.
    pub constant: fn(&Given, &Model) -> i128,
}

/// When a goal is stated, among several.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Order {
    /// The model is built with its marks, which have the first bit.
    First,
    Any,
    /// It adds rows, of which the others know nothing.
    Last,
}

/// A model in which some goals are stated, and a plan for it.
pub(crate) struct Stated {
    pub model: Model,
    /// It has the model's rows, and perhaps more after them.
    pub instance: Instance,
    pub plan: Plan,
}
