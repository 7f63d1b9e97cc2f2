//! Mates, and positions that are measured to one of a feature's own faces.

use cellform_kernel::{Nature, RESOLUTION, Vec3};
use cellform_solver::{Constraint, Element, Expr, Geometry, Motion, Sense};

use super::elements::{Sort, constant};
use super::numbers::strength;
use super::solids::shown;
use super::{Declarer, Item, Origin};
use crate::error::{Location, Result, Warning, fail};
use crate::expand::{FaceOrDatum, Place, Scope};
use crate::read::{Located, MateDef, MateKind};

fn reversed(sense: Sense) -> Sense {
    match sense {
        Sense::Same => Sense::Opposite,
        Sense::Opposite => Sense::Same,
        Sense::Either => Sense::Either,
    }
}

/// What the kind of mate needs, if these are not that.
fn misfit(def: &MateDef, sorts: [Sort; 2]) -> Option<&'static str> {
    let (flat, has) = (sorts == [Sort::Plane; 2], |sort| sorts.contains(&sort));
    let is_directed = sorts.iter().all(|sort| sort.has_direction());
    let round = is_directed && !has(Sort::Plane);
    let can_touch = !flat && !has(Sort::Point) && !has(Sort::Axis);
    match def.kind {
        MateKind::Coplanar if !flat => Some("a coplanar mate needs two flat faces"),
        MateKind::Coaxial if !round => Some("a coaxial mate needs two round faces or axes"),
        MateKind::Tangent if !can_touch => {
            Some("a tangent mate needs a cylinder or sphere, and another or a flat face")
        }
        MateKind::Tangent if def.sense == Some(Sense::Either) && !has(Sort::Plane) => {
            Some("`sense` must be `same` or `opposite` unless one face is flat")
        }
        MateKind::Parallel | MateKind::Perpendicular | MateKind::Angle if !is_directed => {
            Some("a point has no direction")
        }
        MateKind::Angle if def.about.is_some() && !flat && !round => {
            Some("`about` needs two flat faces or two axes")
        }
        MateKind::Distance if def.sense.is_some() && !flat => Some("`sense` needs two flat faces here"),
        MateKind::Parallel if def.sense.is_some() && !flat && !round => {
            Some("`sense` needs two flat faces or two axes")
        }
        _ => None,
    }
}

