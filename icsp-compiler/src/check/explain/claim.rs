//! The errors for a claim that is false, and for one that is not decided.

use icsp_runtime::Interval;

use super::phrase::{LISTED, Subject, domain, exactly, list, number, roughly, round};
use crate::budget::Budget;
use crate::check::decide::{Answer, Point, Substitution};
use crate::check::negation::{Cause, Failure};
use crate::diagnostic::Diagnostic;
use crate::lower::Lowered;
use crate::term::{Constant, Node, Term, Terms, slots_among, subterms};

/// An error that says something of the claim, which it names.
fn error(model: &Lowered, failure: &Failure, is: &str) -> Diagnostic {
    let origin = &model.origins[failure.part.origin];
    let claim = (origin.label.as_ref()).map_or("this claim".to_owned(), |label| {
        format!("the claim `{label}`")
    });
    Diagnostic::error(origin.span, format!("{claim}{} is {is}", round(origin)))
}

/// Something of each of some variables, with the claim's own first if there are many.
fn variables<T>(
    model: &Lowered,
    failure: &Failure,
    all: &[(usize, T)],
    show: impl Fn(&str, &T) -> String,
) -> String {
    let mut all: Vec<_> = all.iter().collect();
    if all.len() > 2 * LISTED {
        let own = slots_among(&model.terms, &subterms(&model.terms, [failure.part.term]));
        all.sort_by_key(|(slot, _)| own.binary_search(slot).is_err());
    }
    list(
        all.into_iter()
            .map(|(slot, it)| show(&model.variables[*slot].name, it)),
        2 * LISTED,
    )
}

fn assignment(name: &str, value: &Constant) -> String {
    exactly(value, 22).map_or_else(
        || format!("{name} ≈ {}", roughly(value, None)),
        |it| format!("{name} = {it}"),
    )
}

/// The operation that has no value, and the arguments to show.
fn operation(terms: &Terms, term: Term) -> (String, Vec<Term>) {
    match terms.node(term) {
        Node::Call(row, a) => (format!("`{}`", row.function().name), vec![a]),
        Node::CallBinary(row, a, b) if !row.is_power() => {
            (format!("`{}`", row.function().name), vec![a, b])
        }
        Node::Table(_, a, _) => ("a table's value".to_owned(), vec![a]),
        Node::CallBinary(_, a, _) => ("a power".to_owned(), vec![a]),
        _ => ("a quotient".to_owned(), Vec::new()),
    }
}

pub(in crate::check) fn counterexample(
    model: &Lowered,
    terms: &Terms,
    failure: &Failure,
    point: &Point,
    budget: &mut Budget<'_>,
) -> Diagnostic {
    let values = point
        .iter()
        .map(|(slot, value)| (model.variables[*slot].term, value.clone()));
    let mut at = Substitution::at(terms, values);
    let mut value = |term| at.value(term, budget);
    let label = match (failure.cause, Subject::of(model, &failure.part)) {
        (Cause::Undefined(term), _) => {
            let (operation, arguments) = operation(terms, term);
            let arguments: Option<Vec<_>> = arguments
                .into_iter()
                .map(|it| Some(number(&value(it)?, None)))
                .collect();
            match arguments {
                Some(all) if all.is_empty() => "it divides by zero".to_owned(),
                Some(all) => format!(
                    "it takes {operation} of {}, which is undefined",
                    all.join(" and ")
                ),
                None => format!("{operation} in it is undefined"),
            }
        }
        _ if model.origins[failure.part.origin].is_formula => {
            "it is false or undefined at a solution".to_owned()
        }
        (_, Subject::Difference([(a, left), (b, right)])) if value(a).and(value(b)).is_some() => {
            let sides = [(value(a), value(b)), (value(b), value(a))];
            let [a, b] = sides
                .map(|(it, other)| it.map_or_else(String::new, |it| number(&it, other.as_ref())));
            format!("`{left}` can be {a} while `{right}` is {b}")
        }
        (Cause::Beyond(bound, is_above), subject) => {
            let words = [["not above", "not below"], ["below", "above"]];
            let words = words[usize::from(bound.strict)][usize::from(is_above)];
            let value = value(failure.part.term).filter(|_| matches!(subject, Subject::Side(_)));
            let value = value.map(|it| number(&it, terms.constant(bound.value)));
            let value = value.map_or_else(String::new, |value| format!("{value}, which is "));
            let (subject, limit) = subject.against(terms, bound);
            format!("{subject} can be {value}{words} {limit}")
        }
    };
    let error = error(model, failure, "false").label(label);
    match point.is_empty() {
        true => error.help("change the claim, or the constants in it"),
        false => error
            .note(format!(
                "it fails at {}",
                variables(model, failure, point, assignment)
            ))
            .help(
                "weaken the claim, or rule this solution out with a constraint or a narrower range",
            ),
    }
}

