//! The expression to minimise, which may use measures of the part.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use cellform_features::{Error as ModelError, Model, Solved};

use crate::tolerance::MEASURED_DIGITS;
use crate::trials::key;
use crate::variants::Variants;

const MEASURES: [&str; 3] = ["volume", "area", "mass"];
/// The parameter that gives the density in g/cm³ of a part that states none. Without one, it is 1.
const DENSITY: &str = "density";
const CUBIC_MM_PER_CM: f64 = 1000.0;
const KG_PER_M3_IN_G_PER_CM3: f64 = 1000.0;
/// Values are forgotten past this many.
const REMEMBERED: usize = 100_000;

pub(crate) enum Objective {
    /// Over the model's numbers alone.
    Solved(cellform_features::Objective),
    /// It takes the kernel, so each value is remembered.
    Measured { pieces: Vec<Piece>, known: Mutex<HashMap<Vec<u64>, f64>> },
}

/// A stretch of an expression.
pub(crate) enum Piece {
    Text(String),
    /// By its place in `MEASURES`.
    Measure(usize),
}

/// A parameter of the model hides a measure of the same name.
fn pieces(model: &Model, expression: &str) -> Vec<Piece> {
    let is_in_name = |c: char| c.is_alphanumeric() || "_.[]".contains(c);
    let letters: Vec<char> = expression.chars().collect();
    let piece = |word: &[char]| {
        let word: String = word.iter().collect();
        let measure = MEASURES.iter().position(|&name| name == word && model.number(name).is_err());
        measure.map_or(Piece::Text(word), Piece::Measure)
    };
    letters.chunk_by(|&a, &b| is_in_name(a) == is_in_name(b)).map(piece).collect()
}

fn filled(pieces: &[Piece], measures: [f64; 3]) -> String {
    let text = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Measure(k) => format!("({})", measures[*k]),
    };
    pieces.iter().map(text).collect()
}

/// Those of all parts together. None if the kernel refuses.
fn measures(solved: &Solved) -> Option<[f64; 3]> {
    let usual = solved.parameters().find(|&(name, _)| name == DENSITY).map_or(1.0, |(_, value)| value);
    let mut sums = [0.0; 3];
    for part in solved.parts() {
        let cells = part.evaluate().ok()?;
        let density = part.density().ok()?.map_or(usual, |stated| stated / KG_PER_M3_IN_G_PER_CM3);
        let own = [cells.volume(), cells.area(), cells.volume() * density / CUBIC_MM_PER_CM];
        sums = std::array::from_fn(|k| sums[k] + own[k]);
    }
    Some(sums.map(|exact| format!("{exact:.*e}", MEASURED_DIGITS - 1).parse().unwrap_or(exact)))
}

impl Objective {
    /// Fails unless the expression has a value in the original model.
    pub fn new(variants: &Variants, expression: &str) -> Result<Objective, ModelError> {
        let (model, pieces) = (variants.model, pieces(variants.model, expression));
        let plain = model.objective(expression);
        match plain {
            Err(error) if error.kind() == cellform_features::ErrorKind::Syntax => Err(error),
            _ if pieces.iter().any(|piece| matches!(piece, Piece::Measure(_))) => {
                variants
                    .original
                    .evaluate(&filled(&pieces, measures(&variants.original).unwrap_or([1.0; 3])))?;
                Ok(Objective::Measured { pieces, known: Mutex::default() })
            }
            plain => {
                let plain = plain?;
                plain.value(&variants.original)?;
                Ok(Objective::Solved(plain))
            }
        }
    }

    pub fn takes_geometry(&self) -> bool {
        matches!(self, Objective::Measured { .. })
    }

    /// Infinite where it has no value.
    pub fn at(&self, variants: &Variants, point: &[f64]) -> f64 {
        let (pieces, known) = match self {
            Objective::Solved(plain) => {
                return variants
                    .solve(point)
                    .and_then(|solved| plain.value(&solved))
                    .unwrap_or(f64::INFINITY);
            }
            Objective::Measured { pieces, known } => (pieces, known),
        };
        let known = || known.lock().unwrap_or_else(PoisonError::into_inner);
        let remembered = known().get(&key(point)).copied();
        remembered.unwrap_or_else(|| {
            let measure = |solved: Solved| solved.evaluate(&filled(pieces, measures(&solved)?)).ok();
            let value = variants.solve(point).ok().and_then(measure).unwrap_or(f64::INFINITY);
            let mut known = known();
            if known.len() >= REMEMBERED {
                known.clear();
            }
            known.insert(key(point), value);
            value
        })
    }
}
