//! The fewest changes to a previous plan of fixed rows. Here single resources matter, not only their classes.
//!
//! Three methods work from the plan in which every row keeps its place. A random walk seats each homeless row by
//! evicting others, and the cheapest walk wins; more walks send moved rows back home. An exhaustive search over
//! evictions, with a growing limit, proves small numbers. For larger ones the engine solves a relaxation in which
//! most rows either stay or vanish at the price of a change; rows that vanish get their real choices next time,
//! until none does.

use super::MOST_CELLS;
use super::evictions::Occupancy;
use super::layout::{Classes, Layout};
use super::stretches::Allowance;
use crate::Value;
use crate::engine::packing::{Aim, Choice, Packing};
use crate::methods::Search;
use crate::methods::standing::Standing;
use crate::model::{Instance, Row};
use crate::support::limits::Watch;
use fastrand::Rng;

pub(crate) struct FewestChanges {
    layout: Layout,
    /// The class of each row's previous resource, which has no other unit.
    homes: Classes,
    /// The rows that have their real choices in the relaxation.
    is_free: Vec<bool>,
}

impl FewestChanges {
    pub fn new(layout: Layout) -> Self {
        let home = |at: usize| {
            layout
                .menu(at)
                .iter()
                .find(|choice| choice.1 == 0 && layout.rows[at].absent_cost > 0)
                .map(|choice| choice.0)
        };
        let homes: Classes = (0..layout.len()).map(home).collect();
        Self { is_free: homes.iter().map(Option::is_none).collect(), homes, layout }
    }

    fn walk_and_exhaust(&self, instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch) {
        let layout = &self.layout;
        let mut at_home = Occupancy::new(layout, &self.homes, &self.homes);
        let mut random = Rng::with_seed(round.into());
        let mut homeless: Vec<(usize, i64)> =
            (0..layout.len()).filter(|&at| at_home.units[at].is_none()).map(|at| (at, 0)).collect();
        random.shuffle(&mut homeless);
        homeless.sort_by_key(|&(row, _)| (!layout.rows[row].required, -layout.rows[row].value));
        // If no row-by-row gain reaches the value, aim for just the rows of the plan that does.
        for target in [None, Some(layout.classes(&standing.plan))] {
            let mut occupancy = at_home.clone();
            let is_out = |row: usize| target.as_ref().is_some_and(|classes| classes[row].is_none());
            (0..layout.len()).filter(|&row| is_out(row)).for_each(|row| occupancy.shift(row, None));
            // Cheap gains first, so that a hopeless row cannot spend changes that an easy one would save.
            for steps in [1, 3, 8, 40, 200 << (round / 2)] {
                // Long walks that keep failing will not reach the value, and only delay the other methods.
                let mut patience = if steps < 40 { u64::MAX } else { 4 << round };
                for (row, hardness) in homeless.iter_mut().filter(|entry| !is_out(entry.0)) {
                    let Row { value, required, .. } = layout.rows[*row];
                    let is_wanted = required || (occupancy.value < standing.value && value > 0);
                    if patience == 0 || occupancy.units[*row].is_some() || !is_wanted {
                        continue;
                    }
                    // How much value a walk may drop: none when aiming for a plan's rows, else less than it gains.
                    let spare = match target {
                        Some(_) => -1,
                        None if required => Value::MAX,
                        None => value - 1,
                    };
                    let walks = if steps == 1 { 1 } else { 30 << round.min(8) };
                    *hardness = occupancy.seat(*row, spare, walks, steps, &mut random, watch).unwrap_or(0);
                    patience -= u64::from(occupancy.units[*row].is_none());
                }
            }
            standing.offer(instance, layout.plan(instance, &occupancy.classes()));
            if occupancy.value >= standing.value {
                break;
            }
        }

        let mut occupancy = Occupancy::new(layout, &self.homes, &layout.classes(&standing.plan));
        let rows = (0..4u64 << round)
            .flat_map(|_| 0..layout.len())
            .take_while(|row| !standing.is_closed() && (row % 64 > 0 || !watch.is_over()));
        rows.for_each(|row| occupancy.send_home(row, &mut random));
        standing.offer(instance, layout.plan(instance, &occupancy.classes()));

        // The search recurses once for each homeless row.
        if homeless.len() > 200 {
            return;
        }
        homeless.sort_by_key(|&(_, hardness)| hardness);
        let mut homeless: Vec<_> = homeless.into_iter().map(|(row, _)| (row, false)).collect();
        at_home.work_left = 2_000_000 << round;
        while !standing.is_closed() && standing.least_cost < 200 && !watch.is_over() {
            if at_home.exhaust(&mut homeless, standing.least_cost, instance.total_value() - standing.value, watch) {
                return standing.offer(instance, layout.plan(instance, &at_home.classes()));
            } else if at_home.work_left <= 0 {
                return;
            }
            standing.least_cost += 1;
        }
    }

