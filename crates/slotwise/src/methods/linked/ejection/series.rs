//! Places a series: first its resources are chosen, and then a spot on them for each of its jobs.

use super::episodes::{BOLDNESS, Ejection};
use crate::Time;
use crate::methods::linked::spots::{FORBIDDEN, Query};

/// A series tries no more resources than this at a time.
const MOST_CLASSES_TRIED: usize = 96;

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
            victims.into_iter().for_each(|victim| self.eject(victim, true));
            self.set(query.job, Some(spot));
            true
        });
        self.weights[bundle] = weight;
        members.iter().filter(|_| !is_whole).for_each(|&job| self.set(job, None));
        is_whole
    }

    /// The resources where the series must eject least, unless that is too heavy.
    fn classes_for_series(&mut self, bundle: usize, queries: &[Query]) -> Option<Vec<u32>> {
        let jobs = self.jobs();
        let (quantity, may_eject) = (jobs.list[queries[0].job].quantity() as usize, queries[0].may_eject);
        let mut classes = jobs.common_classes(&jobs.bundles[bundle]);
        self.finder.work += (20 * queries.len() + classes.len()) as u64;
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
                weighed.push((weight, if weight > 0 { self.finder.random.u32(..) } else { 0 }, class, victims));
                free += usize::from(weight == 0);
            }
            if free == quantity {
                break;
            }
        }
        weighed.sort_unstable();
        let chosen = weighed.get(..quantity)?;
        let mut classes: Vec<u32> = chosen.iter().map(|own| own.2).collect();
        classes.sort_unstable();
        let mut victims: Vec<usize> = chosen.iter().flat_map(|own| &own.3).copied().collect();
        (self.weight_of(&mut victims) <= BOLDNESS * self.weights[bundle]).then_some(classes)
    }
}
