//! Turns a problem and its goals into a board.

use crate::goals::{self, Distinction};
use crate::measures::{self, Adder, Figure, Minds};
use crate::model::calendar::Calendar;
use crate::model::{Detail, Model};
use crate::problem::fit::Problem;
use crate::problem::periods::Division;
use crate::problem::request::Request;
use crate::support::distinct;
use crate::support::levels::{Costs, HARD, VALUE};
use crate::support::limits::Watch;
use crate::timetable::board::brief::Brief;
use crate::timetable::board::draft::Draft;
use crate::timetable::board::layout::{Board, Class, Item};
use crate::timetable::board::reserves::{self, Reserves};
use crate::timetable::board::shapes::Shapes;
use crate::timetable::board::{finish, links, loads, pair_groups, sizes};
use crate::timetable::domains::extras::Role;
use crate::timetable::domains::gauge::Gauges;
use crate::timetable::domains::listing::{self, Domains, Sieve, Unbuilt};
use crate::timetable::domains::spots::Spot;
use crate::timetable::terms::term::Price;
use crate::{Per, Placement, Rule, Span, Time};
use rustc_hash::FxHashMap;

/// Sums of costs up to this leave room to add and subtract them; and so with times.
const LARGEST_SUM: i128 = 1 << 60;
/// Slots and closures that repeat are spelled out from the first start to the last end.
const MOST_REPEATS: i64 = 200_000;
/// So much is built, in some milliseconds, before the clock counts.
const SIZE_IN_OVERTIME: usize = 1 << 20;

/// One of the boards that a problem may have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cut {
    pub grain: Time,
    /// These two are as in [`Sieve`].
    pub is_back_to_back: bool,
    pub is_undivided: bool,
    /// Whether each resource of the previous plan is a class of its own.
    pub keeps_old_resources_apart: bool,
    /// Whether it lacks the rules and goals that do not survive rounding. Its plans may then be of no use.
    pub is_relaxed: bool,
    /// Whether the domains keep the places that a rule forbids, so that the rule can be named.
    pub keeps_forbidden: bool,
}

impl Cut {
    pub const fn of(grain: Time) -> Self {
        Self {
            grain,
            is_back_to_back: false,
            is_undivided: false,
            keeps_old_resources_apart: false,
            is_relaxed: false,
            keeps_forbidden: false,
        }
    }
}

/// `further` are starts that it is to have beside those of the grain.
pub(crate) fn build(brief: &Brief, cut: Cut, further: &[Placement], watch: &Watch) -> Result<Board, Unbuilt> {
    let problem = brief.problem;
    let labels = labels(brief, cut);
    let of_pools = loads::classes_of_pools(&problem.stock, &labels);
    let mut model = Model::new(brief.plain, Detail { labels, ..Detail::default() });
    model.members.extend(of_pools);
    let further = distinct(further.iter().chain(brief.previous).map(|placed| placed.start));
    let Cut { grain, is_back_to_back, is_undivided, .. } = cut;
    let sieve = Sieve { grain, is_back_to_back, is_undivided, until: far_enough(problem, &further), further };
    let mut board = bare(brief, &model, listing::list(problem, brief.plain, &model, &sieve, watch)?)?;
    links::add_cliques(problem, &mut board);
    if board.has_loads {
        loads::add_parts(&problem.stock, &mut board);
    }
    // A board this large is refused, but more is added to the count first.
    board.words = board.cliques.len().saturating_mul(board.spots.moments.len()).min(usize::MAX / 4);

    let gauges = Gauges::new(problem, &brief.plain.stock, horizon(brief, &board).ok_or(Unbuilt::TooLarge)?);
    let mut draft = Draft::new(problem, &model, board, gauges);
    let is_over = |draft: &Draft| draft.is_too_large() || (draft.size > SIZE_IN_OVERTIME && watch.is_over());
    links::add_bundles(&mut draft);
    loads::keep_items_apart(&mut draft);
    reserves::hold_seatings(&mut draft);
    if !cut.is_relaxed {
        sizes::hold_outside_waivers(&mut draft);
    }
    add_rules(brief, cut, &mut draft, &is_over);
    for (level, &goal) in
        (VALUE + 1..).zip(brief.goals).filter(|(_, goal)| !cut.is_relaxed || goals::of(**goal).survives_rounding)
    {
        (goals::of(goal).on_board)(&mut draft, Price { level, each: 1 }, brief.previous);
    }
    if is_over(&draft) {
        return Err(if draft.is_too_large() { Unbuilt::TooLarge } else { Unbuilt::OutOfTime });
    }

    pair_groups::gather(&mut draft);
    links::join_ties(&mut draft.board);
    if could_overflow(&draft) {
        return Err(Unbuilt::TooLarge);
    } else if !cut.keeps_forbidden {
        finish::prune(&mut draft.board);
        finish::align_blocks(&mut draft.board);
    }
    finish::seat_classes(&mut draft.board).ok_or(Unbuilt::TooLarge)?;
    for item in &mut draft.board.items {
        item.class_terms.sort_unstable();
    }
    finish::describe_items(&mut draft.board);
    Ok(draft.board)
}

