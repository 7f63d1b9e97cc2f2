//! Notices that a feature could be placed if two of its attachments had each other's targets.

use cellform_kernel::Vec3;
use cellform_solver::{Constraint, Geometry, Placement, Sense, Solution, System};

use super::Structure;

/// The pairs grow with the square, and no feature is attached by more faces on purpose.
const MOST_ATTACHMENTS: usize = 8;

/// Whether one turn makes each own normal point against its target's.
fn can_face(own: &[Vec3], targets: &[Vec3]) -> bool {
    let mut system = System::new();
    let mut edit = system.edit();
    let bodies = [edit.fixed_body("", Placement::default()), edit.body("", Placement::default())];
    for (&own, &target) in own.iter().zip(targets) {
        let [a, b] = [(bodies[0], target), (bodies[1], own)]
            .map(|(body, normal)| edit.element(body, "", Geometry::plane(Vec3::ZERO, normal)));
        edit.add(Constraint::parallel(a, b, Sense::Opposite));
    }
    edit.commit().is_ok()
}

impl Structure {
    /// What to tell the designer, if the faces of a node can meet their targets only with two of those exchanged.
    pub(super) fn swapped_targets(&self, solution: &Solution, node: usize) -> Option<String> {
        let (links, defs) =
            (&self.links[node].attach, &self.tree.nodes[node].instance.entry.placement.attach);
        let normals = |side: usize| -> Option<Vec<Vec3>> {
            let numbers = |node: usize| &solution.values()[self.tree.nodes[node].instance.first..];
            let planes = links.iter().map(|references| {
                self.plane_with(solution, references[side], numbers(references[side].node))
            });
            planes.map(|plane| Some(plane?.air).filter(|air| air.is_finite())).collect()
        };
        let (own, targets) = (normals(0)?, normals(1)?);
        if own.len() > MOST_ATTACHMENTS || can_face(&own, &targets) {
            return None;
        }
        let mut pairs: Vec<(usize, usize)> =
            (0..own.len()).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
        // Opposite ends first: exchanging those changes nothing else about the feature.
        pairs.sort_by(|p, q| own[p.0].dot(own[p.1]).total_cmp(&own[q.0].dot(own[q.1])));
        let (a, b) = pairs.into_iter().find(|&(a, b)| {
            let mut exchanged = targets.clone();
            exchanged.swap(a, b);
            can_face(&own, &exchanged)
        })?;
        let ((first, to_first), (second, to_second)) =
            [a, b].map(|k| (&defs[k].own, &defs[k].target.value)).into();
        Some(format!(
            "the targets of `{first}` and `{second}` are swapped; write `{first} = \"{to_second}\", {second} = \"{to_first}\"`"
        ))
    }
}
