//! The fewest changes to a previous plan of fixed rows. Here single resources matter, not only their classes.
//!
//! Three methods work from the plan in which every row keeps its place. A random walk seats each homeless row by
//! evicting others, and the cheapest walk wins; more walks send moved rows back home. An exhaustive search over
//! evictions, with a growing limit, proves small numbers. For larger ones the engine solves a relaxation in which
//! most rows either stay or vanish at the price of a change; rows that vanish get their real choices next time,
//! until none does.

use super::evictions::{Holders, Walks};
use super::layout::{Classes, Layout, Offer};
use super::stretches::affordable_variables;
use crate::Value;
use crate::model::Instance;
use crate::solve::standing::Standing;
use crate::solve::worker::Round;
use crate::support::limits::Watch;
use crate::workers::packing::{Choice, Minimise, Packing};
use fastrand::Rng;

/// The lengths of the walks that each homeless row is given in turn, before the longest. Cheap gains come first, so
/// that a hopeless row cannot spend changes that an easy one would save.
const SHORT_WALKS: [usize; 4] = [1, 3, 8, 40];
/// The longest walk, and the number of walks, in the first round.
const LONG_WALK: usize = 200;
const WALKS: usize = 30;
/// After this many rows for which long walks fail, more of them would only delay the other methods.
const PATIENCE: u64 = 4;
/// The exhaustive search recurses once for each homeless row.
const MOST_HOMELESS: usize = 200;
/// With more than this, it needs the order that walks find, the hardest first.
const FEW_HOMELESS: usize = 8;
/// The work of weighing one unit for a row.
const WORK_PER_UNIT: u64 = 30;
const LEAST_WORK_FOR_WALKS: u64 = 1 << 23;

pub(crate) struct FewestChanges {
    layout: Layout,
    /// The class of each row's previous resource, which has no other unit.
    homes: Classes,
}

/// A row with no seat, and how many changes seating it took when that was last tried.
struct Homeless {
    position: usize,
    hardness: i64,
}

impl FewestChanges {
    pub fn new(layout: Layout) -> Self {
        let home = |at: usize| {
            layout
                .menu(at)
                .iter()
                .find(|choice| choice.cost == 0 && layout.rows[at].absent_cost > 0)
                .map(|choice| choice.class)
        };
        Self { homes: (0..layout.len()).map(home).collect(), layout }
    }

    /// Whether there is room for a holder of each unit at each moment.
    pub fn has_room(&self) -> bool {
        let units: usize = self.layout.capacity.iter().map(|&units| units as usize).sum();
        units.saturating_mul(self.layout.timeline.moments()) <= super::MOST_CELLS
    }

    /// The rows that have their real choices in the relaxation at first.
    pub fn without_home(&self) -> Vec<bool> {
        self.homes.iter().map(Option::is_none).collect()
    }

    /// The plan in which every row keeps its place, and the rows that still need one. Where the required rows are worth
    /// enough by themselves, no other need be brought in.
    fn at_home(&self, wanted: Value) -> (Holders<'_>, Vec<Homeless>) {
        let (rows, at_home) = (&self.layout.rows, Holders::new(&self.layout, &self.homes, &self.homes));
        let needs_others = rows.iter().filter(|row| row.required).map(|row| row.value).sum::<Value>() < wanted;
        let matters = |position: usize| needs_others || rows[position].required || self.homes[position].is_some();
        let unseated = (0..rows.len()).filter(|&position| at_home.units[position].is_none() && matters(position));
        let homeless = unseated.map(|position| Homeless { position, hardness: 0 }).collect();
        (at_home, homeless)
    }

    /// Searches exhaustively with about this much work, if only a few rows need a place. That is the usual case after
    /// one pin or one new row, and it then ends sooner than any other method is set up.
    pub fn exhaust_few(&self, instance: &Instance, standing: &mut Standing, work: u64, watch: &Watch) {
        let (at_home, homeless) = self.at_home(standing.by("evictions").value());
        if homeless.len() <= FEW_HOMELESS {
            self.exhaust(instance, standing, (at_home, &homeless), work, watch);
        }
    }

