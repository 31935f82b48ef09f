//! Small random problems. An assignment is written as a fit whose windows leave no choice.

use fastrand::Rng;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{Closure, Needs, Options, Outcome, Resource, Stock, assign};

#[derive(Clone, Debug)]
pub struct Case {
    pub problem: Problem,
    pub is_assign: bool,
}

impl Case {
    pub fn assignment(&self) -> assign::Problem {
        let booking = |job: &Job| {
            let mut booking = assign::Booking::new(job.windows[0].earliest, job.windows[0].deadline);
            (booking.needs, booking.value, booking.required) = (job.windows[0].needs, job.value, job.required);
            (booking.before, booking.after) = (job.before, job.after);
            booking
        };
        let mut problem =
            assign::Problem::new(self.problem.jobs.iter().map(booking).collect(), self.problem.stock.clone());
        problem.needs.clone_from(&self.problem.needs);
        problem
    }

    pub fn solve(&self, options: &Options) -> Outcome {
        let outcome = if self.is_assign {
            assign::solve(&self.assignment(), options)
        } else {
            fit::solve(&self.problem, options)
        };
        outcome.unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// Each feature is switched on for some problems only, so that the special methods get their turn.
pub fn mixture(random: &mut Rng, most_rows: usize) -> Case {
    let [is_assign, grades, sizes, features, lists, values, required, buffers, closures, equal, windows] =
        [2, 2, 5, 5, 4, 2, 3, 5, 4, 3, 4].map(|one_in| random.u8(..one_in) == 0);
    let names = ["low", "middle", "high"];
    let resource = |random: &mut Rng| {
        let mut resource = Resource::default();
        resource.grade = grades.then(|| names[random.usize(..3)].to_owned());
        resource.size = sizes.then(|| random.i64(1..4));
        resource.features.extend(["a", "b"].into_iter().filter(|_| features && random.bool()).map(String::from));
        resource
    };
    let count = random.usize(1..=if is_assign { 4 } else { 3 });
    let mut stock = Stock::new((0..count).map(|_| resource(random)).collect());
    stock.grades = names.map(String::from).to_vec();
    stock.gap = i64::from(buffers && random.bool());
    for _ in 0..if closures { random.usize(1..4) } else { 0 } {
        let start = random.i64(0..9);
        stock.closures.push(Closure::new(
            start,
            start + random.i64(0..3),
            (random.u8(..3) > 0).then(|| random.usize(..count)),
        ));
    }
    let needs = |random: &mut Rng| {
        let like = &stock.resources[random.usize(..count)];
        let mut needs = Needs::default();
        needs.grade =
            if random.bool() { like.grade.clone() } else { grades.then(|| names[random.usize(..2)].to_owned()) };
        needs.size = sizes.then(|| random.i64(1..3));
        needs.features = like.features.iter().filter(|_| random.bool()).cloned().collect();
        needs.allowed =
            (lists && random.bool()).then(|| (0..random.usize(1..=count)).map(|_| random.usize(..count)).collect());
        needs
    };
    let needs: Vec<Needs> = (0..4).map(|_| needs(random)).collect();
    let (common, horizon) = (random.i64(1..4), random.i64(2..9));
    let job = |random: &mut Rng| {
        let duration = if equal { common } else { random.i64(1..5) };
        let window = |random: &mut Rng| {
            let (earliest, slack) =
                (random.i64(0..horizon), if is_assign { 0 } else { random.i64(-(windows as i64)..4) });
            let mut window = Window::new(earliest, earliest + duration + slack);
            window.needs = Some(random.usize(..5)).filter(|&index| index < 4);
            window
        };
        let count = if windows && !is_assign { random.usize(1..4) } else { 1 };
        let mut job = Job::new(duration, (0..count).map(|_| window(random)).collect());
        job.value = if values { random.i64(0..6) } else { 1 };
        job.required = required && random.u8(..3) == 0;
        (job.before, job.after) = (i64::from(buffers && random.bool()), i64::from(buffers && random.bool()));
        job
    };
    let mut jobs: Vec<Job> = Vec::new();
    for _ in 0..random.usize(..=most_rows).max(random.usize(..=most_rows)) {
        jobs.push(if !jobs.is_empty() && random.u8(..6) == 0 {
            jobs[random.usize(..jobs.len())].clone()
        } else {
            job(random)
        });
    }
    let mut problem = Problem::new(jobs, stock);
    problem.needs = needs;
    Case { problem, is_assign }
}
