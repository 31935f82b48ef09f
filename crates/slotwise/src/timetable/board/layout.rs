//! A timetable problem in the form that its searches work on.

use crate::timetable::ground::menus::Menu;
use crate::timetable::ground::spots::{Place, Spots};
use crate::timetable::terms::ledger::Costs;
use crate::timetable::terms::pairs::{Company, Law};
use crate::timetable::terms::term::{Origin, Price, Term};
use std::sync::Arc;

/// A cost that depends on the place of one item alone.
#[derive(Clone)]
pub(in crate::timetable) struct Toll {
    pub price: Price,
    pub units: Arc<dyn Fn(Place) -> i64 + Send + Sync>,
    pub minds_class: bool,
    pub origin: Option<Origin>,
}

/// Another item, and in how many groups the two meet.
#[derive(Clone, Copy)]
pub(in crate::timetable) struct Partner {
    pub item: u32,
    pub times: u32,
}

/// The partners that an item has under one law.
#[derive(Clone)]
pub(in crate::timetable) struct Partners {
    pub law: u32,
    pub others: Vec<Partner>,
}

/// A row, or one of the units of a row with a quantity. The first unit stands for the row's time and people.
#[derive(Clone)]
pub(in crate::timetable) struct Item {
    pub row: usize,
    pub menu: Arc<Menu>,
    pub crews: Vec<u32>,
    /// What it costs to leave it out.
    pub absence: Vec<Price>,
    pub tolls: Vec<Toll>,
    /// The terms that count it anywhere.
    pub terms: Vec<u32>,
    /// Pairs of a class and a term that counts it there, in order.
    pub class_terms: Vec<(u32, u32)>,
    /// Those of its small companies.
    pub partners: Vec<Partners>,
    /// All its companies, and those that are too large for that.
    pub companies: Vec<u32>,
    pub large_companies: Vec<u32>,
    /// The items that must start with it, if they are placed.
    pub tie: Option<u32>,
    /// The items that are placed with it or not at all.
    pub bundle: Option<u32>,
    /// Whether any cost depends on its class.
    pub minds_class: bool,
    /// The first item that nothing tells apart from it.
    pub twin: u32,
    /// About how many nanoseconds it takes to count it in or out.
    pub effort: u64,
}

impl Item {
    pub fn new(row: usize, menu: Arc<Menu>) -> Self {
        let (crews, absence, tolls, terms, class_terms, partners, companies, large_companies) = Default::default();
        let (tie, bundle, minds_class, twin, effort) = Default::default();
        Self {
            row,
            menu,
            crews,
            absence,
            tolls,
            terms,
            class_terms,
            partners,
            companies,
            large_companies,
            tie,
            bundle,
            minds_class,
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
pub(in crate::timetable) struct Class {
    pub resources: Vec<u32>,
    /// The items that could take it.
    pub items: Vec<u32>,
    /// Where its cells begin in memory. It has none if there are enough resources for all its items. With one resource a
    /// cell holds the number of its item and 1; with more, how many there are.
    pub base: Option<usize>,
}

/// Items of which no two may overlap, because one person is in all.
pub(in crate::timetable) struct Crew {
    pub items: Vec<u32>,
}

/// What an item has a concern for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::timetable) enum Worry {
    Absence,
    Tolls,
    HardPairs,
    SoftPairs,
}

pub(in crate::timetable) const WORRIES: [Worry; 4] = [Worry::Absence, Worry::Tolls, Worry::HardPairs, Worry::SoftPairs];

impl Worry {
    #[inline]
    pub fn of(self, item: u32) -> u32 {
        item * WORRIES.len() as u32 + self as u32
    }
}

#[derive(Clone, Copy)]
pub(in crate::timetable) enum Concern {
    Item(u32, Worry),
    /// A term and a period.
    Term(u32, usize),
}

pub(in crate::timetable) struct Board {
    pub spots: Spots,
    /// Sets of classes, the plainest first.
    pub sets: Vec<Vec<u32>>,
    pub classes: Vec<Class>,
    /// In the order of their rows.
    pub items: Vec<Item>,
    /// Their cells come first in memory, and hold the number of an item and 1.
    pub crews: Vec<Crew>,
    pub terms: Vec<Term>,
    pub laws: Vec<Law>,
    /// Whether every law has its table.
    pub has_all_tables: bool,
    pub companies: Vec<Company>,
    pub ties: Vec<Vec<u32>>,
    pub bundles: Vec<Vec<u32>>,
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
        items * WORRIES.len()
    }

    pub fn concern(&self, number: u32) -> Concern {
        if (number as usize) < Self::concerns_of_items(self.items.len()) {
            return Concern::Item(number / WORRIES.len() as u32, WORRIES[number as usize % WORRIES.len()]);
        }
        let term = self.terms.partition_point(|term| term.first_concern <= number) - 1;
        Concern::Term(term as u32, (number - self.terms[term].first_concern) as usize)
    }

    #[inline]
    pub fn item(&self, item: u32) -> &Item {
        &self.items[item as usize]
    }

    #[inline]
    pub fn crew_base(&self, crew: u32) -> usize {
        crew as usize * self.spots.moments.len()
    }

    /// The units of a row. It has none if it has no place even alone.
    pub fn items_of(&self, row: usize) -> std::ops::Range<u32> {
        let first = |row: usize| self.items.partition_point(|item| item.row < row) as u32;
        first(row)..first(row + 1)
    }

    /// The item and those that are placed with it or not at all.
    pub fn bundle_of<'a>(&'a self, item: &'a u32) -> &'a [u32] {
        self.item(*item).bundle.map_or(std::slice::from_ref(item), |bundle| &self.bundles[bundle as usize])
    }
}
