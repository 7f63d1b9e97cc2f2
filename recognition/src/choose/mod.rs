//! Chooses, among proposed tools, a short list that gives every sample its material or air.
//!
//! The last feature of a model alone decides what is in it, so it must agree with the part wherever it is. Once it
//! is chosen, nothing within it matters any more, and the one before must agree with the rest. So the list is
//! peeled off backwards, the best bargain first, until only the stock is needed.

mod exposure;
mod peel;
mod pool;

use cellform_kernel::{Nature, Vec3};

pub use self::pool::Pool;
use crate::part::samples::Samples;
use crate::reading::Reading;
use crate::tool::Tool;

/// How many chosen features are left out in turn, to see if the list gets cheaper.
const SECOND_THOUGHTS: usize = 16;

/// What the features are cut from.
#[derive(Clone)]
pub struct Stock {
    /// Its place in the pool. None for an import.
    pub candidate: Option<usize>,
    /// For each point of the samples.
    pub holds: Vec<bool>,
    pub cost: f64,
}

/// Candidates in order of precedence, after the stock.
#[derive(Clone, Debug)]
pub struct Plan {
    pub stock: Option<usize>,
    pub features: Vec<usize>,
    pub cost: f64,
}

/// A feature of a plan, as it will be written.
pub struct Chosen {
    pub candidate: usize,
    pub tool: Tool,
    pub reading: Reading,
    /// Those of its tool, and the middle of each open face, since a step and its mirror image may be the same box.
    pub landmarks: Vec<(Vec3, f64)>,
}

/// The faces of the part that have samples which no list could put right.
pub struct Unexplained(pub Vec<usize>);

impl Pool<'_> {
    /// A short list for this stock.
    pub fn plan(&self, stock: &Stock) -> Result<Plan, Unexplained> {
        self.peel(stock, &[])
    }

    /// Tries to do without each of the dearest features of a plan.
    pub fn improve(&self, stock: &Stock, mut best: Plan) -> Plan {
        let (mut banned, mut tried) = (Vec::new(), Vec::new());
        for _ in 0..SECOND_THOUGHTS {
            let untried = best.features.iter().filter(|feature| !tried.contains(*feature));
            let dearest =
                untried.max_by(|&&a, &&b| self.candidates[a].cost.total_cmp(&self.candidates[b].cost));
            let Some(&dearest) = dearest else { break };
            tried.push(dearest);
            banned.push(dearest);
            match self.peel(stock, &banned) {
                Ok(plan) if plan.cost < best.cost - 1e-9 => best = plan,
                _ => drop(banned.pop()),
            }
        }
        best
    }

    /// Whether a plan has material at a point, given whether its stock has.
    pub fn is_material(&self, plan: &Plan, point: Vec3, in_stock: bool) -> bool {
        let mut tools = plan.features.iter().rev().map(|&feature| &self.candidates[feature].tool);
        tools.find(|tool| tool.contains(point)).map_or(in_stock, |tool| tool.nature == Nature::Add)
    }

    /// For each face of the part, the place in `chosen` of the feature that shows most of it, and that feature's
    /// own face. None where that is an import.
    pub fn owners(
        &self,
        chosen: &[Chosen],
        is_imported: impl Fn(usize) -> bool,
    ) -> Vec<Option<(usize, usize)>> {
        let Samples { faces, of_face, points, .. } = &self.samples;
        let mut best = vec![(0, None); of_face.len()];
        for (place, feature) in chosen.iter().enumerate() {
            for shown in self.candidates[feature.candidate].shows.chunk_by(|a, b| faces[a.0] == faces[b.0]) {
                let (sample, face) = (shown[0].0, faces[shown[0].0]);
                if shown.len() > best[face].0 && !is_imported(face) {
                    let outside = points[2 * sample + usize::from(feature.tool.nature == Nature::Add)];
                    best[face] = (shown.len(), Some((place, feature.tool.face_towards(outside))));
                }
            }
        }
        best.into_iter().map(|(_, owner)| owner).collect()
    }
}
