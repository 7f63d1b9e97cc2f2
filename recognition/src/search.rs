//! Proposes, chooses, writes and certifies, until a model is the part.

use cellform_kernel::Vec3;

use crate::Kind;
use crate::certify::{Mismatch, compare};
use crate::choose::{Chosen, Plan, Pool, Unexplained};
use crate::part::Part;
use crate::part::samples::Samples;
use crate::propose::{self, Proposer};
use crate::remainder::Islands;
use crate::source::Source;
use crate::tolerance::{FINE_TIDYING, TIDYING};
use crate::write::{Draft, REMAINDER};

/// The most models that are held against the part, for one kind of stock.
const MOST_ROUNDS: usize = 16;

/// How many faces the part may have in all the models with no import that fail for no reason that samples can show.
/// Those are the slow ones, since the kernel retries and an operation looks for a size that fits.
const PATIENCE: usize = 250;

/// A model that is the part.
pub struct Found {
    pub draft: Draft,
    /// For each face of the part, the name of its feature and its kind. None in the remainder.
    pub faces: Vec<Option<(String, Kind)>>,
}

struct Search<'a> {
    source: &'a Source,
    pool: Pool<'a>,
    /// How far numbers may move to be written shortly.
    tidying: f64,
}

/// Why a plan was not the part.
enum Setback {
    /// The next plan will be another.
    Learnt,
    /// The samples cannot tell what is wrong with these candidates.
    Blind(Vec<usize>),
}

impl Search<'_> {
    fn attempt(
        &mut self,
        plan: &mut Plan,
        lifted: Option<&Islands>,
        in_stock: impl Fn(Vec3) -> bool,
    ) -> Result<Found, Setback> {
        self.pool.arrange(plan);
        let (part, chosen) = (self.pool.part, self.pool.chosen(plan));
        let without = lifted.map(|islands| islands.lifted(part));
        let (draft, solved) = Draft::new(self.source, part, &chosen, without, self.tidying);
        let Mismatch { witnesses, suspects } = match solved.map(|solved| compare(part, &solved)) {
            Ok(Ok(())) => return Ok(self.found(draft, &chosen, lifted)),
            Ok(Err(mismatch)) => mismatch,
            Err(suspects) => Mismatch { witnesses: Vec::new(), suspects },
        };
        let is_news = |&(point, is_material): &(Vec3, bool)| {
            self.pool.is_material(plan, point, in_stock(point)) != is_material
        };
        let news: Vec<(Vec3, bool)> = witnesses.into_iter().filter(is_news).collect();
        news.iter().for_each(|&(point, is_material)| self.pool.add_witness(point, is_material));
        let may_be_tidying = suspects.iter().any(|name| name != REMAINDER);
        if !news.is_empty()
            || may_be_tidying && std::mem::replace(&mut self.tidying, FINE_TIDYING) != FINE_TIDYING
        {
            return Err(Setback::Learnt);
        }
        let places = (0..chosen.len()).filter(|&place| suspects.contains(&draft.name_of(place)));
        Err(Setback::Blind(places.map(|place| chosen[place].candidate).collect()))
    }

    fn found(&self, draft: Draft, chosen: &[Chosen], lifted: Option<&Islands>) -> Found {
        let owners = self.pool.owners(chosen, |face| lifted.is_some_and(|islands| !islands.is_lifted(face)));
        // A face that is too small to have samples goes with the stock.
        let owners = owners.into_iter().map(|owner| owner.or(lifted.is_none().then_some((0, 0))));
        let faces = owners.map(|owner| {
            owner.map(|(place, face)| (draft.name_of(place), chosen[place].reading.kind_of(face)))
        });
        Found { faces: faces.collect(), draft }
    }

    fn best_plan(&self, stocks: &[usize], block: Option<usize>) -> Option<Plan> {
        let usable = stocks.iter().filter(|&&stock| !self.pool.candidates[stock].is_banned);
        let plans = usable
            .map(|&stock| self.pool.stock(stock, block))
            .filter_map(|stock| Some((self.pool.plan(&stock).ok()?, stock)));
        let mut plans: Vec<_> = plans.collect();
        plans.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
        let improved = plans.into_iter().take(2).map(|(plan, stock)| self.pool.improve(&stock, plan));
        improved.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// A model with no import, from one of these stocks. A plan that `is_worth` nothing ends the search.
    fn whole(
        &mut self,
        stocks: &[usize],
        block: Option<usize>,
        is_worth: impl Fn(&Pool, &Plan) -> bool,
    ) -> Option<Found> {
        let mut wasted = 0;
        for _ in 0..MOST_ROUNDS {
            let mut plan = self.best_plan(stocks, block).filter(|plan| is_worth(&self.pool, plan))?;
            let stock = self.pool.candidates[plan.stock?].tool.clone();
            match self.attempt(&mut plan, None, |point| stock.contains(point)) {
                Ok(found) => return Some(found),
                Err(Setback::Learnt) => {}
                Err(Setback::Blind(suspects)) => {
                    wasted += self.pool.part.faces.len();
                    self.pool.candidates[*suspects.last().filter(|_| wasted <= PATIENCE)?].is_banned = true;
                }
            }
        }
        None
    }

    /// Features on an imported remainder. None if there are none.
    fn partial(&mut self) -> Option<Found> {
        let (part, covered) = (self.pool.part, self.pool.covered_faces());
        let mut islands = Islands::of(part);
        islands.keep((0..part.faces.len()).filter(|&face| !covered[face]));
        self.tidying = TIDYING;
        let mut remainder = None;
        for _ in 0..MOST_ROUNDS {
            let cells = remainder.take().or_else(|| islands.remainder(part))?;
            let stock = islands.stock(&self.pool, &cells);
            let faces = match self.pool.plan(&stock) {
                Err(Unexplained(faces)) if faces.is_empty() => self.faces_near_witnesses(&islands),
                Err(Unexplained(faces)) => faces,
                Ok(plan) => {
                    let in_stock = |point: Vec3| cells.cell_at(point).is_some_and(|cell| cell.is_material());
                    match self.attempt(&mut self.pool.improve(&stock, plan), Some(&islands), in_stock) {
                        Ok(found) => return Some(found),
                        Err(Setback::Blind(suspects)) => {
                            let shown =
                                suspects.iter().flat_map(|&suspect| &self.pool.candidates[suspect].shows);
                            shown.map(|shown| self.pool.samples.faces[shown.0]).collect()
                        }
                        Err(Setback::Learnt) => {
                            remainder = Some(cells);
                            continue;
                        }
                    }
                }
            };
            islands.keep(faces).then_some(())?;
        }
        None
    }

    /// The lifted face that is nearest to the last witness.
    fn faces_near_witnesses(&self, islands: &Islands) -> Vec<usize> {
        let samples = &self.pool.samples;
        let Some(&witness) = samples.points.last() else { return Vec::new() };
        let lifted = (0..samples.faces.len()).filter(|&sample| islands.is_lifted(samples.faces[sample]));
        let distance = |sample: usize| samples.points[2 * sample].distance(witness);
        Vec::from_iter(
            lifted.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).map(|sample| samples.faces[sample]),
        )
    }
}

