//! Judges a result by the features' own numbers, with none of the kernel's geometry.

use std::f64::consts::{PI, TAU};

use cellform_kernel::{CellularModel, OwnerId, RESOLUTION, Vec3};
use fastrand::Rng;
use glam::DVec2;

use crate::draw::{direction, log_uniform};
use crate::verify::{Failure, RELATIVE_ERROR, require};
use crate::{Feature, Model};

/// How many edges have a point on them, and a point beside them, judged.
const POINTS: usize = 16;
/// A point this near to a feature's boundary is on it.
const ON_BOUNDARY: f64 = 8.0 * RESOLUTION;
/// Of Simpson's rule along one side of a profile.
const PANELS: u32 = 1024;

/// What a family knows of its model.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expected {
    /// Of the material, with the share by which it may be off.
    pub volume: Option<(f64, f64)>,
    /// Those that have owners.
    pub cells: Option<usize>,
    pub lumps: Option<usize>,
}

impl Expected {
    pub fn volume(volume: f64, tolerance: f64) -> Expected {
        Expected { volume: Some((volume, tolerance)), ..Expected::default() }
    }
}

/// A side of an outline.
struct Side {
    start: DVec2,
    end: DVec2,
    bulge: f64,
}

impl Side {
    /// The point at `t` from -1 to 1, and the derivative. The middle of the chord is the origin of
    /// the formula, which suits the flattest arc.
    fn at(&self, t: f64) -> (DVec2, DVec2) {
        let (middle, half) = (0.5 * (self.start + self.end), 0.5 * (self.end - self.start));
        if self.bulge == 0.0 {
            return (middle + half * t, half);
        }
        let angle = 2.0 * self.bulge.atan();
        let rise = 2.0 * (0.5 * angle * (1.0 + t)).sin() * (0.5 * angle * (1.0 - t)).sin();
        let (sin, cos) = (angle * t).sin_cos();
        let (along, out) = (half / angle.sin(), -half.perp() / angle.sin());
        (middle + along * sin + out * rise, (along * cos - out * sin) * angle)
    }

    /// The distance from a point, and the angle that the side turns through as seen from there.
    fn seen_from(&self, point: DVec2) -> (f64, f64) {
        let (a, b, chord) = (self.start - point, self.end - point, self.end - self.start);
        let turn = a.perp_dot(b).atan2(a.dot(b));
        if self.bulge == 0.0 {
            return ((a - chord * (a.dot(chord) / chord.length_squared()).clamp(-1.0, 0.0)).length(), turn);
        }
        let centre = 0.5 * (a + b) + chord.perp() * (0.25 * (1.0 / self.bulge - self.bulge));
        let radius = centre.distance(a);
        let is_on_arc = chord.perp_dot(centre - centre.normalize() * radius - a) * self.bulge <= 0.0;
        let distance = if is_on_arc { (centre.length() - radius).abs() } else { a.length().min(b.length()) };
        let is_in_segment = centre.length() < radius && turn * self.bulge < 0.0;
        (distance, turn + if is_in_segment { TAU * self.bulge.signum() } else { 0.0 })
    }
}

/// The outline that a feature sweeps, and how far along its axis unless it is turned.
fn sweep(feature: &Feature) -> (Vec<Side>, Option<f64>) {
    let [length, width, height, radius, top, major, minor] = feature.sizes();
    let corners = |corners: [[f64; 2]; 4]| corners.map(|[x, y]| [x, y, 0.0]).to_vec();
    let (points, height) = match feature.class.as_str() {
        "block" => (corners([[0., 0.], [length, 0.], [length, width], [0., width]]), Some(height)),
        "cylinder" => (corners([[0., 0.], [radius, 0.], [radius, height], [0., height]]), None),
        "cone" => (corners([[0., 0.], [radius, 0.], [top, height], [0., height]]), None),
        "sphere" => (vec![[0., -radius, 1.], [0., radius, 0.]], None),
        "torus" => (vec![[major, -minor, 1.], [major, minor, 1.]], None),
        _ => (feature.profile.clone().unwrap_or_default(), feature.height),
    };
    let sides = points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| Side {
        start: DVec2::new(a[0], a[1]),
        end: DVec2::new(b[0], b[1]),
        bulge: a[2],
    });
    (sides.filter(|side| side.start != side.end).collect(), height)
}

/// By Simpson's rule round the outline.
pub fn volume_of(feature: &Feature) -> f64 {
    let (sides, height) = sweep(feature);
    let term = |side: &Side, k: u32| {
        let (point, derivative) = side.at(2.0 * f64::from(k) / f64::from(PANELS) - 1.0);
        let weight = if k.is_multiple_of(PANELS) { 1.0 } else { f64::from(2 + 2 * (k % 2)) };
        weight * derivative.y * point.x * height.unwrap_or(PI * point.x)
    };
    let sum: f64 = sides.iter().flat_map(|side| (0..=PANELS).map(move |k| term(side, k))).sum();
    (sum * 2.0 / f64::from(3 * PANELS)).abs()
}

