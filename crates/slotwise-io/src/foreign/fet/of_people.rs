//! The constraints on each teacher's or each student's week.

use super::constraint::{Constraint, Unstated};
use super::draft::{CLASS, Draft, Owner, TEACHER};
use super::rooms::{BUILDING, ROOM};
use super::rule::Rule;
use super::school::Lesson;
use super::tables::names_cell;
use super::week::{DAY_MARK, Hour, TERM, WHOLE_DAY, Week};
use crate::text::count;
use std::collections::BTreeSet;

/// The part of the week in which a limit counts.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    All,
    Mornings,
    Afternoons,
}

use Part::{Afternoons, All, Mornings};

/// What a kind is called after "Max" or "Min"; its measure, `of` and `per`; and where it counts.
const LIMITS: [(&str, &str, &str, &str, Part); 37] = [
    ("DaysPerWeek", "days", "", "", All),
    ("RealDaysPerWeek", "different", WHOLE_DAY, "", All),
    ("MorningsPerWeek", "days", "", "", Mornings),
    ("AfternoonsPerWeek", "days", "", "", Afternoons),
    ("HoursDaily", "time", "", "day", All),
    ("HoursDailyRealDays", "time", "", WHOLE_DAY, All),
    ("HoursPerMorning", "time", "", "day", Mornings),
    ("HoursPerAfternoon", "time", "", "day", Afternoons),
    ("HoursPerAllAfternoons", "time", "", "", Afternoons),
    ("HoursPerTerm", "time", "", TERM, All),
    ("HoursContinuously", "stretch", "", "day", All),
    ("SpanPerDay", "span", "", "day", All),
    ("SpanPerRealDay", "span", "", WHOLE_DAY, All),
    ("GapsPerDay", "idle", "", "day", All),
    ("GapsPerWeek", "idle", "", "", All),
    ("GapsPerRealDay", "gaps", "", WHOLE_DAY, All),
    ("GapsPerMorningAndAfternoon", "idle", "", WHOLE_DAY, All),
    ("ZeroGapsPerAfternoon", "idle", "", "day", Afternoons),
    ("BuildingChangesPerDay", "changes", BUILDING, "day", All),
    ("BuildingChangesPerRealDay", "changes", BUILDING, WHOLE_DAY, All),
    ("BuildingChangesPerWeek", "daily changes", BUILDING, "", All),
    ("RoomChangesPerWeek", "daily changes", ROOM, "", All),
    ("RoomChangesPerDay", "changes", ROOM, "day", All),
    ("RoomChangesPerRealDay", "changes", ROOM, WHOLE_DAY, All),
    ("GapsBetweenBuildingChanges", "apart", BUILDING, "day", All),
    ("GapsBetweenRoomChanges", "apart", ROOM, "day", All),
    ("GapsBetweenActivityTag", "apart", "", "day", All),
    ("GapsBetweenActivityTagPerRealDay", "apart", "", WHOLE_DAY, All),
    // The same within the hours from one to another.
    ("HoursDailyInInterval", "time", "", "day", All),
    ("BuildingChangesPerDayInInterval", "changes", BUILDING, "day", All),
    ("RoomChangesPerDayInInterval", "changes", ROOM, "day", All),
    ("IntervalDaysPerWeek", "days", "", "", All),
    ("MorningIntervalDaysPerWeek", "days", "", "", Mornings),
    ("AfternoonIntervalDaysPerWeek", "days", "", "", Afternoons),
    // Each morning or day may begin one hour late, and only so many may do so.
    ("EarlyBeginningsAtSecondHour", "late start", "", "", All),
    ("MorningsEarlyBeginningsAtSecondHour", "late start", "", "", Mornings),
    ("AfternoonsEarlyBeginningsAtSecondHour", "late start", "", "", Afternoons),
];

/// Some limits become a rule for each set of days or hours that would break them. More would slow the search too much.
const MOST_SETS: usize = 1000;

/// FET draws lots on a wish for the students' most hours even if every lesson is locked, and stalls on a timetable that
/// breaks a strong one. So from this weight on, such a wish counts as much as a handful of others.
const STALLING_PERCENT: f64 = 98.0;
const STALLING_FACTOR: f64 = 10.0;

impl Part {
    fn has(self, hour: Hour) -> bool {
        self == All || (self == Mornings) == hour.day.is_multiple_of(2)
    }
}

