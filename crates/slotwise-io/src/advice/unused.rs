//! Accounts for the columns that are not read: a warning for each that may change any plan, and one note for the rest.

use super::people::as_people;
use crate::cells::{list::items, yes_or_no};
use crate::cure::{Cure, Setting};
use crate::input::Input;
use crate::input::columns::people::PEOPLE;
use crate::input::columns::{
    BUFFERS, Grounds, KINDS, Kind, Labelled, REMARKS, RESOURCE_NOUNS, Role, Shape, says_cancelled,
};
use crate::input::names::fold;
use crate::notes::{Doubt, Notes};
use crate::table::{Form, Row};
use crate::text::{count, is_slip, list, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

const PRIORITIES: &str = "priority prio importance urgency score rank ranking points priorität priorité";
const DAYS: &str = "day date weekday dayofweek tag datum jour wochentag";
const MONEY: &str = "price fee amount bid income preis prix";
const QUANTITIES: &str = "quantity qty units count rooms anzahl menge";
/// Numbers that measure nothing that a resource could have too little of.
const LABELS: &str = "id no nr number ref code phone tel zip year week month floor level age index row rate cost total";
/// Statuses that may or may not mean that a row needs no place, with commas between.
const DOUBTFUL_STATUSES: &str = "declined,rejected,denied,deleted,void,withdrawn,no-show,no show,postponed,out of order,out of service,retired,inactive";
/// Fewer distinct words than this could match those of the stock by chance, if they are numbers or yes and no.
const FEWEST_TELLING_NUMBERS: usize = 3;
/// Id, start, end, name, location, categories and description.
pub(super) const CALENDAR_COLUMNS: usize = 7;
/// Whether rows belong together is judged by this many from the top.
const ROWS_FOR_GROUPS: usize = 2000;

pub(super) fn account(input: &Input, notes: &mut Notes) {
    let mut rest = Vec::new();
    for table in [&input.table].into_iter().chain(&input.other_tables) {
        let mut names = Vec::new();
        for suspect in Suspect::all(input, table, notes).into_iter().filter(|suspect| !suspect.is_ruled()) {
            let (column, name) = (suspect.column, table.column_name(suspect.column));
            let concern = suspect.concern();
            // Every calendar has these columns.
            let is_usual = table.form == Form::Calendar && column < CALENDAR_COLUMNS;
            if concern.as_ref().is_none_or(|doubt| doubt.needs_cure) && !is_usual && !table.columns.is_stand_in(column)
            {
                names.push(if table.headers[column].is_empty() { format!("column {name}") } else { name });
            }
            notes.doubts.extend(concern);
        }
        rest.extend((!names.is_empty()).then(|| format!("{} in {}", list(&names, 12), table.name)));
    }
    notes.doubts.extend(ids_by_another_name(input));
    if !rest.is_empty() {
        notes.routine(format!("not used for planning: {}", rest.join("; ")));
    }
}

/// A column that is not used.
pub(super) struct Suspect<'a> {
    pub input: &'a Input,
    pub table: &'a Labelled,
    pub column: usize,
}

impl<'a> Suspect<'a> {
    /// Those that hold something, and of which nothing has been said.
    pub fn all(input: &'a Input, table: &'a Labelled, notes: &Notes) -> Vec<Self> {
        let is_told = |column: usize| {
            table.filters.contains(&column)
                || table.accounted_for.contains(&column)
                || notes.warns_of(&table.name, &table.column_name(column))
        };
        let columns = table.columns.unread().filter(|&column| !is_told(column) && !table.sample(column).is_empty());
        columns.map(|column| Self { input, table, column }).collect()
    }

    pub fn is_ruled(&self) -> bool {
        self.table.ruled.contains(&self.column)
    }

    /// `effect` goes on from "is not used,".
    pub fn doubt(&self, effect: &str, cures: impl IntoIterator<Item = Cure>) -> Doubt {
        let state = if self.is_ruled() { "is used only by rules" } else { "is not used" };
        Doubt::new(format!("{}: {} {state}, {effect}", self.table.name, self.table.column_name(self.column)), cures)
    }

