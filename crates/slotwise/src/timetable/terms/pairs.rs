//! Rules that judge each pair of a group by itself.

use super::periods::Periods;
use super::tally::{Allowance, Use};
use super::term::Origin;
use crate::Span;
use crate::support::distinct;
use crate::support::levels::HARD;
use slotwise_engine::{Formulation, Sum};
use std::sync::Arc;

/// So many comparisons take as long as adding an entry to a programme.
pub(super) const LOOKS_PER_ENTRY: usize = 16;

/// What the limits are held against.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Judged {
    Distance,
    /// 1 if that is 0, and else 0.
    Touching,
}

/// A limit on how far apart two spots are.
#[derive(Clone)]
pub(crate) struct Spacing {
    /// For each spot, where it starts and ends in the rule's terms.
    pub spans: Arc<[Span]>,
    pub periods: Arc<Periods>,
    pub allowance: Allowance,
    pub judged: Judged,
}

impl Spacing {
    #[inline]
    pub fn is_broken(&self, first: u32, second: u32) -> bool {
        let (a, b, period) = (self.spans[first as usize], self.spans[second as usize], self.periods.of(first));
        let distance = (a.start - b.end).max(b.start - a.end);
        let figure = if self.judged == Judged::Distance { distance } else { i64::from(distance == 0) };
        period.is_some() && period == self.periods.of(second) && self.allowance.excess(figure) > 0
    }

    /// Holds it if it is hard, and else returns the number of broken pairs. `uses` are in the order of their items.
    fn state(&self, uses: &[Use], is_hard: bool, formulation: &mut Formulation) -> Sum {
        let Allowance { least, most, .. } = self.allowance;
        let is_by_key = least == Some(1)
            && uses.iter().map(|own| self.spans[own.place.spot as usize]).all(|span| span.start == span.end);
        match least.filter(|_| is_hard || (is_by_key && most.is_none())) {
            Some(least) => {
                let crowded = self.state_crowds(uses, least, is_hard, formulation);
                let too_far = Self { allowance: Allowance { least: None, ..self.allowance }, ..self.clone() };
                if most.is_some() { too_far.state_pairs(uses, is_hard, formulation) } else { crowded }
            }
            None => self.state_pairs(uses, is_hard, formulation),
        }
    }

    /// Two spots are too close if one starts within the other or `least` after it. So all that reach a start are too
    /// close to each other. For a wish, each pair must be in just one such crowd.
    fn state_crowds(&self, uses: &[Use], least: i64, is_hard: bool, formulation: &mut Formulation) -> Sum {
        let key = |own: &Use| Some((self.periods.of(own.place.spot)?, self.spans[own.place.spot as usize]));
        let starts = distinct(uses.iter().filter_map(key).map(|(period, span)| (period, span.start)));
        let mut crowds = vec![Vec::new(); starts.len()];
        for (own, (period, span)) in uses.iter().filter_map(|own| Some((own, key(own)?))) {
            let index = |time: i64| starts.partition_point(|&start| start < (period, time));
            let reached = index(span.start)..index(span.end + least);
            formulation.spend(reached.len());
            for crowd in crowds[reached].iter_mut().take_while(|_| !formulation.is_too_large()) {
                crowd.push(own);
            }
        }

        crowds.iter().fold(Sum::default(), |pairs, crowd| pairs.plus(&pairs_in(crowd, is_hard, formulation), 1))
    }

