//! Minimal sets of required rows and rules that cannot all hold.
//!
//! The solver's proof says where the trouble is. The rows there are widened until they fail on their own, and then
//! thinned until each is needed. They are set aside and the search goes on, in short stretches of time first, so
//! that a long timeline is not solved again for every trouble spot.

use super::question::{self, Fit};
use super::thinning::Thinning;
use super::{cause, causes_of_rules, loads};
use crate::model::Model;
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::solve::driver::Effort;
use crate::solve::search::{Attempt, Trouble};
use crate::solve::task::Prepared;
use crate::support::distinct;
use crate::support::limits::Watch;
use crate::timetable::board::brief::Brief;
use crate::timetable::terms::term::Origin;
use crate::workers::instances::TOOLBOX;
use crate::{Cause, Conflict, Reason, Rule, Span, measures};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// The list ends here; nobody acts on more. A conflict that took searches on boards counts as so many.
const MOST_CONFLICTS: usize = 1000;
const WEIGHT_ON_BOARDS: usize = 50;
/// The rows in a stretch at first, how much longer the next are, and how many are worked on at once.
const FIRST_STRETCH: usize = 2048;
const STRETCH_GROWTH: usize = 16;
const STRETCHES_AT_A_TIME: usize = 8;
/// The effort for questions whose answer only saves time: of an instance, and of a problem.
const QUICK_ROUNDS: u32 = 4;
const QUICK_ROUNDS_UNDER_RULES: u32 = 3;
/// The effort for finding suspects, and for showing that they fail. Fewer rows are as quickly thinned.
const ROUNDS_FOR_SUSPECTS: u32 = 4;
const FEW_ROWS: usize = 40;
/// The effort for whether the rows that are in no conflict have a further one under the rules.
const ROUNDS_FOR_THE_REST: u32 = 8;
/// The share of the time for finding the rows, where the people to blame must be found after them.
const SHARE_BEFORE_PEOPLE: f64 = 0.8;

/// Rows that must be placed, and rules that must hold.
#[derive(Clone, Default)]
struct Demands {
    rows: Vec<usize>,
    rules: Vec<Origin>,
}

/// Demands that cannot all be met, in order.
struct Core {
    demands: Demands,
    /// Whether each is proved to be needed.
    is_minimal: bool,
}

struct Finder<'a> {
    problem: &'a Prepared<'a>,
    model: &'a Model,
    /// `None` if the user gave no rule, slot or load. A row that is dropped from a set is then gone. Otherwise it need
    /// not be placed but may be, since leaving it out can break a rule.
    ruled: Option<Brief<'a>>,
    quick_rounds: u32,
    watch: &'a Watch,
}

