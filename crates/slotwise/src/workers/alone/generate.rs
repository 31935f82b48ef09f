//! Small random instances, with costs of every kind.

use crate::model::links::CostKind;
use crate::model::{Cost, Detail, Instance, Model, StartWindow, linking, marking};
use crate::problem::fit::{Job, Problem, Window};
use crate::solve::standing::Aim;
use crate::{Closure, Links, Needs, Person, Repeating, Span, Stock, Time};
use fastrand::Rng;

/// A window without a deadline ends here, which exhaustive search can still go through.
const NO_DEADLINE: Time = 70;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Costs {
    /// Any, with up to two goals that are held.
    Mixed,
    /// Marks on some classes, or on all but an old seat.
    Marks,
    Changes,
    /// Delay from the first start.
    Lateness,
    Switches,
    Resources,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// At most so many, and at least half as many.
    pub rows: usize,
    pub resources: usize,
    pub horizon: Time,
    pub slack: Time,
    pub is_linked: bool,
    /// Whether there is nothing but one window for each row on like resources, and whether lengths are equal too.
    pub is_bare: bool,
    pub has_equal_lengths: bool,
    pub has_endless_rows: bool,
    pub costs: Costs,
}

impl Shape {
    pub const FREE: Self = Self {
        rows: 7,
        resources: 2,
        horizon: 8,
        slack: 3,
        is_linked: false,
        is_bare: false,
        has_equal_lengths: false,
        has_endless_rows: false,
        costs: Costs::Marks,
    };
    pub const FIXED: Self = Self { rows: 9, resources: 3, slack: 0, ..Self::FREE };
    pub const LINKED: Self =
        Self { rows: 6, resources: 3, slack: 2, is_linked: true, costs: Costs::Mixed, ..Self::FREE };
}

/// `None` if it does not come out in the shape.
pub(super) fn instance(shape: Shape, aim: Aim, random: &mut Rng) -> Option<Instance> {
    let problem = problem(shape, random);
    let costs: Vec<Costs> = match (aim, shape.costs) {
        (Aim::All | Aim::Value, _) => Vec::new(),
        (Aim::Cost, Costs::Mixed) => {
            let mut costs = random.choose_multiple(
                [Costs::Marks, Costs::Changes, Costs::Lateness, Costs::Switches, Costs::Resources],
                random.clone().usize(1..=3),
            );
            random.shuffle(&mut costs);
            costs
        }
        (Aim::Cost, only) => vec![only],
    };
    let keeps_resources_apart = costs.contains(&Costs::Changes) || costs.contains(&Costs::Switches);
    let model = Model::new(&problem, Detail { keeps_resources_apart, ..Detail::default() });
    let mut instance = model.instance.clone();
    if shape.is_linked && instance.links.is_none() {
        instance.links = Some(linking::loose(&problem, &model));
    }
    if instance.len() == 0 || instance.is_fixed() != (shape.slack == 0) {
        return None;
    }

    if aim == Aim::All {
        for row in &mut instance.rows {
            (row.value, row.required) = (1, false);
        }
    }
    // Idle rows come after all others.
    let mut order: Vec<usize> = (0..costs.len()).collect();
    order.sort_by_key(|&index| costs[index] == Costs::Resources);
    let mut kinds = vec![CostKind::Delay; costs.len()];
    for (place, index) in order.into_iter().enumerate() {
        kinds[index] = add_costs(&mut instance, costs[index], shape, 1 << place, random);
    }
    if let Some(links) = instance.links.as_mut().filter(|_| aim == Aim::Cost) {
        links.goals = kinds;
    }
    Some(instance)
}

fn span(horizon: Time, random: &mut Rng) -> Span {
    let start = random.i64(0..horizon);
    Span { start, end: start + random.i64(1..3) }
}

fn stock(shape: Shape, random: &mut Rng) -> Stock {
    let mut stock = Stock::like(random.usize(1..=shape.resources));
    if shape.is_bare {
        return stock;
    }
    stock.gap = i64::from(random.u8(..4) == 0);
    let closure =
        |horizon: Time, random: &mut Rng| Closure { span: span(horizon, random), resource: random.bool().then_some(0) };
    if random.u8(..3) == 0 {
        stock.closures.push(closure(shape.horizon, random));
    }
    if shape.has_endless_rows && random.bool() {
        stock.repeating = Some(Repeating::new(6, vec![closure(6, random), closure(6, random)]));
    }
    if shape.is_linked {
        let person = |_| Person {
            busy: Vec::from_iter((random.u8(..4) == 0).then(|| span(shape.horizon, random))),
            ..Person::default()
        };
        stock.people = (0..3).map(person).collect();
    }
    stock
}

