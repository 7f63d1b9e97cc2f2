//! Points of a body's faces, by which they are picked.

use super::BodyFace;
use crate::Vec3;
use crate::geometry::Span;
use crate::numeric::roots::{opposite_signs, root_between};

const TRIES: usize = 24;

impl BodyFace<'_> {
    /// A point of it that is on no edge, unless the face is too narrow for one to be found.
    pub fn inner_point(self) -> Vec3 {
        let data = &self.body.0;
        let mut pieces = data.alone.iter().flat_map(|alone| alone.pieces_of(self.number));
        let inner = pieces.find_map(|piece| {
            let middle = piece.carrier().is_plane().then(|| piece.carrier().project(self.bounds().centre()));
            let mut points = middle.into_iter().chain((0..TRIES).map(|attempt| piece.likely_point(attempt)));
            points.find(|&point| piece.holds(point) == Some(true))
        });
        inner.unwrap_or(data.measures.faces[self.number].witness)
    }

    /// Its point that is nearest to another.
    pub fn nearest_point(self, point: Vec3) -> Vec3 {
        let (data, mut found) = (&self.body.0, Vec::new());
        let surface = &data.brep.faces[self.number].surface;
        let [least, most] = surface.form.v_range();
        let foot = if surface.is_plane() || surface.is_free() {
            surface.project(point)
        } else {
            surface.point(surface.polar(point).1, surface.v_of(point).clamp(least, most))
        };
        for piece in data.alone.iter().flat_map(|alone| alone.pieces_of(self.number)) {
            found.extend(piece.holds_roughly(foot).then_some(foot));
            piece.edges().for_each(|edge| add_feet(&edge.data().span, point, &mut found));
        }
        let nearest =
            found.into_iter().min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)));
        nearest.unwrap_or(data.measures.faces[self.number].witness)
    }
}

/// Adds a span's knots, and the places between them where its distance from a point turns.
fn add_feet(span: &Span, point: Vec3, found: &mut Vec<Vec3>) {
    let slope = |t: f64| {
        let (here, derivative) = span.curve.evaluate(t);
        (here - point).dot(derivative)
    };
    let knots: Vec<(f64, f64)> = span.curve.knots(span.range).into_iter().map(|t| (t, slope(t))).collect();
    let turns = knots.windows(2).filter(|pair| opposite_signs(pair[0].1, pair[1].1));
    let turns = turns.map(|pair| root_between(slope, pair[0], pair[1]));
    found.extend(knots.iter().map(|knot| knot.0).chain(turns).map(|t| span.curve.point(t)));
}
