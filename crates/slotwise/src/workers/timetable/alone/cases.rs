//! Small random problems with rules, steps, slots and loads, and every plan of them that the checker accepts.
//!
//! The tests of the public interface use these too.

use fastrand::Rng;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{
    Closure, Days, Extra, Group, Links, Measure, Needs, Per, Person, Placement, Preference, Resource, Rule, Span,
    Stock, Time, Times, Verdict, Violation, Wishes,
};
use std::collections::BTreeSet;

const MEASURES: [Measure; 16] = [
    Measure::Rows,
    Measure::Time,
    Measure::Days,
    Measure::Starts,
    Measure::Resources,
    Measure::AtOnce,
    Measure::Idle,
    Measure::LateStart,
    Measure::Stretch,
    Measure::Pause,
    Measure::Apart,
    Measure::DaysApart,
    Measure::OutOfOrder,
    Measure::Spare,
    Measure::Gaps,
    Measure::TimeInUse,
];

pub const GOALS: [Preference; 7] = [
    Preference::FewestUpgrades,
    Preference::FewestResources,
    Preference::FewestChanges,
    Preference::LeastDelay,
    Preference::FewestSwitches,
    Preference::Preferred,
    Preference::LeastPenalty,
];

/// Draws times that are all multiples of `unit`, so that some problems have a coarser grain than their step.
struct Dice<'a> {
    random: &'a mut Rng,
    unit: Time,
    horizon: Time,
}

