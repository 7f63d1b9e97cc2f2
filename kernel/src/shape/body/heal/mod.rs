//! Makes a boundary representation from outside exact, once.
//!
//! 1. [`surfaces`] checks each surface and brings it into the kernel's form, and [`disguise`] recognises analytic ones.
//! 2. [`draft`] merges the faces on one surface, and drops seams and edges of no length.
//! 3. [`points`] moves each vertex onto its surfaces, and [`fit`] lays each edge on its two.
//! 4. Where that leaves a gap, [`adjust`] moves the surfaces too, and step 3 is done again.
//! 5. An edge that still has no true section stays [`loose`].
//! 6. [`senses`] holds each face's side against its edges, and [`turning`] each void against its volume.

mod adjust;
mod disguise;
mod draft;
mod fit;
mod least_squares;
mod loose;
mod points;
mod senses;
mod surfaces;
mod trace;
mod turning;

use self::draft::Draft;
use super::brep::{Brep, BrepEdge};
use super::builder::BodyBuilder;
use super::error::{BodyError, BodyProblem};
use crate::geometry::Span;
use crate::resolution::{GOOD_FIT, MOST_HEALING, RESOLUTION};

/// What was done to make a body exact. Lengths are the greatest of their kind, in millimetres.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Healing {
    faces: Vec<Option<usize>>,
    dropped_edges: usize,
    loose_edges: usize,
    turned_faces: usize,
    vertices_moved: f64,
    edges_moved: f64,
    surfaces_moved: f64,
    gap: f64,
}

impl Healing {
    /// The body's number for a face that was given. None if it had no area.
    pub fn face_of(&self, given: usize) -> Option<usize> {
        self.faces.get(given).copied().flatten()
    }

    /// The first of the given faces that became one of the body's.
    pub(super) fn given_for(&self, face: usize) -> usize {
        self.faces.iter().position(|&number| number == Some(face)).unwrap_or(0)
    }

    /// How many edges were dropped: seams, edges between faces on one surface, and edges of no length.
    pub fn dropped_edges(&self) -> usize {
        self.dropped_edges
    }

    /// How many faces named the wrong side as the inside, or ran the wrong way along their edges.
    pub fn turned_faces(&self) -> usize {
        self.turned_faces
    }

    /// How far a vertex was moved.
    pub fn vertices_moved(&self) -> f64 {
        self.vertices_moved
    }

    /// How far a given point of an edge is from the true section.
    pub fn edges_moved(&self) -> f64 {
        self.edges_moved
    }

    /// How far a surface was moved, at a vertex of its face. Zero unless the surfaces did not meet.
    pub fn surfaces_moved(&self) -> f64 {
        self.surfaces_moved
    }

    /// How many edges stay further than the resolution from a face, and [carry that gap](crate::Edge::gap).
    pub fn loose_edges(&self) -> usize {
        self.loose_edges
    }

    /// How far an edge or a vertex is still off a face. At most [`RESOLUTION`], unless some edges are loose.
    pub fn gap(&self) -> f64 {
        self.gap
    }
}

/// A draft whose edges all have their curves.
struct Fitted {
    draft: Draft,
    fits: Vec<fit::Fit>,
    /// How many edges between analytic faces are loose, and the worst gap of those edges.
    flaws: (usize, f64),
}

impl Fitted {
    fn new(mut draft: Draft) -> Result<Fitted, BodyError> {
        points::settle_vertices(&mut draft);
        let fit = |edge: &draft::Edge| {
            let problem = |problem| BodyError::Edge { edge: edge.given, problem };
            let (guide, surfaces) =
                (draft.guide(edge), edge.faces.map(|face| draft.faces[face].surface.clone()));
            let fit = if draft.is_analytic(edge) {
                let exact = fit::fit(&surfaces, &guide)
                    .filter(|fit| fit.gap <= RESOLUTION && fit.stray <= MOST_HEALING);
                exact.or_else(|| loose::as_given(&draft, edge, &surfaces))
            } else {
                loose::beside_free_form(&draft, edge, &surfaces)
            };
            let fit = fit.ok_or(problem(BodyProblem::Gap(guide[guide.len() / 2])))?;
            let moved = edge.ends.map(|end| draft.vertices[end].distance(draft.given_vertices[end]));
            let most = fit.stray.max(fit.gap).max(moved[0]).max(moved[1]);
            if most <= MOST_HEALING { Ok(fit) } else { Err(problem(BodyProblem::TooFar(most))) }
        };
        let fits: Vec<fit::Fit> = draft.edges.iter().map(fit).collect::<Result<_, _>>()?;
        let analytic = draft.edges.iter().zip(&fits).filter(|(edge, _)| draft.is_analytic(edge));
        let flaws = analytic
            .fold((0, 0.0), |(count, gap), (_, fit)| (count + usize::from(fit.is_loose), fit.gap.max(gap)));
        Ok(Fitted { flaws, draft, fits })
    }

