//! Rows at fixed times whose classes are many only because of pins and closures.
//!
//! The *pooled* instance has a class for each kind. A pinned row may take any unit of its kind there, and a closure is
//! a required row. That is a relaxation, and small, so it gives the bound; its plan then guides the rows to real units.

use super::search;
use crate::model::kinds::{Kinds, MOST_CHOICES, has_many_classes};
use crate::model::{Instance, Plan, Row, Seat, StartWindow};
use crate::solve::driver::Effort;
use crate::solve::search::Search;
use crate::solve::standing::{Aim, Standing};
use crate::solve::strands::side_by_side;
use crate::solve::worker::{Outlook, Recruit, Round, Worker};
use crate::support::limits::{Totals, Watch};
use crate::workers::fixed::best_fit;
use crate::workers::fixed::exchanges::Exchanges;
use crate::{Span, Time, Value};
use std::sync::Arc;

/// Kinds with no more classes than this are not pooled: they have too little room to work around a pin.
const MOST_CLASSES_APART: usize = 4;

/// The work that a round must have, for each choice, before they are.
const WORK_PER_REAL_CHOICE: u64 = 2000;
/// A turn of exchanges is long enough that setting it up does not count.
const WORK_PER_ROW_IN_A_TURN: u64 = 4000;
/// Closures beyond this many for each row are left out of the relaxation.
const CLOSURES_PER_ROW: usize = 2;

pub(crate) fn for_part(instance: &Instance, standing: &Standing) -> Recruit {
    (instance.is_fixed() && standing.aim != Aim::Cost).then_some(())?;
    Some(Box::new(Pooling::new(instance, kinds(instance)?)))
}

/// The kinds to pool, if that halves the classes.
fn kinds(instance: &Instance) -> Option<Kinds> {
    let all = has_many_classes(instance).then(|| Kinds::new(instance))?;
    let is_small = |class: u32| all.members[all.of_class[class as usize] as usize].len() <= MOST_CLASSES_APART;
    let with_small_apart = Kinds::keeping_apart(instance, is_small);
    let apart = with_small_apart.len() - all.len();
    Some(if apart <= all.len() && 2 * with_small_apart.len() <= instance.capacity.len() {
        with_small_apart
    } else {
        all
    })
}

pub(crate) struct Pooling {
    kinds: Kinds,
    pooled: Instance,
    search: Option<Search>,
    /// The value of the pooled plan that last guided the real one.
    guided_by: i64,
    guide: Plan,
    real: Recruit,
    real_rounds: u32,
}

impl Pooling {
    pub fn new(instance: &Instance, kinds: Kinds) -> Self {
        Self {
            pooled: pooled(instance, &kinds),
            kinds,
            search: None,
            guided_by: -1,
            guide: Plan::new(),
            real: None,
            real_rounds: 0,
        }
    }

    /// Searches the pooled instance for one more round, and follows its plan if that is better than before. Returns
    /// whether it is solved.
    pub fn follow_pooled(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) -> bool {
        let (kinds, pooled) = (&self.kinds, &self.pooled);
        let search = self.search.get_or_insert_with(|| {
            let pool =
                |seat: &Option<Seat>| seat.map(|seat| Seat { class: kinds.of_class[seat.class as usize], ..seat });
            let closures = (instance.len()..pooled.len()).map(|row| pooled.any_seat(row));
            let start = standing.plan.iter().map(pool).chain(closures).collect();
            Search::new(round.toolbox, pooled, Aim::Value, start, watch)
        });
        search.run(Effort::rounds(round.number + 1), &watch.silent());
        let Totals { value, bound, .. } = search.totals();
        standing.limit_value(bound);
        if value > self.guided_by.max(standing.value()) && !watch.is_over() {
            self.guided_by = value;
            let guide = search.answer(pooled).plan;
            let plan = best_fit::solve(instance, kinds, Some(&guide));
            let unseated = (0..instance.len()).filter(|&row| guide[row].is_some() && plan[row].is_none()).collect();
            let wanted = self.guided_by - instance.value(&plan);
            standing
                .offer(instance, Exchanges::new(instance, &plan, round.seed).run(unseated, wanted, round.work, watch));
            self.guide = guide;
        }
        value >= bound
    }
}

