//! The ways in which a measure puts the groups of a rule on a board: as tallies, as shapes of days, or pair by pair.

use crate::problem::periods::Division;
use crate::support::levels::HARD;
use crate::timetable::board::draft::{Count, Draft, Members, Spaced};
use crate::timetable::board::shapes::{Covering, Outline, Shapes};
use crate::timetable::domains::spots::Spot;
use crate::timetable::terms::pairs::{Judged, Spacing};
use crate::timetable::terms::periods::{Part, Periods, Scheme};
use crate::timetable::terms::ruler::Shape;
use crate::timetable::terms::sequence::{Positions, Sequence};
use crate::timetable::terms::spaced::SomePairs;
use crate::timetable::terms::tally::{Allowance, Tally};
use crate::timetable::terms::term::Price;
use crate::timetable::terms::values::{Bearers, Values};
use crate::{Group, Of, Rule, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Adds the groups of one rule to a board, for the periods of one division.
pub(crate) struct Adder<'a, 'd> {
    pub draft: &'d mut Draft<'a>,
    pub shapes: &'d mut Shapes<'a>,
    pub rule: &'a Rule,
    pub division: Division,
    pub number: usize,
    pub price: Price,
    /// How much of the figure makes a unit of that price.
    pub unit: i64,
    pub holds_for_fewer_rows: fn(&Rule, &Group) -> bool,
    /// The indices of the groups to add.
    pub groups: Vec<usize>,
    /// Whether to give up.
    pub is_over: &'d dyn Fn(&Draft) -> bool,
}

/// What is counted in a sequence of values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sequenced {
    Changes,
    DailyChanges,
    /// How far the runs between the changes miss their limits.
    Runs,
}

/// What a rule looks at. Unless that is the rows' own values, it is the same for all groups.
pub(super) struct Lens(Option<Values>);

impl Lens {
    pub fn values(&self, draft: &Draft, group: &Group, members: &Members) -> Values {
        self.0.clone().unwrap_or_else(|| {
            let given: Vec<_> = members.items.iter().map(|&item| group.value_of(draft.board.item(item).row)).collect();
            Values::new(Bearers::Items(members.items.clone()), &given)
        })
    }
}

