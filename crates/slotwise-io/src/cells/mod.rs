//! Parsers for the text of one cell. They know nothing of files; what a whole file decides is passed in.

pub(crate) mod duration;
pub(crate) mod guard;
pub(crate) mod list;
pub(crate) mod meaning;
pub(crate) mod mentions;
pub(crate) mod number;
pub(crate) mod range;
pub(crate) mod stamp;
pub(crate) mod weekday;
pub(crate) mod zone;

use crate::error::Complaint;

pub(crate) fn yes_or_no(text: &str) -> Result<bool, Complaint> {
    match text.to_lowercase().trim_end_matches('.') {
        "yes" | "y" | "true" | "t" | "1" | "1.0" | "x" | "✓" | "✔" | "required" | "ja" | "wahr" | "oui" | "vrai"
        | "sí" | "sì" | "si" => Ok(true),
        "" | "no" | "n" | "false" | "f" | "0" | "0.0" | "-" | "optional" | "nein" | "falsch" | "non" | "faux" => {
            Ok(false)
        }
        _ => Err(Complaint::new("is neither yes nor no", "write yes or no, or leave the cell empty")),
    }
}

/// Whether the text is one of the ways to write that a cell has nothing to say.
pub(crate) fn is_placeholder(text: &str) -> bool {
    const WORDS: [&str; 13] =
        ["n/a", "n.a.", "na", "none", "null", "nil", "nan", "tba", "tbd", "tbc", "any", "keine", "(blank)"];
    is_dash(text) || WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// A placeholder that could not be anybody's name for something.
pub(crate) fn is_dash(text: &str) -> bool {
    text.eq_ignore_ascii_case("n/a") || (!text.is_empty() && text.chars().all(|sign| "-–—−?".contains(sign)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_makes_a_parser_panic() {
        let pieces = "0|1|12|24|31|59|2027|99999999999999999999|-|+|:|.|,|/| |T|Z|P|W|h|m|d|e|pm|Mar|UTC|[|]|é|年|\u{a0}|'|Europe/Oslo|noon";
        let (pieces, mut random): (Vec<_>, _) = (pieces.split('|').collect(), fastrand::Rng::with_seed(1));
        let mut accepted = [0; 3];
        for _ in 0..100_000 {
            let text: String = (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let mark = [None, Some(number::Mark::Point), Some(number::Mark::Comma)][random.usize(..3)];
            accepted[0] += usize::from(number::parse(&text, mark).is_ok_and(|number| number.digits < 100));
            accepted[1] += usize::from(duration::parse(&text, mark).is_ok());
            mentions::days(&text);
            mentions::with_both_months(&text);
            mentions::hours(&text);
            mentions::length(&text);
            accepted[2] += usize::from(stamp::parse(&text).is_some() | range::split(&text).is_some());
        }
        assert!(accepted.iter().all(|&count| count > 100), "{accepted:?}");
    }
}
