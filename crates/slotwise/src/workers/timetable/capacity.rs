//! States that no class bears more than it has: exactly, or for a bound with the classes pooled.

use crate::support::distinct;
use crate::timetable::board::layout::{Board, Class, Item};
use crate::timetable::terms::tally::{Use, at_one_time};
use rustc_hash::FxHashMap;
use slotwise_engine::DisjointSets;
use slotwise_engine::merged;
use slotwise_engine::{Formulation, Sum};

/// With more sets of classes than this, only whole families are pooled. Each set takes a pass over all uses.
const MOST_SETS_POOLED: usize = 600;
/// A larger piece counts as this large, so that no sum overflows.
const LARGEST_PIECE: i64 = 1 << 32;
const LARGEST_DEMAND: i128 = 1 << 42;

/// A limit is rounded by no more than so many of its weights.
const MOST_ROUNDINGS: usize = 6;

/// The greatest sets of uses that all hold one cell.
fn crowds<'a>(board: &Board, uses: &'a [Use]) -> impl Iterator<Item = Vec<Use>> + use<'a> {
    let numbered: Vec<Use> = (0..).zip(uses).map(|(variable, own)| Use { variable, ..*own }).collect();
    let together: Vec<Sum> = at_one_time(&numbered, |own| board.spots.get(own.place.spot).held).collect();
    together.into_iter().map(|sum| sum.terms.iter().map(|term| uses[term.variable as usize]).collect())
}

fn weighed(crowd: &[Use], weight: impl Fn(&Use) -> i64) -> Sum {
    let mut sum = Sum::default();
    for own in crowd {
        sum.add(&Sum::of([own.variable]), weight(own));
    }
    sum
}

fn load_on(board: &Board, class: &Class, crowd: &[Use]) -> Sum {
    weighed(crowd, |own| class.weight(board.item(own.item).load))
}

/// Limits a weighted sum of truths. Where few must go, it also says what whole rows can make up the excess
/// (mixed-integer rounding): the relaxation would else send away a tenth of a party of ten to free one bed.
fn limit_tightly(sum: Sum, limit: i64, formulation: &mut Formulation) {
    let terms = merged(sum.terms.clone());
    let excess = terms.iter().map(|term| term.factor).fold(0, i64::saturating_add) - limit;
    if !(1..=limit).contains(&excess) {
        return formulation.at_most(sum, limit);
    }
    let mut must_free = |least: i64, freed_by: &dyn Fn(i64) -> i64| {
        let (mut staying, mut all) = (Sum::default(), 0);
        for term in &terms {
            let freed = freed_by(term.factor.min(excess));
            staying.add(&Sum::of([term.variable]), freed);
            all += freed;
        }
        formulation.at_most(staying, all - least);
    };
    must_free(excess, &|weight| weight);
    let weights = distinct(
        terms.iter().map(|term| term.factor).filter(|&weight| 1 < weight && excess % weight > 0 && weight < excess),
    );
    for unit in weights.into_iter().take(MOST_ROUNDINGS) {
        let rest = excess % unit;
        must_free(rest * (excess / unit + 1), &|weight| rest * (weight / unit) + rest.min(weight % unit));
    }
}

pub(super) fn limit_shared(board: &Board, class: &Class, uses: &[Use], formulation: &mut Formulation) {
    for crowd in crowds(board, uses) {
        formulation.at_most(load_on(board, class, &crowd), class.capacity);
        // The relaxation would otherwise fill the class with shares of items that can never be in it together.
        let is_large = |own: &&Use| 2 * class.weight(board.item(own.item).load) > class.capacity;
        formulation.at_most(Sum::of(crowd.iter().filter(is_large).map(|own| own.variable)), 1);
        if formulation.is_too_large() {
            return;
        }
    }
}

/// Of classes that have a piece in common, one is in use at a time. `uses` are those of all of them.
pub(super) fn limit_overlap(board: &Board, uses: &[Use], formulation: &mut Formulation) {
    for mut crowd in crowds(board, uses) {
        crowd.sort_by_key(|own| own.place.class);
        let mut in_use = Sum::default();
        for in_class in crowd.chunk_by(|a, b| a.place.class == b.place.class) {
            let class = &board.classes[in_class[0].place.class as usize];
            if class.is_shared {
                let is_in_use = formulation.number(1);
                formulation.at_most(load_on(board, class, in_class).plus(&is_in_use, -class.capacity), 0);
                in_use.add(&is_in_use, 1);
            } else {
                in_use.add(&Sum::of(in_class.iter().map(|own| own.variable)), 1);
            }
        }
        formulation.at_most(in_use, 1);
        if formulation.is_too_large() {
            return;
        }
    }
}

/// A worth for each piece of the stock. Whatever the worths are, the rows at one moment take no more than there is.
pub(super) struct Yardstick {
    /// For each class, its pieces with their worths; and the worth of one of its resources.
    pieces: Vec<Vec<(usize, i64)>>,
    pub of_resource: Vec<i64>,
}

impl Yardstick {
    /// By the number of pieces, and by their sizes.
    pub fn both(board: &Board) -> [Self; 2] {
        [Self::new(board, |_| 1), Self::new(board, |size| size.unwrap_or(0).clamp(0, LARGEST_PIECE))]
    }

