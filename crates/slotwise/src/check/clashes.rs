//! Checks that a resource is open while it is held, and is held by one row at a time.

use crate::support::{side_by_side, sort::Sorted};
use crate::{Closure, Placement, Span, Stock, Time, Violation};
use rustc_hash::FxHashMap;

/// Finds the placements that hold a closed resource, or one that another holds. `held` gives the time of each by
/// its index, with the buffers.
pub(super) fn of(stock: &Stock, plan: &[Placement], held: impl Fn(usize) -> [Time; 2] + Sync) -> Vec<Violation> {
    let uses = side_by_side(plan.len(), |index| (held(index), plan[index].row as u32, plan[index].resource as u32));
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
