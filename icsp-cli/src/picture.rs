//! `--plot`: the boxes, drawn on two unknowns.

use std::fs;
use std::path::Path;

use icsp::Plot;
use icsp_compiler::spelling::Spellings;
use icsp_runtime::Interval;
use icsp_solver::Boxes;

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
        names: &[String],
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
            return Err(Failure::new(format!(
                "cannot write `{}`: there is no folder `{}`",
                path.display(),
                folder.display()
            )));
        }
        let spellings = Spellings::of(names.iter().map(String::as_str));
        let find = |name: &str| {
            let name = spellings.declared(&name.replace(char::is_whitespace, ""));
            names
                .iter()
                .position(|known| *known == name)
                .ok_or_else(|| Failure::no_such("unknown", &name, names))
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
        let (mut plot, band) = (self.plot, Interval::from_bounds(-1.0, 1.0));
        if self.up.is_none() {
            plot = plot.window(Interval::ENTIRE, Interval::from_bounds(-8.0, 8.0));
        }
        let sides = boxes.iter().map(|(kind, bounds)| {
            let strip = if kind == icsp_runtime::Kind::Proved {
                Interval::ZERO
            } else {
                band
            };
            (
                kind,
                bounds[self.across],
                self.up.map_or(strip, |up| bounds[up]),
            )
        });
        fs::write(self.path, plot.svg(sides)).map_err(|error| {
            Failure::new(format!("cannot write `{}`: {error}", self.path.display()))
        })
    }
}
