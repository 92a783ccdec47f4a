//! Where a statement stands in the loops around it.

use std::fmt;
use std::sync::Arc;

/// The indices of some loops, with their values. A round shares those of the loops outside its own,
/// so that deep loops cost no more memory for each constraint than flat ones.
#[derive(Clone, Debug, Default)]
pub struct Round(Option<Arc<Level>>);

#[derive(Debug)]
struct Level {
    index: Arc<str>,
    value: i64,
    outer: Round,
}

impl Round {
    /// Whether no loop is around.
    pub fn is_outermost(&self) -> bool {
        self.0.is_none()
    }

    /// A round of one more loop, inside this one.
    pub(super) fn inner(&self, index: Arc<str>, value: i64) -> Self {
        Self(Some(Arc::new(Level {
            index,
            value,
            outer: self.clone(),
        })))
    }

    /// Each index and its value, outermost first.
    pub fn indices(&self) -> Vec<(&str, i64)> {
        let levels = std::iter::successors(self.0.as_deref(), |level| level.outer.0.as_deref());
        let mut indices: Vec<_> = levels.map(|level| (&*level.index, level.value)).collect();
        indices.reverse();
        indices
    }
}

/// Writes `i = 1, j = 2`.
impl fmt::Display for Round {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, (index, value)) in self.indices().into_iter().enumerate() {
            write!(f, "{}{index} = {value}", if place == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}
