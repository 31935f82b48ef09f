//! Radix sort of indices by 64-bit keys.
//!
//! Each item is packed in one word: the leading 32 bits of its key, counted from the least key, and its index.
//! Keys that need more bits are sorted by those 32 first, and the rare ties by comparison.
//!
//! Only the innermost loops are generic over the key. The parallel steps around them are compiled once, which keeps the
//! build short.

use super::{PARALLEL_FROM, side_by_side};
use rayon::prelude::*;
use std::ops::Range;

/// Words are packed this many at a time: enough to hide the call, and few enough to stay in the first cache.
const BLOCK: usize = 256;

/// Fills a block with the words from the given index on.
type PackBlock<'a> = &'a (dyn Fn(usize, &mut [u64]) + Sync);

/// Indices in order of their keys; equal keys keep the order of their indices.
pub(crate) struct Sorted {
    packed: Vec<u64>,
    /// The least key, if the words hold the keys in full.
    least: Option<i64>,
}

impl Sorted {
    /// Sorts `0..count`, which must fit 32 bits, in O(count) for all but heavily clustered keys.
    pub fn by_key(count: usize, key: impl Fn(usize) -> i64 + Sync) -> Self {
        let (least, most) = extremes(count, &key);
        let key_bits = 64 - most.abs_diff(least).leading_zeros();
        let dropped = key_bits.saturating_sub(32);
        let pack = |index: usize| key(index).abs_diff(least) >> dropped << 32 | index as u64;
        let mut packed = sort_packed(count, pack, key_bits - dropped);
        if dropped > 0 {
            sort_ties(&mut packed, &key);
        }
        Self { packed, least: (dropped == 0).then_some(least) }
    }

    #[inline]
    pub fn index(&self, position: usize) -> usize {
        self.packed[position] as u32 as usize
    }

    /// The key at a position. It is only looked up if its word is too short for it.
    #[inline]
    pub fn key(&self, position: usize, look_up: impl Fn(usize) -> i64) -> i64 {
        self.least.map_or_else(|| look_up(self.index(position)), |least| least + (self.packed[position] >> 32) as i64)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.packed.iter().map(|&item| item as u32 as usize)
    }

    /// Looks every index up, in sorted order. A loop of its own lets the cache misses overlap.
    pub fn gather<T: Send>(&self, look_up: impl Fn(usize) -> T + Sync) -> Vec<T> {
        side_by_side(self.packed.len(), |position| look_up(self.index(position)))
    }
}

/// The spans in order of their starts. If their times fit a word, they travel through the sort and none is fetched.
pub(crate) fn sort_spans(spans: &[[i64; 2]]) -> Vec<[i64; 2]> {
    let (first, last) = extremes(spans.len(), |index| spans[index][0]);
    let (shortest, longest) = extremes(spans.len(), |index| spans[index][1].saturating_sub(spans[index][0]));
    if last.abs_diff(first) > u32::MAX.into() || shortest < 0 || longest > u32::MAX.into() {
        return Sorted::by_key(spans.len(), |index| spans[index][0]).gather(|index| spans[index]);
    }
    let pack = |index: usize| spans[index][0].abs_diff(first) << 32 | spans[index][1].abs_diff(spans[index][0]);
    let packed = sort_packed(spans.len(), pack, 64 - last.abs_diff(first).leading_zeros());
    side_by_side(spans.len(), |position| {
        let start = first + (packed[position] >> 32) as i64;
        [start, start + i64::from(packed[position] as u32)]
    })
}

fn sort_ties(packed: &mut [u64], key: &dyn Fn(usize) -> i64) {
    for ties in packed.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|ties| ties.len() > 1) {
        ties.sort_by_cached_key(|&item| key(item as u32 as usize));
    }
}

const NO_EXTREMES: (i64, i64) = (i64::MAX, i64::MIN);

#[inline]
fn wider(first: (i64, i64), second: (i64, i64)) -> (i64, i64) {
    (first.0.min(second.0), first.1.max(second.1))
}

/// The least and the greatest key.
pub(crate) fn extremes(count: usize, key: impl Fn(usize) -> i64 + Sync) -> (i64, i64) {
    extremes_of_runs(count, &|run| run.map(&key).map(|key| (key, key)).fold(NO_EXTREMES, wider))
}

fn extremes_of_runs(count: usize, of_run: &(dyn Fn(Range<usize>) -> (i64, i64) + Sync)) -> (i64, i64) {
    if count <= PARALLEL_FROM {
        return of_run(0..count);
    }
    let firsts = (0..count).into_par_iter().step_by(PARALLEL_FROM);
    firsts.map(|first| of_run(first..count.min(first + PARALLEL_FROM))).reduce(|| NO_EXTREMES, wider)
}

