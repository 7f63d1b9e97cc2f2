//! Builders and random draws that the tests share.

use cellform_solver::{
    Body, Constraint, ConstraintId, Edit, Element, Expr, Geometry, Heading, Placement, Pose, Rule, Sense,
    Solution, Strength, Symbol, Symmetry, System, Variable, Vec3, vector,
};
use fastrand::Rng;

/// What "to rounding" allows at coordinates of about a hundred.
pub const ROUNDING: f64 = 1e-11;

#[track_caller]
pub fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= ROUNDING, "{actual} is not {expected}");
}

#[track_caller]
pub fn assert_at(actual: Vec3, expected: Vec3) {
    assert!(actual.distance(expected) <= ROUNDING, "{actual} is not {expected}");
}

/// `SEEDS=5000 cargo test` makes a longer run.
pub fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("SEEDS").map_or(default, |count| count.parse().unwrap())
}

pub fn strength(level: u8) -> Strength {
    Strength::new(level).unwrap()
}

pub fn draw_point(rng: &mut Rng) -> Vec3 {
    Vec3::new(rng.f64(), rng.f64(), rng.f64()) * 100.0 - 50.0
}

pub fn draw_direction(rng: &mut Rng) -> Vec3 {
    draw_point(rng).normalize()
}

pub fn draw_pose(rng: &mut Rng) -> Pose {
    let z = draw_direction(rng);
    let x = draw_direction(rng).cross(z).normalize();
    Pose { origin: draw_point(rng), x, y: z.cross(x), z }
}

pub fn pose_gap(a: Pose, b: Pose) -> f64 {
    [a.origin - b.origin, a.x - b.x, a.y - b.y, a.z - b.z].iter().map(|gap| gap.length()).sum()
}

#[track_caller]
pub fn assert_same(a: &Solution, b: &Solution, system: &System, tolerance: f64, context: &str) {
    assert_eq!(a.failures().collect::<Vec<_>>(), b.failures().collect::<Vec<_>>(), "{context}");
    assert!(system.constraints().all(|id| a.holds(id) == b.holds(id)), "{context}");
    assert_eq!(a.values().len(), b.values().len(), "{context}");
    for (a, b) in a.values().iter().zip(b.values()) {
        assert!((a - b).abs() <= tolerance || (a.is_nan() && b.is_nan()), "{context}: {a} is not {b}");
    }
    for body in (0..).map(Body::new).take_while(|body| system.body_name(*body).is_some()) {
        assert!(pose_gap(a.pose(body), b.pose(body)) <= tolerance, "{context}: {body:?}");
    }
}

/// The variables `a`, `b`, `c`, ... with these values and stays (0 for a fixed one).
pub fn letters(declared: &[(f64, u8)]) -> System {
    let mut system = System::new();
    let mut edit = system.edit();
    for (name, &(value, stay)) in ('a'..).zip(declared) {
        let variable = edit.variable(&name.to_string(), value);
        edit.stay(variable, Strength::new(stay));
    }
    edit.commit().unwrap();
    system
}

pub fn letter(name: char) -> Variable {
    Variable::new(name as usize - 'a' as usize)
}

pub fn rule(text: &str) -> Constraint {
    let mut look_up = |name: &str| Some(Symbol::Value(letter(name.chars().next()?).into()));
    Rule::parse(text).unwrap().bind(&mut look_up).unwrap()
}

/// Makes a change that must succeed.
#[track_caller]
pub fn change<T>(system: &mut System, make: impl FnOnce(&mut Edit) -> T) -> T {
    let mut edit = system.edit();
    let made = make(&mut edit);
    edit.commit().unwrap();
    made
}

/// Makes a change that may leave constraints broken.
#[track_caller]
pub fn force<T>(system: &mut System, make: impl FnOnce(&mut Edit) -> T) -> T {
    let mut edit = system.edit();
    let made = make(&mut edit);
    edit.commit_anyway().unwrap();
    made
}

/// A box from its origin along +x, +y and +z, with outward normals.
#[derive(Clone, Copy)]
pub struct Block {
    pub body: Body,
    pub left: Element,
    pub right: Element,
    pub front: Element,
    pub back: Element,
    pub bottom: Element,
    pub top: Element,
}

impl Block {
    pub fn new(edit: &mut Edit, name: &str, size: [Expr; 3], start: Placement) -> Block {
        let body = edit.body(name, start);
        let mut face = |name, axis: usize, is_far: bool| {
            let mut point = vector(Vec3::ZERO);
            if is_far {
                point[axis] = size[axis].clone();
            }
            let normal = vector(if is_far { Vec3::AXES[axis] } else { -Vec3::AXES[axis] });
            edit.element(body, name, Geometry::Plane { point, normal })
        };
        Block {
            body,
            left: face("left", 0, false),
            right: face("right", 0, true),
            front: face("front", 1, false),
            back: face("back", 1, true),
            bottom: face("bottom", 2, false),
            top: face("top", 2, true),
        }
    }

    /// The fixed 100 x 60 x 30 block called `base`.
    pub fn base(edit: &mut Edit, placement: Placement) -> Block {
        let base = Block::new(edit, "base", vector(Vec3::new(100.0, 60.0, 30.0)), placement);
        edit.fix(base.body, true);
        base
    }

    /// A 20 x 10 x 5 block that nothing holds yet.
    pub fn small(edit: &mut Edit, name: &str, start: Placement) -> Block {
        Block::new(edit, name, vector(Vec3::new(20.0, 10.0, 5.0)), start)
    }

    /// Stands it on `under`, `x` in from the left and `y` in from the front.
    pub fn stand_on(
        &self,
        edit: &mut Edit,
        under: &Block,
        x: impl Into<Expr>,
        y: impl Into<Expr>,
    ) -> [ConstraintId; 3] {
        [
            edit.add(Constraint::coplanar(self.bottom, under.top, Sense::Opposite)),
            edit.add(Constraint::offset(self.left, under.left, Sense::Same, x)),
            edit.add(Constraint::offset(self.front, under.front, Sense::Same, y)),
        ]
    }
}

/// A round feature on a block's top, placed as a model file would.
pub struct Boss {
    pub body: Body,
    pub centre: Element,
    pub axis: Element,
}

impl Boss {
    pub fn new(edit: &mut Edit, name: &str, on: &Block, start: Placement) -> Boss {
        let body = edit.body(name, start);
        edit.symmetry(body, Symmetry::Axial);
        edit.heading(body, Heading { toward: Some(on.left), reversed: true, ..Heading::default() });
        let bottom = edit.element(body, "bottom", Geometry::plane(Vec3::ZERO, -Vec3::Z));
        edit.add(Constraint::coplanar(bottom, on.top, Sense::Opposite));
        Boss {
            body,
            centre: edit.element(body, "origin", Geometry::point(Vec3::ZERO)),
            axis: edit.element(body, "axis", Geometry::axis(Vec3::ZERO, Vec3::Z)),
        }
    }

    pub fn inset(&self, edit: &mut Edit, from: Element, distance: impl Into<Expr>) -> ConstraintId {
        edit.add(Constraint::distance(from, self.centre, -distance.into()))
    }
}