    /// The option that gives the column a role, if that is still open.
    pub fn cure(&self, lead: &str, role: Role) -> Option<Cure> {
        self.table.columns.is_open(role).then(|| Cure::new(lead, [self.table.setting(role, self.column)]))
    }

    fn as_role(&self, role: Role, effect: &str, lead: &str) -> Option<Doubt> {
        self.cure(lead, role).map(|cure| self.doubt(effect, [cure]))
    }

    pub fn mentions(&self, words: &str) -> bool {
        self.table.columns.headings[self.column].mentions(words)
    }

    pub fn shape(&self) -> Shape {
        self.table.shape(self.column)
    }

    /// Whether the column is of numbers that are not plainly labels, prices or priorities.
    pub fn may_be_amounts(&self) -> bool {
        let is_other =
            [LABELS, MONEY, PRIORITIES].into_iter().any(|words| self.mentions(words)) && !self.mentions("of");
        self.shape() == Shape::Number && !is_other && !self.table.headers[self.column].is_empty()
    }

    fn may_be_sizes(&self) -> bool {
        self.may_be_amounts()
            && self.table.mostly(self.column, |text| text.parse::<u32>().is_ok_and(|number| number < 100_000))
    }

    /// A header such as "togther" or "Prefered time".
    fn misspelt_header(&self) -> Option<Doubt> {
        /// Shorter words are often one key from another word.
        const SHORTEST: usize = 7;
        let (kind, header) = (self.table.columns.kind, &self.table.headers[self.column]);
        let is_meant = |name: &&str| name.len() >= SHORTEST && is_slip(header, name);
        let role = kind.role_called(kind.names().into_iter().find(is_meant)?)?;
        let is_plural = self.table.columns.headings[self.column].name.strip_suffix('s') == kind.name_of(role);
        let doubt = self.as_role(role, "though it is nearly the name of a column", "if that is meant, give");
        doubt.filter(|_| !is_plural).map(Doubt::if_curable)
    }

    fn concern(&self) -> Option<Doubt> {
        self.misspelt_header().or_else(|| self.concern_about_cells())
    }

    fn concern_about_cells(&self) -> Option<Doubt> {
        let own = match self.table.columns.kind {
            Kind::Resources => self.in_stock(),
            Kind::Closures | Kind::Openings => self.in_closures(),
            Kind::People => return self.in_people(),
            _ => self.shared_with_stock().or_else(|| self.named_in_times()).or_else(|| self.in_main_table()),
        };
        match own {
            Some(doubt) if doubt.needs_cure => self.status().or(Some(doubt)),
            own => own.or_else(|| self.status()),
        }
    }

    fn in_main_table(&self) -> Option<Doubt> {
        let (table, stock, is_numeric) = (self.table, self.input.stock_table(), self.shape() == Shape::Number);
        let (name, is_fit) = (table.columns.headings[self.column].name.as_str(), table.columns.kind == Kind::Jobs);
        if is_fit && ["start", "starttime", "fixedstart"].contains(&name) {
            let cure = Cure::new("or give", [table.setting(Role::Start, self.column)]);
            return Some(
                self.doubt("so jobs may start at other times; to hold a job there, narrow its window", [cure]),
            );
        }
        if self.mentions(DAYS) && table.lacks_days() && table.columns.is_open(Role::Date) {
            let effect = "so all rows are on one day; it must hold dates or weekdays";
            return self.as_role(Role::Date, effect, "to use it, give");
        }
        if is_fit && self.mentions("option options") && self.mentions("block blocks") {
            return self.as_role(Role::Together, "so its rows may start at different times", "to tie them, give");
        }
        if self.mentions(PRIORITIES) && !is_numeric && table.columns.is_open(Role::Value) {
            return Some(
                self.doubt("so all rows count alike; write numbers, higher for better, under the header value", []),
            );
        }
        if self.mentions(PRIORITIES) || (self.mentions(MONEY) && is_numeric && (stock.is_some() || is_fit)) {
            return self.as_role(Role::Value, "so all rows count alike", "if higher is better, give");
        }
        if self.mentions(BUFFERS)
            && table.mostly(self.column, |text| text.starts_with(|sign: char| sign.is_ascii_digit()))
        {
            return self.as_role(Role::After, "so no time is kept free after a row", "for that, give");
        }
        if stock.is_some_and(|stock| stock.columns.get(Role::Size).is_some())
            && self.may_be_sizes()
            && table.columns.is_open(Role::Size)
        {
            return self.as_role(Role::Size, "though the stock has sizes", "if these are sizes too, give");
        }
        let is_several = |text: &&str| text.parse::<u32>().is_ok_and(|number| number > 1);
        let has_several = table.sample(self.column).iter().any(is_several);
        if has_several && !is_fit && self.mentions("needed required") {
            return self.as_role(
                Role::Repeat,
                "so each row takes one resource",
                "to give it as many as can be had, give",
            );
        }
        let is_quantity = self.mentions(QUANTITIES) && has_several;
        self.as_role(Role::Quantity, "so each row takes one resource", "if it says how many, give")
            .filter(|_| is_quantity)
    }

