//! One greedy pass, and the tidying of its list.

use cellform_kernel::Nature;

use super::pool::Candidate;
use super::{Plan, Pool, Stock, Unexplained};
use crate::tolerance::grain;

/// What a point that is put right counts for, beside a sample that is shown.
const CORRECTION: f64 = 0.25;

/// The weight of a witness, as a share of a face.
const WITNESS: f64 = 0.2;

/// Why a pass cannot go on forever: no part needs more features for each of its faces.
const MOST_FEATURES_PER_FACE: usize = 2;

/// Enough to put a fillet before any other feature.
const HASTE: f64 = 1e3;

struct Progress {
    /// For each point, whether a later feature has decided it.
    is_decided: Vec<bool>,
    /// What putting each point right is worth. Zero if the stock has it right, or it is decided.
    need: Vec<f64>,
    /// For each sample.
    is_shown: Vec<bool>,
}

impl Progress {
    fn gain(&self, candidate: &Candidate) -> f64 {
        let shown = candidate.shows.iter().filter(|shown| !self.is_shown[shown.0]).map(|shown| shown.1);
        shown.sum::<f64>() + candidate.agrees.iter().map(|&point| self.need[point as usize]).sum::<f64>()
    }
}

impl Pool<'_> {
    /// A fillet is worth little by itself, but the cut that it lies in cannot be taken before it. So a second pass
    /// takes all fillets first.
    pub(super) fn peel(&self, stock: &Stock, banned: &[usize]) -> Result<Plan, Unexplained> {
        let plain = self.pass(stock, banned, 1.0);
        let has_fillets = self.candidates.iter().any(|own| own.is_fillet && !own.is_banned);
        match (plain, has_fillets.then(|| self.pass(stock, banned, HASTE))) {
            (Ok(plain), Some(Ok(other))) if other.cost < plain.cost => Ok(other),
            (Err(_), Some(Ok(other))) => Ok(other),
            (plain, _) => plain,
        }
    }

    /// `haste` multiplies the worth of fillets.
    fn pass(&self, stock: &Stock, banned: &[usize], haste: f64) -> Result<Plan, Unexplained> {
        let (samples, candidates) = (&self.samples, &self.candidates);
        let pairs = samples.faces.len();
        let weight = |point: usize| if point < 2 * pairs { samples.weight(point / 2) } else { WITNESS };
        let need = |point: usize| {
            if stock.holds[point] == samples.is_material[point] { 0.0 } else { CORRECTION * weight(point) }
        };
        let mut progress = Progress {
            is_decided: vec![false; samples.points.len()],
            need: (0..samples.points.len()).map(need).collect(),
            is_shown: (0..pairs)
                .map(|sample| stock.holds[2 * sample] && !stock.holds[2 * sample + 1])
                .collect(),
        };
        let mut wrong = progress.need.iter().filter(|&&need| need > 0.0).count();
        // Gains only shrink and points only get decided, so each candidate keeps a bound and its first live conflict.
        let mut bounds: Vec<f64> =
            candidates.iter().map(|own| if own.is_banned { 0.0 } else { f64::INFINITY }).collect();
        banned.iter().for_each(|&place| bounds[place] = 0.0);
        let (mut watched, mut features) = (vec![0; candidates.len()], Vec::new());
        while wrong > 0 {
            let mut best = (1e-9, None);
            for (place, candidate) in candidates.iter().enumerate() {
                if bounds[place] <= best.0 {
                    continue;
                }
                let conflicts = &candidate.conflicts[watched[place]..];
                let settled =
                    conflicts.iter().take_while(|&&point| progress.is_decided[point as usize]).count();
                watched[place] += settled;
                if settled == conflicts.len() {
                    bounds[place] = progress.gain(candidate) / candidate.cost
                        * if candidate.is_fillet { haste } else { 1.0 };
                    best = if bounds[place] > best.0 * (1.0 + 1e-9) {
                        (bounds[place], Some(place))
                    } else {
                        best
                    };
                }
            }
            let Some(place) =
                best.1.filter(|_| features.len() < MOST_FEATURES_PER_FACE * self.part.faces.len())
            else {
                let mut faces: Vec<usize> = (0..2 * pairs)
                    .filter(|&point| progress.need[point] > 0.0)
                    .map(|point| samples.faces[point / 2])
                    .collect();
                faces.dedup();
                return Err(Unexplained(faces));
            };
            for &point in &candidates[place].agrees {
                progress.is_decided[point as usize] = true;
                wrong -= usize::from(std::mem::take(&mut progress.need[point as usize]) > 0.0);
            }
            candidates[place].shows.iter().for_each(|shown| progress.is_shown[shown.0] = true);
            features.push(place);
        }
        features.reverse();
        let features = self.pruned(stock, features);
        let cost = stock.cost + features.iter().map(|&feature| candidates[feature].cost).sum::<f64>();
        Ok(Plan { stock: stock.candidate, features, cost })
    }

    /// For each point, the features of a list that hold it, in order.
    fn holders(&self, features: &[usize]) -> Holders {
        let points = |&feature: &usize| {
            self.candidates[feature].agrees.iter().chain(&self.candidates[feature].conflicts)
        };
        let mut starts = vec![0; self.samples.points.len() + 2];
        features.iter().flat_map(points).for_each(|&point| starts[point as usize + 2] += 1);
        (2..starts.len()).for_each(|point| starts[point] += starts[point - 1]);
        let mut places = vec![0; starts[starts.len() - 1]];
        for (place, feature) in features.iter().enumerate() {
            for &point in points(feature) {
                places[starts[point as usize + 1]] = place;
                starts[point as usize + 1] += 1;
            }
        }
        Holders { starts, places }
    }

    /// Without the features that others make needless, the dearest first.
    fn pruned(&self, stock: &Stock, features: Vec<usize>) -> Vec<usize> {
        let (holders, mut is_kept) = (self.holders(&features), vec![true; features.len()]);
        let mut order: Vec<usize> = (0..features.len()).collect();
        order.sort_by_key(|&place| {
            (-grain(self.candidates[features[place]].cost), self.candidates[features[place]].shows.len())
        });
        for place in order {
            is_kept[place] = false;
            let is_right = |&point: &u32| {
                let last = holders.of(point).iter().rfind(|&&holder| is_kept[holder]);
                let adds = |&holder: &usize| self.candidates[features[holder]].tool.nature == Nature::Add;
                last.map_or(stock.holds[point as usize], adds) == self.samples.is_material[point as usize]
            };
            is_kept[place] = !self.candidates[features[place]].agrees.iter().all(is_right);
        }
        features
            .into_iter()
            .zip(is_kept)
            .filter(|&(_, is_kept)| is_kept)
            .map(|(feature, _)| feature)
            .collect()
    }

    /// Puts a plan in the order of a workshop, as far as precedence lets it: what is added, then the large cuts,
    /// then the small, and last the blends.
    pub fn arrange(&self, plan: &mut Plan) {
        let (holders, tool) =
            (self.holders(&plan.features), |place: usize| &self.candidates[plan.features[place]].tool);
        let mut after = vec![Vec::new(); plan.features.len()];
        for point in 0..self.samples.points.len() as u32 {
            let Some((&last, earlier)) = holders.of(point).split_last() else { continue };
            for &other in earlier.iter().filter(|&&other| tool(other).nature != tool(last).nature) {
                if !after[last].contains(&other) {
                    after[last].push(other);
                }
            }
        }
        let mut waiting: Vec<usize> = (0..plan.features.len()).collect();
        waiting.sort_by_cached_key(|&place| {
            let own = tool(place);
            // A larger blend comes first, since a smaller one may run round it.
            let operation =
                own.operation.as_ref().map(|operation| (-grain(operation.size), !operation.is_blend));
            (operation, own.nature == Nature::Remove, -grain(own.volume().cbrt()), own.fingerprint())
        });
        let mut order = Vec::with_capacity(waiting.len());
        while let Some(next) =
            waiting.iter().position(|&place| after[place].iter().all(|other| !waiting.contains(other)))
        {
            order.push(plan.features[waiting.remove(next)]);
        }
        plan.features = order;
    }
}

/// Lists of places, one after the other.
struct Holders {
    starts: Vec<usize>,
    places: Vec<usize>,
}

impl Holders {
    fn of(&self, point: u32) -> &[usize] {
        &self.places[self.starts[point as usize]..self.starts[point as usize + 1]]
    }
}
