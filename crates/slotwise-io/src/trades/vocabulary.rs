//! Lists of phrases, written with commas between them and compared without their spaces.

use crate::text::plain_words;
use rustc_hash::FxHashMap;
use serde::Deserialize;

/// No listed phrase has more words.
const LONGEST_PHRASE: usize = 5;

#[derive(Clone, Default, Deserialize)]
#[serde(from = "String")]
pub(crate) struct Phrases(Wording);

/// Phrases, each with whether it speaks for its trade.
#[derive(Clone, Default, Deserialize)]
#[serde(from = "String")]
pub(crate) struct Wording(FxHashMap<String, bool>);

impl From<String> for Wording {
    fn from(text: String) -> Self {
        let keys = text.split(',').map(|phrase| phrase.split_ascii_whitespace().collect::<String>());
        Self(keys.filter(|key| !key.is_empty()).map(|key| (key, true)).collect())
    }
}

impl From<String> for Phrases {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}

/// Each run of these words without its spaces, with the number of its words.
pub(crate) fn runs(words: &[String]) -> impl Iterator<Item = (String, usize)> {
    (1..=LONGEST_PHRASE).rev().flat_map(|length| words.windows(length)).map(|run| (run.concat(), run.len()))
}

impl Wording {
    /// Whether the phrase is a telling one, if it is known at all.
    pub fn get(&self, key: &str) -> Option<bool> {
        self.0.get(key).copied()
    }

    /// The same for the most telling phrase within a text.
    pub fn within(&self, text: &str) -> Option<bool> {
        let letters: String = text.chars().map(|sign| if sign.is_ascii_digit() { ' ' } else { sign }).collect();
        runs(&plain_words(&letters)).filter_map(|(key, _)| self.get(&key)).max()
    }

    /// Adds the phrases that it lacks. They stay telling only if `keeps_telling`.
    pub(super) fn inherit(&mut self, other: &Self, keeps_telling: bool) {
        for (key, &is_telling) in &other.0 {
            self.0.entry(key.clone()).or_insert(is_telling && keeps_telling);
        }
    }

    pub(super) fn add_weak(&mut self, phrases: &Phrases) {
        self.inherit(&phrases.0, false);
    }

    #[cfg(test)]
    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}

impl Phrases {
    /// Whether the text is one of them.
    pub fn has(&self, text: &str) -> bool {
        self.0.get(&plain_words(text).concat()).is_some()
    }

    pub fn is_within(&self, text: &str) -> bool {
        self.0.within(text).is_some()
    }
}
