//! Builds the tallies for the shapes of days, and shares between groups what they have in common.

use super::draft::{Count, Draft, Members};
use crate::timetable::domains::spots::Spot;
use crate::timetable::terms::cover::{Cover, MOST_CELLS_FOR_A_TABLE, Reader};
use crate::timetable::terms::periods::Scheme;
use crate::timetable::terms::ruler::{Ruler, Shape};
use crate::timetable::terms::sheets::{Points, Sheet, Sheets};
use crate::timetable::terms::tally::Allowance;
use crate::{Group, Rule, Span, Time};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// All tables together stay within the processor's caches, and take some milliseconds to fill.
const MOST_TABLE_ENTRIES: usize = 1 << 19;

/// What an item covers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Covering {
    /// Its time, and what follows that is no break.
    Run,
    /// Just its time.
    Time,
    /// The number of its day.
    Day,
}

/// A shape, and what it is the shape of.
#[derive(Clone, Copy)]
pub(crate) struct Outline {
    pub covering: Covering,
    pub shape: Shape,
}

/// What the readers of a group depend on: its sheets, its shape, and the times that are closed for it alone.
type Owner<'a> = (Scheme<'a>, Shape, Vec<Span>);

#[derive(Default)]
pub(crate) struct Shapes<'a> {
    points: FxHashMap<Covering, Arc<Points>>,
    readers: FxHashMap<Ruler, Arc<Reader>>,
    table_entries: usize,
    /// These two are for the rule at hand.
    sheets: FxHashMap<Scheme<'a>, Arc<Sheets>>,
    of_owner: FxHashMap<Owner<'a>, Arc<[Arc<Reader>]>>,
}

impl<'a> Shapes<'a> {
    pub fn begin_rule(&mut self) {
        self.sheets.clear();
        self.of_owner.clear();
    }

    /// `scheme` gives the rule's own periods.
    pub fn count(
        &mut self,
        draft: &mut Draft<'a>,
        (rule, scheme): (&Rule, Scheme<'a>),
        (group, members): (&Group, &Members),
        Outline { covering, shape }: Outline,
        allowance: Allowance,
    ) -> Count {
        // The shorter the periods, the better a search sees where a rule is broken. Days do wherever they give the
        // same. A sheet has at least one spot.
        let is_forbidden = rule.weight.is_none() && group.most == Some(0);
        let days = scheme.by_day();
        let in_use = Scheme { everyone: false, ..scheme };
        let (of_sheets, of_periods, allowance) = match shape {
            Shape::Between | Shape::Before => (days, if is_forbidden { days } else { scheme }, allowance),
            Shape::Whole | Shape::BetweenAll | Shape::Covered => (in_use, scheme, allowance),
            Shape::Runs(_) if self.sheets(draft, covering, days).are_apart() => (days, days, Allowance::at_most(0)),
            Shape::Runs(_) | Shape::Breaks(_) => (in_use, in_use, Allowance::at_most(0)),
        };
        let sheets = self.sheets(draft, covering, of_sheets);
        let points = self.points(draft, covering);

        let is_of_free_time = shape.is_of_free_time();
        let owner = (of_sheets, shape, if is_of_free_time { draft.gauges.closed_for(group) } else { Vec::new() });
        let readers = self.of_owner.get(&owner).cloned().unwrap_or_else(|| {
            let free = is_of_free_time.then(|| draft.gauges.of_free_time(&owner.2, rule.is_in_slots));
            let gauge = free.as_ref().unwrap_or(draft.gauges.of_all_time(rule.is_in_slots));
            let reading = |time: Time| if covering == Covering::Day { time } else { gauge.reading(time) };
            let of_sheet = |sheet: &Sheet| {
                let Spot { start, venue, .. } = *draft.spots().get(sheet.spot);
                let beginning = match shape {
                    Shape::Before => draft.problem.rulebook.beginning(scheme.division, start, venue as usize),
                    _ => points.times[sheet.cells.from as usize],
                };
                match scheme.during.filter(|_| shape == Shape::Covered) {
                    Some(during) => {
                        let whole = Span { start: beginning, end: points.times[sheet.cells.to as usize] };
                        let parts = Span::joined(during.during(draft.problem.rulebook.days.as_ref(), whole));
                        ruler(
                            &points,
                            sheet,
                            shape,
                            reading_within(parts.into_iter().map(|own| own.overlap(whole)).collect(), reading),
                        )
                    }
                    None => ruler(&points, sheet, shape, |time| (reading(time) - reading(beginning)).max(0)),
                }
            };
            let rulers: Vec<Ruler> = sheets.list.iter().map(of_sheet).collect();
            draft.size += 2 * sheets.counts;
            rulers.into_iter().map(|ruler| self.reader(ruler)).collect()
        });
        self.of_owner.insert(owner, readers.clone());

        let is_exclusive = covering != Covering::Day && draft.are_exclusive(members);
        let tally = Arc::new(Cover { sheets, readers, is_exclusive });
        Count { tally, periods: draft.periods(of_periods), allowance, grows_with_items: false }
    }

    fn points(&mut self, draft: &Draft, covering: Covering) -> Arc<Points> {
        let new = || match covering {
            Covering::Run => Points::of_runs(draft.spots(), &draft.gauges),
            Covering::Time => Points::new(draft.spots(), Spot::span),
            Covering::Day => Points::new(draft.spots(), |spot| Span { start: spot.day, end: spot.day + 1 }),
        };
        self.points.entry(covering).or_insert_with(|| Arc::new(new())).clone()
    }

    fn sheets(&mut self, draft: &mut Draft<'a>, covering: Covering, scheme: Scheme<'a>) -> Arc<Sheets> {
        let points = self.points(draft, covering);
        self.sheets.entry(scheme).or_insert_with(|| Arc::new(Sheets::new(&points, &draft.periods(scheme)))).clone()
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

/// A reading that rises only within these spans, which are in order and apart.
fn reading_within(spans: Vec<Span>, reading: impl Fn(Time) -> i64) -> impl Fn(Time) -> i64 {
    let mut before = vec![0];
    for (index, span) in spans.iter().enumerate() {
        before.push(before[index] + reading(span.end) - reading(span.start));
    }
    move |time| {
        let ended = spans.partition_point(|span| span.end <= time);
        let begun = spans.get(ended).filter(|span| span.start < time);
        before[ended] + begun.map_or(0, |span| reading(time) - reading(span.start))
    }
}

/// Readings count from the sheet's beginning, so that like days have one ruler.
fn ruler(points: &Points, sheet: &Sheet, shape: Shape, reading: impl Fn(Time) -> i64) -> Ruler {
    let read = |times: &[Time]| {
        times[sheet.cells.from as usize..=sheet.cells.to as usize].iter().map(|&time| reading(time)).collect()
    };
    let ends = if shape.is_of_free_time() { &points.times } else { &points.true_ends };
    Ruler { shape, at_start: read(&points.times), at_end: read(ends) }
}
