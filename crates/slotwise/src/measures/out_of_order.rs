//! How many pairs have their later row by rank start before the earlier has ended.

use super::adder::Adder;
use super::blame::{Blamed, Nogood};
use super::definition::{Definition, Figure, Minds, has_no_least};
use crate::timetable::terms::disorder::Disorder;
use crate::timetable::terms::periods::Part;
use crate::{Span, Time};
use std::sync::Arc;

pub(super) const MEASURE: Definition = Definition {
    figure: Figure::Number,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, group| has_no_least(group),
    survives_rounding: |_, group| has_no_least(group),
    blame,
    add,
};

/// One pair stays out of order unless the earlier row comes forward, or the later goes back, by half of what is
/// missing.
fn blame(blamed: &Blamed) -> Nogood {
    let (&[first, second], Some(1)) = (&blamed.breach.rows[..], blamed.breach.measured) else {
        return blamed.exactly();
    };
    let (earlier, later) =
        if blamed.group.rank_of(first) < blamed.group.rank_of(second) { (first, second) } else { (second, first) };
    let end = blamed.start_of(earlier) + blamed.problem.jobs[earlier].duration;
    let slack = (end.saturating_sub(blamed.start_of(later)) - 1) / 2;
    blamed.within(|row, start| {
        if row == earlier {
            Span { start: start.saturating_sub(slack), end: Time::MAX }
        } else {
            Span { start: Time::MIN, end: start.saturating_add(slack + 1) }
        }
    })
}

fn add(adder: &mut Adder) {
    adder.counted(Part::Held, |draft, group, members, periods| {
        let ranked = members.items.iter().map(|&item| (item, group.rank_of(draft.board.item(item).row))).collect();
        Arc::new(Disorder { ranked, classes: members.classes.clone(), periods: periods.clone() })
    });
}
