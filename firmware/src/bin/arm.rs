//! Searches for the poses of an arm a little in each cycle. Its model has sines and cosines.

#![cfg_attr(target_os = "none", no_std, no_main)]

use icsp::prelude::*;
use icsp_firmware::Board;

icsp! {
    /// Joint angles that put a two-link arm's tip on a target, clear of three posts and the floor.
    model Arm {
        const PX = [0.1, -0.3, 0.6];
        const PY = [0.6, 0.3, -0.2];
        param tx, ty in [-0.7, 0.7];
        var shoulder, elbow in [-3, 3];

        let ex = 0.4 * cos(shoulder);
        let ey = 0.4 * sin(shoulder);
        reach_x: ex + 0.3 * cos(shoulder + elbow) == tx;
        reach_y: ey + 0.3 * sin(shoulder + elbow) == ty;
        ground: ey >= -0.2;
        for i in 0..3 {
            post: (ex - PX[i])^2 + (ey - PY[i])^2 >= 0.1^2;
        }
        torque: 4.2 * ex + 1.5 * tx in [-2.5, 2.5];
        cable: shoulder^2 + 0.5 * elbow^2 <= 6;
    }
}

/// The budget of one cycle.
const STEPS: u64 = 100;

/// The shoulder's and the elbow's angle in each pose that reaches (0.5, 0.2).
const POSES: [[f64; 2]; 2] = [
    [-0.201_013_014_423_150_16, 1.403_348_247_575_207_3],
    [0.962_025_768_647_879_9, -1.403_348_247_575_207_3],
];

type Search = FixedSearch<Arm, 16>;

fn run(board: &mut Board, search: &mut Search) -> bool {
    let (Ok(tx), Ok(ty)) = (Interval::point(0.5), Interval::point(0.2)) else {
        return false;
    };
    search.start(
        &Arm {
            tx,
            ty,
            ..Arm::DOMAIN
        },
        1e-3,
    );
    let mut found = [false; 2];
    while !search.is_complete() {
        let Some(piece) = board.cycle(|| search.boxes(STEPS).next()) else {
            continue;
        };
        let pose = piece.bounds();
        board.print(pose.shoulder, pose.elbow, piece.kind() as u64);
        for (found, [shoulder, elbow]) in found.iter_mut().zip(POSES) {
            *found |= pose.shoulder.contains(shoulder) && pose.elbow.contains(elbow);
        }
    }
    found == [true; 2] && !search.is_coarse()
}

icsp_firmware::program!(run, Search);
