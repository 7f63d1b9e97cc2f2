//! A drawing as SVG, whose y axis points down.

use std::f64::consts::TAU;

use cellform_kernel::NurbsCurve;
use glam::DVec2;

use super::stroke::{Outline, Stroke};
use super::{Drawing, decimal, distinct_names};
use crate::tolerance::{MOST_HALVINGS, SPLINE_SHARE, SPLINE_TOLERANCE};
use crate::xml::escaped;

/// A reader finds an arc's centre from its ends, which near a half turn magnifies their rounding.
const MOST_SWEEP: f64 = TAU / 3.0;

pub fn text(title: &str, drawing: &Drawing) -> String {
    let [low, high] = drawing.bounds;
    let pen = 10f64.powf(((high - low).max_element() / 200.0).log10().floor());
    // Round numbers at the edges of the page.
    let [low, high] = [(low / pen).floor() * pen, (high / pen).ceil() * pen];
    let [left, top, width, height, pen] = [low.x, -high.y, high.x - low.x, high.y - low.y, pen].map(decimal);
    let id = |name: &str| {
        let plain = name.replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '.' | '-'), "_");
        if plain.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            plain
        } else {
            format!("_{plain}")
        }
    };
    let paths = drawing.layers.iter().zip(distinct_names(&drawing.layers, id)).map(|(layer, id)| {
        let loops: Vec<String> = layer.outlines.iter().map(path).collect();
        format!(
            "<path id=\"{id}\" d=\"{}\"><title>{}</title></path>\n",
            loops.join("\n"),
            escaped(&layer.name)
        )
    });
    format!(
        r##"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="{left} {top} {width} {height}">
<title>{}</title>
<g fill="#dde2e8" fill-rule="evenodd" stroke="#000" stroke-width="{pen}" stroke-linejoin="round">
{}</g>
</svg>
"##,
        escaped(title),
        paths.collect::<String>()
    )
}

fn pair(point: DVec2) -> String {
    format!("{},{}", decimal(point.x), decimal(-point.y))
}

fn path(outline: &Outline) -> String {
    let mut commands: Vec<String> =
        outline.iter().take(1).map(|first| format!("M{}", pair(first.start()))).collect();
    for stroke in outline {
        match stroke {
            Stroke::Line([_, to]) => commands.push(format!("L{}", pair(*to))),
            Stroke::Arc(arc) => {
                let [a, b, tilt] =
                    [arc.radii[0], arc.radii[1], -arc.axis.to_angle().to_degrees()].map(decimal);
                let is_clockwise = u8::from(arc.sweep < 0.0);
                let ends = arc.pieces(MOST_SWEEP).into_iter().skip(1);
                commands.extend(ends.map(|end| format!("A{a},{b} {tilt} 0 {is_clockwise} {}", pair(end))));
            }
            Stroke::Spline(curve) => {
                commands.extend(
                    cubics(curve)
                        .into_iter()
                        .map(|[_, b, c, d]| format!("C{}", [b, c, d].map(pair).join(" "))),
                );
            }
        }
    }
    commands.join(" ") + " Z"
}

/// Bézier pieces through four points each. They are exact for a spline of degree three that has no weights.
fn cubics(curve: &NurbsCurve) -> Vec<[DVec2; 4]> {
    let [first, last] = curve.range();
    let spans =
        curve.knots().windows(2).filter(|span| first <= span[0] && span[0] < span[1] && span[1] <= last);
    let (mut pending, mut pieces) =
        (Vec::from_iter(spans.rev().map(|span| (span[0], span[1], 0))), Vec::new());
    while let Some((from, to, depth)) = pending.pop() {
        let point = |share: f64| curve.point_at(from + share * (to - from)).truncate();
        let [a, p, q, d] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(point);
        let inner = |[a, p, q, d]: [DVec2; 4]| a + 3.0 * (p - a) - 1.5 * (q - a) + (d - a) / 3.0;
        let (b, c) = (inner([a, p, q, d]), inner([d, q, p, a]));
        let bezier = |t: f64| a.lerp(b, t).lerp(b.lerp(c, t), t).lerp(b.lerp(c, t).lerp(c.lerp(d, t), t), t);
        let is_close = |share: f64| bezier(share).distance(point(share)) <= SPLINE_SHARE * SPLINE_TOLERANCE;
        if depth == MOST_HALVINGS || [0.125, 0.5, 0.875].into_iter().all(is_close) {
            pieces.push([a, b, c, d]);
        } else {
            pending.extend([(from.midpoint(to), to, depth + 1), (from, from.midpoint(to), depth + 1)]);
        }
    }
    pieces
}
