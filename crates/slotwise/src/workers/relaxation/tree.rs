//! Branch and bound over problems without rules.
//!
//! A *node* is the problem without its rules, under some restrictions. It is solved level by level, and its costs are a
//! floor for every plan in it. While it promises more than the best plan has, its own plan breaks some rule, and it is
//! divided by the ways out of that. A wish may also stay broken, which raises the floor.

use super::branches::{self, Restriction};
use super::level::{Finding, Level, ROUNDS_TO_FIT_ALL, Relaxed, goals_without_wishes};
use crate::goals::{self, Given};
use crate::measures;
use crate::model::{Detail, Model};
use crate::problem::fit::Problem;
use crate::problem::request::Request;
use crate::solve::driver::Effort;
use crate::solve::search::Trouble;
use crate::solve::standing::Form;
use crate::solve::task::{Note, Start, Task, TaskStanding};
use crate::solve::worker::{Outlook, Round, Worker};
use crate::support::levels::{Costs, VALUE};
use crate::support::limits::Watch;
use crate::timetable::board::brief::Brief;
use crate::timetable::domains::grain;
use crate::timetable::terms::term::Origin;
use crate::{Breach, Placement, Preference, Verdict, Violation};

const NAME: &str = "relaxation";

/// A plan that breaks more rules than this is left to the boards.
const FEW_BREACHES: usize = 8;
/// With more groups under rules than this, it leads only if its first round brings a plan.
const MANY_GROUPS: usize = 4 * FEW_BREACHES;
const MOST_NODES: usize = 400;
/// So many nodes are made before their parents are solved: two proofs are quicker than three.
const EARLY_NODES: usize = 3;
/// It has the part to itself for so many nodes and so much work, a third of the rounds, and while its plans break rules
/// for this share of the time.
const NODES_IN_THE_LEAD: usize = 32;
const WORK_IN_THE_LEAD: u64 = 2_000_000_000;
const TIME_IN_THE_LEAD: f64 = 0.3;
/// Its share beside the boards' workers: while rules cost its plans nothing, and once they do.
const SHARE_IF_UNHINDERED: f64 = 4.0;
const SHARE: f64 = 0.2;
/// Its searches for a first plan take several times the work that they count.
const SHARE_IF_STALLED: f64 = 0.03;
/// With slots or loads it is only a weak bound. It waits for this much work for each row, and ends after so many
/// rounds.
const WAIT_PER_ROW: u64 = 40_000;
const ROUNDS_FOR_A_WEAK_BOUND: u32 = 8;
/// The fewest changes in a school are proved within so many rounds, or take it seconds.
const ROUNDS_FOR_CHANGES: u32 = 3;
/// About what it takes to state a node and to check its plan, for each row and at least.
const WORK_OF_A_STEP_PER_ROW: u64 = 1000;
const LEAST_WORK_OF_A_STEP: u64 = 50_000;

/// A plan that is valid in a node.
#[derive(Clone)]
struct Candidate {
    costs: Costs,
    /// The broken rules and wishes. `None` if something else is wrong, such as a start between the steps.
    breaches: Option<[Vec<Breach>; 2]>,
}

#[derive(Default)]
struct Node {
    restrictions: Vec<Restriction>,
    /// The wishes that stay broken, and the least that they cost.
    conceded: Vec<Origin>,
    penalty: i64,
    /// No plan in it that keeps the rules is better, level by level.
    floor: Costs,
    level: usize,
    /// Only a hint, while there is no candidate.
    plan: Vec<Placement>,
    candidate: Option<Candidate>,
    /// Unless it has no restrictions.
    restricted: Option<(Problem, Model)>,
    search: Option<Level>,
    rounds: u32,
    /// Whether it can be neither solved nor divided any further.
    is_stuck: bool,
}

pub(crate) struct Tree<'a> {
    task: Task<'a>,
    brief: Brief<'a>,
    downgrades: bool,
    nodes: Vec<Node>,
    nodes_made: usize,
    /// Whether the floors of the earlier levels are proved, and not just taken from the plan that it began with.
    is_sound: bool,
    /// Whether its last plan was better than the best, but for the rules.
    is_hindered: bool,
    /// Whether it has no plan at all, under many rules; and whether a board is likely to be sooner.
    is_stalled: bool,
    is_slow: bool,
    work: u64,
    /// The work that it has been given.
    allowance: u64,
    rounds_in_the_lead: u32,
    patience: Watch,
}

