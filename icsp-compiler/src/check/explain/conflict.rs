//! The error for a model that has no solution.

use std::collections::BTreeMap;

use icsp_runtime::tables::Role;

use super::phrase::{LISTED, Subject, list, need, number, round, statement};
use super::reach::{Reach, Rest};
use crate::budget::Budget;
use crate::check::conflict::{Conflict, Trials};
use crate::diagnostic::{Diagnostic, Span};
use crate::lower::{Constraint, Lowered};
use crate::term::Node;

/// How many parts are tried as the one that the rest fall short of.
const PIVOTS: usize = 4;

/// How many places are pointed at, besides the first.
const PLACES: usize = 12;

/// A variable's slot, and the ends of its range that are in a conflict.
type Range<'a> = &'a [(usize, usize)];

fn range_span(model: &Lowered, range: Range<'_>) -> Span {
    let declared = &model.declared[model.variables[range[0].0].declared];
    declared.range.unwrap_or(declared.name.span)
}

/// What a range keeps its variable to: "`x` at most 2".
fn kept(model: &Lowered, range: Range<'_>) -> String {
    let variable = &model.variables[range[0].0];
    let end = |side: usize| {
        let value = variable.ends[side].and_then(|end| model.terms.constant(end));
        value.map_or_else(String::new, |value| number(value, None))
    };
    let within = match range {
        [(_, 0)] => format!("at least {}", end(0)),
        [_] => format!("at most {}", end(1)),
        _ if variable.ends[0] == variable.ends[1] => format!("at {}", end(0)),
        _ => format!("between {} and {}", end(0), end(1)),
    };
    format!("`{}` {within}", variable.name)
}

/// The part that the message starts from, and what the rest leave of its term. A bound on one
/// variable is the easiest to read.
fn pivot(
    conflict: &Conflict,
    parts: &[Constraint],
    trials: &mut Trials<'_>,
    budget: &mut Budget<'_>,
) -> Option<(Constraint, Reach)> {
    let model = trials.model;
    budget.spend(0)?;
    let mut order: Vec<_> = (0..parts.len()).collect();
    order.sort_by_cached_key(|&place| {
        let part = &parts[place];
        let is_variable = matches!(model.terms.node(part.term), Node::Variable(_));
        (
            part.is_equality(),
            !is_variable,
            matches!(Subject::of(model, part), Subject::Difference(_)),
        )
    });
    order.into_iter().take(PIVOTS).find_map(|place| {
        budget.spend(0)?;
        let mut rest = Rest {
            trials,
            constraints: [&parts[..place], &parts[place + 1..]].concat(),
            ends: &conflict.ends,
        };
        Some((parts[place], rest.reach(parts[place], budget)?))
    })
}

