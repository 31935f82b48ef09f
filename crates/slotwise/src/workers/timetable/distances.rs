//! A bound from the groups whose rows must be far apart.
//!
//! Such a group is like a person who needs a gap between any two rows. The search without rules solves that whatever
//! the number of starts, where a programme would need a limit for each. One problem has all groups of one distance, and
//! the losses of these problems add up if they share no row.

use crate::model::{Detail, Model};
use crate::problem::fit::{Job, Problem, Window};
use crate::problem::request::Request;
use crate::solve::driver::Effort;
use crate::solve::search::{Attempt, Trouble, work_of};
use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::distinct;
use crate::support::limits::Watch;
use crate::{Group, Links, Measure, Per, Person, Repeating, Stock};

/// It is of use soon or hardly ever, so it gets little time, and no more passes than this.
const SHARE: f64 = 0.3;
const MOST_PASSES: u32 = 10;

pub(super) struct Distances<'a> {
    problem: &'a Problem,
    /// In order of their distances.
    groups: Vec<&'a Group>,
    passes: u32,
    /// The work that it has done beyond what it was given.
    debt: u64,
}

impl<'a> Distances<'a> {
    /// It bounds the value.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let rules = problem.rulebook.rules.iter().filter(|rule| {
            let is_always = rule.weight.is_none() && rule.per == Per::Plan && rule.during.is_none();
            rule.measure == Measure::Apart && is_always && problem.rulebook.slots.is_none()
        });
        let spaces_all = |group: &&Group| group.least.is_some() && group.resource.is_none() && group.rows.len() > 1;
        let mut groups: Vec<&Group> = rules.flat_map(|rule| &rule.groups).filter(spaces_all).collect();
        groups.sort_by_key(|group| std::cmp::Reverse(group.least));
        (!groups.is_empty()).then_some(Self { problem, groups, passes: 0, debt: 0 })
    }

    /// Their rows, with a resource for each group, which is never too few. `None` if a time would overflow.
    fn with_gap(&self, groups: &[&Group], rows: &[usize]) -> Option<Problem> {
        let job = |&row: &usize| {
            let job = &self.problem.jobs[row];
            let windows = job.windows.iter().map(|window| Window { needs: None, ..*window }).collect();
            Job { windows, before: 0, after: 0, ..job.clone() }
        };
        let repeating = self.problem.stock.repeating.clone().map(|rule| Repeating { closures: Vec::new(), ..rule });
        let people = groups.iter().map(|group| self.as_person(group)).collect();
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

    /// It is busy when somebody is who must be in all its rows.
    fn as_person(&self, group: &Group) -> Person {
        let is_in_all = |person: &&usize| group.rows.iter().all(|&row| self.problem.links_of(row).who.contains(person));
        let mut all = Person::default();
        for &person in self.problem.links_of(group.rows[0]).who.iter().filter(is_in_all) {
            all.busy.extend(&self.problem.stock.people[person].busy);
            all.repeating.extend(&self.problem.stock.people[person].repeating);
        }
        all
    }
}

impl Worker<Task<'_>> for Distances<'_> {
    fn name(&self) -> &'static str {
        "distances"
    }

    fn share(&self, _: &TaskStanding) -> f64 {
        SHARE
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, round: Round, watch: &Watch) -> Outlook {
        self.debt = self.debt.saturating_sub(round.work);
        if self.debt > 0 {
            return Outlook::Open;
        }
        self.passes += 1;
        let mut is_counted = vec![false; self.problem.len()];
        let mut loss = 0;
        for groups in self.groups.chunk_by(|a, b| a.least == b.least).take_while(|_| !watch.is_over()) {
            let is_new = |group: &&Group| group.rows.iter().all(|&row| !is_counted[row]);
            let groups: Vec<&Group> = groups.iter().copied().filter(is_new).collect();
            let rows = distinct(groups.iter().flat_map(|group| group.rows.iter().copied()));
            let is_missing = |row: &usize| standing.plan.binary_search_by_key(row, |placed| placed.row).is_err();
            let Some(relaxed) = rows.iter().any(is_missing).then(|| self.with_gap(&groups, &rows)).flatten() else {
                continue;
            };
            let model = Model::new(&relaxed, Detail::default());
            let instance = &model.instance;
            self.debt += work_of(self.passes, groups.iter().map(|group| group.rows.len()).sum());
            match round.toolbox.best_plan(instance, None, Effort::rounds(self.passes), &watch.silent()) {
                Attempt::Found(answer) if answer.totals.bound < instance.total_value() => {
                    let without_place = model.unplaceable.iter().map(|&(row, _)| relaxed.jobs[row].value);
                    loss += instance.total_value() - answer.totals.bound + without_place.sum::<i64>();
                    for &row in &rows {
                        is_counted[row] = true;
                    }
                }
                Attempt::Impossible(_) => {
                    standing.refute(Trouble { rows, span: None });
                    return Outlook::Spent;
                }
                _ => {}
            }
        }
        standing.raise(loss);
        Outlook::spent_if(self.passes >= MOST_PASSES)
    }
}
