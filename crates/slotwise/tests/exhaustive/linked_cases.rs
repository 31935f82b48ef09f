//! Small random problems with people, series and quantities, and every plan of them, straight from the rules.

use crate::generate::{self, Case};
use fastrand::Rng;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{Links, Options, Outcome, Person, Placement, Repeating, Span, Stock, Time, assign};

pub fn solve(case: &Case, options: &Options) -> Outcome {
    let outcome = if case.is_assign {
        let mut problem = case.assignment();
        problem.links.clone_from(&case.problem.links);
        problem.wishes.clone_from(&case.problem.wishes);
        assign::solve(&problem, options)
    } else {
        fit::solve(&case.problem, options)
    };
    outcome.unwrap_or_else(|error| panic!("{error}: {case:?}"))
}

/// The mixtures of the older rules, with each newer one switched on for some.
pub fn mixture(random: &mut Rng, most_rows: usize) -> Case {
    let mut case = generate::mixture(random, most_rows);
    let [who, busy, repeats, series, quantities] = [3, 2, 1, 2, 2].map(|in_four| random.u8(..4) < in_four);
    let span = |random: &mut Rng| {
        let start = random.i64(0..9);
        Span { start, end: start + random.i64(0..3) }
    };
    let stock = &mut case.problem.stock;
    stock.repeating = repeats.then(|| Repeating::new(random.i64(4..8), Vec::new()));
    for _ in 0..random.usize(1..5) {
        let mut person = Person::default();
        person.busy = (0..random.usize(..3)).filter(|_| busy).map(|_| span(random)).collect();
        person.repeating = (0..random.usize(..2)).filter(|_| repeats).map(|_| span(random)).collect();
        stock.people.push(person);
    }
    let mut quantity = || if quantities && random.u8(..3) == 0 { random.usize(2..4) } else { 1 };
    let (of_series, of_rows): (Vec<usize>, Vec<usize>) = (0..most_rows + 2).map(|_| (quantity(), quantity())).unzip();
    for own_quantity in of_rows.into_iter().take(case.problem.jobs.len()) {
        let people = (0..random.usize(..3)).filter(|_| who).map(|_| random.usize(..stock.people.len()));
        let mut links = Links::with_people(people.collect());
        links.series = (series && random.bool()).then(|| random.usize(..2));
        links.quantity = links.series.map_or(own_quantity, |series| of_series[series]);
        case.problem.links.push(links);
    }
    case
}

/// Games among few teams, or series that meet in rings: no resource and no person alone shows what is lost.
pub fn tangle(random: &mut Rng) -> Case {
    let (has_series, slots) = (random.bool(), random.i64(2..5));
    let mut problem = Problem::new(Vec::new(), Stock::like(random.usize(2..4)));
    problem.stock.people = vec![Person::default(); 5];
    for row in 0..if has_series { 10 } else { random.usize(4..8) } {
        let start = if has_series { random.i64(0..slots + 1) } else { 0 };
        let mut job = Job::new(1, vec![Window::new(start, if has_series { start + 1 } else { slots.min(3) })]);
        job.value = random.i64(1..4);
        let mut links = Links::default();
        if has_series {
            links.series = Some(row / 2);
        } else {
            links.who = random.choose_multiple(0..5, 2);
        }
        problem.jobs.push(job);
        problem.links.push(links);
    }
    Case { problem, is_assign: has_series }
}

/// One way to place a row: its start, its resources as bits, and the ticks that it holds them and its people as bits.
struct Way {
    start: Time,
    resources: u32,
    held: u128,
    attended: u128,
}