    /// Whether the column names those whose free or busy times are given, and who are in no row.
    fn named_in_times(&self) -> Option<Doubt> {
        let times = self
            .input
            .other_tables
            .iter()
            .filter(|table| table.columns.kind.lists_times() && self.shape() == Shape::Text);
        let owners = times.flat_map(|table| table.columns.who().flat_map(|column| table.names_in(column)));
        let strangers: FxHashSet<String> = owners.filter(|name| self.input.people.get(name).is_none()).collect();
        let cure = Cure::new("to keep to those, give", as_people(self.table, &[self.column]));
        (!strangers.is_empty() && self.table.speaks(self.column, &strangers))
            .then(|| self.doubt("though another table has the times of those whom it names", [cure]))
    }

    /// Whether the column holds values that a column of the stock has too.
    fn shared_with_stock(&self) -> Option<Doubt> {
        let (stock, table, column) = (self.input.stock_table()?, self.table, self.column);
        let words: FxHashSet<&str> = table.sample(column).into_iter().collect();
        let is_numeric = self.shape() == Shape::Number;
        let could_be_names = !is_numeric
            || (words.len() >= FEWEST_TELLING_NUMBERS && !self.may_be_sizes())
            || self.mentions(RESOURCE_NOUNS);
        if could_be_names && table.speaks(column, &stock.resource_names()) {
            return self.as_role(Role::Resource, "though it names resources", "to hold rows to them, give");
        }
        let could_be_chance = is_numeric || words.iter().all(|word| yes_or_no(word).is_ok());
        let has_same_header = |other: usize| stock.columns.headings[other].name == table.columns.headings[column].name;
        let is_free = |other: usize| matches!(stock.columns.roles_of(other)[..], [] | ["grade" | "features"]);
        let shares = |&other: &usize| {
            is_free(other)
                && (!could_be_chance || has_same_header(other))
                && table.speaks(column, &stock.vocabulary(other))
        };
        let other = (0..stock.headers.len()).find(shares)?;

        let has_lists =
            |table: &Labelled, column: usize| table.sample(column).iter().any(|cell| items(cell).count() > 1);
        let is_list = has_lists(table, column) || has_lists(stock, other);
        let cure = |role: Role| {
            let mut cure = self.cure("to match them, give", role)?;
            if stock.columns.get(role) != Some(other) {
                stock.columns.is_open(role).then_some(())?;
                // One option serves both tables if they have the same header and call the role the same.
                cure.settings
                    .extend((role == Role::Needs || !has_same_header(other)).then(|| stock.setting(role, other)));
            }
            Some(cure)
        };
        let roles = if is_list { [Role::Needs, Role::Grade] } else { [Role::Grade, Role::Needs] };
        let cures: Vec<Cure> = roles.into_iter().filter_map(cure).collect();
        let effect = format!("though the stock has its values under {}", stock.column_name(other));
        (!cures.is_empty()).then(|| self.doubt(&effect, cures))
    }