/// `None` if the constraint is not about people's weeks.
pub(super) fn state(constraint: &Constraint, draft: &mut Draft) -> Option<Result<(), Unstated>> {
    if constraint.kind == "BreakTimes" {
        return Some(close(constraint, Owner::Everybody, &Rule::of(constraint), draft));
    }
    let scopes = [
        ("Teachers", TEACHER, None),
        ("Teacher", TEACHER, Some("Teacher")),
        ("StudentsSet", CLASS, Some("Students")),
        ("Students", CLASS, None),
    ];
    let (rest, header, field) = scopes
        .into_iter()
        .find_map(|(front, header, field)| Some((constraint.kind.strip_prefix(front)?, header, field)))?;
    Some(state_for(constraint, rest, header, field, draft))
}

/// `field` names the one whom it is for, if not all.
fn state_for(
    constraint: &Constraint,
    kind: &str,
    header: &'static str,
    field: Option<&'static str>,
    draft: &mut Draft,
) -> Result<(), Unstated> {
    let school = draft.school;
    let called =
        |name: &str| if header == TEACHER { school.teacher_called(name) } else { school.students_called(name) };
    let person = field.map(|field| called(constraint.needed(field)?)).transpose()?;
    let has_lessons =
        |own: usize| school.people[own].has_lessons && school.people[own].is_teacher == (header == TEACHER);
    if !person.map_or_else(|| (0..school.people.len()).any(has_lessons), has_lessons) {
        return Ok(());
    }
    let mut rule = Rule::of(constraint).for_each(header, names_cell(person.map(|own| &school.people[own].name)));
    if header == CLASS && kind.contains("MaxHours") && constraint.percent >= STALLING_PERCENT {
        rule = rule.weighing_more(STALLING_FACTOR);
    }
    if let Some(tag) = constraint.text("Activity_Tag") {
        let tagged = (0..school.lessons.len()).filter(|&own| school.lessons[own].tags.iter().any(|own| own == tag));
        let is_theirs = |&own: &usize| {
            person.is_none_or(|person| school.smallest_parts(person).any(|part| school.lessons[own].has(part)))
        };
        let tagged: Vec<usize> = tagged.filter(is_theirs).collect();
        // Whoever has no lesson with the tag cannot have too few hours of it.
        if kind.contains("MinHoursDaily") {
            let wholes = (0..school.people.len()).filter(|&own| person.map_or(has_lessons(own), |one| one == own));
            let parts: BTreeSet<usize> = wholes.flat_map(|own| school.smallest_parts(own)).collect();
            let bound = parts.into_iter().filter(|&part| tagged.iter().any(|&own| school.lessons[own].has(part)));
            let names: Vec<&String> = bound.map(|own| &school.people[own].name).collect();
            if names.is_empty() {
                return Ok(());
            }
            rule = rule.for_each(header, names_cell(names));
        }
        rule = rule.among(&tagged, school);
    }
    match (kind.strip_prefix("ActivityTag").unwrap_or(kind), person) {
        ("NotAvailableTimes", Some(person)) => close(constraint, Owner::Person(person), &rule, draft),
        ("MinGapsBetweenOrderedPairOfActivityTags", _) => part_tags_in_order(constraint, &rule, draft),
        ("MinRestingHours", _) => rest(constraint, &rule, true, draft),
        ("MinRestingHoursBetweenMorningAndAfternoon", _) => rest(constraint, &rule, false, draft),
        ("MaxThreeConsecutiveDays", _) => {
            // The exception lets four halves through if they begin with an afternoon.
            let step = if constraint.is_set("Allow_Afternoon") { 2 } else { 1 };
            rule_out_runs(&rule, (0..draft.week.days.len()).step_by(step), [0, 1, 2, 3], draft)
        }
        ("MaxTwoConsecutiveMornings", _) => {
            rule_out_runs(&rule, (0..draft.week.days.len()).step_by(2), [0, 2, 4], draft)
        }
        ("MaxTwoConsecutiveAfternoons", _) => {
            rule_out_runs(&rule, (1..draft.week.days.len()).step_by(2), [0, 2, 4], draft)
        }
        (kind, _) => limit(constraint, kind, &rule, draft),
    }
}

fn close(constraint: &Constraint, owner: Owner, rule: &Rule, draft: &mut Draft) -> Result<(), Unstated> {
    let hours = constraint.hours(draft.week)?;
    if constraint.is_must() {
        draft.closures.push((owner, hours));
    } else {
        draft.add(rule.at_most(0, "time").during(&hours, draft.week));
    }
    Ok(())
}

/// The hours of each day that it is about. An interval without an end runs to that of the day.
fn interval(constraint: &Constraint, week: &Week) -> Result<std::ops::Range<usize>, Unstated> {
    let hour = |field: &str| constraint.text(field).map(|name| week.hour_called(name)).transpose();
    Ok(hour("Interval_Start_Hour")?.unwrap_or(0)..hour("Interval_End_Hour")?.unwrap_or(week.hours.len()))
}

