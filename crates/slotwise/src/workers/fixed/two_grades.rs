//! Two grades of resource, every booking placed (Projectors), as a flow along the timeline.
//!
//! Each lower resource is a unit of flow. It serves a flexible booking, an arc of capacity 1, or idles through a
//! moment; no more may idle than there are resources to spare at that moment. A sweep pushes all units forward.
//! When one is stuck, a breadth-first search of the residual graph finds it a way to a later moment. If there is
//! none, what the search reached is a minimum cut, and no assignment exists.
//!
//! A search that has grown long must also carry its unit far, so each unit costs O(n) over the whole sweep. That
//! bounds the time by O(n · lower resources) on any input; it is close to O(n) when searches are short.
//!
//! Where thousands of bookings start at one moment, a search takes a few of their arcs at a time and begins where the
//! last one stopped, since nearly any of them leads on.

use crate::model::timeline::Timeline;
use crate::support::limits::Watch;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A search may visit this many nodes for each moment by which it advances its unit.
const VISITS_PER_MOMENT: usize = 64;

/// How many arcs in each direction a search takes from a moment before it turns to the others that it has reached.
const ARCS_AT_A_TIME: usize = 16;
/// The clock is checked after this many visits, which take some hundredths of a second.
const VISITS_BETWEEN_CHECKS: usize = 1 << 20;

/// Why there is no assignment.
pub(crate) enum Failure {
    /// These moments prove that the stock is too small.
    TooFew(Range<usize>),
    Stopped,
}

const IDLE_FORWARD: u32 = u32::MAX;
const IDLE_BACKWARD: u32 = u32::MAX - 1;

#[derive(Clone, Copy, PartialEq)]
enum Grade {
    HigherOnly,
    Upgraded,
    Lower,
}

#[derive(Clone, Copy, Default)]
struct FlowNode {
    /// Units that wait just before this moment.
    waiting: u32,
    /// Units that idle through this moment, and how many more may.
    idle: u32,
    room: u32,
    /// The last search that came here, and by which arc: a position, or one of the idle arcs.
    visit: u32,
    arc: u32,
}

struct Flow<'a> {
    timeline: &'a Timeline,
    grades: Vec<Grade>,
    nodes: Vec<FlowNode>,
    chosen: Vec<u32>,
    /// Moments to visit, each with how many of its arcs this search has taken.
    queue: Vec<(u32, u32)>,
    searches: u32,
    /// For the moments with many arcs, the one to take next.
    next_arcs: FxHashMap<usize, usize>,
    visits: usize,
    watch: &'a Watch,
}

/// Whether each position gets a lower resource.
pub(crate) fn solve(
    timeline: &Timeline,
    needs_higher: &[bool],
    higher: usize,
    lower: usize,
    watch: &Watch,
) -> Result<Vec<bool>, Failure> {
    let (higher, lower) = (higher.min(timeline.len()), lower.min(timeline.len()));
    let mut nodes = Vec::with_capacity(timeline.moments() + 1);
    for (moment, load) in timeline.loads(|position| needs_higher[position]).into_iter().enumerate() {
        match (higher + lower).checked_sub(timeline.running(moment)) {
            Some(room) if load as usize <= higher => nodes.push(FlowNode { room: room as u32, ..FlowNode::default() }),
            _ => return Err(Failure::TooFew(moment..moment + 1)),
        }
    }
    nodes.push(FlowNode::default());
    nodes[0].waiting = lower as u32;
    let grades = needs_higher.iter().map(|&needs| if needs { Grade::HigherOnly } else { Grade::Upgraded }).collect();
    let (chosen, queue, next_arcs) = Default::default();
    let mut flow = Flow { timeline, grades, nodes, chosen, queue, searches: 0, next_arcs, visits: 0, watch };
    for moment in 0..timeline.moments() {
        flow.push_forward(moment)?;
    }
    Ok(flow.grades.into_iter().map(|grade| grade == Grade::Lower).collect())
}

