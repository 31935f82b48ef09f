//! The rows or the time of the busiest group, less those of the least busy.

use super::adder::Adder;
use super::definition::{Definition, Figure, Minds};
use super::time::time_counted;
use crate::timetable::board::draft::{Count, Members};
use crate::timetable::domains::spots::NONE;
use crate::timetable::terms::periods::Part;
use crate::timetable::terms::spread::Spread;
use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) const OF_ROWS: Definition = Definition {
    figure: Figure::Number,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, _| false,
    survives_rounding: |rule, _| rule.during.is_none(),
    blame: |blamed| blamed.exactly(),
    add: |adder| add(adder, Part::Held, adder.draft.each_spot(|_| 1)),
};

pub(super) const OF_TIME: Definition = Definition {
    figure: Figure::Time,
    minds: Minds::Nothing,
    holds_for_fewer_rows: |_, _| false,
    survives_rounding: |rule, _| rule.during.is_none(),
    blame: |blamed| blamed.exactly(),
    add: |adder| add(adder, Part::Shown, adder.draft.each_spot(|spot| time_counted(adder, spot))),
};

/// All groups are one term, which goes by the first of them.
fn add(adder: &mut Adder, part: Part, amounts: Vec<i64>) {
    let mut groups_of = BTreeMap::<u32, Vec<(u32, u32)>>::new();
    let mut first = None;
    let mut groups = 0;
    adder.each_group(false, |adder, index, Members { items, classes }, allowance| {
        let classes = if classes.is_any() { &[NONE] } else { &classes.0[..] };
        for &item in items.iter() {
            groups_of.entry(item).or_default().extend(classes.iter().map(|&class| (class, groups)));
        }
        adder.draft.size += items.len() * classes.len();
        first.get_or_insert((index, allowance));
        groups += 1;
    });
    let Some((index, allowance)) = first else { return };

    let members = Members::anywhere(groups_of.keys().copied());
    let mut groups_of: Vec<Vec<(u32, u32)>> = groups_of.into_values().collect();
    for groups in &mut groups_of {
        groups.sort_unstable();
    }
    let periods = adder.periods(part);
    let tally = Arc::new(Spread::new(amounts, members.items.clone(), groups_of, groups as usize, periods.count));
    let count = Count { tally, periods, allowance, grows_with_items: false };
    adder.draft.add_term(count, members, adder.price, Some((adder.number, index)));
}
