//! The answer to a request, as data. `wording` and `output` add the methods that put it into words and files.

use crate::cells::number::Decimal;
use crate::history::Event;
use crate::input::Input;
use crate::text::printable;
use crate::{Request, Verb};
use slotwise::{LeftOut, Outcome, Placement, Status, Value, Verdict};
use std::path::PathBuf;

/// What came of a request, in short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion {
    /// There is a plan, though it may leave rows out or not be proved best.
    Planned,
    /// The required rows cannot all be placed.
    Impossible,
    /// A limit came before any plan that places the required rows.
    NoPlanYet,
    /// The plan that was checked keeps every rule.
    Valid,
    /// The plan that was checked breaks a rule.
    Broken,
}

pub(crate) enum Answer {
    Solved(Box<Outcome>),
    Checked(Verdict),
}

/// An outcome together with the user's table, ready to be written in any format.
pub struct Report {
    pub(crate) request: Request,
    pub(crate) input: Input,
    pub(crate) answer: Answer,
    /// Whether the plan's times are written as dates alone.
    pub(crate) as_dates: bool,
    /// If it was asked for.
    pub(crate) history: Option<Vec<Event>>,
    /// The members of pools that rows take, in order. The outcome's plan is left with the rows' own resources.
    extras: Vec<Placement>,
    input_files: Vec<PathBuf>,
}

impl Report {
    pub(crate) fn new(request: &Request, input: Input, mut answer: Answer) -> Self {
        let mut extras = Vec::new();
        if let Answer::Solved(outcome) = &mut answer
            && let Some(plan) = outcome.plan.as_mut().filter(|_| !input.catalogue.pools.is_empty())
        {
            extras.extend(plan.extract_if(.., |placed| input.pool_of(placed.resource).is_some()));
        }
        let input_files = request.input_files();
        let mut report =
            Self { request: request.clone(), input, answer, as_dates: false, history: None, extras, input_files };
        let is_whole_days = |placed: &Placement| {
            [placed.start, report.end(placed)].iter().all(|&time| report.input.scale.is_midnight(time))
        };
        report.as_dates = report.input.has_dates_only && report.plan().iter().all(is_whole_days);
        if request.only_for.is_some() && report.outcome().is_some_and(|outcome| outcome.status == Status::Stopped) {
            let cure = "save the whole plan, and give it as --previous to the run for each name";
            report.input.notes.warn(format!("the search stopped, so another run may plan differently; {cure}"));
        }
        report
    }

    /// Whether there is a plan, and if not, why.
    pub fn conclusion(&self) -> Conclusion {
        match &self.answer {
            Answer::Checked(verdict) if verdict.violations.is_empty() && !self.input.has_faulty_plan() => {
                Conclusion::Valid
            }
            Answer::Checked(_) => Conclusion::Broken,
            Answer::Solved(outcome) if outcome.plan.is_some() => Conclusion::Planned,
            Answer::Solved(outcome) if outcome.status == Status::Impossible => Conclusion::Impossible,
            Answer::Solved(_) => Conclusion::NoPlanYet,
        }
    }

    /// How the input was read, where that took a guess or passed something over.
    pub fn notes(&self) -> Vec<String> {
        self.input.notes.notes.iter().map(|note| printable(note).into_owned()).collect()
    }

    /// The same without those that nobody needs to read unless something seems wrong.
    #[doc(hidden)]
    pub fn notable_notes(&self) -> Vec<String> {
        self.input.notes.told().map(|note| printable(note).into_owned()).collect()
    }

    /// The trade that [`Verb::Plan`] found or was given.
    pub fn trade(&self) -> Option<&str> {
        self.input.trade.map(|trade| trade.name)
    }

    /// What may make the plan differ from the one that is meant, such as a column of priorities that was not used.
    pub fn warnings(&self) -> Vec<String> {
        self.input.notes.warnings.iter().map(|warning| printable(warning).into_owned()).collect()
    }

    /// The id of each booking, job or event that is written, in the order of the table.
    pub fn ids(&self) -> Vec<String> {
        (0..self.input.len())
            .filter(|&item| self.shows_item(item))
            .map(|item| self.input.id(item).into_owned())
            .collect()
    }

    /// The input files, with links resolved.
    #[doc(hidden)]
    pub fn input_files(&self) -> &[PathBuf] {
        &self.input_files
    }

