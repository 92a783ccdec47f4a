//! Sets of lanes, and how a batch is spread over a path that has fewer.

use icsp_runtime::rounding::{BATCH, Lanes, Mask};

use super::LaneSet;

/// The lanes of a set, ascending.
#[inline(always)]
pub fn each(mut lanes: LaneSet) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lane = (lanes != 0).then(|| lanes.trailing_zeros() as usize)?;
        lanes &= lanes - 1;
        Some(lane)
    })
}

/// The lanes of a set that pass a test.
#[inline(always)]
pub fn filter(lanes: LaneSet, mut test: impl FnMut(usize) -> bool) -> LaneSet {
    each(lanes).fold(0, |passed, lane| passed | LaneSet::from(test(lane)) << lane)
}

/// Whether a set holds a lane.
#[inline(always)]
pub fn holds(lanes: LaneSet, lane: usize) -> bool {
    lanes >> lane & 1 != 0
}

/// The first `count` lanes.
#[inline(always)]
pub fn first(count: usize) -> LaneSet {
    ((1_u32 << count) - 1) as LaneSet
}

/// The groups of the path's width that hold some lane of a set.
#[inline(always)]
pub fn groups<L: Lanes>(lanes: LaneSet) -> impl Iterator<Item = usize> {
    (0..BATCH / L::WIDTH).filter(move |group| lanes >> (group * L::WIDTH) & first(L::WIDTH) != 0)
}

/// One group's part of a set.
#[inline(always)]
pub fn mask<L: Lanes>(lanes: LaneSet, group: usize) -> L::Mask {
    L::Mask::from_bits(lanes >> (group * L::WIDTH))
}

/// The lanes of one group's mask.
#[inline(always)]
pub fn set<L: Lanes>(mask: L::Mask, group: usize) -> LaneSet {
    mask.bits() << (group * L::WIDTH)
}

/// Calls `function::<L>(arguments)` for the lanes `L` of a path. The arguments' types may use the
/// lifetimes `'j`, of the call, and `'a`, of the tables.
macro_rules! on_path {
    ($path:expr, $function:ident($($argument:ident: $type:ty),* $(,)?) -> $output:ty) => {{
        struct Call<'j, 'a> {
            $($argument: $type,)*
            lifetimes: core::marker::PhantomData<&'j &'a ()>,
        }

        impl icsp_runtime::primitive::Job for Call<'_, '_> {
            type Output = $output;

            #[inline(always)]
            fn run<L: icsp_runtime::primitive::Arithmetic>(self) -> $output {
                $function::<L>($(self.$argument),*)
            }
        }

        let path: icsp_runtime::primitive::Path = $path;
        path.run(Call { $($argument,)* lifetimes: core::marker::PhantomData })
    }};
}
pub(crate) use on_path;
