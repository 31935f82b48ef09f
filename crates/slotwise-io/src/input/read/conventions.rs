//! Settles how the files are to be read, from their surveys and the options, or asks.

use super::survey::{Places, Survey, Witness};
use crate::cells::number::Mark;
use crate::cells::{stamp, zone};
use crate::error::Complaint;
use crate::input::columns::{Labelled, Role};
use crate::input::scale::{Scale, TimeKind};
use crate::notes::Notes;
use crate::text::quoted;
use crate::{Error, Request, limits};
use jiff::tz::TimeZone;

/// How one file writes dates and numbers.
#[derive(Clone, Copy, Default)]
pub(crate) struct Habits {
    pub day_first: Option<bool>,
    pub mark: Option<Mark>,
}

/// A table with what has been found out about it.
pub(crate) struct Surveyed {
    pub table: Labelled,
    pub survey: Survey,
    pub habits: Habits,
}

impl Habits {
    /// What the options say.
    pub fn given(request: &Request) -> Result<Self, Error> {
        let choose =
            |option: &str, given: &Option<String>, names: [&str; 2]| match given.as_deref().map(str::to_lowercase) {
                Some(given) if !names.contains(&given.as_str()) => {
                    Err(Complaint::new("is not known", format!("give {} or {}", names[0], names[1])).at(option, &given))
                }
                given => Ok(given.map(|given| given == names[0])),
            };
        let is_point = choose("--decimal-mark", &request.decimal_mark, ["point", "comma"])?;
        let mark = is_point.map(|is_point| if is_point { Mark::Point } else { Mark::Comma });
        Ok(Self { day_first: choose("--date-order", &request.date_order, ["dmy", "mdy"])?, mark })
    }
}

impl Surveyed {
    /// The options come first, then the file's own evidence, then that of the main table.
    pub fn new(table: Labelled, given: Habits, main: Habits, notes: &mut Notes) -> Result<Self, Error> {
        let survey = Survey::of(&table, false);
        let mut file = Self { table, survey, habits: given };
        if given.mark.is_none() {
            file.habits.mark = file.own_mark(main, notes);
        }
        if given.day_first.is_none() {
            file.habits.day_first = file.own_order(main, notes)?;
        }
        let places = |places: Places| places[usize::from(file.habits.mark == Some(Mark::Comma))];
        if places(survey.value_places).max(places(survey.size_places)) > limits::VALUE_DECIMALS {
            notes.note(format!(
                "{}: values and sizes are rounded to {} decimal places",
                file.table.name,
                limits::VALUE_DECIMALS
            ));
        }
        Ok(file)
    }

    fn own_mark(&self, main: Habits, notes: &mut Notes) -> Option<Mark> {
        match self.survey.marks {
            [true, false] => Some(Mark::Point),
            [false, true] => Some(Mark::Comma),
            // A plan repeats the main table's cells, and what Slotwise adds to them reads the same either way.
            _ if self.table.columns.kind.names_rows() => main.mark.or(Some(Mark::LikelyPoint)),
            [false, false] if self.table.presumes_point() => {
                if let Some((row, column)) = self.survey.either_mark {
                    let (place, cell) =
                        (self.table.place(self.table.row(row).line), quoted(self.table.row(row).cell(column)));
                    notes.warn(format!(
                        "{place}: {cell} is read with a decimal point; if it marks thousands, give --decimal-mark comma"
                    ));
                }
                Some(Mark::LikelyPoint)
            }
            _ => None,
        }
    }

    /// Whether the day comes before the month.
    fn own_order(&self, main: Habits, notes: &mut Notes) -> Result<Option<bool>, Error> {
        let (survey, table) = (&self.survey, &self.table);
        let evidence = |survey: &Survey| {
            (survey.day_first.is_some() != survey.month_first.is_some()).then_some(survey.day_first.is_some())
        };
        if let (Some((row, _)), Some(_)) = (survey.day_first, survey.month_first) {
            let other = format!("has the month first, but {} has the day first", table.place(table.row(row).line));
            return Err(
                self.fault(survey.month_first, Complaint::new(other, "write all dates one way, best as 2027-03-01"))
            );
        }
        let by_header = || {
            [Role::Date, Role::Start, Role::End].into_iter().find_map(|role| table.columns.heading(role)?.day_first())
        };
        let by_other_rows =
            || (survey.has_short_dates && table.passes_over_any()).then(|| evidence(&Survey::of(table, true)))?;
        if let Some(day_first) = evidence(survey).or_else(by_header).or(main.day_first).or_else(by_other_rows) {
            Ok(Some(day_first))
        } else if survey.either_order.is_some() {
            let cure = "give --date-order dmy or --date-order mdy";
            Err(self.fault(
                survey.either_order,
                Complaint::new("may have the day or the month first, and no other date tells", cure),
            ))
        } else if survey.dotted.is_some() {
            notes.note(format!("{}: dates with dots are read day first; --date-order changes that", table.name));
            Ok(Some(true))
        } else {
            Ok(None)
        }
    }

