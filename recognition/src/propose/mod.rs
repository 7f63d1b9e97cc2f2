//! Proposes solids that may be features, from hints in the faces. Most will be wrong or not needed.

mod column;
mod convex;
mod dressings;
mod meridians;
mod operations;
mod rounded;
mod slices;
mod turned;
mod view;

use std::rc::Rc;

use cellform_kernel::{Nature, Vec3};

use self::operations::{Fillings, Strip};
use self::view::View;
use crate::outline::Outline;
use crate::part::samples::Samples;
use crate::part::{Bend, Part, Surface};
use crate::tolerance::parallel;
use crate::tool::Tool;

/// The most directions that a part is looked along. Those with the most area come first.
const MOST_VIEWS: usize = 48;

/// The least block round the part.
pub fn block(part: &Part) -> Option<Tool> {
    let [x, y, z] = [part.axes.x(), part.axes.y(), part.axes.z()].map(|axis| part.extent(axis));
    Tool::extruded(Nature::Add, &part.axes, &Outline::rectangle(x, y)?, z)
}

/// Directions along which features may have been extruded.
fn directions(part: &Part) -> Vec<Vec3> {
    let mut found = [part.axes.z(), part.axes.y(), part.axes.x()].map(|axis| (axis, f64::INFINITY)).to_vec();
    let mut note =
        |direction: Vec3, area: f64| match found.iter_mut().find(|known| parallel(known.0, direction)) {
            Some(known) => known.1 += area,
            None => found.push((part.upright(direction), area)),
        };
    for face in &part.faces {
        if let Surface::Cylinder { axis, .. } = face.surface {
            note(axis.direction, face.area);
        }
    }
    for edge in &part.edges {
        let planes = edge.faces.map(|face| part.faces[face].plane());
        // Between two planes it is more exact than the edge's own.
        let (Some(_), [Some((left, _)), Some((right, _))]) = (edge.direction(), planes) else { continue };
        let Some(direction) = left.cross(right).try_normalize() else { continue };
        let is_repeated = |&face: &usize| {
            let along = part.faces[face].edges().map(|other| &part.edges[other]);
            let mut along =
                along.filter(|other| other.direction().is_some_and(|own| parallel(own, direction)));
            along.any(|other| other.beyond(face) != edge.beyond(face))
        };
        if edge.bend == Bend::Concave || edge.faces.iter().any(is_repeated) {
            note(
                direction,
                edge.faces.map(|face| part.faces[face].area).into_iter().fold(f64::MAX, f64::min),
            );
        }
    }
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    found.into_iter().take(MOST_VIEWS).map(|(direction, _)| direction).collect()
}

/// The views of a part, which all proposals start from.
pub struct Proposer<'a> {
    part: &'a Part,
    samples: &'a Samples,
    views: Vec<View<'a>>,
    strips: Vec<Strip>,
    fillings: Rc<Fillings>,
}

impl<'a> Proposer<'a> {
    pub fn new(part: &'a Part, samples: &'a Samples) -> Proposer<'a> {
        let strips = operations::strips(part);
        let fillings = Rc::new(Fillings::of(part, samples, &strips));
        let view = |direction: Vec3| View::new(part, samples, fillings.clone(), direction);
        Proposer { part, samples, views: directions(part).into_iter().map(view).collect(), strips, fillings }
    }

    /// Holes, convex cuts, chamfers and rounds, and all that is turned.
    pub fn common(&self) -> Vec<Tool> {
        let mut tools = Vec::new();
        for view in &self.views {
            convex::propose(view, &mut tools);
            dressings::propose(view, &mut tools);
            slices::propose_notches(view, &mut tools);
        }
        operations::propose(self.part, &self.strips, &mut tools);
        for spindle in meridians::spindles(self.part, self.samples) {
            let known = self.views.iter().find(|view| parallel(view.frame.z(), spindle.frame.z()));
            match known {
                Some(view) => turned::propose(&spindle, view, &mut tools),
                None => turned::propose(
                    &spindle,
                    &View::new(self.part, self.samples, self.fillings.clone(), spindle.frame.z()),
                    &mut tools,
                ),
            }
        }
        tools
    }

    /// Extrusions of any outline, of either nature.
    pub fn extrusions(&self) -> Vec<Tool> {
        let mut tools = Vec::new();
        self.views.iter().for_each(|view| slices::propose(view, &mut tools));
        tools
    }
}