    pub(crate) fn outcome(&self) -> Option<&Outcome> {
        if let Answer::Solved(outcome) = &self.answer { Some(outcome) } else { None }
    }

    pub(crate) fn plan(&self) -> &[Placement] {
        self.outcome().and_then(|outcome| outcome.plan.as_deref()).unwrap_or_default()
    }

    /// One for each resource that the item takes.
    #[inline]
    pub(crate) fn placements(&self, item: usize) -> &[Placement] {
        let (plan, quantity) = (self.plan(), self.input.quantity(item));
        let is_of_item = |index: usize| plan.get(index).is_some_and(|placed| placed.row == item);
        let is_at_own_index = is_of_item(item) && (item == 0 || !is_of_item(item - 1));
        let first = if is_at_own_index { item } else { plan.partition_point(|placed| placed.row < item) };
        let quantity = if self.input.is_divisible(item) {
            plan[first..].iter().take_while(|placed| placed.row == item).count().max(1)
        } else {
            quantity
        };
        plan.get(first..first + quantity).filter(|own| own[0].row == item).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn placement(&self, item: usize) -> Option<&Placement> {
        self.placements(item).first()
    }

    /// The seats that the item has on this resource, if it is shared out by its size.
    pub(crate) fn share(&self, placed: &Placement) -> Option<Decimal> {
        let units = Some(placed.row).filter(|&item| self.input.is_divisible(item)).map(|item| self.placements(item))?;
        let share = self.input.shares(units)?[units.iter().position(|unit| unit.resource == placed.resource)?];
        Some(Decimal::new(share.into(), self.input.scale.size_digits))
    }

    /// The members of pools that the item takes.
    #[inline]
    pub(crate) fn members(&self, item: usize) -> impl Iterator<Item = usize> + Clone {
        let from_own = &self.extras[self.extras.partition_point(|placed| placed.row < item)..];
        from_own.iter().take_while(move |placed| placed.row == item).map(|placed| placed.resource)
    }

    pub(crate) fn names_of_members(&self, item: usize) -> Vec<&str> {
        self.members(item).map(|member| self.input.catalogue.names[member].as_str()).collect()
    }

    /// The item's own people, and those that it takes from pools.
    pub(crate) fn attendants(&self, item: usize) -> impl Iterator<Item = usize> {
        self.input.who(item).iter().copied().chain(self.members(item).filter_map(|member| self.input.person_of(member)))
    }

    /// Whether `--for` lets a row be written, on this resource or on none.
    #[inline]
    pub(crate) fn shows(&self, item: usize, resource: Option<usize>) -> bool {
        self.input.audience.as_ref().is_none_or(|audience| {
            self.input.who(item).iter().any(|person| audience.people.contains(person))
                || resource.into_iter().chain(self.members(item)).any(|resource| audience.resources.contains(&resource))
        })
    }

    pub(crate) fn shown_plan(&self) -> impl Iterator<Item = &Placement> + Clone {
        self.plan().iter().filter(|placed| self.shows(placed.row, Some(placed.resource)))
    }

    pub(crate) fn shown_left_out(&self) -> impl Iterator<Item = &LeftOut> {
        self.outcome().into_iter().flat_map(|outcome| &outcome.left_out).filter(|left| self.shows(left.row, None))
    }

    /// The same for an item on any of its resources.
    pub(crate) fn shows_item(&self, item: usize) -> bool {
        self.shows(item, None) || self.placements(item).iter().any(|placed| self.shows(item, Some(placed.resource)))
    }

    pub(crate) fn left_out(&self, item: usize) -> Option<&LeftOut> {
        let left_out = &self.outcome()?.left_out;
        left_out.get(left_out.binary_search_by_key(&item, |left| left.row).ok()?)
    }

    pub(crate) fn end(&self, placed: &Placement) -> slotwise::Time {
        self.input.end(placed)
    }

    /// How many rows each resource serves.
    pub(crate) fn loads(&self) -> Vec<usize> {
        let mut loads = vec![0; self.input.catalogue.names.len()];
        self.plan().iter().for_each(|placed| loads[placed.resource] += 1);
        loads
    }

    pub(crate) fn is_split(&self) -> bool {
        self.request.verb == Verb::Split
    }

    pub(crate) fn value(&self, value: Value) -> Decimal {
        self.input.scale.value(value)
    }
}
