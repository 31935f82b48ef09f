//! Which workers a board gets, and what part of the time each.

use super::anneal::{Anneal, Temper};
use super::crowds::{self, Crowds};
use super::distances::Distances;
use super::excerpts::Excerpts;
use super::halves::Halves;
use super::nearby;
use super::packers::{Closer, Seeker};
use super::patches::Patcher;
use super::pooled::Pooled;
use super::prover::{Engine, Prover};
use super::repair::{Mood, Repair};
use super::round_robin::RoundRobin;
use super::tracks::Track;
use crate::solve::driver::PAIR;
use crate::solve::task::Task;
use crate::solve::worker::{Worker, Workers};
use crate::support::levels::VALUE;
use crate::support::limits::Watch;
use crate::timetable::board::brief::Brief;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::extras::Role;
use crate::workers::timetable::lagrangian::shortlist;
use crate::{Measure, Placement, Preference, Rule};
use slotwise_engine::Style;

/// The searches on a later board get this part of the first one's time.
const SHARE_OF_LATER_TRACKS: f64 = 0.3;

/// A relaxed plan may lie far from the previous plan, so the searches that stay near it come first.
const SHARE_OF_RELAXED_PLANS_IN_REPLANNING: f64 = 0.03;

/// The provers that keep near a previous plan mostly end within their first turns, so those come early.
const PART_OF_A_RING: f64 = 3.0;

/// Where rules bind the order of rows, only the smallest boards are proved, and those have a large share anyway.
const PART_OF_LEARNING_IN_BOUND_ORDERS: f64 = 0.06;

/// With so many partners for each item, nearly all items cost something in every plan, and weights tell nothing.
const PARTNERS_IN_A_THRONG: usize = 10;

/// That of the repair which begins at the previous plan. The other searches begin at the best, which may be far from it.
const SHARE_OF_HOMING: f64 = 3.0;

/// That of the repair which leaves no row out. Most timetables are meant to be whole.
const SHARE_OF_WANTING_ALL: f64 = 2.0;

/// Each search has the board's memory to itself. All further ones together get about a gigabyte.
const MOST_WORDS_OF_REINFORCEMENTS: usize = 1 << 25;
const SEEDS_OF_A_PAIR: u64 = 2;

/// Parts of a core's time. Repair finds room for rows; annealing lowers costs. With 0, a worker is not taken on,
/// but a repair still works until there is a plan.
struct Shares {
    repairs: &'static [f64],
    /// Of each calming repair.
    calming: f64,
    anneals: &'static [(Temper, f64)],
    /// Of what the size of the board would give them: clause learning, and branch and bound.
    learning: f64,
    branching: f64,
    /// The pooled bound, and the repair that follows its relaxed plans.
    pooling: f64,
    /// The search where the best plan falls short of a relaxed plan.
    patching: f64,
    /// The search by multipliers, and the proof by them.
    seeking: f64,
    closing: f64,
}

impl Shares {
    const FOR_VALUE: Self = Self {
        repairs: &[1.0, 1.0],
        calming: 0.0,
        anneals: &[(Temper::HOT, 0.3)],
        learning: 1.0,
        branching: 0.0,
        pooling: 0.0,
        patching: 0.0,
        seeking: 0.0,
        closing: 0.0,
    };
    const FOR_A_GOAL: Self =
        Self { repairs: &[0.25], anneals: &[(Temper::HOT, 1.0), (Temper::COOL, 1.0)], ..Self::FOR_VALUE };
    /// In schools and courses, a search that works on what is broken is some times sooner than annealing.
    const FOR_WISHES: Self = Self { repairs: &[], calming: 1.5, anneals: &[(Temper::COOL, 0.25)], ..Self::FOR_A_GOAL };
    /// Exams and leagues are best annealed.
    const FOR_ENTANGLED_WISHES: Self = Self { repairs: &[], calming: 0.12, ..Self::FOR_A_GOAL };
    /// With rules or series, only the general searches bring plans.
    const FOR_LOADS: Self = Self {
        repairs: &[0.7, 0.0],
        calming: 0.0,
        anneals: &[(Temper::PACKING, 1.5)],
        learning: 0.4,
        branching: 0.6,
        pooling: 2.0,
        patching: 0.0,
        seeking: 0.5,
        closing: 0.0,
    };
    /// Where beds or members are alike, pooling them loses little.
    const FOR_POOLING: Self = Self {
        repairs: &[0.2],
        calming: 0.0,
        anneals: &[(Temper::PACKING, 0.3)],
        learning: 0.05,
        branching: 0.1,
        pooling: 3.0,
        patching: 3.0,
        seeking: 0.7,
        closing: 0.3,
    };
    /// Where it matters which table stands beside which, it does not.
    const FOR_PARTS: Self = Self {
        repairs: &[0.1],
        calming: 0.0,
        anneals: &[(Temper::PACKING, 0.05)],
        learning: 0.02,
        branching: 0.02,
        pooling: 0.3,
        patching: 0.0,
        seeking: 4.0,
        closing: 3.0,
    };

