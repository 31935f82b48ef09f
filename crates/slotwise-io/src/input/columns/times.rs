//! Finds the columns of times that headers alone do not give away, by what their cells look like.

use super::by_header::names_time;
use super::shape::Shape;
use super::{Grounds, Kind, Labelled, Role};
use crate::cells::duration::DAY;
use crate::cells::{range, stamp};
use crate::cure::Cure;
use crate::notes::Notes;
use crate::text::list;

pub(crate) fn find(table: &mut Labelled, notes: &mut Notes) {
    if table.columns.kind == Kind::Resources {
        return find_opening_hours(table);
    } else if table.len() == 0 {
        return;
    }
    // "Days" and "Hours" are durations only if they hold some.
    if table.columns.grounds(Role::Duration) == Grounds::Guess
        && matches!(table.shape_of(Role::Duration), Some(Shape::Weekdays | Shape::Range))
    {
        table.columns.release(Role::Duration);
    }
    let shapes = (0..table.headers.len()).map(|column| table.shape(column)).collect();
    let mut finder = Finder { table, shapes };
    finder.range();
    finder.times_beside_dates(notes);
    finder.days_beside_times(notes);
    finder.whole_days();
}

/// A stock's column is one of times only if its header says so and its cells agree.
fn find_opening_hours(stock: &mut Labelled) {
    for role in [Role::Start, Role::End, Role::Date, Role::EndDate] {
        let Some(heading) = stock.columns.heading(role).filter(|_| stock.columns.grounds(role) != Grounds::Choice)
        else {
            continue;
        };
        let is_times = match (stock.shape_of(role), role) {
            (Some(Shape::Weekdays), _) => true,
            // A date alone is likelier that of a purchase or a check than the only day of use.
            (Some(Shape::Date), Role::Date) => stock.columns.get(Role::Start).is_some(),
            (Some(Shape::Text) | None, _) | (_, Role::Date) => false,
            (Some(Shape::Date), _) if [Role::Start, Role::End].iter().all(|&end| stock.columns.get(end).is_some()) => {
                true
            }
            (Some(Shape::Number | Shape::Date), _) => heading.mentions("opens closes available from until"),
            _ => true,
        };
        if !is_times {
            stock.columns.release(role);
        }
    }
    if stock.shape_of(Role::Start) == Some(Shape::Range) && stock.columns.is_open(Role::End) {
        stock.columns.set(Role::End, stock.columns.get(Role::Start), Grounds::Guess);
    }
}

impl Labelled {
    /// Whether a stock says when its resources are open.
    pub fn has_opening_hours(&self) -> bool {
        [Role::Start, Role::End, Role::Date].iter().any(|&role| self.columns.get(role).is_some())
    }

    pub(super) fn shape_of(&self, role: Role) -> Option<Shape> {
        self.columns.get(role).map(|column| self.shape(column))
    }

    pub fn has_dates_as(&self, role: Role) -> bool {
        matches!(self.shape_of(role), Some(Shape::Date | Shape::DateTime))
    }

    /// Whether the starts are clock times without a day of their own.
    pub fn lacks_days(&self) -> bool {
        let lacks_day = |text: &str| {
            let start = range::split(text).map_or(text.to_owned(), |[start, _]| start);
            stamp::parse(&start).is_some_and(|stamp| stamp.day.is_none())
        };
        self.columns.get(Role::Start).is_some_and(|start| match self.shape(start) {
            Shape::Range => self.mostly(start, lacks_day),
            shape => shape == Shape::Clock,
        })
    }

    /// Whether the starts are numbers such as `9.30` or `0930`, which hardly anything but a clock time would be.
    pub(super) fn has_bare_clocks(&self) -> bool {
        let sample = self.columns.get(Role::Start).map_or(Vec::new(), |column| self.sample(column));
        let is_marked = |text: &&str| text.contains('.') || (text.len() == 4 && text.starts_with('0'));
        sample.iter().all(|text| stamp::bare_clock(text).is_some()) && sample.iter().any(is_marked)
    }
}

struct Finder<'a> {
    table: &'a mut Labelled,
    shapes: Vec<Shape>,
}

