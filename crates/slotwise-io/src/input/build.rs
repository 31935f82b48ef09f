//! Builds the problem from the tables and the options.

use super::columns::{Labelled, PassedOver, Role};
use super::files::Files;
use super::read::catalogue::Catalogue;
use super::read::cells::Cells;
use super::read::closing::TimeTables;
use super::read::conventions::{Habits, Surveyed};
use super::read::periods::{self, Setting};
use super::read::planned_time::PlannedTime;
use super::read::rows::Rows;
use super::read::slots::Slots;
use super::read::values::Values;
use super::read::{blocks, closing, cycle, doubts, jobs, links, week, wishes};
use super::scale::{Scale, TimeKind};
use super::{Audience, Input, NO_ITEM, Problem, Shelf, locks, now, pins, plan, rulebook, stocking};
use crate::cells::number::Mark;
use crate::cure::{self, Cure};
use crate::error::Complaint;
use crate::notes::{Doubt, Notes};
use crate::table::{Form, Row};
use crate::text::{count, list};
use crate::{Error, Request, Verb};
use rustc_hash::FxHashSet;
use slotwise::assign::{self, Booking};
use slotwise::{Links, Needs, Preference, Span, Stock, Time, Wishes, fit, split};

/// The options that are times or lengths, in ticks.
struct Timing {
    gap: Time,
    duration: Option<Time>,
    step: Option<Time>,
    from: Option<Time>,
    to: Option<Time>,
    now: Option<Time>,
}

impl Timing {
    fn read(request: &Request, scale: &Scale, habits: Habits) -> Result<Self, Error> {
        let values = Values { scale, habits: Habits { mark: Some(Mark::Point), ..habits } };
        let length = |name: &str, text: &Option<String>| {
            text.as_ref().map(|text| values.length(text, None).map_err(|why| why.at(name, text))).transpose()
        };
        let time = |name: &str, text: &Option<String>| {
            let read = |text: &String| values.time(text, None, name == "--to").map_err(|why| why.at(name, text));
            text.as_ref().map(|text| read(text).map(|time| time.ticks)).transpose()
        };
        let timing = Self {
            gap: length("--gap", &request.gap)?.unwrap_or(0),
            duration: length("--duration", &request.duration)?,
            step: length("--step", &request.step)?,
            from: time("--from", &request.from)?,
            to: time("--to", &request.to)?,
            now: time("--now", &request.now)?,
        };
        if timing.duration == Some(0) {
            Err(Error::new("--duration", "a job cannot take no time", "give a duration above 0"))
        } else if timing.step == Some(0) {
            Err(Error::new("--step", "it is no time at all", "give a step above 0, or leave it out"))
        } else if timing.from.zip(timing.to).is_some_and(|(from, to)| to <= from) {
            Err(Error::new("--to", "it is not after --from", "correct one of the two"))
        } else if [&request.from, &request.to].into_iter().flatten().any(|text| scale.split_week(text).is_some()) {
            Err(Error::new("--from, --to", "they hold in each week of a cycle", "leave the name of the week out"))
        } else {
            Ok(timing)
        }
    }
}