    fn into_brep(self, healing: &mut Healing) -> Result<Brep, BodyError> {
        let Fitted { draft, fits, .. } = self;
        let mut valences = vec![0; draft.vertices.len()];
        draft.edges.iter().flat_map(|edge| edge.ends).for_each(|vertex| valences[vertex] += 1);
        let mut brep = Brep { faces: draft.faces, ..Brep::default() };
        let mut numbers = vec![None; draft.vertices.len()];
        for (edge, fit) in draft.edges.iter().zip(fits) {
            let (mut ends, mut faces) = (edge.ends, edge.faces);
            if fit.is_reversed {
                ends.reverse();
                faces.reverse();
            }
            // A vertex that only closes a curve says nothing.
            let closed = ends[0] == ends[1] && valences[ends[0]] == 2 && fit.is_whole_period;
            let number = |vertex: usize| {
                *numbers[vertex].get_or_insert_with(|| {
                    brep.vertices.push(draft.vertices[vertex]);
                    brep.vertices.len() - 1
                })
            };
            let ends = (!closed).then(|| ends.map(number));
            let range = fit.span.curve.period().filter(|_| closed).map_or(fit.span.range, |end| [0.0, end]);
            let (mut span, mut gap) = (Span::new(fit.span.curve, range, closed), fit.gap);
            let surfaces = faces.map(|face| &brep.faces[face].surface);
            if fit.is_loose || surfaces.iter().any(|surface| surface.is_free()) {
                gap = loose::measure_gap(
                    &mut span,
                    ends.map(|ends| ends.map(|end| brep.vertices[end])),
                    surfaces,
                );
            }
            if gap.is_nan() || gap > MOST_HEALING {
                return Err(BodyError::Edge { edge: edge.given, problem: BodyProblem::TooFar(gap) });
            }
            (healing.gap, healing.loose_edges) =
                (healing.gap.max(gap), healing.loose_edges + usize::from(gap > RESOLUTION));
            brep.edges.push(BrepEdge { span, faces, ends });
        }
        Ok(brep)
    }
}

pub(super) fn heal(given: &BodyBuilder) -> Result<(Brep, Healing), BodyError> {
    let (given, reversed) = turning::agree(given);
    let (draft, mut healing) = Draft::new(&given)?;
    let mut fitted = Fitted::new(draft);
    let flaws_of =
        |fitted: &Result<Fitted, BodyError>| fitted.as_ref().map_or((usize::MAX, 0.0), |fit| fit.flaws);
    if flaws_of(&fitted) > (0, GOOD_FIT) {
        let (mut draft, _) = Draft::new(&given)?;
        let adjusted = adjust::adjust(&mut draft).map(|moved| (Fitted::new(draft), moved));
        if let Some((adjusted, moved)) = adjusted.filter(|found| flaws_of(&found.0) < flaws_of(&fitted)) {
            (fitted, healing.surfaces_moved) = (adjusted, moved);
        }
    }
    let fitted = fitted?;
    let Draft { vertices, given_vertices, .. } = &fitted.draft;
    healing.vertices_moved =
        vertices.iter().zip(given_vertices).map(|(now, then)| now.distance(*then)).fold(0.0, f64::max);
    healing.edges_moved = fitted.fits.iter().map(|fit| fit.stray).fold(0.0, f64::max);
    let had_apex = fitted.draft.had_apex.clone();
    let mut brep = fitted.into_brep(&mut healing)?;
    let turned = senses::settle(&mut brep, &had_apex)
        .map_err(|face| BodyError::Face { face: healing.given_for(face), problem: BodyProblem::Unbounded })?;
    let of_voids: Vec<usize> = given.voids.iter().filter_map(|&face| healing.face_of(face)).collect();
    healing.turned_faces = reversed + turned + turning::hollow(&mut brep, &of_voids);
    Ok((brep, healing))
}
