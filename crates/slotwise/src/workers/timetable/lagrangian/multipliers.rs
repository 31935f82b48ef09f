//! A multiplier for each cell of each class and clique, on a board with loads.
//!
//! If every row pays the multipliers of its cells and takes its best place whatever the others do, no plan is worth
//! more than all multipliers and all profits together (a Lagrangian bound). The multipliers that make that least come
//! from the volume algorithm, in a small part of the time of a simplex method. They also tell a search which places a
//! good plan can afford.
//!
//! Rules and series are left out. All that the bound rests on is in whole numbers.

use super::strips::{Strip, Strips};
use crate::support::levels::VALUE;
use crate::timetable::board::layout::Board;
use crate::timetable::domains::spots::{Cells, Place};

/// The greatest value of a row is about this many *units*, in which multipliers are counted, and no cell costs more
/// than the second. With no more cells than the third, no sum overflows.
const UNITS_OF_A_VALUE: i64 = 1 << 28;
const DEAREST_CELL: f64 = (1u64 << 32) as f64;
const MOST_CELLS: usize = 1 << 22;
/// The newest excess has a share in the direction that shrinks with the step. With a fixed one, the bound stalls some
/// rows short of where it could go.
const SHARE_PER_STEP: f64 = 0.2;
const GREATEST_SHARE: f64 = 0.05;
const LEAST_SHARE: f64 = 0.005;
/// A step grows after each success, and shrinks after so many failures in a row. Below the least, the multipliers are
/// settled.
const FIRST_STEP: f64 = 0.5;
const GROWTH: f64 = 1.1;
const SHRINKING: f64 = 0.66;
const FAILURES_BEFORE_SHRINKING: u32 = 10;
const LARGEST_STEP: f64 = 2.0;
const LEAST_STEP: f64 = 3e-5;
/// About how many nanoseconds it takes to price a place, and to move a cell's multiplier.
const EFFORT_OF_A_PLACE: u64 = 4;
const EFFORT_OF_A_CELL: u64 = 6;

/// The multipliers of one round, as sums from the first cell on.
#[derive(Clone)]
pub(super) struct Tariff {
    of_class: Vec<Vec<i64>>,
    of_clique: Vec<Vec<i64>>,
    /// The units in one of value.
    pub scale: i64,
}

impl Tariff {
    /// What an item pays at a place, with its people.
    #[inline]
    pub fn multiplier(&self, board: &Board, item: u32, place: Place) -> i64 {
        self.of_people(board, item, place.spot) + self.of_resource(board, item, place)
    }

    #[inline]
    fn of_people(&self, board: &Board, item: u32, spot: u32) -> i64 {
        board
            .item(item)
            .cliques
            .iter()
            .map(|&clique| within(&self.of_clique[clique as usize], board.spots.get(spot).attended))
            .sum()
    }

    /// Rounding a share down keeps the bound.
    #[inline]
    fn of_resource(&self, board: &Board, item: u32, place: Place) -> i64 {
        let (class, whole) = (
            &board.classes[place.class as usize],
            within(&self.of_class[place.class as usize], board.spots.get(place.spot).held),
        );
        if class.is_shared { whole / class.capacity * class.weight(board.item(item).load) } else { whole }
    }
}

#[inline]
fn within(sums: &[i64], cells: Cells) -> i64 {
    sums[cells.to as usize] - sums[cells.from as usize]
}

pub(crate) struct Multipliers<'b> {
    board: &'b Board,
    pub(super) strips: Strips,
    /// For each cell, its multiplier in the best round, and by how much it has lately been overbooked.
    best: Vec<f64>,
    direction: Vec<f64>,
    pub(super) tariff: Tariff,
    /// The mean value of a row that has one.
    mean_value: f64,
    /// No plan leaves out less value than this many units.
    least: Option<i128>,
    step: f64,
    failures: u32,
    pub work: u64,
}