/// What to say at the place of each member, but for the constraint `first`.
fn places(
    model: &Lowered,
    parts: &[Constraint],
    first: usize,
    ranges: &[Range<'_>],
) -> BTreeMap<Span, String> {
    let mut statements = BTreeMap::<Span, Vec<&[Constraint]>>::new();
    for round in parts.chunk_by(|a, b| a.origin == b.origin) {
        statements
            .entry(model.origins[round[0].origin].span)
            .or_default()
            .push(round);
    }
    statements.remove(&model.origins[first].span);
    let mut places: BTreeMap<_, _> = (statements.into_iter().take(PLACES))
        .map(|(span, rounds)| {
            let needs = list(rounds[0].iter().map(|part| need(model, part)), 2);
            let more = match rounds.len() - 1 {
                0 => String::new(),
                1 => ", and so on for 1 more round".to_owned(),
                more => format!(", and so on for {more} more rounds"),
            };
            (
                span,
                format!(
                    "{needs}{}{more}",
                    round(&model.origins[rounds[0][0].origin])
                ),
            )
        })
        .collect();
    let mut declarations = BTreeMap::<Span, Vec<Range<'_>>>::new();
    for &range in ranges {
        declarations
            .entry(range_span(model, range))
            .or_default()
            .push(range);
    }
    for (span, ranges) in declarations {
        let kept = list(ranges.into_iter().map(|range| kept(model, range)), 3);
        places.entry(span).or_insert(format!("keeps {kept}"));
    }
    places
}

/// The notes that name the members, and what else has a part.
fn notes(
    model: &Lowered,
    conflict: &Conflict,
    ranges: &[Range<'_>],
    is_cancelled: bool,
) -> Vec<String> {
    let name = |slot: usize| format!("`{}`", model.variables[slot].name);
    let mut origins: Vec<_> = conflict
        .origins
        .iter()
        .map(|&it| &model.origins[it])
        .collect();
    origins.sort_by_key(|origin| origin.span);
    let statements = origins.chunk_by(|a, b| a.span == b.span && a.text == b.text);
    let mut members: Vec<_> = statements.map(statement).collect();
    let count = origins.len() + ranges.len();
    if members.len() > LISTED {
        let more = members.split_off(LISTED - 1).len();
        members.push(format!("{more} more constraints"));
    }
    let names = list(ranges.iter().map(|range| name(range[0].0)), LISTED);
    members.extend(match ranges.len() {
        0 => None,
        1 => Some(format!("the range of {names}")),
        _ => Some(format!("the ranges of {names}")),
    });
    let hold = match count {
        1 => "cannot hold",
        2 => "cannot both hold",
        _ => "cannot all hold",
    };
    let slots = conflict.slots(model);
    let of_role = |role| -> Vec<_> {
        let slots = slots
            .iter()
            .filter(|&&slot| model.variables[slot].range.role == role);
        slots.map(|&slot| name(slot)).collect()
    };
    let mut note = format!("{} {hold}", list(members.into_iter(), usize::MAX));
    for (role, words) in [
        (Role::Integer, "with whole values of"),
        (Role::Parameter, "for any value of"),
    ] {
        let names = of_role(role);
        if !names.is_empty() {
            note += &format!(" {words} {}", list(names.into_iter(), LISTED));
        }
    }
    let cause = match is_cancelled {
        true => "the checks were stopped",
        false => "the steps ran out",
    };
    let cut_short = || format!("{cause}, so some of these may have no part in the conflict");
    [note]
        .into_iter()
        .chain((!conflict.is_minimal).then(cut_short))
        .collect()
}

pub(in crate::check) fn conflict(
    conflict: &Conflict,
    trials: &mut Trials<'_>,
    budget: &mut Budget<'_>,
) -> Diagnostic {
    const MESSAGE: &str = "this model has no solution";
    const ALLOW: &str = "write `#![icsp(allow(infeasible))]` in the model if that is intended";
    let model = trials.model;
    let parts = conflict.constraints(model);
    let ranges: Vec<_> = conflict.ends.chunk_by(|a, b| a.0 == b.0).collect();
    let Some(&first) = parts.first() else {
        let range = ranges.first();
        let span = range
            .map(|range| range_span(model, range))
            .unwrap_or_default();
        let kept = range.map(|range| kept(model, range)).unwrap_or_default();
        let error = Diagnostic::error(span, MESSAGE)
            .label(format!("keeps {kept}, where no number is whole"));
        return error.help(format!("widen the range, or {ALLOW}"));
    };

    let (part, reach) =
        pivot(conflict, &parts, trials, budget).map_or((first, None), |it| (it.0, Some(it.1)));
    let origin = &model.origins[part.origin];
    let mut places = places(model, &parts, part.origin, &ranges);
    let others = conflict.origins.len() - 1 + ranges.len();
    let needs = |part: &Constraint| format!("{}{}", need(model, part), round(origin));
    let label = match (reach, others) {
        (Some(Reach::Short(side, allowed)), 1) if places.len() == 1 => {
            places
                .values_mut()
                .for_each(|text| *text = format!("allows {allowed}"));
            needs(&side)
        }
        (Some(Reach::Short(side, allowed)), 0) => {
            format!("{}, but it can be {allowed}", needs(&side))
        }
        (Some(Reach::Short(side, allowed)), _) => {
            format!("{}, but the rest allow {allowed}", needs(&side))
        }
        (Some(Reach::Apart(side, gap)), 0) => format!("{}, but it is {gap}", needs(&side)),
        (Some(Reach::Apart(side, gap)), _) => {
            format!("{}, but the rest leave it {gap}", needs(&side))
        }
        (Some(Reach::Undefined), 0) => format!("it is undefined everywhere{}", round(origin)),
        (Some(Reach::Undefined), _) => {
            format!("it is undefined wherever the rest hold{}", round(origin))
        }
        (None, 0) => format!("{}, which it never is", needs(&part)),
        (None, _) => format!("{}, which the rest rule out", needs(&part)),
    };
    let mut error = Diagnostic::error(origin.span, MESSAGE).label(label);
    error.notes = notes(model, conflict, &ranges, budget.is_cancelled());
    let error = places
        .into_iter()
        .take(PLACES)
        .fold(error, |error, (span, text)| error.also(span, text));
    error.help(format!(
        "relax {}, or {ALLOW}",
        if others == 0 { "it" } else { "one of them" }
    ))
}
