//! A zone with a name of the exporter's own making, from the changes of the clock that its `VTIMEZONE` lists.

use super::lines::Component;
use super::recurrence::Rule;
use crate::cells::zone;
use jiff::civil::{Date, DateTime, date};
use jiff::tz::TimeZone;
use std::collections::BTreeMap;

/// Rules are followed through these years. Some programs let theirs begin in 1601.
const FIRST_YEAR: i16 = 1969;
const LAST_DAY: Date = date(2150, 12, 31);
/// The days that the rules of a zone may try: those years for some twenty rules.
const MOST_WORK: i64 = 1_500_000;

pub(super) fn zone_of(observances: &[&Component]) -> Option<TimeZone> {
    // By the second since 1970 at which it comes into force, each offset.
    let (mut changes, mut work) = (BTreeMap::new(), MOST_WORK);
    for observance in observances {
        let after = offset(&observance.text("TZOFFSETTO"))?;
        let before = offset(&observance.text("TZOFFSETFROM")).unwrap_or(after);
        for onset in onsets(observance, before, &mut work)? {
            let on_wall_clock = onset.duration_since(date(1970, 1, 1).into()).as_secs();
            changes.insert(on_wall_clock - i64::from(before), [before, after]);
        }
    }
    let [first_offset, _] = *changes.values().next()?;
    if changes.values().flatten().all(|&offset| offset == first_offset) {
        return Some(zone::fixed(first_offset));
    }
    TimeZone::tzif("", &as_tzif(first_offset, &changes)?).ok()
}

/// `+0100`, or with seconds, as old local times have them.
fn offset(text: &str) -> Option<i32> {
    let with_seconds = || {
        let (minutes, seconds) = text.split_at_checked(5)?;
        Some(
            zone::offset(minutes)?
                + seconds.parse::<u8>().map(i32::from).ok()? * if text.starts_with('-') { -1 } else { 1 },
        )
    };
    zone::offset(text).or_else(with_seconds)
}

/// When an observance begins, by the wall clock at the offset `before` it.
fn onsets(observance: &Component, before: i32, work: &mut i64) -> Option<Vec<DateTime>> {
    let start: DateTime = observance.text("DTSTART").parse().unwrap_or(date(FIRST_YEAR, 1, 1).into());
    let listed = observance.all("RDATE").flat_map(|dates| dates.items());
    let mut onsets: Vec<DateTime> = listed.filter_map(|text| text.parse().ok()).chain([start]).collect();
    for property in observance.all("RRULE") {
        let rule = Rule::parse(&property.value)?;
        let until = match rule.until.as_deref() {
            None => DateTime::MAX,
            Some(text) => match text.strip_suffix('Z') {
                Some(utc) => {
                    utc.parse::<DateTime>().ok()?.saturating_add(jiff::SignedDuration::from_secs(before.into()))
                }
                None => text.parse::<DateTime>().ok()?.end_of_day(),
            },
        };
        let may_skip_years = rule.count.is_none() && start.year() < FIRST_YEAR;
        let first = if may_skip_years { start.with().year(FIRST_YEAR).build().ok()? } else { start };
        let visit = |onset: DateTime| {
            onsets.extend((first < onset && onset <= until).then_some(onset));
            onset <= until
        };
        rule.expand(first, LAST_DAY, work, visit).ok()?;
    }
    Some(onsets)
}

/// The file format of RFC 8536, which is the one way to hand the library of zones a list of changes.
fn as_tzif(first_offset: i32, changes: &BTreeMap<i64, [i32; 2]>) -> Option<Vec<u8>> {
    let header = |changes: usize, offsets: usize| {
        let counts = [0, 0, 0, changes, offsets, 1].map(|count| (count as u32).to_be_bytes());
        [&b"TZif2"[..], &[0; 15], counts.as_flattened()].concat()
    };
    let (mut offsets, mut numbers) = (vec![first_offset], Vec::new());
    for &[_, after] in changes.values() {
        if !offsets.contains(&after) {
            offsets.push(after);
        }
        numbers.push(u8::try_from(offsets.iter().position(|&known| known == after)?).ok()?);
    }

    // The part for old readers has one offset of six bytes, and an empty name.
    let mut file = [header(0, 1), vec![0; 7], header(changes.len(), offsets.len())].concat();
    file.extend(changes.keys().flat_map(|second| second.to_be_bytes()));
    file.extend(numbers);
    for offset in offsets {
        file.extend(offset.to_be_bytes().into_iter().chain([0, 0]));
    }
    file.extend(b"\0\n\n");
    Some(file)
}
