//! The ways out of a broken rule. Each is a restriction that a problem without rules can state.

use crate::measures::{Nogood, Scope};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::distinct;
use crate::{Needs, Placement, Time, Wishes};

/// A rule with more ways out than this is left to the boards.
const MOST_BRANCHES: usize = 12;

/// What a row must keep to. All but the last let it be left out, unless the problem requires it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Demand {
    Absent,
    StartsBy(Time),
    StartsFrom(Time),
    NotOn(usize),
    Present,
}

pub(super) type Restriction = (usize, Demand);

/// Every plan that avoids the nogood keeps to all restrictions of some branch. `problem` has the restrictions so far,
/// and all its times are multiples of `step`. `None` if there are too many branches.
pub(super) fn of(problem: &Problem, nogood: &Nogood, step: Time) -> Option<Vec<Vec<Restriction>>> {
    let mut branches = Vec::new();
    // A plan that lacks one of these rows is in an earlier branch.
    let mut present = Vec::new();
    for scope in nogood {
        let mut ways = ways_out(problem, scope, step);
        if ways.is_empty() && !problem.jobs[scope.row].required {
            ways.push(Demand::Absent);
        }
        (branches.len() + ways.len() <= MOST_BRANCHES).then_some(())?;
        branches.extend(ways.into_iter().map(|way| [&present[..], &[(scope.row, way)]].concat()));
        present.push((scope.row, Demand::Present));
    }
    Some(distinct(branches))
}

/// The ways in which a row can be placed outside its scope.
fn ways_out(problem: &Problem, &Scope { row, starts, resource }: &Scope, step: Time) -> Vec<Demand> {
    let duration = problem.jobs[row].duration;
    let last_before = starts.start.checked_sub(1).and_then(|last| last.checked_sub(last.rem_euclid(step)));
    let first_after = starts.end.checked_add((step - starts.end.rem_euclid(step)) % step);
    let earlier = last_before.filter(|&last| problem.openings(row).any(|opening| opening.earliest <= last));
    let later = first_after
        .filter(|&first| problem.openings(row).any(|opening| opening.deadline.saturating_sub(duration) >= first));
    let ways = [earlier.map(Demand::StartsBy), later.map(Demand::StartsFrom), resource.map(Demand::NotOn)];
    ways.into_iter().flatten().collect()
}

/// No goal costs otherwise for a plan that keeps to the restrictions.
pub(super) fn restricted(plain: &Problem, restrictions: &[Restriction]) -> Problem {
    let mut problem = plain.clone();
    problem.wishes.resize(plain.len(), Wishes::default());
    for &(row, demand) in restrictions {
        problem.wishes[row].target = plain.target(row);
        let job = &mut problem.jobs[row];
        job.required |= demand == Demand::Present;
        for window in &mut job.windows {
            match demand {
                Demand::Absent => window.deadline = window.earliest,
                Demand::StartsBy(last) => {
                    window.deadline = window.deadline.min(last.saturating_add(job.duration)).max(window.earliest);
                }
                Demand::StartsFrom(first) => window.earliest = window.earliest.max(first).min(window.deadline),
                Demand::NotOn(resource) => {
                    let mut needs = window.needs.map_or_else(Needs::default, |index| problem.needs[index].clone());
                    let all = || (0..plain.stock.resources.len()).collect();
                    needs.allowed.get_or_insert_with(all).retain(|&other| other != resource);
                    window.needs = Some(problem.needs.len());
                    problem.needs.push(needs);
                }
                Demand::Present => {}
            }
        }
    }
    problem
}

/// Whether a plan keeps to the restrictions.
pub(super) fn admit(restrictions: &[Restriction], plan: &[Placement]) -> bool {
    restrictions.iter().all(|&(row, demand)| {
        let mut units =
            plan[plan.partition_point(|placed| placed.row < row)..].iter().take_while(|placed| placed.row == row);
        match demand {
            Demand::Absent => units.next().is_none(),
            Demand::StartsBy(last) => units.all(|placed| placed.start <= last),
            Demand::StartsFrom(first) => units.all(|placed| placed.start >= first),
            Demand::NotOn(resource) => units.all(|placed| placed.resource != resource),
            Demand::Present => units.next().is_some(),
        }
    })
}