    /// Splits the uses into crowds in which every pair is broken. No pair is in two of them.
    fn separate_crowds<'u>(&self, uses: &'u [Use], formulation: &mut Formulation) -> Vec<Vec<&'u Use>> {
        let mut spots = distinct(uses.iter().map(|own| own.place.spot));
        spots.retain(|&spot| self.is_broken(spot, spot));
        let mut crowds: Vec<Vec<u32>> = Vec::new();
        for spot in spots {
            match crowds.last_mut().filter(|crowd| crowd.iter().all(|&other| self.is_broken(spot, other))) {
                Some(crowd) => crowd.push(spot),
                None => crowds.push(vec![spot]),
            }
        }
        formulation.spend(crowds.len() * uses.len() / LOOKS_PER_ENTRY);
        let uses_of =
            |crowd: &Vec<u32>| uses.iter().filter(|own| crowd.binary_search(&own.place.spot).is_ok()).collect();
        crowds.iter().take_while(|_| !formulation.is_too_large()).map(uses_of).collect()
    }

    fn state_pairs(&self, uses: &[Use], is_hard: bool, formulation: &mut Formulation) -> Sum {
        let (items, mut pairs) = (uses.chunk_by(|a, b| a.item == b.item).collect::<Vec<_>>(), Sum::default());
        for (index, first) in items.iter().enumerate() {
            for second in &items[..index] {
                formulation.spend(1 + first.len() * second.len() / LOOKS_PER_ENTRY);
                if formulation.is_too_large() {
                    return pairs;
                }
                let is_pair = formulation.number(i64::from(!is_hard));
                for own in *first {
                    let broken = second.iter().filter(|other| self.is_broken(own.place.spot, other.place.spot));
                    formulation.at_most(
                        Sum::of(broken.map(|other| other.variable).chain([own.variable])).plus(&is_pair, -1),
                        1,
                    );
                }
                pairs.add(&is_pair, 1);
            }
        }
        // The relaxation would otherwise spread each item so thinly that no pair is seen.
        if formulation.is_for_relaxation && !is_hard && items.len() > 1 {
            let crowds = self.separate_crowds(uses, formulation);
            let least =
                crowds.iter().fold(Sum::default(), |least, crowd| least.plus(&pairs_in(crowd, false, formulation), 1));
            formulation.at_most(least.plus(&pairs, -1), 0);
        }
        pairs
    }
}

/// The number of pairs among those of the uses that are chosen; or if it is hard, holds that there is none.
fn pairs_in(crowd: &[&Use], is_hard: bool, formulation: &mut Formulation) -> Sum {
    let (items, mut pairs) = (crowd.chunk_by(|a, b| a.item == b.item).count(), Sum::default());
    let mut size = Sum::of(crowd.iter().map(|own| own.variable));
    // The second to come makes one pair, the third two more, and so on.
    for others in (1..items).take_while(|_| !is_hard) {
        let has_come = formulation.number(1);
        size.add(&has_come, -1);
        pairs.add(&has_come, others as i64);
    }
    if items > 1 {
        formulation.at_most(size, 1);
    }
    pairs
}

/// All that one level asks of a pair.
pub(crate) struct PairCost {
    pub level: usize,
    /// Each with what breaking it costs.
    pub spacings: Vec<(Spacing, i64)>,
    /// The cost for each pair of spots, if there are few. Each row ends with a 0, for an item that is nowhere.
    table: Vec<i64>,
    spots: usize,
}

impl PairCost {
    pub fn new(level: usize, spacings: Vec<(Spacing, i64)>, spots: usize, has_table: bool) -> Self {
        let pair_cost = Self { level, spacings, table: Vec::new(), spots };
        let row = |first: u32| {
            (0..spots as u32)
                .map(move |second| (first, second))
                .map(|(first, second)| pair_cost.cost(first, second))
                .chain([0])
        };
        Self { table: (0..spots as u32).filter(|_| has_table).flat_map(row).collect(), ..pair_cost }
    }

    #[inline]
    pub fn cost(&self, first: u32, second: u32) -> i64 {
        self.costs_beside(first).map(|costs| costs[second as usize]).unwrap_or_else(|| {
            self.spacings.iter().filter(|(spacing, _)| spacing.is_broken(first, second)).map(|(_, cost)| cost).sum()
        })
    }

    /// Its row of the table.
    #[inline]
    pub fn costs_beside(&self, spot: u32) -> Option<&[i64]> {
        self.table.get(spot as usize * (self.spots + 1)..(spot as usize + 1) * (self.spots + 1))
    }

    /// Holds it if it is hard, and else returns the cost.
    pub fn state(&self, uses: &[Use], formulation: &mut Formulation) -> Sum {
        let add = |sum: Sum, (spacing, cost): &(Spacing, i64)| {
            sum.plus(&spacing.state(uses, self.level == HARD, formulation), *cost)
        };
        self.spacings.iter().fold(Sum::default(), add)
    }
}

/// Items of which each pair is under one pair cost.
pub(crate) struct PairGroup {
    pub pair_cost: u32,
    /// How many groups have just these items.
    pub times: i64,
    pub items: Arc<[u32]>,
    /// If only the items in one class count.
    pub class: Option<u32>,
    /// Each with the index of its spacing in the pair cost.
    pub origins: Vec<(usize, Origin)>,
}
