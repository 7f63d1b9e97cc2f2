//! The thickness of a wall as a function of the axes.
//!
//! The kernel gives the two nearest points. To first order the wall changes only by how each of them
//! moves along the line between them. A point inside a face moves with that face. One on an edge or at a
//! vertex moves with all surfaces that meet there, whichever features they belong to.

use std::collections::BTreeSet;

use cellform_features::Part;
use cellform_interactions::{Evaluation, ThinWall};
use cellform_kernel::{Face, FaceSource, Side, Solid, Vec3};

use super::lessons::Firmness;
use super::outline::{Outline, offset};
use super::{Lessons, Relation, Site, SolidId, Tie, is_subtractive};
use crate::guard::Guard;
use crate::linear::{Condition, Linear, Source};

use crate::tolerance::{ON_SURFACE, SPANNED, STRICT};

/// A surface through a point, with the unit direction in which `offset` grows.
#[derive(Clone, Copy)]
struct Carrier {
    solid: SolidId,
    face: usize,
    normal: Vec3,
}

/// The factors that make `target` of up to three directions, if there are any.
fn factors(target: Vec3, directions: &[Vec3]) -> Option<Vec<f64>> {
    let [a, b, c] = match *directions {
        [a] => return (target.cross(a).length() <= SPANNED).then(|| vec![target.dot(a).signum()]),
        [a, b] => [a, b, a.cross(b).normalize_or_zero()],
        [a, b, c] => [a, b, c],
        _ => return None,
    };
    let volume = a.dot(b.cross(c));
    let all = [b.cross(c), c.cross(a), a.cross(b)].map(|dual| target.dot(dual) / volume);
    (volume.abs() > SPANNED && all[directions.len()..].iter().all(|rest| rest.abs() <= SPANNED))
        .then(|| all[..directions.len()].to_vec())
}

