//! Opens all files of a request, and lets each explain the columns of the others.

use super::Shelf;
use super::columns::respell::Context;
use super::columns::{
    Kind, Labelled, Role, by_stock, enrolments, lengths, loads, ordering, people, selection, span, times,
};
use super::names::{fold, halves_of_names, shows_commas_in_names};
use super::opener::{Opener, asked_horizon, near_future};
use super::read::conventions::{self, Habits, Surveyed};
use super::read::cycle;
use super::read::survey::NEVER;
use super::scale::Scale;
use crate::error::Complaint;
use crate::notes::Notes;
use crate::table::{Form, Horizon};
use crate::text::{list, quoted};
use crate::{Error, Request, Verb, limits};
use jiff::civil::Date;
use slotwise::Preference;

pub(super) struct Files {
    pub main: Surveyed,
    pub resources: Option<Surveyed>,
    pub people: Option<Surveyed>,
    /// Those of `--closed` and `--more-closed`, as far as they are given.
    pub closures: Vec<Surveyed>,
    pub openings: Vec<Surveyed>,
    pub slots: Option<Surveyed>,
    pub rules: Vec<Surveyed>,
    pub plan: Option<Surveyed>,
    pub pins: Option<Surveyed>,
    /// The last day up to which the series in a calendar of closures are followed.
    pub closures_until: Date,
}

/// Both results, or the faults of both.
fn both<A, B>(first: Result<A, Error>, second: Result<B, Error>) -> Result<(A, B), Error> {
    match (first, second) {
        (Ok(first), Ok(second)) => Ok((first, second)),
        (Err(mut error), Err(more)) => {
            error.append(more);
            Err(error)
        }
        (Err(error), _) | (_, Err(error)) => Err(error),
    }
}

