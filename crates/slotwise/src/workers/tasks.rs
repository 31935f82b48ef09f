//! Lowers one level of a task: cuts it into parts, and says which workers each gets.

use super::instances::TOOLBOX;
use super::parts::{self, share_of};
use super::relaxation::{plain::Plain, tree::Tree};
use super::timetable::boards::{Boards, Shelf};
use crate::problem::fit::Problem;
use crate::solve::driver::{Driver, Effort, PAIR, Part, Team};
use crate::solve::search::Trouble;
use crate::solve::task::{Note, Prepared, Start, Suspects, Task, TaskStanding};
use crate::solve::worker::Workers;
use crate::support::distinct;
use crate::support::levels::Costs;
use crate::support::limits::{Totals, Watch};
use crate::{Method, Placement};
use rayon::prelude::*;

/// A round is this much work at first, for each row and at least. Rounds grow by a quarter, up to some 20 milliseconds.
const FIRST_WORK_PER_ROW: u64 = 3000;
const LEAST_WORK: u64 = 100_000;
const MOST_WORK: u64 = 20_000_000;
const GROWTH: f64 = 1.25;
/// After about a third of a second, all cores join in. A quicker run takes the same course on any machine. The cases
/// that can be searched exhaustively never last that long.
const ROUNDS_ON_TWO_CORES: u32 = if cfg!(test) { 1 } else { 32 };

/// Improves a standing of the task. With goals it must have a plan.
///
/// The rounds of `effort` are those of an instance, which double.
pub(crate) fn lower(task: Task, standing: TaskStanding, start: Start, effort: Effort, watch: &Watch) -> TaskStanding {
    let rows_of_parts = if standing.is_closed() { Vec::new() } else { parts::cut(task) };
    let Some(brief) = task.brief().filter(|_| rows_of_parts.len() > 1) else {
        return search(vec![(task, standing, start)], |mut only| only.swap_remove(0), effort, watch);
    };
    let piece =
        |rows: &Vec<usize>| (brief.problem.of_rows(rows), share_of(task.previous, rows), share_of(start.hint, rows));
    let pieces: Vec<(Problem, Vec<Placement>, Vec<Placement>)> = rows_of_parts.par_iter().map(piece).collect();
    let prepared: Vec<Prepared> =
        pieces.par_iter().map(|(problem, previous, _)| Prepared::new(problem, previous)).collect();
    let parts = (&rows_of_parts, &pieces, &prepared).into_par_iter().map(|(rows, (_, previous, hint), problem)| {
        let part = Task { problem, previous, goals: task.goals };
        (part, part.standing(standing.has_plan().then(|| share_of(&standing.plan, rows))), Start { hint, ..start })
    });
    search(parts.collect(), |standings| joined(task, &rows_of_parts, standings), effort, watch)
}

/// `join` makes the standing of the whole from those of its parts.
fn search<'t>(
    parts: Vec<(Task<'t>, TaskStanding, Start<'t>)>,
    join: impl Fn(Vec<TaskStanding>) -> TaskStanding,
    effort: Effort,
    watch: &Watch,
) -> TaskStanding {
    let (rounds, onlooker) = (short_rounds(effort.rounds), parts[0].2.onlooker);
    let effort_alone = (parts.len() == 1 && onlooker.is_none()).then_some(effort);
    // Side questions have a limited effort, and many are asked at once.
    let is_side_question = rounds < u32::MAX;
    let shelf = |(task, standing, _): &(Task, TaskStanding, Start)| {
        let brief = || if is_side_question { task.brief() } else { task.brief_to_search() };
        Shelf::new((!standing.is_closed()).then(brief).flatten())
    };
    let shelves: Vec<Shelf> = parts.iter().map(shelf).collect();
    let threads = if is_side_question { 1 } else { rayon::current_num_threads() };
    let all_rows = parts.iter().map(|(task, ..)| task.problem.request.len()).sum::<usize>().max(1);
    let team = |((task, standing, start), shelf): ((Task<'t>, TaskStanding, Start<'t>), _)| {
        let cores = (threads * task.problem.request.len()).div_ceil(all_rows);
        let boards = Boards::new(task, shelf);
        let part =
            TaskPart { task, start, effort_alone, rounds, boards, has_begun: false, cores, is_reinforced: false };
        Team::new(part, standing)
    };
    let mut driver = Driver::new(&TOOLBOX, parts.into_iter().zip(&shelves).map(team).collect(), Totals::NOTHING);
    let mut last_seen = None;
    driver.run_looking(Effort { rounds, ..effort }, watch, |driver| {
        let Totals { value, bound, cost, least_cost, .. } = driver.totals();
        let now = Some((value, bound, cost, least_cost));
        if let Some(onlooker) = onlooker.filter(|_| now != last_seen) {
            onlooker(&mut || {
                last_seen = now;
                join(driver.teams.iter().map(|team| team.standing.clone()).collect())
            });
        }
    });
    join(driver.teams.into_iter().map(|team| team.standing).collect())
}

