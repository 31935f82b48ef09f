//! The dual simplex method, for the linear relaxation of a programme.
//!
//! Every variable and every slack has two bounds, so any basis is dual feasible once each other column stands at the
//! right one: there is no first phase, and any basis serves any node of the search. Rows leave by steepest edge, and
//! the ratio test flips bounds as far as that pays.
//!
//! Nothing here is trusted. The search takes the multipliers, and works out in integers what they prove.

use super::equations::{self, Equations};
use super::factors::{Entry, Factors, Lists, NOISE};
use super::programme::{Bounds, Programme};
use crate::Clock;
use std::cmp::Reverse;

/// How far a value may lie outside its bounds.
const TOLERANCE: f64 = 1e-9;
/// No smaller entry is a pivot.
const LEAST_PIVOT: f64 = 1e-9;
/// A pivot below this is passed over if an earlier one is larger.
const SOUND_PIVOT: f64 = 1e-4;
const MOST_CHANGES: usize = 100;
/// The clock is checked after this much work.
const WORK_BETWEEN_CHECKS: u64 = 1 << 21;
/// Gains are raised at random, against ties, by so little that all of it adds this much to the objective.
const PERTURBATION: f64 = 0.02;
/// But by no less than this share of the largest gain, or it would be lost in rounding.
const LEAST_PERTURBATION: f64 = 1e-11;
/// A value this close to a whole number is taken for it. The solution is then checked in integers.
const INTEGRALITY: f64 = 1e-6;
/// Far below any entry that counts, yet far above the numbers at which a processor slows down.
const TRACE: f64 = 1e-100;
const NOT_BASIC: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Optimal,
    /// The objective has fallen below what is wanted.
    CutOff,
    /// The multipliers of [`Simplex::ray`] should show that there is no solution.
    Infeasible,
    OutOfWork,
}

/// A column that the ratio test may pass or stop at. The least is met first. The bits of a number that is not negative
/// are in its order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Breakpoint {
    ratio_bits: u64,
    /// Of equal ratios, the largest pivot is the soundest.
    entry_bits: Reverse<u64>,
    column: u32,
}

/// Columns are the variables and then a slack for each constraint. It minimises the negated, scaled gains.
pub(super) struct Simplex {
    columns: Lists,
    rows: Lists,
    limits: Vec<f64>,
    costs: Vec<f64>,
    /// What each column's value is divided by.
    scales: Vec<f64>,
    gain_scale: f64,
    bounds: Vec<[f64; 2]>,
    values: Vec<f64>,
    /// For each column outside the basis, 1 if it can rise and -1 if it can fall; 0 if it is fixed or basic.
    freedom: Vec<f64>,
    reduced: Vec<f64>,
    basis: Vec<u32>,
    row_of: Vec<u32>,
    /// For each basic column, the squared length of its row of the inverse.
    weights: Vec<f64>,
    /// For each row, the square of how far its column lies outside its bounds, over its weight.
    urgency: Vec<f64>,
    factors: Factors,
    /// What moving columns outside the basis has added to each row, not yet passed on to the basis.
    shift: Vec<f64>,
    is_shifted: bool,
    /// The pivot row, and the columns that have an entry in it.
    pivot_row: Vec<f64>,
    in_pivot_row: Vec<u32>,
    /// Room to list every column and one more.
    listing: Vec<u32>,
    inverse_row: Vec<f64>,
    entering: Vec<f64>,
    breakpoints: Vec<Breakpoint>,
    /// In elementary steps, each about a nanosecond.
    pub work: u64,
}

