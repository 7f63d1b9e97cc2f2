//! Rays, nearest points, inner points, sections, frames and ids.

use std::f64::consts::PI;

use cellform_kernel::{Bounds, CellId, CellularModel, Chain, FaceId, Frame, OwnerId, Solid, SolidKey, Vec3};

use crate::support::*;

fn tilt() -> Frame {
    Frame::new(Vec3::new(40.0, -3.0, 7.0), Vec3::new(1.0, 2.0, 3.0), Vec3::Y).unwrap()
}

/// A block with a bore, a ring-shaped void and a pointed boss, in a frame.
fn part(frame: &Frame) -> CellularModel {
    let solids = [
        block([0.0; 3], [20.0, 20.0, 10.0]),
        cut(cylinder([10.0, 10.0, 0.0], Vec3::Z, 3.0, 10.0)),
        cut(torus([10.0, 10.0, 5.0], Vec3::Z, 6.0, 1.0)),
        cone([3.0, 3.0, 10.0], Vec3::Z, [2.0, 0.0], 4.0),
    ];
    evaluate(&solids.map(|solid| Solid { frame: frame.compose(&solid.frame), ..solid }))
}

#[test]
fn a_ray_meets_the_faces_ahead_in_order() {
    for frame in [Frame::IDENTITY, tilt()] {
        let model = part(&frame);
        let cast = |origin: [f64; 3], direction: Vec3| {
            model.cast_ray(frame.to_world(origin.into()), frame.vector_to_world(direction))
        };
        let hits = cast([1.0, 10.0, 5.0], Vec3::X * 7.0);
        assert_eq!(hits.len(), 7);
        hits.iter()
            .zip([2.0, 4.0, 6.0, 12.0, 14.0, 16.0, 19.0])
            .for_each(|(hit, at)| assert_close(hit.distance, at));
        assert!(
            hits.iter().zip(0..).all(|(hit, k)| hit.face.cell(hit.entered).is_material() == (k % 2 == 1))
        );
        // Through an edge and out through a corner, then along a face, then past a tangency.
        assert_eq!(
            cast([-1.0, 19.0, 11.0], Vec3::new(1.0, 0.0, -1.0))
                .iter()
                .filter(|hit| hit.distance < 2.0)
                .count(),
            2
        );
        assert_eq!(cast([-1.0, 19.0, 10.0], Vec3::X).len(), 2);
        assert_eq!(cast([-1.0, 7.0, 1.0], Vec3::X).len(), 2);
        assert_eq!(cast([30.0, 10.0, 5.0], Vec3::X), []);
        let line = model.crossings(frame.to_world(Vec3::new(1.0, 10.0, 5.0)), frame.x()).unwrap();
        assert!(line.len() == 8 && (line[0].distance + 1.0).abs() < 1e-9);
    }
}

#[test]
fn the_nearest_point_is_on_a_face_an_edge_a_corner_or_an_apex() {
    let (frame, model) = (tilt(), part(&tilt()));
    let cases = [
        ([18.0, 18.0, 12.0], [18.0, 18.0, 10.0]),
        ([11.0, 10.0, 14.0], [13.0, 10.0, 10.0]),
        ([-500.0, 900.0, -40.0], [0.0, 20.0, 0.0]),
        ([3.1, 3.0, 20.0], [3.0, 3.0, 14.0]),
        ([16.0, 10.0, 5.5], [16.0, 10.0, 6.0]),
        ([10.0, 11.0, 0.5], [10.0, 13.0, 0.5]),
    ];
    for (from, to) in cases.map(|(from, to)| (frame.to_world(from.into()), frame.to_world(to.into()))) {
        let found = model.nearest(from).unwrap();
        assert!(found.point.distance(to) < 1e-9 && found.face.nearest(from).distance(to) < 1e-9, "{found:?}");
        assert_close(found.distance, from.distance(to));
    }
}

#[test]
fn no_ray_meets_the_material_sooner_than_its_nearest_point() {
    let (mut rng, model) = (fastrand::Rng::with_seed(1), part(&Frame::IDENTITY));
    let mut draw = || Vec3::from_array([(); 3].map(|()| rng.f64()));
    for _ in 0..40 {
        let from = draw() * 26.0 - 3.0;
        let nearest = model.nearest(from).unwrap();
        assert_eq!(model.cell_at(nearest.point), None);
        let hits = (0..50).flat_map(|_| model.cast_ray(from, draw() - 0.5));
        assert!(hits.filter(|hit| hit.face.is_boundary()).all(|hit| hit.distance > nearest.distance - 1e-9));
    }
}

#[test]
fn every_cell_has_an_inner_point() {
    let skin = evaluate(&[sphere([0.0; 3], 5.0), sphere([0.0; 3], 5.000_01), sphere([5.0, 0.0, 0.0], 0.01)]);
    for model in [part(&tilt()), skin, evaluate(&[])] {
        for cell in model.cells() {
            let point = cell.inner_point().unwrap();
            let holds = |owner: &OwnerId| model.solids()[owner.index()].contains(point).unwrap();
            assert!(
                (0..model.solids().len()).map(OwnerId::new).filter(holds).eq(cell.owners().iter().copied())
            );
        }
    }
}

