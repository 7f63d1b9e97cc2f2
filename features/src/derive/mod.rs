//! The solids that take more than numbers to make: drawn shapes, combined groups and operations.
//!
//! A solution first gives the primitives, each in a fixed place. If the model has anything else, this pass then
//! goes through each part in order and lays out all its solids anew, since an operation depends on what comes
//! before it, and only then shows how many solids it has. What has not changed is taken from an earlier pass.

mod group;
mod operation;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use cellform_kernel::{CellularModel, FaceSource, Shape, Solid};
use cellform_shapes::Piece;
use cellform_solver::{Body, Pose, Solution};

use crate::FeatureId;
use crate::class::frame_of;
use crate::error::{Error, ErrorKind, Result};
use crate::solve::Structure;

/// A named face of a node.
pub(crate) type NodeFace = (usize, usize);

/// What a face of a body is.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label {
    pub face: NodeFace,
    /// For the wall of a shell: the faces that it lies under.
    pub under: Vec<NodeFace>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Labels {
    /// Those that a node's form has for one of its primitives.
    Primitive {
        node: usize,
        shape: usize,
    },
    Listed(Arc<[Label]>),
}

/// Solids in order of precedence.
#[derive(Clone, Debug, Default)]
struct Stack {
    solids: Vec<Solid>,
    labels: Vec<Labels>,
    /// Their model, if an operation has left it behind.
    model: Option<Arc<CellularModel>>,
}

/// What an operation or a group was made from, and what came of it.
#[derive(Debug)]
struct Made {
    numbers: Vec<f64>,
    input: Stack,
    output: Stack,
}

/// A seed's numbers, and the shape that they give.
type Drawn = (Vec<f64>, Piece<usize>);

#[derive(Clone, Debug, Default)]
struct Memo {
    /// By seed and shape.
    drawn: HashMap<(usize, usize), Arc<Drawn>>,
    /// By node, and by how many solids of a group were combined.
    made: HashMap<(usize, usize), Arc<Made>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Derived {
    pub solids: Vec<Solid>,
    pub labels: Vec<Labels>,
    /// The solids of each feature.
    pub spans: Vec<Range<usize>>,
    pub feature_of_solid: Vec<FeatureId>,
    /// For each part that ends with an operation.
    pub models: Vec<Option<Arc<CellularModel>>>,
    memo: Memo,
}

struct Pass<'a> {
    structure: &'a Structure,
    solution: &'a Solution,
    earlier: Option<&'a Memo>,
    memo: Memo,
    /// Whether to look for the largest size of an operation that does not fit.
    advises: bool,
}

impl Stack {
    fn push(&mut self, solid: Solid, labels: Labels) {
        self.solids.push(solid);
        self.labels.push(labels);
        self.model = None;
    }

    fn push_piece(&mut self, piece: Piece<Label>) {
        self.push(piece.solid, Labels::Listed(piece.faces.into()));
    }

    fn append(&mut self, more: &Stack) {
        self.solids.extend_from_slice(&more.solids);
        self.labels.extend_from_slice(&more.labels);
        self.model.clone_from(&more.model);
    }
}

impl Labels {
    /// `shape` is that of the solid which they are for.
    pub(crate) fn get(&self, structure: &Structure, shape: &Shape, face: usize) -> Option<Label> {
        match *self {
            Labels::Listed(ref labels) => labels.get(face).cloned(),
            Labels::Primitive { node, shape: index } => {
                let own = &structure.tree.nodes[node];
                let face = own.instance.form.as_ref()?.face_of(index, shape, face, own.mirrored)?;
                Some(Label { face: (node, face), under: Vec::new() })
            }
        }
    }
}

impl Derived {
    /// `primitives` are the solids that the solution gives by itself. `earlier` must be of the same nodes.
    pub(crate) fn new(
        structure: &Structure,
        solution: &Solution,
        primitives: &[Solid],
        earlier: Option<&Derived>,
        advises: bool,
    ) -> Result<Derived> {
        let mut pass = Pass {
            structure,
            solution,
            earlier: earlier.map(|earlier| &earlier.memo),
            memo: Memo::default(),
            advises,
        };
        let mut derived = Derived::default();
        for part in &structure.layout.parts {
            let mut stack = Stack::default();
            for index in part.features.clone() {
                let (record, start) = (&structure.layout.features[index], derived.feature_of_solid.len());
                if !record.members.is_empty() {
                    let members: Vec<usize> = record.members.iter().map(|member| member.0).collect();
                    stack.append(&pass.combine(record.node, &members)?);
                } else if record.solids.is_empty() {
                    pass.lay(record.node, &mut stack)?;
                }
                for (shape, solid) in primitives[record.solids.clone()].iter().enumerate() {
                    stack.push(solid.clone(), Labels::Primitive { node: record.node, shape });
                }
                derived
                    .feature_of_solid
                    .resize(derived.solids.len() + stack.solids.len(), FeatureId::new(index));
                derived.spans.push(start..derived.feature_of_solid.len());
            }
            derived.solids.append(&mut stack.solids);
            derived.labels.append(&mut stack.labels);
            derived.models.push(stack.model);
        }
        Ok(Derived { memo: pass.memo, ..derived })
    }

