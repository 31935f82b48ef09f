//! Which boards a problem gets, and in which order.
//!
//! A coarse board is searched quickly, but proves nothing unless rounding to its grain loses nothing. Finer ones follow
//! while the level is not closed.

use crate::goals::{self, Distinction};
use crate::measures;
use crate::timetable::board::brief::Brief;
use crate::timetable::domains::grain;
use crate::workers::timetable::build::Cut;
use crate::{Rule, Time};

#[derive(Clone, Copy)]
pub(super) struct Track {
    pub cut: Cut,
    /// Whether no plan of the problem is better than the board's best, unless a window was cut short.
    pub is_sound: bool,
}

pub(super) fn of(brief: &Brief) -> Vec<Track> {
    let problem = brief.problem;
    let limits = |rule: &'_ Rule| -> Vec<Time> {
        rule.groups.iter().flat_map(|group| [group.least, group.most]).flatten().collect()
    };
    let limits = brief.rules().filter(|rule| measures::of(rule.measure).figure.is_time()).flat_map(limits);
    let natural = grain::natural(problem, limits.chain(brief.previous.iter().map(|old| old.start)));
    let survives_rounding =
        |rule: &Rule| rule.groups.iter().all(|group| (measures::of(rule.measure).survives_rounding)(rule, group));
    let loses_nothing = natural == grain::step(problem)
        || brief.rules().all(survives_rounding)
            && !problem.rulebook.waives_sizes_at_times()
            && brief.goals.iter().all(|&goal| goals::of(goal).survives_rounding);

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
    if goals::any(brief.goals, |goal| matches!(goal.tells_apart, Distinction::PreviousResource)) {
        tracks.push(Track { cut: Cut { keeps_old_resources_apart: true, ..finest }, is_sound: true });
    }
    tracks
}
