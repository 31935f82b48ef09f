//! Items that each take one of several choices, and cells of limited capacity that the choices use.
//!
//! Every model that goes to the engine has this form. Cells that can never overflow are dropped, items that are in
//! nobody's way are decided at once, and like items share their variables.

use super::{Constraint, Programme};
use crate::Value;
use crate::model::Row;
use crate::support::limits::Watch;
use rustc_hash::FxHashMap;

#[derive(Clone, PartialEq, Eq, Hash)]
/// The choices of one item share no cell.
pub(crate) struct Choice {
    pub cells: Vec<u32>,
    pub cost: u8,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Item {
    value: Value,
    required: bool,
    absent_cost: u8,
    choices: Vec<Choice>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    /// The least value left out.
    Loss,
    /// The least cost, leaving out no more value than the starting solution does.
    Cost,
}

pub(crate) struct Packing {
    capacity: Vec<i32>,
    items: Vec<Item>,
    /// A solution to start from.
    start: Vec<Option<usize>>,
    allowed_loss: Option<Value>,
}

pub(crate) struct Packed {
    /// The best solution found, and its loss or cost.
    pub choices: Vec<Option<usize>>,
    pub reached: i64,
    /// No solution has less loss or cost.
    pub least: i64,
}

impl Packing {
    pub fn new(capacity: Vec<i32>) -> Self {
        Self { capacity, items: Vec::new(), start: Vec::new(), allowed_loss: None }
    }

    pub fn push(&mut self, row: &Row, choices: Vec<Choice>, start: Option<usize>) {
        self.items.push(Item { value: row.value, required: row.required, absent_cost: row.absent_cost, choices });
        self.start.push(start);
    }

    /// Lets the cheapest solution leave out this much, which must be no less than the starting solution does.
    pub fn allow_loss(&mut self, loss: Value) {
        self.allowed_loss = Some(loss);
    }

    fn measure(&self, aim: Aim, choices: &[Option<usize>]) -> i64 {
        let one = |(item, choice): (&Item, &Option<usize>)| match (aim, choice) {
            (Aim::Loss, None) => item.value,
            (Aim::Loss, Some(_)) => 0,
            (Aim::Cost, None) => item.absent_cost.into(),
            (Aim::Cost, Some(choice)) => item.choices[*choice].cost.into(),
        };
        self.items.iter().zip(choices).map(one).sum()
    }

    /// Drops the cells that cannot overflow, and returns for each item a choice that cannot be bettered, if any.
    fn reduce(&mut self) -> Vec<Option<usize>> {
        let mut decided = vec![None; self.items.len()];
        loop {
            let (mut demand, mut counted) = (vec![0; self.capacity.len()], vec![usize::MAX; self.capacity.len()]);
            for (index, item) in self.items.iter().enumerate().filter(|(index, _)| decided[*index].is_none()) {
                for &cell in item.choices.iter().flat_map(|choice| &choice.cells) {
                    demand[cell as usize] += i32::from(std::mem::replace(&mut counted[cell as usize], index) != index);
                }
            }
            let mut progress = false;
            for (item, decided) in self.items.iter_mut().zip(&mut decided).filter(|(_, decided)| decided.is_none()) {
                for choice in &mut item.choices {
                    choice.cells.retain(|&cell| demand[cell as usize] > self.capacity[cell as usize]);
                }
                let absent = (!item.required).then_some(item.absent_cost);
                let cheapest = item.choices.iter().map(|choice| choice.cost).chain(absent).min();
                *decided =
                    item.choices.iter().position(|choice| choice.cells.is_empty() && Some(choice.cost) == cheapest);
                progress |= decided.is_some();
            }
            if !progress {
                return decided;
            }
        }
    }

