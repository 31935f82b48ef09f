//! For each row, the best value if it must be placed.
//!
//! A row of the best plan needs no solving. Any other touches only its own part, which starts from the best plan; and
//! a plan that turns out as good as the best answers for all its rows.

use crate::model::Model;
use crate::model::{Instance, Plan, parts};
use crate::search::{self, Answer, Attempt, Effort};
use crate::support::limits::Watch;
use crate::{Value, WhatIf};
use rayon::prelude::*;

/// Few enough that one plan can still answer for the rows after them, and enough for all cores.
const ROWS_AT_A_TIME: usize = 8;

/// What is known of a part when one row is forced.
#[derive(Clone, Copy)]
struct Known {
    value: Option<Value>,
    proved: bool,
}

pub(crate) fn solve(rows: usize, model: &Model, best: &Answer, watch: &Watch) -> Vec<WhatIf> {
    let mut answers: Vec<WhatIf> = (0..rows).map(|row| WhatIf { row, value: None, proved: true }).collect();
    for &row in &model.origin {
        answers[row as usize] = WhatIf { row: row as usize, value: Some(best.value), proved: best.proved };
    }
    if best.plan.iter().all(Option::is_some) {
        return answers;
    }
    if watch.is_over() {
        let left_out =
            model.origin.iter().zip(&best.plan).filter(|(_, seat)| seat.is_none()).map(|(&row, _)| row as usize);
        for row in left_out {
            answers[row] = WhatIf { row, value: None, proved: false };
        }
        return answers;
    }
    let parts = parts::cut(&model.instance, &best.plan).1;
    let plans: Vec<Plan> = parts.iter().map(|part| part.restrict(&best.plan)).collect();
    let mut known: Vec<Vec<Known>> = (parts.iter().zip(&plans))
        .map(|(part, plan)| (part.instance.value(plan), plan))
        .map(|(value, plan)| {
            plan.iter().map(|seat| Known { value: seat.map(|_| value), proved: seat.is_some() }).collect()
        })
        .collect();
    // Everything gets a quick try before anything gets a long one.
    for rounds in (1..).map(|pass: u32| pass.saturating_mul(2)) {
        let open = known
            .iter()
            .enumerate()
            .flat_map(|(part, known)| (0..known.len()).filter(|&row| !known[row].proved).map(move |row| (part, row)));
        let mut open: Vec<(usize, usize)> = open.filter(|&(part, row)| !parts[part].instance.is_copy(row)).collect();
        if open.is_empty() || watch.is_over() {
            break;
        }
        while !open.is_empty() && !watch.is_over() {
            let batch: Vec<_> = std::iter::from_fn(|| open.pop())
                .filter(|&(part, row)| !known[part][row].proved)
                .take(ROWS_AT_A_TIME)
                .collect();
            let force = |&(part, row): &(usize, usize)| force(&parts[part].instance, &plans[part], row, rounds, watch);
            for (&(part, row), attempt) in
                batch.iter().zip(batch.par_iter().with_max_len(1).map(force).collect::<Vec<_>>())
            {
                let (unforced, known) = (parts[part].instance.value(&plans[part]), &mut known[part]);
                match attempt {
                    Attempt::Found(answer) => {
                        for (known, _) in known.iter_mut().zip(&answer.plan).filter(|(_, seat)| seat.is_some()) {
                            known.value = known.value.max(Some(answer.value));
                            known.proved |= answer.value >= unforced;
                        }
                        known[row].proved |= known[row].value >= Some(answer.bound);
                    }
                    Attempt::Impossible(_) => known[row].proved = true,
                    Attempt::Unknown(_) => {}
                }
            }
        }
    }
    for ((part, plan), known) in parts.iter().zip(&plans).zip(known) {
        let elsewhere = best.value - part.instance.value(plan);
        for (&row, Known { value, proved }) in part.rows.iter().zip(known).filter(|own| !model.instance.is_copy(*own.0))
        {
            let row = model.origin[row] as usize;
            answers[row] = WhatIf {
                row,
                value: value.map(|value| value + elsewhere),
                proved: proved && (best.proved || value.is_none()),
            };
        }
    }
    answers
}

fn force(part: &Instance, plan: &Plan, row: usize, rounds: u32, watch: &Watch) -> Attempt {
    let (mut forced, mut hint) = (part.clone(), plan.clone());
    for member in part.bundle(row) {
        forced.rows[member].required = true;
        hint[member] = part.any_seat(member);
    }
    search::best_plan(&forced, Some(hint), Effort { enough: part.value(plan), ..Effort::rounds(rounds) }, watch)
}
