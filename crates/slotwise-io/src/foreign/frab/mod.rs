//! A conference's schedule in frab's XML or JSON, as pretalx and others export it.

mod as_json;
mod as_xml;

use crate::Error;
use crate::cells::list::cell_of;
use crate::cells::stamp::{self, NANOSECONDS};
use crate::foreign::xml;
use crate::notes::Notes;
use crate::table::Table;
use crate::trades::Use;
use jiff::SignedDuration;
use rustc_hash::{FxHashMap, FxHashSet};

/// The trade whose tables it stands for.
pub(crate) const TRADE: &str = "conference";

/// A longer day is only a date: pretalx lets each run from 4:00 to 3:59.
const LONGEST_DAY: SignedDuration = SignedDuration::from_hours(18);

#[derive(Clone, Debug, Default)]
pub(crate) struct Talk {
    pub id: String,
    pub title: String,
    /// Each with the id that the file has for them, if any.
    pub speakers: Vec<(String, String)>,
    pub track: String,
    pub room: String,
    /// In ISO 8601.
    pub start: String,
    pub end: String,
    /// As `01:30`.
    pub duration: String,
}

#[derive(Debug, Default)]
struct Day {
    date: String,
    start: String,
    end: String,
    talks: Vec<Talk>,
}

#[derive(Debug, Default)]
pub(crate) struct Schedule {
    text: String,
    pub is_json: bool,
    pub zone: Option<String>,
    /// Each with its seats, if the file has them.
    rooms: Vec<(String, String)>,
    days: Vec<Day>,
}

/// What a plan does to the file's talks, by their ids.
#[derive(Default)]
pub(crate) struct Changes {
    /// With their new places. Those that the file does not have are added.
    pub placed: Vec<Talk>,
    pub left_out: FxHashSet<String>,
}

/// On the wall clock, which is how the days of one file compare.
fn moment(text: &str) -> Option<jiff::civil::DateTime> {
    let stamp = stamp::parse(text)?;
    stamp.day?.date(None)?.at(0, 0, 0, 0).checked_add(SignedDuration::from_nanos(stamp.clock.unwrap_or(0))).ok()
}

impl Talk {
    fn clock(&self) -> String {
        moment(&self.start).map(|own| own.strftime("%H:%M").to_string()).unwrap_or_default()
    }

    fn ends_at(&self) -> Option<jiff::civil::DateTime> {
        let length = crate::input::opener::nanoseconds(&self.duration)?;
        moment(&self.start)?.checked_add(SignedDuration::from_nanos(length)).ok()
    }

    fn is_at_same_place(&self, other: &Self) -> bool {
        let instant = |talk: &Self| talk.start.parse::<jiff::Timestamp>().ok();
        let is_at_same_time = instant(self)
            .zip(instant(other))
            .map_or(moment(&self.start) == moment(&other.start), |(own, other)| own == other);
        is_at_same_time && self.room == other.room
    }
}

impl Day {
    /// Its start and its length. They take in its talks, which are all that a day without hours has to go by.
    fn hours(&self) -> Option<Vec<String>> {
        let length = moment(&self.start).zip(moment(&self.end)).map(|(start, end)| end.duration_since(start));
        let is_plausible = length.is_some_and(|own| own.is_positive() && own <= LONGEST_DAY);
        let of_talks = self.talks.iter().filter_map(|talk| Some((&talk.start, moment(&talk.start)?, talk.ends_at()?)));
        let own = is_plausible.then(|| Some((&self.start, moment(&self.start)?, moment(&self.end)?))).flatten();
        let all: Vec<_> = of_talks.chain(own).collect();
        let (first, last) = (all.iter().min_by_key(|own| own.1)?, all.iter().map(|own| own.2).max()?);
        let minutes = last.duration_since(first.1).as_nanos() / i128::from(60 * NANOSECONDS);
        Some(vec![first.0.clone(), format!("{minutes}m")])
    }
}

impl Schedule {
    /// `None` if the file is something else.
    pub fn read(name: &str, bytes: &[u8], notes: &mut Notes) -> Result<Option<Self>, Error> {
        let top = xml::top(bytes);
        let is_json = top.starts_with('{') && top.contains("\"schedule\"");
        if !(is_json || (top.starts_with('<') && top.contains("<schedule"))) {
            return Ok(None);
        }
        let text = xml::text(name, bytes, notes)?;
        let read = if is_json { as_json::read(&text) } else { as_xml::read(name, &text)? };
        Ok(read.map(|schedule| Self { text, is_json, ..schedule }.with_distinct_names()))
    }

