//! A prism from an outline that is drawn on a flat face.

use cellform_features::{Edit, Model, Value};
use cellform_interactions::Evaluation;
use cellform_kernel::{Frame, Nature, Vec3};
use serde::Deserialize;

use super::{Draft, Site, added_to};
use crate::Error;
use crate::tolerance::tidy;

/// What has been drawn. Its points are those of the world.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum Outline {
    Corners(Vec<Corner>),
    Circle { centre: [f64; 3], radius: f64 },
}

#[derive(Deserialize)]
pub struct Corner {
    at: [f64; 3],
    /// A point of the side that leaves it, if that is an arc.
    through: Option<[f64; 3]>,
}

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
        draft.attach(if nature == Nature::Add { "bottom" } else { "top" }, &site.face.name());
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
        let trial = sketch.prism(&Outline::Circle { centre: [0.0; 3], radius: 1.0 });
        let solved = model.edited(std::slice::from_ref(&trial))?.solve()?;
        let placed = trial.feature().and_then(|name| Some(solved.find(&name)?.frame()));
        let placed = placed.ok_or_else(|| Error::request(format!("nothing can stand on `{face}`")))?;
        let origin = placed.origin() - plane.air * (placed.origin() - plane.point).dot(plane.air);
        sketch.frame = Frame::new(origin, placed.z(), placed.x()).unwrap_or(placed);
        Ok(sketch)
    }

    /// The edit that adds the prism.
    pub fn prism(&self, outline: &Outline) -> Edit {
        let flat =
            |point: [f64; 3]| Value::from(self.frame.to_local(point.into()).truncate().to_array().map(tidy));
        let corner = |&Corner { at, through }: &Corner| match through {
            Some(through) => Value::table([("at", flat(at)), ("through", flat(through))]),
            None => flat(at),
        };
        let profile = match outline {
            Outline::Corners(corners) => corners.iter().map(corner).collect::<Vec<_>>().into(),
            &Outline::Circle { centre, radius } => {
                Value::table([("circle", tidy(radius).into()), ("center", flat(centre))])
            }
        };
        added_to(self.part, self.draft.spec.clone().set("profile", profile))
    }
}
