//! Sets of jobs of which no two can run at once, and the moments at which they might.

use super::jobs::Jobs;
use crate::{Span, Time};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise_engine::{Constraint, Term, merged};

/// Widening stops after about this many steps, which take some milliseconds.
const MOST_STEPS: usize = 1 << 21;

/// Each person's jobs, widened by those that share somebody with all of them. Three games among three teams are such a
/// set, though no team has more than two. Every two jobs that share a person are together in some set.
pub(crate) fn of_people(jobs: &Jobs) -> Vec<Vec<usize>> {
    let neighbours = |job: usize| jobs.list[job].people.iter().flat_map(|&person| &jobs.of_person[person]).copied();
    let (mut steps, mut seen, mut cliques) = (0, FxHashSet::default(), Vec::new());
    let mut marked_by = vec![usize::MAX; jobs.list.len()];
    for own in &jobs.of_person {
        let mut clique = own.clone();
        let mut candidates: Vec<usize> = if steps < MOST_STEPS { neighbours(own[0]).collect() } else { Vec::new() };
        steps += candidates.len();
        candidates.retain(|job| own.binary_search(job).is_err());
        candidates.sort_unstable();
        candidates.dedup();
        let mut checked = 1;
        while !candidates.is_empty() && steps < MOST_STEPS {
            if checked == clique.len() {
                clique.extend(candidates.pop());
            }
            let member = clique[checked];
            steps += neighbours(member).inspect(|&job| marked_by[job] = member).count() + candidates.len();
            candidates.retain(|&job| marked_by[job] == member);
            checked += 1;
        }
        clique.sort_unstable();
        cliques.extend(seen.insert(clique.clone()).then_some(clique));
    }
    cliques
}

/// A term that takes some of a limit during a span. Of those of one job, the takings add up to at most `most`.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub span: Span,
    pub term: Term,

    pub job: usize,
    pub most: i64,
}

/// Adds a constraint for each peak at which the claims might exceed the limit. Fails once `room` entries are used up.
pub(super) fn limit_peaks(
    mut claims: Vec<Claim>,
    limit: i64,
    constraints: &mut Vec<Constraint>,
    room: &mut usize,
) -> Option<()> {
    claims.sort_by_key(|claim| claim.span.start);
    let (mut running, mut first_end) = (Vec::<Claim>::new(), Time::MAX);
    for (index, &claim) in claims.iter().enumerate() {
        running.push(claim);
        first_end = first_end.min(claim.span.end);
        let next_start = claims.get(index + 1).map_or(Time::MAX, |next| next.span.start);
        if next_start < first_end {
            continue;
        }
        *room = room.checked_sub(running.len())?;
        let most: FxHashMap<usize, i64> = running.iter().map(|own| (own.job, own.most)).collect();
        if most.values().sum::<i64>() > limit {
            constraints.push(Constraint::at_most(merged(running.iter().map(|own| own.term)), limit));
        }
        running.retain(|own| own.span.end > next_start);
        first_end = running.iter().map(|own| own.span.end).min().unwrap_or(Time::MAX);
    }
    Some(())
}