    fn fault(&self, witness: Witness, complaint: Complaint) -> Error {
        let (row, column) = witness.unwrap_or_default();
        self.table.fault(self.table.row(row), column, complaint).into()
    }

    fn zone_at(&self, witness: Witness) -> Option<TimeZone> {
        let stamp = witness.and_then(|(row, column)| {
            let mut roles =
                [Role::Start, Role::End].into_iter().filter(|&role| self.table.columns.get(role) == Some(column));
            stamp::parse(
                roles
                    .next()
                    .map_or(self.table.row(row).cell(column), |role| self.table.text(self.table.row(row), role)),
            )
        })?;
        stamp.zone.and_then(zone::named).or(stamp.offset.map(zone::fixed))
    }
}

/// The scale that holds every time exactly. `timed` are the main table and the closures; `others` may only add
/// decimal places.
pub(crate) fn scale(
    request: &Request,
    timed: &[&Surveyed],
    others: &[&Surveyed],
    notes: &mut Notes,
) -> Result<Scale, Error> {
    let mut options = Survey::default();
    [&request.gap, &request.duration, &request.step].into_iter().flatten().for_each(|text| options.length(text, None));
    request.times().for_each(|text| options.time(text, (0, 0), Role::Start, false));
    let places = |of: fn(&Survey) -> Places| {
        let each =
            timed.iter().chain(others).map(|file| of(&file.survey)[usize::from(file.habits.mark == Some(Mark::Comma))]);
        each.fold(of(&options)[0], u32::max)
    };
    let kind_of = |survey: &Survey| match survey {
        Survey { numbers: 0, clocks: 0, dates: 0, weekdays: 0, .. } => None,
        _ if survey.numbers > survey.clocks + survey.dates + survey.weekdays => Some(TimeKind::Number),
        _ if survey.dates > 0 => Some(TimeKind::Dated),
        _ if survey.weekdays > 0 => Some(TimeKind::Weekly),
        _ => Some(TimeKind::Clock),
    };
    // A table without rows takes whatever kind the options are written in.
    let has_units = [&request.gap, &request.duration, &request.step]
        .into_iter()
        .flatten()
        .any(|text| text.contains(|c: char| c.is_alphabetic() || c == ':'));
    // Rows without times take the kind that says most among what bounds them.
    let bounds = timed[1..].iter().map(|file| &file.survey).chain([&options]);
    let kind = kind_of(&timed[0].survey).or_else(|| bounds.filter_map(kind_of).max());
    let kind = kind.unwrap_or(if has_units { TimeKind::Dated } else { TimeKind::Number });
    let zone = match &request.timezone {
        Some(name) => {
            let unknown = || {
                Complaint::new(
                    "is not a known zone",
                    "give a name such as Europe/Berlin or UTC, or an offset such as +01:00",
                )
                .at("--timezone", name)
            };
            Some(zone::named(name).ok_or_else(unknown)?)
        }
        None => own_zone(timed)?,
    };
    if kind != TimeKind::Dated && request.timezone.is_some() {
        notes.note("--timezone has no effect on times without dates");
    }
    Ok(Scale {
        kind,
        digits: places(|survey| survey.time_places).min(limits::DECIMALS),
        zone: zone.filter(|_| kind == TimeKind::Dated),
        value_digits: places(|survey| survey.value_places).min(limits::VALUE_DECIMALS),
        size_digits: places(|survey| survey.size_places).min(limits::VALUE_DECIMALS),
        weight_digits: places(|survey| survey.weight_places).min(limits::VALUE_DECIMALS),
        weeks: Vec::new(),
    })
}

/// The zone in which results are shown if the files give zones: the first that is named, or the first offset.
fn own_zone(files: &[&Surveyed]) -> Result<Option<TimeZone>, Error> {
    let Some(zoned) = files.iter().find(|file| file.survey.zoned.is_some()) else { return Ok(None) };
    if let Some(unzoned) = files.iter().find(|file| file.survey.unzoned.is_some()) {
        let (row, column) = zoned.survey.zoned.unwrap_or_default();
        let (row, table) = (zoned.table.row(row), &zoned.table);
        let message = format!("has no zone, but {} in {} has one", quoted(row.cell(column)), table.place(row.line));
        return Err(unzoned.fault(
            unzoned.survey.unzoned,
            Complaint::new(message, "say which zone is meant, such as --timezone Europe/Berlin"),
        ));
    }
    Ok(files.iter().find_map(|file| file.zone_at(file.survey.zone_named)).or_else(|| zoned.zone_at(zoned.survey.zoned)))
}
