//! Writes a scene as SVG.

use std::fmt::{self, Display, Formatter, Write};

use icsp_runtime::printable::steers;

use super::Plot;
use super::axis::Axis;
use super::scene::{Area, SIDE, Scene};
use crate::Kind;

const LEFT: f64 = 110.0;
const TOP: f64 = 44.0;
const WIDTH: f64 = LEFT + SIDE + 190.0;
const HEIGHT: f64 = TOP + SIDE + 60.0;

/// From Okabe and Ito's palette for the colour-blind. They differ in lightness too.
fn colour(kind: Kind) -> &'static str {
    match kind {
        Kind::Proved => "#000000",
        Kind::Inner => "#0072b2",
        Kind::Undecided => "#e69f00",
        _ => "#d4d4d4",
    }
}

/// Text that stays text in XML, and is cut to a length that fits.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 70;
        let text = self.0.replace(steers, "\u{fffd}");
        let mut letters = text.chars();
        for letter in letters.by_ref().take(LONGEST) {
            match letter {
                '<' => f.write_str("&lt;"),
                '>' => f.write_str("&gt;"),
                '&' => f.write_str("&amp;"),
                '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
                _ => f.write_char(letter),
            }?;
        }
        letters.next().map_or(Ok(()), |_| f.write_char('…'))
    }
}

pub struct Picture<'a> {
    pub plot: &'a Plot,
    pub axes: [Axis; 2],
    pub counts: [(Kind, usize); 4],
    /// Whether some box reaches beyond the frame.
    pub is_cut: bool,
    pub scene: Scene,
}

impl Display for Picture<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (title, middle) = (Escaped(&self.plot.title), SIDE / 2.0);
        writeln!(
            f,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13">
<title>{title}</title>
<rect width="{WIDTH}" height="{HEIGHT}" fill="#fff"/>
<g transform="translate({LEFT} {TOP})">
<text x="{middle}" y="-16" font-size="16" text-anchor="middle">{title}</text>"##
        )?;
        self.scene.areas.iter().try_for_each(|each| area(f, each))?;
        if !self.scene.outlines.is_empty() {
            f.write_str(
                r##"<path fill="none" stroke="#fff" stroke-opacity=".45" stroke-width=".5" d=""##,
            )?;
            for patch in &self.scene.outlines {
                let [[left, right], [top, bottom]] = patch.map(|ends| ends.map(|end| end * SIDE));
                write!(f, "M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z")?;
            }
            f.write_str("\"/>\n")?;
        }
        for &(kind, [x, y]) in &self.scene.dots {
            dot(f, kind, x.into(), y.into())?;
        }
        self.frame(f)?;
        self.legend(f)?;
        f.write_str("</g>\n</svg>\n")
    }
}

impl Picture<'_> {
    fn frame(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ([across, up], middle) = (&self.plot.names, SIDE / 2.0);
        writeln!(
            f,
            r##"<rect width="{SIDE}" height="{SIDE}" fill="none" stroke="#444"/>"##
        )?;
        for (value, label) in self.axes[0].ticks().iter().filter(|_| !across.is_empty()) {
            let (x, y) = (self.axes[0].share(*value) * SIDE, SIDE + 21.0);
            write!(f, r##"<path d="M{x:.1} {SIDE}v6" stroke="#444"/>"##)?;
            writeln!(
                f,
                r#"<text x="{x:.1}" y="{y}" text-anchor="middle">{label}</text>"#
            )?;
        }
        let mut longest = 0;
        for (value, label) in self.axes[1].ticks().iter().filter(|_| !up.is_empty()) {
            let y = (1.0 - self.axes[1].share(*value)) * SIDE;
            longest = longest.max(label.chars().count());
            write!(f, r##"<path d="M0 {y:.1}h-6" stroke="#444"/>"##)?;
            writeln!(
                f,
                r#"<text x="-9" y="{:.1}" text-anchor="end">{label}</text>"#,
                y + 4.5
            )?;
        }
        let (below, beside) = (SIDE + 46.0, (24.0 + 8.0 * longest as f64).min(LEFT - 14.0));
        let style = r#"font-size="15" text-anchor="middle""#;
        writeln!(
            f,
            r#"<text x="{middle}" y="{below}" {style}>{}</text>"#,
            Escaped(across)
        )?;
        let turned = format_args!("translate(-{beside} {middle}) rotate(-90)");
        writeln!(
            f,
            r#"<text transform="{turned}" {style}>{}</text>"#,
            Escaped(up)
        )
    }

    fn legend(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (x, mut y) = (SIDE + 26.0, 12.0);
        let line = |f: &mut Formatter<'_>, x: f64, y: f64, text: &dyn Display| {
            writeln!(f, r#"<text x="{x}" y="{}">{text}</text>"#, y + 4.5)
        };
        for (kind, count) in self.counts.into_iter().filter(|pair| pair.1 > 0) {
            dot(f, kind, x, y)?;
            line(f, x + 13.0, y, &format_args!("{kind} ({count})"))?;
            y += 24.0;
        }
        if self.counts.iter().all(|pair| pair.1 == 0) {
            line(f, x - 6.0, y, &"no boxes")?;
        } else if self.is_cut {
            line(f, x - 6.0, y + 4.0, &"some boxes reach")?;
            line(f, x - 6.0, y + 21.0, &"beyond the frame")?;
        }
        Ok(())
    }
}

fn area(f: &mut Formatter<'_>, area: &Area) -> fmt::Result {
    let (colour, scale) = (colour(area.kind), SIDE / area.cells as f64);
    // The stroke hides the seams between blocks, and makes a curve of single cells visible.
    let pixels = if area.kind == Kind::Proved { 1.5 } else { 0.6 };
    let stroke = format_args!(r#"stroke="{colour}" stroke-width="{}""#, pixels / scale);
    write!(
        f,
        r#"<path transform="scale({scale})" fill="{colour}" {stroke} d=""#
    )?;
    for [across, down] in &area.blocks {
        let (width, height) = (across.len(), down.len());
        write!(
            f,
            "M{} {}h{width}v{height}h-{width}z",
            across.start, down.start
        )?;
    }
    f.write_str("\"/>\n")
}

/// Each kind has a shape of its own, so that no one need rely on colour.
fn dot(f: &mut Formatter<'_>, kind: Kind, x: f64, y: f64) -> fmt::Result {
    let shape = match kind {
        Kind::Proved => "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z",
        Kind::Inner => "m-5-5h10v10h-10z",
        Kind::Undecided => "m0-6.5l6.5 6.5l-6.5 6.5l-6.5-6.5z",
        _ => "m0-6l6 11h-12z",
    };
    let colour = colour(kind);
    writeln!(
        f,
        r##"<path d="M{x} {y}{shape}" fill="{colour}" stroke="#444" stroke-width=".5"/>"##
    )
}
