//! A new feature from a class and a picked point.

mod edges;
#[cfg(feature = "server")]
pub(crate) mod parts;
mod site;
mod sizes;
#[cfg(feature = "server")]
pub(crate) mod sketch;

use std::slice::from_ref;

use cellform_features::{Class, Edit, Feature, FeatureSpec, Model, Plane, Solved};
use cellform_interactions::Evaluation;
use cellform_kernel::{Bounds, Nature, Shape, Solid, Vec3};

use crate::Error;
use crate::tolerance::{ALIGNED, PROBE, tidy};
use edges::Round;
use site::Reference;
pub(crate) use site::Site;
#[cfg(feature = "server")]
pub(crate) use site::datums;
use sizes::{first_sizes, round_size};

/// An edit that adds a feature of a class on a face, as near to `point` as its class allows.
///
/// `face` is written `feature.face`, and `evaluation` is that of `model`. The new feature has an unused name
/// and sizes in proportion to the picked one. It is attached by all its openings, so a through hole stays
/// through, and is positioned from the faces around it. A chamfer or a round near a circular rim, and a groove
/// on a cylinder, become the class that belongs there.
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
    let site = Site::new(evaluation, face, point)?;
    let class = site.fitting(class.name()).map_or(Ok(class), |fitting| model.class(fitting))?;
    let part = site.face.feature().part().name();
    let blank = Draft::new(model, solved, class, &site);
    let placed = |share: f64| -> Result<Edit, Error> {
        let mut draft = Draft { share, ..blank.clone() };
        match site.face.plane() {
            _ if draft.is_ring() => draft.around(&site)?,
            Some(plane) if draft.is_wedge() => draft.in_edge(&site, plane.air)?,
            Some(plane) => draft.on_plane(&site, plane)?,
            None => draft.on_cylinder(&site)?,
        }
        Ok(added_to(part, draft.sized()))
    };
    let full = placed(1.0)?;
    if !blank.is_wedge() && !blank.opens("side") {
        return Ok(full);
    }
    // The click has said where a dressing goes, so only its size can keep it clear of its neighbours.
    let errors = |evaluation: &Evaluation| Some(evaluation.violations().ok()?.findings().count());
    let after =
        |edit: &Edit| errors(&Evaluation::new(model.edited(from_ref(edit)).ok()?.solve().ok()?).ok()?);
    let before = errors(evaluation);
    let mut smaller = SHARES.into_iter().filter_map(|share| placed(share).ok());
    Ok(smaller.find(|edit| after(edit).is_some_and(|after| Some(after) <= before)).unwrap_or(full))
}

/// The sizes that a dressing tries, as shares of its usual one.
const SHARES: [f64; 3] = [1.0, 0.5, 0.2];

pub(crate) fn added_to(part: &str, member: FeatureSpec) -> Edit {
    if part.is_empty() { Edit::AddFeature(member) } else { Edit::AddMember { feature: part.into(), member } }
}

/// The shapes that need no edges, faces, path or file.
const SIZED_SHAPES: [&str; 7] = ["block", "cylinder", "cone", "sphere", "torus", "prism", "revolve"];

/// Whether a click gives enough to make one. A profile has to be drawn or written.
pub(crate) fn is_placeable(class: &Class) -> bool {
    let needs_profile = class.parameters().iter().any(|p| p.kind() == "profile" && p.default().is_none());
    let is_sized = |shape| SIZED_SHAPES.contains(&shape);
    !class.is_abstract() && !needs_profile && class.shapes().all(is_sized)
}

