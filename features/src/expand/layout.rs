//! The features that are present, part by part in precedence order.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::intent::{Features, MeetingRecord};
use super::order::precedence;
use super::{Links, Place, Spot, Tree};
use crate::FeatureId;
use crate::class::{Class, Form};
use crate::error::Result;
use crate::keywords::{Boundary, Concern};

#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceRecord {
    pub boundary: Boundary,
    pub opening: bool,
    pub may_stop: bool,
}

#[derive(Debug)]
pub(crate) struct FeatureRecord {
    pub node: usize,
    pub class: Arc<Class>,
    pub form: Arc<Form>,
    pub part: usize,
    /// Among the solids of all parts.
    pub solids: Range<usize>,
    pub faces: Vec<FaceRecord>,
    pub depends_on: Vec<FeatureId>,
    pub dependents: Vec<FeatureId>,
    /// Its own face, and the feature and face that it is attached to.
    pub attachments: Vec<(usize, FeatureId, usize)>,
    /// Who may cause what. None stands for `meets`.
    pub intent: Vec<(Option<Concern>, Features)>,
}

#[derive(Debug)]
pub(crate) struct PartRecord {
    pub name: String,
    pub features: Range<usize>,
    pub solids: Range<usize>,
    pub base: FeatureId,
}

#[derive(Debug, Default)]
pub(crate) struct Layout {
    pub features: Vec<FeatureRecord>,
    pub parts: Vec<PartRecord>,
    /// For each node, the feature that it is.
    pub feature_of_node: Vec<Option<FeatureId>>,
    pub feature_of_solid: Vec<FeatureId>,
    pub meetings: Vec<MeetingRecord>,
}

impl Layout {
    pub(crate) fn new(tree: &Tree, links: &[Links]) -> Result<Layout> {
        let precedence = precedence(tree, links)?;
        let mut layout = Layout { feature_of_node: vec![None; tree.nodes.len()], ..Layout::default() };
        let mut parts: HashMap<Option<usize>, Vec<usize>> = HashMap::new();
        for &node in precedence.order.iter().filter(|&&node| tree.nodes[node].present) {
            parts.entry(tree.part_of(node)).or_default().push(node);
        }
        let mut parts: Vec<_> = parts.into_iter().collect();
        parts.sort_unstable_by_key(|(part, _)| *part);
        for (part, nodes) in parts {
            layout.add_part(tree, part, &nodes);
        }
        for index in 0..layout.features.len() {
            for &other in &precedence.depends_on[layout.features[index].node] {
                if let Some(other) = layout.feature_of_node[other] {
                    layout.features[index].depends_on.push(other);
                    layout.features[other.index()].dependents.push(FeatureId::new(index));
                }
            }
        }
        // What a group says about its members' faces overrides what they say themselves.
        let present =
            || links.iter().zip(&tree.nodes).rev().filter(|(_, node)| node.present).map(|(links, _)| links);
        present().flat_map(|links| &links.attach).for_each(|&[own, target]| layout.attach(tree, own, target));
        for &(spot, boundary) in present().flat_map(|links| &links.boundary) {
            if let Some((feature, face)) = layout.face(spot) {
                let face = &mut layout.features[feature.index()].faces[face];
                face.boundary = boundary;
                face.may_stop &= boundary == Boundary::Free;
            }
        }
        layout.add_intent(tree, links);
        Ok(layout)
    }

    fn add_part(&mut self, tree: &Tree, part: Option<usize>, nodes: &[usize]) {
        let (first_feature, first_solid) = (self.features.len(), self.feature_of_solid.len());
        for &node in nodes {
            let instance = &tree.nodes[node].instance;
            let (Some(class), Some(form)) = (instance.class.clone(), instance.form.clone()) else { continue };
            let (id, start) = (FeatureId::new(self.features.len()), self.feature_of_solid.len());
            self.feature_of_node[node] = Some(id);
            self.feature_of_solid.extend(form.templates.iter().map(|_| id));
            let faces = form.faces.iter();
            self.features.push(FeatureRecord {
                node,
                part: self.parts.len(),
                solids: start..self.feature_of_solid.len(),
                faces: faces
                    .map(|face| FaceRecord {
                        boundary: face.boundary(class.plain, face.opening),
                        opening: face.opening,
                        may_stop: face.may_stop(),
                    })
                    .collect(),
                depends_on: vec![],
                dependents: vec![],
                attachments: vec![],
                intent: vec![],
                class,
                form,
            });
        }
        let first_in_file = nodes.iter().min().and_then(|&node| self.feature_of_node[node]);
        self.parts.push(PartRecord {
            name: part.map(|part| tree.nodes[part].name.clone()).unwrap_or_default(),
            features: first_feature..self.features.len(),
            solids: first_solid..self.feature_of_solid.len(),
            base: first_in_file.unwrap_or(FeatureId::new(first_feature)),
        });
    }

    fn face(&self, spot: Spot) -> Option<(FeatureId, usize)> {
        let Place::Face(face) = spot.place else { return None };
        Some((self.feature_of_node[spot.node]?, face))
    }

    /// An attached face is an opening, unless its target is in another part and leaves it as it was.
    fn attach(&mut self, tree: &Tree, own: Spot, target: Spot) {
        let Some((feature, face)) =
            self.face(own).filter(|_| tree.part_of(own.node) == tree.part_of(target.node))
        else {
            return;
        };
        let target = self.face(target);
        let record = &mut self.features[feature.index()];
        record.attachments.extend(target.map(|(other, other_face)| (face, other, other_face)));
        // A datum says where the face lies, and nothing about the material there.
        if !record.class.plain && target.is_some() {
            record.faces[face].boundary = record.form.faces[face].boundary(false, true);
            record.faces[face].opening = true;
        }
    }
}
