//! A plan of single units, and the two ways to seat a row in it by evicting others.

use super::layout::{Classes, Layout};
use crate::Value;
use crate::support::limits::Watch;
use fastrand::Rng;

const NOBODY: u32 = u32::MAX;
/// What a walk counts against evicting a row: one of the last `RECENT` that moved, which would undo its work; in a
/// sweep, one that starts no later; and one that is away from home already, which costs no change. A row at home counts
/// 1, and more if it is longer.
const HARM_OF_RECENT: f32 = 100.0;
const HARM_OF_EARLIER: f32 = 20.0;
const HARM_OF_MOVED: f32 = 0.8;
const RECENT: usize = 8;
/// A row that may be dropped is, in one of this many steps in which it would evict another.
const DROP_ONE_IN: u8 = 4;
/// The walk that sends a row home: its steps, and how many more changes it may pass through.
const HOMEWARD_STEPS: usize = 30;
const HOMEWARD_SLACK: i64 = 3;
const WORK_BETWEEN_CHECKS: i64 = 1 << 16;

#[derive(Clone, Copy)]
pub(crate) struct Walks {
    pub count: usize,
    pub steps: usize,
    /// How much value each may drop.
    pub spare: Value,
}

/// Who holds each unit at each moment.
#[derive(Clone)]
pub(crate) struct Holders<'a> {
    layout: &'a Layout,
    homes: &'a [Option<u32>],
    /// The first unit of each class, and the number of units.
    first_unit: Vec<u32>,
    holders: Vec<u32>,
    pub units: Vec<Option<u32>>,
    undo: Vec<(usize, Option<u32>)>,
    /// Rows that the exhaustive search has seated and may not evict.
    pinned: Vec<bool>,
    /// How many more units may be weighed.
    pub work_left: i64,
    pub value: Value,
    cost: i64,
}

impl<'a> Holders<'a> {
    /// The rows in the given classes, as far as they do not clash.
    pub fn new(layout: &'a Layout, homes: &'a [Option<u32>], classes: &Classes) -> Self {
        let mut first_unit = vec![0];
        for &units in layout.capacity.iter() {
            first_unit.push(first_unit[first_unit.len() - 1] + units as u32);
        }
        let holders = vec![NOBODY; first_unit[layout.capacity.len()] as usize * layout.timeline.moments()];
        let (units, pinned) = (vec![None; layout.len()], vec![false; layout.len()]);
        let cost = homes.iter().flatten().count() as i64;
        let mut holders =
            Self { layout, homes, first_unit, holders, units, undo: Vec::new(), pinned, work_left: 0, value: 0, cost };
        for (position, class) in classes.iter().enumerate() {
            let mut units =
                class.map_or(0..0, |class| holders.first_unit[class as usize]..holders.first_unit[class as usize + 1]);
            let unit = units.find(|&unit| holders.rivals(position, unit).next().is_none());
            holders.set(position, unit);
        }
        holders
    }

    fn is_home(&self, position: usize, unit: Option<u32>) -> bool {
        unit.is_some() && unit == self.homes[position].map(|class| self.first_unit[class as usize])
    }

    fn choices(&self, position: usize) -> impl Iterator<Item = u32> {
        self.layout
            .menu(position)
            .iter()
            .flat_map(|choice| self.first_unit[choice.class as usize]..self.first_unit[choice.class as usize + 1])
    }

    #[inline]
    fn rivals(&self, position: usize, unit: u32) -> impl Iterator<Item = usize> {
        let timeline = &self.layout.timeline;
        let (holders, mut covered) = (&self.holders[unit as usize * timeline.moments()..], timeline.covered(position));
        std::iter::from_fn(move || {
            let rival = *holders.get(covered.clone())?.iter().find(|&&holder| holder != NOBODY)? as usize;
            covered.start = timeline.to[rival] as usize;
            Some(rival)
        })
    }

