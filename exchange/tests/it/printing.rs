//! STL and 3MF, as a reader in single precision sees them.

use std::io::Read;

use cellform_exchange::{Error, Export, Fineness, Format, Mesh, Picture, Product};
use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
use cellform_stress::Family;

use crate::common::{add, bore, cube, evaluate, is_closed, need, on_random_models, remove};

type Triangle = [[f32; 3]; 3];

fn fineness() -> Fineness {
    Fineness::new(0.02).unwrap()
}

fn stl(product: &Product) -> Vec<Triangle> {
    let bytes = product.to_stl(fineness()).unwrap();
    let corners = |record: &[u8]| {
        let numbers: Vec<f32> =
            record[12..48].as_chunks().0.iter().map(|&word| f32::from_le_bytes(word)).collect();
        numbers.as_chunks().0.try_into().unwrap()
    };
    bytes[84..].chunks(50).map(corners).collect()
}

/// Joined by position, each edge has two triangles, and each triangle an area. Returns the volume.
fn check_watertight(triangles: &[Triangle]) -> Result<f64, String> {
    need(
        is_closed(triangles.iter().map(|corners| corners.map(|at| at.map(|x| (x + 0.0).to_bits())))),
        "it leaks",
    )?;
    let point = |at: [f32; 3]| Vec3::from(at.map(f64::from)) - Vec3::from(triangles[0][0].map(f64::from));
    let corners = || triangles.iter().map(|corners| corners.map(point));
    need(corners().all(|[a, b, c]| (b - a).cross(c - a) != Vec3::ZERO), "a triangle has no area")?;
    Ok(corners().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum())
}

fn check_stl(model: &CellularModel) -> Result<(), String> {
    if model.lumps().is_empty() {
        return Ok(());
    }
    let volume = check_watertight(&stl(&Product::part("part", model)))?;
    need((volume - model.volume()).abs() < fineness().chord() * model.area(), "the volume is off")
}

fn pipe(radius: f64, from: [f64; 3], axis: Vec3, nature: Nature) -> Solid {
    Solid::new(
        Shape::Cylinder { radius, height: 100.0 },
        Frame::new(from.into(), axis, Vec3::Z).unwrap(),
        nature,
    )
}

#[test]
fn slivers_at_a_tangency_are_not_welded() {
    let ring = add(Shape::Torus { major_radius: 50.0, minor_radius: 20.0 }, [0.0; 3]);
    check_stl(&evaluate(&[ring, pipe(20.0, [0.0; 3], Vec3::X, Nature::Remove)])).unwrap();
}

#[test]
fn material_and_parts_that_touch_are_not_welded() {
    let beside = |at| Solid { frame: Frame::at(at), ..cube() };
    check_stl(&evaluate(&[cube(), beside(Vec3::new(20.0, 20.0, 0.0))])).unwrap();
    let models = [cube(), beside(Vec3::Z * 20.0), cube()].map(|solid| evaluate(&[solid]));
    let stack = stl(&Product::assembly("stack", models.iter().map(|model| Product::part("cube", model))));
    assert!((check_watertight(&stack).unwrap() - 24_000.0).abs() < 0.01);
    // The upper cube draws back, and does not enter the lower.
    assert!(stack[12..24].as_flattened().iter().all(|corner| corner[2] >= 20.0));
}

#[test]
fn degenerate_parts_are_watertight_in_single_precision() {
    on_random_models(Family::Degenerate, 60, check_stl);
    on_random_models(Family::Near, 60, check_stl);
}

#[test]
fn a_bend_has_no_flat_triangles() {
    let ring = add(Shape::Torus { major_radius: 76.0, minor_radius: 30.15 }, [0.0; 3]);
    let half = remove(Shape::Block { length: 240.0, width: 120.0, height: 80.0 }, [-120.0, -120.0, -40.0]);
    let model = evaluate(&[ring, half, pipe(30.15, [76.0, 0.0, 0.0], -Vec3::Y, Nature::Add)]);
    let mesh = Mesh::of_part(&model, fineness()).unwrap();
    for [a, b, c] in mesh.triangles.iter().map(|&triangle| mesh.corners(triangle)) {
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        assert!((b - a).cross(c - a).length() > 1e-4 * longest, "{a} {b} {c}");
    }
}

/// The model part of a 3MF file, which is its last entry.
fn model_part(bytes: &[u8]) -> String {
    let name = b"3D/3dmodel.model";
    let start = bytes.windows(name.len()).position(|window| window == name).unwrap() + name.len();
    let mut text = String::new();
    flate2::read::DeflateDecoder::new(&bytes[start..]).read_to_string(&mut text).unwrap();
    text
}

fn triangles_of(text: &str) -> Vec<Triangle> {
    let rows = |tag: &'static str| {
        let rows = text.lines().filter(move |line| line.starts_with(tag));
        rows.map(|row| [1, 3, 5].map(|place| row.split('"').nth(place).unwrap().parse::<f32>().unwrap()))
    };
    let points: Vec<[f32; 3]> = rows("<vertex ").collect();
    rows("<triangle ").map(|corners| corners.map(|corner| points[corner as usize])).collect()
}

#[test]
fn a_3mf_file_has_units_names_and_the_triangles_of_the_stl_file() {
    let model = evaluate(&[cube(), bore([10.0, 10.0, 5.0], 4.0, 15.0)]);
    let part = Product::part("<\"größe\"> &\u{ffff}", &model);
    let text = model_part(&part.to_3mf(fineness()).unwrap());
    assert!(
        text.contains(r#"unit="millimeter""#) && text.contains(r#"name="&lt;&quot;größe&quot;&gt; &amp; ""#)
    );
    assert_eq!(triangles_of(&text), stl(&part));
    assert_eq!(text.matches("<vertex ").count(), text.matches("<triangle ").count() / 2 + 2);
    let text =
        model_part(&Product::assembly("two", [part.clone(), part.by_cell()]).to_3mf(fineness()).unwrap());
    assert_eq!(
        ["<mesh>", "<components>", "<component ", "<item "].map(|tag| text.matches(tag).count()),
        [3, 2, 4, 1]
    );
}

#[test]
fn far_from_the_origin_stl_warns_or_refuses_and_3mf_keeps_the_shape() {
    let write = |shape: Shape, format| {
        let model = evaluate(&[add(shape, [900_000.03; 3])]);
        Export::new(format).of(&Product::part("far", &model), Picture::default())
    };
    let block = |size| Shape::Block { length: size, width: size, height: size };
    assert!(write(block(20.0), Format::Stl).unwrap().warnings[0].contains("STL rounds"));
    for shape in [Shape::Sphere { radius: 0.01 }, block(0.01), block(0.1)] {
        assert!(matches!(write(shape, Format::Stl), Err(Error::Precision { .. })));
    }
    let file = write(block(0.01), Format::ThreeMf).unwrap();
    let text = model_part(&file.bytes);
    assert!(file.warnings.is_empty() && text.contains("1 900000 900000 900000\""));
    assert!((check_watertight(&triangles_of(&text)).unwrap() - 1e-6).abs() < 1e-10);
}
