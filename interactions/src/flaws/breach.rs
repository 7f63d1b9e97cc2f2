//! Leaks and break-outs: where the outside has taken the place of a cut's wall.
//!
//! Each connected patch of such wall is judged by the openings that it touches. Most are harmless: a tool
//! that is longer than it need be, or a mouth in a face that slopes or curves.

use std::collections::{BTreeSet, HashMap, HashSet};

use cellform_features::FlawKind::{self, BreakOut, Leak};
use cellform_features::{Boundary, Face as NamedFace, Feature};
use cellform_kernel::{CellularModel, Edge, EdgeId, Face, FaceId, Vec3};

use super::{Flaw, Outside};
use crate::groups::{joined_by, patches};
use crate::lens::Lens;
use crate::skin::{Piece, by_face, inward, lies_in_opening, named_faces};
use crate::tolerance::{FACING, LENGTH, RIGHT_ANGLE, SIDEWAYS};

/// Whether any wall of a cut has air on both sides. Few have, and the rest need no more work.
pub(crate) fn has_open_wall(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| piece.is_open() && !piece.named.is_opening())
}

/// At most one leak and one break-out.
pub(crate) fn breaches<'a>(
    (part, model): (usize, &'a CellularModel),
    lens: &Lens<'a>,
    pieces: &[Piece<'a>],
    outside: &mut Outside,
) -> Vec<Flaw> {
    let cut = Cut::new(pieces);
    let is_exposed = |piece: &Piece| {
        piece.is_open()
            && piece.named.boundary() != Boundary::PartlyOff
            && outside.lies_beyond(piece, lens, model)
    };
    let exposed: Vec<Piece> = cut.walls.iter().copied().filter(is_exposed).collect();
    let (patch_of, count) = patches(&faces(&exposed));
    let mut all = vec![Vec::new(); count];
    exposed.iter().zip(patch_of).for_each(|(&piece, patch)| all[patch].push(piece));

    let (feature, mut found) = (lens.feature(), Vec::<Flaw>::new());
    for patch in all {
        let rim = cut.rim(&patch);
        let (Some(first), Some(kind)) = (rim.first(), cut.judge(&patch, &rim)) else { continue };
        let mut causes: Vec<Feature> = rim.iter().map(|shore| shore.broken.feature()).collect();
        causes.sort_unstable_by_key(|cause| cause.id());
        causes.dedup_by_key(|cause| cause.id());
        if causes.iter().all(|&cause| feature.accepts(kind, cause)) {
            continue;
        }
        // The longest edge of the rim says best what is broken through.
        let main =
            rim.iter().fold(first, |best, next| if next.length > best.length + LENGTH { next } else { best });
        let new = Flaw { point: main.point, ..Flaw::new(kind, [main.wall, main.broken], &causes, part) };
        let place = found.iter().position(|flaw| flaw.kind == kind).unwrap_or_else(|| {
            found.push(new.clone());
            found.len() - 1
        });
        let flaw = &mut found[place];
        let more: Vec<String> =
            new.caused_by.into_iter().filter(|name| !flaw.caused_by.contains(name)).collect();
        flaw.caused_by.extend(more);
        flaw.faces.extend(patch.iter().map(|piece| piece.face.id()));
        flaw.size = flaw.size.hypot(patch.iter().map(|piece| piece.face.area()).sum::<f64>().sqrt());
    }
    found
}

fn faces<'a>(pieces: &[Piece<'a>]) -> Vec<Face<'a>> {
    pieces.iter().map(|piece| piece.face).collect()
}

fn middle(edge: Edge) -> Vec3 {
    let [start, end] = edge.range();
    edge.point_at(0.5 * (start + end))
}

/// An edge where a patch ends and the wall shows again.
struct Shore<'a> {
    wall: NamedFace<'a>,
    /// The face of the part that the wall runs out through.
    broken: NamedFace<'a>,
    /// Out of the material there, at some points of the edge.
    normals: Vec<Vec3>,
    point: Vec3,
    length: f64,
}

/// A subtractive feature's boundary, and how its faces lie to each other.
struct Cut<'a> {
    walls: Vec<Piece<'a>>,
    /// Each with the number of its opening. One name may stand for several.
    openings: Vec<(Piece<'a>, usize)>,
    openings_at: HashMap<EdgeId, Vec<usize>>,
    /// Places in `walls`.
    walls_at: HashMap<EdgeId, Vec<usize>>,
}

