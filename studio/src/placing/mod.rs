//! A new feature from a class and a picked point.

mod site;
mod sizes;

use cellform_features::{Class, Edit, Feature, FeatureSpec, Model, Plane, Solved, Value};
use cellform_interactions::Evaluation;
use cellform_kernel::{Bounds, Nature, Shape, Vec3};

use crate::Error;
use crate::tolerance::{ALIGNED, PROBE, tidy};
use site::{Reference, Site, name_of};
use sizes::{first_sizes, round_size};

/// An edit that adds a feature of a class on a face, as near to `point` as its class allows.
///
/// `face` is written `feature.face`, and `evaluation` is that of `model`. The new feature has an unused name
/// and sizes in proportion to the picked one. It is attached by all its openings, so a through hole stays
/// through, and is positioned from the faces around it.
pub fn feature_on_face(
    model: &Model,
    evaluation: &Evaluation,
    class: &str,
    face: &str,
    point: Vec3,
) -> Result<Edit, Error> {
    let (class, solved) = (model.class(class)?, evaluation.solved());
    if !is_placeable(class) {
        return Err(Error::request(format!("a `{}` must be written in the file", class.name())));
    }
    let picked = face.rsplit_once('.').and_then(|(feature, face)| solved.find(feature)?.face(face));
    let face = picked.ok_or_else(|| Error::request(format!("the model has no face `{face}`")))?;
    let part = face.feature().part().name();
    let cells = evaluation.parts().find(|(other, _)| other.name() == part).map(|(_, cells)| cells);
    let site = Site { face, point, cells: cells.ok_or_else(|| Error::request("the face is in no part"))? };

    let spec = FeatureSpec::new(&unused_name(model, solved, part, class.name()), class.name());
    let mut draft = Draft { class, spec, unit: unit(face.feature()), attached: vec![], sizes: vec![] };
    match face.plane() {
        Some(plane) if draft.is_ring() => draft.around(&site, plane)?,
        Some(plane) => draft.on_plane(&site, plane)?,
        None => draft.on_cylinder(&site)?,
    }
    let member = draft.sized();
    Ok(if part.is_empty() {
        Edit::AddFeature(member)
    } else {
        Edit::AddMember { feature: part.into(), member }
    })
}

/// Whether a click gives enough to make one. A profile has to be written.
pub(crate) fn is_placeable(class: &Class) -> bool {
    let needs_profile = class.parameters().iter().any(|p| p.kind() == "profile" && p.default().is_none());
    !class.is_abstract() && !needs_profile
}

fn unused_name(model: &Model, solved: &Solved, part: &str, class: &str) -> String {
    let is_unused = |name: &String| {
        let full = if part.is_empty() { name.clone() } else { format!("{part}.{name}") };
        // A group, and a feature whose condition is false, have numbers but are not among the features.
        solved.find(&full).is_none()
            && model.number(&format!("{full}.angle")).is_err()
            && model.parameter(name).is_err()
    };
    (1..).map(|count| format!("{class}{count}")).find(is_unused).unwrap_or_default()
}

/// A size that looks right on a feature.
fn unit(feature: Feature) -> f64 {
    let boxes = feature.solids().iter().filter_map(|solid| solid.bounds().ok());
    let mut sides = boxes.fold(Vec3::ZERO, |most, Bounds { min, max }| most.max(max - min)).to_array();
    sides.sort_by(f64::total_cmp);
    round_size((sides[1] / 4.0).min(sides[0]).max(PROBE))
}

struct Draft<'a> {
    class: &'a Class,
    spec: FeatureSpec,
    unit: f64,
    attached: Vec<String>,
    sizes: Vec<(&'a str, f64)>,
}

impl<'a> Draft<'a> {
    fn change(&mut self, change: impl FnOnce(FeatureSpec) -> FeatureSpec) {
        self.spec = change(self.spec.clone());
    }

    fn attach(&mut self, face: &str, target: &str) {
        self.change(|spec| spec.attach(face, target));
        self.attached.push(face.into());
    }

    fn position(&mut self, from: &Reference, point: Vec3) {
        let step = round_size(self.unit / 10.0);
        self.change(|spec| spec.position(&from.name, tidy((from.distance(point) / step).round() * step)));
    }

    fn opens(&self, name: &str) -> bool {
        self.class.faces().iter().any(|face| face.opening && face.name == name)
    }

    /// Whether it is cut around a shaft or into a bore.
    fn is_ring(&self) -> bool {
        ["side", "outer", "inner"].iter().any(|face| self.opens(face))
    }

    /// The face that goes on the picked one.
    fn seat(&self) -> Option<String> {
        let wanted = if self.class.nature() == Some(Nature::Remove) { "top" } else { "bottom" };
        let own = self.class.faces().into_iter().map(|face| face.name).find(|name| name == wanted);
        own.or_else(|| self.class.member_faces().next().map(|(name, _)| name.into()))
    }

    fn lacks(&self, site: &Site, what: &str) -> Error {
        Error::request(format!(
            "a `{}` needs {what}, and `{}` has none",
            self.class.name(),
            name_of(site.face)
        ))
    }

