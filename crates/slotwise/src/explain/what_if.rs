//! For each row, the best value if it must be placed.
//!
//! A row of the best plan needs no solving. Any other touches only its own part, which starts from the best plan; and
//! a plan that turns out as good as the best answers for all its rows.

use super::question;
use crate::model::{Instance, Plan, parts};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::solve::driver::Effort;
use crate::solve::search::Attempt;
use crate::solve::task::{Prepared, Task};
use crate::support::limits::Watch;
use crate::workers::instances::TOOLBOX;
use crate::workers::parts::{self as task_parts, share_of};
use crate::{Placement, Value, WhatIf};
use rayon::prelude::*;

/// Few enough that one plan can still answer for the rows after them, and enough for all cores.
const ROWS_AT_A_TIME: usize = 8;

/// Rows that no others affect, with their share of the best plan.
struct Piece {
    /// The user's row for each of its own.
    rows: Vec<usize>,
    value: Value,
    form: Subproblem,
}

/// An instance is changed and solved much sooner than a problem.
enum Subproblem {
    Plain(Instance, Plan),
    Ruled(Box<Problem>, Vec<Placement>),
}

/// What a part comes to when one row is forced.
struct Forced {
    /// The value of the best plan found, and its rows.
    found: Option<(Value, Vec<usize>)>,
    /// `None` if there is no plan.
    bound: Option<Value>,
}

/// `plan` is the best, which is worth `value`.
pub(crate) fn solve(
    problem: &Prepared,
    plan: &[Placement],
    value: Value,
    is_proved: bool,
    watch: &Watch,
) -> Vec<WhatIf> {
    let mut answers: Vec<WhatIf> =
        (0..problem.request.len()).map(|row| WhatIf { row, value: None, proved: false }).collect();
    for placed in plan {
        answers[placed.row] = WhatIf { row: placed.row, value: Some(value), proved: true };
    }
    for &(row, _) in &problem.model().unplaceable {
        answers[row].proved = true;
    }
    let has_work = answers.iter().any(|answer| !answer.proved) && !watch.is_over();
    let parts = if has_work { parts_of(problem, plan, value, &mut answers) } else { Vec::new() };

    // Everything gets a quick try before anything gets a long one.
    for rounds in (1..).map(|pass: u32| pass.saturating_mul(2)) {
        let mut open: Vec<(&Piece, usize)> = parts.iter().flat_map(Piece::jobs).collect();
        open.retain(|&(part, row)| !answers[part.rows[row]].proved);
        if open.is_empty() || watch.is_over() {
            break;
        }
        while !open.is_empty() && !watch.is_over() {
            let still_open = std::iter::from_fn(|| open.pop()).filter(|&(part, row)| !answers[part.rows[row]].proved);
            let batch: Vec<(&Piece, usize)> = still_open.take(ROWS_AT_A_TIME).collect();
            let results: Vec<Forced> =
                batch.par_iter().with_max_len(1).map(|&(part, row)| part.force(row, rounds, watch)).collect();
            for ((part, row), forced) in batch.into_iter().zip(results) {
                part.note(row, forced, value - part.value, &mut answers);
            }
        }
    }
    // So far each is proved only if the other parts are at their best.
    for answer in &mut answers {
        answer.proved &= is_proved || answer.value.is_none();
    }
    answers
}

/// The rows that are in nobody's way are in none, and are answered at once.
fn parts_of(problem: &Prepared, plan: &[Placement], value: Value, answers: &mut [WhatIf]) -> Vec<Piece> {
    let task = Task::for_value(problem);
    if let Some(brief) = task.brief() {
        let part = |rows: Vec<usize>| {
            let problem = brief.problem.of_rows(&rows);
            let plan = share_of(plan, &rows);
            let value = plan.chunk_by(|a, b| a.row == b.row).map(|units| problem.terms(units[0].row).value).sum();
            Piece { rows, value, form: Subproblem::Ruled(Box::new(problem), plan) }
        };
        let rows_of_parts = Some(task_parts::cut(task)).filter(|parts| !parts.is_empty());
        return rows_of_parts
            .unwrap_or_else(|| vec![(0..brief.problem.len()).collect()])
            .into_iter()
            .map(part)
            .collect();
    }
    let model = problem.model();
    let seats = model.seats(problem.relaxed(), plan.iter().copied());
    let (settled, parts) = parts::cut(&model.instance, &seats);
    for (&row, _) in model.origin.iter().zip(settled).filter(|(_, seat)| seat.is_some()) {
        answers[row as usize] = WhatIf { row: row as usize, value: Some(value), proved: true };
    }
    let part = |part: parts::Part| {
        let plan = part.restrict(&seats);
        let rows = part.rows.iter().map(|&row| model.origin[row] as usize).collect();
        Piece { rows, value: part.instance.value(&plan), form: Subproblem::Plain(part.instance, plan) }
    };
    parts.into_iter().map(part).collect()
}

impl Piece {
    /// Its rows, without the copies of those that have a quantity.
    fn jobs(&self) -> impl Iterator<Item = (&Self, usize)> {
        (0..self.rows.len()).filter(|&row| row == 0 || self.rows[row - 1] != self.rows[row]).map(move |row| (self, row))
    }

    fn force(&self, row: usize, rounds: u32, watch: &Watch) -> Forced {
        let effort = Effort { enough: self.value, ..Effort::rounds(rounds) };
        match &self.form {
            Subproblem::Plain(instance, plan) => {
                let mut forced = instance.clone();
                let mut hint = plan.clone();
                for member in instance.bundle(row) {
                    forced.rows[member].required = true;
                    hint[member] = instance.any_seat(member);
                }
                match TOOLBOX.best_plan(&forced, Some(hint), effort, watch) {
                    Attempt::Found(answer) => {
                        let rows = (0..forced.len()).filter(|&row| answer.plan[row].is_some()).collect();
                        Forced { found: Some((answer.totals.value, rows)), bound: Some(answer.totals.bound) }
                    }
                    Attempt::Impossible(_) => Forced { found: None, bound: None },
                    Attempt::Unknown(_) => Forced { found: None, bound: Some(instance.total_value()) },
                }
            }
            Subproblem::Ruled(problem, plan) => {
                let mut forced = problem.clone();
                forced.require(row);
                let standing = question::best_value(&forced, plan, effort, watch);
                let rows = standing.plan.iter().map(|placed| placed.row).collect();
                let bound = (!standing.is_impossible).then(|| standing.bound());
                Forced { found: standing.has_plan().then(|| (standing.value(), rows)), bound }
            }
        }
    }

    /// A plan answers for all its rows, and for good if it is as good as the best. The other parts are worth
    /// `elsewhere`.
    fn note(&self, forced_row: usize, Forced { found, bound }: Forced, elsewhere: Value, answers: &mut [WhatIf]) {
        let (value, rows) = found.unwrap_or_default();
        for row in rows {
            let answer = &mut answers[self.rows[row]];
            answer.value = answer.value.max(Some(value + elsewhere));
            answer.proved |= value >= self.value;
        }
        let answer = &mut answers[self.rows[forced_row]];
        answer.proved |= answer.value >= bound.map(|bound| bound + elsewhere);
    }
}
