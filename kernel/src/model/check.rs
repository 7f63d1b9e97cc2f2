//! The self-check. It reads the finished model and the solids' closed forms, and nothing else.

use super::store::{LoopData, Use};
use crate::arrange::threads::Threads;
use crate::error::{Check, Fault};
use crate::shape::boundary::{Body, Boundary};
use crate::{Cell, CellId, CellularModel, Edge, EdgeId, Face, FaceId, OwnerId, Vec3};

fn place_of_edge(edge: Edge) -> Vec3 {
    edge.data().span.point_at_share(0.5)
}

fn place_of_face(face: Face) -> Vec3 {
    face.edges().next().map_or_else(|| face.likely_point(0), place_of_edge)
}

fn place_of_cell(cell: Cell) -> Vec3 {
    cell.faces().next().map_or(Vec3::ZERO, |(face, _)| place_of_face(face))
}

impl CellularModel {
    /// For a model that numbers its solids as the boundary does.
    pub(crate) fn check_on(&self, threads: Threads, boundary: &Boundary) -> Result<(), Fault> {
        let sums = || {
            let (mut bodies, mut areas) = ((0..).map(OwnerId::new).zip(&boundary.bodies), Vec::new());
            bodies.try_for_each(|(owner, body)| self.measures_add_up(owner, boundary, body, &mut areas))
        };
        let (topology, sums) = threads.both(|| self.check_topology(threads), sums);
        topology.and(sums)
    }

    /// All that can be checked without the solids' closed forms.
    pub(crate) fn check_topology(&self, threads: Threads) -> Result<(), Fault> {
        let loops = || self.loops.values().try_for_each(|data| self.loop_closes(data));
        let shells = || self.edges.keys().try_for_each(|id| self.shell_closes(id));
        let owners = || {
            if !self.outside().owners().is_empty() {
                return Err(Check::OwnerFlood.at(place_of_cell(self.outside())));
            }
            self.faces.keys().try_for_each(|id| self.owners_agree(id))?;
            self.cells.keys().try_for_each(|id| self.volume_is_positive(id))
        };
        let (loops, (shells, owners)) = threads.both(loops, || threads.both(shells, owners));
        loops.and(shells).and(owners)
    }

    /// Each edge of a loop starts where the one before it ends.
    #[inline]
    pub(crate) fn loop_closes(&self, data: &LoopData) -> Result<(), Fault> {
        let ends = |used: &Use<EdgeId>| {
            self.edges[used.id]
                .ends
                .map(|[start, end]| if used.is_forward { [start, end] } else { [end, start] })
        };
        let mut arrival = data.edges.last().and_then(ends).map(|ends| ends[1]);
        for used in &data.edges {
            let ends = ends(used);
            if ends.map(|ends| ends[0]) != arrival || (ends.is_none() && data.edges.len() > 1) {
                return Err(Check::OpenLoop.at(place_of_edge(Edge { model: self, id: used.id })));
            }
            arrival = ends.map(|ends| ends[1]);
        }
        Ok(())
    }

    /// No face but a sheet's ends in a free edge, and neighbours round an edge agree on the cell between them.
    #[inline]
    pub(crate) fn shell_closes(&self, id: EdgeId) -> Result<(), Fault> {
        let fault = || Err(Check::OpenShell.at(place_of_edge(Edge { model: self, id })));
        let radial = &self.edges[id].radial[..];
        let may_end =
            |used: &Use<FaceId>| self.faces[used.id].sources.iter().all(|source| self.is_sheet(source.owner));
        let Some(last) = radial.last().filter(|last| radial.len() > 1 || may_end(last)) else {
            return fault();
        };
        let mut between = self.faces[last.id].cells[last.onward_side() as usize];
        for used in radial {
            let (cells, onward) = (&self.faces[used.id].cells, used.onward_side());
            if cells[onward.opposite() as usize] != between {
                return fault();
            }
            between = cells[onward as usize];
        }
        Ok(())
    }

    /// The two sides of a face differ by exactly the solids that it bounds, each on its inside.
    #[inline]
    pub(crate) fn owners_agree(&self, id: FaceId) -> Result<(), Fault> {
        let face = &self.faces[id];
        let mut rest = [&self.cells[face.cells[0]].owners[..], &self.cells[face.cells[1]].owners[..]];
        let fault = || Err(Check::OwnerFlood.at(place_of_face(self.face_view(id))));
        // All three lists are sorted, so each source is the next place where the sides differ.
        for source in face.sources.iter().filter(|source| !self.is_sheet(source.owner)) {
            let same = rest[0].iter().zip(rest[1]).take_while(|(a, b)| a == b && **a < source.owner).count();
            rest = [&rest[0][same..], &rest[1][same..]];
            let [inside, outside] = [source.inside, source.inside.opposite()].map(|side| side as usize);
            if rest[inside].first() != Some(&source.owner)
                || rest[outside].first().is_some_and(|&next| next <= source.owner)
            {
                return fault();
            }
            rest[inside] = &rest[inside][1..];
        }
        if rest[0] == rest[1] { Ok(()) } else { fault() }
    }

    pub(crate) fn volume_is_positive(&self, id: CellId) -> Result<(), Fault> {
        let volume = self.cells[id].volume;
        if volume > 0.0 {
            Ok(())
        } else {
            Err(Check::CellVolume(volume).at(place_of_cell(self.cell_view(id))))
        }
    }