pub(crate) fn unused_name(model: &Model, solved: &Solved, part: &str, class: &str) -> String {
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
pub(crate) fn unit(feature: Feature) -> f64 {
    let boxes = feature.solids().iter().filter_map(|solid| solid.bounds().ok());
    let mut sides = boxes.fold(Vec3::ZERO, |most, Bounds { min, max }| most.max(max - min)).to_array();
    sides.sort_by(f64::total_cmp);
    round_size((sides[1] / 4.0).min(sides[0]).max(PROBE))
}

#[derive(Clone)]
struct Draft<'a> {
    class: &'a Class,
    spec: FeatureSpec,
    unit: f64,
    attached: Vec<String>,
    sizes: Vec<(&'a str, f64)>,
    /// What to write for some of the sizes, so that they follow another feature.
    formulas: Vec<(&'a str, String)>,
    /// Of the usual size.
    share: f64,
}

impl<'a> Draft<'a> {
    fn new(model: &Model, solved: &Solved, class: &'a Class, site: &Site) -> Draft<'a> {
        let picked = site.face.feature();
        let spec =
            FeatureSpec::new(&unused_name(model, solved, picked.part().name(), class.name()), class.name());
        Draft {
            class,
            spec,
            unit: unit(site.face.host()),
            attached: vec![],
            sizes: vec![],
            formulas: vec![],
            share: 1.0,
        }
    }

    fn snapped(&self, distance: f64) -> f64 {
        let step = round_size(self.unit / 10.0);
        tidy((distance / step).round() * step)
    }

    fn change(&mut self, change: impl FnOnce(FeatureSpec) -> FeatureSpec) {
        self.spec = change(self.spec.clone());
    }

    fn attach(&mut self, face: &str, target: &str) {
        self.change(|spec| spec.attach(face, target));
        self.attached.push(face.into());
    }

    fn position(&mut self, from: &Reference, point: Vec3) {
        let distance = self.snapped(from.distance(point));
        self.change(|spec| spec.position(&from.name, distance));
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
        Error::request(format!("a `{}` needs {what}, and `{}` has none", self.class.name(), site.face.name()))
    }

    fn on_plane(&mut self, site: &Site, plane: Plane) -> Result<(), Error> {
        let (normal, point) = (plane.air, site.drawn_to_axis(plane.air));
        let point = point - normal * (point - plane.point).dot(normal);
        let Some(seat) = self.seat() else {
            let at = point.to_array().map(|value| tidy((value * 10.0).round() / 10.0));
            self.change(|spec| spec.set("at", at).set("axis", normal.to_array().map(tidy)));
            return Ok(());
        };
        self.attach(&seat, &site.face.name());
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

    /// Attaches the open sides of a slot or a step. Returns the directions that this fixes.
    fn along_edge(&mut self, site: &Site, normal: Vec3) -> Result<Vec<Vec3>, Error> {
        let is_added = self.class.nature() == Some(Nature::Add);
        // A cut runs out through a face that has the point behind it; a fillet leans on one that faces it.
        let side = if is_added { -1.0 } else { 1.0 };
        let gap = |wall: &Reference| side * wall.distance(site.point);
        let mut walls = site.walls(&[normal]);
        if is_added {
            let others = site.face.feature().dependents().flat_map(|other| other.faces());
            let planes = others.filter_map(Reference::of);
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

    fn on_cylinder(&mut self, site: &Site) -> Result<(), Error> {
        let (round, target) = (site.face.host(), site.face.name());
        let is_on_axis = |own: Round| own.axis.cross(round.frame().z()).length() < ALIGNED;
        let is_round = site.round().is_some_and(is_on_axis) && round.solids().iter().all(is_turned);
        let seat = self.seat().filter(|_| is_round && !self.opens("left"));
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
        let sizes = first_sizes(self.class, self.unit * self.share, &self.sizes).into_iter();
        let sized = sizes.filter(|(name, _)| !follows(name));
        let sized = sized.fold(self.spec.clone(), |spec, (name, value)| spec.set(name, value));
        self.formulas.iter().fold(sized, |spec, (name, text)| spec.set(name, text.as_str()))
    }
}

fn is_turned(solid: &Solid) -> bool {
    matches!(solid.shape, Shape::Cylinder { .. } | Shape::Revolve { .. })
}
