//! Each measure as a tally, a spacing or a toll, and what the searches may take for granted of it.

use super::draft::{Count, Draft, Members, Spaced};
use super::layout::Toll;
use super::shapes::Shapes;
use crate::problem::request::Request;
use crate::timetable::ground::spots::{Cells, Place, Spot};
use crate::timetable::terms::disorder::Disorder;
use crate::timetable::terms::pairs::Spacing;
use crate::timetable::terms::peak::Peak;
use crate::timetable::terms::periods::{Part, Periods};
use crate::timetable::terms::ruler::Shape;
use crate::timetable::terms::tally::{Allowance, Tally};
use crate::timetable::terms::term::Price;
use crate::timetable::terms::total::Total;
use crate::timetable::terms::variety::{Variety, ranks};
use crate::{Group, Measure, Per, Rule, Span, Time};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Whether the limits of a measure are lengths of time.
pub(crate) fn is_time(measure: Measure) -> bool {
    use Measure::{Apart, Idle, LateStart, Pause, Stretch, Time};
    matches!(measure, Time | Idle | LateStart | Stretch | Pause | Apart)
}

/// Whether a measure needs to know which of several like resources a row has.
pub(in crate::timetable) fn tells_resources_apart(measure: Measure) -> bool {
    measure == Measure::Resources
}

/// Whether leaving a row out can never make a group miss its limits by more.
pub(crate) fn holds_for_fewer_rows(rule: &Rule, group: &Group) -> bool {
    let has_no_least = group.least.is_none_or(|least| least == 0);
    match rule.measure {
        Measure::Apart | Measure::DaysApart | Measure::Spare => true,
        Measure::Rows | Measure::Time | Measure::Days | Measure::Starts => has_no_least,
        Measure::Resources | Measure::AtOnce | Measure::OutOfOrder => has_no_least,
        Measure::Stretch => has_no_least && rule.weight.is_none(),
        Measure::Idle | Measure::LateStart | Measure::Pause => false,
    }
}

/// Whether a group is no worse off if every start is rounded down to a grain that divides all times and limits. Rounding
/// keeps each row's day, and every "at least so far" or "at most so far" between two starts; but rows may come to touch
/// that did not, and cease to overlap each other or the rule's times.
pub(in crate::timetable) fn survives_rounding(rule: &Rule, group: &Group) -> bool {
    let (has_no_least, is_at_any_time) = (group.least.is_none_or(|least| least == 0), rule.during.is_none());
    let is_forbidden = has_no_least && group.most == Some(0) && rule.weight.is_none();
    match rule.measure {
        Measure::Apart | Measure::DaysApart | Measure::Spare => true,
        Measure::Rows | Measure::Days | Measure::Resources => has_no_least || is_at_any_time,
        Measure::Time => is_at_any_time || is_forbidden,
        Measure::Starts | Measure::AtOnce | Measure::OutOfOrder => has_no_least,
        Measure::Idle | Measure::LateStart => is_forbidden && is_at_any_time,
        Measure::Stretch => group.most.is_none() && is_at_any_time && rule.weight.is_none(),
        Measure::Pause => false,
    }
}

/// Adds the groups of one rule to a board.
pub(super) struct Adder<'a, 'd> {
    pub draft: &'d mut Draft<'a>,
    pub shapes: &'d mut Shapes,
    pub rule: &'a Rule,
    pub number: usize,
    pub price: Price,
    /// The indices of the groups to add.
    pub groups: Vec<usize>,
    /// Whether to give up.
    pub is_over: &'d dyn Fn(&Draft) -> bool,
}