    /// Each talk gets an id of its own and a whole start, and speakers of one name are told apart.
    fn with_distinct_names(mut self) -> Self {
        let (mut ids, mut first_ids) = (FxHashSet::default(), FxHashMap::<String, String>::default());
        for (date, talk) in
            self.days.iter_mut().flat_map(|Day { date, talks, .. }| talks.iter_mut().map(|talk| (date.clone(), talk)))
        {
            if talk.id.is_empty() || !ids.insert(talk.id.clone()) {
                talk.id = format!("{}#{}", talk.id, ids.len() + 1);
                ids.insert(talk.id.clone());
            }
            if moment(&talk.start).is_none() {
                talk.start = format!("{date} {}", talk.start);
            }
            for (name, id) in talk.speakers.iter_mut().filter(|own| !own.1.is_empty()) {
                if first_ids.entry(name.clone()).or_insert_with(|| id.clone()) != id {
                    *name = format!("{name} ({id})");
                }
            }
        }
        self
    }

    fn add_room(&mut self, name: &str, seats: &str) {
        if !name.is_empty() && self.rooms.iter().all(|room| room.0 != name) {
            self.rooms.push((name.to_owned(), seats.to_owned()));
        }
    }

    fn talks(&self) -> impl Iterator<Item = &Talk> {
        self.days.iter().flat_map(|day| &day.talks)
    }

    pub fn tables(&self, name: &str) -> Result<Vec<(Use, Table)>, Error> {
        let talk = |talk: &Talk| {
            let speakers = cell_of(&talk.speakers.iter().map(|own| &own.0).collect::<Vec<_>>());
            [&talk.id, &talk.title, &speakers, &talk.track, &talk.room, &talk.start, &talk.duration]
                .map(String::clone)
                .into()
        };
        let headers = ["Code", "Title", "Speakers", "Track", "Room", "Start", "Length"];
        let rooms = self.rooms.iter().map(|(room, seats)| vec![room.clone(), seats.clone()]);
        let days = self.days.iter().filter_map(Day::hours);
        Ok(vec![
            (Use::Rows, Table::made(name, &headers, self.talks().map(talk))?),
            (Use::Resources, Table::made(&format!("{name}, rooms"), &["Room", "Seats"], rooms)?),
            (Use::Open, Table::made(&format!("{name}, days"), &["Start", "Duration"], days)?),
        ])
    }

    /// An empty schedule with the days of these talks.
    pub fn for_talks(talks: &[Talk], zone: Option<&str>) -> Result<Self, Error> {
        let text = as_xml::skeleton(talks, zone);
        Ok(Self { text: text.clone(), ..as_xml::read("the output", &text)?.unwrap_or_default() })
    }

    /// The day on which a talk is listed: the last to begin before it.
    fn day_of(&self, talk: &Talk) -> usize {
        let begins = |day: &Day| moment(&day.start).or(moment(&day.date));
        let earlier = (0..self.days.len()).filter(|&day| begins(&self.days[day]) <= moment(&talk.start));
        earlier.max_by_key(|&day| begins(&self.days[day])).unwrap_or(0)
    }

    /// The file with the talks where the plan has them, and all else as it was.
    pub fn with(&self, changes: &Changes) -> Result<String, Error> {
        let before: FxHashMap<&str, (usize, &Talk)> =
            self.talks().enumerate().map(|(index, talk)| (&*talk.id, (index, talk))).collect();
        let mut moves = Moves {
            gone: changes.left_out.iter().filter_map(|id| Some(before.get(&**id)?.0)).collect(),
            arrivals: Vec::new(),
        };
        for talk in &changes.placed {
            let known = before.get(&*talk.id);
            if known.is_none_or(|(_, old)| !old.is_at_same_place(talk)) {
                moves.gone.extend(known.map(|own| own.0));
                moves.arrivals.push(Arrival { origin: known.map(|own| own.0), day: self.day_of(talk), talk });
            }
        }
        moves.arrivals.sort_by_key(|own| moment(&own.talk.start));
        if self.is_json { as_json::write(self, &moves) } else { as_xml::write(self, &moves) }
    }
}

/// Talks go by their places in the file, counted through all days and rooms.
struct Moves<'a> {
    gone: FxHashSet<usize>,
    /// In the order of time.
    arrivals: Vec<Arrival<'a>>,
}

struct Arrival<'a> {
    origin: Option<usize>,
    day: usize,
    talk: &'a Talk,
}

impl Arrival<'_> {
    /// The fields that are planned. Only the first three are in every file.
    fn fields(&self) -> [(&'static str, String); 5] {
        let Talk { start, end, room, .. } = self.talk;
        let ends_at = Talk { start: end.clone(), ..Talk::default() }.clock();
        [
            ("date", start.clone()),
            ("start", self.talk.clock()),
            ("room", room.clone()),
            ("end", ends_at),
            ("end_date", end.clone()),
        ]
    }
}
