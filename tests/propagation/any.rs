//! A model type that takes any tables of its shape, so that random models reach the typed calls.

use std::cell::Cell;

use fastrand::Rng;
use icsp::{Interval, Model};
use icsp_runtime::compiled::Compiled;
use icsp_runtime::tables::{Cause, Indices, Labels, Tables};

use crate::compiled::compile;
use crate::planted::{Planted, Shape};

thread_local! {
    static CURRENT: Cell<Option<(&'static Tables<'static>, &'static Labels<'static>)>> =
        const { Cell::new(None) };
}

/// Three unknowns and a parameter, of the model that this thread loaded last.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Any(pub [Interval; 4]);

impl Any {
    /// A random shape with the right fields.
    pub fn shape(rng: &mut Rng) -> Shape {
        Shape {
            unknowns: 3,
            parameters: 1,
            ..Shape::random(rng)
        }
    }

    /// Becomes this model, and gives its declared ranges.
    pub fn load(planted: &Planted) -> Self {
        Self::of_text(&planted.text())
    }

    pub fn of_text(text: &str) -> Self {
        let model = &*Box::leak(Box::new(compile(text)));
        let tables = &*Box::leak(Box::new(model.tables()));
        let labels = model.lowered.origins.iter().map(|it| it.label.as_deref());
        let causes = labels.chain([None; 4]);
        let causes = causes.map(|label| Cause::new(label, &[], label.unwrap_or("a range")));
        let owners = model.schedule.origins().iter();
        let owners = owners.map(|origin| origin.map_or(0, |index| index as u32 + 1));
        let labels = &*Box::leak(Box::new(Labels {
            members: &[],
            causes: causes.collect::<Vec<_>>().leak(),
            owners: Indices::U32(owners.collect::<Vec<_>>().leak()),
        }));
        assert!(tables.slots() <= 256);
        CURRENT.set(Some((tables, labels)));
        Self(model.domain().try_into().unwrap())
    }
}

impl Model for Any {
    fn listing(&self) -> &'static str {
        "a random model"
    }
}

impl Compiled for Any {
    const DECLARED: Self = Self([Interval::ENTIRE; 4]);
    type Unknowns = [Interval; 3];
    type Fields = [Interval; 4];
    type Slots = [Interval; 256];
    type Bits = [u32; 8];

    fn tables() -> &'static Tables<'static> {
        CURRENT.get().unwrap().0
    }

    fn labels() -> &'static Labels<'static> {
        CURRENT.get().unwrap().1
    }

    fn write_fields(&self, slots: &mut [Interval]) {
        slots[..4].copy_from_slice(&self.0);
    }

    fn read_fields(&mut self, slots: &[Interval]) {
        self.0.copy_from_slice(&slots[..4]);
    }
}