fn problem(shape: Shape, random: &mut Rng) -> Problem {
    let mut problem = Problem::new(Vec::new(), stock(shape, random));
    let resources = problem.stock.resources.len();
    let some_resources =
        |_| Needs { allowed: Some((0..2).map(|_| random.usize(..resources)).collect()), ..Needs::default() };
    problem.needs = (0..3).map(some_resources).collect();
    let (scale, usual_length) = ([0, 1, 1, 1_000_000_000][random.usize(..4)], random.i64(1..4));

    for row in 0..random.usize(shape.rows / 2..=shape.rows) {
        let duration = if shape.has_equal_lengths { usual_length } else { random.i64(1..4) };
        let windows = if shape.is_bare || shape.slack == 0 || random.u8(..4) > 0 { 1 } else { 2 };
        let window = |_| {
            let earliest = random.i64(0..shape.horizon);
            let is_endless = shape.has_endless_rows && row < 2;
            let deadline = if is_endless { NO_DEADLINE } else { earliest + duration + random.i64(0..=shape.slack) };
            Window { earliest, deadline, needs: (!shape.is_bare && random.bool()).then(|| random.usize(..3)) }
        };
        let mut job = Job::new(duration, (0..windows).map(window).collect());
        job.value = if scale == 0 { 1 } else { scale * random.i64(0..4) + random.i64(0..3) };
        job.required = random.u8(..12) == 0;
        job.before = i64::from(!shape.is_bare && random.u8(..5) == 0);
        problem.jobs.push(job);

        if shape.is_linked && !shape.is_bare {
            let series = (random.u8(..3) == 0).then(|| random.usize(..2));
            let quantity = if series.map_or(random.u8(..5) == 0, |series| series == 1) { 2 } else { 1 };
            problem.links.push(Links {
                who: (0..3).filter(|_| random.u8(..4) == 0).collect(),
                series,
                quantity,
                ..Links::default()
            });
        }
    }
    problem
}

fn add_costs(instance: &mut Instance, costs: Costs, shape: Shape, bit: Cost, random: &mut Rng) -> CostKind {
    match costs {
        Costs::Marks if random.bool() => {
            *instance = marking::marked(instance, bit, 0, |row, sets| {
                let on_one_class = |window: &StartWindow| {
                    let class = random.choice(instance.classes(window)).copied()?;
                    Some(StartWindow { set: sets.number(vec![class]), ..*window })
                };
                Some(instance.windows(row).iter().filter_map(on_one_class).collect())
            });
        }
        Costs::Marks | Costs::Changes => {
            *instance = marking::marked(instance, bit, bit, |row, sets| {
                let choices: Vec<_> = instance.choices(row).collect();
                let (class, window) = random.choice(choices).filter(|_| random.u8(..5) > 0)?;
                let start =
                    instance.first_start(row, window, class, random.i64(window.first..=window.last), window.last)?;
                Some(vec![StartWindow::new(start, start, sets.number(vec![class]))])
            });
        }
        Costs::Resources => {
            let none = vec![0; instance.capacity.len()];
            *instance = marking::resources(instance, &none, &none, &mut Vec::new(), bit).unwrap();
        }
        Costs::Lateness | Costs::Mixed => {
            for row in instance.jobs().collect::<Vec<_>>() {
                let later = if shape.costs == Costs::Mixed && random.bool() { random.i64(0..5) } else { 0 };
                instance.links.as_mut().unwrap().of_row[row].target = Some(instance.reach(row).start + later);
            }
            return CostKind::Delay;
        }
        Costs::Switches => {
            for job in instance.jobs().map(|row| instance.job(row)).collect::<Vec<_>>() {
                let group = (random.u8(..5) > 0).then(|| random.u32(..2));
                for link in &mut instance.links.as_mut().unwrap().of_row[job] {
                    link.group = group;
                }
            }
            return CostKind::Switches;
        }
    }
    CostKind::Marks(bit)
}
