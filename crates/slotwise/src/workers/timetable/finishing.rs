//! Makes a plan ready for people: adds the rows that still have room, tidies it, and finds the rules in the others'
//! way.

use super::build::{Cut, build};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::solve::task::{Task, TaskStanding};
use crate::support::distinct;
use crate::support::levels::HARD;
use crate::support::limits::Watch;
use crate::timetable::board::brief::Brief;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::grain;
use crate::timetable::domains::plain::without_rules;
use crate::timetable::moves::chains::Mover;
use crate::timetable::moves::hand_out::{placements, places_of};
use crate::timetable::moves::obstacles::{self, Obstacles};
use crate::timetable::moves::settle::{self, GENTLY};
use crate::timetable::moves::state::State;
use crate::timetable::terms::term::Origin;
use crate::{Placement, Span, Time};
use rustc_hash::FxHashMap;

/// Rows are looked at for some tenths of a second after the time is up.
const WORK_OF_LATE_PROSPECTS: u64 = 200_000_000;

/// What a row that is left out would meet at the starts that it could have.
pub(crate) struct Prospect {
    /// From each start to the end of its last slot.
    pub spans: Vec<Span>,
    /// Rules of which one would be broken wherever it has room.
    pub rules: Vec<Origin>,
    /// Whether it has room where none is.
    pub has_room: bool,
    /// Whether it is in a block for which no start has room, whatever the rules.
    pub lacks_common_start: bool,
    /// On a board with loads: what is in its way unless it has room somewhere, and the pools that cost it some start.
    pub obstacles: Option<Obstacles>,
    pub short_pools: Vec<usize>,
}

/// Returns a prospect for each row that is left out, unless it has no place even alone or the time ran out.
pub(crate) fn finish(
    task: Task,
    standing: &mut TaskStanding,
    tidies: bool,
    watch: &Watch,
) -> FxHashMap<usize, Prospect> {
    let Some(brief @ Brief { problem, .. }) = task.brief() else { return FxHashMap::default() };
    let lacks_rows = |plan: &[Placement]| plan.chunk_by(|a, b| a.row == b.row).count() < problem.jobs.len();
    let natural = grain::natural(problem, std::iter::empty());
    let tidy_cut = naming_cut(grain::rough(problem, natural).unwrap_or(natural));
    let mut finest = tidies.then(|| build(&brief, tidy_cut, &standing.plan, watch).ok()).flatten();
    if let Some(board) = &finest {
        settle_on(board, task, standing, true, watch);
    }

    // A reason speaks of every start of its row. The other rows stay where they are, which keeps that board small.
    let fine_cut = naming_cut(grain::step(problem));
    if lacks_rows(&standing.plan) && (finest.is_none() || fine_cut != tidy_cut) {
        let mut pinned = problem.clone();
        for placed in &standing.plan {
            pinned.jobs[placed.row].pinned_start = Some(placed.start);
        }
        let brief = Brief { problem: &pinned, plain: &without_rules(&pinned), ..brief };
        if let Ok(board) = build(&brief, fine_cut, &[], watch) {
            settle_on(&board, task, standing, false, watch);
            finest = Some(board);
        }
    }
    let board = finest.filter(|_| lacks_rows(&standing.plan));
    board.map(|board| prospects(problem, &board, &standing.plan, watch)).unwrap_or_default()
}

/// The rows that have no start even alone and whatever the rules, though their windows have room. With each come the
/// pools that cost it some start, since too few of their members are open then.
pub(crate) fn without_start(problem: &Problem, watch: &Watch) -> FxHashMap<usize, Vec<usize>> {
    let unruled = Problem { rulebook: problem.rulebook.with_rules(Vec::new()), ..problem.clone() };
    let brief = Brief { problem: &unruled, plain: &without_rules(problem), goals: &[], previous: &[] };
    let Ok(board) = build(&brief, naming_cut(grain::natural(problem, std::iter::empty())), &[], watch) else {
        return FxHashMap::default();
    };
    let startless = board.items.iter().filter(|item| item.domain.offers.is_empty() && !board.is_cut_short);
    startless.map(|item| (item.row, board.short_pools.get(&item.row).cloned().unwrap_or_default())).collect()
}

/// A board on which whatever is in a row's way can be named.
fn naming_cut(grain: Time) -> Cut {
    Cut { keeps_forbidden: true, ..Cut::of(grain) }
}

fn settle_on(board: &Board, task: Task, standing: &mut TaskStanding, tidies: bool, watch: &Watch) {
    let mut state = State::new(board);
    let mut mover = Mover::new(&state, 0);
    let before = places_of(board, &standing.plan);
    state.load(&before, watch);
    if state.places.iter().filter(|place| place.is_somewhere()).count() < standing.plan.len() {
        return;
    }
    settle::fill(&mut state, &mut mover, true, watch);
    if tidies {
        settle::tidy(&mut state, &mut mover, watch);
        settle::fill(&mut state, &mut mover, true, watch);
    }
    if state.places == before {
        return;
    }
    // Handing the resources out afresh may lose some of those that were kept.
    let old = if task.previous.is_empty() { &[][..] } else { &standing.plan };
    standing.offer(&task, placements(board, &state.places, old));
}

