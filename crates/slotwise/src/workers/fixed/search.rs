//! The searches for rows at fixed times: for the most value, the least cost, and the fewest changes.

use crate::Value;
use crate::model::{Instance, kinds};
use crate::solve::standing::{Aim, Standing};
use crate::solve::strands::side_by_side;
use crate::solve::worker::{Outlook, Recruit, Round, Worker};
use crate::support::limits::Watch;
use crate::workers::fixed::fewest_changes::FewestChanges;
use crate::workers::fixed::layout::Layout;
use crate::workers::fixed::overflow_search::OverflowSearch;
use crate::workers::fixed::relaxation::Relaxation;
use crate::workers::fixed::stretches::{self, Stretches, Whole};
use crate::workers::fixed::two_classes::share_out;
use crate::workers::fixed::{MOST_CELLS, hall, peeling};
use crate::workers::free::{first_fit, reseating};
use crate::workers::linked::complete::TimeIndexed;
use crate::workers::packing::Minimise;
use fastrand::Rng;
use std::ops::Range;

/// With up to this many rows, the whole part goes to the engine and not its stretches.
const MOST_ROWS_FOR_ONE_MODEL: usize = 400;
/// Peeling takes a flow for each class, so beyond this many it is left to local search.
const MOST_CLASSES_TO_PEEL: usize = 32;

pub(crate) fn for_part(instance: &Instance, standing: &Standing) -> Recruit {
    (instance.is_fixed() && (instance.closures.is_none() || instance.size() <= kinds::MOST_CHOICES)).then_some(())?;
    let layout = Layout::new(instance);
    let whole = TimeIndexed::default();
    Some(if standing.aim != Aim::Cost {
        let (relaxation, stretches) = (Relaxation::new(&layout), Stretches::new(&layout, Minimise::Loss));
        Box::new(MostValue { layout, relaxation, stretches, whole, peeled_loss: Value::MAX })
    } else if reseating::applies(instance) {
        let method = FewestChanges::new(layout);
        Box::new(Replanning { is_free: method.without_home(), method, whole })
    } else {
        Box::new(LeastCost { stretches: Stretches::new(&layout, Minimise::Cost), layout, whole, long_model: None })
    })
}

struct MostValue {
    layout: Layout,
    relaxation: Relaxation,
    stretches: Stretches,
    whole: TimeIndexed,
    /// What the relaxation lost when its rows were last given classes.
    peeled_loss: Value,
}

/// The most rows that all units could serve if they were alike, at the highest values. It is ready at once.
pub(crate) fn pooled_bound(instance: &Instance) -> Value {
    let pooled = instance.pooled(instance.capacity.iter().sum());
    let placed = first_fit::solve(&pooled, &Watch::unlimited()).iter().flatten().count();
    let mut values: Vec<Value> = instance.rows.iter().map(|row| row.value).collect();
    values.sort_unstable();
    values.iter().rev().take(placed).sum()
}

fn search_locally(
    instance: &Instance,
    layout: &Layout,
    settled: &[Range<usize>],
    standing: &mut Standing,
    round: Round,
    watch: &Watch,
) {
    if layout.capacity.len().saturating_mul(layout.timeline.moments()) <= MOST_CELLS {
        let search = OverflowSearch::new(layout, layout.classes(&standing.plan), round.seed);
        let classes = search.run(settled, standing.bound() - standing.value(), round.work, watch);
        standing.by("overflow search").offer(instance, layout.plan(instance, &classes));
    }
}

impl MostValue {
    /// Tightens the relaxation, and gives the rows that it keeps their classes if it keeps better ones than before.
    fn follow_relaxation(&mut self, instance: &Instance, standing: &mut Standing, work: u64, watch: &Watch) {
        let (layout, total) = (&self.layout, instance.total_value());
        self.relaxation.run(layout, &layout.classes(&standing.plan), work, watch);
        self.stretches.learn(self.relaxation.losses());
        standing.by(hall::NAME).limit_value(total - self.relaxation.least_loss());
        let loss = self.relaxation.reached_loss();
        if loss < self.peeled_loss.min(total - standing.value())
            && layout.capacity.len() <= MOST_CLASSES_TO_PEEL
            && !standing.is_closed()
        {
            self.peeled_loss = loss;
            if let Some(classes) = peeling::solve(layout, &self.relaxation.chosen(layout), watch) {
                standing.by("peeling").offer(instance, layout.plan(instance, &classes));
            }
        }
    }
}

impl Worker<Instance> for MostValue {
    fn name(&self) -> &'static str {
        stretches::NAME
    }

    fn run(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) -> Outlook {
        if round.number == 0 {
            standing.by("pooled stock").limit_value(pooled_bound(instance));
        }
        let is_relaxing = !self.relaxation.is_solved() || round.number == 0;
        if is_relaxing && !standing.is_closed() {
            // It nearly always ends the search if it ends, so it comes first; once it is slow, its share falls.
            self.follow_relaxation(instance, standing, round.work.saturating_mul(8) >> round.number.min(6), watch);
        }
        if standing.is_closed() {
            return Outlook::Open;
        }
        let Self { layout, stretches, whole, .. } = self;
        let (layout, settled) = (&*layout, stretches.settled(layout, &layout.classes(&standing.plan)));
        let for_overtime = stretches.clone();
        let improver =
            |standing: &mut Standing, watch: &Watch| search_locally(instance, layout, &settled, standing, round, watch);
        let prover = |standing: &mut Standing, watch: &Watch| {
            if layout.len() <= MOST_ROWS_FOR_ONE_MODEL && whole.run(instance, standing, round.work, watch) {
                return;
            }
            let mut classes = layout.classes(&standing.plan);
            stretches.solve(layout, &mut classes, round.work, &mut Rng::with_seed(round.seed), watch);
            standing.by(stretches::NAME).limit_value(instance.total_value() - stretches.least(layout, &classes));
            standing.offer(instance, layout.plan(instance, &classes));
        };
        let overtime = |standing: &mut Standing, seed: u64, watch: &Watch| {
            let mut classes = layout.classes(&standing.plan);
            for_overtime.improve_anywhere(layout, &mut classes, round.work / 2, &mut Rng::with_seed(seed), watch);
            standing.by(stretches::NAME).offer(instance, layout.plan(instance, &classes));
        };
        side_by_side(instance, standing, watch, improver, prover, Some(&overtime));
        Outlook::Open
    }
}

