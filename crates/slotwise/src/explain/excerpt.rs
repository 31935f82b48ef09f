//! States some rows of a request as a problem of their own, to be changed and solved again.

use crate::problem::fit;
use crate::problem::request::Request;
use crate::{Needs, Stock};
use rustc_hash::FxHashMap;

/// Gives a number to each index as it comes, and lists the indices.
#[derive(Default)]
struct Renumbering {
    numbers: FxHashMap<usize, usize>,
    originals: Vec<usize>,
}

impl Renumbering {
    fn number(&mut self, original: usize) -> usize {
        *self.numbers.entry(original).or_insert_with(|| {
            self.originals.push(original);
            self.originals.len() - 1
        })
    }
}

/// The rows as a problem of `fit` in which each is worth 1 and none is required. It has only the needs and the people
/// of those rows; the second result gives the original of each person.
pub(super) fn of(request: &dyn Request, rows: impl Iterator<Item = usize>) -> (fit::Problem, Vec<usize>) {
    let (mut problem, mut needs, mut people) =
        (fit::Problem::default(), Renumbering::default(), Renumbering::default());
    for row in rows {
        let terms = request.terms(row);
        let windows = request.openings(row).map(|own| fit::Window {
            needs: own.needs.map(|index| needs.number(index)),
            ..fit::Window::new(own.earliest, own.deadline)
        });
        let job = fit::Job::new(terms.duration, windows.collect());
        problem.jobs.push(fit::Job { before: terms.before, after: terms.after, ..job });
        if !request.links().is_empty() {
            let mut links = request.links_of(row).clone();
            for person in &mut links.who {
                *person = people.number(*person);
            }
            problem.links.push(links);
        }
    }
    let stock = request.stock();
    problem.needs = needs.originals.iter().map(|&index| request.needs()[index].clone()).collect();
    problem.stock = Stock {
        resources: stock.resources.clone(),
        grades: stock.grades.clone(),
        closures: stock.closures.clone(),
        repeating: stock.repeating.clone(),
        people: people.originals.iter().map(|&person| stock.people[person].clone()).collect(),
        gap: stock.gap,
        default_size: stock.default_size,
    };
    problem.grades_by_window = request.grades_by_window();
    (problem, people.originals)
}

/// Lets the rows take no other resources than these.
pub(super) fn confine(problem: &mut fit::Problem, resources: &[usize]) {
    let asks_nothing = problem.needs.len();
    problem.needs.push(Needs::default());
    for window in problem.jobs.iter_mut().flat_map(|job| &mut job.windows) {
        window.needs.get_or_insert(asks_nothing);
    }
    for needs in &mut problem.needs {
        let is_allowed = |resource: &usize| needs.allowed.as_ref().is_none_or(|allowed| allowed.contains(resource));
        needs.allowed = Some(resources.iter().copied().filter(is_allowed).collect());
    }
}

/// The same problem in which rows need only the people that `is_kept` accepts.
pub(super) fn with_people(problem: &fit::Problem, is_kept: impl Fn(usize) -> bool) -> fit::Problem {
    let mut problem = problem.clone();
    for links in &mut problem.links {
        links.who.retain(|&person| is_kept(person));
    }
    problem
}

/// The people who might keep a row out, those in the fewest rows first.
pub(super) fn people_who_matter(problem: &fit::Problem) -> Vec<usize> {
    let mut rows = vec![0; problem.stock.people.len()];
    for &person in problem.links.iter().flat_map(|links| &links.who) {
        rows[person] += 1;
    }
    let is_busy = |person: usize| problem.stock.people[person] != crate::Person::default();
    let mut people: Vec<usize> =
        (0..rows.len()).filter(|&person| rows[person] + usize::from(is_busy(person)) > 1).collect();
    people.sort_by_key(|&person| (rows[person], std::cmp::Reverse(person)));
    people
}
