//! The features that are present, part by part in precedence order.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::intent::{Features, MeetingRecord};
use super::order::precedence;
use super::{FaceOrDatum, Links, Place, Tree};
use crate::FeatureId;
use crate::class::{Class, Form, Registry};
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
    /// Among the primitives of all parts. Empty if its solids are derived.
    pub solids: Range<usize>,
    /// For a combined group: the features within it in order of precedence, each with where its faces start.
    pub members: Vec<(usize, usize)>,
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
    /// Whether any feature's solids are derived.
    pub is_derived: bool,
}

impl FeatureRecord {
    /// Its own number for a face of its node, or of one of its members.
    pub(crate) fn face_of(&self, (node, face): (usize, usize)) -> usize {
        self.members.iter().find(|member| member.0 == node).map_or(0, |member| member.1) + face
    }

    /// The inverse of [`FeatureRecord::face_of`].
    pub(crate) fn reference_to(&self, face: usize) -> FaceOrDatum {
        let (node, first) =
            self.members.iter().rfind(|member| member.1 <= face).copied().unwrap_or((self.node, 0));
        FaceOrDatum { node, place: Place::Face(face - first) }
    }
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
            layout.add_part(tree, part, &nodes)?;
        }
        for index in 0..layout.features.len() {
            let record = &layout.features[index];
            let own: Vec<usize> = record.members.iter().map(|member| member.0).chain([record.node]).collect();
            for &other in own.iter().flat_map(|&node| &precedence.depends_on[node]) {
                let is_new = |other: &FeatureId| {
                    other.index() != index && !layout.features[index].depends_on.contains(other)
                };
                if let Some(other) = layout.feature_of_node[other].filter(is_new) {
                    layout.features[index].depends_on.push(other);
                    layout.features[other.index()].dependents.push(FeatureId::new(index));
                }
            }
        }
        // What a group says about its members' faces overrides what they say themselves.
        let present =
            || links.iter().zip(&tree.nodes).rev().filter(|(_, node)| node.present).map(|(links, _)| links);
        present().flat_map(|links| &links.attach).for_each(|&[own, target]| layout.attach(tree, own, target));
        for &(reference, boundary) in present().flat_map(|links| &links.boundary) {
            if let Some((feature, face)) = layout.face(reference) {
                let face = &mut layout.features[feature.index()].faces[face];
                face.boundary = boundary;
                face.may_stop &= boundary == Boundary::Free;
            }
        }
        layout.add_intent(tree, links);
        Ok(layout)
    }

    fn add_part(&mut self, tree: &Tree, part: Option<usize>, nodes: &[usize]) -> Result<()> {
        let first_feature = self.features.len();
        self.features.reserve(nodes.len());
        let mut groups: HashMap<usize, Vec<usize>> = HashMap::new();
        for &leaf in nodes {
            tree.combined_within(leaf, None)
                .into_iter()
                .for_each(|group| groups.entry(group).or_default().push(leaf));
        }
        for &leaf in nodes {
            let (instance, mut members) = (&tree.nodes[leaf].instance, Vec::new());
            let (node, class, form) =
                match (tree.combined_within(leaf, None), &instance.class, &instance.form) {
                    (None, Some(class), Some(form)) => (leaf, class.clone(), form.clone()),
                    // A group stands where its last member would.
                    (Some(group), ..) if groups[&group].last() == Some(&leaf) => {
                        let mut names = Vec::new();
                        for &member in &groups[&group] {
                            let (own, prefix) = (&tree.nodes[member], tree.nodes[group].name.len() + 1);
                            members.push((member, names.len()));
                            let faces = own.instance.form.iter().flat_map(|form| &form.faces);
                            names.extend(faces.map(|face| format!("{}.{}", &own.name[prefix..], face.name)));
                        }
                        (
                            group,
                            Registry::new(&[])?.get("group")?.clone(),
                            Arc::new(Form::of_group(names.into_iter())),
                        )
                    }
                    _ => continue,
                };
            let (id, start) = (FeatureId::new(self.features.len()), self.feature_of_solid.len());
            self.feature_of_node[node] = Some(id);
            members.iter().for_each(|member| self.feature_of_node[member.0] = Some(id));
            self.feature_of_solid.extend(form.templates.iter().map(|_| id).take(if form.is_derived() {
                0
            } else {
                usize::MAX
            }));
            self.is_derived |= start == self.feature_of_solid.len();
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
                members,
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
            base: first_in_file.unwrap_or(FeatureId::new(first_feature)),
        });
        Ok(())
    }

    fn face(&self, reference: FaceOrDatum) -> Option<(FeatureId, usize)> {
        let face = match reference.place {
            Place::Face(face) => face,
            Place::Under(..) => 0,
            Place::Datum(_) => return None,
        };
        let feature = self.feature_of_node[reference.node]?;
        Some((feature, self.features[feature.index()].face_of((reference.node, face))))
    }

    /// An attached face is an opening, unless its target is in another part and leaves it as it was.
    fn attach(&mut self, tree: &Tree, own: FaceOrDatum, target: FaceOrDatum) {
        let Some((feature, face)) =
            self.face(own).filter(|_| tree.part_of(own.node) == tree.part_of(target.node))
        else {
            return;
        };
        let target = self.face(target).filter(|(other, _)| *other != feature);
        let record = &mut self.features[feature.index()];
        record.attachments.extend(target.map(|(other, other_face)| (face, other, other_face)));
        // A datum says where the face lies, and nothing about the material there.
        if !record.class.plain && target.is_some() {
            record.faces[face].boundary = record.form.faces[face].boundary(false, true);
            record.faces[face].opening = true;
        }
    }
}