impl Input {
    pub(super) fn read(request: &Request, shelf: &Shelf, notes: &mut Notes) -> Result<Self, Error> {
        let mut files = Files::open(request, shelf, notes)?;
        let scale = files.scale(request, notes)?;
        if !scale.weeks.is_empty() {
            files.find_weeks(notes);
        }
        let timing = Timing::read(request, &scale, files.main.habits)?;
        pass_over_outside(&mut files.main, &scale, &timing, request.verb, notes);

        let Files { main, closures, openings, .. } = &files;
        let (mut catalogue, mut stock) = stocking::read(request, &files, &scale)?;
        let slots = files.slots.as_ref().map(|file| Slots::read(file, &scale, &catalogue)).transpose()?;
        if let Some((slots, file)) = slots.as_ref().zip(files.slots.as_ref()) {
            slots.tell_unoffered(&file.table.name, &catalogue, &stock, notes);
        }
        stock.gap = timing.gap;
        stocking::tell_unmatched_needs(request, &main.table, &stock, notes);
        let mut cells = Cells::new(&main.table, main.habits, &scale);
        cells.usual_duration = timing.duration;
        let (has_windows, bounding) = (request.verb == Verb::Fit, files.bounding().collect::<Vec<_>>());
        let planned_time = has_windows.then(|| planned_time(&cells, &bounding, &timing, notes)).transpose()?;
        let rows =
            Rows { cells: &cells, catalogue: &catalogue, stock: &stock, planned_time, all_required: request.all };
        let (mut bookings, needs) = rows.read()?;
        let (mut jobs, job_of) =
            has_windows.then(|| jobs::join(&cells, &bookings, timing.duration, slots.as_ref())).transpose()?.unzip();
        let week = (scale.kind == TimeKind::Weekly).then(|| scale.week_length());
        if let Some(week) = week.filter(|_| scale.weeks.is_empty()) {
            let cut = week::unroll(&mut bookings, job_of.as_deref(), timing.gap, week, &main.table.name)?;
            notes.warnings.extend(doubt_about_cut(&cut, request, &scale, &main.table.name));
        }
        doubts::tell(&cells, &bookings, notes);
        let (mut links, mut people) = links::read(&cells, &catalogue, &stock, job_of.as_deref())?;
        blocks::read(&cells, job_of.as_deref(), &mut links, notes)?;
        let mut wishes = wishes::read(&cells, &catalogue, job_of.as_deref(), week)?;
        if let (Some(week), Some(jobs), Some(job_of)) = (week, &mut jobs, &job_of) {
            if scale.weeks.is_empty() {
                week::move_windows(jobs, job_of, &bookings);
            } else {
                cycle::repeat_windows(&cells, jobs, job_of)?;
            }
            week::move_targets(jobs, &mut wishes, week);
        }
        if let Some(file) = &files.people {
            people.read(&Cells::new(&file.table, file.habits, &scale), notes)?;
        }
        stocking::add_people(
            &mut stock,
            &catalogue,
            &mut people,
            &closures.iter().chain(openings).collect::<Vec<_>>(),
        )?;
        let (horizon, looks_beyond) = (horizon(&bookings, jobs.as_deref()), has_windows && request.remedies);
        let setting = Setting {
            scale: &scale,
            catalogue: &catalogue,
            people: &people,
            horizon,
            followed_until: files.closures_until,
            looks_beyond,
        };
        let has_long_jobs = jobs.iter().flatten().any(|job| job.slots > 1);
        let long_break = shelf.trade.and_then(|trade| trade.long_break_minutes).filter(|_| has_long_jobs);
        let breaks =
            slots.as_ref().zip(long_break).map(|(slots, minutes)| slots.breaks(minutes, &scale)).unwrap_or_default();
        closing::read(
            &mut stock,
            TimeTables { closures, openings, hours: files.stock_with_hours(), breaks },
            setting,
            notes,
        )?;
        let reluctant = periods::reluctant(openings, setting);

        let repeating = stock.repeating.iter().flat_map(|repeating| &repeating.closures);
        let has_own_closures = stock.closures.iter().chain(repeating).any(|closure| closure.resource.is_some());
        let mut problem = pose(request, bookings, jobs, needs, (links, wishes), stock);
        if let (Problem::Assign(problem), None, None) = (&mut problem, &request.resources, &request.check) {
            catalogue = stocking::supply_like_resources(
                problem,
                &main.table.name,
                files.rules.iter().any(stocking::may_concern_resources),
            )?;
        }
        let about_resources =
            closures.iter().chain(openings).chain(&files.pins).chain(&files.slots).map(|file| &file.table);
        let singled_out =
            if request.remedies { singled_out(&catalogue, &main.table, about_resources) } else { FxHashSet::default() };
        let open_times_have_dates_only =
            bounding.iter().all(|file| file.survey.clocks == 0 && file.survey.unzoned.is_none());
        let Files {
            main,
            resources,
            people: people_file,
            closures,
            openings,
            slots: slots_file,
            rules,
            plan,
            pins,
            ..
        } = files;
        let mut input = Self {
            singled_out,
            numbering: number(&main.table, job_of),
            has_dates_only: (main.survey.dates > 0
                || (has_windows && scale.kind == TimeKind::Dated && open_times_have_dates_only))
                && main.survey.unzoned.or(main.survey.zoned).is_none(),
            has_decimal_comma: main.habits.mark == Some(Mark::Comma),
            has_own_zones: main.survey.zoned.is_some(),
            is_for_page: request.is_for_page,
            trade: shelf.trade,
            nowhere: catalogue.nowhere(request, shelf.trade.is_some()),
            table: main.table,
            other_tables: resources
                .into_iter()
                .chain(people_file)
                .chain(closures)
                .chain(openings)
                .chain(slots_file)
                .map(|file| file.table)
                .collect(),
            cut_by_now: FxHashSet::default(),
            prefers_current_resources: false,
            scale,
            problem,
            catalogue,
            people,
            audience: None,
            plan: None,
            pins: Default::default(),
            slots,
            rules: Vec::new(),
            has_usual_wishes: rules.iter().all(|file| file.table.columns.known.are_usual_rules),
            has_any_machines: request.any_machines,
            notes: Notes::default(),
            has_own_closures,
            horizon,
        };
        rulebook::set_starts(&mut input, timing.step);
        stocking::size_by_people(&mut input, notes);
        stocking::keep_least_sizes(&mut input);
        let released = input.settle_required(request, notes)?;
        input.audience = request.only_for.as_deref().map(|name| input.find_audience(name)).transpose()?;
        notes.doubts.extend(input.quantities_beyond_stock());
        input.plan = plan.map(|file| plan::read(&file, &input, request, notes)).transpose()?;
        if request.check.is_none() {
            locks::note_where_rows_are(&mut input);
        }
        check_need_for_previous(request, &input, notes)?;
        let mut pins = pins.map(|file| pins::read(&file, &input, notes)).transpose()?.unwrap_or_default();
        if let Some(time) = timing.now {
            now::apply(time, &mut input, &mut pins, &released);
        }
        pins::apply(pins, &mut input, notes);
        rulebook::add_rules(&mut input, &rules, main.habits, reluctant, notes)?;
        if let Some(gone) = input
            .plan
            .as_ref()
            .map(|plan| &plan.unknown_ids)
            .filter(|gone| !gone.is_empty() && request.previous.is_some())
        {
            notes.note(format!(
                "the previous plan has {} no longer in the table: {}",
                count(gone.len(), "row"),
                list(gone, 5)
            ));
        }
        // The library keeps the rows whose resources are still there.
        let homeless = input.plan.iter().flat_map(|plan| &plan.unknown_resources).filter(|_| request.keep);
        homeless.map(|entry| entry.0).collect::<Vec<_>>().into_iter().for_each(|item| input.set_required(item, true));
        Ok(Self { notes: std::mem::take(notes), ..input })
    }

