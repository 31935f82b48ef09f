//! Starts each job of a plan as early as it can.

use crate::model::Model;
use crate::problem::request::Request;
use crate::{Placement, Span, Time};

/// The jobs share this many tries of earlier gaps, which take some tenths of a second. One that has had its share looks
/// only after all that came before it.
const GAPS_TRIED: usize = 1 << 20;

/// The times that a resource or a person is taken, in order and joined where they touch.
#[derive(Clone, Default)]
struct Taken(Vec<Span>);

impl Taken {
    /// The end of the last stretch that the span meets.
    fn obstacle(&self, span: Span) -> Option<Time> {
        let last = self.0.partition_point(|own| own.start < span.end).checked_sub(1)?;
        Some(self.0[last].end).filter(|&end| end > span.start)
    }

    fn add(&mut self, span: Span) {
        let index = self.0.partition_point(|own| own.start < span.start);
        match index.checked_sub(1).filter(|&before| self.0[before].end == span.start) {
            Some(before) => self.0[before].end = span.end,
            None => self.0.insert(index, span),
        }
    }
}

/// Starts each job as early as its resources and its people allow. Jobs go in order of time, so one that has not had
/// its turn is in the way of none that has.
pub(super) fn start_early(request: &dyn Request, model: &Model, plan: &mut [Placement]) {
    let (stock, instance) = (request.stock(), &model.instance);
    let class_of = model.class_of(stock.resources.len());
    let [mut resources, mut people] =
        [stock.resources.len(), stock.people.len()].map(|count| vec![Taken::default(); count]);
    let mut jobs: Vec<&mut [Placement]> = plan.chunk_by_mut(|a, b| a.row == b.row).collect();
    jobs.sort_by_key(|units| units[0].start);
    let most_tries = GAPS_TRIED / jobs.len().max(1);
    for units in jobs {
        let (terms, who, row) =
            (request.terms(units[0].row), &request.links_of(units[0].row).who, model.rows_of(units[0].row).start);
        let held = |start: Time| Span { start, end: start + instance.rows[row].length };
        let attended =
            |start: Time| Span { start: start + terms.before, end: start + terms.before + terms.duration + stock.gap };
        let present = units[0].start - terms.before;
        let open_from = |unit: &Placement, from: Time| {
            let class = class_of.get(unit.resource).copied().flatten()?;
            let windows =
                instance.windows(row).iter().filter(|window| instance.classes(window).binary_search(&class).is_ok());
            windows.filter_map(|window| instance.first_start(row, window, class, from, present)).min()
        };
        let (mut start, mut tries) = (instance.reach(row).start, 0);
        while start < present {
            let wanted = |span: Span| if tries < most_tries { span } else { Span { end: Time::MAX, ..span } };
            let by_resources =
                units.iter().filter_map(|unit| resources.get(unit.resource)?.obstacle(wanted(held(start))));
            let by_people = who.iter().filter_map(|&person| people[person].obstacle(wanted(attended(start))));
            let free = by_resources.chain(by_people.map(|end| end.saturating_sub(terms.before))).fold(start, Time::max);
            let next =
                units.iter().map(|unit| open_from(unit, free).unwrap_or(present)).fold(free, Time::max).min(present);
            if std::mem::replace(&mut start, next) == next {
                break;
            }
            tries += 1;
        }
        for unit in units {
            unit.start = start + terms.before;
            if let Some(taken) = resources.get_mut(unit.resource) {
                taken.add(held(start));
            }
        }
        for &person in who.iter() {
            people[person].add(attended(start));
        }
    }
}
