//! Writes a syntax tree in the modelling language, so that it reads back as the same model.

use std::fmt::{self, Display, Formatter};

use super::{
    Attribute, Comparison, Declaration, Declarator, Expr, ExprKind, Keyword, Loop, Model, Name,
    Operator, Quantifier, Quorum, Range, Sense, Statement, StatementKind,
};

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Any,
    All,
    Compare,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

impl Expr {
    fn binding(&self) -> Binding {
        match &self.kind {
            ExprKind::Any(_) | ExprKind::If(..) => Binding::Any,
            ExprKind::All(_) => Binding::All,
            ExprKind::Compare(..) | ExprKind::In(..) | ExprKind::Around(..) => Binding::Compare,
            ExprKind::Chain(first, rest) => match rest.first() {
                None => first.binding(),
                Some((Operator::Add | Operator::Subtract, _)) => Binding::Sum,
                Some(_) => Binding::Product,
            },
            ExprKind::Negate(_) | ExprKind::Not(_) => Binding::Sign,
            ExprKind::Power(..) => Binding::Power,
            _ => Binding::Atom,
        }
    }
}

/// An expression, in brackets unless it holds together at least this tightly.
struct Operand<'a>(&'a Expr, Binding);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.binding() >= self.1 {
            self.0.fmt(f)
        } else {
            write!(f, "({})", self.0)
        }
    }
}

fn separated<T: Display>(
    f: &mut Formatter<'_>,
    items: impl IntoIterator<Item = T>,
    separator: &str,
) -> fmt::Result {
    for (place, item) in items.into_iter().enumerate() {
        write!(f, "{}{item}", if place == 0 { "" } else { separator })?;
    }
    Ok(())
}

fn name(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    write!(
        f,
        "{}{text}",
        if super::RESERVED.contains(&text) {
            "r#"
        } else {
            ""
        }
    )
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Number(text) => f.write_str(text),
            ExprKind::Name(text) => name(f, text),
            ExprKind::Array(items) => {
                f.write_str("[")?;
                separated(f, items, ", ")?;
                f.write_str("]")
            }
            ExprKind::Index(array, indices) => {
                Operand(array, Binding::Atom).fmt(f)?;
                indices.iter().try_for_each(|index| write!(f, "[{index}]"))
            }
            ExprKind::Negate(term) => write!(f, "-{}", Operand(term, Binding::Sign)),
            ExprKind::Not(term) => write!(f, "!{}", Operand(term, Binding::Sign)),
            ExprKind::Chain(first, rest) => {
                let own = self.binding();
                let tighter = if own == Binding::Sum {
                    Binding::Product
                } else {
                    Binding::Sign
                };
                Operand(first, own).fmt(f)?;
                rest.iter()
                    .try_for_each(|(op, term)| write!(f, " {op} {}", Operand(term, tighter)))
            }
            ExprKind::Power(base, exponent) => {
                write!(
                    f,
                    "{}^{}",
                    Operand(base, Binding::Atom),
                    Operand(exponent, Binding::Sign)
                )
            }
            ExprKind::Call(name, arguments) => {
                write!(f, "{name}(")?;
                separated(f, arguments, ", ")?;
                f.write_str(")")
            }
            ExprKind::Fold(Operator::Add, rounds, term) => write!(f, "sum({rounds}, {term})"),
            ExprKind::Fold(_, rounds, term) => write!(f, "product({rounds}, {term})"),
            ExprKind::Compare(first, rest) => {
                Operand(first, Binding::Sum).fmt(f)?;
                rest.iter()
                    .try_for_each(|(op, term)| write!(f, " {op} {}", Operand(term, Binding::Sum)))
            }
            ExprKind::In(term, range) => write!(f, "{} in {range}", Operand(term, Binding::Sum)),
            ExprKind::All(parts) => separated(
                f,
                parts.iter().map(|part| Operand(part, Binding::Compare)),
                " && ",
            ),
            ExprKind::Any(parts) => separated(
                f,
                parts.iter().map(|part| Operand(part, Binding::All)),
                " || ",
            ),
            ExprKind::Around(term, centre, radius) => {
                write!(
                    f,
                    "{} in {}",
                    Operand(term, Binding::Sum),
                    Operand(centre, Binding::Sum)
                )?;
                radius
                    .iter()
                    .try_for_each(|it| write!(f, " +/- {}", Operand(it, Binding::Sum)))
            }
            ExprKind::Extreme(name, rounds, term) => write!(f, "{name}({rounds}, {term})"),
            ExprKind::Vote(Quorum::Any, rounds, part) => write!(f, "any({rounds}, {part})"),
            ExprKind::Vote(Quorum::All, rounds, part) => write!(f, "all({rounds}, {part})"),
            ExprKind::Vote(Quorum::AtLeast(count), rounds, part) => {
                write!(f, "at_least({count}, {rounds}, {part})")
            }
            ExprKind::If(branches, otherwise) => {
                for (condition, value) in branches {
                    write!(f, "if {condition} {value} else ")?;
                }
                otherwise.fmt(f)
            }
            ExprKind::Block(names, value) => {
                f.write_str("{ ")?;
                names
                    .iter()
                    .try_for_each(|(name, value)| write!(f, "let {name} = {value}; "))?;
                write!(f, "{value} }}")
            }
            ExprKind::Error => f.write_str("…"),
        }
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        name(f, &self.text)
    }
}

