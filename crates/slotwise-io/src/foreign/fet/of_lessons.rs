//! The constraints on some lessons: when each may be, and how they stand to each other.

use super::constraint::{Constraint, Unstated};
use super::draft::{CLASS, Draft, Edge, TEACHER};
use super::rule::Rule;
use super::school::{Christener, Lesson};
use super::tables::names_cell;
use super::week::{HOUR_NUMBER, Hour, TERM};
use std::collections::BTreeSet;

/// The kinds that are one measure of their lessons, with its `of` and `per`, and its most unless they have a limit.
const LIMITS: [(&str, &str, &str, &str, Option<usize>); 10] = [
    ("ActivitiesNotOverlapping", "at once", "", "", Some(1)),
    ("ActivitiesSameStartingTime", "starts", "", "", Some(1)),
    ("ActivitiesSameStartingDay", "days", "", "", Some(1)),
    ("ActivitiesSameStartingHour", "different", HOUR_NUMBER, "", Some(1)),
    ("MinGapsBetweenActivities", "apart", "", "day", None),
    ("ActivitiesMaxHourlySpan", "span", "", "day", None),
    ("ActivitiesMaxInATerm", "rows", "", TERM, None),
    ("ActivitiesMinInATerm", "rows", "", TERM, None),
    ("ActivitiesOccupyMaxTerms", "different", TERM, "", None),
    ("MaxTotalActivitiesFromSetInSelectedTimeSlots", "rows", "", "", None),
];

/// Of more lessons that must be alike, each is compared with the first. A count of their different values would not fall
/// until the last of a value has moved, and so give the search nothing to follow.
const MOST_COMPARED_AT_ONCE: usize = 8;

/// A constraint with its lessons, and a rule that is about those.
struct Stater<'a, 'd> {
    constraint: &'a Constraint<'a>,
    lessons: Vec<usize>,
    rule: Rule,
    draft: &'a mut Draft<'d>,
}

/// `None` if the kind is not known.
pub(super) fn state(constraint: &Constraint, draft: &mut Draft) -> Option<Result<(), Unstated>> {
    if constraint.kind == "ActivityTagsNotOverlapping" {
        keep_tags_apart(constraint, draft);
        return Some(Ok(()));
    }
    let lessons = match constraint.lessons(draft.school) {
        Ok(lessons) => lessons,
        Err(why) => return Some(Err(why)),
    };
    let rule = Rule::of(constraint).among(&lessons, draft.school);
    let mut stater = Stater { constraint, lessons, rule, draft };
    let of_each =
        ["Subactivities", "Activities", "Activity"].iter().find_map(|front| constraint.kind.strip_prefix(front));
    Some(match of_each.unwrap_or(constraint.kind) {
        "PreferredStartingTime" | "PreferredDay" => stater.start_at(),
        "PreferredStartingTimes" => constraint.hours(stater.draft.week).map(|hours| stater.start_within(&hours)),
        "PreferredTimeSlots" => stater.stay_within(),
        "MinDaysBetweenActivities" => stater.spread(),
        "MaxDaysBetweenActivities" => stater.keep_near(),
        "SameStartingTime"
            if constraint.is_must() && stater.lessons.len() > 1 && stater.draft.start_together(&stater.lessons) =>
        {
            Ok(())
        }
        "TwoActivitiesOrdered" => stater.order(""),
        "TwoActivitiesOrderedIfSameDay" => stater.order("day"),
        "TwoActivitiesConsecutive" => stater.join(2).and_then(|()| stater.order("")),
        "TwoActivitiesGrouped" => stater.join(2),
        "ThreeActivitiesGrouped" => stater.join(3),
        "OccupyMaxTimeSlotsFromSelection" | "OccupyMinTimeSlotsFromSelection" => stater.occupy(),
        "MaxSimultaneousInSelectedTimeSlots" | "MinSimultaneousInSelectedTimeSlots" => stater.count_at_each_hour(),
        "EndStudentsDay" | "EndsStudentsDay" | "BeginStudentsDay" | "BeginsStudentsDay" => stater.put_at_edge(CLASS),
        "EndTeachersDay" | "EndsTeachersDay" | "BeginTeachersDay" | "BeginsTeachersDay" => stater.put_at_edge(TEACHER),
        _ => {
            let &(_, measure, of, per, most) = LIMITS.iter().find(|own| own.0 == constraint.kind)?;
            stater.limit(measure, of, per, most)
        }
    })
}

impl Stater<'_, '_> {
    /// Its own least or most of a measure.
    fn limited(&self, measure: &'static str) -> Result<Rule, Unstated> {
        let limit = self.constraint.limit()?;
        Ok(if self.is_least() { self.rule.at_least(limit, measure) } else { self.rule.at_most(limit, measure) })
    }

    fn is_least(&self) -> bool {
        self.constraint.kind.contains("Min")
    }