/// The rows that the plan leaves out in those stretches of time where it loses more than the guide.
fn worth_trying(instance: &Instance, plan: &Plan, guide: &Plan) -> Vec<usize> {
    let is_out = |plan: &Plan, row: usize| plan.get(row).is_some_and(Option::is_none) && instance.rows[row].value > 0;
    let mut rows: Vec<usize> = (0..instance.len()).filter(|&row| is_out(plan, row) || is_out(guide, row)).collect();
    rows.sort_by_key(|&row| instance.start(row));
    let mut until = Time::MIN;
    let overlaps = |&earlier: &usize, &next: &usize| {
        until = until.max(instance.reach(earlier).end);
        instance.start(next) <= until
    };
    let loss = |plan: &Plan, rows: &[usize]| {
        rows.iter().filter(|&&row| is_out(plan, row)).map(|&row| instance.rows[row].value).sum::<Value>()
    };
    let losing = rows.chunk_by(overlaps).filter(|rows| loss(plan, rows) > loss(guide, rows));
    losing.flatten().copied().filter(|&row| is_out(plan, row)).collect()
}

/// `guide` is the best pooled plan, or empty. Where the plan falls short of it is looked at anew from time to time.
fn exchange(instance: &Instance, standing: &mut Standing, guide: &Plan, round: Round, watch: &Watch) {
    let (mut random, turns) =
        (fastrand::Rng::with_seed(round.seed), (round.work / (WORK_PER_ROW_IN_A_TURN * instance.len() as u64)).max(1));
    for _ in 0..turns {
        if standing.is_closed() || watch.is_over() {
            return;
        }
        let mut waiting = worth_trying(instance, &standing.plan, guide);
        if waiting.is_empty() {
            waiting = worth_trying(instance, &standing.plan, &Plan::new());
        }
        random.shuffle(&mut waiting);
        let exchanges = Exchanges::new(instance, &standing.plan, random.u64(..));
        let plan = exchanges.run(waiting, standing.bound() - standing.value(), round.work / turns, watch);
        standing.by("exchanges").offer(instance, plan);
    }
}

fn pooled(instance: &Instance, kinds: &Kinds) -> Instance {
    let units = |classes: &Vec<u32>| classes.iter().map(|&class| instance.capacity[class as usize]).sum();
    let singles = (0..kinds.len() as u32).map(|kind| vec![kind]);
    let sets = Arc::new(kinds.sets.iter().cloned().chain(singles).collect());
    let mut pooled = Instance::new(sets, kinds.members.iter().map(units).collect());
    for row in 0..instance.len() {
        pooled.push(
            instance.rows[row],
            instance.windows(row).iter().map(|window| StartWindow { meets_closures: false, ..*window }),
        );
    }
    let reaches = (0..instance.len()).map(|row| instance.reach(row));
    let whole = reaches.reduce(|all, own| Span { start: all.start.min(own.start), end: all.end.max(own.end) });
    let Some((closures, whole)) = instance.closures.as_ref().zip(whole) else { return pooled };
    let each_unit = (0..).zip(&instance.capacity).flat_map(|(class, &units)| (0..units).map(move |_| class));
    let closed =
        each_unit.flat_map(|class| closures.calendar(class).closed_during(whole).map(move |span| (class, span)));
    for (class, span) in closed.take(CLOSURES_PER_ROW * instance.len()) {
        // A row's gap may lie in a closure.
        let start = span.start.saturating_add(closures.gap);
        if let Some(length) = span.end.checked_sub(start).filter(|&length| length > 0) {
            let set = kinds.sets.len() as u32 + kinds.of_class[class as usize];
            pooled.push(
                Row { length, value: 0, windows_end: 0, required: true, is_idle: false, absent_cost: 0 },
                [StartWindow::new(start, start, set)],
            );
        }
    }
    pooled
}

