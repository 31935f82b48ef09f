//! A greatest matching between two small sets, by augmenting paths.

use std::collections::VecDeque;

/// For each post, the candidate that it gets. A candidate takes the first free post that it `can_fill`, if there is one.
pub(crate) fn matching(candidates: usize, posts: usize, can_fill: impl Fn(usize, usize) -> bool) -> Vec<Option<usize>> {
    let mut holders = vec![None; posts];
    let mut first_free = 0;
    for candidate in 0..candidates {
        first_free += holders[first_free..].iter().take_while(|holder: &&Option<usize>| holder.is_some()).count();
        if let Some(free) = (first_free..posts).find(|&post| holders[post].is_none() && can_fill(candidate, post)) {
            holders[free] = Some(candidate);
        } else {
            augment(&mut holders, candidate, &can_fill);
        }
    }
    holders
}

/// Gives the candidate a post whose holder can move on to another, and so on to one that is free.
fn augment(holders: &mut [Option<usize>], candidate: usize, can_fill: &impl Fn(usize, usize) -> bool) {
    // For each post that is reached, who would take it, and which post they would leave.
    let mut takers: Vec<Option<(usize, Option<usize>)>> = vec![None; holders.len()];
    let mut seekers = VecDeque::from([(candidate, None)]);
    while let Some((seeker, left)) = seekers.pop_front() {
        for post in 0..holders.len() {
            if takers[post].is_some() || !can_fill(seeker, post) {
                continue;
            }
            takers[post] = Some((seeker, left));
            let Some(holder) = holders[post] else {
                let mut next = Some(post);
                while let Some((post, (taker, left))) = next.and_then(|post| Some((post, takers[post]?))) {
                    holders[post] = Some(taker);
                    next = left;
                }
                return;
            };
            seekers.push_back((holder, Some(post)));
        }
    }
}