    fn find_audience(&self, name: &str) -> Result<Audience, Error> {
        let (person, resources) = (self.people.get(name.trim()), self.catalogue.by_name.get(name.trim()).cloned());
        let members = self.catalogue.pool(name.trim()).map(|pool| self.members(pool));
        if person.is_none() && resources.is_none() && members.is_none() {
            let known: Vec<&String> = self.people.names.iter().chain(&self.catalogue.names).collect();
            let cure = format!("check the spelling; there are {}", list(&known, 8));
            return Err(Complaint::new("is no person and no resource", cure).at("--for", name).into());
        }
        let (named, overlapping) =
            (resources.into_iter().flatten().chain(members.into_iter().flatten()), self.overlapping());
        let with_parts = |resource: usize| overlapping.get(resource).into_iter().flatten().copied().chain([resource]);
        let people = person.map(|person| self.people.overlapping(person)).unwrap_or_default();
        Ok(Audience { person, people, resources: named.flat_map(with_parts).collect() })
    }

    /// A column of pieces or portions may well be called quantity too.
    fn quantities_beyond_stock(&self) -> Option<Doubt> {
        let column = self.table.column_name(self.table.columns.get(Role::Quantity)?);
        let beyond = (0..self.len()).filter(|&item| self.quantity(item) > self.catalogue.names.len()).count();
        let (name, rows) = (&self.table.name, count(beyond, "row"));
        (2 * beyond > self.len()).then(|| {
            let text = format!("{name}: {column} asks for more resources than there are in {rows}");
            Doubt::new(text, [Cure::new("if it means something else, give", [cure::Setting::column("quantity", "")])])
        })
    }
}

