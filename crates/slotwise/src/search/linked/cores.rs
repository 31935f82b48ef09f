//! Bounds from *cores*: sets of jobs that lose something even with all others gone. The losses of cores add up
//! if they share no job, and their costs if they share no job that any one cost is counted over.

use crate::methods::linked::cliques;
use crate::methods::linked::complete::Complete;
use crate::methods::linked::jobs::Jobs;
use crate::methods::standing::{Aim, Standing};
use crate::model::links::CostKind;
use crate::model::{Instance, Plan, Row, Seat, StartWindow};
use crate::search::answer::Effort;
use crate::search::round::Round;
use crate::support::limits::Watch;
use crate::{Span, Value};
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

/// Each pool takes a pass over all jobs.
const MOST_POOLS: usize = 6;
/// About what it takes to solve one person's rows, for each of them.
const WORK_PER_JOB: u64 = 2000;
/// A core of neighbours has this many jobs in the first round, and grows by this factor in each.
const FIRST_SIZE: f64 = 8.0;
const GROWTH: f64 = 1.4;

fn hull(jobs: &Jobs, core: &[usize]) -> Option<Span> {
    core.iter().map(|&job| jobs.list[job].reach).reduce(Span::hull)
}

/// Pools the classes that some job may take, and bounds what the jobs lose that can take no others.
pub(in crate::search) fn of_classes(
    instance: &Instance,
    jobs: &Jobs,
    standing: &mut Standing,
    round: Round,
    watch: &Watch,
) {
    let mut menus: Vec<&[u32]> =
        left_out(jobs, &standing.plan).into_iter().map(|job| jobs.classes(&jobs.list[job])).collect();
    menus.sort_unstable_by_key(|menu| (menu.len(), *menu));
    menus.dedup();
    for menu in menus.into_iter().take(MOST_POOLS) {
        let is_confined = |&job: &usize| jobs.is_confined(&jobs.list[job], menu);
        let rows = jobs.rows(&(0..jobs.list.len()).filter(is_confined).collect::<Vec<_>>());
        let (confined, scale) = instance.subset(rows.iter().copied()).unlinked();
        let pool = confined.pooled(menu.iter().map(|&class| instance.capacity[class as usize]).sum());
        let start = rows.iter().map(|&row| standing.plan[row].map(|seat| Seat { class: 0, ..seat })).collect();
        let bound = round.toolbox.solve(&pool, standing.aim, start, Effort::rounds(0), &watch.silent()).bound;
        standing.limit_value(instance.total_value() - (pool.total_value() / scale - bound / scale));
        if standing.is_closed() || watch.is_over() {
            return;
        }
    }
}

/// Solves the jobs of each person alone, as one machine; and then the jobs that are in no core, without their links.
pub(in crate::search) fn of_people(
    instance: &Instance,
    jobs: &Jobs,
    standing: &mut Standing,
    round: Round,
    watch: &Watch,
) {
    let lost = |clique: &Vec<usize>| {
        let left_out = clique.iter().filter(|&&job| !jobs.is_placed(&standing.plan, job));
        left_out.map(|&job| instance.rows[jobs.list[job].rows.start].value).sum::<Value>()
    };
    let mut cliques = cliques::of_people(jobs);
    cliques.retain(|clique| lost(clique) > 0);
    cliques.sort_by_cached_key(|clique| (Reverse(lost(clique)), clique.len()));
    let (mut is_taken, mut loss, mut work) = (vec![false; jobs.list.len()], 0, 0);
    let (effort, watch) = (Effort::rounds(round.number / 2 + 1), &watch.silent());
    for mut clique in cliques {
        clique.retain(|&job| !is_taken[job]);
        work += WORK_PER_JOB * clique.len() as u64;
        if work > round.work + WORK_PER_JOB * jobs.list.len() as u64 || watch.is_over() {
            break;
        }
        let (diary, plan) = one_machine(instance, jobs, &clique, &standing.plan);
        let own = diary.total_value() - round.toolbox.solve(&diary, standing.aim, plan, effort, watch).bound;
        if own > 0 {
            loss += own;
            for &job in clique.iter() {
                is_taken[job] = true;
            }
            standing.trouble = standing.trouble.or(hull(jobs, &clique));
        }
    }
    standing.limit_value(instance.total_value() - loss);
    if loss > 0 && !standing.is_closed() && !watch.is_over() {
        let rows = jobs.rows(&(0..jobs.list.len()).filter(|&job| !is_taken[job]).collect::<Vec<_>>());
        let (rest, scale) = instance.subset(rows.iter().copied()).unlinked();
        let answer = round.toolbox.solve(
            &rest,
            standing.aim,
            rows.iter().map(|&row| standing.plan[row]).collect(),
            effort,
            watch,
        );
        standing.limit_value(instance.total_value() - loss - (rest.total_value() / scale - answer.bound / scale));
    }
}