    /// The id of two rows of a stock that have the same hours and differ here, as the courts of a venue do.
    fn parts_one_resource(&self) -> Option<String> {
        let (table, mut first_cells) = (self.table, FxHashMap::default());
        let key = |row: Row<'a>| [Role::Id, Role::Date, Role::Start, Role::End].map(|role| table.text(row, role));
        let differs =
            |&row: &Row<'a>| *first_cells.entry(key(row)).or_insert(row.cell(self.column)) != row.cell(self.column);
        table.kept_rows().find(differs).map(|row| quoted(table.text(row, Role::Id)))
    }

    fn in_stock(&self) -> Option<Doubt> {
        let shape = self.shape();
        if let Some(name) = self.parts_one_resource() {
            let effect = format!(
                "so the rows of {name} are one resource, though they differ in it; give each a name of its own"
            );
            return Some(self.doubt(&effect, []));
        }
        let is_dated = self.mentions("from until to open opens closes available")
            && matches!(shape, Shape::Date | Shape::DateTime);
        if is_dated || matches!(shape, Shape::Clock | Shape::Range | Shape::Weekdays) {
            let role = match shape {
                Shape::Weekdays => Role::Date,
                _ if self.mentions("until to closes") => Role::End,
                _ => Role::Start,
            };
            return self.as_role(role, "so resources are open at all times", "if it says when they are, give");
        }
        if shape == Shape::Number
            && self.mentions("amount stock available number total anzahl")
            && !self.mentions(RESOURCE_NOUNS)
        {
            return self.as_role(Role::Count, "so each row is one resource", "if it says how many there are, give");
        }
        let is_size = self.input.table.columns.get(Role::Size).is_some() && self.may_be_sizes();
        self.as_role(Role::Size, "though the rows have sizes", "if these are sizes too, give").filter(|_| is_size)
    }

    /// Unless it says what they are part of, a year and its class could be planned at the same time.
    fn in_people(&self) -> Option<Doubt> {
        let (table, main) = (self.table, &self.input.table);
        let in_rows: FxHashSet<String> = main.columns.who().flat_map(|column| main.names_in(column)).collect();
        let names_groups = self.shape() == Shape::Text && !table.names_in(self.column).is_disjoint(&in_rows);
        let cure = Cure::new("if it says what each is part of, give", as_people(table, &[self.column]));
        names_groups.then(|| self.doubt("though it names people of the rows", [cure]))
    }

    /// Whether the column says whose times these are. One that is no table's people or resources is a label, unless
    /// its header says otherwise.
    fn in_closures(&self) -> Option<Doubt> {
        let (table, main) = (self.table, &self.input.table);
        let is_remark = self.mentions(REMARKS) || self.mentions("id title summary what label");
        let has_owners = table.columns.get(Role::Who).is_some() || !table.columns.is_open(Role::Resource);
        if has_owners || table.form == Form::Calendar || !matches!(self.shape(), Shape::Text | Shape::Number) {
            return None;
        }
        let may_be_people = |&other: &usize| {
            matches!(main.columns.roles_of(other)[..], [] | ["id" | "name"])
                && main.shape(other) == Shape::Text
                && table.speaks(self.column, &main.vocabulary(other))
        };
        let people = (0..main.headers.len()).find(may_be_people);
        if people.is_none() && (is_remark || self.mentions("name")) {
            return None;
        }
        let mut cures = Vec::new();
        if people.is_some() || (self.mentions(PEOPLE) && main.columns.get(Role::Who).is_some()) {
            let mut settings = people.map_or(Vec::new(), |other| as_people(main, &[other]));
            let is_covered = people.is_some_and(|other| main.headers[other] == table.headers[self.column]);
            settings.extend((!is_covered).then(|| table.setting(Role::Who, self.column)));
            cures.push(Cure::new("if it says whose time it is, give", settings));
        }
        cures.extend(self.cure("if it says which, give", Role::Resource));
        let effect = if table.columns.kind == Kind::Closures { "closure closes" } else { "row opens" };
        let doubt = self.doubt(&format!("so each {effect} every resource"), cures);
        // Closing everything by mistake is worse than opening it, so there a word that recurs is warned of in any case.
        let is_label = table.columns.kind == Kind::Openings || (table.len() > 1 && table.is_all_different(self.column));
        let names_owners = self.mentions(PEOPLE) || self.mentions(RESOURCE_NOUNS);
        Some(if is_label && !names_owners { doubt.if_curable() } else { doubt })
    }

