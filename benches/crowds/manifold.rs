//! A hydraulic manifold: a bar with a station every 30 mm. A station has a gallery from the front, a port
//! from the top that meets it, and a tapped hole from below that must keep clear of both galleries beside it.
//! Each bore has two variants for its place and one for its depth, and each station has one fault.

use cellform::Model;
use fastrand::Rng;

use super::{base, between, feature, variant};

const PITCH: f64 = 30.0;
const WIDTH: f64 = 60.0;
const HEIGHT: f64 = 50.0;
/// How far a variant may move.
const REACH: f64 = 12.0;

/// `bores` is a multiple of three.
pub fn manifold(bores: usize, seed: u64) -> Model {
    let (mut rng, stations) = (Rng::with_seed(seed), bores / 3);
    let (mut parameters, mut features) =
        (String::new(), base([PITCH * stations as f64 + 16.0, WIDTH, HEIGHT]));
    for k in 0..stations {
        let mut near = |value: f64| value + between(&mut rng, -0.5, 0.5);
        let x = PITCH * k as f64 + 14.0;
        // Each is its place along the bar, its other place, and its depth.
        let mut gallery = [near(x), near(24.0), near(44.0)];
        let mut port = [near(x), near(28.0), near(24.0)];
        let mut tapped = [near(x + PITCH / 2.0), near(30.0), near(32.0)];
        match (k + seed as usize) % 6 {
            // The tapped hole leaves a thin wall to a gallery, or runs into it.
            0 => tapped[0] -= between(&mut rng, 3.5, 4.5),
            1 => tapped[0] -= between(&mut rng, 7.5, 9.0),
            // The gallery's point comes near the far face, or through it.
            2 => gallery[2] = between(&mut rng, 54.5, 56.0),
            3 => gallery[2] = between(&mut rng, 57.5, 59.0),
            // The port stops short of the gallery.
            4 => port[2] = between(&mut rng, 14.0, 16.0),
            // The tapped hole is too near the front.
            _ => tapped[1] = between(&mut rng, 4.5, 6.5),
        }
        let meets = format!("diameter = 8\nmeets = [\"gallery{k}\"]");
        let bores = [
            ("gallery", gallery, ["front", "bottom"], "diameter = 11"),
            ("port", port, ["top", "front"], &meets),
            ("tapped", tapped, ["bottom", "front"], "diameter = 6.8\nboundary = { side = \"on\" }"),
        ];
        for (kind, values, [face, from], more) in bores {
            let names = ["x", "across", "depth"].map(|role| format!("{kind}{k}_{role}"));
            for (name, value) in names.iter().zip(values) {
                parameters += &variant(name, value, [(value - REACH).max(1.0), value + REACH]);
            }
            let (places, more) =
                ([("left", &*names[0]), (from, &names[1])], format!("depth = \"{}\"\n{more}", names[2]));
            features += &feature(&format!("{kind}{k}"), "drill_pointed_hole", face, places, &more);
        }
    }
    let text = format!(
        "format = 1\nstrict = true\n\n[parameters]\n{parameters}{features}\n[[constraint]]\nmin_wall = 4\n"
    );
    Model::parse(&text).unwrap()
}
