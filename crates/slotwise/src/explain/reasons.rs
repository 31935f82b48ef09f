//! A true reason for each row that a plan leaves out.
//!
//! A row that has room gets no reason but a place: a stopped search may have missed it, and no solver cares for rows of
//! value 0.

use super::diaries::{Diaries, Resources};
use super::excerpt;
use super::rivals::Rivals;
use crate::model::Instance;
use crate::model::{Detail, Model};
use crate::problem::request::Request;
use crate::solve::search::Attempt;
use crate::support::limits::Watch;
use crate::workers::instances::TOOLBOX;
use crate::{Closure, LeftOut, Placement, Reason, Span};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Once the time is up, this many resources are still looked at for rows that are not proved: some tenths of a second.
const RESOURCES_IN_OVERTIME: usize = 1 << 21;
/// Each counts this many times for a linked row, which looks at them again for each of its people.
const LOOKS_IF_LINKED: usize = 16;
/// The effort for whether the rows of a series, which each have room, have room together. It is some milliseconds.
const ROUNDS_FOR_A_SERIES: u32 = 5;
/// Fewer reasons than this are not worth another core.
const LEAST_REASONS_FOR_A_CORE: usize = 256;

enum Room {
    Found(Vec<Placement>),
    Lacking,
    Unknown,
}

/// The rows that `plan` leaves out, with their reasons. `open_rows` are those that are not proved. Rows that
/// have room are added to the plan; those of value 0 only with `may_add`.
pub(crate) fn complete(
    request: &dyn Request,
    model: &Model,
    plan: &mut Vec<Placement>,
    open_rows: &[usize],
    may_add: bool,
    watch: &Watch,
) -> Vec<LeftOut> {
    let unplaceable =
        model.unplaceable.iter().map(|(row, reason)| LeftOut { row: *row, reason: reason.clone(), proved: true });
    let (instance, mut left_out) = (&model.instance, unplaceable.collect::<Vec<_>>());
    if plan.len() == instance.len() {
        return left_out;
    }
    let mut is_open = vec![false; instance.len()];
    for row in open_rows.iter().flat_map(|&row| model.rows_of(row)) {
        is_open[row] = true;
    }

    let (mut diaries, mut without_room, mut looks) =
        (Diaries::new(request, model, plan), Vec::new(), Looks::new(model));
    for bundle in missing_bundles(model, plan) {
        let (is_proved, is_worthless) = (!is_open[bundle[0]], bundle.iter().all(|&row| instance.rows[row].value == 0));
        let room = if is_proved && !is_worthless {
            Room::Lacking
        } else if is_proved || looks.are_allowed(instance, &bundle, watch) {
            room_for(request, &diaries, &bundle)
        } else {
            Room::Unknown
        };
        let each_with = |reason: Reason, proved: bool| {
            bundle.iter().map(move |&row| LeftOut { row: model.origin[row] as usize, reason: reason.clone(), proved })
        };
        match room {
            Room::Found(_) if is_worthless && !may_add => left_out.extend(each_with(Reason::NoValue, true)),
            Room::Found(placements) => {
                diaries.add(request, &placements);
                plan.extend(placements);
            }
            Room::Unknown => left_out.extend(each_with(Reason::NotReached, false)),
            Room::Lacking => without_room.push(bundle),
        }
    }
    plan.sort_by_key(|placed| placed.row);

    let rivals = Rivals::new(&diaries, request.stock().gap);
    let explain = |bundle: Vec<usize>| reasons(&diaries, &rivals, &bundle, !is_open[bundle[0]]);
    left_out.par_extend(without_room.into_par_iter().with_min_len(LEAST_REASONS_FOR_A_CORE).flat_map_iter(explain));
    left_out.sort_by_key(|left| left.row);
    left_out
}

/// Each as the first rows of its jobs.
fn missing_bundles(model: &Model, plan: &[Placement]) -> Vec<Vec<usize>> {
    let mut placed = plan.chunk_by(|a, b| a.row == b.row).map(|units| units[0].row).peekable();
    let (mut bundles, mut of_series) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
    for row in model.instance.jobs() {
        if placed.next_if_eq(&(model.origin[row] as usize)).is_some() {
            continue;
        }
        let series = model.instance.links.as_ref().and_then(|links| links.of_row[row].series);
        let number = series.map_or(bundles.len(), |series| *of_series.entry(series).or_insert(bundles.len()));
        if number == bundles.len() {
            bundles.push(Vec::new());
        }
        bundles[number].push(row);
    }
    bundles
}

