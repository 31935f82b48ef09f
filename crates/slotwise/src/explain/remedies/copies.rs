//! The fewest copies under rules or loads.
//!
//! Rooms are one *family*, and each pool is another; or all pools are, if members are in several. Copies are the fewest if no mix of one less of any family will do,
//! even beside plenty of the other families that the remedy adds to.

use super::change::resource_to_copy;
use super::dials::{Dial, MOST_RESOURCES, ROUNDS_OF_PASSES, Trials};
use crate::explain::question::Fit;
use crate::model::calendar::Calendar;
use crate::model::{Detail, Model};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::timetable::domains::plain::without_rules;
use crate::{Change, Links, Measure, Remedy, Resource};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// With loads, each copy may be a class of its own, and so no more are tried.
const MOST_COPIES_WITH_LOADS: usize = 48;
/// With more mixes of one less than this, none is tried and nothing is proved.
const MOST_MIXES: usize = 60;
const ROUNDS: u32 = ROUNDS_OF_PASSES[ROUNDS_OF_PASSES.len() - 1];

/// Pairs of a resource and how many copies of it to add.
type Copies = Vec<(usize, usize)>;

/// For each family, one resource of each kind, the finest first. Copies of two resources of one kind do the same.
pub(super) struct Kinds {
    families: Vec<Vec<usize>>,
    /// So many of one kind do all that any number could.
    ample: usize,
    /// Whether a further copy can do no harm. It can if a rule wants work for each.
    is_monotone: bool,
}

impl Kinds {
    pub fn new(problem: &Problem) -> Self {
        let stock = &problem.stock;
        let mut plain = without_rules(problem);
        // A quantity that is too large would hide what its row needs.
        plain.links.clear();
        let class_of = Model::new(&plain, Detail::default()).class_of(stock.resources.len());
        let (_, calendar_of) = Calendar::of_stock(&plain.stock);
        let mut groups_of = vec![Vec::new(); stock.resources.len()];
        for (number, rule) in problem.rulebook.rules.iter().enumerate() {
            for (resource, group) in
                rule.groups.iter().filter_map(|group| Some((resource_to_copy(stock, group)?, group)))
            {
                groups_of[resource].push((number, group.least, group.most, group.rows.as_ptr(), &group.people));
            }
        }

        let pools: FxHashSet<usize> =
            problem.links.iter().flat_map(|links| &links.also).map(|extra| extra.pool).collect();
        let is_wanted = |&resource: &usize| {
            class_of[resource].is_some() || stock.resources[resource].pools().any(|pool| pools.contains(&pool))
        };
        let mut resources: Vec<usize> = (0..stock.resources.len()).filter(is_wanted).collect();
        let room = |resource: usize| groups_of[resource].iter().filter_map(|group| group.2).fold(i64::MAX, i64::min);
        resources.sort_by_key(|&resource| {
            Reverse((stock.fineness(resource), stock.resources[resource].capacity(), room(resource)))
        });

        let minds_size =
            problem.has_loads() || problem.rulebook.rules.iter().any(|rule| rule.measure == Measure::Spare);
        let traits = problem.rulebook.traits_of_resources(stock.resources.len());
        let pools_overlap = stock.resources.iter().any(|resource| !resource.further_pools.is_empty());
        let mut seen = FxHashSet::default();
        let mut families = BTreeMap::<Option<usize>, Vec<usize>>::new();
        for resource in resources {
            let Resource { pool, shared, size, ref parts, ref further_pools, .. } = stock.resources[resource];
            let build = (shared, size.filter(|_| minds_size), parts, further_pools, &traits[resource]);
            if seen.insert((pool, class_of[resource], calendar_of[resource], build, &groups_of[resource])) {
                families.entry(pool.map(|pool| if pools_overlap { 0 } else { pool })).or_default().push(resource);
            }
        }

        let further =
            |links: &Links| links.also.iter().map(|extra| extra.count).fold(links.quantity - 1, usize::saturating_add);
        let all = problem.links.iter().map(further).fold(problem.len(), usize::saturating_add);
        let all = if problem.links.iter().any(|links| links.is_divisible) { usize::MAX } else { all };
        let mut musts =
            problem.rulebook.rules.iter().filter(|rule| rule.weight.is_none() && rule.counts_empty_groups());
        Self {
            families: families.into_values().collect(),
            is_monotone: musts.all(|rule| rule.groups.iter().all(|group| resource_to_copy(stock, group).is_none())),
            ample: if problem.has_loads() { all.min(MOST_COPIES_WITH_LOADS) } else { all },
        }
    }

    /// More of just one resource.
    pub fn dials(&self) -> impl Iterator<Item = Dial> {
        let finest = self.families.iter().flat_map(|kinds| kinds.iter().take(MOST_RESOURCES));
        finest.map(|&resource| {
            let change = move |count| Change::ExtraResources(vec![(resource, count as usize)]);
            Dial::new(self.ample as i64, change).in_turn_unless(self.is_monotone)
        })
    }

