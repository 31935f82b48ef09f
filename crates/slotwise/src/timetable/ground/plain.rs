//! A problem without its rulebook. Every plan that keeps the rules is a plan for it.

use crate::problem::fit::Problem;
use crate::{Measure, Needs, Rulebook};
use rustc_hash::FxHashMap;

/// Where a rule on spare room takes the place of the need to fit, that need is gone too.
pub(crate) fn without_rules(problem: &Problem) -> Problem {
    let mut plain = Problem { rulebook: Rulebook::default(), ..problem.clone() };
    let mut waivers: FxHashMap<usize, Vec<Option<usize>>> = FxHashMap::default();
    let on_spare_room = problem.rulebook.rules.iter().filter(|rule| rule.measure == Measure::Spare);
    for group in on_spare_room.flat_map(|rule| &rule.groups).filter(|group| group.least.is_some()) {
        for &row in group.rows.iter() {
            waivers.entry(row).or_default().push(group.resource);
        }
    }

    let mut numbers = FxHashMap::default();
    for (row, job) in plain.jobs.iter_mut().enumerate() {
        let Some(waived_on) = waivers.get(&row) else { continue };
        for index in job.windows.iter_mut().filter_map(|window| window.needs.as_mut()) {
            let needs = &problem.needs[*index];
            *index = *numbers.entry((*index, waived_on)).or_insert_with(|| {
                plain.needs.push(waived(problem, needs, waived_on));
                plain.needs.len() - 1
            });
        }
    }
    plain
}

/// `None` among the resources stands for all.
fn waived(problem: &Problem, needs: &Needs, resources: &[Option<usize>]) -> Needs {
    let sizeless = Needs { size: None, ..needs.clone() };
    if resources.contains(&None) {
        return sizeless;
    }
    let suits = |&resource: &usize| {
        problem.stock.suits(if resources.contains(&Some(resource)) { &sizeless } else { needs }, resource)
    };
    Needs { allowed: Some((0..problem.stock.resources.len()).filter(suits).collect()), ..sizeless }
}
