//! `--term`: the dates between which a weekly plan holds.

use super::HandOut;
use crate::Error;
use crate::cells::stamp;
use crate::error::Complaint;
use crate::input::{Input, scale::TimeKind};
use jiff::civil::Date;
use std::fmt;

/// Both days belong to it.
#[derive(Clone, Copy)]
pub(in crate::output) struct Term {
    pub first: Date,
    pub last: Date,
}

impl Term {
    pub fn of(input: &Input, options: &HandOut) -> Result<Option<Self>, Error> {
        let Some(text) = &options.term else { return Ok(None) };
        let refuse = |message: &str, cure: &str| Err(Complaint::new(message, cure).at("--term", text).into());
        let date = |text: &str| stamp::parse(text.trim())?.day?.date(None);
        match text.split_once("..").and_then(|(first, last)| date(first).zip(date(last))) {
            None => refuse("is not two dates", "write it like 2027-09-06..2027-12-17"),
            Some((first, last)) if last < first => refuse("ends before it begins", "correct one of the dates"),
            Some(_) if input.scale.kind != TimeKind::Weekly && input.len() > 0 => {
                refuse("is for a plan that repeats by weekdays, which this is not", "leave it out")
            }
            Some((first, last)) => Ok(Some(Self { first, last })),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} to {}", self.first.strftime("%-d %B %Y"), self.last.strftime("%-d %B %Y"))
    }
}
