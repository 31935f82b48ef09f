//! A first look at every cell, for what only a whole file can decide: the kind of time, the order of day and month,
//! the decimal sign and the number of decimal places.

use crate::cells::duration::{self, Length};
use crate::cells::number::{self, Decimal, Mark};
use crate::cells::stamp::{self, Day, NANOSECONDS};
use crate::cells::weekday;
use crate::input::columns::{Kind, Labelled, Role};
use crate::table::Row;
use rayon::prelude::*;

/// A cell by its row's index and its column.
pub(crate) type Witness = Option<(usize, usize)>;

/// Decimal places with a decimal point, and with a decimal comma.
pub(crate) type Places = [u32; 2];

#[derive(Clone, Copy, Default)]
pub(crate) struct Survey {
    pub numbers: usize,
    pub clocks: usize,
    pub dates: usize,
    pub weekdays: usize,
    /// Leaving aside those so far off that they mean "never".
    pub latest_year: i16,
    /// Whether some date is written like 01/02/2027.
    pub has_short_dates: bool,
    /// The first number such as 1.200, which could have either mark.
    pub either_mark: Witness,
    /// The first date-time without a zone, the first with one, and the first that names its zone.
    pub unzoned: Witness,
    pub zoned: Witness,
    pub zone_named: Witness,
    pub day_first: Witness,
    pub month_first: Witness,
    pub either_order: Witness,
    pub dotted: Witness,
    pub marks: [bool; 2],
    pub time_places: Places,
    pub value_places: Places,
    pub size_places: Places,
    pub weight_places: Places,
}

/// A deadline from this year on says that there is none.
pub(crate) const NEVER: i16 = 2099;

fn earlier(first: Witness, second: Witness) -> Witness {
    first.into_iter().chain(second).min()
}

fn finer(first: Places, second: Places) -> Places {
    [first[0].max(second[0]), first[1].max(second[1])]
}

impl Survey {
    /// `is_whole` takes in the rows that are passed over.
    pub fn of(table: &Labelled, is_whole: bool) -> Self {
        let roles = [
            Role::Start,
            Role::End,
            Role::Target,
            Role::Date,
            Role::EndDate,
            Role::Duration,
            Role::Before,
            Role::After,
            Role::Value,
            Role::Size,
            Role::Least,
            Role::Most,
            Role::Weight,
        ];
        let columns: Vec<(Role, usize)> =
            roles.into_iter().filter_map(|role| Some((role, table.columns.get(role)?))).collect();
        let of_run = |run| {
            let mut survey = Self::default();
            for row in run {
                let row: Row = row;
                if is_whole || table.passed_over(row.index()).is_none() {
                    columns.iter().for_each(|&(role, column)| survey.see(table, role, row, (row.index(), column)));
                }
            }
            survey
        };
        table.runs().into_par_iter().map(of_run).reduce(Self::default, Self::join)
    }

    #[inline(always)]
    fn see(&mut self, table: &Labelled, role: Role, row: Row, at: (usize, usize)) {
        let text = table.text(row, role);
        match role {
            _ if text.is_empty() => {}
            Role::Value => self.value_places = finer(self.value_places, self.number(text, at)),
            Role::Size => self.size_places = finer(self.size_places, self.number(text, at)),
            Role::Weight => self.weight_places = finer(self.weight_places, self.number(text, at)),
            Role::Duration | Role::Before | Role::After | Role::Least | Role::Most => {
                self.length(text, table.columns.unit(role))
            }
            Role::Date if table.columns.kind == Kind::Slots && weekday::listed(text).is_some() => self.weekdays += 1,
            _ => self.time(text, at, role, table.columns.get(Role::Date).is_some()),
        }
    }

