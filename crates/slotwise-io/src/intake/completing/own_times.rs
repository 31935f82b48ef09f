//! One file may have two uses: the times at which a row's owner is free or busy become a table of their own.

use super::slots::{DAY, clock_of};
use crate::Error;
use crate::cells::stamp::{self, Day};
use crate::input::columns::{PassedOver, Role, Shape};
use crate::input::names::fold;
use crate::intake::list::{List, Lists, stated};
use crate::intake::sheet::time_columns;
use crate::notes::Notes;
use crate::table::{Cells, Costs, Form, Row, Sense, SlotNames, Stretch, TimeColumns, TimeLists, clock_text};
use crate::text::{count, is_listed, list as listed, quoted};
use crate::trades::{Times, Use};
use rustc_hash::FxHashMap;

/// What the header of the second of two times ends in.
const UNTIL: &str = "to until till end latest leaves bis ende a au fin hasta al alle fine tot einde ate fim";
/// Where the start is in the tables that are made here.
const START: usize = 1;

fn is_of_times(used_as: Use) -> bool {
    matches!(used_as, Use::Closed | Use::Open | Use::Slots)
}

/// `length` is that of a time without an end. Returns the length of the shortest time that a poll asks about.
pub(super) fn set_apart(
    lists: &mut Lists,
    names: &SlotNames,
    length: Option<i64>,
    notes: &mut Notes,
) -> Result<Option<i64>, Error> {
    let lacks_slots =
        lists.first(Use::Slots).is_none() && lists.trade.table(Use::Slots).is_some_and(|spec| spec.is_needed);
    let (mut kept, mut added, mut shortest_answer) = (Vec::new(), Vec::new(), None::<i64>);
    for mut list in std::mem::take(&mut lists.all) {
        let has_fixed_times = list.used_as == Use::Rows && list.trade.times == Times::Fixed;
        let is_read_as_it_is = has_fixed_times || list.used_as == Use::Rules || list.table.form == Form::Calendar;
        added.extend(between_two_columns(&mut list)?);
        added.extend(breaks_within(&mut list));
        let table = list.table.clone();
        let is_free_time = list.used_as != Use::Closed && list.sense != Some(Sense::Busy);
        let found = (!is_read_as_it_is).then(|| find(&list, &table, TimeLists { names, length }, is_free_time));
        let Some(found) = found.filter(|found| found.senses().next().is_some()) else {
            warn_if_unsaid(&list, notes);
            kept.push(list);
            continue;
        };
        found.tell(notes);
        keep_last_answers(&mut list, notes);
        let are_starts_of_stock = lacks_slots && list.used_as == Use::Resources && found.has_starts();
        let of_free_times = if list.used_as == Use::Slots || are_starts_of_stock { Use::Slots } else { Use::Open };
        let mut owners = vec![String::new(); table.len()];
        for (used_as, sense) in [(of_free_times, Sense::Free), (Use::Closed, Sense::Busy)] {
            let is_meant =
                |own: Option<Sense>| own.unwrap_or(if is_free_time { Sense::Free } else { Sense::Busy }) == sense;
            if found.senses().any(is_meant) {
                for times in unfold(&list, &found, is_meant, used_as, names.end_of_nights(), &mut owners)? {
                    let lengths = times
                        .rows()
                        .filter_map(|row| Some(clock_of(row.cell(START + 1))? - clock_of(row.cell(START))?));
                    let answers = lengths.filter(|&own| own > 0 && table.is_grid && used_as == Use::Open);
                    shortest_answer = answers.chain(shortest_answer).min();
                    added.push(times);
                }
            }
        }
        for column in found.columns() {
            list.fit.matches.retain(|own| own.column != column);
            list.known.carried.push((column, Some("times")));
        }
        if is_of_times(list.used_as) {
            warn_if_unsaid(&list, notes);
            crate::intake::handing_over::account_for(&list, notes);
            continue;
        } else if list.used_as == Use::Rows {
            list.derive("who", &owners);
            list.known.single_names.push(list.table.headers.len() - 1);
        } else {
            let mut met = crate::input::names::Numbering::default();
            let repeats: Vec<usize> = list
                .rows()
                .filter(|&row| met.names.len() != met.add(list.text(row, Role::Id)))
                .map(|row| row.index())
                .collect();
            list.pass_over(&repeats, PassedOver::NothingToPlan);
        }
        list.table.is_grid = false;
        kept.push(list);
    }
    lists.all = kept.into_iter().chain(added).collect();
    Ok(shortest_answer)
}

