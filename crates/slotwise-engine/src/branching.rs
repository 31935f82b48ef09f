//! Branch and bound, which can be left and taken up again.
//!
//! The search dives from the open node with the best bound, so that it finds solutions and lowers the bound in turn. It
//! branches on variables and on slacks; the slack of an item's own constraint says whether the item is left out.

use super::certificate::Certificate;
use super::programme::{Bounds, Programme, Solver};
use super::simplex::{End, Simplex};
use crate::Clock;
use crate::common_divisor;
use std::collections::BinaryHeap;
use std::sync::Arc;

/// Once this many narrowed bounds have been made for nodes, the search goes depth first, which needs no more memory.
const MOST_CHANGES: usize = 1 << 23;
/// A column's two branches are tried out until each has been seen this often.
const RELIABLE_AFTER: f64 = 2.0;
/// How many columns are tried out at one node.
const MOST_TRIALS: usize = 8;

/// A column and its narrower bounds.
type Change = (usize, Bounds);

/// Narrowed bounds, on top of those of a parent.
struct Trail {
    parent: Option<Arc<Trail>>,
    changes: Vec<Change>,
}

impl Drop for Trail {
    /// A long chain would overflow the stack if each link dropped the next.
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut only) = next.and_then(Arc::into_inner) {
            next = only.parent.take();
        }
    }
}

/// The branch that made a node.
#[derive(Clone, Copy)]
struct Branch {
    column: usize,
    bounds: Bounds,
    is_up: bool,
    /// How far it moves the column, and the objective before.
    distance: f64,
    objective: f64,
}

struct Node {
    bound: i64,
    /// The greatest is taken first.
    rank: (i64, u64),
    trail: Option<Arc<Trail>>,
    branch: Option<Branch>,
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.rank == other.rank
    }
}

impl Eq for Node {}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.rank.cmp(&other.rank)
    }
}

/// What moving a column by 1 in one direction has cost the objective: a sum and a count.
#[derive(Clone, Copy, Default)]
struct History {
    lost: f64,
    seen: f64,
}

pub struct Branching {
    programme: Programme,
    /// All gains were divided by this.
    unit: i64,
    simplex: Simplex,
    widest: Vec<Bounds>,
    bounds: Vec<Bounds>,
    narrowed: Vec<usize>,
    /// The node whose bounds are set.
    current: Option<Node>,
    open: BinaryHeap<Node>,
    /// Whether finding a solution still matters more than a small tree.
    is_diving: bool,
    nodes: u64,
    changes: usize,
    histories: Vec<[History; 2]>,
    overall: [History; 2],
    /// Only solutions with at least this objective are of interest.
    wanted: i64,
    /// The least objective that any values could have.
    floor: i64,
    best: Option<Vec<i32>>,
}

impl Branching {
    pub fn new(mut programme: Programme) -> Self {
        let gains = programme.variables.iter().map(|variable| variable.gain.unsigned_abs());
        let unit = gains.fold(0, common_divisor).max(1) as i64;
        for variable in programme.variables.iter_mut() {
            variable.gain /= unit;
        }
        let bounds = programme.tidy();
        let extreme = |sign: i64| {
            programme
                .variables
                .iter()
                .map(|own| (sign * own.gain).max(0).saturating_mul(own.most.into()))
                .fold(0, i64::saturating_add)
        };
        let has_room = bounds.iter().all(|own| own.least <= own.most);
        Self {
            simplex: Simplex::new(&programme, &bounds),
            current: has_room.then(|| Node { bound: extreme(1), rank: (0, 0), trail: None, branch: None }),
            wanted: -extreme(-1),
            floor: -extreme(-1),
            histories: vec![Default::default(); bounds.len()],
            overall: Default::default(),
            is_diving: programme.dives_first,
            widest: bounds.clone(),
            bounds,
            programme,
            unit,
            narrowed: Vec::new(),
            open: BinaryHeap::new(),
            nodes: 0,
            changes: 0,
            best: None,
        }
    }

    pub fn work(&self) -> u64 {
        self.simplex.work
    }

    fn narrow(&mut self, (column, Bounds { least, most }): Change) {
        let bounds = &mut self.bounds[column];
        *bounds = Bounds { least: bounds.least.max(least), most: bounds.most.min(most) };
        self.narrowed.push(column);
    }

    fn pass_on(&mut self, columns: impl IntoIterator<Item = usize>) {
        for column in columns {
            self.simplex.set_bounds(column, self.bounds[column]);
            self.simplex.work += 20;
        }
    }

    /// Drops the tree of the first dive, whose branches were not chosen for a proof.
    fn start_afresh(&mut self) {
        let bound = self.open.drain().map(|node| node.bound).max();
        self.open.extend(bound.map(|bound| Node { bound, rank: (bound, 0), trail: None, branch: None }));
    }