impl<'a> Adder<'a, '_> {
    fn scheme(&self, part: Part) -> Scheme<'a> {
        let Rule { during, everyone, .. } = self.rule;
        Scheme { division: self.division, is_by_day: false, during: during.as_ref(), part, everyone: *everyone }
    }

    pub(super) fn periods(&mut self, part: Part) -> Arc<Periods> {
        self.draft.periods(self.scheme(part))
    }

    pub(super) fn lens(&self) -> Lens {
        let rulebook = &self.draft.problem.rulebook;
        Lens(match &self.rule.of {
            Some(Of::Resource(values)) => {
                let of_class: Vec<_> =
                    self.draft.board.classes.iter().map(|class| values[class.resources[0] as usize]).collect();
                Some(Values::new(Bearers::Classes, &of_class))
            }
            &Some(Of::Period(column)) => {
                let value = |spot: &Spot| Some(rulebook.named_period(column, spot.start, spot.venue as usize)?.value);
                Some(Values::new(Bearers::Spots, &self.draft.each_spot(value)))
            }
            Some(Of::Row) | None => None,
        })
    }

    /// That of a group, with those that it stands for. A rule that must hold is broken or not.
    pub(super) fn price_of(&self, index: usize) -> Price {
        let times = if self.price.level == HARD { 1 } else { 1 + self.rule.groups[index].likes as i64 };
        Price { each: self.price.each.saturating_mul(times), ..self.price }
    }

    /// A row has each of its units among the members if `each_unit`, or if the rule counts them.
    pub(super) fn each_group(&mut self, each_unit: bool, mut add: impl FnMut(&mut Self, usize, Members, Allowance)) {
        self.draft.size += self.draft.spots().list.len();
        for index in std::mem::take(&mut self.groups) {
            let group = &self.rule.groups[index];
            if (self.is_over)(self.draft) {
                return;
            }
            let members = self.draft.members(group, each_unit || self.rule.counts_each_resource(group));
            let has_limits = group.least.or(group.most).is_some();
            if has_limits && (!members.items.is_empty() || self.rule.counts_empty_groups()) {
                add(self, index, members, Allowance::of(group, self.unit));
            }
        }
    }

    pub(super) fn add_term(&mut self, index: usize, members: Members, count: Count) {
        self.draft.add_term(count, members, self.price_of(index), Some((self.number, index)));
    }

    /// For a tally that never falls when a row is added.
    pub(super) fn counted(
        &mut self,
        part: Part,
        tally_of: impl Fn(&Draft, &Group, &Members, &Arc<Periods>) -> Arc<dyn Tally>,
    ) {
        let periods = self.periods(part);
        self.each_group(false, |adder, index, members, allowance| {
            let tally = tally_of(adder.draft, &adder.rule.groups[index], &members, &periods);
            adder.add_term(
                index,
                members,
                Count { tally, periods: periods.clone(), allowance, grows_with_items: true },
            );
        });
    }

    pub(super) fn alike(&mut self, part: Part, tally: impl Tally + 'static) {
        let tally: Arc<dyn Tally> = Arc::new(tally);
        self.counted(part, |_, _, _, _| tally.clone());
    }

    pub(super) fn covers(&mut self, shape_of: impl Fn(Allowance) -> Shape) {
        self.covers_by(Covering::Run, shape_of);
    }

    pub(super) fn covers_by(&mut self, covering: Covering, shape_of: impl Fn(Allowance) -> Shape) {
        self.shapes.begin_rule();
        let scheme = self.scheme(Part::Held);
        self.each_group(false, |adder, index, members, allowance| {
            let (rule, group) = (adder.rule, &adder.rule.groups[index]);
            let outline = Outline { covering, shape: shape_of(allowance) };
            let count = adder.shapes.count(adder.draft, (rule, scheme), (group, &members), outline, allowance);
            adder.add_term(
                index,
                members,
                Count { grows_with_items: (adder.holds_for_fewer_rows)(rule, group), ..count },
            );
        });
    }

    /// For the values that the rule looks at, in the order of their rows.
    pub(super) fn sequences(&mut self, counted: Sequenced) {
        let (scheme, limits_runs) = (self.scheme(Part::Held), counted == Sequenced::Runs);
        let periods = self.draft.periods(scheme);
        let stretches = self.draft.periods(if counted == Sequenced::DailyChanges { scheme.by_day() } else { scheme });
        let positions = Arc::new(Positions::new(self.draft.spots(), stretches));
        let lens = self.lens();
        self.each_group(false, |adder, index, members, allowance| {
            let group = &adder.rule.groups[index];
            let values = lens.values(adder.draft, group, &members);
            let count = Count {
                tally: Arc::new(Sequence {
                    positions: positions.clone(),
                    values,
                    runs: limits_runs.then_some(allowance),
                }),
                periods: periods.clone(),
                allowance: if limits_runs { Allowance::at_most(0) } else { allowance },
                grows_with_items: !limits_runs,
            };
            adder.add_term(index, members, count);
        });
    }

    pub(super) fn spacings(&mut self, spans: Vec<Span>, judged: Judged) {
        let spans = Arc::<[Span]>::from(spans);
        let periods = self.periods(Part::Held);
        let lens = self.lens();
        let mut numbers = FxHashMap::default();
        self.each_group(false, |adder, index, members, allowance| {
            let (rule, group) = (adder.rule, &adder.rule.groups[index]);
            let spacing = Spacing { spans: spans.clone(), periods: periods.clone(), allowance, judged };
            let draft = &mut *adder.draft;
            // The quicker counts lean on limits being distances.
            if rule.of.is_some() || rule.counts_each_resource(group) || judged != Judged::Distance {
                let items = members.items.iter().map(|&item| (item, draft.board.item(item).row)).collect();
                let values = rule.of.is_some().then(|| lens.values(draft, group, &members));
                let tally = Arc::new(SomePairs { spacing, items, classes: members.classes.clone(), values });
                let count =
                    Count { tally, periods: periods.clone(), allowance: Allowance::at_most(0), grows_with_items: true };
                adder.add_term(index, members, count);
            } else if members.items.len() > 1 {
                let spacing = *numbers.entry(allowance).or_insert_with(|| {
                    draft.spacings.push((spacing, adder.price));
                    draft.spacings.len() - 1
                });
                draft.size += members.items.len();
                draft.spaced.push(Spaced {
                    members,
                    spacing,
                    origin: (adder.number, index),
                    times: 1 + group.likes as i64,
                });
            }
        });
    }
}
