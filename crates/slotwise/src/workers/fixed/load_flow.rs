//! The cheapest choice of spans whose load stays between a floor and a ceiling at every moment.
//!
//! Each span is an arc from its first moment to the one after its last, and the room left under the ceiling flows
//! from each moment to the next. Every span starts out as it would like to be, so only the moments that then break
//! their limits have flow to route. Each phase finds the distances from all of them at once and then saturates the
//! shortest paths, in O(n log n); there are few phases when the limits are broken by little.

use crate::support::limits::Watch;
use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

pub(crate) enum Loading {
    /// How many of each entry.
    Chosen(Vec<i32>),
    Impossible,
    Stopped,
}

/// Like spans, and the cost of choosing one.
pub(crate) struct Spans {
    pub moments: Range<usize>,
    pub cost: i64,
    pub count: i32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Floors {
    Hard,
    /// A load may stay below its floor, at a cost for each unit and moment that outweighs any span's.
    Soft,
}

struct Arc {
    to: u32,
    room: i32,
    cost: i64,
}

struct Network {
    /// An arc and its reverse are neighbours.
    arcs: Vec<Arc>,
    /// The arcs that leave each node are `leaving[first[node]..first[node + 1]]`.
    first: Vec<usize>,
    leaving: Vec<u32>,
    excess: Vec<i64>,
    potential: Vec<i64>,
}

/// `limits` are each moment's floor and ceiling.
pub(crate) fn solve(spans: &[Spans], limits: &[(i32, i32)], floors: Floors, watch: &Watch) -> Loading {
    if limits.iter().any(|&(floor, ceiling)| floor > ceiling) {
        return Loading::Impossible;
    }
    let nodes = limits.len() + 1;
    let (mut arcs, mut excess, mut change) = (Vec::new(), vec![0i64; nodes], vec![0i32; nodes]);
    let mut link = |from: usize, to: usize, flow: i32, capacity: i32, cost: i64| {
        arcs.extend([
            Arc { to: to as u32, room: capacity - flow, cost },
            Arc { to: from as u32, room: flow, cost: -cost },
        ]);
    };
    for Spans { moments, cost, count } in spans {
        let chosen = if *cost < 0 { *count } else { 0 };
        link(moments.start, moments.end, chosen, *count, *cost);
        change[moments.start] += chosen;
        change[moments.end] -= chosen;
    }
    let below_floor = 1 + spans.iter().map(|own| own.cost.abs()).max().unwrap_or(0);
    let mut load = 0;
    for (moment, &(floor, ceiling)) in limits.iter().enumerate() {
        load += change[moment];
        let allowed = load.clamp(floor, ceiling);
        link(moment, moment + 1, ceiling - allowed, ceiling - floor, 0);
        if floors == Floors::Soft && floor > 0 {
            link(moment, moment + 1, 0, floor, below_floor);
        }
        excess[moment] += i64::from(allowed - load);
        excess[moment + 1] -= i64::from(allowed - load);
    }
    let mut leaving: Vec<u32> = (0..arcs.len() as u32).collect();
    leaving.sort_by_key(|&arc| arcs[arc as usize ^ 1].to);
    let first =
        (0..=nodes).map(|node| leaving.partition_point(|&arc| (arcs[arc as usize ^ 1].to as usize) < node)).collect();
    let mut network = Network { arcs, first, leaving, excess, potential: vec![0; nodes] };
    while network.excess.iter().any(|&excess| excess > 0) {
        if watch.is_over() {
            return Loading::Stopped;
        }
        if !network.reprice() {
            return Loading::Impossible;
        }
        network.saturate();
    }
    Loading::Chosen((0..spans.len()).map(|span| network.arcs[2 * span + 1].room).collect())
}

impl Network {
    fn reduced_cost(&self, from: usize, arc: &Arc) -> i64 {
        arc.cost + self.potential[from] - self.potential[arc.to as usize]
    }

    /// Makes the shortest paths from the nodes with excess cost nothing. False if some lack cannot be reached.
    fn reprice(&mut self) -> bool {
        let mut distance: Vec<i64> = self.excess.iter().map(|&excess| if excess > 0 { 0 } else { i64::MAX }).collect();
        let mut ready: Vec<usize> = (0..distance.len()).filter(|&node| distance[node] == 0).collect();
        let (mut later, mut reached) = (BinaryHeap::new(), 0);
        let mut lacking = self.excess.iter().filter(|&&excess| excess < 0).count();
        while lacking > 0 {
            let Some((at, node)) =
                ready.pop().map(|node| (reached, node)).or_else(|| later.pop().map(|Reverse(entry)| entry))
            else {
                return false;
            };
            if at > distance[node] {
                continue;
            }
            reached = at;
            lacking -= usize::from(self.excess[node] < 0);
            for &index in &self.leaving[self.first[node]..self.first[node + 1]] {
                let arc = &self.arcs[index as usize];
                let (next, further) = (arc.to as usize, at + self.reduced_cost(node, arc));
                if arc.room > 0 && further < distance[next] {
                    distance[next] = further;
                    if further == at { ready.push(next) } else { later.push(Reverse((further, next))) }
                }
            }
        }
        for (potential, distance) in self.potential.iter_mut().zip(distance) {
            *potential += distance.min(reached);
        }
        true
    }

    /// Sends flow along free paths, depth first. Each arc is given up at most once in a phase.
    fn saturate(&mut self) {
        let mut cursor = self.first.clone();
        let (mut on_path, mut path) = (vec![false; self.excess.len()], Vec::<usize>::new());
        for source in 0..self.excess.len() {
            let mut node = source;
            while self.excess[source] > 0 {
                on_path[node] = true;
                if self.excess[node] < 0 {
                    let most = self.excess[source].min(-self.excess[node]);
                    let sent = path.iter().fold(most, |sent, &arc| sent.min(self.arcs[arc].room.into()));
                    for arc in path.drain(..) {
                        self.arcs[arc].room -= sent as i32;
                        self.arcs[arc ^ 1].room += sent as i32;
                        on_path[self.arcs[arc].to as usize] = false;
                    }
                    self.excess[source] -= sent;
                    self.excess[node] += sent;
                    node = source;
                } else if cursor[node] < self.first[node + 1] {
                    let index = self.leaving[cursor[node]] as usize;
                    let arc = &self.arcs[index];
                    if arc.room > 0 && !on_path[arc.to as usize] && self.reduced_cost(node, arc) == 0 {
                        path.push(index);
                        node = arc.to as usize;
                    } else {
                        cursor[node] += 1;
                    }
                } else {
                    let Some(arc) = path.pop() else { break };
                    on_path[node] = false;
                    node = self.arcs[arc ^ 1].to as usize;
                    cursor[node] += 1;
                }
            }
            on_path[source] = false;
        }
    }
}
