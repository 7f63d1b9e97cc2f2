//! Chains of like mates. Faces that lie on each other keep their heights however the bodies slide, and axes
//! on one line stay on it. A mate between the ends of such a chain that no motion of the chain can
//! satisfy is in conflict with it, and with no part of it.

use std::collections::VecDeque;

use glam::DVec3 as Vec3;
use rustc_hash::FxHashMap;

use crate::geometry::{
    ARBITRARY_TURNS, Aim, Locus, Pose, Reach, Relation, Sense, Sort, Tie, across, default_x, has_no_pose,
    place,
};
use crate::ids::{Body, ConstraintId, Element};
use crate::network::{Network, Start};
use crate::run::Scene;
use crate::solution::Solution;
use crate::tolerance::{ANGLE, LENGTH, MISFIT};

/// Enough for the mates of the two ends. The ground may have thousands.
const MOST_KINDS: usize = 12;

/// A body together with all that is fixed in it, or the world.
type Piece = Option<Body>;

/// The graph of pieces and the mates between them.
pub(crate) struct Joints {
    around: FxHashMap<Piece, Vec<(ConstraintId, Piece)>>,
}

fn piece(network: &Network, element: Element) -> Piece {
    network.ancestry(Some(network.elements[element].body)).find(|body| {
        let entry = &network.bodies[*body];
        let follows = matches!(entry.start, Start::Copy(..)) || !entry.reads.bodies.is_empty();
        entry.is_free()
            || follows
            || entry.reads.variables.iter().any(|read| network.variables[*read].measured)
    })
}

/// `None` for anything but a mate whose elements and value depend on no pose.
fn ends(network: &Network, id: ConstraintId) -> Option<[Piece; 2]> {
    let mate = network.constraint(id).as_mate().filter(|mate| mate.value.measures().next().is_none())?;
    let is_steady =
        network.constraints[id].reads.variables.iter().all(|read| !network.variables[*read].measured);
    is_steady.then(|| mate.elements.map(|element| piece(network, element)))
}

impl Joints {
    pub fn new(network: &Network, mates: impl IntoIterator<Item = ConstraintId>) -> Joints {
        let mut around = FxHashMap::<_, Vec<_>>::default();
        for (id, [a, b]) in mates.into_iter().filter_map(|id| Some((id, ends(network, id)?))) {
            around.entry(a).or_default().push((id, b));
            around.entry(b).or_default().push((id, a));
        }
        Joints { around }
    }

    fn of(&self, piece: Piece) -> &[(ConstraintId, Piece)] {
        self.around.get(&piece).map_or(&[], Vec::as_slice)
    }

    /// If there are `count` mates and the pieces form one ring, the mates between each piece and the next.
    pub fn ring(&self, network: &Network, count: usize) -> Option<Vec<Vec<ConstraintId>>> {
        let first = *self.around.keys().min()?;
        let (mut before, mut piece, mut joints) = (None, first, Vec::<Vec<ConstraintId>>::new());
        while joints.len() < self.around.len() {
            let is_onward = |other: &Piece| Some(*other) != before && *other != piece;
            let next = self.of(piece).iter().map(|(_, other)| *other).find(is_onward)?;
            piece.is_none_or(|body| network.bodies[body].is_free()).then_some(())?;
            joints
                .push(self.of(piece).iter().filter(|(_, other)| *other == next).map(|(id, _)| *id).collect());
            (before, piece) = (Some(piece), next);
            if piece == first {
                break;
            }
        }
        let is_whole =
            joints.len() == self.around.len() && joints.iter().map(Vec::len).sum::<usize>() == count;
        (piece == first && is_whole).then_some(joints)
    }

    /// The mates that lie on no loop.
    pub fn dangling(&self) -> Vec<ConstraintId> {
        let mut degrees: FxHashMap<Piece, usize> =
            self.around.iter().map(|(p, mates)| (*p, mates.len())).collect();
        let mut leaves: Vec<Piece> =
            degrees.iter().filter(|(_, degree)| **degree == 1).map(|(p, _)| *p).collect();
        let mut found = Vec::new();
        while let Some(leaf) = leaves.pop() {
            degrees.remove(&leaf);
            for (id, other) in self.of(leaf) {
                let Some(degree) = degrees.get_mut(other) else { continue };
                found.push(*id);
                *degree -= 1;
                leaves.extend((*degree == 1).then_some(*other));
            }
        }
        found
    }

    /// The shortest way between two pieces over mates that `is_open` accepts.
    fn path(
        &self,
        [from, to]: [Piece; 2],
        is_open: impl Fn(ConstraintId) -> bool,
    ) -> Option<Vec<ConstraintId>> {
        let (mut reached, mut queue) = (FxHashMap::from_iter([(from, None)]), VecDeque::from([from]));
        while !reached.contains_key(&to) {
            let piece = queue.pop_front()?;
            for &(id, other) in self.of(piece) {
                if !reached.contains_key(&other) && is_open(id) {
                    reached.insert(other, Some((id, piece)));
                    queue.push_back(other);
                }
            }
        }
        Some(std::iter::successors(reached[&to], |(_, before)| reached[before]).map(|(id, _)| id).collect())
    }
}

/// What every mate of a chain keeps as it is, about one locus.
#[derive(Clone, Copy, PartialEq)]
enum Kept {
    Direction,
    Heights,
    Line,
    Point,
}

#[derive(Clone, Copy)]
struct Motions {
    kept: Kept,
    locus: Locus,
    /// The direction may also be reversed.
    flips: bool,
}

fn in_the_world(scene: &Scene, id: ConstraintId) -> Option<(Relation, [Locus; 2])> {
    let mate = scene.network.constraint(id).as_mate()?;
    Some((scene.relate(mate).0, mate.elements.map(|element| scene.locate(element, None))))
}