fn limit(constraint: &Constraint, kind: &str, rule: &Rule, draft: &mut Draft) -> Result<(), Unstated> {
    let (week, is_least) = (draft.week, kind.contains("Min"));
    let name = kind.replacen(if is_least { "Min" } else { "Max" }, "", 1);
    let limit = if name.starts_with("Zero") { Ok(0) } else { constraint.limit() };
    let &(_, measure, of, per, part) = LIMITS.iter().find(|own| own.0 == name).ok_or(Unstated::UnknownKind)?;
    let (limit, hours) = (limit?, interval(constraint, week)?);
    if !week.has_halves && (part != All || per == WHOLE_DAY || of == WHOLE_DAY)
        || (per == TERM && week.days_of_a_term.is_none())
    {
        return Err(Unstated::Because("it belongs to another mode than the file's"));
    } else if of == BUILDING && draft.school.rooms.iter().all(|room| room.building.is_empty()) {
        return Ok(());
    } else if constraint.is_set("Allow_One_Day_Exception") {
        return match (measure, per) {
            ("span", "day") => limit_span_but_once(limit, rule, draft),
            _ => Err(Unstated::Because("only a span per day can have an exception for one day")),
        };
    }
    let rule =
        rule.clone().looking_at(of).during(&week.those(|own| part.has(own) && hours.contains(&own.number)), week);
    if measure == "late start" && limit > 0 {
        draft.add(rule.at_most(1, measure).per("day"));
    }
    let limited = if is_least { rule.at_least(limit, measure) } else { rule.at_most(limit, measure) };
    // Somebody who has no lesson on a day has too few, unless empty days are allowed.
    let has_daily_duty = constraint.kind.starts_with("Students") || constraint.kind.contains("ActivityTag");
    let counts_empty_days = is_least && measure == "time" && !constraint.is_set("Allow_Empty") && has_daily_duty;
    let only_whole_days_count = week.has_halves && per == "day" && part == All;
    if counts_empty_days && only_whole_days_count {
        draft.add(rule.at_least(1, "rows").per(WHOLE_DAY).for_everyone(true));
    }
    let counts_days = is_least && per.is_empty();
    draft.add(limited.per(per).for_everyone((counts_empty_days && !only_whole_days_count) || counts_days));
    Ok(())
}

/// One day may be an hour longer. A day is so if it has lessons in two hours that lie `most` apart, and no two days have.
fn limit_span_but_once(most: usize, rule: &Rule, draft: &mut Draft) -> Result<(), Unstated> {
    let week = draft.week;
    let firsts: Vec<Hour> = week.all().filter(|own| own.number + most < week.hours.len()).collect();
    let pairs =
        sets(firsts.len(), 2).ok_or(Unstated::Because("an exception for one day cannot be kept in so long a week"))?;
    draft.add(rule.at_most(most + 1, "span").per("day"));
    for pair in pairs {
        let ends =
            pair.iter().flat_map(|&own| [firsts[own], Hour { number: firsts[own].number + most, ..firsts[own] }]);
        let ends: BTreeSet<Hour> = ends.collect();
        if ends.first().map(|own| own.day) != ends.last().map(|own| own.day) {
            draft.add(rule.at_most(ends.len() - 1, "time").during(&ends, week));
        }
    }
    Ok(())
}

/// Where there are so few hours between two lessons, the one with the second tag must be the earlier.
fn part_tags_in_order(constraint: &Constraint, rule: &Rule, draft: &mut Draft) -> Result<(), Unstated> {
    let (school, week, gap) = (draft.school, draft.week, constraint.limit()?);
    let tags = [constraint.needed("Second_Activity_Tag")?, constraint.needed("First_Activity_Tag")?];
    let ranks = |lesson: &Lesson| {
        (0..2).filter(|&rank| lesson.tags.iter().any(|own| own == tags[rank])).collect::<Vec<usize>>()
    };
    let ranks: Vec<Vec<usize>> = school.lessons.iter().map(ranks).collect();
    if ranks.iter().any(|own| own.len() > 1) {
        return Err(Unstated::Because("some lesson has both its tags"));
    }
    let header = draft
        .add_column("Order", ranks.iter().map(|own| own.first().map(usize::to_string).unwrap_or_default()).collect());
    let tagged: Vec<usize> = (0..ranks.len()).filter(|&own| !ranks[own].is_empty()).collect();
    let rule = rule.at_most(0, "out of order").looking_at(&header).among(&tagged, school).per("day");
    for first in (0..week.hours.len().saturating_sub(gap).max(1)).filter(|_| gap > 0) {
        draft.add(rule.clone().during(&week.those(|own| (first..=first + gap).contains(&own.number)), week));
    }
    Ok(())
}