    /// Sets the bounds of the best open node.
    fn jump(&mut self) -> Option<Node> {
        let node = std::iter::from_fn(|| self.open.pop()).find(|node| node.bound >= self.wanted)?;
        let widened = std::mem::take(&mut self.narrowed);
        for &column in widened.iter() {
            self.bounds[column] = self.widest[column];
        }
        for trail in std::iter::successors(node.trail.as_deref(), |trail| trail.parent.as_deref()) {
            for &change in trail.changes.iter() {
                self.narrow(change);
            }
        }
        if let Some(branch) = node.branch {
            self.narrow((branch.column, branch.bounds));
        }
        self.pass_on(widened.into_iter().chain(self.narrowed.clone()));
        Some(node)
    }

    fn certify(&mut self) -> Certificate {
        Certificate::of_objective(&self.programme, &self.bounds, &mut self.simplex)
    }

    fn is_proved_infeasible(&mut self) -> bool {
        Certificate::of_infeasibility(&self.programme, &self.bounds, &mut self.simplex).is_some()
    }

    /// Bounds the node and splits it. Returns the node to go on with, whose bounds are set.
    fn visit(&mut self, mut node: Node, until: u64, clock: &dyn Clock) -> Option<Node> {
        if node.bound < self.wanted {
            return None;
        }
        let mut end = self.simplex.solve(Some(self.wanted), until, clock);
        let mut certificate = self.certify();
        if end == End::CutOff && certificate.bound() >= self.wanted {
            end = self.simplex.solve(None, until, clock);
            certificate = self.certify();
        }
        node.bound = node.bound.min(certificate.bound());
        let objective = self.simplex.objective();
        if let Some(branch) = node.branch.filter(|_| end != End::OutOfWork) {
            self.learn(branch, if end == End::Infeasible { f64::MIN } else { objective });
        }
        if node.bound < self.wanted || (end == End::Infeasible && self.is_proved_infeasible()) {
            return None;
        } else if end == End::OutOfWork {
            return Some(node);
        }
        let fractional = if end == End::Optimal { self.fractional() } else { Vec::new() };
        if fractional.is_empty() {
            self.take_rounded();
            if node.bound < self.wanted {
                return None;
            }
        }
        let mut changes: Vec<Change> = certificate.narrowed(&self.bounds, self.wanted).collect();
        for &change in changes.iter() {
            self.narrow(change);
        }
        self.pass_on(changes.iter().map(|&(column, _)| column));
        let Some((column, value)) = self.choose(fractional, objective, clock).or_else(|| self.any_open_variable())
        else {
            // Every variable is fixed, so there is one point left to check.
            self.take_rounded();
            return None;
        };
        changes.extend(node.branch.map(|branch| (branch.column, branch.bounds)));
        self.changes += changes.len() + 8;
        let trail = Some(Arc::new(Trail { parent: node.trail.take(), changes }));
        let [down, up] = self.branches(column, value, objective).map(|branch| {
            self.nodes += 1;
            let depth_first = self.changes > MOST_CHANGES;
            Node {
                bound: node.bound,
                rank: (if depth_first { i64::MAX } else { node.bound }, self.nodes),
                trail: trail.clone(),
                branch: Some(branch),
            }
        });
        // Taking a choice settles more than refusing it, and for a slack that is downwards.
        let goes_up = if column < self.programme.variables.len() { value.fract() > 0.3 } else { value.fract() > 0.7 };
        let (next, later) = if goes_up { (up, down) } else { (down, up) };
        self.open.push(later);
        let branch = next.branch?;
        self.narrow((branch.column, branch.bounds));
        self.pass_on([branch.column]);
        Some(next)
    }

    fn branches(&self, column: usize, value: f64, objective: f64) -> [Branch; 2] {
        let (Bounds { least, most }, below) = (self.bounds[column], value.floor() as i64);
        let branch = |bounds, is_up, distance| Branch { column, bounds, is_up, distance, objective };
        [
            branch(Bounds { least, most: below }, false, value - value.floor()),
            branch(Bounds { least: below + 1, most }, true, value.floor() + 1.0 - value),
        ]
    }

    fn learn(&mut self, branch: Branch, objective: f64) {
        // Falling below what is wanted is worth as much, however far it falls.
        let lost = (branch.objective - objective.max(self.wanted as f64 - 1.0)).max(0.0) / branch.distance.max(0.05);
        let side = usize::from(branch.is_up);
        for history in [&mut self.histories[branch.column][side], &mut self.overall[side]] {
            (history.lost, history.seen) = (history.lost + lost, history.seen + 1.0);
        }
    }

    /// The basic columns that could be branched on, with their values.
    fn fractional(&self) -> Vec<(usize, f64)> {
        let variables = self.programme.variables.len();
        let is_small = |column: usize| column < variables || self.programme.constraints[column - variables].is_count;
        let values = self.simplex.basis().iter().map(|&column| (column as usize, self.simplex.value(column as usize)));
        values.filter(|&(column, _)| self.simplex.whole_value(column).is_none() && is_small(column)).collect()
    }