impl Finder<'_> {
    /// With where the proof points, if they cannot be met.
    fn attempt(&self, demands: &Demands, rounds: u32) -> (Fit, Trouble) {
        let (fit, Trouble { rows, span }, originals) = if let Some(brief) = &self.ruled {
            let (problem, originals) = restricted(brief.problem, demands);
            let standing = question::best_value(&problem, &[], Effort::rounds(rounds), self.watch);
            (Fit::of(&standing), standing.notes.culprits, originals)
        } else {
            let rows: Vec<usize> = demands.rows.iter().flat_map(|&row| self.model.rows_of(row)).collect();
            let (fit, trouble) =
                match TOOLBOX.place_all(self.model.instance.subset(rows.iter().copied()), None, rounds, self.watch) {
                    Attempt::Found(_) => (Fit::Yes, None),
                    Attempt::Impossible(answer) => (Fit::No, answer.trouble),
                    Attempt::Unknown(_) => (Fit::Unknown, None),
                };
            (fit, trouble.unwrap_or_default(), rows.into_iter().map(|row| self.model.origin[row] as usize).collect())
        };
        (fit, Trouble { rows: rows.into_iter().map(|row| originals[row]).collect(), span })
    }

    fn fails_within(&self, demands: &Demands, rounds: u32) -> bool {
        self.attempt(demands, rounds).0 == Fit::No
    }

    fn reach(&self, row: usize) -> Span {
        self.model.instance.reach(self.model.rows_of(row).start)
    }

    /// The demands on these rows, and the rules that they are under.
    fn around(&self, all: &Demands, rows: &[usize]) -> Demands {
        let chosen: FxHashSet<usize> = rows.iter().copied().collect();
        let is_near = |&(rule, group): &Origin| {
            self.problem.request.rulebook().rules[rule].groups[group].rows.iter().any(|row| chosen.contains(row))
        };
        let rows = all.rows.iter().copied().filter(|row| chosen.contains(row)).collect();
        Demands { rows, rules: all.rules.iter().copied().filter(is_near).collect() }
    }

    /// Where a proof points at nothing, a search shows whom it cannot please. Returns the fewest of those who fail.
    fn among_suspects(&self, all: &Demands) -> Option<Demands> {
        let brief = self.ruled.filter(|_| all.rows.len() > FEW_ROWS && !self.watch.is_over())?;
        let (problem, originals) = restricted(brief.problem, all);
        let notes = question::best_value(&problem, &[], Effort::rounds(ROUNDS_FOR_SUSPECTS), self.watch).notes;
        let sets = [&notes.culprits.rows].into_iter().chain(&notes.suspects.content.circles);
        let demands = |rows: &Vec<usize>| self.around(all, &Vec::from_iter(rows.iter().map(|&row| originals[row])));
        let is_part = |near: &Demands| (1..all.rows.len()).contains(&near.rows.len());
        sets.take_while(|_| !self.watch.is_over())
            .map(demands)
            .filter(is_part)
            .find(|near| self.fails_within(near, ROUNDS_FOR_SUSPECTS))
    }

    /// Those of the demands that the proof points at, if they fail without the others.
    fn narrow(&self, all: &Demands, Trouble { rows, span }: Trouble) -> Demands {
        let near = self.around(all, &rows);
        let is_enough =
            !near.rows.is_empty() && (self.ruled.is_none() || self.fails_within(&near, ROUNDS_FOR_SUSPECTS));
        let demands = if is_enough { near } else { self.among_suspects(all).unwrap_or_else(|| all.clone()) };

        // Of several conflicts over shared stock, one that lies at a single time is the easiest to see.
        let with_loads = self.ruled.filter(|brief| brief.problem.has_loads());
        let busiest = || loads::busiest_moment(with_loads?.problem, &demands.rows);
        let Some(mut trouble) = span.or_else(busiest) else { return demands };
        while !self.watch.is_over() {
            let rows = demands.rows.iter().copied().filter(|&row| self.reach(row).meets(trouble)).collect();
            let near = Demands { rows, rules: Vec::new() };
            if near.rows.len() == demands.rows.len() {
                break;
            } else if self.fails_within(&near, self.quick_rounds) {
                return near;
            }
            let lengths = near.rows.iter().map(|&row| self.model.instance.rows[self.model.rows_of(row).start].length);
            let margin = trouble.end.saturating_sub(trouble.start).max(lengths.min().unwrap_or(1));
            trouble = Span { start: trouble.start.saturating_sub(margin), end: trouble.end.saturating_add(margin) };
        }
        demands
    }

    /// Drops rules before rows, so that no rule is blamed where the rows fail by themselves.
    fn thin(&self, Demands { mut rows, rules }: Demands) -> Core {
        // The rows with most freedom are tried first, so that those remain whose clash is easiest to see.
        let instance = &self.model.instance;
        rows.sort_by_cached_key(|&original| {
            let row = self.model.rows_of(original).start;
            let slack =
                self.reach(original).end.abs_diff(self.reach(original).start) - instance.rows[row].length as u64;
            let classes: usize = instance.windows(row).iter().map(|window| instance.classes(window).len()).sum();
            (slack, classes, Reverse(row))
        });

        // The members are the rows, and then the rules.
        let chosen = |members: &[usize]| Demands {
            rows: members.iter().filter_map(|&member| rows.get(member).copied()).collect(),
            rules: distinct(members.iter().filter_map(|member| Some(rules[member.checked_sub(rows.len())?]))),
        };
        let mut thinning = Thinning::new((0..rows.len() + rules.len()).collect());
        for (run, rounds) in [(rules.len().max(1), self.quick_rounds), (1, u32::MAX)] {
            thinning.pass(run, |kept| self.attempt(&chosen(kept), rounds).0, self.watch);
        }
        let is_minimal = thinning.undecided.is_empty();
        let mut demands = chosen(&thinning.into_members());
        demands.rows.sort_unstable();
        Core { demands, is_minimal }
    }

    /// Takes conflicts of up to `room` out of the rows. Returns them, and whether the rest are proved to fit. `known`
    /// is where a proof that they do not points, if there has been one.
    fn extract(
        &self,
        demands: &mut Demands,
        mut known: Option<Trouble>,
        mut room: usize,
        rounds: u32,
    ) -> (Vec<Core>, bool) {
        let mut cores = Vec::new();
        loop {
            let (fit, trouble) =
                known.take().map_or_else(|| self.attempt(demands, rounds), |trouble| (Fit::No, trouble));
            if fit != Fit::No || room == 0 {
                return (cores, fit == Fit::Yes);
            }
            let core = self.thin(self.narrow(demands, trouble));
            demands.rows.retain(|row| core.demands.rows.binary_search(row).is_err());
            // Rules for everyone may fail with no row, and would do so again.
            demands
                .rules
                .retain(|rule| !core.demands.rows.is_empty() || core.demands.rules.binary_search(rule).is_err());
            let took_boards = !core.demands.rules.is_empty() || !self.problem.has_only_rules();
            room = room.saturating_sub(if took_boards { WEIGHT_ON_BOARDS } else { 1 });
            cores.push(core);
            if self.watch.is_over() {
                return (cores, demands.rows.is_empty());
            }
        }
    }

    /// Takes out the conflicts that need no rule and lie within a stretch of the rows.
    fn extract_in_stretches(&self, rows: &mut Vec<usize>) -> Vec<Core> {
        rows.sort_by_cached_key(|&row| self.reach(row).start);
        let mut cores = Vec::new();
        let mut length = FIRST_STRETCH;
        while length < rows.len() && self.problem.has_only_rules() {
            let stretch = |rows: &[usize]| Demands { rows: rows.to_vec(), rules: Vec::new() };
            let mut stretches: Vec<Demands> = rows.chunks(length).map(stretch).collect();
            for batch in stretches.chunks_mut(STRETCHES_AT_A_TIME).take_while(|_| !self.watch.is_over()) {
                let room = MOST_CONFLICTS.saturating_sub(cores.len()) / batch.len();
                let extract = |stretch: &mut Demands| self.extract(stretch, None, room, self.quick_rounds).0;
                cores.par_extend(batch.par_iter_mut().filter(|_| room > 0).flat_map_iter(extract));
            }
            *rows = stretches.into_iter().flat_map(|stretch| stretch.rows).collect();
            length *= STRETCH_GROWTH;
        }
        cores
    }
}

