//! A bound from the groups whose rows must be far apart.
//!
//! Such a group is like a person who needs a gap between any two rows. The search without rules solves that whatever
//! the number of starts, where a programme would need a limit for each. One problem has all groups of one distance, and
//! the losses of these problems add up if they share no row.

use crate::model::{Detail, Model};
use crate::problem::fit::{Job, Problem, Window};
use crate::problem::request::Request;
use crate::solve::driver::Effort;
use crate::solve::search::{Answer, Attempt, Trouble, ValueSearch};
use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::distinct;
use crate::support::levels::VALUE;
use crate::support::limits::Watch;
use crate::{Group, Links, Measure, Per, Person, Repeating, Stock, Value};

/// Its share while the best plans that it knows lose as much as the best plan does, so that it may yet close the gap;
/// and once they lose less.
const SHARE_IF_PROMISING: f64 = 8.0;
const SHARE: f64 = 0.3;

pub(super) struct Distances<'a> {
    problem: &'a Problem,
    /// The greatest distance first.
    relaxations: Vec<Relaxation<'a>>,
    passes: u32,
    /// The work that it has done beyond what it was given.
    debt: u64,
}

/// The groups of one distance.
struct Relaxation<'a> {
    groups: Vec<&'a Group>,
    rows: Vec<usize>,
    /// With the value of the rows that have no place in it.
    search: Option<(Model, ValueSearch, Value)>,
    /// What its rows lose at least, and in its best plan.
    least_loss: Value,
    loss: Value,
    is_finished: bool,
}

impl<'a> Distances<'a> {
    /// It bounds the value.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let rules = problem.rulebook.rules.iter().filter(|rule| {
            let is_always = rule.weight.is_none() && rule.per == Per::Plan && rule.during.is_none();
            rule.measure == Measure::Apart && rule.of.is_none() && is_always && problem.rulebook.slots.is_none()
        });
        let spaces_all = |group: &&Group| group.least.is_some() && group.kept_to().is_empty() && group.rows.len() > 1;
        let mut groups: Vec<&Group> = rules.flat_map(|rule| &rule.groups).filter(spaces_all).collect();
        groups.sort_by_key(|group| std::cmp::Reverse(group.least));
        let relaxation = |groups: &[&'a Group]| Relaxation {
            groups: groups.to_vec(),
            rows: distinct(groups.iter().flat_map(|group| group.rows.iter().copied())),
            search: None,
            least_loss: 0,
            loss: 0,
            is_finished: false,
        };
        let relaxations = groups.chunk_by(|a, b| a.least == b.least).map(relaxation).collect();
        (!groups.is_empty()).then_some(Self { problem, relaxations, passes: 0, debt: 0 })
    }

    /// The losses of the relaxations that share no row with an earlier one.
    fn added(&self, loss_of: impl Fn(&Relaxation) -> Value) -> Value {
        let mut is_counted = vec![false; self.problem.len()];
        let mut sum = 0;
        for relaxation in self.relaxations.iter().filter(|relaxation| loss_of(relaxation) > 0) {
            if relaxation.rows.iter().all(|&row| !is_counted[row]) {
                for &row in &relaxation.rows {
                    is_counted[row] = true;
                }
                sum += loss_of(relaxation);
            }
        }
        sum
    }
}

impl Relaxation<'_> {
    /// Searches on, and returns the work that this took. Fails if the required rows do not fit.
    fn run(&mut self, problem: &Problem, rounds: u32, round: Round, watch: &Watch) -> Result<u64, Trouble> {
        if self.search.is_none() {
            self.search = self.with_gap(problem).map(|relaxed| {
                let model = Model::new(&relaxed, Detail::default());
                let search = ValueSearch::new(round.toolbox, &model.instance, None, 0, watch);
                let without_place = model.unplaceable.iter().map(|&(row, _)| relaxed.jobs[row].value).sum();
                (model, search, without_place)
            });
        }
        self.is_finished = true;
        let Some((Model { instance, .. }, search, without_place)) = &mut self.search else { return Ok(0) };
        let (attempt, work) = search.run(instance, Effort::rounds(rounds), watch);
        self.is_finished = work.is_none();
        match attempt {
            Attempt::Found(Answer { totals, .. }) => {
                self.least_loss = *without_place + instance.total_value() - totals.bound;
                self.loss = *without_place + instance.total_value() - totals.value;
            }
            Attempt::Impossible(_) => return Err(Trouble { rows: self.rows.clone(), span: None }),
            Attempt::Unknown(_) => {}
        }
        Ok(work.unwrap_or(0))
    }

    /// Their rows, with a resource for each group, which is never too few. `None` if a time would overflow.
    fn with_gap(&self, problem: &Problem) -> Option<Problem> {
        let Self { groups, rows, .. } = self;
        let job = |&row: &usize| {
            let job = &problem.jobs[row];
            let windows = job.windows.iter().map(|window| Window { needs: None, ..*window }).collect();
            Job { windows, before: 0, after: 0, ..job.clone() }
        };
        let repeating = problem.stock.repeating.clone().map(|rule| Repeating { closures: Vec::new(), ..rule });
        let people = groups.iter().map(|group| as_person(problem, group)).collect();
        let stock = Stock { gap: groups[0].least?, repeating, people, ..Stock::like(groups.len()) };
        let mut relaxed = Problem::new(rows.iter().map(job).collect(), stock);
        relaxed.links = vec![Links::default(); rows.len()];
        for (person, group) in groups.iter().enumerate() {
            for row in group.rows.iter() {
                relaxed.links[rows.binary_search(row).ok()?].who.push(person);
            }
        }
        relaxed.validate().is_ok().then_some(relaxed)
    }
}

/// It is busy when somebody is who must be in all its rows.
fn as_person(problem: &Problem, group: &Group) -> Person {
    let is_in_all = |person: &&usize| group.rows.iter().all(|&row| problem.links_of(row).who.contains(person));
    let mut all = Person::default();
    for &person in problem.links_of(group.rows[0]).who.iter().filter(is_in_all) {
        all.busy.extend(&problem.stock.people[person].busy);
        all.repeating.extend(&problem.stock.people[person].repeating);
    }
    all
}

impl Worker<Task<'_>> for Distances<'_> {
    fn name(&self) -> &'static str {
        "distances"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        let is_promising = standing.has_plan() && self.added(|relaxation| relaxation.loss) >= standing.costs()[VALUE];
        if is_promising { SHARE_IF_PROMISING } else { SHARE }
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, round: Round, watch: &Watch) -> Outlook {
        self.debt = self.debt.saturating_sub(round.work);
        if self.debt > 0 {
            return Outlook::Open;
        }
        self.passes += 1;
        for relaxation in self.relaxations.iter_mut().take_while(|_| !watch.is_over()) {
            let is_placed = |row: &usize| standing.plan.binary_search_by_key(row, |placed| placed.row).is_ok();
            relaxation.is_finished |= relaxation.rows.iter().all(is_placed);
            if !relaxation.is_finished {
                match relaxation.run(self.problem, self.passes, round, &watch.silent()) {
                    Ok(work) => self.debt += work,
                    Err(culprits) => standing.refute(culprits),
                }
            }
        }
        standing.raise(self.added(|relaxation| relaxation.least_loss));
        Outlook::spent_if(self.relaxations.iter().all(|relaxation| relaxation.is_finished))
    }
}