impl Adder<'_, '_> {
    pub fn add(mut self) {
        match self.rule.measure {
            Measure::Rows => self.alike(Part::Held, Total::new(self.draft.each_spot(|_| 1))),
            Measure::Time => self.alike(Part::Shown, Total::new(self.draft.each_spot(|spot| self.time_counted(spot)))),
            Measure::Days => self.alike(Part::Held, Variety::of_times(ranks(&self.draft.each_spot(|spot| spot.day)))),
            Measure::Starts => self.starts(),
            Measure::Resources => self.resources(),
            Measure::AtOnce => self.at_once(),
            Measure::Idle => self.covers(|_| Shape::Between),
            Measure::LateStart => self.covers(|_| Shape::Before),
            Measure::Stretch => self.covers(Shape::Runs),
            Measure::Pause => self.covers(Shape::Breaks),
            Measure::Apart => {
                let gauge = self.draft.gauges.of_all_time(self.rule.is_in_slots);
                let read = |span: Span| Span { start: gauge.reading(span.start), end: gauge.reading(span.end) };
                self.spacings(self.draft.each_spot(|spot| read(spot.span())));
            }
            Measure::DaysApart => self.spacings(self.draft.each_spot(|spot| Span { start: spot.day, end: spot.day })),
            Measure::OutOfOrder => self.out_of_order(),
            Measure::Spare => self.spare(),
        }
    }

    fn periods(&mut self, part: Part) -> Arc<Periods> {
        self.draft.periods(self.rule.per, self.rule.during.as_ref(), part)
    }

    /// How far a rule that must hold is missed only guides the search. It is counted in rows' lengths, so that it
    /// compares with a row that is left out.
    fn unit(&self) -> i64 {
        let is_guide = self.rule.weight.is_none() && is_time(self.rule.measure) && !self.rule.is_in_slots;
        let shortest = || self.draft.spots().list.iter().map(|spot| spot.extent.end - spot.start).min().unwrap_or(1);
        if is_guide { shortest().max(1) } else { self.rule.unit }
    }

    fn each_group(&mut self, each_unit: bool, mut add: impl FnMut(&mut Self, usize, Members, Allowance)) {
        let unit = self.unit();
        self.draft.size += self.draft.spots().list.len();
        for index in std::mem::take(&mut self.groups) {
            let group = &self.rule.groups[index];
            if (self.is_over)(self.draft) {
                return;
            } else if let Some(members) = self.draft.members(group, each_unit) {
                add(self, index, members, Allowance::of(group, unit));
            }
        }
    }

    fn add_term(&mut self, index: usize, members: Members, count: Count) {
        self.draft.add_term(count, members, self.price, Some((self.number, index)));
    }

