//! The simplest argument for why some rows cannot all be placed, and whose time it rests on.

use super::chain::{self, Deduction};
use super::excerpt;
use super::question;
use super::thinning::Thinning;
use crate::model::Instance;
use crate::model::{Detail, Model};
use crate::problem::fit;
use crate::problem::request::Request;
use crate::support::limits::Watch;
use crate::{Cause, Conflict, Span, Step, Time};

/// The effort for whether the rows still fail without some people. If that stays open, they are kept.
pub(super) const ROUNDS_WITHOUT_PEOPLE: u32 = 6;

/// `jobs` are first rows of the model, in order.
pub(super) fn describe(request: &dyn Request, model: &Model, jobs: &[usize], minimal: bool, watch: &Watch) -> Conflict {
    let (rows, gap): (Vec<usize>, _) =
        (jobs.iter().map(|&row| model.origin[row] as usize).collect(), request.stock().gap);
    if model.instance.links.is_none() {
        let Argument { span, resources, cause } = by_resources(model, jobs, gap, |row| model.origin[row] as usize);
        return Conflict { rows, rules: Vec::new(), minimal, span, resources, people: Vec::new(), cause };
    }

    // Busy times narrow the windows, so the argument is made without the people who are not to blame.
    let (whole, originals) = excerpt::of(request, rows.iter().copied());
    let blamed = people_to_blame(&whole, watch);
    let problem = excerpt::with_people(&whole, |person| blamed.contains(&person));
    let model = Model::new(&problem, Detail::default());
    let all_rows: Vec<usize> = (0..model.instance.len()).collect();
    let Argument { span, resources, cause } =
        by_resources(&model, &all_rows, gap, |row| rows[model.origin[row] as usize]);

    let is_in_all = |person: &&usize| rows.len() > 1 && problem.links.iter().all(|links| links.who.contains(person));
    let by_one_person = blamed.iter().find(is_in_all).and_then(|&person| by_person(&model.instance, originals[person]));
    let (span, cause) = by_one_person.unwrap_or((span, cause));
    let mut people: Vec<usize> = blamed.into_iter().map(|person| originals[person]).collect();
    people.sort_unstable();
    Conflict { rows, rules: Vec::new(), minimal, span, resources, people, cause }
}

fn people_to_blame(problem: &fit::Problem, watch: &Watch) -> Vec<usize> {
    let attempt = |kept: &[usize]| {
        let mut is_kept = vec![false; problem.stock.people.len()];
        for &person in kept {
            is_kept[person] = true;
        }
        question::all_fit(
            excerpt::with_people(problem, |person| is_kept[person]),
            &[],
            &[],
            ROUNDS_WITHOUT_PEOPLE,
            watch,
        )
    };
    let mut thinning = Thinning::new(excerpt::people_who_matter(problem).into_iter().rev().collect());
    thinning.pass(thinning.undecided.len(), attempt, watch);
    thinning.into_members()
}

struct Argument {
    /// Without the gap.
    span: Span,
    resources: Vec<usize>,
    cause: Cause,
}

/// `original` gives the user's row for one of the model.
fn by_resources(model: &Model, rows: &[usize], gap: Time, original: impl Fn(usize) -> usize) -> Argument {
    let instance = &model.instance;
    let resources_of = |classes: &[u32]| {
        let members = classes.iter().flat_map(|&class| &model.members[class as usize]);
        let mut resources: Vec<usize> = members.map(|&member| member as usize).collect();
        resources.sort_unstable();
        resources
    };
    let resources = resources_of(&instance.classes_of(rows.iter().copied()));
    let whole = rows.iter().map(|&row| instance.reach(row)).reduce(Span::hull).unwrap_or(Span { start: 0, end: 0 });

    let held_anyway = |&row: &usize| {
        instance
            .windows(row)
            .iter()
            .map(move |window| Span { start: window.last, end: window.first + instance.rows[row].length })
    };
    let held_by_all = rows.iter().flat_map(held_anyway).reduce(Span::overlap).filter(|span| span.start < span.end);
    let needed: i128 = rows.iter().map(|&row| i128::from(instance.rows[row].length)).sum();
    let available = i128::from(whole.end.abs_diff(whole.start)) * resources.len() as i128;

    let (span, cause) = if let Some(span) = held_by_all.filter(|_| rows.len() > resources.len()) {
        (span, Cause::Overfull)
    } else if needed > available {
        // No gap is needed after the last row on each resource.
        let last_gaps = i128::from(gap) * resources.len() as i128;
        (whole, Cause::Overloaded { needed: needed - last_gaps, available: available - last_gaps })
    } else if let Some(chain) = chain::find(instance, rows, resources.len()) {
        let step = |deduction: Deduction| Step {
            row: original(rows[deduction.row]),
            resources: resources_of(deduction.class.as_slice()),
            span: deduction.span.without(gap),
            because: deduction.because.iter().map(|&index| original(rows[index])).collect(),
        };
        (whole, Cause::Chain(chain.into_iter().map(step).collect()))
    } else {
        (whole, Cause::NoArrangement)
    };
    Argument { span: span.without(gap), resources, cause }
}

/// The argument for rows that all need one person, if their times alone make it.
fn by_person(instance: &Instance, person: usize) -> Option<(Span, Cause)> {
    let links = instance.links.as_ref()?;
    let gap = links.people.gap;
    let attended = |row: usize| links.of_row[row].duration + gap;
    let (mut certain, mut spans) = (Span { start: Time::MIN, end: Time::MAX }, Vec::new());
    for row in instance.jobs() {
        for window in instance.windows(row) {
            let [first, last] = [window.first, window.last].map(|start| start + links.of_row[row].lead);
            certain = certain.overlap(Span { start: last, end: first + attended(row) });
            spans.push(Span { start: first, end: last + attended(row) });
        }
    }
    if certain.start < certain.end {
        return Some((certain.without(gap), Cause::PersonTwice { person }));
    }

    let stretches = Span::joined(spans);
    // No gap is needed after the last row of each stretch.
    let last_gaps = i128::from(gap) * stretches.len() as i128;
    let available = stretches.iter().map(|span| i128::from(span.end.abs_diff(span.start))).sum::<i128>() - last_gaps;
    let needed = instance.jobs().map(|row| i128::from(attended(row))).sum::<i128>() - last_gaps;
    let whole = stretches.into_iter().reduce(Span::hull)?;
    (needed > available).then(|| (whole.without(gap), Cause::PersonOverloaded { person, needed, available }))
}