/// Resources stay in one class only if they have the same label.
fn labels(brief: &Brief, cut: Cut) -> Vec<u32> {
    let problem = brief.problem;
    let resources = &problem.stock.resources;
    let mut detail = Detail::default();
    let mut is_apart = vec![false; resources.len()];
    let of_groups = brief.rules().flat_map(|rule| &rule.groups).filter_map(|group| group.resource);
    let previous = brief.previous.iter().filter(|_| cut.keeps_old_resources_apart).map(|old| old.resource);
    for resource in of_groups.chain(previous).chain(loads::told_apart(problem)) {
        is_apart[resource] = true;
    }

    // The rows of which it must be known which resource they have.
    let minding = brief.rules().filter(|rule| measures::of(rule.measure).minds == Minds::Identity);
    let mut rows = Vec::new();
    for group in minding.flat_map(|rule| &rule.groups) {
        rows.extend(group.rows.iter().take_while(|_| group.kept_to().is_empty()));
        for &resource in group.resources.iter() {
            is_apart[resource] = true;
        }
    }
    for &goal in brief.goals {
        match goals::of(goal).tells_apart {
            // A class has one grade, and the cut decides on the previous plan.
            Distinction::Nothing | Distinction::Upgrades | Distinction::PreviousResource => {}
            Distinction::Labels(labels) => detail.add_labels(labels(problem)),
            Distinction::ResourceInGroups => {
                rows.extend((0..problem.len()).filter(|&row| problem.wishes_of(row).group.is_some()));
            }
            Distinction::Resource => rows.extend(0..problem.len()),
        }
    }
    for needs in distinct(rows.into_iter().flat_map(|row| &brief.plain.jobs[row].windows).map(|window| window.needs)) {
        for (resource, is_apart) in is_apart.iter_mut().enumerate() {
            *is_apart |= needs.map_or(resources[resource].pool.is_none(), |needs| {
                problem.stock.suits(&brief.plain.needs[needs], resource)
            });
        }
    }

    let (_, calendars) = Calendar::of_stock(&brief.plain.stock);
    let minds_size = brief.rules().any(|rule| measures::of(rule.measure).minds == Minds::Size)
        || problem.rulebook.waives_sizes_at_times()
        || problem.links.iter().any(|links| links.is_divisible);
    detail.add_labels(problem.rulebook.traits_of_resources(resources.len()));
    detail.add_labels((0..resources.len()).map(|resource| {
        (is_apart[resource].then_some(resource), calendars[resource], resources[resource].size.filter(|_| minds_size))
    }));
    detail.labels
}