impl<'a> Cut<'a> {
    fn new(pieces: &[Piece<'a>]) -> Cut<'a> {
        let (mut walls, mut openings, mut count) = (Vec::new(), Vec::new(), 0);
        for (face, own) in by_face(pieces) {
            if face.is_opening() || face.boundary() == Boundary::Off || lies_in_opening(own, pieces).is_some()
            {
                let (numbers, more) = patches(&faces(own));
                openings.extend(own.iter().copied().zip(numbers.into_iter().map(|number| count + number)));
                count += more;
            } else {
                walls.extend(own);
            }
        }
        let by_edge = |pieces: &mut dyn Iterator<Item = (Piece, usize)>| {
            let mut at: HashMap<EdgeId, Vec<usize>> = HashMap::new();
            for (piece, number) in pieces {
                piece.face.edges().for_each(|edge| at.entry(edge.id()).or_default().push(number));
            }
            at
        };
        Cut {
            openings_at: by_edge(&mut openings.iter().copied()),
            walls_at: by_edge(&mut walls.iter().copied().zip(0..)),
            walls,
            openings,
        }
    }

    fn openings_beside(&self, pieces: &[Piece]) -> BTreeSet<usize> {
        let edges = pieces.iter().flat_map(|piece| piece.face.edges());
        edges.filter_map(|edge| self.openings_at.get(&edge.id())).flatten().copied().collect()
    }

    /// Places in `walls`, those of the pieces themselves included.
    fn walls_beside(&self, pieces: &[Piece]) -> BTreeSet<usize> {
        let edges = pieces.iter().flat_map(|piece| piece.face.edges());
        edges.filter_map(|edge| self.walls_at.get(&edge.id())).flatten().copied().collect()
    }

    fn opening(&self, number: usize) -> Vec<Piece<'a>> {
        self.openings.iter().filter(|(_, own)| *own == number).map(|(piece, _)| *piece).collect()
    }

    /// The direction out through an opening, if it is flat.
    fn way_out(&self, number: usize) -> Option<Vec3> {
        let (piece, _) = self.openings.iter().find(|(_, own)| *own == number)?;
        piece.is_flat().then(|| -piece.normal_inwards(Vec3::ZERO))
    }

    fn rim(&self, patch: &[Piece<'a>]) -> Vec<Shore<'a>> {
        let mut rim = Vec::new();
        for (piece, edge) in patch.iter().flat_map(|piece| piece.face.edges().map(move |edge| (piece, edge)))
        {
            let (feature, beside) = (piece.named.feature(), &self.walls_at[&edge.id()]);
            let is_other =
                |face: &Face| face.is_boundary() && beside.iter().all(|&k| self.walls[k].face != *face);
            let Some(face) = edge.radial_faces().find(is_other) else { continue };
            let others = named_faces(feature.part(), face).filter(|on| on.feature().id() != feature.id());
            let broken = others.max_by_key(|on| (!on.is_opening(), on.feature().id()));
            let points = edge.knots().into_iter().map(|t| edge.point_at(t)).chain([middle(edge)]);
            rim.extend(broken.filter(|_| beside.iter().any(|&k| self.walls[k].shows)).map(|broken| Shore {
                wall: piece.named,
                broken,
                normals: points.map(|point| -inward(face, point)).collect(),
                point: middle(edge),
                length: edge.length(),
            }));
        }
        rim
    }

    fn judge(&self, patch: &[Piece<'a>], rim: &[Shore]) -> Option<FlawKind> {
        // How far the surface that is broken through turns from the way out: 1 for not at all.
        let least_along =
            |way: Vec3| rim.iter().flat_map(|shore| &shore.normals).map(|n| n.dot(way)).fold(1.0, f64::min);
        let is_from_behind =
            |number: usize| self.way_out(number).is_none_or(|way| least_along(way) < -FACING);
        let mut touched = self.openings_beside(patch);
        if touched.is_empty() {
            // Another cut may have lowered the mouth to where the patch begins.
            touched = self.openings_beside(&self.open_wall_around(patch));
            touched.retain(|&number| !is_from_behind(number));
        }
        let is_breached = match Vec::from_iter(touched)[..] {
            [] => return (!self.divides(patch) && !self.is_window(patch, least_along)).then_some(Leak),
            // A slot may run across a gap in the stock. A hole that reaches one has lost its wall on the way.
            [only] if self.divides(patch) => self.openings_beside(&self.opening(only)).len() == 1,
            [only] => self.runs_whole_depth(patch, only, least_along),
            ref several => !self.are_one_mouth(several) || self.takes_a_whole_wall(patch),
        };
        is_breached.then_some(BreakOut)
    }

    fn open_wall_around(&self, patch: &[Piece<'a>]) -> Vec<Piece<'a>> {
        let open: Vec<Piece> = self.walls.iter().copied().filter(Piece::is_open).collect();
        let (patch_of, _) = patches(&faces(&open));
        let own = open.iter().position(|piece| piece.face == patch[0].face).map(|place| patch_of[place]);
        open.into_iter()
            .zip(patch_of)
            .filter(|&(_, group)| Some(group) == own)
            .map(|(piece, _)| piece)
            .collect()
    }

    /// Whether the patch goes right across the walls, as where a pin hole passes from one ear to the other.
    fn divides(&self, patch: &[Piece]) -> bool {
        let own: HashSet<FaceId> = patch.iter().map(|piece| piece.face.id()).collect();
        let rest: Vec<usize> =
            (0..self.walls.len()).filter(|&k| !own.contains(&self.walls[k].face.id())).collect();
        let (side_of, _) = patches(&rest.iter().map(|&k| self.walls[k].face).collect::<Vec<_>>());
        let beside = self.walls_beside(patch);
        let sides = rest.iter().zip(side_of).filter(|(k, _)| beside.contains(k)).map(|(_, side)| side);
        sides.collect::<BTreeSet<_>>().len() > 1
    }

    /// Whether the patch is where a floor lies over an opening that the stock had anyway, like a bearing's
    /// seat in a tube. No depth of the cut would close it.
    fn is_window(&self, patch: &[Piece], least_along: impl Fn(Vec3) -> f64) -> bool {
        let mut ways = self.openings.iter().filter_map(|&(_, number)| self.way_out(number));
        ways.any(|way| least_along(way) > -RIGHT_ANGLE && patch.iter().all(|piece| looks_along(piece, way)))
    }

    fn are_one_mouth(&self, openings: &[usize]) -> bool {
        let places = |(&edge, numbers): (&EdgeId, &Vec<usize>)| {
            numbers
                .iter()
                .filter_map(|number| Some((edge, openings.binary_search(number).ok()?)))
                .collect::<Vec<_>>()
        };
        joined_by(openings.len(), self.openings_at.iter().flat_map(places)).1 == 1
    }

    fn takes_a_whole_wall(&self, patch: &[Piece]) -> bool {
        let is_taken = |piece: &Piece| patch.iter().any(|own| own.face == piece.face);
        by_face(&self.walls).any(|(face, own)| face.boundary() != Boundary::Free && own.iter().all(is_taken))
    }

    /// Whether the patch reaches from an opening to the floor. It is enough to reach the end of the first
    /// wall, as of a counterbore, if the stock is broken sideways. Else it is a mouth in a curved face.
    fn runs_whole_depth(&self, patch: &[Piece], opening: usize, least_along: impl Fn(Vec3) -> f64) -> bool {
        let named = |places: BTreeSet<usize>| places.into_iter().map(|k| self.walls[k].named.index());
        let first: BTreeSet<usize> = named(self.walls_beside(&self.opening(opening))).collect();
        let further: BTreeSet<usize> =
            named(self.walls_beside(patch)).filter(|face| !first.contains(face)).collect();
        let Some(way) = self.way_out(opening) else { return !further.is_empty() };
        let bottom =
            |pieces: &[Piece]| pieces.iter().map(|piece| piece.face.extent(way)[0]).fold(f64::MAX, f64::min);
        let deepest = bottom(&self.walls) + LENGTH;
        let is_floor =
            |own: &[Piece]| bottom(own) <= deepest && own.iter().all(|piece| looks_along(piece, way));
        bottom(patch) <= deepest
            || by_face(&self.walls).any(|(face, own)| further.contains(&face.index()) && is_floor(own))
            || (!further.is_empty() && least_along(way) < SIDEWAYS)
    }
}

/// Whether a wall looks towards the opening that `way` leads out of.
fn looks_along(piece: &Piece, way: Vec3) -> bool {
    piece.face.edges().any(|edge| piece.normal_inwards(middle(edge)).dot(way) > FACING)
}
