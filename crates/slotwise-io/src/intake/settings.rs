//! Settings that files hold: on a sheet of their own, or above a header, each as a name and a value.

use super::gathering::Gathered;
use super::sheet::{Sheet, merit};
use super::titles::Titles;
use crate::cells::list::items;
use crate::cells::stamp;
use crate::error::Complaint;
use crate::notes::Notes;
use crate::table::Table;
use crate::text::{list, quoted};
use crate::trades::{self, Trade};
use crate::{Error, Request};

/// A table with more rows is no list of settings.
const MOST_SETTINGS: usize = 40;
/// Those that stand above a header are about that table alone.
const OF_ONE_TABLE: [&str; 3] = ["date", "year", "month"];

#[derive(Clone)]
struct Setting {
    key: &'static str,
    value: String,
    /// The name of its table.
    place: String,
}

#[derive(Default)]
pub(super) struct Settings {
    stated: Vec<Setting>,
    pub titles: Titles,
}

pub(super) fn key_of(label: &str) -> Option<&'static str> {
    let name = label.split(['(', '[']).next().unwrap_or_default();
    trades::common().settings.iter().find(|(_, words)| words.has(name)).map(|(key, _)| key.as_str())
}

/// "Length:" beside "45", or "Length: 45" in one cell. A row may hold several.
fn pairs(cells: &[String]) -> Vec<(String, String)> {
    let filled: Vec<&String> = cells.iter().filter(|cell| !cell.is_empty()).collect();
    let (mut pairs, mut rest) = (Vec::new(), &filled[..]);
    while let Some((first, others)) = rest.split_first() {
        rest = others;
        match (first.split_once(": "), others.split_first()) {
            (Some((label, value)), _) => pairs.push((label.to_owned(), value.trim().to_owned())),
            (None, Some((value, others))) if first.ends_with(':') || filled.len() == 2 || key_of(first).is_some() => {
                pairs.push((first.trim_end_matches(':').to_owned(), (*value).clone()));
                rest = others;
            }
            _ => {}
        }
    }
    pairs
}

/// All rows of a sheet that holds nothing but settings.
fn rows_of_settings(table: &Table) -> Option<Vec<Vec<String>>> {
    (table.len() < MOST_SETTINGS).then_some(())?;
    let below = table.rows().map(|row| row.cells().map(str::to_owned).collect());
    let rows: Vec<Vec<String>> = table.above.iter().cloned().chain([table.headers.clone()]).chain(below).collect();
    let is_setting = |row: &&Vec<String>| match &pairs(row)[..] {
        [(label, _)] => key_of(label).is_some() && row.iter().filter(|cell| !cell.is_empty()).count() <= 2,
        _ => false,
    };
    let has_header = merit(&table.headers.iter().map(String::as_str).collect::<Vec<_>>()).is_complete;
    let known = rows.iter().filter(is_setting).count();
    (!has_header && known > 0 && 2 * known >= rows.len()).then_some(rows)
}

impl Settings {
    /// Returns the other sheets. Those of settings are no longer among the gathered tables.
    pub fn take_from(sheets: Vec<Sheet>, gathered: &mut Gathered, notes: &mut Notes) -> (Vec<Sheet>, Self) {
        let (mut settings, mut others, mut unread) =
            (Self::default(), Vec::new(), std::mem::take(&mut gathered.tables).into_iter());
        for (sheet, unread) in sheets.into_iter().zip(&mut unread) {
            let own_rows = rows_of_settings(&sheet.table).filter(|_| sheet.given_use.is_none());
            let mut unknown = Vec::new();
            for (label, value) in own_rows.as_ref().unwrap_or(&sheet.table.above).iter().flat_map(|row| pairs(row)) {
                let is_minutes =
                    value.parse::<u32>().is_ok() && ["duration", "gap", "step"].map(Some).contains(&key_of(&label));
                let value = if is_minutes { format!("{value}m") } else { value };
                match key_of(&label) {
                    Some(key) => settings.stated.push(Setting { key, value, place: sheet.table.name.clone() }),
                    None if value.contains(|sign: char| sign.is_ascii_digit()) => unknown.push(quoted(&label)),
                    None => {}
                }
            }
            if !unknown.is_empty() {
                let text = format!("{}: no use is made of the setting {}", sheet.table.name, list(&unknown, 6));
                if own_rows.is_some() { notes.warn(text) } else { notes.note(text) }
            }
            if own_rows.is_none() {
                others.push(sheet);
                gathered.tables.push(unread);
            }
        }
        let is_in_other_table = |own: &Setting| others.iter().any(|sheet| sheet.table.name == own.place);
        for setting in
            settings.stated.iter_mut().filter(|own| !OF_ONE_TABLE.contains(&own.key) || !is_in_other_table(own))
        {
            notes.routine(format!("{}: read the setting {} as {}", setting.place, quoted(&setting.value), setting.key));
            setting.place.clear();
        }
        (others, settings)
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.for_table(key, "")
    }