impl Flow<'_> {
    #[inline]
    fn push_forward(&mut self, moment: usize) -> Result<(), Failure> {
        let mut waiting = self.nodes[moment].waiting;
        // Longest first: that keeps the higher resources free for what comes.
        let starting = self.timeline.starting(moment);
        let choosy = starting.len() > waiting as usize && waiting > 0;
        self.chosen.clear();
        self.chosen.extend(starting.filter(|&at| self.grades[at] == Grade::Upgraded).map(|at| at as u32));
        if choosy && self.chosen.len() > waiting as usize {
            self.chosen.select_nth_unstable_by_key(waiting as usize, |&at| !self.timeline.to[at as usize]);
        }
        for &position in self.chosen.iter().take(waiting as usize) {
            self.grades[position as usize] = Grade::Lower;
            self.nodes[self.timeline.to[position as usize] as usize].waiting += 1;
            waiting -= 1;
        }
        let node = &mut self.nodes[moment];
        let idling = waiting.min(node.room);
        node.idle += idling;
        node.room -= idling;
        self.nodes[moment + 1].waiting += idling;
        (idling..waiting).try_for_each(|_| self.reroute(moment))
    }

    fn reroute(&mut self, stuck: usize) -> Result<(), Failure> {
        let Self { timeline, grades, nodes, queue, searches, next_arcs, visits, watch, .. } = self;
        *searches += 1;
        queue.clear();
        queue.push((stuck as u32, 0));
        nodes[stuck].visit = *searches;
        let (mut head, mut farthest) = (0, stuck);
        while farthest <= stuck + head / VISITS_PER_MOMENT && farthest < timeline.moments() {
            let Some(&(at, taken)) = queue.get(head) else {
                let first = queue.iter().min().map_or(stuck, |&(first, _)| first as usize);
                return Err(Failure::TooFew(first..farthest + 1));
            };
            let (at, taken) = (at as usize, taken as usize);
            head += 1;
            let (forward, backward) = (nodes[at].room > 0, at > 0 && nodes[at - 1].idle > 0);
            let mut reach = |next: usize, arc: u32| {
                if nodes[next].visit != *searches {
                    (nodes[next].visit, nodes[next].arc) = (*searches, arc);
                    queue.push((next as u32, 0));
                    farthest = farthest.max(next);
                }
            };
            let (mut starting, mut ending) = (timeline.starting(at), timeline.ending_ranks(at));
            let turns = starting.len().max(ending.len()).div_ceil(ARCS_AT_A_TIME);
            if turns > 1 {
                let turn = next_arcs.entry(at).or_default();
                *turn = (*turn + 1) % turns;
                let share = |all: Range<usize>| {
                    all.start + *turn * ARCS_AT_A_TIME..all.end.min(all.start + (*turn + 1) * ARCS_AT_A_TIME)
                };
                (starting, ending) = (share(starting), share(ending));
            }
            for position in starting.filter(|&position| grades[position] == Grade::Upgraded) {
                reach(timeline.to[position] as usize, position as u32);
            }
            for position in
                ending.map(|rank| timeline.by_end(rank)).filter(|&position| grades[position] == Grade::Lower)
            {
                reach(timeline.from[position] as usize, position as u32);
            }
            if forward {
                reach(at + 1, IDLE_FORWARD);
            }
            if backward {
                reach(at - 1, IDLE_BACKWARD);
            }
            if taken + 1 < turns {
                queue.push((at as u32, taken as u32 + 1));
            }
        }
        *visits += head;
        if *visits >= VISITS_BETWEEN_CHECKS {
            *visits = 0;
            if watch.is_over() {
                return Err(Failure::Stopped);
            }
        }
        nodes[farthest].waiting += 1;
        let mut at = farthest;
        while at != stuck {
            match nodes[at].arc {
                IDLE_FORWARD => {
                    at -= 1;
                    nodes[at].idle += 1;
                    nodes[at].room -= 1;
                }
                IDLE_BACKWARD => {
                    nodes[at].idle -= 1;
                    nodes[at].room += 1;
                    at += 1;
                }
                position => {
                    let (grade, covered) = (&mut grades[position as usize], timeline.covered(position as usize));
                    (*grade, at) = if *grade == Grade::Lower {
                        (Grade::Upgraded, covered.end)
                    } else {
                        (Grade::Lower, covered.start)
                    };
                }
            }
        }
        Ok(())
    }
}