impl Simplex {
    /// `bounds` are those of every column.
    pub fn new(programme: &Programme, bounds: &[Bounds]) -> Self {
        let (count, size) = (programme.variables.len(), programme.constraints.len());
        let Equations { rows, limits, scales: row_scales } = equations::of(programme);
        let gain_scale =
            programme.variables.iter().map(|variable| variable.gain.abs()).max().unwrap_or(0).max(1) as f64;
        let noise = (PERTURBATION / programme.items.max(1) as f64 / gain_scale).max(LEAST_PERTURBATION);
        let mut random = fastrand::Rng::with_seed(programme.seed + 1);
        let gains = programme.variables.iter().map(|variable| variable.gain as f64 / gain_scale + noise * random.f64());
        let costs: Vec<f64> = gains.map(|gain| -gain).chain((0..size).map(|_| 0.0)).collect();
        let scales: Vec<f64> = (0..count).map(|_| 1.0).chain(row_scales).collect();
        let mut simplex = Self {
            columns: rows.transposed(count + size),
            work: 20 * rows.entries() as u64,
            rows,
            limits,
            reduced: costs.clone(),
            costs,
            bounds: bounds
                .iter()
                .zip(&scales)
                .map(|(bounds, scale)| [bounds.least, bounds.most].map(|bound| bound as f64 / scale))
                .collect(),
            scales,
            gain_scale,
            values: vec![0.0; count + size],
            freedom: vec![0.0; count + size],
            basis: (count as u32..(count + size) as u32).collect(),
            row_of: vec![NOT_BASIC; count + size],
            weights: vec![1.0; count + size],
            urgency: vec![0.0; size],
            factors: Factors::default(),
            shift: vec![0.0; size],
            is_shifted: false,
            pivot_row: vec![0.0; count + size],
            in_pivot_row: Vec::new(),
            listing: vec![0; count + size + 1],
            inverse_row: vec![0.0; size],
            entering: vec![0.0; size],
            breakpoints: Vec::new(),
        };
        simplex.refresh();
        simplex
    }