impl Site<'_> {
    /// Adds a condition for each wall that must last. Returns the pairs of features that have one.
    pub(super) fn walls(
        &self,
        evaluation: &Evaluation,
        (guard, lessons): (&Guard, &mut Lessons),
        blamed: &[&Tie],
        conditions: &mut Vec<Condition>,
    ) -> BTreeSet<[String; 2]> {
        let required = self.solved.min_walls().filter(|rule| rule.required).map(|rule| rule.thickness);
        let thickest = required.fold(guard.margin, f64::max);
        let mut walled = BTreeSet::new();
        for wall in evaluation.walls(thickest + self.surveyor.foresight.max(thickest / 2.0)) {
            let mut ties = blamed.iter().filter(|tie| tie.is_between(&wall.features));
            let is_kept = wall.minimum > 0.0 || guard.margin > 0.0 || self.parts_spaces(&wall, guard);
            if !is_kept || ties.clone().any(|tie| tie.relation == Relation::Meeting) {
                continue;
            }
            if let Some(tie) = ties.next().filter(|_| wall.thickness < STRICT / 2.0) {
                lessons.settle(tie, Firmness::Strict);
            }
            let Some(slopes) = self.thickness_slopes(evaluation, &wall) else { continue };
            let ([a, b], [of_a, of_b]) = (&wall.features, &wall.faces);
            let name = format!("the wall between `{a}.{of_a}` and `{b}.{of_b}`");
            let over = |least: f64, more: Vec<(usize, f64)>| {
                Linear::through(self.point, wall.thickness - least, slopes.iter().copied().chain(more))
            };
            let least = wall.minimum.max(lessons.gap_between(&wall.features));
            let label =
                if wall.minimum > 0.0 { format!("{name}, of at least {least}") } else { name.clone() };
            conditions.push(Condition::new(
                label,
                Source::Wall,
                over(least, self.min_wall_slopes(wall.rule)),
            ));
            if guard.margin > least {
                let unchanged = guard.below_margin.of(&wall).map(|thickness| over(thickness, Vec::new()));
                let mut ways: Vec<Vec<Linear>> =
                    unchanged.map(|excess| vec![excess.negated(), excess]).collect();
                // With too many such choices the first is taken, which must not freeze a wall that has to grow.
                let is_unchanged = guard.below_margin.has(&wall) && wall.thickness >= least;
                ways.insert(if is_unchanged { ways.len() } else { 0 }, vec![over(guard.margin, Vec::new())]);
                let label = format!("{name}, with a margin of {}", guard.margin);
                conditions.push(Condition { label, source: Source::Wall, ways });
            }
            walled.insert(wall.features);
        }
        walled
    }

    /// Whether to go through the wall would join two features, or open one to the outside.
    fn parts_spaces(&self, wall: &ThinWall, guard: &Guard) -> bool {
        let [Some(a), Some(b)] = wall.features.each_ref().map(|name| self.solved.find(name)) else {
            return false;
        };
        match (is_subtractive(a), is_subtractive(b)) {
            (true, true) => !guard.may_join(a, b),
            (true, false) => !a.class().is_plain(),
            (false, true) => !b.class().is_plain(),
            (false, false) => false,
        }
    }

    fn thickness_slopes(&self, evaluation: &Evaluation, wall: &ThinWall) -> Option<Vec<(usize, f64)>> {
        let (part, model) = evaluation.parts().nth(wall.part)?;
        let (faces, [from, to]) =
            ([model.face(wall.cell_faces[0])?, model.face(wall.cell_faces[1])?], wall.points);
        let inward =
            |face: Face| face.normal_at(from) * if face.cell(Side::Front).is_material() { 1.0 } else { -1.0 };
        let directions = match wall.thickness > ON_SURFACE {
            true => vec![(to - from).normalize()],
            // Of two faces that touch, at least one mostly does so away from its edges.
            false => vec![inward(faces[0]), -inward(faces[1])],
        };
        directions.into_iter().find_map(|across| {
            let near = self.retreat(part, (faces[0], &wall.features[0]), from, across)?;
            Some([near, self.retreat(part, (faces[1], &wall.features[1]), to, -across)?].concat())
        })
    }

    /// How fast the end of a wall at `point` moves against the direction `across`.
    fn retreat(
        &self,
        part: Part,
        (face, feature): (Face, &str),
        point: Vec3,
        across: Vec3,
    ) -> Option<Vec<(usize, f64)>> {
        let carrier = |face: Face, source: &FaceSource| {
            let feature = part.feature_of(source.owner);
            let solid = SolidId {
                feature: feature.id(),
                nth: feature.owners().position(|owner| owner == source.owner)?,
            };
            let distance = |point: Vec3| offset(self.solid(solid), source.face, point);
            (distance(point).abs() <= ON_SURFACE).then(|| {
                let normal = face.normal_at(point);
                Carrier {
                    solid,
                    face: source.face,
                    normal: normal * distance(point + normal * STRICT).signum(),
                }
            })
        };
        let own = carrier(
            face,
            face.sources().iter().rfind(|source| part.feature_of(source.owner).name() == feature)?,
        )?;
        if let Some(slopes) = self.apex_retreat(own, point, across) {
            return Some(slopes);
        }
        let with = |carriers: &[Carrier]| {
            let factors =
                factors(across, &carriers.iter().map(|carrier| carrier.normal).collect::<Vec<_>>())?;
            let term = |(carrier, factor): (&Carrier, f64)| {
                self.slopes([carrier.solid], |[solid]| factor * offset(solid, carrier.face, point))
            };
            Some(carriers.iter().zip(factors).flat_map(term).collect())
        };
        with(&[own]).or_else(|| {
            let beside = face.edges().flat_map(|edge| edge.radial_faces());
            let others: Vec<Carrier> = (beside
                .filter(|other| other.id() != face.id() && other.is_boundary()))
            .filter_map(|other| carrier(other, other.sources().last()?))
            .collect();
            let mut pairs =
                others.iter().enumerate().flat_map(|(k, &a)| others[..k].iter().map(move |&b| [own, a, b]));
            others
                .iter()
                .find_map(|&other| with(&[own, other]))
                .or_else(|| pairs.find_map(|three| with(&three)))
        })
    }

    /// The same for the tip of a cone, which has no normal. None for any other point.
    fn apex_retreat(&self, own: Carrier, point: Vec3, across: Vec3) -> Option<Vec<(usize, f64)>> {
        let local = self.solid(own.solid).frame.to_local(point);
        if local.truncate().length() > ON_SURFACE {
            return None;
        }
        let apex = |solid: &Solid| {
            let side =
                *Outline::of(&solid.shape).filter(|outline| outline.height.is_none())?.sides.get(own.face)?;
            let is_cone = side.is_straight() && side.start.y != side.end.y;
            let tip = [side.start, side.end].into_iter().find(|end| is_cone && end.x.abs() <= ON_SURFACE)?;
            Some(solid.frame.to_world(Vec3::Z * tip.y))
        };
        apex(self.solid(own.solid))?;
        Some(
            self.slopes([own.solid], |[solid]| {
                apex(solid).map_or(f64::NAN, |apex| -across.dot(apex - point))
            }),
        )
    }
}