/// The caller ended the work, so nothing is known of the budget that the claim needs.
pub(in crate::check) fn unfinished(model: &Lowered, failure: &Failure) -> Diagnostic {
    error(model, failure, "not decided")
        .label("the checks were stopped before they were done with it")
        .help("give them more time")
}

/// `answer` is no refutation. If it is a solution, then the rest of the model may have none.
pub(in crate::check) fn undecided(
    model: &Lowered,
    terms: &Terms,
    failure: &Failure,
    answer: &Answer,
    budget: u64,
) -> Diagnostic {
    let label = match failure.cause {
        Cause::Undefined(term) => format!("{} in it may be undefined", operation(terms, term).0),
        _ if model.origins[failure.part.origin].is_formula => {
            "it is not known whether it always holds".to_owned()
        }
        Cause::Beyond(bound, is_above) => {
            let (subject, limit) = Subject::of(model, &failure.part).against(terms, bound);
            let words = [["as low as", "as high as"], ["below", "above"]];
            let words = words[usize::from(bound.strict)][usize::from(is_above)];
            format!("it is not known whether {subject} can be {words} {limit}")
        }
    };
    let larger = budget
        .max(crate::check::BASE_BUDGET / 10)
        .saturating_mul(10);
    let raise = format!("raise the budget with `#![icsp(budget = {larger})]` in the model");
    let within = error(
        model,
        failure,
        &format!("not decided within the budget of {budget} steps"),
    );
    let place = |domains| variables(model, failure, domains, |name, &it| domain(name, it));
    match answer {
        Answer::Open(doubt) if doubt.is_stuck => {
            let error = error(model, failure, "not decided").label(label);
            let near = match doubt.domains.is_empty() {
                true => String::new(),
                false => format!(" at {}", place(&doubt.domains)),
            };
            // No function of the language overflows below this magnitude.
            let is_unbounded = |(slot, domain): &(usize, Interval)| {
                domain.mag() > 700.0 && !model.variables[*slot].range.outer.is_bounded()
            };
            let (cause, cure) = match doubt.domains.iter().any(is_unbounded) {
                true => (
                    "overflow or rounding",
                    "give its variables finite ranges, or the claim a margin",
                ),
                false => ("rounding", "give the claim a small margin"),
            };
            error
                .note(format!("{cause} hides the answer{near}"))
                .help(format!(
                    "{cure}: a larger budget will not prove it as it is"
                ))
        }
        Answer::Open(doubt) if !doubt.domains.is_empty() => within
            .label(label)
            .note(format!("the doubt is left in {}", place(&doubt.domains)))
            .help(format!(
                "{raise}; if the limit is just reached, give the claim a small margin"
            )),
        Answer::Solved(point) => {
            let at = match point.is_empty() {
                true => String::new(),
                false => format!(" at {}", variables(model, failure, point, assignment)),
            };
            within
                .label(label)
                .note(format!("it fails{at}, but it is not known whether the other constraints have a solution"))
                .help(format!("weaken the claim, or {raise}"))
        }
        _ => within
            .label(label)
            .note("the steps ran out before its proof began")
            .help(raise),
    }
}
