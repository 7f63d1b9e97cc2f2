//! Holds the side that each face names against its edges, and finds the apexes that have no vertex.
//!
//! The edges agree with those of the neighbours, so where they tell which side is the inside, they
//! are believed. On a closed surface they cannot tell, since they bound the rest of it as well.

use std::f64::consts::{PI, TAU};

use super::surfaces::starting_at;
use crate::geometry::Form;
use crate::measure::whole_surface;
use crate::numeric::wrap;
use crate::shape::body::brep::{Brep, BrepFace};

/// Returns how many faces were turned, or a face that has no area.
pub fn settle(brep: &mut Brep, had_apex: &[bool]) -> Result<usize, usize> {
    let mut turned = 0;
    for (index, outline) in brep.outlines().iter().enumerate() {
        let mut face = brep.faces[index].clone();
        let area = match face.surface.form {
            Form::Round { major, .. } if major < 0.0 && !had_apex[index] => {
                let (turns, area) = turns_and_chart_area(brep, &face, outline);
                if turns == 0.0 && !outline.is_empty() { area } else { continue }
            }
            _ if face.surface.is_closed() => match inverted_sliver(brep, &face, outline) {
                Some(area) => area,
                None => continue,
            },
            Form::Ruled { sin, .. } if sin > 0.0 => {
                if had_apex[index] || turns_and_chart_area(brep, &face, outline).0 != 0.0 {
                    face.surface = starting_at(face.surface.clone(), f64::NEG_INFINITY);
                }
                brep.raw_measure(&face, outline).area
            }
            _ => brep.raw_measure(&face, outline).area,
        };
        if outline.is_empty() || !area.is_finite() {
            return Err(index);
        }
        turned += usize::from(area < 0.0);
        brep.faces[index] = BrepFace { outward: face.outward != (area < 0.0), ..face };
    }
    Ok(turned)
}

/// The area of a face that is narrower than the gaps of its edges, if they have changed sides. It would
/// otherwise be taken for all the rest of its closed surface.
fn inverted_sliver(brep: &Brep, face: &BrepFace, outline: &[(usize, bool)]) -> Option<f64> {
    let spans = outline.iter().map(|&(edge, _)| &brep.edges[edge].span);
    let uncertainty: f64 =
        spans.filter(|span| span.gap() > 0.0).map(|span| 2.0 * span.gap() * span.rough_length()).sum();
    let whole = (uncertainty > 0.0).then(|| whole_surface(&face.surface)[0])?;
    Some(wrap(brep.raw_measure(face, outline).area, -whole, whole)).filter(|area| -area < uncertainty)
}

/// How often an outline goes round the axis, and roughly its signed area in (u, v).
fn turns_and_chart_area(brep: &Brep, face: &BrepFace, outline: &[(usize, bool)]) -> (f64, f64) {
    let (mut angle, mut area) = (0.0, 0.0);
    for &(edge, is_left) in outline {
        let (span, sign) = (&brep.edges[edge].span, if is_left == face.outward { 1.0 } else { -1.0 });
        for pair in span.curve.knots(span.range).windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|t| face.surface.coordinates(span.curve.point(t)));
            let step = sign * wrap(b.x - a.x, -PI, TAU);
            (angle, area) = (angle + step, area - step * 0.5 * (a.y + b.y));
        }
    }
    ((angle / TAU).round(), area)
}
