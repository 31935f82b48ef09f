//! Holds each unused column of the main table against the plan: does it look like a rule, and does the plan break it?

use super::unused::Suspect;
use crate::cells::duration::{self, DAY, Length};
use crate::cells::list::items;
use crate::cells::number::{self, Mark};
use crate::cells::stamp;
use crate::input::Input;
use crate::input::columns::loads::BEDS;
use crate::input::columns::{Kind, Labelled, Role, Shape};
use crate::input::names::fold;
use crate::input::scale::TimeKind;
use crate::notes::Doubt;
use crate::table::Row;
use crate::text::{count, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use slotwise::{Placement, Time};

/// Headers under which numbers may be other rows' ids. Elsewhere they would match by chance.
const ORDERS: &str =
    "depends dependency dependencies after predecessor predecessors prerequisite prerequisites follows requires";
/// Headers of the rows that come later.
const REVERSE_ORDERS: &str = "before successor successors precedes blocks next";
/// Words that make a header one of how often a row takes place.
const REPEATS: &str =
    "per times weekly frequency repeat repeats repetitions occurrences lessons sessions meetings periods lectures";
const HOW_TO_SHARE: &str = "if rows may be in one together, give the stock a column shared that says yes";
/// More than this is no count of a row's occasions.
const MOST_OCCASIONS: u32 = 60;

pub(super) fn doubts(input: &Input, plan: &[Placement]) -> Vec<Doubt> {
    let suspects = Suspect::all(input, &input.table, &input.notes);
    let of_stock = beds_unshared(input, plan).into_iter().chain(more_people_than_seats(input, plan));
    if suspects.is_empty() || input.table.columns.kind == Kind::Events {
        return of_stock.collect();
    }
    let rows: Vec<&Placement> = plan.chunk_by(|one, other| one.row == other.row).map(|units| &units[0]).collect();
    let doubt = |suspect: &Suspect| {
        // A rule for each family does not keep a family from being in two places.
        if suspect.is_ruled() {
            return suspect.person_in_two_places(&rows).filter(|_| !suspect.is_to_start_together());
        }

        suspect
            .number_of_both_tables(plan)
            .or_else(|| suspect.order_of_rows(&rows))
            .or_else(|| suspect.person_in_two_places(&rows))
            .or_else(|| suspect.length_of_time(plan))
            .or_else(|| suspect.count_of_occasions(&rows))
            .or_else(|| suspect.window_of_jobs(&rows))
    };
    suspects.iter().filter_map(doubt).chain(of_stock).collect()
}

/// Sizes that count beds in both tables, where rows are left out though no resource is said to be shared or not.
fn beds_unshared(input: &Input, plan: &[Placement]) -> Option<Doubt> {
    let stock = input.stock_table().filter(|stock| stock.columns.get(Role::Shared).is_none())?;
    let counts_beds =
        |table: &Labelled| table.columns.heading(Role::Size).is_some_and(|heading| heading.mentions(BEDS));
    let has_all = || plan.chunk_by(|one, other| one.row == other.row).count() == input.len();
    (counts_beds(stock) && counts_beds(&input.table) && !has_all()).then(|| {
        Doubt::new(
            format!("{}: a resource holds one row at a time, however many beds it has; {HOW_TO_SHARE}", stock.name),
            [],
        )
    })
}

/// Rows without a size, whose own people do not fit into their resource.
fn more_people_than_seats(input: &Input, plan: &[Placement]) -> Option<Doubt> {
    let stock =
        input.stock_table().filter(|_| input.table.columns.get(Role::Size).is_none() && !input.links().is_empty())?;
    let (sizes, resources) = (stock.column_name(stock.columns.get(Role::Size)?), &input.stock()?.resources);
    let seats = |placed: &Placement| Some(resources[placed.resource].size? / 10i64.pow(input.scale.size_digits));
    let is_crowded = |placed: &&Placement| {
        input.quantity(placed.row) == 1 && seats(placed).is_some_and(|own| own < input.who(placed.row).len() as i64)
    };
    let placed = plan.iter().find(is_crowded)?;
    let (name, people, resource) =
        (input.name(placed.row), input.who(placed.row).len(), input.resource(placed.resource));
    let text = format!(
        "{}: {sizes} is not used, since the rows have no size: {name} has {people} people and is on {resource}, which holds {}; \
        add a column size, or let slotwise plan count them",
        stock.name,
        seats(placed)?
    );
    Some(Doubt::new(text, []))
}

fn amount(cell: &str) -> Option<f64> {
    number::parse(cell, Some(Mark::Point)).ok().map(|number| number.units as f64 / 10f64.powi(number.digits as i32))
}

impl Suspect<'_> {
    fn cell(&self, item: usize) -> &str {
        self.table.row(self.input.first_row(item)).cell(self.column)
    }

    /// Whether a rule wants its rows at one time, so that it cannot be people.
    fn is_to_start_together(&self) -> bool {
        let is_about_it = |each: &str| items(each).any(|header| self.table.column_called(header) == Some(self.column));
        self.input.rules.iter().any(|rule| rule.known.measure == slotwise::Measure::Starts && is_about_it(&rule.each))
    }

    fn end(&self, placed: &Placement) -> Time {
        self.input.end(placed)
    }

    /// The stock's unused column of amounts with the same header, or else with a word or a unit in common.
    fn twin_in(&self, stock: &Labelled) -> Option<usize> {
        let own = &self.table.columns.headings[self.column];
        let likeness = |other: usize| {
            let heading = &stock.columns.headings[other];
            let has_same_unit = !own.remark.is_empty() && own.remark == heading.remark;
            let shares_word = own.words.iter().any(|word| word.len() > 3 && heading.words.contains(word));
            [heading.name == own.name, shares_word, has_same_unit]
        };
        let amounts =
            stock.columns.unused().filter(|&column| Suspect { table: stock, column, ..*self }.may_be_amounts());
        amounts.filter(|&other| likeness(other).contains(&true)).max_by_key(|&other| likeness(other))
    }

    /// Metres of ship and of quay, or beds wanted and beds there.
    fn number_of_both_tables(&self, plan: &[Placement]) -> Option<Doubt> {
        let (input, stock) = (self.input, self.input.stock_table().filter(|_| self.may_be_amounts())?);
        let twin = self.twin_in(stock)?;
        let by_id: FxHashMap<&str, &str> =
            stock.kept_rows().map(|row| (stock.text(row, Role::Id), row.cell(twin))).collect();
        let offered = |placed: &Placement| {
            by_id.get(input.catalogue.kinds[placed.resource].as_str()).copied().unwrap_or_default()
        };
        let spare = |placed: &Placement| Some(amount(offered(placed))? - amount(self.cell(placed.row))?);

        let mut too_large = plan.iter().filter(|placed| spare(placed).is_some_and(|spare| spare < 0.0));
        if let Some(placed) = too_large.next() {
            let (rows, name, resource) =
                (count(1 + too_large.count(), "row"), input.name(placed.row), input.resource(placed.resource));
            let (wanted, offered, header) = (self.cell(placed.row), offered(placed), stock.column_name(twin));
            let effect = format!(
                "and it exceeds the stock's {header} in {rows}: {name} has {wanted} and is on {resource}, which has {offered}"
            );
            let effect = if self.mentions(BEDS) { format!("{effect}; {HOW_TO_SHARE}") } else { effect };
            let mut cure = self.cure("to keep to that, give", Role::Size).filter(|_| stock.columns.is_open(Role::Size));
            if let Some(cure) = cure.as_mut().filter(|_| stock.headers[twin] != self.table.headers[self.column]) {
                cure.settings.push(stock.setting(Role::Size, twin));
            }
            return Some(self.doubt(&effect, cure));
        }

        let placed_rows: FxHashSet<usize> = plan.iter().map(|placed| placed.row).collect();
        let (most_spare, roomiest) = plan
            .iter()
            .filter_map(|placed| Some((spare(placed)?, placed)))
            .max_by(|one, other| one.0.total_cmp(&other.0))?;
        let would_fit =
            |item: &usize| !placed_rows.contains(item) && amount(self.cell(*item)).is_some_and(|own| own <= most_spare);
        let left_out = (0..input.len()).filter(would_fit).count();
        let (rows, name, resource) =
            (count(left_out, "row"), input.name(roomiest.row), input.resource(roomiest.resource));
        let (wanted, offered) = (self.cell(roomiest.row), offered(roomiest));
        let effect = format!(
            "and a resource holds one row at a time: {name} takes all of {resource} with {wanted} of its {offered}, with {rows} left out; {HOW_TO_SHARE}, and call both columns size"
        );
        (left_out > 0).then(|| self.doubt(&effect, []))
    }

    /// Ids or names of other rows, as under "Depends on".
    fn order_of_rows(&self, plan: &[&Placement]) -> Option<Doubt> {
        let (input, table) = (self.input, self.table);
        let may_be_ids = self.shape() == Shape::Text || self.mentions(ORDERS) || self.mentions(REVERSE_ORDERS);
        if table.columns.kind != Kind::Jobs || !may_be_ids || table.columns.is_stand_in(self.column) {
            return None;
        }
        let keys = |item: usize| [input.cell(item, Role::Id), input.cell(item, Role::Name)];
        // Most columns fail on a sample, without an index of all rows.
        let sample: FxHashSet<&str> = table.sample(self.column).into_iter().flat_map(items).collect();
        let is_named = |row: Row| [Role::Id, Role::Name].iter().any(|&role| sample.contains(table.text(row, role)));
        if 2 * table.rows_where(is_named).len() <= sample.len() {
            return None;
        }
        let by_key: FxHashMap<String, &Placement> =
            plan.iter().flat_map(|&placed| keys(placed.row).map(|key| (fold(key), placed))).collect();
        let mut broken = Vec::new();
        for &placed in plan {
            for &other in items(self.cell(placed.row)).filter_map(|key| by_key.get(&fold(key))) {
                let [earlier, later] = if self.mentions(REVERSE_ORDERS) { [placed, other] } else { [other, placed] };
                broken.extend(
                    (other.row != placed.row && later.start < self.end(earlier)).then_some([earlier.row, later.row]),
                );
            }
        }
        let [earlier, later] = broken.first()?.map(|item| input.name(item));
        let effect = format!(
            "though it names other rows, and the plan does not keep that order in {}: {later} starts before {earlier} has ended",
            count(broken.len(), "case")
        );
        Some(
            self.doubt(
                &effect,
                self.cure("to keep it, give", Role::Follows).filter(|_| !self.mentions(REVERSE_ORDERS)),
            ),
        )
    }

    /// Time that a row may need beside its own.
    fn length_of_time(&self, plan: &[Placement]) -> Option<Doubt> {
        let (input, unit) = (self.input, self.table.columns.headings[self.column].unit);
        // Days are those of notice or of a bill.
        let is_in_days = unit.is_some_and(|unit| unit.units >= DAY.into());
        if input.scale.kind == TimeKind::Number || is_in_days || !self.table.holds_lengths(self.column) {
            return None;
        }
        let length = |item: usize| match duration::parse(self.cell(item), Some(Mark::Point)).ok()? {
            Length::Bare(number) => {
                duration::in_seconds(number, unit?)?.rounded(input.scale.digits).scaled(input.scale.digits).ok()
            }
            Length::Seconds(seconds) => seconds.rounded(input.scale.digits).scaled(input.scale.digits).ok(),
        };
        let says_the_same = plan.iter().filter(|placed| length(placed.row) == Some(input.duration(placed.row))).count();
        let mut in_turn: Vec<&Placement> = plan.iter().filter(|_| 2 * says_the_same <= plan.len()).collect();
        in_turn.sort_unstable_by_key(|placed| (placed.resource, placed.start));
        let is_too_close = |pair: &&[&Placement]| {
            let between = pair[1].start.saturating_sub(self.end(pair[0]));
            pair[0].resource == pair[1].resource && length(pair[0].row).is_some_and(|own| between < own)
        };
        let mut close = in_turn.windows(2).filter(is_too_close);
        let first = close.next()?;
        let (name, own, next) = (input.name(first[0].row), quoted(self.cell(first[0].row)), input.name(first[1].row));
        let effect = format!(
            "and the plan leaves less than that time after {}: {name} has {own}, and {next} follows sooner",
            count(1 + close.count(), "row")
        );
        Some(
            self.doubt(
                &effect,
                self.cure("to keep it free, give", Role::After)
                    .or_else(|| self.cure("to keep it free before each row, give", Role::Before)),
            ),
        )
    }

    /// "Lessons per week".
    fn count_of_occasions(&self, plan: &[&Placement]) -> Option<Doubt> {
        let occasions = |cell: &str| cell.parse::<u32>().ok().filter(|&number| number <= MOST_OCCASIONS);
        let heading = &self.table.columns.headings[self.column];
        let is_named_so = heading.mentions(REPEATS) || (heading.mentions("number no nr") && heading.mentions("of"));
        let is_size = heading.is_about("people persons guests students pupils attendees participants seats");
        let is_count = is_named_so
            && !is_size
            && !self.mentions("price fee cost rate")
            && self.table.mostly(self.column, |cell| occasions(cell).is_some());
        let is_once = |item: usize| self.input.series(item).is_none();
        let is_fit = self.table.columns.kind == Kind::Jobs;
        let mut short = plan
            .iter()
            .take_while(|_| is_fit && is_count)
            .filter(|placed| occasions(self.cell(placed.row)) > Some(1) && is_once(placed.row));
        let first = short.next()?.row;
        let (name, number, rows) = (self.input.name(first), self.cell(first), count(1 + short.count(), "row"));
        Some(self.doubt(
            &format!("so {rows} with a count above 1 will take place once, such as {name} with {number}"),
            self.cure("to plan each so often, give", Role::Repeat),
        ))
    }

    /// Times within those of the plan, beside jobs that lack a window.
    fn window_of_jobs(&self, plan: &[&Placement]) -> Option<Doubt> {
        let (input, table) = (self.input, self.table);
        let is_time = matches!(self.shape(), Shape::Date | Shape::DateTime | Shape::Clock);
        let lacks_window = [Role::Start, Role::End].iter().any(|&role| table.columns.is_open(role));
        if table.columns.kind != Kind::Jobs || !lacks_window || !is_time {
            return None;
        }
        let first = input.scale.local(plan.iter().map(|placed| placed.start).min()?).0;
        let is_planned = |cell: &str| {
            stamp::parse(cell).is_some_and(|own| own.day.is_none_or(|day| day.date(None) >= Some(first.date())))
        };
        let is_end = self.mentions("by due before latest until") || !table.columns.is_open(Role::Start);
        let cure = if is_end {
            self.cure("if jobs must end by then, give", Role::End)
        } else {
            self.cure("if jobs cannot start sooner, give", Role::Start)
        };
        table
            .mostly(self.column, is_planned)
            .then(|| self.doubt("though its times lie in the time that is planned", cure).if_curable())
    }
}
