//! Finds the solids and the patches whose boxes overlap.
//!
//! The boxes of concentric rings all overlap. So rings on one axis form a *family*, which takes
//! part as one box, and whose members are found by their distances from that axis.

use crate::error::Fault;
use crate::resolution::Resolution;
use crate::shape::boundary::{Body, Boundary, PatchIndex, SolidIndex};
use crate::space::tree::Tree;
use crate::watch::{Stage, Watch};

use crate::geometry::Surface;
use crate::{Bounds, Frame, Vec3};

/// Fewer rings are quicker tried in pairs.
const LEAST_FAMILY: usize = 8;
/// Axes are sorted into cells of this size. Any size is sound, as a member allows for how far off it is.
const AXIS_GRID: f64 = 1e-3;

struct Family {
    frame: Frame,
    members: Vec<SolidIndex>,
    /// Of the members' ranges of (radius, height).
    tree: Tree,
}

impl Family {
    fn new(boundary: &Boundary, members: Vec<SolidIndex>, frame: Frame, margin: f64) -> Family {
        let tree = Tree::new(
            members.iter().map(|&solid| profile_box(&frame, &boundary.bodies[solid]).padded(margin)),
        );
        Family { frame, members, tree }
    }
}

/// Holds the (radius, height) of all points of a solid about a frame's axis.
fn profile_box(frame: &Frame, body: &Body) -> Bounds {
    let (centre, half) = (body.bounds.centre(), 0.5 * (body.bounds.max - body.bounds.min));
    let from_axis = |point: Vec3| frame.across(point - frame.origin).length();
    let mut radii = [-1.0, 1.0].map(|side| from_axis(centre) + side * half.length());
    if let Some(ring) = &body.ring {
        let foot = ring.origin + ring.axis * (centre - ring.origin).dot(ring.axis);
        let off_axis = from_axis(foot) + ring.axis.cross(frame.z).length() * (half.length() + ring.radii[1]);
        radii = [radii[0].max(ring.radii[0] - off_axis), radii[1].min(ring.radii[1] + off_axis)];
    }
    let [low, high] =
        [-1.0, 1.0].map(|side| (centre - frame.origin).dot(frame.z) + side * half.dot(frame.z.abs()));
    Bounds { min: Vec3::new(radii[0], low, 0.0), max: Vec3::new(radii[1], high, 0.0) }
}

fn families(boundary: &Boundary, margin: f64) -> Vec<Family> {
    let mut rings: Vec<_> = (boundary.bodies.iter_enumerated())
        .filter_map(|(solid, body)| {
            let ring = body.ring.as_ref()?;
            let frame = Surface::plane(Frame::about(ring.origin, ring.axis)).canonical().frame;
            let key = [frame.z, frame.foot_on_axis(Vec3::ZERO)]
                .map(|v| (v / AXIS_GRID).round().as_i64vec3().to_array());
            Some((key, solid, frame))
        })
        .collect();
    rings.sort_unstable_by_key(|ring| (ring.0, ring.1));
    let large = rings.chunk_by(|a, b| a.0 == b.0).filter(|rings| rings.len() >= LEAST_FAMILY);
    large
        .map(|rings| Family::new(boundary, rings.iter().map(|ring| ring.1).collect(), rings[0].2, margin))
        .collect()
}

/// The lower comes first in each pair.
pub fn solids(boundary: &Boundary, resolution: Resolution) -> Vec<[SolidIndex; 2]> {
    let (bodies, families) = (&boundary.bodies, families(boundary, resolution.reach()));
    let bounds = |&solid: &SolidIndex| bodies[solid].bounds.padded(resolution.length);
    let mut is_single = vec![true; bodies.len()];
    families.iter().flat_map(|family| &family.members).for_each(|solid| is_single[solid.index()] = false);
    let singles: Vec<SolidIndex> = bodies.indices().filter(|solid| is_single[solid.index()]).collect();
    let family_boxes =
        families.iter().map(|family| family.members.iter().map(bounds).fold(Bounds::EMPTY, Bounds::union));

    let mut pairs = Vec::with_capacity(bodies.len());
    let mut add = |a: SolidIndex, b: SolidIndex| {
        pairs.extend(bounds(&a).overlaps(&bounds(&b)).then_some([a.min(b), a.max(b)]))
    };
    Tree::new(singles.iter().map(bounds).chain(family_boxes)).overlapping_pairs(|a, b| {
        let Some(family) = b.checked_sub(singles.len()).map(|place| &families[place]) else {
            return add(singles[a], singles[b]);
        };
        for &solid in singles.get(a..=a).unwrap_or_else(|| &families[a - singles.len()].members) {
            let own = profile_box(&family.frame, &bodies[solid]);
            family.tree.search(|other| other.overlaps(&own), |member| add(solid, family.members[member]));
        }
    });
    for Family { members, tree, .. } in &families {
        tree.overlapping_pairs(|a, b| add(members[a], members[b]));
    }
    // In this order every later step reads a large model from end to end, which suits the cache.
    pairs.sort_unstable();
    pairs
}

/// Those of each pair of solids.
pub fn patches(
    boundary: &Boundary,
    solids: &[[SolidIndex; 2]],
    resolution: Resolution,
    watch: &Watch,
) -> Result<Vec<[PatchIndex; 2]>, Fault> {
    let patches = &boundary.patches;
    let (mut pairs, mut near) = (Vec::with_capacity(2 * patches.len()), Vec::new());
    let is_near = |patch: PatchIndex, reach: &Bounds| {
        patches[patch].bounds.overlaps(reach) && !patches[patch].is_ghost()
    };
    for (done, pair) in solids.iter().enumerate() {
        watch.report(Stage::Sheets, done, solids.len())?;
        let [a, b] = pair.map(|solid| &boundary.bodies[solid]);
        let reach = a.bounds.padded(resolution.reach());
        near.clear();
        near.extend(b.patches().filter(|&patch| is_near(patch, &reach)));
        let reach = b.bounds.padded(resolution.reach());
        for first in a.patches().filter(|&patch| is_near(patch, &reach)) {
            let reach = patches[first].bounds.padded(resolution.reach());
            let touching = near.iter().filter(|&&second| patches[second].bounds.overlaps(&reach));
            pairs.extend(touching.map(|&second| [first, second]));
        }
    }
    Ok(pairs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arrange::boundary_of;
    use crate::{Nature, OwnerId, Shape, Solid};

    #[test]
    fn concentric_rings_pair_only_with_what_is_at_their_radius() {
        let place = |x: f64| Frame::at(Vec3::X * x);
        let ring = |k: u8| Shape::Torus { major_radius: 10.0 + 3.0 * f64::from(k), minor_radius: 1.0 };
        let mut list: Vec<Solid> = (0..20).map(|k| Solid::new(ring(k), place(0.0), Nature::Add)).collect();
        list.push(Solid::new(
            Shape::Torus { major_radius: 11.5, minor_radius: 0.5 },
            place(1e-4),
            Nature::Add,
        ));
        list.push(Solid::new(Shape::Sphere { radius: 0.5 }, place(40.0), Nature::Add));
        let boundary = boundary_of((0..).map(OwnerId::new).zip(&list), &Frame::IDENTITY).unwrap();
        let pairs = solids(&boundary, Resolution::nominal(100.0));
        assert_eq!(pairs, [[0, 20], [1, 20], [10, 21]].map(|pair| pair.map(SolidIndex::new)));
    }
}
