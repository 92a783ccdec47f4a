//! The tables as Rust expressions, with the names of the facade's `__generated` module.
//!
//! They are written as text: a macro runs unoptimised, and the Rust compiler's own lexer makes
//! tokens far faster than it can.

use std::fmt::{Display, Write};

use icsp_runtime::Interval;
use icsp_runtime::primitive::{Primitive, Relation};
use icsp_runtime::tables::{Block, Indices, Lists, Tables, Tree, Variable};
use proc_macro2::Literal;

use crate::Compiled;
use crate::lower::Origin;

fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let mut text = String::from("[");
    for item in items {
        write!(text, "{item},").expect("a string takes any text");
    }
    text + "]"
}

/// A list in which a run of equal items, if it is all there is, costs nothing.
fn array(items: Vec<String>) -> String {
    match &items[..] {
        [first, rest @ ..] if rest.iter().all(|item| item == first) => {
            format!("[{first};{}]", items.len())
        }
        _ => list(items),
    }
}

/// An interval by its bits, which no parser of decimals can round.
fn interval(interval: Interval) -> String {
    format!(
        "Interval::from_bits({}u64,{}u64)",
        interval.lo().to_bits(),
        interval.hi().to_bits()
    )
}

/// The ranges of the variables of one field.
pub(super) fn ranges(variables: &[Variable], shape: &[usize]) -> String {
    let Some((&size, inner)) = shape.split_first() else {
        return interval(
            variables
                .first()
                .map_or(Interval::ENTIRE, |variable| variable.outer),
        );
    };
    let each = inner.iter().product::<usize>();
    if variables
        .windows(2)
        .all(|pair| pair[0].outer == pair[1].outer)
    {
        return format!(
            "[{};{size}]",
            ranges(&variables[..each.min(variables.len())], inner)
        );
    }
    list(variables.chunks(each).map(|part| ranges(part, inner)))
}

fn indices(indices: Indices<'_>) -> String {
    match indices {
        Indices::U8(all) => format!("Indices::U8({})", Literal::byte_string(all)),
        Indices::U16(all) => format!(
            "Indices::U16(&{})",
            list(all.iter().map(|n| format!("{n}u16")))
        ),
        Indices::U32(all) => format!(
            "Indices::U32(&{})",
            list(all.iter().map(|n| format!("{n}u32")))
        ),
    }
}

fn lists(lists: Lists<'_>) -> String {
    format!(
        "Lists{{starts:{},items:{}}}",
        indices(lists.starts),
        indices(lists.items)
    )
}

/// A value of `Tables<'static>`.
pub(super) fn tables(tables: &Tables<'_>) -> String {
    let variable = |&Variable { role, outer, inner }| {
        format!(
            "Variable{{role:Role::{role:?},outer:{},inner:{}}}",
            interval(outer),
            interval(inner)
        )
    };
    let primitive =
        |&Primitive { op, a, b }| format!("Primitive{{op:Op::{op:?},a:{a}u32,b:{b}u32}}");
    let relation = |&Relation {
                        outer,
                        inner,
                        strict_lo,
                        strict_hi,
                        equality,
                        takes_slack,
                    }| {
        let (outer, inner) = (interval(outer), interval(inner));
        format!(
            "Relation{{outer:{outer},inner:{inner},strict_lo:{strict_lo},strict_hi:{strict_hi},\
             equality:{equality},takes_slack:{takes_slack}}}"
        )
    };
    let tree = |&Tree {
                    start,
                    end,
                    repeats,
                    linear,
                }| {
        format!("Tree{{start:{start}u32,end:{end}u32,repeats:{repeats},linear:{linear}}}")
    };
    let function =
        |row: &&icsp_runtime::primitive::Function| format!("&rows::{}", row.name.to_uppercase());
    let block = |it: &Block<'_>| {
        format!(
            "Block{{is_universal:{},tables:{}}}",
            it.is_universal,
            self::tables(&it.tables)
        )
    };
    let fields = [
        format!(
            "variables:&{}",
            array(tables.variables.iter().map(variable).collect())
        ),
        format!("unknowns:{}", tables.unknowns),
        format!("fields:{}", tables.fields),
        format!(
            "primitives:&{}",
            list(tables.primitives.iter().map(primitive))
        ),
        format!(
            "constants:&{}",
            list(tables.constants.iter().copied().map(interval))
        ),
        format!(
            "relations:&{}",
            array(tables.relations.iter().map(relation).collect())
        ),
        format!("functions:&{}", list(tables.functions.iter().map(function))),
        format!("watchers:{}", lists(tables.watchers)),
        format!("seeds:&{}", list(tables.seeds)),
        format!("trees:&{}", list(tables.trees.iter().map(tree))),
        format!("shared:{}", indices(tables.shared)),
        format!("leaves:{}", lists(tables.leaves)),
        format!("readers:{}", lists(tables.readers)),
        format!("objective: ::core::option::Option::{:?}", tables.objective),
        format!("maximizes:{}", tables.maximizes),
        format!(
            "marks:&{}",
            list(tables.marks.iter().map(|it| format!("Mark::{it:?}")))
        ),
        format!(
            "branches:&{}",
            list(tables.branches.iter().map(|it| format!("{it:?}")))
        ),
        format!("blocks:&{}", list(tables.blocks.iter().map(block))),
        format!(
            "logic: ::core::option::Option::{}",
            tables.logic.map_or("None", |_| "Some(&LOGIC)")
        ),
    ];
    format!("Tables{{{}}}", fields.join(","))
}

/// A value of `Labels<'static>`.
pub(super) fn labels(model: &Compiled) -> String {
    let cause = |label: Option<&str>, values: String, description: String| {
        let label = label.map_or("None".to_owned(), |label| {
            format!("Some({})", Literal::string(label))
        });
        format!(
            "Cause::new(::core::option::Option::{label},&{values},{})",
            Literal::string(&description)
        )
    };
    let of_origin = |origin: &Origin| {
        let indices = origin.round.indices().into_iter();
        let values = list(indices.map(|(_, value)| format!("{value}i64")));
        cause(origin.label.as_deref(), values, origin.to_string())
    };
    let constraints = model.lowered.origins.iter().map(of_origin);
    let members = model
        .members()
        .map(|(branch, member)| format!("({branch}u32,{})", of_origin(&member)));
    let fields = model.names().take(model.tables().fields);
    let ranges = fields.map(|name| cause(None, "[]".to_owned(), format!("the range of {name}")));
    let owners = model
        .schedule
        .origins()
        .iter()
        .map(|origin| origin.map_or(0, |o| o as u32 + 1));
    let owners = icsp_solver::tables::OwnedIndices::new(owners.collect());
    format!(
        "Labels{{members:&{},causes:&{},owners:{}}}",
        list(members),
        list(constraints.chain(ranges)),
        indices(owners.lend())
    )
}
