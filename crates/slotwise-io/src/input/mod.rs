//! From files to a problem, keeping what is needed to speak of it in the user's terms.
//!
//! Reading has three steps: find the table (`crate::table`), decide what each column is (`columns`), and read the
//! cells (`read`). `opener` and `files` take each file through them, and `build` puts the problem together.

mod build;
pub(crate) mod columns;
mod files;
mod loads;
mod locks;
pub(crate) mod names;
mod now;
pub(crate) mod opener;
pub(crate) mod pins;
pub(crate) mod plan;
mod planned_days;
mod read;
mod required;
mod rulebook;
pub(crate) mod rules;
pub(crate) mod scale;
mod shelf;
mod stocking;

use crate::cells::duration::{DAY, WEEK};
use crate::cells::list;
use crate::notes::Notes;
use crate::table::Form;
use crate::trades::{RuleSpec, Trade, Use, phrase};
use columns::{Kind, Labelled, Role};
use pins::Pins;
use plan::StoredPlan;
use read::catalogue::Catalogue;
pub(crate) use read::conventions::Habits;
pub(crate) use read::links::WhoColumns;
use read::named_periods::NamedPeriods;
use read::people::People;
use read::slots::Slots;
use rules::stated::Stated;
use rustc_hash::{FxHashMap, FxHashSet};
use scale::{Scale, TimeKind};
pub(crate) use shelf::{Shelf, Slot};
use slotwise::{Change, Links, Needs, Placement, Rulebook, Span, Stock, Time, assign, fit, split};
use std::borrow::Cow;
use std::ops::Range;

pub(crate) enum Problem {
    Assign(assign::Problem),
    Fit(fit::Problem),
    Split(split::Problem),
}

impl Problem {
    /// Gives the item other needs for each window. `known` numbers those that have been added in this way.
    fn set_needs(&mut self, item: usize, windows: Vec<Needs>, known: &mut FxHashMap<Needs, usize>) {
        let (all, own): (_, Vec<&mut Option<usize>>) = match self {
            Self::Assign(problem) => (&mut problem.needs, vec![&mut problem.bookings[item].needs]),
            Self::Fit(problem) => {
                (&mut problem.needs, problem.jobs[item].windows.iter_mut().map(|window| &mut window.needs).collect())
            }
            Self::Split(_) => return,
        };
        for (own, needs) in own.into_iter().zip(windows) {
            *own = Some(*known.entry(needs).or_insert_with_key(|needs| {
                all.push(needs.clone());
                all.len() - 1
            }));
        }
    }
}

/// Whose rows `--for` asks for. One name may be both a person's and a resource's.
pub(crate) struct Audience {
    pub person: Option<usize>,
    /// That person, and all who have a part in common with them.
    pub people: FxHashSet<usize>,
    /// Those of that name or pool, and all that have a part in common with them.
    pub resources: FxHashSet<usize>,
}

const NO_ITEM: u32 = u32::MAX;

/// An *item* is a row of the problem: a booking, an event, or a job with all its rows in the table.
pub(crate) struct Input {
    pub table: Labelled,
    /// The stock, the people, the closures, the open times and the slots, as far as they are given.
    pub other_tables: Vec<Labelled>,
    pub scale: Scale,
    pub problem: Problem,
    pub catalogue: Catalogue,
    pub people: People,
    pub audience: Option<Audience>,
    pub plan: Option<StoredPlan>,
    pub pins: Pins,
    pub slots: Option<Slots>,
    /// One for each rule of the problem.
    pub rules: Vec<Stated>,
    /// Whether the rules are its trade's, for want of others.
    pub has_usual_wishes: bool,
    pub has_any_machines: bool,
    pub notes: Notes,
    /// Whether the table gives dates without times.
    pub has_dates_only: bool,
    pub has_decimal_comma: bool,
    /// Whether the table names the zones of its times.
    pub has_own_zones: bool,
    pub is_for_page: bool,
    pub trade: Option<&'static Trade>,
    /// The resources that only stand for a row's having none. Nobody is shown their names.
    pub nowhere: Range<usize>,
    /// Whether some resource is closed while others are not.
    pub has_own_closures: bool,
    /// From the first start to the last end.
    pub horizon: Span,
    /// Whether jobs that are not locked wish for the resources that their cells name.
    pub prefers_current_resources: bool,
    /// The jobs that `--now` has taken time from.
    cut_by_now: FxHashSet<usize>,
    /// The resources that some table names by their own names, if remedies are asked for.
    singled_out: FxHashSet<usize>,
    /// The first row of each item, and the item of each row; `None` if rows and items are the same.
    numbering: Option<(Vec<u32>, Vec<u32>)>,
}