/// By the shoelace formula on a fine polygon, so positive if it runs counter-clockwise.
fn signed_area(chain: &Chain, plane: &Frame) -> f64 {
    let points = chain.iter().flat_map(|&(edge, is_forward)| {
        let [start, end] = edge.range();
        let (from, to) = if is_forward { (start, end) } else { (end, start) };
        (0..2000).map(move |k| plane.to_local(edge.point_at(from + (to - from) * f64::from(k) / 2000.0)))
    });
    let points: Vec<Vec3> = points.inspect(|point| assert!(point.z.abs() < 1e-9)).collect();
    0.5 * points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| a.cross(*b).z).sum::<f64>()
}

#[test]
fn a_section_is_loops_with_the_material_on_their_left() {
    let (frame, model) = (tilt(), part(&tilt()));
    let level = |z: f64, up: Vec3| Frame::new(Vec3::Z * z, up, Vec3::X).unwrap();
    let upright = Frame::new(Vec3::Y * 3.0, Vec3::Y, Vec3::X).unwrap();
    let cases = [
        (level(5.0, Vec3::Z), 4, 400.0 - 33.0 * PI),
        (level(5.0, Vec3::NEG_Z), 4, 400.0 - 33.0 * PI),
        (level(10.0, Vec3::Z), 2, 400.0 - 9.0 * PI),
        (level(10.0, Vec3::NEG_Z), 1, 4.0 * PI),
        (upright, 1, 208.0),
        (level(50.0, Vec3::Z), 0, 0.0),
    ];
    for (plane, count, area) in cases.map(|(plane, count, area)| (frame.compose(&plane), count, area)) {
        let section = model.cross_section(&plane).unwrap();
        assert_eq!(section.loops().len(), count);
        assert_close(section.area(), area);
        assert!(
            (section.loops().iter().map(|chain| signed_area(chain, &plane)).sum::<f64>() - area).abs() < 1e-3
        );
    }
    let section = model.cross_section(&frame.compose(&level(5.0, Vec3::Z))).unwrap();
    let mut owners: Vec<_> =
        section.regions().iter().map(|region| (region.owners.len(), region.is_material)).collect();
    owners.sort_unstable();
    assert_eq!(owners, [(1, true), (1, true), (2, false), (2, false)]);
}

#[test]
fn a_long_chain_of_frames_stays_square_and_is_undone_by_its_inverse() {
    let step = Frame::new(Vec3::X * 0.1, Vec3::new(0.1, 0.2, 1.0), Vec3::new(1.0, 0.3, 0.0)).unwrap();
    let far = (0..10_000).fold(Frame::IDENTITY, |frame, _| frame.compose(&step));
    assert!(far.x().cross(far.y()).distance(far.z()) < 1e-15);
    let point = Vec3::new(1.0, 2.0, 3.0);
    assert!(tilt().compose(&step).to_world(point).distance(tilt().to_world(step.to_world(point))) < 1e-13);
    assert!(tilt().inverse().to_world(tilt().to_world(point)).distance(point) < 1e-13);
}

#[test]
fn ids_are_integers_too_and_foreign_ones_name_nothing() {
    let (large, small) = (part(&Frame::IDENTITY), evaluate(&[sphere([0.0; 3], 1.0)]));
    assert!(large.faces().all(|face| FaceId::from_bits(face.id().to_bits()) == Some(face.id())));
    assert_eq!(CellId::from_bits(3), None);
    let (face, key) = (large.faces().last().unwrap(), large.key_of(OwnerId::new(3)).unwrap());
    assert_eq!(SolidKey::from_bits(key.to_bits()), Some(key));
    assert!(small.face(face.id()).is_none() && small.face(FaceId::default()).is_none());
    assert!(small.edge(large.edges().last().unwrap().id()).is_none() && small.owner_of(key).is_none());
    assert!(small.skins_of(CellId::from_bits(u64::MAX), cellform_kernel::Merging::None).is_empty());
    let nobody = OwnerId::new(usize::MAX);
    assert_eq!(
        (small.cells_of(nobody).count(), small.faces_of(nobody).count(), small.key_of(nobody)),
        (0, 0, None)
    );
}

#[test]
fn questions_about_no_place_have_no_answer() {
    for model in [part(&tilt()), evaluate(&[])] {
        for bad in [Vec3::NAN, Vec3::INFINITY] {
            assert!(model.cast_ray(bad, Vec3::X).is_empty() && model.cast_ray(Vec3::ZERO, bad).is_empty());
            assert!(model.nearest(bad).is_none() && model.crossings(bad, Vec3::X).is_none());
            assert!(model.faces().all(|face| face.nearest(bad).is_finite()));
        }
        assert!(
            model.cast_ray(Vec3::ZERO, Vec3::ZERO).is_empty() && model.nearest(Vec3::splat(1e300)).is_none()
        );
    }
}

#[test]
fn the_faces_near_a_box_include_all_that_meet_it() {
    let model = part(&tilt());
    let point = tilt().to_world(Vec3::new(13.0, 10.0, 10.0));
    let near: Vec<_> = model.faces_near([Bounds { min: point - 0.1, max: point + 0.1 }]).collect();
    assert!(model.faces().all(|face| near.contains(&face) || face.nearest(point).distance(point) > 0.1));
    assert!(near.len() >= 3 && 2 * near.len() < model.faces().count());
}
