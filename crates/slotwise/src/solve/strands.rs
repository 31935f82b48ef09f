//! Runs two workers side by side for one round, so that both cores work, a proof ends the round, and a proved result is
//! the same whichever was quicker.
//!
//! Each strand works on its own copy of the standing. When one closes the gap, which result counts depends only on what
//! was proved, never on time:
//!
//! - the plan that the round began with is best: it stays, whoever proved that;
//! - a new plan meets the old bound: the improver's counts, if it finds one;
//! - a new plan meets a new bound, or there is no plan: the prover's result counts, if it has one.
//!
//! A strand whose result is sure to count stops the other. A strand that ends early uses the wait for *overtime*, more
//! local search, whose plan is kept aside and is used only if the run ends without a proof.

use super::standing::{Form, StandingOf};
use crate::support::limits::Watch;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use web_time::Instant;

/// Shorter rounds are not worth setting up overtime for.
const LEAST_ROUND_FOR_OVERTIME: Duration = Duration::from_millis(30);

#[derive(Default)]
struct Flags {
    has_begun: AtomicBool,
    has_ended: Arc<AtomicBool>,
    must_stop: Arc<AtomicBool>,
}

/// Improves a plan for a while. It is given a seed.
pub(crate) type Overtime<'a, F> = &'a (dyn Fn(&mut StandingOf<F>, u64, &Watch) + Sync);

pub(crate) fn side_by_side<F: Form>(
    form: &F,
    standing: &mut StandingOf<F>,
    watch: &Watch,
    improver: impl FnOnce(&mut StandingOf<F>, &Watch) + Send,
    prover: impl FnOnce(&mut StandingOf<F>, &Watch) + Send,
    overtime: Option<Overtime<F>>,
) {
    let start = &*standing;
    let flags = [Flags::default(), Flags::default()];
    let race = Race { form, start, watch, began: Instant::now(), overtime };
    let [first, second] = &flags;
    let (improved, proved) = rayon::join(
        || race.run(Strand::Improver, first, second, improver),
        || race.run(Strand::Prover, second, first, prover),
    );

    for (proof, plan) in [(&improved, &improved), (&improved, &proved), (&proved, &improved), (&proved, &proved)] {
        proof.verify_against(plan, watch);
    }
    let in_order = if improved.meets_bound_of(start) { [improved, proved] } else { [proved, improved] };
    if let Some(proof) = in_order.iter().find(|copy| copy.is_closed() && copy.only_proves(start)) {
        return standing.accept_as_best(proof);
    }
    match in_order {
        [closed, _] | [_, closed] if closed.is_closed() => *standing = closed,
        both => {
            for copy in both {
                standing.absorb(form, copy);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Strand {
    Improver,
    Prover,
}

/// What both strands of a round share.
struct Race<'a, F: Form> {
    form: &'a F,
    start: &'a StandingOf<F>,
    watch: &'a Watch,
    began: Instant,
    overtime: Option<Overtime<'a, F>>,
}

impl<F: Form> Race<'_, F> {
    fn run(
        &self,
        side: Strand,
        own: &Flags,
        other: &Flags,
        work: impl FnOnce(&mut StandingOf<F>, &Watch),
    ) -> StandingOf<F> {
        own.has_begun.store(true, Ordering::Relaxed);
        let mut copy = self.start.clone();
        if !own.must_stop.load(Ordering::Relaxed) {
            work(&mut copy, &self.watch.or_until(&own.must_stop));
        }

        let counts_first = if copy.meets_bound_of(self.start) { Strand::Improver } else { Strand::Prover };
        let is_decisive = copy.is_closed() && (copy.only_proves(self.start) || side == counts_first);
        other.must_stop.fetch_or(is_decisive, Ordering::Relaxed);
        own.has_ended.store(true, Ordering::Relaxed);

        let would_wait = !copy.is_closed() && other.has_begun.load(Ordering::Relaxed);
        if let Some(overtime) = self.overtime.filter(|_| would_wait && self.began.elapsed() >= LEAST_ROUND_FOR_OVERTIME)
        {
            work_overtime(self.form, &mut copy, &self.watch.or_until(&other.has_ended), overtime);
        }
        copy
    }
}

fn work_overtime<F: Form>(form: &F, standing: &mut StandingOf<F>, watch: &Watch, overtime: Overtime<F>) {
    let mut own = standing.clone();
    own.take_spare(form);
    let mut seeds = fastrand::Rng::new();
    while !watch.is_over() && !own.is_closed() {
        overtime(&mut own, seeds.u64(..), watch);
    }
    standing.keep_aside(own);
}