    fn limit(
        &mut self,
        measure: &'static str,
        of: &str,
        per: &'static str,
        most: Option<usize>,
    ) -> Result<(), Unstated> {
        let week = self.draft.week;
        if [of, per].contains(&TERM) && week.days_of_a_term.is_none() {
            return Err(Unstated::Because("it belongs to another mode than the file's"));
        }
        let mut rule = most.map_or_else(|| self.limited(measure), |most| Ok(self.rule.at_most(most, measure)))?;
        if self.constraint.kind.ends_with("TimeSlots") {
            rule = rule.during(&self.constraint.hours(week)?, week);
        }
        let counts_empty_terms = per == TERM && self.is_least() && !self.constraint.is_set("Allow_Empty");
        if measure != "at once" && most == Some(1) && self.lessons.len() > MOST_COMPARED_AT_ONCE {
            for &other in &self.lessons[1..] {
                let pair = Rule::of(self.constraint).among(&[self.lessons[0], other], self.draft.school);
                self.draft.add(pair.at_most(1, measure).looking_at(of));
            }
        } else if most.is_none() || self.lessons.len() > 1 {
            self.draft.add(rule.looking_at(of).per(per).for_everyone(counts_empty_terms));
        }
        Ok(())
    }

    /// At a day, an hour or both.
    fn start_at(&mut self) -> Result<(), Unstated> {
        let (constraint, week) = (self.constraint, self.draft.week);
        let day = constraint.text("Day").map(|name| week.day_called(name)).transpose()?;
        let number = constraint.text("Hour").map(|name| week.hour_called(name)).transpose()?;
        if let (Some(day), Some(number), &[lesson], true) = (day, number, &self.lessons[..], constraint.is_must()) {
            let fits = number + self.draft.school.lessons[lesson].length <= week.hours.len();
            if fits && *self.draft.marks[lesson].locked_at.get_or_insert(Hour { day, number }) == (Hour { day, number })
            {
                return Ok(());
            }
        }
        self.start_within(
            &week.those(|own| day.is_none_or(|day| day == own.day) && number.is_none_or(|number| number == own.number)),
        );
        Ok(())
    }

    fn start_within(&mut self, hours: &BTreeSet<Hour>) {
        let week = self.draft.week;
        let rule = self.rule.at_most(0, "starts").during(&week.those(|own| !hours.contains(&own)), week);
        // Two lessons that start at one wrong time are two conflicts.
        self.draft.add(if self.lessons.len() > 1 && !self.constraint.is_must() {
            rule.for_each("id", String::new())
        } else {
            rule
        });
    }

    fn stay_within(&mut self) -> Result<(), Unstated> {
        let week = self.draft.week;
        let hours = self.constraint.hours(week)?;
        self.draft.add(self.rule.at_most(0, "time").during(&week.those(|own| !hours.contains(&own)), week));
        Ok(())
    }

    fn spread(&mut self) -> Result<(), Unstated> {
        let (week, days) = (self.draft.week, self.constraint.limit()?.min(self.draft.week.days.len()));
        if self.lessons.len() < 2 || days == 0 {
            return Ok(());
        }
        // Each day by which a pair is too close is a conflict of its own.
        for least in if self.constraint.is_must() { days } else { 1 }..=days {
            self.draft.add(self.rule.at_least(week.dates_apart(least)[0], "days apart"));
        }
        if self.constraint.is_must() {
            return Ok(());
        } else if self.lessons.len() > 2 {
            self.draft.add(self.rule.as_must("never three on a day").at_most(2, "rows").per(week.per_whole_day()));
        }
        if self.constraint.is_set("Consecutive_If_Same_Day") {
            let rule = self.rule.as_must("one after the other if on one day");
            self.draft.add(rule.at_most(0, "pause").per("day"));
            if week.has_halves {
                self.draft.add(rule.at_most(1, "days").per(week.per_whole_day()));
            }
            self.rule_out_overlaps(&rule);
        }
        Ok(())
    }

    fn rule_out_overlaps(&mut self, rule: &Rule) {
        if !self.draft.school.are_exclusive(&self.lessons) {
            self.draft.add(rule.at_most(1, "at once"));
        }
    }

    fn keep_near(&mut self) -> Result<(), Unstated> {
        self.draft.add(self.rule.at_most(self.draft.week.dates_apart(self.constraint.limit()?)[1], "days apart"));
        Ok(())
    }

    fn order(&mut self, per: &'static str) -> Result<(), Unstated> {
        let &[first, second] = &self.lessons[..] else { return Ok(()) };
        if self.constraint.is_must() && per.is_empty() {
            self.draft.marks[second].follows.insert(first);
            return Ok(());
        }
        let backwards = || (0..self.draft.marks.len()).rev().map(|own| own.to_string()).collect();
        let header =
            (first > second).then(backwards).map(|cells| self.draft.add_column("Order", cells)).unwrap_or_default();
        self.draft.add(self.rule.at_most(0, "out of order").looking_at(&header).per(per));
        Ok(())
    }

