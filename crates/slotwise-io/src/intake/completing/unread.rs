//! What stands where it cannot be read, such as "not before lunch on Friday" among notes. Nobody should think that the plan
//! keeps it.

use crate::cells::{mentions, stamp, weekday};
use crate::input::columns::Shape;
use crate::input::names::fold;
use crate::intake::list::{List, Lists, stated};
use crate::notes::Notes;
use crate::table::{Answer, Sense, answer, part_of_day};
use crate::text::{count, plain_words, quoted};
use crate::trades::{self, Times, Use};
use rustc_hash::FxHashSet;

/// A column with more different values has no kinds, but details.
const MOST_KINDS: usize = 6;
/// Shorter names of weekdays are other words too.
const SHORTEST_WEEKDAY: usize = 5;

fn mentions_time(cell: &str) -> bool {
    let is_day = |word: &String| {
        word.len() >= SHORTEST_WEEKDAY && (weekday::named(word).is_some() || part_of_day(word).is_some())
    };
    let is_clock = |word: &str| {
        word.len() > 2 && stamp::parse(word.trim_matches(['(', ')', '.', ','])).is_some_and(|own| own.clock.is_some())
    };
    cell.to_lowercase().contains("extra time")
        || plain_words(cell).iter().any(is_day)
        || cell.split([' ', '-']).any(is_clock)
        || !mentions::days(cell).is_empty()
}

pub(super) fn warn_of_times(list: &List, notes: &mut Notes) {
    let can_move = list.trade.times != Times::Fixed || list.spec.is_made_from_polls;
    if !can_move || matches!(list.used_as, Use::Closed | Use::Open | Use::Rules) {
        return;
    }
    let is_for_remarks = |column: &usize| trades::common().remarks.is_within(&list.table.headers[*column]);
    let asks_when = |column: &usize| Sense::of(&list.table.headers[*column]).is_some();
    let columns = list.fit.harmless.iter().copied().chain(list.unmatched());
    for column in
        columns.filter(|own| list.looks[*own].shape == Some(Shape::Text) && (is_for_remarks(own) || asks_when(own)))
    {
        let is_answer = |cell: &str| matches!(answer(cell), Some(Answer::Yes | Answer::No));
        let matters = |cell: &str| {
            if list.used_as == Use::Slots { Sense::of(cell) == Some(Sense::Busy) } else { mentions_time(cell) }
        };
        let rows = list.rows_where(|row| !is_answer(row.cell(column)) && matters(stated(row, column)));
        let Some(first) = rows.first().map(|&row| list.table.row(row)) else { continue };
        let header = list.table.column_name(column);
        let cure = match list.used_as {
            Use::Slots => "remove the times that cannot be used",
            Use::Entries => "give such candidates an exam of their own with its length",
            _ => "put them under Available or Not available, like Mon, Tue 9:00-12:00",
        };
        notes.warn(format!(
            "{}: {header} is not used, though it speaks of days or times in {}, such as {}; {cure}, or give --carry {header}",
            list.table.name,
            count(rows.len(), "row"),
            quoted(first.cell(column)),
        ));
    }
}

/// A header that both the rows and the stock have, such as Gender, is likely to say who may be where.
pub(super) fn warn_of_namesakes(lists: &Lists, notes: &mut Notes) {
    let (rows, Some(stock)) = (lists.rows(), lists.first(Use::Resources)) else { return };
    let headers = |list: &List| -> Vec<String> {
        let is_kind = |&column: &usize| {
            let look = &list.looks[column];
            let is_unused = list.fit.matches.iter().all(|own| own.column != column) && !list.known.is_carried(column);
            let has_few_values = look.sample.iter().collect::<FxHashSet<_>>().len() <= MOST_KINDS;
            is_unused
                && look.shape == Some(Shape::Text)
                && has_few_values
                && !trades::common().remarks.is_within(&list.table.headers[column])
        };
        list.fit
            .harmless
            .iter()
            .copied()
            .chain(list.unmatched())
            .filter(is_kind)
            .map(|column| list.table.headers[column].clone())
            .collect()
    };
    let of_stock = headers(stock);
    for header in headers(rows).into_iter().filter(|own| of_stock.iter().any(|other| fold(other) == fold(own))) {
        let (header, row, resource) = (quoted(&header), &lists.trade.row, &lists.trade.resource);
        notes.warn(format!(
            "{header} in {} and in {} is not used, so any {row} may get any {resource}; to match them, use the same words in \
            both and list all that each {resource} takes, or else give --carry {header}",
            rows.table.name, stock.table.name
        ));
    }
}
