//! The faces round each axis, as lines and arcs in (radius, height).

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use cellform_kernel::{CurveGeometry, Frame, Vec3};
use glam::DVec2;

use crate::outline::Side;
use crate::part::samples::Samples;
use crate::part::{Part, Surface};
use crate::space::{Axis, Span};
use crate::tolerance::{LEAST_SIZE, LENGTH, parallel, same};

/// A face that is turned. The material is on its left.
#[derive(Clone, Debug)]
pub struct Meridian {
    pub side: Side,
    /// Several, where other features have cut one surface to pieces.
    pub faces: Vec<usize>,
}

impl Meridian {
    pub fn heights(&self) -> Span {
        Span::of([self.side.start.y, self.side.end.y])
    }

    /// Whether it looks away from the axis.
    pub fn is_outer(&self) -> bool {
        self.side.end.y > self.side.start.y
    }

    /// That of a cylinder.
    pub fn radius(&self) -> Option<f64> {
        (self.side.is_line() && self.side.start.x == self.side.end.x).then_some(self.side.start.x)
    }

    /// Takes in one that overlaps it on the same line, or is the same arc.
    fn absorb(&mut self, other: &Meridian) -> bool {
        let (own, theirs) = (self.side, other.side);
        if own.is_line() && theirs.is_line() {
            let is_on = |point: DVec2| own.direction().perp_dot(point - own.start).abs() <= LENGTH;
            if !(is_on(theirs.start) && is_on(theirs.end) && self.is_outer() == other.is_outer())
                || self.heights().intersection(other.heights()).length() < -LENGTH
            {
                return false;
            }
            let is_ahead = |a: DVec2, b: DVec2| own.direction().dot(a - b) > 0.0;
            let start = if is_ahead(own.start, theirs.start) { theirs.start } else { own.start };
            let end = if is_ahead(theirs.end, own.end) { theirs.end } else { own.end };
            self.side = Side::line(start, self.radius().map_or(end, |_| DVec2::new(start.x, end.y)));
        } else if [0.0, 0.5, 1.0].iter().any(|&share| own.at(share).distance(theirs.at(share)) > LENGTH) {
            return false;
        }
        self.faces.extend(&other.faces);
        true
    }
}

/// An axis with the faces that are turned about it.
pub struct Spindle {
    /// Its origin is the point of the axis that is nearest to the world's, so heights are those of a view.
    pub frame: Frame,
    pub meridians: Vec<Meridian>,
}

/// The angles round a torus's tube, or up a sphere, that a face covers.
fn covered(edges: impl Iterator<Item = f64>, inner: &[f64], is_sphere: bool) -> Span {
    let mut marks: Vec<f64> =
        edges.chain([-FRAC_PI_2, FRAC_PI_2].into_iter().filter(|_| is_sphere)).collect();
    marks.sort_by(f64::total_cmp);
    marks.dedup_by(|a, b| *a - *b < 1e-9);
    let Some(&first) = marks.first() else { return Span::new(-PI, PI) };
    marks.push(first + TAU);
    let gaps = || marks.windows(2).map(|pair| Span::new(pair[0], pair[1]));
    let holds = |gap: &Span| {
        inner.iter().any(|angle| (1e-8..gap.length() - 1e-8).contains(&(angle - gap.low).rem_euclid(TAU)))
    };
    if is_sphere {
        return gaps()
            .filter(|gap| gap.high < PI && (holds(gap) || gap.low > -FRAC_PI_2 && gap.high < FRAC_PI_2))
            .fold(Span::EMPTY, Span::union);
    }
    let widest = gaps().filter(|gap| !holds(gap)).max_by(|a, b| a.length().total_cmp(&b.length()));
    widest.map_or(Span::new(-PI, PI), |gap| Span::new(gap.high, gap.low + TAU))
}