impl<'b> Multipliers<'b> {
    /// `None` if a sum could overflow, or if a start does not settle which items a row has and for how long.
    pub fn new(board: &'b Board) -> Option<Self> {
        (!board.has_venues && board.seatings.is_empty()).then_some(())?;
        let strips = Strips::new(board);
        let (cells, values) = (
            strips.cells,
            board
                .items
                .iter()
                .flat_map(|item| &item.absence)
                .filter(|price| price.level == VALUE)
                .map(|price| price.each),
        );
        let scale = UNITS_OF_A_VALUE / values.clone().max().unwrap_or(1);
        let mean_value = values.clone().sum::<i64>().max(1) as f64 / values.count().max(1) as f64;
        (scale > 0 && cells.max(board.classes.len().saturating_mul(board.spots.resource_cells)) <= MOST_CELLS)
            .then_some(())?;
        let tariff = Tariff {
            of_class: vec![vec![0; board.spots.resource_cells + 1]; board.classes.len()],
            of_clique: vec![vec![0; board.spots.moments.len() + 1]; board.cliques.len()],
            scale,
        };
        let (best, direction) = (vec![0.0; cells], vec![0.0; cells]);
        Some(Self {
            board,
            strips,
            mean_value,
            best,
            direction,
            tariff,
            least: None,
            step: FIRST_STEP,
            failures: 0,
            work: 0,
        })
    }

    /// No plan leaves out less value.
    pub fn least(&self) -> i64 {
        let (least, scale) = (self.least.unwrap_or(0).max(0), i128::from(self.tariff.scale));
        self.board.fixed_costs[VALUE] + ((least + scale - 1) / scale).min(crate::MOST_VALUE.into()) as i64
    }

    /// What the reduced costs of a plan add up to at most, if it leaves out no more than this.
    pub fn reduced_cost_within(&self, left_out: i64) -> i128 {
        i128::from(left_out - self.board.fixed_costs[VALUE]) * i128::from(self.tariff.scale) - self.least.unwrap_or(0)
    }

    /// In units.
    pub fn usual_value(&self) -> f64 {
        self.mean_value * self.tariff.scale as f64
    }

    /// For each cell, the settled multiplier that is lost with each unit left empty. 0 where rows take parts of a unit.
    pub(super) fn of_empty_units(&self) -> impl Iterator<Item = i64> {
        self.strips.list.iter().flat_map(|strip| {
            self.best[strip.cells.clone()]
                .iter()
                .map(|&multiplier| if strip.capacity == strip.units { multiplier as i64 } else { 0 })
        })
    }

    pub fn is_settled(&self) -> bool {
        self.step < LEAST_STEP
    }

    /// Tries other multipliers, on the way to showing that no plan leaves out less than `target`. The tariff is then
    /// that of the best multipliers once they are settled.
    pub fn improve(&mut self, target: i64) {
        let gap = self.reduced_cost_within(target);
        let movable =
            self.best.iter().zip(&self.direction).filter(|&(&multiplier, &excess)| multiplier > 0.0 || excess > 0.0);
        let norm: f64 = movable.map(|(_, excess)| excess * excess).sum();
        let length = self.step * gap.max(0) as f64 / norm.max(f64::EPSILON);
        let multipliers: Vec<f64> = self
            .best
            .iter()
            .zip(&self.direction)
            .map(|(multiplier, excess)| (multiplier + length * excess).clamp(0.0, DEAREST_CELL))
            .collect();

        let all_multipliers = self.publish(&multipliers);
        let (paid, excess) = self.let_rows_choose();
        let share =
            if self.least.is_none() { 1.0 } else { (SHARE_PER_STEP * self.step).clamp(LEAST_SHARE, GREATEST_SHARE) };
        for (direction, excess) in self.direction.iter_mut().zip(excess) {
            *direction += share * (excess - *direction);
        }
        if self.least.is_none_or(|least| paid - all_multipliers > least) {
            (self.least, self.best, self.failures) = (Some(paid - all_multipliers), multipliers, 0);
            self.step = LARGEST_STEP.min(self.step * GROWTH);
        } else {
            self.failures += 1;
            if self.failures.is_multiple_of(FAILURES_BEFORE_SHRINKING) {
                self.step *= SHRINKING;
            }
        }
        if self.is_settled() {
            self.publish(&self.best.clone());
        }
    }

