//! Puts the library's reasons, conflicts and remedies into a planner's words, with the user's ids, times and units.

mod breaches;
pub(crate) mod conflicts;
pub(crate) mod goals;
mod loads;
pub(crate) mod moves;
mod plain_summary;
pub(crate) mod reasons;
mod refusals;
pub(crate) mod rules;
pub(crate) mod saying_back;
pub(crate) mod sentences;
pub(crate) mod summary;
pub(crate) mod wishes;

use crate::cells::duration::DAY;
use crate::cells::weekday;
use crate::cure::Cure;
use crate::input::columns::Role;
use crate::input::scale::TimeKind;
use crate::input::{Input, Problem};
use crate::text::{self, count, list_of, shortened, with_article};
use slotwise::{Span, Time};

/// What a stock may call its resources that has a plural in s.
const PLAIN_NOUNS: &str = "room hall table desk court field stage item volunteer helper nurse worker employee";

/// What the name of a file may call its rows.
const NOUNS_OF_ROWS: &str =
    "lesson talk meeting interview game shift exam order stay loan course session appointment task event booking job";

/// How many rows a sentence names.
const NAMED: usize = 6;

/// The last word of a table's name that is one of the nouns, or its plural.
fn noun_in(name: &str, nouns: &'static str) -> Option<&'static str> {
    let noun_for = |word: &String| nouns.split(' ').find(|&noun| word.strip_suffix('s').unwrap_or(word) == noun);
    text::plain_words(name).iter().rev().find_map(noun_for)
}

impl Input {
    pub(crate) fn item_noun(&self) -> &'static str {
        if let Some(trade) = self.trade {
            return &trade.row;
        }
        let by_its_name = self.is_for_page.then(|| noun_in(&self.table.name, NOUNS_OF_ROWS)).flatten();
        match self.problem {
            Problem::Assign(_) => by_its_name.unwrap_or("booking"),
            Problem::Fit(_) if self.is_for_page => by_its_name.unwrap_or("item"),
            Problem::Fit(_) => "job",
            Problem::Split(_) => "event",
        }
    }

    pub(crate) fn slot_noun(&self) -> &'static str {
        self.trade.and_then(|trade| trade.slot.as_deref()).unwrap_or("slot")
    }

    pub(crate) fn resource_noun(&self) -> &'static str {
        if let Some(trade) = self.trade {
            // "Table" or "Volunteer", if the stock is headed so.
            let header =
                self.stock_table().and_then(|stock| stock.columns.heading(Role::Id)).map_or("", |own| &own.name);
            return PLAIN_NOUNS.split(' ').find(|&noun| noun == header).unwrap_or(&trade.resource);
        }
        let stock = self.stock_table().filter(|_| self.is_for_page);
        if let Some(noun) = stock.and_then(|stock| noun_in(&stock.name, PLAIN_NOUNS)) {
            return noun;
        }
        match self.problem {
            Problem::Assign(_) => "resource",
            Problem::Fit(_) if self.catalogue.is_given || self.is_for_page => "resource",
            Problem::Fit(_) => "machine",
            Problem::Split(_) => "venue",
        }
    }

    pub(crate) fn name(&self, item: usize) -> String {
        let (label, name) = (self.label(item), self.cell(item, Role::Name));
        if self.is_for_page && self.trade.is_none() && !name.is_empty() && !label.starts_with(name) {
            return format!("{} ({})", shortened(name, 60), shortened(&label, 20));
        }
        shortened(&label, 60).into_owned()
    }

    fn names(&self, items: &[usize]) -> String {
        self.first_names(items, items.len(), NAMED)
    }

    /// At `most` so many of the items, which are the first of a `total`.
    fn first_names(&self, items: &[usize], total: usize, most: usize) -> String {
        if self.trade.is_none() {
            return list_of(items.iter().map(|&item| self.name(item)), total, most);
        }
        // The lessons of one subject have one name.
        let mut named = Vec::<(String, usize)>::new();
        for name in items.iter().map(|&item| self.name(item)) {
            match named.iter_mut().take(most).find(|own| own.0 == name) {
                Some(own) => own.1 += 1,
                None => named.push((name, 1)),
            }
        }
        let with_count = |(name, count): &(String, usize)| {
            if *count == 1 { name.clone() } else { format!("{name} {}", text::times(*count)) }
        };
        list_of(named.iter().map(with_count), named.len() + total - items.len(), most)
    }

    fn person(&self, person: usize) -> String {
        shortened(&self.people.names[person], 60).into_owned()
    }

    fn persons(&self, people: &[usize]) -> String {
        list_of(people.iter().map(|&person| self.person(person)), people.len(), NAMED)
    }

    /// A resource's name, with its noun if the name is only a number or a letter.
    pub(crate) fn resource(&self, resource: usize) -> String {
        if self.nowhere.contains(&resource) {
            return format!("no {}", self.resource_noun());
        }
        let name = shortened(&self.catalogue.names[resource], 60);
        if self.catalogue.is_given { name.into_owned() } else { format!("{} {name}", self.resource_noun()) }
    }

    /// "hd-1", "hd-1 or hd-2", "a resource of grade suite", or just "a resource" if any will do.
    fn one_of(&self, resources: &[usize]) -> String {
        let Some(stock) = self.stock() else { return "a venue".to_owned() };
        let mut grades: Vec<Option<&str>> =
            resources.iter().map(|&resource| stock.resources[resource].grade.as_deref()).collect();
        grades.sort_unstable_by_key(|&grade| {
            (stock.grades.iter().position(|listed| Some(listed.as_str()) == grade), grade)
        });
        grades.dedup();
        let of_those_grades =
            stock.resources.iter().filter(|resource| grades.contains(&resource.grade.as_deref())).count();
        let noun = self.resource_noun();
        let names = || list_of(resources.iter().map(|&resource| self.resource(resource)), resources.len(), 3);
        match (resources.len(), grades.into_iter().collect::<Option<Vec<&str>>>()) {
            (1, _) if stock.resources.len() == 1 && !self.catalogue.is_given => format!("the {noun}"),
            (1, _) => names(),
            (all, _) if all == stock.resources.iter().filter(|own| own.pool.is_none()).count() => with_article(noun),
            (all, Some(grades)) if all == of_those_grades => {
                format!("{one} of grade {}", text::alternatives(&grades), one = with_article(noun))
            }
            (2 | 3, _) => {
                text::alternatives(&resources.iter().map(|&resource| self.resource(resource)).collect::<Vec<_>>())
            }
            _ => format!("one of {}", names()),
        }
    }

    /// An instant, no longer than the length of the plan makes necessary.
    pub(crate) fn when(&self, time: Time) -> String {
        if let Some([day, slot]) = self.names_at(time) {
            return format!("{day} {slot}");
        }
        if self.scale.kind != TimeKind::Dated {
            return self.scale.readable(time, false);
        }
        let is_short = self.horizon.end.saturating_sub(self.horizon.start) < 6 * DAY * self.scale.per_second();
        let is_near = (self.horizon.start..=self.horizon.end).contains(&time);
        let is_date = self.has_dates_only && self.scale.is_midnight(time);
        let day =
            self.scale.local(time).0.strftime(if is_short && is_near && !is_date { "%a" } else { "%a %-d %b %Y" });
        if is_date { day.to_string() } else { format!("{day} {}", self.scale.time_of_day(time)) }
    }

    /// "from Mon 10:00 to 10:30", or "at 10:00" for an instant.
    pub(crate) fn during(&self, Span { start, end }: Span) -> String {
        if let Some(named) = self.during_by_names(Span { start, end }) {
            return named;
        }
        match (start, end) {
            (Time::MIN, Time::MAX) => return "at all times".to_owned(),
            (Time::MIN, _) => return format!("until {}", self.when(end)),
            (_, Time::MAX) => return format!("from {} on", self.when(start)),
            _ => {}
        }
        let has_days = matches!(self.scale.kind, TimeKind::Dated | TimeKind::Weekly);
        let is_same_day = has_days && self.scale.local(start).0.date() == self.scale.local(end).0.date();
        match (start < end, is_same_day) {
            (false, _) => format!("at {}", self.when(start)),
            (true, true) => format!("from {} to {}", self.when(start), self.scale.time_of_day(end)),
            (true, false) => format!("from {} to {}", self.when(start), self.when(end)),
        }
    }

    /// What slots with a `day-name` call a time.
    pub(crate) fn names_at(&self, time: Time) -> Option<[&str; 2]> {
        self.named_periods()?.names_at(time)
    }

    fn during_by_names(&self, span: Span) -> Option<String> {
        let [first, last] = self.named_periods()?.ends_within(span)?;
        let ([first_day, first_slot], [last_day, last_slot]) = (self.names_at(first)?, self.names_at(last)?);
        Some(match (first == last, first_day == last_day) {
            (true, _) => format!("on {first_day} at {first_slot}"),
            (_, true) => format!("on {first_day} from {first_slot} through {last_slot}"),
            _ => format!("from {first_day} {first_slot} through {last_day} {last_slot}"),
        })
    }

    /// A breach without rows may have no time of its own.
    pub(crate) fn or_horizon(&self, span: Span) -> Span {
        if span == (Span { start: 0, end: 0 }) { self.horizon } else { span }
    }

    /// "Tuesday", "Tuesday of Week A" or "Tue 8 Jun 2027"; or nothing if times have no days.
    pub(crate) fn day(&self, time: Time) -> Option<String> {
        if let Some([day, _]) = self.names_at(time) {
            return Some(day.to_owned());
        }
        match self.scale.kind {
            TimeKind::Dated => Some(self.scale.local(time).0.strftime("%a %-d %b %Y").to_string()),
            TimeKind::Weekly => {
                let week = self.scale.week_at(time).map(|week| format!(" of {week}")).unwrap_or_default();
                Some(format!("{}{week}", weekday::FULL_NAMES[self.scale.weekday(time).0]))
            }
            TimeKind::Number | TimeKind::Clock => None,
        }
    }

    /// The same for a heading: "Tuesday 8 June 2027".
    pub(crate) fn day_in_full(&self, time: Time) -> String {
        match self.scale.kind {
            TimeKind::Dated if !self.has_named_days() => self.scale.local(time).0.strftime("%A %-d %B %Y").to_string(),
            _ => self.day(time).unwrap_or_default(),
        }
    }

    /// On the wall clock; or the time itself if times have no days.
    pub(crate) fn since_midnight(&self, time: Time) -> Time {
        let has_days = matches!(self.scale.kind, TimeKind::Dated | TimeKind::Weekly);
        if has_days { self.scale.on_wall_in_week(time).1 } else { time }
    }

    /// "09:30", or a number; or nothing where only the names of slots mean something.
    pub(crate) fn clock(&self, time: Time) -> Option<String> {
        let has_names = self.slots.as_ref().is_some_and(|slots| slots.have_names());
        match self.scale.kind {
            TimeKind::Dated | TimeKind::Weekly => (!self.has_named_days()).then(|| self.scale.time_of_day(time)),
            TimeKind::Number if has_names => None,
            TimeKind::Number | TimeKind::Clock => Some(self.scale.readable(time, false)),
        }
    }

    pub(crate) fn is_day_or_longer(&self, length: Time) -> bool {
        self.spans_days() && length >= DAY * self.scale.per_second()
    }

    pub(crate) fn items(&self, number: usize) -> String {
        count(number, self.item_noun())
    }

    /// Where `--pins` holds an item: "hd-1", "10:00" or "hd-1 at 10:00". `None` if it is only required, or has no pin.
    pub(crate) fn pinned_to(&self, item: usize) -> Option<String> {
        let pin = self.pins.get(&item)?;
        let all = [&pin.resources[..], &pin.members].concat();
        let names = list_of(all.iter().map(|&resource| self.resource(resource)), all.len(), 3);
        match (all.is_empty(), pin.start) {
            (true, start) => start.map(|start| self.when(start)),
            (false, None) => Some(names),
            (false, Some(start)) => Some(format!("{names} at {}", self.when(start))),
        }
    }

    /// Says how to let rows move, if any of these has only the resource that its cell names.
    fn how_to_unpin(&self, items: &[usize]) -> Option<String> {
        let (table, column) = (&self.table, self.table.columns.get(Role::Resource).filter(|_| self.trade.is_none())?);
        let is_pinned = |&item: &usize| {
            let windows = self.windows(item);
            !self.pins.contains_key(&item)
                && windows.len() == 1
                && windows[0].1.and_then(|needs| needs.allowed.as_ref()).is_some_and(|allowed| allowed.len() == 1)
        };
        // Jobs under this header, and the rows of a plan that is read again, are pinned on purpose.
        let is_plan = table.columns.headings.iter().any(|heading| heading.name == "reason");
        if table.columns.headings[column].name == "resource" && (is_plan || matches!(self.problem, Problem::Fit(_))) {
            return None;
        }
        let has_choice = self.catalogue.is_given && self.catalogue.names.len() > 1;
        (has_choice && !table.columns.has_current_resources() && items.iter().any(is_pinned)).then(|| {
            let cure = Cure::new(
                format!("rows are pinned by {}, and", table.column_name(column)),
                [table.setting(Role::Preferred, column)],
            );
            format!("{cure} --prefer preferred lets them move")
        })
    }

    /// Reminds the reader that rows hold their resources for longer than their own times, if any of these do.
    fn margins(&self, items: &[usize]) -> String {
        let has_buffers = items.iter().any(|&item| self.buffers(item) != [0, 0]);
        let gap = (self.gap() > 0).then(|| format!("the gap of {}", self.scale.length(self.gap())));
        match (has_buffers, gap) {
            (false, None) => String::new(),
            (true, None) => ", counting set-up and clearing".to_owned(),
            (false, Some(gap)) => format!(", counting {gap}"),
            (true, Some(gap)) => format!(", counting set-up, clearing and {gap}"),
        }
    }
}