    fn set(&mut self, position: usize, unit: Option<u32>) -> Option<u32> {
        let old = std::mem::replace(&mut self.units[position], unit);
        for (unit, holder) in [(old, NOBODY), (unit, position as u32)] {
            if let Some(unit) = unit {
                self.holders[unit as usize * self.layout.timeline.moments()..][self.layout.timeline.covered(position)]
                    .fill(holder);
            }
        }
        self.value += self.layout.rows[position].value * (i64::from(unit.is_some()) - i64::from(old.is_some()));
        self.cost += i64::from(self.is_home(position, old)) - i64::from(self.is_home(position, unit));
        old
    }

    pub fn shift(&mut self, position: usize, unit: Option<u32>) {
        let old = self.set(position, unit);
        self.undo.push((position, old));
    }

    /// Seats a row and adds those that it evicts to `homeless`.
    fn evict(&mut self, position: usize, unit: u32, homeless: &mut Vec<usize>) {
        let known = homeless.len();
        homeless.extend(self.rivals(position, unit));
        for &rival in homeless[known..].iter() {
            self.shift(rival, None);
        }
        self.shift(position, Some(unit));
    }

    fn rewind(&mut self, length: usize) {
        while self.undo.len() > length
            && let Some((position, unit)) = self.undo.pop()
        {
            self.set(position, unit);
        }
    }

    pub fn classes(&self) -> Classes {
        self.units
            .iter()
            .map(|unit| unit.map(|unit| self.first_unit.partition_point(|&first| first <= unit) as u32 - 1))
            .collect()
    }

    /// One random walk that seats the `homeless`, drops no more than `spare` value, and ends below `cost_limit`.
    ///
    /// Half of the walks only evict rows that start later. That sweeps the trouble forward until a gap swallows it,
    /// and so finds a way even where long rows make a free walk evict ever more.
    fn walk(
        &mut self,
        mut homeless: Vec<usize>,
        mut spare: Value,
        steps: usize,
        cost_limit: i64,
        random: &mut Rng,
    ) -> bool {
        let (layout, first, is_sweep) = (self.layout, homeless.first().copied(), random.bool());
        for _ in 0..steps {
            if is_sweep {
                homeless.sort_unstable_by(|a, b| b.cmp(a));
            }
            let Some(position) = homeless.pop() else { return true };
            self.work_left -= self.layout.menu(position).len() as i64 + 4;
            let recent = &self.undo[self.undo.len().saturating_sub(RECENT)..];
            let length = |position: usize| layout.timeline.covered(position).len() as f32;
            let harm = |rival: usize| match self.units[rival] {
                _ if recent.iter().any(|entry| entry.0 == rival) => HARM_OF_RECENT,
                _ if is_sweep && layout.timeline.from[rival] <= layout.timeline.from[position] => HARM_OF_EARLIER,
                unit if self.is_home(rival, unit) => 1.0 + 0.5 * length(rival) / length(position),
                _ => HARM_OF_MOVED,
            };
            let mut best: Option<(f32, u32)> = None;
            for unit in self.choices(position) {
                let (noise, least) = (1.0 + random.f32(), best.map_or(f32::MAX, |best| best.0));
                let add = |sum: f32, rival: usize| Some(sum + noise * harm(rival)).filter(|&sum| sum < least);
                let score = self.rivals(position, unit).try_fold(-f32::from(self.is_home(position, Some(unit))), add);
                best = score.filter(|&score| score < least).map(|score| (score, unit)).or(best);
            }
            let may_drop =
                Some(position) != first && !layout.rows[position].required && layout.rows[position].value <= spare;
            match best {
                Some((harm, unit)) if !may_drop || harm <= 0.0 || random.u8(..DROP_ONE_IN) > 0 => {
                    self.evict(position, unit, &mut homeless)
                }
                _ if may_drop => spare -= layout.rows[position].value,
                _ => return false,
            }
            if self.cost >= cost_limit {
                return false;
            }
        }
        homeless.is_empty()
    }

