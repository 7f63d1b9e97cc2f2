//! Random parts, whose features cut through each other.

use fastrand::Rng;

use crate::support::*;

/// For each face of the block, the faces that are to the left, right, front and back of it and opposite it, seen
/// from outside, and which of the block's sizes run along its x, y and z.
const VIEWS: [([&str; 6], [usize; 3]); 6] = [
    (["top", "left", "right", "front", "back", "bottom"], [0, 1, 2]),
    (["bottom", "right", "left", "front", "back", "top"], [0, 1, 2]),
    (["front", "left", "right", "bottom", "top", "back"], [0, 2, 1]),
    (["back", "right", "left", "bottom", "top", "front"], [0, 2, 1]),
    (["right", "front", "back", "bottom", "top", "left"], [1, 2, 0]),
    (["left", "back", "front", "bottom", "top", "right"], [1, 2, 0]),
];

fn feature(random: &mut Rng, block: [f64; 3], number: usize) -> String {
    let ([top, left, right, front, _, bottom], axes) = VIEWS[random.usize(..6)];
    let [length, width, height] = axes.map(|axis| block[axis]);
    let choice = random.usize(..22);
    let mut share = |least: f64, most: f64| ((least + (most - least) * random.f64()) * 1e4).round() / 1e4;
    let (size, depth) = (length.min(width) * share(0.12, 0.4), height * share(0.1, 0.6));
    let (half, more, x, y) =
        (size * share(0.4, 0.7), size * share(1.1, 1.4), length * share(0.3, 0.7), width * share(0.3, 0.7));
    let row = format!("{{ from = 'base.{front}', distance = {y} }}");
    let spot = format!(
        "position = [{{ from = 'base.{left}', distance = {x} }}, {row}]; angle = {}",
        share(0.0, 180.0)
    );
    let (blind, through) = (
        format!("depth = {depth}; attach = {{ top = 'base.{top}' }}; {spot}"),
        format!("attach = {{ top = 'base.{top}', bottom = 'base.{bottom}' }}; {spot}"),
    );
    let open = format!("attach = {{ top = 'base.{top}', left = 'base.{left}'");
    let along = format!("{open}, right = 'base.{right}' }}; position = {row}");
    let (edge, corner) = (
        format!("{open}, right = 'base.{right}', front = 'base.{front}' }}"),
        format!("{open}, front = 'base.{front}' }}"),
    );
    let (class, keys) = match choice {
        0 => ("blind_hole", format!("diameter = {size}; {blind}")),
        1 => ("through_hole", format!("diameter = {size}; {through}")),
        2 => (
            "counterbored_hole",
            format!("diameter = {half}; bore_diameter = {size}; bore_depth = {depth}; {through}"),
        ),
        3 => ("drill_pointed_hole", format!("diameter = {half}; {blind}")),
        4 => ("o_ring_groove", format!("outer_diameter = {size}; inner_diameter = {half}; {blind}")),
        5 => ("pocket", format!("length = {size}; width = {half}; {blind}")),
        6 => ("passage", format!("length = {size}; width = {half}; {through}")),
        7 => ("round_ended_slot", format!("length = {size}; width = {half}; {blind}")),
        8 => ("scalene_pocket", format!("length = {size}; width = {half}; offset = 1.1; {blind}")),
        9 => ("hexagonal_passage", format!("across_flats = {size}; {through}")),
        10 => ("through_slot", format!("width = {size}; depth = {depth}; {along}")),
        11 => ("v_slot", format!("width = {size}; depth = {depth}; {along}")),
        12 => ("half_round_slot", format!("diameter = {}; {along}", size.min(depth))),
        13 => (
            "round_ended_blind_slot",
            format!("length = {more}; width = {half}; depth = {depth}; {open} }}; position = {row}"),
        ),
        14 => ("through_step", format!("width = {size}; depth = {depth}; {edge}")),
        15 => ("skewed_step", format!("left_width = {size}; right_width = {half}; depth = {depth}; {edge}")),
        16 => ("two_sided_step", format!("left_width = {half}; width = {size}; depth = {depth}; {edge}")),
        17 => ("triangular_step", format!("length = {size}; width = {half}; depth = {depth}; {corner}")),
        18 => ("circular_step", format!("radius = {size}; depth = {depth}; {corner}")),
        19 => ("chamfer", format!("size = {}; {edge}", half.min(depth))),
        20 => ("round", format!("radius = {}; {edge}", half.min(depth))),
        _ => (
            "boss",
            format!("diameter = {size}; height = {half}; attach = {{ bottom = 'base.{top}' }}; {spot}"),
        ),
    };
    format!("name = 'f{number}'; class = '{class}'; {keys}")
}

fn part(seed: u64) -> Vec<String> {
    let mut random = Rng::with_seed(seed);
    let block @ [length, width, height] = [(); 3].map(|()| f64::from(random.u32(20_000..80_000)) / 1e3);
    let pose = if seed.is_multiple_of(2) { TILT } else { "at = [0, 0, 0]" };
    let base = format!(
        "name = 'base'; class = 'block'; length = {length}; width = {width}; height = {height}; {pose}"
    );
    let mut features: Vec<String> =
        (0..random.usize(3..=7)).map(|number| feature(&mut random, block, number)).collect();
    // So that no boss is left over a hole.
    features.sort_by_key(|keys| !keys.contains("'boss'"));
    [vec![base], features].concat()
}

/// `RECOGNITION_SEEDS=1000..2000` runs others.
#[test]
fn random_parts_survive_export_and_recognition() {
    let range = std::env::var("RECOGNITION_SEEDS").unwrap_or("0..100".into());
    let (first, last) = range.split_once("..").unwrap();
    let (mut parts, mut longer, mut imported) = (0, 0, Vec::new());
    for seed in first.parse::<u64>().unwrap()..last.parse().unwrap() {
        let features = part(seed);
        let original = model(&features.iter().map(String::as_str).collect::<Vec<_>>());
        let own = cells(&original);
        if own.lumps().len() > 1 {
            continue;
        }
        let exported = Exported::of(&original);
        let found = exported.recognize();
        assert_same_solid(&original, found.model());
        assert!(is_valid(found.model()), "seed {seed}:\n{}", found.model().text());
        imported.extend((found.remainder().faces > 0).then_some(seed));
        longer +=
            usize::from(found.features().iter().map(|feature| feature.count).sum::<usize>() > features.len());
        parts += 1;
    }
    println!(
        "{parts} parts; {longer} with more features than they were made of; a remainder in {imported:?}"
    );
    assert!(imported.is_empty() && parts > 0 && longer * 20 <= parts);
}
