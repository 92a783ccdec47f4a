//! `--plot`: the boxes, drawn on two unknowns.

use std::fs;
use std::path::Path;

use icsp::{Boxes, Interval, Kind, LoadedModel, Plot};

use crate::exit::Failure;

/// A picture that is yet to be drawn. Its mistakes are found before the search, not after it.
pub struct Picture<'a> {
    path: &'a Path,
    plot: Plot,
    across: usize,
    up: Option<usize>,
}

impl<'a> Picture<'a> {
    pub fn plan(
        path: &'a Path,
        axes: Option<&str>,
        model: &LoadedModel,
        title: &str,
    ) -> Result<Self, Failure> {
        if !path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
        {
            let message = format!(
                "`--plot` writes SVG, but `{}` does not end in `.svg`",
                path.display()
            );
            return Err(Failure::new(message));
        }
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
            let (path, folder) = (path.display(), folder.display());
            let message = format!("cannot write `{path}`: there is no folder `{folder}`");
            return Err(Failure::new(message));
        }
        let names = model.unknowns();
        let find = |name: &str| {
            let place = model.unknown(&name.replace(char::is_whitespace, ""));
            place.map_err(|it| Failure::with_help(it.text, it.help.unwrap_or_default()))
        };
        let chosen = match axes {
            Some(axes) => axes.split(',').map(find).collect::<Result<Vec<_>, _>>()?,
            None => (0..names.len().min(2)).collect(),
        };
        let (across, up) = match chosen[..] {
            [across] => (across, None),
            [across, up] if across != up => (across, Some(up)),
            _ => {
                return Err(Failure::with_help(
                    "a picture needs two different unknowns, or one",
                    "write `--axes x,y`",
                ));
            }
        };
        let plot = Plot::new(&names[across], up.map_or("", |up| &names[up])).title(title);
        Ok(Self {
            path,
            plot,
            across,
            up,
        })
    }

    pub fn draw(self, boxes: &Boxes) -> Result<(), Failure> {
        // One unknown is drawn as a band across the middle.
        let (mut plot, band) = (self.plot, Interval::ONE.hull(-Interval::ONE));
        if self.up.is_none() {
            plot = plot.window(Interval::ENTIRE, band * 8.0);
        }
        let sides = boxes.iter().map(|(kind, bounds)| {
            let strip = if kind == Kind::Proved {
                Interval::ZERO
            } else {
                band
            };
            let up = self.up.map_or(strip, |up| bounds[up]);
            (kind, bounds[self.across], up)
        });
        fs::write(self.path, plot.svg(sides)).map_err(|error| {
            Failure::new(format!("cannot write `{}`: {error}", self.path.display()))
        })
    }
}
