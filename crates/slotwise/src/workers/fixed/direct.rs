//! The exact methods for rows at fixed times that need no search.

use crate::Method;
use crate::model::Instance;
use crate::model::kinds;
use crate::solve::standing::{Aim, Standing};
use crate::support::limits::Watch;
use crate::workers::fixed::fewest_changes::FewestChanges;
use crate::workers::fixed::hall::Hall;
use crate::workers::fixed::layout::{self, Classes, Layout};
use crate::workers::fixed::load_flow::{self, Floors, Loading, Spans};
use crate::workers::fixed::two_classes::share_out;
use crate::workers::fixed::two_grades;
use crate::workers::free::{first_fit, reseating};

/// What a replan gets before any search is set up: about as long as setting up would take, and at most a tenth of a
/// second.
const WORK_PER_ROW_FOR_FEW_CHANGES: u64 = 4000;
const MOST_WORK_FOR_FEW_CHANGES: u64 = 1 << 27;

pub(crate) fn solve_directly(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    let has_choices =
        instance.closures.is_none() && instance.windows.iter().all(|window| !instance.classes(window).is_empty());
    match instance.capacity.len() {
        1 if has_choices && standing.aim != Aim::Cost => one_class(instance, standing, is_part, watch),
        2 if has_choices => two_classes(instance, standing, is_part, watch),
        _ => {}
    }
    let is_quick_to_lay_out = instance.closures.is_none() || instance.size() <= kinds::MOST_CHOICES;
    if standing.aim == Aim::Cost && !standing.is_closed() && is_quick_to_lay_out && reseating::applies(instance) {
        let method = FewestChanges::new(Layout::new(instance));
        if method.has_room() {
            let work = (WORK_PER_ROW_FOR_FEW_CHANGES * instance.len() as u64).min(MOST_WORK_FOR_FEW_CHANGES);
            method.exhaust_few(instance, standing, work, watch);
        }
    }
    if is_part && standing.aim == Aim::All && !standing.is_closed() && !kinds::has_many_classes(instance) {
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
        let spans: Vec<_> = optional
            .iter()
            .map(|&at| Spans { moments: timeline.covered(at), cost: -layout.rows[at].value, count: 1 })
            .collect();
        let taken = timeline.loads(|position| layout.rows[position].required);
        let limits: Vec<_> = taken.into_iter().map(|taken| (0, layout.capacity[0] - taken)).collect();
        if let Loading::Chosen(chosen) = load_flow::solve(&spans, &limits, Floors::Hard, watch) {
            let mut classes = vec![Some(0); layout.len()];
            for (position, chosen) in optional.into_iter().zip(chosen) {
                classes[position] = (chosen > 0).then_some(0);
            }
            standing.close(instance, layout.plan(instance, &classes), Method::MinimumCostFlow);
        }
    }
}

fn two_classes(instance: &Instance, standing: &mut Standing, is_part: bool, watch: &Watch) {
    let timeline = instance.timeline();
    // Bit 0 and bit 1 say which classes a row may take.
    let masks: Vec<u8> =
        (0..instance.len()).map(|row| instance.choices(row).fold(0, |mask, choice| mask | 1 << choice.0)).collect();
    let lower = (0..2).find(|&lower| !masks.contains(&(1 << lower))).filter(|_| standing.aim != Aim::Cost);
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
    if is_part && (standing.aim != Aim::Cost || none_spared()) {
        let layout = Layout::new(instance);
        let mut classes: Classes = (0..layout.len()).map(|position| Some(layout.menu(position)[0].class)).collect();
        match share_out(&layout, &mut classes, [0, 1], watch) {
            Loading::Chosen(_) => standing.close(instance, layout.plan(instance, &classes), Method::MinimumCostFlow),
            Loading::Impossible => standing.rule_out_all(instance, None, Method::MinimumCostFlow),
            Loading::Stopped => {}
        }
    }
}
