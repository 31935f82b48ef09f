//! The checkers, and the rules that they have in common. They know only the public types, and no solver uses them.

pub(crate) mod assign;
pub(crate) mod fit;
mod links;
mod measures;
mod rules;
pub(crate) mod split;

use crate::problem::request::Request;
use crate::support::{side_by_side, sort::Sorted};
use crate::{Closure, Error, Needs, Placement, Rulebook, Span, Stock, Time, Value, Violation};
use rustc_hash::{FxHashMap, FxHashSet};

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
    let counts = |placed: &&Placement| request.links_of(placed.row).quantity == 1 || counted.insert(placed.row);
    plan.iter().filter(counts).fold(0, |value, placed| value.saturating_add(request.terms(placed.row).value))
}

#[derive(Clone, Copy)]
enum Fit {
    Yes,
    No,
    ButForSize,
}

/// Answers whether a resource meets a set of needs, straight from the definition.
pub(crate) struct Suitability<'a> {
    stock: &'a Stock,
    needs: &'a [Needs],
    rulebook: &'a Rulebook,
    known: FxHashMap<(usize, usize), Fit>,
}

impl<'a> Suitability<'a> {
    pub fn new(request: &'a impl Request) -> Self {
        Self {
            stock: request.stock(),
            needs: request.needs(),
            rulebook: request.rulebook(),
            known: FxHashMap::default(),
        }
    }

    pub fn allows(&mut self, row: usize, needs: Option<usize>, resource: usize) -> bool {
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
                (true, true) => Fit::Yes,
                (true, false) => Fit::ButForSize,
                _ => Fit::No,
            }
        });
        match fit {
            Fit::Yes => true,
            Fit::No => false,
            Fit::ButForSize => self.rulebook.waives_size(row, resource),
        }
    }
}

/// Finds the placements that hold a closed resource, or one that another holds. `held` includes the buffers.
pub(crate) fn clashes(
    stock: &Stock,
    plan: &[Placement],
    held: impl Fn(&Placement) -> [Time; 2] + Sync,
) -> Vec<Violation> {
    let uses =
        side_by_side(plan.len(), |index| (held(&plan[index]), plan[index].row as u32, plan[index].resource as u32));
    let uses = Sorted::by_key(uses.len(), |index| uses[index].0[0]).gather(|index| uses[index]);
    // Closures by resource, latest first, so that those that have passed can be dropped.
    let mut closures: FxHashMap<Option<usize>, Vec<Span>> = FxHashMap::default();
    for closure in stock.closures.iter().filter(|closure| closure.span.start < closure.span.end) {
        closures.entry(closure.resource).or_default().push(closure.span);
    }
    for spans in closures.values_mut() {
        spans.sort_unstable_by(|a, b| b.cmp(a));
    }
    let mut rules: FxHashMap<Option<usize>, Vec<&Closure>> = FxHashMap::default();
    for closure in stock.repeating.iter().flat_map(|repeating| &repeating.closures) {
        rules.entry(closure.resource).or_default().push(closure);
    }
    let mut violations = Vec::new();
    let mut holders: Vec<Option<(Time, usize)>> = vec![None; stock.resources.len()];
    for ([start, end], row, resource) in uses {
        let (row, resource) = (row as usize, resource as usize);
        let holder = &mut holders[resource];
        if let Some((_, other)) = holder.filter(|&(until, _)| i128::from(until) + i128::from(stock.gap) > start.into())
        {
            violations.push(Violation::Overlap { rows: [other, row], resource });
        }
        *holder = (*holder).max(Some((end, row)));
        if let Some(repeating) = &stock.repeating {
            let own = [None, Some(resource)].into_iter().filter_map(|owner| rules.get(&owner)).flatten();
            let met = own.filter_map(|closure| repeating.first_during(closure, Span { start, end })).min();
            violations.extend(met.map(|closure| Violation::Closed { row, resource, closure }));
        }
        for owner in [None, Some(resource)].into_iter().filter(|_| !stock.closures.is_empty()) {
            let Some(spans) = closures.get_mut(&owner) else { continue };
            while spans.pop_if(|span| span.end <= start).is_some() {}
            if let Some(&closure) = spans.last().filter(|span| span.start < end) {
                violations.push(Violation::Closed { row, resource, closure });
            }
        }
    }
    violations
}