    fn on_plane(&mut self, site: &Site, plane: Plane) -> Result<(), Error> {
        let (normal, point) = (plane.air, site.point - plane.air * (site.point - plane.point).dot(plane.air));
        let Some(seat) = self.seat() else {
            let at = point.to_array().map(|value| tidy((value * 10.0).round() / 10.0));
            self.change(|spec| spec.set("at", at).set("axis", normal.to_array().map(tidy)));
            return Ok(());
        };
        self.attach(&seat, &name_of(site.face));
        if seat == "top" && self.opens("bottom") {
            let exit = site.exit(point, -normal).ok_or_else(|| self.lacks(site, "a parallel face behind"))?;
            self.attach("bottom", &exit.name);
        }
        let mut fixed = vec![normal];
        if self.opens("left") || self.opens("front") {
            fixed.extend(self.along_edge(site, normal)?);
        }
        while let Some(from) = site.origin(&fixed) {
            self.position(&from, point);
            fixed.push(from.plane.air);
        }
        Ok(())
    }

    /// Attaches the open sides of a slot, step or edge feature. Returns the directions that this fixes.
    fn along_edge(&mut self, site: &Site, normal: Vec3) -> Result<Vec<Vec3>, Error> {
        let is_added = self.class.nature() == Some(Nature::Add);
        // A cut runs out through a face that has the point behind it; a fillet leans on one that faces it.
        let side = if is_added { -1.0 } else { 1.0 };
        let gap = |wall: &Reference| side * wall.distance(site.point);
        let mut walls = site.walls(&[normal]);
        if is_added {
            let others = site.face.feature().dependents().flat_map(|other| other.faces());
            let planes =
                others.filter_map(|face| Some(Reference { name: name_of(face), plane: face.plane()? }));
            walls.extend(planes.filter(|wall| wall.plane.air.dot(normal).abs() < ALIGNED));
        }
        let nearest =
            walls.into_iter().filter(|wall| gap(wall) > -PROBE).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let wall = nearest.ok_or_else(|| self.lacks(site, "a straight edge"))?;
        let (x, mut fixed) = if self.opens("front") {
            self.attach("front", &wall.name);
            ((-side * wall.plane.air).cross(normal), vec![wall.plane.air])
        } else {
            (-wall.plane.air, vec![])
        };
        let ends = [("left", -x), ("right", x)].into_iter().filter(|(face, _)| self.opens(face));
        for (face, outwards) in ends.collect::<Vec<_>>() {
            let end = site.end(outwards).ok_or_else(|| self.lacks(site, "a square end to run out of"))?;
            self.attach(face, &end.name);
            fixed.push(x);
        }
        Ok(fixed)
    }

    /// Puts a rim feature or ring groove on the axis of the round feature nearest to the point.
    fn around(&mut self, site: &Site, plane: Plane) -> Result<(), Error> {
        let picked = site.face.feature();
        let rims = [picked].into_iter().chain(picked.dependents()).filter_map(|feature| {
            let off_rim =
                |radius: f64| (feature.frame().to_local(site.point).truncate().length() - radius).abs();
            let is_square = feature.frame().z().cross(plane.air).length() < ALIGNED;
            let radius = radius(feature).filter(|_| is_square && feature.face("side").is_some())?;
            Some((off_rim(radius), radius, feature))
        });
        let nearest = rims.min_by(|a, b| a.0.total_cmp(&b.0));
        let (_, radius, round) = nearest.ok_or_else(|| self.lacks(site, "a circular rim"))?;
        self.unit = self.unit.min(round_size(radius));
        self.attach("top", &name_of(site.face));
        let mate = [("kind", "coaxial".into()), ("to", format!("{}.side", round.name()).into())];
        self.change(|spec| spec.mate(Value::table(mate)));
        if self.opens("inner") {
            self.sizes = vec![("inner_diameter", 2.0 * radius), ("outer_diameter", 2.0 * radius + self.unit)];
        } else {
            self.sizes =
                vec![(if self.opens("outer") { "outer_diameter" } else { "diameter" }, 2.0 * radius)];
        }
        Ok(())
    }

    fn on_cylinder(&mut self, site: &Site) -> Result<(), Error> {
        let (round, target) = (site.face.feature(), name_of(site.face));
        let seat = self.seat().filter(|_| radius(round).is_some() && !self.is_ring() && !self.opens("left"));
        let advice = || format!("a `{}` cannot stand on `{target}`; pick a flat face", self.class.name());
        let seat = seat.ok_or_else(|| Error::request(advice()))?;
        self.attach(&seat, &target);
        if seat == "top" && self.opens("bottom") {
            self.attach("bottom", &target);
        }
        let (frame, local) = (round.frame(), round.frame().to_local(site.point));
        self.change(|spec| spec.set("around", tidy(local.y.atan2(local.x).to_degrees().round())));
        if let Some(from) = site.origin(&[frame.x(), frame.y()]) {
            self.position(&from, site.point);
        }
        Ok(())
    }

    /// Gives it every dimension that neither has a default nor follows from the attachments.
    fn sized(self) -> FeatureSpec {
        let follows = |name: &str| {
            let between = self.class.parameters().iter().find(|p| p.name() == name).and_then(|p| p.between());
            between.is_some_and(|faces| faces.iter().all(|face| self.attached.iter().any(|own| own == face)))
        };
        let sizes = first_sizes(self.class, self.unit, &self.sizes).into_iter();
        let sized = sizes.filter(|(name, _)| !follows(name));
        sized.fold(self.spec.clone(), |spec, (name, value)| spec.set(name, value))
    }
}

fn radius(feature: Feature) -> Option<f64> {
    match feature.solids() {
        [solid] => match solid.shape {
            Shape::Cylinder { radius, .. } => Some(radius),
            _ => None,
        },
        _ => None,
    }
}
