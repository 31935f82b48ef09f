//! Adds a problem's links to its model, and takes out the rows that they leave no place.

use super::calendar::Calendar;
use super::closures::Closures;
use super::links::{CostKind, Linkage, RowLinks};
use super::origin::Model;
use super::people::People;
use super::{Instance, Row, StartWindow};
use crate::problem::request::Request;
use crate::{Reason, Time};
use std::collections::BTreeMap;
use std::sync::Arc;

/// In `model`, each class must be one resource.
pub(super) fn link(request: &dyn Request, mut model: Model) -> Model {
    add_links(request, &mut model);
    let (instance, origin) = (&model.instance, &model.origin);
    let mut unplaceable: BTreeMap<usize, Reason> = std::mem::take(&mut model.unplaceable).into_iter().collect();
    let mut series = BTreeMap::<usize, Vec<usize>>::new();
    for (row, &original) in origin.iter().enumerate() {
        let quantity = request.links_of(original as usize).quantity;
        unplaceable.extend(obstacle(instance, row, quantity).map(|reason| (original as usize, reason)));
    }
    for (original, links) in request.links().iter().enumerate() {
        if let Some(number) = links.series {
            series.entry(number).or_default().push(original);
        }
    }
    let mut is_required: Vec<bool> = (0..request.len()).map(|row| request.terms(row).required).collect();
    for members in series.values() {
        let any_required = members.iter().any(|&member| is_required[member]);
        for &member in members.iter() {
            is_required[member] = any_required;
        }
        let reason = match members.iter().find(|member| unplaceable.contains_key(member)) {
            Some(&row) => Reason::Series { row },
            None if lacks_common_resources(&model, members, request.links_of(members[0]).quantity) => {
                Reason::NoCommonResource
            }
            None => continue,
        };
        for &member in members {
            unplaceable.entry(member).or_insert_with(|| reason.clone());
        }
    }

    let kept = (0..instance.len()).filter(|&row| !unplaceable.contains_key(&(origin[row] as usize)));
    let rows: Vec<usize> =
        kept.flat_map(|row| std::iter::repeat_n(row, request.links_of(origin[row] as usize).quantity)).collect();
    let mut linked = instance.subset(rows.iter().copied());
    for (index, &row) in rows.iter().enumerate() {
        let (is_copy, own) = (index > 0 && rows[index - 1] == row, &mut linked.rows[index]);
        *own = Row { required: is_required[origin[row] as usize], value: if is_copy { 0 } else { own.value }, ..*own };
        if let Some(links) = &mut linked.links {
            links.of_row[index].is_copy = is_copy;
        }
    }
    Model {
        instance: linked,
        origin: rows.iter().map(|&row| origin[row]).collect(),
        unplaceable: unplaceable.into_iter().collect(),
        members: model.members,
    }
}

/// Links that tie nothing yet, for a model without any.
pub(crate) fn loose(request: &dyn Request, model: &Model) -> Linkage {
    let link = |&row: &u32| {
        let terms = request.terms(row as usize);
        RowLinks { lead: terms.before, duration: terms.duration, ..RowLinks::default() }
    };
    let people = Arc::new(People::new(request.stock()));
    Linkage { of_row: model.origin.iter().map(link).collect(), people, goals: vec![CostKind::Marks(1)] }
}

/// Gives each row its links, and marks the windows that meet busy times.
fn add_links(request: &dyn Request, model: &mut Model) {
    let (stock, instance) = (request.stock(), &mut model.instance);
    let (mut people, mut of_row, mut series) = (People::new(stock), Vec::new(), BTreeMap::new());
    for (row, &original) in model.origin.iter().enumerate() {
        let (terms, links) = (request.terms(original as usize), request.links_of(original as usize));
        let (crew, next_series) = (people.number(&links.who), series.len() as u32);
        let series = links.series.map(|number| *series.entry(number).or_insert(next_series));
        of_row.push(RowLinks { series, crew, lead: terms.before, duration: terms.duration, ..RowLinks::default() });
        let end = instance.rows[row].windows_end as usize;
        let first = end - instance.windows(row).len();
        for window in &mut instance.windows[first..end] {
            let (from, until) = (window.first + terms.before, window.last + terms.before + terms.duration);
            let is_met = |calendar: &Calendar| calendar.next_closure(from).is_some_and(|busy| busy.start < until);
            window.meets_closures |= people.calendars(crew).any(is_met);
        }
    }
    if instance.closures.is_none() && instance.windows.iter().any(|window| window.meets_closures) {
        let (always_open, _) = Calendar::of_stock(&crate::Stock::like(1));
        let of_class = vec![0; instance.capacity.len()];
        instance.closures = Some(Closures { calendars: Arc::new(always_open), of_class, gap: stock.gap });
    }
    instance.links = Some(Linkage { of_row, people: Arc::new(people), goals: vec![CostKind::Marks(1)] });
}

/// Why the row has no place even alone.
fn obstacle(instance: &Instance, row: usize, quantity: usize) -> Option<Reason> {
    if instance.any_seat(row).is_none() {
        return Some(Reason::Busy { people: people_to_blame(instance, row) });
    }
    let resources = if quantity > 1 { instance.classes_of([row]).len() } else { 1 };
    (resources < quantity).then_some(Reason::TooFew { resources })
}

/// A set of people whose busy times leave the row no start, though those of no smaller part of it do.
fn people_to_blame(instance: &Instance, row: usize) -> Vec<usize> {
    let (Some(links), Some(closures)) = (&instance.links, &instance.closures) else { return Vec::new() };
    let (link, held) = (links.of_row[row], instance.rows[row].length - closures.gap);
    let has_start = |people: &[u32], window: &StartWindow, class: u32| {
        let calendars = people.iter().filter_map(|&person| links.people.calendar(person));
        let open_from = |first: Time, last: Time| closures.calendar(class).first_start(first, last, held);
        links
            .people
            .first_start(calendars, [link.lead, link.duration], [window.first, window.last], open_from)
            .is_some()
    };
    let has_any_start = |people: &[u32]| {
        let mut windows = instance.windows(row).iter();
        windows.any(|window| instance.classes(window).iter().any(|&class| has_start(people, window, class)))
    };
    let mut people = links.people_of(row).to_vec();
    people.retain(|&person| links.people.calendar(person).is_some());
    for index in (0..people.len()).rev() {
        let person = people.remove(index);
        if has_any_start(&people) {
            people.insert(index, person);
        }
    }
    people.into_iter().map(|person| person as usize).collect()
}

/// `members` are the user's rows, and all are in the model.
fn lacks_common_resources(model: &Model, members: &[usize], quantity: usize) -> bool {
    let classes = members.iter().map(|&member| model.instance.classes_of(model.rows_of(member)));
    let common = classes.reduce(|mut common, own| {
        common.retain(|class| own.binary_search(class).is_ok());
        common
    });
    common.is_some_and(|common| common.len() < quantity)
}
