//! Groups whose members make one body before it meets the part.

use cellform_kernel::{Cell, CellularModel, Nature};
use cellform_shapes::Piece;

use super::{Pass, Stack};
use crate::error::Result;
use crate::keywords::Combine;

impl Pass<'_> {
    /// The member of a group that a node is or lies in. The copies of a pattern count as their original.
    fn member_of(&self, group: usize, node: usize) -> usize {
        let nodes = &self.structure.tree.nodes;
        let mut outwards = std::iter::successors(Some(node), |&id| nodes[id].parent);
        nodes[outwards.find(|&id| nodes[id].parent == Some(group)).unwrap_or(node)].seed
    }

    /// The one solid of a group. `leaves` are the features within it, in order of precedence.
    pub(super) fn combine(&mut self, group: usize, leaves: &[usize]) -> Result<Stack> {
        let tree = &self.structure.tree;
        let (mut stack, mut members) = (Stack::default(), Vec::new());
        let is_intersection = tree.nodes[group].instance.combine == Some(Combine::Intersection);
        for (place, &leaf) in leaves.iter().enumerate() {
            let mut member = self.member_of(group, leaf);
            match tree.combined_within(leaf, Some(group)) {
                Some(inner) => {
                    let is_inside = |other: &usize| tree.combined_within(*other, Some(group)) == Some(inner);
                    if !leaves[place + 1..].iter().any(is_inside) {
                        stack.append(
                            &self
                                .combine(inner, &Vec::from_iter(leaves.iter().copied().filter(is_inside)))?,
                        );
                    }
                }
                None => {
                    if is_intersection && tree.nodes[leaf].instance.operation().is_some() {
                        // An operation acts on what the members before it have in common.
                        stack = self.fuse(group, place, &stack, &members, Nature::Add)?;
                        (member, members) = (group, vec![group]);
                    }
                    self.lay(leaf, &mut stack)?;
                }
            }
            members.resize(stack.solids.len(), if is_intersection { member } else { group });
        }
        self.fuse(group, leaves.len(), &stack, &members, tree.nodes[group].instance.nature)
    }

    /// What is material in every member that has any, and in no member that only removes.
    fn fuse(
        &mut self,
        group: usize,
        place: usize,
        stack: &Stack,
        members: &[usize],
        nature: Nature,
    ) -> Result<Stack> {
        let adds = |owner: usize| stack.solids[owner].nature == Nature::Add;
        let mut distinct: Vec<(usize, bool)> = members
            .iter()
            .map(|&member| (member, (0..members.len()).any(|k| members[k] == member && adds(k))))
            .collect();
        distinct.dedup();
        let is_kept = |cell: &Cell| {
            distinct.iter().all(|&(member, has_material)| {
                let last = cell.owners().iter().rfind(|owner| members[owner.index()] == member);
                if has_material { last.is_some_and(|last| adds(last.index())) } else { last.is_none() }
            }) && cell.owners().iter().any(|owner| adds(owner.index()))
        };
        self.remembered((group, place), Vec::new(), stack, |pass| {
            let model = stack
                .model
                .clone()
                .map_or_else(|| CellularModel::evaluate(&stack.solids).map(Into::into), Ok);
            let model = model.map_err(|cause| pass.uncertified(group, &cause))?;
            let cells: Vec<_> = model.cells().filter(is_kept).map(Cell::id).collect();
            if cells.is_empty() {
                return Err(pass.refusal(group, &"its members leave no material"));
            }
            let piece = Piece::of_cells(&model, &cells, nature, |source| Some(pass.label(stack, source)));
            let mut fused = Stack::default();
            fused.push_piece(piece.map_err(|cause| pass.uncertified(group, &cause))?);
            Ok(fused)
        })
    }
}