/// Whether a plan is so plain that no other stock or shape could do better: cuts of the library, no two of which
/// share a face.
fn is_evident(pool: &Pool, plan: &Plan) -> bool {
    let mut cut_of = vec![None; pool.part.faces.len()];
    plan.features.iter().all(|&feature| {
        let own = &pool.candidates[feature];
        let mut faces = own.shows.iter().map(|shown| pool.samples.faces[shown.0]);
        own.cost < 1.4 && faces.all(|face| *cut_of[face].get_or_insert(feature) == feature)
    })
}

/// Whether a plan says more than the faces do by themselves. A heap of shapes that happens to add up is of less use
/// than a remainder.
fn is_readable(pool: &Pool, plan: &Plan) -> bool {
    plan.cost <= 4.0 + pool.part.faces.len() as f64
}

pub fn run(source: &Source, part: &Part) -> Found {
    let samples = Samples::of(part);
    let proposer = Proposer::new(part, &samples);
    let mut search = Search { source, pool: Pool::new(part, samples.clone()), tidying: TIDYING };
    let block = propose::block(part).and_then(|block| search.pool.add(block));
    proposer.common().into_iter().for_each(|tool| _ = search.pool.add(tool));
    if let Some(block) = block.filter(|&block| search.pool.shows_all_round(block))
        && let Some(found) = search.whole(&[block], Some(block), is_evident)
    {
        return found;
    }
    proposer.extrusions().into_iter().for_each(|tool| _ = search.pool.add(tool));
    let mut stocks = search.pool.likely_stocks();
    stocks.extend(block.filter(|block| !stocks.contains(block)));
    let is_covered = search.pool.covered_faces().into_iter().all(|is_covered| is_covered);
    let whole = is_covered.then(|| search.whole(&stocks, block, is_readable)).flatten();
    whole.or_else(|| search.partial()).unwrap_or_else(|| Found {
        draft: Draft::new(source, part, &[], Some(Vec::new()), TIDYING).0,
        faces: vec![None; part.faces.len()],
    })
}
