//! The stock of a problem: the one that is given, or like resources in its place.

use super::Input;
use super::columns::{Labelled, Role};
use super::files::Files;
use super::names::Numbering;
use super::read::catalogue::Catalogue;
use super::read::cells::Cells;
use super::read::conventions::Surveyed;
use super::read::links::WhoColumns;
use super::read::loads;
use super::read::people::People;
use super::read::slots;
use super::rules::keys;
use super::scale::Scale;
use crate::cells::list::items;
use crate::notes::Notes;
use crate::text::{number, quoted};
use crate::{Error, Request, Verb, limits};
use rustc_hash::FxHashMap;
use slotwise::{Needs, Span, Stock, assign};

/// Gives the stock its people. A member of a pool is one if the rows or a table of `times` name it among theirs.
pub(super) fn add_people(
    stock: &mut Stock,
    catalogue: &Catalogue,
    people: &mut People,
    times: &[&Surveyed],
) -> Result<(), Error> {
    let member = |name: &str| {
        catalogue
            .by_name
            .get(name)
            .filter(|own| own.len() == 1)
            .map(|own| own.start)
            .filter(|&own| stock.resources[own].pool.is_some())
    };
    for table in times.iter().map(|file| &file.table).filter(|_| !catalogue.pools.is_empty()) {
        let who = WhoColumns::of(table);
        for resource in table.kept_rows().flat_map(|row| who.names(row)).filter_map(member) {
            people.add(&catalogue.names[resource]);
        }
    }
    let members: Vec<(usize, usize)> =
        people.names.iter().enumerate().filter_map(|(person, name)| Some((person, member(name)?))).collect();
    for (person, resource) in members {
        if !stock.resources[resource].parts.is_empty()
            || stock.resources.iter().any(|whole| whole.parts.contains(&resource))
        {
            let message =
                format!("{} is a person, and so can neither have nor be a part", quoted(&people.names[person]));
            return Err(Error::new("--resources", message, "list the people of a team under who or also instead"));
        }
        stock.resources[resource].person = Some(person);
    }
    people.join(stock)
}

/// A row that has no size needs room for its people.
pub(super) fn size_by_people(input: &mut Input, notes: &mut Notes) {
    let has_sizes = input.stock().is_some_and(|stock| stock.resources.iter().any(|own| own.size.is_some()));
    if !input.people.have_sizes() {
        return;
    } else if !has_sizes {
        return notes.note("no resource has a size, so each counts as large enough for all people");
    }
    let (mut sizes, mut known_needs) = (FxHashMap::default(), FxHashMap::default());
    for item in 0..input.len() {
        let who = input.who(item);
        let Some(size) = *sizes.entry(who.to_vec()).or_insert_with(|| input.people.size_of(who)) else { continue };
        let with_size = |(_, needs): (Span, Option<&Needs>)| {
            let mut needs = needs.cloned().unwrap_or_default();
            needs.size = needs.size.or(Some(size));
            needs
        };
        let windows = input.windows(item).into_iter().map(with_size).collect();
        input.problem.set_needs(item, windows, &mut known_needs);
    }
}

/// A table for six is not given to two.
pub(super) fn keep_least_sizes(input: &mut Input) {
    let least_sizes = input.catalogue.least_sizes.clone();
    let mut known_needs = FxHashMap::default();
    for item in (0..input.len()).take_while(|_| !least_sizes.is_empty()) {
        let narrowed = |(_, needs): (Span, Option<&Needs>)| {
            let mut needs = needs.cloned().unwrap_or_default();
            let is_served = |&resource: &usize| needs.size.is_none_or(|size| size >= least_sizes[resource]);
            if !(0..least_sizes.len()).all(|resource| is_served(&resource)) {
                let outside_pools = || (0..least_sizes.len()).filter(|&own| input.pool_of(own).is_none()).collect();
                let allowed: Vec<usize> = needs.allowed.clone().unwrap_or_else(outside_pools);
                needs.allowed = Some(allowed.into_iter().filter(is_served).collect());
            }
            needs
        };
        let windows = input.windows(item).into_iter().map(narrowed).collect();
        input.problem.set_needs(item, windows, &mut known_needs);
    }
}

