use std::f64::consts::{FRAC_PI_2, PI, TAU};

use cellform_kernel::{
    Body, BodyBuilder, BodyError, BodyProblem, Chart, Frame, Nature, NurbsCurve, NurbsError, NurbsSurface,
    Shape, Side, Solid, SurfaceGeometry, Vec3,
};

use crate::support::{assert_close, block, cut, cylinder, evaluate, face_of, placed, profile, sphere};

fn added(body: Body) -> Solid {
    Solid::new(Shape::Body(body), Frame::IDENTITY, Nature::Add)
}

fn plane(point: Vec3, normal: Vec3) -> SurfaceGeometry {
    SurfaceGeometry::Plane { frame: Frame::new(point, normal, normal.any_orthonormal_vector()).unwrap() }
}

/// An ellipsoid of revolution about z, as one face with two poles.
fn ellipsoid(radius: f64, half_height: f64) -> BodyBuilder {
    let upright = Frame::new(Vec3::ZERO, -Vec3::Y, Vec3::X).unwrap();
    let meridian = NurbsCurve::arc(&upright, [radius, half_height], [-FRAC_PI_2, FRAC_PI_2]).unwrap();
    let mut builder = BodyBuilder::new();
    let surface = NurbsSurface::revolved(&meridian, &Frame::IDENTITY, TAU).unwrap();
    builder.face_on(&Chart::of_nurbs(&surface).unwrap(), Side::Back, []);
    builder
}

fn egg() -> Solid {
    added(ellipsoid(3.7, 6.1).build().unwrap().0)
}

const EGG: f64 = 4.0 / 3.0 * PI * 3.7 * 3.7 * 6.1;

/// A bar of 20 by 9 by 10 whose top edge at x = 20 is rounded to a radius of 3 by a NURBS face. That is
/// off by `error`, and so misses both of its neighbours.
fn rounded_bar(error: f64) -> (Solid, cellform_kernel::Healing) {
    let outline = [[0.0, 0.0], [20.0, 0.0], [20.0, 7.0], [17.0, 10.0], [0.0, 10.0]];
    let corner = |k: usize, y: f64| Vec3::new(outline[k % 5][0], y, outline[k % 5][1]);
    let arc = |y: f64, error: f64| {
        let frame = Frame::new(Vec3::new(17.0 + error, y, 7.0 + 0.6 * error), -Vec3::Y, Vec3::X).unwrap();
        NurbsCurve::arc(&frame, [3.0; 2], [-error, FRAC_PI_2 + error]).unwrap()
    };
    let mut builder = BodyBuilder::new();
    builder.keep_free_form();
    let [near, far] = [0.0, 9.0].map(|y| [0, 1, 2, 3, 4].map(|k| builder.vertex(corner(k, y))));
    let [front, back] = [(near, 0.0), (far, 9.0)].map(|(ends, y)| {
        [0, 1, 2, 3, 4].map(|k| match [ends[k], ends[(k + 1) % 5]] {
            ends if k == 2 => builder.edge_along(ends, &arc(y, 0.0)),
            ends => builder.edge(ends, []),
        })
    });
    let along = [0, 1, 2, 3, 4].map(|k| builder.edge([near[k], far[k]], []));
    for k in 0..5 {
        let edges = [(front[k], false), (along[k], true), (back[k], true), (along[(k + 1) % 5], false)];
        if k == 2 {
            let round = NurbsSurface::extruded(&arc(9.0, error), Vec3::Y * -9.0).unwrap();
            builder.face_on(&Chart::of_nurbs(&round).unwrap(), Side::Back, edges);
        } else {
            builder.face(
                plane(corner(k, 0.0), Vec3::Y.cross(corner(k + 1, 0.0) - corner(k, 0.0)).normalize()),
                Side::Back,
                edges,
            );
        }
    }
    builder.face(plane(Vec3::ZERO, -Vec3::Y), Side::Back, front.map(|edge| (edge, true)));
    builder.face(plane(Vec3::Y * 9.0, Vec3::Y), Side::Back, back.map(|edge| (edge, false)));
    let (body, healing) = builder.build().unwrap();
    (added(body), healing)
}

