//! A quadratic form as a sum of squares: Cholesky's method in interval arithmetic, with no roots.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};

/// `Σ aᵢⱼ·xᵢ·xⱼ`, for some symmetric matrix of these intervals. The last variable is the number 1.
pub struct Form {
    size: usize,
    entries: Vec<Interval>,
}

/// `weight·(x[variable] + Σ slope·x[other])²`, with a weight above zero.
pub struct Square {
    pub weight: Interval,
    pub variable: usize,
    pub others: Vec<(usize, Interval)>,
}

impl Form {
    /// Zero, in so many variables besides the last.
    pub fn new(variables: usize) -> Self {
        let size = variables + 1;
        let entries = vec![Interval::ZERO; size * size];
        Self { size, entries }
    }

    /// Adds `coefficient·x[i]·x[j]`.
    pub fn add(&mut self, i: usize, j: usize, coefficient: Interval) {
        self.entries[i.min(j) * self.size + i.max(j)] += coefficient;
    }

    /// Its coefficients that are not zero, each with its two variables, ascending.
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize, Interval)> {
        let entries = self.entries.iter().enumerate();
        (entries.filter(|it| *it.1 != Interval::ZERO))
            .map(|(at, &it)| (at / self.size, at % self.size, it))
    }

    /// Takes a square out of the form, and with it one variable, unless no variable has a square
    /// that is proved positive. It adds its work to `steps`.
    pub fn complete_square(&mut self, steps: &mut u64) -> Option<Square> {
        let (size, entries) = (self.size, &mut self.entries);
        let diagonal = |it: usize| entries[it * size + it].inf();
        let variable = (0..size - 1).max_by(|&a, &b| diagonal(a).total_cmp(&diagonal(b)))?;
        if diagonal(variable) <= 0.0 {
            return None;
        }
        let mut take = |other: usize| {
            let at = variable.min(other) * size + variable.max(other);
            (other, core::mem::replace(&mut entries[at], Interval::ZERO))
        };
        let weight = take(variable).1;
        let mut others: Vec<_> = (0..size)
            .map(take)
            .filter(|it| it.1 != Interval::ZERO)
            .collect();
        // d·x² + x·Σ bᵢxᵢ = d·(x + Σ bᵢxᵢ / 2d)² - (Σ bᵢxᵢ)² / 4d
        for (place, &(i, b)) in others.iter().enumerate() {
            entries[i * size + i] -= b.sqr() / (4.0 * weight);
            let slope = b / (2.0 * weight);
            for &(j, other) in &others[place + 1..] {
                entries[i * size + j] -= slope * other;
            }
        }
        others.iter_mut().for_each(|it| it.1 /= 2.0 * weight);
        *steps += (size + others.len() * (others.len() + 6)) as u64;
        Some(Square {
            weight,
            variable,
            others,
        })
    }
}
