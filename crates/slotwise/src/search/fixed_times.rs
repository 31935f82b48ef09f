//! Picks the method for rows at fixed times.

use super::pooling;
use crate::engine::packing::Aim;
use crate::methods::Search;
use crate::methods::fixed::MOST_CELLS;
use crate::methods::fixed::fewest_changes::FewestChanges;
use crate::methods::fixed::hall::Hall;
use crate::methods::fixed::layout::{self, Classes, Layout};
use crate::methods::fixed::load_flow::{self, Selection};
use crate::methods::fixed::overflow_search::OverflowSearch;
use crate::methods::fixed::stretches::{Allowance, Stretches};
use crate::methods::fixed::two_grades;
use crate::methods::free::first_fit;
use crate::methods::standing::{Goal, Standing};
use crate::model::Instance;
use crate::support::limits::Watch;
use crate::{Method, Value};

pub(crate) fn solve_directly(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    let has_choices =
        instance.closures.is_none() && instance.windows.iter().all(|window| !instance.classes(window).is_empty());
    match instance.capacity.len() {
        1 if has_choices && standing.goal != Goal::Cost => one_class(instance, standing, is_part, watch),
        2 if has_choices => two_classes(instance, standing, is_part, watch),
        _ => {}
    }
    if is_part && standing.goal == Goal::All && !standing.is_closed() && !pooling::applies(instance) {
        let layout = Layout::new(instance);
        if let Some(moment) = Hall::new(&layout).first_overfull() {
            standing.rule_out_all(
                instance,
                Some(layout::time_of(instance, &layout.timeline, moment..moment + 1)),
                Method::Sweep,
            );
        }
    }
}

fn one_class(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    let (timeline, units) = (instance.timeline(), instance.capacity[0]);
    let Some(moment) = (0..timeline.moments()).find(|&moment| timeline.running(moment) > units as usize) else {
        return standing.close(instance, layout::plan_of(instance, &timeline, |_| Some(0)), Method::Sweep);
    };
    standing.rule_out_all(instance, Some(layout::time_of(instance, &timeline, moment..moment + 1)), Method::Sweep);
    if standing.is_closed() {
        return;
    }
    if instance.rows.iter().all(|row| !row.required && row.value == instance.rows[0].value) {
        standing.close(instance, first_fit::solve(instance, &Watch::unlimited()), Method::Sweep);
    } else if is_part {
        let layout = Layout::new(instance);
        let optional: Vec<usize> = (0..layout.len()).filter(|&position| !layout.rows[position].required).collect();
        let spans: Vec<_> = optional.iter().map(|&at| (timeline.covered(at), -layout.rows[at].value)).collect();
        let taken = timeline.loads(|position| layout.rows[position].required);
        let limits: Vec<_> = taken.into_iter().map(|taken| (0, layout.capacity[0] - taken)).collect();
        if let Selection::Chosen(chosen) = load_flow::solve(&spans, &limits, watch) {
            let mut classes = vec![Some(0); layout.len()];
            optional.into_iter().zip(chosen).for_each(|(position, chosen)| classes[position] = chosen.then_some(0));
            standing.close(instance, layout.plan(instance, &classes), Method::MinimumCostFlow);
        }
    }
}

fn two_classes(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    let timeline = instance.timeline();
    // Bit 0 and bit 1 say which classes a row may take.
    let masks: Vec<u8> =
        (0..instance.len()).map(|row| instance.choices(row).fold(0, |mask, choice| mask | 1 << choice.0)).collect();
    let lower = (0..2).find(|&lower| !masks.contains(&(1 << lower))).filter(|_| standing.goal != Goal::Cost);
    if let Some(lower) = lower {
        let [lower_units, higher_units] = [lower, 1 - lower].map(|class| instance.capacity[class as usize] as usize);
        return match two_grades::solve(
            &timeline,
            &timeline.gather(|row| masks[row] != 3),
            higher_units,
            lower_units,
            watch,
        ) {
            Ok(is_lower) => {
                let plan = layout::plan_of(instance, &timeline, |position| {
                    Some(if is_lower[position] { lower } else { 1 - lower })
                });
                standing.close(instance, plan, Method::Flow);
            }
            Err(two_grades::Failure::Stopped) => {}
            Err(two_grades::Failure::TooFew(moments)) => {
                standing.rule_out_all(instance, Some(layout::time_of(instance, &timeline, moments)), Method::Flow)
            }
        };
    }
    // For costs, the flow is exact only if no row can be spared.
    let none_spared = || {
        instance.rows.iter().zip(&standing.plan).all(|(row, seat)| seat.is_some() && (row.required || row.value > 0))
    };
    if is_part && (standing.goal != Goal::Cost || none_spared()) {
        let layout = Layout::new(instance);
        let mut classes: Classes = (0..layout.len()).map(|position| Some(layout.menu(position)[0].0)).collect();
        match share_out(&layout, &mut classes, [0, 1], watch) {
            Selection::Chosen(_) => standing.close(instance, layout.plan(instance, &classes), Method::MinimumCostFlow),
            Selection::Impossible => standing.rule_out_all(instance, None, Method::MinimumCostFlow),
            Selection::Stopped => {}
        }
    }
}

