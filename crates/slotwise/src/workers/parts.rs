//! Cuts a problem with rules or loads where nothing spans, such as between two evenings of a restaurant.
//!
//! A small board is soon proved, where the sum of many is not. The rows that no rule touches need no board at all.

use crate::goals::{self, AddsUp};
use crate::problem::request::Request;
use crate::solve::task::Task;
use crate::timetable::board::brief::Brief;
use crate::{Placement, Rule, Span, measures};
use rustc_hash::FxHashMap;
use slotwise_engine::DisjointSets;

/// A part takes in its neighbours until it has this many rows, and there are no more parts than the second. Each has
/// its own copy of the stock.
const LEAST_ROWS: usize = 16;
const MOST_PARTS: usize = 512;
/// Each part takes a pass over the rows of all groups, and together no more than this.
const MOST_ROWS_PASSED: usize = 50_000_000;

/// The rows of each part, in order. With fewer than two, the task is best left whole.
pub(crate) fn cut(task: Task) -> Vec<Vec<usize>> {
    // Slots hold a row beyond its windows.
    let can_be_cut = |brief: &Brief| {
        brief.problem.rulebook.slots.is_none()
            && !brief.rules().any(Rule::counts_empty_groups)
            && !goals::any(brief.goals, |goal| goal.adds_up == AddsUp::Never)
    };
    let Some(brief) = task.brief().filter(can_be_cut) else { return Vec::new() };
    let problem = brief.problem;
    let needs_boards = problem.has_loads() || task.problem.is_off_step();
    let is_in_block = |row: usize| problem.links_of(row).together.is_some();
    let mut is_touched: Vec<bool> = (0..problem.len()).map(|row| needs_boards || is_in_block(row)).collect();
    let mut linked = linked_without_rules(&brief);
    for group in brief.rules().filter(|rule| measures::can_bind(rule)).flat_map(|rule| &rule.groups) {
        for &row in group.rows.iter() {
            is_touched[row] = true;
            linked.join(group.rows[0], row);
        }
    }

    let memberships: usize =
        problem.rulebook.rules.iter().flat_map(|rule| &rule.groups).map(|group| group.rows.len()).sum();
    let most_parts = (MOST_ROWS_PASSED / memberships.max(1)).clamp(1, MOST_PARTS);
    let least_rows = LEAST_ROWS.max(problem.len() / most_parts);
    let mut parts: Vec<Vec<usize>> = Vec::new();
    let mut untouched = Vec::new();
    for rows in linked.collect((0..problem.len()).map(|row| (row, row))) {
        match parts.last_mut() {
            _ if rows.iter().all(|&row| !is_touched[row]) => untouched.extend(rows),
            Some(last) if last.len() < least_rows && rows.len() < least_rows => last.extend(rows),
            _ => parts.push(rows),
        }
    }
    parts.extend((!untouched.is_empty()).then_some(untouched));
    for rows in &mut parts {
        rows.sort_unstable();
    }
    parts
}

/// Joins the rows that could meet in time, or are in one series or block, or in one group that a goal minds.
fn linked_without_rules(brief: &Brief) -> DisjointSets {
    let problem = brief.problem;
    let mut linked = problem.bundles();
    let held = |row: usize| {
        let terms = problem.terms(row);
        let tail = terms.after + problem.stock.gap;
        let openings = problem.openings(row);
        openings
            .map(move |opening| (Span { start: opening.earliest - terms.before, end: opening.deadline + tail }, row))
    };
    let mut spans: Vec<(Span, usize)> = (0..problem.len()).flat_map(held).collect();
    spans.sort_unstable();
    let mut latest = None;
    for (span, row) in spans {
        if let Some((_, other)) = latest.filter(|&(end, _)| end > span.start) {
            linked.join(other, row);
        }
        latest = latest.max(Some((span.end, row)));
    }

    let minds_groups = goals::any(brief.goals, |goal| goal.adds_up == AddsUp::OverWholeGroups);
    let mut firsts = FxHashMap::default();
    for row in (0..problem.len()).filter(|_| minds_groups) {
        if let Some(group) = problem.wishes_of(row).group {
            linked.join(*firsts.entry(group).or_insert(row), row);
        }
    }
    linked
}

/// What a plan has of some rows, which are in order, by their places among those.
pub(crate) fn share_of(plan: &[Placement], rows: &[usize]) -> Vec<Placement> {
    plan.iter().filter_map(|placed| Some(Placement { row: rows.binary_search(&placed.row).ok()?, ..*placed })).collect()
}
