//! What a model carries: its files, its text as written, and answers for foreign ids.

use cellform_features::{Edit, ErrorKind, Model, Solved};
use cellform_kernel::OwnerId;

use crate::common::{BASE, at, feature, folder, hole, model, on_base};

#[test]
fn a_packed_model_needs_none_of_its_files() {
    let peg = "format = 1\n[class.peg]\nextends = 'cylinder'\n";
    let includes = "format = 1\ninclude = ['lib/both.toml', 'peg.toml']";
    let own = BASE.replacen("format = 1", includes, 1) + &feature("peg", "peg", "radius = 2\nheight = 50");
    let files = folder(&[("part.toml", &own), ("peg.toml", peg)]);
    std::fs::create_dir(files.path().join("lib")).unwrap();
    std::fs::write(files.path().join("lib/both.toml"), "format = 1\ninclude = ['../peg.toml']\n").unwrap();
    let model = Model::open(files.path().join("part.toml")).unwrap().with_setting("peg.radius", "0.1 in");
    let model = model.unwrap().with_rule("peg.height <= 40").unwrap().with_min_wall("3").unwrap();
    let packed = model.strict().unwrap().pack().unwrap();
    drop(files);

    let copy = Model::unpack(&packed).unwrap();
    let solved = copy.solve().unwrap();
    assert_eq!((copy.text(), copy.files().count()), (own.as_str(), 3));
    assert_eq!(solved.find("peg").unwrap().dimension("radius"), Some(2.54));
    assert!(solved.is_strict() && !solved.rules_hold());
    assert_eq!(solved.min_walls().map(|wall| wall.thickness).collect::<Vec<_>>(), [3.0]);
    assert_eq!(copy.pack().unwrap(), packed);
    for length in 0..packed.len() {
        assert_eq!(Model::unpack(&packed[..length]).unwrap_err().kind(), ErrorKind::Format);
    }
}

#[test]
fn written_keys_match_as_the_reader_matches_them() {
    let keys = "Corner-Radius = ' r '\nlength = 1_0\nwidth = 8\ndepth = 2";
    let text = format!("{BASE}{}[Parameters]\nr = {{ Value = 2.50 }}\n", feature("pad", "pocket", keys));
    let written = model(&text).written().unwrap();
    let pad = written.entry("pad").unwrap();
    assert_eq!((pad.text("corner_radius"), pad.text("cornerradius")), (Some("r"), None));
    assert_eq!(pad.list("length")[0].to_string(), "1_0");
    assert_eq!(written.parameter("r").unwrap().to_string(), "2.50");
    assert_eq!(written.parameter("R"), None);
}

#[test]
fn foreign_ids_get_no_answer() {
    let (small, large) = (on_base(""), on_base(&hole("hole", "20", "20", "")));
    assert_eq!(small.influence(&[large.find("hole").unwrap().id()]), []);
    let part = small.parts().next().unwrap();
    let name = |owner, face| part.try_face_of(OwnerId::new(owner), face).map(|face| face.name());
    assert_eq!([name(0, 5), name(0, 6), name(1, 0)], [Some("top"), None, None]);

    let keys = "length = 9\nwidth = 9\ndepth = 5\ncorner_radius = 2";
    let rounded = on_base(&feature("pad", "pocket", keys));
    let part = rounded.parts().next().unwrap();
    assert!(
        part.try_face_of(OwnerId::new(1), 9).is_some() && part.try_face_of(OwnerId::new(1), 10).is_none()
    );
}

#[test]
fn a_rename_follows_references_and_nothing_else() {
    let keys = "diameter = 'base.width / 6'; height = 5; attach = { bottom = 'base.top' }";
    let boss = feature("boss", "boss", &format!("{keys}; {}", at("20", "20")));
    let pip = feature(
        "pip",
        "boss",
        "diameter = 'min(2, boss.diameter)'; height = 1; attach = { bottom = 'boss.top' }",
    );
    let group = "[[feature]]\nname = 'seat'\n[[feature.feature]]\nname = 'ball'\nclass = 'sphere'\nradius = 1\n\
                 [[feature.feature]]\nname = 'twin'\nclass = 'sphere'\nradius = '2 * ball.radius'\n";
    let rule = "[[constraint]]\nrule = 'seat.ball.radius < boss.height' # the boss stays\n";
    let model = model(&format!("{BASE}{boss}{pip}{group}{rule}"));

    let text = model.renamed("boss", "stud").unwrap().renamed("seat.ball", "bead").unwrap().text().to_owned();
    for kept in ["class = 'boss'", "min(2, stud.diameter)", "stud.top", "2 * bead.radius"] {
        assert!(text.contains(kept), "{kept}: {text}");
    }
    assert!(text.contains("\"seat.bead.radius < stud.height\" # the boss stays"), "{text}");
    for (entry, name) in [("boss", "pip"), ("boss", "2nd"), ("boss", ""), ("nothing", "stud")] {
        assert!(model.renamed(entry, name).is_err(), "{entry} {name}");
    }
}

#[test]
fn a_parameter_becomes_a_variant_and_a_plain_one_again() {
    let plain = model(&format!("{BASE}[parameters]\nwall = 4  # enough\n"));
    let variant = plain.with_variant("wall", Some(1.0..=6.5)).unwrap();
    assert!(variant.text().ends_with("wall = { value = 4, variant = true, min = 1, max = 6.5 }  # enough\n"));
    assert_eq!(variant.with_variant("wall", None).unwrap().text(), plain.text());
    assert!(plain.with_variant("wall", Some(6.0..=1.0)).is_err() && plain.with_variant("gap", None).is_err());
}

#[test]
fn a_shape_that_is_built_again_is_the_same_shape() {
    let rim = "radius = 2; edges = [['base.top', 'base.front'], ['base.top', 'base.left']]";
    let model = model(&format!("{BASE}{}", feature("rim", "blend", rim)));
    let renamed = model.renamed("base", "stock").unwrap();
    let larger = renamed.edited(&[Edit::set("rim", "radius", 2.1)]).unwrap();
    let [old, renamed, larger] = [model, renamed, larger].map(|model| model.solve().unwrap());
    let is_as_before = |solved: &Solved| solved.find("rim").unwrap().is_shaped_as(old.find("rim").unwrap());
    assert!(is_as_before(&renamed) && !is_as_before(&larger));
}