impl Files {
    pub fn open(request: &Request, shelf: &Shelf, notes: &mut Notes) -> Result<Self, Error> {
        let given = Habits::given(request)?;
        let mut opener = Opener::new(request, shelf, notes);
        let kind = Kind::of(request.verb);
        let range = asked_horizon(request);
        let main = opener.open(&request.table, kind, range);
        let (mut main, mut resources) =
            both(main, opener.open_any(request.resources.as_ref(), Kind::Resources, range))?;
        match &mut resources {
            Some(stock) => by_stock::join_main(&mut main, stock, &request.grades),
            None => set_needs_aside(&mut main, request, opener.notes),
        }
        loads::settle(&mut main, resources.as_mut(), opener.notes);
        if request.goals().contains(&Preference::LeastDelay) {
            main.columns.recast(Role::PreferredTime, Role::Target);
        }
        set_idle_wishes_aside(&mut main, request, opener.notes);
        let has_bounds = request.times().next().is_some()
            || request.open.is_some()
            || request.slots.is_some()
            || resources.as_ref().is_some_and(Labelled::has_opening_hours);
        ordering::settle(&mut main, request, opener.notes)?;
        selection::cancel(&mut main, &request.cancel, opener.notes);
        lengths::settle(&mut main, resources.as_ref(), request.duration.is_some(), opener.notes);
        if !(kind == Kind::Jobs && has_bounds) && span::by_order(&mut main) {
            times::find(&mut main, opener.notes);
        }
        people::in_main(&mut main, resources.as_ref(), opener.notes);
        by_stock::check_locks(&mut main);
        by_stock::find_names(&mut main);
        enrolments::join(&mut main, opener.notes);

        let has_unit = |text: &String| text.contains(|sign: char| sign.is_alphabetic() || sign == ':');
        let context = Context {
            heeds_zones: request.timezone.is_some() || main.header_zone(Role::Start) != main.header_zone(Role::End),
            has_units: request.gap.iter().chain(&request.duration).chain(&request.step).any(has_unit),
        };
        let main = opener.finish(main, context, given, Habits::default());
        let habits = main.as_ref().map_or(given, |main| main.habits);
        let resources = resources.map(|stock| opener.finish(stock, context, given, habits)).transpose();
        let people = opener.open_any(request.people.as_ref(), Kind::People, range);
        let people = people.and_then(|own| own.map(|own| opener.finish(own, context, given, habits)).transpose());
        let (main, (resources, people)) = both(main, both(resources, people))?;

        // Closures must reach past the last row, even one that outlasts --to.
        let mut latest_year = main.survey.latest_year;
        if kind == Kind::Jobs && main.table.columns.get(Role::End).is_none() || latest_year == 0 {
            let ends = [range.first, near_future(range).last];
            latest_year = ends
                .into_iter()
                .flatten()
                .map(|day| day.year())
                .filter(|&year| year < NEVER)
                .fold(latest_year, i16::max);
        }
        let closures_until = Date::new((latest_year + 1).min(9998), 12, 31).unwrap_or(Date::MAX);
        let beyond = Horizon { first: None, last: Some(closures_until) };
        let context = Context { has_units: context.has_units || main.table.has_implied_times, ..context };
        let mut closures = opener.open_all(request.closed.as_ref(), &request.further_closed, Kind::Closures, beyond);
        closures.extend(opener.open_more_closures(beyond).transpose());
        let others = [
            closures,
            opener.open_all(request.open.as_ref(), &request.further_open, Kind::Openings, beyond),
            opener.open_all(request.slots.as_ref(), &[], Kind::Slots, beyond),
            opener.open_all(request.rules.as_ref(), &request.further_rules, Kind::Rules, beyond),
            opener.open_all(request.check.as_ref().or(request.previous.as_ref()), &[], Kind::Plan, beyond),
            opener.open_all(request.pins.as_ref(), &[], Kind::Pins, beyond),
        ];
        let mut finish = |mut table: Labelled| {
            let stock = resources.as_ref().map(|stock| &stock.table);
            if let Some(stock) = stock.filter(|_| table.columns.kind != Kind::Rules) {
                by_stock::join_other(&mut table, stock);
            }
            if table.columns.kind == Kind::Slots {
                let machines = request.machines.or(request.any_machines.then_some(limits::RESOURCES));
                by_stock::check_slots(&mut table, stock, machines, opener.notes);
            }
            if stock.is_none_or(|stock| stock.columns.get(Role::Pool).is_none()) {
                table.columns.set_aside(Role::Also);
            }
            if table.columns.kind.lists_times() {
                people::in_times(&mut table, &main.table, people.as_ref().map(|own| &own.table));
            }
            let has_own_zone =
                table.header_zone(Role::Start).is_some_and(|own| Some(own) != main.table.header_zone(Role::Start));
            let heeds_zones = context.heeds_zones || has_own_zone || main.survey.zoned.is_some();
            opener.finish(table, Context { heeds_zones, ..context }, given, habits)
        };
        let mut error = Error::default();
        let [closures, openings, mut slots, rules, mut plan, mut pins] = others.map(|tables| {
            let finished = tables.into_iter().map(|opened| opened.and_then(&mut finish));
            finished.filter_map(|own| own.map_err(|faults| error.append(faults)).ok()).collect::<Vec<_>>()
        });
        error.or(())?;
        let (slots, plan, pins) = (slots.pop(), plan.pop(), pins.pop());

        let mut files = Self { main, resources, people, closures, openings, slots, rules, plan, pins, closures_until };
        files.decide_on_commas();
        files.check_choices(request)?;
        files.tell_idle_options(request, notes);
        Ok(files)
    }

    fn all(&self) -> impl Iterator<Item = &Surveyed> {
        let others = [&self.resources, &self.people, &self.slots, &self.plan, &self.pins].into_iter().flatten();
        [&self.main]
            .into_iter()
            .chain(others)
            .chain([&self.closures, &self.openings, &self.rules].into_iter().flatten())
    }

