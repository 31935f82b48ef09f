//! A timetable problem in the form that its searches work on.

use crate::support::levels::{Costs, HARD, VALUE};
use crate::timetable::domains::extras::Role;
use crate::timetable::domains::listing::Domain;
use crate::timetable::domains::spots::{Place, Spots};
use crate::timetable::terms::pairs::{PairCost, PairGroup};
use crate::timetable::terms::seating::Seating;
use crate::timetable::terms::term::{Origin, Price, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A cost that depends on the place of one item alone.
#[derive(Clone)]
pub(crate) struct UnaryCost {
    pub price: Price,
    pub units: Arc<dyn Fn(Place) -> i64 + Send + Sync>,
    pub minds_class: bool,
    pub origin: Option<Origin>,
}

impl UnaryCost {
    /// One of a goal that depends on the class.
    pub fn of_class(price: Price, units: impl Fn(Place) -> i64 + Send + Sync + 'static) -> Self {
        Self { price, units: Arc::new(units), minds_class: true, origin: None }
    }
}

/// Another item, and in how many groups the two meet.
#[derive(Clone, Copy)]
pub(crate) struct Partner {
    pub item: u32,
    pub times: u32,
}

/// The partners that an item has under one pair cost.
#[derive(Clone)]
pub(crate) struct Partners {
    pub pair_cost: u32,
    pub others: Vec<Partner>,
}

/// A row, one of the units of a row with a quantity, or one of its extras. The first unit stands for the row's time and
/// people.
#[derive(Clone)]
pub(crate) struct Item {
    pub row: usize,
    /// The first item of its row.
    pub first: u32,
    pub role: Role,
    /// If it is a unit of a divisible row, the number of its [`Seating`].
    pub seating: Option<u32>,
    /// What it takes of a shared class.
    pub load: i64,
    pub domain: Arc<Domain>,
    pub cliques: Vec<u32>,
    /// What it costs to leave it out.
    pub absence: Vec<Price>,
    pub unary_costs: Vec<UnaryCost>,
    /// The terms that count it anywhere.
    pub terms: Vec<u32>,
    /// Pairs of a class and a term that counts it there, in order.
    pub class_terms: Vec<(u32, u32)>,
    /// Those of its small pair groups.
    pub partners: Vec<Partners>,
    /// All its pair groups, and those that are too large for that.
    pub pair_groups: Vec<u32>,
    pub large_pair_groups: Vec<u32>,
    /// The items that must start with it, if they are placed.
    pub tie: Option<u32>,
    /// The items that are placed with it or not at all.
    pub bundle: Option<u32>,
    pub series: Option<usize>,
    /// The first item of its block, or else of its row. In a programme they share the variables of their times.
    pub leader: u32,
    /// Whether any cost depends on its class.
    pub minds_class: bool,
    /// The items that should have few resources with it, such as the lectures of its course.
    pub kin: Option<Arc<[u32]>>,
    /// The first item that nothing tells apart from it.
    pub twin: u32,
    /// About how many nanoseconds it takes to count it in or out.
    pub effort: u64,
}

impl Item {
    /// The value that is lost if it is left out. `None` if it must be placed.
    pub fn optional_value(&self) -> Option<i64> {
        let on_level = |level: usize| self.absence.iter().filter(move |price| price.level == level);
        on_level(HARD).next().is_none().then(|| on_level(VALUE).map(|price| price.each).sum())
    }

    pub fn new(row: usize, first: u32, role: Role, load: i64, domain: Arc<Domain>) -> Self {
        let (cliques, absence, unary_costs, terms, class_terms, partners, pair_groups, large_pair_groups) =
            Default::default();
        let (tie, bundle, minds_class, twin, effort) = Default::default();
        Self {
            row,
            first,
            role,
            seating: None,
            series: None,
            leader: first,
            load,
            domain,
            cliques,
            absence,
            unary_costs,
            terms,
            class_terms,
            partners,
            pair_groups,
            large_pair_groups,
            tie,
            bundle,
            minds_class,
            kin: None,
            twin,
            effort,
        }
    }

    #[inline]
    pub fn terms_in(&self, class: u32) -> impl Iterator<Item = u32> {
        let from = self.class_terms.partition_point(|&(own, _)| own < class);
        let in_class = self.class_terms[from..].iter().take_while(move |&&(own, _)| own == class);
        self.terms.iter().copied().chain(in_class.map(|&(_, term)| term))
    }
}

/// Resources that nothing tells apart.
pub(crate) struct Class {
    pub resources: Vec<u32>,
    /// The items that could take it.
    pub items: Vec<u32>,
    /// Where its cells begin in memory. It has none if it cannot run short. If it [holds one](Self::holds_one), a cell
    /// has the number of that item and 1; and else the sum of the [weights](Self::weight).
    pub base: Option<usize>,
    /// What a cell bears: the number of resources, or the size of the one that is shared.
    pub capacity: i64,
    pub is_shared: bool,
    /// The resources that it is made of and that have no parts themselves, each with its size.
    pub pieces: Vec<(usize, Option<i64>)>,
    /// The other classes that have one of those pieces. They and it are one resource each.
    pub overlapping: Vec<u32>,
}

impl Class {
    #[inline]
    pub fn holds_one(&self) -> bool {
        self.capacity == 1
    }

    /// What an item with this load takes of its capacity.
    #[inline]
    pub fn weight(&self, load: i64) -> i64 {
        if self.is_shared { load.min(self.capacity) } else { 1 }
    }
}

/// Items of which no two may overlap, because one person is in all.
pub(crate) struct Clique {
    pub items: Vec<u32>,
}

/// What an item has a concern for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aspect {
    Absence,
    UnaryCosts,
    HardPairs,
    SoftPairs,
}

