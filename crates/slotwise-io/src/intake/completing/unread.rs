//! Times that stand where they cannot be read, such as "not before lunch on Friday" among notes. Nobody should think that
//! the plan keeps them.

use crate::cells::{mentions, stamp, weekday};
use crate::input::columns::Shape;
use crate::intake::list::{List, stated};
use crate::notes::Notes;
use crate::table::{Answer, Sense, answer, part_of_day};
use crate::text::{count, plain_words, quoted};
use crate::trades::{self, Times, Use};

/// Shorter names of weekdays are other words too.
const SHORTEST_WEEKDAY: usize = 5;

fn mentions_time(cell: &str) -> bool {
    let is_day = |word: &String| {
        word.len() >= SHORTEST_WEEKDAY && (weekday::named(word).is_some() || part_of_day(word).is_some())
    };
    let is_clock = |word: &str| {
        word.len() > 2 && stamp::parse(word.trim_matches(['(', ')', '.', ','])).is_some_and(|own| own.clock.is_some())
    };
    plain_words(cell).iter().any(is_day) || cell.split([' ', '-']).any(is_clock) || !mentions::days(cell).is_empty()
}

pub(super) fn warn_of_times(list: &List, notes: &mut Notes) {
    let can_move = list.trade.times != Times::Fixed || list.spec.is_made_from_polls;
    if !can_move || !matches!(list.used_as, Use::Rows | Use::Teams | Use::People | Use::Pool | Use::Resources) {
        return;
    }
    let is_for_remarks = |column: &usize| trades::common().remarks.is_within(&list.table.headers[*column]);
    let asks_when = |column: &usize| Sense::of(&list.table.headers[*column]).is_some();
    let columns = list.fit.harmless.iter().copied().chain(list.unmatched());
    for column in
        columns.filter(|own| list.looks[*own].shape == Some(Shape::Text) && (is_for_remarks(own) || asks_when(own)))
    {
        let is_answer = |cell: &str| matches!(answer(cell), Some(Answer::Yes | Answer::No));
        let rows = list.rows_where(|row| !is_answer(row.cell(column)) && mentions_time(stated(row, column)));
        let Some(first) = rows.first().map(|&row| list.table.row(row)) else { continue };
        let header = list.table.column_name(column);
        notes.warn(format!(
            "{}: {header} is not used, though it speaks of days or times in {}, such as {}; put them under Available or \
            Not available, like Mon, Tue 9:00-12:00, or give --carry {header} if they do not matter",
            list.table.name,
            count(rows.len(), "row"),
            quoted(first.cell(column)),
        ));
    }
}