/// Sorts words by their upper halves, which are below `2^bits`. The lower halves carry whatever the caller needs.
pub(crate) fn sort_packed(count: usize, pack: impl Fn(usize) -> u64 + Sync, bits: u32) -> Vec<u64> {
    let pack_block = |first: usize, block: &mut [u64]| {
        for (offset, word) in block.iter_mut().enumerate() {
            *word = pack(first + offset);
        }
    };
    if count >= PARALLEL_FROM {
        return sort_in_buckets(count, &pack_block, bits);
    }
    let mut packed = vec![0; count];
    pack_block(0, &mut packed);
    sort_low_bits(&mut packed, &mut Vec::new(), bits);
    packed
}

fn for_each_word(indices: Range<usize>, pack: PackBlock, mut visit: impl FnMut(u64)) {
    let mut block = [0; BLOCK];
    for first in indices.clone().step_by(BLOCK) {
        let block = &mut block[..BLOCK.min(indices.end - first)];
        pack(first, block);
        block.iter().copied().for_each(&mut visit);
    }
}

/// Deals the items into buckets that fit the cache, by their leading bits, and sorts the buckets on all cores.
fn sort_in_buckets(count: usize, pack: PackBlock, bits: u32) -> Vec<u64> {
    // A few more buckets are worth it if one pass then finishes each.
    let for_one_pass = bits.saturating_sub(11).min(count.ilog2() - 9);
    let leading = (count.ilog2() - 12).max(for_one_pass).clamp(4, 9).min(bits);
    let bucket = |item: u64| (item >> 32 >> (bits - leading)) as usize;
    let share = count.div_ceil(rayon::current_num_threads());
    let shares: Vec<_> = (0..count).step_by(share).map(|first| first..count.min(first + share)).collect();
    let sizes: Vec<Vec<usize>> = (shares.par_iter().cloned())
        .map(|indices| {
            let mut sizes = vec![0; 1 << leading];
            for_each_word(indices, pack, |item| sizes[bucket(item)] += 1);
            sizes
        })
        .collect();

    let mut packed = vec![0; count];
    let mut rest = &mut packed[..];
    let mut targets: Vec<Vec<std::slice::IterMut<u64>>> = shares.iter().map(|_| Vec::new()).collect();
    for bucket in 0..1 << leading {
        for (own, sizes) in targets.iter_mut().zip(&sizes) {
            own.extend(rest.split_off_mut(..sizes[bucket]).map(|target| target.iter_mut()));
        }
    }
    shares.into_par_iter().zip(targets).for_each(|(indices, mut own)| {
        for_each_word(indices, pack, |item| {
            if let Some(target) = own[bucket(item)].next() {
                *target = item;
            }
        });
    });

    let mut rest = &mut packed[..];
    let buckets: Vec<_> = (0..1 << leading)
        .filter_map(|bucket| rest.split_off_mut(..sizes.iter().map(|own| own[bucket]).sum()))
        .collect();
    buckets.into_par_iter().for_each_init(Vec::new, |spare, items| sort_low_bits(items, spare, bits - leading));
    packed
}

/// Sorts by the lowest `bits` bits of the key, least digit first.
fn sort_low_bits(items: &mut [u64], spare: &mut Vec<u64>, bits: u32) {
    if items.len() < 128 {
        return items.sort_unstable();
    }
    if items.is_sorted() {
        return;
    }
    let passes = bits.div_ceil((items.len().ilog2() + 2).clamp(8, 11));
    let width = bits.div_ceil(passes.max(1));
    spare.resize(items.len(), 0);
    let (mut source, mut target) = (items, &mut spare[..]);
    let mut places = [0u32; 1 << 11];
    for pass in 0..passes {
        let digit = |item: u64| ((item >> (32 + pass * width)) as usize & ((1 << width) - 1)) % (1 << 11);
        places[..1 << width].fill(0);
        for &item in source.iter() {
            places[digit(item)] += 1;
        }
        places[..1 << width].iter_mut().fold(0, |before, place| before + std::mem::replace(place, before));
        for &item in source.iter() {
            let place = &mut places[digit(item)];
            target[*place as usize] = item;
            *place += 1;
        }
        std::mem::swap(&mut source, &mut target);
    }
    if passes % 2 == 1 {
        target.copy_from_slice(source);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 127, 128, 5000, PARALLEL_FROM + 7] {
            for reach in [0, 3, 1 << 20, 1 << 40, i64::MAX] {
                let mut keys: Vec<i64> = (0..count).map(|_| random.i64(!reach..=reach) >> random.u32(..40)).collect();
                for (key, extreme) in keys.iter_mut().take(2).zip([!reach, reach]) {
                    *key = extreme;
                }
                let mut expected: Vec<usize> = (0..count).collect();
                expected.sort_by_key(|&index| keys[index]);
                let sorted = Sorted::by_key(count, |index| keys[index]);
                assert!((0..count).all(|at| sorted.key(at, |index| keys[index]) == keys[expected[at]]));
                assert!(sorted.iter().eq(expected));

                let spans: Vec<[i64; 2]> = keys.iter().map(|&key| [key, key.saturating_add(key & 7)]).collect();
                assert!(sort_spans(&spans).into_iter().eq(sorted.iter().map(|index| spans[index])));
            }
        }
    }
}
