//! Cuts a problem with loads where nothing spans, such as between two evenings of a restaurant, and lowers each part by itself.
//!
//! A small board is soon proved, where the sum of many is not. Every open part gets some turns before any gets more.

use super::driver::{self, Patience, Task};
use super::worker::{Best, Standing};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::support::groups::Groups;
use crate::support::limits::Watch;
use crate::timetable::board::build::Brief;
use crate::timetable::terms::ledger::Costs;
use crate::timetable::without_rules;
use crate::{Error, Placement, Preference, Span};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A part takes in its neighbours until it has this many rows, and there are no more parts than the second. Each has its
/// own copy of the stock.
const LEAST_ROWS: usize = 16;
const MOST_PARTS: usize = 512;
/// The turns of each part in the first round, and how many times more in the next. A round begins its proofs afresh.
const FIRST_TURNS: u32 = 32;
const GROWTH: u32 = 4;

struct Part {
    /// Those of the whole problem, in order.
    rows: Vec<usize>,
    problem: Problem,
    plain: Problem,
    previous: Vec<Placement>,
    hint: Vec<Placement>,
    standing: Standing,
}

/// The best plan by the task's last level, among those that are as good as `start` by the earlier ones. There must be a
/// `start` if there are goals. Without one, the search begins near the `hint`, which may break any rule.
pub(crate) fn lower(
    task: Task,
    start: Option<Best>,
    hint: &[Placement],
    patience: Patience,
    watch: &Watch,
) -> Result<Standing, Error> {
    let rows_of_parts = cut(&task.brief);
    if rows_of_parts.len() <= 1 {
        return driver::lower(task, start, hint, patience, watch);
    }
    let new = |rows: Vec<usize>| Part::new(task, rows, start.as_ref(), hint);
    let mut parts: Vec<Part> = rows_of_parts.into_par_iter().map(new).collect::<Result<_, _>>()?;

    let (objective, mut turns) = (task.brief.objective(), FIRST_TURNS);
    // Where any plan will do, any will for each part.
    let enough = if patience.enough == i64::MAX { i64::MAX } else { 0 };
    loop {
        let mut open: Vec<&mut Part> =
            parts.iter_mut().filter(|part| !part.standing.is_closed(objective, enough)).collect();
        let own_turns = if open.len() == 1 { patience.turns } else { turns.min(patience.turns) };
        let lanes = rayon::current_num_threads();
        let batches = open.len().div_ceil(lanes);
        for (number, batch) in open.chunks_mut(lanes).enumerate() {
            let watch = watch.share(1.0 / (batches - number) as f64).silent();
            batch
                .par_iter_mut()
                .try_for_each(|part| part.lower(task, Patience { turns: own_turns, enough }, &watch))?;
        }

        let standing = joined(&parts);
        standing.tell(&task.brief, watch);
        if standing.is_closed(objective, patience.enough) || own_turns == patience.turns || watch.is_over() {
            return Ok(standing);
        }
        turns = turns.saturating_mul(GROWTH);
    }
}

/// The rows of each part, in order. Slots hold a row beyond its windows, so with them nothing is cut.
fn cut(brief: &Brief) -> Vec<Vec<usize>> {
    let problem = brief.problem;
    if !problem.has_loads() || problem.rulebook.slots.is_some() || brief.goals.contains(&Preference::FewestResources) {
        return Vec::new();
    }
    let mut linked = Groups::new(problem.len());
    let held = |row: usize| {
        let terms = problem.terms(row);
        let tail = terms.after + problem.stock.gap;
        problem
            .openings(row)
            .map(move |own| (Span { start: own.earliest - terms.before, end: own.deadline + tail }, row))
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

    let (mut firsts, minds_groups) = (FxHashMap::default(), brief.goals.contains(&Preference::FewestSwitches));
    for row in 0..problem.len() {
        let ties =
            [(true, problem.links_of(row).series), (false, problem.wishes_of(row).group.filter(|_| minds_groups))];
        for key in ties.into_iter().filter(|(_, number)| number.is_some()) {
            linked.join(*firsts.entry(key).or_insert(row), row);
        }
    }
    let rules = problem.rulebook.rules.iter().filter(|rule| brief.price_of(rule).is_some());
    for pair in rules.flat_map(|rule| &rule.groups).flat_map(|group| group.rows.windows(2)) {
        linked.join(pair[0], pair[1]);
    }

    let (least_rows, mut parts) = (LEAST_ROWS.max(problem.len() / MOST_PARTS), Vec::<Vec<usize>>::new());
    for rows in linked.collect((0..problem.len()).map(|row| (row, row))) {
        match parts.last_mut().filter(|last| last.len() < least_rows && rows.len() < least_rows) {
            Some(last) => last.extend(rows),
            None => parts.push(rows),
        }
    }
    for rows in &mut parts {
        rows.sort_unstable();
    }
    parts
}

impl Part {
    fn new(task: Task, rows: Vec<usize>, start: Option<&Best>, hint: &[Placement]) -> Result<Self, Error> {
        let own = |plan: &[Placement]| -> Vec<Placement> {
            plan.iter()
                .filter_map(|placed| Some(Placement { row: rows.binary_search(&placed.row).ok()?, ..*placed }))
                .collect()
        };
        let (problem, start) = (task.brief.problem.of_rows(&rows), start.map(|start| own(&start.plan)));
        let (plain, previous, hint) = (without_rules(&problem), own(task.brief.previous), own(hint));
        let mut part = Self { rows, problem, plain, previous, hint, standing: Standing::default() };
        part.standing.best = start.map(|plan| part.task(task).judge(plan)).transpose()?;
        Ok(part)
    }

    fn task<'a>(&'a self, whole: Task<'a>) -> Task<'a> {
        Task {
            brief: Brief { problem: &self.problem, plain: &self.plain, previous: &self.previous, ..whole.brief },
            ..whole
        }
    }

    fn lower(&mut self, whole: Task, patience: Patience, watch: &Watch) -> Result<(), Error> {
        let standing = driver::lower(self.task(whole), self.standing.best.clone(), &self.hint, patience, watch)?;
        self.standing = Standing { least: standing.least.max(self.standing.least), ..standing };
        // One part without a plan would leave the whole with none.
        if self.standing.best.is_none() && !self.standing.is_impossible {
            self.standing.best = self.task(whole).judge(Vec::new()).ok();
        }
        Ok(())
    }
}

fn joined(parts: &[Part]) -> Standing {
    let mut standing = Standing { least: parts.iter().map(|part| part.standing.least).sum(), ..Standing::default() };
    if let Some(Part { rows, standing: own, .. }) = parts.iter().find(|part| part.standing.is_impossible) {
        let culprits =
            if own.culprits.is_empty() { rows.clone() } else { own.culprits.iter().map(|&row| rows[row]).collect() };
        return Standing { is_impossible: true, culprits, ..standing };
    }
    let mut whole = Best { plan: Vec::new(), costs: Costs::default() };
    for part in parts {
        let Some(best) = &part.standing.best else { return standing };
        whole.plan.extend(best.plan.iter().map(|placed| Placement { row: part.rows[placed.row], ..*placed }));
        for (sum, cost) in whole.costs.iter_mut().zip(best.costs) {
            *sum = sum.saturating_add(cost);
        }
    }
    whole.plan.sort_by_key(|placed| placed.row);
    standing.best = Some(whole);
    standing
}