/// How many rounds of a task do about as much as so many of an instance: 8 for each, until doubling overtakes that.
fn short_rounds(doubling_rounds: u32) -> u32 {
    doubling_rounds.max(1).saturating_mul(8).saturating_add(2u32.saturating_pow(doubling_rounds) / 8)
}

struct TaskPart<'a> {
    task: Task<'a>,
    start: Start<'a>,
    /// If it is the only part, and nobody looks on between rounds.
    effort_alone: Option<Effort>,
    rounds: u32,
    boards: Boards<'a>,
    has_begun: bool,
    /// Its part of the machine, by its rows; and whether it has workers for that.
    cores: usize,
    is_reinforced: bool,
}

impl<'a> Part<'a> for TaskPart<'a> {
    type Form = Task<'a>;

    fn form(&self) -> &Task<'a> {
        &self.task
    }

    fn work(&self, round: u32) -> u64 {
        let first = (FIRST_WORK_PER_ROW * self.task.problem.request.len() as u64).max(LEAST_WORK);
        (first as f64 * GROWTH.powi(round.min(i32::MAX as u32) as i32)).min(MOST_WORK as f64) as u64
    }

    fn width(&self, round: u32) -> usize {
        if round < ROUNDS_ON_TWO_CORES { PAIR } else { self.cores.max(PAIR) }
    }

    /// Boards take long to build, so they wait while the relaxation may do without them.
    fn recruit(
        &mut self,
        standing: &mut TaskStanding,
        round: u32,
        are_idle: bool,
        watch: &Watch,
    ) -> Workers<'a, Task<'a>> {
        let mut recruits: Workers<Task> = Vec::new();
        if !std::mem::replace(&mut self.has_begun, true) {
            if let Some(plain) = Plain::for_part(self.task, self.start, self.effort_alone, self.boards.are_untried()) {
                standing.notes.relaxation_leads = true;
                return vec![Box::new(plain)];
            } else if let Some(tree) = Tree::for_part(self.task, self.start, standing, self.rounds, watch) {
                standing.notes.relaxation_leads = self.task.problem.has_only_rules();
                recruits.push(Box::new(tree));
            }
        } else if (are_idle || watch.is_over()) && !self.task.problem.is_plain() {
            standing.notes.relaxation_leads = false;
        }
        if !standing.notes.relaxation_leads {
            recruits.splice(..0, self.boards.recruit(standing, self.start.hint, are_idle, watch));
        }
        if self.width(round) > PAIR && !self.boards.are_untried() && !std::mem::replace(&mut self.is_reinforced, true) {
            recruits.extend(self.boards.reinforce(self.cores, watch));
        }
        recruits
    }

    fn is_owed_a_round(&self, standing: &TaskStanding) -> bool {
        !self.has_begun || (!standing.has_plan() && self.boards.are_untried() && !self.task.problem.is_plain())
    }

    fn review(&mut self, standing: &mut TaskStanding, work: Option<u64>, watch: &Watch) {
        self.boards.check_claim(standing, work, watch);
        // One part without a plan would leave the whole with none.
        if work.is_none() && !standing.has_plan() && !standing.is_impossible && !self.task.problem.is_plain() {
            standing.offer(&self.task, Vec::new());
        }
    }
}

