//! `--csv`: a row for each box, with two columns for each unknown.

use std::io::{self, Write};

use icsp::Boxes;

use super::Out;

/// A name is an identifier and its indices, so it needs no quotes and cannot start a formula.
pub fn write(out: &mut Out, names: &[String], boxes: &Boxes) -> io::Result<()> {
    out.write_all(b"kind")?;
    names
        .iter()
        .try_for_each(|name| write!(out, ",{name}_lo,{name}_hi"))?;
    out.write_all(b"\n")?;
    let mut digits = zmij::Buffer::new();
    for (kind, sides) in boxes.iter() {
        out.write_all(kind.name().as_bytes())?;
        for bound in sides.iter().flat_map(|side| [side.lo(), side.hi()]) {
            out.write_all(b",")?;
            out.write_all(digits.format(bound).as_bytes())?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}
