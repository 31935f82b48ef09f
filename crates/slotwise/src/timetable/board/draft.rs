//! A board while its rules and goals are added.

use super::layout::{Board, Class, Item, UnaryCost};
use crate::Group;
use crate::model::Model;
use crate::problem::fit::Problem;
use crate::support::distinct;
use crate::timetable::domains::gauge::Gauges;
use crate::timetable::domains::spots::{Classes, Spot, Spots};
use crate::timetable::terms::pairs::Spacing;
use crate::timetable::terms::periods::{Periods, Scheme};
use crate::timetable::terms::tally::{Allowance, Tally};
use crate::timetable::terms::term::{Origin, Price, Term};
use crate::timetable::terms::variety::Variety;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Each search has its own copy of the memory, which is then 200 MB.
pub(super) const MOST_WORDS: usize = 25_000_000;

/// The items of a group, and the classes that they must be in to count.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Members {
    pub items: Arc<[u32]>,
    pub classes: Classes,
}

impl Members {
    pub fn anywhere(items: impl IntoIterator<Item = u32>) -> Self {
        Self { items: items.into_iter().collect(), classes: Classes::default() }
    }
}

/// How a term counts.
#[derive(Clone)]
pub(crate) struct Count {
    pub tally: Arc<dyn Tally>,
    pub periods: Arc<Periods>,
    pub allowance: Allowance,
    /// As in [`Term`].
    pub grows_with_items: bool,
}

/// One group under a rule on all its pairs. It is kept to one resource at most.
pub(crate) struct Spaced {
    pub members: Members,
    /// An index into [`Draft::spacings`].
    pub spacing: usize,
    pub origin: Origin,
    /// How many like groups it stands for.
    pub times: i64,
}

/// Which items of a row count for a group.
#[derive(Clone, Copy, PartialEq)]
enum Counted {
    FirstUnit,
    Units,
    Extras,
    All,
}

/// Some rows, which of their items count, and those items.
type ItemsOfRows = (Arc<[usize]>, Counted, Arc<[u32]>);

pub(crate) struct Draft<'a> {
    pub problem: &'a Problem,
    pub board: Board,
    pub gauges: Gauges<'a>,
    pub class_of: Vec<Option<u32>>,
    pub spacings: Vec<(Spacing, Price)>,
    pub spaced: Vec<Spaced>,
    /// About how many words of memory all that has been added takes.
    pub size: usize,
    /// For each level, what the unary costs and the terms without items could come to.
    pub greatest_unary_costs: Vec<i128>,
    units_of_row: Vec<std::ops::Range<u32>>,
    periods: FxHashMap<Scheme<'a>, Arc<Periods>>,
    /// Groups that follow each other may share their rows.
    last_members: Option<ItemsOfRows>,
}

impl<'a> Draft<'a> {
    pub fn new(problem: &'a Problem, model: &Model, board: Board, gauges: Gauges<'a>) -> Self {
        Self {
            problem,
            class_of: model.class_of(problem.stock.resources.len()),
            units_of_row: (0..problem.jobs.len()).map(|row| board.units_of(row)).collect(),
            greatest_unary_costs: vec![0; board.objective + 1],
            board,
            gauges,
            spacings: Vec::new(),
            spaced: Vec::new(),
            size: 0,
            periods: FxHashMap::default(),
            last_members: None,
        }
    }

    pub fn spots(&self) -> &Spots {
        &self.board.spots
    }

    /// Something for each spot.
    pub fn each_spot<T>(&self, of: impl Fn(&Spot) -> T) -> Vec<T> {
        self.spots().list.iter().map(of).collect()
    }

    pub fn units_of(&self, row: usize) -> std::ops::Range<u32> {
        self.units_of_row[row].clone()
    }

    pub fn item_mut(&mut self, item: u32) -> &mut Item {
        &mut self.board.items[item as usize]
    }

    pub fn periods(&mut self, scheme: Scheme<'a>) -> Arc<Periods> {
        let (spots, rulebook) = (&self.board.spots, &self.problem.rulebook);
        self.periods.entry(scheme).or_insert_with(|| Arc::new(Periods::new(spots, rulebook, scheme))).clone()
    }

    pub fn whole_plan(&mut self) -> Arc<Periods> {
        self.periods(Scheme::WHOLE_PLAN)
    }

