//! The core of the 3D Manufacturing Format.

mod zip;

use std::fmt::Write;

use cellform_kernel::Vec3;

use crate::product::{Body, Content, Part};
use crate::rounding::{Shells, step};
use crate::tolerance::FAR_SHARE;
use crate::xml::escaped;
use crate::{Error, Fineness, Mesh, Product};

const CONTENT_TYPES: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;

const RELATIONSHIPS: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;

/// The objects so far. Writing to their text cannot fail.
struct Resources {
    text: String,
    count: usize,
    fineness: Fineness,
    moved: f64,
}

impl Product<'_> {
    /// A 3MF file, in millimetres, with a named mesh for each part and the tree of an assembly.
    ///
    /// # Errors
    /// As [`Product::to_stl`], but a part may be anywhere.
    pub fn to_3mf(&self, fineness: Fineness) -> Result<Vec<u8>, Error> {
        self.three_mf(fineness).map(|(bytes, _)| bytes)
    }

    /// The file, and the furthest that it has moved a point.
    pub(crate) fn three_mf(&self, fineness: Fineness) -> Result<(Vec<u8>, f64), Error> {
        if self.is_empty() {
            return Err(Error::Empty);
        }
        let mut resources = Resources { text: String::new(), count: 0, fineness, moved: 0.0 };
        let item = resources.product(self)?;
        let model = format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Title">{}</metadata>
<metadata name="Application">Cellform {}</metadata>
<resources>
{}</resources>
<build><item {item}/></build>
</model>
"#,
            escaped(&self.name),
            env!("CARGO_PKG_VERSION"),
            resources.text,
        );
        let entries = [
            ("[Content_Types].xml", CONTENT_TYPES),
            ("_rels/.rels", RELATIONSHIPS),
            ("3D/3dmodel.model", &model),
        ];
        Ok((zip::archive(&entries).ok_or(Error::TooLarge)?, resources.moved))
    }
}

/// Each method adds an object, and returns the attributes that refer to it and place it.
impl Resources {
    fn product(&mut self, product: &Product) -> Result<String, Error> {
        let members: Vec<String> = match &product.content {
            Content::Assembly(components) => (components.iter().filter(|component| !component.is_empty()))
                .map(|component| self.product(component))
                .collect::<Result<_, _>>()?,
            Content::Part(part) => {
                let bodies = part.bodies(&product.name).into_iter();
                let meshes: Vec<String> =
                    bodies.map(|body| self.body(part, body)).collect::<Result<_, _>>()?;
                if !part.is_by_cell {
                    return Ok(meshes.concat());
                }
                meshes
            }
        };
        let members: String = members.into_iter().map(|member| format!("<component {member}/>\n")).collect();
        Ok(self.object(&product.name, &format!("<components>\n{members}</components>")))
    }

    fn body(&mut self, part: &Part, body: Body) -> Result<String, Error> {
        let mut shells = Shells::default();
        shells.add(&Mesh::of_cells(part.model, body.cells, self.fineness)?);
        // Readers keep single precision. A far mesh gets an origin of its own, which that holds exactly.
        let (low, high) = (shells.points.iter().copied())
            .fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(low, high), point| {
                (low.min(point), high.max(point))
            });
        let is_far = step(low.abs().max(high.abs())).max_element() > FAR_SHARE * self.fineness.chord();
        let origin = if is_far { low.midpoint(high).round() + 0.0 } else { Vec3::ZERO };
        let (points, moved) = shells.rounded(origin, self.fineness)?;
        self.moved = self.moved.max(moved);

        let mut mesh = String::from("<mesh>\n<vertices>\n");
        for [x, y, z] in points.iter().map(|point| point.to_array()) {
            _ = writeln!(mesh, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#);
        }
        mesh += "</vertices>\n<triangles>\n";
        for [a, b, c] in &shells.triangles {
            _ = writeln!(mesh, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#);
        }
        let reference = self.object(&body.name, &(mesh + "</triangles>\n</mesh>"));
        let [x, y, z] = origin.to_array();
        Ok(if is_far {
            format!(r#"{reference} transform="1 0 0 0 1 0 0 0 1 {x} {y} {z}""#)
        } else {
            reference
        })
    }

    fn object(&mut self, name: &str, content: &str) -> String {
        self.count += 1;
        let (id, name) = (self.count, escaped(name));
        _ = writeln!(self.text, "<object id=\"{id}\" type=\"model\" name=\"{name}\">\n{content}\n</object>");
        format!(r#"objectid="{id}""#)
    }
}
