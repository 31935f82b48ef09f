//! The most rows that run at one moment.

use super::adder::Adder;
use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::Time;
use crate::timetable::domains::spots::{Cells, Spot};
use crate::timetable::terms::peak::Peak;
use crate::timetable::terms::periods::Part;
use std::sync::Arc;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::CountWithinRows,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    survives_rounding: |_, group| has_no_least(group),
    blame: |blamed| blamed.exactly(),
    add,
};

fn add(adder: &mut Adder) {
    let (rulebook, moments) = (&adder.draft.problem.rulebook, &adder.draft.spots().moments);
    let period = |time: Time| rulebook.period_of(adder.rule.per, rulebook.day_of(time));
    let running = |spot: &Spot| {
        let all = Cells::of(moments, spot.span());
        let in_period = moments[all.range()].partition_point(|&moment| period(moment) == period(spot.start));
        Cells { to: all.from + in_period as u32, ..all }
    };
    let (running, moments): (Arc<[Cells]>, _) = (adder.draft.each_spot(running).into(), moments.len());
    adder.counted(Part::Held, |_, _, members, periods| {
        Arc::new(Peak { running: running.clone(), moments, periods: periods.count, items: members.items.len() })
    });
}
