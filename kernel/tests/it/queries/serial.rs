//! The `serde` feature.

use cellform_kernel::{CellularModel, FaceId, Frame, Nature, Shape, Sheet, Solid, Vec3};
use serde_json::{from_value, json, to_value};

use crate::support::*;

fn solids() -> Vec<Solid> {
    let outline = profile(&[[1.0, 0.0, 0.0], [4.0, 0.0, 0.3], [2.0, 5.0, 0.0]]);
    vec![
        block([0.0; 3], [20.0, 20.0, 10.0]),
        cut(cylinder([10.0, 10.0, -2.0], Vec3::new(0.1, 0.2, 1.0), 3.0, 15.0)),
        cut(cone([-1.0, 10.0, 5.0], Vec3::X, [2.0, 1.0], 22.0)),
        cut(torus([10.0, 10.0, 10.0], Vec3::Z, 7.0, 1.0)),
        cut(sphere([3.0, 3.0, 3.0], 1.0)),
        placed(Shape::Revolve { profile: outline.clone() }, [20.0, 20.0, 8.0], Vec3::Z),
        placed(Shape::Prism { profile: outline, height: 2.0 }, [0.0, 0.0, 10.0], Vec3::Z),
        placed(Shape::Sheet(Sheet::rectangle(30.0, 30.0).unwrap()), [-5.0, -5.0, 1.0], Vec3::Z),
    ]
}

#[test]
fn solids_come_back_bit_for_bit_and_a_model_with_its_ids() {
    assert_eq!(from_value::<Vec<Solid>>(to_value(solids()).unwrap()).unwrap(), solids());
    let model = evaluate(&solids());
    let written = to_value(&model).unwrap();
    assert_eq!(
        written["solids"][0]["shape"],
        json!({ "block": { "length": 20.0, "width": 20.0, "height": 10.0 } })
    );
    assert_eq!(written["faces"].as_array().unwrap().len(), model.faces().count());
    let face = model.face(from_value::<FaceId>(written["faces"][7]["id"].clone()).unwrap()).unwrap();
    assert_eq!(written["faces"][7]["area"], face.area());
    assert_eq!(to_value(from_value::<CellularModel>(written.clone()).unwrap()).unwrap(), written);
    assert_eq!(to_value(model.mass_properties()).unwrap()["volume"], model.mass_properties().unwrap().volume);
}

#[test]
fn a_body_comes_back_with_its_faces_in_order() {
    let model = evaluate(&solids());
    let body = cellform_kernel::Body::from_cells(&model, model.lumps().concat()).unwrap();
    let read: cellform_kernel::Body = from_value(to_value(&body).unwrap()).unwrap();
    assert_close(read.volume(), body.volume());
    assert_eq!(read.face_count(), body.face_count());
    read.faces().zip(body.faces()).for_each(|(read, own)| assert_close(read.area(), own.area()));
}

#[test]
fn bad_data_is_refused_with_its_reason() {
    let ball = to_value(Solid::new(Shape::Sphere { radius: 1.0 }, Frame::IDENTITY, Nature::Add)).unwrap();
    let complaint = |path: &str, value| {
        let mut solid = ball.clone();
        *solid.pointer_mut(path).unwrap() = value;
        from_value::<CellularModel>(json!({ "solids": [solid] })).unwrap_err().to_string()
    };
    assert!(complaint("/frame/y", json!([0, -1, 0])).contains("right-handed"));
    assert!(complaint("/frame/x", json!([0, 0, 2])).contains("parallel"));
    assert!(complaint("/shape/sphere/radius", json!(-1)).contains("radius is -1"));
    assert!(
        complaint("/shape", json!({ "sheet": { "shape": ball["shape"], "faces": [3] } })).contains("lacks")
    );
    let open = json!({ "vertices": [], "edges": [{ "ends": [0, 9], "through": [] }], "faces": [] });
    assert!(!complaint("/shape", json!({ "body": open })).is_empty());
    assert!(from_value::<FaceId>(json!(7)).is_err());
}
