//! Makes a plan ready for people: adds the rows that still have room, tidies it, and finds the rules in the others' way.

use super::board::build::{Brief, Cut, build};
use super::board::layout::Board;
use super::ground::grain;
use super::ground::plain::without_rules;
use super::ground::spots::distinct;
use super::play::hand_out::{placements, places_of};
use super::play::moves::Mover;
use super::play::obstacles::{self, Obstacles};
use super::play::settle::{self, GENTLY};
use super::play::state::State;
use super::solve::driver::Task;
use super::solve::worker::Best;
use super::terms::ledger::HARD;
use super::terms::term::Origin;
use crate::problem::fit::Problem;
use crate::support::limits::Watch;
use crate::{Error, Span};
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
    /// On a board with loads: what is in its way unless it has room somewhere, and the pools that cost it some start.
    pub obstacles: Option<Obstacles>,
    pub short_pools: Vec<usize>,
}

/// With a prospect for each row that is left out, unless it has no place even alone or the time ran out.
pub(crate) fn finished(task: Task, best: Best, watch: &Watch) -> Result<(Best, FxHashMap<usize, Prospect>), Error> {
    let (brief, problem) = (&task.brief, task.brief.problem);
    let natural = grain::natural(problem, std::iter::empty());
    // A reason speaks of every start, so the finest grain comes first where one is needed.
    let lacks_rows = best.plan.chunk_by(|a, b| a.row == b.row).count() < problem.jobs.len();
    let tidy_grain = grain::rough(problem, natural).unwrap_or(natural);
    let board_of = |grain, plan: &Best| {
        let cut = Cut { grain, keeps_old_resources_apart: false, is_relaxed: false, keeps_forbidden: true };
        build(brief, cut, &plan.plan, watch).ok()
    };

    let (mut best, coarse) = (best.clone(), board_of(tidy_grain, &best));
    if let Some(board) = &coarse {
        best = settled(task, board, best, true, watch)?;
    }
    let fine =
        (lacks_rows && tidy_grain != grain::step(problem)).then(|| board_of(grain::step(problem), &best)).flatten();
    if let Some(board) = &fine {
        best = settled(task, board, best, false, watch)?;
    }
    let prospects = fine.or(coarse).map(|board| prospects(&board, &best, watch));
    Ok((best, prospects.unwrap_or_default()))
}

/// If a row has no start even alone, the pools that cost it some, since too few of their members are open then.
pub(crate) fn short_pools(problem: &Problem, row: usize, watch: &Watch) -> Option<Vec<usize>> {
    let alone = problem.of_rows(&[row]);
    let brief = Brief { problem: &alone, plain: &without_rules(&alone), goals: &[], previous: &[] };
    let grain = grain::natural(&alone, std::iter::empty());
    let cut = Cut { grain, keeps_old_resources_apart: false, is_relaxed: false, keeps_forbidden: true };
    let mut board = build(&brief, cut, &[], watch).ok()?;
    board.items.first()?.menu.offers.is_empty().then(|| board.short_pools.remove(&0).unwrap_or_default())
}

fn settled(task: Task, board: &Board, best: Best, tidies: bool, watch: &Watch) -> Result<Best, Error> {
    let mut state = State::new(board);
    let mut mover = Mover::new(&state, 0);
    let before = places_of(board, &best.plan);
    state.load(&before, watch);
    if state.places.iter().filter(|place| place.is_somewhere()).count() < best.plan.len() {
        return Ok(best);
    }
    settle::fill(&mut state, &mut mover, true, watch);
    if tidies {
        settle::tidy(&mut state, &mut mover, watch);
        settle::fill(&mut state, &mut mover, true, watch);
    }
    if state.places == before {
        return Ok(best);
    }
    // Handing the resources out afresh may lose some of those that were kept.
    let old = if task.brief.previous.is_empty() { &[][..] } else { &best.plan };
    let new = task.judge(placements(board, &state.places, old))?;
    Ok(if new.costs <= best.costs { new } else { best })
}

fn prospects(board: &Board, best: &Best, watch: &Watch) -> FxHashMap<usize, Prospect> {
    let mut state = State::new(board);
    let (mut mover, mut prospects) = (Mover::new(&state, 0), FxHashMap::default());
    if state.load(&places_of(board, &best.plan), watch).is_none() {
        return prospects;
    }
    for (item, own) in (0..).zip(&board.items) {
        if state.work > WORK_OF_LATE_PROSPECTS && watch.is_over() {
            break;
        } else if state.place(item).is_somewhere() || prospects.contains_key(&own.row) {
            continue;
        }
        let spans = own.menu.offers.iter().map(|offer| board.spots.get(offer.spot).span()).collect();
        let obstacles = board.has_loads.then(|| obstacles::of(&mut state, item)).flatten();
        let short_pools = board.short_pools.get(&own.row).cloned().unwrap_or_default();
        let mut prospect = Prospect { spans, rules: Vec::new(), has_room: false, obstacles, short_pools };
        let has_room_alone = prospect.obstacles.is_none();
        for aim in settle::aims(&state, item).take_while(|_| has_room_alone) {
            if mover.shift(&mut state, item, aim, GENTLY) {
                prospect.has_room |= state.costs()[HARD] == 0;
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
    let tolls = own.tolls.iter().filter(|toll| toll.price.level == HARD).filter_map(|toll| toll.origin);
    let terms =
        own.terms.iter().chain(own.class_terms.iter().map(|(_, term)| term)).map(|&term| &board.terms[term as usize]);
    let companies = own.companies.iter().map(|&company| &board.companies[company as usize]);
    let on_pairs =
        companies.filter(|company| board.laws[company.law as usize].level == HARD).flat_map(|company| &company.origins);
    tolls
        .chain(terms.filter(|term| term.price.level == HARD).filter_map(|term| term.origin))
        .chain(on_pairs.map(|&(_, origin)| origin))
}

/// The rules that must hold, and that the item is part of breaking.
fn broken_rules(state: &State, item: u32) -> Vec<Origin> {
    let (board, own, place) = (state.board, state.board.item(item), state.place(item));
    if !place.is_somewhere() {
        return Vec::new();
    }
    let tolls = own.tolls.iter().filter(|toll| toll.price.level == HARD && (toll.units)(place) > 0);
    let terms = own.terms_in(place.class).map(|term| &board.terms[term as usize]).filter(|term| {
        term.price.level == HARD
            && term.periods.of(place.spot).is_some_and(|period| term.cost(period, &state.memory) > 0)
    });
    let mut rules: Vec<Origin> =
        tolls.filter_map(|toll| toll.origin).chain(terms.filter_map(|term| term.origin)).collect();
    for company in own.companies.iter().map(|&company| &board.companies[company as usize]) {
        let law = &board.laws[company.law as usize];
        let counts = |item: u32| {
            state.place(item).is_somewhere() && company.class.is_none_or(|class| class == state.place(item).class)
        };
        let others = || company.items.iter().copied().filter(|&other| other != item && counts(other) && counts(item));
        let is_broken = |&&(index, _): &&(usize, Origin)| {
            others().any(|other| law.spacings[index].0.is_broken(place.spot, state.place(other).spot))
        };
        rules.extend(company.origins.iter().filter(|_| law.level == HARD).filter(is_broken).map(|&(_, origin)| origin));
    }
    rules
}
