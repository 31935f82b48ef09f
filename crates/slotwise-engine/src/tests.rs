//! Each solver against exhaustive search, and on programmes that are large enough to stop, resume and forget.

use super::*;
use std::cell::Cell;

struct Unlimited;

impl Clock for Unlimited {
    fn is_over(&self) -> bool {
        false
    }
}

const VARIABLES: u32 = 7;

fn random_programme(seed: u64) -> Programme {
    let mut random = fastrand::Rng::with_seed(seed);
    let [gain_scale, factor_scale] = [(); 2].map(|()| [0, 0, 1_234_567, 1 << 44][random.usize(..4)]);
    let mut number = |scale: i64, least: i64| random.i64(least..4) * scale + random.i64(least..4);
    let variables =
        (0..VARIABLES as i32).map(|at| Variable { gain: number(gain_scale, -1), most: 1 + at % 2 }).collect();
    let constraint = |at: u64| {
        let terms = merged((0..VARIABLES).map(|variable| Term::new(variable, number(factor_scale, -1))));
        let limit = 2 * number(factor_scale, 0);
        if (seed + at).is_multiple_of(11) {
            Constraint::exactly(terms, limit)
        } else {
            Constraint::at_most(terms, limit)
        }
    };
    let constraints = (0..4).map(constraint).collect();
    Programme {
        variables,
        constraints,
        items: VARIABLES.into(),
        dives_first: seed.is_multiple_of(2),
        leading: (0..seed as u32 % 3).collect(),
        seed,
    }
}

fn agrees_with_exhaustive_search<S: Solver>(new: impl Fn(Programme) -> S) {
    for seed in 0..3000 {
        let programme = random_programme(seed);
        let point = |code: i32| (0..VARIABLES).map(|at| code / 3i32.pow(at) % 3).collect::<Vec<_>>();
        let is_within = |values: &[i32]| values.iter().zip(&programme.variables).all(|(&value, own)| value <= own.most);
        let solutions =
            (0..3i32.pow(VARIABLES)).map(point).filter(|values| is_within(values) && programme.allows(values));
        let best = solutions.map(|values| programme.objective(&values)).max();

        let mut solver = new(programme.clone());
        while !solver.is_finished() {
            solver.run(500, &Unlimited);
            assert!(best.is_none_or(|best| solver.bound() >= best), "seed {seed}");
        }
        let solution = solver.take_solution();
        assert!(solution.iter().all(|values| programme.allows(values)), "seed {seed}");
        assert_eq!(solution.map(|values| programme.objective(&values)), best, "seed {seed}");
        assert!(best.is_none_or(|best| solver.bound() == best), "seed {seed}");
    }
}

#[test]
fn branching_is_exact_to_the_unit() {
    agrees_with_exhaustive_search(Branching::new);
}

#[test]
fn learning_from_cores_is_exact_to_the_unit() {
    agrees_with_exhaustive_search(|programme| Learner::new(programme, Style::Cores).unwrap());
}

#[test]
fn learning_from_the_relaxation_is_exact_to_the_unit() {
    agrees_with_exhaustive_search(|programme| Learner::new(programme, Style::Relaxed).unwrap());
}

/// A clock that says "stop" at every third look.
#[derive(Default)]
struct Fitful(Cell<u32>);

impl Clock for Fitful {
    fn is_over(&self) -> bool {
        self.0.set(self.0.get() + 1);
        self.0.get().is_multiple_of(3)
    }
}

/// The heaviest choice of pigeons that each have a hole of their own. Clauses are bad at counting, so the proof takes
/// more of them than are kept. Returns the programme and its best objective.
fn pigeons(holes: u32, seed: u64) -> (Programme, i64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let gains: Vec<i64> = (0..=holes).map(|_| random.i64(1..9)).collect();
    let in_hole = |pigeon: u32, hole: u32| Term::new(pigeon * holes + hole, 1);
    let mut programme = Programme { items: holes.into(), ..Programme::default() };
    for (pigeon, &gain) in (0..).zip(&gains) {
        programme.variables.extend((0..holes).map(|_| Variable { gain, most: 1 }));
        programme.constraints.push(Constraint::at_most((0..holes).map(|hole| in_hole(pigeon, hole)).collect(), 1));
    }
    for hole in 0..holes {
        programme.constraints.push(Constraint::at_most((0..=holes).map(|pigeon| in_hole(pigeon, hole)).collect(), 1));
    }
    (programme, gains.iter().sum::<i64>() - gains.iter().min().unwrap())
}

/// The heaviest independent set of a random graph, with its best objective by branch and bound.
fn independent_set(vertices: u32, seed: u64) -> (Programme, i64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let variables = (0..vertices).map(|_| Variable { gain: random.i64(1..20), most: 1 }).collect();
    let pairs = (0..vertices).flat_map(|first| (0..first).map(move |second| [second, first]));
    let edges = pairs.filter(|_| random.u8(..6) == 0);
    let constraints = edges.map(|ends| Constraint::at_most(ends.map(|end| Term::new(end, 1)).into(), 1)).collect();
    let programme = Programme { variables, constraints, items: vertices.into(), ..Programme::default() };
    let mut solver = Branching::new(programme.clone());
    solver.run(u64::MAX / 2, &Unlimited);
    (programme, solver.bound())
}

/// Returns the finished learner, and how often it was taken up.
fn learns_in_fits((programme, best): (Programme, i64), style: Style) -> (Learner, usize) {
    let mut learner = Learner::new(programme.clone(), style).unwrap();
    let clock = Fitful::default();
    let mut runs = 0;
    while !learner.is_finished() {
        learner.run(2_000_000, &clock);
        assert!(learner.bound() >= best && !learner.is_refuted());
        runs += 1;
    }
    let solution = learner.take_solution().unwrap();
    assert!(programme.allows(&solution));
    assert_eq!([programme.objective(&solution), learner.bound()], [best; 2]);
    (learner, runs)
}

#[test]
fn learning_is_exact_after_it_has_deleted_clauses() {
    for seed in 0..2 {
        let (learner, runs) = learns_in_fits(pigeons(8, seed), Style::Cores);
        assert!(learner.deleted_clauses() > 0 && runs > 10, "seed {seed}: {runs}");
    }
}

#[test]
fn learning_is_exact_after_many_stops() {
    for style in [Style::Cores, Style::Relaxed] {
        let runs: usize = (0..6).map(|seed| learns_in_fits(independent_set(50, seed), style).1).sum();
        assert!(runs > 30, "{style:?}: {runs}");
    }
}