    /// The same name must be the same person in every table.
    fn decide_on_commas(&mut self) {
        let shows_it = |table: &Labelled| {
            table.columns.who().any(|column| table.rows().any(|row| shows_commas_in_names(row.cell(column))))
        };
        let lists_such_names = |people: &Labelled| {
            halves_of_names(people.rows().map(|row| people.text(row, Role::Id))).is_some_and(|own| !own.is_empty())
        };
        let has_commas_in_names = self.all().any(|file| shows_it(&file.table))
            || self.people.as_ref().is_some_and(|file| lists_such_names(&file.table));
        let others = self.closures.iter_mut().chain(&mut self.openings).chain(&mut self.people);
        for file in [&mut self.main].into_iter().chain(others) {
            file.table.has_commas_in_names = has_commas_in_names;
        }
    }

    /// Where the slots have a cycle of weeks, the other tables may say in which a row lies.
    pub fn find_weeks(&mut self, notes: &mut Notes) {
        let others = self.closures.iter_mut().chain(&mut self.openings).chain(&mut self.pins);
        for Surveyed { table, .. } in [&mut self.main].into_iter().chain(others) {
            table.adopt(Role::Week);
            if let Some(column) = table.columns.get(Role::Week) {
                notes.read_as(table.columns.kind.noun(), column, "week");
            }
        }
    }

    /// Those whose times bound the jobs that have no window.
    pub fn bounding(&self) -> impl Iterator<Item = &Surveyed> {
        self.openings.iter().chain(self.stock_with_hours()).chain(&self.slots)
    }

    pub fn stock_with_hours(&self) -> &[Surveyed] {
        self.resources.as_ref().filter(|stock| stock.table.has_opening_hours()).map_or(&[], std::slice::from_ref)
    }

    /// The scale that holds the times and numbers of all of them.
    pub fn scale(&self, request: &Request, notes: &mut Notes) -> Result<Scale, Error> {
        let timed: Vec<&Surveyed> = [&self.main].into_iter().chain(&self.closures).chain(self.bounding()).collect();
        let others = [&self.resources, &self.people, &self.plan, &self.pins].into_iter().flatten().chain(&self.rules);
        let mut scale = conventions::scale(request, &timed, &others.collect::<Vec<_>>(), notes)?;
        if let Some(slots) = &self.slots {
            scale.weeks = cycle::weeks(slots, scale.kind)?;
        }
        Ok(scale)
    }

    /// Every `--column` must have found its header in some file.
    fn check_choices(&self, request: &Request) -> Result<(), Error> {
        let is_unused = |number: &usize| self.all().all(|file| !file.table.columns.applied_choices.contains(number));
        let Some(number) = (0..request.columns.len()).find(is_unused).filter(|_| self.main.table.len() > 0) else {
            return Ok(());
        };
        let (name, header) = &request.columns[number];
        let headers: Vec<String> = self.main.table.headers.iter().map(|header| quoted(header)).collect();
        let cure = format!("write a column's name, such as start, then = and one of {}", list(&headers, 12));
        Err(Complaint::new("matches no column", cure).at("--column", &format!("{name}={header}")).into())
    }

