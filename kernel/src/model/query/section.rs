//! Cuts a model with a plane, by evaluating the solids that reach it together with a sheet.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arrange::Selection;
use crate::model::store::Use;
use crate::shape::sheet::Sheet;
use crate::space::bounds::{NO_EXTENT, hull};
use crate::{
    CellularModel, Edge, EdgeId, Error, Face, Frame, Nature, OwnerId, Shape, Side, Solid, Vec3, Watch,
};

/// How far the sheet reaches past the solids, as a share of their width. It is not round, so that its
/// rims are at no special place.
const OVERHANG: f64 = 0.137;

/// Edges in order, each with whether the loop runs in the edge's own direction.
pub type Chain<'a> = Vec<(Edge<'a>, bool)>;

/// What a plane shows of a model, exactly. Where it lies in a face, it shows what is behind that.
///
/// Seen from the front of the plane, each loop has its region on its left, so outlines run
/// counter-clockwise and holes clockwise. The edges are the section's own, and their ids mean nothing in the model.
#[derive(Clone, Debug)]
pub struct CrossSection {
    /// Of the solids that reach the plane, and last the sheet.
    cut: CellularModel,
    /// The places of those solids in the model.
    owners: Vec<OwnerId>,
}

/// A connected part of a [`CrossSection`] that lies in one cell.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct SectionRegion<'a> {
    /// The solids that contain it, in order of precedence. Empty for a space that others enclose.
    pub owners: Vec<OwnerId>,
    /// Whether it is material.
    pub is_material: bool,
    /// The area.
    pub area: f64,
    /// Its outline and its holes, in no order.
    pub loops: Vec<Chain<'a>>,
}

impl CellularModel {
    /// The section by a frame's xy plane, whose front is towards z.
    ///
    /// ```
    /// use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid};
    ///
    /// let ring = Shape::Torus { major_radius: 5.0, minor_radius: 1.0 };
    /// let model = CellularModel::evaluate(&[Solid::new(ring, Frame::IDENTITY, Nature::Add)])?;
    /// let section = model.cross_section(&Frame::IDENTITY)?;
    /// assert_eq!(section.loops().len(), 2);
    /// assert!((section.area() - 20.0 * std::f64::consts::PI).abs() < 1e-9);
    /// # Ok::<(), cellform_kernel::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the section cannot be certified.
    pub fn cross_section(&self, plane: &Frame) -> Result<CrossSection, Error> {
        let (mut owners, mut solids, mut extents) = (Vec::new(), Vec::new(), [NO_EXTENT; 2]);
        for (owner, solid) in (0..).map(OwnerId::new).zip(&self.solids) {
            let extent = |axis: Vec3| {
                let extent = solid.extent(axis).map_err(|source| Error::Shape { owner, source })?;
                Ok::<_, Error>(extent.map(|value| value - axis.dot(plane.origin)))
            };
            let ([low, high], margin) = (extent(plane.z)?, self.resolution.widest_drift());
            if low <= margin && high >= -margin {
                extents = [hull(extents[0], extent(plane.x)?), hull(extents[1], extent(plane.y)?)];
                owners.push(owner);
                solids.push(solid.clone());
            }
        }
        if !solids.is_empty() {
            let margin = OVERHANG * extents.iter().map(|[low, high]| high - low).sum::<f64>() + OVERHANG;
            let [length, width] = extents.map(|[low, high]| high - low + 2.0 * margin);
            let corner = plane.to_world(Vec3::new(extents[0][0] - margin, extents[1][0] - margin, 0.0));
            let sheet = Sheet::rectangle(length, width)
                .map_err(|source| Error::Shape { owner: owners[0], source })?;
            solids.push(Solid::new(Shape::Sheet(sheet), plane.moved_to(corner), Nature::Add));
        }
        let cut = Selection::all(&solids, self.frame).and_then(|all| all.evaluate(&Watch::new()));
        let named = |own: OwnerId| owners.get(own.index()).copied();
        match cut {
            Ok(cut) => Ok(CrossSection { cut, owners }),
            Err(Error::Uncertified { check, owners, near }) => Err(Error::Uncertified {
                check,
                owners: owners.into_iter().filter_map(named).collect(),
                near,
            }),
            Err(Error::Shape { owner, source }) => {
                Err(Error::Shape { owner: named(owner).unwrap_or(owners[0]), source })
            }
            Err(other) => Err(other),
        }
    }
}

impl CrossSection {
    /// The faces on the plane, each with its side that looks to the front.
    fn faces(&self) -> impl Iterator<Item = (Face<'_>, Side)> {
        self.cut.faces_of(OwnerId::new(self.owners.len())).map(|(face, source)| (face, source.inside))
    }

    /// The area of the material.
    pub fn area(&self) -> f64 {
        self.faces().filter(|&face| is_material(face)).fold(0.0, |sum, (face, _)| sum + face.area())
    }

    /// Every bounded region, whether of material or not.
    pub fn regions(&self) -> Vec<SectionRegion<'_>> {
        let is_bounded = |(face, _): &(Face, Side)| {
            let is_rim = |edge: Edge| edge.radial_faces().nth(1).is_none();
            !face.edges().any(is_rim)
        };
        let region = |(face, front): (_, Side)| {
            let behind = Face::cell(face, front.opposite());
            SectionRegion {
                owners: behind.owners().iter().map(|owner| self.owners[owner.index()]).collect(),
                is_material: behind.is_material(),
                area: face.area(),
                loops: chains((face, front)).collect(),
            }
        };
        self.faces().filter(is_bounded).map(region).collect()
    }

    /// The outlines of the material and of its holes, without the edges between its cells.
    pub fn loops(&self) -> Vec<Chain<'_>> {
        let half = |(edge, is_forward): (Edge, bool)| Use { id: edge.id, is_forward };
        let (mut halves, mut next) = (Vec::new(), FxHashMap::<Use<EdgeId>, Use<EdgeId>>::default());
        for chain in self.faces().filter(|&face| is_material(face)).flat_map(chains) {
            halves.extend(chain.iter().copied().map(half));
            next.extend(chain.iter().zip(chain.iter().cycle().skip(1)).map(|(&a, &b)| (half(a), half(b))));
        }
        // Only an edge between two cells of material has a successor on its other side too.
        let beyond = |used: Use<EdgeId>| next.get(&Use { is_forward: !used.is_forward, ..used }).copied();
        let (mut walked, mut loops) = (FxHashSet::default(), Vec::new());
        for mut used in halves.into_iter().filter(|&used| beyond(used).is_none()) {
            let mut chain = Chain::new();
            while walked.insert(used) {
                chain.push((Edge { model: &self.cut, id: used.id }, used.is_forward));
                used = next[&used];
                while let Some(onward) = beyond(used) {
                    used = onward;
                }
            }
            loops.extend((!chain.is_empty()).then_some(chain));
        }
        loops
    }
}

fn is_material((face, front): (Face, Side)) -> bool {
    face.cell(front.opposite()).is_material()
}

/// The loops of a face, as seen from one side.
fn chains((face, front): (Face<'_>, Side)) -> impl Iterator<Item = Chain<'_>> {
    face.loops().map(move |each| {
        let mut chain: Chain =
            each.edges().map(|(edge, is_forward)| (edge, is_forward == (front == Side::Front))).collect();
        if front == Side::Back {
            chain.reverse();
        }
        chain
    })
}