/// The same bar as a prism.
fn exact_bar() -> Solid {
    let bulge = (FRAC_PI_2 / 4.0).tan();
    let outline = profile(&[
        [0.0, 0.0, 0.0],
        [20.0, 0.0, 0.0],
        [20.0, 7.0, bulge],
        [17.0, 10.0, 0.0],
        [0.0, 10.0, 0.0],
    ]);
    let frame = Frame::new(Vec3::Y * 9.0, -Vec3::Y, Vec3::X).unwrap();
    Solid::new(Shape::Prism { profile: outline, height: 9.0 }, frame, Nature::Add)
}

#[test]
fn an_ellipsoid_has_its_volume_inertia_and_bounds() {
    let model = evaluate(&[placed(egg().shape, [1.0, 2.0, 3.0], Vec3::new(0.6, 0.0, 0.8))]);
    assert_close(model.volume(), EGG);
    assert_close(model.mass_properties().unwrap().centroid.distance(Vec3::new(1.0, 2.0, 3.0)), 0.0);
    assert_close(model.bounds().unwrap().max.x, 1.0 + f64::hypot(0.6 * 6.1, 0.8 * 3.7));
    let inertia = evaluate(&[egg()]).mass_properties().unwrap().inertia;
    assert_close(inertia[2][2], 0.4 * EGG * 3.7 * 3.7);
}

#[test]
fn a_loop_is_found_however_small_it_is() {
    let towards = Vec3::new(0.48, 0.6, 0.64);
    let reach = (towards * Vec3::new(3.7, 3.7, 6.1)).length();
    for depth in [1.0, 1e-2, 1e-4, 3e-6, -3e-6] {
        let model = evaluate(&[egg(), cut(cylinder((towards * (reach - depth)).into(), towards, 9.0, 5.0))]);
        let cap = model.cells().filter(|cell| cell.owners().len() == 2).map(|cell| cell.volume());
        let share = depth / reach;
        let expected = (depth > 0.0).then_some(0.25 * EGG * share * share * (3.0 - share));
        let cap: Vec<f64> = cap.collect();
        assert_eq!(cap.len(), expected.iter().len(), "{depth}");
        assert!(
            cap.iter()
                .zip(expected)
                .all(|(found, expected)| (found - expected).abs() < 1e-11 + 1e-9 * expected)
        );
    }
}

#[test]
fn a_tangency_that_nothing_declares_is_refused() {
    let towards = Vec3::new(0.48, 0.6, 0.64);
    let mut ball = ellipsoid(4.0, 4.0);
    ball.keep_free_form();
    let solids = [added(ball.build().unwrap().0), sphere((towards * 1e-9).into(), 4.0)];
    assert!(matches!(
        cellform_kernel::CellularModel::evaluate(&solids),
        Err(cellform_kernel::Error::Uncertified { .. })
    ));
}

#[test]
fn two_free_form_faces_cut_each_other() {
    // Stretched into balls, they overlap in a lens.
    let other = placed(egg().shape, [2.1, 1.3, 2.9], Vec3::Z);
    let apart = (Vec3::new(2.1, 1.3, 2.9) / Vec3::new(3.7, 3.7, 6.1)).length();
    let lens = EGG * (4.0 + apart) * (2.0 - apart).powi(2) / 16.0;
    assert_close(egg().intersection(&other).unwrap().volume().unwrap(), lens);
}

