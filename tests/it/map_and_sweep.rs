//! `map` and `sweep`.

use cellform::Options;
use cellform::sampling::{Status, Sweep, map_line, map_region};
use serde_json::json;

use crate::support::{path, repair_case, run};

const BOSS_OFF_HOLE: &str = "tests/cases/repair/boss_off_hole.toml";

#[test]
fn valid_ranges_are_exact_however_thin() {
    let valid = |case: &str, name: &str| -> Vec<[f64; 2]> {
        let stretches = map_line(&repair_case(case), name, &Options::default()).unwrap();
        stretches
            .iter()
            .filter(|stretch| stretch.status == Status::Valid)
            .map(|stretch| [stretch.from, stretch.to])
            .collect()
    };
    assert_eq!(valid("boss_off_hole", "x"), [[10.0, 17.0], [43.0, 90.0]]);
    assert_eq!(valid("narrow_gap", "x"), [[52.0, 52.2]]);
    assert_eq!(valid("level_pads", "h"), [[11.75, 11.75]]);
}

#[test]
fn each_range_names_what_ends_it() {
    let found = run(&["map", "tests/cases/repair/narrow_gap.toml", "x", "--json"]).json();
    let ends = ["topologic: hole (side)"];
    assert_eq!(found["valid"], json!([{ "from": 52.0, "to": 52.2, "below": ends, "above": ends }]));
    assert!(
        run(&["map", BOSS_OFF_HOLE, "x"])
            .out
            .starts_with("x is valid from 10 to 17\n  below: the end of its range\n")
    );
}

#[test]
fn a_region_follows_its_closed_form() {
    // The boss must clear the hole, and the rib must reach as far as the boss overhangs.
    for row in map_region(&repair_case("boss_onto_rib"), ["x", "reach"], &Options::default()).unwrap() {
        let valid: Vec<_> = row.stretches.iter().filter(|stretch| stretch.status == Status::Valid).collect();
        assert_eq!(valid.len(), usize::from(row.value >= 6.0), "at {}", row.value);
        for stretch in valid {
            assert!(
                (stretch.from - (10.0 - row.value)).abs() < 1e-9 && stretch.to == 4.0,
                "{stretch:?} at {}",
                row.value
            );
        }
    }
}

#[test]
fn the_picture_in_the_manual_is_current() {
    let picture = run(&["map", "tests/cases/repair/boss_onto_rib.toml", "x", "reach"]).out;
    assert!(picture.contains("original (22, 2)") && picture.contains("repair (4, 6)"));
    assert!(picture == std::fs::read_to_string(path("docs/boss_onto_rib.svg")).unwrap());
}

#[test]
fn a_sweep_agrees_with_the_closed_form() {
    let model = repair_case("boss_off_hole");
    let sweep = Sweep::new(&model, &Options::default()).unwrap();
    for sample in sweep.samples(0..200) {
        assert_eq!(sample.status == Status::Valid, (sample.values[0] - 30.0).abs() >= 13.0, "{sample:?}");
        assert_eq!(sample, sweep.sample(sample.index));
    }
}

#[test]
fn shards_add_up_to_the_whole_sweep() {
    let lines = |more: &[&str]| -> Vec<String> {
        let out = run(&[&["sweep", BOSS_OFF_HOLE, "-n", "50", "--seed", "3", "--json"], more].concat()).out;
        out.lines().map(str::to_owned).collect()
    };
    let mut whole = lines(&["--threads", "1"]);
    assert_eq!(whole.len(), 50);
    whole.sort();
    for shards in [["0/3", "1/3", "2/3"], ["1/3", "2/3", "3/3"]] {
        let mut joined: Vec<String> = shards.iter().flat_map(|shard| lines(&["--shard", shard])).collect();
        joined.sort();
        assert_eq!(joined, whole);
    }
}

#[test]
fn csv_has_a_header_and_a_row_for_each_point() {
    let out = run(&["sweep", "examples/bracket.toml", "-n", "3", "--lock", "slot_depth"]).out;
    assert_eq!(out.lines().next(), Some("index,length,step_inset,status,violations"));
    assert_eq!(out.lines().skip(1).map(|line| &line[..2]).collect::<Vec<_>>(), ["0,", "1,", "2,"]);
}

#[test]
fn a_number_that_is_no_variant_is_mapped_around_its_value() {
    let found = run(&["map", BOSS_OFF_HOLE, "hole.depth", "--set", "x=60", "--json"]).json();
    assert_eq!([&found["valid"][0]["from"], &found["valid"][0]["to"]], [0.01, 29.99]);
    assert_eq!(found["stretches"][0]["status"], "unsolvable");
}

#[test]
fn odd_names_stay_text_in_a_table_and_in_a_picture() {
    let table = run(&["sweep", "tests/files/names.toml", "-n", "30"]).out;
    assert!(
        table.starts_with("index,parameters.status,y,status,violations\n") && table.contains("=1+1"),
        "{table}"
    );
    assert!(table.split([';', ',', '\n']).all(|cell| !cell.trim_start_matches([' ', '"']).starts_with('=')));
    let graph = run(&["graph", "tests/files/names.toml"]).out;
    assert!(graph.contains("=1+1") && !graph.contains('\u{ffff}'));
}