    /// Whether each owner has the same feature and nature in both.
    pub(crate) fn is_laid_out_like(&self, other: &Derived) -> bool {
        self.spans == other.spans && self.solids.iter().zip(&other.solids).all(|(a, b)| a.nature == b.nature)
    }
}

impl Pass<'_> {
    fn pose(&self, node: usize) -> Pose {
        self.structure.system.world_pose(Body::new(node), self.solution)
    }

    /// The numbers that a node's shapes are made from.
    fn numbers(&self, node: usize) -> &[f64] {
        let instance = &self.structure.tree.nodes[node].instance;
        &self.solution.values()[instance.first..instance.angle]
    }

    fn label(&self, stack: &Stack, source: &FaceSource) -> Label {
        let owner = source.owner.index();
        stack.labels[owner].get(self.structure, &stack.solids[owner].shape, source.face).unwrap_or_default()
    }

    fn refusal(&self, node: usize, cause: &dyn std::fmt::Display) -> Error {
        let own = &self.structure.tree.nodes[node];
        Error::new(ErrorKind::Value, format!("`{}` has no valid shape: {cause}", own.name))
            .named(&own.name)
            .at(&own.instance.entry.at)
    }

    /// What `make` gives, unless an earlier pass had the same input.
    fn remembered(
        &mut self,
        key: (usize, usize),
        numbers: Vec<f64>,
        input: &Stack,
        make: impl FnOnce(&Self) -> Result<Stack>,
    ) -> Result<Stack> {
        let is_same = |made: &&Arc<Made>| {
            made.numbers == numbers && made.input.solids == input.solids && made.input.labels == input.labels
        };
        let made = match self.earlier.and_then(|memo| memo.made.get(&key)).filter(is_same) {
            Some(made) => made.clone(),
            None => Arc::new(Made { output: make(self)?, numbers, input: input.clone() }),
        };
        self.memo.made.insert(key, made.clone());
        Ok(made.output.clone())
    }

    /// Adds the solids of a feature that is no group.
    fn lay(&mut self, node: usize, stack: &mut Stack) -> Result<()> {
        let (own, pose) = (&self.structure.tree.nodes[node], self.pose(node));
        for (shape, template) in own.instance.form.iter().flat_map(|form| form.templates.iter().enumerate()) {
            if template.kind.is_operation() {
                let place =
                    [pose.origin, pose.x, pose.y, pose.z].into_iter().flat_map(|vector| vector.to_array());
                let numbers = self.numbers(node).iter().copied().chain(place).collect();
                let made =
                    self.remembered((node, 0), numbers, stack, |pass| pass.operate(node, template, stack))?;
                stack.append(&made);
            } else if template.is_drawn() {
                stack.push_piece(self.draw(node, shape).map_err(|cause| self.refusal(node, &cause))?);
            } else {
                let solid = template.solid(self.numbers(node), &pose, own.mirrored, own.instance.nature);
                stack.push(
                    solid.map_err(|cause| self.refusal(node, &cause))?,
                    Labels::Primitive { node, shape },
                );
            }
        }
        Ok(())
    }

    fn draw(&mut self, node: usize, shape: usize) -> Result<Piece<Label>, String> {
        let own = &self.structure.tree.nodes[node];
        let (form, key) = (own.instance.form.as_ref().ok_or("it has no shape")?, (own.seed, shape));
        let (template, numbers) = (&form.templates[shape], self.numbers(node).to_vec());
        let known = [&self.memo].into_iter().chain(self.earlier).filter_map(|memo| memo.drawn.get(&key));
        let known = { known }.find(|drawn| drawn.0 == numbers).cloned();
        let drawn = match known {
            Some(drawn) => drawn,
            None => Arc::new((numbers.clone(), template.draw(&numbers)?)),
        };
        let mut piece = drawn.1.clone().relabelled(|face| Label {
            face: (node, form.named_face(shape, face).unwrap_or(0)),
            under: Vec::new(),
        });
        self.memo.drawn.insert(key, drawn);
        let frame = template.pose(&numbers, &self.pose(node)).and_then(|pose| frame_of(&pose));
        (piece.solid.frame, piece.solid.nature) =
            (frame.map_err(|cause| cause.to_string())?, own.instance.nature);
        if let (Shape::Body(body), true) = (&mut piece.solid.shape, own.mirrored) {
            *body = body.mirrored().map_err(|cause| cause.to_string())?;
        }
        Ok(piece)
    }
}
