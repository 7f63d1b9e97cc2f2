//! Merges the edges of a skin that only go on along the same line, circle or ellipse.

use std::f64::consts::TAU;
use std::mem::discriminant;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Skin, SkinEdge};
use crate::geometry::Curve;
use crate::{CellularModel, Edge, VertexId};

/// An edge, and which of its ends.
type End = (usize, usize);

pub fn join_edges(model: &CellularModel, skin: &mut Skin) {
    let mut ends_at: Vec<SmallVec<[End; 3]>> = vec![SmallVec::new(); skin.vertices.len()];
    for (index, edge) in skin.edges.iter().enumerate() {
        for (end, &vertex) in edge.ends.iter().flatten().enumerate() {
            ends_at[vertex].push((index, end));
        }
    }
    let mut copies: FxHashMap<VertexId, usize> = FxHashMap::default();
    skin.vertices.iter().for_each(|&vertex| *copies.entry(vertex).or_default() += 1);
    let carrier = |edge: usize| Edge { model, id: skin.edges[edge].carrier };
    // The end that meets this one, at a vertex that has no other reason to exist.
    let beyond = |from: End| {
        let edge = &skin.edges[from.0];
        let vertex = edge.ends?[from.1];
        let &[a, b] = &ends_at[vertex][..] else { return None };
        let to = if a == from { b } else { a };
        let point = model.vertices[skin.vertices[vertex]];
        let is_apex = edge.faces.iter().any(|&face| {
            let surface = model.face_view(skin.faces[face].pieces[0]).carrier();
            surface.apex_near(point, model.resolution.clearance()).is_some()
        });
        let is_touch = copies[&skin.vertices[vertex]] > 1;
        let turns_back = carrier(to.0) == carrier(from.0) && to.1 == from.1;
        (!is_apex && !turns_back && !is_touch).then_some(to)
    };

    // The longest piece fixes the curve best, so it grows first.
    let lengths: Vec<f64> = (0..skin.edges.len()).map(|e| carrier(e).data().span.rough_length()).collect();
    let mut order: Vec<usize> = (0..lengths.len()).collect();
    order.sort_by(|&a, &b| lengths[b].total_cmp(&lengths[a]));
    let mut grown: Vec<Option<SkinEdge>> = skin.edges.iter().cloned().map(Some).collect();
    let mut is_taken = vec![false; grown.len()];
    for first in order {
        if std::mem::replace(&mut is_taken[first], true) || !has_closed_form(carrier(first)) {
            continue;
        }
        let mut edge = skin.edges[first].clone();
        for (end, sign) in [(1, 1.0), (0, -1.0)] {
            let mut tip = (first, end);
            while let (Some((next, entry)), Some(ends)) = (beyond(tip), &mut edge.ends) {
                if next == first {
                    (edge.ends, edge.range[1]) = (None, edge.range[0] + TAU);
                } else if !is_taken[next] && lies_along(carrier(next), carrier(first)) {
                    let SkinEdge { range: [from, to], ends: next_ends, .. } = skin.edges[next];
                    (is_taken[next], grown[next], tip) = (true, None, (next, 1 - entry));
                    edge.range[end] += sign * (to - from);
                    ends[end] = next_ends.map_or(ends[end], |next_ends| next_ends[tip.1]);
                } else {
                    break;
                }
            }
        }
        grown[first] = Some(edge);
    }
    renumber(skin, grown);
}

fn has_closed_form(edge: Edge) -> bool {
    let span = &edge.data().span;
    matches!(span.curve, Curve::Line { .. } | Curve::Circle(_) | Curve::Ellipse(_)) && span.gap() == 0.0
}

fn lies_along(piece: Edge, carrier: Edge) -> bool {
    let (span, curve) = (&piece.data().span, &carrier.data().span.curve);
    let is_on =
        |share: f64| curve.locate(span.point_at_share(share), piece.model.resolution.length).is_some();
    has_closed_form(piece)
        && discriminant(&span.curve) == discriminant(curve)
        && [0.0, 0.3, 0.6, 1.0].into_iter().all(is_on)
}

/// Drops the edges that were taken into others, and the vertices between them.
fn renumber(skin: &mut Skin, grown: Vec<Option<SkinEdge>>) {
    let (mut vertices, mut vertex_places) = (Vec::new(), vec![None; skin.vertices.len()]);
    let mut edge_places = Vec::with_capacity(grown.len());
    skin.edges.clear();
    for mut edge in grown {
        for vertex in edge.iter_mut().flat_map(|edge| edge.ends.iter_mut().flatten()) {
            *vertex = *vertex_places[*vertex].get_or_insert_with(|| {
                vertices.push(skin.vertices[*vertex]);
                vertices.len() - 1
            });
        }
        edge_places.push(edge.is_some().then_some(skin.edges.len()));
        skin.edges.extend(edge);
    }
    skin.vertices = vertices;
    for chain in skin.faces.iter_mut().flat_map(|face| &mut face.loops) {
        chain.retain_mut(|(edge, _)| edge_places[*edge].map(|place| *edge = place).is_some());
    }
}