/// The problem with these rules alone and these rows required. Of the other rows it has only those that could help.
/// Returns it with the user's row for each of its own.
fn restricted(problem: &Problem, demands: &Demands) -> (Problem, Vec<usize>) {
    let rules = &problem.rulebook.rules;
    let groups = demands.rules.iter().map(|&(rule, group)| (&rules[rule], &rules[rule].groups[group]));
    let may_need_more = groups.filter(|(rule, group)| !(measures::of(rule.measure).holds_for_fewer_rows)(rule, group));
    let rows = may_need_more.flat_map(|(_, group)| group.rows.iter()).chain(&demands.rows).copied().collect();
    let rows = problem.with_their_bundles(rows);

    let kept = |origins: &[Origin], weight: Option<i64>| {
        let rule = &rules[origins[0].0];
        let groups = origins.iter().map(|&(_, group)| rule.groups[group].among(&rows)).collect();
        Rule { weight, ..rule.with_groups(groups) }
    };
    // A rule that is dropped lets go of its limits, but the need to fit that it has replaced does not come back.
    let waivers: Vec<Origin> = problem.rulebook.waivers().map(|(origin, ..)| origin).collect();
    let musts = demands.rules.chunk_by(|a, b| a.0 == b.0).map(|origins| kept(origins, None));
    let kept = musts.chain(waivers.chunk_by(|a, b| a.0 == b.0).map(|origins| kept(origins, Some(0)))).collect();

    let mut restricted = problem.with_rows_and_rules(&rows, kept);
    let required: FxHashSet<&usize> = demands.rows.iter().collect();
    for (job, row) in restricted.jobs.iter_mut().zip(&rows) {
        job.required = required.contains(row);
        job.value = 0;
    }
    (restricted, rows)
}

