//! Errors and warnings as data, which the macro and the command each render.

use std::fmt;

/// A stretch of a model's source: bytes of a text, or tokens of a macro call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// Where it starts.
    pub start: u32,
    /// One past its end.
    pub end: u32,
}

impl Span {
    /// The stretch from `start` up to `end`. The limit on a source's size keeps both within `u32`.
    pub const fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
        }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    /// The span as a range, to slice the source with.
    pub const fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A kind of warning, which `#[icsp(allow(…))]` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lint {
    /// An unknown that no constraint uses.
    UnusedUnknown,
    /// A `let` that nothing uses.
    UnusedLet,
    /// A `fn` that nothing uses.
    UnusedFn,
    /// A constraint that holds throughout the declared ranges.
    AlwaysHolds,
    /// A term that Minibex groups otherwise than mathematics does.
    MinibexPrecedence,
    /// A constant that has no value, in a constraint or the objective.
    UndefinedConstant,
    /// `+-`, which looks like a tolerance and subtracts.
    PlusMinus,
}

impl Lint {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::UnusedUnknown,
        Self::UnusedLet,
        Self::UnusedFn,
        Self::AlwaysHolds,
        Self::MinibexPrecedence,
        Self::UndefinedConstant,
        Self::PlusMinus,
    ];

    /// Its name in `allow(…)`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::UnusedUnknown => "unused_unknown",
            Self::UnusedLet => "unused_let",
            Self::UnusedFn => "unused_fn",
            Self::AlwaysHolds => "always_holds",
            Self::MinibexPrecedence => "minibex_precedence",
            Self::UndefinedConstant => "undefined_constant",
            Self::PlusMinus => "plus_minus",
        }
    }
}

/// Whether a diagnostic stops the model from compiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not, and the model may allow it.
    Warning(Lint),
}

/// A place in the source, and what a diagnostic says of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// What is said, which may be nothing.
    pub text: String,
}

/// What is wrong, where, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it is an error or a warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where.
    pub primary: Label,
    /// Other places that have a part in it.
    pub secondary: Vec<Label>,
    /// Facts that help to understand it.
    pub notes: Vec<String>,
    /// What to write instead.
    pub help: Option<String>,
}

impl Diagnostic {
    /// An error at a place.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            primary: Label {
                span,
                text: String::new(),
            },
            secondary: Vec::new(),
            notes: Vec::new(),
            help: None,
        }
    }

    /// A warning at a place.
    pub fn warning(lint: Lint, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning(lint),
            ..Self::error(span, message)
        }
    }

    /// Says something of the primary place.
    #[must_use]
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.primary.text = text.into();
        self
    }

    /// Adds another place.
    #[must_use]
    pub fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        self.secondary.push(Label {
            span,
            text: text.into(),
        });
        self
    }

    /// Adds a fact.
    #[must_use]
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Says what to write instead.
    #[must_use]
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Whether it stops the model from compiling.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// The message, the primary label, the notes and the help, a line each, with no source.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        if !self.primary.text.is_empty() {
            write!(f, ": {}", self.primary.text)?;
        }
        for note in &self.notes {
            write!(f, "\nnote: {note}")?;
        }
        match &self.help {
            Some(help) => write!(f, "\nhelp: {help}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Diagnostic {}