    fn new(board: &Board, worth_of_size: impl Fn(Option<i64>) -> i64) -> Self {
        let pieces_of = |class: &Class| {
            let worths = class.pieces.iter().map(|&(_, size)| worth_of_size(size));
            // The resources of one class must be worth the same.
            let alike = worths.clone().min().filter(|_| class.resources.len() > 1);
            class.pieces.iter().zip(worths).map(|(&(piece, _), worth)| (piece, alike.unwrap_or(worth))).collect()
        };
        let pieces: Vec<Vec<(usize, i64)>> = board.classes.iter().map(pieces_of).collect();
        let each = |(class, own): (&Class, &Vec<(usize, i64)>)| {
            own.iter().map(|&(_, worth)| worth).sum::<i64>() / class.resources.len() as i64
        };
        Self { of_resource: board.classes.iter().zip(&pieces).map(each).collect(), pieces }
    }

    fn supply(&self, classes: &[u32]) -> i64 {
        distinct(classes.iter().flat_map(|&class| &self.pieces[class as usize])).iter().map(|&&(_, worth)| worth).sum()
    }

    /// The least that an item takes in any of the classes; or for a divisible row, in as many as it needs.
    pub fn demand(&self, board: &Board, classes: &[u32], item: &Item) -> i64 {
        let taken = |&number: &u32| {
            let (class, worth) = (&board.classes[number as usize], i128::from(self.of_resource[number as usize]));
            let part = worth * i128::from(class.weight(item.load)) / i128::from(class.capacity);
            if class.is_shared { part } else { worth }
        };
        let of_one = classes.iter().map(taken).min().unwrap_or(0);
        let Some(seating) = item.seating.map(|seating| &board.seatings[seating as usize]) else { return of_one as i64 };
        // No seat comes cheaper than in the best class.
        let for_all_seats = |class: &u32| {
            let seats = Some(i128::from(seating.seats[*class as usize])).filter(|&seats| seats > 0)?;
            Some((taken(class) * i128::from(seating.needed) + seats - 1) / seats)
        };
        classes.iter().filter_map(for_all_seats).min().unwrap_or(0).max(of_one).min(LARGEST_DEMAND) as i64
    }
}

/// The sets of the uses, and each family of classes that sets or pieces connect. Whether it is a family comes second.
fn pools(board: &Board, sets: &[u32]) -> Vec<(Vec<u32>, bool)> {
    let lists = || sets.iter().map(|&set| &board.sets[set as usize]);
    let mut families = DisjointSets::new(board.classes.len());
    for pair in lists().chain(&board.overlaps).flat_map(|classes| classes.windows(2)) {
        families.join(pair[0] as usize, pair[1] as usize);
    }
    let used = distinct(lists().flatten().map(|&class| (class as usize, class as usize)));
    let families: Vec<Vec<u32>> = families
        .collect(used.into_iter())
        .into_iter()
        .map(|own| own.into_iter().map(|class| class as u32).collect())
        .collect();
    let smaller = lists().filter(|classes| sets.len() <= MOST_SETS_POOLED && !families.contains(classes));
    let smaller: Vec<(Vec<u32>, bool)> = smaller.map(|classes| (classes.clone(), false)).collect();
    families.into_iter().map(|classes| (classes, true)).chain(smaller).collect()
}

/// Limits the items that must be within some classes, by the number of pieces there and by their sizes. The class in
/// the place of each use is the number of its set.
pub(super) fn limit_pooled(board: &Board, uses: &[Use], formulation: &mut Formulation) {
    let yardsticks = Yardstick::both(board);
    let (sets, mut demands) = (distinct(uses.iter().map(|own| own.place.class)), FxHashMap::default());
    let kind = |own: &Use| (own.place.class, board.item(own.item).load, board.item(own.item).seating);
    let demand_of = |own: &Use| {
        let classes = &board.sets[own.place.class as usize];
        let new = || yardsticks.each_ref().map(|yardstick| yardstick.demand(board, classes, board.item(own.item)));
        demands.entry(kind(own)).or_insert_with(new);
    };
    uses.iter().for_each(demand_of);

    for (pool, is_family) in pools(board, &sets) {
        let mut is_within = vec![false; board.sets.len()];
        for &set in &sets {
            is_within[set as usize] = board.sets[set as usize].iter().all(|class| pool.binary_search(class).is_ok());
        }
        let within: Vec<Use> = uses.iter().copied().filter(|own| is_within[own.place.class as usize]).collect();
        for crowd in crowds(board, &within) {
            let own_sets = distinct(crowd.iter().map(|own| own.place.class));
            let open = distinct(own_sets.iter().flat_map(|&set| &board.sets[set as usize]).copied());
            // A crowd that cannot reach all of a set is limited by a smaller one.
            if !is_family && open.len() < pool.len() {
                continue;
            }
            for (index, yardstick) in yardsticks.iter().enumerate() {
                let demand = |own: &Use| demands[&kind(own)][index];
                limit_tightly(weighed(&crowd, demand), yardstick.supply(&open), formulation);
            }
            if formulation.is_too_large() {
                return;
            }
        }
    }
}
