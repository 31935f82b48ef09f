//! The reasons under rules, slots and loads, from what a row would meet on a board. One that has no room even without
//! them gets the plain reason.

use super::loads;
use crate::explain::reasons;
use crate::model::{Detail, Model};
use crate::problem::fit::{Problem, Window};
use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::timetable::board::brief::Brief;
use crate::workers::timetable::finishing::Prospect;
use crate::{LeftOut, Placement, Reason, Span};
use rustc_hash::FxHashMap;

/// Only the rows that have no place even alone are marked as proved.
pub(crate) fn reasons(
    &Brief { problem, plain, .. }: &Brief,
    plan: &[Placement],
    prospects: &FxHashMap<usize, Prospect>,
    is_value_proved: bool,
    watch: &Watch,
) -> Vec<LeftOut> {
    if plan.chunk_by(|a, b| a.row == b.row).count() == problem.jobs.len() {
        return Vec::new();
    } else if problem.has_loads() {
        return loads::left_out(problem, &Model::new(plain, Detail::default()), plan, prospects, is_value_proved);
    }
    let snapped = snapped(problem, plain, plan, prospects);
    let model = Model::new(&snapped, Detail::default());
    let all_rows: Vec<usize> = (0..problem.len()).collect();
    let mut left_out = reasons::complete(&snapped, &model, &mut plan.to_vec(), &all_rows, false, watch);

    let lacks_room = |row: usize| {
        let left = left_out.binary_search_by_key(&row, |left| left.row).map(|index| &left_out[index].reason);
        let has_no_start = prospects.get(&row).is_some_and(|own| own.spans.is_empty());
        has_no_start
            || left.is_ok_and(|reason| !matches!(reason, Reason::NoValue | Reason::NotReached | Reason::Series { .. }))
    };
    let has_blocks = problem.has_blocks();
    let bundles = loads::Bundles::new(problem, lacks_room);
    for left in &mut left_out {
        let prospect = prospects.get(&left.row);
        let has_plain_room = left.reason == Reason::NoValue;
        left.proved = model.rows_of(left.row).is_empty() || prospect.is_some_and(|own| own.spans.is_empty());
        let to_blame = bundles.lacking_room(left.row).filter(|_| has_blocks);
        left.reason = match prospect {
            Some(own) if own.spans.is_empty() => Reason::OffStep,
            _ if !has_plain_room => continue,
            _ if to_blame.is_some() => Reason::Series { row: to_blame.unwrap_or(left.row) },
            Some(own) if own.has_room && problem.jobs[left.row].value == 0 => Reason::NoValue,
            Some(own) if own.lacks_common_start => Reason::NoCommonStart,
            Some(own) if !own.has_room && own.rules.is_empty() => Reason::OffStep,
            Some(own) if !own.has_room => Reason::Rules { rules: own.rules.clone() },
            _ => Reason::NotReached,
        };
    }
    left_out
}

/// The plain problem in which nothing has a value, so that no row is added; and in which rows last as long as their
/// slots.
fn snapped(problem: &Problem, plain: &Problem, plan: &[Placement], prospects: &FxHashMap<usize, Prospect>) -> Problem {
    let mut snapped = plain.clone();
    for job in &mut snapped.jobs {
        job.value = 0;
    }
    if problem.rulebook.slots.is_none() {
        return snapped;
    }
    let held = |placed: &Placement| vec![Span { start: placed.start, end: problem.held_until(placed) }];
    let placed = plan.chunk_by(|a, b| a.row == b.row).map(|units| (units[0].row, held(&units[0])));
    for (row, spans) in placed.chain(prospects.iter().map(|(&row, own)| (row, own.spans.clone()))) {
        let job = &mut snapped.jobs[row];
        let Some(shortest) = spans.iter().map(|span| span.end - span.start).min() else { continue };
        let within = |span: &Span| {
            let meeting = job.windows.iter().filter(|own| own.earliest < span.end && own.deadline > span.start);
            meeting
                .map(|own| Window { earliest: span.start, deadline: span.start + shortest, ..own.clone() })
                .collect::<Vec<_>>()
        };
        (job.windows, job.duration, job.pinned_start) = (spans.iter().flat_map(within).collect(), shortest, None);
    }
    snapped
}