impl Motions {
    fn of(relation: &Relation, locus: Locus) -> impl Iterator<Item = Motions> + use<> {
        let flips = matches!(relation.aim, Aim::Align(Sense::Either));
        let kept: &[Kept] = match (relation.aim, relation.reach) {
            (_, Reach::Point(0.0)) => &[Kept::Point],
            (Aim::Align(_), Reach::Axis(0.0)) => &[Kept::Line, Kept::Direction],
            (Aim::Align(_), Reach::Plane(..)) if !flips => &[Kept::Heights, Kept::Direction],
            (Aim::Align(_), _) => &[Kept::Direction],
            _ => &[],
        };
        kept.iter().map(move |&kept| Motions { kept, locus, flips })
    }

    fn includes(&self, other: &Motions) -> bool {
        let (between, direction) = (other.locus.point - self.locus.point, self.locus.direction);
        let is_aligned = across(other.locus.direction, direction).is_none() && (self.flips || !other.flips);
        self.kept == other.kept
            && match self.kept {
                Kept::Point => between.length() <= LENGTH,
                Kept::Line => is_aligned && between.cross(direction).length() <= LENGTH,
                Kept::Direction | Kept::Heights => is_aligned,
            }
    }

    /// Where one of the motions takes an element.
    fn moved(&self, element: Locus, arbitrary: Vec3, is_flipped: bool) -> Locus {
        let (axis, far) = (self.locus.direction, arbitrary * 16.0);
        let (turn, shift) = match self.kept {
            Kept::Direction => (axis * arbitrary.x, far),
            Kept::Heights => (axis * arbitrary.x, axis.cross(far)),
            Kept::Line => (axis * arbitrary.x, axis * far.y),
            Kept::Point => (arbitrary, Vec3::ZERO),
        };
        let start = Pose::IDENTITY.turned(default_x(axis), (0.0, if is_flipped { -1.0 } else { 1.0 }));
        let motion = Pose { origin: self.locus.point + shift, ..start.rotated(turn) };
        Locus { point: element.point - self.locus.point, ..element }.out_of(&motion)
    }

    fn cannot_mend(&self, relation: &Relation, [still, moving]: [Locus; 2]) -> bool {
        let errors = |moving| {
            let loci = [still, moving];
            [relation.aim_error(&loci).length() * (LENGTH / ANGLE), relation.reach_error(&loci).length()]
        };
        let stays_wrong = |is_flipped: bool| {
            let [first, others @ ..] =
                ARBITRARY_TURNS.map(|turn| errors(self.moved(moving, turn, is_flipped)));
            (0..2)
                .any(|k| first[k] > MISFIT && others.iter().all(|other| (other[k] - first[k]).abs() < LENGTH))
        };
        let ties = [self.as_tie(), Tie { relation: *relation, loci: [still, moving], side: 1 }];
        let has_none = || !place(Pose::IDENTITY, &ties, None, None).2 && has_no_pose(Pose::IDENTITY, &ties);
        (stays_wrong(false) && (!self.flips || stays_wrong(true))) || has_none()
    }

    /// The whole chain as one mate, on a body that lies as the world does.
    fn as_tie(&self) -> Tie {
        let sort = match self.kept {
            Kept::Direction | Kept::Heights => Sort::Plane,
            Kept::Line => Sort::Axis,
            Kept::Point => Sort::Point,
        };
        let mut relation =
            Relation::distance([sort; 2], if self.flips { Sense::Either } else { Sense::Same }, 0.0);
        if self.kept == Kept::Direction {
            relation.reach = Reach::Any;
        }
        Tie { relation, loci: [self.locus; 2], side: 1 }
    }
}

/// Whether two joints, each of mates that hold, allow just the same motions, mate by mate.
pub(crate) fn are_twins(scene: &Scene, a: &[ConstraintId], b: &[ConstraintId]) -> bool {
    let motions = |id: &ConstraintId| {
        let (relation, [locus, _]) = in_the_world(scene, *id)?;
        let is_all =
            |motions: &Motions| motions.kept != Kept::Direction || matches!(relation.reach, Reach::Any);
        Motions::of(&relation, locus).next().filter(is_all)
    };
    let is_same = |(a, b)| motions(a).zip(motions(b)).is_some_and(|(a, b)| a.includes(&b) && b.includes(&a));
    a.len() == b.len() && a.iter().zip(b).all(is_same)
}

/// A chain of mates that hold, are as strong as the broken one, and keep it from holding.
pub(crate) fn obstruction(
    network: &Network,
    solution: &Solution,
    id: ConstraintId,
) -> Option<Vec<ConstraintId>> {
    let (scene, ends) = (Scene::new(network, solution), ends(network, id)?);
    let (relation, loci) = in_the_world(&scene, id)?;
    let upstream = network.upstream(network.constraints[id].reads.nodes()).into_iter();
    let mates = upstream.flat_map(|node| network.constraints_of(network.producer(node)));
    let opposes =
        |other: &ConstraintId| solution.holds(*other) && network.rank(*other).level <= network.rank(id).level;
    let joints = Joints::new(network, mates.filter(opposes));
    let motions = |id| {
        in_the_world(&scene, id).into_iter().flat_map(|(relation, [locus, _])| Motions::of(&relation, locus))
    };
    let adjacent = ends.iter().flat_map(|end| joints.of(*end).iter().take(MOST_KINDS / 2));
    let mut kinds =
        adjacent.flat_map(|(id, _)| motions(*id)).filter(|kind| kind.cannot_mend(&relation, loci));
    kinds.find_map(|kind| joints.path(ends, |id| motions(id).any(|own| kind.includes(&own))))
}
