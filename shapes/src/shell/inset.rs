//! The cavity as a copy of the hull with every wall's surface moved inward.
//!
//! A round that is no thicker than the wall shrinks to an edge, and a ball corner to a vertex.

use cellform_kernel::{Nature, Shape, Side, SurfaceGeometry, Vec3};

use super::Walls;
use crate::carrier::{Axis, Carrier};
use crate::hull::{Crease, Curve, HullEdge};
use crate::numeric::{Sets, inner_shares, mix, settle};
use crate::patchwork::{Guide, Patchwork};
use crate::piece::{Piece, Role};
use crate::tolerance::{PARALLEL, SAME};

/// Whether an edge of a round runs along it, rather than across.
fn runs_along(edge: &HullEdge, round: &Carrier) -> bool {
    edge.crease == Crease::Smooth
        && match (&round.geometry, &edge.curve) {
            (SurfaceGeometry::Cylinder { .. }, Curve::Line { .. }) => true,
            (SurfaceGeometry::Torus { frame, .. }, Curve::Circle { axis, .. }) => {
                axis.direction.cross(frame.z()).length() <= PARALLEL
                    && Axis::of(frame).spoke(axis.origin).length() <= SAME
            }
            _ => false,
        }
}

/// An edge of the cavity: the hull's edge that guides it, and its faces.
type Kept = (usize, [usize; 2]);

impl Walls<'_> {
    /// The edges that stay, and the sets of vertices that become one. None if a face vanishes in another way.
    fn collapse(&self, moved: &[Option<Carrier>]) -> Option<(Vec<Kept>, Sets)> {
        let hull = self.hull;
        let is_gone = |face: usize| moved[face].is_none();
        let crosses = |edge: &HullEdge| {
            edge.faces.iter().any(|&face| is_gone(face) && !runs_along(edge, &hull.faces[face].carrier))
        };
        let mut shrinks: Vec<bool> = hull.edges.iter().map(crosses).collect();
        let mut kept: Vec<Kept> = Vec::new();
        let mut same = Sets::new(hull.vertices.len());
        for face in (0..hull.faces.len()).filter(|&face| is_gone(face)) {
            let edges = &hull.faces[face].edges;
            let long: Vec<usize> = edges
                .iter()
                .copied()
                .filter(|&edge| runs_along(&hull.edges[edge], &hull.faces[face].carrier))
                .collect();
            match long[..] {
                _ if long.iter().any(|&edge| shrinks[edge]) => {
                    long.iter().for_each(|&edge| shrinks[edge] = true)
                }
                [] => {}
                [first, second] => {
                    let beyond = hull.edges[second].faces.into_iter().find(|&other| other != face)?;
                    kept.push((
                        first,
                        hull.edges[first].faces.map(|own| if own == face { beyond } else { own }),
                    ));
                }
                _ => return None,
            }
        }
        for (index, edge) in hull.edges.iter().enumerate() {
            match edge.ends {
                Some([start, end]) if shrinks[index] => same.join(start, end),
                _ if edge.faces.into_iter().any(is_gone) => {}
                _ => kept.push((index, edge.faces)),
            }
        }
        kept.iter().all(|(_, faces)| !faces.iter().copied().any(is_gone)).then_some((kept, same))
    }

    /// None where the cavity has other edges than the hull.
    pub(super) fn inset(&self) -> Option<Piece<Role>> {
        let hull = self.hull;
        let moved = hull.faces.iter().zip(&self.is_open).map(|(face, &is_open)| match is_open {
            true => Some(face.carrier.clone()),
            false => face.carrier.offset(-self.thickness),
        });
        let moved: Vec<Option<Carrier>> = moved.collect();
        hull.faces
            .iter()
            .zip(&moved)
            .all(|(face, moved)| moved.is_some() || !face.carrier.is_free())
            .then_some(())?;
        let (kept, same) = self.collapse(&moved)?;
        let onto = |faces: &[usize], point: Vec3| {
            let carriers: Vec<&Carrier> = faces.iter().filter_map(|&face| moved[face].as_ref()).collect();
            settle(carriers.len(), |k, at| carriers[k].probe(at), point)
                .filter(|&at| !self.is_within_wall(at))
        };

        let mut around = vec![Vec::new(); hull.vertices.len()];
        for (edge, faces) in &kept {
            hull.edges[*edge]
                .ends
                .iter()
                .flatten()
                .for_each(|&vertex| around[same.find(vertex)].extend(faces));
        }
        let mut patchwork = Patchwork::new();
        for (vertex, faces) in hull.vertices.iter().zip(&mut around) {
            faces.sort_unstable();
            faces.dedup();
            patchwork.vertex(if faces.is_empty() { vertex.point } else { onto(faces, vertex.point)? });
        }
        let mut numbers = vec![0; moved.len()];
        for (face, carrier) in moved.iter().enumerate() {
            let is_used =
                hull.faces[face].edges.is_empty() || kept.iter().any(|(_, faces)| faces.contains(&face));
            if let Some(carrier) = carrier.clone().filter(|_| is_used) {
                numbers[face] = patchwork.face(carrier, self.role(face));
            }
        }
        for (edge, faces) in kept {
            let HullEdge { curve, length, ends, .. } = &hull.edges[edge];
            let (ends, range) = match ends.map(|ends| ends.map(|vertex| same.find(vertex))) {
                Some(ends) => (
                    ends,
                    [0, 1].map(|which| curve.nearest(patchwork.point(ends[which]), which as f64 * length)),
                ),
                None => ([patchwork.vertex(onto(&faces, curve.at(0.0).0)?); 2], [0.0, *length]),
            };
            (range[0] <= range[1] + SAME).then_some(())?;
            let is_straight = faces.iter().all(|&face| hull.faces[face].carrier.is_plane());
            let is_free = faces.iter().any(|&face| hull.faces[face].carrier.is_free());
            let shares = inner_shares(curve.parts(range).max(if is_straight {
                2
            } else if is_free {
                48
            } else {
                6
            }));
            let through =
                shares.map(|share| onto(&faces, curve.at(mix(range, share)).0)).collect::<Option<_>>()?;
            patchwork.edge(ends, Guide::Points(through), faces.map(|face| numbers[face]));
        }
        patchwork.build(Nature::Remove).ok().filter(|cavity| {
            cavity.solid.volume().is_ok_and(|volume| volume > SAME) && !self.bulges_into_wall(cavity)
        })
    }

    /// Whether a dent of the cavity comes too near to a flat wall, away from its edges.
    fn bulges_into_wall(&self, cavity: &Piece<Role>) -> bool {
        let Shape::Body(body) = &cavity.solid.shape else { return false };
        let mut dents = body.faces().filter(|face| {
            face.inside() == Side::Front && !matches!(face.surface(), SurfaceGeometry::Plane { .. })
        });
        dents.any(|dent| {
            let (bounds, flat) =
                (dent.bounds(), self.hull.faces.iter().filter(|face| face.carrier.is_plane()));
            let (middle, far) = (bounds.min.midpoint(bounds.max), 1e3 * bounds.min.distance(bounds.max));
            { flat }.any(|face| {
                self.is_within_wall(dent.nearest_point(middle + face.carrier.normal(middle) * far))
            })
        })
    }
}