impl Dice<'_> {
    fn one_in(&mut self, sides: u8) -> bool {
        self.random.u8(..sides) == 0
    }

    fn length(&mut self, least: Time, most: Time) -> Time {
        self.unit * self.random.i64(least..=most)
    }

    fn span(&mut self, longest: Time) -> Span {
        let start = self.length(0, self.horizon - 1);
        Span { start, end: start + self.length(1, longest) }
    }

    fn stock(&mut self) -> Stock {
        let mut stock = Stock::like(self.random.usize(1..=3));
        stock.grades = vec!["plain".to_owned(), "fine".to_owned()];
        for resource in &mut stock.resources {
            *resource = Resource::of_grade(&stock.grades[usize::from(self.one_in(3))]);
            resource.size = Some(1 + 2 * i64::from(self.one_in(2)));
        }
        for _ in 0..self.random.usize(..3) {
            let (span, resource) = (self.span(1), self.one_in(2).then(|| self.random.usize(..stock.resources.len())));
            stock.closures.push(Closure::new(span.start, span.end, resource));
        }
        stock.people = vec![Person::default(); 2];
        stock.people[0].busy.extend(self.one_in(3).then(|| self.span(2)));
        stock.gap = if self.one_in(4) { self.unit } else { 0 };
        stock
    }

    fn job(&mut self, problem: &mut Problem, has_fixed_time: bool) {
        let (duration, mut needs) = (self.length(1, 2), Needs::of_grade("plain"));
        let start = if self.one_in(2) && !has_fixed_time { 0 } else { self.length(0, self.horizon - 2) };
        let slack = if has_fixed_time { 0 } else { self.length(0, self.horizon) };
        let mut window = Window::new(start, (start + duration + slack).min(self.unit * self.horizon));
        needs.size = self.one_in(2).then(|| self.random.i64(1..=3));
        window.needs = Some(problem.needs.len());
        problem.needs.push(needs);

        let mut job = Job::new(duration, vec![window]);
        (job.value, job.required) = (self.random.i64(0..4), self.one_in(4));
        [job.before, job.after] = [(); 2].map(|()| if self.one_in(10) { self.unit } else { 0 });
        job.pinned_start = (!has_fixed_time && self.one_in(12)).then(|| start + self.length(0, 1));
        (job.slots, job.fills_slots) = (1 + usize::from(self.one_in(4)), self.one_in(2));
        let mut links = Links::with_people((0..2).filter(|_| self.one_in(3)).collect());
        links.series = self.one_in(5).then_some(0);
        links.quantity = 1 + usize::from(links.series.is_none() && self.one_in(8));
        let mut wishes = Wishes::default();
        (wishes.group, wishes.target) = (self.one_in(2).then_some(0), self.one_in(2).then(|| self.span(1).start));
        wishes.preferred.extend(self.one_in(2).then(|| self.random.usize(..problem.stock.resources.len())));
        for _ in 0..1 + usize::from(self.one_in(5)) {
            problem.jobs.push(job.clone());
            problem.links.push(links.clone());
            problem.wishes.push(wishes.clone());
        }
    }

    fn slots(&mut self, day: Time) -> Times {
        let (mut slots, mut start) = (Vec::new(), self.length(0, 1));
        while start < day {
            let end = (start + self.length(1, 2)).min(day);
            slots.push(Span { start, end });
            start = end + if self.one_in(3) { self.unit } else { 0 };
        }
        Times::new(Vec::new(), slots, Vec::new())
    }

    fn rule(&mut self, problem: &Problem) -> Rule {
        let measure = MEASURES[self.random.usize(..MEASURES.len())];
        let is_time = matches!(
            measure,
            Measure::Time
                | Measure::Idle
                | Measure::LateStart
                | Measure::Stretch
                | Measure::Pause
                | Measure::Apart
                | Measure::Gaps
                | Measure::TimeInUse
        );
        let is_in_slots = is_time && problem.rulebook.slots.is_some() && self.one_in(2);
        let (unit, lowest) =
            (if is_time && !is_in_slots { self.unit } else { 1 }, if measure == Measure::Spare { -2 } else { 0 });
        let mut groups = Vec::new();
        for _ in 0..self.random.usize(1..3) {
            let person = self.one_in(3).then(|| self.random.usize(..2));
            let is_in = |dice: &mut Self, row: usize| {
                person.map_or_else(|| !dice.one_in(5), |own| problem.links[row].who.contains(&own))
            };
            let mut group = Group::new((0..problem.jobs.len()).filter(|&row| is_in(self, row)).collect::<Vec<_>>());
            (group.people, group.resource) =
                (Vec::from_iter(person), self.one_in(5).then(|| self.random.usize(..problem.stock.resources.len())));
            if self.one_in(2) {
                group.ranks = group.rows.iter().map(|_| self.random.i64(0..3)).collect();
            }
            let mut limits = [(); 2].map(|()| unit * self.random.i64(lowest..=lowest + 3));
            limits.sort_unstable();
            (group.least, group.most) = [
                (Some(limits[1]), None),
                (None, Some(limits[0])),
                (None, Some(limits[0])),
                (Some(limits[0]), Some(limits[1])),
            ][self.random.usize(..4)];
            groups.push(group);
        }
        let mut rule = Rule::new(measure, groups);
        (rule.per, rule.is_in_slots) =
            ([Per::Plan, Per::Plan, Per::Day, Per::Week][self.random.usize(..4)], is_in_slots);
        (rule.weight, rule.unit) = (self.one_in(2).then(|| self.random.i64(1..4)), 1 + i64::from(self.one_in(4)));
        rule.during = self.one_in(5).then(|| Times::new(vec![self.span(3), self.span(2)], Vec::new(), Vec::new()));
        rule
    }
}

pub fn problem(random: &mut Rng, most_rows: usize, has_fixed_times: bool) -> Problem {
    let (unit, horizon) = if random.u8(..4) == 0 { (2, 4) } else { (1, 8) };
    let mut dice = Dice { random, unit, horizon };
    let mut problem = Problem::new(Vec::new(), dice.stock());
    let rows = dice.random.usize(2..=most_rows);
    while problem.jobs.len() < rows {
        dice.job(&mut problem, has_fixed_times);
    }
    problem.jobs.truncate(rows);
    problem.links.truncate(rows);
    problem.wishes.truncate(rows);

    let day = dice.length(2, 4);
    let mut days = Days::new(day);
    days.monday = 1;
    problem.rulebook.days = Some(days);
    if !has_fixed_times {
        problem.rulebook.slots = dice.one_in(4).then(|| dice.slots(day));
        problem.rulebook.step = dice.one_in(6).then_some(2);
    }
    for _ in 0..dice.random.usize(1..4) {
        let rule = dice.rule(&problem);
        problem.rulebook.rules.push(rule);
    }
    problem.grades_by_window = true;
    problem
}

