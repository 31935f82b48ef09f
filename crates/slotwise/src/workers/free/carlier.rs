//! Jobs of any lengths on one machine, all of which must fit: Carlier's branch and bound.
//!
//! Schedule by earliest deadline. If a job is late, look at the unbroken block that it ends, and in it for the last
//! job with a later deadline. If there is none, the block cannot fit. Otherwise that job goes either after all the
//! jobs that follow it there, or before them all, and its window shrinks in both branches. Before each choice, edge
//! finding shrinks the windows of the jobs that can only come after, or before, a whole set of others.

use crate::support::limits::Watch;
use crate::{Span, Time};
use std::{cmp::Reverse, collections::BinaryHeap};

const PIVOTS: usize = 64;

#[derive(Clone, Copy)]
struct BoundedJob {
    release: i128,
    deadline: i128,
    length: i128,
}

/// The jobs in the order of earliest deadline first with their starts, up to and including the first that is late.
fn earliest_deadline(jobs: &[BoundedJob], by_release: &mut [usize]) -> Vec<(usize, i128)> {
    by_release.sort_by_key(|&job| jobs[job].release);
    let mut unreleased = by_release.iter().copied().peekable();
    let (mut waiting, mut order, mut now) = (BinaryHeap::new(), Vec::with_capacity(jobs.len()), i128::MIN);
    loop {
        if let Some(&next) = unreleased.peek().filter(|_| waiting.is_empty()) {
            now = now.max(jobs[next].release);
        }
        while let Some(job) = unreleased.next_if(|&job| jobs[job].release <= now) {
            waiting.push(Reverse((jobs[job].deadline, job)));
        }
        let Some(Reverse((deadline, job))) = waiting.pop() else { return order };
        order.push((job, now));
        now += jobs[job].length;
        if now > deadline {
            return order;
        }
    }
}

/// Jobs whose windows can shrink, and the way back.
struct Windows {
    jobs: Vec<BoundedJob>,
    trail: Vec<(usize, BoundedJob)>,
}

impl Windows {
    fn set(&mut self, job: usize, narrower: BoundedJob) {
        self.trail.push((job, std::mem::replace(&mut self.jobs[job], narrower)));
    }

    /// For the set of jobs due by each pivot's deadline: another job that cannot join them in time must follow them
    /// all. With `is_mirrored`, the same backwards in time. Returns false if some set cannot fit.
    fn find_edges(&mut self, pivots: &[usize], is_mirrored: bool) -> bool {
        let view = |job: BoundedJob| {
            if is_mirrored { BoundedJob { release: -job.deadline, deadline: -job.release, ..job } } else { job }
        };
        let mut jobs: Vec<(BoundedJob, usize)> = self.jobs.iter().map(|&job| view(job)).zip(0..).collect();
        jobs.sort_unstable_by_key(|(job, index)| (job.release, *index));
        for due in pivots.iter().map(|&pivot| view(self.jobs[pivot]).deadline).collect::<Vec<_>>() {
            let members = || jobs.iter().map(|&(job, _)| job).filter(|job| job.deadline <= due);
            let end = members().fold(i128::MIN, |end, job| end.max(job.release) + job.length);
            if end > due {
                return false;
            }
            let (mut end_so_far, mut work_left) = (i128::MIN, members().map(|job| job.length).sum::<i128>());
            for &(job, index) in &jobs {
                let own_end = end_so_far.max(job.release) + job.length;
                if job.deadline <= due {
                    (end_so_far, work_left) = (own_end, work_left - job.length);
                } else if own_end + work_left > due && end > view(self.jobs[index]).release {
                    self.set(index, view(BoundedJob { release: end, ..view(self.jobs[index]) }));
                }
            }
        }
        true
    }
}

/// Takes each job's window and length. Returns the starts or where they fail; `None` if the nodes run out.
pub(crate) fn solve(
    jobs: impl Iterator<Item = (Span, Time)>,
    nodes: u64,
    watch: &Watch,
) -> Option<Result<Vec<Time>, Span>> {
    let convert = |(span, length): (Span, Time)| BoundedJob {
        release: span.start.into(),
        deadline: span.end.into(),
        length: length.into(),
    };
    let mut windows = Windows { jobs: jobs.map(convert).collect(), trail: Vec::new() };
    let mut by_release: Vec<usize> = (0..windows.jobs.len()).collect();
    // The branches still to try: how long the trail was, and a job with its narrower window.
    let mut branches: Vec<(usize, usize, BoundedJob)> = Vec::new();
    let mut trouble = None;
    for _ in (0..nodes).take_while(|_| !watch.is_over()) {
        let jobs = &windows.jobs;
        let order = earliest_deadline(jobs, &mut by_release);
        let &(late, start) = order.last()?;
        if start + jobs[late].length <= jobs[late].deadline {
            let mut starts = vec![0; jobs.len()];
            for (job, start) in order {
                starts[job] = start as Time;
            }
            return Some(Ok(starts));
        }
        trouble.get_or_insert(Span { start: jobs[late].release as Time, end: jobs[late].deadline as Time });
        let block = order
            .windows(2)
            .rposition(|pair| pair[0].1 + jobs[pair[0].0].length < pair[1].1)
            .map_or(0, |idle| idle + 1);
        let intruder = (block..order.len()).rfind(|&index| jobs[order[index].0].deadline > jobs[late].deadline);
        // Each pivot costs a pass over all jobs, so of many only those near the trouble are taken.
        let pivots: Vec<usize> = if jobs.len() <= PIVOTS {
            by_release.clone()
        } else {
            order.iter().rev().take(PIVOTS / 4).map(|&(job, _)| job).collect()
        };
        let mark = windows.trail.len();
        match intruder.filter(|_| windows.find_edges(&pivots, false) && windows.find_edges(&pivots, true)) {
            Some(_) if windows.trail.len() > mark => {}
            Some(index) => {
                let (jobs, job) = (&windows.jobs, order[index].0);
                let followers = order[index + 1..].iter().map(|&(follower, _)| jobs[follower]);
                let (release, work) = followers
                    .fold((i128::MAX, 0), |(release, work), job| (release.min(job.release), work + job.length));
                branches.push((mark, job, BoundedJob { deadline: jobs[late].deadline - work, ..jobs[job] }));
                windows.set(job, BoundedJob { release: release + work, ..jobs[job] });
            }
            None => {
                let Some((mark, job, narrower)) = branches.pop() else { return trouble.map(Err) };
                for (job, wider) in windows.trail.drain(mark..).rev() {
                    windows.jobs[job] = wider;
                }
                windows.set(job, narrower);
            }
        }
    }
    None
}
