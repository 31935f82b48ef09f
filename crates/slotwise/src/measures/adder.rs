//! The ways in which a measure puts the groups of a rule on a board: as tallies, as shapes of days, or pair by pair.

use crate::timetable::board::draft::{Count, Draft, Members, Spaced};
use crate::timetable::board::shapes::Shapes;
use crate::timetable::terms::pairs::Spacing;
use crate::timetable::terms::periods::{Part, Periods};
use crate::timetable::terms::ruler::Shape;
use crate::timetable::terms::tally::{Allowance, Tally};
use crate::timetable::terms::term::Price;
use crate::{Group, Rule, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Adds the groups of one rule to a board.
pub(crate) struct Adder<'a, 'd> {
    pub draft: &'d mut Draft<'a>,
    pub shapes: &'d mut Shapes,
    pub rule: &'a Rule,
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

impl Adder<'_, '_> {
    pub(super) fn periods(&mut self, part: Part) -> Arc<Periods> {
        self.draft.periods(self.rule.per, self.rule.during.as_ref(), part)
    }

    pub(super) fn each_group(&mut self, each_unit: bool, mut add: impl FnMut(&mut Self, usize, Members, Allowance)) {
        self.draft.size += self.draft.spots().list.len();
        for index in std::mem::take(&mut self.groups) {
            let group = &self.rule.groups[index];
            if (self.is_over)(self.draft) {
                return;
            } else if let Some(members) = self.draft.members(group, each_unit) {
                add(self, index, members, Allowance::of(group, self.unit));
            }
        }
    }

    pub(super) fn add_term(&mut self, index: usize, members: Members, count: Count) {
        self.draft.add_term(count, members, self.price, Some((self.number, index)));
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
        self.shapes.begin_rule();
        self.each_group(false, |adder, index, members, allowance| {
            let (rule, group) = (adder.rule, &adder.rule.groups[index]);
            let count = adder.shapes.count(adder.draft, rule, group, &members, shape_of(allowance), allowance);
            adder.add_term(
                index,
                members,
                Count { grows_with_items: (adder.holds_for_fewer_rows)(rule, group), ..count },
            );
        });
    }

    pub(super) fn spacings(&mut self, spans: Vec<Span>) {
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
}