pub(crate) const ASPECTS: [Aspect; 4] = [Aspect::Absence, Aspect::UnaryCosts, Aspect::HardPairs, Aspect::SoftPairs];

impl Aspect {
    #[inline]
    pub fn of(self, item: u32) -> u32 {
        item * ASPECTS.len() as u32 + self as u32
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Concern {
    Item(u32, Aspect),
    /// A term and a period.
    Term(u32, usize),
}

pub(crate) struct Board {
    pub spots: Spots,
    /// Sets of classes, the plainest first.
    pub sets: Vec<Vec<u32>>,
    pub classes: Vec<Class>,
    /// Lists of classes of which only one can be in use at a time.
    pub overlaps: Vec<Vec<u32>>,
    /// Whether the stock has anything shared, made of parts or in a pool.
    pub has_loads: bool,
    /// Whether some row has several offers at one start, and whether some member is in several pools.
    pub has_venues: bool,
    pub pools_overlap: bool,
    /// For the rows that lose some start because a pool is too short then, those pools.
    pub short_pools: FxHashMap<usize, Vec<usize>>,
    /// In the order of their rows.
    pub items: Vec<Item>,
    /// Their cells come first in memory, and hold the number of an item and 1.
    pub cliques: Vec<Clique>,
    pub terms: Vec<Term>,
    pub pair_costs: Vec<PairCost>,
    /// Whether every pair cost has its table.
    pub has_all_tables: bool,
    pub pair_groups: Vec<PairGroup>,
    pub ties: Vec<Vec<u32>>,
    /// Reserves are in neither of these two.
    pub bundles: Vec<Vec<u32>>,
    pub seatings: Vec<Seating>,
    /// The terms that only say that the items of one row start together, and are placed together. In order.
    pub terms_of_rows: Vec<u32>,
    /// What every plan costs beyond that.
    pub fixed_costs: Costs,
    /// The level that is to be lowered. It is the last.
    pub objective: usize,
    pub words: usize,
    pub concerns: usize,
    /// Whether some window goes on beyond its last offer.
    pub is_cut_short: bool,
}

impl Board {
    pub fn concerns_of_items(items: usize) -> usize {
        items * ASPECTS.len()
    }

    pub fn concern(&self, number: u32) -> Concern {
        if (number as usize) < Self::concerns_of_items(self.items.len()) {
            return Concern::Item(number / ASPECTS.len() as u32, ASPECTS[number as usize % ASPECTS.len()]);
        }
        let term = self.terms.partition_point(|term| term.first_concern <= number) - 1;
        Concern::Term(term as u32, (number - self.terms[term].first_concern) as usize)
    }

    /// Those that only narrow an item's places do not count.
    pub fn has_rules_that_must_hold(&self) -> bool {
        self.terms.iter().any(|term| term.price.level == HARD && term.origin.is_some())
            || self.pair_costs.iter().any(|cost| cost.level == HARD)
    }

    /// Whether what it costs depends on classes.
    pub fn minds_class(&self, concern: Concern) -> bool {
        match concern {
            Concern::Term(term, _) => self.terms[term as usize].minds_class(),
            Concern::Item(item, Aspect::UnaryCosts) => self.item(item).unary_costs.iter().any(|own| own.minds_class),
            Concern::Item(..) => false,
        }
    }

    #[inline]
    pub fn item(&self, item: u32) -> &Item {
        &self.items[item as usize]
    }

    /// Whether it is a further unit of a divisible row, which is placed only if the row needs it.
    #[inline]
    pub fn is_reserve(&self, item: u32) -> bool {
        let own = self.item(item);
        own.seating.is_some() && own.first != item
    }

    /// The item, or for a reserve the first of its row. Moves work on these.
    #[inline]
    pub fn principal(&self, item: u32) -> u32 {
        if self.is_reserve(item) { self.item(item).first } else { item }
    }

    #[inline]
    pub fn clique_base(&self, clique: u32) -> usize {
        clique as usize * self.spots.moments.len()
    }

    /// The units of a row, and then its extras. It has none if it has no place even alone.
    pub fn items_of(&self, row: usize) -> std::ops::Range<u32> {
        let first = |row: usize| self.items.partition_point(|item| item.row < row) as u32;
        first(row)..first(row + 1)
    }

    /// Those of a row's items that are its units.
    pub fn units_of(&self, row: usize) -> std::ops::Range<u32> {
        let items = self.items_of(row);
        items.start..items.clone().find(|&item| self.item(item).role != Role::Unit).unwrap_or(items.end)
    }

    pub fn units(&self) -> impl Iterator<Item = u32> {
        (0..self.items.len() as u32).filter(|&item| self.item(item).role == Role::Unit)
    }

    /// The item and those that are placed with it or not at all.
    pub fn bundle_of<'a>(&'a self, item: &'a u32) -> &'a [u32] {
        self.item(*item).bundle.map_or(std::slice::from_ref(item), |bundle| &self.bundles[bundle as usize])
    }
}
