//! Repacks the stretches of time in which the best plan falls short of the relaxed plan.
//!
//! A relaxed plan is one of many, and its rows may not go into the real dorms where others of the same value would. On
//! a long board the multipliers take long to settle, while such a stretch is short and needs none.

use crate::solve::task::{Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::levels::VALUE;
use crate::support::limits::Watch;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::spots::Place;
use crate::timetable::moves::hand_out::{placements, places_of};
use crate::workers::timetable::lagrangian::multipliers::Multipliers;
use crate::workers::timetable::lagrangian::overbooking::Overbooking;
use crate::workers::timetable::lagrangian::shortlist::{self, Shortlist};
use crate::{Placement, Span, Time};

/// A stretch reaches so many mean lengths of a row beyond the rows that differ, in turn.
const MARGINS: [Time; 3] = [2, 1, 4];
/// The first spell of a stretch is this much work for each choice. It doubles with each pass through the margins.
const FIRST_WORK_PER_CHOICE: u64 = 3000;
/// The clock is checked after this much work.
const WORK_BETWEEN_CHECKS: u64 = 1_000_000;
/// About how many nanoseconds it takes to compare an item in plan and relaxed plan.
const EFFORT_OF_AN_ITEM: u64 = 50;

struct Patch {
    search: Overbooking,
    /// What its rows are worth in the plan, and the work at which it is given up.
    to_beat: i64,
    end: u64,
}

pub(super) struct Patcher<'b> {
    board: &'b Board,
    previous: &'b [Placement],
    /// They stay 0.
    multipliers: Multipliers<'b>,
    /// The best plan that it knows, and the value that this leaves out.
    places: Vec<Place>,
    left_out: i64,
    waiting: Vec<Span>,
    running: Option<Patch>,
    passes: usize,
    /// The relaxed plan and the value left out for which it found no stretch.
    idle_at: Option<(u32, i64)>,
    share: f64,
}

impl<'b> Patcher<'b> {
    pub fn new(board: &'b Board, previous: &'b [Placement], share: f64) -> Option<Self> {
        (share > 0.0 && board.objective == VALUE && shortlist::suits(board)).then_some(())?;
        let (multipliers, places, waiting) = (Multipliers::new(board)?, Vec::new(), Vec::new());
        Some(Self {
            board,
            previous,
            multipliers,
            places,
            left_out: i64::MAX,
            waiting,
            running: None,
            passes: 0,
            idle_at: None,
            share,
        })
    }

    /// The stretches around rows that only one of plan and relaxed plan has, if those of the relaxed plan are worth
    /// more.
    fn short_stretches(&self, relaxed_plan: &[(usize, Time)]) -> Vec<Span> {
        let board = self.board;
        let (mut differences, mut lengths) = (Vec::new(), Vec::new());
        for (number, item) in (0..).zip(&board.items).filter(|(number, item)| item.first == *number) {
            let value: i64 = item.absence.iter().filter(|price| price.level == VALUE).map(|price| price.each).sum();
            let relaxed = relaxed_plan.binary_search_by_key(&item.row, |own| own.0).ok().and_then(|index| {
                item.domain.at(board.spots.moments.binary_search(&relaxed_plan[index].1).ok()? as u32)
            });
            let place = self.places[number as usize];
            let held = place.is_somewhere().then(|| board.spots.get(place.spot).held_span);
            lengths.extend(held.map(|span| i128::from(span.end - span.start)));
            match (relaxed, held) {
                (Some(offer), None) => differences.push((board.spots.get(offer.spot).held_span, value)),
                (None, Some(span)) => differences.push((span, -value)),
                _ => {}
            }
        }

        let mean_length = (lengths.iter().sum::<i128>() / lengths.len().max(1) as i128) as Time;
        let margin = mean_length.saturating_mul(MARGINS[self.passes % MARGINS.len()]);
        differences.sort_unstable();
        let mut stretches: Vec<(Span, i64)> = Vec::new();
        for (span, shortfall) in differences {
            match stretches.last_mut().filter(|(last, _)| span.start <= last.end.saturating_add(margin)) {
                Some(last) => *last = (last.0.hull(span), last.1 + shortfall),
                None => stretches.push((span, shortfall)),
            }
        }
        let widened =
            |span: Span| Span { start: span.start.saturating_sub(margin), end: span.end.saturating_add(margin) };
        stretches.into_iter().filter(|&(_, shortfall)| shortfall > 0).map(|(span, _)| widened(span)).collect()
    }