    /// Solves the relaxation once. Returns whether another try is worth while.
    fn relax(&mut self, instance: &Instance, standing: &mut Standing, allowance: Allowance, watch: &Watch) -> bool {
        let (layout, moments) = (&self.layout, self.layout.timeline.moments());
        let size = (0..layout.len())
            .filter(|&position| self.is_free[position])
            .map(|position| layout.menu(position).len())
            .sum();
        if !allowance.admits(size) {
            return false;
        }
        let classes = layout.classes(&standing.plan);
        let mut packing =
            Packing::new(layout.capacity.iter().flat_map(|&units| (0..moments).map(move |_| units)).collect());
        for (position, &class) in classes.iter().enumerate() {
            let choice = |&(class, cost): &(u32, u8)| Choice {
                cells: layout
                    .timeline
                    .covered(position)
                    .map(|moment| (class as usize * moments + moment) as u32)
                    .collect(),
                cost,
            };
            let row = &layout.rows[position];
            match self.homes[position].filter(|_| !self.is_free[position]) {
                Some(home) => packing.push(
                    row,
                    vec![choice(&(home, 0)), Choice { cells: Vec::new(), cost: 1 }],
                    Some(usize::from(class != Some(home))),
                ),
                None => packing.push(
                    row,
                    layout.menu(position).iter().map(choice).collect(),
                    class.and_then(|class| layout.choice(position, class)),
                ),
            }
        }
        packing.allow_loss(instance.total_value() - standing.value);
        let packed = packing.solve(Aim::Cost, allowance.nodes(size), watch);
        standing.least_cost = standing.least_cost.max(packed.least);
        let vanished: Vec<usize> =
            (0..layout.len()).filter(|&at| !self.is_free[at] && packed.choices[at] == Some(1)).collect();
        if vanished.is_empty() {
            let class = |at: usize, choice: usize| {
                if self.is_free[at] { Some(layout.menu(at)[choice].0) } else { self.homes[at] }
            };
            let classes = packed.choices.iter().enumerate().map(|(at, choice)| class(at, (*choice)?)).collect();
            standing.offer(instance, layout.plan(instance, &classes));
        }
        // The starting plan may be a full reshuffle, whose moves say nothing about which rows matter.
        let is_telling = packed.least == packed.reached;
        vanished.iter().filter(|_| is_telling).for_each(|&position| self.is_free[position] = true);
        is_telling && !vanished.is_empty()
    }
}

impl Search for FewestChanges {
    fn round(&mut self, instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch) {
        let units: usize = self.layout.capacity.iter().map(|&units| units as usize).sum();
        if units * self.layout.timeline.moments() > MOST_CELLS {
            return;
        }
        self.walk_and_exhaust(instance, standing, round, watch);
        for _ in 0..round {
            if standing.is_closed()
                || watch.is_over()
                || !self.relax(instance, standing, Allowance::new(1000, round), watch)
            {
                break;
            }
        }
    }
}
