//! The rules that no table of rules states: the columns `follows` and `preferred-time`, and answers such as "if need be".

use super::during::TimesReader;
use super::measures::{OUT_OF_ORDER, ROWS, STARTS};
use super::stated::{Source, Stated};
use super::table::Read;
use crate::cells::is_placeholder;
use crate::error::{Complaint, Fault};
use crate::input::columns::ordering::listed_ids;
use crate::input::columns::{Grounds, Role};
use crate::input::read::cycle::shifted;
use crate::input::read::periods::{ByOwner, Owner, Periods};
use crate::input::{Habits, Input, Problem};
use crate::notes::Notes;
use crate::table::Row;
use crate::text::{count, quoted};
use crate::{Error, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::{Group, Per, Rule, Span};
use std::collections::{BTreeMap, BTreeSet};

/// What a time costs, how it comes round, and when it is.
type CostlyTime = (u32, (usize, Span));

/// An id stands for all the days and repeats of its row.
pub(in crate::input) fn follows(input: &Input) -> Result<Option<(Rule, Stated)>, Error> {
    let table = &input.table;
    let Some(column) = table.columns.get(Role::Follows) else { return Ok(None) };
    let mut items_of = FxHashMap::<String, BTreeSet<usize>>::default();
    for index in 0..table.len() {
        for id in [table.id(index), table.id_as_found(index)] {
            items_of.entry(id.into_owned()).or_default().extend(input.item_of(index));
        }
    }

    let (mut pairs, mut error) = (BTreeSet::new(), Error::default());
    for (row, later) in table.kept_rows().filter_map(|row| Some((row, input.item_of(row.index())?))) {
        for id in listed_ids(row.cell(column), |id| items_of.contains_key(id)) {
            let complaint = match items_of.get(id) {
                None => Complaint::new(format!("names {}, which is not an id", quoted(id)), "correct it"),
                Some(items) if items.contains(&later) => {
                    Complaint::new("names the job itself", "list only the jobs that come before it")
                }
                Some(items) if pairs.len() + items.len() > limits::GROUPS => {
                    Complaint::new("brings the pairs of jobs beyond 2,000,000", "use a rule on out of order")
                }
                Some(items) => {
                    pairs.extend(items.iter().map(|&earlier| (later, earlier)));
                    continue;
                }
            };
            error.push(table.fault(row, column, complaint));
        }
    }
    let group = |&(later, earlier): &(usize, usize)| {
        let mut group = Group::new([earlier, later]).at_most(0);
        group.ranks = if earlier < later { [0, 1] } else { [1, 0] }.into();
        group
    };
    let names =
        pairs.iter().map(|&(later, earlier)| format!("{} follows {}", input.label(later), input.label(earlier)));
    let rule = Rule::new(OUT_OF_ORDER.measure, pairs.iter().map(group).collect());
    error.or((!pairs.is_empty()).then(|| (rule, Stated::implied(Source::Follows, OUT_OF_ORDER, names.collect()))))
}

/// A wish for each different cell: that its jobs start at no other time. Tables had this header before it had a meaning,
/// so a cell that cannot be read is no error, unless the user has chosen the column.
pub(in crate::input) fn preferred_times(input: &Input, habits: Habits, notes: &mut Notes) -> Result<Read, Error> {
    let table = &input.table;
    let Some(column) = table.columns.get(Role::PreferredTime) else { return Ok(Read::default()) };
    let (mut rows_of, mut seen) = (BTreeMap::<&str, Vec<(Row, usize)>>::new(), FxHashSet::default());
    for (row, item) in table.kept_rows().filter_map(|row| Some((row, input.item_of(row.index())?))) {
        let cell = row.cell(column);
        if !cell.is_empty() && !is_placeholder(cell) && seen.insert(item) {
            rows_of.entry(cell).or_default().push((row, item));
        }
    }
    if rows_of.len() > limits::RULES {
        let complaint = Complaint::new("has more than 10,000 different preferred times", "round them to days or hours");
        return Err(complaint.or_without("preferred-time").at(&table.name, "").into());
    }

    let mut reader = TimesReader::new(input, habits);
    reader.takes_moments = true;
    let (mut rules, mut error, mut unread) = (Vec::new(), Error::default(), 0);
    for (cell, rows) in rows_of {
        let Ok(periods) = reader.read(cell).map_err(|why| error.push(table.fault(rows[0].0, column, why))) else {
            unread += rows.len();
            continue;
        };
        let mut rule = Rule::new(STARTS.measure, rows.iter().map(|&(_, item)| Group::new([item]).at_most(0)).collect());
        (rule.during, rule.weight) = (Some(periods.times().outside()), Some(10i64.pow(input.scale.weight_digits)));
        let names = rows.iter().map(|&(_, item)| input.label(item).into_owned()).collect();
        rules.push((rule, Stated { during: cell.to_owned(), ..Stated::implied(Source::PreferredTime, STARTS, names) }));
    }
    if table.columns.grounds(Role::PreferredTime) == Grounds::Choice {
        error.or(())?;
    } else if let Some(first) = error.faults().first() {
        let (rows, Fault { place, message, cure, .. }) = (count(unread, "row"), first);
        notes.warn(format!("the preferred time of {rows} is not used, as at {place}: {message}; {cure}"));
    }
    Ok(Read { rules, named_columns: reader.named_columns, periods: Vec::new() })
}

/// A wish for each stretch of time: that nothing of those who are reluctant then overlaps it. `open` are such answers
/// among the open times.
pub(in crate::input) fn reluctance(input: &Input, open: BTreeMap<u32, ByOwner>) -> Vec<(Rule, Stated)> {
    let mut groups = BTreeMap::<(u32, (usize, Span)), Vec<(Group, String)>>::new();
    if let Problem::Fit(problem) = &input.problem
        && input.table.has_reluctant_rows()
    {
        let mut seen = vec![0; input.len()];
        for (row, item) in input.table.kept_rows().filter_map(|row| Some((row, input.item_of(row.index())?))) {
            let window = &problem.jobs[item].windows[seen[item]];
            seen[item] += 1;
            if let Some(cost) = input.table.reluctance(row).filter(|_| window.earliest < window.deadline) {
                let span = Span { start: window.earliest, end: window.deadline };
                // In a cycle, the answer holds for each week.
                let start = span.start.rem_euclid(input.scale.week_length());
                let key = if input.scale.weeks.is_empty() { (0, span) } else { (2, shifted(span, start - span.start)) };
                groups.entry((cost, key)).or_default().push((Group::new([item]), input.label(item).into_owned()));
            }
        }
    }
    let open = open.into_iter().flat_map(|(cost, owners)| owners.into_iter().map(move |own| (cost, own)));
    for (cost, (owner, Periods { once, daily, weekly })) in open {
        let owner = match owner {
            Owner::Person(person) => input.as_member(person).map_or(owner, Owner::Resource),
            _ => owner,
        };
        let (mut group, name) = match owner {
            // A booking has no other time to go to.
            Owner::Person(_) | Owner::AllResources if !matches!(input.problem, Problem::Fit(_)) => continue,
            Owner::Person(person) => {
                let people = input.people.overlapping(person);
                let is_theirs = |&item: &usize| input.who(item).iter().any(|own| people.contains(own));
                (Group::new((0..input.len()).filter(is_theirs)), input.people.names[person].clone())
            }
            Owner::Resource(resource) => (Group::new(0..input.len()), input.resource_called(resource)),
            Owner::AllResources => (Group::new(0..input.len()), String::new()),
        };
        group.resource = if let Owner::Resource(resource) = owner { Some(resource) } else { None };
        for (recurs, spans) in [once, daily, weekly].into_iter().enumerate() {
            for span in spans {
                groups.entry((cost, (recurs, span))).or_default().push((group.clone(), name.clone()));
            }
        }
    }

    let wish = |((cost, (recurs, span)), named): (CostlyTime, Vec<(Group, String)>)| {
        let (groups, names): (Vec<Group>, _) = named.into_iter().map(|(group, name)| (group.at_most(0), name)).unzip();
        let (mut rule, mut periods) = (Rule::new(ROWS.measure, groups), Periods::default());
        [&mut periods.once, &mut periods.daily, &mut periods.weekly][recurs].push(span);
        (rule.during, rule.per, rule.weight) =
            (Some(periods.times()), Per::Plan, Some(i64::from(cost) * 10i64.pow(input.scale.weight_digits)));
        (rule, Stated::implied(Source::Reluctance, ROWS, names))
    };
    groups.into_iter().map(wish).collect()
}