    /// The one above that table, or else the one for all.
    pub fn for_table(&self, key: &str, table: &str) -> Option<&str> {
        let of = |place: &str| self.stated.iter().find(|own| own.key == key && own.place == place);
        of(table).or_else(|| of("")).map(|own| own.value.as_str())
    }

    pub fn read_titles(&mut self, sheets: &[Sheet], request: &Request) {
        let stated = self.stated.iter().filter(|own| own.key == "title").map(|own| &own.value);
        self.titles = Titles::of(sheets.iter().flat_map(|sheet| &sheet.table.above).flatten().chain(stated), request);
    }

    pub fn number(&self, key: &str) -> Result<Option<usize>, Error> {
        let read = |value: &str| {
            crate::input::columns::ordering::small_count(value)
                .map_err(|why: Complaint| why.at(format!("the setting {key}"), value))
        };
        Ok(self.get(key).map(read).transpose()?)
    }

    /// The one day that the files are about, if they say so.
    pub fn only_date(&self) -> Option<String> {
        let of_titles = || (self.titles.dates.len() == 1).then(|| self.titles.dates[0].to_string());
        self.get("date").map(str::to_owned).or_else(of_titles)
    }

    pub fn on_its_date(&self, key: &str, value: &str) -> String {
        let is_clock = ["from", "to"].contains(&key) && stamp::parse(value).is_some_and(|own| own.day.is_none());
        self.only_date().filter(|_| is_clock).map_or(value.to_owned(), |date| format!("{date} {value}"))
    }

    /// An option beats a setting.
    pub fn apply(&mut self, request: &mut Request) -> Result<(), Error> {
        let options = [
            ("duration", &mut request.duration),
            ("gap", &mut request.gap),
            ("step", &mut request.step),
            ("from", &mut request.from),
            ("to", &mut request.to),
            ("timezone", &mut request.timezone),
        ];
        for (key, option) in options {
            *option = option.take().or(self.get(key).map(|value| self.on_its_date(key, value)));
        }
        if request.grades.is_empty() {
            request.grades = self.get("grades").into_iter().flat_map(items).map(str::to_owned).collect();
        }
        if self.get("machines").is_some_and(|value| value.parse::<usize>().is_ok()) && !request.any_machines {
            request.machines = request.machines.or(self.number("machines")?);
        }
        Ok(())
    }

    /// With the options that could be settings, so that the tables plan the same without them.
    pub fn as_table(&self, trade: &Trade, request: &Request) -> Result<Table, Error> {
        let grades = Some(request.grades.join(", ")).filter(|grades| !grades.is_empty());
        let kept = |key: &str| self.get(key).map(str::to_owned);
        let all = [
            ("Trade", Some(trade.name.to_owned())),
            ("Duration", request.duration.clone()),
            ("Gap", request.gap.clone()),
            ("Step", request.step.clone()),
            ("From", request.from.clone()),
            ("To", request.to.clone()),
            ("Time zone", request.timezone.clone()),
            ("Grades", grades),
            ("Rooms", request.machines.map(|count| count.to_string())),
            ("Days", kept("days")),
            ("Panel", kept("panel")),
        ];
        let titles = self.titles.telling.iter().map(|title| ("Title", Some(title.clone())));
        Table::made(
            "settings",
            &["Setting", "Value"],
            all.into_iter().chain(titles).filter_map(|(name, value)| Some(vec![name.to_owned(), value?])),
        )
    }
}
