//! Small data structures that several solvers share, and the clock that they all check.

pub(crate) mod bitset;
pub(crate) mod goal;
pub(crate) mod levels;
pub(crate) mod limits;
pub(crate) mod matching;
pub(crate) mod max_tree;
pub(crate) mod sort;

use rayon::prelude::*;

/// Below this many items, handing work to another core costs more than it saves.
pub(crate) const PARALLEL_FROM: usize = 1 << 15;

/// The values in order, each once.
pub(crate) fn distinct<T: Ord>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values: Vec<T> = values.into_iter().collect();
    values.sort_unstable();
    values.dedup();
    values
}

/// The result of `compute` for each index below `count`, on all cores if that pays.
pub(crate) fn side_by_side<T: Send>(count: usize, compute: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if count < PARALLEL_FROM {
        return (0..count).map(compute).collect();
    }
    (0..count).into_par_iter().with_min_len(PARALLEL_FROM / 2).map(compute).collect()
}
