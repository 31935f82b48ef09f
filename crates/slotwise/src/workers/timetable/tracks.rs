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

    let mut tracks =
        Vec::from_iter(grain::rough(problem, natural).map(|grain| Track { cut: Cut::of(grain), is_sound: false }));
    tracks.push(Track { cut: Cut::of(natural), is_sound: loses_nothing });
    if let Some(cut) = thrifty(brief, natural) {
        // Not the first, which is also asked which rows have no place at all.
        tracks.insert(1, Track { cut, is_sound: false });
    }
    let mut finest = Cut::of(natural);
    if !loses_nothing {
        finest = Cut::of(grain::step(problem));
        tracks.push(Track { cut: Cut { is_relaxed: true, ..Cut::of(natural) }, is_sound: true });
        tracks.push(Track { cut: finest, is_sound: true });
    }
    if goals::any(brief.goals, |goal| matches!(goal.tells_apart, Distinction::PreviousResource)) {
        tracks.push(Track { cut: Cut { keeps_old_resources_apart: true, ..finest }, is_sound: true });
    }
    tracks
}

/// A board without the choices that waste time or resources: starts that leave a useless gap, and two rooms where one
/// would do. Where all is full, a search that has them seldom gets rid of the last. `None` if there are no such choices.
fn thrifty(brief: &Brief, natural: Time) -> Option<Cut> {
    let problem = brief.problem;
    brief.goals.is_empty().then_some(())?;
    let period = grain::period(problem).filter(|&period| period > natural);
    let is_undivided = problem.links.iter().any(|links| links.is_divisible);
    let cut = Cut { is_back_to_back: period.is_some(), is_undivided, ..Cut::of(period.unwrap_or(natural)) };
    (cut.is_back_to_back || is_undivided).then_some(cut)
}
