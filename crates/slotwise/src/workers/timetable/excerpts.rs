//! Bounds and refutations from a few items at a time, for boards that are too large to prove whole.
//!
//! What one course or one teacher must cost alone, it costs in every plan. Such costs add up as long as no source of
//! cost is counted twice. Each pass looks further around what is broken, and gives each excerpt more work.

use super::floors;
use super::prover::EFFORT_OF_A_PLACE;
use super::statement::{self, Excerpt, Source};
use crate::Span;
use crate::solve::search::Trouble;
use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::distinct;
use crate::support::levels::{HARD, VALUE};
use crate::support::limits::Watch;
use crate::timetable::board::layout::{Board, Concern};
use crate::timetable::moves::hand_out::places_of;
use crate::timetable::moves::state::{State, for_each_broken_pair};
use rustc_hash::FxHashSet;
use slotwise_engine::{Learner, Solver, Style};

/// The work for one excerpt in the first pass, and how many of its places that allows for. Both double with each pass.
const FIRST_WORK: u64 = 2_000_000;
const FIRST_MOST_PLACES: usize = 2000;
const LAST_DOUBLING: u32 = 5;
/// Its part of the time; and that once the passes have long stopped growing.
const SHARE: f64 = 0.15;
const LATE_SHARE: f64 = 0.03;
/// Where a plan was changed and there is none now, the change has often made it impossible.
const SHARE_AFTER_A_CHANGE: f64 = 1.5;
/// Each excerpt then gets so many times the work: a full class or two take that long to refute. More slows the repairs.
const MORE_WORK_AFTER_A_CHANGE: u64 = 4;
/// Without a plan, all passes but one in so many only try the circles of the suspects, which are few.
const PASSES_PER_FULL_PASS: u32 = 4;
const ENTRIES_PER_PLACE: usize = 40;
/// Around one trouble, no more than this many cliques and as many groups are tried.
const MOST_NEIGHBOURHOODS: usize = 4;

pub(super) struct Excerpts<'b> {
    board: &'b Board,
    is_replanning: bool,
    passes: u32,
    /// The excerpts that this pass has still to try, the next last.
    waiting: Vec<Vec<u32>>,
    /// What this pass has proved, and from which sources.
    least: i64,
    taken: FxHashSet<Source>,
    /// The work that it has done beyond what it was given.
    debt: i64,
}

enum ExcerptBound {
    Impossible,
    Costs(i64, Vec<Source>),
}

impl<'b> Excerpts<'b> {
    pub fn new(board: &'b Board, is_replanning: bool) -> Self {
        Self { board, is_replanning, passes: 0, waiting: Vec::new(), least: 0, taken: FxHashSet::default(), debt: 0 }
    }

    fn is_after_a_change(&self, standing: &TaskStanding) -> bool {
        self.is_replanning && !standing.has_plan()
    }

    fn doubling(&self) -> u32 {
        self.passes.saturating_sub(1).min(LAST_DOUBLING)
    }

    /// The items of each concern that costs something in the best plan; or with no plan, the suspects.
    fn troubles(&self, standing: &TaskStanding, watch: &Watch) -> Vec<Vec<u32>> {
        let board = self.board;
        if !standing.has_plan() {
            return standing.notes.suspects.content.rows.iter().map(|&row| board.items_of(row).collect()).collect();
        }
        let mut state = State::new(board);
        state.load(&places_of(board, &standing.plan), watch);
        let items = |number: u32| match board.concern(number) {
            Concern::Term(term, _) => board.terms[term as usize].items.to_vec(),
            Concern::Item(item, _) => {
                let mut items = board.bundle_of(&item).to_vec();
                if state.place(item).is_somewhere() {
                    for_each_broken_pair(board, &state.places, item, state.place(item), |other, _, _| {
                        items.push(other)
                    });
                }
                distinct(items)
            }
        };
        let broken = state.broken(board.objective, watch).into_iter().take_while(|_| !watch.is_over());
        distinct(broken.map(items).filter(|items| items.len() <= FIRST_MOST_PLACES))
    }

    /// The trouble with each group that it is in, with each of its cliques, and with all those. With loads, also with
    /// the rows around it in time.
    fn around(&self, trouble: &[u32]) -> Vec<Vec<u32>> {
        let (board, first) = (self.board, self.board.item(trouble[0]));
        let with = |items: &[u32]| distinct(items.iter().chain(trouble).copied());
        let pair_groups = first.pair_groups.iter().map(|&pair_group| &*board.pair_groups[pair_group as usize].items);
        let mut groups =
            distinct(first.terms.iter().map(|&term| &*board.terms[term as usize].items).chain(pair_groups));
        groups.sort_by_key(|items| items.len());
        let cliques =
            first.cliques.iter().map(|&clique| &board.cliques[clique as usize].items[..]).take(MOST_NEIGHBOURHOODS);

        let mut excerpts: Vec<Vec<u32>> =
            groups.into_iter().take(MOST_NEIGHBOURHOODS).chain(cliques).map(with).collect();
        excerpts.push(with(&excerpts.concat()));
        excerpts.extend(board.has_loads.then(|| with(&self.contemporaries(trouble))));
        excerpts.push(trouble.to_vec());
        excerpts
    }

