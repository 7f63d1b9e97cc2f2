//! Points, curves and surfaces as STEP entities.

use cellform_kernel::{Frame, Vec3};

use super::text::{Entities, Id, List, Real};
use crate::brep::chart::{Chart, Form};
use crate::brep::curve::Curve;
use crate::brep::spline::Spline;

/// Writes the world's geometry in the coordinates of a frame.
pub struct Geometry<'a> {
    pub entities: &'a mut Entities,
    pub frame: Frame,
}

impl Geometry<'_> {
    pub fn point(&mut self, point: Vec3) -> Id {
        let local = self.frame.to_local(point).to_array().map(Real);
        self.entities.add(format_args!("CARTESIAN_POINT('',{})", List(&local)))
    }

    fn direction(&mut self, direction: Vec3) -> Id {
        let local = [self.frame.x(), self.frame.y(), self.frame.z()].map(|axis| Real(axis.dot(direction)));
        self.entities.add(format_args!("DIRECTION('',{})", List(&local)))
    }

    fn axes(&mut self, origin: Vec3, z: Vec3, x: Vec3) -> Id {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.entities.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    pub fn placement(&mut self, frame: Frame) -> Id {
        self.axes(frame.origin(), frame.z(), frame.x())
    }

    /// A curve that runs the way this one does, over at least `range`.
    pub fn curve(&mut self, curve: &Curve, range: [f64; 2]) -> Id {
        match *curve {
            Curve::Line { direction, .. } => {
                let (start, direction) = (self.point(curve.point(range[0])), self.direction(direction));
                let vector = self.entities.add(format_args!("VECTOR('',{direction},1.)"));
                self.entities.add(format_args!("LINE('',{start},{vector})"))
            }
            Curve::Conic { centre, axes: [x, y], radii: [a, b] } => {
                // Many readers want the longer axis first.
                let place = self.axes(centre, x.cross(y), if a >= b { x } else { y });
                let [long, short] = [a.max(b), a.min(b)].map(Real);
                if a == b {
                    self.entities.add(format_args!("CIRCLE('',{place},{long})"))
                } else {
                    self.entities.add(format_args!("ELLIPSE('',{place},{long},{short})"))
                }
            }
            Curve::Free(edge) => self.spline(&Spline::along(edge, range)),
        }
    }

    fn spline(&mut self, spline: &Spline) -> Id {
        let controls: Vec<Id> = spline.controls.iter().map(|&control| self.point(control)).collect();
        let multiplicities: Vec<usize> = spline.multiplicities().collect();
        let knots: Vec<Real> = spline.knots.iter().copied().map(Real).collect();
        self.entities.add(format_args!(
            "B_SPLINE_CURVE_WITH_KNOTS('',{},{},.UNSPECIFIED.,.U.,.F.,\n  {},\n  {},.UNSPECIFIED.)",
            Spline::DEGREE,
            List(&controls),
            List(&multiplicities),
            List(&knots),
        ))
    }

    /// A surface with the chart's normal.
    pub fn surface(&mut self, chart: &Chart) -> Id {
        let place = self.axes(chart.origin, chart.z, chart.x);
        self.entities.add(match chart.form {
            Form::Plane => format!("PLANE('',{place})"),
            Form::Ruled { radius, sin: 0.0, .. } => {
                format!("CYLINDRICAL_SURFACE('',{place},{})", Real(radius))
            }
            Form::Ruled { radius, sin, cos } => {
                format!("CONICAL_SURFACE('',{place},{},{})", Real(radius), Real(sin.atan2(cos)))
            }
            Form::Round { major: 0.0, minor } => format!("SPHERICAL_SURFACE('',{place},{})", Real(minor)),
            Form::Round { major, minor } if major > 0.0 && major < minor => {
                format!("DEGENERATE_TOROIDAL_SURFACE('',{place},{},{},.T.)", Real(major), Real(minor))
            }
            // The inner part of a torus that crosses its axis keeps its negative radius, as in
            // Parasolid. Open CASCADE turns the schema's own entity for it inside out.
            Form::Round { major, minor } => {
                format!("TOROIDAL_SURFACE('',{place},{},{})", Real(major), Real(minor))
            }
        })
    }
}