    /// For a tally that never falls when a row is added.
    fn counted(&mut self, part: Part, tally_of: impl Fn(&Draft, &Group, &Members, &Arc<Periods>) -> Arc<dyn Tally>) {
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

    fn alike(&mut self, part: Part, tally: impl Tally + 'static) {
        let tally: Arc<dyn Tally> = Arc::new(tally);
        self.counted(part, |_, _, _, _| tally.clone());
    }

    fn time_counted(&self, spot: &Spot) -> i64 {
        let gauge = self.draft.gauges.of_all_time(self.rule.is_in_slots);
        let span = if self.rule.is_in_slots { spot.span() } else { Span { start: spot.start, end: spot.extent.end } };
        let Some(during) = &self.rule.during else { return gauge.length(span) };
        let parts = Span::joined(during.during(self.draft.problem.rulebook.days.as_ref(), span));
        parts.into_iter().map(|part| gauge.length(part.overlap(span))).sum()
    }

    fn starts(&mut self) {
        let is_whole_and_hard = self.rule.weight.is_none() && self.rule.per == Per::Plan && self.rule.during.is_none();
        for group in self.groups.iter().map(|&index| &self.rule.groups[index]) {
            if is_whole_and_hard && group.most == Some(1) && group.resource.is_none() {
                let members = self.draft.members(group, true);
                self.draft.board.ties.extend(members.map(|members| members.items.to_vec()));
            }
        }
        self.alike(Part::Start, Variety::of_times(self.draft.each_spot(Spot::moment)));
    }

    fn resources(&mut self) {
        let periods = self.periods(Part::Held);
        self.each_group(true, |adder, index, members, allowance| {
            let count = adder.draft.count_of_resources(periods.clone(), allowance);
            adder.add_term(index, members, count);
        });
    }

    fn at_once(&mut self) {
        let (rulebook, moments) = (&self.draft.problem.rulebook, &self.draft.spots().moments);
        let period = |time: Time| rulebook.period_of(self.rule.per, rulebook.day_of(time));
        let running = |spot: &Spot| {
            let all = Cells::of(moments, spot.span());
            let in_period = moments[all.range()].partition_point(|&moment| period(moment) == period(spot.start));
            Cells { to: all.from + in_period as u32, ..all }
        };
        let (running, moments): (Arc<[Cells]>, _) = (self.draft.each_spot(running).into(), moments.len());
        self.counted(Part::Held, |_, _, members, periods| {
            Arc::new(Peak { running: running.clone(), moments, periods: periods.count, items: members.items.len() })
        });
    }

    fn covers(&mut self, shape_of: impl Fn(Allowance) -> Shape) {
        self.shapes.begin_rule();
        self.each_group(false, |adder, index, members, allowance| {
            let (rule, group) = (adder.rule, &adder.rule.groups[index]);
            let count = adder.shapes.count(adder.draft, rule, group, &members, shape_of(allowance), allowance);
            adder.add_term(index, members, Count { grows_with_items: holds_for_fewer_rows(rule, group), ..count });
        });
    }

    fn spacings(&mut self, spans: Vec<Span>) {
        let (spans, periods, mut numbers) =
            (Arc::<[Span]>::from(spans), self.periods(Part::Held), FxHashMap::default());
        self.each_group(false, |adder, index, members, allowance| {
            let draft = &mut *adder.draft;
            let spacing = *numbers.entry(allowance).or_insert_with(|| {
                draft
                    .spacings
                    .push((Spacing { spans: spans.clone(), periods: periods.clone(), allowance }, adder.price));
                draft.spacings.len() - 1
            });
            if members.items.len() > 1 {
                draft.size += members.items.len();
                draft.spaced.push(Spaced { members, spacing, origin: (adder.number, index) });
            }
        });
    }

    fn out_of_order(&mut self) {
        self.counted(Part::Held, |draft, group, members, periods| {
            let rank = |&item: &u32| {
                let place = group.rows.partition_point(|&row| row < draft.board.item(item).row);
                (item, group.ranks.get(place).copied().unwrap_or(place as i64))
            };
            Arc::new(Disorder {
                ranked: members.items.iter().map(rank).collect(),
                class: members.class,
                periods: periods.clone(),
            })
        });
    }

    fn spare(&mut self) {
        let (periods, problem) = (self.periods(Part::Held), self.draft.problem);
        let size_of = |resources: &[u32]| problem.stock.resources[resources[0] as usize].size;
        let sizes: Vec<Option<i64>> = self.draft.board.classes.iter().map(|class| size_of(&class.resources)).collect();
        let mut tolls = FxHashMap::default();
        self.each_group(true, |adder, index, Members { items, class }, allowance| {
            for &item in items.iter() {
                let Some(asked) = problem.size(adder.draft.board.item(item).row) else { continue };
                let (toll, greatest) = tolls.entry((index, asked)).or_insert_with(|| {
                    let counts = |own: u32| class.is_none_or(|class| class == own);
                    let units = |(own, size): (u32, &Option<i64>)| {
                        size.filter(|_| counts(own)).map_or(0, |size| allowance.units(size.saturating_sub(asked)))
                    };
                    let (by_class, periods): (Vec<i64>, _) = ((0..).zip(&sizes).map(units).collect(), periods.clone());
                    let greatest = by_class.iter().copied().max().unwrap_or(0);
                    adder.draft.size += by_class.len();
                    let units =
                        move |place: Place| periods.of(place.spot).map_or(0, |_| by_class[place.class as usize]);
                    (
                        Toll {
                            price: adder.price,
                            units: Arc::new(units),
                            minds_class: true,
                            origin: Some((adder.number, index)),
                        },
                        greatest,
                    )
                });
                adder.draft.add_toll(item, toll.clone(), (*greatest).into());
            }
        });
    }
}
