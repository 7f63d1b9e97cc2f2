//! The count of freedoms, held against the rank of a Jacobian that the test takes for itself.

use cellform_solver::{Body, Constraint, Edit, Geometry, Movement, Placement, Pose, Sense, System, Vec3};
use fastrand::Rng;

use crate::linkages::*;
use crate::support::*;

/// A point and a direction.
type Mark = (Vec3, Vec3);

#[derive(Clone, Copy, Debug)]
enum Kind {
    Angle,
    PointToPlane,
    PlaneToPoint,
    PointToPoint,
    PointToAxis,
    Parallel,
    Seat,
    Pin,
    Ball,
}
use Kind::*;

/// Between two bodies, the later first, with a mark in the frame of each.
struct Mate {
    kind: Kind,
    bodies: [usize; 2],
    marks: [Mark; 2],
}

impl Mate {
    /// One that holds at `poses`.
    fn draw(rng: &mut Rng, kind: Kind, bodies: [usize; 2], poses: &[Pose], earlier: &[Mate]) -> Mate {
        let mut own = (draw_point(rng), draw_direction(rng));
        // Mates on one face or point of a body are where closed forms take over.
        if let Some(known) = rng.choice(earlier).filter(|known| known.bodies[0] == bodies[0] && rng.bool()) {
            own = if rng.bool() { (known.marks[0].0, own.1) } else { (own.0, known.marks[0].1) };
        }
        let (point, direction) = (poses[bodies[0]].point(own.0), poses[bodies[0]].direction(own.1));
        let (point, direction) = match kind {
            Parallel | Seat | Pin | Ball => (point, direction),
            _ => (draw_point(rng), draw_direction(rng)),
        };
        let Pose { origin, x, y, z } = poses[bodies[1]];
        let local = |v: Vec3| Vec3::new(v.dot(x), v.dot(y), v.dot(z));
        Mate { kind, bodies, marks: [own, (local(point - origin), local(direction))] }
    }

    /// What it keeps constant, in units of about the same size.
    fn measures(&self, poses: &[Pose]) -> Vec<f64> {
        let [(p, a), (q, b)] = [0, 1].map(|k| {
            (poses[self.bodies[k]].point(self.marks[k].0), poses[self.bodies[k]].direction(self.marks[k].1))
        });
        let tilt = (a.cross(b) * 50.0).to_array();
        match self.kind {
            Angle => vec![a.dot(b).acos().to_degrees()],
            PointToPlane => vec![(p - q).dot(b)],
            PlaneToPoint => vec![(q - p).dot(a)],
            PointToPoint => vec![p.distance(q)],
            PointToAxis => vec![(p - q).cross(b).length()],
            Parallel => tilt.to_vec(),
            Seat => [&tilt[..], &[(p - q).dot(b)]].concat(),
            Pin => [tilt, (p - q).cross(b).to_array()].concat(),
            Ball => (p - q).to_array().to_vec(),
        }
    }

    fn declare(&self, edit: &mut Edit, poses: &[Pose]) {
        let point: fn(Vec3, Vec3) -> Geometry = |at, _| Geometry::point(at);
        let shapes: [fn(Vec3, Vec3) -> Geometry; 2] = match self.kind {
            Angle | Parallel | Seat => [Geometry::plane; 2],
            PointToPlane => [point, Geometry::plane],
            PlaneToPoint => [Geometry::plane, point],
            PointToPoint | Ball => [point; 2],
            PointToAxis => [point, Geometry::axis],
            Pin => [Geometry::axis; 2],
        };
        let [a, b] = [0, 1].map(|k| {
            edit.element(Body::new(self.bodies[k]), "", shapes[k](self.marks[k].0, self.marks[k].1))
        });
        edit.add(match self.kind {
            Angle => Constraint::angle(a, b, self.measures(poses)[0]),
            Parallel => Constraint::parallel(a, b, Sense::Same),
            Seat => Constraint::coplanar(a, b, Sense::Same),
            Pin => Constraint::coaxial(a, b, Sense::Same),
            Ball => Constraint::coincident(a, b),
            _ => Constraint::distance(a, b, self.measures(poses)[0]),
        });
    }
}