    /// Seats the row by the best of some walks. Returns what that cost.
    pub fn seat(&mut self, row: usize, walks: Walks, random: &mut Rng, watch: &Watch) -> Option<i64> {
        self.undo.clear();
        let (cost_before, full_value) = (self.cost, self.value + self.layout.rows[row].value);
        let (mut best_value, mut best_cost, mut best_moves) = (Value::MIN, i64::MAX, None::<Vec<_>>);
        for walk in (0..walks.count).take_while(|_| !watch.is_over()) {
            let cost_limit = if best_value == full_value { best_cost } else { i64::MAX };
            if cost_limit <= cost_before || (self.work_left < 0 && walk > 0) {
                break;
            }
            if self.walk(vec![row], walks.spare, walks.steps, cost_limit, random)
                && (self.value, -self.cost) > (best_value, -best_cost)
            {
                (best_value, best_cost) = (self.value, self.cost);
                best_moves = Some(self.undo.iter().map(|&(position, _)| (position, self.units[position])).collect());
            }
            self.rewind(0);
        }
        let moves = best_moves?;
        for &(position, _) in moves.iter() {
            self.shift(position, None);
        }
        for &(position, unit) in moves.iter() {
            self.shift(position, unit);
        }
        Some(self.cost - cost_before)
    }

    /// Sends a row that has moved back home, if a walk finds places for those it evicts at no greater cost.
    pub fn send_home(&mut self, row: usize, random: &mut Rng) {
        let Some(home) =
            self.homes[row].map(|class| self.first_unit[class as usize]).filter(|&home| self.units[row] != Some(home))
        else {
            return;
        };
        let (value, cost, mut homeless) = (self.value, self.cost, Vec::new());
        // A row that was left out may take the place of one that is worth no more.
        let spare = if self.units[row].is_none() { self.layout.rows[row].value } else { -1 };
        self.undo.clear();
        self.evict(row, home, &mut homeless);
        if !self.walk(homeless, spare, HOMEWARD_STEPS, cost + HOMEWARD_SLACK, random)
            || (self.value, -self.cost) < (value, -cost)
        {
            self.rewind(0);
        }
    }

    /// Whether the homeless rows can be seated or dropped within these budgets. If so, the holders shows how.
    /// Each entry says whether the change of its row is counted already.
    pub fn exhaust(&mut self, homeless: &mut Vec<(usize, bool)>, changes: i64, loss: Value, watch: &Watch) -> bool {
        let Some((position, is_counted)) = homeless.pop() else { return true };
        let row = &self.layout.rows[position];
        let away = i64::from(!is_counted && self.homes[position].is_some());
        let work = 1 + self.layout.menu(position).len() as i64;
        self.work_left -=
            if self.work_left % WORK_BETWEEN_CHECKS < work && watch.is_over() { self.work_left } else { work };
        if self.work_left > 0
            && !row.required
            && row.value <= loss
            && away <= changes
            && self.exhaust(homeless, changes - away, loss - row.value, watch)
        {
            return true;
        }
        let price = |unit: u32| {
            let own = if self.is_home(position, Some(unit)) { 0 } else { away };
            let add = |sum: i64, rival: usize| Some(sum + 1).filter(|&sum| sum <= changes && !self.pinned[rival]);
            self.rivals(position, unit).try_fold(own, add).filter(|&price| price <= changes).map(|price| (price, unit))
        };
        let mut options: Vec<(i64, u32)> = self.choices(position).filter_map(price).collect();
        options.sort_unstable();
        let (waiting, mark, mut evicted) = (homeless.len(), self.undo.len(), Vec::new());
        self.pinned[position] = true;
        for (price, unit) in options {
            if self.work_left <= 0 {
                break;
            }
            self.evict(position, unit, &mut evicted);
            // The longest is the hardest to seat, so it fails soonest.
            evicted.sort_unstable_by_key(|&rival| self.layout.timeline.covered(rival).len());
            homeless.extend(evicted.drain(..).map(|rival| (rival, true)));
            if self.exhaust(homeless, changes - price, loss, watch) {
                return true;
            }
            homeless.truncate(waiting);
            self.rewind(mark);
        }
        self.pinned[position] = false;
        homeless.push((position, is_counted));
        false
    }
}