impl Finder<'_> {
    fn shape(&self, role: Role) -> Option<Shape> {
        self.table.columns.get(role).map(|column| self.shapes[column])
    }

    fn unused(&self, shape: Shape) -> Vec<usize> {
        self.table.columns.unused().filter(|&column| self.shapes[column] == shape).collect()
    }

    fn holds_days(&self, role: Role) -> bool {
        matches!(self.shape(role), Some(Shape::Date | Shape::Weekdays))
    }

    /// Gives a start or an end that holds days another column for its times.
    fn add_times(&mut self, role: Role, times: usize) {
        if let Some(days) = self.table.columns.get(role) {
            self.table.columns.guess(role.date(), days);
        }
        self.table.columns.guess(role, times);
    }

    /// A column of ranges is both the start and the end.
    fn range(&mut self) {
        if !self.table.columns.is_open(Role::End) {
            return;
        }
        let has_room =
            self.shape(Role::Start).is_none() || (self.holds_days(Role::Start) && self.shape(Role::Date).is_none());
        if let ([only], true) = (&self.unused(Shape::Range)[..], has_room) {
            self.add_times(Role::Start, *only);
        }
        let holds_ranges = |&start: &usize| {
            self.shapes[start] == Shape::Range
                || (self.shapes[start] == Shape::Clock
                    && self.table.sample(start).iter().any(|text| text.contains(['–', '—'])))
        };
        if let Some(start) = self.table.columns.get(Role::Start).filter(holds_ranges) {
            self.table.columns.guess(Role::End, start);
        }
    }

    /// The unused column that makes a whole time together with that of `role`: one that is named for it, or else the
    /// clock times just after its dates.
    fn partner(&self, role: Role) -> Option<usize> {
        let columns = &self.table.columns;
        let own = columns.get(role).filter(|_| columns.is_open(role.date()))?;
        let entry = columns.kind.entries().into_iter().find(|entry| entry.0 == role)?;
        let is_named_for_it =
            |&column: &usize| names_time(&entry, &columns.headings[column].name) || columns.is_about(column, role);
        match self.shapes[own] {
            Shape::Date | Shape::Weekdays => {
                let clocks = self.unused(Shape::Clock);
                let is_next = |&column: &usize| column == own + 1 && self.shape(Role::End) != Some(Shape::Clock);
                let is_lone_time = |&column: &usize| role == Role::Start && columns.headings[column].name == "time";
                [&is_named_for_it as &dyn Fn(&usize) -> bool, &is_next, &is_lone_time]
                    .iter()
                    .find_map(|fits| clocks.iter().copied().find(fits))
            }
            Shape::Clock => self.unused(Shape::Date).into_iter().find(is_named_for_it),
            _ => None,
        }
    }

    fn times_beside_dates(&mut self, notes: &mut Notes) {
        // A time of arrival would make stays overlap that end by the day.
        let ends_by_the_day = self.table.columns.kind != Kind::Jobs
            && self.partner(Role::End).is_none()
            && self.holds_days(Role::Start)
            && (self.holds_days(Role::End)
                || self.table.columns.unit(Role::Duration).is_some_and(|unit| unit.units >= DAY.into()));
        for role in [Role::Start, Role::End] {
            let Some(partner) = self.partner(role) else { continue };
            if ends_by_the_day {
                let name = self.table.column_name(partner);
                let dates = self.table.setting(Role::Date, self.table.columns.get(role).unwrap_or(partner));
                let text = format!("{}: the times in {name} are not used, since the ends have none", self.table.name);
                notes.doubt(text, Cure::new("to use them, give", [dates, self.table.setting(role, partner)]));
            } else if self.holds_days(role) {
                self.add_times(role, partner);
            } else {
                self.table.columns.guess(role.date(), partner);
            }
        }
    }

    /// Clock times belong to the only column of dates beside them, or else to the only one of weekdays.
    fn days_beside_times(&mut self, notes: &mut Notes) {
        let (columns, Some(start)) = (&self.table.columns, self.table.columns.get(Role::Start)) else { return };
        let has_small_numbers =
            self.shapes[start] == Shape::Number && self.table.mostly(start, |text| stamp::bare_clock(text).is_some());
        let is_clock = self.table.lacks_days() || self.table.has_bare_clocks();
        let has_only_weekdays =
            self.shape(Role::Date) == Some(Shape::Weekdays) && columns.grounds(Role::Date) != Grounds::Choice;
        let mut days = self.unused(Shape::Date);
        if days.is_empty() && !has_only_weekdays {
            days = self.unused(Shape::Weekdays);
        }
        match days[..] {
            _ if !columns.is_open(Role::Date) && !has_only_weekdays => {}
            [] => {}
            [only] if is_clock => self.table.columns.guess(Role::Date, only),
            [first, ..] if is_clock || has_small_numbers => {
                let names: Vec<String> = days.iter().map(|&column| self.table.column_name(column)).collect();
                let text = format!("{}: the days in {} are not used", self.table.name, list(&names, 4));
                notes.doubt(
                    text,
                    Cure::new("if they say when rows take place, give", [self.table.setting(Role::Date, first)]),
                );
            }
            _ => {}
        }
    }

    /// A list of days with no ends closes those days, and a job with only a day takes place on it.
    fn whole_days(&mut self) {
        let columns = &self.table.columns;
        let has_no_length = columns.is_open(Role::End) && columns.get(Role::Duration).is_none();
        let is_day_of_job = columns.kind == Kind::Jobs
            && columns.is_open(Role::End)
            && columns.heading(Role::Start).is_some_and(|heading| heading.is_about("date day"));
        if ((columns.kind.lists_times() && has_no_length) || is_day_of_job) && self.holds_days(Role::Start) {
            let start = columns.get(Role::Start);
            self.table.columns.set(Role::End, start, Grounds::Guess);
        }
    }
}
