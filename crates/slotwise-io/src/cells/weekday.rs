//! Days of the week by name. Monday is 0.

pub(crate) const SHORT_NAMES: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
pub(crate) const FULL_NAMES: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

const NAMES: [&str; 7] = [
    "mondays montags lundi lunes lunedì lunedi maandag segunda",
    "tuesdays dienstags mardi martes martedì martedi dinsdag terça",
    "wednesdays weds mittwochs mercredi miércoles miercoles mercoledì mercoledi woensdag quarta",
    "thursdays donnerstags jeudi jueves giovedì giovedi donderdag quinta",
    "fridays freitags vendredi viernes venerdì venerdi vrijdag sexta",
    "saturdays samstags sonnabend samedi sábado sabado sabato zaterdag",
    "sundays sonntags dimanche domingo domenica zondag",
];
/// English, German and Dutch. "ma" is left out: it is Monday in Dutch and Tuesday in French.
const TWO_LETTERS: [&str; 7] = ["mo", "tu di", "we mi wo", "th do", "fr vr", "sa za", "su so zo"];
/// As American timetables write them: R is Thursday and U is Sunday.
const LETTERS: &str = "mtwrfsu";

/// The day that a word in lower case names, in full or cut short.
pub(crate) fn named(word: &str) -> Option<u8> {
    let matches = |day: &usize| match word.chars().count() {
        0 | 1 => false,
        2 => TWO_LETTERS[*day].split(' ').any(|name| name == word),
        _ => NAMES[*day].split_ascii_whitespace().any(|name| name.starts_with(word)),
    };
    let mut days = (0..7).filter(matches);
    days.next().filter(|_| days.next().is_none()).map(|day| day as u8)
}

/// The days of `Mon`, `Mon/Wed`, `Mon-Fri`, `MWF` or `TuTh`, in order of the week.
pub(crate) fn listed(text: &str) -> Option<Vec<u8>> {
    if text.len() > 80 {
        return None;
    }
    let text = text.to_lowercase().replace("-feira", "").replace(" to ", "-").replace('–', "-").replace(" - ", "-");
    let mut days = Vec::new();
    for word in text.split([' ', ',', ';', '/', '&', '+', '.']).filter(|word| !["", "and", "und"].contains(word)) {
        if let Some((first, last)) = word.split_once('-') {
            let (first, last) = (single(first)?, single(last)?);
            days.extend((0..=(last + 7 - first) % 7).map(|later| (first + later) % 7));
        } else if let Some(day) = named(word) {
            days.push(day);
        } else {
            days.extend(run_together(word)?);
        }
    }
    days.sort_unstable();
    days.dedup();
    (!days.is_empty()).then_some(days)
}

fn single(word: &str) -> Option<u8> {
    named(word).or_else(|| LETTERS.find(word).filter(|_| word.len() == 1).map(|day| day as u8))
}

/// `mwf` or `tuth`. The days must be in order, which tells them from most other words.
fn run_together(word: &str) -> Option<Vec<u8>> {
    let (mut days, mut rest) = (Vec::new(), word);
    while !rest.is_empty() {
        let pair = rest.get(..2).filter(|pair| ["mo", "tu", "we", "th", "fr", "sa", "su"].contains(pair));
        let name = pair.or(rest.get(..1))?;
        days.push(single(name)?);
        rest = &rest[name.len()..];
    }
    days.is_sorted_by(|earlier, later| earlier < later).then_some(days)
}

#[cfg(test)]
mod tests {
    use super::listed;

    #[test]
    fn reads_each_spelling() {
        for text in ["MWF", "Mon/Wed/Fri", "Mo, Mi und Fr", "MoWeFr", "M W F", "lundi; mercredi; vendredi"] {
            assert_eq!(listed(text), Some(vec![0, 2, 4]), "{text}");
        }
        for text in ["TR", "TTh", "TuTh", "Tues. & Thurs."] {
            assert_eq!(listed(text), Some(vec![1, 3]), "{text}");
        }
        assert_eq!(listed("Sat – Mon"), Some(vec![0, 5, 6]));
        for text in ["", "Maths", "FM", "12", "Mon 9:00", "é"] {
            assert_eq!(listed(text), None, "{text}");
        }
    }
}