    fn number(&mut self, text: &str, at: (usize, usize)) -> Places {
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return [0, 0];
        } else if let Some(plain) = number::plain_fraction(text) {
            self.marks[Mark::Point as usize] = true;
            return [plain.digits; 2];
        }
        self.either_mark = self.either_mark.or(number::reads_both_ways(text).then_some(at));
        number::evidence(text).into_iter().for_each(|mark| self.marks[mark as usize] = true);
        [Mark::Point, Mark::Comma].map(|mark| number::parse(text, Some(mark)).map_or(0, |number| number.digits))
    }

    pub fn length(&mut self, text: &str, unit: Option<Decimal>) {
        if text.bytes().all(|byte| byte.is_ascii_digit()) && unit.is_none_or(|unit| unit.digits == 0) {
            return;
        }
        let places = |mark| match duration::parse(text, Some(mark)) {
            Ok(Length::Bare(number)) => {
                duration::in_seconds(number, unit.unwrap_or(Decimal::new(1, 0))).map_or(0, |seconds| seconds.digits)
            }
            Ok(Length::Seconds(seconds)) => seconds.digits,
            Err(_) => 0,
        };
        number::evidence(text).into_iter().for_each(|mark| self.marks[mark as usize] = true);
        self.time_places = finer(self.time_places, [Mark::Point, Mark::Comma].map(places));
    }

    #[inline(always)]
    pub fn time(&mut self, text: &str, at: (usize, usize), role: Role, has_date_column: bool) {
        let (is_main, is_start) =
            (matches!(role, Role::Start | Role::End | Role::Target), matches!(role, Role::Start | Role::Date));
        if is_main && text.bytes().all(|byte| byte.is_ascii_digit()) {
            self.numbers += 1;
            return;
        }
        let Some(stamp) = stamp::parse(text) else {
            if is_main && number::parse(text, Some(Mark::Point)).is_ok() {
                self.numbers += 1;
                self.time_places = finer(self.time_places, self.number(text, at));
            }
            return;
        };
        let note = |witness: &mut Witness| *witness = witness.or(Some(at));
        match stamp.day {
            None => self.clocks += 1,
            Some(Day::Known { year, .. } | Day::Either { year, .. }) => {
                self.dates += 1;
                if year < NEVER || is_start {
                    self.latest_year = self.latest_year.max(year);
                }
            }
            Some(Day::Weekday(_)) => self.weekdays += 1,
        }
        self.has_short_dates |= matches!(stamp.day, Some(Day::Either { .. }));
        match stamp.day {
            Some(Day::Either { first: 13..=31, second: 1..=12, .. }) => note(&mut self.day_first),
            Some(Day::Either { first: 1..=12, second: 13..=31, .. }) => note(&mut self.month_first),
            Some(Day::Either { first: first @ 1..=12, second: second @ 1..=12, is_dotted, .. }) if first != second => {
                note(if is_dotted { &mut self.dotted } else { &mut self.either_order });
            }
            _ => {}
        }
        if stamp.zone.is_some() {
            note(&mut self.zone_named);
        }
        if stamp.zone.is_some() || stamp.offset.is_some() {
            note(&mut self.zoned);
        } else if is_main && stamp.clock.is_some() && (stamp.day.is_some() || has_date_column) {
            note(&mut self.unzoned);
        }
        if let Some(fraction) = stamp.clock.map(|clock| clock % NANOSECONDS).filter(|&fraction| fraction > 0) {
            self.time_places = finer(self.time_places, [Decimal::new(fraction.into(), 9).digits; 2]);
        }
    }

    fn join(self, other: Self) -> Self {
        Self {
            numbers: self.numbers + other.numbers,
            clocks: self.clocks + other.clocks,
            dates: self.dates + other.dates,
            weekdays: self.weekdays + other.weekdays,
            has_short_dates: self.has_short_dates | other.has_short_dates,
            either_mark: earlier(self.either_mark, other.either_mark),
            latest_year: self.latest_year.max(other.latest_year),
            unzoned: earlier(self.unzoned, other.unzoned),
            zoned: earlier(self.zoned, other.zoned),
            zone_named: earlier(self.zone_named, other.zone_named),
            day_first: earlier(self.day_first, other.day_first),
            month_first: earlier(self.month_first, other.month_first),
            either_order: earlier(self.either_order, other.either_order),
            dotted: earlier(self.dotted, other.dotted),
            marks: [self.marks[0] | other.marks[0], self.marks[1] | other.marks[1]],
            time_places: finer(self.time_places, other.time_places),
            value_places: finer(self.value_places, other.value_places),
            size_places: finer(self.size_places, other.size_places),
            weight_places: finer(self.weight_places, other.weight_places),
        }
    }
}
