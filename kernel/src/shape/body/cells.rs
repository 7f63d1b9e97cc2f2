//! Bodies from the cells of a model, and the Booleans that follow from that.

use rustc_hash::FxHashSet;

use super::Body;
use super::brep::{Brep, BrepEdge, BrepFace};
use super::error::BodyError;
use crate::{Cell, CellId, CellularModel, Face, Frame, Merging, Nature, Shape, Side, Skin, Solid};

impl Body {
    /// The body that some cells of a model fill, in the model's world. Neighbouring faces on one
    /// surface become one face, and no geometry is moved.
    ///
    /// # Errors
    /// If none of the ids names a bounded cell, or the body cannot be certified.
    pub fn from_cells(
        model: &CellularModel,
        cells: impl IntoIterator<Item = CellId>,
    ) -> Result<Body, BodyError> {
        let (mut brep, mut chosen) = (Brep::default(), FxHashSet::default());
        for skin in model.skins_of(cells, Merging::Surfaces) {
            add_skin(&mut brep, model, &skin);
            chosen.extend(skin.cells);
        }
        let is_skin = |face: &Face| {
            Side::BOTH.iter().filter(|&&side| chosen.contains(&face.cell(side).id())).count() == 1
        };
        let touches = model.edges().any(|edge| edge.radial_faces().filter(is_skin).count() > 2);
        Body::certify(brep).map(|body| if touches { body.sealed() } else { body })
    }
}

fn add_skin(brep: &mut Brep, model: &CellularModel, skin: &Skin) {
    let (first_face, first_vertex) = (brep.faces.len(), brep.vertices.len());
    brep.vertices.extend(skin.vertices.iter().map(|&id| model.frame.to_world(model.vertices[id])));
    brep.faces.extend(skin.faces.iter().map(|face| BrepFace {
        surface: model.face_view(face.pieces[0]).carrier().placed(&model.frame),
        outward: face.inside == Side::Back,
    }));
    for edge in skin.edges.iter().filter(|edge| edge.faces[0] != edge.faces[1]) {
        brep.edges.push(BrepEdge {
            span: model.edges[edge.carrier].span.part(edge.range, edge.ends.is_none()).placed(&model.frame),
            faces: edge.faces.map(|face| first_face + face),
            ends: edge.ends.map(|ends| ends.map(|vertex| first_vertex + vertex)),
        });
    }
}

/// Plain Booleans. They ignore the natures of their operands, and give a body that adds material.
impl Solid {
    /// What is in either solid.
    ///
    /// # Errors
    /// If a solid is bad input, or the result cannot be certified.
    pub fn union(&self, other: &Solid) -> Result<Solid, BodyError> {
        self.combine(other, |own, theirs| own || theirs)
    }

    /// What is in this solid and not in the other.
    ///
    /// ```
    /// use cellform_kernel::{Frame, Nature, Shape, Solid};
    ///
    /// let solid = |shape| Solid::new(shape, Frame::IDENTITY, Nature::Add);
    /// let corner = solid(Shape::Block { length: 9.0, width: 9.0, height: 9.0 });
    /// let ball = |radius| solid(Shape::Sphere { radius });
    /// let eighth = ball(2.0).difference(&ball(1.0))?.intersection(&corner)?;
    /// assert!((eighth.volume()? - 7.0 * std::f64::consts::FRAC_PI_6).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Solid::union`], or [`BodyError::Empty`] if nothing is left.
    pub fn difference(&self, other: &Solid) -> Result<Solid, BodyError> {
        self.combine(other, |own, theirs| own && !theirs)
    }

    /// What is in both solids.
    ///
    /// # Errors
    /// As [`Solid::difference`].
    pub fn intersection(&self, other: &Solid) -> Result<Solid, BodyError> {
        self.combine(other, |own, theirs| own && theirs)
    }

    fn combine(&self, other: &Solid, keeps: fn(bool, bool) -> bool) -> Result<Solid, BodyError> {
        let model = CellularModel::evaluate(&[self.clone(), other.clone()])?;
        let is_in = |cell: &Cell, solid: usize| cell.owners().iter().any(|owner| owner.index() == solid);
        let kept = model.cells().filter(|cell| keeps(is_in(cell, 0), is_in(cell, 1)));
        let body = Body::from_cells(&model, kept.map(Cell::id))?;
        Ok(Solid::new(Shape::Body(body), Frame::IDENTITY, Nature::Add))
    }
}
