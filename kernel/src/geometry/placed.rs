//! Carries surfaces and curves from a frame into the world. The frame may be left-handed, which
//! gives the mirror image.

use std::sync::Arc;

use super::cylinder_crossing::CylinderCrossing;
use super::long_ellipse::LongEllipse;
use super::traced::{Traced, Waypoint};
use super::{Conic, Curve, Span, Surface};
use crate::Frame;

impl Surface {
    pub fn placed(&self, frame: &Frame) -> Surface {
        let own = frame.frame_to_world(&self.frame);
        let is_mirrored = own.x.cross(own.y).dot(own.z) < 0.0;
        let frame = Frame { y: if is_mirrored { -own.y } else { own.y }, ..own };
        let image = self.free.as_ref().filter(|_| is_mirrored).and_then(|free| free.mirrored());
        Surface { frame, form: self.form, belt: self.belt, free: image.or_else(|| self.free.clone()) }
    }
}

impl Span {
    /// Each parameter stays with its point.
    pub fn placed(&self, frame: &Frame) -> Span {
        let conic = |conic: &Conic| Conic {
            centre: frame.to_world(conic.centre),
            u: frame.vector_to_world(conic.u),
            v: frame.vector_to_world(conic.v),
        };
        let curve = match &self.curve {
            Curve::Line { origin, direction } => {
                Curve::Line { origin: frame.to_world(*origin), direction: frame.vector_to_world(*direction) }
            }
            Curve::Circle(circle) => Curve::Circle(conic(circle)),
            Curve::Ellipse(ellipse) => Curve::Ellipse(conic(ellipse)),
            Curve::LongEllipse(ellipse) => Curve::LongEllipse(Arc::new(LongEllipse {
                frame: frame.frame_to_world(&ellipse.frame),
                ..**ellipse
            })),
            Curve::Crossing(crossing) => Curve::Crossing(Arc::new(CylinderCrossing {
                frame: frame.frame_to_world(&crossing.frame),
                ..**crossing
            })),
            Curve::Girdle(girdle) => Curve::Girdle(Arc::new(girdle.placed(frame))),
            Curve::Traced(traced) => {
                let waypoint = |waypoint: &Waypoint| Waypoint {
                    point: frame.to_world(waypoint.point),
                    tangent: frame.vector_to_world(waypoint.tangent),
                };
                let (surfaces, waypoints) = (
                    traced.surfaces.each_ref().map(|surface| surface.placed(frame)),
                    traced.waypoints.iter().map(waypoint),
                );
                // A mirror image has another chart.
                let feet = (frame.x.cross(frame.y).dot(frame.z) > 0.0).then(|| traced.feet.clone());
                let moved = Traced::with_feet(
                    surfaces,
                    waypoints.collect(),
                    feet,
                    traced.closed,
                    traced.singular_ends,
                );
                Curve::Traced(Arc::new(Traced { knots: traced.knots.clone(), ..moved }))
            }
            Curve::Spline(spline) => Curve::Spline(Arc::new(spline.moved(|point, _| frame.to_world(point)))),
        };
        Span { curve, range: self.range, closed: self.closed, notes: self.notes.clone() }
    }
}
