//! The days and hours of a school. They have only names and an order, so their dates and clock times are made up.

use super::constraint::Unstated;
use crate::Error;
use crate::foreign::xml::Element;
use jiff::ToSpan;
use jiff::civil::{Date, DateTime, date};
use std::collections::BTreeSet;

/// A Monday that nobody will take for a real one.
const FIRST_DAY: Date = date(2001, 1, 1);
/// The hours of a day lie within so many minutes from this one, and none takes longer than an hour.
const FIRST_MINUTE: i64 = 8 * 60;
const MINUTES_OF_A_DAY: usize = 12 * 60;
/// A morning and its afternoon each have a date, and one more is left out before the next morning. So halves of one day
/// are one date apart, and those of different days at least two.
const DATES_OF_A_WHOLE_DAY: usize = 3;
const MOST_DAYS: usize = 1000;
const MOST_SLOTS: usize = 20_000;

/// The headers of the columns by which rules name periods.
pub(super) const DAY_MARK: &str = "Day mark";
pub(super) const HOUR_NUMBER: &str = "Hour number";
pub(super) const WHOLE_DAY: &str = "Whole day";
pub(super) const TERM: &str = "Term";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hour {
    pub day: usize,
    pub number: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Week {
    pub days: Vec<String>,
    pub hours: Vec<String>,
    /// What people are shown of the days and of the hours. Constraints may use shorter names.
    pub long_names: [Vec<String>; 2],
    /// Whether its days are mornings and afternoons in turn.
    pub has_halves: bool,
    /// Whether its hours are all the time that there is, and its days only stand side by side, as teachers do.
    pub is_of_blocks: bool,
    pub days_of_a_term: Option<usize>,
}

/// Older files have the names right in the list.
fn names(root: &Element, list: &str, item: &str) -> Vec<String> {
    let holders = root.all(list).flat_map(|list| list.all(item).chain([list]));
    holders.flat_map(|own| own.all("Name")).map(|own| own.whole_text().to_owned()).collect()
}

/// Each is its long name if it has one, else its name, else its number.
fn long_names(root: &Element, list: &str, item: &str, names: &[String]) -> Vec<String> {
    let long: Vec<&str> = root.all(list).flat_map(|list| list.all(item)).map(|own| own.text_of("Long_Name")).collect();
    let shown = |(index, name): (usize, &String)| {
        let mut given = [long.get(index).copied().unwrap_or_default(), name.as_str()].into_iter();
        given.find(|own| !own.trim().is_empty()).map_or((index + 1).to_string(), str::to_owned)
    };
    names.iter().enumerate().map(shown).collect()
}

/// Before version 6, each mode was a program of its own, which its version names.
fn mode<'a>(name: &str, root: &'a Element) -> Result<&'a str, Error> {
    let edition = root.attribute("version").split('-').nth(1).unwrap_or_default();
    let is_edition = |front: &str| edition.trim_end_matches(|sign: char| sign.is_ascii_digit()).starts_with(front);
    match root.text_of("Mode") {
        "" if is_edition("bp") => Ok("Block_Planning"),
        "" if ["ma", "morocco", "algeria"].into_iter().any(is_edition) && !is_edition("mathmake") => Err(Error::new(
            name,
            "this file is from an edition of FET 5 for mornings and afternoons, whose constraints meant other things",
            "open it in FET 6 or later, which converts it, and save it",
        )),
        mode => Ok(mode),
    }
}

impl Week {
    pub fn of(name: &str, root: &Element) -> Result<Self, Error> {
        let (days, hours) = (names(root, "Days_List", "Day"), names(root, "Hours_List", "Hour"));
        if days.is_empty() || hours.is_empty() {
            return Err(Error::new(
                name,
                "this FET file has no days or no hours",
                "open it in FET, add them, and save it",
            ));
        } else if days.len() > MOST_DAYS || hours.len() > MINUTES_OF_A_DAY || days.len() * hours.len() > MOST_SLOTS {
            return Err(Error::new(
                name,
                "there are more than 1,000 days, 720 hours a day, or 20,000 in all",
                "plan a shorter time",
            ));
        }
        let mode = mode(name, root)?;
        let days_of_a_term =
            root.text_of("Number_of_Days_Per_Term").parse().ok().filter(|&own| own > 0 && mode == "Terms");
        Ok(Self {
            long_names: [long_names(root, "Days_List", "Day", &days), long_names(root, "Hours_List", "Hour", &hours)],
            days,
            hours,
            has_halves: mode == "Mornings_Afternoons",
            is_of_blocks: mode == "Block_Planning",
            days_of_a_term,
        })
    }

    pub fn day_called(&self, name: &str) -> Result<usize, Unstated> {
        self.days.iter().position(|own| own == name).ok_or_else(|| Unstated::UnknownName(name.to_owned()))
    }

    pub fn hour_called(&self, name: &str) -> Result<usize, Unstated> {
        self.hours.iter().position(|own| own == name).ok_or_else(|| Unstated::UnknownName(name.to_owned()))
    }

    pub fn all(&self) -> impl Iterator<Item = Hour> + use<> {
        let hours = self.hours.len();
        (0..self.days.len()).flat_map(move |day| (0..hours).map(move |number| Hour { day, number }))
    }

    pub fn those(&self, is_meant: impl Fn(Hour) -> bool) -> BTreeSet<Hour> {
        self.all().filter(|&own| is_meant(own)).collect()
    }

    pub fn whole_day(&self, day: usize) -> usize {
        if self.has_halves { day / 2 } else { day }
    }

    /// What `per` says for a day with both its halves.
    pub fn per_whole_day(&self) -> &'static str {
        if self.has_halves { WHOLE_DAY } else { "day" }
    }

    /// The fewest and the most dates between lessons that are so many whole days apart.
    pub fn dates_apart(&self, whole_days: usize) -> [usize; 2] {
        let dates = whole_days * DATES_OF_A_WHOLE_DAY;
        if self.has_halves { [dates.saturating_sub(1), dates + 1] } else { [whole_days; 2] }
    }

    /// When an hour begins. The one after the last is the end of the day.
    pub fn time(&self, Hour { day, number }: Hour) -> DateTime {
        let dates = if self.has_halves { day / 2 * DATES_OF_A_WHOLE_DAY + day % 2 } else { day };
        let minutes = FIRST_MINUTE + ((MINUTES_OF_A_DAY / self.hours.len()).min(60) * number) as i64;
        FIRST_DAY.at(0, 0, 0, 0).saturating_add((dates as i64).days().minutes(minutes))
    }

    pub fn time_text(&self, hour: Hour) -> String {
        self.time(hour).strftime("%Y-%m-%d %H:%M").to_string()
    }

    /// The school's own names could be anything, so rules name days and hours by their numbers.
    pub fn day_code(day: usize) -> String {
        format!("#{}", day + 1)
    }

    pub fn code(hour: Hour) -> String {
        format!("#{}.{}", hour.day + 1, hour.number + 1)
    }

    /// As a rule's `during` has them.
    pub fn during(&self, hours: &BTreeSet<Hour>) -> String {
        let hours: Vec<Hour> = hours.iter().copied().collect();
        let of_day = |own: &[Hour]| match own.len() == self.hours.len() {
            true => vec![Self::day_code(own[0].day)],
            false => own.iter().copied().map(Self::code).collect(),
        };
        hours.chunk_by(|one, other| one.day == other.day).flat_map(of_day).collect::<Vec<_>>().join("; ")
    }
}
