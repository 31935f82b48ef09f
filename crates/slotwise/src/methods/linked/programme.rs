//! The complete method for linked rows: one integer programme.
//!
//! Its variables say which bundles are placed, at which start each job runs, how many units of each class it takes then,
//! and which resources a series has. One variable serves for several of these wherever they must be equal.

use super::cliques::{self, Claim, limit_peaks, merged};
use super::jobs::{Bundle, Jobs, Spot};
use super::starts::{self, Start};
use crate::engine::{Constraint, Engine, Programme, Variable};
use crate::methods::standing::{Goal, Standing};
use crate::model::links::Measure;
use crate::model::{Cost, Instance, parts};
use crate::support::limits::Watch;
use crate::{Time, Value};
use rustc_hash::FxHashMap;

/// A model is built once a round's work is a fair part of what solving its relaxation takes: this much for each
/// choice and each entry, and 1 for this many pairs of a variable and a constraint.
const WORK_PER_CHOICE: u64 = 300;
const WORK_PER_ENTRY: u64 = 8;
const PAIRS_PER_WORK: usize = 4;
/// Beyond this many choices, or entries, no relaxation would be solved in anybody's patience.
const MOST_CHOICES: u64 = 400_000;
const MOST_ENTRIES: usize = 20_000_000;

/// The model of an instance, once it is affordable.
#[derive(Default)]
pub(crate) struct Exact {
    built: Option<Built>,
    /// It needs more work than this.
    too_large_for: u64,
}

struct Built {
    engine: Engine,
    /// For each job, its starts.
    choices: Vec<Vec<Choice>>,
    /// What is to be minimised, where all variables are 0.
    constant: i64,
    /// The value and the earlier goals that it holds.
    held: (Value, Vec<i64>),
}

/// A start, with the variable that says whether it is taken, and those that count its units of each class.
struct Choice {
    start: Time,
    variable: u32,
    takes: Vec<(u32, Cost, u32)>,
}

impl Exact {
    /// Searches with about this much work, if that is enough to begin. Returns whether it was.
    pub fn run(&mut self, instance: &Instance, jobs: &Jobs, standing: &mut Standing, work: u64, watch: &Watch) -> bool {
        let is_cost = standing.goal == Goal::Cost;
        self.built.take_if(|built| is_cost && built.held != (standing.value, standing.held_costs.clone()));
        if self.built.is_none() && work > self.too_large_for && !watch.is_over() {
            match Built::new(instance, jobs, standing, work) {
                Ok(built) => self.built = Some(built),
                Err(needed) => self.too_large_for = needed,
            }
        }
        let Some(Built { engine, choices, constant, .. }) = &mut self.built else { return false };
        engine.beat(if is_cost { *constant - standing.cost } else { standing.wanted() - 1 - *constant });
        engine.run(work, watch);
        if let Some(values) = engine.take_solution() {
            let spot = |choices: &Vec<Choice>| {
                let choice = choices.iter().find(|choice| values[choice.variable as usize] > 0)?;
                let takes = choice.takes.iter().map(|&(class, _, variable)| (class, values[variable as usize] as u32));
                Some(Spot { start: choice.start, takes: takes.filter(|take| take.1 > 0).collect() })
            };
            standing.offer(instance, jobs.plan(&choices.iter().map(spot).collect::<Vec<_>>()));
        }
        if is_cost {
            standing.limit_cost(constant.saturating_sub(engine.bound()));
        } else {
            standing.limit_value(engine.bound().saturating_add(*constant).max(standing.value));
        }
        true
    }
}

/// A sum of variables and a constant.
#[derive(Default)]
struct Sum {
    terms: Vec<(u32, i64)>,
    constant: i64,
}

