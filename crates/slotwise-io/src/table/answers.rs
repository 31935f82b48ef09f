//! What the cells and the headers of polls and forms say about a time: yes, no, if need be, or a number.

use crate::cells::yes_or_no;
use crate::text::{is_listed, plain_words};

/// Larger numbers are amounts, and not marks.
const HIGHEST_MARK: u32 = 10;

const BUSY: &str = "not no cannot cant unavailable unavailability busy off away absent absence absences blocked leave \
    holiday holidays vacation except exclusions excluded blackout nicht kein keine gesperrt sperrzeiten abwesend \
    abwesenheit urlaub verhindert pas indisponible indisponibles indisponibilite indisponibilites conge ausente \
    ausencia non indisponibile indisponibilita assente niet afwezig verhinderd nao indisponivel indisponibilidade \
    bye byes fermeture fermetures repos ausencias vacaciones fuori ferie assenze folga folgas ferias verlof sperrtermine";
/// Pairs of words that say so only together. Most call a day free because nobody works on it.
const BUSY_PAIRS: &str = "outof horsservice fuerade buitengebruik ausserbetrieb forade \
    freiertag freietage jourlibre jourslibres dialibre diaslibres giornolibero giorniliberi vrijedag vrijedagen dialivre";
const BREAKS: &str = "break breaks lunch pause pausen mittagspause descanso pausa pauze";
const LIKED: &str = "preferred prefer prefers preference preferences liked likes wish wished wishes favourite favorite \
    ideal wunsch wunschzeit wunschzeiten bevorzugt bevorzugte prefere preferes preferido preferidos preferencia \
    preferito preferiti preferenza voorkeur";
const FREE: &str = "available availability availabilities free can possible suit suits works worked working workdays open \
    verfugbar verfugbarkeit moglich arbeitstage disponible disponibles disponibilite disponibilites disponibilidad \
    disponibile disponibilita beschikbaar beschikbaarheid disponivel disponibilidade \
    anwesend aanwezig dispo dispos";

/// What listed times are to their owner.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sense {
    Free,
    Busy,
    Liked,
}

impl Sense {
    /// What a header or the name of a file says, if anything.
    pub fn of(text: &str) -> Option<Self> {
        let mut words = plain_words(&text.replace(['\'', '’'], ""));
        // Neither "Kick-off" nor "Slot no" denies anything.
        let is_begun = |at: usize| at > 0 && is_listed(&words[at - 1], "kick tip tee face drop cut take");
        let harmless = (0..words.len())
            .find(|&at| (words[at] == "off" && is_begun(at)) || (words[at] == "no" && at + 1 == words.len()));
        harmless.into_iter().for_each(|at| words[at].clear());
        if matches!(&words[..], [only] if is_listed(only, BREAKS))
            || words.windows(2).any(|pair| is_listed(&pair.concat(), BUSY_PAIRS))
        {
            return Some(Self::Busy);
        }
        let senses = [(BUSY, Self::Busy), (LIKED, Self::Liked), (FREE, Self::Free)];
        senses.into_iter().find(|(list, _)| words.iter().any(|word| is_listed(word, list))).map(|own| own.1)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Answer {
    Yes,
    IfNeedBe,
    No,
    /// From 2 up. A 1 is a yes, and a 0 a no.
    Mark(u32),
}

const SAYS_FREE: &str = "ok available free preferred sim disponible disponibile disponivel verfugbar beschikbaar";
const SAYS_BUSY: &str = "unavailable notavailable busy unknown off away leave nee nao indisponible holiday holidays hols vacation \
    annualleave sick absent dayoff closed booked urlaub krank gesperrt conge conges repos vacaciones ferie ferias folga verlof";

pub(crate) fn answer(cell: &str) -> Option<Answer> {
    // "no - assembly" gives its reason.
    let before_reason = [" - ", " – ", " (", ": "].iter().find_map(|sign| cell.split_once(sign)).map(|own| own.0);
    let cell = before_reason
        .filter(|own| {
            own.len() > 1 && own.len() < 5 && own.chars().all(char::is_alphabetic) && yes_or_no(own) == Ok(false)
        })
        .unwrap_or(cell);
    let word = plain_words(cell).concat();
    match cell.to_lowercase().as_str() {
        "(ok)" | "(yes)" | "(x)" | "(ja)" => Some(Answer::IfNeedBe),
        "?" | "✗" | "✘" | "❌" => Some(Answer::No),
        "✅" | "☑" => Some(Answer::Yes),
        _ if is_listed(&word, "ifneedbe ifneeded maybe vielleicht peutetre quizas forse misschien talvez") => {
            Some(Answer::IfNeedBe)
        }
        _ if is_listed(&word, SAYS_FREE) => Some(Answer::Yes),
        _ if is_listed(&word, SAYS_BUSY) => Some(Answer::No),
        other => match yes_or_no(other) {
            Ok(is_yes) => Some(if is_yes { Answer::Yes } else { Answer::No }),
            Err(_) => other.parse().ok().filter(|mark| (2..=HIGHEST_MARK).contains(mark)).map(Answer::Mark),
        },
    }
}

/// How the cells of one grid are to be taken, which only all of them together tell.
#[derive(Clone, Copy, Default)]
pub(super) struct Marking {
    has_yes: bool,
    has_no: bool,
    has_zero: bool,
    highest_mark: u32,
    /// Whether the cells themselves say free or busy, and not just yes or no.
    pub has_own_sense: bool,
}

impl Marking {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>, is_busy_code: impl Fn(&str) -> bool) -> Self {
        let mut marking = Self::default();
        for cell in cells.filter(|cell| !cell.is_empty()) {
            let word = plain_words(cell).concat();
            match answer(cell) {
                Some(Answer::No) => marking.has_no = true,
                Some(Answer::Mark(mark)) => marking.highest_mark = marking.highest_mark.max(mark),
                None if is_busy_code(cell) => marking.has_no = true,
                _ => marking.has_yes = true,
            }
            marking.has_zero |= cell == "0";
            marking.has_own_sense |= is_listed(&word, SAYS_FREE) || is_listed(&word, SAYS_BUSY);
        }
        marking
    }

    /// What it costs to use a time with this answer, or `None` for a no.
    pub fn cost(&self, cell: &str, answer: Answer) -> Option<u32> {
        let of_mark = |mark: u32| if self.has_zero { self.highest_mark.saturating_sub(mark) } else { mark - 1 };
        match answer {
            // Where only the noes are marked, all else is a yes.
            Answer::No if cell.is_empty() && self.has_no && !self.has_yes && self.highest_mark == 0 => Some(0),
            Answer::No => None,
            Answer::Yes if cell == "1" => Some(of_mark(1)),
            Answer::Yes => Some(0),
            Answer::IfNeedBe => Some(1),
            Answer::Mark(mark) => Some(of_mark(mark)),
        }
    }

    /// How numbers are read, if there are any. Nobody ranks from 0, and whoever gives points has a 0 for no.
    pub fn numbers_in_words(&self) -> Option<String> {
        (self.highest_mark > 0).then(|| match self.has_zero {
            true => format!("its numbers are read as points: {} is best, and 0 or nothing is no", self.highest_mark),
            false => "its numbers are read as ranks: 1 is the first choice, and nothing is no; \
                for points, where higher is better, write 0 for no"
                .to_owned(),
        })
    }
}