    /// An option that finds nothing to act on says so.
    fn tell_idle_options(&self, request: &Request, notes: &mut Notes) {
        let main = &self.main.table;
        let lacks_grades = |table: &Labelled| table.columns.get(Role::Grade).is_none() && table.len() > 0;
        if let Some(stock) = self.resources.as_ref().filter(|_| !request.grades.is_empty())
            && let Some(table) = [main, &stock.table].into_iter().find(|table| lacks_grades(table))
        {
            let (name, prefix) = (&table.name, table.columns.kind.prefix());
            notes.warn(format!(
                "--grades has no effect, since {name} has no grade column; name it with --column {prefix}grade=HEADER"
            ));
        }
        let every_row_has = |role: Role| main.len() > 0 && main.kept_rows().all(|row| !main.text(row, role).is_empty());
        let has_own_lengths = every_row_has(Role::Duration) || (request.verb != Verb::Fit && every_row_has(Role::End));
        let prefers_fewest_upgrades = request.goals().contains(&Preference::FewestUpgrades);
        let has_header = |file: &Surveyed, header: &str| file.table.headers.iter().any(|own| fold(own) == fold(header));
        let idle = [
            (request.duration.is_some() && has_own_lengths, "--duration", "every row has its own"),
            (request.people_sheet.is_some() && self.people.is_none(), "--people-sheet", "there is no --people"),
            (
                (0..request.units.len())
                    .any(|number| self.all().all(|file| !file.table.applied_units.contains(&number))),
                "a --unit",
                "it finds no column",
            ),
            (
                request.carry.iter().any(|own| !self.all().any(|file| has_header(file, own))),
                "a --carry",
                "no table has its header",
            ),
            (request.repeats_prefer, "every --prefer but the last", "goals are listed in one, as in --prefer A,B"),
            (prefers_fewest_upgrades && request.grades.is_empty(), "fewest-upgrades", "there is no --grades"),
            (
                request.resources_sheet.is_some() && self.resources.is_none(),
                "--resources-sheet",
                "there is no --resources",
            ),
            (request.closed_sheet.is_some() && request.closed.is_none(), "--closed-sheet", "there is no --closed"),
            (request.more_sheet.is_some() && request.more.is_none(), "--more-sheet", "there is no --more"),
            (request.open_sheet.is_some() && self.openings.is_empty(), "--open-sheet", "there is no --open"),
            (request.rules_sheet.is_some() && self.rules.is_empty(), "--rules-sheet", "there is no --rules"),
            (request.slots_sheet.is_some() && self.slots.is_none(), "--slots-sheet", "there is no --slots"),
            (
                request.encoding.is_some() && self.all().all(|file| file.table.form == Form::Workbook),
                "--encoding",
                "no file is text",
            ),
            (
                request.date_order.is_some() && self.all().all(|file| !file.survey.has_short_dates),
                "--date-order",
                "no date is written like 01/02/2027",
            ),
        ];
        for (_, option, why) in idle.into_iter().filter(|idle| idle.0) {
            notes.note(format!("{option} has no effect, since {why}"));
        }
    }
}

/// Without a stock there is nothing that could meet a need. Machines have numbers, so a job can still name one.
fn set_needs_aside(main: &mut Labelled, request: &Request, notes: &mut Notes) {
    let needs = [Role::Grade, Role::Size, Role::Needs, Role::Resource, Role::Preferred].into_iter();
    let needs = needs.filter(|role| ![Role::Resource, Role::Preferred].contains(role) || request.verb != Verb::Fit);
    let columns: Vec<usize> = needs.filter_map(|role| main.columns.set_aside(role)).collect();
    let mut unused: Vec<String> = columns.iter().map(|&column| main.column_name(column)).collect();
    unused.extend((!request.grades.is_empty()).then(|| "--grades".to_owned()));
    if !unused.is_empty() {
        notes.note(format!("without --resources all resources are alike, so no use is made of {}", list(&unused, 5)));
    }
    main.accounted_for.extend(columns);
}

/// A wish is read only for its goal, and a goal without its column says so.
fn set_idle_wishes_aside(main: &mut Labelled, request: &Request, notes: &mut Notes) {
    let wishes = [
        (Role::Target, Preference::LeastDelay),
        (Role::Group, Preference::FewestSwitches),
        (Role::Preferred, Preference::Preferred),
    ];
    for (role, goal) in wishes {
        let (is_wanted, name) = (request.goals().contains(&goal), goal.name());
        if !is_wanted && let Some(column) = main.columns.set_aside(role) {
            notes.note(format!(
                "{}: as a goal, {} counts only with --prefer {name}",
                main.name,
                main.column_name(column)
            ));
            main.accounted_for.push(column);
        } else if is_wanted && role != Role::Target && main.columns.get(role).is_none() && main.len() > 0 {
            let own = main.columns.kind.name_of(role).unwrap_or_default();
            notes.warn(format!("--prefer {name} has no effect, since {} has no {own} column that is used; name it with --column {own}=HEADER", main.name));
        }
    }
}
