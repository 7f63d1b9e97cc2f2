//! The self-check. It reads the finished model and the solids' closed forms, and nothing else.

use crate::error::{Check, Fault};
use crate::shape::boundary::Boundary;
use crate::{Cell, CellularModel, Edge, Face, OwnerId, Side, Vec3};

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
    pub(crate) fn check(&self, boundary: &Boundary) -> Result<(), Fault> {
        self.loops_close()?;
        self.shells_close()?;
        self.owners_agree()?;
        self.volumes_are_positive()?;
        self.measures_add_up(boundary)
    }

    /// Each edge of a loop starts where the one before it ends.
    fn loops_close(&self) -> Result<(), Fault> {
        for data in self.loops.values() {
            let ends = |index: usize| {
                let used = data.edges[index];
                self.edges[used.id]
                    .ends
                    .map(|[start, end]| if used.is_forward { [start, end] } else { [end, start] })
            };
            let mut arrival = data.edges.len().checked_sub(1).and_then(ends).map(|ends| ends[1]);
            for index in 0..data.edges.len() {
                let ends = ends(index);
                if ends.map(|ends| ends[0]) != arrival || (ends.is_none() && data.edges.len() > 1) {
                    return Err(
                        Check::OpenLoop.at(place_of_edge(Edge { model: self, id: data.edges[index].id }))
                    );
                }
                arrival = ends.map(|ends| ends[1]);
            }
        }
        Ok(())
    }

    /// No face ends in a free edge, and neighbours round an edge agree on the cell between them.
    fn shells_close(&self) -> Result<(), Fault> {
        for (id, edge) in &self.edges {
            let cell = |index: usize, is_onward: bool| {
                let (used, side) = (edge.radial[index], edge.radial[index].onward_side());
                self.faces[used.id].cells[if is_onward { side } else { side.opposite() } as usize]
            };
            let count = edge.radial.len();
            if count < 2
                || (0..count).any(|k| cell(if k == 0 { count } else { k } - 1, true) != cell(k, false))
            {
                return Err(Check::OpenShell.at(place_of_edge(Edge { model: self, id })));
            }
        }
        Ok(())
    }

    /// The two sides of every face differ by exactly the solids that it bounds, each on its inside.
    fn owners_agree(&self) -> Result<(), Fault> {
        if !self.outside().owners().is_empty() {
            return Err(Check::OwnerFlood.at(place_of_cell(self.outside())));
        }
        for (id, face) in &self.faces {
            let owners = face.cells.map(|cell| &self.cells[cell].owners[..]);
            let is_source = |owner: &OwnerId| face.sources.iter().any(|source| source.owner == *owner);
            let others = |side: Side| owners[side as usize].iter().filter(|owner| !is_source(owner));
            let is_inside = |side: Side, owner: OwnerId| owners[side as usize].contains(&owner);
            let sources_agree = face
                .sources
                .iter()
                .all(|s| is_inside(s.inside, s.owner) && !is_inside(s.inside.opposite(), s.owner));
            if !sources_agree || !others(Side::Back).eq(others(Side::Front)) {
                return Err(Check::OwnerFlood.at(place_of_face(self.face_view(id))));
            }
        }
        Ok(())
    }

    fn volumes_are_positive(&self) -> Result<(), Fault> {
        let empty = self.cells().find(|cell| cell.volume().is_nan() || cell.volume() <= 0.0);
        empty.map_or(Ok(()), |cell| Err(Check::CellVolume(cell.volume()).at(place_of_cell(cell))))
    }

    /// Each solid's cells fill its volume, and the pieces of each of its faces that face's area.
    fn measures_add_up(&self, boundary: &Boundary) -> Result<(), Fault> {
        let mut areas = Vec::new();
        for (index, body) in boundary.bodies.iter().enumerate() {
            let (owner, patches) = (OwnerId::new(index), &boundary.patches[body.patches.clone()]);
            let agrees = |measured: f64, exact: f64, outline: f64| {
                (measured - exact).abs() <= self.resolution.measure_slack(exact, outline)
            };
            let fault = |check, near| Err(Fault { check, near, owner: Some(owner) });

            areas.clear();
            areas.resize(patches.iter().map(|patch| patch.face as usize + 1).max().unwrap_or(0), 0.0);
            for (face, source) in self.faces_of(owner) {
                areas[source.face] += face.area();
            }
            for patch in patches {
                let (measured, exact) = (areas[patch.face as usize], patch.area);
                if !agrees(measured, exact, patch.perimeter) {
                    return fault(Check::FaceArea { measured, exact }, patch.bounds.centre());
                }
            }
            let (measured, exact) = (self.cells_of(owner).map(Cell::volume).sum(), body.volume);
            if !agrees(measured, exact, patches.iter().map(|patch| patch.area).sum()) {
                return fault(Check::SolidVolume { measured, exact }, body.bounds.centre());
            }
        }
        Ok(())
    }
}
