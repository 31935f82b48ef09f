//! What a header says: a name, and perhaps a unit or a zone.

use crate::cells::{duration, number::Decimal, zone};
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Default)]
pub(crate) struct Heading {
    /// In lower case, with only its letters and digits.
    pub name: String,
    pub words: Vec<String>,
    /// The seconds in the unit that it names.
    pub unit: Option<Decimal>,
    /// What stands in brackets, in lower case.
    pub remark: String,
}

/// The abbreviations of zones that may end a header without brackets.
const BARE_ZONES: [&str; 8] = ["utc", "gmt", "cet", "cest", "est", "edt", "pst", "pdt"];

impl Heading {
    pub fn new(header: &str) -> Self {
        let header = header.nfkc().take(200).collect::<String>().to_lowercase();
        let (name, remark) = header.split_once(['(', '[']).unwrap_or((&header, ""));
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
        let mut unit = duration::unit(remark);
        if let Some(named) = words.last().and_then(|last| duration::unit(last)).filter(|_| unit.is_none()) {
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
            remark: remark.into(),
        }
    }

    /// Whether the name, or one of its words, is in a list that is separated by spaces.
    pub fn mentions(&self, list: &str) -> bool {
        list.split(' ').any(|word| word == self.name || self.words.iter().any(|own| own == word))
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