/// By central differences and Gram-Schmidt with pivoting. `None` where those do not make it clear.
fn rank(mates: &[&Mate], poses: &[Pose]) -> Option<usize> {
    const STEP: f64 = 1e-4;
    let measures = |column: usize, step: f64| {
        let (mut poses, axis) = (poses.to_vec(), Vec3::AXES[column % 3]);
        let pose = &mut poses[1 + column / 6];
        match column % 6 {
            0..3 => pose.origin += axis * step,
            _ => [&mut pose.x, &mut pose.y, &mut pose.z]
                .into_iter()
                .for_each(|v| *v = v.rotate_axis(axis, step / 50.0)),
        }
        mates.iter().flat_map(|mate| mate.measures(&poses)).chain([0.0]).collect::<Vec<_>>()
    };
    let slopes = |column| {
        measures(column, STEP).into_iter().zip(measures(column, -STEP)).map(|(a, b)| (a - b) / (2.0 * STEP))
    };
    let mut columns: Vec<Vec<f64>> =
        (0..6 * (poses.len() - 1)).map(|column| slopes(column).collect()).collect();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for rank in 0.. {
        columns.sort_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
        let pivot = columns.pop().unwrap_or_default();
        if dot(&pivot, &pivot).sqrt() < 1e-3 {
            return (dot(&pivot, &pivot).sqrt() < 1e-7).then_some(rank);
        }
        for column in &mut columns {
            let share = dot(column, &pivot) / dot(&pivot, &pivot);
            column.iter_mut().zip(&pivot).for_each(|(entry, along)| *entry -= share * along);
        }
    }
    None
}

#[test]
fn freedom_and_redundancy_agree_with_the_rank() {
    let (mut judged, mut screws, all) = (0, 0, seeds(800));
    for seed in all.clone() {
        let mut rng = Rng::with_seed(seed);
        let hidden: Vec<Pose> = (0..[2, 2, 3, 4][seed as usize % 4]).map(|_| draw_pose(&mut rng)).collect();
        let kinds =
            [Angle, Angle, PointToPlane, PlaneToPoint, PointToPoint, PointToAxis, Parallel, Seat, Pin, Ball];
        let mut mates: Vec<Mate> = Vec::new();
        for body in 1..hidden.len() {
            for _ in 0..rng.usize(1..=if seed % 4 == 0 { 7 } else { 4 }) {
                let (kind, other) =
                    (kinds[rng.usize(..if seed % 4 == 0 { 6 } else { 10 })], rng.usize(..body));
                mates.push(Mate::draw(&mut rng, kind, [body, other], &hidden, &mates));
            }
        }
        let mut system = System::new();
        force(&mut system, |edit| {
            edit.fixed_body("ground", hidden[0].into());
            for pose in &hidden[1..] {
                let start = Pose { origin: pose.origin + draw_direction(&mut rng), ..*pose };
                edit.body("body", Placement { angle: 2.0.into(), ..start.into() });
            }
            mates.iter().for_each(|mate| mate.declare(edit, &hidden));
        });
        if let Some(id) = system.constraints().find(|id| !system.solution().holds(*id)) {
            assert!(
                !system.is_impossible(id, system.solution()),
                "seed {seed}: the hidden poses are a solution"
            );
            continue;
        }
        let poses: Vec<Pose> =
            (0..hidden.len()).map(|body| system.solution().pose(Body::new(body))).collect();
        let redundant: Vec<usize> = system.redundant().into_iter().map(|id| id.index()).collect();
        let kept =
            mates.iter().enumerate().filter(|(index, _)| !redundant.contains(index)).map(|(_, mate)| mate);
        let Some((whole, rest)) =
            rank(&mates.iter().collect::<Vec<_>>(), &poses).zip(rank(&kept.collect::<Vec<_>>(), &poses))
        else {
            continue;
        };
        let freedoms = system.freedoms();
        assert_eq!(freedoms.len(), 6 * (poses.len() - 1) - whole, "seed {seed}");
        assert_eq!(rest, whole, "seed {seed}: the redundant mates were needed");
        screws +=
            freedoms.iter().filter(|freedom| matches!(freedom.movement, Movement::Screw { .. })).count();
        judged += 1;
    }
    assert!(judged * 100 >= all.end * 97 && screws > 0, "{judged} of {} were solved and clear", all.end);
}