/// Two halves for a whole torus.
fn sides(part: &Part, samples: &Samples, index: usize, spindle: Axis) -> Vec<Side> {
    let face = &part.faces[index];
    let straight = |radius_at: &dyn Fn(f64) -> f64| {
        let heights = part.face_extent(index, spindle.direction);
        let [start, end] = [heights.low, heights.high].map(|height| {
            DVec2::new(Some(radius_at(height)).filter(|&radius| radius > LENGTH).unwrap_or(0.0), height)
        });
        vec![Side::line(start, end)]
    };
    let outward = match face.surface {
        Surface::Cylinder { radius, .. } => straight(&|_| radius),
        Surface::Cone { axis, radius, slope } => {
            let (start, sign) =
                (spindle.meridian(axis.point).y, axis.direction.dot(spindle.direction).signum());
            straight(&|height| radius + slope * sign * (height - start))
        }
        Surface::Round { axis, major, minor } => {
            let centre = DVec2::new(major, spindle.meridian(axis.point).y);
            let angle = |point: &Vec3| (spindle.meridian(*point) - centre).to_angle();
            let inner: Vec<f64> =
                samples.of_face[index].0.clone().map(|k| angle(&samples.points[2 * k])).collect();
            let range = covered(face.points.iter().map(angle), &inner, major == 0.0);
            let at = |share: f64| {
                let point = centre + DVec2::from_angle(range.at(share)) * minor;
                if point.x.abs() <= LENGTH { DVec2::new(0.0, point.y) } else { point }
            };
            let pieces: &[[f64; 2]] =
                if range.length() > 0.97 * TAU { &[[0.0, 0.5], [0.5, 1.0]] } else { &[[0.0, 1.0]] };
            pieces
                .iter()
                .map(|&[from, to]| Side::new(at(from), at(to), ((to - from) * range.length() / 4.0).tan()))
                .collect()
        }
        Surface::Plane { .. } | Surface::Unknown => Vec::new(),
    };
    let sound = outward.into_iter().filter(|side| side.chord() > LEAST_SIZE);
    sound.map(|side| if face.is_hollow { side.reversed() } else { side }).collect()
}

/// A sphere is turned about the axis of its largest circular edge that is a whole circle, or else about any.
fn axis_of(part: &Part, index: usize) -> Option<Axis> {
    let face = &part.faces[index];
    match face.surface {
        Surface::Round { axis, major: 0.0, .. } => {
            let circles = face.edges().map(|edge| &part.edges[edge]).filter_map(|edge| match edge.curve {
                CurveGeometry::Circle { frame, .. } => Some((frame.z(), edge.length())),
                _ => None,
            });
            let longest = circles.max_by(|a, b| a.1.total_cmp(&b.1));
            Some(Axis { direction: longest.map_or(part.axes.z(), |(direction, _)| direction), ..axis })
        }
        Surface::Cylinder { axis, .. } | Surface::Cone { axis, .. } | Surface::Round { axis, .. } => {
            Some(axis)
        }
        Surface::Plane { .. } | Surface::Unknown => None,
    }
}

pub fn spindles(part: &Part, samples: &Samples) -> Vec<Spindle> {
    let mut spindles: Vec<Spindle> = Vec::new();
    for face in 0..part.faces.len() {
        let Some(axis) = axis_of(part, face) else { continue };
        let known = spindles.iter().position(|known| {
            parallel(known.frame.z(), axis.direction)
                && same(Axis::of(&known.frame).meridian(axis.point).x, 0.0)
        });
        let place = known.unwrap_or_else(|| {
            let direction = part.upright(axis.direction);
            let frame = part.frame_along(axis.point.reject_from_normalized(direction), direction);
            spindles.push(Spindle { frame, meridians: Vec::new() });
            spindles.len() - 1
        });
        let Spindle { frame, meridians } = &mut spindles[place];
        for side in sides(part, samples, face, Axis::of(frame)) {
            let mut new = Meridian { side, faces: vec![face] };
            meridians.retain(|known| !new.absorb(known));
            meridians.push(new);
        }
    }
    spindles
}