    /// The items of the rows that could meet one of the trouble's in time.
    fn contemporaries(&self, trouble: &[u32]) -> Vec<u32> {
        let board = self.board;
        let reach = |item: u32| {
            let offers = &board.item(board.item(item).first).domain.offers;
            Some(board.spots.get(offers.first()?.spot).held_span.hull(board.spots.get(offers.last()?.spot).held_span))
        };
        let Some(span) = trouble.iter().filter_map(|&item| reach(item)).reduce(Span::hull) else { return Vec::new() };
        let meets = |&item: &u32| reach(item).is_some_and(|own| own.meets(span));
        (0..board.items.len() as u32).filter(meets).collect()
    }

    fn begin_pass(&mut self, standing: &TaskStanding, watch: &Watch) {
        self.passes += 1;
        let most_places = FIRST_MOST_PLACES << self.doubling();
        let is_small = |items: &Vec<u32>| {
            items.len() < self.board.items.len() && statement::size(self.board, items.iter().copied()) <= most_places
        };
        let items_of = |rows: &Vec<usize>| rows.iter().flat_map(|&row| self.board.items_of(row)).collect();
        let circles = standing.notes.suspects.content.circles.iter().filter(|_| !standing.has_plan()).map(items_of);
        let mut excerpts: Vec<Vec<u32>> = circles.filter(is_small).collect();
        if excerpts.is_empty() || self.passes.is_multiple_of(PASSES_PER_FULL_PASS) {
            let troubles =
                self.troubles(standing, watch).into_iter().filter(|trouble| !trouble.is_empty() && is_small(trouble));
            let around = troubles.take_while(|_| !watch.is_over()).flat_map(|trouble| self.around(&trouble));
            excerpts.extend(around.filter(is_small));
        }
        self.waiting = distinct(excerpts);
        // Small excerpts are sure to be solved, but large ones may show more for the same sources.
        let is_smallest_first = self.passes % 2 == 1 || !standing.has_plan();
        self.waiting.sort_by_key(|items| if is_smallest_first { -(items.len() as i64) } else { items.len() as i64 });
        (self.least, self.debt) =
            (0, self.debt + self.board.items.iter().map(|item| item.effort as i64).sum::<i64>() + FIRST_WORK as i64);
        self.taken.clear();
        for (term, cost) in floors::of(self.board, self.board.objective, standing.best_costs()) {
            self.least += cost;
            self.taken.insert(Source::Term(term));
        }
    }

    fn refute(&self, items: &[u32], standing: &mut TaskStanding) -> Outlook {
        standing.refute(Trouble { rows: distinct(items.iter().map(|&item| self.board.item(item).row)), span: None });
        Outlook::Spent
    }

    fn examine(&mut self, items: &[u32], standing: &TaskStanding, watch: &Watch) -> Option<ExcerptBound> {
        let factor = if self.is_after_a_change(standing) { MORE_WORK_AFTER_A_CHANGE } else { 1 };
        let (board, work) = (self.board, (factor * FIRST_WORK) << self.doubling());
        self.debt += (EFFORT_OF_A_PLACE * statement::size(board, items.iter().copied()) as u64) as i64;
        let caps = standing.best_costs().filter(|_| board.objective > VALUE);
        let (counts, most_entries) =
            (|source| !self.taken.contains(&source), (ENTRIES_PER_PLACE * FIRST_MOST_PLACES) << self.doubling());
        let mut statement = statement::state(
            board,
            &Excerpt {
                items,
                leeways: &[],
                counts: &counts,
                caps,
                has_classes: true,
                style: Style::Cores,
                most_entries,
            },
            watch,
        )?;
        if statement.is_refuted {
            return Some(ExcerptBound::Impossible);
        } else if statement.sources.is_empty() && standing.has_plan() {
            return None;
        }

        let (constant, sources) = (statement.constant, std::mem::take(&mut statement.sources));
        let (programme, mut least) = (statement.into_parts().0, 0);
        for style in [Style::Cores, Style::Relaxed] {
            let mut learner = Learner::new(programme.clone(), style)?;
            learner.run(work, watch);
            self.debt += learner.work() as i64;
            if learner.is_refuted() {
                return Some(ExcerptBound::Impossible);
            }
            least = least.max(constant - learner.bound());
            if learner.is_finished() {
                break;
            }
        }
        Some(ExcerptBound::Costs(least, sources))
    }
}

impl Worker<Task<'_>> for Excerpts<'_> {
    fn name(&self) -> &'static str {
        "excerpts"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        let is_late = self.passes > 2 * LAST_DOUBLING;
        match self.is_after_a_change(standing) {
            true if is_late => SHARE,
            true => SHARE_AFTER_A_CHANGE,
            false if is_late => LATE_SHARE,
            false => SHARE,
        }
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, Round { work, .. }: Round, watch: &Watch) -> Outlook {
        if self.passes == 0
            && let Some(&(term, _)) = floors::of(self.board, HARD, None).first()
        {
            return self.refute(&self.board.terms[term as usize].items, standing);
        }
        self.debt -= work as i64;
        while self.debt < 0 && !watch.is_over() {
            let Some(items) = self.waiting.pop() else {
                self.begin_pass(standing, watch);
                standing.raise(self.least + self.board.fixed_costs[self.board.objective]);
                continue;
            };
            match self.examine(&items, standing, watch) {
                Some(ExcerptBound::Impossible) => return self.refute(&items, standing),
                Some(ExcerptBound::Costs(least @ 1.., sources)) => {
                    self.least += least;
                    self.taken.extend(sources);
                    if self.waiting.is_empty() {
                        break;
                    }
                }
                _ => {}
            }
        }
        standing.raise(self.least + self.board.fixed_costs[self.board.objective]);
        Outlook::Open
    }
}
