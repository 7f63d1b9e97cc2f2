//! Sections as DXF and SVG.

use cellform_exchange::{Error, Product, Section};
use cellform_kernel::{Frame, Nature, Shape, Solid, Vec3};

use crate::common::{add, bore, cube, evaluate};

fn at(text: &str) -> Section {
    text.parse().unwrap()
}

/// Each entity as its kind and the values that follow its layer, without those that mark classes.
fn entities(product: &Product, section: &str) -> Vec<String> {
    let text = product.to_dxf(at(section)).unwrap();
    let body = text.split_once("ENTITIES\n").unwrap().1.split_once("  0\nENDSEC").unwrap().0;
    let mut all: Vec<String> = Vec::new();
    for [code, value] in body.lines().collect::<Vec<_>>().as_chunks().0 {
        match code.trim() {
            "0" => all.push(value.to_string()),
            "5" | "330" | "100" => {}
            _ => *all.last_mut().unwrap() += &format!(" {value}"),
        }
    }
    all.sort();
    all
}

fn kinds(product: &Product, section: &str) -> Vec<String> {
    entities(product, section).iter().map(|entity| entity.split(' ').next().unwrap().into()).collect()
}

#[test]
fn lines_and_circles_are_whole_across_cells() {
    let longer = Solid { frame: Frame::at(Vec3::X * 10.0), ..cube() };
    let model = evaluate(&[cube(), longer, bore([19.5, 7.25, 0.0], 3.3, 20.0)]);
    let part = Product::part("plate", &model);
    // Also in the top face and in the bottom face.
    for section in ["z", "z=20", "z=0"] {
        let [circle, outline] = &entities(&part, section)[..] else { panic!("{section}") };
        assert_eq!(circle, "CIRCLE plate 19.5 7.25 0 3.3");
        let mut corners = outline.strip_prefix("LWPOLYLINE plate 4 1").unwrap().to_owned();
        corners += &corners.clone();
        assert!(corners.contains(" 0 0 30 0 30 20 0 20"), "{outline}");
    }
    let svg = part.to_svg(Section::default()).unwrap();
    assert!(
        svg.contains(r#"mm" viewBox="-0."#)
            && svg.contains("30,-20")
            && svg.matches("A3.3,3.3 ").count() == 3
    );
}

#[test]
fn each_axis_is_seen_as_in_a_drawing() {
    let model = evaluate(&[add(Shape::Sphere { radius: 0.5 }, [1.0, 2.0, 3.0])]);
    let seen = ["x", "y", "z"].map(|axis| entities(&Product::part("ball", &model), axis).concat());
    assert_eq!(seen, ["CIRCLE ball 2 3 0 0.5", "CIRCLE ball 1 3 0 0.5", "CIRCLE ball 1 2 0 0.5"]);
}

#[test]
fn arcs_are_bulges_and_other_curves_keep_their_kind() {
    let notched = evaluate(&[cube(), bore([0.0; 3], 5.0, 20.0)]);
    let outline = entities(&Product::part("a", &notched), "z").concat();
    let bulge = outline.split_once(" 0 5 ").unwrap().1.split(' ').next().unwrap();
    assert!((bulge.parse::<f64>().unwrap() + 22.5f64.to_radians().tan()).abs() < 1e-12, "{outline}");

    let slant = Frame::new(Vec3::new(10.0, -5.0, -10.0), Vec3::new(0.0, 3.0, 4.0), Vec3::X).unwrap();
    let drilled =
        evaluate(&[cube(), Solid::new(Shape::Cylinder { radius: 2.0, height: 50.0 }, slant, Nature::Remove)]);
    let ellipse = entities(&Product::part("a", &drilled), "z").remove(0).replace("-2.5", "2.5");
    assert!(ellipse.starts_with("ELLIPSE a 10 10 0 0 2.5 0 0."), "{ellipse}");

    let ring = evaluate(&[add(Shape::Torus { major_radius: 10.0, minor_radius: 3.0 }, [0.0; 3])]);
    assert_eq!(kinds(&Product::part("a", &ring), "x=2"), ["SPLINE"; 2]);
    assert_eq!(kinds(&Product::part("a", &ring), "x=0"), ["CIRCLE"; 2]);
}

#[test]
fn free_form_faces_give_lines_and_circles_where_their_sections_are_such() {
    let pin = cellform_stress::convert(&add(Shape::Cylinder { radius: 3.0, height: 9.0 }, [0.0; 3]), false)
        .unwrap();
    let model = evaluate(&[pin]);
    assert_eq!(kinds(&Product::part("a", &model), "z=2"), ["CIRCLE"]);
    assert_eq!(kinds(&Product::part("a", &model), "y=1"), ["LWPOLYLINE"]);
}

#[test]
fn parts_and_cells_have_layers_of_their_own() {
    let model =
        evaluate(&[cube(), add(Shape::Block { length: 4.0, width: 40.0, height: 20.0 }, [8.0, -10.0, 0.0])]);
    let layers = |product: &Product| -> Vec<String> {
        entities(product, "z")
            .iter()
            .map(|entity| entity.split(" 4 1 ").next().unwrap()[11..].into())
            .collect()
    };
    let cells = ["solid0 #2", "solid0", "solid0+solid1", "solid1 #2", "solid1"];
    assert_eq!(layers(&Product::part("cross", &model).by_cell()), cells);
    let model = evaluate(&[cube()]);
    let all = Product::assembly("<\u{ffff}>", ["a;b", "A=B", "ü\n"].map(|name| Product::part(name, &model)));
    assert_eq!(layers(&all), ["A_B-2", "\\U+00FC", "a_b"]);
    assert!(all.to_svg(at("z")).unwrap().contains("<title>&lt; &gt;</title>"));
}

#[test]
fn a_plane_that_meets_nothing_is_an_error() {
    let model = evaluate(&[cube(), Solid { frame: Frame::at(Vec3::Z * 30.0), ..cube() }]);
    assert_eq!(Product::part("a", &model).to_dxf(at("z")), Err(Error::EmptySection));
    assert!(matches!(Product::part("a", &model).to_svg(at("z=51")), Err(Error::Option { .. })));
}
