//! The simplest argument for why some rows cannot all be placed.

use crate::model::Instance;
use crate::model::build::Model;
use crate::problem::request::Request;
use crate::{Cause, Conflict, Span, Step, Time};

/// Chains are sought only in sets of up to this many rows.
const LONGEST_CHAIN: usize = 1000;
/// And only if the rows times their resources are no more than this.
const MOST_CHOICES: usize = 200_000;
/// Every deduction narrows a window, which could go on for very long; a chain of more passes explains nothing.
const MOST_PASSES: usize = 40;

/// `rows` are rows of the model, in order. Spans are reported without the gap.
pub(super) fn describe(request: &impl Request, model: &Model, rows: &[usize], minimal: bool) -> Conflict {
    let (instance, gap) = (&model.instance, request.stock().gap);
    let resources_of = |classes: &[u32]| {
        let mut resources: Vec<usize> =
            classes.iter().flat_map(|&class| &model.members[class as usize]).map(|&at| at as usize).collect();
        resources.sort_unstable();
        resources
    };
    let resources = resources_of(&instance.classes_of(rows.iter().copied()));
    let reaches = rows.iter().map(|&row| instance.reach(row));
    let whole = reaches.reduce(Span::hull).unwrap_or(Span { start: 0, end: 0 });
    let times =
        |row: usize| instance.windows(row).iter().map(|window| (0, window.first, window.last)).collect::<Vec<Starts>>();
    let held_by_all = rows.iter().map(|&row| certain(&times(row), instance.rows[row].length)).reduce(overlap);
    let needed = rows.iter().map(|&row| i128::from(instance.rows[row].length)).sum::<i128>();
    let available = i128::from(whole.end.abs_diff(whole.start)) * resources.len() as i128;
    let original = |row: usize| model.origin[row] as usize;

    let (span, cause) =
        if let Some(span) = held_by_all.filter(|span| span.start < span.end && rows.len() > resources.len()) {
            (span, Cause::Overfull)
        } else if needed > available {
            // No gap is needed after the last row on each resource.
            let last_gaps = i128::from(gap) * resources.len() as i128;
            (whole, Cause::Overloaded { needed: needed - last_gaps, available: available - last_gaps })
        } else if let Some(chain) = (rows.len() <= LONGEST_CHAIN
            && rows.len() * resources.len() <= MOST_CHOICES
            && !rows.iter().any(|&row| instance.is_copy(row)))
        .then(|| chain(instance, rows))
        .flatten()
        {
            let step = |link: Link| Step {
                row: original(rows[link.row]),
                resources: resources_of(link.class.as_slice()),
                span: link.span.without(gap),
                because: link.because.iter().map(|&index| original(rows[index])).collect(),
            };
            (whole, Cause::Chain(chain.into_iter().map(step).collect()))
        } else {
            (whole, Cause::NoArrangement)
        };
    Conflict {
        rows: rows.iter().map(|&row| original(row)).collect(),
        minimal,
        span: span.without(gap),
        resources,
        people: Vec::new(),
        cause,
    }
}

/// A class, and the first and last start on it.
type Starts = (u32, Time, Time);

fn starts(instance: &Instance, row: usize) -> Vec<Starts> {
    instance.choices(row).map(|(class, window)| (class, window.first, window.last)).collect()
}

/// The time that a row holds wherever it starts. It may be empty or backwards.
fn certain(starts: &[Starts], length: Time) -> Span {
    let spans = starts.iter().map(|&(_, first, last)| Span { start: last, end: first + length });
    spans.reduce(overlap).unwrap_or(Span { start: 0, end: 0 })
}

fn overlap(first: Span, second: Span) -> Span {
    Span { start: first.start.max(second.start), end: first.end.min(second.end) }
}

/// A row that must hold `class` during `span`; or without a class, a row that has no place left.
#[derive(Clone)]
struct Link {
    row: usize,
    class: Option<u32>,
    span: Span,
    because: Vec<usize>,
}

/// Repeats one deduction: where the rows that must hold a class fill it, no other row can be.
fn chain(instance: &Instance, rows: &[usize]) -> Option<Vec<Link>> {
    let mut domains: Vec<Vec<Starts>> = rows.iter().map(|&row| starts(instance, row)).collect();
    let mut because: Vec<Vec<usize>> = vec![Vec::new(); rows.len()];
    let length = |index: usize| instance.rows[rows[index]].length;
    let (mut links, mut latest) = (Vec::<Link>::new(), vec![None::<usize>; rows.len()]);
    for _ in 0..MOST_PASSES {
        let known = links.len();
        for (row, domain) in domains.iter().enumerate() {
            let (span, class) = (certain(domain, length(row)), domain[0].0);
            let is_new = latest[row].is_none_or(|link| links[link].span != span);
            if is_new && span.start < span.end && domain.iter().all(|starts| starts.0 == class) {
                latest[row] = Some(links.len());
                links.push(Link { row, class: Some(class), span, because: because[row].clone() });
            }
        }
        for newest in known..links.len() {
            let Link { class: Some(class), span, .. } = links[newest] else { continue };
            let same_class: Vec<usize> =
                latest.iter().flatten().copied().filter(|&link| links[link].class == Some(class)).collect();
            let units = instance.capacity[class as usize] as usize;
            let mut instants: Vec<Time> = same_class
                .iter()
                .map(|&link| links[link].span.start.max(span.start))
                .filter(|&at| at < span.end)
                .collect();
            instants.sort_unstable();
            instants.dedup();
            for instant in instants {
                let holds = |&link: &usize| (links[link].span.start..links[link].span.end).contains(&instant);
                let holders: Vec<usize> = same_class.iter().copied().filter(holds).take(units).collect();
                let Some(full) =
                    holders.iter().map(|&link| links[link].span).reduce(overlap).filter(|_| holders.len() == units)
                else {
                    continue;
                };
                for row in (0..rows.len()).filter(|&row| holders.iter().all(|&link| links[link].row != row)) {
                    let before = full.start.checked_sub(length(row));
                    let around = |&(own, first, last): &Starts| match own == class {
                        true => [
                            before.map(|before| (own, first, last.min(before))),
                            Some((own, first.max(full.end), last)),
                        ],
                        false => [Some((own, first, last)), None],
                    };
                    let left: Vec<Starts> =
                        domains[row].iter().flat_map(around).flatten().filter(|starts| starts.1 <= starts.2).collect();
                    if left != domains[row] {
                        because[row].extend(&holders);
                        domains[row] = left;
                    }
                    if domains[row].is_empty() {
                        links.push(Link {
                            row,
                            class: None,
                            span: instance.reach(rows[row]),
                            because: because[row].clone(),
                        });
                        return Some(leading_to_last(links));
                    }
                }
            }
        }
        if links.len() == known {
            break;
        }
    }
    None
}

/// Keeps the links that the last one rests on, and turns their reasons from links into rows.
fn leading_to_last(links: Vec<Link>) -> Vec<Link> {
    let mut is_needed = vec![false; links.len()];
    let mut kept = Vec::new();
    for (index, link) in links.iter().enumerate().rev() {
        if is_needed[index] || link.class.is_none() {
            link.because.iter().for_each(|&earlier| is_needed[earlier] = true);
            let mut because: Vec<usize> = link.because.iter().map(|&earlier| links[earlier].row).collect();
            because.sort_unstable();
            because.dedup();
            kept.push(Link { because, ..link.clone() });
        }
    }
    kept.reverse();
    kept
}