    fn slacks(&self) -> std::ops::Range<usize> {
        self.values.len() - self.basis.len()..self.values.len()
    }

    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        self.values[column] * self.scales[column]
    }

    /// The value of a variable, if it is as good as whole.
    pub fn whole_value(&self, column: usize) -> Option<i32> {
        let value = self.value(column);
        ((value - value.round()).abs() <= INTEGRALITY).then(|| value.round() as i32)
    }

    pub fn basis(&self) -> &[u32] {
        &self.basis
    }

    /// Goes on from another basis.
    pub fn restore(&mut self, basis: impl Iterator<Item = u32>) {
        self.basis = basis.collect();
        self.refresh();
    }

    /// The gain at the current values, which bounds the relaxation.
    pub fn objective(&mut self) -> f64 {
        self.work += self.values.len() as u64;
        -self.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum::<f64>() * self.gain_scale
    }

    /// Whether the objective is below `wanted` by more than rounding could explain.
    pub fn is_below(&mut self, wanted: i64) -> bool {
        self.objective() < wanted as f64 - 1e-3 - wanted.abs() as f64 * 1e-12
    }

    /// What a unit more of each constraint's limit would gain.
    pub fn multipliers(&self) -> impl Iterator<Item = f64> {
        self.slacks().map(|slack| self.reduced[slack] * self.gain_scale / self.scales[slack])
    }

    /// The multipliers of the last pivot row, up to their sign.
    pub fn ray(&self) -> impl Iterator<Item = f64> {
        self.slacks().map(|slack| self.pivot_row[slack] / self.scales[slack])
    }

    pub fn set_bounds(&mut self, column: usize, bounds: Bounds) {
        self.bounds[column] = [bounds.least, bounds.most].map(|bound| bound as f64 / self.scales[column]);
        match self.row_of[column] {
            NOT_BASIC => self.move_to(column, self.bounds[column][usize::from(self.reduced[column] < 0.0)]),
            row => self.judge(row as usize),
        }
    }

    fn note_freedom(&mut self, column: usize, value: f64) {
        let [least, most] = self.bounds[column];
        self.freedom[column] = f64::from(i8::from(value < most) - i8::from(value > least));
    }

    /// Puts a column that is not basic at one of its bounds.
    fn move_to(&mut self, column: usize, value: f64) {
        self.note_freedom(column, value);
        let step = value - std::mem::replace(&mut self.values[column], value);
        if step != 0.0 {
            for &Entry { index: row, value: factor } in self.columns.get(column).iter() {
                self.shift[row as usize] += factor * step;
            }
            self.is_shifted = true;
        }
    }

    fn pass_on_shift(&mut self) {
        if std::mem::take(&mut self.is_shifted) {
            self.factors.solve(&mut self.shift);
            self.count_solve();
            for row in 0..self.shift.len() {
                if self.shift[row] != 0.0 {
                    self.values[self.basis[row] as usize] -= std::mem::take(&mut self.shift[row]);
                    self.judge(row);
                }
            }
        }
    }

    fn count_solve(&mut self) {
        let (factors, changes) = self.factors.entries();
        self.work += (self.basis.len() + factors + changes / 2) as u64;
    }

    /// How far a column lies above its bounds, or if negative below them.
    #[inline]
    fn excess(&self, column: usize) -> f64 {
        let (value, [least, most]) = (self.values[column], self.bounds[column]);
        if value > most + TOLERANCE {
            value - most
        } else if value < least - TOLERANCE {
            value - least
        } else {
            0.0
        }
    }

    #[inline]
    fn judge(&mut self, row: usize) {
        let column = self.basis[row] as usize;
        self.urgency[row] = self.excess(column).powi(2) / self.weights[column];
    }

    /// Factors the basis anew, and works out all values and reduced costs from scratch.
    fn refresh(&mut self) {
        self.factors = Factors::new(&self.columns, &mut self.basis).unwrap_or_else(|| {
            self.basis = self.slacks().map(|slack| slack as u32).collect();
            self.weights.fill(1.0);
            Factors::new(&self.columns, &mut self.basis).expect("the slacks are triangular")
        });
        self.row_of.fill(NOT_BASIC);
        for (row, &column) in (0..).zip(&self.basis) {
            self.row_of[column as usize] = row;
        }
        let mut prices: Vec<f64> = self.basis.iter().map(|&column| self.costs[column as usize]).collect();
        self.factors.solve_transposed(&mut prices);
        for (shift, limit) in self.shift.iter_mut().zip(&self.limits) {
            *shift = -limit;
        }
        for column in 0..self.values.len() {
            let was_at_top = std::mem::take(&mut self.values[column]) >= self.bounds[column][1];
            if self.row_of[column] != NOT_BASIC {
                (self.reduced[column], self.freedom[column]) = (0.0, 0.0);
                continue;
            }
            let priced: f64 = self
                .columns
                .get(column)
                .iter()
                .map(|&Entry { index: row, value: factor }| factor * prices[row as usize])
                .sum();
            let reduced = self.costs[column] - priced;
            // Within noise of 0, either bound will do, and staying spares a pivot.
            let is_at_top = if reduced.abs() < NOISE { was_at_top } else { reduced < 0.0 };
            self.reduced[column] = reduced;
            self.move_to(column, self.bounds[column][usize::from(is_at_top)]);
        }
        self.is_shifted = true;
        self.pass_on_shift();
        for row in 0..self.basis.len() {
            self.judge(row);
        }
        self.work += (3 * self.columns.entries() + 60 * self.factors.entries().0) as u64;
    }

    /// Pivots until the relaxation is solved, its objective is below `wanted`, or [`work`](Self::work) reaches `until`.
    pub fn solve(&mut self, wanted: Option<i64>, until: u64, clock: &dyn Clock) -> End {
        const PIVOTS_BETWEEN_OBJECTIVES: u32 = 8;
        self.pass_on_shift();
        let mut next_check = self.work + WORK_BETWEEN_CHECKS;
        for pivots in 1u32.. {
            let Some(row) = self.most_urgent() else { return End::Optimal };
            if pivots % PIVOTS_BETWEEN_OBJECTIVES == 0 && wanted.is_some_and(|wanted| self.is_below(wanted)) {
                return End::CutOff;
            } else if self.work >= until || (self.work >= next_check && clock.is_over()) {
                break;
            } else if self.work >= next_check {
                next_check = self.work + WORK_BETWEEN_CHECKS;
            }
            self.find_pivot_row(row);
            let Some((column, flipped)) = self.ratio_test(self.basis[row] as usize) else { return End::Infeasible };
            self.pivot(row, column, &flipped);
        }
        End::OutOfWork
    }

    fn most_urgent(&self) -> Option<usize> {
        /// So many maxima side by side do not wait for each other.
        const LANES: usize = 8;
        let larger = |most: f64, urgency: f64| if urgency > most { urgency } else { most };
        let (blocks, rest) = self.urgency.as_chunks::<LANES>();
        let mut most = [0.0; LANES];
        for block in blocks {
            most = std::array::from_fn(|lane| larger(most[lane], block[lane]));
        }
        let most = most.iter().chain(rest).copied().fold(0.0, larger);
        if most > 0.0 { self.urgency.iter().position(|&urgency| urgency == most) } else { None }
    }

    fn find_pivot_row(&mut self, row: usize) {
        for &column in &self.in_pivot_row {
            self.pivot_row[column as usize] = 0.0;
        }
        self.inverse_row.fill(0.0);
        self.inverse_row[row] = 1.0;
        self.factors.solve_transposed(&mut self.inverse_row);
        self.count_solve();

        // Written without branches, as whether a column is new is a coin toss: one that is not is overwritten.
        let (mut listed, entries) = (0, &mut self.pivot_row[..]);
        for (row, &multiplier) in self.inverse_row.iter().enumerate().filter(|(_, multiplier)| multiplier.abs() > NOISE)
        {
            let terms = self.rows.get(row);
            for &Entry { index: column, value: factor } in terms {
                let entry = &mut entries[column as usize];
                self.listing[listed] = column;
                listed += usize::from(*entry == 0.0);
                // An entry that cancels must not look untouched, or it would be listed twice.
                *entry = (*entry + multiplier * factor) + TRACE;
            }
            self.work += 3 * terms.len() as u64;
        }
        self.in_pivot_row.clear();
        self.in_pivot_row.extend_from_slice(&self.listing[..listed]);
    }

    /// The column that enters for `leaving`, and those that flip to their other bound on the way.
    fn ratio_test(&mut self, leaving: usize) -> Option<(usize, Vec<u32>)> {
        let excess = self.excess(leaving);
        let (sign, mut helping) = (excess.signum(), 0);
        for &column in &self.in_pivot_row {
            self.listing[helping] = column;
            helping +=
                usize::from(self.pivot_row[column as usize] * sign * self.freedom[column as usize] > LEAST_PIVOT);
        }
        self.breakpoints.clear();
        self.breakpoints.extend(self.listing[..helping].iter().map(|&column| {
            let entry = self.pivot_row[column as usize] * sign;
            // Adding 0 turns -0 into 0.
            let ratio = (self.reduced[column as usize] / entry).max(0.0) + 0.0;
            Breakpoint { ratio_bits: ratio.to_bits(), entry_bits: Reverse(entry.abs().to_bits()), column }
        }));
        self.work += 6 * self.in_pivot_row.len() as u64;

        let (mut rest, mut passed) = (excess.abs(), Vec::new());
        while rest > TOLERANCE {
            let column = next_breakpoint(&mut self.breakpoints, passed.len())?.column;
            let [least, most] = self.bounds[column as usize];
            rest -= self.pivot_row[column as usize].abs() * (most - least);
            passed.push(column);
        }
        let sound = passed.iter().rposition(|&column| self.pivot_row[column as usize].abs() >= SOUND_PIVOT);
        passed.truncate(sound.map_or(passed.len(), |sound| sound + 1));
        passed.pop().map(|column| (column as usize, passed))
    }

    fn pivot(&mut self, row: usize, column: usize, flipped: &[u32]) {
        let (leaving, entry) = (self.basis[row] as usize, self.pivot_row[column]);
        let bound = self.bounds[leaving][usize::from(self.excess(leaving) > 0.0)];
        self.entering.fill(0.0);
        for &Entry { index: row, value: factor } in self.columns.get(column).iter() {
            self.entering[row as usize] = factor;
        }
        self.factors.solve(&mut self.entering);
        // The pivot is known from its row and from its column. If the two differ, the factors have drifted.
        if (self.entering[row] - entry).abs() > 1e-7 * entry.abs().max(1e-2) && self.factors.changes() > 0 {
            return self.refresh();
        }
        let solved: Vec<Entry> = (0..)
            .zip(&self.entering)
            .map(|(index, &value)| Entry { index, value })
            .filter(|entry| entry.value.abs() > NOISE)
            .collect();
        let dual_step = self.reduced[column] / entry;
        for &at in self.in_pivot_row.iter() {
            self.reduced[at as usize] -= dual_step * self.pivot_row[at as usize];
        }
        (self.reduced[column], self.reduced[leaving]) = (0.0, -dual_step);
        for &at in flipped {
            let [least, most] = self.bounds[at as usize];
            self.move_to(at as usize, if self.values[at as usize] == least { most } else { least });
        }
        self.pass_on_shift();

        // Lengths are measured in the constraints as they were stated, whose multipliers are the entries of the slacks.
        let (mut weight, first_slack) = (0.0, self.slacks().start as u32);
        self.inverse_row.fill(0.0);
        for &slack in self.in_pivot_row.iter().filter(|&&at| at >= first_slack) {
            let multiplier = self.pivot_row[slack as usize];
            weight += multiplier * multiplier;
            for &Entry { index: row, value: factor } in self.columns.get(slack as usize).iter() {
                self.inverse_row[row as usize] += multiplier * factor;
            }
        }
        self.factors.solve(&mut self.inverse_row);
        let step = (self.values[leaving] - bound) / entry;
        for &Entry { index: other, value: factor } in &solved {
            let (basic, ratio) = (self.basis[other as usize] as usize, factor / entry);
            self.values[basic] -= step * factor;
            let grown = self.weights[basic] + ratio * (ratio * weight - 2.0 * self.inverse_row[other as usize]);
            self.weights[basic] = grown.max(LEAST_WEIGHT);
            self.judge(other as usize);
        }
        self.values[column] += step;
        self.values[leaving] = bound;
        self.note_freedom(leaving, bound);
        self.freedom[column] = 0.0;
        self.weights[column] = (weight / (entry * entry)).max(LEAST_WEIGHT);
        (self.basis[row], self.row_of[column], self.row_of[leaving]) = (column as u32, row as u32, NOT_BASIC);
        self.judge(row);
        self.factors.replace(Entry { index: row as u32, value: entry }, &solved);
        self.count_solve();
        self.count_solve();
        let (factors, changes) = self.factors.entries();
        if self.factors.changes() >= MOST_CHANGES || changes > CHANGES_PER_FACTOR * factors + self.columns.entries() / 4
        {
            self.refresh();
        }
    }
}

/// Takes the least out of the list, of which `taken` have been taken before.
fn next_breakpoint(breakpoints: &mut Vec<Breakpoint>, taken: usize) -> Option<Breakpoint> {
    /// Nearly every test ends within this many, which are quicker to find one by one than to sort for.
    const FEW: usize = 4;
    if taken < FEW {
        let (least, _) = breakpoints.iter().enumerate().min_by_key(|&(_, breakpoint)| breakpoint)?;
        return Some(breakpoints.swap_remove(least));
    } else if taken == FEW {
        breakpoints.sort_unstable_by(|a, b| b.cmp(a));
    }
    breakpoints.pop()
}

/// Weights are updated, not computed, and rounding must not take one to 0.
const LEAST_WEIGHT: f64 = 1e-3;
/// The basis is factored anew once its changes have this many times the entries of its factors.
const CHANGES_PER_FACTOR: usize = 6;
