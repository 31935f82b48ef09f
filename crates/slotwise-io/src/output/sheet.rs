//! The user's rows with the plan added: what CSV and xlsx both show.

use crate::Report;
use crate::cells::list::cell_of;
use crate::input::Problem;
use crate::input::columns::{DAY_NAME, Heading, Role};
use crate::table::{CellType, Row};
use crate::wording::{moves, reasons};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::{Placement, Time};
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Column {
    Input(usize),
    Id,
    Resource,
    Start,
    End,
    Day,
    Slot,
    Also,
    Size,
    Reason,
    WhatIf,
    Change,
    Pinned,
}

pub(super) enum Cell<'a> {
    Text(Cow<'a, str>),
    Time(Time),
}

pub(super) struct Sheet<'a> {
    report: &'a Report,
    pub headers: Vec<String>,
    pub columns: Vec<Column>,
    /// For a job with several rows, the one whose window it is placed in.
    chosen_rows: FxHashMap<usize, usize>,
    changes: FxHashMap<usize, String>,
    /// Whether an item has only one of its rows, however many windows and enrolments it has.
    is_condensed: bool,
}

impl<'a> Sheet<'a> {
    pub fn new(report: &'a Report) -> Self {
        let (input, table) = (&report.input, &report.input.table);
        let own_columns = table.headers.len() - table.columns.known.derived.len();
        let mut headers = table.headers[..own_columns].to_vec();
        let mut columns: Vec<Column> = (0..own_columns).map(Column::Input).collect();
        let is_fit = matches!(input.problem, Problem::Fit(_));
        let has = |role: Role, name: &str| {
            table.columns.get(role).is_some_and(|own| own < own_columns && table.columns.headings[own].name == name)
        };
        let has_blank_id =
            || table.columns.get(Role::Id).is_some_and(|column| table.rows().any(|row| row.cell(column).is_empty()));
        let has_times = !is_fit && has(Role::Start, "start") && !table.has_implied_times;
        let added = [
            (Column::Id, "id", !has(Role::Id, "id") || has_blank_id() || table.has_patterns()),
            (Column::Resource, "resource", true),
            (Column::Start, "start", !has_times),
            (Column::End, "end", !has_times || !has(Role::End, "end")),
            (Column::Day, DAY_NAME, input.has_named_days()),
            (Column::Slot, "slot", input.slots.as_ref().is_some_and(|slots| slots.have_names())),
            (Column::Also, "also", !input.catalogue.pools.is_empty()),
            (Column::Size, "size", input.links().iter().any(|links| links.is_divisible)),
            (Column::Reason, "reason", true),
            (Column::WhatIf, "what_if", report.request.what_if),
            (Column::Change, "change", input.plan.is_some()),
            (Column::Pinned, "pinned", report.request.pins.is_some()),
        ];
        for (column, name, _) in added.into_iter().filter(|added| added.2) {
            // Slotwise's own columns keep their names, so that a plan can always be read back.
            let clashing = headers.iter_mut().filter(|header| Heading::new(header).name == Heading::new(name).name);
            clashing.for_each(|header| header.insert_str(0, "input "));
            headers.push(name.to_owned());
            columns.push(column);
        }
        let changes = moves::by_item(report);
        Self { report, headers, columns, chosen_rows: chosen_rows(report), changes, is_condensed: false }
    }

    pub fn condensed(self) -> Self {
        Self { is_condensed: true, ..self }
    }

    fn is_dropped(&self, row: Row, item: usize) -> bool {
        let kept_row = || self.chosen_rows.get(&item).copied().unwrap_or_else(|| self.report.input.first_row(item));
        self.is_condensed && row.index() != kept_row()
    }

