//! Linked rows as one integer programme.
//!
//! Its variables say which bundles are placed, at which start each job runs, how many units of each class it takes
//! then, and which classes a series or a group uses. One variable serves for several of these wherever they must be
//! equal.

use super::cliques::{self, Claim, limit_peaks};
use super::jobs::{Bundle, Jobs, Spot, Units};
use super::starts::{self, Start};
use super::twins::{Twins, Uses};
use crate::model::links::CostKind;
use crate::model::{Cost, Instance, Plan};
use crate::solve::standing::{Aim, Standing};
use crate::{Time, Value};
use slotwise_engine::{Constraint, Programme, Term, merged};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// Each solver wants other variables.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// As few as can be, since a relaxation is the quicker the smaller it is.
    Lean,
    /// One for each start too, so that a clause can speak of a time without naming a resource.
    WithStarts,
    /// One for each step of a job's delay as well, so that a core can speak of being late without naming a start.
    InSteps,
}

/// How large a programme may be.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    /// Triples of a job, a start and a class.
    pub choices: usize,
    /// Terms in the limits of the classes and the people.
    pub entries: usize,
}

/// The way back from a solution to a plan.
pub(super) struct Key {
    /// For each job, its starts.
    choices: Vec<Vec<StartChoice>>,
    /// The value, or the negated cost, where all variables are 0.
    pub constant: i64,
}

/// A start of a job.
struct StartChoice {
    start: Time,
    /// The variables of which one is 1 if the start is taken: its own, or else those of its counters.
    variables: Vec<u32>,
    counters: Vec<Counter>,
}

/// The variable that counts a job's units of a class at one start.
struct Counter {
    class: u32,
    marks: Cost,
    variable: u32,
}

/// A sum of variables and a constant.
#[derive(Default)]
struct Sum {
    terms: Vec<Term>,
    constant: i64,
}

impl StartChoice {
    /// Terms that add up to `factor` if the start is taken.
    fn terms(&self, factor: i64) -> impl Iterator<Item = Term> {
        self.variables.iter().map(move |&variable| Term::new(variable, factor))
    }
}

impl Key {
    pub fn plan(&self, jobs: &Jobs, values: &[i32]) -> Plan {
        let spot = |choices: &Vec<StartChoice>| {
            let choice =
                choices.iter().find(|choice| choice.variables.iter().any(|&variable| values[variable as usize] > 0))?;
            let units = choice
                .counters
                .iter()
                .map(|own| Units { class: own.class, count: values[own.variable as usize] as u32 });
            Some(Spot { start: choice.start, units: units.filter(|units| units.count > 0).collect() })
        };
        jobs.plan(&self.choices.iter().map(spot).collect::<Vec<_>>())
    }
}

/// The programme for what `standing` seeks, unless it would be larger than `most`.
pub(super) fn state(
    instance: &Instance,
    jobs: &Jobs,
    standing: &Standing,
    most: Size,
    form: Form,
) -> Option<(Programme, Key)> {
    let starts = starts::list(instance, jobs, most.choices)?;
    let items = 2 * (instance.len() + jobs.bundles.len()) as i64;
    let mut builder = ProgrammeBuilder {
        instance,
        jobs,
        // The relaxation of a cost is often tight, and then only the plan is missing.
        programme: Programme { items, dives_first: standing.aim == Aim::Cost, ..Programme::default() },
        starts,
        placed: Vec::new(),
        series: Vec::new(),
        choices: jobs.list.iter().map(|_| Vec::new()).collect(),
        twins: Twins::new(instance),
        room: most.entries,
        form,
    };
    for bundle in &jobs.bundles {
        builder.add_bundle(bundle)?;
    }
    builder.limit_classes()?;
    builder.limit_lots()?;
    builder.limit_people()?;
    let constant = match standing.aim {
        Aim::All => builder.place_all(),
        Aim::Value => builder.raise_value(),
        Aim::Cost => builder.lower_cost(standing)?,
    };

    let ProgrammeBuilder { mut programme, choices, twins, series, .. } = builder;
    programme.constraints.extend(twins.in_order_of_first_use());
    if standing.aim == Aim::Cost {
        programme.leading.extend(twins.uses().chain(series));
        programme.leading.sort_unstable();
    }
    Some((programme, Key { choices, constant }))
}

