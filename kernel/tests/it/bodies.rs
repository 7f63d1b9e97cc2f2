use std::f64::consts::{FRAC_PI_2, PI};

use cellform_kernel::{
    Body, BodyBuilder, BodyError, BodyProblem, CellularModel, Frame, Nature, Shape, Side, Solid,
    SurfaceGeometry, Vec3,
};

use crate::support::{assert_close, block, cone, cut, cylinder, evaluate, placed, profile, sphere, torus};

fn material(model: &CellularModel) -> Body {
    Body::from_cells(model, model.lumps().concat()).unwrap()
}

fn added(body: Body) -> Solid {
    Solid::new(Shape::Body(body), Frame::IDENTITY, Nature::Add)
}

/// Has all five surfaces, traced edges, a free apex and a void.
fn casting() -> Vec<Solid> {
    vec![
        block([0.0; 3], [41.3, 30.2, 12.7]),
        cone([9.1, 8.3, 12.7], Vec3::new(0.0, 0.0, 1.0), [4.2, 0.0], 6.1),
        torus([27.0, 15.0, 12.0], Vec3::new(0.1, 0.2, 1.0), 8.1, 2.3),
        cut(cylinder([-1.0, 14.0, 10.5], Vec3::new(1.0, 0.1, 0.05), 1.9, 50.0)),
        cut(sphere([8.0, 22.0, 5.0], 2.6)),
        sphere([41.0, 1.0, 2.0], 4.4),
    ]
}

#[test]
fn a_result_cuts_as_the_solids_that_made_it() {
    let body = added(material(&evaluate(&casting())));
    assert_close(body.volume().unwrap(), evaluate(&casting()).volume());
    let tools = [
        cylinder([20.0, 9.0, -3.0], Vec3::new(0.3, 0.5, 0.8), 5.3, 40.0),
        cylinder([9.1, 8.3, 0.0], Vec3::Z, 4.2, 30.0),
        block([0.0, 0.0, 5.0], [41.3, 22.0, 7.7]),
        sphere([8.0, 22.0, 5.0], 2.6),
        sphere([20.0, 25.0, 4.0], 1.0),
        torus([20.0, 15.0, 6.0], Vec3::Y, 9.0, 3.0),
    ];
    for tool in tools.into_iter().flat_map(|tool| [cut(tool.clone()), tool]) {
        let (found, expected) =
            (evaluate(&[body.clone(), tool.clone()]), evaluate(&[casting(), vec![tool]].concat()));
        assert_close(found.volume(), expected.volume());
        assert_close(found.area(), expected.area());
        assert_eq!(
            (found.lumps().len(), found.voids().len()),
            (expected.lumps().len(), expected.voids().len())
        );
    }
}

#[test]
fn a_body_coincides_with_itself_and_may_be_a_tool() {
    let body = material(&evaluate(&casting()));
    assert_eq!(added(body.clone()).difference(&added(body.clone())), Err(BodyError::Empty));
    let tilted = placed(Shape::Body(body.clone()), [3.0, -2.0, 5.0], Vec3::new(0.3, -0.2, 0.9));
    let mould = evaluate(&[block([-100.0; 3], [200.0; 3]), cut(tilted)]);
    assert_close(mould.volume(), 8e6 - body.volume());
}

#[test]
fn booleans_chain() {
    let (cube, ball) = (block([0.0; 3], [10.0; 3]), sphere([10.0; 3], 4.0));
    let eighth = 64.0 * PI / 6.0;
    assert_close(cube.intersection(&ball).unwrap().volume().unwrap(), eighth);
    let joined = cube.union(&ball).unwrap();
    let drilled = joined.difference(&cylinder([3.0, 3.0, 0.0], Vec3::Z, 1.0, 10.0)).unwrap();
    assert_close(drilled.difference(&ball).unwrap().volume().unwrap(), 1000.0 - eighth - 10.0 * PI);
    assert_eq!([3.0, 5.0].map(|x| drilled.contains(Vec3::new(x, 3.0, 5.0))), [Ok(false), Ok(true)]);
    assert_close(drilled.bounds().unwrap().max.z, 14.0);
}

#[test]
fn a_mirror_image_lies_across_the_mirror() {
    let body = material(&evaluate(&casting()));
    let bounds = |body: Body| {
        let model = evaluate(&[added(body)]);
        model.cells().find(|cell| cell.is_material()).unwrap().bounds()
    };
    let (own, image) = (bounds(body.clone()), bounds(body.mirrored().unwrap()));
    assert_close(image.max.y, -own.min.y);
    assert_close(body.mirrored().unwrap().volume(), body.volume());
    assert_eq!(body.mirrored(), body.mirrored());
}

#[test]
fn an_edit_in_a_body_agrees_with_evaluating_anew() {
    let hole = |x: f64| cut(cylinder([x, 4.0, 0.0], Vec3::Z, 1.5, 12.7));
    let mut solids = vec![added(material(&evaluate(&casting()))), hole(17.0), hole(30.0)];
    let mut model = evaluate(&solids);
    for x in [21.0, 9.1, 39.5] {
        solids[2] = hole(x);
        model.update(&solids).unwrap();
        assert_close(model.volume(), evaluate(&solids).volume());
    }
}

#[test]
fn the_nearest_point_of_a_face_is_inside_it_or_on_its_edge() {
    let body = material(&evaluate(&[cylinder([0.0; 3], Vec3::Z, 5.0, 8.0)]));
    let side = body.faces().find(|face| matches!(face.surface(), SurfaceGeometry::Cylinder { .. })).unwrap();
    assert_close(side.nearest_point(Vec3::new(6.0, 8.0, 2.0)).distance(Vec3::new(3.0, 4.0, 2.0)), 0.0);
    assert_close(side.nearest_point(Vec3::new(6.0, 8.0, 20.0)).distance(Vec3::new(3.0, 4.0, 8.0)), 0.0);
    for face in material(&evaluate(&casting())).faces() {
        assert_close(face.nearest_point(face.inner_point()).distance(face.inner_point()), 0.0);
    }
}

