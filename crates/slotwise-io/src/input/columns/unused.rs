//! Accounts for the columns that are not read: a warning for each that may change the plan, and one note for the rest.

use super::selection::says_cancelled;
use super::shape::Shape;
use super::{Grounds, Kind, Labelled, Role};
use crate::input::names::fold;
use crate::notes::Notes;
use crate::table::Form;
use crate::text::{count, list, quoted};

const PRIORITIES: &str = "priority prio importance urgency score rank ranking points priorität priorité";
const DAYS: &str = "day date weekday dayofweek tag datum jour wochentag";
const MONEY: &str = "price fee amount bid income preis prix";
const QUANTITIES: &str = "quantity qty units count rooms anzahl menge";
const BUFFERS: &str = "buffer turnaround changeover turnover";
/// Statuses that may or may not mean that a row needs no place.
const DOUBTFUL_STATUSES: [&str; 13] = [
    "declined",
    "rejected",
    "denied",
    "deleted",
    "void",
    "withdrawn",
    "no-show",
    "no show",
    "postponed",
    "out of order",
    "out of service",
    "retired",
    "inactive",
];
/// Fewer distinct words than this could match those of the stock by chance, if they are numbers or yes and no.
const FEWEST_TELLING_NUMBERS: usize = 3;

/// `stock` is one of `tables`. A warning that names a column already has accounted for it.
pub(crate) fn account(tables: &[&Labelled], stock: Option<&Labelled>, notes: &mut Notes) {
    let mut rest = Vec::new();
    for &table in tables {
        let mut names = Vec::new();
        for column in table
            .columns
            .unused()
            .filter(|column| !table.filters.contains(column) && !table.accounted_for.contains(column))
        {
            let name = table.column_name(column);
            let is_told = |warning: &String| warning.starts_with(&table.name) && warning.contains(&name);
            if table.sample(column).is_empty() || notes.warnings.iter().any(is_told) {
                continue;
            }
            let suspect = Suspect { table, column, main: tables[0], stock };
            match suspect.concern() {
                Some(concern) => notes.warn(format!("{}: {name} is not used, {concern}", table.name)),
                // Every calendar has these columns.
                None if table.form == Form::Calendar && column < CALENDAR_COLUMNS => {}
                None => names.push(if table.headers[column].is_empty() { format!("column {name}") } else { name }),
            }
        }
        rest.extend((!names.is_empty()).then(|| format!("{} in {}", list(&names, 12), table.name)));
    }
    if !rest.is_empty() {
        notes.note(format!("not used for planning: {}", rest.join("; ")));
    }
}

/// Id, start, end, name, location, categories and description.
const CALENDAR_COLUMNS: usize = 7;

struct Suspect<'a> {
    table: &'a Labelled,
    column: usize,
    main: &'a Labelled,
    stock: Option<&'a Labelled>,
}