/// "Here from" and "until" in a table of people, or "Closed from" and "to" in the stock, whose opening hours the reader knows.
fn between_two_columns(list: &mut List) -> Result<Option<List>, Error> {
    if !matches!(list.used_as, Use::People | Use::Pool | Use::Teams | Use::Resources) {
        return Ok(None);
    }
    let mut columns: Vec<usize> =
        list.unmatched().chain([Role::Start, Role::End].into_iter().filter_map(|role| list.get(role))).collect();
    columns.sort_unstable();
    let shape = |column: usize| {
        list.looks
            .get(column)
            .and_then(|look| look.shape)
            .filter(|own| matches!(own, Shape::Clock | Shape::Date | Shape::DateTime))
    };
    let names_end = |column: usize| list.looks[column].words.last().is_some_and(|word| is_listed(word, UNTIL));
    let is_pair = |pair: &&[usize]| {
        pair[0] + 1 == pair[1] && shape(pair[0]).is_some() && shape(pair[0]) == shape(pair[1]) && names_end(pair[1])
    };
    let Some(&[from, until]) = columns.windows(2).find(is_pair) else { return Ok(None) };
    let used_as = if Sense::of(&list.table.headers[from]) == Some(Sense::Busy) { Use::Closed } else { Use::Open };
    let are_clocks = shape(from) == Some(Shape::Clock);
    if list.used_as == Use::Resources && used_as == Use::Open && list.get(Role::Start).is_some() {
        return Ok(None);
    }
    let times = |row: Row| {
        let ends = [(from, "00:00"), (until, "24:00")].map(|(column, open)| match stated(row, column) {
            "" if are_clocks => open,
            cell => cell,
        });
        (row.line, [list.text(row, Role::Id), ends[0], ends[1]].map(str::to_owned).into())
    };
    let filled: Vec<Row> =
        list.rows().filter(|&row| [from, until].iter().any(|&column| !stated(row, column).is_empty())).collect();
    let mut times = as_list(list, filled.iter().copied().map(times).collect(), Costs::default(), used_as)?;
    let days = list.days_beside_times().filter(|_| are_clocks);
    if let Some(days) = days {
        times.derive("date", &filled.iter().map(|&row| stated(row, days).to_owned()).collect::<Vec<_>>());
    }
    list.fit.harmless.extend(days);
    list.fit.matches.retain(|own| ![from, until].contains(&own.column));
    list.known.carried.extend([from, until].map(|column| (column, Some("times"))));
    Ok(Some(times))
}

/// A column such as "Lunch" beside the start and end of a day.
fn breaks_within(list: &mut List) -> Vec<List> {
    let has_hours = matches!(list.used_as, Use::Slots | Use::Open) && list.get(Role::Start).is_some();
    let is_break = |&column: &usize| {
        has_hours
            && list.looks[column].shape == Some(Shape::Range)
            && Sense::of(&list.table.headers[column]) == Some(Sense::Busy)
    };
    let columns: Vec<usize> = list.unmatched().filter(is_break).collect();
    list.fit.harmless.extend(&columns);
    let closed = |column: usize| {
        let mut closed = list.with_only(&[Role::Who, Role::Resource, Role::Date], &[]);
        (closed.used_as, closed.sense) = (Use::Closed, Some(Sense::Busy));
        closed.fit.harmless.retain(|&own| own != column);
        closed.give_role(column, "start");
        closed.pass_over(&closed.rows_where(|row| stated(row, column).is_empty()), PassedOver::NothingToPlan);
        closed
    };
    columns.into_iter().map(closed).collect()
}

fn find<'a>(list: &List, table: &'a crate::table::Table, lists: TimeLists<'a>, is_free_time: bool) -> TimeColumns<'a> {
    let mut found = time_columns(table, &list.looks, lists, is_free_time);
    let has_start = list.get(Role::Start).is_some();
    let has_other_use = |column: usize| {
        let is_used = |own: &crate::intake::matching::Match| {
            !matches!(own.spec.role.as_str(), "date" | "slot" | "times") || (has_start && own.role.is_some())
        };
        column >= list.looks.len()
            || list.fit.carried.contains(&column)
            || list.fit.matches.iter().any(|own| own.column == column && is_used(own))
    };
    found.retain(|column, _| !(has_other_use(column) || (has_start && is_of_times(list.used_as))));
    found
}

/// Reading busy times as free ones would turn the plan inside out.
fn warn_if_unsaid(list: &List, notes: &mut Notes) {
    let is_said = list.sense.is_some()
        || list.fit.is_called_so
        || list.is_given
        || list.table.form == Form::Calendar
        || list.headed("Reason").is_some();
    let is_poll = list.used_as == Use::Open && list.table.is_grid;
    if let (Use::Closed | Use::Open, false) = (list.used_as, is_said || is_poll) {
        let [own, other] = if list.used_as == Use::Closed { ["busy", "free"] } else { ["free", "busy"] };
        let [option, other_option] =
            if list.used_as == Use::Closed { ["--closed", "--open"] } else { ["--open", "--closed"] };
        notes.warn(format!(
            "{} does not say what its times are, and they are read as {own} ones; \
            give it as {option} if so, or as {other_option} if they are {other}",
            list.table.name
        ));
    }
}