    /// Takes the nearest whole point as a solution, if it is one and is wanted.
    fn take_rounded(&mut self) {
        let nearest = |variable: usize| {
            (self.simplex.value(variable).round() as i64).clamp(self.bounds[variable].least, self.bounds[variable].most)
        };
        let values: Vec<i32> = (0..self.programme.variables.len()).map(|variable| nearest(variable) as i32).collect();
        let objective = self.programme.objective(&values);
        if objective >= self.wanted && self.programme.allows(&values) {
            (self.wanted, self.best) = (objective + 1, Some(values));
        }
    }

    /// Where rounding has misled the relaxation, splitting any variable still leads to the end.
    fn any_open_variable(&self) -> Option<(usize, f64)> {
        let open = (0..self.programme.variables.len())
            .filter(|&variable| self.bounds[variable].least < self.bounds[variable].most);
        let variable = open.max_by(|&a, &b| self.simplex.value(a).total_cmp(&self.simplex.value(b)))?;
        let Bounds { least, most } = self.bounds[variable];
        Some((variable, (self.simplex.value(variable).round() - 0.5).clamp(least as f64 + 0.5, most as f64 - 0.5)))
    }

    /// The column whose two branches promise to lower the objective most.
    fn choose(&mut self, mut fractional: Vec<(usize, f64)>, objective: f64, clock: &dyn Clock) -> Option<(usize, f64)> {
        fractional.retain(|&(column, value)| {
            (self.bounds[column].least as f64..self.bounds[column].most as f64).contains(&value)
        });
        let is_leading = |&(column, _): &(usize, f64)| self.programme.leading.binary_search(&(column as u32)).is_ok();
        if fractional.iter().any(is_leading) {
            fractional.retain(is_leading);
        }
        fractional.sort_by(|a, b| self.promise(*b).total_cmp(&self.promise(*a)));
        self.simplex.work += 200 * fractional.len() as u64;

        if self.is_diving {
            return fractional.into_iter().max_by(|a, b| a.1.fract().total_cmp(&b.1.fract()));
        }
        let is_unreliable =
            |&&(column, _): &&(usize, f64)| self.histories[column].iter().any(|history| history.seen < RELIABLE_AFTER);
        let trials: Vec<(usize, f64)> =
            fractional.iter().take(2 * MOST_TRIALS).filter(is_unreliable).take(MOST_TRIALS).copied().collect();
        for (column, value) in trials {
            self.try_out(column, value, objective, clock);
        }
        fractional.into_iter().take(2 * MOST_TRIALS).max_by(|a, b| self.promise(*a).total_cmp(&self.promise(*b)))
    }

    fn promise(&self, (column, value): (usize, f64)) -> f64 {
        let expected = |side: usize, distance: f64| {
            let own = self.histories[column][side];
            let history = if own.seen > 0.0 { own } else { self.overall[side] };
            (history.lost / history.seen.max(1.0) + 1e-3) * distance
        };
        expected(0, value.fract()) * expected(1, 1.0 - value.fract())
    }

    /// Takes some pivots in each branch, to learn what it costs.
    fn try_out(&mut self, column: usize, value: f64, objective: f64, clock: &dyn Clock) {
        const WORK_PER_ROW: u64 = 400;
        let basis = self.simplex.basis().to_vec();
        for branch in self.branches(column, value, objective) {
            self.simplex.set_bounds(column, branch.bounds);
            let until = self.simplex.work + WORK_PER_ROW * basis.len() as u64;
            let end = self.simplex.solve(Some(self.wanted), until, clock);
            let reached = if end == End::Infeasible { f64::MIN } else { self.simplex.objective() };
            self.learn(branch, reached);
            self.simplex.set_bounds(column, self.bounds[column]);
            self.simplex.restore(basis.iter().copied());
        }
    }
}

impl Solver for Branching {
    fn beat(&mut self, objective: i64) {
        self.wanted = self.wanted.max(objective.div_euclid(self.unit).saturating_add(1));
    }

    fn run(&mut self, work: u64, clock: &dyn Clock) {
        let until = self.simplex.work.saturating_add(work);
        while self.simplex.work < until && !clock.is_over() {
            let Some(node) = self.current.take().or_else(|| self.jump()) else { return };
            self.current = self.visit(node, until, clock);
            if self.current.is_none() && std::mem::take(&mut self.is_diving) {
                self.start_afresh();
            }
        }
    }

    fn take_solution(&mut self) -> Option<Vec<i32>> {
        self.best.take()
    }

    fn bound(&self) -> i64 {
        let open = self.open.iter().chain(&self.current).map(|node| node.bound);
        open.fold(self.wanted - 1, i64::max).saturating_mul(self.unit)
    }

    fn is_refuted(&self) -> bool {
        self.is_finished() && self.wanted == self.floor
    }

    fn is_finished(&self) -> bool {
        self.current.is_none() && self.open.is_empty()
    }
}
