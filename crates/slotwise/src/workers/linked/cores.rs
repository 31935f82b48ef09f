//! Bounds from *cores*: sets of jobs that lose something even with all others gone. The losses of cores add up
//! if they share no job.

use crate::workers::linked::cliques;

use crate::solve::standing::Standing;
use crate::workers::linked::jobs::Jobs;

use crate::model::{Instance, Plan, Row, Seat, StartWindow};
use crate::solve::driver::Effort;
use crate::solve::worker::Round;
use crate::support::limits::Watch;
use crate::{Span, Value};
use std::cmp::Reverse;

use std::sync::Arc;

/// Each pool takes a pass over all jobs.
const MOST_POOLS: usize = 6;
/// About what it takes to solve one person's rows, for each of them.
const WORK_PER_JOB: u64 = 2000;

fn hull(jobs: &Jobs, core: &[usize]) -> Option<Span> {
    core.iter().map(|&job| jobs.list[job].reach).reduce(Span::hull)
}

/// Pools the classes that some job may take, and bounds what the jobs lose that can take no others.
pub(crate) fn of_classes(instance: &Instance, jobs: &Jobs, standing: &mut Standing, round: Round, watch: &Watch) {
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
        let bound = round.toolbox.solve(&pool, standing.aim, start, Effort::rounds(0), &watch.silent()).totals.bound;
        standing.by("pooled stock").limit_value(instance.total_value() - (pool.total_value() / scale - bound / scale));
        if standing.is_closed() || watch.is_over() {
            return;
        }
    }
}

/// Solves the jobs of each person alone, as one machine; and then the jobs that are in no core, without their links.
pub(crate) fn of_people(instance: &Instance, jobs: &Jobs, standing: &mut Standing, round: Round, watch: &Watch) {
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
        let own = diary.total_value() - round.toolbox.solve(&diary, standing.aim, plan, effort, watch).totals.bound;
        if own > 0 {
            loss += own;
            for &job in clique.iter() {
                is_taken[job] = true;
            }
            standing.trouble = standing.trouble.or(hull(jobs, &clique));
        }
    }
    standing.by("each person alone").limit_value(instance.total_value() - loss);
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
        standing
            .limit_value(instance.total_value() - loss - (rest.total_value() / scale - answer.totals.bound / scale));
    }
}

/// The jobs as their people see them, with the plan for them.
fn one_machine(instance: &Instance, jobs: &Jobs, clique: &[usize], plan: &Plan) -> (Instance, Plan) {
    let (mut diary, mut seats) = (Instance::new(Arc::new(vec![vec![0]]), vec![1]), Vec::new());
    for job in clique.iter().map(|&job| &jobs.list[job]) {
        let mut windows: Vec<StartWindow> =
            job.windows.iter().map(|own| StartWindow::new(own.first + job.lead, own.last + job.lead, 0)).collect();
        windows.dedup_by(|next, kept| {
            let overlaps = next.first <= kept.last;
            if overlaps {
                kept.last = kept.last.max(next.last);
            }
            overlaps
        });
        diary.push(Row { length: job.attended, ..instance.rows[job.rows.start] }, windows);
        seats.push(plan[job.rows.start].map(|seat| Seat { class: 0, start: seat.start + job.lead }));
    }
    (diary, seats)
}

fn left_out(jobs: &Jobs, plan: &Plan) -> Vec<usize> {
    jobs.bundles
        .iter()
        .filter(|bundle| bundle.value > 0)
        .map(|bundle| bundle.jobs[0])
        .filter(|&job| !jobs.is_placed(plan, job))
        .collect()
}