    /// Makes the tariff of these multipliers, and returns what all cells cost together.
    fn publish(&mut self, multipliers: &[f64]) -> i128 {
        let of_strip = |strip: &Strip| multipliers[strip.cells.clone()].iter().map(|&multiplier| multiplier as i64);
        let fill = |sums: &mut Vec<i64>, strips: &[usize]| {
            sums.fill(0);
            for &strip in strips {
                let mut sum = 0;
                for (entry, multiplier) in sums[1..].iter_mut().zip(of_strip(&self.strips.list[strip])) {
                    sum += multiplier;
                    *entry += sum;
                }
            }
        };
        for (clique, sums) in self.tariff.of_clique.iter_mut().enumerate() {
            fill(sums, &[clique]);
        }
        for (sums, strips) in self.tariff.of_class.iter_mut().zip(&self.strips.of_class) {
            fill(sums, strips);
        }
        let of_classes = self.strips.of_class.iter().map(Vec::len).sum::<usize>() * self.board.spots.resource_cells;
        self.work += EFFORT_OF_A_CELL * multipliers.len() as u64 + of_classes as u64;
        self.strips.list.iter().map(|strip| i128::from(of_strip(strip).sum::<i64>()) * i128::from(strip.units)).sum()
    }

    /// Each row pays for its cheapest place, or its value if that is less and it may be left out. Returns the sum, and
    /// by how much each cell is then overbooked.
    fn let_rows_choose(&mut self) -> (i128, Vec<f64>) {
        let (board, mut paid, mut places) = (self.board, 0, Vec::new());
        let mut excess: Vec<f64> =
            self.strips.list.iter().flat_map(|strip| strip.cells.clone().map(|_| -strip.units as f64)).collect();
        let mut first = 0;
        for items in board.items.chunk_by(|a, b| a.row == b.row) {
            let absence = items[0].optional_value().map(|value| value * self.tariff.scale);
            let (range, mut cheapest) = (first..first + items.len() as u32, (absence.map(i128::from), None));
            for offer in &items[0].domain.offers {
                let multiplier = self.cheapest_at(range.clone(), board.spots.get(offer.spot).moment(), &mut places);
                if multiplier.is_some_and(|multiplier| cheapest.0.is_none_or(|least| multiplier < least)) {
                    cheapest = (multiplier, Some(board.spots.get(offer.spot).moment()));
                }
            }
            paid += cheapest.0.unwrap_or(0);
            if let Some(moment) = cheapest.1 {
                self.cheapest_at(range.clone(), moment, &mut places);
                for (item, &place) in range.zip(&places) {
                    self.book(item, place, &mut excess);
                }
            }
            first += items.len() as u32;
        }
        (paid, excess)
    }

    /// The least price of a row's items from one start, and their places. Those with one set take different resources.
    #[inline]
    fn cheapest_at(&mut self, items: std::ops::Range<u32>, moment: u32, places: &mut Vec<Place>) -> Option<i128> {
        let (board, mut sum, mut alike) = (self.board, 0, (u32::MAX, 0));
        places.clear();
        for item in items {
            let offer = board.item(item).domain.at(moment)?;
            alike = if alike.0 == offer.set { alike } else { (offer.set, places.len()) };
            let (classes, taken) = (&board.sets[offer.set as usize], &places[alike.1..]);
            let is_left = |&class: &u32| {
                taken.is_empty()
                    || taken.iter().filter(|place| place.class == class).count()
                        < board.classes[class as usize].resources.len()
            };
            let rated = classes
                .iter()
                .copied()
                .filter(is_left)
                .map(|class| (self.tariff.of_resource(board, item, Place { spot: offer.spot, class }), class));
            let (multiplier, class) = rated.min()?;
            self.work += EFFORT_OF_A_PLACE * (2 + classes.len() * (1 + taken.len())) as u64;
            sum += i128::from(multiplier + self.tariff.of_people(board, item, offer.spot));
            places.push(Place { spot: offer.spot, class });
        }
        Some(sum)
    }

    fn book(&self, item: u32, place: Place, excess: &mut [f64]) {
        for hold in self.strips.holds(self.board, item, place) {
            for cell in &mut excess[hold.cells] {
                *cell += hold.share;
            }
        }
    }
}