struct Builder<'a> {
    instance: &'a Instance,
    jobs: &'a Jobs,
    programme: Programme,
    /// For each bundle, the variable that says whether it is placed.
    placed: Vec<u32>,
    choices: Vec<Vec<Choice>>,
    /// For each class, the first of those that nothing tells from it, and its place among them.
    twins: Vec<(u32, u32)>,
    /// For each first twin, how many resources the series so far could take of its kind.
    series_units: Vec<u32>,
}

impl Built {
    /// Fails with the least work that might be enough.
    fn new(instance: &Instance, jobs: &Jobs, standing: &Standing, work: u64) -> Result<Self, u64> {
        let affordable = (work / WORK_PER_CHOICE).min(MOST_CHOICES);
        let too_many = if affordable < MOST_CHOICES { work } else { u64::MAX };
        let mut starts = starts::list(instance, jobs, affordable as usize).ok_or(too_many)?;
        let mut builder = Builder::new(instance, jobs);
        jobs.bundles.iter().for_each(|bundle| builder.add_bundle(bundle, &mut starts));
        let mut room = MOST_ENTRIES.min((work / WORK_PER_ENTRY) as usize);
        let too_many = if room < MOST_ENTRIES { work } else { u64::MAX };
        builder.limit_classes_and_people(&mut room).ok_or(too_many)?;
        let constant = builder.set_aim(standing);
        let Builder { mut programme, choices, .. } = builder;
        // The relaxation of a cost is often tight, and then only the plan is missing.
        programme.dives_first = standing.goal == Goal::Cost;
        let needed = (programme.variables.len() * programme.constraints.len() / PAIRS_PER_WORK) as u64;
        if needed > work {
            return Err(needed);
        }
        Ok(Self {
            engine: Engine::new(programme),
            choices,
            constant,
            held: (standing.value, standing.held_costs.clone()),
        })
    }
}

impl<'a> Builder<'a> {
    fn new(instance: &'a Instance, jobs: &'a Jobs) -> Self {
        let calendar = |class: u32| instance.closures.as_ref().map(|closures| closures.of_class[class as usize]);
        let kinds = parts::merge_classes(&mut instance.sets.to_vec(), |class| {
            (calendar(class), instance.capacity[class as usize])
        });
        let mut twins = vec![(0, 0); instance.capacity.len()];
        for kind in kinds {
            (0..).zip(&kind).for_each(|(place, &class)| twins[class as usize] = (kind[0], place));
        }
        Self {
            instance,
            jobs,
            programme: Programme { items: 2 * (instance.len() + jobs.bundles.len()) as i64, ..Programme::default() },
            placed: Vec::new(),
            choices: jobs.list.iter().map(|_| Vec::new()).collect(),
            series_units: vec![0; twins.len()],
            twins,
        }
    }

    fn variable(&mut self, most: u32) -> u32 {
        self.programme.variables.push(Variable { gain: 0, most: most as i32 });
        self.programme.variables.len() as u32 - 1
    }

    /// Makes the `parts` add up to `factor` times `whole`.
    fn equate(&mut self, parts: impl Iterator<Item = u32>, factor: u32, whole: u32) {
        let terms = merged(parts.map(|part| (part, 1)).chain([(whole, -i64::from(factor))]).collect());
        self.programme.constraints.extend((!terms.is_empty()).then(|| Constraint::exactly(terms, 0)));
    }

    fn add_bundle(&mut self, bundle: &Bundle, starts: &mut [Vec<Start>]) {
        let placed = self.variable(1);
        self.placed.push(placed);
        if bundle.required {
            self.programme.constraints.push(Constraint::exactly(vec![(placed, 1)], 1));
        }
        let homes = (bundle.jobs.len() > 1).then(|| self.add_homes(bundle, placed));
        for &job in &bundle.jobs {
            let mut own = std::mem::take(&mut starts[job]);
            if let Some(homes) = &homes {
                own.iter_mut()
                    .for_each(|start| start.offers.retain(|offer| homes.iter().any(|home| home.0 == offer.0)));
            }
            self.add_job(job, &own, placed, homes.as_deref());
        }
    }

