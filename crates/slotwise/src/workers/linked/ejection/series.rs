//! Places a series: first its resources are chosen, and then a spot on them for each of its jobs.

use super::episodes::{BOLDNESS, Ejection};
use crate::Time;
use crate::workers::linked::spots::{FORBIDDEN, Query};
use crate::workers::linked::work;

/// A series tries no more resources than this at a time.
const MOST_CLASSES_TRIED: usize = 96;

/// A resource for a series. The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct WeighedUnit {
    weight: i64,
    /// Decides between equal weights, except among free resources, of which the plainest is wanted.
    luck: u32,
    class: u32,
    victims: Vec<usize>,
}

impl Ejection<'_> {
    pub(super) fn insert_series(&mut self, bundle: usize, from: Option<Time>, may_eject: bool) -> bool {
        let members = &self.jobs().bundles[bundle].jobs;
        let queries: Vec<Query> = members.iter().map(|&job| self.query(job, from, may_eject)).collect();
        let Some(classes) = self.classes_for_series(bundle, &queries) else { return false };
        // Its jobs were weighed each alone. Now they must also keep out of each other's way.
        let weight = std::mem::replace(&mut self.weights[bundle], FORBIDDEN);
        let is_whole = queries.into_iter().all(|query| {
            let Some((_, spot)) = self.best_spot(Query { only: Some(&classes), ..query }) else { return false };
            let mut victims = Vec::new();
            self.victims(query.job, &spot, &mut victims);
            for victim in victims {
                self.eject(victim, true);
            }
            self.set(query.job, Some(spot));
            true
        });
        self.weights[bundle] = weight;
        for &job in members.iter().filter(|_| !is_whole) {
            self.set(job, None);
        }
        is_whole
    }

    /// The resources where the series must eject least, unless that is too heavy.
    fn classes_for_series(&mut self, bundle: usize, queries: &[Query]) -> Option<Vec<u32>> {
        let jobs = self.jobs();
        let (quantity, may_eject) = (jobs.list[queries[0].job].quantity() as usize, queries[0].may_eject);
        let mut classes = jobs.common_classes(&jobs.bundles[bundle]);
        self.finder.work += work::JOB_OF_A_SERIES * queries.len() as u64 + classes.len() as u64;
        if may_eject && classes.len() > MOST_CLASSES_TRIED + quantity {
            self.finder.random.shuffle(&mut classes);
            classes.truncate(MOST_CLASSES_TRIED + quantity);
        }
        let (mut weighed, mut free) = (Vec::new(), 0);
        for class in classes {
            let (mut victims, mut for_goals) = (Vec::new(), 0);
            let has_spots = queries.iter().all(|&query| {
                let Some((weight, spot)) = self.best_spot(Query { only: Some(&[class]), ..query }) else {
                    return false;
                };
                let known = victims.len();
                if may_eject && weight > 0 {
                    self.victims(query.job, &spot, &mut victims);
                }
                let ejected: i64 = victims[known..].iter().map(|&job| self.weights[jobs.list[job].bundle]).sum();
                for_goals += (weight - ejected).max(0);
                true
            });
            if has_spots {
                let weight = self.weight_of(&mut victims) + for_goals;
                let luck = if weight > 0 { self.finder.random.u32(..) } else { 0 };
                weighed.push(WeighedUnit { weight, luck, class, victims });
                free += usize::from(weight == 0);
            }
            if free == quantity {
                break;
            }
        }
        weighed.sort_unstable();
        let chosen = weighed.get(..quantity)?;
        let mut classes: Vec<u32> = chosen.iter().map(|own| own.class).collect();
        classes.sort_unstable();
        let mut victims: Vec<usize> = chosen.iter().flat_map(|own| &own.victims).copied().collect();
        (self.weight_of(&mut victims) <= BOLDNESS * self.weights[bundle]).then_some(classes)
    }
}
