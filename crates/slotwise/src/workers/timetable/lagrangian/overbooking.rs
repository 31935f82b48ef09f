//! A search that takes in more value than the best plan has, and then works the overbooking off.
//!
//! A row leaves some overbooked cell, and rows come in where they overbook least until the value is enough again. A
//! cell weighs more the longer it stays overbooked. Unlike a search among valid plans, it can tell which of two plans
//! of one value is nearer to a better one.

use super::shortlist::Shortlist;
use crate::timetable::domains::spots::Place;

/// A row does not go back to the choice that it has left for so many steps, nor is it sent away again.
const TABU: u64 = 2;
/// So many of the missing rows are rated for coming in, beside the one that has just left.
const ROWS_SAMPLED: usize = 3;
/// A reduced cost of one usual row counts as much as overbooking so many cells of the mean weight.
const CELLS_FOR_A_REDUCED_COST: f32 = 5.0;
/// Ratings are blurred by up to this part, and ties broken by up to the second.
const BLUR: f32 = 0.1;
const TIE_BREAK: f32 = 0.01;
/// About how many nanoseconds a step takes beside its ratings, and to rate one cell.
const EFFORT_OF_A_STEP: u64 = 200;
const EFFORT_OF_A_CELL: u64 = 2;

#[derive(Clone, Default)]
struct Cell {
    /// Below 0 if it is overbooked.
    room: i64,
    weight: f32,
    is_listed: bool,
}

#[derive(Clone, Default)]
struct Decision {
    choice: Option<usize>,
    /// The choice before, and the step of the last change.
    left: Option<usize>,
    since: u64,
}

pub(crate) struct Overbooking {
    pub list: Shortlist,
    cells: Vec<Cell>,
    holders: Vec<Vec<u32>>,
    /// The cells that may be overbooked.
    overbooked: Vec<usize>,
    seats: Vec<Decision>,
    /// The rows that are out and have a choice, the latest last.
    missing: Vec<usize>,
    value: i64,
    /// A required row is rated as if it had this value.
    greatest_value: i64,
    random: fastrand::Rng,
    steps: u64,
    /// What a reduced cost of one usual row weighs. It grows with the cells' weights.
    weight_of_reduced_cost: f32,
    pub work: u64,
}

impl Overbooking {
    /// Begins with the rows of a plan that are on the list. The plan may overbook, and lack required rows.
    pub fn new(list: Shortlist, plan: &[Place], seed: u64) -> Self {
        let mut search = Self {
            cells: list.capacities.iter().map(|&room| Cell { room, weight: 1.0, is_listed: false }).collect(),
            holders: vec![Vec::new(); list.capacities.len()],
            overbooked: Vec::new(),
            seats: vec![Decision::default(); list.bidders.len()],
            missing: Vec::new(),
            value: 0,
            greatest_value: list.bidders.iter().map(|bidder| bidder.value).max().unwrap_or(0).max(1),
            random: fastrand::Rng::with_seed(seed),
            steps: TABU,
            weight_of_reduced_cost: CELLS_FOR_A_REDUCED_COST,
            work: list.work,
            list,
        };
        for row in 0..search.seats.len() {
            let bidder = &search.list.bidders[row];
            let own = &plan[bidder.items.start as usize..bidder.items.end as usize];
            match bidder.choices.clone().find(|&choice| search.list.places(choice) == own) {
                Some(choice) => search.enter(row, choice),
                None => search.missing.extend((!bidder.choices.is_empty()).then_some(row)),
            }
        }
        search.missing.sort_by_key(|&row| search.list.bidders[row].is_required);
        search
    }

    /// Searches for a valid plan in which the rows that are not required are worth more than `to_beat`, until its work
    /// reaches `until`. Returns the choices and that value.
    pub fn run(&mut self, to_beat: i64, until: u64) -> Option<(Vec<usize>, i64)> {
        while self.work < until {
            self.work += EFFORT_OF_A_STEP;
            self.steps += 1;
            let cells = &mut self.cells;
            self.overbooked.retain(|&cell| {
                cells[cell].is_listed = cells[cell].room < 0;
                cells[cell].is_listed
            });
            let mut relief = 0.0;
            if let Some(&cell) = self.overbooked.get(self.random.usize(..self.overbooked.len().max(1))) {
                relief = self.send_away(cell);
            } else if self.value > to_beat && !self.lacks_required() {
                return Some((self.seats.iter().filter_map(|seat| seat.choice).collect(), self.value));
            }
            while (self.value <= to_beat || self.lacks_required())
                && let Some(strain) = self.take_in(to_beat + 1 - self.value)
            {
                relief -= strain;
            }
            if relief <= 0.0 {
                self.work += self.overbooked.len() as u64;
                for &cell in &self.overbooked {
                    let gain = f32::from(self.cells[cell].room < 0);
                    self.cells[cell].weight += gain;
                    self.weight_of_reduced_cost += gain * CELLS_FOR_A_REDUCED_COST / self.cells.len() as f32;
                }
            }
        }
        None
    }