/// The jobs as their people see them, with the plan for them.
fn one_machine(instance: &Instance, jobs: &Jobs, clique: &[usize], plan: &Plan) -> (Instance, Plan) {
    let (mut diary, mut seats) = (Instance::new(Arc::new(vec![vec![0]]), vec![1]), Vec::new());
    for job in clique.iter().map(|&job| &jobs.list[job]) {
        let mut windows: Vec<StartWindow> =
            job.windows.iter().map(|own| StartWindow::new(own.first + job.lead, own.last + job.lead, 0)).collect();
        windows
            .dedup_by(|next, kept| (next.first <= kept.last).then(|| kept.last = kept.last.max(next.last)).is_some());
        diary.push(Row { length: job.attended, ..instance.rows[job.rows.start] }, windows);
        seats.push(plan[job.rows.start].map(|seat| Seat { class: 0, start: seat.start + job.lead }));
    }
    (diary, seats)
}

/// Solves the surroundings of each loss exactly: of each job that is left out, or where none is, of each that costs.
pub(in crate::search) fn of_neighbours(
    instance: &Instance,
    jobs: &Jobs,
    standing: &mut Standing,
    round: Round,
    watch: &Watch,
) {
    let size = (FIRST_SIZE * GROWTH.powi(round.number as i32)) as usize;
    of_size(instance, jobs, standing, size, round.work, watch);
}

pub(in crate::search) fn of_size(
    instance: &Instance,
    jobs: &Jobs,
    standing: &mut Standing,
    size: usize,
    work: u64,
    watch: &Watch,
) {
    let is_cost = standing.aim == Aim::Cost;
    if is_cost && standing.value < instance.total_value() {
        return;
    }
    let seeds = if is_cost { costly(instance, jobs, &standing.plan) } else { left_out(jobs, &standing.plan) };
    let mut neighbours = Neighbours::new(instance, jobs);
    let (mut total, share) = (0, (work / 2 / seeds.len().max(1) as u64).max(WORK_PER_JOB * size as u64));
    for &seed in seeds.iter().take((work / share) as usize).take_while(|_| !watch.is_over()) {
        let core = neighbours.around(seed, size);
        let least = if core.is_empty() { 0 } else { least_in(instance, &jobs.rows(&core), standing, share, watch) };
        if least > 0 {
            total += least;
            for &job in core.iter().flat_map(|job| jobs.sharing_a_cost(job)) {
                neighbours.is_taken[job] = true;
            }
            standing.trouble = standing.trouble.or(hull(jobs, &core));
        }
    }
    if is_cost { standing.limit_cost(total) } else { standing.limit_value(instance.total_value() - total) }
}

fn left_out(jobs: &Jobs, plan: &Plan) -> Vec<usize> {
    jobs.bundles
        .iter()
        .filter(|bundle| bundle.value > 0)
        .map(|bundle| bundle.jobs[0])
        .filter(|&job| !jobs.is_placed(plan, job))
        .collect()
}

fn costly(instance: &Instance, jobs: &Jobs, plan: &Plan) -> Vec<usize> {
    let is_costly = |&number: &usize| {
        let (job, seat) = (&jobs.list[number], plan[jobs.list[number].rows.start]);
        match jobs.goals[jobs.goals.len() - 1] {
            CostKind::Marks(bit) => job.rows.clone().any(|row| instance.marks(row, plan[row]) & bit != 0),
            CostKind::Delay => seat.is_some_and(|seat| instance.delay(job.target, seat.start) > 0),
            CostKind::Switches => job.group.is_some_and(|group| {
                let first = plan[jobs.list[jobs.of_group[group][0]].rows.start];
                seat.zip(first).is_some_and(|(own, first)| { own.class } != { first.class })
            }),
        }
    };
    (0..jobs.list.len()).filter(is_costly).collect()
}