fn joined(task: Task, rows_of_parts: &[Vec<usize>], parts: Vec<TaskStanding>) -> TaskStanding {
    let mut whole = task.standing(None);
    let mut plan = Vec::new();
    let mut costs = Costs::default();
    let mut open_rows = Vec::new();
    for (rows, part) in rows_of_parts.iter().zip(&parts) {
        let originals = |places: &[usize]| places.iter().map(|&place| rows[place]).collect::<Vec<_>>();
        if !part.has_plan() && part.notes.suspects.stamp > 0 {
            let Suspects { rows, circles } = &*part.notes.suspects.content;
            let circles = circles.iter().map(|circle| originals(circle)).collect();
            whole.notes.suspects = Note::new(0, Suspects { rows: originals(rows), circles });
        }
        if part.is_impossible {
            let Trouble { rows: culprits, span } = &part.notes.culprits;
            whole.refute(Trouble {
                rows: if culprits.is_empty() { rows.clone() } else { originals(culprits) },
                span: *span,
            });
            return whole;
        }
        plan.extend(part.plan.iter().map(|placed| Placement { row: rows[placed.row], ..*placed }));
        for (sum, cost) in costs.iter_mut().zip(part.costs()) {
            *sum = sum.saturating_add(cost);
        }
        if !part.is_closed() {
            open_rows.extend(part.notes.open_rows.as_ref().map_or_else(|| rows.clone(), |open| originals(open)));
        }
        whole.notes.has_had_board |= part.notes.has_had_board;
        whole.notes.is_too_large |= part.notes.is_too_large;
    }
    plan.sort_by_key(|placed| placed.row);
    whole.take(costs, plan);
    whole.raise(parts.iter().map(TaskStanding::least).fold(0, i64::saturating_add));
    whole.notes.open_rows = Some(open_rows);
    whole.notes.methods = distinct(parts.into_iter().flat_map(|part| part.notes.methods).chain([Method::Search]));
    whole
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::fit::{Job, Window};
    use crate::support::levels::VALUE;
    use crate::{Group, Links, Measure, Person, Rule, Stock};

    const CLASSES: usize = 30;
    const PERIODS: i64 = 30;
    const JOINT_LESSONS_IN_A_PERIOD: usize = 2;

    /// Neither classes nor teachers have a free period, and some lessons have two of each.
    fn full_school(required: bool, random: &mut fastrand::Rng) -> Problem {
        let (mut classes, mut teachers) = (Vec::from_iter(0..CLASSES), Vec::from_iter(CLASSES..2 * CLASSES));
        let mut links = Vec::new();
        for _ in 0..PERIODS {
            random.shuffle(&mut classes);
            random.shuffle(&mut teachers);
            let people: Vec<usize> = classes.iter().zip(&teachers).flat_map(|(&class, &own)| [class, own]).collect();
            let (joint, single) = people.split_at(4 * JOINT_LESSONS_IN_A_PERIOD);
            let lessons = joint.chunks(4).chain(single.chunks(2));
            links.extend(lessons.map(|who| Links { who: distinct(who.iter().copied()), ..Links::default() }));
        }
        random.shuffle(&mut links);
        let lessons = vec![Job { required, ..Job::new(1, vec![Window::new(0, PERIODS)]) }; links.len()];
        let stock = Stock { people: vec![Person::default(); 2 * CLASSES], ..Stock::like(CLASSES) };
        Problem { links, ..Problem::new(lessons, stock) }
    }

    fn whole_plan(problem: &Problem) -> TaskStanding {
        let (prepared, watch) = (Prepared::new(problem, &[]), Watch::unlimited());
        let task = Task::for_value(&prepared);
        let standing = lower(task, task.standing(None), Start::default(), Effort::FULL, &watch);
        assert_eq!((standing.costs()[VALUE], standing.finder, watch.fault()), (0, "repair", None));
        standing
    }

    #[test]
    fn lessons_follow_each_other_wherever_the_day_begins() {
        let (length, opening) = (45, 8 * 60);
        let mut problem = full_school(true, &mut fastrand::Rng::with_seed(2));
        for lesson in &mut problem.jobs {
            (lesson.duration, lesson.windows[0]) = (length, Window::new(opening, opening + length * PERIODS));
        }
        assert!(whole_plan(&problem).plan.iter().all(|placed| (placed.start - opening) % length == 0));
    }

    #[test]
    fn a_full_timetable_gets_the_repair_though_no_rule_must_hold() {
        let mut random = fastrand::Rng::with_seed(1);
        for (required, has_wish) in [(true, false), (false, false), (true, true), (false, true)] {
            let mut problem = full_school(required, &mut random);
            let group = Group { least: Some(2), ..Group::new(vec![0, 1]) };
            let wish = Rule { weight: Some(1), ..Rule::new(Measure::Apart, vec![group]) };
            problem.rulebook.rules.extend(has_wish.then_some(wish));
            let settled = "no row counts as settled by a search whose plan is not the best";
            assert_eq!(whole_plan(&problem).notes.open_rows, None, "{settled}");
        }
    }
}