    /// On one day with only breaks between them, if all `count` are active.
    fn join(&mut self, count: usize) -> Result<(), Unstated> {
        if self.lessons.len() == count {
            self.draft.add(self.rule.at_most(1, "days"));
            self.draft.add(self.rule.at_most(0, "idle"));
            self.rule_out_overlaps(&self.rule.clone());
        }
        Ok(())
    }

    /// How many of the chosen hours have any of the lessons.
    fn occupy(&mut self) -> Result<(), Unstated> {
        let (school, week) = (self.draft.school, self.draft.week);
        // Lengths are quicker to add than hours to cover.
        let measure = if school.are_exclusive(&self.lessons) { "time" } else { "time in use" };
        self.draft
            .add(self.limited(measure)?.during(&self.constraint.hours(week)?, week).for_everyone(self.is_least()));
        Ok(())
    }

    fn count_at_each_hour(&mut self) -> Result<(), Unstated> {
        let (week, hours) = (self.draft.week, self.constraint.hours(self.draft.week)?);
        let rule = self.limited("rows")?.for_everyone(self.is_least() && !self.constraint.is_set("Allow_Empty"));
        if self.draft.school.are_single_hours(&self.lessons) {
            self.draft.add(rule.per("slot").during(&hours, week));
        } else {
            // A lesson belongs only to the slot in which it starts, but runs during each of its hours.
            hours.into_iter().for_each(|hour| self.draft.add(rule.clone().during(&[hour].into(), week)));
        }
        Ok(())
    }

    fn put_at_edge(&mut self, header: &'static str) -> Result<(), Unstated> {
        let edge = Edge { header, is_end: self.constraint.kind.contains("End"), is_must: self.constraint.is_must() };
        self.draft.outermost.entry(edge).or_default().push((Rule::of(self.constraint), self.lessons.clone()));
        Ok(())
    }
}

/// A lesson that ends a day comes after all others of its people, and so no two such are on one day. The same for beginnings.
pub(super) fn keep_at_edges(draft: &mut Draft) {
    let school = draft.school;
    for (Edge { header, is_end, .. }, stated) in std::mem::take(&mut draft.outermost) {
        let all: BTreeSet<usize> = stated.iter().flat_map(|own| &own.1).copied().collect();
        let rank = |lesson: usize| if all.contains(&lesson) == is_end { "2" } else { "1" }.to_owned();
        let order = draft.add_column("Order", (0..school.lessons.len()).map(rank).collect());
        for (rule, lessons) in stated {
            let people_of = |&own: &usize| {
                if header == CLASS { &school.lessons[own].students } else { &school.lessons[own].teachers }
            };
            let people: BTreeSet<usize> = lessons.iter().flat_map(people_of).copied().collect();
            let has_any = |own: &usize| {
                people.iter().flat_map(|&whole| school.smallest_parts(whole)).any(|part| school.lessons[*own].has(part))
            };
            let alike: Vec<usize> = all.iter().copied().filter(has_any).collect();
            let rule = rule.for_each(header, names_cell(people.iter().map(|&own| &school.people[own].name))).per("day");
            if !people.is_empty() {
                draft.add(rule.at_most(0, "out of order").looking_at(&order));
            }
            if alike.len() > 1 {
                draft.add(rule.at_most(1, "rows").among(&alike, school));
            }
        }
    }
}

fn keep_tags_apart(constraint: &Constraint, draft: &mut Draft) {
    let (school, mut christener) = (draft.school, Christener::default());
    let tags: Vec<(&str, String)> =
        constraint.all("Activity_Tag").map(|tag| (tag, christener.name(&tag.replace(',', " ")))).collect();
    let kinds = |lesson: &Lesson| {
        let own = tags.iter().filter(|(tag, _)| lesson.tags.iter().any(|own| own == tag));
        own.map(|(_, name)| name.as_str()).collect::<Vec<_>>()
    };
    let tagged: Vec<usize> = (0..school.lessons.len()).filter(|&own| !kinds(&school.lessons[own]).is_empty()).collect();
    // One with two of the tags can be beside none of the others.
    let cell = |lesson: &Lesson| match kinds(lesson)[..] {
        [] => String::new(),
        [only] => only.to_owned(),
        _ => format!("several in {}", lesson.id),
    };
    let header = draft.add_column("Tag kept apart", school.lessons.iter().map(cell).collect());
    let rule = Rule::of(constraint).among(&tagged, school).looking_at(&header);
    draft.add(if school.are_single_hours(&tagged) {
        rule.at_most(1, "different").per("slot")
    } else {
        rule.at_least(0, "apart").per("day")
    });
}