#[test]
fn distances_and_points_are_those_of_the_surface() {
    let model = evaluate(&[egg(), block([5.0, -9.0, -9.0], [2.0, 18.0, 18.0])]);
    let least = (0..6).map(|face| face_of(&model, 0, 0).distance_to(face_of(&model, 1, face)).length);
    assert_close(least.fold(f64::INFINITY, f64::min), 1.3);
    let is_inside =
        |share: f64| model.cell_at(Vec3::new(0.6 * 3.7, 0.0, 0.8 * 6.1) * share).unwrap().is_material();
    assert_eq!([1.0 - 1e-6, 1.0 + 1e-6].map(is_inside), [true, false]);
}

#[test]
fn a_body_coincides_with_itself_its_earlier_version_and_its_mirror_image_has_its_volume() {
    for part in [egg(), rounded_bar(1e-3).0] {
        assert_eq!(part.difference(&part), Err(BodyError::Empty));
        let drill = cylinder([-9.0, 0.4, 1.3], Vec3::new(1.0, 0.15, 0.28), 1.1, 40.0);
        let core = part.difference(&part.difference(&drill).unwrap()).unwrap();
        assert_close(core.volume().unwrap(), part.intersection(&drill).unwrap().volume().unwrap());
        let Shape::Body(body) = &part.shape else { unreachable!() };
        assert_close(body.mirrored().unwrap().volume(), body.volume());
    }
}

#[test]
fn an_edit_beside_a_free_form_face_agrees_with_evaluating_anew() {
    let hole = |x: f64| cut(cylinder([x, 4.2, 0.0], Vec3::Z, 1.2, 10.0));
    let mut solids = vec![rounded_bar(1e-4).0, hole(4.0), hole(9.0)];
    let mut model = evaluate(&solids);
    for x in [16.3, 18.5, 19.6, 12.0] {
        solids[2] = hole(x);
        model.update(&solids).unwrap();
        assert_close(model.volume(), evaluate(&solids).volume());
    }
}

#[test]
fn a_blend_that_misses_its_faces_carries_the_gap_through_every_cut() {
    let tools = [
        cylinder([15.0, 2.0, 3.0], Vec3::new(0.3, 0.2, 0.8), 2.1, 20.0),
        // These start on the top face, which the blend is tangent to.
        cylinder([16.4, 4.3, 10.0], -Vec3::Z, 1.9, 2.2),
        cylinder([16.4, 4.3, 10.0], Vec3::Z, 1.9, 2.2),
        block([12.0, 2.0, 8.5], [9.0, 3.3, 1.5]),
    ];
    for error in [0.0, 1e-6, -1e-4, 1e-4, 3e-3] {
        let (bar, healing) = rounded_bar(error);
        assert_eq!(healing.loose_edges() > 0, error != 0.0);
        assert!(healing.gap() <= 2.0 * error.abs() + 1e-12);
        for tool in &tools {
            let [found, expected] =
                [bar.clone(), exact_bar()].map(|part| evaluate(&[part, cut(tool.clone())]));
            assert_eq!(found.cells().count(), expected.cells().count());
            assert!((found.volume() - expected.volume()).abs() <= 1e-8 + 60.0 * error.abs());
            assert!(found.edges().all(|edge| edge.gap() <= 4.0 * healing.gap()));
        }
    }
}

#[test]
fn analytic_surfaces_in_disguise_are_recognised() {
    let kind = |builder: BodyBuilder| builder.build().unwrap().0.face(0).unwrap().surface();
    assert!(
        matches!(kind(ellipsoid(4.0, 4.0)), SurfaceGeometry::Sphere { radius, .. } if (radius - 4.0).abs() < 1e-12)
    );
    assert!(matches!(kind(ellipsoid(4.0, 4.00001)), SurfaceGeometry::FreeForm { .. }));
}