    /// A row's cell, with the people of the rows that were dropped in its favour.
    fn own_cell(&self, row: Row<'a>, column: usize) -> Cow<'a, str> {
        let table = &self.report.input.table;
        if !(self.is_condensed && table.has_enrolments() && table.columns.who().any(|own| own == column)) {
            return row.cell(column).into();
        }
        let mut seen = FxHashSet::default();
        let cells = table.with_enrolled(row).map(|own| own.cell(column));
        cells.filter(|cell| !cell.is_empty() && seen.insert(*cell)).collect::<Vec<_>>().join("; ").into()
    }

    /// Whether the cell is a time that its file stores as a number, and that a plan's reader would look at.
    pub fn is_stored_time(&self, row: Row, column: Column) -> bool {
        let (table, Column::Input(column)) = (&self.report.input.table, column) else { return false };
        [Role::Start, Role::End].iter().any(|&role| table.columns.get(role) == Some(column))
            && matches!(table.type_of(row, column), CellType::Number(_))
    }

    fn is_placed_elsewhere(&self, row: Row, item: usize) -> bool {
        !self.chosen_rows.is_empty()
            && self
                .chosen_rows
                .get(&item)
                .is_some_and(|&chosen| chosen != self.report.input.table.joined_row(row.index()))
    }

    /// A row has a line for each resource that it takes, or one without any; unless `--for` leaves them out.
    #[inline]
    pub fn lines(&self, row: Row<'a>) -> impl Iterator<Item = Option<&'a Placement>> {
        let (report, item) = (self.report, self.report.input.item_of(row.index()));
        let here = item.filter(|&item| !self.is_placed_elsewhere(row, item));
        let placements = here.map_or(&[][..], |item| report.placements(item));
        let is_dropped = item.is_some_and(|item| self.is_dropped(row, item));
        let is_shown = move |placed: &Option<&Placement>| {
            let is_for_audience = |item: usize| report.shows(item, placed.map(|placed| placed.resource));
            !is_dropped && (report.input.audience.is_none() || here.is_some_and(is_for_audience))
        };
        placements.iter().map(Some).chain(placements.is_empty().then_some(None)).filter(is_shown)
    }

    /// Calls `visit` with each cell of one of a row's lines.
    #[inline]
    pub fn cells(&self, row: Row<'a>, placed: Option<&Placement>, mut visit: impl FnMut(Column, Cell<'a>)) {
        let (report, input, index) = (self.report, &self.report.input, row.index());
        let item = input.item_of(index);
        let is_elsewhere = item.is_some_and(|item| self.is_placed_elsewhere(row, item));
        let is_fixed = !matches!(input.problem, Problem::Fit(_));
        let start =
            || placed.map(|placed| placed.start).or(item.filter(|_| is_fixed).map(|item| input.reach(item).start));
        let end =
            || placed.map(|placed| input.end(placed)).or(item.filter(|_| is_fixed).map(|item| input.reach(item).end));
        let text = |text: Option<String>| Cell::Text(text.unwrap_or_default().into());
        for &column in &self.columns {
            let cell = match column {
                Column::Input(column) => Cell::Text(self.own_cell(row, column)),
                Column::Id => Cell::Text(input.table.id(index)),
                Column::Resource if placed.is_some_and(|placed| input.nowhere.contains(&placed.resource)) => {
                    Cell::Text("-".into())
                }
                Column::Resource => {
                    Cell::Text(placed.map_or("", |placed| &input.catalogue.names[placed.resource]).into())
                }
                Column::Start => start().map_or(text(None), Cell::Time),
                Column::End => end().map_or(text(None), Cell::Time),
                Column::Day => text(placed.and_then(|placed| input.day(placed.start))),
                Column::Slot => {
                    Cell::Text(placed.map_or("", |placed| input.slot_name(placed.start, Some(placed.resource))).into())
                }
                Column::Size => text(placed.and_then(|placed| report.share(placed)).map(|share| share.to_string())),
                Column::Also => text(placed.map(|placed| cell_of(&report.names_of_members(placed.row)))),
                Column::Reason if placed.is_some() => Cell::Text("".into()),
                Column::Reason if is_elsewhere => Cell::Text("placed in another of its windows".into()),
                Column::Reason => match item.and_then(|item| report.left_out(item)) {
                    Some(left) => text(Some(reasons::left_out(input, left))),
                    None => Cell::Text(
                        input.table.passed_over(input.table.joined_row(index)).map_or("", reasons::passed_over).into(),
                    ),
                },
                Column::WhatIf => text(
                    item.and_then(|item| report.outcome()?.what_if.get(item))
                        .map(|answer| reasons::what_if(input, answer)),
                ),
                Column::Change => text(item.and_then(|item| self.changes.get(&item)).cloned()),
                Column::Pinned => text(item.and_then(|item| input.pinned_to(item))),
            };
            visit(column, cell);
        }
    }
}

fn chosen_rows(report: &Report) -> FxHashMap<usize, usize> {
    let input = &report.input;
    let Problem::Fit(problem) = &input.problem else { return FxHashMap::default() };
    let (mut chosen, mut seen) = (FxHashMap::default(), vec![0; input.len()]);
    for (index, item) in input.table.kept_rows().filter_map(|row| Some((row.index(), input.item_of(row.index())?))) {
        let (windows, placed) = (&problem.jobs[item].windows, report.placement(item));
        let window = &windows[seen[item]];
        seen[item] += 1;
        let Some(placed) = placed.filter(|_| windows.len() > 1) else { continue };
        let suits = window.needs.is_none_or(|needs| problem.stock.suits(&problem.needs[needs], placed.resource));
        // In a cycle, a row's window stands for those of the later weeks too.
        let mut starts =
            (0..input.scale.weeks.len().max(1) as Time).map(|week| placed.start - week * input.scale.week_length());
        if starts.any(|start| (window.earliest..window.deadline).contains(&start)) && suits {
            chosen.entry(item).or_insert(index);
        }
    }
    chosen
}
