//! What a header says: a name, and perhaps a unit or a zone.

use crate::cells::{duration, number::Decimal, zone};
use crate::text::is_listed;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Default)]
pub(crate) struct Heading {
    /// In lower case, with only its letters and digits.
    pub name: String,
    pub words: Vec<String>,
    /// The seconds in the unit that it names.
    pub unit: Option<Decimal>,
    /// Whether that unit is a bare `m`, which may as well be metres.
    pub may_be_metres: bool,
    /// What stands in brackets, in lower case.
    pub remark: String,
}

/// The abbreviations of zones that may end a header without brackets.
const BARE_ZONES: [&str; 8] = ["utc", "gmt", "cet", "cest", "est", "edt", "pst", "pdt"];

/// Units of length, area, volume and weight.
const PHYSICAL_UNITS: &str = "metre metres meter meters cm mm km ft feet foot inch inches yd miles m2 m3 sqm kg t ton tons \
    tonnes lb lbs litres liters";
/// Nouns that say only what form a column has: "Planned start time" is about a start.
const FORMS: &str = "time times date datetime day at local timestamp count needed required expected";

/// What stands between an amount and the time in which it comes.
const RATES: &str = "per a each every pro par por";

/// "SessionID" has two words.
pub(crate) fn with_spaces(header: impl Iterator<Item = char>) -> String {
    let (mut text, mut follows_small_letter) = (String::new(), false);
    for character in header {
        text.extend((follows_small_letter && character.is_uppercase()).then_some(' '));
        text.push(character);
        follows_small_letter = character.is_lowercase();
    }
    text
}

impl Heading {
    pub fn new(header: &str) -> Self {
        let header: String = header.nfkc().take(200).collect();
        let (name, remark) = header.split_once(['(', '[']).unwrap_or((&header, ""));
        let (name, remark) = (with_spaces(name.chars()).to_lowercase(), remark.to_lowercase());
        let mut words: Vec<&str> =
            name.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let remark = remark.trim_matches(|character: char| !character.is_alphanumeric());
        let mut remark = remark.strip_prefix("in ").unwrap_or(remark);
        if let [_, .., last] = words[..]
            && BARE_ZONES.contains(&last)
        {
            remark = last;
            words.pop();
        }
        let may_be_metres = remark == "m" || words.last() == Some(&"m");
        let mut unit = duration::unit(remark);
        // "Periods per week" are no weeks.
        let is_rate = match words[..] {
            [.., before, last] => is_listed(before, RATES) || name.replace(' ', "").ends_with(&format!("/{last}")),
            _ => false,
        };
        let last_unit = words.last().and_then(|last| duration::unit(last));
        if let Some(named) = last_unit.filter(|named| unit.is_none() && !(is_rate && named.units >= 3600)) {
            unit = Some(named);
            // "Nights" is a name as well as a unit, and so is the day in "Start day".
            if words.len() > 1 && words.last() != Some(&"day") {
                words.pop();
                words.pop_if(|word| *word == "in" && !name.starts_with("check"));
            }
        }
        Self {
            name: words.concat(),
            words: words.into_iter().map(str::to_owned).collect(),
            unit,
            may_be_metres,
            remark: remark.into(),
        }
    }

    /// Whether the name, or one of its words, is in a list that is separated by spaces.
    pub fn mentions(&self, list: &str) -> bool {
        list.split(' ').any(|word| word == self.name || self.words.iter().any(|own| own == word))
    }

    /// Whether the phrase is about one of these things: its last telling word, or last two, are in the list.
    pub fn is_about(&self, list: &str) -> bool {
        let is_listed = |text: &str| is_listed(text, list);
        let is_form = |word: &String| FORMS.split(' ').any(|form| form == word) || word.parse::<u8>().is_ok();
        let telling = &self.words[..self.words.iter().rposition(|word| !is_form(word)).map_or(0, |last| last + 1)];
        is_listed(&self.name)
            || (1..=2.min(telling.len())).any(|last| is_listed(&telling[telling.len() - last..].concat()))
    }

    /// Whether its unit measures a thing, and so neither time nor worth.
    pub fn has_physical_unit(&self) -> bool {
        let is_unit = |text: &String| PHYSICAL_UNITS.split(' ').any(|unit| unit == text);
        is_unit(&self.remark) || self.words.iter().skip(1).next_back().is_some_and(is_unit)
    }

    /// The name of the zone that the column's times are in.
    pub fn zone(&self) -> Option<&str> {
        let name = self.remark.trim_end_matches(" time");
        (!name.is_empty() && self.unit.is_none() && zone::named(name).is_some()).then_some(name)
    }

    /// Whether the day comes before the month, by a pattern such as `dd/mm/yyyy`.
    pub fn day_first(&self) -> Option<bool> {
        match self.remark.replace(['/', '.', '-'], "") {
            pattern if pattern.starts_with("ddmm") => Some(true),
            pattern if pattern.starts_with("mmdd") => Some(false),
            _ => None,
        }
    }
}