    /// Those that are missing come in before any other.
    fn lacks_required(&self) -> bool {
        self.missing.last().is_some_and(|&row| self.list.bidders[row].is_required)
    }

    fn worth(&self, row: usize) -> i64 {
        let bidder = &self.list.bidders[row];
        if bidder.is_required { self.greatest_value } else { bidder.value }
    }

    /// The weighted overbooking that a choice adds, or if it `is_taken` has added.
    #[inline]
    fn strain(&self, choice: usize, is_taken: bool) -> f32 {
        let mut strain = 0.0;
        for hold in self.list.holds(choice) {
            let wanted = if is_taken { 0 } else { hold.weight };
            for cell in &self.cells[hold.cells.clone()] {
                strain += cell.weight * (wanted - cell.room).clamp(0, hold.weight) as f32;
            }
        }
        strain
    }

    /// Takes out the row of a cell that overbooks most for its value, and returns by how much.
    fn send_away(&mut self, cell: usize) -> f32 {
        let mut worst = ((false, f32::MIN), 0, 0.0);
        for index in 0..self.holders[cell].len() {
            let row = self.holders[cell][index] as usize;
            let Some(choice) = self.seats[row].choice else { continue };
            let strain = self.strain(choice, true);
            let felt = strain + self.weight_of_reduced_cost * self.list.reduced_cost(choice);
            let rating = (
                self.seats[row].since + TABU <= self.steps,
                felt / self.worth(row) as f32 * (1.0 + BLUR * self.random.f32()),
            );
            if rating > worst.0 {
                worst = (rating, row, strain);
            }
        }
        let (_, row, strain) = worst;
        self.leave(row);
        strain
    }

    /// Puts in the missing row that overbooks least for the value that it brings of what is `lacking`, and returns by
    /// how much. `None` if no row can come.
    fn take_in(&mut self, lacking: i64) -> Option<f32> {
        let (latest, mut best) = (self.missing.len().checked_sub(1)?, None::<(f32, usize, usize, f32)>);
        let is_required = self.lacks_required();
        for turn in 0..if is_required { 1 } else { self.missing.len().min(1 + ROWS_SAMPLED) } {
            let index = if turn == 0 || latest <= ROWS_SAMPLED { latest - turn } else { self.random.usize(..latest) };
            let (row, choices) = (self.missing[index], self.list.bidders[self.missing[index]].choices.clone());
            let (seat, brought) = (&self.seats[row], self.worth(row).min(lacking.max(1)) as f32);
            let tabu = seat.left.filter(|_| seat.since + TABU > self.steps && !(is_required && choices.len() == 1));
            let cells: usize = self.list.holds(choices.start).iter().map(|hold| 2 + hold.cells.len()).sum();
            self.work += EFFORT_OF_A_CELL * (cells * choices.len()) as u64;
            for choice in choices.filter(|&choice| Some(choice) != tabu) {
                let strain = self.strain(choice, false);
                let felt = strain + self.weight_of_reduced_cost * self.list.reduced_cost(choice);
                if best.is_none_or(|(known, ..)| felt < known * brought) {
                    let rating = (felt + strain * BLUR * self.random.f32()) / brought + TIE_BREAK * self.random.f32();
                    best = best.filter(|&(known, ..)| known <= rating).or(Some((rating, index, choice, strain)));
                }
            }
        }
        let (_, index, choice, strain) = best?;
        let row = self.missing.swap_remove(index);
        self.enter(row, choice);
        Some(strain)
    }

    fn enter(&mut self, row: usize, choice: usize) {
        (self.seats[row].choice, self.seats[row].since) = (Some(choice), self.steps);
        self.value += self.list.bidders[row].value;
        for hold in self.list.holds(choice) {
            for number in hold.cells.clone() {
                let cell = &mut self.cells[number];
                cell.room -= hold.weight;
                self.holders[number].push(row as u32);
                if cell.room < 0 && !std::mem::replace(&mut cell.is_listed, true) {
                    self.overbooked.push(number);
                }
            }
        }
    }

    fn leave(&mut self, row: usize) {
        let Some(choice) = self.seats[row].choice else { return };
        self.seats[row] = Decision { choice: None, left: Some(choice), since: self.steps };
        self.value -= self.list.bidders[row].value;
        self.missing.push(row);
        for hold in self.list.holds(choice) {
            for number in hold.cells.clone() {
                self.cells[number].room += hold.weight;
                self.holders[number].retain(|&holder| holder as usize != row);
            }
        }
    }
}
