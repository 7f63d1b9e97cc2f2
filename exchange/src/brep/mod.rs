//! A skin in the form that other systems expect: every edge has vertices, and every face has seams
//! where it needs them, so that it lies flat in its chart with one outer loop.

pub mod chart;
pub mod curve;
mod cut;
mod level;
mod pieces;
mod poles;
mod seams;
pub mod spline;
pub mod trace;

use std::ops::Range;

use cellform_kernel::{CellularModel, Side, Skin, SkinFace, Vec3};

use self::chart::Chart;
use self::curve::Curve;
use crate::Error;
use crate::tolerance::CLEARANCE;

pub struct Brep<'a> {
    /// The skin's vertices, and then those that seams end in.
    pub points: Vec<Vec3>,
    skin_points: usize,
    pub carriers: Vec<Carrier<'a>>,
    /// The skin's edges, and then seams and parts. Loops refer only to edges with no parts.
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    /// A point this near a vertex or an axis is on it.
    pub clearance: f64,
    /// Whether the pole of a sphere may be at a vertex.
    allows_polar_vertices: bool,
}

pub struct Carrier<'a> {
    pub curve: Curve<'a>,
    /// Several where material touches itself along the curve. They are always divided alike.
    pub roots: Vec<usize>,
}

#[derive(Clone)]
pub struct Edge {
    pub carrier: usize,
    pub range: [f64; 2],
    /// None only for a closed edge while seams are being placed.
    pub ends: Option<[usize; 2]>,
    /// The edges that it has been split into.
    pub parts: Range<usize>,
}

#[derive(Clone)]
pub struct Face {
    /// The face of the skin that this is all or a part of.
    pub source: usize,
    pub chart: Chart,
    /// Whether the chart's normal points into the solid.
    pub is_reversed: bool,
    /// With the face on their left in the chart, and the outer one first.
    pub loops: Vec<Vec<Step>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Along {
        edge: usize,
        is_forward: bool,
    },
    /// A stay in a pole or an apex, which is a line in the chart.
    Pole {
        vertex: usize,
        u: [f64; 2],
        v: f64,
    },
}

impl Step {
    pub fn edge(self) -> Option<usize> {
        match self {
            Step::Along { edge, .. } => Some(edge),
            Step::Pole { .. } => None,
        }
    }
}

impl Face {
    /// The edges of all its loops. A seam comes twice.
    pub fn edges(&self) -> impl Iterator<Item = usize> {
        self.loops.iter().flatten().filter_map(|step| step.edge())
    }
}

impl<'a> Brep<'a> {
    #[cfg(feature = "truck")]
    pub fn new(model: &'a CellularModel, skin: &Skin) -> Result<Brep<'a>, Error> {
        Brep::of_some_faces(model, skin, |_| true)
    }

    /// With the circles on a sphere as its parallels and meridians where they can be, even if that puts a
    /// pole at a vertex. A reader that works in a surface's coordinates has to approximate any other circle.
    pub fn with_level_circles(model: &'a CellularModel, skin: &Skin) -> Result<Brep<'a>, Error> {
        Brep::laid_out(model, skin, |_| true, true)
    }

    pub fn of_some_faces(
        model: &'a CellularModel,
        skin: &Skin,
        is_wanted: impl Fn(&SkinFace) -> bool,
    ) -> Result<Brep<'a>, Error> {
        Brep::laid_out(model, skin, is_wanted, false)
    }

    fn laid_out(
        model: &'a CellularModel,
        skin: &Skin,
        is_wanted: impl Fn(&SkinFace) -> bool,
        allows_polar_vertices: bool,
    ) -> Result<Brep<'a>, Error> {
        let points = skin.vertices.iter().filter_map(|&id| model.vertex(id)).map(|vertex| vertex.point());
        let mut brep = Brep {
            points: points.collect(),
            skin_points: skin.vertices.len(),
            carriers: Vec::with_capacity(2 * skin.edges.len()),
            edges: Vec::with_capacity(4 * skin.edges.len()),
            faces: Vec::with_capacity(skin.faces.len()),
            clearance: CLEARANCE * model.resolution(),
            allows_polar_vertices,
        };
        let mut carriers = std::collections::HashMap::new();
        for edge in &skin.edges {
            let own = model.edge(edge.carrier).ok_or(Error::Face { near: Vec3::ZERO })?;
            let mut add = || brep.add_carrier(Curve::of(own));
            let may_repeat = own.radial_faces().count() >= 4;
            let carrier = if may_repeat { *carriers.entry(edge.carrier).or_insert_with(add) } else { add() };
            brep.add_edge(carrier, edge.range, edge.ends);
        }
        for (source, face) in skin.faces.iter().enumerate().filter(|entry| is_wanted(entry.1)) {
            let pieces = || face.pieces.iter().filter_map(|&id| model.face(id));
            let chart = pieces().next().and_then(|piece| Chart::of(piece.chart()));
            let chart = chart.ok_or(Error::Face { near: Vec3::ZERO })?;
            let is_reversed = face.inside == Side::Front;
            let steps = |chain: &Vec<(usize, bool)>| {
                let step = |&(edge, is_forward)| Step::Along { edge, is_forward: is_forward != is_reversed };
                if is_reversed {
                    chain.iter().rev().map(step).collect()
                } else {
                    chain.iter().map(step).collect()
                }
            };
            let face = Face { source, chart, is_reversed, loops: face.loops.iter().map(steps).collect() };
            let near = brep.place_of(&face);
            let flat = brep.lay_flat(face, pieces().map(|piece| piece.area()).sum());
            brep.faces.extend(flat.ok_or(Error::Face { near })?);
        }
        for edge in 0..brep.edges.len() {
            if let Edge { ends: None, range, carrier, ref parts } = brep.edges[edge]
                && parts.is_empty()
            {
                brep.split_carrier(carrier, range[0]);
            }
        }
        brep.refresh_faces();
        Ok(brep)
    }