/// Shares some resources, joins some, and adds a pool. Half of the problems then lose their rules.
pub fn add_loads(random: &mut Rng, problem: &mut Problem) {
    let (resources, kinds) = (&mut problem.stock.resources, random.u8(1..8));
    let [has_shared, has_parts, has_pool] = [1, 2, 4].map(|bit| kinds & bit != 0);
    if has_parts {
        resources.resize(3, resources[0].clone());
        resources[2].parts = [vec![0, 1], vec![0, 1], vec![0], vec![1]][random.usize(..4)].clone();
        resources[1].parts.extend((random.u8(..4) == 0).then_some(0));
    }
    let first_member = resources.len();
    for member in 0..if has_pool { random.usize(1..=3) } else { 0 } {
        let mut own = Resource::default();
        (own.pool, own.person, own.size) =
            (Some(member / 2 * random.usize(..2)), (member < 2 && random.bool()).then_some(member), Some(2));
        own.parts.extend((has_parts && own.person.is_none() && random.u8(..5) == 0).then_some(0));
        resources.push(own);
    }
    for own in resources.iter_mut().filter(|_| has_shared && random.u8(..3) > 0) {
        (own.shared, own.size) = (true, own.size.map(|size| size + 1));
    }

    for links in problem.links.iter_mut().filter(|_| has_pool) {
        for pool in (0..2).filter(|&pool| random.u8(..3 + 6 * pool as u8) < 2).collect::<Vec<_>>() {
            let mut extra = Extra::new(pool, 1 + usize::from(random.u8(..5) == 0));
            extra.pinned.extend((pool == 0 && random.u8(..6) == 0).then_some(first_member));
            links.also.push(extra);
        }
    }
    let (count, closures) = (resources.len(), problem.stock.closures.iter_mut().map(|closure| &mut closure.resource));
    let groups = problem.rulebook.rules.iter_mut().flat_map(|rule| &mut rule.groups).map(|group| &mut group.resource);
    for resource in closures.chain(groups).flatten() {
        *resource = random.usize(..count);
    }
    if random.bool() {
        problem.rulebook.rules.clear();
    }
}

fn is_unit(problem: &Problem, placed: &Placement) -> bool {
    problem.stock.resources[placed.resource].pool.is_none()
}

/// Calls `visit` with every plan that the checker accepts.
pub fn each_plan(problem: &Problem, visit: &mut dyn FnMut(&[Placement], &Verdict)) {
    // What further rows could still put right.
    let is_open = |broken: &Violation| {
        matches!(
            broken,
            Violation::Missing { .. }
                | Violation::Rule(_)
                | Violation::SeriesIncomplete { .. }
                | Violation::BlockIncomplete { .. }
        )
    };
    let mut plain = problem.clone();
    plain.rulebook.rules.retain(|rule| rule.measure == Measure::Spare);
    let may_grow = |plan: &[Placement]| fit::check(&plain, plan).unwrap().violations.iter().all(is_open);

    let mut plans = vec![Vec::new()];
    for (row, job) in problem.jobs.iter().enumerate() {
        let resources = 0..problem.stock.resources.len();
        let taken =
            problem.links[row].quantity + problem.links[row].also.iter().map(|extra| extra.count).sum::<usize>();
        let sets = (0..1u32 << resources.end).filter(|set| {
            set.count_ones() as usize == taken || (problem.links[row].is_divisible && set.count_ones() as usize > taken)
        });
        let starts = job.windows[0].earliest..job.windows[0].deadline;
        let way = |set: u32, start: Time| {
            resources
                .clone()
                .filter(|own| set >> own & 1 == 1)
                .map(|own| Placement::new(row, own, start))
                .collect::<Vec<_>>()
        };
        let ways: Vec<Vec<Placement>> =
            sets.flat_map(|set| starts.clone().map(move |start| way(set, start))).filter(|way| may_grow(way)).collect();
        let grown = plans
            .iter()
            .flat_map(|plan| ways.iter().map(|way| [&plan[..], way].concat()))
            .filter(|plan| may_grow(plan));
        let grown: Vec<Vec<Placement>> = grown.collect();
        plans = if job.required { grown } else { [plans, grown].concat() };
    }
    for plan in plans {
        let verdict = fit::check(problem, &plan).unwrap();
        if verdict.violations.is_empty() {
            visit(&plan, &verdict);
        }
    }
}

