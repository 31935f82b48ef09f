//! The checkers, and the rules that they have in common. They know only the public types, and no solver uses them.

pub(crate) mod assign;
mod checkable;
mod clashes;
pub(crate) mod fit;
mod links;
mod loads;
mod measures;
mod rules;
mod sequences;
pub(crate) mod split;
mod uses;

pub(crate) use checkable::Checkable;

use crate::problem::condense::condensed;
use crate::problem::request::Request;
use crate::{Error, Links, Needs, Placement, Rulebook, Span, Stock, Time, Value, Verdict, Violation};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// Checks a plan by `check_valid`, which knows only problems in which nobody is part of another.
fn whole<R: Request + Clone>(
    request: &R,
    plan: &[Placement],
    check_valid: fn(&R, &[Placement]) -> Result<Verdict, Error>,
) -> Result<Verdict, Error> {
    request.validate()?;
    let (request, likes) = condensed(request)?;
    let mut verdict = check_valid(&request, plan)?;
    let as_breach = |broken: Violation| if let Violation::Rule(breach) = broken { Some(breach) } else { None };
    let of_rules = verdict.violations.extract_if(.., |broken| matches!(broken, Violation::Rule(_)));
    let breaches = likes.of_breaches(of_rules.filter_map(as_breach).collect());
    verdict.violations.extend(breaches.into_iter().map(Violation::Rule));
    Ok(Verdict { broken_wishes: likes.of_breaches(verdict.broken_wishes), ..verdict })
}

/// Finds the rows that are placed twice though they take one resource, or are missing though required.
pub(crate) fn roll_call(
    plan: &[Placement],
    rows: usize,
    resources: usize,
    required: impl Fn(usize) -> bool,
    takes_one: impl Fn(usize) -> bool,
) -> Result<Vec<Violation>, Error> {
    let (mut seen, mut violations) = (vec![false; rows], Vec::new());
    for placed in plan {
        Error::limit_index("row", placed.row, rows)?;
        Error::limit_index("resource", placed.resource, resources)?;
        if std::mem::replace(&mut seen[placed.row], true) && takes_one(placed.row) {
            violations.push(Violation::Repeated { row: placed.row });
        }
    }
    violations.extend((0..rows).filter(|&row| !seen[row] && required(row)).map(|row| Violation::Missing { row }));
    Ok(violations)
}

/// The value of the placed rows. One with a quantity counts once.
pub(crate) fn value(request: &impl Request, plan: &[Placement]) -> Value {
    let mut counted = FxHashSet::default();
    let counts = |placed: &&Placement| request.takes_one(placed.row) || counted.insert(placed.row);
    plan.iter().filter(counts).fold(0, |value, placed| value.saturating_add(request.terms(placed.row).value))
}

#[derive(Clone, Copy)]
enum Suits {
    Yes,
    No,
    ButForSize,
}

/// Answers whether a resource meets a set of needs, straight from the definition.
pub(crate) struct Suitability<'a> {
    stock: &'a Stock,
    needs: &'a [Needs],
    links: &'a [Links],
    rulebook: &'a Rulebook,
    known: FxHashMap<(usize, usize), Suits>,
}

impl<'a> Suitability<'a> {
    pub fn new(request: &'a impl Request) -> Self {
        Self {
            stock: request.stock(),
            needs: request.needs(),
            links: request.links(),
            rulebook: request.rulebook(),
            known: FxHashMap::default(),
        }
    }

    /// `held` is the time for which the row is under way.
    pub fn allows(&mut self, row: usize, needs: Option<usize>, resource: usize, held: Span) -> bool {
        let Some(index) = needs else { return true };
        let (needs, offer, grades) = (&self.needs[index], &self.stock.resources[resource], &self.stock.grades);
        let fit = *self.known.entry((index, resource)).or_insert_with(|| {
            let good_enough = |asked: &String| {
                let mut from_asked = grades.iter().skip_while(|grade| *grade != asked);
                offer.grade.as_ref().is_some_and(|offered| offered == asked || from_asked.any(|grade| grade == offered))
            };
            let suits = needs.grade.as_ref().is_none_or(good_enough)
                && needs.features.iter().all(|feature| offer.features.contains(feature))
                && needs.allowed.as_ref().is_none_or(|allowed| allowed.contains(&resource));
            let is_large_enough = needs.size.zip(offer.size).is_none_or(|(asked, offered)| asked <= offered);
            match (suits, is_large_enough) {
                (true, true) => Suits::Yes,
                (true, false) => Suits::ButForSize,
                _ => Suits::No,
            }
        });
        match fit {
            Suits::Yes => true,
            Suits::No => false,
            Suits::ButForSize => {
                self.links.get(row).is_some_and(|links| links.is_divisible)
                    || self.rulebook.waives_size(row, resource, held)
            }
        }
    }
}

/// The placements of the rows' own resources, without the members of pools.
pub(crate) fn units<'a>(stock: &Stock, plan: &'a [Placement]) -> Result<Cow<'a, [Placement]>, Error> {
    if !stock.has_loads() {
        return Ok(Cow::Borrowed(plan));
    }
    plan.iter().try_for_each(|placed| Error::limit_index("resource", placed.resource, stock.resources.len()))?;
    Ok(plan.iter().copied().filter(|placed| stock.resources[placed.resource].pool.is_none()).collect())
}

/// All that is wrong with when the resources are held. `held` includes the buffers.
pub(crate) fn holding(
    request: &impl Request,
    plan: &[Placement],
    held: impl Fn(&Placement) -> [Time; 2] + Sync,
) -> Result<Vec<Violation>, Error> {
    if !request.has_loads() {
        return Ok(clashes::of(request.stock(), plan, |index| held(&plan[index])));
    }
    plan.iter().try_for_each(|placed| Error::limit_index("row", placed.row, request.len()))?;
    Ok(loads::violations(request, plan, held))
}

/// The resource whose slots a row has, if resources differ in that.
struct RowPlaces(FxHashMap<usize, usize>);

impl RowPlaces {
    /// The resources of the plan must be valid.
    fn new(request: &impl Request, plan: &[Placement]) -> Self {
        let matters = !request.rulebook().slots_of_resources.is_empty();
        let units = plan.iter().rev().take_while(|_| matters).filter(|placed| request.is_unit(placed));
        Self(units.map(|placed| (placed.row, placed.resource)).collect())
    }

    /// The same row and start, on that resource.
    fn own(&self, placed: &Placement) -> Placement {
        Placement { resource: self.0.get(&placed.row).copied().unwrap_or(placed.resource), ..*placed }
    }
}
