//! The proposed tools, each with the samples that it bears on.

use cellform_kernel::{Nature, Vec3};
use rustc_hash::FxHashMap;

use super::exposure::Seats;
use super::{Chosen, Plan, Stock};
use crate::Kind;
use crate::part::Part;
use crate::part::samples::Samples;
use crate::reading::{Exposure, Reading, Subject};
use crate::tolerance::OFFSET;
use crate::tool::Tool;

/// What a face counts for in a feature that shows only some of it, beside one that it shows whole.
const PARTIAL: f64 = 0.45;

/// How many tools beside the block are tried as stock.
const STOCKS: usize = 8;

/// What it costs to start from other stock than a block whose six faces all show.
const PASSING_OVER_THE_BLOCK: f64 = 1.2;

/// The pool takes no more tools once its lists hold this many points, which bounds time and memory.
const MOST_ENTRIES: usize = 30_000_000;

pub struct Candidate {
    pub tool: Tool,
    pub cost: f64,
    /// The points within it that are of its nature.
    pub agrees: Vec<u32>,
    /// Those that are not.
    pub conflicts: Vec<u32>,
    /// The samples that lie on its boundary the right way round, in order, each with what it counts for.
    pub shows: Vec<(usize, f64)>,
    pub faces: Vec<Exposure>,
    /// Whether it is a fillet, or a bevel in an inside edge.
    pub is_fillet: bool,
    pub is_banned: bool,
}

pub struct Pool<'a> {
    pub part: &'a Part,
    pub samples: Samples,
    pub candidates: Vec<Candidate>,
    pub(super) seats: Seats,
    known: FxHashMap<Vec<[i64; 4]>, Option<usize>>,
    entries: usize,
}

impl<'a> Pool<'a> {
    pub fn new(part: &'a Part, samples: Samples) -> Pool<'a> {
        Pool {
            part,
            samples,
            candidates: Vec::new(),
            seats: Seats::of(part),
            known: FxHashMap::default(),
            entries: 0,
        }
    }

    fn candidate(&self, tool: Tool) -> Option<Candidate> {
        let (samples, bounds, adds) =
            (&self.samples, tool.bounds().padded(OFFSET), tool.nature == Nature::Add);
        let (mut agrees, mut conflicts, mut shows) = (Vec::new(), Vec::new(), Vec::new());
        let mut faces = vec![Exposure::Open; tool.face_count()];
        let holds =
            |point: usize| bounds.contains(samples.points[point]) && tool.contains(samples.points[point]);
        for (range, _) in samples.of_face.iter().filter(|(_, own)| own.touches(&bounds)) {
            let before = shows.len();
            for sample in range.clone() {
                let [own, other] =
                    if adds { [2 * sample, 2 * sample + 1] } else { [2 * sample + 1, 2 * sample] };
                let (has_own, has_other) = (holds(own), holds(other));
                agrees.extend(has_own.then_some(own as u32));
                conflicts.extend(has_other.then_some(other as u32));
                if has_own && !has_other {
                    shows.push((sample, samples.weight(sample)));
                    faces[tool.face_towards(samples.points[other])] = Exposure::Shown;
                }
            }
            if shows.len() - before < range.len() {
                shows[before..].iter_mut().for_each(|shown| shown.1 *= PARTIAL);
            }
        }
        for point in samples.witnesses().filter(|&point| holds(point)) {
            (if samples.is_material[point] == adds { &mut agrees } else { &mut conflicts })
                .push(point as u32);
        }
        if shows.is_empty() || !tool.is_sound() {
            return None;
        }
        let reading = Subject { part: self.part, tool: &tool, faces: &faces }.read();
        let is_fillet = adds && matches!(reading.kind, Kind::Round | Kind::Chamfer);
        let cost = reading.cost + tool.penalty + self.seats.penalty(&tool, &faces);
        Some(Candidate { tool, cost, agrees, conflicts, shows, faces, is_fillet, is_banned: false })
    }

    /// Returns its place, unless it shows nowhere.
    pub fn add(&mut self, tool: Tool) -> Option<usize> {
        let fingerprint = tool.fingerprint();
        if let Some(&known) = self.known.get(&fingerprint) {
            let twin = &mut self.candidates[known?];
            let less = (twin.tool.penalty - tool.penalty).max(0.0);
            (twin.cost, twin.tool.penalty) = (twin.cost - less, twin.tool.penalty - less);
            return known;
        }
        let candidate = (self.entries < MOST_ENTRIES).then(|| self.candidate(tool))?;
        self.known.insert(fingerprint, candidate.as_ref().map(|_| self.candidates.len()));
        let candidate = candidate?;
        self.entries += candidate.agrees.len() + candidate.conflicts.len();
        self.candidates.push(candidate);
        Some(self.candidates.len() - 1)
    }

    pub fn add_witness(&mut self, point: Vec3, is_material: bool) {
        let number = self.samples.points.len() as u32;
        self.samples.add_witness(point, is_material);
        for candidate in self.candidates.iter_mut().filter(|candidate| candidate.tool.contains(point)) {
            let agrees = (candidate.tool.nature == Nature::Add) == is_material;
            (if agrees { &mut candidate.agrees } else { &mut candidate.conflicts }).push(number);
        }
    }

    /// For each face of the part, whether candidates show all of it between them.
    pub fn covered_faces(&self) -> Vec<bool> {
        let mut is_shown = vec![false; self.samples.faces.len()];
        self.candidates
            .iter()
            .flat_map(|candidate| &candidate.shows)
            .for_each(|&(sample, _)| is_shown[sample] = true);
        self.samples
            .of_face
            .iter()
            .map(|(range, _)| is_shown[range.clone()].iter().all(|&is_shown| is_shown))
            .collect()
    }

    pub(super) fn subject(&self, candidate: usize) -> Subject<'_> {
        let Candidate { tool, faces, .. } = &self.candidates[candidate];
        Subject { part: self.part, tool, faces }
    }