/// A conflict for each required row that has no place even alone. A series has one for each row that is to blame.
fn alone(request: &dyn Request, model: &Model) -> Vec<Conflict> {
    let (mut told_rows, mut told_series, mut conflicts) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
    for (row, reason) in model.unplaceable.iter().filter(|(row, _)| request.terms(*row).required) {
        let is_new = match *reason {
            Reason::Series { row: other } => !request.terms(other).required && told_rows.insert(other),
            Reason::NoCommonResource => told_series.insert(request.links_of(*row).series),
            _ => true,
        };
        let (starts, ends) = (request.openings(*row).map(|w| w.earliest), request.openings(*row).map(|w| w.deadline));
        conflicts.extend(is_new.then(|| Conflict {
            rows: vec![*row],
            rules: Vec::new(),
            minimal: true,
            span: Span { start: starts.min().unwrap_or(0), end: ends.max().unwrap_or(0) },
            resources: Vec::new(),
            people: if let Reason::Busy { people } = reason { people.clone() } else { Vec::new() },
            cause: Cause::Unplaceable(reason.clone()),
        }));
    }
    conflicts
}

/// The conflicts of a problem that is impossible, in order of time, and whether there may be more. `trouble` is where
/// the proof points.
pub(crate) fn find(problem: &Prepared, trouble: Trouble, whole_watch: &Watch) -> (Vec<Conflict>, bool) {
    let request = problem.relaxed();
    let model = problem.model();
    let rules = &problem.request.rulebook().rules;
    let idle = (problem.is_plain() && !rules.is_empty()).then(|| problem.request.as_jobs());
    let ruled = problem.brief(&[], &[]).or(idle.as_ref().map(|jobs| Brief {
        problem: jobs,
        plain: jobs,
        goals: &[],
        previous: &[],
    }));
    let watch = &whole_watch.share_if(model.instance.links.is_some() && problem.has_only_rules(), SHARE_BEFORE_PEOPLE);
    let quick_rounds = if problem.is_plain() { QUICK_ROUNDS } else { QUICK_ROUNDS_UNDER_RULES };
    let finder = Finder { problem, model, ruled, quick_rounds, watch };

    // In an instance, a series is required with any of its rows.
    let is_required = |&job: &usize| {
        if ruled.is_some() {
            request.terms(model.origin[job] as usize).required
        } else {
            model.instance.rows[job].required
        }
    };
    let rows = model.instance.jobs().filter(is_required).map(|job| model.origin[job] as usize).collect();
    let musts = rules.iter().enumerate().filter(|(_, rule)| rule.weight.is_none() && measures::can_bind(rule));
    let groups = musts.flat_map(|(number, rule)| (0..rule.groups.len()).map(move |group| (number, group)));
    let has_limits =
        |&(rule, group): &Origin| rules[rule].groups[group].least.or(rules[rule].groups[group].most).is_some();
    let rules = groups.filter(has_limits).collect();
    let all = Demands { rows, rules };

    let mut conflicts = alone(request, model);
    let mut rest = all.clone();
    let mut cores = finder.extract_in_stretches(&mut rest.rows);
    let mut is_complete = false;
    if !watch.is_over() {
        let known = (conflicts.is_empty() && cores.is_empty()).then_some(trouble);
        let rounds = if problem.is_plain() { u32::MAX } else { ROUNDS_FOR_THE_REST };
        let last;
        (last, is_complete) = finder.extract(&mut rest, known, MOST_CONFLICTS.saturating_sub(cores.len()), rounds);
        cores.extend(last);
    }
    if cores.is_empty() && conflicts.is_empty() {
        cores.push(Core { demands: all, is_minimal: false });
    }

    let describe = |Core { demands: Demands { rows, rules }, is_minimal }| match &ruled {
        Some(brief) => causes_of_rules::describe(brief, model, rows, rules, is_minimal, whole_watch),
        None => {
            let jobs: Vec<usize> = rows.iter().map(|&row| model.rows_of(row).start).collect();
            cause::describe(request, model, &jobs, is_minimal, whole_watch)
        }
    };
    conflicts.par_extend(cores.into_par_iter().map(describe));
    conflicts.sort_by_key(|conflict| (conflict.span, conflict.rows.first().copied()));
    (conflicts, !is_complete)
}
