//! Tries every plan, straight from the rules.

use slotwise::fit::Problem;
use slotwise::{Placement, Time};

fn suits(problem: &Problem, needs: Option<usize>, resource: usize) -> bool {
    let Some(needs) = needs.map(|index| &problem.needs[index]) else { return true };
    let offer = &problem.stock.resources[resource];
    let rank = |grade: &Option<String>| problem.stock.grades.iter().position(|listed| Some(listed) == grade.as_ref());
    rank(&needs.grade) <= rank(&offer.grade)
        && needs.size.unwrap_or(0) <= offer.size.unwrap_or(i64::MAX)
        && needs.features.iter().all(|feature| offer.features.contains(feature))
        && needs.allowed.as_ref().is_none_or(|allowed| allowed.contains(&resource))
}

/// Each placement of a row alone, with the ticks that it holds as bits.
fn options(problem: &Problem, row: usize) -> Vec<(Placement, u128)> {
    let job = &problem.jobs[row];
    let bits = |start: Time, end: Time| (start..end).fold(0u128, |bits, tick| bits | 1 << (tick + 2));
    let mut options = Vec::new();
    for resource in 0..problem.stock.resources.len() {
        let windows = job.windows.iter().filter(|window| suits(problem, window.needs, resource));
        let open = windows.fold(0, |open, window| open | bits(window.earliest, window.deadline));
        let closures =
            problem.stock.closures.iter().filter(|closure| closure.resource.is_none_or(|own| own == resource));
        let closed = closures.fold(0, |closed, closure| closed | bits(closure.span.start, closure.span.end));
        for start in 0..job.windows.iter().map(|window| window.deadline).max().unwrap_or(0) {
            let (from, to) = (start - job.before, start + job.duration + job.after);
            if bits(start, start + job.duration) & !open == 0 && bits(from, to) & closed == 0 {
                options.push((Placement::new(row, resource, start), bits(from, to + problem.stock.gap)));
            }
        }
    }
    options
}

/// Calls `visit` with every valid plan, until it returns true.
pub fn any_plan(problem: &Problem, visit: &mut dyn FnMut(&[Placement]) -> bool) -> bool {
    type Rows<'a> = &'a [(bool, Vec<(Placement, u128)>)];
    fn extend(
        rows: Rows,
        held: &mut [u128],
        plan: &mut Vec<Placement>,
        visit: &mut dyn FnMut(&[Placement]) -> bool,
    ) -> bool {
        let Some(((required, options), rest)) = rows.split_first() else { return visit(plan) };
        for &(placement, bits) in options {
            if held[placement.resource] & bits == 0 {
                held[placement.resource] ^= bits;
                plan.push(placement);
                if extend(rest, held, plan, visit) {
                    return true;
                }
                plan.pop();
                held[placement.resource] ^= bits;
            }
        }
        !required && extend(rest, held, plan, visit)
    }
    let rows: Vec<_> = (0..problem.jobs.len()).map(|row| (problem.jobs[row].required, options(problem, row))).collect();
    extend(&rows, &mut vec![0; problem.stock.resources.len()], &mut Vec::new(), visit)
}

pub fn value(problem: &Problem, plan: &[Placement]) -> i64 {
    plan.iter().map(|placed| problem.jobs[placed.row].value).sum()
}

/// The best value and at that value the least cost, if there is a plan.
pub fn best(problem: &Problem, cost: impl Fn(&[Placement]) -> usize) -> Option<(i64, usize)> {
    let mut best: Option<(i64, usize)> = None;
    any_plan(problem, &mut |plan| {
        let value = value(problem, plan);
        if best.is_none_or(|best| value > best.0 || (value == best.0 && best.1 > 0 && cost(plan) < best.1)) {
            best = Some((value, cost(plan)));
        }
        false
    });
    best
}

/// Whether just these rows can all be placed.
pub fn all_fit(problem: &Problem, rows: impl IntoIterator<Item = usize>) -> bool {
    let mut chosen = problem.clone();
    chosen.jobs = rows.into_iter().map(|row| problem.jobs[row].clone()).collect();
    chosen.jobs.iter_mut().for_each(|job| job.required = true);
    any_plan(&chosen, &mut |_| true)
}
