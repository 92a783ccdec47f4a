//! Writes the tables: each primitive as the constraint of §3.2 that it is, then the seed sets.

use std::fmt::{self, Display, Formatter};

use icsp_runtime::interval::{Interval, Notation, Numeral};
use icsp_runtime::primitive::{Op, Relation, unpack};
use icsp_runtime::tables::{Role, Tables};

use super::Schedule;
use crate::lower::Lowered;

/// A constant's enclosure, as one number if it is a point.
struct Number(Interval);

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.is_point() {
            float(self.0.lo()).fmt(f)
        } else {
            write!(f, "{:?}", self.0)
        }
    }
}

fn float(x: f64) -> Numeral {
    Numeral::of(x, Notation::Usual)
}

/// A variable's name, or `t` and the index of the primitive that computes the slot.
struct Slot<'a>(&'a Lowered, usize);

impl Display for Slot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.variables.get(self.1) {
            Some(variable) => f.write_str(&variable.name),
            None => write!(f, "t{}", self.1 - self.0.variables.len()),
        }
    }
}

fn within(f: &mut Formatter<'_>, term: &Slot<'_>, relation: Relation) -> fmt::Result {
    let (lo, hi) = (relation.outer.lo(), relation.outer.hi());
    let or_equal = |strict| if strict { "" } else { "=" };
    let (low, high) = (or_equal(relation.strict_lo), or_equal(relation.strict_hi));
    match (lo.is_finite(), hi.is_finite()) {
        _ if relation.equality => write!(f, "{term} == {}", Number(relation.outer)),
        (true, true) => write!(f, "{} <{low} {term} <{high} {}", float(lo), float(hi)),
        (true, false) => write!(f, "{term} >{low} {}", float(lo)),
        (false, true) => write!(f, "{term} <{high} {}", float(hi)),
        (false, false) => write!(f, "{term} < inf"),
    }
}

fn primitive(
    f: &mut Formatter<'_>,
    model: &Lowered,
    tables: &Tables<'_>,
    index: usize,
) -> fmt::Result {
    let primitive = tables.primitives[index];
    let (a, b) = (primitive.a as usize, primitive.b as usize);
    let x = Slot(model, a);
    let y = Slot(model, b);
    let z = Slot(model, tables.result(index));
    let c = || Number(tables.constants[b]);
    let name = |function: u8| tables.functions[usize::from(function)].name;
    f.write_str(if primitive.op.tried().is_some() {
        "try "
    } else {
        ""
    })?;
    match primitive.op.tried().unwrap_or(primitive.op) {
        Op::Holds => {
            write!(f, "{z} = whether ")?;
            within(f, &x, tables.relations[b])
        }
        Op::Select(condition) => write!(
            f,
            "select({}, {x}, {y}, {z})",
            Slot(model, unpack(condition) as usize)
        ),
        Op::Table => write!(f, "interp({x}, {} points, {z})", tables.constants[b].lo()),
        Op::Copy => write!(f, "copy({x}, {z})"),
        Op::Count => write!(
            f,
            "all but {b} of the branches from {}",
            tables.branches[a].start
        ),
        Op::Vote => write!(f, "vote({x})"),
        Op::Between => write!(f, "{y} <= {x} <= {}", Slot(model, b + 1)),
        op @ (Op::Quantified(_)
        | Op::Link
        | Op::TryDiv
        | Op::Try(_)
        | Op::TryBinary(_)
        | Op::TryConst(_)
        | Op::TryTable) => {
            write!(f, "{op:?}({x}, {y}, {z})")
        }
        Op::Add => write!(f, "sum({x}, {y}, {z})"),
        Op::Sub => write!(f, "sum({y}, {z}, {x})"),
        Op::Mul => write!(f, "prod({x}, {y}, {z})"),
        Op::Div => write!(f, "quot({x}, {y}, {z})"),
        Op::Neg => write!(f, "neg({x}, {z})"),
        Op::Sqr => write!(f, "sq({x}, {z})"),
        Op::AddConst => write!(f, "sum({x}, {}, {z})", c()),
        Op::SubFromConst => write!(f, "sum({x}, {z}, {})", c()),
        Op::MulConst => write!(f, "prod({x}, {}, {z})", c()),
        Op::DivConst => write!(f, "quot({x}, {}, {z})", c()),
        Op::Const => write!(f, "const({}, {z})", c()),
        Op::Call(function) => write!(f, "{}({x}, {z})", name(function)),
        Op::CallBinary(function) => write!(f, "{}({x}, {y}, {z})", name(function)),
        Op::CallConst(function) => write!(f, "{}({x}, {}, {z})", name(function), c()),
        Op::Within => within(f, &x, tables.relations[b]),
        Op::Integer => write!(f, "integer({x})"),
    }
}

fn indices(f: &mut Formatter<'_>, mut all: impl Iterator<Item = usize>) -> fmt::Result {
    all.try_for_each(|index| write!(f, " {index}"))?;
    f.write_str("\n")
}

impl Schedule {
    /// Writes the variables, the trees and the seeds, with the names that `model` gives.
    pub(crate) fn write(&self, model: &Lowered, f: &mut Formatter<'_>) -> fmt::Result {
        let tables = self.tables();
        f.write_str("# Variables\n")?;
        for (slot, variable) in tables.variables.iter().enumerate() {
            let keyword = match variable.role {
                Role::Real => "var",
                Role::Integer => "int",
                Role::Parameter if slot < tables.fields => "param",
                Role::Parameter => "const",
            };
            writeln!(f, "{keyword} {} in {:?}", Slot(model, slot), variable.outer)?;
        }

        f.write_str("\n# Primitive constraints, deepest first\n")?;
        let (mut shared, mut last) = (0, None);
        for (tree, origin) in tables.trees.iter().zip(&self.origins) {
            match origin {
                Some(origin)
                    if last.replace(origin) == Some(origin)
                        && model.origins[*origin].is_formula => {}
                Some(origin) => writeln!(f, "{}", model.origins[*origin])?,
                None if tables.root(tree).op == Op::Integer => f.write_str("an integer\n")?,
                None => {
                    shared += 1;
                    writeln!(f, "${shared}")?;
                }
            }
            for index in tree.start as usize..tree.end as usize {
                write!(f, "{index:>5}  ")?;
                let mut around = tables.branch_of(index).map(|it| it.1);
                let mut bars = Vec::new();
                while let Some(branch) = around {
                    bars.push(if branch.start as usize == index {
                        "+ "
                    } else {
                        "| "
                    });
                    around = tables.branches.get(branch.parent as usize).copied();
                }
                bars.iter().rev().try_for_each(|bar| f.write_str(bar))?;
                primitive(f, model, &tables, index)?;
                f.write_str("\n")?;
            }
        }
        if let Some(slot) = tables.objective {
            writeln!(f, "minimize {}", Slot(model, slot as usize))?;
        }

        f.write_str("\n# Seeds\nat the start:")?;
        let is_seed = |index: &usize| tables.seeds[index / 32] >> (index % 32) & 1 == 1;
        indices(f, (0..tables.primitives.len()).filter(is_seed))?;
        for slot in 0..tables.fields {
            write!(f, "after {} narrows:", Slot(model, slot))?;
            indices(f, tables.watchers.get(slot))?;
        }
        Ok(())
    }
}
