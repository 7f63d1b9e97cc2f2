//! What a part weighs.

use cellform_kernel::{Bounds, CellularModel, Vec3};

use super::Part;
use crate::error::{Result, fail};

/// Grams in a cubic millimetre, at one kilogram per cubic metre.
const GRAMS: f64 = 1e-6;

/// The size and the mass of a part's material.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// In cubic millimetres.
    pub volume: f64,
    /// In square millimetres.
    pub area: f64,
    /// The least box along the world's axes.
    pub bounds: Bounds,
    /// The centre of mass.
    pub centroid: Vec3,
    /// In kilograms per cubic metre. None if the model states none, and then so are the mass and the inertia.
    pub density: Option<f64>,
    /// In grams.
    pub mass: Option<f64>,
    /// In g mm², about the centroid and along the world's axes. Products of inertia carry their minus sign.
    pub inertia: Option<[[f64; 3]; 3]>,
}

impl Measurement {
    /// As `cellform measure --json` has it.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::json!({
            "mass": self.mass,
            "density": self.density,
            "volume": self.volume,
            "area": self.area,
            "centroid": self.centroid.to_array(),
            "inertia": self.inertia,
            "bounds": { "min": self.bounds.min.to_array(), "max": self.bounds.max.to_array() },
        })
    }

    /// Of two parts together. Their centroid is that of their volume unless both have a mass.
    pub fn with(self, other: Measurement) -> Measurement {
        let masses = self.mass.zip(other.mass);
        let (own, theirs) = masses.unwrap_or((self.volume, other.volume));
        let (volume, apart) = (self.volume + other.volume, other.centroid - self.centroid);
        let moved = |i: usize, j: usize| {
            (f64::from(i == j) * apart.length_squared() - apart[i] * apart[j]) * own * theirs / (own + theirs)
        };
        let sum = |(a, b): ([[f64; 3]; 3], [[f64; 3]; 3])| {
            std::array::from_fn(|i| std::array::from_fn(|j| a[i][j] + b[i][j] + moved(i, j)))
        };
        Measurement {
            volume,
            area: self.area + other.area,
            bounds: Bounds {
                min: self.bounds.min.min(other.bounds.min),
                max: self.bounds.max.max(other.bounds.max),
            },
            centroid: self.centroid + apart * (theirs / (own + theirs)),
            density: masses.map(|(a, b)| (a + b) / GRAMS / volume),
            mass: masses.map(|(a, b)| a + b),
            inertia: self.inertia.zip(other.inertia).map(sum),
        }
    }
}

impl Part<'_> {
    /// In kilograms per cubic metre: its own `density`, or else that of the nearest assembly around it, or the model's.
    pub fn density(self) -> Result<Option<f64>> {
        let tree = &self.solved.structure.tree;
        let mut outwards =
            std::iter::successors(tree.part_of(self.base().record.node), |&id| tree.nodes[id].parent);
        let stated =
            outwards.find_map(|id| tree.nodes[id].instance.density()).or(tree.definition.density.as_ref());
        let Some(density) = stated else { return Ok(None) };
        let formula =
            tree.bind_plainly(&density.number.value).map_err(|error| error.at(&density.number.at))?;
        match formula.evaluate(self.solved.solution.values()) * density.unit {
            value if value > 0.0 && value.is_finite() => Ok(Some(value)),
            value => {
                fail!(Value["density"], &density.number.at, "`density` is {value}, but must be above zero")
            }
        }
    }

    /// From its cellular model. None if it has no material.
    pub fn measure(self, cells: &CellularModel) -> Result<Option<Measurement>> {
        let density = self.density()?;
        Ok(cells.mass_properties().zip(cells.bounds()).map(|(unit, bounds)| Measurement {
            volume: cells.volume(),
            area: cells.area(),
            bounds,
            centroid: unit.centroid,
            density,
            mass: density.map(|density| density * GRAMS * cells.volume()),
            inertia: density.map(|density| unit.inertia.map(|row| row.map(|entry| entry * density * GRAMS))),
        }))
    }
}