/// A model's material as another system might write it, with every point and origin off by up to `error`.
fn copied(model: &CellularModel, error: f64) -> BodyBuilder {
    let (skin, mut builder, mut random) =
        (&model.skins()[0], BodyBuilder::new(), fastrand::Rng::with_seed(7));
    let mut off = |point: Vec3| point + Vec3::from_array([(); 3].map(|()| error * (random.f64() - 0.5)));
    for &vertex in &skin.vertices {
        builder.vertex(off(model.vertex(vertex).unwrap().point()));
    }
    for edge in &skin.edges {
        let ([start, end], carrier) = (edge.range, model.edge(edge.carrier).unwrap());
        let ends = edge.ends.unwrap_or_else(|| [builder.vertex(off(carrier.point_at(start))); 2]);
        builder
            .edge(ends, (1..32).map(|k| off(carrier.point_at(start + (end - start) * f64::from(k) / 32.0))));
    }
    for face in &skin.faces {
        let mut surface = model.face(face.pieces[0]).unwrap().surface();
        if let SurfaceGeometry::Plane { frame } | SurfaceGeometry::Cylinder { frame, .. } = &mut surface {
            *frame = Frame::new(off(frame.origin()), frame.z() + 0.1 * off(Vec3::ZERO), frame.x()).unwrap();
        }
        builder.face(surface, face.inside, face.loops.concat());
    }
    builder
}

#[test]
fn rough_edges_are_laid_on_the_true_sections() {
    let model = evaluate(&casting());
    assert_close(copied(&model, 0.0).build().unwrap().0.volume(), model.volume());
    let (body, healing) = copied(&model, 1e-3).build().unwrap();
    assert!((body.volume() - model.volume()).abs() < 1e-3 * model.area());
    assert!((1e-4..1e-1).contains(&healing.edges_moved()) && healing.gap() <= 1e-8, "{healing:?}");
}

#[test]
fn fillets_that_miss_their_faces_are_made_tangent() {
    let bulge = (FRAC_PI_2 / 4.0).tan();
    let outline = profile(&[
        [0.0, 0.0, 0.0],
        [20.0, 0.0, 0.0],
        [20.0, 7.0, bulge],
        [17.0, 10.0, 0.0],
        [3.0, 10.0, bulge],
        [0.0, 7.0, 0.0],
    ]);
    let bar = placed(Shape::Prism { profile: outline, height: 9.0 }, [0.0; 3], Vec3::Z);
    let model = evaluate(std::slice::from_ref(&bar));
    let (body, healing) = copied(&model, 1e-4).build().unwrap();
    assert!((1e-6..1e-3).contains(&healing.surfaces_moved()) && healing.gap() <= 1e-8, "{healing:?}");
    let drill =
        cylinder(bar.frame.to_world(Vec3::new(18.5, 8.5, 2.0)).into(), Vec3::new(0.1, 0.2, 1.0), 2.5, 20.0);
    let [found, expected] =
        [added(body), bar].map(|solid| solid.difference(&drill).unwrap().volume().unwrap());
    assert!((found - expected).abs() < 1e-4 * model.area());
}

#[test]
fn bad_input_names_its_face_or_edge() {
    let dome = |radius: f64, has_base: bool, height: f64| {
        let mut builder = BodyBuilder::new();
        let start = builder.vertex(Vec3::X * 3.0);
        let rim = builder.edge([start; 2], (1..8).map(|k| Vec3::X.rotate_z(f64::from(k) * PI / 4.0) * 3.0));
        builder.face(SurfaceGeometry::Sphere { frame: Frame::IDENTITY, radius }, Side::Back, [(rim, true)]);
        if has_base {
            builder.face(
                SurfaceGeometry::Plane { frame: Frame::at(Vec3::Z * height) },
                Side::Back,
                [(rim, false)],
            );
        }
        builder.build().map(|(_, healing)| healing.turned_faces())
    };
    assert_eq!(dome(3.0, true, 0.0), Ok(1));
    assert_eq!(dome(3.0, false, 0.0), Err(BodyError::Edge { edge: 0, problem: BodyProblem::Open }));
    assert_eq!(dome(f64::NAN, true, 0.0), Err(BodyError::Face { face: 0, problem: BodyProblem::Range }));
    assert!(matches!(dome(3.0, true, 1.0), Err(BodyError::Edge { edge: 0, .. })));
    assert_eq!(BodyBuilder::new().build(), Err(BodyError::Empty));
}

#[test]
fn a_ball_that_rests_in_a_bore_seals_a_void() {
    // A strap joins the ball to the block, and the ball touches the bore all round.
    let solids = [
        block([0.0; 3], [20.0, 20.0, 12.0]),
        cut(cylinder([10.0, 10.0, 2.0], Vec3::Z, 4.0, 10.0)),
        sphere([10.0, 10.0, 10.0], 4.0),
        block([3.0, 9.0, 12.0], [7.0, 2.0, 3.0]),
    ];
    let model = evaluate(&solids);
    let body = material(&model);
    let rough = copied(&model, 0.0).build().unwrap().0;
    for (body, y) in [(body.mirrored().unwrap(), -2.0), (body, 2.0), (rough, 2.0)] {
        let again = evaluate(&[added(body), cut(cylinder([2.0, y, 0.0], Vec3::Z, 1.0, 12.0))]);
        assert_eq!((again.lumps().len(), again.voids().len()), (1, 1));
        assert_close(again.volume(), model.volume() - 12.0 * PI);
    }
}
