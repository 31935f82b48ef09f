//! The measures that rules limit. Each is one file, and a line in [`of`]. The checker has its own plain version of
//! each.

mod adder;
mod back_to_back;
mod blame;
mod definition;

mod apart;
mod at_once;
mod changes;
mod daily_changes;
mod days;
mod days_apart;
mod different;
mod gaps;
mod idle;
mod in_a_row;
mod late_start;
mod out_of_order;
mod pause;
mod resources;
mod rows;
mod span;
mod spare;
mod spread;
mod starts;
mod stretch;
mod time;
mod time_in_use;

pub(crate) use adder::Adder;
pub(crate) use blame::{Nogood, Scope};
pub(crate) use definition::{Definition, Figure, Minds};

use crate::problem::fit::Problem;
use crate::{Breach, Group, Measure, Placement, Rule};

pub(crate) fn of(measure: Measure) -> &'static Definition {
    match measure {
        Measure::Rows => &rows::MEASURE,
        Measure::Time => &time::MEASURE,
        Measure::Days => &days::MEASURE,
        Measure::Starts => &starts::MEASURE,
        Measure::Resources => &resources::MEASURE,
        Measure::AtOnce => &at_once::MEASURE,
        Measure::Idle => &idle::MEASURE,
        Measure::LateStart => &late_start::MEASURE,
        Measure::Stretch => &stretch::MEASURE,
        Measure::Pause => &pause::MEASURE,
        Measure::Apart => &apart::MEASURE,
        Measure::BackToBack => &back_to_back::MEASURE,
        Measure::DaysApart => &days_apart::MEASURE,
        Measure::OutOfOrder => &out_of_order::MEASURE,
        Measure::Spare => &spare::MEASURE,
        Measure::Different => &different::MEASURE,
        Measure::Changes => &changes::MEASURE,
        Measure::InARow => &in_a_row::MEASURE,
        Measure::Span => &span::MEASURE,
        Measure::Spread => &spread::OF_ROWS,
        Measure::SpreadOfTime => &spread::OF_TIME,
        Measure::DailyChanges => &daily_changes::MEASURE,
        Measure::Gaps => &gaps::MEASURE,
        Measure::TimeInUse => &time_in_use::MEASURE,
    }
}

/// Whether any plan could miss the limits of some group.
pub(crate) fn can_bind(rule: &Rule) -> bool {
    let is_within_rows = of(rule.measure).figure == Figure::CountWithinRows;
    let is_idle = |group: &Group| {
        let is_ample = group.most.is_none_or(|most| most >= group.rows.len() as i64 && group.resources.is_empty());
        let has_no_least = definition::has_no_least(group);
        (group.rows.is_empty() && (has_no_least || !rule.everyone)) || (is_within_rows && is_ample && has_no_least)
    };
    !rule.groups.iter().all(is_idle)
}

/// Placements like those of the plan that break the same rule in any plan. `None` if further rows could mend it, or if
/// it rests on more than one resource of a row.
pub(crate) fn blame(problem: &Problem, plan: &[Placement], breach: &Breach) -> Option<Nogood> {
    let rule = &problem.rulebook.rules[breach.rule];
    let group = &rule.groups[breach.group];
    let measure = of(rule.measure);
    ((measure.holds_for_fewer_rows)(rule, group) && !rule.counts_each_resource(group))
        .then(|| (measure.blame)(&blame::Blamed { problem, rule, group, breach, plan }))
}