impl Input {
    /// Whether the plan that is checked has faults that the library's checker cannot see.
    pub fn has_faulty_plan(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| {
            !(plan.unknown_ids.is_empty()
                && plan.unknown_resources.is_empty()
                && plan.unknown_members.is_empty()
                && plan.wrong_lengths.is_empty())
        })
    }

    /// Whether the user could make this change to the input. In a weekly timetable, no window may reach the next week.
    pub fn can_state(&self, change: &Change) -> bool {
        if matches!(change, Change::LaterDeadlines(_)) && self.has_named_days() {
            return false;
        }
        let (Change::LaterDeadlines(later), TimeKind::Weekly) = (change, self.scale.kind) else { return true };
        let margins = (0..self.len())
            .map(|item| self.buffers(item))
            .fold([0, 0], |most, own| [most[0].max(own[0]), most[1].max(own[1])]);
        let lengths = [self.horizon.end - self.horizon.start, *later, margins[0], margins[1], self.gap()];
        lengths.into_iter().map(i128::from).sum::<i128>() <= i128::from(WEEK * self.scale.per_second())
    }

    /// Whether some table names the resource by its own name, which one more of its sort would not have.
    pub fn names_by_itself(&self, resource: usize) -> bool {
        self.singled_out.contains(&resource)
    }

    /// Whether the time that is planned is longer than a day.
    pub fn spans_days(&self) -> bool {
        let has_days = matches!(self.scale.kind, TimeKind::Dated | TimeKind::Weekly);
        has_days && self.horizon.end.saturating_sub(self.horizon.start) > DAY * self.scale.per_second()
    }

    pub fn is_cut_by_now(&self, item: usize) -> bool {
        self.cut_by_now.contains(&item)
    }

    pub fn stock_table(&self) -> Option<&Labelled> {
        self.other_table(Kind::Resources)
    }

    pub fn other_table(&self, kind: Kind) -> Option<&Labelled> {
        self.other_tables.iter().find(|table| table.columns.kind == kind)
    }

    pub(crate) fn named_periods(&self) -> Option<NamedPeriods<'_>> {
        Some(NamedPeriods { slots: self.slots.as_ref()?, table: self.other_table(Kind::Slots)?, scale: &self.scale })
    }

    pub fn time_of_named_days(&self) -> Option<Span> {
        self.named_periods()?.time_of_named_days()
    }

    /// Whether days and slots go by their own names, and their dates and times mean nothing.
    pub fn has_named_days(&self) -> bool {
        self.time_of_named_days().is_some()
    }

    pub fn len(&self) -> usize {
        self.numbering.as_ref().map_or(self.table.len(), |numbering| numbering.0.len())
    }

    pub fn first_row(&self, item: usize) -> usize {
        self.numbering.as_ref().map_or(item, |numbering| numbering.0[item] as usize)
    }

    /// `None` for a row that is passed over.
    #[inline]
    pub fn item_of(&self, row: usize) -> Option<usize> {
        self.numbering.as_ref().map_or(Some(row), |numbering| {
            Some(numbering.1[row]).filter(|&item| item != NO_ITEM).map(|item| item as usize)
        })
    }

    pub fn id(&self, item: usize) -> Cow<'_, str> {
        self.table.id(self.first_row(item))
    }

    pub fn cell(&self, item: usize, role: Role) -> &str {
        self.table.columns.get(role).map_or("", |column| self.table.row(self.first_row(item)).cell(column))
    }

    /// The item's cells under one of its trade's headers, which several columns may have.
    pub fn under(&self, header: &str, item: usize) -> String {
        let row = self.table.row(self.first_row(item));
        let columns = self.table.columns.known.aliases.iter().filter(|own| own.0 == header);
        let cells = columns.map(|own| row.cell(own.1)).filter(|cell| !cell.is_empty());
        cells.flat_map(|cell| list::in_brackets(cell).unwrap_or_else(|| vec![cell])).collect::<Vec<_>>().join(", ")
    }

    pub fn filled(&self, phrase: &str, item: usize) -> String {
        phrase::fill(phrase, |header| self.under(header, item))
    }

    /// Whether a person only stands for the item, so that it can have free times of its own.
    pub fn is_row_itself(&self, person: usize, item: usize) -> bool {
        self.trade.is_some() && self.people.names[person] == self.table.id_as_found(self.first_row(item))
    }

    /// For each person, whether they only stand for a row, and no column of the user's names them.
    pub fn stand_ins(&self) -> Vec<bool> {
        let mut are_so = vec![false; self.people.names.len()];
        for item in (0..self.len()).take_while(|_| self.trade.is_some()) {
            self.who(item).iter().for_each(|&person| are_so[person] |= self.is_row_itself(person, item));
        }
        for (is_so, columns) in are_so.iter_mut().zip(self.people.columns_of_each(&self.table)) {
            *is_so &= !columns.iter().any(|&column| self.is_users_column(column));
        }
        are_so
    }

    /// A column of people that a trade has made is not.
    pub fn is_users_column(&self, column: usize) -> bool {
        !self.table.columns.known.derived.contains(&column) || self.table.headers[column] != "who"
    }

    /// A trade's pools are of people, such as a panel or invigilators.
    pub fn is_person_in_pool(&self, resource: usize) -> bool {
        self.trade.is_some_and(|trade| trade.table(Use::Pool).is_some()) && self.pool_of(resource).is_some()
    }

    /// A resource's name, or nothing if it stands for none.
    pub fn shown_resource(&self, resource: usize) -> &str {
        if self.nowhere.contains(&resource) { "" } else { &self.catalogue.names[resource] }
    }

    /// Whether the user has named the resource, or said how many there are. Others are only a means of planning.
    pub fn is_given(&self, resource: usize) -> bool {
        let is_counted =
            matches!(self.problem, Problem::Fit(_)) && !self.has_any_machines && self.catalogue.names.len() > 1;
        (self.catalogue.is_given || is_counted) && !self.nowhere.contains(&resource)
    }

    /// The slots of the time that is planned.
    pub fn all_slots(&self) -> Vec<Span> {
        self.slots_during(self.time_of_named_days().unwrap_or(self.horizon))
    }

    /// The slots within a time; none if they are too many to show.
    pub fn slots_during(&self, within: Span) -> Vec<Span> {
        const MOST_DAYS: i64 = 800;
        const MOST_SLOTS: usize = 10_000;
        let Some((rulebook, slots)) = self.rulebook().and_then(|own| Some((own, own.slots.as_ref()?))) else {
            return Vec::new();
        };
        let days = rulebook.days.as_ref();
        let is_short = days.is_none_or(|days| within.end.saturating_sub(within.start) / days.length <= MOST_DAYS);
        is_short.then(|| slots.during(days, within)).filter(|slots| slots.len() <= MOST_SLOTS).unwrap_or_default()
    }

    /// Whether `--add` brought the item.
    pub fn is_added(&self, item: usize) -> bool {
        self.table.added_line(self.table.row(self.first_row(item))).is_some()
    }

    /// What to call an item: its id, unless that is only a row number or a calendar's key.
    pub fn label(&self, item: usize) -> Cow<'_, str> {
        if let Some(label) = self.trade.map(|trade| self.filled(&trade.label, item)).filter(|own| !own.is_empty()) {
            return label.into();
        }
        match (self.cell(item, Role::Id), self.cell(item, Role::Name)) {
            ("", "") => format!("#{}", self.id(item)).into(),
            ("", name) => format!("{name} (#{})", self.id(item)).into(),
            (_, name) if !name.is_empty() && self.table.form == Form::Calendar => name.into(),
            _ => self.id(item),
        }
    }

    pub fn stock(&self) -> Option<&Stock> {
        match &self.problem {
            Problem::Assign(problem) => Some(&problem.stock),
            Problem::Fit(problem) => Some(&problem.stock),
            Problem::Split(_) => None,
        }
    }

    pub fn rulebook(&self) -> Option<&Rulebook> {
        match &self.problem {
            Problem::Assign(problem) => Some(&problem.rulebook),
            Problem::Fit(problem) => Some(&problem.rulebook),
            Problem::Split(_) => None,
        }
    }

    /// Those of its trade's that apply.
    pub fn usual_wishes(&self) -> impl Iterator<Item = &'static RuleSpec> {
        let of_trade = self.rules.iter().filter_map(|stated| self.trade?.rule(&stated.name));
        of_trade.filter(|rule| self.has_usual_wishes && rule.is_usual_wish())
    }

    /// Whether some rule is for each resource by itself.
    pub fn has_rules_on_resources(&self) -> bool {
        self.rulebook()
            .iter()
            .flat_map(|rulebook| &rulebook.rules)
            .any(|rule| rule.groups.iter().any(|group| group.resource.is_some() || !group.resources.is_empty()))
    }

    /// A resource's name, or "resource 3" if that is only a number.
    pub fn resource_called(&self, resource: usize) -> String {
        let name = &self.catalogue.names[resource];
        if self.catalogue.is_given { name.clone() } else { format!("resource {name}") }
    }

    /// Those of each item, or none at all.
    pub fn links(&self) -> &[Links] {
        match &self.problem {
            Problem::Assign(problem) => &problem.links,
            Problem::Fit(problem) => &problem.links,
            Problem::Split(_) => &[],
        }
    }

    pub fn who(&self, item: usize) -> &[usize] {
        self.links().get(item).map_or(&[], |links| &links.who)
    }

    #[inline]
    pub fn quantity(&self, item: usize) -> usize {
        self.links().get(item).map_or(1, |links| links.quantity)
    }

    /// Whether it takes as many resources as its size needs.
    #[inline]
    pub fn is_divisible(&self, item: usize) -> bool {
        self.links().get(item).is_some_and(|links| links.is_divisible)
    }

    pub fn is_required(&self, item: usize) -> bool {
        match &self.problem {
            Problem::Assign(problem) => problem.bookings[item].required,
            Problem::Fit(problem) => problem.jobs[item].required,
            Problem::Split(problem) => problem.events[item].required,
        }
    }

    pub fn block(&self, item: usize) -> Option<usize> {
        self.links().get(item)?.together
    }

    pub fn series(&self, item: usize) -> Option<usize> {
        self.links().get(item)?.series
    }

    pub fn gap(&self) -> Time {
        if let Problem::Split(problem) = &self.problem {
            problem.gap
        } else {
            self.stock().map_or(0, |stock| stock.gap)
        }
    }

    /// The item's span, or its windows, each with what it needs there.
    pub fn windows(&self, item: usize) -> Vec<(Span, Option<&Needs>)> {
        match &self.problem {
            Problem::Assign(problem) => {
                vec![(self.reach(item), problem.bookings[item].needs.map(|needs| &problem.needs[needs]))]
            }
            Problem::Fit(problem) => {
                let job = &problem.jobs[item];
                job.windows
                    .iter()
                    .map(|window| (job.usable(window), window.needs.map(|needs| &problem.needs[needs])))
                    .collect()
            }
            Problem::Split(_) => vec![(self.reach(item), None)],
        }
    }

    /// From the item's earliest start to its latest end.
    pub fn reach(&self, item: usize) -> Span {
        match &self.problem {
            Problem::Assign(problem) => Span { start: problem.bookings[item].start, end: problem.bookings[item].end },
            Problem::Split(problem) => Span { start: problem.events[item].start, end: problem.events[item].end },
            Problem::Fit(problem) => {
                let job = &problem.jobs[item];
                let windows = || job.windows.iter().map(|window| job.usable(window));
                Span {
                    start: windows().map(|window| window.start).min().unwrap_or(0),
                    end: windows().map(|window| window.end).max().unwrap_or(0),
                }
            }
        }
    }

    pub fn duration(&self, item: usize) -> Time {
        match &self.problem {
            Problem::Fit(problem) => problem.jobs[item].duration,
            _ => self.reach(item).end.saturating_sub(self.reach(item).start),
        }
    }

    pub fn slots_taken(&self, item: usize) -> usize {
        if let Problem::Fit(problem) = &self.problem { problem.jobs[item].slots } else { 1 }
    }

    /// When the item ends there. A job may last as long as its slots.
    #[inline]
    pub fn end(&self, placed: &Placement) -> Time {
        match &self.problem {
            Problem::Fit(problem) if problem.jobs[placed.row].fills_slots || problem.jobs[placed.row].is_instant => {
                problem.end_of(placed)
            }
            _ => placed.start.saturating_add(self.duration(placed.row)),
        }
    }

    /// The name of the slot that begins then on this resource, or on any; or nothing.
    pub fn slot_name(&self, start: Time, resource: Option<usize>) -> &str {
        self.slots.as_ref().map_or("", |slots| slots.name_at(start, resource, &self.scale))
    }

    /// Whether the item has no choice of time.
    pub fn is_fixed(&self, item: usize) -> bool {
        self.reach(item).end.abs_diff(self.reach(item).start) <= self.duration(item) as u64
    }

    /// The set-up and clearing times.
    pub fn buffers(&self, item: usize) -> [Time; 2] {
        match &self.problem {
            Problem::Assign(problem) => [problem.bookings[item].before, problem.bookings[item].after],
            Problem::Fit(problem) => [problem.jobs[item].before, problem.jobs[item].after],
            Problem::Split(_) => [0, 0],
        }
    }

    pub fn is_upgrade(&self, placed: &Placement) -> bool {
        match &self.problem {
            Problem::Assign(problem) => problem.bookings[placed.row].needs.is_some_and(|needs| {
                problem.stock.is_upgrade(&problem.needs[needs], &problem.stock.resources[placed.resource])
            }),
            Problem::Fit(problem) => problem.is_upgrade(placed),
            Problem::Split(_) => false,
        }
    }
}
