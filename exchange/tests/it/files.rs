//! STL and glTF.

use cellform_exchange::{Error, Fineness, Product};
use cellform_kernel::{CellularModel, Frame, Solid, Vec3};
use serde_json::Value;

use crate::common::{bore, cube, evaluate, is_closed};
use crate::step::Awkward;

const CHORD: f64 = 0.005;

fn fineness() -> Fineness {
    Fineness::new(CHORD).unwrap()
}

fn drilled(offset: f64) -> CellularModel {
    let moved = |solid: Solid| Solid { frame: Frame::at(solid.frame.origin() + offset), ..solid };
    evaluate(&[cube(), bore([10.0, 10.0, 5.0], 4.0, 15.0)].map(moved))
}

fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect()
}

fn vector(words: [u32; 3]) -> Vec3 {
    words.map(|word| f64::from(f32::from_bits(word))).into()
}

/// Corners are matched by their bytes, as a reader of these formats matches them.
fn assert_encloses(triangles: &[[[u32; 3]; 3]], model: &CellularModel) {
    assert!(is_closed(triangles.iter().copied()));
    let volume: f64 =
        triangles.iter().map(|corners| corners.map(vector)).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
    assert!((volume - model.volume()).abs() < CHORD * model.area(), "{volume}");
}

#[test]
fn an_stl_file_is_closed_and_has_its_normals() {
    let model = drilled(0.0);
    let bytes = Product::part("solid größe", &model).to_stl(fineness()).unwrap();
    assert!(bytes[..80].is_ascii() && !bytes.starts_with(b"solid"));
    assert_eq!(bytes.len(), 84 + 50 * words(&bytes[80..84])[0] as usize);
    let mut triangles = Vec::new();
    for record in bytes[84..].chunks(50).map(words) {
        let &[normal, a, b, c] = record.as_chunks().0 else { panic!("a record has four vectors") };
        let own = (vector(b) - vector(a)).cross(vector(c) - vector(a)).normalize();
        assert!(own.distance(vector(normal)) < 1e-4);
        triangles.push([a, b, c]);
    }
    assert_encloses(&triangles, &model);
}

/// The description and the buffer.
fn glb(product: &Product) -> (Value, Vec<u8>) {
    let bytes = product.to_glb(fineness()).unwrap();
    let header = words(&bytes[..20]);
    assert_eq!((&bytes[..4], header[1], header[2] as usize), (&b"glTF"[..], 2, bytes.len()));
    let (text, rest) = bytes[20..].split_at(header[3] as usize);
    (serde_json::from_slice(text).unwrap(), rest[8..].to_vec())
}

#[test]
fn a_glb_file_is_closed_far_from_the_origin_and_coloured_by_feature() {
    let model = drilled(900_000.0);
    let (description, buffer) = glb(&Product::part("part", &model));
    let index = |value: &Value| value.as_u64().unwrap() as usize;
    let read = |accessor: &Value| {
        let view =
            &description["bufferViews"][index(&description["accessors"][index(accessor)]["bufferView"])];
        words(&buffer[index(&view["byteOffset"])..][..index(&view["byteLength"])]).as_chunks::<3>().0.to_vec()
    };
    let primitives = description["meshes"][0]["primitives"].as_array().unwrap();
    let triangles = primitives.iter().flat_map(|primitive| {
        let positions = read(&primitive["attributes"]["POSITION"]);
        read(&primitive["indices"])
            .into_iter()
            .map(move |corners| corners.map(|corner| positions[corner as usize]))
    });
    assert_encloses(&triangles.collect::<Vec<_>>(), &model);
    let [base, hole] = [0, 1].map(|place| &description["materials"][index(&primitives[place]["material"])]);
    assert_eq!((&base["name"], &hole["name"]), (&"solid0".into(), &"solid1".into()));
    assert_ne!(base["pbrMetallicRoughness"], hole["pbrMetallicRoughness"]);
    assert_eq!(primitives[1]["extras"]["faces"].as_array().unwrap().len(), 2);
}

#[test]
fn a_glb_file_keeps_any_name() {
    let (description, _) = glb(&Product::named_part("\"été\"\n", &drilled(0.0), Awkward));
    assert_eq!(description["nodes"][0]["name"], "\"été\"\n");
    assert_eq!(description["materials"][0]["name"], "it's \"größer\"");
}

#[test]
fn no_material_is_an_error() {
    let model = evaluate(&[bore([0.0; 3], 1.0, 1.0)]);
    let air = Product::part("air", &model);
    assert_eq!([air.to_stl(fineness()), air.to_glb(fineness())], [Err(Error::Empty), Err(Error::Empty)]);
    assert!(air.by_cell().to_glb(fineness()).is_ok());
}
