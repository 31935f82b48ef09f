//! What the pairs of a crowd cost at least, however it is spread over the spots.

use crate::support::limits::Watch;
use crate::timetable::domains::spots::Spots;
use crate::timetable::terms::pairs::PairCost;
use rustc_hash::FxHashMap;

/// Enough for a rule that reaches across ten sittings.
const MOST_PATTERNS: usize = 1024;
/// No student sits more exams, and hardly a cohort.
const LARGEST_CROWD: usize = 48;
const IMPOSSIBLE: i64 = i64::MAX;

/// For each size from 0, the least cost of so many of the `offered` spots, of which no two overlap. The list ends where
/// no more fit. `None` if the rule reaches too far, or the time is up.
///
/// It goes through the spots in order. Of those taken so far, only the ones that a later spot can feel matter: the
/// *pattern*.
pub(super) fn least_costs(offered: &[u32], spots: &Spots, pair_cost: &PairCost, watch: &Watch) -> Option<Vec<i64>> {
    let overlap = |first: u32, second: u32| spots.get(first).attended.meets(spots.get(second).attended);
    // A spot that takes no time could be taken twice.
    offered.iter().all(|&spot| overlap(spot, spot)).then_some(())?;
    let last_to_feel = |&spot: &u32| {
        let feels = |&other: &u32| overlap(spot, other) || pair_cost.cost(spot, other) > 0;
        offered.iter().rposition(feels).unwrap_or(0)
    };
    let felt_until: Vec<usize> = offered.iter().map(last_to_feel).collect();

    let mut least = FxHashMap::from_iter([(Vec::<usize>::new(), vec![0i64])]);
    for (index, &spot) in offered.iter().enumerate() {
        let mut next = FxHashMap::<Vec<usize>, Vec<i64>>::default();
        for (pattern, costs) in &least {
            let mut go_on = |is_taken: bool, rise: i64| {
                let taken = pattern.iter().copied().chain(is_taken.then_some(index));
                let known = next.entry(taken.filter(|&own| felt_until[own] > index).collect()).or_default();
                for (size, cost) in (usize::from(is_taken)..=LARGEST_CROWD).zip(costs) {
                    known.resize(known.len().max(size + 1), IMPOSSIBLE);
                    known[size] = known[size].min(cost.saturating_add(rise));
                }
            };
            go_on(false, 0);
            if !pattern.iter().any(|&own| overlap(offered[own], spot)) {
                go_on(true, pattern.iter().map(|&own| pair_cost.cost(offered[own], spot)).fold(0, i64::saturating_add));
            }
        }
        (next.len() <= MOST_PATTERNS && !watch.is_over()).then_some(())?;
        least = next;
    }
    least.remove(&Vec::new())
}
