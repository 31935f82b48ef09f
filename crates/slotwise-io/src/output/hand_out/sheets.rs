//! Deals the plan out to sheets: one for each class, person, room or day, or a single list.

use super::HandOut;
use super::captions::Field;
use crate::input::names::{Numbering, fold};
use crate::input::scale::TimeKind;
use crate::input::{Input, Problem, WhoColumns};
use crate::{Error, Report};

const LIST: &str = "list";
const DAY: &str = "day";
const PERSON: &str = "person";

/// What gets a sheet.
pub(super) enum Dealing {
    List,
    Day,
    Resource,
    /// Each person in these columns, or with none everybody.
    Person(Vec<usize>),
    Value(Field),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    List,
    /// A column for each day.
    Week,
    /// A column for each resource.
    Day,
}

pub(super) struct Sheet {
    /// Whose it is, or which day. Empty if it has the whole plan.
    pub owner: String,
    /// In order of time.
    pub items: Vec<usize>,
}

impl Dealing {
    pub fn called(input: &Input, name: &str) -> Result<Self, Error> {
        Ok(match fold(name).as_str() {
            LIST => Self::List,
            DAY => Self::Day,
            // The people of a rota are its resources.
            PERSON if input.resource_noun() != PERSON => Self::Person(Vec::new()),
            _ => match Field::chosen(input, name, "--sheets")? {
                Field::Place => Self::Resource,
                Field::Cells(own) if input.table.columns.who().any(|column| column == own[0]) => Self::Person(own),
                field => Self::Value(field),
            },
        })
    }

    fn has_sheets(&self, input: &Input) -> bool {
        let is_filled = |&column: &usize| input.table.kept_rows().any(|row| !row.cell(column).is_empty());
        match self {
            Self::List => true,
            Self::Day | Self::Resource => {
                (0..input.catalogue.names.len()).any(|own| input.is_given(own) && input.pool_of(own).is_none())
            }
            Self::Person(columns) if columns.is_empty() => {
                input.stand_ins().contains(&false)
                    || (0..input.catalogue.names.len()).any(|own| input.is_person_in_pool(own))
            }
            Self::Person(columns) | Self::Value(Field::Cells(columns)) => columns.iter().any(is_filled),
            Self::Value(_) => false,
        }
    }
}

fn comes_round(input: &Input) -> bool {
    input.scale.kind == TimeKind::Weekly || input.has_named_days()
}

/// What `--sheets` is worth being for these tables, the usual one first.
pub(in crate::output) fn choices(input: &Input) -> Vec<String> {
    let columns = &input.table.columns;
    let of_people = columns.who().filter(|own| !columns.known.derived.contains(own));
    let of_people = of_people.map(|column| input.table.headers[column].as_str()).filter(|own| fold(own) != "who");
    let has_days_of_talks = matches!(input.problem, Problem::Fit(_)) && input.scale.kind != TimeKind::Number;
    let mut wanted: Vec<&str> = match input.trade {
        Some(trade) => trade.hand_out.sheets.iter().map(String::as_str).collect(),
        None if comes_round(input) => of_people.chain([PERSON, input.resource_noun(), DAY]).collect(),
        None if has_days_of_talks => [DAY, LIST].into_iter().chain(of_people).collect(),
        None => [LIST].into_iter().chain(of_people).collect(),
    };
    for name in [LIST, PERSON, input.resource_noun()] {
        wanted.extend((!wanted.contains(&name)).then_some(name));
    }
    wanted.retain(|name| Dealing::called(input, name).is_ok_and(|dealing| dealing.has_sheets(input)));
    wanted.into_iter().map(str::to_owned).collect()
}