    /// Allows one more change at a time. The last of the homeless is seated first.
    fn exhaust(
        &self,
        instance: &Instance,
        standing: &mut Standing,
        (mut at_home, homeless): (Holders, &[Homeless]),
        work: u64,
        watch: &Watch,
    ) {
        let mut uncounted: Vec<(usize, bool)> = homeless.iter().map(|own| (own.position, false)).collect();
        let within_reach =
            at_home.value + homeless.iter().map(|own| self.layout.rows[own.position].value).sum::<Value>();
        at_home.work_left = (work / WORK_PER_UNIT) as i64;
        while !standing.is_closed() && standing.least_cost() < MOST_HOMELESS as i64 && !watch.is_over() {
            if at_home.exhaust(&mut uncounted, standing.least_cost(), within_reach - standing.value(), watch) {
                return standing.offer(instance, self.layout.plan(instance, &at_home.classes()));
            } else if at_home.work_left <= 0 {
                return;
            }
            standing.limit_cost(standing.least_cost() + 1);
        }
    }

    /// Seats the homeless by walks, sends moved rows home, and searches exhaustively with about this much work.
    pub fn walk_and_exhaust(&self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) {
        let layout = &self.layout;
        let mut random = Rng::with_seed(round.seed);
        let work = round.work;
        standing.by("evictions");
        let (at_home, mut homeless) = self.at_home(standing.value());
        random.shuffle(&mut homeless);
        homeless.sort_by_key(|own| (!layout.rows[own.position].required, -layout.rows[own.position].value));
        // If no row-by-row gain reaches the value, minimise for just the rows of the plan that does.
        for target in [None, Some(layout.classes(&standing.plan))] {
            let mut walker =
                Walker { layout, holders: at_home.clone(), target, wanted: standing.value(), round: round.doublings() };
            walker.holders.work_left = (work.max(LEAST_WORK_FOR_WALKS) / WORK_PER_UNIT) as i64;
            walker.seat_all(&mut homeless, &mut random, watch);
            standing.offer(instance, layout.plan(instance, &walker.holders.classes()));
            if walker.holders.value >= standing.value() {
                break;
            }
        }
        self.send_home(instance, standing, work / 2, &mut random, watch);
        if homeless.len() <= MOST_HOMELESS {
            homeless.sort_by_key(|own| own.hardness);
            self.exhaust(instance, standing, (at_home, &homeless), work, watch);
        }
    }

    pub fn send_home(&self, instance: &Instance, standing: &mut Standing, work: u64, random: &mut Rng, watch: &Watch) {
        const ROWS_BETWEEN_CHECKS: usize = 64;
        let mut holders = Holders::new(&self.layout, &self.homes, &self.layout.classes(&standing.plan));
        holders.work_left = (work / WORK_PER_UNIT) as i64;
        for position in (0..self.layout.len()).cycle().skip(random.usize(..self.layout.len())) {
            holders.work_left -= 1;
            if holders.work_left < 0 || standing.is_closed() || (position % ROWS_BETWEEN_CHECKS == 0 && watch.is_over())
            {
                break;
            }
            holders.send_home(position, random);
        }
        standing.offer(instance, self.layout.plan(instance, &holders.classes()));
    }

