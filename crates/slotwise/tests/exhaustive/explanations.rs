//! Conflicts, reasons, what-if values and remedies.

use crate::search::{self, all_fit};
use crate::{for_seeds, generate::mixture};
use slotwise::fit::{self, Problem};
use slotwise::{Cause, Change, Closure, Options, Reason, Status};

#[test]
fn conflicts_are_minimal_disjoint_and_complete() {
    for_seeds(2000, |random| {
        let mut case = mixture(random, 8);
        case.problem.jobs.iter_mut().for_each(|job| job.required = random.u8(..8) > 0);
        let (outcome, problem) = (case.solve(&Options::default()), &case.problem);
        assert_eq!(outcome.status == Status::Impossible, !outcome.conflicts.is_empty());
        let mut rest: Vec<usize> = (0..problem.jobs.len()).filter(|&row| problem.jobs[row].required).collect();
        for conflict in &outcome.conflicts {
            assert!(conflict.minimal && !all_fit(problem, conflict.rows.clone()), "{case:?}");
            for dropped in &conflict.rows {
                assert!(all_fit(problem, conflict.rows.iter().copied().filter(|row| row != dropped)), "{case:?}");
                rest.remove(rest.binary_search(dropped).unwrap());
            }
            let Cause::Chain(steps) = &conflict.cause else { continue };
            assert!(steps.last().unwrap().resources.is_empty());
            for (index, step) in steps.iter().enumerate() {
                assert!(step.because.iter().all(|&row| steps[..index].iter().any(|earlier| earlier.row == row)));
            }
        }
        assert!(!outcome.more_conflicts && all_fit(problem, rest));
    });
}

#[test]
fn reasons_are_true() {
    for_seeds(2000, |random| {
        let case = mixture(random, 8);
        let (outcome, problem) = (case.solve(&Options::default()), &case.problem);
        for left in &outcome.left_out {
            let (job, plan) = (&problem.jobs[left.row], outcome.plan.as_ref().unwrap());
            let mut freed = problem.clone();
            freed.stock.closures.clear();
            match &left.reason {
                Reason::Competes { span, rivals, rival_count, .. } => {
                    assert!(all_fit(problem, [left.row]) && !rivals.is_empty() && rivals.len() <= *rival_count);
                    for &rival in rivals {
                        let (start, rival) =
                            (plan.iter().find(|placed| placed.row == rival).unwrap().start, &problem.jobs[rival]);
                        assert!(
                            start - rival.before < span.end + problem.stock.gap
                                && start + rival.duration + rival.after + problem.stock.gap > span.start
                        );
                    }
                }
                Reason::Closed => assert!(!all_fit(problem, [left.row]) && all_fit(&freed, [left.row])),
                Reason::WindowTooShort { longest, .. } => {
                    assert!(*longest < job.duration && !all_fit(&freed, [left.row]))
                }
                Reason::NoResource(_) => {
                    freed.jobs[left.row].windows.iter_mut().for_each(|window| window.deadline += 9);
                    assert!(!all_fit(&freed, [left.row]));
                }
                other => panic!("{other:?}"),
            }
        }
    });
}

#[test]
fn what_if_values_are_the_best() {
    for_seeds(1500, |random| {
        let case = mixture(random, 7);
        let mut expected = vec![None; case.problem.jobs.len()];
        search::any_plan(&case.problem, &mut |plan| {
            let value = Some(search::value(&case.problem, plan));
            plan.iter().for_each(|placed| expected[placed.row] = expected[placed.row].max(value));
            false
        });
        let mut options = Options::default();
        options.what_if = true;
        let answers = case.solve(&options).what_if;
        assert_eq!(answers.iter().map(|answer| answer.value).collect::<Vec<_>>(), expected, "{case:?}");
        assert!(answers.iter().all(|answer| answer.proved));
    });
}

fn with_copy(problem: &Problem, original: usize) -> Problem {
    let (mut wider, copy) = (problem.clone(), problem.stock.resources.len());
    wider.stock.resources.push(problem.stock.resources[original].clone());
    let own = problem.stock.closures.iter().filter(|closure| closure.resource == Some(original));
    wider.stock.closures.extend(own.map(|closure| Closure::new(closure.span.start, closure.span.end, Some(copy))));
    let lists = wider.needs.iter_mut().filter_map(|needs| needs.allowed.as_mut());
    lists.filter(|allowed| allowed.contains(&original)).for_each(|allowed| allowed.push(copy));
    wider
}

fn fits_with_copies(problem: &fit::Problem, rows: &[usize], originals: usize, copies: usize) -> bool {
    match copies {
        0 => all_fit(problem, rows.to_vec()),
        _ => (0..originals)
            .any(|original| fits_with_copies(&with_copy(problem, original), rows, original + 1, copies - 1)),
    }
}

#[test]
fn remedies_work_and_are_the_least() {
    for_seeds(1000, |random| {
        let case = mixture(random, 6);
        let mut options = Options::default();
        options.remedies = true;
        let (remedies, problem) = (case.solve(&options).remedies, &case.problem);
        let placeable = (0..problem.jobs.len()).filter(|&row| all_fit(problem, [row]));
        assert_eq!(
            all_fit(problem, placeable),
            !remedies.iter().any(|remedy| matches!(remedy.change, Change::ExtraResources(_)))
        );
        for remedy in remedies {
            assert!(remedy.least);
            let rows: Vec<usize> = (0..problem.jobs.len()).filter(|row| !remedy.beyond_help.contains(row)).collect();
            match remedy.change {
                Change::ExtraResources(copies) => {
                    let originals: Vec<usize> =
                        copies.iter().flat_map(|&(original, count)| vec![original; count]).collect();
                    assert!(all_fit(
                        &originals.iter().fold(problem.clone(), |wider, &original| with_copy(&wider, original)),
                        rows.clone()
                    ));
                    assert!(
                        !fits_with_copies(problem, &rows, problem.stock.resources.len(), originals.len() - 1),
                        "{case:?}"
                    );
                }
                Change::LaterDeadlines(least) => {
                    let fits = |by: i64| {
                        let mut later = problem.clone();
                        later.jobs.iter_mut().flat_map(|job| &mut job.windows).for_each(|window| window.deadline += by);
                        all_fit(&later, rows.clone())
                    };
                    assert!(fits(least) && !fits(least - 1), "{case:?}");
                }
                other => panic!("{other:?}"),
            }
        }
    });
}