/// A time by which rows without a real deadline have had ample room: after all that is given, each for itself, and with
/// a week's wait if days matter.
fn far_enough(problem: &Problem, further: &[Time]) -> Time {
    let (stock, rulebook) = (&problem.stock, &problem.rulebook);
    let busy =
        stock.people.iter().flat_map(|person| &person.busy).chain(stock.closures.iter().map(|closure| &closure.span));
    let opening =
        (0..problem.len()).flat_map(|row| problem.openings(row).map(|own| own.earliest).chain(problem.target(row)));
    let given = opening.chain(busy.map(|span| span.end).filter(|&end| end < Time::MAX)).chain(further.last().copied());

    let (day, mut wait) = (rulebook.days.as_ref().map_or(0, |days| days.length), rulebook.step.unwrap_or(0));
    if stock.repeating.is_some() || rulebook.slots.is_some() || rulebook.rules.iter().any(|rule| rule.per != Per::Plan)
    {
        wait = wait.max(day.saturating_mul(7)).max(stock.repeating.as_ref().map_or(0, |rule| rule.period));
    }
    for rule in &rulebook.rules {
        let least = rule.groups.iter().filter_map(|group| group.least).max().unwrap_or(0);
        wait = wait.max(if measures::of(rule.measure).figure.is_time() { least } else { least.saturating_mul(day) });
    }
    let each = problem.jobs.iter().flat_map(|job| [job.duration, job.before, job.after, stock.gap, wait]);
    let ample = given.max().unwrap_or(0).saturating_add(each.fold(0, Time::saturating_add).saturating_mul(2));
    // A deadline that is not much later is taken as it is, so that something can be proved.
    let first = problem.jobs.iter().flat_map(|job| &job.windows).map(|window| window.earliest).min().unwrap_or(0);
    ample.saturating_add(ample.saturating_sub(first).saturating_mul(8)).saturating_add(day.saturating_mul(400))
}

/// The items and classes, with no cost yet but that of leaving a row out.
fn bare(
    brief: &Brief,
    model: &Model,
    Domains { spots, mut sets, of_row, is_cut_short }: Domains,
) -> Result<Board, Unbuilt> {
    let mut fixed_costs = Costs::default();
    for terms in model.unplaceable.iter().map(|&(row, _)| brief.problem.terms(row)) {
        fixed_costs[HARD] += i64::from(terms.required);
        fixed_costs[VALUE] += terms.value;
    }
    let (problem, instance) = (brief.problem, &model.instance);
    let has_shared = problem.stock.resources.iter().any(|resource| resource.shared);
    let (mut items, mut short_pools) = (Vec::new(), FxHashMap::default());
    let mut reserves = Reserves::default();
    for (index, domains) in of_row.into_iter().enumerate() {
        let (own, row) = (instance.rows[index], model.origin[index] as usize);
        let load = if has_shared { problem.load(row) } else { 1 };
        let first = items.last().filter(|last: &&Item| last.row == row).map_or(items.len() as u32, |last| last.first);
        let mut item = Item::new(row, first, Role::Unit, load, domains.own.clone());
        if own.required {
            item.absence.push(Price::HARD);
        } else if own.value > 0 {
            item.absence.push(Price { level: VALUE, each: own.value });
        }
        items.push(item);
        reserves.add(&mut items, (problem, model), &mut sets, &spots);
        if !instance.is_copy(index + 1) {
            // A person's own row leaves nothing of them to share.
            let load_of = |role: Role| if role == Role::Attendance { i64::MAX } else { load };
            items.extend(
                domains
                    .extras
                    .iter()
                    .map(|(role, domain)| Item::new(row, first, *role, load_of(*role), domain.clone())),
            );
            short_pools.extend((!domains.short_pools.is_empty()).then(|| (row, domains.short_pools.clone())));
        }
    }
    let class = |resources: &Vec<u32>| {
        let first = &problem.stock.resources[resources[0] as usize];
        let (items, base, pieces, overlapping) = Default::default();
        let capacity = first.capacity() * resources.len() as i64;
        Class { resources: resources.clone(), items, base, capacity, is_shared: first.shared, pieces, overlapping }
    };
    let (cliques, terms, pair_costs, pair_groups, ties, bundles, overlaps, terms_of_rows) = Default::default();
    if reserves.are_too_many() {
        return Err(Unbuilt::TooLarge);
    }
    let venues = distinct(spots.list.iter().map(Spot::sitting));
    Ok(Board {
        has_venues: venues.len() > spots.moments.len(),
        pools_overlap: problem.stock.resources.iter().any(|resource| !resource.further_pools.is_empty()),
        seatings: reserves.seatings,
        spots,
        sets: sets.into_sets(),
        classes: model.members.iter().map(class).collect(),
        concerns: Board::concerns_of_items(items.len()),
        items,
        cliques,
        terms,
        pair_costs,
        pair_groups,
        ties,
        bundles,
        overlaps,
        terms_of_rows,
        short_pools,
        has_loads: problem.has_loads(),
        fixed_costs,
        objective: brief.objective(),
        words: 0,
        has_all_tables: true,
        is_cut_short,
    })
}