fn owner_of(list: &List, row: Row) -> String {
    if !is_of_times(list.used_as) {
        return list.text(row, Role::Id).to_owned();
    }
    let columns =
        list.all_with(Role::Who).chain(list.all_with(Role::Resource).filter(|_| list.text(row, Role::Who).is_empty()));
    columns.map(|own| row.cell(own.column)).filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(", ")
}

/// Whoever fills in a form twice means the second.
fn keep_last_answers(list: &mut List, notes: &mut Notes) {
    if !list.fit.harmless.iter().any(|&column| list.looks[column].shape == Some(Shape::DateTime)) {
        return;
    }
    let key = |row: Row| fold(&if list.used_as == Use::Rows { list.label(row) } else { owner_of(list, row) });
    let last_rows: FxHashMap<String, usize> = list.rows().map(|row| (key(row), row.index())).collect();
    let earlier = list.rows_where(|row| last_rows[&key(row)] != row.index());
    if !earlier.is_empty() {
        let names: Vec<String> = earlier.iter().map(|&row| quoted(&owner_of(list, list.table.row(row)))).collect();
        let answers = count(earlier.len(), "earlier answer");
        notes.note(format!("{}: passed over {answers} of {}", list.table.name, listed(&names, 5)));
        list.pass_over(&earlier, PassedOver::NothingToPlan);
    }
}

/// A row for each stretch of time, in a table for dates, one for weekdays and one for every day. Whoever is free for a whole
/// day is so until the `end_of_nights`. `owners` gets the owner of each row that has some.
fn unfold(
    list: &List,
    found: &TimeColumns,
    is_meant: impl Fn(Option<Sense>) -> bool,
    used_as: Use,
    end_of_nights: Option<i64>,
    owners: &mut [String],
) -> Result<Vec<List>, Error> {
    let is_question = found.columns().any(|column| list.table.headers[column].contains('?'));
    let says_no = |row: Row| {
        found.columns_of_times().any(|column| {
            !row.cell(column).is_empty()
                && !crate::cells::is_placeholder(row.cell(column))
                && is_meant(Sense::of(&list.table.headers[column]))
        })
    };
    let instant = found.some_time().filter(|_| used_as == Use::Open);
    let (mut by_kind, mut error) = (<[(Vec<Cells>, Costs); 3]>::default(), Error::default());
    for row in list.rows() {
        let mut stretches =
            found.of_row(row, &is_meant, used_as == Use::Open).map_err(|fault| error.push(*fault)).unwrap_or_default();
        // An empty cell in a list of people asks for nothing. In a poll it is a no, which a time of no length keeps.
        if stretches.is_empty()
            && !found.is_negated_in(row)
            && (found.are_headed_by_times() || is_question || says_no(row))
        {
            stretches.extend(instant.iter().map(|time| Stretch { ends: [time.clone(), time.clone()], cost: 0 }));
        }
        for Stretch { ends: [start, end], cost } in stretches {
            owners[row.index()] = owner_of(list, row);
            let (rows, costs) = &mut by_kind[match stamp::parse(&start).and_then(|own| own.day) {
                None => 0,
                Some(Day::Weekday(_)) => 1,
                Some(_) => 2,
            }];
            let is_whole_day = used_as == Use::Open && (end == "24:00" || (end == start && clock_of(&start).is_none()));
            let [start, end] = match end_of_nights.filter(|_| is_whole_day) {
                Some(morning) if end == start => [format!("{start} 00:00"), clock_text(DAY + morning)],
                Some(morning) => [start, clock_text(DAY + morning)],
                None => [start, end],
            };
            costs.add(row.line, &start, cost);
            rows.push((row.line, vec![owners[row.index()].clone(), start, end]));
        }
    }
    error.or(())?;
    by_kind
        .into_iter()
        .filter(|own| !own.0.is_empty())
        .map(|(rows, costs)| as_list(list, rows, costs, used_as))
        .collect()
}

/// `rows` have an owner, a start and an end.
fn as_list(list: &List, rows: Vec<Cells>, costs: Costs, used_as: Use) -> Result<List, Error> {
    let mut table =
        list.table.relaid(&[if used_as == Use::Slots { "resource" } else { "who" }, "start", "end"], rows)?;
    table.set_costs(costs, START);
    let mut times = list.with_own_table(table, used_as);
    let has_single_owners =
        !is_of_times(list.used_as) || list.all_with(Role::Who).any(|own| own.spec.is_one_name == Some(true));
    times.known.single_names.extend(has_single_owners.then_some(0));
    times.sense = Some(if used_as == Use::Closed { Sense::Busy } else { Sense::Free });
    Ok(times)
}
