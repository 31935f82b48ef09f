//! For each row, the best value if it must be placed.

use super::attempt;
use crate::problem::fit::Problem;
use crate::support::limits::Watch;
use crate::timetable::{Best, Patience, VALUE};
use crate::{Error, Value, WhatIf};

/// Every row gets so many turns before any gets more.
const TURNS: [u32; 4] = [8, 24, 100, u32::MAX];

pub(crate) fn solve(problem: &Problem, best: &Best, is_proved: bool, watch: &Watch) -> Result<Vec<WhatIf>, Error> {
    let total: Value = problem.jobs.iter().map(|job| job.value).sum();
    let mut answers: Vec<WhatIf> =
        (0..problem.jobs.len()).map(|row| WhatIf { row, value: None, proved: false }).collect();
    let mut is_settled = vec![false; answers.len()];
    // A plan answers for all its rows, and for good if it is as good as the best.
    let note = |found: &Best, answers: &mut [WhatIf], is_settled: &mut [bool]| {
        for placed in &found.plan {
            let (answer, is_as_good) = (&mut answers[placed.row], found.costs[VALUE] <= best.costs[VALUE]);
            answer.value = answer.value.max(Some(total - found.costs[VALUE]));
            answer.proved |= is_as_good && is_proved;
            is_settled[placed.row] |= is_as_good;
        }
    };
    note(best, &mut answers, &mut is_settled);

    for (turns, row) in TURNS.into_iter().flat_map(|turns| (0..problem.jobs.len()).map(move |row| (turns, row))) {
        if is_settled[row] || watch.is_over() {
            continue;
        }
        let mut forced = problem.clone();
        forced.jobs[row].required = true;
        let standing = attempt::best_value(&forced, &best.plan, Patience { turns, enough: best.costs[VALUE] }, watch)?;
        if let Some(found) = &standing.best {
            note(found, &mut answers, &mut is_settled);
        }
        let is_closed = standing.is_impossible || answers[row].value >= Some(total - standing.least);
        answers[row].proved |= is_closed;
        is_settled[row] |= is_closed;
    }
    Ok(answers)
}
