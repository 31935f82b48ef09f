//! The most rows that run at one moment.

use super::adder::Adder;
use super::definition::{Definition, Figure, Minds, has_no_least};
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
    let periods = adder.periods(Part::Held);
    let (starts, first_of_spot) = periods.keyed(adder.draft.spots(), |spot| spot.start);
    let running = |(spot, &from): (&Spot, &u32)| {
        let later = &starts[from as usize..];
        let count = later.partition_point(|&(period, start)| period == later[0].0 && start < spot.extent.held_until);
        Cells { from, to: from + count as u32 }
    };
    let running: Arc<[Cells]> = adder.draft.spots().list.iter().zip(&first_of_spot).map(running).collect();
    let (moments, is_must) = (starts.len(), adder.rule.weight.is_none());
    adder.counted(Part::Held, |_, group, members, periods| {
        let most = group.most.filter(|_| is_must).and_then(|most| usize::try_from(most).ok());
        Arc::new(Peak { running: running.clone(), moments, periods: periods.count, items: members.items.len(), most })
    });
}
