//! Gathers the rules on pairs, so that a move looks at each other item once, however many groups and rules they share.

use super::draft::{Draft, Members};
use super::layout::Partner;
use crate::support::common_divisor;
use crate::timetable::terms::pairs::{Company, Law};
use crate::timetable::terms::term::Origin;
use rustc_hash::FxHashMap;

/// A larger company takes no memory for its pairs, and is gone through whole at each move.
const MOST_ITEMS_FOR_PARTNERS: usize = 24;
/// The laws' tables together stay within the processor's caches.
const MOST_TABLE_ENTRIES: usize = 1 << 18;

pub(super) fn gather(draft: &mut Draft) {
    let (mut numbers, mut gathered) = (FxHashMap::default(), Vec::<(Members, usize, Vec<(usize, Origin)>)>::new());
    for spaced in std::mem::take(&mut draft.spaced) {
        let level = draft.spacings[spaced.spacing].1.level;
        let number = *numbers.entry((spaced.members.clone(), level)).or_insert_with(|| {
            gathered.push((spaced.members, level, Vec::new()));
            gathered.len() - 1
        });
        gathered[number].2.push((spaced.spacing, spaced.origin));
    }

    let (mut laws, spots) = (FxHashMap::default(), draft.spots().list.len());
    for (Members { items, class }, level, mut asked) in gathered {
        asked.sort_unstable();
        let by_spacing = || asked.chunk_by(|a, b| a.0 == b.0);
        let times = by_spacing().map(|own| own.len() as u64).fold(0, common_divisor) as i64;
        let repeats: Vec<(usize, i64)> = by_spacing().map(|own| (own[0].0, own.len() as i64 / times)).collect();
        let law = *laws.entry(repeats).or_insert_with_key(|repeats| {
            let priced = |&(index, times): &(usize, i64)| {
                (draft.spacings[index].0.clone(), draft.spacings[index].1.each.saturating_mul(times))
            };
            let has_table = (draft.board.laws.len() + 1).saturating_mul(spots * spots) <= MOST_TABLE_ENTRIES;
            let spacings: Vec<_> = repeats.iter().map(priced).collect();
            let is_in_range = spacings.iter().try_fold(0i64, |sum, (_, cost)| sum.checked_add(*cost)).is_some();
            draft.board.laws.push(Law::new(level, spacings, spots, has_table && is_in_range));
            draft.board.laws.len() as u32 - 1
        });
        let origins =
            by_spacing().enumerate().flat_map(|(index, own)| own.iter().map(move |&(_, origin)| (index, origin)));
        draft.board.companies.push(Company { law, times, items, class, origins: origins.collect() });
    }
    introduce(draft);
}

/// Tells each item of its partners and its large companies.
fn introduce(draft: &mut Draft) {
    let board = &mut draft.board;
    for (number, Company { law, times, items, class, .. }) in (0..).zip(&board.companies) {
        for &item in items.iter() {
            let own = &mut board.items[item as usize];
            own.minds_class |= class.is_some();
            own.companies.push(number);
            if class.is_some() || items.len() > MOST_ITEMS_FOR_PARTNERS {
                own.large_companies.push(number);
            } else {
                let others = items.iter().filter(|&&other| other != item);
                own.partners.extend(others.map(|&other| Partner { law: *law, item: other, times: *times }));
            }
        }
    }
    for item in &mut board.items {
        item.partners.sort_unstable();
        item.partners.dedup_by(|next, kept| {
            let is_same = (next.law, next.item) == (kept.law, kept.item);
            kept.times += if is_same { next.times } else { 0 };
            is_same
        });
        item.partners.shrink_to_fit();
    }
}
