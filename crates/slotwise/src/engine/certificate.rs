//! What multipliers of the constraints prove, worked out in integers.
//!
//! For any multipliers y, the objective c·x equals y·limits + (c − yA)·x − y·slacks, and each term of that is greatest
//! at one of its bounds. So a wrong or rounded multiplier can only weaken the bound. Every proof of the engine is one of
//! these; floating point only suggests them.

use super::Programme;

/// Multipliers are rounded to this many binary places.
const PLACES: u32 = 40;
/// Sums stay below this, so that none overflows.
const LARGEST: f64 = 1e36;

pub(super) struct Certificate {
    /// The bound, and for each column what a unit of it adds, both with `PLACES` binary places.
    total: i128,
    gains: Vec<i128>,
    pub work: u64,
}

impl Certificate {
    /// A bound on the objective within the `bounds` of the columns; or without `has_objective`, on 0.
    pub fn new(
        programme: &Programme,
        bounds: &[[i64; 2]],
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
            let range = bounds[certificate.gains.len()][1].max(constraint.limit.abs()).max(1) as f64;
            let is_safe =
                scaled.abs() * range.max(constraint.span as f64) < LARGEST / programme.constraints.len() as f64;
            let multiplier = if is_safe { scaled as i128 } else { 0 };
            if multiplier != 0 {
                certificate.total += multiplier * i128::from(constraint.limit);
                certificate.work += 2 * constraint.terms.len() as u64;
                for &(variable, factor) in &constraint.terms {
                    certificate.gains[variable as usize] -= multiplier * i128::from(factor);
                }
            }
            certificate.gains.push(-multiplier);
        }
        for (&gain, bounds) in certificate.gains.iter().zip(bounds) {
            certificate.total += gain * i128::from(bounds[usize::from(gain > 0)]);
        }
        certificate
    }

    pub fn bound(&self) -> i64 {
        (self.total >> PLACES).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// The narrower bounds that columns must keep to if the objective is to reach `wanted`.
    pub fn narrowed<'a>(&'a self, bounds: &'a [[i64; 2]], wanted: i64) -> impl Iterator<Item = (u32, [i64; 2])> + 'a {
        let room = (self.total - (i128::from(wanted) << PLACES)).max(0);
        (0..).zip(self.gains.iter().zip(bounds)).filter_map(move |(column, (&gain, &[least, most]))| {
            if least == most || gain.abs() * i128::from(most - least) <= room {
                return None;
            }
            let steps = if gain.abs() > room { 0 } else { (room / gain.abs()) as i64 };
            Some((column, if gain > 0 { [most - steps, most] } else { [least, least + steps] }))
        })
    }
}