/// Those whom the columns name, in their order. A group whose parts all have sheets needs none.
fn people_in(input: &Input, columns: &[usize]) -> Vec<usize> {
    let people = &input.people;
    let who = WhoColumns::these(&input.table, columns.iter().copied());
    let mut is_named = vec![columns.is_empty(); people.names.len()];
    for person in input.table.kept_rows().flat_map(|row| who.names(row)).filter_map(|name| people.get(name)) {
        is_named[person] = true;
    }
    let has_nearer_sheet =
        |part: usize, group: usize| people.with_wholes(part).take_while(|&own| own != group).any(|own| is_named[own]);
    let is_needed = |&person: &usize| people.smallest_parts(person).any(|part| !has_nearer_sheet(part, person));
    let mut named: Vec<usize> = (0..is_named.len()).filter(|&person| is_named[person]).filter(is_needed).collect();
    named.sort_by_cached_key(|&person| in_natural_order(&people.names[person]));
    named
}

/// A key by which 9A comes before 10A.
fn in_natural_order(name: &str) -> Vec<(usize, Vec<u8>)> {
    let folded = fold(name);
    let runs = folded.as_bytes().chunk_by(|one, other| one.is_ascii_digit() == other.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}

/// A sheet for each text that the items have, in the order in which they come.
fn by_text(items: Vec<usize>, text: impl Fn(usize) -> String) -> Vec<Sheet> {
    let (mut texts, mut sheets) = (Numbering::default(), Vec::new());
    for item in items {
        let owner = text(item);
        let number = texts.add(&owner);
        sheets.extend((number == sheets.len()).then(|| Sheet { owner, items: Vec::new() }));
        sheets[number].items.push(item);
    }
    sheets
}

pub(super) fn deal(report: &Report, options: &HandOut) -> Result<(Layout, Vec<Sheet>), Error> {
    let input = &report.input;
    let usual = choices(input).swap_remove(0);
    let start = |item: usize| report.time_of(item).start;
    let in_time = |mut items: Vec<usize>| {
        items.sort_by_key(|&item| start(item));
        items
    };
    let sheets_of = |owners: Vec<(&str, Vec<usize>)>| -> Vec<Sheet> {
        owners.into_iter().map(|(name, items)| Sheet { owner: name.to_owned(), items: in_time(items) }).collect()
    };

    let for_owner = if comes_round(input) && usual != LIST { Layout::Week } else { Layout::List };
    let only = options.only.as_deref().unwrap_or_default();
    let (person, resources) = (input.people.get(only), input.catalogue.by_name.get(only));
    let dealing = Dealing::called(input, options.sheets.as_ref().unwrap_or(&usual))?;
    let (layout, mut sheets) = match (person, resources, &dealing) {
        (Some(person), ..) => (for_owner, sheets_of(report.of_people([person]))),
        (_, Some(resources), _) => (for_owner, sheets_of(report.of_resources(|own| resources.contains(&own)))),
        (.., Dealing::List) => {
            let mut items = [report.placed_items(), report.vacant_items()].concat();
            items.sort_unstable();
            (Layout::List, by_text(in_time(items), |_| String::new()))
        }
        (.., Dealing::Day) => {
            let days = by_text(in_time(report.placed_items()), |item| input.day_in_full(start(item)));
            (if dealing.has_sheets(input) && !report.as_dates { Layout::Day } else { Layout::List }, days)
        }
        (.., Dealing::Resource) => {
            (for_owner, sheets_of(report.of_resources(|own| input.is_given(own) && !input.is_person_in_pool(own))))
        }
        (.., Dealing::Person(columns)) => {
            let members = if columns.is_empty() { report.of_other_members() } else { Vec::new() };
            (for_owner, sheets_of([report.of_people(people_in(input, columns)), members].concat()))
        }
        (.., Dealing::Value(field)) => {
            let mut sheets = by_text(in_time(report.placed_items()), |item| field.text(report, item));
            sheets.sort_by_cached_key(|sheet| in_natural_order(&sheet.owner));
            (for_owner, sheets)
        }
    };
    sheets.retain(|sheet| !sheet.items.is_empty());
    Ok((layout, sheets))
}