impl<'a> Tree<'a> {
    pub fn for_part(task: Task<'a>, start: Start, standing: &TaskStanding, rounds: u32, watch: &Watch) -> Option<Self> {
        let brief = task.brief()?;
        let has_only_rules = task.problem.has_only_rules();
        // The plain problem lets no resource be shared, and so may have fewer plans.
        let is_relaxation = !brief.problem.stock.resources.iter().any(|resource| resource.shared);
        (is_relaxation && (has_only_rules || task.goals.is_empty())).then_some(())?;

        let mut root = Node { level: VALUE, plan: start.hint.to_vec(), ..Node::default() };
        if standing.has_plan() && has_only_rules {
            root.adopt(task, standing.plan.clone());
        }
        let is_sound = start.is_proved || task.goals.is_empty();
        if !is_sound {
            root.floor[..task.level()].copy_from_slice(&standing.costs()[..task.level()]);
        }
        Some(Self {
            task,
            brief,
            downgrades: start.downgrades,
            nodes: vec![root],
            nodes_made: 1,
            is_sound,
            is_hindered: !has_only_rules,
            is_stalled: false,
            is_slow: false,
            work: if has_only_rules { 0 } else { WAIT_PER_ROW * brief.problem.len() as u64 },
            allowance: 0,
            rounds_in_the_lead: rounds / 3,
            patience: watch.share(TIME_IN_THE_LEAD),
        })
    }

    /// Searches a node for one more round, or takes it to its next level, or divides it.
    fn step(&mut self, mut node: Node, standing: &mut TaskStanding, round: Round, watch: &Watch) {
        self.work += (WORK_OF_A_STEP_PER_ROW * self.brief.problem.len() as u64).max(LEAST_WORK_OF_A_STEP);
        if !self.is_solved(&node) {
            let Some(finding) = self.search(&mut node, standing, &watch.silent()) else {
                return self.nodes.push(Node { is_stuck: true, ..node });
            };
            self.work += finding.work.unwrap_or(0);
            match finding.least {
                Ok(least) => node.raise(least, self.penalty_level()),
                Err(culprits) if node.restrictions.is_empty() => return standing.refute(culprits),
                Err(_) => return,
            }
            if let Some(plan) = finding.plan {
                node.adopt(self.task, plan);
                self.offer(&node, standing.by(finding.plan_by), round);
            }
            // In a full school even a plan without rules is hard to come by, and would break hundreds.
            self.is_stalled = node.candidate.is_none() && node.restrictions.is_empty() && self.has_many_groups();
            self.is_slow |= self.is_slow_to_count_changes(&node) || self.is_slow_to_fit_all(&node);
            standing.notes.relaxation_leads &= !self.is_stalled && !self.is_slow;
            let is_out_of_rounds = !self.task.problem.has_only_rules() && node.rounds >= ROUNDS_FOR_A_WEAK_BOUND;
            node.is_stuck = !self.is_solved(&node) && (finding.work.is_none() || is_out_of_rounds);
        }

        let is_solved = self.is_solved(&node);
        if is_solved && !promises_more(&node.floor, node.level, standing) {
            node = Node { level: (node.level + 1).min(self.task.level()), search: None, rounds: 0, ..node };
        } else if is_solved || self.is_hindered {
            match self.divided(&node, if is_solved { MOST_NODES } else { EARLY_NODES }, standing) {
                Some(children) => {
                    self.nodes_made += children.len();
                    return self.nodes.extend(children);
                }
                None => node.is_stuck |= is_solved,
            }
        }
        if node.is_stuck {
            node = Node { floor: node.floor, is_stuck: true, ..Node::default() };
        }
        self.nodes.push(node);
    }

    fn has_many_groups(&self) -> bool {
        self.brief.rules().map(|rule| rule.groups.len()).sum::<usize>() > MANY_GROUPS
    }

    /// Among rows that share people, the rules are often why no fewer changes will do, and a board proves that sooner.
    fn is_slow_to_count_changes(&self, node: &Node) -> bool {
        let counts_changes = node.level > VALUE && self.task.goals[node.level - VALUE - 1] == Preference::FewestChanges;
        let has_people = || self.brief.problem.links.iter().any(|links| !links.who.is_empty());
        counts_changes
            && node.rounds >= ROUNDS_FOR_CHANGES
            && !self.is_solved(node)
            && has_people()
            && self.has_many_groups()
    }

    fn is_slow_to_fit_all(&self, node: &Node) -> bool {
        let may_all_fit = node.level == VALUE && node.floor[VALUE] == 0 && !self.is_solved(node);
        may_all_fit && node.rounds == ROUNDS_TO_FIT_ALL && grain::is_timetable(self.brief.problem, self.brief.previous)
    }

    fn penalty_level(&self) -> Option<usize> {
        self.task.goals.iter().position(|&goal| goals::of(goal).counts_wishes()).map(|position| VALUE + 1 + position)
    }