/// Says so if it comes from the open times, since the user has not stated it then.
fn planned_time(
    cells: &Cells,
    open_times: &[&Surveyed],
    timing: &Timing,
    notes: &mut Notes,
) -> Result<PlannedTime, Error> {
    let (table, scale) = (cells.table, cells.values.scale);
    let lacks_time = |row: Row| [Role::Start, Role::End].iter().any(|&role| !cells.is_stated(row, role));
    // In a cycle, the planned time is that of each week.
    let given = PlannedTime { start: timing.from.or(timing.now.filter(|_| scale.weeks.is_empty())), end: timing.to };
    if (open_times.is_empty() && given.start.is_none()) || table.rows_where(lacks_time).is_empty() {
        return given.check(table).map(|()| given);
    }
    let planned_time = PlannedTime::new(given, open_times, scale, timing.gap)?;
    planned_time.check(table)?;
    if given.start.is_none() || given.end.is_none() {
        let time = planned_time.describe(scale);
        notes.routine(format!("{}: rows without a window are planned {time}; --from and --to change that", table.name));
    }
    Ok(planned_time)
}

/// The options that need to know where rows are now, from `--previous` or beside a `locked` column.
fn check_need_for_previous(request: &Request, input: &Input, notes: &mut Notes) -> Result<(), Error> {
    if input.plan.is_some() && request.check.is_none() {
        return Ok(());
    } else if request.goals().contains(&Preference::FewestChanges) {
        return Err(Error::new("--prefer fewest-changes", "there is no plan to compare with", "add --previous PLAN"));
    } else if request.keep {
        return Err(Error::new("--keep", "there is no plan to keep", "add --previous PLAN"));
    } else if request.now.is_some() && request.verb == Verb::Assign {
        notes.warn("--now has no effect, since no --previous says where rows have begun");
    }
    Ok(())
}

/// Says what a cut through a weekly timetable may cost, where every cut would cost something.
fn doubt_about_cut(cut: &week::Cut, request: &Request, scale: &Scale, table: &str) -> Option<String> {
    let effect = match cut.parted {
        week::Parted::WindowsThatMeet => {
            "no job is planned to run through that time, and delay is counted from then on"
        }
        week::Parted::Jobs if request.goals().contains(&Preference::LeastDelay) => "delay is counted from then on",
        week::Parted::Jobs | week::Parted::Nothing => return None,
    };
    let time = scale.readable(cut.at, false);
    Some(format!(
        "{table}: the windows go right round the week, so it is taken to begin at {time}; {effect}; to begin elsewhere, give the rows dates"
    ))
}

/// The resources that the main table's `resource` cells, or those of the `others`, name by their own names.
fn singled_out<'a>(
    catalogue: &Catalogue,
    main: &Labelled,
    others: impl Iterator<Item = &'a Labelled>,
) -> FxHashSet<usize> {
    let mut named: FxHashSet<usize> =
        main.kept_rows().flat_map(|row| catalogue.singled_out(main.text(row, Role::Resource))).collect();
    for table in others {
        let owners = table.columns.get(Role::Resource).or(table.columns.get(Role::Id));
        for (row, column) in table.kept_rows().filter_map(|row| Some((row, owners?))) {
            named.extend(catalogue.singled_out(row.cell(column)));
        }
    }
    named
}

