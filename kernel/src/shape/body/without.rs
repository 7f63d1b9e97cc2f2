//! A body with some of its faces taken away.

use super::Body;
use super::brep::{Brep, BrepEdge};
use super::error::{BodyError, BodyProblem};

impl Body {
    /// The body without the faces of these numbers. Each face that stays closes over the loops that it
    /// shared with them, so a hole is filled and a boss is gone, on whatever surface they were. Nothing
    /// moves, and the faces that stay keep their order.
    ///
    /// # Errors
    /// If a face that stays shared only part of a loop with them, or what is left bounds no solid.
    pub fn without_faces(&self, faces: &[usize]) -> Result<Body, BodyError> {
        let (old, mut brep) = (&*self.0.brep, Brep::default());
        let (mut face_numbers, mut vertex_numbers) =
            (vec![None; old.faces.len()], vec![None; old.vertices.len()]);
        let kept: Vec<usize> = (0..old.faces.len()).filter(|face| !faces.contains(face)).collect();
        kept.iter().enumerate().for_each(|(number, &face)| face_numbers[face] = Some(number));
        brep.faces.extend(kept.iter().map(|&face| &old.faces[face]).cloned());
        // For each face and vertex, how many more edges of the face leave the vertex than reach it.
        let mut surplus = std::collections::BTreeMap::<(usize, usize), i32>::new();
        for edge in &old.edges {
            let [Some(left), Some(right)] = edge.faces.map(|face| face_numbers[face]) else { continue };
            for (vertex, leaves) in edge.ends.into_iter().flatten().zip([1, -1]) {
                *surplus.entry((edge.faces[0], vertex)).or_default() += leaves;
                *surplus.entry((edge.faces[1], vertex)).or_default() -= leaves;
            }
            let mut renumbered = |vertex: usize| {
                *vertex_numbers[vertex].get_or_insert_with(|| {
                    brep.vertices.push(old.vertices[vertex]);
                    brep.vertices.len() - 1
                })
            };
            let ends = edge.ends.map(|ends| ends.map(&mut renumbered));
            brep.edges.push(BrepEdge { span: edge.span.clone(), faces: [left, right], ends });
        }
        match surplus.into_iter().find(|&(_, count)| count != 0) {
            Some(((face, _), _)) => Err(BodyError::Face { face, problem: BodyProblem::Unbounded }),
            None => Body::certify(brep),
        }
    }
}
