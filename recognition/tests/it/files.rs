//! What a file may hold beside its geometry, and files that give no model.

use std::num::NonZeroUsize;

use cellform_exchange::Product;
use cellform_recognition::{Error, Options, recognize};

use crate::support::*;

fn plate() -> cellform_features::Model {
    let on_top = |name: &str, keys: &str, x: f64| {
        format!("name = '{name}'; {keys}; attach = {{ top = 'base.top' }}; {}", at(x, 27.7))
    };
    model(&[
        BLOCK,
        &on_top("a", "class = 'hexagonal_pocket'; across_flats = 17; depth = 8", 30.1),
        &on_top("b", "class = 'blind_hole'; diameter = 12; depth = 15", 38.3),
        &on_top("c", "class = 'pocket'; length = 20; width = 11; depth = 4; angle = 30", 71.9),
    ])
}

#[test]
fn names_and_the_order_of_faces_decide_nothing() {
    let text = Product::part("part", &cells(&plate())).to_step().unwrap();
    let mut shuffled = String::new();
    for entity in text.split_inclusive(';') {
        shuffled += &match (entity.split_once("ADVANCED_FACE('"), entity.split_once("CLOSED_SHELL(")) {
            (Some((number, rest)), _) => {
                format!("{number}ADVANCED_FACE('through_hole{}", &rest[rest.find('\'').unwrap()..])
            }
            (_, Some((number, rest))) => {
                let faces = rest[rest.find('(').unwrap() + 1..rest.find(')').unwrap()].rsplit(',');
                format!("{number}CLOSED_SHELL('',({}));", faces.collect::<Vec<_>>().join(","))
            }
            _ => entity.to_owned(),
        };
    }
    assert!(shuffled.contains("through_hole") && shuffled.contains("CLOSED_SHELL('',("));
    let [first, second] = [&text, &shuffled].map(|text| Exported::of_text(text).recognize());
    assert_eq!((first.model().text(), first.faces()), (second.model().text(), second.faces()));
    assert_eq!(first.faces().len(), text.matches("ADVANCED_FACE").count());
}

#[test]
fn one_solid_of_several_must_be_chosen() {
    let ball = model(&["name = 'ball'; class = 'sphere'; radius = 3; at = [-20, 0, 0]"]);
    let [first, second] = [&plate(), &ball].map(cells);
    let both = Product::assembly("both", [Product::part("plate", &first), Product::part("ball", &second)]);
    let exported = Exported::of_text(&both.to_step().unwrap());
    let choosing = |solid: usize| {
        let mut options = Options::default();
        options.solid = NonZeroUsize::new(solid);
        recognize(&exported.file, &options)
    };
    assert!(matches!(choosing(0), Err(Error::Solid { count: 2, asked: None, .. })));
    assert!(matches!(choosing(3), Err(Error::Solid { count: 2, asked: Some(_), .. })));
    assert_same_solid(&ball, choosing(2).unwrap().model());
}

#[test]
fn bad_files_are_errors() {
    let broken = Exported::of_text("ISO-10303-21;\nHEADER;");
    let failure = |name: &str| recognize(broken.folder.path().join(name), &Options::default()).unwrap_err();
    assert!(matches!(failure("part.step"), Error::Model(_)));
    assert!(failure("missing.step").to_string().contains("missing.step"));
    assert!(matches!(failure("part.toml"), Error::NotStep { .. }));
}
