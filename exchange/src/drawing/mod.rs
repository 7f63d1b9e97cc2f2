//! Plane sections as drawings.

mod dxf;
mod stroke;
mod svg;

use std::collections::{HashMap, HashSet};

use cellform_kernel::{CellId, CellularModel, CrossSection, Edge, Frame, SectionRegion, Vec3};
use glam::DVec2;

use self::stroke::{Outline, outline};
use crate::brep::trace::bounds;
use crate::product::Part;
use crate::tolerance::INSIDE_STEPS;
use crate::{Error, Product, Section};

/// By the axis that is cut, those that point right and up: the views from the right, the front and above.
const VIEWS: [[Vec3; 2]; 3] = [[Vec3::Y, Vec3::Z], [Vec3::X, Vec3::Z], [Vec3::X, Vec3::Y]];

/// The section of one part or cell.
struct Layer {
    name: String,
    outlines: Vec<Outline>,
}

struct Drawing {
    layers: Vec<Layer>,
    /// The corners of a box round it, with a margin.
    bounds: [DVec2; 2],
}

impl Product<'_> {
    /// A section as a DXF file in millimetres, with a layer for each part. Lines, arcs and ellipses are
    /// exact, and other curves within [`SPLINE_TOLERANCE`](crate::SPLINE_TOLERANCE).
    ///
    /// # Errors
    /// If the plane meets no material, or the kernel cannot certify the section.
    pub fn to_dxf(&self, section: Section) -> Result<String, Error> {
        Ok(dxf::text(&Drawing::of(self, section)?))
    }

    /// The same section as [`Product::to_dxf`] gives, as an SVG file at full scale with a path for each part.
    ///
    /// # Errors
    /// As [`Product::to_dxf`].
    pub fn to_svg(&self, section: Section) -> Result<String, Error> {
        Ok(svg::text(&self.name, &Drawing::of(self, section)?))
    }
}

impl Drawing {
    fn of(product: &Product, section: Section) -> Result<Drawing, Error> {
        let origin = Vec3::AXES[section.axis] * section.place_in(product.bounds().ok_or(Error::Empty)?)?;
        let [right, up] = VIEWS[section.axis];
        let frame = |side: f64| Frame::new(origin, right.cross(up) * side, right).map_err(refused);
        let view = frame(1.0)?;
        // A plane that lies in a face shows what is behind it. Under a plate, that is nothing.
        for plane in [view, frame(-1.0)?] {
            let mut layers = Vec::new();
            for (name, part) in product.parts() {
                layers.extend(layers_of(name, part, &plane, &view)?);
            }
            layers.retain(|layer| !layer.outlines.is_empty());
            if !layers.is_empty() {
                let strokes = layers.iter().flat_map(|layer| layer.outlines.iter().flatten());
                let [low, high] = bounds(strokes.flat_map(|stroke| stroke.survey()));
                let margin = (high - low).max_element() / 50.0;
                return Ok(Drawing { layers, bounds: [low - margin, high + margin] });
            }
        }
        Err(Error::EmptySection)
    }
}

fn refused(cause: impl std::fmt::Display) -> Error {
    Error::Refused { library: "the kernel", reason: cause.to_string() }
}

/// What lies behind `plane`, in the coordinates of `view`.
fn layers_of(name: &str, part: &Part, plane: &Frame, view: &Frame) -> Result<Vec<Layer>, Error> {
    let section: CrossSection = part.model.cross_section(plane).map_err(refused)?;
    let outlines = |loops: &[Vec<(Edge, bool)>]| -> Result<Vec<Outline>, Error> {
        loops.iter().map(|chain| outline(chain, view, plane.z() != view.z())).collect()
    };
    if !part.is_by_cell && part.selection.is_none() {
        return Ok(vec![Layer { name: name.into(), outlines: outlines(&section.loops())? }]);
    }
    let mut by_cell: HashMap<CellId, Vec<Outline>> = HashMap::new();
    for region in section.regions() {
        let cell = cell_behind(part.model, &region, plane);
        if cell.is_none() && !region.owners.is_empty() {
            return Err(refused("a region of the section is too thin to tell its cell"));
        }
        if let Some(cell) = cell {
            by_cell.entry(cell).or_default().extend(outlines(&region.loops)?);
        }
    }
    let layers = part.bodies(name).into_iter().map(|body| Layer {
        name: body.name,
        outlines: body.cells.iter().filter_map(|cell| by_cell.remove(cell)).flatten().collect(),
    });
    Ok(layers.collect())
}

/// Its owners tell which cell a region lies in, unless several have the same. Then a point just inside does.
fn cell_behind(model: &CellularModel, region: &SectionRegion, plane: &Frame) -> Option<CellId> {
    let cells = region.owners.first().into_iter().flat_map(|&owner| model.cells_of(owner));
    if let [only] = cells.filter(|cell| cell.owners() == region.owners).collect::<Vec<_>>()[..] {
        return Some(only.id());
    }
    let inside = |&(edge, is_forward): &(Edge, bool), step: f64| {
        let middle = edge.range()[0].midpoint(edge.range()[1]);
        let left = plane.z().cross(edge.tangent_at(middle)).normalize_or_zero()
            * if is_forward { 1.0 } else { -1.0 };
        edge.point_at(middle) + (left - plane.z() / 16.0) * step
    };
    let points = INSIDE_STEPS
        .into_iter()
        .flat_map(|step| region.loops.iter().flatten().map(move |edge| inside(edge, step)));
    points
        .filter_map(|point| model.cell_at(point))
        .find(|cell| cell.owners() == region.owners)
        .map(|cell| cell.id())
}

/// The name of each layer as a format spells it, with a number where another has it in any letter case.
fn distinct_names(layers: &[Layer], spelt: impl Fn(&str) -> String) -> Vec<String> {
    let (mut used, mut counts) = (HashSet::new(), HashMap::new());
    let distinct = |layer: &Layer| {
        let plain = spelt(&layer.name);
        let (count, mut name) = (counts.entry(plain.to_lowercase()).or_insert(1), plain.clone());
        while !used.insert(name.to_lowercase()) {
            *count += 1;
            name = format!("{plain}-{count}");
        }
        name
    };
    layers.iter().map(distinct).collect()
}

/// Without the noise of rounding, and with no exponent, which some readers lack.
fn decimal(number: f64) -> String {
    let text = format!("{number:.10}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0" } else { text }.to_owned()
}
