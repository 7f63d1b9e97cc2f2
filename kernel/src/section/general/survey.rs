//! What the probes find on the other surface.

use super::Pair;
use super::probes::probes;
use crate::Vec3;
use crate::contact::{Meeting, meet};
use crate::error::Fault;
use crate::geometry::Span;
use crate::numeric::generic_share;
use crate::numeric::roots::zeros;
use crate::resolution::TANGENT_SINE;

const SAMPLES: usize = 48;

#[derive(Default)]
pub struct Survey {
    /// Lines and circles along which the surfaces are tangent.
    pub tangent_curves: Vec<Span>,
    /// Apexes on the other surface, with the surface whose apex it is and its `v`.
    pub apexes: Vec<(usize, f64)>,
    /// Points where the surfaces are tangent and a branch may pass, the most certain first.
    pub tangencies: Vec<Vec3>,
    /// Points on the section, the best conditioned first.
    pub seeds: Vec<Vec3>,
}

pub fn survey(pair: &Pair) -> Result<Survey, Fault> {
    let resolution = pair.resolution;
    let mut survey = Survey::default();
    for (on, surface) in pair.surfaces.iter().enumerate() {
        let is_on_other = |&v: &f64| {
            let apex = surface.apex_point(v);
            resolution.is_zero(pair.surfaces[1 - on].distance(apex)) && pair.is_wanted(apex)
        };
        survey.apexes.extend(surface.apexes().filter(is_on_other).map(|v| (on, v)));
    }

    let (mut touches, mut seeds, mut shared) = (Vec::new(), Vec::new(), Vec::new());
    for probe in probes(pair) {
        match meet(&probe.span, &pair.surfaces[1 - probe.on], resolution)? {
            Meeting::Along if probe.is_special => shared.push(probe.span),
            Meeting::Along => {}
            Meeting::At(contacts) => {
                for contact in contacts {
                    let point = probe.span.curve.point(contact.t);
                    let sine = pair.sine(point);
                    if !contact.touch {
                        seeds.push((sine, point));
                    } else if probe.is_special && sine <= TANGENT_SINE {
                        touches.push((sine, point));
                    }
                }
            }
        }
    }
    for span in shared {
        survey.add_shared_curve(pair, span, &mut touches);
    }

    let is_useful =
        |&(_, point): &(f64, Vec3)| pair.is_wanted(point) && !pair.is_on_any(&survey.tangent_curves, point);
    touches.retain(is_useful);
    touches.sort_by(|a, b| a.0.total_cmp(&b.0));
    seeds.retain(is_useful);
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    survey.tangencies.extend(touches.iter().map(|touch| touch.1));
    survey.seeds.extend(seeds.iter().map(|seed| seed.1));
    Ok(survey)
}

impl Survey {
    /// Takes in a line or circle that lies on both surfaces, or on one and the other's mirror image.
    fn add_shared_curve(&mut self, pair: &Pair, span: Span, touches: &mut Vec<(f64, Vec3)>) {
        let [a, b] = &pair.surfaces;
        let is_on_both =
            |point: Vec3| pair.resolution.is_zero(0.5 * (a.distance(point).abs() + b.distance(point).abs()));
        let samples: Vec<Vec3> = (0..8)
            .map(|k| span.point_at_share(generic_share(k)))
            .filter(|&point| is_on_both(point))
            .collect();
        if samples.iter().all(|&point| pair.is_on_any(&self.tangent_curves, point)) {
            return;
        }
        let is_tangent = samples.iter().all(|&point| {
            let radius = pair.local_radius(point);
            pair.sine(point) * radius <= pair.resolution.clearance()
        });
        // Another branch can meet a tangent curve only where the surfaces also bend alike across
        // it, and can meet any other curve only where their normals agree.
        let mismatch = |t: f64| {
            let (point, derivative) = span.curve.evaluate(t);
            let (normal, other_normal, tangent) = (a.normal(point), b.normal(point), derivative.normalize());
            if is_tangent {
                let across = normal.cross(tangent);
                let bend = a.curvature(point, across) - normal.dot(other_normal) * b.curvature(point, across);
                bend * pair.local_radius(point).powi(2)
            } else {
                normal.cross(other_normal).dot(tangent) * pair.local_radius(point)
            }
        };
        let meetings = zeros(mismatch, span.range, SAMPLES, pair.resolution.length).into_iter();
        let points = meetings.filter_map(|t| span.admit(t)).map(|t| span.curve.point(t));
        let points = points
            .filter(|&point| is_on_both(point) && pair.is_wanted(point) && pair.sine(point) <= TANGENT_SINE);
        if is_tangent {
            self.tangencies.extend(points);
            self.tangent_curves.push(span);
        } else {
            touches.extend(points.map(|point| (0.0, point)));
        }
    }
}