/// All the time that a rule could ask about. `None` if it is too long to spell out.
fn horizon(brief: &Brief, board: &Board) -> Option<Span> {
    let (problem, rows) = (brief.problem, board.spots.horizon());
    let (stock, rulebook) = (&problem.stock, &problem.rulebook);
    let day = rulebook.days.as_ref().map(|days| days.length);
    let asks_for_midnight = rulebook.rules.iter().any(|rule| measures::of(rule.measure).figure == Figure::TimeOfDay);
    let start =
        if asks_for_midnight { rulebook.midnight(rulebook.day_of(rows.start)).min(rows.start) } else { rows.start };
    let last_slot = rulebook.slots.as_ref().and_then(|slots| slots.next_start(rulebook.days.as_ref(), rows.end));
    let horizon =
        Span { start, end: rows.end.checked_add(stock.gap)?.max(last_slot.unwrap_or(rows.end).checked_add(1)?) };

    let length = horizon.end.checked_sub(horizon.start).filter(|&length| i128::from(length) < LARGEST_SUM)?;
    let of_slots = day.filter(|_| rulebook.slots.as_ref().is_some_and(|slots| slots.repeats()));
    let mut periods = stock.repeating.iter().map(|rule| rule.period).chain(of_slots);
    periods.all(|period| length / period <= MOST_REPEATS).then_some(horizon)
}

fn add_rules<'a>(brief: &Brief<'a>, cut: Cut, draft: &mut Draft<'a>, is_over: &dyn Fn(&Draft) -> bool) {
    let mut shapes = Shapes::default();
    for (number, rule) in brief.problem.rulebook.rules.iter().enumerate() {
        let measure = measures::of(rule.measure);
        let is_kept = |&index: &usize| !cut.is_relaxed || (measure.survives_rounding)(rule, &rule.groups[index]);
        let groups: Vec<usize> = (0..rule.groups.len()).filter(is_kept).collect();
        if let Some(price) = brief.price_of(rule).filter(|_| !groups.is_empty() && !is_over(draft)) {
            let unit = unit_of(rule, draft);
            let holds_for_fewer_rows = measure.holds_for_fewer_rows;
            for division in Division::all_of(rule) {
                let (shapes, groups) = (&mut shapes, groups.clone());
                (measure.add)(&mut Adder {
                    draft,
                    shapes,
                    rule,
                    division,
                    number,
                    price,
                    unit,
                    holds_for_fewer_rows,
                    groups,
                    is_over,
                });
            }
        }
    }
}

/// How far a rule that must hold is missed only guides the search. It is counted in rows' lengths, so that it compares
/// with a row that is left out.
fn unit_of(rule: &Rule, draft: &Draft) -> i64 {
    let is_guide = rule.weight.is_none() && measures::of(rule.measure).figure.is_time() && !rule.is_in_slots;
    let shortest = || draft.spots().list.iter().map(|spot| spot.extent.end - spot.start).min().unwrap_or(1);
    if is_guide { shortest().max(1) } else { rule.unit }
}

fn could_overflow(draft: &Draft) -> bool {
    let (board, mut greatest) = (&draft.board, draft.greatest_unary_costs.clone());
    let mut add = |level: usize, cost: i128| greatest[level] = greatest[level].saturating_add(cost);
    for term in &board.terms {
        add(term.price.level, term.greatest_cost());
    }
    for pair_group in &board.pair_groups {
        let pair_cost = &board.pair_costs[pair_group.pair_cost as usize];
        let each: i128 = pair_cost.spacings.iter().map(|&(_, cost)| i128::from(cost)).sum();
        add(
            pair_cost.level,
            each.saturating_mul(i128::from(pair_group.times) * (pair_group.items.len() as i128).pow(2)),
        );
    }
    greatest.into_iter().any(|cost| cost > LARGEST_SUM)
}