    /// Words such as "declined" anywhere in a short column, which only the user can judge.
    fn status(&self) -> Option<Doubt> {
        let (table, column) = (self.table, self.column);
        let statuses: Vec<&str> = DOUBTFUL_STATUSES.split(',').collect();
        let is_doubtful =
            |cell: &str| says_cancelled(cell) || statuses.iter().any(|word| cell.eq_ignore_ascii_case(word));
        let rows = table.rows_where(|row| is_doubtful(row.cell(column)));
        let word =
            table.row(*rows.first().filter(|_| table.columns.grounds(Role::Status) != Grounds::Choice)?).cell(column);
        let effect = format!("though it says {} or the like in {}", quoted(word), count(rows.len(), "row"));
        let condition = Setting::Where(format!("{}!={}", table.headers[column], fold(word)));
        Some(match table.columns.kind {
            Kind::Resources | Kind::Closures | Kind::Openings => {
                self.doubt(&format!("{effect}; to pass those over, remove them"), [])
            }
            _ => self.doubt(&effect, [Cure::new("to pass those over, give", [condition])]),
        })
    }
}

/// Without ids each row is a job. Rows that share a name and differ only in their windows, or in one person each, are
/// likelier to be one.
fn ids_by_another_name(input: &Input) -> Option<Doubt> {
    let table = &input.table;
    if table.columns.kind != Kind::Jobs || !table.columns.is_open(Role::Id) || table.has_patterns() {
        return None;
    }
    let windows: Vec<usize> = [Role::Start, Role::End, Role::Date, Role::EndDate]
        .iter()
        .filter_map(|&role| table.columns.get(role))
        .collect();
    let people: Vec<usize> = table.columns.who().collect();
    let rows: Vec<Row> = table.kept_rows().take(ROWS_FOR_GROUPS).collect();
    // The first row that repeats the cell in `column`, if all that do differ in these columns and no others.
    let first_repeat = |column: usize, differing: &[usize]| {
        let (mut first_rows, mut variants, mut repeats) = (FxHashMap::default(), FxHashSet::default(), Vec::new());
        for &row in rows.iter().filter(|row| !row.cell(column).is_empty()) {
            let first: Row = *first_rows.entry(row.cell(column)).or_insert(row);
            let agrees = (0..table.headers.len())
                .all(|other| differing.contains(&other) || row.cell(other) == first.cell(other));
            let variant: Vec<&str> = differing.iter().chain([&column]).map(|&other| row.cell(other)).collect();
            (agrees && variants.insert(variant)).then_some(())?;
            repeats.extend((first.index() != row.index()).then_some(row));
        }
        Some(repeats).filter(|repeats| !repeats.is_empty())
    };
    // The first column of words is what a row is about; a later one that repeats is a kind.
    let column =
        (0..table.headers.len()).find(|column| !people.contains(column) && table.shape(*column) == Shape::Text)?;
    let is_enrolment =
        |repeats: &Vec<Row>| people.len() == 1 && 3 * repeats.len() >= 2 * rows.len() && repeats.len() + 1 < rows.len();
    let (repeats, what) = match first_repeat(column, &windows) {
        Some(repeats) => (repeats, "windows"),
        None => (first_repeat(column, &people).filter(is_enrolment)?, "people"),
    };
    let (name, example) = (table.column_name(column), quoted(repeats[0].cell(column)));
    let text = format!(
        "{}: {name} repeats in {}, such as {example}, and each row is a job of its own",
        table.name,
        count(repeats.len(), "row")
    );
    let cure = Cure::new(format!("if they are {what} of one job, give"), [table.setting(Role::Id, column)]);
    let is_kind = table.columns.headings[column].mentions(KINDS);
    (matches!(table.columns.roles_of(column)[..], [] | ["name"]) && !is_kind)
        .then(|| Doubt::new(text, [cure]).if_curable())
}