    pub fn solve(mut self, aim: Aim, nodes: u64, watch: &Watch) -> Packed {
        let allowed_loss = self.allowed_loss.unwrap_or_else(|| self.measure(Aim::Loss, &self.start));
        let decided = self.reduce();
        let (mut numbers, mut groups) = (FxHashMap::default(), Vec::<Vec<usize>>::new());
        for index in (0..self.items.len()).filter(|&index| decided[index].is_none()) {
            let number = *numbers.entry(&self.items[index]).or_insert(groups.len());
            groups.resize_with(groups.len().max(number + 1), Vec::new);
            groups[number].push(index);
        }

        let must_place = |item: &Item| item.required || (aim == Aim::Cost && item.value > allowed_loss);
        let (programme, start) = self.programme(&groups, aim, allowed_loss, must_place);
        let solved = programme.solve(&start, nodes, watch);
        let values =
            solved.values.filter(|values| programme.objective(values) > programme.objective(&start)).unwrap_or(start);
        let (mut choices, mut counts) = (decided, values.iter());
        for group in &groups {
            let item = &self.items[group[0]];
            let offered = (usize::from(must_place(item))..item.choices.len()).zip(counts.by_ref());
            let taken = offered.flat_map(|(choice, &count)| (0..count).map(move |_| Some(choice))).collect::<Vec<_>>();
            let rest = std::iter::repeat(must_place(item).then_some(0));
            group.iter().zip(taken.into_iter().chain(rest)).for_each(|(&member, choice)| choices[member] = choice);
        }
        let reached = self.measure(aim, &choices);
        let least = solved.bound.map_or(0, |bound| (reached - (bound - programme.objective(&values))).max(0));
        Packed { choices, reached, least }
    }

    /// The programme and its starting values. A variable counts the members of a group that take a choice. The others
    /// are left out; or if they must be placed they take the first choice, which so needs no variable.
    fn programme(
        &self,
        groups: &[Vec<usize>],
        aim: Aim,
        allowed_loss: Value,
        must_place: impl Fn(&Item) -> bool,
    ) -> (Programme, Vec<i32>) {
        let (mut programme, mut start) = (Programme::default(), Vec::new());
        let mut cells: Vec<Constraint> =
            self.capacity.iter().map(|&room| Constraint { terms: Vec::new(), limit: room.into() }).collect();
        let mut enough_value = Constraint { terms: Vec::new(), limit: allowed_loss };
        for group in groups {
            let (item, first, size) = (&self.items[group[0]], start.len(), group.len() as i64);
            let usual = item.choices.first().filter(|_| must_place(item));
            for (index, choice) in item.choices.iter().enumerate().skip(usize::from(usual.is_some())) {
                let gain = match aim {
                    Aim::Loss => usual.map_or(item.value, |_| 0),
                    Aim::Cost => i64::from(usual.map_or(item.absent_cost, |usual| usual.cost)) - i64::from(choice.cost),
                };
                choice.cells.iter().for_each(|&cell| cells[cell as usize].terms.push((start.len(), 1)));
                programme.variables.push((gain, size as i32));
                start.push(group.iter().filter(|&&member| self.start[member] == Some(index)).count() as i32);
            }
            let own = |factor: i64| (first..start.len()).map(move |variable| (variable, factor));
            for &cell in usual.iter().flat_map(|usual| &usual.cells) {
                cells[cell as usize].terms.extend(own(-1));
                cells[cell as usize].limit -= size;
            }
            programme
                .constraints
                .extend((own(1).len() > 1).then(|| Constraint { terms: own(1).collect(), limit: size }));
            if aim == Aim::Cost && usual.is_none() && item.value > 0 {
                enough_value.terms.extend(own(-item.value));
                enough_value.limit -= item.value * size;
            }
        }
        // Neighbouring cells are neighbouring moments, and most of them are no peak for their own class.
        let mut peaks: Vec<Constraint> = Vec::new();
        for cell in cells.into_iter().chain([enough_value]).filter(|constraint| !constraint.terms.is_empty()) {
            while peaks.pop_if(|last| cell.implies(last)).is_some() {}
            if peaks.last().is_none_or(|last| !last.implies(&cell)) {
                peaks.push(cell);
            }
        }
        programme.constraints.extend(peaks);
        (programme, start)
    }
}