    /// Whether its plan is best on its level, but for the rules.
    fn is_solved(&self, node: &Node) -> bool {
        node.candidate.as_ref().is_some_and(|candidate| {
            candidate.costs[node.level] <= node.floor[node.level] || Some(node.level) == self.penalty_level()
        })
    }

    fn search(&self, node: &mut Node, standing: &TaskStanding, watch: &Watch) -> Option<Finding> {
        if node.restricted.is_none() && !node.restrictions.is_empty() {
            let problem = branches::restricted(self.brief.plain, &node.restrictions);
            let model = Model::new(&problem, Detail::default());
            node.restricted = Some((problem, model));
        }
        let (request, model) = match &node.restricted {
            Some((problem, model)) => (problem, model),
            None => (self.brief.plain, self.task.problem.model()),
        };
        let previous = if self.task.problem.has_only_rules() { self.task.previous } else { &[] };
        let relaxed = Relaxed {
            given: Given { request, previous },
            model,
            goals: goals_without_wishes(&self.task.goals[..node.level - VALUE]),
            downgrades: self.downgrades,
            step: self.task.problem.step_of_all_times,
        };
        if node.search.is_none() {
            node.search = Level::new(&relaxed, &node.plan, watch);
        }
        node.rounds += 1;
        let enough = self.task.total_value() - node.floor[VALUE];
        let needed = if standing.has_plan() && node.level == VALUE { standing.wanted() } else { 0 };
        Some(node.search.as_mut()?.run(&relaxed, Effort { rounds: node.rounds, enough, needed }, watch))
    }

    /// Gives the standing a node's plan; or if that breaks a few rules, what is left of it without some rows.
    fn offer(&mut self, node: &Node, standing: &mut TaskStanding, round: Round) {
        let Some(Candidate { costs, breaches }) = &node.candidate else { return };
        standing.take(*costs, node.plan.clone());
        self.is_hindered = promises_more(costs, node.level, standing);
        let is_near = breaches.as_ref().is_some_and(|[rules, _]| rules.len() <= FEW_BREACHES);
        standing.notes.relaxation_leads &= is_near || !self.is_hindered;
        if let Some([rules, _]) = breaches.as_ref().filter(|_| self.is_hindered && is_near) {
            standing.notes.near_miss = Note::new(round.number, node.plan.clone());
            if self.task.goals.is_empty() {
                standing.by(NAME).offer(&self.task, without_culprits(self.brief.problem, &node.plan, rules));
            }
        }
    }

    /// The nodes that have all plans of this one that keep the rules. `None` if that would take more than `most` in
    /// all.
    fn divided(&self, node: &Node, most: usize, standing: &TaskStanding) -> Option<Vec<Node>> {
        let problem = self.brief.problem;
        let [rules, wishes] =
            node.candidate.as_ref()?.breaches.as_ref().filter(|_| self.task.problem.has_only_rules())?;
        let is_open = |wish: &&Breach| {
            self.penalty_level().is_some_and(|level| level <= node.level)
                && problem.rulebook.rules[wish.rule].weight > Some(0)
                && !node.conceded.contains(&(wish.rule, wish.group))
        };
        let breaches: Vec<&Breach> = rules.iter().chain(wishes.iter().filter(is_open)).collect();
        (breaches.len() <= FEW_BREACHES).then_some(())?;

        let narrowed = node.restricted.as_ref().map_or(self.brief.plain, |(problem, _)| problem);
        let step = self.task.problem.step_of_all_times.unwrap_or(1);
        let ways_out =
            |breach| Some((breach, branches::of(narrowed, &measures::blame(problem, &node.plan, breach)?, step)?));
        let (breach, ways) = breaches.into_iter().filter_map(ways_out).min_by_key(|(_, ways)| ways.len())?;
        let weight = problem.rulebook.rules[breach.rule].weight;
        (self.nodes_made + ways.len() + usize::from(weight.is_some()) <= most).then_some(())?;

        let mut children: Vec<Node> = ways.into_iter().map(|way| node.child(&way)).collect();
        if standing.has_plan() && standing.costs()[VALUE] <= node.floor[VALUE] {
            for child in children.iter_mut().filter(|child| branches::admit(&child.restrictions, &standing.plan)) {
                child.adopt(self.task, standing.plan.clone());
            }
        }
        if let Some((weight, level)) = weight.zip(self.penalty_level()) {
            let mut same = Node { level: node.level, candidate: node.candidate.clone(), ..node.child(&[]) };
            same.conceded.push((breach.rule, breach.group));
            same.penalty = same.penalty.saturating_add(weight);
            same.floor[level] = same.penalty;
            children.push(same);
        }
        Some(children)
    }

