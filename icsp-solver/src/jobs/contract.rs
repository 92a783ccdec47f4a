//! One propagation, as a job that a timeout or the caller can end.

use icsp_runtime::propagate::{conclude, contract_steps};
use icsp_runtime::rounding::mode::in_default_mode;
use icsp_runtime::{Kind, Verdict};

use super::frame::{Outcome, Request, Sink};
use crate::limits::Stop;
use crate::problem::Boxes;
use crate::propagate::Scratch;

/// Contracts a box, and hands it to `sink` unless it is refuted.
pub fn contract(Request(tables, fields, options): Request<'_>, sink: Sink<'_>) -> Outcome {
    let (limits, path, mut fields) = (options.limits(0), options.chosen_path(), fields.to_vec());
    let (mut scratch, mut steps) = (Scratch::new(tables, &fields), contract_steps(tables));
    let verdict = in_default_mode(|| {
        let mut psi = scratch.psi(tables);
        psi.start();
        let outcome = psi.run_until(path, &mut steps, &|| limits.alarm.rings());
        conclude(tables, &mut fields, &mut scratch.slots, path, outcome)
    });
    let stop = verdict.map_or(Some(Stop::FloatMode), |_| limits.stop());
    let mut found = Boxes::new(tables.unknowns);
    match verdict.filter(|_| stop.is_none()) {
        Some(Verdict::Infeasible) => {}
        Some(Verdict::Satisfied) => found.push(Kind::Inner, &fields),
        Some(Verdict::Unknown) => found.push(Kind::Undecided, &fields),
        None => found.push(Kind::Pending, &fields),
    }
    sink(&found);
    Outcome {
        stop,
        steps: contract_steps(tables) - steps,
        visited: 1,
    }
}
