//! What multipliers of the constraints prove, worked out in integers.
//!
//! For any multipliers y, the objective c·x equals y·limits + (c − yA)·x − y·slacks, and each term of that is greatest
//! at one of its bounds. So a wrong or rounded multiplier can only weaken the bound. Every proof of the engine is one
//! of these; floating point only suggests them.

use super::programme::{Bounds, Programme, Term};
use super::simplex::Simplex;

/// Multipliers are rounded to this many binary places.
const PLACES: u32 = 40;
/// Sums stay below this, so that none overflows.
const LARGEST: f64 = 1e36;

pub(super) struct Certificate {
    /// The bound, and for each column what a unit of it adds, both with `PLACES` binary places.
    total: i128,
    gains: Vec<i128>,
    work: u64,
}

impl Certificate {
    /// The bound on the objective, within the `bounds` of the columns, that the simplex has reached.
    pub fn of_objective(programme: &Programme, bounds: &[Bounds], simplex: &mut Simplex) -> Self {
        let certificate = Self::new(programme, bounds, simplex.multipliers(), true);
        simplex.work += certificate.work;
        certificate
    }

    /// A bound below 0 on the constant 0, if the simplex was right to find no solution.
    pub fn of_infeasibility(programme: &Programme, bounds: &[Bounds], simplex: &mut Simplex) -> Option<Self> {
        [1.0, -1.0].into_iter().find_map(|sign| {
            let certificate = Self::new(programme, bounds, simplex.ray().map(|entry| sign * entry), false);
            simplex.work += certificate.work;
            (certificate.bound() < 0).then_some(certificate)
        })
    }

    fn new(
        programme: &Programme,
        bounds: &[Bounds],
        multipliers: impl Iterator<Item = f64>,
        has_objective: bool,
    ) -> Self {
        let gains = programme
            .variables
            .iter()
            .map(|variable| if has_objective { i128::from(variable.gain) << PLACES } else { 0 });
        let mut certificate = Self { total: 0, gains: gains.collect(), work: 6 * bounds.len() as u64 };
        for (constraint, multiplier) in programme.constraints.iter().zip(multipliers) {
            let scaled = multiplier * (1u64 << PLACES) as f64;
            let range = bounds[certificate.gains.len()].most.max(constraint.limit.abs()).max(1) as f64;
            let is_safe =
                scaled.abs() * range.max(constraint.span as f64) < LARGEST / programme.constraints.len() as f64;
            let multiplier = if is_safe { scaled as i128 } else { 0 };
            if multiplier != 0 {
                certificate.total += multiplier * i128::from(constraint.limit);
                certificate.work += 2 * constraint.terms.len() as u64;
                for &Term { variable, factor } in &constraint.terms {
                    certificate.gains[variable as usize] -= multiplier * i128::from(factor);
                }
            }
            certificate.gains.push(-multiplier);
        }
        for (&gain, bounds) in certificate.gains.iter().zip(bounds) {
            certificate.total += gain * i128::from(if gain > 0 { bounds.most } else { bounds.least });
        }
        certificate
    }

    pub fn bound(&self) -> i64 {
        (self.total >> PLACES).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// How far the bound lies above `wanted`, in fractions of a unit. It is negative if that is out of reach.
    pub fn room(&self, wanted: i64) -> i128 {
        self.total - (i128::from(wanted) << PLACES)
    }

    /// What a unit of the column adds to the bound, in the same fractions.
    pub fn gain(&self, column: usize) -> i128 {
        self.gains[column]
    }

    /// The narrower bounds that columns must keep to if the objective is to reach `wanted`.
    pub fn narrowed(&self, bounds: &[Bounds], wanted: i64) -> impl Iterator<Item = (usize, Bounds)> {
        let room = self.room(wanted).max(0);
        self.gains.iter().zip(bounds).enumerate().filter_map(move |(column, (&gain, &Bounds { least, most }))| {
            if least == most || gain.abs() * i128::from(most - least) <= room {
                return None;
            }
            let steps = if gain.abs() > room { 0 } else { (room / gain.abs()) as i64 };
            Some((
                column,
                if gain > 0 { Bounds { least: most - steps, most } } else { Bounds { least, most: least + steps } },
            ))
        })
    }
}