    fn begin(&self, stretch: Span) -> Option<Patch> {
        let board = self.board;
        let meets = |spot: u32| board.spots.get(spot).held_span.meets(stretch);
        let is_open = |first: u32| match self.places[first as usize] {
            place if place.is_somewhere() => meets(place.spot),
            _ => board.item(first).domain.offers.iter().any(|offer| meets(offer.spot)),
        };
        let list = Shortlist::of_some(board, &self.multipliers, 0, &self.places, is_open)?;
        let doubling = 2u64.saturating_pow((self.passes / MARGINS.len()) as u32);
        let (to_beat, work) =
            (list.value_in(&self.places), (FIRST_WORK_PER_CHOICE * list.len() as u64).saturating_mul(doubling));
        let search = Overbooking::new(list, &self.places, self.passes as u64);
        Some(Patch { end: search.work.saturating_add(work), to_beat, search })
    }
}

impl Worker<Task<'_>> for Patcher<'_> {
    fn name(&self) -> &'static str {
        "patches"
    }

    fn share(&self, standing: &TaskStanding) -> f64 {
        let now = standing.best_costs().map(|best| (standing.notes.relaxed_plan.stamp, best[VALUE]));
        if now.is_none() || standing.notes.relaxed_plan.stamp == 0 || now == self.idle_at {
            return 0.0;
        }
        // No plan may be as good as the relaxed plan, and then the provers need the time.
        self.share / (1 + self.passes / MARGINS.len()) as f64
    }

    fn run(&mut self, task: &Task, standing: &mut TaskStanding, Round { work, .. }: Round, watch: &Watch) -> Outlook {
        let board = self.board;
        if standing.costs()[VALUE] < self.left_out {
            (self.places, self.left_out) = (places_of(board, &standing.plan), standing.costs()[VALUE]);
            // A shortlist knows nothing of rows without a value. They are filled in at the end.
            for item in (0..board.items.len()).filter(|&item| board.item(board.items[item].first).absence.is_empty()) {
                self.places[item] = Place::NOWHERE;
            }

            (self.waiting, self.running) = (self.short_stretches(&standing.notes.relaxed_plan.content), None);
        }
        let (left_out_before, mut done) = (self.left_out, 0);
        while done < work && self.left_out > standing.least() && !watch.is_over() {
            if let Some(mut patch) = self.running.take() {
                let before = patch.search.work;
                let found = patch.search.run(patch.to_beat, patch.end.min(before + WORK_BETWEEN_CHECKS));
                done += patch.search.work - before;
                if let Some((choices, value)) = found {
                    patch.search.list.write(|choice| choices.binary_search(&choice).is_ok(), &mut self.places);
                    self.left_out -= value - patch.to_beat;
                } else if patch.search.work < patch.end {
                    self.running = Some(patch);
                }
                continue;
            }
            done += EFFORT_OF_AN_ITEM * board.items.len() as u64;
            if let Some(stretch) = self.waiting.pop() {
                self.running = self.begin(stretch);
                continue;
            }
            self.passes += 1;
            self.waiting = self.short_stretches(&standing.notes.relaxed_plan.content);
            if self.waiting.is_empty() {
                self.idle_at = Some((standing.notes.relaxed_plan.stamp, self.left_out));
                break;
            }
        }
        if self.left_out < left_out_before {
            standing.offer(task, placements(board, &self.places, self.previous));
        }
        Outlook::Open
    }
}
