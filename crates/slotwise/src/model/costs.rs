//! What a seat or a plan costs.

use super::instance::Instance;
use super::links::{CostKind, Linkage};
use super::row::{Cost, Row, Seat, StartWindow};
use crate::Time;
use rustc_hash::FxHashSet;

impl Instance {
    pub fn row_cost(&self, row: usize, seat: Option<Seat>) -> i64 {
        seat.and_then(|seat| self.window_of(row, seat)).map_or(self.rows[row].absent_cost, |window| window.cost).into()
    }

    pub fn cost(&self, plan: &[Option<Seat>]) -> i64 {
        match &self.links {
            Some(links) => self.cost_by(links, links.goals[links.goals.len() - 1], plan),
            None => plan.iter().enumerate().map(|(row, &seat)| self.row_cost(row, seat)).sum(),
        }
    }

    /// Whether every seat in the window is as good for its row as any other, and as being left out. For a row with
    /// links that is never known.
    pub fn is_best(&self, row: usize, window: &StartWindow) -> bool {
        if let Some(links) = &self.links {
            return window.cost == 0 && links.of_row[row].is_loose() && !self.is_copy(row) && !self.is_copy(row + 1);
        }
        let Row { value, required, absent_cost, .. } = self.rows[row];
        let beats_absence = value > 0 || required || window.cost <= absent_cost;
        window.cost == 0 || (beats_absence && self.windows(row).iter().all(|other| other.cost >= window.cost))
    }

    /// The bits of the goals against which a seat, or an absence, counts.
    pub fn marks(&self, row: usize, seat: Option<Seat>) -> Cost {
        let Some(seat) = seat else { return self.rows[row].absent_cost };
        self.windows_of(row, seat).fold(Cost::MAX, |marks, window| marks & window.cost)
    }

    /// The delay of a start. It is capped so that no sum overflows, which keeps every bound on it valid.
    pub fn delay(&self, target: Option<Time>, start: Time) -> i64 {
        let most = (1 << 61) / self.len() as u64;
        target.map_or(0, |target| target.abs_diff(start).min(most) as i64)
    }

    pub fn cost_by(&self, links: &Linkage, kind: CostKind, plan: &[Option<Seat>]) -> i64 {
        let seated = || plan.iter().zip(&links.of_row).filter_map(|(seat, link)| Some(((*seat)?, link)));
        match kind {
            CostKind::Marks(bit) => (0..plan.len()).filter(|&row| self.marks(row, plan[row]) & bit != 0).count() as i64,
            CostKind::Delay => seated().map(|(seat, link)| self.delay(link.target, seat.start)).sum(),
            CostKind::Switches => {
                let uses: FxHashSet<(u32, u32)> =
                    seated().filter_map(|(seat, link)| Some((link.group?, seat.class))).collect();
                (uses.len() - uses.iter().map(|own| own.0).collect::<FxHashSet<_>>().len()) as i64
            }
        }
    }
}
