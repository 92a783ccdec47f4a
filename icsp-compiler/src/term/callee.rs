//! The language's functions, which are the runtime's rows.

use icsp_runtime::primitive::Function;
use icsp_runtime::primitive::function::{ALL, Form};

/// The names that a model cannot give to a `fn`. The list never grows: a model's own function hides
/// any other of the language, so that a new row breaks no model.
const RESERVED: &str = "sqrt abs sign min max exp ln log2 log10 sin cos tan asin acos atan atan2 \
                        sinh cosh tanh asinh acosh atanh floor ceil";

/// An elementary function, by its place among the rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Callee(u8);

impl Callee {
    /// The functions that are called by name.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..ALL.len() as u8).map(Self).filter(|it| !it.is_power())
    }

    /// The function with this name in the language.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|it| it.function().name == name)
    }

    /// Whether no model may hide the function with this name.
    pub fn is_reserved(name: &str) -> bool {
        RESERVED.split(' ').any(|reserved| reserved == name)
    }

    /// The function of a row.
    pub fn of(function: &Function) -> Self {
        let place = ALL.iter().position(|row| std::ptr::eq(*row, function));
        Self(place.expect("the table holds every row") as u8)
    }

    /// The runtime's row.
    pub fn function(self) -> &'static Function {
        ALL[usize::from(self.0)]
    }

    /// What it is in exact arithmetic.
    pub fn form(self) -> Form {
        self.function().facts.form
    }

    /// Whether it is written with `^`. Which row that takes depends on the exponent.
    pub fn is_power(self) -> bool {
        matches!(self.form(), Form::WholePower | Form::RealPower)
    }

    /// Whether its arguments may come in any order and any number.
    pub fn is_symmetric(self) -> bool {
        matches!(self.form(), Form::Extreme { .. })
    }
}