#[test]
fn a_screw_is_described_by_its_axis_and_its_advance() {
    let mut system = System::new();
    change(&mut system, |edit| {
        let [ground, nut] =
            [edit.fixed_body("ground", Placement::default()), edit.body("nut", Placement::default())];
        let [bolt, bore] = [ground, nut].map(|body| pin(edit, body, Vec3::ZERO));
        edit.add(Constraint::coaxial(bore, bolt, Sense::Same));
        // At a radius of 10, the ramp rises by 1 in 4.
        let ramp = edit.element(ground, "ramp", Geometry::plane(Vec3::X * 10.0, Vec3::new(0.0, -1.0, 4.0)));
        let follower = edit.element(nut, "follower", Geometry::point(Vec3::X * 10.0));
        edit.add(Constraint::coincident(follower, ramp));
    });
    let [freedom] = &system.freedoms()[..] else { panic!("{:?}", system.freedoms()) };
    let Movement::Screw { point, direction, advance, .. } = freedom.movement else { panic!("{freedom}") };
    assert!(point.truncate().length() + direction.truncate().length() < 1e-9);
    assert!((advance - 2.5_f64.to_radians()).abs() < 1e-9, "{advance}");
    assert!(freedom.to_string().ends_with("advances 0.04363 along it for each degree"), "{freedom}");
}

#[test]
fn constraints_that_touch_are_both_needed_and_leave_no_freedom() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..20 {
        let (radius, pose) = (between(&mut rng, 1.0, 500.0), draw_pose(&mut rng));
        let mut system = System::new();
        let again = change(&mut system, |edit| {
            let [ground, ball] =
                [edit.fixed_body("ground", pose.into()), edit.body("ball", Placement::default())];
            edit.symmetry(ball, cellform_solver::Symmetry::Spherical);
            let [anchor, centre] =
                [ground, ball].map(|body| edit.element(body, "", Geometry::point(Vec3::ZERO)));
            let wall = edit.element(ground, "wall", Geometry::plane(Vec3::X * radius, Vec3::X));
            edit.add(Constraint::coincident(centre, wall));
            [(); 2].map(|()| edit.add(Constraint::distance(anchor, centre, radius)))[1]
        });
        assert_eq!((system.freedoms(), system.redundant()), (vec![], vec![again]), "radius {radius}");
    }
}

#[test]
fn links_in_a_line_have_the_freedom_that_they_can_use() {
    // Stretched out they are stuck, and a folded parallelogram can open in one way at a time.
    for (lengths, starts, freedoms) in
        [([30.0, 40.0, 30.0, 100.0], [0.0; 3], 0), ([30.0, 40.0, 30.0, 40.0], [0.0, 0.0, 180.0], 1)]
    {
        let mut system = System::new();
        change(&mut system, |edit| {
            let table = Table::new(edit);
            let [first, last] = [0.0, lengths[3]].map(|x| pin(edit, table.body, Vec3::X * x));
            let end = (0..3).fold(first, |on, k| table.link(edit, on, lengths[k], starts[k]).1);
            edit.add(Constraint::coaxial(end, last, Sense::Same));
        });
        assert_eq!((system.freedoms().len(), system.redundant()), (freedoms, vec![]));
    }
}