impl Declarer<'_> {
    pub(super) fn own_reference(&mut self, node: usize, name: &str, at: &Location) -> Result<FaceOrDatum> {
        let mut deferred_error = None;
        let reference = self.tree.own_reference(node, name, at, &mut deferred_error)?;
        self.deferred_error(Scope::Entry(node), deferred_error);
        Ok(reference)
    }

    pub(super) fn mate(&mut self, node: usize, index: usize, def: &MateDef) -> Result<()> {
        let at = &def.to.at;
        let references = [self.own_reference(node, &def.own, at)?, self.links[node].mates[index]];
        let ((own, own_sort), (to, sort)) =
            (self.element(references[0], at)?, self.element(references[1], at)?);
        if let Some(need) = misfit(def, [own_sort, sort]) {
            let [own, to] = references.map(|reference| self.tree.name_of(reference));
            let [own_sort, sort] = [own_sort, sort].map(Sort::in_words);
            fail!(Placement[&to], at, "{need}, but `{own}` is {own_sort} and `{to}` is {sort}");
        }
        let amount = match &def.amount {
            Some((amount, _)) => {
                self.bind(&amount.value, Scope::Entry(node), Item::Pose(node), &amount.at)?
            }
            None => Expr::default(),
        };
        let sense = def.sense.unwrap_or(Sense::Either);
        let constraint = match def.kind {
            MateKind::Coincident => Constraint::coincident(own, to),
            MateKind::Coplanar => Constraint::coplanar(own, to, sense),
            MateKind::Coaxial => Constraint::coaxial(own, to, sense),
            MateKind::Parallel => Constraint::parallel(own, to, sense),
            MateKind::Perpendicular => Constraint::perpendicular(own, to),
            MateKind::Angle => match &def.about {
                Some(about) => {
                    Constraint::parallel(own, self.turned(node, (references[1], about), amount)?, Sense::Same)
                }
                None => {
                    self.warn_of_folded_angle(def, (own_sort == Sort::Plane) == (sort == Sort::Plane));
                    Constraint::angle(own, to, amount)
                }
            },
            // Like a position, it runs from a face into the material.
            MateKind::Distance => match (own_sort, sort) {
                (Sort::Plane, Sort::Plane) => Constraint::offset(to, own, sense, -amount),
                (Sort::Plane, _) | (_, Sort::Plane) => Constraint::distance(to, own, -amount),
                _ => Constraint::distance(to, own, amount),
            },
            MateKind::Tangent => {
                let mut sense = def.sense.unwrap_or(Sense::Opposite);
                for (reference, sort) in references.into_iter().zip([own_sort, sort]) {
                    if sort != Sort::Plane && !self.is_convex(reference, at)? {
                        sense = reversed(sense);
                    }
                }
                Constraint::tangent(own, to, sense)
            }
        };
        self.add_mate(
            node,
            constraint.strength(strength(def.strength)),
            [own, to],
            Origin::Mate(node, index),
        );
        Ok(())
    }

    /// The face or axis `to`, turned counter-clockwise about another.
    fn turned(
        &mut self,
        node: usize,
        (to, about): (FaceOrDatum, &Located<String>),
        angle: Expr,
    ) -> Result<Element> {
        let (reference, at) = (self.named_guide(node, about)?, &about.at);
        let (axis, sort) = self.element(reference, at)?;
        let is_own = (node..node + self.tree.nodes[node].size).contains(&reference.node);
        if is_own || !sort.has_direction() {
            let name = &about.value;
            fail!(
                Placement[name],
                at,
                "`about` needs an axis or a flat face of another feature, and `{name}` is none"
            );
        }
        let (source, geometry, _) = self.geometry(to, at)?;
        let body = self.edit.copy(&self.tree.nodes[to.node].name, source, Motion::Turn { axis, angle });
        self.records.graph.refer(Item::Pose(node), axis);
        Ok(self.add_element(body, to.node, geometry))
    }

    /// An angle with nothing to be counted about has no sign.
    fn warn_of_folded_angle(&mut self, def: &MateDef, are_alike: bool) {
        let Some((amount, _)) = def.amount.as_ref().filter(|_| are_alike) else { return };
        if let Some(angle) = amount.value.literal().filter(|angle| !(0.0..=180.0).contains(angle)) {
            let folded = shown(180.0 - (angle.rem_euclid(360.0) - 180.0).abs());
            let message = format!(
                "an angle of {angle} is taken as {folded} to either side; `about` names the axis that it is counted round"
            );
            self.records.warnings.push(Warning { message, location: amount.at.clone() });
        }
    }

    /// The unit normal of a flat face towards its air side, in its feature's frame, if no number turns it.
    pub(super) fn local_normal(&mut self, reference: FaceOrDatum, at: &Location) -> Result<Option<Vec3>> {
        Ok(match self.geometry(reference, at)? {
            (body, Geometry::Plane { normal, .. }, _) if body.index() == reference.node => {
                constant(&normal).and_then(Vec3::try_normalize)
            }
            _ => None,
        })
    }

    /// Whether a face of `node` stays as it is when `node` turns about its z axis.
    pub(super) fn looks_along_z(&mut self, node: usize, own: FaceOrDatum, at: &Location) -> Result<bool> {
        let normal = self.local_normal(own, at)?.filter(|_| own.node == node);
        Ok(normal.is_some_and(|normal| normal.cross(Vec3::Z).length() < RESOLUTION))
    }

    /// Puts the own face `to` at a distance behind `from`. A flat one takes the turn if `may_turn`, which is
    /// then cleared.
    pub(super) fn measure_to(
        &mut self,
        node: usize,
        (from, to): (FaceOrDatum, &Located<String>),
        distance: Expr,
        may_turn: &mut bool,
    ) -> Result<(Constraint, Element)> {
        let (own_reference, plane) =
            (self.own_reference(node, &to.value, &to.at)?, self.plane(from, &to.at)?);
        let (own, sort) = self.element(own_reference, &to.at)?;
        let is_datum = matches!(own_reference.place, Place::Datum(_));
        let is_alone = own_reference.node == node && self.links[node].mates.is_empty();
        let constraint = match sort {
            Sort::Plane if *may_turn && is_alone && !self.looks_along_z(node, own_reference, &to.at)? => {
                *may_turn = false;
                let is_hollow = !is_datum && self.tree.nodes[node].instance.nature == Nature::Remove;
                let normals = self.local_normal(own_reference, &to.at)?.zip(self.local_normal(from, &to.at)?);
                // It is the near side, unless it is the far one with neither feature turned, as `right` is
                // from `base.left`.
                let outward = if is_hollow { -1.0 } else { 1.0 };
                let is_far = normals.is_some_and(|(own, from)| own.dot(from) * outward < -RESOLUTION);
                let sense = if is_far == is_hollow { Sense::Same } else { Sense::Opposite };
                Constraint::offset(plane, own, sense, -distance)
            }
            Sort::Cylinder => {
                Constraint::distance(plane, own, -(distance + self.radius(own_reference, &to.at)?))
            }
            Sort::Axis | Sort::Point | Sort::Sphere if !is_datum => {
                let name = self.tree.name_of(own_reference);
                fail!(
                    Placement[&name],
                    &to.at,
                    "a position is measured to a flat face or a cylinder, and `{name}` is neither"
                );
            }
            _ => Constraint::distance(plane, own, -distance),
        };
        Ok((constraint, own))
    }
}