    fn for_a_goal(brief: &Brief, board: &Board) -> Self {
        let is_throng = |(_, partners): (u32, usize)| partners >= PARTNERS_IN_A_THRONG * board.items.len();
        let shares = if brief.goals.last() != Some(&Preference::LeastPenalty) {
            Self::FOR_A_GOAL
        } else if has_wishes_within_bound_orders(brief)
            || RoundRobin::new(brief.problem, board).is_some()
            || crowds::commonest_wish(board).is_some_and(is_throng)
        {
            Self::FOR_ENTANGLED_WISHES
        } else {
            Self::FOR_WISHES
        };
        if board.has_loads { Self { learning: 0.5, branching: 0.7, pooling: 1.0, ..shares } } else { shares }
    }

    fn of(brief: &Brief, board: &Board) -> Self {
        let has_alike = || {
            board.classes.iter().any(|class| class.is_shared) || board.items.iter().any(|item| item.role != Role::Unit)
        };
        match (board.objective == VALUE, board.has_loads) {
            (false, _) => Self::for_a_goal(brief, board),
            (true, false) => Self::FOR_VALUE,
            (true, true) if !shortlist::suits(board) => Self::FOR_LOADS,
            (true, true) if board.overlaps.is_empty() && has_alike() => Self::FOR_POOLING,
            (true, true) => Self::FOR_PARTS,
        }
    }
}

/// The searches begin with the plan `start`.
pub(super) fn of<'b>(
    brief: Brief<'b>,
    board: &'b Board,
    start: &'b [Placement],
    track: Track,
    is_first: bool,
    watch: &Watch,
) -> Workers<'b, Task<'b>> {
    let shares = Shares::of(&brief, board);
    let previous = brief.previous;
    let is_bound = has_wishes_within_bound_orders(&brief);
    let mut team: Workers<Task> = Vec::new();
    let part = if is_first { 1.0 } else { SHARE_OF_LATER_TRACKS };
    if !track.cut.is_relaxed {
        team.extend(searches(brief, board, start, part, 0, watch));
        if shares.pooling > 0.0 && track.is_sound {
            let share =
                part * shares.pooling * if previous.is_empty() { 1.0 } else { SHARE_OF_RELAXED_PLANS_IN_REPLANNING };
            team.push(Box::new(Repair::new(board, start, previous, watch.seed(1), share).following_relaxed_plans()));
        }
        team.extend(Patcher::new(board, previous, part * shares.patching).map(boxed));
        team.extend(Seeker::new(board, start, previous, track.is_sound, part * shares.seeking).map(boxed));
        team.extend(Closer::new(board, previous, track.is_sound, part * shares.closing).map(boxed));
    }

    if board.has_loads && is_first && brief.goals.last() == Some(&Preference::FewestChanges) {
        let rings = nearby::rings(board, previous, start, watch).into_iter();
        team.extend(rings.filter_map(|leeways| Prover::within(board, previous, leeways, PART_OF_A_RING)).map(boxed));
    }

    let learning =
        shares.learning * if is_bound && previous.is_empty() { PART_OF_LEARNING_IN_BOUND_ORDERS } else { 1.0 };
    let learners = [Style::Cores, Style::Relaxed].map(|style| (Engine::Learning(style), learning));
    for (engine, share) in
        learners.into_iter().chain([(Engine::Branching, shares.branching)]).filter(|&(_, share)| share > 0.0)
    {
        team.extend(Prover::new(board, previous, engine, track.is_sound, share).map(boxed));
    }
    if track.is_sound {
        team.extend(Pooled::new(board, shares.pooling).map(boxed));
        team.push(Box::new(Excerpts::new(board, !start.is_empty())));
        team.extend(Halves::new(board).map(boxed));
        team.extend(Crowds::new(board).map(boxed));
    }
    if is_first && board.objective == VALUE {
        team.extend(Distances::new(brief.problem).map(boxed));
    }
    team
}