/// Whether a rule could call for more resources than the bookings' times do.
pub(super) fn may_concern_resources(rules: &Surveyed) -> bool {
    rules.table.kept_rows().any(|row| keys::concerns_resources(&rules.table, row))
}

/// Without a stock there are as many like resources as are needed, or with rules on them one for each booking.
pub(super) fn supply_like_resources(
    problem: &mut assign::Problem,
    table: &str,
    has_rules_on_them: bool,
) -> Result<Catalogue, Error> {
    // An invalid problem gets its error when it is solved.
    let mut needed = assign::resources_needed(problem).unwrap_or(1);
    if has_rules_on_them {
        needed = problem.bookings.len() + problem.links.iter().map(|links| links.quantity - 1).sum::<usize>();
        if needed > limits::BOOKINGS_WITHOUT_STOCK {
            return Err(Error::new(
                table,
                format!(
                    "with more than {} bookings, rules on resources need a stock",
                    number(limits::BOOKINGS_WITHOUT_STOCK)
                ),
                "list the resources with --resources",
            ));
        }
    }
    if needed > limits::RESOURCES.max(problem.bookings.len()) {
        return Err(Error::new(
            table,
            "the quantities need more than 100,000 resources at once",
            "count them in larger lots",
        ));
    }
    let (catalogue, like) = Catalogue::numbered(needed);
    problem.stock.resources = like.resources;
    Ok(catalogue)
}

pub(super) fn read(request: &Request, files: &Files, scale: &Scale) -> Result<(Catalogue, Stock), Error> {
    let (main, plan) = (&files.main.table, files.plan.as_ref());
    let has_machines = request.machines.is_some() || request.any_machines;
    let in_slots =
        files.slots.as_ref().filter(|_| !has_machines).map_or(Vec::new(), |file| named_by_slots(&file.table));
    Ok(match (request.verb, &files.resources) {
        (_, Some(file)) => {
            let cells = Cells::new(&file.table, file.habits, scale);
            let (mut catalogue, mut stock) = Catalogue::read(&cells, &request.grades)?;
            loads::read_stock(&cells, &mut catalogue, &mut stock)?;
            (catalogue, stock)
        }
        (Verb::Split, _) => Catalogue::named(["A", "B"].map(String::from)),
        (Verb::Fit, _) if (1..=limits::RESOURCES).contains(&in_slots.len()) => {
            let (mut catalogue, stock) = Catalogue::named(in_slots);
            catalogue.is_given = true;
            (catalogue, stock)
        }
        (Verb::Fit, _) if request.any_machines => {
            let units = main.kept_rows().map(|row| main.text(row, Role::Quantity).parse().unwrap_or(1));
            Catalogue::numbered(units.fold(0, usize::saturating_add).clamp(1, limits::RESOURCES))
        }
        (Verb::Fit, _) => match request.machines.unwrap_or(1) {
            count @ 1..=limits::RESOURCES => Catalogue::numbered(count),
            _ => return Err(Error::new("--machines", "the number is out of range", "give a number from 1 to 100000")),
        },
        // With no stock given, a plan to check may call its resources what it likes.
        (Verb::Assign | Verb::Plan, _) => {
            let names = plan
                .filter(|_| request.check.is_some())
                .and_then(|plan| Some((&plan.table, plan.table.columns.get(Role::Resource)?)));
            Catalogue::named(
                names
                    .iter()
                    .flat_map(|(table, column)| table.rows().map(|row| row.cell(*column).to_owned()))
                    .filter(|name| !name.is_empty()),
            )
        }
    })
}

fn named_by_slots(table: &Labelled) -> Vec<String> {
    let mut resources = Numbering::default();
    let cells = table.kept_rows().map(|row| table.text(row, Role::Resource)).filter(|cell| !slots::is_for_all(cell));
    for name in cells.flat_map(items) {
        resources.add(name);
    }
    resources.names
}

pub(super) fn tell_unmatched_needs(request: &Request, table: &Labelled, stock: &Stock, notes: &mut Notes) {
    if table.columns.get(Role::Grade).is_some() && request.grades.is_empty() {
        notes.routine("grades must match exactly; to allow upgrades, list them lowest first with --grades".to_owned());
    }
    if table.columns.get(Role::Size).is_some() && stock.resources.iter().all(|resource| resource.size.is_none()) {
        notes.note("no resource has a size, so each counts as large enough");
    }
}