    /// A solid's cells fill its volume, and the pieces of each of its faces that face's area.
    pub(crate) fn measures_add_up(
        &self,
        owner: OwnerId,
        boundary: &Boundary,
        body: &Body,
        areas: &mut Vec<f64>,
    ) -> Result<(), Fault> {
        let patches = boundary.patches[body.patches.clone()].iter().filter(|patch| !patch.is_ghost());
        let agrees = |measured: f64, exact: f64, outline: f64| {
            (measured - exact).abs() <= self.resolution.measure_slack(exact, outline)
        };
        let fault = |check, near| Err(Fault { check, near, owner: Some(owner) });

        areas.clear();
        areas.resize(patches.clone().map(|patch| patch.face as usize + 1).max().unwrap_or(0), 0.0);
        for (face, source) in self.faces_of(owner) {
            areas[source.face] += face.area();
        }
        for patch in patches.clone() {
            let (measured, exact) = (areas[patch.face as usize], patch.area);
            if !agrees(measured, exact, patch.perimeter) {
                return fault(Check::FaceArea { measured, exact }, patch.bounds.centre());
            }
        }
        let (measured, exact) = (self.cells_of(owner).map(Cell::volume).sum(), body.volume);
        if !agrees(measured, exact, patches.map(|patch| patch.area).sum()) {
            return fault(Check::SolidVolume { measured, exact }, body.bounds.centre());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arrange::evaluate_in;
    use crate::{Frame, Nature, Shape, Solid};

    /// What the check says of a slotted and drilled block after some damage.
    fn verdict(damage: impl FnOnce(&mut CellularModel)) -> Result<(), Check> {
        let block = |length, width, height| Shape::Block { length, width, height };
        let solids = [
            Solid::new(block(30.0, 20.0, 10.0), Frame::IDENTITY, Nature::Add),
            Solid::new(block(4.0, 20.0, 3.0), Frame::at(Vec3::new(5.0, 0.0, 7.0)), Nature::Remove),
            Solid::new(
                Shape::Cylinder { radius: 3.0, height: 10.0 },
                Frame::at(Vec3::new(20.0, 9.0, 0.0)),
                Nature::Remove,
            ),
        ];
        let (mut model, boundary) = evaluate_in(&solids, Frame::IDENTITY, &crate::Watch::new()).unwrap();
        damage(&mut model);
        model.check_on(Threads::ONE, &boundary).map_err(|fault| fault.check)
    }

    fn slot_cell(model: &mut CellularModel) -> &mut crate::model::store::CellData {
        let id = model.cells_of(OwnerId::new(1)).next().unwrap().id();
        &mut model.cells[id]
    }

    #[test]
    fn a_sound_model_passes() {
        assert_eq!(verdict(|_| {}), Ok(()));
    }

    #[test]
    fn a_loop_with_an_edge_missing_or_turned_round_is_open() {
        fn long_loop(model: &mut CellularModel) -> &mut LoopData {
            model.loops.values_mut().find(|data| data.edges.len() > 3).unwrap()
        }
        assert_eq!(verdict(|model| long_loop(model).edges.truncate(3)), Err(Check::OpenLoop));
        assert_eq!(verdict(|model| long_loop(model).edges[1].is_forward ^= true), Err(Check::OpenLoop));
    }

    #[test]
    fn a_free_edge_or_a_wrong_radial_order_opens_a_shell() {
        fn busy_edge(model: &mut CellularModel) -> &mut crate::model::store::EdgeData {
            model.edges.values_mut().find(|edge| edge.radial.len() == 3).unwrap()
        }
        assert_eq!(verdict(|model| busy_edge(model).radial.truncate(1)), Err(Check::OpenShell));
        assert_eq!(verdict(|model| busy_edge(model).radial.swap(0, 1)), Err(Check::OpenShell));
        assert_eq!(
            verdict(|model| model.faces.values_mut().next().unwrap().cells.swap(0, 1)),
            Err(Check::OpenShell)
        );
    }

    #[test]
    fn wrong_owners_or_sources_break_the_flood() {
        assert_eq!(verdict(|model| slot_cell(model).owners.truncate(1)), Err(Check::OwnerFlood));
        assert_eq!(verdict(|model| slot_cell(model).owners.push(OwnerId::new(2))), Err(Check::OwnerFlood));
        let turn = |model: &mut CellularModel| {
            let source = &mut model.faces.values_mut().next().unwrap().sources[0];
            source.inside = source.inside.opposite();
        };
        assert_eq!(verdict(turn), Err(Check::OwnerFlood));
    }

    #[test]
    fn wrong_measures_are_found() {
        assert_eq!(verdict(|model| slot_cell(model).volume = -1.0), Err(Check::CellVolume(-1.0)));
        assert!(matches!(verdict(|model| slot_cell(model).volume = f64::NAN), Err(Check::CellVolume(_))));
        assert!(matches!(verdict(|model| slot_cell(model).volume += 1e-3), Err(Check::SolidVolume { .. })));
        let swell = |model: &mut CellularModel| model.faces.values_mut().next().unwrap().measure.area += 1e-3;
        assert!(matches!(verdict(swell), Err(Check::FaceArea { .. })));
    }
}
