//! Blends and bevels.
//!
//! 1. [`band`] finds the surface that takes the place of each edge.
//! 2. [`tool`] and [`corners`] close the bands that meet into a body, which fills or removes the corner.
//! 3. [`room`] checks that the faces are wide enough.
//! 4. [`trim`] evaluates the part with the tools, and cuts them back where they meet holes, bosses and walls.

mod band;
mod bridge;
mod corners;
mod divide;
mod pipe;
mod primitive;
mod room;
mod tip;
mod tool;
mod trim;

use cellform_kernel::{MAX_COORDINATE, Vec3};

use self::band::{Band, TIGHT_BEND};
use self::corners::Junction;
use self::tool::Tool;
use crate::error::{Error, Result};
use crate::hull::{Crease, EdgeIndex, End, Hull};
use crate::largest::largest;
use crate::numeric::Sets;
use crate::piece::Outcome;
use crate::tolerance::SAME;

/// What takes the place of an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Dressing {
    /// The surface that a ball of this radius sweeps as it rolls on both faces.
    Blend(f64),
    /// The straight way between the lines that run this far from the edge on each face.
    Bevel(f64),
}

impl Dressing {
    pub(crate) fn size(self) -> f64 {
        let (Dressing::Blend(size) | Dressing::Bevel(size)) = self;
        size
    }

    fn resized(self, size: f64) -> Dressing {
        if matches!(self, Dressing::Blend(_)) { Dressing::Blend(size) } else { Dressing::Bevel(size) }
    }
}

