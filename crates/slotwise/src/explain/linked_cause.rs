//! The argument for a conflict among linked rows: whose time it rests on, and whether one person explains it all.

use super::{cause, excerpt};
use crate::model::Instance;
use crate::model::build::{Detail, Model};
use crate::problem::fit;
use crate::problem::request::Request;
use crate::search::{self, Attempt};
use crate::support::limits::Watch;
use crate::{Cause, Conflict, Span, Time};

/// The effort for whether the rows still fail without some people. If that stays open, they are kept.
const ROUNDS: u32 = 6;

/// `rows` are the user's, in order.
pub(super) fn describe(request: &impl Request, rows: &[usize], minimal: bool, watch: &Watch) -> Conflict {
    let (whole, originals) = excerpt::of(request, rows.iter().copied());
    let people = people_to_blame(&whole, watch);
    let problem = excerpt::with_people(&whole, |person| people.contains(&person));
    let model = Model::new(&problem, Detail::default());
    let mut conflict = cause::describe(&problem, &model, &(0..model.instance.len()).collect::<Vec<_>>(), minimal);
    let is_in_all = |person: &&usize| problem.links.iter().all(|links| links.who.contains(person));
    if let Some(&person) = people.iter().find(is_in_all).filter(|_| rows.len() > 1)
        && let Some((span, cause)) = one_person(&model.instance, originals[person])
    {
        (conflict.span, conflict.cause) = (span, cause);
    }
    if let Cause::Chain(steps) = &mut conflict.cause {
        let named = steps.iter_mut().flat_map(|step| step.because.iter_mut().chain([&mut step.row]));
        named.for_each(|row| *row = rows[*row]);
    }
    let mut people: Vec<usize> = people.into_iter().map(|person| originals[person]).collect();
    people.sort_unstable();
    Conflict { rows: rows.to_vec(), people, ..conflict }
}

/// Lets people go, in runs that shrink and grow with success, for as long as the rows still fail.
fn people_to_blame(problem: &fit::Problem, watch: &Watch) -> Vec<usize> {
    let (mut undecided, mut needed) = (excerpt::people_who_matter(problem), Vec::new());
    undecided.reverse();
    let mut run = undecided.len();
    while !undecided.is_empty() && !watch.is_over() {
        let kept = undecided.len().saturating_sub(run);
        let mut is_kept = vec![false; problem.stock.people.len()];
        needed.iter().chain(&undecided[..kept]).for_each(|&person: &usize| is_kept[person] = true);
        let model = Model::new(&excerpt::with_people(problem, |person| is_kept[person]), Detail::default());
        if matches!(search::place_all(model.instance, None, ROUNDS, watch), Attempt::Impossible(_)) {
            undecided.truncate(kept);
            run *= 2;
        } else if run > 1 {
            run = (run / 4).max(1);
        } else {
            needed.extend(undecided.pop());
        }
    }
    needed.extend(undecided);
    needed
}

/// The argument for rows that all need one person, if their times alone make it.
fn one_person(instance: &Instance, person: usize) -> Option<(Span, Cause)> {
    let links = instance.links.as_ref()?;
    let gap = links.people.gap;
    let attended = |row: usize| links.ties[row].duration + gap;
    let (mut certain, mut spans) = (Span { start: Time::MIN, end: Time::MAX }, Vec::new());
    for row in instance.jobs() {
        for window in instance.windows(row) {
            let [first, last] = [window.first, window.last].map(|start| start + links.ties[row].lead);
            certain = Span { start: certain.start.max(last), end: certain.end.min(first + attended(row)) };
            spans.push(Span { start: first, end: last + attended(row) });
        }
    }
    if certain.start < certain.end {
        return Some((certain.without(gap), Cause::PersonTwice { person }));
    }
    spans.sort_unstable();
    spans.dedup_by(|next, kept| (next.start < kept.end).then(|| kept.end = kept.end.max(next.end)).is_some());
    // No gap is needed after the last row of each stretch.
    let last_gaps = i128::from(gap) * spans.len() as i128;
    let available = spans.iter().map(|span| i128::from(span.end.abs_diff(span.start))).sum::<i128>() - last_gaps;
    let needed = instance.jobs().map(|row| i128::from(attended(row))).sum::<i128>() - last_gaps;
    let whole = Span { start: spans.first()?.start, end: spans.last()?.end };
    (needed > available).then(|| (whole.without(gap), Cause::PersonOverloaded { person, needed, available }))
}