/// What these rows lose or cost at least. A cost is sought only where no row of value may be left out.
fn least_in(instance: &Instance, rows: &[usize], standing: &Standing, work: u64, watch: &Watch) -> i64 {
    let mut core = instance.subset(rows.iter().copied());
    if standing.aim == Aim::Cost
        && let Some(links) = &mut core.links
    {
        links.goals.drain(..links.goals.len() - 1);
    }
    let Some(links) = &core.links else { return 0 };
    let mut own = Standing::new(&core, standing.aim, rows.iter().map(|&row| standing.plan[row]).collect());
    Complete::by_branching().run(&core, &Jobs::new(&core, links), &mut own, work, watch);
    if standing.aim == Aim::Cost { own.least_cost } else { core.total_value() - own.bound }
}

/// Finds the jobs that could get in each other's way.
struct Neighbours<'a> {
    jobs: &'a Jobs,
    instance: &'a Instance,
    /// In order of their first starts.
    by_time: Vec<usize>,
    is_taken: Vec<bool>,
}

impl<'a> Neighbours<'a> {
    fn new(instance: &'a Instance, jobs: &'a Jobs) -> Self {
        let mut by_time: Vec<usize> = (0..jobs.list.len()).collect();
        by_time.sort_by_key(|&job| jobs.list[job].reach.start);
        Self { jobs, instance, by_time, is_taken: vec![false; jobs.list.len()] }
    }

    /// About `size` jobs in whole bundles and in order, outwards from `seed`. Of the neighbours of each job, those with the
    /// least freedom come first.
    fn around(&mut self, seed: usize, size: usize) -> Vec<usize> {
        let (jobs, mut core, mut queue) = (self.jobs, Vec::new(), VecDeque::from([seed]));
        let mut expanded = 0;
        while core.len() < size {
            if let Some(job) = queue.pop_front() {
                let members = &jobs.bundles[jobs.list[job].bundle].jobs;
                if members.iter().any(|&member| self.is_taken[member]) {
                    continue;
                }
                core.extend(members.iter().filter(|&&member| !std::mem::replace(&mut self.is_taken[member], true)));
            } else if let Some(&job) = core.get(expanded) {
                queue = self.of(job, size).into();
                expanded += 1;
            } else {
                break;
            }
        }
        for &job in core.iter() {
            self.is_taken[job] = false;
        }
        core.sort_unstable();
        core
    }

    fn of(&self, number: usize, size: usize) -> Vec<usize> {
        let (jobs, job) = (self.jobs, &self.jobs.list[number]);
        let middle = self.by_time.partition_point(|&other| jobs.list[other].reach.start < job.reach.start);
        let units: usize = jobs.classes(job).iter().map(|&class| self.instance.capacity[class as usize] as usize).sum();
        let margin = 4 * (size + units);
        let near = &self.by_time[middle.saturating_sub(margin)..(middle + margin).min(self.by_time.len())];
        let shares_class = |other: &&usize| {
            jobs.classes(&jobs.list[**other]).iter().any(|class| jobs.classes(job).binary_search(class).is_ok())
        };
        let by_people = job.people.iter().flat_map(|&person| &jobs.of_person[person]);
        let meets = |&other: &usize| {
            jobs.list[other].reach.start < job.reach.end && job.reach.start < jobs.list[other].reach.end
        };
        let mut neighbours: Vec<usize> =
            by_people.chain(near.iter().filter(shares_class)).copied().filter(meets).collect();
        neighbours.extend(job.group.iter().flat_map(|&group| &jobs.of_group[group]));
        neighbours.retain(|&other| !self.is_taken[other]);
        neighbours.sort_by_key(|&other| {
            let other = &jobs.list[other];
            let is_tied = other.people.iter().any(|person| job.people.contains(person))
                || (job.group.is_some() && other.group == job.group);
            (!is_tied, other.last_start().abs_diff(other.reach.start), jobs.classes(other).len())
        });
        neighbours
    }
}