    /// Every plan that keeps the rules and is better than the best lies in some node.
    fn bound(&self, standing: &mut TaskStanding) {
        let level = self.task.level();
        let best = standing.costs();
        let is_as_good = |node: &Node| node.floor[VALUE..level] == best[VALUE..level];
        if !self.is_sound || standing.is_impossible || !self.nodes.iter().all(is_as_good) {
            return;
        }
        let of_best = standing.has_plan().then_some(best[level]);
        match self.nodes.iter().map(|node| node.floor[level]).chain(of_best).min() {
            Some(least) => standing.by(NAME).raise(least),
            None => standing.refute(Trouble::default()),
        }
    }
}

/// Whether these costs are below the best plan's, up to a level.
fn promises_more(costs: &Costs, level: usize, standing: &TaskStanding) -> bool {
    standing.best_costs().is_none_or(|best| costs[VALUE..=level] < best[VALUE..=level])
}

impl Node {
    fn child(&self, further: &[Restriction]) -> Self {
        Self {
            restrictions: [&self.restrictions, further].concat(),
            conceded: self.conceded.clone(),
            penalty: self.penalty,
            floor: self.floor,
            level: VALUE,
            plan: self.plan.clone(),
            ..Self::default()
        }
    }

    /// The floors of later levels held only for the plans that met the old floor of this one.
    fn raise(&mut self, least: i64, penalty_level: Option<usize>) {
        if least > self.floor[self.level] {
            self.floor[self.level] = least;
            self.floor[self.level + 1..].fill(0);
            if let Some(level) = penalty_level {
                self.floor[level] = self.penalty;
            }
        }
    }

    fn adopt(&mut self, task: Task, plan: Vec<Placement>) {
        let verdict = task.verdict(&plan);
        let costs = task.costs_by(verdict.as_ref(), &plan);
        let breaches = verdict.and_then(|Verdict { violations, broken_wishes, .. }| {
            let as_breach = |violation| if let Violation::Rule(breach) = violation { Some(breach) } else { None };
            Some([violations.into_iter().map(as_breach).collect::<Option<_>>()?, broken_wishes])
        });
        self.candidate = Some(Candidate { costs, breaches });
        self.plan = plan;
    }
}

/// The plan without the rows of least value in each breach, as many as it has units if those are rows.
fn without_culprits(problem: &Problem, plan: &[Placement], breaches: &[Breach]) -> Vec<Placement> {
    let mut bundles = problem.bundles();
    let mut bundle = |row: usize| bundles.root(row);
    let mut dropped = rustc_hash::FxHashSet::default();
    for breach in breaches {
        let mut rows: Vec<usize> = breach.rows.iter().copied().filter(|&row| !problem.jobs[row].required).collect();
        rows.sort_by_key(|&row| problem.jobs[row].value);
        let is_in_rows = !measures::of(problem.rulebook.rules[breach.rule].measure).figure.is_time();
        dropped.extend(rows.into_iter().take(if is_in_rows { breach.units as usize } else { 1 }).map(&mut bundle));
    }
    plan.iter().copied().filter(|placed| !dropped.contains(&bundle(placed.row))).collect()
}

impl Worker<Task<'_>> for Tree<'_> {
    fn name(&self) -> &'static str {
        NAME
    }

    fn share(&self, _: &TaskStanding) -> f64 {
        if self.is_stalled {
            SHARE_IF_STALLED
        } else if self.is_hindered || self.is_slow || self.nodes_made > NODES_IN_THE_LEAD {
            SHARE
        } else {
            SHARE_IF_UNHINDERED
        }
    }

    fn run(&mut self, _: &Task, standing: &mut TaskStanding, round: Round, watch: &Watch) -> Outlook {
        let level = self.task.level();
        self.allowance += round.work;
        while self.work < self.allowance && !standing.is_closed() {
            // Nodes take turns in their rounds. Of those that have had none the best is next, and of those the deepest.
            let open = (0..self.nodes.len()).rev().filter(|&index| !self.nodes[index].is_stuck);
            let Some(next) = open.min_by_key(|&index| (self.nodes[index].rounds, self.nodes[index].floor)) else {
                break;
            };
            let node = self.nodes.remove(next);
            self.step(node, standing, round, watch);
            self.nodes.retain(|node| promises_more(&node.floor, level, standing));
            self.bound(standing);
            if watch.is_over() {
                break;
            }
        }
        standing.notes.relaxation_leads &= self.nodes.iter().all(|node| !node.is_stuck)
            && self.nodes_made <= NODES_IN_THE_LEAD
            && self.work < WORK_IN_THE_LEAD
            && round.number < self.rounds_in_the_lead
            && !(self.is_hindered && self.patience.is_over());
        Outlook::spent_if(self.nodes.iter().all(|node| node.is_stuck))
    }
}
