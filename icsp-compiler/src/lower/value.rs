//! What an expression stands for while a model is unrolled.

use std::rc::Rc;

use crate::term::{Freedom, Term, Terms};

#[derive(Clone)]
pub(super) enum Value {
    Term(Term),
    /// A fixed term that is written with a variable, as `p - p` is. As an exponent it is no constant.
    Cancelled(Term),
    /// `inf`, or `-inf` if it is not positive.
    Infinity {
        is_positive: bool,
    },
    Array(Rc<Array>),
}

/// Items that all have one shape.
pub(super) struct Array {
    /// An array with no elements has at most one, which stands for all its rows.
    items: Vec<Value>,
    shape: Vec<usize>,
    freedom: Freedom,
}

impl Array {
    pub fn len(&self) -> usize {
        self.shape[0]
    }

    pub fn get(&self, place: usize) -> Option<&Value> {
        (place < self.len()).then(|| self.items.get(place).unwrap_or(&self.items[0]))
    }
}

impl Value {
    /// An array of `count` rows that hold no element, in the memory of one.
    pub fn hollow(count: usize, row: Self) -> Self {
        Self::Array(Rc::new(Array {
            shape: [&[count], row.shape()].concat(),
            items: vec![row],
            freedom: Freedom::Fixed,
        }))
    }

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

    /// Its term, if it is one real value.
    pub fn term(&self) -> Option<Term> {
        match self {
            &(Self::Term(term) | Self::Cancelled(term)) => Some(term),
            _ => None,
        }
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
            Self::Term(term) | Self::Cancelled(term) => terms.freedom(*term),
            Self::Infinity { .. } => Freedom::Fixed,
            Self::Array(array) => array.freedom,
        }
    }

    /// Its item at a place if it is an array, and else itself.
    pub fn item(&self, place: usize) -> &Self {
        match self {
            Self::Array(array) => array.get(place).expect("the shapes were compared"),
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