/// Further searches with other seeds, for the cores beyond the first two.
pub(super) fn reinforcements<'b>(
    brief: Brief<'b>,
    board: &'b Board,
    start: &'b [Placement],
    cores: usize,
    watch: &Watch,
) -> Workers<'b, Task<'b>> {
    let further_pairs = (cores.div_ceil(PAIR) - 1).min(MOST_WORDS_OF_REINFORCEMENTS / board.words.max(1));
    (1..=further_pairs as u64).flat_map(|pair| searches(brief, board, start, 1.0, pair, watch)).collect()
}

/// The repairs and annealings that keep one `pair` of cores busy.
pub(super) fn searches<'b>(
    brief: Brief<'b>,
    board: &'b Board,
    start: &'b [Placement],
    part: f64,
    pair: u64,
    watch: &Watch,
) -> Workers<'b, Task<'b>> {
    let (shares, previous) = (Shares::of(&brief, board), brief.previous);
    let is_replanning = board.objective == VALUE && !previous.is_empty();
    let seed = |number: u64| watch.seed(pair * SEEDS_OF_A_PAIR + number);
    let mut team: Workers<Task> = Vec::new();
    for (number, share) in (0..).zip(shares.repairs) {
        let repair = Repair::new(board, start, previous, seed(number), part * share);
        team.push(Box::new(match number {
            0 if is_replanning => repair.homing(),
            1 if !is_replanning => repair.warm(),
            _ => repair,
        }));
    }
    let may_leave_out = || board.items.iter().any(|item| item.optional_value().is_some_and(|value| value > 0));
    if board.objective == VALUE && !board.cliques.is_empty() && may_leave_out() {
        let share = part * SHARE_OF_WANTING_ALL;
        team.push(Box::new(Repair::new(board, start, previous, seed(1), share).wanting_all()));
    }
    if brief.goals.last() == Some(&Preference::FewestChanges) {
        team.push(Box::new(Repair::new(board, previous, previous, seed(1), part * SHARE_OF_HOMING).homing()));
    }
    let second_mood = if board.has_rules_that_must_hold() { Mood::INSISTING } else { Mood::FORGETFUL };
    for (number, mood) in (0..).zip([Mood::YIELDING, second_mood]).filter(|_| shares.calming > 0.0) {
        team.push(Box::new(Repair::new(board, start, previous, seed(number), part * shares.calming).calming(mood)));
    }
    for (number, &(temper, share)) in (0..).zip(shares.anneals) {
        let anneal = |temper: Temper| Anneal::new(board, previous, temper, seed(number), part * share);
        let is_new_league = temper == Temper::COOL && previous.is_empty();
        team.push(Box::new(match is_new_league.then(|| RoundRobin::new(brief.problem, board)).flatten() {
            Some(round_robin) => anneal(Temper::MENDING).of_draws(round_robin),
            None if temper == Temper::HOT && has_wishes_within_bound_orders(&brief) => anneal(Temper::LENIENT),
            None => anneal(temper),
        }));
    }
    team
}

/// Where the order of rows is bound by rules, hardly any single move leads from one plan to a better one.
fn has_wishes_within_bound_orders(brief: &Brief) -> bool {
    let binds_order = |rule: &Rule| {
        rule.weight.is_none() && rule.of.is_some() && matches!(rule.measure, Measure::InARow | Measure::Changes)
    };
    brief.objective() > VALUE && brief.rules().any(binds_order)
}

fn boxed<'b>(worker: impl Worker<Task<'b>> + 'b) -> Box<dyn Worker<Task<'b>> + 'b> {
    Box::new(worker)
}