    pub fn shows_all_round(&self, candidate: usize) -> bool {
        self.candidates[candidate].faces.iter().all(|&face| face == Exposure::Shown)
    }

    pub fn stock(&self, candidate: usize, block: Option<usize>) -> Stock {
        let own = &self.candidates[candidate];
        let mut holds = vec![false; self.samples.points.len()];
        own.agrees.iter().chain(&own.conflicts).for_each(|&point| holds[point as usize] = true);
        let passes_over = block.is_some_and(|block| block != candidate && self.shows_all_round(block));
        let cost = self.subject(candidate).read_as_stock().cost + own.tool.penalty;
        Stock {
            candidate: Some(candidate),
            holds,
            cost: cost + if passes_over { PASSING_OVER_THE_BLOCK } else { 0.0 },
        }
    }

    /// The tools that show the most of the part's area, with no two of one outline but the best two.
    pub fn likely_stocks(&self) -> Vec<usize> {
        let area = |candidate: &Candidate| -> f64 {
            let area_of = |sample: usize| {
                self.part.faces[self.samples.faces[sample]].area * self.samples.weight(sample)
            };
            candidate.shows.iter().map(|&(sample, _)| area_of(sample)).sum::<f64>()
                * (1.0 - 0.01 * candidate.tool.penalty)
        };
        let adds = self.candidates.iter().enumerate().filter(|(_, own)| {
            own.tool.nature == Nature::Add && own.tool.operation.is_none() && !own.is_banned
        });
        let mut ranked: Vec<(usize, f64)> = adds.map(|(place, own)| (place, area(own))).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let section = |place: usize| {
            let tool = &self.candidates[place].tool;
            let size = if tool.heights.is_some() { tool.outline.area() } else { tool.outline.bounds.max.x };
            (tool.outline.sides.len(), crate::tolerance::grain(size))
        };
        let mut stocks: Vec<usize> = Vec::new();
        for (place, _) in ranked {
            let alike = stocks.iter().filter(|&&known| section(known) == section(place)).count();
            stocks.extend((alike < 2 && stocks.len() < STOCKS).then_some(place));
        }
        stocks
    }

    /// The stock first, unless it is imported.
    pub fn chosen(&self, plan: &Plan) -> Vec<Chosen> {
        let with = |candidate: usize, reading: Reading, faces: &[Exposure]| {
            let tool = self.candidates[candidate].tool.clone();
            let open = (0..faces.len()).filter(|&face| faces[face] == Exposure::Open && !reading.is_plain());
            let middles = open.filter_map(|face| tool.middle_of(face)).map(|middle| (middle, -1.0));
            Chosen {
                candidate,
                landmarks: tool.landmarks().into_iter().chain(middles).collect(),
                tool,
                reading,
            }
        };
        let stock = plan.stock.map(|stock| with(stock, self.subject(stock).read_as_stock(), &[]));
        let features = plan.features.iter().map(|&feature| {
            let faces = &self.exposures(feature);
            with(feature, Subject { faces, ..self.subject(feature) }.read(), faces)
        });
        stock.into_iter().chain(features).collect()
    }
}