struct LeastCost {
    layout: Layout,
    stretches: Stretches,
    whole: TimeIndexed,
    /// Where costs lie everywhere, stretches grow until they have no bound to give. The relaxation of the whole has.
    long_model: Option<Whole>,
}

/// If the relaxation accounts for all that the plan loses, no plan as good leaves out any other row of value.
pub(crate) fn require_the_rest(layout: &mut Layout, standing: &Standing, work: u64, watch: &Watch) {
    let (mut relaxation, classes) = (Relaxation::new(layout), layout.classes(&standing.plan));
    relaxation.run(layout, &classes, work, watch);
    if relaxation.least_loss() == layout.loss(0..layout.len(), &classes) {
        for position in 0..layout.len() {
            layout.rows[position].required |= layout.rows[position].value > 0 && !relaxation.concerns(layout, position);
        }
    }
}

/// Shares the rows of each two classes between which some row could save, at the least cost.
fn share_out_pairs(instance: &Instance, layout: &Layout, standing: &mut Standing, watch: &Watch) {
    let (mut classes, mut pairs) = (layout.classes(&standing.plan), Vec::new());
    for (position, &class) in classes.iter().enumerate() {
        let cheaper =
            layout.menu(position).iter().filter(|choice| i64::from(choice.cost) < layout.cost(position, class));
        pairs.extend(cheaper.filter_map(|choice| Some([choice.class, class?])));
    }
    pairs.sort_unstable();
    pairs.dedup();
    for pair in pairs.into_iter().take_while(|_| !watch.is_over()) {
        share_out(layout, &mut classes, pair, watch);
    }
    standing.by("flows between classes").offer(instance, layout.plan(instance, &classes));
}

impl Worker<Instance> for LeastCost {
    fn name(&self) -> &'static str {
        stretches::NAME
    }

    fn run(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) -> Outlook {
        let Self { layout, stretches, whole, long_model } = self;
        if round.number == 0 {
            require_the_rest(layout, standing, 8 * round.work, watch);
            share_out_pairs(instance, layout, standing, watch);
        }
        if round.number == 1 && layout.len() > MOST_ROWS_FOR_ONE_MODEL && 2 * standing.least_cost() < standing.cost() {
            *long_model = stretches.whole(layout, &layout.classes(&standing.plan));
        }
        let (layout, pieces) = (&*layout, stretches.clone());
        let improve = |standing: &mut Standing, seed: u64, watch: &Watch| {
            let mut classes = layout.classes(&standing.plan);
            pieces.improve_anywhere(layout, &mut classes, round.work, &mut Rng::with_seed(seed), watch);
            standing.by(stretches::NAME).offer(instance, layout.plan(instance, &classes));
        };
        let improver = |standing: &mut Standing, watch: &Watch| {
            if !whole.run(instance, standing, round.work, watch) {
                share_out_pairs(instance, layout, standing, watch);
                improve(standing, round.seed, watch);
            }
        };
        let prover = |standing: &mut Standing, watch: &Watch| {
            if let Some(model) = long_model {
                let (least, classes) = model.run(layout, standing.cost(), 4 * round.work, watch);
                standing.by("branch and bound").offer(instance, layout.plan(instance, &classes));
                return standing.limit_cost(least);
            }
            let mut classes = layout.classes(&standing.plan);
            stretches.solve(layout, &mut classes, 4 * round.work, &mut Rng::with_seed(round.seed), watch);
            standing.by(stretches::NAME).offer(instance, layout.plan(instance, &classes));
            standing.limit_cost(stretches.least(layout, &classes));
        };
        side_by_side(instance, standing, watch, improver, prover, Some(&improve));
        Outlook::Open
    }
}

struct Replanning {
    method: FewestChanges,
    is_free: Vec<bool>,
    whole: TimeIndexed,
}

impl Worker<Instance> for Replanning {
    fn name(&self) -> &'static str {
        "fewest changes"
    }

    fn run(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) -> Outlook {
        let Self { method, is_free, whole } = self;
        if !method.has_room() {
            reseating::solve(instance, standing, round.work, watch);
            return Outlook::Open;
        }
        let improver =
            |standing: &mut Standing, watch: &Watch| method.walk_and_exhaust(instance, standing, round, watch);
        let prover = |standing: &mut Standing, watch: &Watch| {
            if !whole.run(instance, standing, 2 * round.work, watch) {
                method.relax(instance, standing, is_free, round.work, watch);
            }
        };
        let overtime = |standing: &mut Standing, seed: u64, watch: &Watch| {
            method.send_home(instance, standing, round.work, &mut Rng::with_seed(seed), watch)
        };
        side_by_side(instance, standing, watch, improver, prover, Some(&overtime));
        Outlook::Open
    }
}