fn ways(problem: &Problem, row: usize) -> Vec<Way> {
    let (job, links, stock) = (&problem.jobs[row], &problem.links[row], &problem.stock);
    let bits = |start: Time, end: Time| (start..end).fold(0u128, |bits, tick| bits | 1 << (tick + 2));
    let mut alone = problem.clone();
    (alone.jobs, alone.links) = (vec![job.clone()], Vec::new());
    alone.jobs[0].required = true;
    let mut open = std::collections::BTreeMap::<Time, u32>::new();
    crate::search::any_plan(&alone, &mut |plan| {
        *open.entry(plan[0].start).or_default() |= 1 << plan[0].resource;
        false
    });
    let period = stock.repeating.as_ref().map_or(1, |rule| rule.period);
    let is_busy = |person: &Person, tick: Time| {
        person.busy.iter().any(|span| (span.start..span.end).contains(&tick))
            || person.repeating.iter().any(|span| (tick - span.start).rem_euclid(period) < span.end - span.start)
    };
    let mut ways = Vec::new();
    for (start, open) in open {
        let end = start + job.duration;
        if links.who.iter().all(|&person| !(start..end).any(|tick| is_busy(&stock.people[person], tick))) {
            let sets = (0..=open).filter(|set| set & !open == 0 && set.count_ones() as usize == links.quantity);
            let (held, attended) =
                (bits(start - job.before, end + job.after + stock.gap), bits(start, end + stock.gap));
            ways.extend(sets.map(|resources| Way { start, resources, held, attended }));
        }
    }
    ways
}

fn agree(problem: &Problem, rows: [usize; 2], ways: [Option<&Way>; 2]) -> bool {
    let [first, second] = rows.map(|row| &problem.links[row]);
    let is_series = first.series.is_some() && first.series == second.series;
    let [Some(a), Some(b)] = ways else { return !is_series || ways.iter().all(Option::is_none) };
    (!is_series || a.resources == b.resources)
        && (a.resources & b.resources == 0 || a.held & b.held == 0)
        && (a.attended & b.attended == 0 || first.who.iter().all(|person| !second.who.contains(person)))
}

/// Calls `visit` with every valid plan, until it returns true.
pub fn any_plan(problem: &Problem, visit: &mut dyn FnMut(&[Placement]) -> bool) -> bool {
    fn extend<'a>(
        problem: &Problem,
        ways: &'a [Vec<Way>],
        chosen: &mut Vec<Option<&'a Way>>,
        visit: &mut dyn FnMut(&[Placement]) -> bool,
    ) -> bool {
        let row = chosen.len();
        if row == ways.len() {
            let mut plan = Vec::new();
            for (row, way) in chosen.iter().enumerate().filter_map(|(row, way)| Some((row, (*way)?))) {
                let own = (0..problem.stock.resources.len()).filter(|resource| way.resources >> resource & 1 == 1);
                plan.extend(own.map(|resource| Placement::new(row, resource, way.start)));
            }
            return visit(&plan);
        }
        ways[row].iter().map(Some).chain((!problem.jobs[row].required).then_some(None)).any(|way| {
            let fits = (0..row).all(|other| agree(problem, [other, row], [chosen[other], way]));
            chosen.push(way);
            let is_done = fits && extend(problem, ways, chosen, visit);
            chosen.pop();
            is_done
        })
    }
    let ways: Vec<Vec<Way>> = (0..problem.jobs.len()).map(|row| ways(problem, row)).collect();
    extend(problem, &ways, &mut Vec::new(), visit)
}

pub fn value(problem: &Problem, plan: &[Placement]) -> i64 {
    plan.chunk_by(|a, b| a.row == b.row).map(|units| problem.jobs[units[0].row].value).sum()
}

/// The best value and at that value the least costs, if there is a plan.
pub fn best<C: Ord>(problem: &Problem, costs: impl Fn(&[Placement]) -> C) -> Option<(i64, C)> {
    let mut best: Option<(i64, C)> = None;
    any_plan(problem, &mut |plan| {
        let value = value(problem, plan);
        if best.as_ref().is_none_or(|best| value > best.0 || (value == best.0 && costs(plan) < best.1)) {
            best = Some((value, costs(plan)));
        }
        false
    });
    best
}

/// Whether just these rows can all be placed.
pub fn all_fit(problem: &Problem, rows: &[usize]) -> bool {
    let mut chosen = problem.clone();
    (chosen.jobs, chosen.links) =
        rows.iter().map(|&row| (problem.jobs[row].clone(), problem.links[row].clone())).unzip();
    chosen.jobs.iter_mut().for_each(|job| job.required = true);
    any_plan(&chosen, &mut |_| true)
}
