//! Pictures of boxes, in SVG.

mod axis;
mod grid;
mod scene;
mod svg;

use axis::Axis;
use scene::Scene;
use svg::Picture;

use crate::{Interval, Kind};

/// Draws a paving or a set of roots on two unknowns, with axes and a legend.
///
/// The picture's size is bounded, however many boxes there are. Where the model has more unknowns
/// than two, it shows the boxes' shadows.
///
/// ```
/// # use icsp::{Interval, Kind, Plot};
/// let side = Interval::new(0.0, 1.0)?;
/// let svg = Plot::new("x", "y").title("A square").svg([(Kind::Inner, side, side)]);
/// assert!(svg.starts_with("<svg"));
/// # Ok::<(), icsp::IntervalError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot {
    names: [String; 2],
    title: String,
    window: [Interval; 2],
}

impl Plot {
    /// A picture whose axes have these names. An axis with an empty name has no ticks.
    pub fn new(across: impl Into<String>, up: impl Into<String>) -> Self {
        let names = [across.into(), up.into()];
        Self {
            names,
            title: String::new(),
            window: [Interval::ENTIRE; 2],
        }
    }

    /// Puts a line of text above the frame.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// The ranges in view. In place of one that is unbounded, or too thin to draw, the view fits
    /// the boxes, as it does by default.
    pub fn window(mut self, across: Interval, up: Interval) -> Self {
        self.window = [across, up];
        self
    }

    /// The text of an SVG file, given each box's kind and its two sides.
    #[must_use]
    pub fn svg(&self, boxes: impl IntoIterator<Item = (Kind, Interval, Interval)>) -> String {
        let boxes: Vec<_> = (boxes
            .into_iter()
            .map(|(kind, across, up)| (kind, [across, up])))
        .filter(|(_, sides)| !sides.iter().any(|side| side.is_empty()))
        .collect();
        let axes = [0, 1].map(|k| {
            Axis::exactly(self.window[k])
                .unwrap_or_else(|| Axis::around(boxes.iter().map(|(_, sides)| sides[k])))
        });
        let counts = [Kind::Proved, Kind::Inner, Kind::Undecided, Kind::Pending]
            .map(|kind| (kind, boxes.iter().filter(|pair| pair.0 == kind).count()));
        let mut is_cut = false;
        let patches = boxes.into_iter().filter_map(|(kind, [across, up])| {
            let patch = [
                [across.lo(), across.hi()].map(|end| axes[0].share(end)),
                [up.hi(), up.lo()].map(|end| 1.0 - axes[1].share(end)),
            ];
            is_cut |= patch.iter().any(|&[lo, hi]| lo < 0.0 || hi > 1.0);
            let is_in_view = patch.iter().all(|&[lo, hi]| lo <= 1.0 && hi >= 0.0);
            is_in_view.then(|| (kind, patch.map(|ends| ends.map(|end| end.clamp(0.0, 1.0)))))
        });
        let scene = Scene::new(&patches.collect::<Vec<_>>());
        Picture {
            plot: self,
            axes,
            counts,
            is_cut,
            scene,
        }
        .to_string()
    }
}

#[cfg(test)]
mod tests;
