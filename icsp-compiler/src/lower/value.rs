//! What an expression stands for while a model is unrolled.

use std::rc::Rc;

use crate::term::{Freedom, Term, Terms};

#[derive(Clone)]
pub(super) enum Value {
    Term(Term),
    /// `inf`, or `-inf` if it is not positive.
    Infinity {
        is_positive: bool,
    },
    Array(Rc<Array>),
}

/// Items that all have one shape.
pub(super) struct Array {
    pub items: Vec<Value>,
    shape: Vec<usize>,
    freedom: Freedom,
}

impl Value {
    pub fn array(items: Vec<Self>, terms: &Terms) -> Self {
        let shape = [
            &[items.len()][..],
            items.first().map_or(&[][..], Self::shape),
        ]
        .concat();
        let freedom = items
            .iter()
            .map(|item| item.freedom(terms))
            .max()
            .unwrap_or(Freedom::Fixed);
        Self::Array(Rc::new(Array {
            items,
            shape,
            freedom,
        }))
    }

    /// Its sizes, outermost first.
    pub fn shape(&self) -> &[usize] {
        match self {
            Self::Array(array) => &array.shape,
            _ => &[],
        }
    }

    pub fn freedom(&self, terms: &Terms) -> Freedom {
        match self {
            Self::Term(term) => terms.freedom(*term),
            Self::Infinity { .. } => Freedom::Fixed,
            Self::Array(array) => array.freedom,
        }
    }

    /// Its item at a place if it is an array, and else itself.
    pub fn item(&self, place: usize) -> &Self {
        match self {
            Self::Array(array) => &array.items[place],
            _ => self,
        }
    }
}

/// A shape in words.
pub(super) fn describe(shape: &[usize]) -> String {
    if shape.is_empty() {
        return "one value".to_owned();
    }
    let sizes: Vec<_> = shape.iter().map(usize::to_string).collect();
    format!("an array of {}", sizes.join(" by "))
}