/// The hours between the last lesson before a night, or before noon, and the first after it.
fn rest(constraint: &Constraint, rule: &Rule, is_overnight: bool, draft: &mut Draft) -> Result<(), Unstated> {
    let week = draft.week;
    let (days, hours, least) = (week.days.len(), week.hours.len(), constraint.limit()?);
    if least > hours || (!is_overnight && !week.has_halves) {
        return Err(Unstated::Because("the rest is longer than a day, or belongs to another mode than the file's"));
    } else if least > 0 {
        let (of, per) = if !is_overnight {
            (DAY_MARK, WHOLE_DAY)
        } else if week.has_halves {
            (WHOLE_DAY, "")
        } else {
            (DAY_MARK, "")
        };
        draft.add(rule.at_least(least, "apart").looking_at(of).per(per));
    }
    // No rule reaches round the end of the week. Too short a rest there takes some hours from the last day and the others
    // from the first, so for each such split nobody has lessons on both sides.
    for last_hours in (1..=least).filter(|_| is_overnight && days > 1 && constraint.is_set("Circular")) {
        let is_near = |own: Hour| {
            (own.day == days - 1 && own.number >= hours - last_hours)
                || (own.day == 0 && own.number <= least - last_hours)
        };
        draft.add(rule.at_most(1, "days").during(&week.those(is_near), week));
    }
    Ok(())
}

/// Nobody has lessons on all the days that lie so far after any of the `firsts`.
fn rule_out_runs<const N: usize>(
    rule: &Rule,
    firsts: impl Iterator<Item = usize>,
    later: [usize; N],
    draft: &mut Draft,
) -> Result<(), Unstated> {
    let week = draft.week;
    for first in firsts.filter(|first| first + later[N - 1] < week.days.len()) {
        draft.add(
            rule.at_most(N - 1, "days")
                .during(&week.those(|own| later.iter().any(|step| first + step == own.day)), week),
        );
    }
    Ok(())
}

/// All sets of so many of the numbers below `count`, unless they are too many.
fn sets(count: usize, size: usize) -> Option<Vec<BTreeSet<usize>>> {
    (0..size).try_fold(vec![BTreeSet::new()], |sets: Vec<BTreeSet<usize>>, _| {
        let grown = |set: &BTreeSet<usize>| {
            let larger = set.last().map_or(0, |last| last + 1)..count;
            larger.map(|added| set.iter().copied().chain([added]).collect()).collect::<Vec<_>>()
        };
        Some(sets.iter().flat_map(grown).collect::<Vec<_>>()).filter(|own| own.len() <= MOST_SETS)
    })
}

/// Teachers who come for the morning or the afternoon, and for both only on a few days: among any one day more than those,
/// some half is free.
pub(super) fn keep_to_half_days(draft: &mut Draft) -> Result<(), (String, &'static str)> {
    let (school, week) = (draft.school, draft.week);
    let limits: BTreeSet<usize> =
        school.people.iter().filter_map(|own| own.most_double_days).filter(|_| week.has_halves).collect();
    for most in limits {
        let teachers = school.people.iter().filter(|own| own.has_lessons && own.most_double_days == Some(most));
        let only = names_cell(teachers.map(|own| &own.name));
        let name = format!("Morning and afternoon on at most {}", count(most, "day"));
        let too_many = || {
            (
                format!("\"{name}\" cannot be kept in so long a week"),
                "let those teachers work without that limit in FET",
            )
        };
        let rule = Rule::called(name.clone()).for_each(TEACHER, only.clone());
        for days in sets(week.days.len() / 2, most + 1).ok_or_else(too_many)?.into_iter().filter(|_| !only.is_empty()) {
            draft.add(
                rule.at_most(2 * most + 1, "days")
                    .during(&week.those(|own| days.contains(&week.whole_day(own.day))), week),
            );
        }
    }
    Ok(())
}

/// In block planning, an hour is the same time on all days for students and rooms.
pub(super) fn keep_to_blocks(draft: &mut Draft) -> Result<(), (String, &'static str)> {
    let (school, week) = (draft.school, draft.week);
    if week.is_of_blocks && school.rooms.iter().any(|room| !room.choices.is_empty()) {
        return Err((
            "virtual rooms cannot be planned in the mode of block planning".to_owned(),
            "use real rooms in FET",
        ));
    }
    for (number, name) in week.hours.iter().enumerate().filter(|_| week.is_of_blocks) {
        let rule = Rule::called(format!("One lesson at a time in {name}"))
            .at_most(1, "rows")
            .during(&week.those(|own| own.number == number), week);
        if school.lessons.iter().any(|lesson| !lesson.students.is_empty()) {
            draft.add(rule.clone().for_each(CLASS, String::new()));
        }
        if !school.rooms.is_empty() {
            draft.add(rule.for_each(ROOM, String::new()));
        }
    }
    Ok(())
}
