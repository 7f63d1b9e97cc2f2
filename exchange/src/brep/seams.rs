//! Decides which seams a face needs.

use std::f64::consts::{PI, TAU};

use super::chart::Chart;
use super::cut::Outline;
use super::trace::Trace;
use super::{Brep, Face, Step};

impl Brep<'_> {
    /// Cuts a face open where it goes round its surface. A seam may leave it in several pieces.
    pub(super) fn lay_flat(&mut self, mut face: Face, area: f64) -> Option<Vec<Face>> {
        if face.chart.is_plane() && face.loops.len() == 1 {
            return Some(vec![face]);
        }
        self.refresh(&mut face);
        let level_axis = self.level_axis(&face);
        if let Some(axis) = level_axis {
            face.chart = face.chart.about(axis);
        }
        if face.chart.is_sphere() && level_axis.is_none() {
            self.choose_axis(&mut face);
        } else if face.chart.poles()[0].is_some() {
            face.loops.iter_mut().for_each(|chain| self.open_apexes(&face.chart, chain));
        }
        let chart = face.chart.clone();
        let mut outlines = self.outlines(&mut face);

        let winds = |outlines: &[Outline], axis: usize| outlines.iter().any(|o| o.trace.winding[axis] != 0);
        let mut is_surrounded = false;
        if !winds(&outlines, 0) && !winds(&outlines, 1) {
            match outer_loop(&chart, outlines.iter().map(|outline| &outline.trace), area) {
                Some(outer) => outlines[outer].is_outer = true,
                None => is_surrounded = true,
            }
        }
        // Rims come in pairs, and a pole inside the face stands in for one that is missing.
        let excess: i32 = outlines.iter().map(|outline| outline.trace.winding[0]).sum();
        for is_top in [false, true] {
            if excess == if is_top { 1 } else { -1 } || (is_surrounded && !chart.is_periodic(1)) {
                let steps = self.pole_loop(&chart, is_top)?;
                outlines.push(self.outline(&chart, steps, false));
            }
        }
        if outlines.is_empty() {
            let carrier = self.add_carrier(chart.level_curve(0, 0.0));
            let edge = self.add_edge(carrier, [0.0, TAU], None);
            let side = |is_forward| self.outline(&chart, vec![Step::Along { edge, is_forward }], false);
            outlines.extend([true, false].map(side));
        } else if is_surrounded || winds(&outlines, 0) {
            outlines = self.cut(&chart, outlines, 0, None)?;
        }
        if winds(&outlines, 1) {
            outlines = self.cut(&chart, outlines, 1, None)?;
        }
        (!winds(&outlines, 0) && !winds(&outlines, 1)).then(|| super::cut::group(&face, outlines))?
    }
}

/// The one of these closed polygons that holds the others. None if all are holes in a closed surface.
fn outer_loop<'a>(chart: &Chart, traces: impl Iterator<Item = &'a Trace>, face_area: f64) -> Option<usize> {
    let (index, area) = traces.map(Trace::area).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let is_closed =
        chart.is_periodic(0) && (chart.is_periodic(1) || chart.poles().iter().all(Option::is_some));
    let Some([major, minor]) = chart.radii() else { return (!is_closed || area > 0.0).then_some(index) };
    // The polygon of a sliver may be inside out, but no sliver covers much of its surface.
    let height = chart.poles()[1].map_or(PI, |top| top);
    let whole = 2.0 * TAU * minor * (major * height + minor * height.sin());
    (if area.abs() < 0.2 * height { face_area < 0.5 * whole } else { area > 0.0 }).then_some(index)
}
