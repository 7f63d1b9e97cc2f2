//! The material of a list of solids, without the cells that lie deep within it or within the air.
//!
//! Where many solids overlap in one place, their cells grow as the cube of their number, and their outer
//! skin far more slowly. So each crowd is halved, each half is united by itself, and only their skins are
//! evaluated together. Every step is a whole evaluation, with its self-check.

use crate::space::tree::Tree;
use crate::{Body, BodyError, Bounds, Cell, CellularModel, Frame, Nature, Shape, Solid};

/// Solids are a crowd if the box of each meets this many others, on average.
const CROWD: usize = 12;

impl Body {
    /// The material that a list of solids leaves, for those who want no cells. It is the body that
    /// [`Body::from_cells`] makes of the material cells of their [model](CellularModel::evaluate), and takes
    /// far less time where dozens of solids of one nature overlap in one place.
    ///
    /// ```
    /// use cellform_kernel::{Body, Frame, Nature, Shape, Solid};
    ///
    /// let ball = |radius, nature| Solid::new(Shape::Sphere { radius }, Frame::IDENTITY, nature);
    /// let shell = Body::from_solids(&[ball(2.0, Nature::Add), ball(1.0, Nature::Remove)])?;
    /// assert!((shell.volume() - 28.0 * std::f64::consts::FRAC_PI_3).abs() < 1e-12);
    /// # Ok::<(), cellform_kernel::BodyError>(())
    /// ```
    ///
    /// # Errors
    /// If a solid is bad input or the result cannot be certified, or [`BodyError::Empty`] if nothing is left.
    pub fn from_solids(solids: &[Solid]) -> Result<Body, BodyError> {
        let runs = solids.chunk_by(|a, b| a.nature == b.nature).map(|run| thinned(run.to_vec()));
        let fewer = runs.collect::<Option<Vec<_>>>().map(|runs| runs.concat());
        let quick = fewer.filter(|fewer| fewer.len() < solids.len()).and_then(|fewer| material(&fewer).ok());
        // An error must name the caller's own solids, and these may pass where their skins do not.
        quick.map_or_else(|| material(solids), Ok)
    }
}

fn material(solids: &[Solid]) -> Result<Body, BodyError> {
    let model = CellularModel::evaluate(solids)?;
    Body::from_cells(&model, model.cells().filter(|cell| cell.is_material()).map(Cell::id))
}

/// For solids of one nature, some that fill the same space and are no crowd. None if a step fails.
fn thinned(solids: Vec<Solid>) -> Option<Vec<Solid>> {
    let boxes: Vec<Bounds> = solids.iter().map(|solid| solid.bounds().ok()).collect::<Option<_>>()?;
    let mut pairs = 0;
    Tree::new(boxes.iter().copied()).overlapping_pairs(|_, _| pairs += 1);
    if 2 * pairs <= CROWD * solids.len() {
        return Some(solids);
    }
    let centres =
        boxes.iter().fold(Bounds::EMPTY, |all, own| all.union(Bounds::between(own.centre(), own.centre())));
    let (axis, nature) = ((centres.max - centres.min).max_position(), solids[0].nature);
    let mut placed: Vec<_> = boxes.iter().map(|own| own.centre()[axis]).zip(solids).collect();
    placed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let unite = |half: &[(f64, Solid)]| {
        let added = half.iter().map(|(_, solid)| Solid { nature: Nature::Add, ..solid.clone() });
        Some(Solid::new(Shape::Body(material(&thinned(added.collect())?).ok()?), Frame::IDENTITY, nature))
    };
    let (low, high) = placed.split_at(placed.len() / 2);
    #[cfg(feature = "rayon")]
    let (low, high) = rayon::join(|| unite(low), || unite(high));
    #[cfg(not(feature = "rayon"))]
    let (low, high) = (unite(low), unite(high));
    Some(vec![low?, high?])
}
