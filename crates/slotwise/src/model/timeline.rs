//! Fixed spans reduced to the moments that matter.
//!
//! A *moment* is a peak: a start followed by an end. Two spans overlap exactly when they share a moment. Spans are
//! renumbered by start; such a number is a *position*, and neighbours in time are then neighbours in memory.

use crate::Time;
use crate::support::{side_by_side, sort::Sorted};
use std::ops::Range;

pub(crate) struct Timeline {
    by_start: Sorted,
    /// The first moment of each position, and the one after its last.
    pub from: Vec<u32>,
    pub to: Vec<u32>,
    by_end: Sorted,
    /// For each moment and two beyond: how many positions start, and end, before it.
    started: Vec<u32>,
    ended: Vec<u32>,
}

impl Timeline {
    /// Takes O(n). Every span must end after it starts.
    pub fn new(count: usize, span: impl Fn(usize) -> [Time; 2] + Sync) -> Self {
        let by_start = Sorted::by_key(count, |row| span(row)[0]);
        let spans = by_start.gather(&span);
        let by_end = Sorted::by_key(count, |position| spans[position][1]);
        let (mut from, mut to) = (vec![0; count], vec![0; count]);
        let (mut started, mut ended) = (vec![0; count + 2], vec![0; count + 2]);
        let (mut next_start, mut next_end, mut moment, mut rising) = (0, 0, 0, false);
        // Written without branches: whether a start or an end comes next is a coin toss. A wrong early entry is
        // overwritten when its turn comes.
        while next_start < count {
            let ending = by_end.index(next_end);
            let starts = spans[next_start][0] < spans[ending][1];
            moment += usize::from(rising & !starts);
            from[next_start] = moment as u32;
            to[ending] = moment as u32;
            next_start += usize::from(starts);
            next_end += usize::from(!starts);
            started[moment + 1] = next_start as u32;
            ended[moment + 1] = next_end as u32;
            rising = starts;
        }
        let moments = moment + usize::from(count > 0);
        for rank in next_end..count {
            to[by_end.index(rank)] = moments as u32;
        }
        for counts in [&mut started, &mut ended] {
            counts.truncate(moments + 1);
            counts.push(count as u32);
        }
        Self { by_start, from, to, by_end, started, ended }
    }

    pub fn len(&self) -> usize {
        self.from.len()
    }

    #[inline]
    pub fn moments(&self) -> usize {
        self.started.len() - 2
    }

    #[inline]
    pub fn row(&self, position: usize) -> usize {
        self.by_start.index(position)
    }

    /// Looks every row up, in order of position. The rows are read in their own order first, so that only the
    /// small results are fetched at random.
    pub fn gather<T: Copy + Send + Sync>(&self, look_up: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        let by_row = side_by_side(self.len(), look_up);
        self.by_start.gather(|row| by_row[row])
    }

    #[inline]
    pub fn covered(&self, position: usize) -> Range<usize> {
        self.from[position] as usize..self.to[position] as usize
    }

    /// The positions whose first moment is `moment`.
    #[inline]
    pub fn starting(&self, moment: usize) -> Range<usize> {
        self.started[moment] as usize..self.started[moment + 1] as usize
    }

    /// The positions that ended between the previous moment and `moment`.
    #[inline]
    pub fn ending(&self, moment: usize) -> impl Iterator<Item = usize> {
        self.ending_ranks(moment).map(|rank| self.by_end(rank))
    }

    /// The same as ranks in the order of ends.
    #[inline]
    pub fn ending_ranks(&self, moment: usize) -> Range<usize> {
        self.ended[moment] as usize..self.ended[moment + 1] as usize
    }

    /// The position that has this rank in the order of ends.
    #[inline]
    pub fn by_end(&self, rank: usize) -> usize {
        self.by_end.index(rank)
    }

    /// How many spans cover the moment.
    #[inline]
    pub fn running(&self, moment: usize) -> usize {
        (self.started[moment + 1] - self.ended[moment + 1]) as usize
    }

    /// How many of the chosen positions cover each moment.
    pub fn loads(&self, chosen: impl Fn(usize) -> bool) -> Vec<i32> {
        self.sum_up((0..self.len()).map(|position| (position, i32::from(chosen(position)))))
    }

    /// As [`loads`](Self::loads), for a few positions.
    pub fn loads_of(&self, positions: impl Iterator<Item = usize>) -> Vec<i32> {
        self.sum_up(positions.map(|position| (position, 1)))
    }

    #[inline]
    fn sum_up(&self, counts: impl Iterator<Item = (usize, i32)>) -> Vec<i32> {
        let mut loads = vec![0; self.moments() + 1];
        for (position, count) in counts {
            loads[self.from[position] as usize] += count;
            loads[self.to[position] as usize] -= count;
        }
        loads.pop();
        let mut running = 0;
        for load in &mut loads {
            running += *load;
            *load = running;
        }
        loads
    }

    /// Gives each position a unit of its class, numbered from 0 within the class, using as few units as possible.
    /// The unit freed last goes out first, which keeps long stretches open for later bookings.
    pub fn hand_out(&self, classes: usize, class: impl Fn(usize) -> usize) -> Vec<u32> {
        let mut units = vec![0; self.len()];
        let (mut idle, mut used) = (vec![Vec::new(); classes], vec![0; classes]);
        for moment in 0..self.moments() {
            for position in self.ending(moment) {
                idle[class(position)].push(units[position]);
            }
            for position in self.starting(moment) {
                let class = class(position);
                units[position] = idle[class].pop().unwrap_or_else(|| {
                    used[class] += 1;
                    used[class] - 1
                });
            }
        }
        units
    }
}