/// Negative inside. Outside an extrusion's edge it is a little short.
pub fn signed_distance(feature: &Feature, point: Vec3) -> f64 {
    let ((sides, height), local) = (sweep(feature), feature.frame().to_local(point));
    let flat = if height.is_some() { local.truncate() } else { DVec2::new(local.x.hypot(local.y), local.z) };
    let (mut least, mut winding) = (f64::INFINITY, 0.0);
    for side in &sides {
        let (distance, turn) = side.seen_from(flat);
        let is_axis = height.is_none() && side.start.x == 0.0 && side.end.x == 0.0 && side.bulge == 0.0;
        (least, winding) = (if is_axis { least } else { least.min(distance) }, winding + turn);
    }
    let across = if winding.abs() > 0.5 * PI { -least } else { least };
    height.map_or(across, |height| across.max(-local.z).max(local.z - height))
}

/// The result has what its family expects, each feature's cells fill it, edges lie on the features
/// whose faces meet there, and points beside edges are in the cells that they should be.
pub fn judge(
    model: &Model,
    result: &CellularModel,
    expected: Expected,
    rng: &mut Rng,
) -> Result<(), Failure> {
    if let Some((volume, tolerance)) = expected.volume {
        let found = result.volume();
        require((found - volume).abs() <= tolerance * volume, || format!("volume {found}, not {volume}"))?;
    }
    let cells = result.cells().filter(|cell| !cell.owners().is_empty()).count();
    for (name, found, wanted) in
        [("cells", cells, expected.cells), ("lumps", result.lumps().len(), expected.lumps)]
    {
        require(wanted.is_none_or(|wanted| wanted == found), || format!("{found} {name}, not {wanted:?}"))?;
    }
    for (index, feature) in model.features.iter().enumerate() {
        let (owner, exact) = (OwnerId::new(index), volume_of(feature));
        let found: f64 = result.cells_of(owner).map(|cell| cell.volume()).sum();
        // Only a face that was merged with another may have moved, and by the resolution.
        let merged = result.faces_of(owner).filter(|(face, _)| face.sources().len() > 1);
        let slack = RELATIVE_ERROR * exact + RESOLUTION * merged.map(|(face, _)| face.area()).sum::<f64>();
        let slack = slack.max(expected.volume.map_or(0.0, |(_, tolerance)| tolerance * exact));
        require((found - exact).abs() <= slack, || format!("{} holds {found}, not {exact}", feature.name))?;
    }
    let edges: Vec<_> = result.edges().collect();
    for _ in 0..POINTS.min(4 * edges.len()) {
        let edge = edges[rng.usize(..edges.len())];
        let [start, end] = edge.range();
        let point = edge.point_at(start + (end - start) * rng.f64());
        for source in edge.radial_faces().flat_map(|face| face.sources()) {
            let feature = &model.features[source.owner.index()];
            let distance = signed_distance(feature, point);
            require(distance.abs() <= ON_BOUNDARY, || format!("{point} is {distance} off {}", feature.name))?;
        }
        classify(model, result, point + direction(rng) * log_uniform(rng, 1e-5, 1.0))?;
    }
    Ok(())
}

fn classify(model: &Model, result: &CellularModel, point: Vec3) -> Result<(), Failure> {
    let distances: Vec<f64> = model.features.iter().map(|feature| signed_distance(feature, point)).collect();
    if distances.iter().any(|distance| distance.abs() <= ON_BOUNDARY) {
        return Ok(());
    }
    let expected: Vec<OwnerId> =
        (0..distances.len()).filter(|&k| distances[k] < 0.0).map(OwnerId::new).collect();
    let found = result.cell_at(point).map(|cell| cell.owners());
    require(found == Some(&expected), || format!("{point} is in {found:?}, not in {expected:?}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_torus_has_its_volume_and_distances() {
        let torus = Feature::torus(Vec3::X, 5.0, 2.0);
        assert!((volume_of(&torus) / (40.0 * PI * PI) - 1.0).abs() < 1e-11);
        let found = [1.0, 5.5, 7.0, 9.0].map(|x| signed_distance(&torus, Vec3::X * x));
        assert_eq!(found, [3.0, -1.5, -1.0, 1.0]);
    }

    #[test]
    fn the_cells_of_another_model_are_found_wrong() {
        let pair = |x: f64| Model::of([Feature::ball(Vec3::ZERO, 2.0), Feature::ball(Vec3::X * x, 1.0)]);
        let result = CellularModel::evaluate(&pair(2.0).solids()).unwrap();
        let verdict = |x| judge(&pair(x), &result, Expected::default(), &mut Rng::with_seed(1));
        assert!(verdict(2.0).is_ok() && verdict(2.0001).is_err());
    }
}
