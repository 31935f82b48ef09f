//! What a hand-out says of a row: its label, its colour, and the particulars that the label leaves out.

use super::HandOut;
use crate::cells::list;
use crate::error::Complaint;
use crate::input::Input;
use crate::input::columns::Role;
use crate::input::names::{Numbering, fold};
use crate::text::{capitalised, list as listed, quoted};
use crate::trades::{Use, phrase};
use crate::{Error, Report};
use rustc_hash::FxHashMap;

/// More people than these are an audience, such as the candidates of an exam, and are not listed.
const MOST_NAMES: usize = 8;
/// In degrees. Steps of the golden angle keep any few hues far apart, and the first is a calm blue.
const HUE_STEP: usize = 137;
const FIRST_HUE: usize = 210;

/// Something that can be said of each row.
#[derive(Clone, PartialEq)]
pub(in crate::output) enum Field {
    /// Its name, its own id, or else its people; never its number.
    Name,
    Place,
    People,
    Members,
    /// Its cells in the columns of one header.
    Cells(Vec<usize>),
}

impl Field {
    /// A header of the file or of the trade. That of the resources means where the row is planned, not what it asks for.
    pub fn called(input: &Input, header: &str) -> Option<Self> {
        let table = &input.table;
        let column = table.column_called(header.trim());
        let is_place = ["resource", input.resource_noun()].contains(&fold(header).as_str());
        if is_place || (column.is_some() && column == table.columns.get(Role::Resource)) {
            return Some(Self::Place);
        }
        let aliases = table.columns.known.aliases.iter().filter(|own| own.0.eq_ignore_ascii_case(header.trim()));
        let columns: Vec<usize> = aliases.map(|own| own.1).collect();
        column.map(|column| Self::Cells(if columns.is_empty() { vec![column] } else { columns }))
    }

    pub fn chosen(input: &Input, header: &str, option: &str) -> Result<Self, Error> {
        Self::called(input, header).ok_or_else(|| {
            let headers: Vec<String> = input.table.uses().map(|own| quoted(&own.header)).collect();
            let message = format!("is no column of {}", input.table.name);
            Complaint::new(message, format!("write one of {}", listed(&headers, 12))).at(option, header).into()
        })
    }

    pub fn text(&self, report: &Report, item: usize) -> String {
        let input = &report.input;
        let joined = |names: Vec<&str>| names.join(if input.table.has_commas_in_names { "; " } else { ", " });
        match self {
            Self::Name => [own_name(input, item), own_id(input, item)]
                .into_iter()
                .find(|name| !name.is_empty())
                .map_or_else(|| Self::People.text(report, item), str::to_owned),
            Self::Place => joined(report.given_places(item).map(|own| input.catalogue.names[own].as_str()).collect()),
            Self::People if input.who(item).len() > MOST_NAMES => String::new(),
            Self::People => joined(input.who(item).iter().map(|&own| input.people.names[own].as_str()).collect()),
            Self::Members => joined(report.names_of_members(item)),
            Self::Cells(columns) => {
                let row = input.table.row(input.first_row(item));
                let cells = columns.iter().map(|&column| row.cell(column)).filter(|cell| !cell.is_empty());
                joined(cells.flat_map(|cell| list::in_brackets(cell).unwrap_or_else(|| vec![cell])).collect())
            }
        }
    }
}

/// The column that is shown for want of one of names, if the rows' people make a better label.
fn weak_names(input: &Input) -> Option<usize> {
    let columns = &input.table.columns;
    columns.get(Role::Name).filter(|&own| columns.is_stand_in(own) && columns.who().count() > 1)
}

fn own_name(input: &Input, item: usize) -> &str {
    if weak_names(input).is_some() { "" } else { input.cell(item, Role::Name) }
}

/// The id that the user has given, if any.
pub(in crate::output) fn own_id(input: &Input, item: usize) -> &str {
    let columns = &input.table.columns;
    let is_made = columns.get(Role::Id).is_some_and(|column| columns.known.derived.contains(&column));
    if is_made { "" } else { input.cell(item, Role::Id) }
}

pub(super) fn check(input: &Input, options: &HandOut) -> Result<(), Error> {
    if let Some(label) = &options.label {
        if phrase::headers(label).next().is_none() {
            let cure = "put headers in braces, like \"{Home} v {Away}\"";
            return Err(Complaint::new("names no column", cure).at("--label", label).into());
        }
        phrase::headers(label).try_for_each(|header| Field::chosen(input, header, "--label").map(drop))?;
    }
    let colour = options.colour.as_deref().filter(|header| !header.is_empty());
    colour.map_or(Ok(()), |header| Field::chosen(input, header, "--colour").map(drop))
}

pub(in crate::output) struct Captions<'a> {
    pub report: &'a Report,
    label: &'a str,
    is_label_chosen: bool,
    in_label: Vec<(&'a str, Field)>,
    /// Whether one name stands for the rows of different people, as a subject does for several classes.
    has_shared_names: bool,
    colour: Option<(Field, Numbering)>,
    /// What is told beside the label and the place, each with its header.
    pub particulars: Vec<(String, Field)>,
}

