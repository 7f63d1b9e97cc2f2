//! The body between some edges and the bands that take their place.
//!
//! ```text
//!   contact ---- seat ---- edge       Each band gives three faces: a seat on either face of the part, and
//!       `-.                  |        the new surface. `corners` closes them at the vertices.
//!          `- surface       seat
//!                     `-.    |        The topology is worked out as for convex edges, where the body lies in
//!                        contact      the material. For concave ones it is then turned inside out.
//! ```

use cellform_kernel::{Nature, Vec3};

use super::band::{Band, TIGHT_BEND, TIGHT_FACES};
use super::primitive::primitive;
use super::tip::Tip;
use crate::carrier::{Carrier, section_between};
use crate::error::{Error, Result};
use crate::hull::{End, Hull};
use crate::numeric::{inner_shares, mix};
use crate::patchwork::{Guide, Patchwork};
use crate::piece::Piece;
use crate::tolerance::SAME;

/// What a face of a tool is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Surface,
    /// It lies on this face of the hull.
    Seat(usize),
    Cap,
    /// It closes a band that runs on past its vertex, and must be trimmed off.
    Overrun,
}

/// Where the edge, or a contact line, ends.
#[derive(Clone, Copy, Default)]
struct Stop {
    vertex: usize,
    parameter: f64,
}

/// The place of the edge itself, after the two contact lines.
pub const CORNER: usize = 2;

/// One band's share of a tool.
#[derive(Clone, Default)]
struct Strand {
    seats: [usize; 2],
    surface: usize,
    /// For the left and right contact lines and the edge, at the start and the end.
    stops: [[Stop; 2]; 3],
    /// The patchwork's edge for the left contact line. That for the right one follows.
    first_line: usize,
}

/// Of bands that are joined at vertices. All are convex, or all concave.
pub struct Tool<'a> {
    pub hull: &'a Hull<'a>,
    pub bands: &'a [Band<'a>],
    pub patchwork: Patchwork<Part>,
    strands: Vec<Strand>,
}

