//! Models of plain shapes, in the model file's own terms.

use std::fmt;

use cellform_kernel::{Frame, Nature, ProfilePoint, Shape, Solid, Vec3};
use serde::{Deserialize, Serialize};

/// A plain shape with an absolute placement. Dimensions that its class lacks are zero.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Feature {
    pub(crate) name: String,
    pub(crate) class: String,
    pub(crate) nature: String,
    pub(crate) length: Option<f64>,
    pub(crate) width: Option<f64>,
    pub(crate) height: Option<f64>,
    pub(crate) radius: Option<f64>,
    pub(crate) top_radius: Option<f64>,
    pub(crate) major_radius: Option<f64>,
    pub(crate) minor_radius: Option<f64>,
    pub(crate) profile: Option<Vec<[f64; 3]>>,
    pub(crate) at: [f64; 3],
    pub(crate) axis: [f64; 3],
    pub(crate) x_axis: [f64; 3],
}

/// Features in order of precedence. It prints as a model file.
#[derive(Clone, Debug, Deserialize)]
pub struct Model {
    /// The features.
    #[serde(rename = "feature")]
    pub features: Vec<Feature>,
}

impl Feature {
    fn upright(class: &str, at: Vec3) -> Feature {
        Feature { class: class.into(), nature: "add".into(), at: at.into(), ..Feature::default() }
            .along(Vec3::Z)
    }

    pub(crate) fn block(at: Vec3, size: Vec3) -> Feature {
        let [length, width, height] = size.to_array().map(Some);
        Feature { length, width, height, ..Feature::upright("block", at) }
    }

    pub(crate) fn rod(start: Vec3, end: Vec3, radius: f64) -> Feature {
        let (radius, height) = (Some(radius), Some(start.distance(end)));
        Feature { radius, height, ..Feature::upright("cylinder", start) }.along(end - start)
    }

    pub(crate) fn ball(at: Vec3, radius: f64) -> Feature {
        Feature { radius: Some(radius), ..Feature::upright("sphere", at) }
    }

    pub(crate) fn torus(at: Vec3, major: f64, minor: f64) -> Feature {
        Feature { major_radius: Some(major), minor_radius: Some(minor), ..Feature::upright("torus", at) }
    }

    pub(crate) fn prism(outline: &[[f64; 3]], height: f64) -> Feature {
        Feature { class: "prism".into(), height: Some(height), ..Feature::revolve(outline) }
    }

    pub(crate) fn revolve(outline: &[[f64; 3]]) -> Feature {
        Feature { profile: Some(outline.to_vec()), ..Feature::upright("revolve", Vec3::ZERO) }
    }

    pub(crate) fn along(self, axis: Vec3) -> Feature {
        let axis = axis.normalize();
        let x_axis = if axis.x.abs() < 0.9 { Vec3::X } else { Vec3::Y };
        Feature { axis: axis.into(), x_axis: x_axis.into(), ..self }
    }

    pub(crate) fn removing(self) -> Feature {
        Feature { nature: "remove".into(), ..self }
    }

    pub(crate) fn dimensions(&mut self) -> impl Iterator<Item = &mut f64> {
        let Feature { length, width, height, radius, top_radius, major_radius, minor_radius, .. } = self;
        [length, width, height, radius, top_radius, major_radius, minor_radius].into_iter().flatten()
    }

    pub(crate) fn scale_profile(&mut self, factor: f64) {
        self.profile
            .iter_mut()
            .flatten()
            .for_each(|point| *point = [point[0] * factor, point[1] * factor, point[2]]);
    }

    pub(crate) fn turn(&mut self, rotate: impl Fn(Vec3) -> Vec3) {
        (self.axis, self.x_axis) = (rotate(self.axis.into()).into(), rotate(self.x_axis.into()).into());
    }

    /// In the order of the fields.
    pub(crate) fn sizes(&self) -> [f64; 7] {
        [
            self.length,
            self.width,
            self.height,
            self.radius,
            self.top_radius,
            self.major_radius,
            self.minor_radius,
        ]
        .map(Option::unwrap_or_default)
    }

    pub(crate) fn frame(&self) -> Frame {
        Frame::new(self.at.into(), self.axis.into(), self.x_axis.into()).expect("the axes fix a frame")
    }

    pub(crate) fn solid(&self) -> Solid {
        let [length, width, height, radius, top_radius, major_radius, minor_radius] = self.sizes();
        let profile =
            self.profile.iter().flatten().map(|&[x, y, bulge]| ProfilePoint { x, y, bulge }).collect();
        let shape = match self.class.as_str() {
            "block" => Shape::Block { length, width, height },
            "cylinder" => Shape::Cylinder { radius, height },
            "cone" => Shape::Cone { radius, top_radius, height },
            "sphere" => Shape::Sphere { radius },
            "torus" => Shape::Torus { major_radius, minor_radius },
            "prism" => Shape::Prism { profile, height },
            _ => Shape::Revolve { profile },
        };
        Solid::new(shape, self.frame(), if self.nature == "add" { Nature::Add } else { Nature::Remove })
    }
}

impl Model {
    /// Names the features by their places.
    pub(crate) fn of(features: impl IntoIterator<Item = Feature>) -> Model {
        let named =
            features.into_iter().zip(0..).map(|(feature, k)| Feature { name: format!("f{k}"), ..feature });
        Model { features: named.collect() }
    }

    /// With every number rounded.
    pub(crate) fn typed_to(mut self, decimals: i32) -> Model {
        let unit = 10f64.powi(decimals);
        let round = |value: &mut f64| *value = (*value * unit).round() / unit;
        for feature in &mut self.features {
            feature.dimensions().for_each(round);
            let vectors = [&mut feature.at, &mut feature.axis, &mut feature.x_axis];
            vectors.into_iter().chain(feature.profile.iter_mut().flatten()).flatten().for_each(round);
        }
        self
    }

    /// Reads a model that was printed.
    ///
    /// # Errors
    /// If the text is not such a model.
    pub fn parse(text: &str) -> Result<Model, toml_edit::de::Error> {
        toml_edit::de::from_str(text)
    }

    /// The kernel's input.
    pub fn solids(&self) -> Vec<Solid> {
        self.features.iter().map(Feature::solid).collect()
    }

    pub(crate) fn moved(&self, motion: &Frame) -> Model {
        let mut model = self.clone();
        for feature in &mut model.features {
            feature.at = motion.to_world(feature.at.into()).into();
            feature.turn(|vector| motion.x() * vector.x + motion.y() * vector.y + motion.z() * vector.z);
        }
        model
    }

    pub(crate) fn scaled(&self, factor: f64) -> Model {
        let mut model = self.clone();
        for feature in &mut model.features {
            feature.at = feature.at.map(|value| value * factor);
            feature.dimensions().for_each(|value| *value *= factor);
            feature.scale_profile(factor);
        }
        model
    }
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "format = 1")?;
        for feature in &self.features {
            write!(
                formatter,
                "\n[[feature]]\n{}",
                toml_edit::ser::to_string(feature).map_err(|_| fmt::Error)?
            )?;
        }
        Ok(())
    }
}
