//! Restates a problem with as few people and groups as will do, and none of them part of another.
//!
//! A row holds the smallest parts of its people. Those that have the same rows and busy times are one person, and the
//! groups of a rule that are alike are one that counts several times. So a year of thousands of students costs what its
//! different timetables do. Every row, person and group keeps its index.

use super::request::Request;
use crate::support::distinct;
use crate::{Breach, Error, Group, Person, Rulebook, Span, Stock};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// Each is listed once for each smallest part with a timetable of its own: some hundreds of megabytes.
const MOST_ATTENDANCES: usize = 50_000_000;

/// The way back to the people and groups of the user's problem.
#[derive(Default)]
pub(crate) struct Likes {
    /// For a person, the smallest parts that they stand for.
    people: FxHashMap<usize, Vec<usize>>,
    /// For a rule and a group, the further groups that it stands for.
    groups: FxHashMap<(usize, usize), Vec<usize>>,
}

impl Likes {
    /// All that these people stand for, in order.
    pub fn of_people(&self, people: &[usize]) -> Vec<usize> {
        let of_one = |person| self.people.get(person).map_or(std::slice::from_ref(person), Vec::as_slice);
        distinct(people.iter().flat_map(of_one).copied())
    }

    /// With a breach for each like group, in the order of rules and groups.
    pub fn of_breaches(&self, mut breaches: Vec<Breach>) -> Vec<Breach> {
        let mut further = Vec::new();
        // A breach between groups stands for all of them.
        for breach in breaches.iter().filter(|breach| breach.extremes.is_none()) {
            let likes = self.groups.get(&(breach.rule, breach.group)).into_iter().flatten();
            further.extend(likes.map(|&group| Breach { group, ..breach.clone() }));
        }
        if !further.is_empty() {
            breaches.append(&mut further);
            breaches.sort_by_key(|breach| (breach.rule, breach.group));
        }
        breaches
    }
}

/// The request must be valid.
pub(crate) fn condensed<R: Request + Clone>(request: &R) -> Result<(Cow<'_, R>, Likes), Error> {
    let mut request = Cow::Borrowed(request);
    let mut likes = Likes::default();
    if request.stock().people.iter().any(|person| !person.part_of.is_empty()) {
        likes.people = hold_smallest_parts(request.to_mut())?;
    }
    if request.has_blocks() {
        hold_once_in_each_block(request.to_mut())?;
    }
    likes.groups = like_groups(request.stock(), request.rulebook());
    for (&(rule, first), others) in &likes.groups {
        let groups = &mut request.to_mut().parts_mut().2.rules[rule].groups;
        for &other in others {
            // Without limits it says nothing.
            groups[other] = Group::default();
        }
        groups[first].likes = others.len();
    }
    Ok((request, likes))
}

/// All that tells one person from another.
#[derive(PartialEq, Eq, Hash)]
struct Timetable {
    rows: Vec<usize>,
    busy: Vec<Span>,
    repeating: Vec<Span>,
    resource: Option<usize>,
}