impl Hull<'_> {
    /// Blends or bevels edges of this hull, and those that go on from them without a kink.
    ///
    /// # Errors
    /// [`Error::Misfit`] names an edge where it does not fit, and says why.
    pub fn dress(&self, edges: &[EdgeIndex], dressing: Dressing) -> Result<Outcome> {
        if !(SAME..=MAX_COORDINATE).contains(&dressing.size()) {
            return Err(Error::input(format!("the size must be from {SAME} to {MAX_COORDINATE} mm")));
        }
        if edges.is_empty() || edges.iter().any(|edge| edge.0 >= self.edges.len()) {
            return Err(Error::input("there is no such edge"));
        }
        self.dress_in_stages(&self.chains(edges.iter().map(|edge| edge.0)), dressing)
    }

    /// For a dressing that does not fit: the largest size that does, to a thousandth. It has been tried with success.
    pub fn largest_dressing(&self, edges: &[EdgeIndex], dressing: Dressing) -> Option<f64> {
        let chains = self.chains(edges.iter().map(|edge| edge.0).filter(|&edge| edge < self.edges.len()));
        let may_work = |size: f64| {
            let groups = self.bands(&self.first_stage(&chains), dressing.resized(size));
            groups.is_ok_and(|groups| self.tools(&groups).is_ok())
        };
        largest(dressing.size(), may_work, |size| self.dress(edges, dressing.resized(size)).is_ok())
    }

    pub(crate) fn dress_in_stages(&self, edges: &[usize], dressing: Dressing) -> Result<Outcome> {
        if let Some((hull, edges)) = self.bridged(edges, dressing).or_else(|| self.divided(edges, dressing)) {
            return hull.dress_in_stages(&edges, dressing);
        }
        let first = self.first_stage(edges);
        let groups = self.bands(&first, dressing)?;
        let places: Vec<_> = groups.iter().map(|bands| self.place_of_edge(bands[0].index)).collect();
        let tools = self.tools(&groups)?.into_iter().map(Tool::build).collect::<Result<Vec<_>>>()?;
        let outcome = trim::trim(self, &tools, &places)?;
        if first.len() == edges.len() {
            return Ok(outcome);
        }
        let hull = Hull::new(&outcome.model);
        let rest =
            edges.iter().filter(|edge| !first.contains(edge)).flat_map(|&edge| hull.remains_of(self, edge));
        let rest = hull.chains(rest);
        if rest.is_empty() {
            drop(hull);
            return Ok(outcome);
        }
        let later = hull.dress_in_stages(&rest, dressing).map_err(|mut failure| {
            if let Error::Misfit { place: Some(place), .. } = &mut failure {
                place.faces.retain(|face| face.owner.index() < self.model.solids().len());
            }
            failure
        })?;
        Ok(Outcome { pieces: [outcome.pieces.clone(), later.pieces].concat(), model: later.model })
    }

    /// The sharp edges that are left of an edge of an earlier hull.
    fn remains_of(&self, earlier: &Hull, edge: usize) -> Vec<usize> {
        let old = &earlier.edges[edge];
        let is_on = |point: Vec3| old.nearest(point).1 <= SAME;
        (0..self.edges.len())
            .filter(|&own| self.edges[own].crease == old.crease && is_on(self.edges[own].middle()))
            .collect()
    }

    fn dressed_ends(&self, vertex: usize, edges: &[usize]) -> Vec<End> {
        self.vertices[vertex]
            .ends
            .iter()
            .copied()
            .filter(|end| edges.binary_search(&end.edge).is_ok())
            .collect()
    }

    /// Where convex and concave edges meet, the odd one of the vertex comes first, and the others then roll round it.
    fn first_stage(&self, edges: &[usize]) -> Vec<usize> {
        let crease = |end: &End| self.edges[end.edge].crease;
        let (mut early, mut late) = (Vec::new(), Vec::new());
        for vertex in edges.iter().filter_map(|&edge| self.edges[edge].ends).flatten() {
            let dressed = self.dressed_ends(vertex, edges);
            if dressed.iter().any(|end| crease(end) != crease(&dressed[0])) {
                let count = |wanted: Crease| {
                    self.vertices[vertex].ends.iter().filter(|end| crease(end) == wanted).count()
                };
                let odd = if count(Crease::Convex) < count(Crease::Concave) {
                    Crease::Convex
                } else {
                    Crease::Concave
                };
                dressed.iter().for_each(|end| {
                    if crease(end) == odd { early.push(end.edge) } else { late.push(end.edge) }
                });
            }
        }
        let (early, late) = (self.chains(early), self.chains(late));
        let Some(&any) = early.first() else { return edges.to_vec() };
        // Edges that end in a ball or a mitre with an early one go with it, unless they must wait themselves.
        let free = early.iter().copied().filter(|edge| !late.contains(edge));
        let mut first = Some(free.collect::<Vec<_>>())
            .filter(|free| !free.is_empty())
            .unwrap_or_else(|| self.chains([any]));
        let joined = self.joined(edges);
        let set_of = |edge: &usize| edges.binary_search(edge).map_or(0, |place| joined.find(place));
        let is_ready = |edge: &&usize| {
            first.iter().any(|own| set_of(own) == set_of(edge))
                && !late.iter().any(|own| set_of(own) == set_of(edge))
        };
        let along: Vec<usize> = edges.iter().filter(is_ready).copied().collect();
        first.extend(along);
        self.chains(first)
    }

    /// By place in `edges`: those whose bands make one tool.
    fn joined(&self, edges: &[usize]) -> Sets {
        let mut sets = Sets::new(edges.len());
        for vertex in edges.iter().filter_map(|&edge| self.edges[edge].ends).flatten() {
            let dressed = self.dressed_ends(vertex, edges);
            if Junction::of(self, vertex, &dressed) != Junction::Apart {
                let place = |end: &End| edges.binary_search(&end.edge).unwrap_or(0);
                dressed.iter().for_each(|end| sets.join(place(&dressed[0]), place(end)));
            }
        }
        sets
    }

    /// The bands of each tool.
    fn bands(&self, edges: &[usize], dressing: Dressing) -> Result<Vec<Vec<Band<'_>>>> {
        let bands: Vec<_> = edges.iter().map(|&edge| Band::new(self, edge, dressing)).collect();
        // A corner that is rounded more tightly than the band is used up: the bands beside it run on and cross.
        let is_used_up = |place: usize| {
            let has_band = |end: &End| edges.binary_search(&end.edge).is_ok_and(|other| bands[other].is_ok());
            let is_flanked = |&vertex: &usize| self.dressed_ends(vertex, edges).iter().any(has_band);
            matches!(bands[place], Err(TIGHT_BEND))
                && self.edges[edges[place]].ends.is_some_and(|ends| ends.iter().all(is_flanked))
        };
        let is_kept: Vec<bool> = (0..edges.len()).map(|place| !is_used_up(place)).collect();
        let kept = edges.iter().zip(bands).zip(is_kept).filter(|(_, is_kept)| *is_kept);
        let (edges, bands): (Vec<usize>, Vec<_>) = kept.map(|((&edge, band), _)| (edge, band)).unzip();
        let (joined, mut groups) = (self.joined(&edges), Vec::from_iter(edges.iter().map(|_| Vec::new())));
        for (place, (&edge, band)) in edges.iter().zip(bands).enumerate() {
            groups[joined.find(place)]
                .push(band.map_err(|reason| Error::misfit(Some(self.place_of_edge(edge)), reason))?);
        }
        groups.retain(|bands| !bands.is_empty());
        Ok(groups)
    }

    fn tools<'a>(&'a self, groups: &'a [Vec<Band<'a>>]) -> Result<Vec<Tool<'a>>> {
        let tools = groups.iter().map(|bands| Tool::new(self, bands)).collect::<Result<Vec<_>>>()?;
        room::check(&tools).map(|()| tools)
    }
}
