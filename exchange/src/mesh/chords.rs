//! Divides each edge once, for the faces on both its sides.

use cellform_kernel::Vec3;

use super::Fineness;
use super::thinning::thinned;
use crate::Error;
use crate::brep::Brep;
use crate::brep::curve::Sample;
use crate::tolerance::EDGE_SHARE;

pub struct Chords {
    /// The vertices, and then the points between them.
    pub points: Vec<Vec3>,
    /// By edge, ends included. Empty for an edge that no loop refers to.
    pub samples: Vec<Vec<Sample>>,
}

impl Chords {
    /// Fails if that takes more than `room` points.
    pub fn new(brep: &Brep, fineness: Fineness, room: usize) -> Result<Chords, Error> {
        let mut chords = Chords { points: brep.points.clone(), samples: vec![Vec::new(); brep.edges.len()] };
        for index in brep.faces.iter().flat_map(|face| face.edges()) {
            let edge = &brep.edges[index];
            let Some(ends) = edge.ends.filter(|_| chords.samples[index].is_empty()) else { continue };
            let carrier = &brep.carriers[edge.carrier];
            let (curve, sag) = (&carrier.curve, EDGE_SHARE * fineness.chord);
            let mut samples =
                thinned(curve, curve.divide(edge.range, sag, fineness.angle), sag, fineness.angle);
            // Two edges between the same vertices need a point each to be told apart.
            if samples.len() == 2 && carrier.roots.len() > 1 {
                samples.insert(1, carrier.curve.sample(edge.range[0].midpoint(edge.range[1])));
            }
            for (place, vertex) in [0, samples.len() - 1].into_iter().zip(ends) {
                (samples[place].point, samples[place].id) = (brep.points[vertex], vertex as u32);
            }
            samples.iter_mut().filter(|sample| sample.id == u32::MAX).for_each(|sample| {
                sample.id = chords.points.len() as u32;
                chords.points.push(sample.point);
            });
            chords.samples[index] = samples;
            if chords.points.len() > room {
                return Err(Error::TooLarge);
            }
        }
        for face in brep.faces.iter().filter(|face| !face.chart.is_plane()) {
            for edge in face.edges() {
                let finer = brep.curve(edge).follow_axis(&chords.samples[edge], &face.chart, brep.clearance);
                for sample in finer.iter().flatten().filter(|sample| sample.id == u32::MAX) {
                    chords.insert(brep, brep.edges[edge].carrier, sample.t);
                }
            }
        }
        Ok(chords)
    }

    /// Adds a point at each (carrier, parameter). Returns the faces beside those carriers.
    pub fn split(&mut self, brep: &Brep, places: Vec<(usize, f64)>) -> Vec<usize> {
        let mut is_changed = vec![false; brep.carriers.len()];
        for (carrier, t) in places {
            is_changed[carrier] |= self.insert(brep, carrier, t);
        }
        let is_beside = |&face: &usize| brep.faces[face].edges().any(|e| is_changed[brep.edges[e].carrier]);
        (0..brep.faces.len()).filter(is_beside).collect()
    }

    /// Returns whether there was no point there yet.
    fn insert(&mut self, brep: &Brep, carrier: usize, t: f64) -> bool {
        let (carrier, before) = (&brep.carriers[carrier], self.points.len());
        let sample = carrier.curve.sample(t);
        for edge in carrier.roots.iter().flat_map(|&root| brep.leaves(root)) {
            let samples = &mut self.samples[edge];
            let place = samples.partition_point(|other| other.t < t);
            let Some(beside) = place.checked_sub(1).and_then(|before| samples.get(before..=place)) else {
                continue;
            };
            if beside.iter().all(|other| other.point.distance(sample.point) > brep.clearance) {
                samples.insert(place, Sample { id: self.points.len() as u32, ..sample });
                self.points.push(sample.point);
            }
        }
        self.points.len() > before
    }
}