impl<'a> Tool<'a> {
    /// Works out the faces, edges and vertices.
    pub fn new(hull: &'a Hull<'a>, bands: &'a [Band<'a>]) -> Result<Tool<'a>> {
        let mut tool = Tool { hull, bands, patchwork: Patchwork::new(), strands: Vec::new() };
        for band in bands {
            let seats = [0, 1].map(|side| {
                let carrier = band.sides[side].clone().reversed_if(!band.is_convex());
                tool.patchwork.face(carrier, Part::Seat(band.edge.faces[side]))
            });
            // A stand-in, until the corners have said how long the surface must be.
            let surface = tool.patchwork.face(band.sides[0].clone(), Part::Surface);
            tool.strands.push(Strand { seats, surface, ..Strand::default() });
        }
        let mut vertices: Vec<usize> = bands.iter().flat_map(|band| band.edge.ends).flatten().collect();
        vertices.sort_unstable();
        vertices.dedup();
        for vertex in vertices {
            let tip = |&End { edge, which }: &End| {
                let number = bands.iter().position(|band| band.index == edge)?;
                Some(Tip { band: &bands[number], number, which, is_mirrored: false })
            };
            let tips: Vec<Tip> = hull.vertices[vertex].ends.iter().filter_map(tip).collect();
            tool.close_corner(vertex, &tips)?;
        }
        (0..bands.len()).try_for_each(|number| tool.add_lines(number))?;
        Ok(tool)
    }

    pub fn is_convex(&self) -> bool {
        self.bands[0].is_convex()
    }

    pub fn misfit(&self, band: &Band, reason: &str) -> Error {
        Error::misfit(Some(self.hull.place_of_edge(band.index)), reason)
    }

    /// The parameters between which a band's contact line, or its edge, belongs to the tool.
    pub fn range(&self, number: usize, line: usize) -> [f64; 2] {
        self.strands[number].stops[line].map(|stop| stop.parameter)
    }

    pub fn seat(&self, tip: &Tip, side: usize) -> usize {
        self.strands[tip.number].seats[tip.side(side)]
    }

    pub fn surface(&self, tip: &Tip) -> usize {
        self.strands[tip.number].surface
    }

    /// Ends a contact line, or the edge, at a vertex of the tool.
    pub fn stop(&mut self, tip: &Tip, line: usize, past: f64, vertex: usize) {
        let line = if line == CORNER { CORNER } else { tip.side(line) };
        self.strands[tip.number].stops[line][tip.which] = Stop { vertex, parameter: tip.parameter(past) };
    }

    /// Adds an edge with the faces that are on its left and right for a convex tool, as a tip sees them.
    pub fn edge(&mut self, seen_by: &Tip, ends: [usize; 2], through: Vec<Vec3>, [left, right]: [usize; 2]) {
        let is_turned = seen_by.is_mirrored == self.is_convex();
        self.patchwork.edge(
            ends,
            Guide::Points(through),
            if is_turned { [right, left] } else { [left, right] },
        );
    }

    /// As [`Tool::edge`], along the short section of two faces that are no new surfaces.
    pub fn section_edge(&mut self, seen_by: &Tip, ends: [usize; 2], faces: [usize; 2]) {
        let pair: [&Carrier; 2] = faces.map(|face| self.patchwork.carrier(face));
        let through = section_between(pair, ends.map(|vertex| self.patchwork.point(vertex)));
        self.edge(seen_by, ends, through, faces);
    }

    /// Adds the edges that run along a band, and gives it its surface.
    fn add_lines(&mut self, number: usize) -> Result<()> {
        let band = &self.bands[number];
        let tight = || Error::misfit(Some(self.hull.place_of_edge(band.index)), TIGHT_FACES);
        let point = |line: usize, t: f64| {
            let section = band.section(t).ok_or_else(tight)?;
            Ok::<Vec3, Error>(if line == CORNER { section.corner } else { section.contacts[line] })
        };
        let Strand { seats, surface, mut stops, .. } = self.strands[number].clone();
        self.strands[number].first_line = self.patchwork.edge_count();
        let forward = Tip { band, number, which: 1, is_mirrored: false };
        for (line, faces) in [[surface, seats[0]], [seats[1], surface], seats].into_iter().enumerate() {
            if band.edge.ends.is_none() {
                let vertex = self.patchwork.vertex(point(line, 0.0)?);
                stops[line] = [0.0, band.edge.length].map(|parameter| Stop { vertex, parameter });
            }
            let range = stops[line].map(|stop| stop.parameter);
            if range[1] < range[0] - SAME {
                return Err(self.misfit(band, "it is too short for the corners at its ends"));
            }
            let parts = band.edge.curve.parts(range).max(if band.is_rigid() { 1 } else { 32 });
            let through: Vec<Vec3> =
                inner_shares(parts).map(|share| point(line, mix(range, share))).collect::<Result<_>>()?;
            let onward = |share: f64| band.edge.curve.at(mix(range, share)).1;
            let steps = through.windows(2).zip(inner_shares(parts));
            if { steps }.any(|(pair, share)| (pair[1] - pair[0]).dot(onward(share)) < -SAME) {
                return Err(self.misfit(band, TIGHT_BEND));
            }
            self.edge(&forward, stops[line].map(|stop| stop.vertex), through, faces);
        }
        self.strands[number].stops = stops;
        Ok(())
    }

    pub fn build(mut self) -> Result<Piece<Part>> {
        let nature = if self.is_convex() { Nature::Remove } else { Nature::Add };
        let caps: Vec<_> =
            self.patchwork.faces().filter(|face| matches!(face.1, Part::Cap | Part::Overrun)).collect();
        if let [only] = self.bands
            && let Some(piece) = primitive(only, &caps, self.range(0, CORNER), nature)
        {
            return Ok(piece);
        }
        for (number, band) in self.bands.iter().enumerate() {
            let [left, right] = [0, 1].map(|line| self.range(number, line));
            let range = [left[0].min(right[0]), left[1].max(right[1])];
            let (surface, lines) = band.surface(range).ok_or_else(|| self.misfit(band, TIGHT_FACES))?;
            self.patchwork.set_carrier(self.strands[number].surface, surface);
            for (line, edge) in lines.into_iter().flatten().zip(self.strands[number].first_line..) {
                self.patchwork.set_guide(edge, Guide::Curve(line));
            }
        }
        let place = self.hull.place_of_edge(self.bands[0].index);
        self.patchwork.build(nature).map_err(|cause| {
            Error::misfit(Some(place), format!("the kernel cannot certify the result ({cause})"))
        })
    }
}