impl Suspect<'_> {
    /// How the column may change the plan, and the option that would use it.
    fn concern(&self) -> Option<String> {
        let own = match self.table.columns.kind {
            Kind::Resources => self.in_stock(),
            Kind::Closures | Kind::Openings => self.in_closures(),
            _ => self.shared_with_stock().or_else(|| self.in_main_table()),
        };
        own.or_else(|| self.status())
    }

    fn mentions(&self, words: &str) -> bool {
        self.table.columns.headings[self.column].mentions(words)
    }

    fn is_numeric(&self) -> bool {
        self.table.shape(self.column) == Shape::Number
    }

    /// The option for a role that is still open.
    fn option(&self, role: Role) -> Option<String> {
        self.table.columns.is_open(role).then(|| self.table.option_for(role, self.column))
    }

    /// Whether the column is of whole numbers that are not plainly something other than sizes.
    fn may_be_sizes(&self) -> bool {
        const OTHERS: &str =
            "id no nr number ref code phone tel zip year week month floor level age index row rate cost total";
        let is_small = |text: &str| text.parse::<u32>().is_ok_and(|number| number < 100_000);
        let is_other =
            [OTHERS, MONEY, PRIORITIES].into_iter().any(|words| self.mentions(words)) && !self.mentions("of");
        self.table.mostly(self.column, is_small) && !is_other && !self.table.headers[self.column].is_empty()
    }

    fn in_main_table(&self) -> Option<String> {
        let (columns, name) = (&self.table.columns, &self.table.columns.headings[self.column].name);
        let may_leave_rows_out = self.stock.is_some() || columns.kind == Kind::Jobs;
        if columns.kind == Kind::Jobs && ["start", "starttime", "fixedstart"].contains(&name.as_str()) {
            let option = self.table.option_for(Role::Start, self.column);
            return Some(format!(
                "so jobs may start at other times; to hold a job there, narrow its window, or give {option}"
            ));
        }
        if self.mentions(DAYS) && self.table.lacks_days() && columns.is_open(Role::Date) {
            let option = self.table.option_for(Role::Date, self.column);
            return Some(format!("so all rows are on one day; write dates or weekdays there, and give {option}"));
        }
        if self.mentions(PRIORITIES) || (self.mentions(MONEY) && self.is_numeric() && may_leave_rows_out) {
            let numbers = if self.is_numeric() {
                "if higher is better, give"
            } else {
                "write numbers, higher for better, and give"
            };
            return self.option(Role::Value).map(|option| format!("so all rows count alike; {numbers} {option}"));
        }
        if self.mentions(BUFFERS)
            && self.table.mostly(self.column, |text| text.starts_with(|sign: char| sign.is_ascii_digit()))
        {
            return self
                .option(Role::After)
                .map(|option| format!("so no time is kept free after a row; for that, give {option}"));
        }
        if self.stock.is_some_and(|stock| stock.columns.get(Role::Size).is_some()) && self.may_be_sizes() {
            return self
                .option(Role::Size)
                .map(|option| format!("though the stock has sizes; if these are sizes too, give {option}"));
        }
        let is_several = |text: &&str| text.parse::<u32>().is_ok_and(|number| number > 1);
        let option = self
            .option(Role::Quantity)
            .filter(|_| self.mentions(QUANTITIES) && self.table.sample(self.column).iter().any(is_several))?;
        Some(format!("so each row takes one resource; if it says how many, give {option}"))
    }

    /// Whether the column holds values that a column of the stock has too.
    fn shared_with_stock(&self) -> Option<String> {
        let (stock, table, column) = (self.stock?, self.table, self.column);
        let mut words = table.sample(column);
        words.sort_unstable();
        words.dedup();
        let is_flag = words.iter().all(|word| crate::cells::yes_or_no(word).is_ok());
        let could_be_chance = is_flag || self.is_numeric();
        let has_same_header = |other: usize| stock.columns.headings[other].name == table.columns.headings[column].name;
        let could_be_names = !self.is_numeric()
            || (words.len() >= FEWEST_TELLING_NUMBERS && !self.may_be_sizes())
            || self.mentions(super::roles::RESOURCE_NOUNS);
        if could_be_names && table.speaks(column, &stock.resource_names()) {
            return self
                .option(Role::Resource)
                .map(|option| format!("though it names resources; to hold rows to them, give {option}"));
        }
        let is_free = |other: usize| matches!(stock.columns.roles_of(other)[..], [] | ["grade" | "features"]);
        let shares = |&other: &usize| {
            is_free(other)
                && (!could_be_chance || has_same_header(other))
                && table.speaks(column, &stock.vocabulary(other))
        };
        let other = (0..stock.headers.len()).find(shares)?;
        let (role, in_stock) = match stock.columns.roles_of(other)[..] {
            ["features"] => (Role::Needs, None),
            ["grade"] => (Role::Grade, None),
            _ if table.columns.is_open(Role::Grade) && stock.columns.is_open(Role::Grade) => (Role::Grade, Some(other)),
            _ => (Role::Needs, Some(other)),
        };
        // One option serves both tables if they have the same header and call the role the same.
        let in_stock = in_stock.filter(|&other| role != Role::Grade || !has_same_header(other));
        let also = in_stock.map(|other| format!(" {}", stock.option_for(role, other))).unwrap_or_default();
        let name = stock.column_name(other);
        self.option(role)
            .map(|option| format!("though the stock has its values under {name}; to match them, give {option}{also}"))
    }

    fn in_stock(&self) -> Option<String> {
        if matches!(self.table.shape(self.column), Shape::Clock | Shape::Range | Shape::Weekdays)
            || (self.mentions("from until to open opens closes available")
                && matches!(self.table.shape(self.column), Shape::Date | Shape::DateTime))
        {
            let role = match self.table.shape(self.column) {
                Shape::Weekdays => Role::Date,
                _ if self.mentions("until to closes") => Role::End,
                _ => Role::Start,
            };
            return self
                .option(role)
                .map(|option| format!("so resources are open at all times; if it says when they are, give {option}"));
        }
        if self.is_numeric()
            && self.mentions("amount stock available number total anzahl")
            && !self.mentions(super::roles::RESOURCE_NOUNS)
        {
            return self
                .option(Role::Count)
                .map(|option| format!("so each row is one resource; if it says how many there are, give {option}"));
        }
        let option =
            self.option(Role::Size).filter(|_| self.main.columns.get(Role::Size).is_some() && self.may_be_sizes())?;
        Some(format!("though the rows have sizes; if these are sizes too, give {option}"))
    }

    fn in_closures(&self) -> Option<String> {
        let is_remark =
            self.mentions("id reason note notes comment remark description name title summary why what label");
        let names_people = self.mentions(super::people::PEOPLE) && self.main.columns.get(Role::Who).is_some();
        let (role, what) = if names_people { (Role::Who, "whose time it is") } else { (Role::Resource, "which") };
        let option = self.option(role).filter(|_| {
            !is_remark && self.table.form != Form::Calendar && self.table.columns.get(Role::Who).is_none()
        })?;
        let effect = if self.table.columns.kind == Kind::Closures { "closure closes" } else { "row opens" };
        Some(format!("so each {effect} every resource; if it says {what}, give {option}"))
    }

    /// Words such as "declined" anywhere in a short column, which only the user can judge.
    fn status(&self) -> Option<String> {
        let (table, column) = (self.table, self.column);
        let is_doubtful =
            |cell: &str| says_cancelled(cell) || DOUBTFUL_STATUSES.iter().any(|word| cell.eq_ignore_ascii_case(word));
        let rows = table.rows_where(|row| is_doubtful(row.cell(column)));
        let word =
            table.row(*rows.first().filter(|_| table.columns.grounds(Role::Status) != Grounds::Choice)?).cell(column);
        let cure = match table.columns.kind {
            Kind::Resources | Kind::Closures | Kind::Openings => "remove them".to_owned(),
            _ => format!("give --where {}", quoted(&format!("{}!={}", table.headers[column], fold(word)))),
        };
        Some(format!(
            "though it says {} or the like in {}; to pass those over, {cure}",
            quoted(word),
            count(rows.len(), "row")
        ))
    }
}
