//! Items that each take one of several choices, and cells of limited capacity that the choices use.
//!
//! Nearly every model that goes to the engine has this form. Cells that can never overflow are dropped, items that are
//! in nobody's way are decided at once, and like items share their variables.

use crate::Value;
use crate::model::Row;
use crate::support::limits::Watch;
use rustc_hash::FxHashMap;
use slotwise_engine::{Branching, Constraint, Programme, Solver, Term, Variable};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Choice {
    /// No cell comes twice.
    pub cells: Vec<u32>,
    pub cost: i64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct PackingItem {
    value: Value,
    required: bool,
    absent_cost: i64,
    choices: Vec<Choice>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Minimise {
    /// The least value left out.
    Loss,
    /// The least cost, leaving out no more value than the starting solution does.
    Cost,
}

/// A choice or none for each item.
pub(crate) type Choices = Vec<Option<usize>>;

pub(crate) struct Packing {
    /// Cells of neighbouring moments should be neighbours.
    capacity: Vec<i32>,
    items: Vec<PackingItem>,
    /// A solution to start from.
    start: Choices,
    allowed_loss: Option<Value>,
}

pub(crate) struct Packed {
    /// The best solution found, and its loss or cost.
    pub choices: Choices,
    pub reached: i64,
    /// No solution has less loss or cost.
    pub least: i64,
    pub work: u64,
}

impl Packing {
    pub fn new(capacity: Vec<i32>) -> Self {
        Self { capacity, items: Vec::new(), start: Vec::new(), allowed_loss: None }
    }

    pub fn push(&mut self, row: &Row, choices: Vec<Choice>, start: Option<usize>) {
        self.items.push(PackingItem {
            value: row.value,
            required: row.required,
            absent_cost: row.absent_cost.into(),
            choices,
        });
        self.start.push(start);
    }

    /// Lets the cheapest solution leave out this much, which must be no less than the starting solution does.
    pub fn allow_loss(&mut self, loss: Value) {
        self.allowed_loss = Some(loss);
    }

    fn measure(&self, minimise: Minimise, choices: &[Option<usize>]) -> i64 {
        let one = |(item, choice): (&PackingItem, &Option<usize>)| match (minimise, choice) {
            (Minimise::Loss, None) => item.value,
            (Minimise::Loss, Some(_)) => 0,
            (Minimise::Cost, None) => item.absent_cost,
            (Minimise::Cost, Some(choice)) => item.choices[*choice].cost,
        };
        self.items.iter().zip(choices).map(one).sum()
    }

    /// Drops the cells that cannot overflow, and returns for each item a choice that cannot be bettered, if any.
    fn reduce(&mut self, minimise: Minimise) -> Choices {
        /// Reducing goes on while each pass decides one in this many of the items.
        const LEAST_PROGRESS: usize = 100;
        let mut decided = vec![None; self.items.len()];
        loop {
            let (mut demand, mut counted) = (vec![0; self.capacity.len()], vec![usize::MAX; self.capacity.len()]);
            for (index, item) in self.items.iter().enumerate().filter(|(index, _)| decided[*index].is_none()) {
                for &cell in item.choices.iter().flat_map(|choice| &choice.cells) {
                    demand[cell as usize] += i32::from(std::mem::replace(&mut counted[cell as usize], index) != index);
                }
            }
            let mut progress = 0;
            for (item, decided) in self.items.iter_mut().zip(&mut decided).filter(|(_, decided)| decided.is_none()) {
                for choice in &mut item.choices {
                    choice.cells.retain(|&cell| demand[cell as usize] > self.capacity[cell as usize]);
                }
                let absent = (!item.required).then_some(item.absent_cost);
                let cheapest = item.choices.iter().map(|choice| choice.cost).chain(absent).min();
                let is_best = |choice: &Choice| minimise == Minimise::Loss || Some(choice.cost) == cheapest;
                *decided = item.choices.iter().position(|choice| choice.cells.is_empty() && is_best(choice));
                progress += usize::from(decided.is_some());
            }
            if progress <= decided.len() / LEAST_PROGRESS {
                return decided;
            }
        }
    }

    /// Improves on the starting solution, with about this much work.
    pub fn solve(self, minimise: Minimise, work: u64, watch: &Watch) -> Packed {
        self.search(minimise, true).run(work, watch)
    }

    /// A search that can be taken up again. `dives_first` seeks a good solution before a proof.
    pub fn search(mut self, minimise: Minimise, dives_first: bool) -> PackingSearch {
        let allowed_loss = self.allowed_loss.unwrap_or_else(|| self.measure(Minimise::Loss, &self.start));
        let cells: usize = self.items.iter().flat_map(|item| &item.choices).map(|choice| choice.cells.len() + 4).sum();
        let decided = self.reduce(minimise);
        let (mut numbers, mut groups) = (FxHashMap::default(), Vec::<Vec<usize>>::new());
        for index in (0..self.items.len()).filter(|&index| decided[index].is_none()) {
            let number = *numbers.entry(&self.items[index]).or_insert(groups.len());
            groups.resize_with(groups.len().max(number + 1), Vec::new);
            groups[number].push(index);
        }
        let engine = Branching::new(Programme { dives_first, ..self.programme(&groups, minimise, allowed_loss) });
        let (untaken, reached) = (self.measure(minimise, &decided), self.measure(minimise, &self.start));
        let mut search = PackingSearch {
            packing: self,
            minimise,
            decided,
            groups,
            engine,
            untaken,
            reached,
            counted: 0,
            setting_up: 20 * cells as u64,
        };
        search.beat(reached);
        search
    }

    /// A variable counts the members of a group that take a choice. Its gain is what that saves.
    fn programme(&self, groups: &[Vec<usize>], minimise: Minimise, allowed_loss: Value) -> Programme {
        let mut programme =
            Programme { items: groups.iter().map(|group| group.len() as i64).sum(), ..Programme::default() };
        let mut cells: Vec<Constraint> =
            self.capacity.iter().map(|&room| Constraint::at_most(Vec::new(), room.into())).collect();
        let mut enough_value = Constraint::at_most(Vec::new(), allowed_loss);
        for group in groups {
            let (item, size, first) = (&self.items[group[0]], group.len() as i64, programme.variables.len() as u32);
            for choice in &item.choices {
                let gain = if minimise == Minimise::Loss { item.value } else { item.absent_cost - choice.cost };
                for &cell in &choice.cells {
                    cells[cell as usize].terms.push(Term::new(programme.variables.len() as u32, 1));
                }
                programme.variables.push(Variable { gain, most: size as i32 });
            }
            let own = |factor: i64| {
                (first..programme.variables.len() as u32).map(move |variable| Term::new(variable, factor))
            };
            if item.required || (minimise == Minimise::Cost && item.value > allowed_loss) {
                programme.constraints.push(Constraint::exactly(own(1).collect(), size));
                continue;
            } else if minimise == Minimise::Cost && item.value > 0 {
                enough_value.terms.extend(own(-item.value));
                enough_value.limit -= item.value * size;
            }
            if item.choices.len() > 1 {
                programme.constraints.push(Constraint::at_most(own(1).collect(), size));
            }
        }
        // Neighbouring cells are neighbouring moments, and most of them are no peak for their own class.
        let mut peaks: Vec<Constraint> = Vec::new();
        for cell in cells.into_iter().filter(|cell| !cell.terms.is_empty()) {
            while peaks.pop_if(|last| implies(&cell, last)).is_some() {}
            if peaks.last().is_none_or(|last| !implies(last, &cell)) {
                peaks.push(cell);
            }
        }
        programme.constraints.extend(peaks.into_iter().chain((!enough_value.terms.is_empty()).then_some(enough_value)));
        programme
    }
}

/// Whether one cell's limit makes another's hold. The terms of both are in order.
fn implies(cell: &Constraint, other: &Constraint) -> bool {
    let mut own = cell.terms.iter();
    cell.limit <= other.limit
        && other.terms.iter().all(|term| own.find(|own| own.variable >= term.variable) == Some(term))
}

pub(crate) struct PackingSearch {
    /// Its `start` is the best solution so far.
    packing: Packing,
    minimise: Minimise,
    decided: Choices,
    groups: Vec<Vec<usize>>,
    engine: Branching,
    /// The loss or cost when no variable is taken.
    untaken: i64,
    reached: i64,
    /// The engine's work that has been reported, and the work that went before it.
    counted: u64,
    setting_up: u64,
}

impl PackingSearch {
    /// From now on, only solutions with less loss or cost than this are of interest.
    pub fn beat(&mut self, reached: i64) {
        self.engine.beat(self.untaken - reached);
    }

    /// The loss or cost that is reported as least is never above one that was to be beaten.
    pub fn run(&mut self, work: u64, watch: &Watch) -> Packed {
        self.engine.run(work, watch);
        if let Some(values) = self.engine.take_solution() {
            self.packing.start = self.choices(values.into_iter());
            self.reached = self.packing.measure(self.minimise, &self.packing.start);
        }
        let work = self.engine.work() - std::mem::replace(&mut self.counted, self.engine.work())
            + std::mem::take(&mut self.setting_up);
        let least = self.untaken.saturating_sub(self.engine.bound()).max(0);
        Packed { choices: self.packing.start.clone(), reached: self.reached, least, work }
    }

    fn choices(&self, mut counts: impl Iterator<Item = i32>) -> Choices {
        let mut choices = self.decided.clone();
        for group in &self.groups {
            let mut members = group.iter();
            for (choice, count) in (0..self.packing.items[group[0]].choices.len()).zip(counts.by_ref()) {
                for &member in members.by_ref().take(count as usize) {
                    choices[member] = Some(choice);
                }
            }
        }
        choices
    }
}
