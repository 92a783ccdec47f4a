//! The newest boxes first.

use alloc::boxed::Box;
use alloc::vec::Vec;

use icsp_runtime::Interval;

use super::{Buffer, Context, Plan, Stack, Task};
use crate::contractor::Note;
use crate::limits::{Counter, Stop};
use crate::problem::{Boxes, Progress};
use crate::search::stack::WAITING_BYTES;

/// A whole search's share, in the units that progress is counted in.
const WHOLE: f64 = 1e15;

/// What all the tasks of one search count together.
#[derive(Default)]
pub(crate) struct Tally {
    done: Counter,
    /// How many boxes wait.
    waiting: Counter,
}

/// At each pause it deals half of its boxes to a new task, whether or not a thread is idle. The tasks
/// and their order are therefore the same however many threads there are.
pub(crate) struct DepthFirst<'t> {
    tally: &'t Tally,
    stack: Stack,
    /// Its boxes at the last pause: how many, and their share of the search.
    counted: (usize, f64),
}

impl<'t> DepthFirst<'t> {
    /// The whole search of some states.
    pub fn new(plan: &Plan<'_>, states: &[Vec<Interval>], tally: &'t Tally) -> Self {
        let mut stack = Stack::new(plan.root.len());
        let note = Note {
            share: 1.0 / states.len() as f32,
            ..Note::default()
        };
        states.iter().for_each(|state| stack.push(state, note));
        tally.waiting.add(states.len() as u64);
        Self {
            tally,
            counted: count(&stack),
            stack,
        }
    }
}

fn count(stack: &Stack) -> (usize, f64) {
    let shares = stack.iter().map(|(_, note)| f64::from(note.share));
    (stack.len(), shares.sum())
}

impl Buffer for DepthFirst<'_> {
    fn take(&mut self, cx: &mut Context<'_>) -> usize {
        let cells = cx.cells.iter_mut();
        cells.map_while(|cell| self.stack.pop(cell)).count()
    }

    fn inbox(&mut self) -> &mut Stack {
        &mut self.stack
    }
}

impl<'t> Task<'t> for DepthFirst<'t> {
    fn pause(&mut self, plan: &Plan<'_>) -> Option<Box<dyn Task<'t> + 't>> {
        let (options, limits, tally) = (plan.problem.options, plan.problem.limits, self.tally);
        let (length, share) = count(&self.stack);
        let more = tally
            .waiting
            .add((length as u64).wrapping_sub(self.counted.0 as u64));
        let most =
            Boxes::fitting(plan.root.len(), WAITING_BYTES).max(options.max_boxes.unwrap_or(0));
        if more > most as u64 {
            limits.halt(Stop::Boxes);
            return None;
        }
        let done = tally.done.add(((self.counted.1 - share) * WHOLE) as u64) as f64 / WHOLE;
        options.report(limits, || Progress {
            done: done.min(1.0),
            boxes: limits.boxes.get(),
            optimum: None,
        });
        let given = (length > 1).then(|| self.stack.deal());
        self.counted = count(&self.stack);
        given.map(|stack| {
            Box::new(Self {
                tally,
                counted: count(&stack),
                stack,
            }) as Box<dyn Task<'t>>
        })
    }
}