struct ProgrammeBuilder<'a> {
    instance: &'a Instance,
    jobs: &'a Jobs,
    programme: Programme,
    /// For each job that has no variables yet.
    starts: Vec<Vec<Start>>,
    /// For each bundle, the variable that says whether it is placed.
    placed: Vec<u32>,
    /// Those of the series.
    series: Vec<u32>,
    choices: Vec<Vec<StartChoice>>,
    twins: Twins,
    /// The entries that may still be added. A step that needs more fails.
    room: usize,
    form: Form,
}

impl ProgrammeBuilder<'_> {
    fn add_limit(&mut self, terms: impl IntoIterator<Item = Term>, limit: i64) {
        let terms = merged(terms);
        if !terms.is_empty() {
            self.programme.constraints.push(Constraint::at_most(terms, limit));
        }
    }

    /// Makes the `parts` add up to `factor` times `whole`.
    fn equate(&mut self, parts: impl Iterator<Item = u32>, factor: u32, whole: u32) {
        let terms = merged(parts.map(|part| Term::new(part, 1)).chain([Term::new(whole, -i64::from(factor))]));
        if !terms.is_empty() {
            self.programme.constraints.push(Constraint::exactly(terms, 0));
        }
    }

    fn add_bundle(&mut self, bundle: &Bundle) -> Option<()> {
        let placed = self.programme.add_variable(1);
        self.placed.push(placed);
        if bundle.required {
            self.programme.constraints.push(Constraint::holds(placed));
        }
        let homes = (bundle.jobs.len() > 1).then(|| self.add_homes(bundle, placed));
        for &job in &bundle.jobs {
            self.add_job(job, placed, homes.as_ref());
        }
        homes.map_or(Some(()), |homes| self.limit_by_uses(&bundle.jobs, &homes))
    }

    /// Lets the jobs of a series or group overlap in a class no more than they use it. That follows for whole values,
    /// but it tells the relaxation that a long day needs a whole room.
    fn limit_by_uses(&mut self, jobs: &[usize], uses: &Uses) -> Option<()> {
        let mut claims = BTreeMap::<u32, Vec<Claim>>::new();
        for &job in jobs {
            for choice in &self.choices[job] {
                let span = self.jobs.list[job].held(choice.start);
                for counter in &choice.counters {
                    claims.entry(counter.class).or_default().push(Claim {
                        span,
                        term: Term::new(counter.variable, 1),
                        job,
                        most: 1,
                    });
                }
            }
        }
        for (class, claims) in claims {
            let mut at_peaks = Vec::new();
            limit_peaks(claims, 1, &mut at_peaks, &mut self.room)?;
            for constraint in at_peaks {
                self.add_limit(constraint.terms.into_iter().chain([Term::new(uses[&class], -1)]), 0);
            }
        }
        Some(())
    }

    /// The resources that a series may have.
    fn add_homes(&mut self, bundle: &Bundle, placed: u32) -> Uses {
        let quantity = self.jobs.list[bundle.jobs[0]].quantity();
        let classes = self.twins.within_reach(self.jobs.common_classes(bundle), quantity);
        let homes: Uses = classes.into_iter().map(|class| (class, self.programme.add_variable(1))).collect();
        self.equate(homes.values().copied(), quantity, placed);
        self.twins.add_user(homes.clone());
        self.series.push(placed);
        homes
    }

    fn add_job(&mut self, job: usize, placed: u32, homes: Option<&Uses>) {
        let (quantity, starts) = (self.jobs.list[job].quantity(), std::mem::take(&mut self.starts[job]));
        let (has_one_start, mut choices) = (starts.len() == 1, Vec::new());
        for Start { time, mut offers } in starts {
            offers.retain(|offer| homes.is_none_or(|homes| homes.contains_key(&offer.class)));
            let needs_own = self.form != Form::Lean || quantity > 1 || !self.jobs.list[job].people.is_empty();
            let own = if has_one_start { Some(placed) } else { needs_own.then(|| self.programme.add_variable(1)) };
            let mut counters = Vec::new();
            for offer in &offers {
                let counter = match (homes, own) {
                    (Some(homes), _) if has_one_start => homes[&offer.class],
                    (_, Some(own)) if quantity == 1 && offers.len() == 1 => own,
                    _ => self.programme.add_variable(quantity.min(self.instance.capacity[offer.class as usize])),
                };
                counters.push(Counter { class: offer.class, marks: offer.marks, variable: counter });
            }
            let mut variables: Vec<u32> = counters.iter().map(|counter| counter.variable).collect();
            if let Some(own) = own {
                self.equate(variables.into_iter(), quantity, own);
                variables = vec![own];
            }
            choices.push(StartChoice { start: time, variables, counters });
        }

        self.equate(choices.iter().flat_map(|choice| choice.variables.iter().copied()), 1, placed);
        for (&class, &home) in homes.into_iter().flatten() {
            let counters = choices.iter().flat_map(|choice| &choice.counters);
            self.equate(counters.filter(|counter| counter.class == class).map(|counter| counter.variable), 1, home);
        }
        self.choices[job] = choices;
    }

    fn limit_classes(&mut self) -> Option<()> {
        let (mut claims, constraints) =
            (vec![Vec::new(); self.instance.capacity.len()], &mut self.programme.constraints);
        for (number, (job, choices)) in self.jobs.list.iter().zip(&self.choices).enumerate() {
            for choice in choices {
                for &Counter { class, variable, .. } in &choice.counters {
                    let most = job.quantity().min(self.instance.capacity[class as usize]).into();
                    claims[class as usize].push(Claim {
                        span: job.held(choice.start),
                        term: Term::new(variable, 1),
                        job: number,
                        most,
                    });
                    // A job takes its units at one start, though the relaxation may spread them.
                    if most < job.quantity().into() && choices.len() > 1 {
                        let terms = merged(choice.terms(-most).chain([Term::new(variable, 1)]));
                        constraints.push(Constraint::at_most(terms, 0));
                    }
                }
            }
        }
        for (claims, &capacity) in claims.into_iter().zip(&self.instance.capacity) {
            limit_peaks(claims, capacity.into(), constraints, &mut self.room)?;
        }
        Some(())
    }

    /// Counts the units of each menu in whole lots of some job's quantity. Three rooms hold one pair, though the
    /// relaxation would put one and a half there.
    fn limit_lots(&mut self) -> Option<()> {
        let jobs = self.jobs;
        let several = || jobs.list.iter().enumerate().filter(|(_, job)| job.quantity() > 1);
        let menus_and_lots: BTreeSet<(&[u32], u32)> =
            several().map(|(_, job)| (jobs.classes(job), job.quantity())).collect();
        for (menu, lot) in menus_and_lots {
            let units: u32 = menu.iter().map(|&class| self.instance.capacity[class as usize]).sum();
            if units.is_multiple_of(lot) {
                continue;
            }
            let mut claims = Vec::new();
            for (number, job) in several().filter(|(_, job)| job.quantity() >= lot && jobs.is_confined(job, menu)) {
                let lots = i64::from(job.quantity() / lot);
                for choice in &self.choices[number] {
                    claims.extend(choice.terms(lots).map(|term| Claim {
                        span: job.held(choice.start),
                        term,
                        job: number,
                        most: lots,
                    }));
                }
            }
            limit_peaks(claims, (units / lot).into(), &mut self.programme.constraints, &mut self.room)?;
        }
        Some(())
    }

    fn limit_people(&mut self) -> Option<()> {
        for clique in cliques::of_people(self.jobs) {
            let mut claims = Vec::new();
            for job in clique {
                for choice in &self.choices[job] {
                    let span = self.jobs.list[job].attendance(choice.start);
                    claims.extend(choice.terms(1).map(|term| Claim { span, term, job, most: 1 }));
                }
            }
            limit_peaks(claims, 1, &mut self.programme.constraints, &mut self.room)?;
        }
        Some(())
    }

    /// This and the next two set the objective, and return its constant.
    fn place_all(&mut self) -> Value {
        self.programme.constraints.extend(self.placed.iter().copied().map(Constraint::holds));
        self.instance.total_value()
    }

    fn raise_value(&mut self) -> Value {
        for (&placed, bundle) in self.placed.iter().zip(&self.jobs.bundles) {
            self.programme.variables[placed as usize].gain = bundle.value;
        }
        0
    }

    fn lower_cost(&mut self, standing: &Standing) -> Option<i64> {
        self.hold_value(standing.value());
        for (&kind, &most) in self.jobs.goals.iter().zip(standing.held_costs()) {
            let Sum { terms, constant } = self.cost(kind)?;
            self.add_limit(terms, most - constant);
        }
        let Sum { terms, constant } = self.cost(self.jobs.goals[self.jobs.goals.len() - 1])?;
        for term in terms {
            self.programme.variables[term.variable as usize].gain -= term.factor;
        }
        Some(-constant)
    }

    fn hold_value(&mut self, value: Value) {
        let (allowed_loss, mut optional) = (self.instance.total_value() - value, Vec::new());
        for (&placed, bundle) in self.placed.iter().zip(&self.jobs.bundles) {
            if bundle.value > allowed_loss {
                self.programme.constraints.push(Constraint::holds(placed));
            } else {
                optional.push(Term::new(placed, -bundle.value));
            }
        }
        let limit = allowed_loss + optional.iter().map(|term| term.factor).sum::<Value>();
        if limit < 0 {
            self.add_limit(optional, limit);
        }
    }

    fn cost(&mut self, kind: CostKind) -> Option<Sum> {
        Some(match kind {
            CostKind::Marks(bit) => self.marks(bit),
            CostKind::Delay => self.delay(),
            CostKind::Switches => {
                let terms = self.jobs.of_group.iter().map(|members| Some(Term::new(self.switches(members)?, 1)));
                Sum { terms: terms.collect::<Option<_>>()?, constant: 0 }
            }
        })
    }

    fn marks(&mut self, bit: Cost) -> Sum {
        let mut sum = Sum::default();
        for (number, job) in self.jobs.list.iter().enumerate() {
            let is_absence_marked = self.instance.marks(job.rows.start, None) & bit != 0;
            let counters = self.choices[number].iter().flat_map(|choice| &choice.counters);
            if is_absence_marked {
                // Few seats save a mark then, and counting those tells the learner which are worth keeping.
                sum.constant += i64::from(job.quantity());
                sum.terms.extend(
                    counters.filter(|counter| counter.marks & bit == 0).map(|counter| Term::new(counter.variable, -1)),
                );
            } else {
                sum.terms.extend(
                    counters.filter(|counter| counter.marks & bit != 0).map(|counter| Term::new(counter.variable, 1)),
                );
            }
        }
        sum
    }

    fn delay(&mut self) -> Sum {
        let mut sum = Sum::default();
        for (number, job) in self.jobs.list.iter().enumerate() {
            let terms = self.choices[number]
                .iter()
                .flat_map(|choice| choice.terms(self.instance.delay(job.target, choice.start)));
            let terms: Vec<Term> = terms.filter(|term| term.factor > 0).collect();
            sum.terms.extend(if self.form == Form::InSteps { self.in_steps(terms) } else { terms });
        }
        sum
    }

    /// The same sum of choices that exclude each other, over variables that each say that it is at least so large.
    fn in_steps(&mut self, mut terms: Vec<Term>) -> Vec<Term> {
        terms.sort_by_key(|term| Reverse(term.factor));
        let mut steps: Vec<Term> = Vec::new();
        for equal in terms.chunk_by(|a, b| a.factor == b.factor) {
            let (is_reached, level) = (self.programme.add_variable(1), equal[0].factor);
            self.equate(equal.iter().chain(steps.last()).map(|term| term.variable), 1, is_reached);
            if let Some(higher) = steps.last_mut() {
                higher.factor -= level;
            }
            steps.push(Term::new(is_reached, level));
        }
        steps
    }

    /// A variable that is at least the number of classes that these jobs use, less one.
    fn switches(&mut self, members: &[usize]) -> Option<u32> {
        let mut uses = Uses::new();
        for &job in members {
            let mut by_class = BTreeMap::<u32, Vec<Term>>::new();
            for counter in self.choices[job].iter().flat_map(|choice| &choice.counters) {
                by_class.entry(counter.class).or_default().push(Term::new(counter.variable, 1));
            }
            for (class, counters) in by_class {
                let is_used = *uses.entry(class).or_insert_with(|| self.programme.add_variable(1));
                self.add_limit(counters.into_iter().chain([Term::new(is_used, -1)]), 0);
            }
        }

        self.limit_by_uses(members, &uses)?;

        let switches = self.programme.add_variable(uses.len() as u32);
        self.add_limit(uses.values().map(|&is_used| Term::new(is_used, 1)).chain([Term::new(switches, -1)]), 1);
        self.twins.add_user(uses);
        Some(switches)
    }
}
