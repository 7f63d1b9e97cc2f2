//! Which faces can be lifted off a part, so that the rest closes over them and stays as an import.
//!
//! A hole, pocket or boss that meets the rest only in whole inner loops can: those loops are just dropped. So the
//! faces are cut into islands along all inner loops, and islands are lifted whole.

use cellform_kernel::{CellularModel, Shape, Solid, Vec3};

use crate::choose::{Pool, Stock};
use crate::part::Part;

/// Whether a loop is a hole in its face, and does not go round the outside of it or round a cylinder.
fn is_inner(part: &Part, face: usize, edges: &[(usize, bool)]) -> bool {
    let Some(&(first, _)) = edges.first() else { return false };
    let (start, mut area, mut normals) = (part.edges[first].points[0], Vec3::ZERO, Vec::new());
    for &(edge, is_left) in edges {
        for ends in part.edges[edge].points.windows(2) {
            area += (ends[0] - start).cross(ends[1] - start) * if is_left { 1.0 } else { -1.0 };
            normals.push(part.normal(face, ends[0]));
        }
    }
    let way = area.normalize_or_zero();
    // A rim round a cone or a ball also runs clockwise about its normals, but they are alike all the way round.
    let slants = crate::space::Span::of(normals.iter().map(|normal| -normal.dot(way)));
    let is_rim = part.faces[face].plane().is_none() && slants.length() < 1e-6 && slants.low < 0.99;
    slants.low > 0.05 && !is_rim
}

/// The most remainders that are tried, to find the islands that cannot be lifted.
const MOST_TRIALS: usize = 24;

#[derive(Clone)]
pub struct Islands {
    /// For each face.
    of_face: Vec<usize>,
    /// Each island with one that hangs in one of its inner loops.
    hanging: Vec<[usize; 2]>,
    is_lifted: Vec<bool>,
}

impl Islands {
    /// Lifts all but the largest.
    pub fn of(part: &Part) -> Islands {
        let mut border_of = vec![None; part.edges.len()];
        for (face, own) in part.faces.iter().enumerate().filter(|(_, own)| own.loops.len() > 1) {
            let inner = own.loops.iter().filter(|edges| is_inner(part, face, edges));
            inner.flatten().for_each(|&(edge, _)| border_of[edge] = Some(face));
        }
        let (mut of_face, mut areas) = (vec![usize::MAX; part.faces.len()], Vec::new());
        for first in 0..part.faces.len() {
            let (mut reached, mut area) = (vec![first], None);
            while let Some(face) = reached.pop() {
                if of_face[face] == usize::MAX {
                    of_face[face] = areas.len();
                    *area.get_or_insert(0.0) += part.faces[face].area;
                    let within = part.faces[face].edges().filter(|&edge| border_of[edge].is_none());
                    reached.extend(within.map(|edge| part.edges[edge].beyond(face)));
                }
            }
            areas.extend(area);
        }
        let borders =
            border_of.iter().zip(&part.edges).filter_map(|(&face, edge)| Some([face?, edge.beyond(face?)]));
        let hanging: Vec<[usize; 2]> = borders.map(|faces| faces.map(|face| of_face[face])).collect();
        // The outside of a housing hangs in nothing, though its cavity may have more area.
        let rank = |island: usize| {
            (
                hanging.iter().all(|pair| pair[1] != island || pair[0] == island),
                crate::tolerance::grain(areas[island]),
            )
        };
        let root = (0..areas.len()).max_by_key(|&island| rank(island));
        let mut islands = Islands {
            is_lifted: (0..areas.len()).map(|island| Some(island) != root).collect(),
            of_face,
            hanging,
        };
        islands.keep([]);
        islands
    }

    /// Leaves the islands of these faces in the import, and all that they hang in. Says whether any was lifted.
    pub fn keep(&mut self, faces: impl IntoIterator<Item = usize>) -> bool {
        let before = self.is_lifted.clone();
        faces.into_iter().for_each(|face| self.is_lifted[self.of_face[face]] = false);
        while let Some(&[host, _]) =
            self.hanging.iter().find(|&&[host, guest]| self.is_lifted[host] && !self.is_lifted[guest])
        {
            self.is_lifted[host] = false;
        }
        before != self.is_lifted
    }

    pub fn is_lifted(&self, face: usize) -> bool {
        self.is_lifted[self.of_face[face]]
    }

    /// The numbers that the body has for the lifted faces.
    pub fn lifted(&self, part: &Part) -> Vec<usize> {
        let lifted = (0..part.faces.len()).filter(|&face| self.is_lifted(face));
        let mut numbers: Vec<usize> = lifted.map(|face| part.faces[face].number).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    /// The cells of what is left. If that is no solid, the islands at fault are found by halving, and stay. None if
    /// all do.
    pub fn remainder(&mut self, part: &Part) -> Option<CellularModel> {
        let firsts = (0..self.is_lifted.len()).filter(|&island| self.is_lifted[island]);
        let firsts: Vec<usize> =
            firsts.filter_map(|island| self.of_face.iter().position(|&own| own == island)).collect();
        let (mut waiting, mut unlikely, mut best) = (vec![&firsts[..]], firsts.clone(), None);
        for _ in 0..MOST_TRIALS {
            let Some(some) = waiting.pop() else { break };
            let (mut trial, others) = (
                self.clone(),
                unlikely.iter().copied().filter(|face| !some.contains(face)).collect::<Vec<_>>(),
            );
            trial.keep(others.iter().copied());
            match trial.is_lifted.contains(&true).then(|| trial.closed(part)).flatten() {
                Some(cells) => (unlikely, best) = (others, Some(cells)),
                None if some.len() > 1 => waiting.extend(some.chunks(some.len().div_ceil(2))),
                None => {}
            }
        }
        self.keep(unlikely);
        best
    }

    fn closed(&self, part: &Part) -> Option<CellularModel> {
        let Shape::Body(body) = &part.solid.shape else { return None };
        let shape = Shape::Body(body.without_faces(&self.lifted(part)).ok()?);
        CellularModel::evaluate(&[Solid { shape, ..part.solid.clone() }]).ok()
    }

    /// The remainder as stock.
    pub fn stock(&self, pool: &Pool, remainder: &CellularModel) -> Stock {
        let samples = &pool.samples;
        let holds = |(number, &point): (usize, &Vec3)| match samples.faces.get(number / 2) {
            Some(&face) if !self.is_lifted(face) => samples.is_material[number],
            _ => remainder.cell_at(point).map_or(samples.is_material[number], |cell| cell.is_material()),
        };
        Stock { candidate: None, holds: samples.points.iter().enumerate().map(holds).collect(), cost: 0.0 }
    }
}
