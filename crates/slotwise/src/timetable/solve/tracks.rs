//! Which boards a problem gets, and in which order.
//!
//! A coarse board is searched quickly, but proves nothing unless rounding to its grain loses nothing. Finer ones follow
//! while the level is not closed.

use crate::timetable::board::build::{Brief, Cut};
use crate::timetable::board::{goals, measures};
use crate::timetable::ground::grain;
use crate::{Preference, Rule, Time};

#[derive(Clone, Copy)]
pub(super) struct Track {
    pub cut: Cut,
    /// Whether no plan of the problem is better than the board's best, unless a window was cut short.
    pub is_sound: bool,
}

pub(super) fn of(brief: &Brief) -> Vec<Track> {
    let problem = brief.problem;
    let rules = || problem.rulebook.rules.iter().filter(|rule| brief.price_of(rule).is_some());
    let limits = |rule: &'_ Rule| -> Vec<Time> {
        rule.groups.iter().flat_map(|group| [group.least, group.most]).flatten().collect()
    };
    let limits = rules().filter(|rule| measures::is_time(rule.measure)).flat_map(limits);
    let natural = grain::natural(problem, limits.chain(brief.previous.iter().map(|old| old.start)));
    let loses_nothing = natural == grain::step(problem)
        || rules().all(|rule| rule.groups.iter().all(|group| measures::survives_rounding(rule, group)))
            && brief.goals.iter().all(|&goal| goals::survives_rounding(goal));

    let plain =
        |grain: Time| Cut { grain, keeps_old_resources_apart: false, is_relaxed: false, keeps_forbidden: false };
    let mut tracks =
        Vec::from_iter(grain::rough(problem, natural).map(|grain| Track { cut: plain(grain), is_sound: false }));
    tracks.push(Track { cut: plain(natural), is_sound: loses_nothing });
    let mut finest = plain(natural);
    if !loses_nothing {
        finest = plain(grain::step(problem));
        tracks.push(Track { cut: Cut { is_relaxed: true, ..plain(natural) }, is_sound: true });
        tracks.push(Track { cut: finest, is_sound: true });
    }
    if brief.goals.contains(&Preference::FewestChanges) {
        tracks.push(Track { cut: Cut { keeps_old_resources_apart: true, ..finest }, is_sound: true });
    }
    tracks
}