    /// Solves the relaxation again and again, with about this much work in all. `is_free` are the rows that have their
    /// real choices.
    pub fn relax(
        &self,
        instance: &Instance,
        standing: &mut Standing,
        is_free: &mut [bool],
        mut work: u64,
        watch: &Watch,
    ) {
        let layout = &self.layout;
        while !standing.is_closed() && !watch.is_over() {
            let variables: usize = (0..layout.len()).filter(|&at| is_free[at]).map(|at| layout.menu(at).len()).sum();
            if variables + layout.len() / 8 > affordable_variables(work) {
                return;
            }
            let mut packing = self.packing(&layout.classes(&standing.plan), is_free);
            packing.allow_loss(instance.total_value() - standing.value());
            let packed = packing.solve(Minimise::Cost, work, watch);
            work = work.saturating_sub(packed.work);
            standing.by("branch and bound").limit_cost(packed.least);
            let vanished: Vec<usize> =
                (0..layout.len()).filter(|&at| !is_free[at] && packed.choices[at] == Some(VANISH)).collect();
            if vanished.is_empty() {
                let class = |at: usize, choice: usize| {
                    if is_free[at] { Some(layout.menu(at)[choice].class) } else { self.homes[at] }
                };
                let classes = packed.choices.iter().enumerate().map(|(at, choice)| class(at, (*choice)?)).collect();
                return standing.offer(instance, layout.plan(instance, &classes));
            } else if packed.least < packed.reached {
                // This may still be the starting plan, whose moves say nothing about which rows matter.
                return;
            }
            for position in vanished {
                is_free[position] = true;
            }
        }
    }

    fn packing(&self, classes: &Classes, is_free: &[bool]) -> Packing {
        let (layout, moments) = (&self.layout, self.layout.timeline.moments());
        let mut packing =
            Packing::new(layout.capacity.iter().flat_map(|&units| (0..moments).map(move |_| units)).collect());
        for (position, &class) in classes.iter().enumerate() {
            let choice = |&Offer { class, cost }: &Offer| {
                let cells = layout.timeline.covered(position).map(|moment| (class as usize * moments + moment) as u32);
                Choice { cells: cells.collect(), cost: cost.into() }
            };
            let (choices, start) = match self.homes[position].filter(|_| !is_free[position]) {
                Some(home) => {
                    let stay_or_vanish =
                        vec![choice(&Offer { class: home, cost: 0 }), Choice { cells: Vec::new(), cost: 1 }];
                    (stay_or_vanish, Some(if class == Some(home) { 0 } else { VANISH }))
                }
                None => (
                    layout.menu(position).iter().map(choice).collect(),
                    class.and_then(|class| layout.choice(position, class)),
                ),
            };
            packing.push(&layout.rows[position], choices, start);
        }
        packing
    }
}

/// The choice of a row that is not free, and does not stay.
const VANISH: usize = 1;

struct Walker<'a> {
    layout: &'a Layout,
    holders: Holders<'a>,
    /// A plan whose rows are to be seated, and no others.
    target: Option<Classes>,
    wanted: Value,
    round: u32,
}

impl Walker<'_> {
    fn is_out(&self, position: usize) -> bool {
        self.target.as_ref().is_some_and(|classes| classes[position].is_none())
    }

    fn seat_all(&mut self, homeless: &mut [Homeless], random: &mut Rng, watch: &Watch) {
        for position in 0..self.layout.len() {
            if self.is_out(position) {
                self.holders.shift(position, None);
            }
        }
        for steps in SHORT_WALKS.into_iter().chain([LONG_WALK << (self.round / 2)]) {
            let mut patience = if steps < SHORT_WALKS[3] { u64::MAX } else { PATIENCE << self.round };
            let count = if steps == 1 { 1 } else { WALKS << self.round.min(8) };
            for own in homeless.iter_mut() {
                let row = self.layout.rows[own.position];
                let is_wanted = row.required || (self.holders.value < self.wanted && row.value > 0);
                if patience == 0
                    || self.holders.units[own.position].is_some()
                    || !is_wanted
                    || self.is_out(own.position)
                {
                    continue;
                }
                // How much value a walk may drop: none when aiming for a plan's rows, else less than it gains.
                let spare = match self.target {
                    Some(_) => -1,
                    None if row.required => Value::MAX,
                    None => row.value - 1,
                };
                own.hardness =
                    self.holders.seat(own.position, Walks { count, steps, spare }, random, watch).unwrap_or(0);
                patience -= u64::from(self.holders.units[own.position].is_none());
            }
        }
    }
}
