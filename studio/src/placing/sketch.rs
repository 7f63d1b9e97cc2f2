//! A prism from an outline that is drawn on a flat face.

use cellform_features::{Edit, Model, Value};
use cellform_interactions::Evaluation;
use cellform_kernel::{Frame, Nature, Vec3};

use super::{Draft, Site, added_to};
use crate::Error;
use crate::boundary::name_of;
use crate::tolerance::tidy;

/// A flat face to draw on, and the prism that is to stand on it or be cut into it.
pub struct Sketch<'a> {
    draft: Draft<'a>,
    part: &'a str,
    /// Its origin lies on the face and on two of the planes around it, which the prism follows.
    pub frame: Frame,
}

impl<'a> Sketch<'a> {
    pub fn new(
        model: &'a Model,
        evaluation: &'a Evaluation,
        face: &str,
        nature: Nature,
    ) -> Result<Self, Error> {
        let site = Site::new(evaluation, face, Vec3::ZERO)?;
        let plane = site.face.plane().ok_or_else(|| Error::request(format!("`{face}` is not flat")))?;
        let mut draft = Draft::new(model, evaluation.solved(), model.class("prism")?, &site);
        draft.attach(if nature == Nature::Add { "bottom" } else { "top" }, &name_of(site.face));
        let height = draft.unit / 2.0;
        draft.change(|spec| spec.set("height", height));
        if nature == Nature::Remove {
            draft.change(|spec| spec.set("nature", "remove"));
        }
        let mut fixed = vec![plane.air];
        while let Some(from) = site.origin(&fixed) {
            draft.change(|spec| spec.position(&from.name, 0));
            fixed.push(from.plane.air);
        }
        let mut sketch = Sketch { draft, part: site.face.feature().part().name(), frame: Frame::IDENTITY };
        // Where the solver puts a prism does not depend on its outline.
        let trial = sketch.prism(&[Vec3::ZERO, Vec3::X, Vec3::Y]);
        let solved = model.edited(std::slice::from_ref(&trial))?.solve()?;
        let placed = trial.feature().and_then(|name| Some(solved.find(&name)?.frame()));
        let placed = placed.ok_or_else(|| Error::request(format!("nothing can stand on `{face}`")))?;
        let origin = placed.origin() - plane.air * (placed.origin() - plane.point).dot(plane.air);
        sketch.frame = Frame::new(origin, placed.z(), placed.x()).unwrap_or(placed);
        Ok(sketch)
    }

    /// The edit that adds the prism with these corners, which are points of the world.
    pub fn prism(&self, corners: &[Vec3]) -> Edit {
        let flat = |&corner: &Vec3| self.frame.to_local(corner).truncate().to_array().map(tidy);
        let profile = Value::from(corners.iter().map(flat).collect::<Vec<_>>());
        added_to(self.part, self.draft.spec.clone().set("profile", profile))
    }
}
