//! Replanning around a pin, as the page does after each drag.

use crate::for_seeds;
use fastrand::Rng;
use slotwise::assign::{self, Booking};
use slotwise::fit::{self, Job, Window};
use slotwise::{Limits, Needs, Options, Placement, Preference, Status, Stock};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

fn only(resource: usize) -> Needs {
    let mut needs = Needs::default();
    needs.allowed = Some(vec![resource]);
    needs
}

/// The most value and then the fewest changes, over every way to seat the bookings from `seats.len()` on.
fn best(problem: &assign::Problem, options: &Options, seats: &mut Vec<Option<usize>>) -> Option<(i64, i128)> {
    let Some(booking) = problem.bookings.get(seats.len()) else {
        let value = seats.iter().zip(&problem.bookings).filter(|own| own.0.is_some()).map(|own| own.1.value).sum();
        return Some((
            value,
            -(options.previous.iter().filter(|old| seats[old.row] != Some(old.resource)).count() as i128),
        ));
    };
    let is_free = |resource: usize| {
        let clashes = |other: &Booking| other.start < booking.end && booking.start < other.end;
        booking.needs.is_none_or(|needs| problem.stock.suits(&problem.needs[needs], resource))
            && !seats.iter().zip(&problem.bookings).any(|(&seat, other)| seat == Some(resource) && clashes(other))
    };
    let mut choices: Vec<_> = (0..problem.stock.resources.len()).filter(|&own| is_free(own)).map(Some).collect();
    let is_kept = options.keep && options.previous.iter().any(|old| old.row == seats.len());
    choices.extend((!booking.required && !is_kept).then_some(None));
    let mut found = None;
    for choice in choices {
        seats.push(choice);
        found = found.max(best(problem, options, seats));
        seats.pop();
    }
    found
}

#[test]
fn each_of_several_drags_makes_the_fewest_changes() {
    for_seeds(300, |random| {
        let (resources, rows) = (random.usize(2..=4), random.usize(4..=9));
        let booking = |_| {
            let start = random.i64(0..8);
            let mut booking = Booking::new(start, start + random.i64(1..=4));
            booking.value = random.i64(0..=3);
            booking
        };
        let mut problem = assign::Problem::new((0..rows).map(booking).collect(), Stock::like(resources));
        problem.needs = (0..resources).map(only).collect();
        let mut options = Options::default();
        let mut plan = assign::solve(&problem, &options).unwrap().plan;
        for _ in 0..3 {
            let Some(previous) = plan else { return };
            (options.previous, options.keep) = (previous, random.bool());
            options.preference = Some(Preference::FewestChanges);
            let pinned = &mut problem.bookings[random.usize(..rows)];
            (pinned.needs, pinned.required) = (Some(random.usize(..resources)), true);
            let outcome = assign::solve(&problem, &options).unwrap();
            assert_ne!(outcome.status, Status::Stopped);
            let found = outcome.plan.as_ref().map(|_| (outcome.value, -outcome.goals[0].value));
            assert_eq!(found, best(&problem, &options, &mut Vec::new()));
            plan = outcome.plan;
        }
    });
}

/// A hundred talks in sessions of two hours on three stages, with a little time to spare.
fn festival(random: &mut Rng) -> fit::Problem {
    let talk = |_| {
        let sessions = (0..12).filter(|_| random.u8(..4) > 0).map(|own| Window::new(200 * own, 200 * own + 120));
        let windows = sessions.collect();
        Job::new(10 * random.i64(2..=5), windows)
    };
    let mut problem = fit::Problem::new((0..100).map(talk).collect(), Stock::like(3));
    problem.needs.push(only(0));
    problem.jobs.iter_mut().for_each(|job| job.required = true);
    problem
}

#[test]
fn two_pins_that_clash_among_free_jobs_are_found_in_the_first_round() {
    for_seeds(10, |random| {
        let (mut problem, pins) = (festival(random), [Placement::new(3, 0, 210), Placement::new(70, 0, 220)]);
        for pin in pins {
            let mut window = Window::new(pin.start, pin.start + problem.jobs[pin.row].duration);
            window.needs = Some(0);
            problem.jobs[pin.row].windows = vec![window];
        }
        // Progress is told before each round, so this stops the second, however long the first takes.
        let (cancel, rounds) = (Arc::new(AtomicBool::new(false)), AtomicU32::new(0));
        let mut options = Options::default();
        options.limits = Limits::default()
            .cancel_on(cancel.clone())
            .on_progress(move |_| cancel.store(rounds.fetch_add(1, Ordering::Relaxed) > 0, Ordering::Relaxed));
        assert_eq!(fit::solve(&problem, &options).unwrap().status, Status::Impossible);
    });
}
