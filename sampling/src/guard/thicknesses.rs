//! Tells the walls that a change has altered from those that it has not.

use std::collections::HashMap;

use cellform_interactions::{Evaluation, ThinWall};

use crate::tolerance::SAME_THICKNESS;

/// The thicknesses of a model's walls, by the features and faces on their two sides.
#[derive(Default)]
pub(crate) struct Thicknesses(HashMap<([String; 2], [String; 2]), Vec<f64>>);

impl Thicknesses {
    pub fn within(evaluation: &Evaluation, reach: f64) -> Thicknesses {
        let mut all: HashMap<_, Vec<f64>> = HashMap::new();
        for wall in evaluation.walls(reach + 2.0 * SAME_THICKNESS) {
            all.entry((wall.features, wall.faces)).or_default().push(wall.thickness);
        }
        Thicknesses(all)
    }

    /// Those between the same faces as a wall of another state of the model.
    pub fn of(&self, wall: &ThinWall) -> impl Iterator<Item = f64> + use<'_> {
        self.0.get(&(wall.features.clone(), wall.faces.clone())).into_iter().flatten().copied()
    }

    /// Whether there is a wall between the same faces that is as thick.
    pub fn has(&self, wall: &ThinWall) -> bool {
        self.of(wall).any(|thickness| (thickness - wall.thickness).abs() <= SAME_THICKNESS)
    }
}
