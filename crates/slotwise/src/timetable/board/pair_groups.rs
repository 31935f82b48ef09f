//! Gathers the rules on pairs, so that a move looks at each other item once, however many groups and rules they share.

use super::draft::{Draft, Members, Spaced};
use super::layout::{Partner, Partners};
use crate::timetable::terms::pairs::{PairCost, PairGroup};
use rustc_hash::FxHashMap;
use slotwise_engine::common_divisor;

/// A larger pair group takes no memory for its pairs, and is gone through whole at each move.
const MOST_ITEMS_FOR_PARTNERS: usize = 24;
/// The pair costs' tables together stay within the processor's caches.
const MOST_TABLE_ENTRIES: usize = 1 << 18;

pub(crate) fn gather(draft: &mut Draft) {
    let (mut numbers, mut gathered) = (FxHashMap::default(), Vec::<(Members, usize, Vec<Spaced>)>::new());
    for spaced in std::mem::take(&mut draft.spaced) {
        let level = draft.spacings[spaced.spacing].1.level;
        let number = *numbers.entry((spaced.members.clone(), level)).or_insert_with(|| {
            gathered.push((spaced.members.clone(), level, Vec::new()));
            gathered.len() - 1
        });
        gathered[number].2.push(spaced);
    }

    let (mut pair_costs, spots) = (FxHashMap::default(), draft.spots().list.len());
    for (Members { items, classes }, level, mut asked) in gathered {
        asked.sort_unstable_by_key(|own| (own.spacing, own.origin));
        let by_spacing = || asked.chunk_by(|a, b| a.spacing == b.spacing);
        let groups = |alike: &[Spaced]| alike.iter().map(|own| own.times).sum::<i64>();
        let times = by_spacing().map(|own| groups(own) as u64).fold(0, common_divisor) as i64;
        let repeats: Vec<(usize, i64)> = by_spacing().map(|own| (own[0].spacing, groups(own) / times)).collect();
        let pair_cost = *pair_costs.entry(repeats).or_insert_with_key(|repeats| {
            let priced = |&(index, times): &(usize, i64)| {
                (draft.spacings[index].0.clone(), draft.spacings[index].1.each.saturating_mul(times))
            };
            let has_table =
                (draft.board.pair_costs.len() + 1).saturating_mul(spots.saturating_mul(spots)) <= MOST_TABLE_ENTRIES;
            let spacings: Vec<_> = repeats.iter().map(priced).collect();
            let is_in_range = spacings.iter().try_fold(0i64, |sum, (_, cost)| sum.checked_add(*cost)).is_some();
            draft.board.has_all_tables &= has_table && is_in_range;
            draft.board.pair_costs.push(PairCost::new(level, spacings, spots, has_table && is_in_range));
            draft.board.pair_costs.len() as u32 - 1
        });
        let origins = by_spacing().enumerate().flat_map(|(index, own)| own.iter().map(move |own| (index, own.origin)));
        draft.board.pair_groups.push(PairGroup {
            pair_cost,
            times,
            items,
            class: classes.only(),
            origins: origins.collect(),
        });
    }
    introduce(draft);
}

/// Tells each item of its pair groups and its partners.
fn introduce(draft: &mut Draft) {
    let board = &mut draft.board;
    // For each other item, the number of meetings under the pair cost at hand.
    let mut meetings = vec![0u32; board.items.len()];
    for (number, pair_group) in (0..).zip(&board.pair_groups) {
        for &item in pair_group.items.iter() {
            board.items[item as usize].minds_class |= pair_group.class.is_some();
            board.items[item as usize].pair_groups.push(number);
        }
    }
    for (number, item) in (0..).zip(&mut board.items) {
        let pair_group = |&own: &u32| &board.pair_groups[own as usize];
        let is_large =
            |own: &u32| pair_group(own).class.is_some() || pair_group(own).items.len() > MOST_ITEMS_FOR_PARTNERS;
        let mut small: Vec<u32>;
        (item.large_pair_groups, small) = item.pair_groups.iter().partition(|own| is_large(own));
        small.sort_by_key(|own| pair_group(own).pair_cost);
        for under_pair_cost in small.chunk_by(|a, b| pair_group(a).pair_cost == pair_group(b).pair_cost) {
            let mut met = Vec::new();
            for own in under_pair_cost.iter().map(pair_group) {
                for &other in own.items.iter().filter(|&&other| other != number) {
                    met.extend((meetings[other as usize] == 0).then_some(other));
                    meetings[other as usize] += own.times as u32;
                }
            }
            met.sort_unstable();
            let others = met
                .into_iter()
                .map(|other| Partner { item: other, times: std::mem::take(&mut meetings[other as usize]) });
            item.partners
                .push(Partners { pair_cost: pair_group(&under_pair_cost[0]).pair_cost, others: others.collect() });
        }
    }
}