/// Counts the resources that are looked at for rows that are not proved.
struct Looks {
    of_set: Vec<usize>,
    count: usize,
}

impl Looks {
    fn new(model: &Model) -> Self {
        let weight = if model.instance.links.is_some() { LOOKS_IF_LINKED } else { 1 };
        let of_set = |set: &Vec<u32>| set.iter().map(|&class| weight * model.members[class as usize].len()).sum();
        Self { of_set: model.instance.sets.iter().map(of_set).collect(), count: 0 }
    }

    fn are_allowed(&mut self, instance: &Instance, bundle: &[usize], watch: &Watch) -> bool {
        if self.count > RESOURCES_IN_OVERTIME && watch.is_over() {
            return false;
        }
        let windows = bundle.iter().flat_map(|&row| instance.windows(row));
        self.count += windows.map(|window| self.of_set[window.set as usize]).sum::<usize>();
        true
    }
}

fn room_for(request: &dyn Request, diaries: &Diaries, bundle: &[usize]) -> Room {
    let &[row] = bundle else { return room_for_series(request, diaries, bundle) };
    let Some((start, resources)) = diaries.room(row, diaries.people_of(row), Resources::Free) else {
        return Room::Lacking;
    };
    let original = diaries.model.origin[row] as usize;
    let place = |resource| Placement::new(original, resource, start + request.terms(original).before);
    Room::Found(resources.into_iter().map(place).collect())
}

/// Solves the series by itself, with the plan's rows as closures and busy times.
fn room_for_series(request: &dyn Request, diaries: &Diaries, bundle: &[usize]) -> Room {
    let (model, gap) = (diaries.model, request.stock().gap);
    let mut common = diaries.resources_with_room(bundle[0]);
    for &row in &bundle[1..] {
        let mut own = diaries.resources_with_room(row);
        own.sort_unstable();
        common.retain(|resource| own.binary_search(resource).is_ok());
    }
    let has_room_alone = |&row: &usize| diaries.room(row, diaries.people_of(row), Resources::Free).is_some();
    if common.len() < model.instance.job(bundle[0]).len() || !bundle.iter().all(has_room_alone) {
        return Room::Lacking;
    }

    let originals: Vec<usize> = bundle.iter().map(|&row| model.origin[row] as usize).collect();
    let (mut alone, people) = excerpt::of(request, originals.iter().copied());
    excerpt::confine(&mut alone, &common);
    for reach in Span::joined(bundle.iter().map(|&row| model.instance.reach(row)).collect()) {
        // No gap is kept before a closure, so it is made a part of it.
        let with_gap = |span: Span| Span { start: span.start.saturating_sub(gap), ..span };
        for &resource in &common {
            let closure = |span| Closure { span, resource: Some(resource) };
            alone
                .stock
                .closures
                .extend(diaries.resources[resource].during(reach).iter().map(|entry| closure(with_gap(entry.span))));
        }
        for (person, &original) in alone.stock.people.iter_mut().zip(&people) {
            person.busy.extend(diaries.people[original].during(reach).iter().map(|entry| with_gap(entry.span)));
        }
    }

    let model = Model::new(&alone, Detail::default());
    if !model.unplaceable.is_empty() {
        return Room::Lacking;
    }
    match TOOLBOX.place_all(model.instance.clone(), None, ROUNDS_FOR_A_SERIES, &Watch::unlimited()) {
        Attempt::Found(answer) => {
            let placements = model.placements(&alone, &answer.plan).into_iter();
            Room::Found(placements.map(|placed| Placement { row: originals[placed.row], ..placed }).collect())
        }
        Attempt::Impossible(_) => Room::Lacking,
        Attempt::Unknown(_) => Room::Unknown,
    }
}

/// For a bundle that has no room.
fn reasons(diaries: &Diaries, rivals: &Rivals, bundle: &[usize], proved: bool) -> Vec<LeftOut> {
    let original = |row: usize| diaries.model.origin[row] as usize;
    let lacks_room =
        |&row: &usize| bundle.len() == 1 || diaries.room(row, diaries.people_of(row), Resources::Free).is_none();
    let to_blame: Vec<usize> = bundle.iter().copied().filter(lacks_room).collect();
    let of_others = to_blame.first().map_or(Reason::NoCommonResource, |&row| Reason::Series { row: original(row) });
    let reason = |row: usize| if to_blame.binary_search(&row).is_ok() { rivals.of(row) } else { of_others.clone() };
    bundle.iter().map(|&row| LeftOut { row: original(row), reason: reason(row), proved }).collect()
}