/// Shares the rows that are in two classes between them at the least cost.
fn share_out(layout: &Layout, classes: &mut Classes, pair: [u32; 2], watch: &Watch) -> Selection {
    let is_in = |position: usize, side: usize| classes[position] == Some(pair[side]);
    let is_flexible =
        |at: usize| (is_in(at, 0) || is_in(at, 1)) && pair.iter().all(|&class| layout.choice(at, class).is_some());
    let flexible: Vec<usize> = (0..layout.len()).filter(|&position| is_flexible(position)).collect();
    let cost = |position: usize| layout.cost(position, Some(pair[0])) - layout.cost(position, Some(pair[1]));
    let spans: Vec<_> = flexible.iter().map(|&position| (layout.timeline.covered(position), cost(position))).collect();
    let bound_to_first = layout.timeline.loads(|position| is_in(position, 0) && !is_flexible(position));
    let not_bound = layout.timeline.loads(|position| is_in(position, 1) || is_flexible(position));
    let units = pair.map(|class| layout.capacity[class as usize]);
    let limits: Vec<_> = bound_to_first
        .iter()
        .zip(not_bound)
        .map(|(bound, rest)| ((rest - units[1]).max(0), units[0] - bound))
        .collect();
    let result = load_flow::solve(&spans, &limits, watch);
    if let Selection::Chosen(chosen) = &result {
        flexible
            .into_iter()
            .zip(chosen)
            .for_each(|(position, &first)| classes[position] = Some(pair[usize::from(!first)]));
    }
    result
}

pub(crate) fn new_search(instance: &Instance, standing: &Standing) -> Box<dyn Search> {
    let layout = Layout::new(instance);
    if standing.goal != Goal::Cost {
        let hall = Hall::new(&layout);
        Box::new(MostValue { stretches: Stretches::new(Aim::Loss, hall.stretches(&layout)), hall, layout, work: 0 })
    } else if instance.rows.iter().any(|row| row.absent_cost > 0 && row.value > 0) {
        Box::new(FewestChanges::new(layout))
    } else {
        Box::new(LeastCost { stretches: Stretches::new(Aim::Cost, Vec::new()), layout })
    }
}

struct MostValue {
    layout: Layout,
    hall: Hall,
    stretches: Stretches,
    /// What local search did in the last round.
    work: usize,
}

impl MostValue {
    /// The most rows that all units could serve if they were alike, at the highest values. It is ready at once.
    fn pooled_bound(instance: &Instance) -> Value {
        let placed = first_fit::solve(&instance.pooled(instance.capacity.iter().sum()), &Watch::unlimited())
            .iter()
            .flatten()
            .count();
        let mut values: Vec<Value> = instance.rows.iter().map(|row| row.value).collect();
        values.sort_unstable();
        values.iter().rev().take(placed).sum()
    }

    /// With two classes, a flow tells whether the rows that the relaxation keeps fit for real.
    fn follow_relaxation(layout: &Layout, stretches: &Stretches, watch: &Watch) -> Option<Classes> {
        let mut classes: Classes =
            (0..layout.len()).map(|position| layout.menu(position).first().map(|choice| choice.0)).collect();
        for stretch in &stretches.list {
            stretch
                .positions
                .clone()
                .zip(stretch.relaxed.as_ref()?)
                .filter(|(_, placed)| !**placed)
                .for_each(|(position, _)| classes[position] = None);
        }
        matches!(share_out(layout, &mut classes, [0, 1], watch), Selection::Chosen(_)).then_some(classes)
    }

    /// Gives each row that is left out, where the bound leaves hope, one episode of local search. Returns the plan
    /// and the work done.
    fn shuffle(
        layout: &Layout,
        stretches: &Stretches,
        classes: Classes,
        round: u32,
        watch: &Watch,
    ) -> (Classes, usize) {
        if layout.capacity.len() * layout.timeline.moments() > MOST_CELLS {
            return (classes, 0);
        }
        // Few rows left out can each be given more.
        let steps =
            (2000 / classes.iter().filter(|class| class.is_none()).count().max(1) as u64).clamp(40, 400) << round;
        let mut shuffle = OverflowSearch::new(layout, classes, round.into());
        let left_out = |shuffle: &OverflowSearch, positions: std::ops::Range<usize>| -> Vec<usize> {
            positions
                .filter(|&position| shuffle.classes[position].is_none() && layout.rows[position].value > 0)
                .collect()
        };
        let mut is_open: Vec<bool> =
            stretches.list.iter().map(|stretch| stretches.is_open(layout, stretch, &shuffle.classes)).collect();
        let mut rows = left_out(&shuffle, 0..layout.len());
        for index in 0..rows.len() {
            let stretch = stretches.containing(rows[index]);
            if shuffle.classes[rows[index]].is_some()
                || stretch.is_some_and(|stretch| !is_open[stretch])
                || watch.is_over()
            {
                continue;
            }
            let near = index.saturating_sub(8)..rows.len().min(index + 8);
            let mut pool = rows[near.clone()].to_vec();
            pool.swap(0, index - near.start);
            let gained = shuffle.episode(&pool, &[], steps, watch);
            if let Some(stretch) = stretch.filter(|_| gained && stretches.least() > 0) {
                is_open[stretch] = stretches.is_open(layout, &stretches.list[stretch], &shuffle.classes);
            }
        }
        for stretch in &stretches.list {
            if let Some(placed) =
                stretch.relaxed.as_ref().filter(|_| stretches.is_open(layout, stretch, &shuffle.classes))
            {
                rows = left_out(&shuffle, stretch.positions.clone());
                let opening = shuffle.opening(stretch.positions.clone(), placed);
                shuffle.episode(&rows, &opening, steps * (1 + opening.len() as u64), watch);
            }
        }
        (shuffle.classes, shuffle.work)
    }
}