    /// Takes the best remedy of its dials further. With none, copies of several resources are tried if
    /// `is_last_resort`.
    pub fn fewest(
        &self,
        trials: &Trials,
        of_dials: Vec<Remedy>,
        is_last_resort: bool,
        watch: &Watch,
    ) -> Option<Remedy> {
        let counted = of_dials.into_iter().filter_map(|remedy| match remedy.change {
            Change::ExtraResources(copies) => Some((copies, remedy.beyond_help)),
            _ => None,
        });
        let best = counted.min_by_key(|(copies, beyond_help)| (beyond_help.len(), copies[0].1));
        let (mut copies, beyond_help) =
            best.or_else(|| is_last_resort.then(|| self.together(trials, watch)).flatten())?;
        let fit = |copies: Copies| trials.fit(&Change::ExtraResources(copies), &beyond_help, ROUNDS, watch);

        let mut least = true;
        let has_copies = |kinds: &[usize], copies: &Copies| copies.iter().any(|(resource, _)| kinds.contains(resource));
        for kinds in &self.families {
            while let Some(fewer) = fewer_of(kinds, &copies, &fit, watch).unwrap_or_else(|Undecided| {
                least = false;
                None
            }) {
                copies = fewer;
            }
        }
        let families: Vec<&Vec<usize>> = self.families.iter().filter(|kinds| has_copies(kinds, &copies)).collect();
        for &kinds in families.iter().filter(|_| families.len() > 1) {
            let others = families.iter().filter(|&&other| other != kinds).copied().flatten();
            let of_family = copies.iter().copied().filter(|(resource, _)| kinds.contains(resource));
            let with_plenty = of_family.chain(others.map(|&resource| (resource, self.ample))).collect();
            least = least && matches!(fewer_of(kinds, &with_plenty, &fit, watch), Ok(None));
        }
        least &= self.is_monotone || copies.iter().map(|&(_, count)| count).sum::<usize>() <= 1;
        copies.sort_by_key(|&(resource, _)| (trials.problem.stock.resources[resource].pool, resource));
        (!copies.is_empty()).then_some(Remedy { change: Change::ExtraResources(copies), least, beyond_help })
    }

    /// Plenty of the finest kinds of every family, and then of each in turn no more than is needed.
    fn together(&self, trials: &Trials, watch: &Watch) -> Option<(Copies, Vec<usize>)> {
        let finest = self.families.iter().flat_map(|kinds| kinds.iter().take(MOST_RESOURCES).rev());
        let mut copies: Copies = finest.map(|&resource| (resource, self.ample)).collect();
        (copies.len() > 1 && !watch.is_over()).then_some(())?;
        let plenty = Change::ExtraResources(copies.clone());
        let beyond_help = trials.beyond_help(&plenty, watch)?;
        (trials.fit(&plenty, &beyond_help, ROUNDS, watch) == Fit::Yes).then_some(())?;
        for index in 0..copies.len() {
            let others = copies.clone();
            let mut dial = Dial::new(self.ample as i64, move |count| {
                let mut copies = others.clone();
                copies[index].1 = count as usize;
                Change::ExtraResources(copies)
            });
            copies[index].1 = trials.least_amount(&mut dial, &beyond_help, ROUNDS, watch)? as usize;
        }
        copies.retain(|&(_, count)| count > 0);
        Some((copies, beyond_help))
    }
}

struct Undecided;

/// Copies that do with one less of a family, if there are any.
fn fewer_of(
    kinds: &[usize],
    copies: &Copies,
    fit: &dyn Fn(Copies) -> Fit,
    watch: &Watch,
) -> Result<Option<Copies>, Undecided> {
    let (of_family, others): (Copies, Copies) = copies.iter().partition(|(resource, _)| kinds.contains(resource));
    let Some(fewer) = of_family.iter().map(|&(_, count)| count).sum::<usize>().checked_sub(1) else { return Ok(None) };
    let mut result = Ok(None);
    for mix in mixes(kinds, fewer).ok_or(Undecided)? {
        let copies = [mix, others.clone()].concat();
        match if watch.is_over() { Fit::Unknown } else { fit(copies.clone()) } {
            Fit::Yes => return Ok(Some(copies)),
            Fit::No => {}
            Fit::Unknown => result = Err(Undecided),
        }
    }
    result
}

/// Every way to take so many copies of these kinds. `None` if there are too many.
fn mixes(kinds: &[usize], count: usize) -> Option<Vec<Copies>> {
    match (kinds, count) {
        (_, 0) => Some(vec![Vec::new()]),
        (&[only], _) => Some(vec![vec![(only, count)]]),
        _ => {
            let (&first, rest) = kinds.split_first().filter(|_| kinds.len() <= MOST_MIXES && count < MOST_MIXES)?;
            let mut all = Vec::new();
            for taken in (0..=count).rev() {
                let own = Vec::from_iter((taken > 0).then_some((first, taken)));
                all.extend(mixes(rest, count - taken)?.into_iter().map(|mix| [own.clone(), mix].concat()));
                (all.len() <= MOST_MIXES).then_some(())?;
            }
            Some(all)
        }
    }
}
