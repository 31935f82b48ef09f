//! Finds a span whose jobs need more time than all machines have, in O(n log n).

use crate::Span;
use crate::model::Instance;
use crate::support::{max_tree::MaxTree, sort::Sorted};

/// The first such span, if there is one and the sums fit 64 bits.
pub(crate) fn find(instance: &Instance) -> Option<Span> {
    let reaches: Vec<Span> = (0..instance.len()).map(|row| instance.reach(row)).collect();
    let machines: i64 = instance.capacity.iter().map(|&units| i64::from(units)).sum();
    let by_end = Sorted::by_key(reaches.len(), |row| reaches[row].end);
    let starts = Sorted::by_key(reaches.len(), |row| reaches[row].start).gather(|row| reaches[row].start);
    let (origin, last) = (*starts.first()?, reaches[by_end.iter().next_back()?].end);
    last.checked_sub(origin)?.checked_mul(4 * (machines + 1))?;
    // For each start: the machine time before it, plus the work so far that cannot begin earlier.
    let mut demand = MaxTree::new(starts.iter().map(|start| (start - origin) * machines));
    by_end.iter().find_map(|row| {
        let Span { start, end } = reaches[row];
        let earlier = starts.partition_point(|&other| other <= start);
        demand.add_to_prefix(earlier, instance.rows[row].length);
        demand.last_reaching(earlier, (end - origin) * machines + 1).map(|first| Span { start: starts[first], end })
    })
}