/// Passes over the rows that lie wholly outside `--from` and `--to`, whatever else is wrong with them.
fn pass_over_outside(main: &mut Surveyed, scale: &Scale, timing: &Timing, verb: Verb, notes: &mut Notes) {
    if timing.from.or(timing.to).is_none() {
        return;
    }
    let mut cells = Cells::new(&main.table, main.habits, scale);
    cells.usual_duration = timing.duration;
    let outside = main.table.rows_where(|row| {
        let span = match verb {
            Verb::Fit => cells.window(row).map(|[start, end]| [start.unwrap_or(Time::MIN), end.unwrap_or(Time::MAX)]),
            _ => cells.start(row).and_then(|start| cells.span_from(row, start, false)),
        };
        let Ok([start, end]) = span else { return false };
        timing.from.is_some_and(|from| start.max(end) <= from) || timing.to.is_some_and(|to| start.min(end) >= to)
    });
    let name = &main.table.name;
    if main.table.form == Form::Calendar {
        notes.note(format!("{name}: passed over any events outside --from and --to"));
    } else if !outside.is_empty() {
        notes.note(format!("{name}: passed over {} outside --from and --to", count(outside.len(), "row")));
    }
    main.table.pass_over(&outside, PassedOver::OutsideRange);
}

fn horizon(bookings: &[Booking], jobs: Option<&[fit::Job]>) -> Span {
    let hull = |all: Span, own: Span| Span { start: all.start.min(own.start), end: all.end.max(own.end) };
    let joined = match jobs {
        Some(jobs) => jobs
            .iter()
            .flat_map(|job| &job.windows)
            .map(|own| Span { start: own.earliest, end: own.deadline })
            .reduce(hull),
        None => bookings.iter().map(|own| Span { start: own.start, end: own.end }).reduce(hull),
    };
    joined.unwrap_or(Span { start: 0, end: 0 })
}

/// The first row of each item and the item of each row, unless rows and items are the same. `items` gives the item of
/// each row that counts, if rows share items.
fn number(table: &Labelled, items: Option<Vec<u32>>) -> Option<(Vec<u32>, Vec<u32>)> {
    if items.is_none() && !table.passes_over_any() {
        return None;
    }
    let (mut first_rows, mut item_of) = (Vec::new(), vec![NO_ITEM; table.len()]);
    for (index, row) in table.kept_rows().enumerate() {
        let item = items.as_ref().map_or(index as u32, |items| items[index]);
        item_of[row.index()] = item;
        if item as usize == first_rows.len() {
            first_rows.push(row.index() as u32);
        }
    }
    for row in (0..table.len()).filter(|_| table.has_enrolments()) {
        item_of[row] = item_of[table.joined_row(row)];
    }
    Some((first_rows, item_of))
}

fn pose(
    request: &Request,
    bookings: Vec<Booking>,
    jobs: Option<Vec<fit::Job>>,
    needs: Vec<Needs>,
    (links, wishes): (Vec<Links>, Vec<Wishes>),
    stock: Stock,
) -> Problem {
    if let Some(jobs) = jobs {
        let mut problem = fit::Problem::new(jobs, stock);
        (problem.needs, problem.links, problem.wishes, problem.grades_by_window) = (needs, links, wishes, true);
        Problem::Fit(problem)
    } else if request.verb == Verb::Split {
        let event = |booking: &Booking| {
            let mut event = split::Event::new(booking.start, booking.end);
            event.required = booking.required;
            event
        };
        let mut problem = split::Problem::new(bookings.iter().map(event).collect());
        (problem.gap, problem.one_handover) = (stock.gap, request.one_handover);
        Problem::Split(problem)
    } else {
        let mut problem = assign::Problem::new(bookings, stock);
        (problem.needs, problem.links, problem.wishes) = (needs, links, wishes);
        Problem::Assign(problem)
    }
}
