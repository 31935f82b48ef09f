//! For fixed times: which bundles to place, if a booking could change resource midway.
//!
//! That leaves a variable for each bundle, Hall's limits at the peaks of demand, and those of the people. It is small
//! enough for long timetables, and its choice can nearly always be given real resources.

use super::cliques::{self, Claim, limit_peaks};
use super::jobs::Jobs;
use crate::Value;
use crate::model::Instance;
use crate::support::limits::Watch;
use crate::workers::fixed::hall::Hall;
use crate::workers::fixed::layout::Layout;
use slotwise_engine::{Branching, Constraint, Programme, Solver, Term, Variable, merged};

/// Beyond this many bundles, or entries, setting the engine up takes a noticeable time, and solving far longer.
const MOST_BUNDLES: usize = 50_000;
const MOST_ENTRIES: usize = 8_000_000;

pub(crate) struct Selection {
    programme: Programme,
    engine: Branching,
    /// The bundle of each variable. The others are in nobody's way, and are worth `certain` together.
    bundles: Vec<usize>,
    certain: Value,
}

impl Selection {
    /// `None` if the instance is too large.
    pub fn new(instance: &Instance, jobs: &Jobs) -> Option<Self> {
        if jobs.bundles.len() > MOST_BUNDLES {
            return None;
        }
        let layout = Layout::new(instance);
        let hall = Hall::new(&layout);
        let bundle_of: Vec<u32> =
            jobs.list.iter().flat_map(|job| job.rows.clone().map(|_| job.bundle as u32)).collect();
        let (units, cells_of) = hall.cells(&layout, 0..layout.len());
        let (mut terms, mut room) = (vec![Vec::new(); units.len()], MOST_ENTRIES);
        for (position, cells) in cells_of.enumerate() {
            room = room.checked_sub(cells.len())?;
            for cell in cells {
                terms[cell as usize].push(Term::new(bundle_of[layout.timeline.row(position)], 1));
            }
        }
        let limit = |(terms, units): (Vec<Term>, i32)| Constraint::at_most(merged(terms), units.into());
        let mut constraints: Vec<Constraint> = terms.into_iter().zip(units).map(limit).collect();
        for clique in cliques::of_people(jobs) {
            let claim = |job: usize| {
                let own = &jobs.list[job];
                Claim { span: own.attendance(own.reach.start), term: Term::new(own.bundle as u32, 1), job, most: 1 }
            };
            limit_peaks(clique.into_iter().map(claim).collect(), 1, &mut constraints, &mut room)?;
        }

        let mut is_limited = vec![false; jobs.bundles.len()];
        for term in constraints.iter().flat_map(|constraint| &constraint.terms) {
            is_limited[term.variable as usize] = true;
        }
        let bundles: Vec<usize> = (0..jobs.bundles.len()).filter(|&bundle| is_limited[bundle]).collect();
        let mut variable_of = vec![0; jobs.bundles.len()];
        for (variable, &bundle) in (0..).zip(&bundles) {
            variable_of[bundle] = variable;
        }
        for term in constraints.iter_mut().flat_map(|constraint| &mut constraint.terms) {
            term.variable = variable_of[term.variable as usize];
        }

        let required = (0..).zip(&bundles).filter(|(_, bundle)| jobs.bundles[**bundle].required);
        constraints.extend(required.map(|(variable, _)| Constraint::holds(variable)));
        let variables: Vec<Variable> =
            bundles.iter().map(|&own| Variable { gain: jobs.bundles[own].value, most: 1 }).collect();
        let certain = instance.total_value() - variables.iter().map(|variable| variable.gain).sum::<Value>();
        let programme = Programme {
            items: variables.len() as i64,
            variables,
            constraints,
            dives_first: true,
            ..Programme::default()
        };
        Some(Self { engine: Branching::new(programme.clone()), programme, bundles, certain })
    }

    /// Begins anew, with ties broken in another way. Of several best choices, some may get real resources and others
    /// not.
    pub fn vary(&mut self, seed: u64) {
        self.engine = Branching::new(Programme { seed, ..self.programme.clone() });
    }

    pub fn is_finished(&self) -> bool {
        self.engine.is_finished()
    }

    /// Seeks a choice that is worth at least `wanted`. Returns a bound that is no lower than `wanted` less 1, and the
    /// bundles that a new best choice leaves out, in order.
    pub fn run(&mut self, wanted: Value, work: u64, watch: &Watch) -> (Value, Option<Vec<usize>>) {
        self.engine.beat(wanted - 1 - self.certain);
        self.engine.run(work, watch);
        let left_out = |values: Vec<i32>| {
            self.bundles.iter().zip(values).filter(|&(_, value)| value == 0).map(|(&bundle, _)| bundle).collect()
        };
        let choice = self.engine.take_solution().map(left_out);
        (self.engine.bound().saturating_add(self.certain), choice)
    }
}