#[test]
fn a_pipe_stays_at_its_radius_from_a_helix() {
    let spine = |t: f64| Vec3::new(9.0 * t.cos(), 9.0 * t.sin(), 2.0 * t);
    let inward = |t: f64| -Vec3::new(t.cos(), t.sin(), 0.0);
    let upward = |t: f64| Vec3::new(2.0 * t.sin(), -2.0 * t.cos(), 9.0).normalize();
    let ball = |t: f64| [spine(t), spine(t) + 1.5 * inward(t), spine(t) + 1.5 * upward(t)];
    let pipe = Chart::of_nurbs(&NurbsSurface::pipe(ball, [0.0, 9.0]).unwrap()).unwrap();
    for t in (0..90).map(|k| 0.0997 * f64::from(k)) {
        assert!(pipe.probe(spine(t) + 1.5 * (inward(t) + 0.7 * upward(t)).normalize()).0.abs() < 1e-8);
    }
}

#[test]
fn splines_go_through_their_points_and_bad_ones_are_turned_down() {
    let points = [Vec3::ZERO, Vec3::new(3.0, 4.0, 0.0), Vec3::new(3.0, 4.0, 12.0)];
    for is_closed in [false, true] {
        let curve = NurbsCurve::through(&points, is_closed).unwrap();
        [0.0, 5.0, 17.0]
            .into_iter()
            .zip(points)
            .for_each(|(t, point)| assert_close(curve.point_at(t).distance(point), 0.0));
    }
    let new = |degree, knots: &[f64], weight| {
        NurbsCurve::new(degree, knots.to_vec(), points.to_vec(), Some(vec![1.0, weight, 1.0]))
    };
    assert_eq!(new(0, &[0.0, 1.0, 2.0, 3.0], 1.0), Err(NurbsError::Degree));
    assert_eq!(new(2, &[0.0, 0.0, 1.0, 0.0, 1.0, 1.0], 1.0), Err(NurbsError::Knots));
    assert_eq!(new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], -1.0), Err(NurbsError::Range));
    let flat = NurbsSurface::extruded(&NurbsCurve::through(&points, false).unwrap(), Vec3::ZERO).unwrap();
    assert_eq!(Chart::of_nurbs(&flat), Err(NurbsError::Collapsed));
}

#[test]
fn a_void_is_turned_the_right_way_and_one_that_breaks_through_is_refused() {
    let hollow = |height: f64| {
        let mut builder = ellipsoid(3.7, 6.1);
        let frame = Frame::at(Vec3::new(0.2, 0.1, height));
        let void = builder.face(SurfaceGeometry::Sphere { frame, radius: 1.5 }, Side::Back, []);
        builder.mark_void(void);
        builder.build().map(|(body, _)| body.volume())
    };
    assert_close(hollow(2.0).unwrap(), EGG - 4.5 * PI);
    assert!(hollow(5.0).is_err());
}

#[test]
fn a_dimple_that_comes_out_at_the_far_side_is_refused() {
    let coin = |thickness: f64| {
        let mut builder = BodyBuilder::new();
        let [rim, top, bottom] = [(2.0, 0.0), (5.0, 0.0), (5.0, -thickness)].map(|(radius, height)| {
            let at = |k: u8| Vec3::X.rotate_z(f64::from(k) * PI / 4.0) * radius + Vec3::Z * height;
            let start = builder.vertex(at(0));
            builder.edge([start; 2], (1..8).map(at))
        });
        let frame = Frame::IDENTITY;
        builder.face(SurfaceGeometry::Sphere { frame, radius: 2.0 }, Side::Front, [(rim, true)]);
        builder.face(plane(Vec3::ZERO, Vec3::Z), Side::Back, [(top, true), (rim, false)]);
        builder.face(
            SurfaceGeometry::Cylinder { frame, radius: 5.0 },
            Side::Back,
            [(top, false), (bottom, true)],
        );
        builder.face(plane(Vec3::Z * -thickness, -Vec3::Z), Side::Back, [(bottom, false)]);
        builder.build().map(|(body, _)| body.volume())
    };
    assert_close(coin(2.5).unwrap(), PI * (62.5 - 16.0 / 3.0));
    assert!(matches!(coin(1.5), Err(BodyError::Face { problem: BodyProblem::Crossed(_), .. })));
}