    /// The resources that a series may have, each with its variable. Among resources that nothing tells apart, series
    /// may as well take them in order, so the first series need only the first.
    fn add_homes(&mut self, bundle: &Bundle, placed: u32) -> Vec<(u32, u32)> {
        let (quantity, mut classes) = (self.jobs.list[bundle.jobs[0]].quantity(), self.jobs.common_classes(bundle));
        for &class in classes.iter().filter(|&&class| self.twins[class as usize].1 == 0) {
            self.series_units[class as usize] += quantity;
        }
        classes.retain(|&class| {
            let (first, place) = self.twins[class as usize];
            place < self.series_units[first as usize]
        });
        let homes: Vec<(u32, u32)> = classes.into_iter().map(|class| (class, self.variable(1))).collect();
        self.equate(homes.iter().map(|home| home.1), quantity, placed);
        homes
    }

    fn add_job(&mut self, number: usize, starts: &[Start], placed: u32, homes: Option<&[(u32, u32)]>) {
        let (quantity, has_one_start) = (self.jobs.list[number].quantity(), starts.len() == 1);
        let mut choices = Vec::new();
        for start in starts {
            let variable = if has_one_start { placed } else { self.variable(1) };
            let take = |&(class, marks): &(u32, Cost)| {
                let home = homes.filter(|_| has_one_start).and_then(|homes| homes.iter().find(|home| home.0 == class));
                let counter = match home {
                    Some(home) => home.1,
                    None if quantity == 1 && start.offers.len() == 1 => variable,
                    None => self.variable(quantity.min(self.instance.capacity[class as usize])),
                };
                (class, marks, counter)
            };
            let takes: Vec<_> = start.offers.iter().map(take).collect();
            self.equate(takes.iter().map(|take| take.2), quantity, variable);
            choices.push(Choice { start: start.time, variable, takes });
        }
        self.equate(choices.iter().map(|choice| choice.variable), 1, placed);
        for &(class, home) in homes.into_iter().flatten() {
            let takes = choices.iter().flat_map(|choice| &choice.takes);
            self.equate(takes.filter(|take| take.0 == class).map(|take| take.2), 1, home);
        }
        self.choices[number] = choices;
    }

    fn limit_classes_and_people(&mut self, room: &mut usize) -> Option<()> {
        let mut by_class = vec![Vec::new(); self.instance.capacity.len()];
        for (number, (job, choices)) in self.jobs.list.iter().zip(&self.choices).enumerate() {
            for (choice, &(class, _, variable)) in
                choices.iter().flat_map(|own| own.takes.iter().map(move |take| (own, take)))
            {
                let most = job.quantity().min(self.instance.capacity[class as usize]).into();
                by_class[class as usize].push(Claim {
                    span: job.held(choice.start),
                    variable,
                    factor: 1,
                    job: number,
                    most,
                });
                // A job takes its units at one start, though the relaxation may spread them.
                if most < job.quantity().into() && choices.len() > 1 {
                    self.programme
                        .constraints
                        .push(Constraint::at_most(merged(vec![(variable, 1), (choice.variable, -most)]), 0));
                }
            }
        }
        for (claims, &capacity) in by_class.into_iter().zip(&self.instance.capacity) {
            limit_peaks(claims, capacity.into(), &mut self.programme.constraints, room)?;
        }
        for clique in cliques::of_people(self.jobs) {
            let claims_of = |&job: &usize| {
                let own = &self.jobs.list[job];
                let claim = move |choice: &Choice| Claim {
                    span: own.attendance(choice.start),
                    variable: choice.variable,
                    factor: 1,
                    job,
                    most: 1,
                };
                self.choices[job].iter().map(claim)
            };
            limit_peaks(clique.iter().flat_map(claims_of).collect(), 1, &mut self.programme.constraints, room)?;
        }
        Some(())
    }

