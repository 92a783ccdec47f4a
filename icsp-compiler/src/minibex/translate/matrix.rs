//! The values of Minibex: a number is a matrix of one row and one column.

use std::fmt;

use crate::diagnostic::Span;
use crate::syntax::{Expr, ExprKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub rows: usize,
    pub columns: usize,
}

impl Shape {
    pub const SCALAR: Self = Self {
        rows: 1,
        columns: 1,
    };

    pub fn len(self) -> usize {
        self.rows.saturating_mul(self.columns)
    }

    /// The row and column of each element, row by row.
    pub fn places(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.rows).flat_map(move |row| (0..self.columns).map(move |column| (row, column)))
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.rows, self.columns) {
            (1, 1) => f.write_str("a single value"),
            (1, columns) => write!(f, "a row of {columns}"),
            (rows, 1) => write!(f, "a column of {rows}"),
            (rows, columns) => write!(f, "a {rows} by {columns} matrix"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Matrix {
    pub shape: Shape,
    /// Row by row.
    pub items: Vec<Expr>,
}

impl From<Expr> for Matrix {
    fn from(term: Expr) -> Self {
        Self {
            shape: Shape::SCALAR,
            items: vec![term],
        }
    }
}

impl Matrix {
    pub fn is_scalar(&self) -> bool {
        self.shape == Shape::SCALAR
    }

    pub fn at(&self, row: usize, column: usize) -> &Expr {
        &self.items[row * self.shape.columns + column]
    }

    pub fn map(self, each: impl FnMut(Expr) -> Expr) -> Self {
        Self {
            shape: self.shape,
            items: self.items.into_iter().map(each).collect(),
        }
    }

    pub fn transpose(self) -> Self {
        let Shape { rows, columns } = self.shape;
        let mut items: Vec<_> = self.items.into_iter().enumerate().collect();
        items.sort_by_key(|(place, _)| place % columns);
        let items = items.into_iter().map(|(_, item)| item).collect();
        Self {
            shape: Shape {
                rows: columns,
                columns: rows,
            },
            items,
        }
    }

    /// The value of an array with this many dimensions.
    pub fn into_array(mut self, dimensions: usize, span: Span) -> Expr {
        let array = |items| Expr::new(ExprKind::Array(items), span);
        match dimensions {
            0 => self.items.swap_remove(0),
            1 => array(self.items),
            _ => {
                let mut items = self.items.into_iter();
                let row = |_| array(items.by_ref().take(self.shape.columns).collect());
                array((0..self.shape.rows).map(row).collect())
            }
        }
    }
}