impl Worker<Instance> for Pooling {
    fn name(&self) -> &'static str {
        "pooling"
    }

    fn run(&mut self, instance: &Instance, standing: &mut Standing, round: Round, watch: &Watch) -> Outlook {
        let guide = self.guide.clone();
        let improver = |standing: &mut Standing, watch: &Watch| exchange(instance, standing, &guide, round, watch);
        let prover = |standing: &mut Standing, watch: &Watch| {
            let is_solved = self.follow_pooled(instance, standing, round, watch);
            if !is_solved || standing.is_closed() || watch.is_over() {
                return;
            }
            // The real classes can lower the bound, but only once a good deal of work goes a long way on them.
            if instance.size() <= MOST_CHOICES && round.work / WORK_PER_REAL_CHOICE >= instance.size() as u64 {
                self.real = self.real.take().or_else(|| search::for_part(instance, standing));
                if let Some(real) = &mut self.real {
                    real.run(
                        instance,
                        standing,
                        Round { number: self.real_rounds, work: round.work / 2, ..round },
                        watch,
                    );
                }
                self.real_rounds += 1;
            } else {
                exchange(instance, standing, &guide, Round { seed: !round.seed, ..round }, watch);
            }
        };
        let overtime = |standing: &mut Standing, seed: u64, watch: &Watch| {
            exchange(instance, standing, &guide, Round { seed, ..round }, watch)
        };
        side_by_side(instance, standing, watch, improver, prover, Some(&overtime));
        Outlook::Open
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::calendar::Calendar;
    use crate::model::closures::Closures;
    use crate::solve::search::work_of;
    use crate::workers::instances::TOOLBOX;
    use crate::{Closure, Stock};

    /// Two grades of three rooms, with pins and closures.
    fn hotel(random: &mut fastrand::Rng) -> Instance {
        let sets = [vec![0, 1, 2, 3, 4, 5], vec![3, 4, 5]].into_iter().chain((0..6).map(|room| vec![room]));
        let mut instance = Instance::new(Arc::new(sets.collect()), vec![1; 6]);
        let mut stock = Stock::like(6);
        for _ in 0..random.usize(..4) {
            let start = random.i64(0..20);
            stock.closures.push(Closure::new(start, start + random.i64(1..4), Some(random.usize(..6))));
        }
        let (calendars, of_class) = Calendar::of_stock(&stock);
        instance.closures = Some(Closures { calendars: Arc::new(calendars), of_class, gap: random.i64(0..2) });
        for _ in 0..random.usize(10..40) {
            let (start, set) =
                (random.i64(0..20), if random.u8(..4) == 0 { random.u32(2..8) } else { random.u32(..2) });
            let row = Row {
                length: random.i64(2..7),
                value: random.i64(1..3),
                windows_end: 0,
                required: false,
                is_idle: false,
                absent_cost: 0,
            };
            instance.push(row, [StartWindow { meets_closures: true, ..StartWindow::new(start, start, set) }]);
        }
        instance.subset((0..instance.len()).filter(|&row| instance.any_seat(row).is_some()))
    }

    /// Only large instances are pooled, so the tests of the public interface never come here.
    #[test]
    fn agrees_with_the_search_of_the_real_classes() {
        for seed in 0..300 {
            let (instance, watch) = (hotel(&mut fastrand::Rng::with_seed(seed)), Watch::unlimited());
            let best = TOOLBOX.solve(&instance, Aim::Value, vec![None; instance.len()], Effort::FULL, &watch);
            let mut standing =
                Standing::new(&instance, Aim::Value, best_fit::solve(&instance, &Kinds::new(&instance), None));
            let mut search = Pooling::new(&instance, Kinds::new(&instance));
            for number in 0.. {
                let is_allowed =
                    |row: usize| standing.plan[row].is_none_or(|seat| instance.window_of(row, seat).is_some());
                assert!(
                    (0..instance.len()).all(is_allowed)
                        && crate::model::seating::peaks(&instance, &standing.plan).iter().all(|&peak| peak <= 1)
                );
                assert!(standing.value() <= best.totals.value && best.totals.value <= standing.bound(), "seed {seed}");
                if standing.is_closed() {
                    break;
                }
                search.run(
                    &instance,
                    &mut standing,
                    Round { number, seed: number.into(), work: work_of(number, instance.len()), toolbox: &TOOLBOX },
                    &watch,
                );
            }
        }
    }
}
