//! What the titles above a header say in passing: "Parents' evening, 4 March 2027, 4pm to 7pm, 10 minutes each".

use crate::Request;
use crate::cells::mentions::{self, Mentioned};
use crate::cells::stamp::NANOSECONDS;
use jiff::civil::Date;

/// A longer time in a title is somebody's hours, and not how long one row takes.
const LONGEST_ROW: i64 = 4 * 3600 * NANOSECONDS;

#[derive(Default)]
pub(super) struct Titles {
    /// The titles that say any of this.
    pub telling: Vec<String>,
    /// In order, each once.
    pub dates: Vec<Date>,
    pub hours: Option<[String; 2]>,
    /// In nanoseconds.
    pub length: Option<i64>,
}

impl Titles {
    pub fn of<'a>(all: impl Iterator<Item = &'a String>, request: &Request) -> Self {
        let is_telling = |title: &&String| {
            title.contains(' ')
                && (!mentions::days(title).is_empty()
                    || mentions::hours(title).is_some()
                    || mentions::length(title).is_some())
        };
        let telling: Vec<String> = all.filter(is_telling).cloned().collect();
        let titles = || telling.iter();
        let day_first = request.date_order.as_deref().map(|order| order.eq_ignore_ascii_case("dmy"));
        let of_title = |title: &String| -> Vec<Date> {
            let whole =
                |own: mentions::Mention| if let Mentioned::Whole(day) = own.day { day.date(day_first) } else { None };
            mentions::days(title).into_iter().filter_map(whole).collect()
        };
        let mut dates: Vec<Date> = titles().flat_map(of_title).collect();
        dates.sort_unstable();
        dates.dedup();
        // Two lengths would be those of different things.
        let mut lengths: Vec<i64> =
            titles().filter_map(|title| mentions::length(title)).filter(|&own| own <= LONGEST_ROW).collect();
        lengths.dedup();
        let hours = titles().find_map(|title| mentions::hours(title));
        Self { dates, hours, length: lengths.pop().filter(|_| lengths.is_empty()), telling }
    }
}