impl Display for Operator {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        })
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        })
    }
}

impl Display for Keyword {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Var => "var",
            Self::Int => "int",
            Self::Param => "param",
            Self::Const => "const",
        })
    }
}

impl Display for Quantifier {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Forall => "forall",
            Self::Exists => "exists",
        })
    }
}

impl Display for Sense {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Minimize => "minimize",
            Self::Maximize => "maximize",
        })
    }
}

impl Display for Range {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "[{}, {}]", self.lo, self.hi)
    }
}

impl Display for Loop {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let dots = if self.inclusive { "..=" } else { ".." };
        // `1.` before the dots would read as three dots.
        let from = self.from.to_string();
        let gap = if from.ends_with('.') { " " } else { "" };
        write!(f, "{} in {from}{gap}{dots}{gap}{}", self.index, self.to)?;
        self.filter
            .iter()
            .try_for_each(|filter| write!(f, " if {filter}"))
    }
}

impl Display for Declarator {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)?;
        self.sizes.iter().try_for_each(|size| write!(f, "[{size}]"))
    }
}

impl Display for Declaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", self.keyword)?;
        separated(f, &self.names, ", ")?;
        self.range
            .iter()
            .try_for_each(|range| write!(f, " in {range}"))
    }
}

fn docs(f: &mut Formatter<'_>, attributes: &[Attribute], indent: usize) -> fmt::Result {
    for attribute in attributes {
        if let Attribute::Doc(text) = attribute {
            text.lines()
                .try_for_each(|line| writeln!(f, "{:indent$}///{line}", ""))?;
        }
    }
    Ok(())
}

fn block(f: &mut Formatter<'_>, statements: &[Statement], indent: usize) -> fmt::Result {
    f.write_str("{\n")?;
    statements
        .iter()
        .try_for_each(|statement| statement.write(f, indent + 4))?;
    write!(f, "{:indent$}}}", "")
}

impl Statement {
    fn write(&self, f: &mut Formatter<'_>, indent: usize) -> fmt::Result {
        if let StatementKind::Declare(declaration) = &self.kind {
            docs(f, &declaration.attributes, indent)?;
        }
        write!(f, "{:indent$}", "")?;
        self.kind.write(f, indent)?;
        f.write_str("\n")
    }
}

impl StatementKind {
    fn write(&self, f: &mut Formatter<'_>, indent: usize) -> fmt::Result {
        use StatementKind::*;
        if let Constraint(Some(label), _) | Ensure(Some(label), _) | Labelled(label, _) = self {
            write!(f, "{label}: ")?;
        }
        match self {
            Declare(declaration) => write!(f, "{declaration};"),
            Const(name, value) => write!(f, "const {name} = {value};"),
            Let(name, value) => write!(f, "let {name} = {value};"),
            Function {
                name,
                parameters,
                body,
            } => {
                write!(f, "fn {name}(")?;
                separated(f, parameters, ", ")?;
                match body.kind {
                    ExprKind::Block(..) => write!(f, ") {body}"),
                    _ => write!(f, ") = {body};"),
                }
            }
            Constraint(_, condition) => write!(f, "{condition};"),
            Ensure(_, condition) => write!(f, "ensure {condition};"),
            Objective(sense, term) => write!(f, "{sense} {term};"),
            For(rounds, body) => {
                write!(f, "for {rounds} ")?;
                block(f, body, indent)
            }
            If(branches, otherwise) => {
                for (place, (condition, body)) in branches.iter().enumerate() {
                    write!(
                        f,
                        "{}if {condition} ",
                        if place == 0 { "" } else { " else " }
                    )?;
                    block(f, body, indent)?;
                }
                if !otherwise.is_empty() {
                    f.write_str(" else ")?;
                    block(f, otherwise, indent)?;
                }
                Ok(())
            }
            Quantified(quantifier, names, body) => {
                write!(f, "{quantifier} ")?;
                separated(
                    f,
                    names
                        .iter()
                        .map(|(name, range)| format!("{name} in {range}")),
                    ", ",
                )?;
                f.write_str(" ")?;
                block(f, body, indent)
            }
            Labelled(_, statement) => statement.kind.write(f, indent),
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}

/// The statements and settings, as a file holds them.
impl Display for Model {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.settings.allow_infeasible {
            f.write_str("#![icsp(allow(infeasible))]\n")?;
        }
        for lint in &self.settings.allowed {
            writeln!(f, "#![icsp(allow({}))]", lint.name())?;
        }
        if let Some(budget) = self.settings.budget {
            writeln!(f, "#![icsp(budget = {budget})]")?;
        }
        self.statements
            .iter()
            .try_for_each(|statement| statement.fmt(f))
    }
}