    /// There are none if nothing of the group can be placed. A row counts once, unless `each_unit` does or the group is
    /// kept to resources, which any of its items may have.
    pub fn members(&mut self, group: &Group, each_unit: bool) -> Members {
        let classes = Classes(distinct(group.kept_to().iter().filter_map(|&resource| self.class_of[resource])).into());
        if classes.is_any() && !group.kept_to().is_empty() {
            return Members::anywhere([]);
        }
        let in_pools = group.kept_to().iter().filter(|&&own| self.problem.stock.resources[own].pool.is_some()).count();
        let counted = match in_pools {
            0 if classes.is_any() && !each_unit => Counted::FirstUnit,
            0 => Counted::Units,
            _ if in_pools == group.kept_to().len() => Counted::Extras,
            _ => Counted::All,
        };
        let of_row = |&row: &usize| {
            let units = self.units_of(row);
            match counted {
                Counted::FirstUnit => units.start..units.end.min(units.start + 1),
                Counted::Units => units,
                Counted::Extras => units.end..self.board.items_of(row).end,
                Counted::All => self.board.items_of(row),
            }
        };
        let items = match &self.last_members {
            Some((rows, own, items)) if Arc::ptr_eq(rows, &group.rows) && *own == counted => items.clone(),
            _ => group.rows.iter().flat_map(of_row).collect(),
        };
        self.last_members = Some((group.rows.clone(), counted, items.clone()));
        Members { items, classes }
    }

    /// Counts the different resources.
    pub fn count_of_resources(&self, periods: Arc<Periods>, allowance: Allowance) -> Count {
        let tally = Arc::new(Variety::Classes { classes: self.board.classes.len(), periods: periods.count });
        Count { tally, periods, allowance, grows_with_items: true }
    }

    /// Puts a price on each resource that the items have beyond the `free` ones.
    pub fn limit_resources(&mut self, items: Vec<u32>, free: i64, price: Price) {
        let periods = self.whole_plan();
        self.add_term(
            self.count_of_resources(periods, Allowance::at_most(free)),
            Members::anywhere(items),
            price,
            None,
        );
    }

    pub fn add_term(&mut self, count: Count, members: Members, price: Price, origin: Option<Origin>) {
        let (is_exclusive, Members { items, classes }) = (self.are_exclusive(&members), members);
        let (Count { tally, periods, allowance, grows_with_items }, board) = (count, &mut self.board);
        let may_be_below = allowance.least.is_some_and(|least| least > 0);
        let may_be_above = allowance.most.is_some_and(|most| most < tally.greatest(items.len()));
        if periods.count == 0 || !(may_be_below || may_be_above) {
            return;
        }
        let (base, first_concern) = (board.words, board.concerns as u32);
        let term = Term {
            is_guided: tally.guides(),
            tally,
            periods,
            allowance,
            price,
            items,
            classes,
            grows_with_items,
            is_exclusive,
            origin,
            base,
            first_concern,
        };
        if term.items.is_empty() {
            self.greatest_unary_costs[price.level] =
                self.greatest_unary_costs[price.level].saturating_add(term.greatest_cost());
            let fixed = &mut board.fixed_costs[price.level];
            *fixed = fixed.saturating_add(term.cost_when_empty());
            return;
        }
        board.words += term.words();
        board.concerns += term.periods.count;
        self.size += term.words() + term.items.len() * term.classes.0.len().max(1);

        let number = board.terms.len() as u32;
        for &item in term.items.iter() {
            let item = &mut board.items[item as usize];
            item.minds_class |= term.minds_class();
            item.class_terms.extend(term.classes.0.iter().map(|&class| (class, number)));
            item.terms.extend(term.classes.is_any().then_some(number));
        }
        board.terms.push(term);
    }

    /// `greatest` is the most units that it could come to. With none, it is not added.
    pub fn add_unary_cost(&mut self, item: u32, unary_cost: UnaryCost, greatest: i128) {
        if greatest > 0 {
            let level = &mut self.greatest_unary_costs[unary_cost.price.level];
            *level = level.saturating_add(greatest * i128::from(unary_cost.price.each));
            self.size += size_of::<UnaryCost>() / size_of::<i64>();
            self.item_mut(item).minds_class |= unary_cost.minds_class;
            self.item_mut(item).unary_costs.push(unary_cost);
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.size.max(self.board.words) > MOST_WORDS
    }

    /// Whether no two of the members can overlap, or come closer than the gap.
    pub fn are_exclusive(&self, members: &Members) -> bool {
        let is_in_all = |clique: &u32| {
            members.items.iter().all(|&item| self.board.item(item).cliques.binary_search(clique).is_ok())
        };
        let is_one_resource = |class: &Class| !class.is_shared && class.resources.len() == 1;
        members.classes.only().is_some_and(|class| is_one_resource(&self.board.classes[class as usize]))
            || members.items.len() <= 1
            || self.board.item(members.items[0]).cliques.iter().any(is_in_all)
    }
}