/// An earlier plan, which need not be valid.
pub fn previous(random: &mut Rng, problem: &Problem) -> Vec<Placement> {
    let mut plan = Vec::new();
    for (row, job) in problem.jobs.iter().enumerate().filter(|(row, _)| row % 4 != 3) {
        let start =
            random.i64(job.windows[0].earliest..=(job.windows[0].deadline - job.duration).max(job.windows[0].earliest));
        let stock = &problem.stock.resources;
        let of_pool = |pool: Option<usize>| (0..stock.len()).filter(move |&own| stock[own].pool == pool);
        let mut resources = random.choose_multiple(of_pool(None), problem.links[row].quantity);
        for extra in &problem.links[row].also {
            resources.extend(random.choose_multiple(of_pool(Some(extra.pool)), extra.count));
        }
        resources.sort_unstable();
        plan.extend(resources.into_iter().map(|resource| Placement::new(row, resource, start)));
    }
    plan
}

/// What a plan costs by a goal, straight from its definition.
pub fn cost(goal: Preference, problem: &Problem, previous: &[Placement], plan: &[Placement]) -> i128 {
    if goal == Preference::LeastPenalty {
        return fit::check(problem, plan).unwrap().penalty;
    }
    let (units, extras): (Vec<Placement>, Vec<Placement>) = plan.iter().partition(|placed| is_unit(problem, placed));
    let (plan, pool) = (&units[..], |placed: &Placement| problem.stock.resources[placed.resource].pool);
    let is_new_member = |placed: &Placement| {
        let mut old = previous.iter().filter(|old| old.row == placed.row && pool(old) == pool(placed)).peekable();
        old.peek().is_some() && old.all(|old| old.resource != placed.resource)
    };
    let count = |counts: &dyn Fn(&Placement) -> bool, among: &[Placement]| {
        among.iter().filter(|placed| counts(placed)).count() as i128
    };
    let resources = |counts: &dyn Fn(usize) -> bool| {
        plan.iter().filter(|placed| counts(placed.row)).map(|placed| placed.resource).collect::<BTreeSet<_>>().len()
            as i128
    };
    let wishes = |placed: &Placement| &problem.wishes[placed.row];
    let delay = |placed: &Placement| {
        (wishes(placed).target.unwrap_or(problem.jobs[placed.row].windows[0].earliest) - placed.start).abs()
    };
    match goal {
        Preference::FewestUpgrades => count(&|placed| problem.is_upgrade(placed), plan),
        Preference::FewestResources => resources(&|_| true),
        Preference::FewestChanges => {
            count(&|old| is_unit(problem, old) && !plan.contains(old), previous) + count(&is_new_member, &extras)
        }
        Preference::LeastDelay => plan.chunk_by(|a, b| a.row == b.row).map(|units| i128::from(delay(&units[0]))).sum(),
        Preference::FewestSwitches => (resources(&|row| problem.wishes[row].group.is_some()) - 1).max(0),
        _ => count(&|placed| wishes(placed).preferred.iter().any(|&own| own != placed.resource), plan),
    }
}