/// Returns whom each of the people that are left stands for.
fn hold_smallest_parts(request: &mut impl Request) -> Result<FxHashMap<usize, Vec<usize>>, Error> {
    let (stock, links, _) = request.parts_mut();
    let mut own_rows = vec![Vec::new(); stock.people.len()];
    for (row, links) in links.iter_mut().enumerate() {
        for person in std::mem::take(&mut links.who) {
            own_rows[person].push(row);
        }
    }

    // The largest group that has a timetable speaks for those of its parts who have nothing more.
    let resources = stock.resources_of_people();
    let has_parts = stock.have_parts();
    let wholes: Vec<Vec<usize>> = (0..stock.people.len()).map(|person| stock.with_wholes(person)).collect();
    let mut people = Vec::new();
    let mut of_timetable = FxHashMap::<Timetable, Vec<usize>>::default();
    let mut size = 0;
    for (person, wholes) in wholes.iter().enumerate() {
        let inherited = |of: fn(&Person) -> &Vec<Span>| {
            distinct(wholes.iter().flat_map(|&whole| of(&stock.people[whole])).copied())
        };
        let busy = inherited(|person| &person.busy);
        let repeating = inherited(|person| &person.repeating);
        size += busy.len() + repeating.len();
        people.push(Person { busy: busy.clone(), repeating: repeating.clone(), part_of: Vec::new() });
        let rows = distinct(wholes.iter().flat_map(|&whole| &own_rows[whole]).copied());
        let alike = of_timetable.entry(Timetable { rows, busy, repeating, resource: resources[person] });
        alike
            .or_insert_with_key(|timetable| {
                size += timetable.rows.len();
                Vec::new()
            })
            .push(person);
        if size > MOST_ATTENDANCES {
            return Err(Error::TooManyMemberships { limit: MOST_ATTENDANCES });
        }
    }

    let mut stands_for = FxHashMap::default();
    for (timetable, alike) in of_timetable {
        let parts: Vec<usize> = alike.iter().copied().filter(|&person| !has_parts[person]).collect();
        let Some(&first) = parts.first() else { continue };
        let speaker = wholes[first].iter().rfind(|whole| alike.binary_search(whole).is_ok()).unwrap_or(&first);
        for row in timetable.rows {
            links[row].who.push(*speaker);
        }
        stands_for.insert(*speaker, parts);
    }
    for links in links {
        links.who.sort_unstable();
    }
    stock.people = people;
    Ok(stands_for)
}

/// Somebody who is in several rows of a block stays in the longest.
fn hold_once_in_each_block(request: &mut impl Request) -> Result<(), Error> {
    let has_own_slots = !request.has_fixed_times() && !request.rulebook().slots_of_resources.is_empty();
    let slots_overlap = has_own_slots && request.rulebook().slots_overlap();
    let mut blocks = BTreeMap::<usize, Vec<usize>>::new();
    for (row, links) in request.links().iter().enumerate() {
        if let Some(block) = links.together {
            blocks.entry(block).or_default().push(row);
        }
    }
    for mut rows in blocks.into_values() {
        rows.sort_by_key(|&row| std::cmp::Reverse(request.hold(row)));
        // Which row is the longest would then depend on the resources.
        let is_undecided = slots_overlap || (has_own_slots && request.hold(rows[0]).0 > 1);
        let mut held = FxHashSet::default();
        for row in rows {
            let who = &mut request.parts_mut().1[row].who;
            *who = distinct(std::mem::take(who));
            let named = who.len();
            who.retain(|&person| held.insert(person));
            if is_undecided && who.len() < named {
                return Err(Error::BadBlock { row });
            }
        }
    }
    Ok(())
}

/// For the first of each set of like groups, the others.
fn like_groups(stock: &Stock, rulebook: &Rulebook) -> FxHashMap<(usize, usize), Vec<usize>> {
    let mut likes = FxHashMap::<(usize, usize), Vec<usize>>::default();
    let resources = if rulebook.rules.is_empty() { Vec::new() } else { stock.resources_of_people() };
    for (number, rule) in rulebook.rules.iter().enumerate().filter(|(_, rule)| rule.groups.len() > 1) {
        let mut firsts = FxHashMap::default();
        let of_rows = rule.groups.iter().enumerate().filter(|(_, group)| group.kept_to().is_empty());
        for (index, group) in of_rows {
            let calendar =
                |&person: &usize| (&stock.people[person].busy, &stock.people[person].repeating, resources[person]);
            let calendars: Vec<_> = group.people.iter().map(calendar).collect();
            let key = (&group.rows, &group.ranks, &group.values, group.least, group.most, calendars);
            let first = *firsts.entry(key).or_insert(index);
            if first != index {
                likes.entry((number, first)).or_default().push(index);
            }
        }
    }
    likes
}
