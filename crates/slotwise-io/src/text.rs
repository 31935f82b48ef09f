//! Small pieces of English, and keeping users' text harmless.

use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// A whole number with its thousands marked.
pub(crate) fn number(number: impl ToString) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub(crate) fn count(how_many: usize, noun: &str) -> String {
    format!("{} {}", number(how_many), if how_many == 1 { noun.to_owned() } else { plural(noun) })
}

pub(crate) fn plural(noun: &str) -> String {
    match noun.strip_suffix("person") {
        Some(front) => format!("{front}people"),
        None if noun.ends_with("ch") => format!("{noun}es"),
        None => format!("{noun}s"),
    }
}

pub(crate) fn with_article(noun: &str) -> String {
    let has_vowel_sound = noun.starts_with(['a', 'e', 'i', 'o']);
    format!("{} {noun}", if has_vowel_sound { "an" } else { "a" })
}

/// "three" or "14".
pub(crate) fn in_words(how_many: usize) -> String {
    const WORDS: [&str; 10] = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    WORDS.get(how_many).map_or_else(|| number(how_many), |word| (*word).to_owned())
}

/// "once", "twice" or "five times".
pub(crate) fn times(how_often: usize) -> String {
    match how_often {
        1 => "once".to_owned(),
        2 => "twice".to_owned(),
        _ => format!("{} times", in_words(how_often)),
    }
}

/// "a, b and c", or "a, b and 7 more" if there are more than `most`.
pub(crate) fn list(items: &[impl AsRef<str>], most: usize) -> String {
    list_of(items.iter().map(|item| item.as_ref().to_owned()), items.len(), most)
}

/// As [`list`], for the first of `total` items.
pub(crate) fn list_of(items: impl Iterator<Item = String>, total: usize, most: usize) -> String {
    let mut items: Vec<String> = items.take(if total > most { most - 1 } else { most }).collect();
    if total > items.len() {
        items.push(format!("{} more", number(total - items.len())));
    }
    joined(&items, "and")
}

pub(crate) fn alternatives(items: &[impl AsRef<str>]) -> String {
    joined(items, "or")
}

fn joined(items: &[impl AsRef<str>], word: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        None => "none".to_owned(),
        Some((last, [])) => (*last).to_owned(),
        Some((last, others)) => format!("{} {word} {last}", others.join(", ")),
    }
}

/// The one of the `known` words that `word` is likeliest to be a slip for, if any is close.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Below this, words share little more than by chance.
    const LEAST_LIKENESS: f64 = 0.75;
    let word = shortened(word, 60).to_lowercase();
    let rated = known.into_iter().map(|own| (strsim::jaro_winkler(&word, &shortened(own, 60).to_lowercase()), own));
    rated.filter(|own| own.0 >= LEAST_LIKENESS).max_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
}

/// Whether one word is the other but for a slip of one key. "9A" and "9B", or "Set B" and "Set C", are no slips.
pub(crate) fn is_slip(word: &str, other: &str) -> bool {
    let letters = |text: &str| -> String {
        shortened(text, 60).to_lowercase().chars().filter(|sign| sign.is_alphanumeric()).collect()
    };
    let digits = |text: &str| -> String { text.chars().filter(char::is_ascii_digit).collect() };
    let (word, other) = (letters(word), letters(other));
    let [stem, other_stem] =
        [&word, &other].map(|own| own.char_indices().next_back().map_or("", |(last, _)| &own[..last]));
    let is_long = word.len().min(other.len()) >= 4;
    word == other
        || (is_long
            && stem != other_stem
            && digits(&word) == digits(&other)
            && strsim::osa_distance(&word, &other) == 1)
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

pub(crate) fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    text.char_indices().nth(most).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]).into())
}

pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// Spells out the characters that could steer a terminal or reorder a line.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
    };
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars()
        .map(
            |character| {
                if is_unsafe(character) { character.escape_default().to_string() } else { character.to_string() }
            },
        )
        .collect()
}

/// Whether a word is in a list that is separated by spaces.
pub(crate) fn is_listed(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// The text with one encoding for each letter and digit. Most cells are ASCII, and need no look at the tables.
pub(crate) fn normalised(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { Cow::Owned(text.nfkc().collect()) }
}

/// The words of a text in lower case and without accents, as the lists of words in other languages are written.
pub(crate) fn plain_words(text: &str) -> Vec<String> {
    let plain: String = shortened(text, 200).nfkd().filter(|&sign| !is_combining_mark(sign)).collect();
    let plain = plain.to_lowercase().replace('ß', "ss");
    plain.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