impl<'a> Captions<'a> {
    pub fn new(report: &'a Report, options: &'a HandOut) -> Result<Self, Error> {
        let input = &report.input;
        check(input, options)?;
        let label = options.label.as_deref().or(input.trade.map(|trade| trade.label.as_str())).unwrap_or_default();
        let field_of = |header| Some((header, Field::called(input, header)?));
        let in_label: Vec<(&str, Field)> = phrase::headers(label).filter_map(field_of).collect();
        let has_shared_names = input.trade.is_none() && has_shared_names(report);

        let of_trade = input.trade.and_then(|trade| trade.hand_out.colour.as_deref());
        let colour = match options.colour.as_deref().or(of_trade) {
            Some("") => None,
            Some(header) => Field::called(input, header),
            None if has_shared_names => Some(Field::Name),
            None => input.table.columns.get(Role::Group).map(|column| Field::Cells(vec![column])),
        };
        let mut particulars = usual_particulars(input);
        // The sheet says what a colour stands for, unless that is a group which only the planner was to know.
        if let Some(field @ Field::Cells(columns)) = &colour
            && (options.colour.is_some() || of_trade.is_some())
            && particulars.iter().all(|own| own.1 != *field)
        {
            particulars.push((input.table.headers[columns[0]].clone(), field.clone()));
        }
        particulars.retain(|(_, field)| in_label.iter().all(|own| own.1 != *field));
        let colour = colour.map(|field| {
            let mut values = Numbering::default();
            for item in 0..input.len() {
                values.add(&field.text(report, item));
            }
            (field, values)
        });
        let is_label_chosen = options.label.is_some();
        Ok(Self { report, label, is_label_chosen, in_label, has_shared_names, colour, particulars })
    }

    pub fn label(&self, item: usize) -> String {
        self.label_for(item, "")
    }

    /// On the sheet of an `owner`, the usual label need not name them again.
    pub fn label_for(&self, item: usize, owner: &str) -> String {
        let (report, input) = (self.report, &self.report.input);
        let cell = |header: &str| {
            let field = self.in_label.iter().find(|own| own.0 == header);
            let text = field.map(|own| own.1.text(report, item)).unwrap_or_default();
            if text == owner && !self.is_label_chosen { String::new() } else { text }
        };
        let label = phrase::fill(self.label, cell);
        if !label.is_empty() {
            return label;
        }
        let name = Field::Name.text(report, item);
        match input.who(item).first().map(|&person| &input.people.names[person]) {
            _ if name.is_empty() => capitalised(input.item_noun()),
            Some(first) if self.has_shared_names && first != owner && !name.contains(first) => {
                format!("{name} {first}")
            }
            _ => name,
        }
    }

    /// One of the particulars, without the people whom the `label` or the sheet's `owner` name already.
    pub fn particular(&self, field: &Field, item: usize, label: &str, owner: &str) -> String {
        let text = field.text(self.report, item);
        let separator = if self.report.input.table.has_commas_in_names { "; " } else { ", " };
        let is_said = |name: &&str| {
            *name == owner
                || label == *name
                || label.split([' ', '-']).any(|word| word == *name)
                || label.ends_with(&format!(" {name}"))
        };
        match field {
            _ if text == label => String::new(),
            Field::People => text.split(separator).filter(|name| !is_said(name)).collect::<Vec<_>>().join(separator),
            _ if text == owner => String::new(),
            _ => text,
        }
    }

    /// In degrees.
    pub fn hue(&self, item: usize) -> Option<usize> {
        let (field, values) = self.colour.as_ref()?;
        let value = Some(field.text(self.report, item)).filter(|value| !value.is_empty())?;
        Some((FIRST_HUE + values.get(&value)? * HUE_STEP) % 360)
    }
}

fn has_shared_names(report: &Report) -> bool {
    let input = &report.input;
    let mut first_people = FxHashMap::<&str, usize>::default();
    let mut named = (0..input.links().len()).filter_map(|item| {
        let name = Some(own_name(input, item)).filter(|name| !name.is_empty())?;
        Some((name, *input.who(item).first()?))
    });
    named.any(|(name, person)| *first_people.entry(name).or_insert(person) != person)
}

fn usual_particulars(input: &Input) -> Vec<(String, Field)> {
    let Some(trade) = input.trade else {
        let weak = weak_names(input).map(|own| (input.table.headers[own].clone(), Field::Cells(vec![own])));
        return weak
            .into_iter()
            .chain([("Who".to_owned(), Field::People), ("With".to_owned(), Field::Members)])
            .collect();
    };
    let columns = &input.table.columns;
    let shown = trade.shown.iter().filter_map(|header| Some((columns.known.alias(header)?, header)));
    let shown = shown.filter_map(|(column, header)| Some((column, Field::called(input, header)?)));
    let mut all: Vec<(String, Field)> =
        shown.map(|(column, field)| (input.table.headers[column].clone(), field)).collect();
    let is_plain = |own: usize| columns.headings[own].name == "who" && !columns.known.derived.contains(&own);
    all.extend(columns.who().any(is_plain).then(|| ("Who".to_owned(), Field::People)));
    all.push((trade.table(Use::Pool).map_or("With", |spec| &spec.name).to_owned(), Field::Members));
    all
}