    /// The faces of each of the skin's shells.
    pub fn shells(&self, skin: &Skin) -> Vec<Vec<&Face>> {
        let mut shell_of = vec![0; skin.faces.len()];
        for (shell, faces) in skin.shells.iter().enumerate() {
            faces.iter().for_each(|&face| shell_of[face] = shell);
        }
        let mut shells = vec![Vec::new(); skin.shells.len()];
        self.faces.iter().for_each(|face| shells[shell_of[face.source]].push(face));
        shells
    }

    pub fn curve(&self, edge: usize) -> &Curve<'a> {
        &self.carriers[self.edges[edge].carrier].curve
    }

    /// The vertices where a step starts and ends.
    pub fn ends(&self, step: Step) -> Option<[usize; 2]> {
        match step {
            Step::Along { edge, is_forward } => {
                self.edges[edge].ends.map(|[start, end]| if is_forward { [start, end] } else { [end, start] })
            }
            Step::Pole { vertex, .. } => Some([vertex; 2]),
        }
    }

    /// A point to name a face by in an error.
    pub fn place_of(&self, face: &Face) -> Vec3 {
        match face.loops.iter().flatten().next() {
            Some(&Step::Along { edge, .. }) => self.curve(edge).point(self.edges[edge].range[0]),
            _ => face.chart.frame.origin(),
        }
    }

    fn add_carrier(&mut self, curve: Curve<'a>) -> usize {
        self.carriers.push(Carrier { curve, roots: Vec::new() });
        self.carriers.len() - 1
    }

    fn add_edge(&mut self, carrier: usize, range: [f64; 2], ends: Option<[usize; 2]>) -> usize {
        self.carriers[carrier].roots.push(self.edges.len());
        self.edges.push(Edge { carrier, range, ends, parts: 0..0 });
        self.edges.len() - 1
    }

    fn add_point(&mut self, point: Vec3) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// The undivided edges that an edge consists of, in its direction.
    pub fn leaves(&self, edge: usize) -> Vec<usize> {
        let (mut leaves, mut pending) = (Vec::new(), vec![edge]);
        while let Some(edge) = pending.pop() {
            let parts = self.edges[edge].parts.clone();
            leaves.extend(parts.is_empty().then_some(edge));
            pending.extend(parts.rev());
        }
        leaves
    }

    /// Gives every edge on a carrier a vertex at `t`, unless it has one there or does not get there.
    pub fn split_carrier(&mut self, carrier: usize, t: f64) {
        let point = self.carriers[carrier].curve.point(t);
        for root in self.carriers[carrier].roots.clone() {
            let Edge { range: [first, last], ends: root_ends, .. } = self.edges[root];
            for leaf in self.leaves(root) {
                let Edge { range: [start, end], ends, .. } = self.edges[leaf];
                let t = if root_ends.is_none() && t < start { t + (last - first) } else { t };
                let is_taken =
                    |ends: [usize; 2]| ends.iter().any(|&v| self.points[v].distance(point) <= self.clearance);
                if ends.is_some_and(|ends| t <= start || t >= end || is_taken(ends)) {
                    continue;
                }
                let (vertex, before) = (self.add_point(point), self.edges.len());
                let part = |range, ends| Edge { carrier, range, ends: Some(ends), parts: 0..0 };
                match ends {
                    Some([from, to]) => {
                        self.edges.extend([part([start, t], [from, vertex]), part([t, end], [vertex, to])]);
                    }
                    None => self.edges.push(part([t, t + (end - start)], [vertex; 2])),
                }
                self.edges[leaf].parts = before..self.edges.len();
            }
        }
    }

    /// Appends a step, as the parts of its edge if that has been split.
    fn push_parts(&self, step: Step, steps: &mut Vec<Step>) {
        match step {
            Step::Along { edge, is_forward } if !self.edges[edge].parts.is_empty() => {
                let before = steps.len();
                steps.extend(self.leaves(edge).into_iter().map(|edge| Step::Along { edge, is_forward }));
                if !is_forward {
                    steps[before..].reverse();
                }
            }
            _ => steps.push(step),
        }
    }

    /// Brings a face up to date with the splits that its neighbours' seams have made.
    fn refresh(&self, face: &mut Face) {
        let is_split =
            |step: &Step| matches!(*step, Step::Along { edge, .. } if !self.edges[edge].parts.is_empty());
        for chain in face.loops.iter_mut().filter(|chain| chain.iter().any(is_split)) {
            std::mem::take(chain).into_iter().for_each(|step| self.push_parts(step, chain));
        }
    }

    pub fn refresh_faces(&mut self) {
        let mut faces = std::mem::take(&mut self.faces);
        faces.iter_mut().for_each(|face| self.refresh(face));
        self.faces = faces;
    }
}