impl Search for MostValue {
    fn round(&mut self, instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch) {
        let Self { layout, hall, stretches, work } = self;
        let total = instance.total_value();
        let mut classes = layout.classes(&standing.plan);
        if round == 0 {
            standing.limit_value(Self::pooled_bound(instance));
            let (unrelaxed, start) = (stretches.clone(), &classes);
            let shuffle = || Self::shuffle(layout, &unrelaxed, start.clone(), round, watch);
            classes = rayon::join(shuffle, || stretches.relax(layout, hall, start, round, watch)).0.0;
        } else {
            stretches.relax(layout, hall, &classes, round, watch);
        }
        if round == 0 && layout.capacity.len() == 2 {
            classes = Self::follow_relaxation(layout, stretches, watch)
                .filter(|own| layout.loss(0..layout.len(), own) <= layout.loss(0..layout.len(), &classes))
                .unwrap_or(classes);
        }
        standing.limit_value(total - stretches.least());
        standing.offer(instance, layout.plan(instance, &classes));
        if standing.is_closed() {
            return;
        }
        // The engine joins in once local search has had its chance at the easy losses.
        let (mut grown, mut solved) = (stretches.clone(), classes.clone());
        let engine = || {
            let turn = round.checked_sub(if layout.len() > 400 { 5 } else { 0 });
            if turn.is_some() || *work > 1_000_000 {
                grown.grow(layout, &solved);
                grown.solve(layout, &mut solved, Allowance::new(800, turn.unwrap_or(0)).matching(*work), watch);
            }
        };
        let ((shuffled, done), ()) =
            rayon::join(|| Self::shuffle(layout, stretches, classes, round + 1, watch), engine);
        (*stretches, *work) = (grown, done);
        standing.limit_value(total - stretches.least());
        standing.offer(instance, layout.plan(instance, &solved));
        standing.offer(instance, layout.plan(instance, &shuffled));
    }
}

struct LeastCost {
    layout: Layout,
    stretches: Stretches,
}

impl LeastCost {
    /// If the relaxation accounts for all that the plan loses, no plan as good leaves out any other row of value.
    fn require_the_rest(layout: &mut Layout, classes: &Classes, watch: &Watch) {
        let hall = Hall::new(layout);
        let mut stretches = Stretches::new(Aim::Loss, hall.stretches(layout));
        stretches.relax(layout, &hall, classes, 0, watch);
        if stretches.least() == layout.loss(0..layout.len(), classes) {
            for position in 0..layout.len() {
                layout.rows[position].required |= layout.rows[position].value > 0 && !hall.concerns(layout, position);
            }
        }
    }
}

impl Search for LeastCost {
    fn round(&mut self, instance: &Instance, standing: &mut Standing, round: u32, watch: &Watch) {
        let Self { layout, stretches } = self;
        let mut classes = layout.classes(&standing.plan);
        if round == 0 {
            Self::require_the_rest(layout, &classes, watch);
        }
        // Pairs of classes between which some row could save.
        let mut pairs = Vec::new();
        for (position, class) in
            classes.iter().enumerate().filter(|&(position, &class)| layout.cost(position, class) > 0)
        {
            let cheaper = layout.menu(position).iter().filter(|choice| choice.1 == 0);
            pairs.extend(cheaper.filter_map(|choice| Some([choice.0, (*class)?])));
        }
        pairs.sort_unstable();
        pairs.dedup();
        for pair in pairs.into_iter().take_while(|_| !watch.is_over()) {
            share_out(layout, &mut classes, pair, watch);
        }
        stretches.grow(layout, &classes);
        if stretches.solve(layout, &mut classes, Allowance::new(3000, round), watch) {
            standing.least_cost = standing.least_cost.max(stretches.least());
        }
        standing.offer(instance, layout.plan(instance, &classes));
    }
}