    /// Sets the gains and holds what must be held. Returns the value, or the cost, where all variables are 0.
    fn set_aim(&mut self, standing: &Standing) -> i64 {
        let values = || self.placed.iter().zip(&self.jobs.bundles).map(|(&placed, bundle)| (placed, bundle.value));
        if standing.goal == Goal::All {
            self.programme
                .constraints
                .extend(self.placed.iter().map(|&placed| Constraint::exactly(vec![(placed, 1)], 1)));
            return self.instance.total_value();
        } else if standing.goal == Goal::Value {
            values().for_each(|(placed, value)| self.programme.variables[placed as usize].gain = value);
            return 0;
        }
        let allowed_loss = self.instance.total_value() - standing.value;
        let (needed, optional): (Vec<_>, Vec<_>) =
            values().filter(|own| own.1 > 0).partition(|own| own.1 > allowed_loss);
        let constraints = &mut self.programme.constraints;
        constraints.extend(needed.iter().map(|own| Constraint::exactly(vec![(own.0, 1)], 1)));
        let wanted = optional.iter().map(|own| own.1).sum::<Value>() - allowed_loss;
        constraints.extend(
            (wanted > 0).then(|| Constraint::at_most(optional.iter().map(|own| (own.0, -own.1)).collect(), -wanted)),
        );
        for (&measure, &most) in self.jobs.goals.iter().zip(&standing.held_costs) {
            let Sum { terms, constant } = self.cost(measure);
            let terms = merged(terms);
            self.programme.constraints.extend((!terms.is_empty()).then(|| Constraint::at_most(terms, most - constant)));
        }
        let Sum { terms, constant } = self.cost(self.jobs.goals[self.jobs.goals.len() - 1]);
        terms.into_iter().for_each(|(variable, factor)| self.programme.variables[variable as usize].gain -= factor);
        constant
    }

    fn cost(&mut self, measure: Measure) -> Sum {
        let mut sum = Sum::default();
        for (job, choices) in self.jobs.list.iter().zip(&self.choices) {
            match measure {
                Measure::Marks(bit) => {
                    let absent =
                        i64::from(self.instance.marks(job.rows.start, None) & bit != 0) * i64::from(job.quantity());
                    sum.constant += absent;
                    sum.terms.push((self.placed[job.bundle], -absent));
                    let takes = choices.iter().flat_map(|choice| &choice.takes);
                    sum.terms.extend(takes.filter(|take| take.1 & bit != 0).map(|take| (take.2, 1)));
                }
                Measure::Delay => sum.terms.extend(
                    choices.iter().map(|choice| (choice.variable, self.instance.delay(job.target, choice.start))),
                ),
                Measure::Switches => {}
            }
        }
        if measure == Measure::Switches {
            self.jobs.of_group.iter().for_each(|members| sum.terms.push((self.switches(members), 1)));
        }
        sum
    }

    /// A variable that is at least the number of classes that these jobs use, less one.
    fn switches(&mut self, members: &[usize]) -> u32 {
        let mut is_used = FxHashMap::default();
        let mut terms = Vec::new();
        for &job in members {
            let mut takes: Vec<(u32, u32)> =
                self.choices[job].iter().flat_map(|choice| &choice.takes).map(|take| (take.0, take.2)).collect();
            takes.sort_unstable();
            for own in takes.chunk_by(|a, b| a.0 == b.0) {
                let used = *is_used.entry(own[0].0).or_insert_with(|| self.variable(1));
                terms.push((used, 1));
                let within = merged(own.iter().map(|take| (take.1, 1)).chain([(used, -1)]).collect());
                self.programme.constraints.push(Constraint::at_most(within, 0));
            }
        }
        terms.sort_unstable();
        terms.dedup();
        let switches = self.variable(terms.len() as u32);
        terms.push((switches, -1));
        self.programme.constraints.push(Constraint::at_most(terms, 1));
        switches
    }
}
