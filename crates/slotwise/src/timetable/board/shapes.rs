//! Builds the tallies for the shapes of days, and shares between groups what they have in common.

use super::draft::{Count, Draft, Members};
use crate::timetable::domains::gauge::Gauge;
use crate::timetable::terms::cover::{Cover, MOST_CELLS_FOR_A_TABLE, Reader};
use crate::timetable::terms::periods::Part;
use crate::timetable::terms::ruler::{Ruler, Shape};
use crate::timetable::terms::sheets::{Points, Sheet, Sheets};
use crate::timetable::terms::tally::Allowance;
use crate::{Group, Per, Rule, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// All tables together stay within the processor's caches, and take some milliseconds to fill.
const MOST_TABLE_ENTRIES: usize = 1 << 19;

/// What the readers of a group depend on: its sheets, its shape, and the times that are closed for it alone.
type Owner = (Per, Shape, Vec<Span>);

#[derive(Default)]
pub(crate) struct Shapes {
    points: Option<Arc<Points>>,
    readers: FxHashMap<Ruler, Arc<Reader>>,
    table_entries: usize,
    /// These two are for the rule at hand.
    sheets: FxHashMap<Per, Arc<Sheets>>,
    of_owner: FxHashMap<Owner, Arc<[Arc<Reader>]>>,
}

impl Shapes {
    pub fn begin_rule(&mut self) {
        self.sheets.clear();
        self.of_owner.clear();
    }

    pub fn count<'a>(
        &mut self,
        draft: &mut Draft<'a>,
        rule: &'a Rule,
        group: &Group,
        members: &Members,
        shape: Shape,
        allowance: Allowance,
    ) -> Count {
        // The shorter the periods, the better a search sees where a rule is broken. Days do wherever they give the
        // same.
        let is_forbidden = rule.weight.is_none() && group.most == Some(0);
        let (sheets_per, periods_per, allowance) = match shape {
            Shape::Between | Shape::Before => (Per::Day, if is_forbidden { Per::Day } else { rule.per }, allowance),
            Shape::Runs(_) if self.sheets(draft, rule, Per::Day).are_apart() => {
                (Per::Day, Per::Day, Allowance::at_most(0))
            }
            Shape::Runs(_) | Shape::Breaks(_) => (rule.per, rule.per, Allowance::at_most(0)),
        };
        let (sheets, points) = (self.sheets(draft, rule, sheets_per), self.points(draft));

        let is_of_free_time = matches!(shape, Shape::Between | Shape::Before);
        let owner = (sheets_per, shape, if is_of_free_time { draft.gauges.closed_for(group) } else { Vec::new() });
        let readers = self.of_owner.get(&owner).cloned().unwrap_or_else(|| {
            let free = is_of_free_time.then(|| draft.gauges.of_free_time(&owner.2, rule.is_in_slots));
            let gauge = free.as_ref().unwrap_or(draft.gauges.of_all_time(rule.is_in_slots));
            let rulers: Vec<Ruler> =
                sheets.list.iter().map(|sheet| ruler(draft, &points, sheet, shape, gauge)).collect();
            draft.size += 2 * sheets.counts;
            rulers.into_iter().map(|ruler| self.reader(ruler)).collect()
        });
        self.of_owner.insert(owner, readers.clone());

        let tally = Arc::new(Cover { sheets, readers, is_exclusive: draft.are_exclusive(members) });
        Count {
            tally,
            periods: draft.periods(periods_per, rule.during.as_ref(), Part::Held),
            allowance,
            grows_with_items: false,
        }
    }

    fn points(&mut self, draft: &Draft) -> Arc<Points> {
        self.points.get_or_insert_with(|| Arc::new(Points::new(draft.spots(), &draft.gauges))).clone()
    }

    fn sheets<'a>(&mut self, draft: &mut Draft<'a>, rule: &'a Rule, per: Per) -> Arc<Sheets> {
        let (points, periods) = (self.points(draft), draft.periods(per, rule.during.as_ref(), Part::Held));
        self.sheets.entry(per).or_insert_with(|| Arc::new(Sheets::new(draft.spots(), &points, &periods))).clone()
    }

    fn reader(&mut self, ruler: Ruler) -> Arc<Reader> {
        let new = |ruler: &Ruler| {
            let has_table = ruler.cells() <= MOST_CELLS_FOR_A_TABLE && self.table_entries < MOST_TABLE_ENTRIES;
            self.table_entries += if has_table { 1 << ruler.cells() } else { 0 };
            Arc::new(Reader::new(ruler.clone(), has_table))
        };
        self.readers.entry(ruler).or_insert_with_key(new).clone()
    }
}

/// Readings count from the sheet's beginning, so that like days have one ruler.
fn ruler(draft: &Draft, points: &Points, sheet: &Sheet, shape: Shape, gauge: &Gauge) -> Ruler {
    let own = sheet.cells.from as usize..=sheet.cells.to as usize;
    let beginning =
        if shape == Shape::Before { draft.problem.rulebook.midnight(sheet.day) } else { points.times[*own.start()] };
    let read = |times: &[i64]| {
        times[own.clone()].iter().map(|&time| (gauge.reading(time) - gauge.reading(beginning)).max(0)).collect()
    };
    let ends = if matches!(shape, Shape::Between | Shape::Before) { &points.times } else { &points.true_ends };
    Ruler { shape, at_start: read(&points.times), at_end: read(ends) }
}