fn prospects(problem: &Problem, board: &Board, plan: &[Placement], watch: &Watch) -> FxHashMap<usize, Prospect> {
    let mut state = State::new(board);
    let (mut mover, mut prospects) = (Mover::new(&state, 0), FxHashMap::default());
    if state.load(&places_of(board, plan), watch).is_none() {
        return prospects;
    }
    let is_late = |state: &State| state.work > WORK_OF_LATE_PROSPECTS && watch.is_over();
    for (item, own) in (0..).zip(&board.items) {
        if is_late(&state) {
            break;
        } else if state.place(item).is_somewhere() || board.is_reserve(item) || prospects.contains_key(&own.row) {
            continue;
        }
        let spans = own.domain.offers.iter().map(|offer| board.spots.get(offer.spot).span()).collect();
        let obstacles = board.has_loads.then(|| obstacles::of(&mut state, item)).flatten();
        let short_pools = board.short_pools.get(&own.row).cloned().unwrap_or_default();
        let mut prospect =
            Prospect { spans, rules: Vec::new(), has_room: false, lacks_common_start: false, obstacles, short_pools };
        prospect.lacks_common_start = problem.links_of(own.row).together.is_some();
        let has_room_alone = prospect.obstacles.is_none();
        for aim in settle::aims(&state, item).take_while(|_| has_room_alone) {
            if is_late(&state) {
                return prospects;
            } else if mover.shift(&mut state, item, aim, GENTLY) {
                prospect.has_room |= state.costs()[HARD] == 0;
                prospect.lacks_common_start = false;
                let broken: Vec<Origin> = board.items_of(own.row).flat_map(|own| broken_rules(&state, own)).collect();
                if !broken.iter().any(|origin| prospect.rules.contains(origin)) {
                    prospect.rules.extend(broken.first());
                }
                state.take_back();
            }
        }
        // Not every way to place a bundle is tried, so any of its rules may be in the way.
        let of_bundle = own
            .bundle
            .iter()
            .flat_map(|&bundle| &board.bundles[bundle as usize])
            .flat_map(|&own| hard_rules(board, own));
        prospect.rules = distinct(prospect.rules.iter().copied().chain(of_bundle));
        prospects.insert(own.row, prospect);
    }
    prospects
}

fn hard_rules(board: &Board, item: u32) -> impl Iterator<Item = Origin> {
    let own = board.item(item);
    let unary_costs = own
        .unary_costs
        .iter()
        .filter(|unary_cost| unary_cost.price.level == HARD)
        .filter_map(|unary_cost| unary_cost.origin);
    let terms =
        own.terms.iter().chain(own.class_terms.iter().map(|(_, term)| term)).map(|&term| &board.terms[term as usize]);
    let pair_groups = own.pair_groups.iter().map(|&pair_group| &board.pair_groups[pair_group as usize]);
    let on_pairs = pair_groups
        .filter(|pair_group| board.pair_costs[pair_group.pair_cost as usize].level == HARD)
        .flat_map(|pair_group| &pair_group.origins);
    unary_costs
        .chain(terms.filter(|term| term.price.level == HARD).filter_map(|term| term.origin))
        .chain(on_pairs.map(|&(_, origin)| origin))
}

/// The rules that must hold, and that the item is part of breaking.
fn broken_rules(state: &State, item: u32) -> Vec<Origin> {
    let (board, own, place) = (state.board, state.board.item(item), state.place(item));
    if !place.is_somewhere() {
        return Vec::new();
    }
    let unary_costs =
        own.unary_costs.iter().filter(|unary_cost| unary_cost.price.level == HARD && (unary_cost.units)(place) > 0);
    let terms = own.terms_in(place.class).map(|term| &board.terms[term as usize]).filter(|term| {
        term.price.level == HARD
            && term.periods.of(place.spot).is_some_and(|period| term.cost(period, &state.memory) > 0)
    });
    let mut rules: Vec<Origin> =
        unary_costs.filter_map(|unary_cost| unary_cost.origin).chain(terms.filter_map(|term| term.origin)).collect();
    for pair_group in own.pair_groups.iter().map(|&pair_group| &board.pair_groups[pair_group as usize]) {
        let pair_cost = &board.pair_costs[pair_group.pair_cost as usize];
        let counts = |item: u32| {
            state.place(item).is_somewhere() && pair_group.class.is_none_or(|class| class == state.place(item).class)
        };
        let others =
            || pair_group.items.iter().copied().filter(|&other| other != item && counts(other) && counts(item));
        let is_broken = |&&(index, _): &&(usize, Origin)| {
            others().any(|other| pair_cost.spacings[index].0.is_broken(place.spot, state.place(other).spot))
        };
        rules.extend(
            pair_group.origins.iter().filter(|_| pair_cost.level == HARD).filter(is_broken).map(|&(_, origin)| origin),
        );
    }
    rules
}
