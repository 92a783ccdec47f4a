//! Inverse kinematics: every pose in which a two-link arm reaches a target, each with a proof.

use icsp::prelude::*;

icsp! {
    /// Joint angles that put the tip of a two-link arm on a target.
    pub model Arm {
        const UPPER = 0.4;
        const FORE = 0.3;
        param tx, ty in [-0.7, 0.7];
        var shoulder in [-pi, pi];
        var elbow in [-3, 3];

        let bend = shoulder + elbow;
        reach_x: UPPER * cos(shoulder) + FORE * cos(bend) == tx;
        reach_y: UPPER * sin(shoulder) + FORE * sin(bend) == ty;
    }
}

fn main() -> Result<(), icsp::IntervalError> {
    let arm = Arm {
        tx: Interval::point(0.5)?,
        ty: Interval::point(0.2)?,
        ..Arm::DOMAIN
    };
    for pose in arm.solve(&Options::default()).boxes() {
        let Arm {
            shoulder, elbow, ..
        } = pose.bounds();
        println!(
            "{:?}: shoulder in {shoulder:.9} rad, elbow in {elbow:.9} rad",
            pose.kind()
        );
    }
    Ok(())
}
