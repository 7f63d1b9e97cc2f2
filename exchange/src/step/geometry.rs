//! Points, curves and surfaces as STEP entities.

use cellform_kernel::{Frame, NurbsCurve, NurbsSurface, SurfaceGeometry, Vec3};

use super::text::{Entities, Id, List, Real};
use crate::brep::curve::Curve;
use crate::brep::{Brep, Face};

/// The lists of the repeats and of the values of some knots.
fn listed(knots: &[f64]) -> [String; 2] {
    let (repeats, values): (Vec<usize>, Vec<Real>) =
        knots.chunk_by(|a, b| a == b).map(|same| (same.len(), Real(same[0]))).unzip();
    [List(&repeats).to_string(), List(&values).to_string()]
}

/// A B-spline `kind` with these values of its own and of its knots. One with weights is a complex instance.
fn spline(kind: &str, shape: &str, knots: &str, weights: Option<String>) -> String {
    let Some(weights) = weights else { return format!("B_SPLINE_{kind}_WITH_KNOTS('',{shape},\n  {knots})") };
    let mut parts = [
        format!("BOUNDED_{kind}()"),
        format!("B_SPLINE_{kind}({shape})"),
        format!("B_SPLINE_{kind}_WITH_KNOTS({knots})"),
        format!("{kind}()"),
        "GEOMETRIC_REPRESENTATION_ITEM()".into(),
        format!("RATIONAL_B_SPLINE_{kind}({weights})"),
        "REPRESENTATION_ITEM('')".into(),
    ];
    parts.sort();
    format!("({})", parts.join("\n  "))
}

/// Writes the world's geometry in the coordinates of a frame.
pub struct Geometry<'a> {
    pub entities: &'a mut Entities,
    pub frame: Frame,
}

impl Geometry<'_> {
    pub fn named_point(name: &str, point: Vec3) -> String {
        format!("CARTESIAN_POINT('{name}',{})", List(&point.to_array().map(Real)))
    }

    pub fn point(&mut self, point: Vec3) -> Id {
        self.entities.add(Geometry::named_point("", self.frame.to_local(point)))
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
    pub fn curve(&mut self, curve: &Curve, range: [f64; 2]) -> Option<Id> {
        Some(match *curve {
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
            Curve::Free(_) | Curve::Level { .. } => self.spline_curve(&curve.nurbs(range)?),
        })
    }

    fn spline_curve(&mut self, curve: &NurbsCurve) -> Id {
        let controls: Vec<Id> = curve.points().map(|control| self.point(control)).collect();
        let weights: Vec<Real> = curve.weights().map(Real).collect();
        let weights =
            weights.iter().any(|weight| weight.0 != weights[0].0).then(|| List(&weights).to_string());
        let shape = format!("{},{},.UNSPECIFIED.,.U.,.F.", curve.degree(), List(&controls));
        let [repeats, values] = listed(curve.knots());
        self.entities.add(spline("CURVE", &shape, &format!("{repeats},\n  {values},.UNSPECIFIED."), weights))
    }

    fn spline_surface(&mut self, surface: &NurbsSurface) -> Id {
        let (mut rows, mut weights, mut all) = (Vec::new(), Vec::new(), Vec::new());
        for row in surface.rows() {
            let (controls, own): (Vec<Id>, Vec<Real>) =
                row.map(|(at, weight)| (self.point(at), Real(weight))).unzip();
            rows.push(format!("\n  {}", List(&controls)));
            weights.push(format!("\n  {}", List(&own)));
            all.extend(own);
        }
        let weights = all.iter().any(|weight| weight.0 != all[0].0).then(|| List(&weights).to_string());
        let ([p, q], [u, v]) = (surface.degrees(), surface.knots().map(listed));
        let shape = format!("{p},{q},{},.UNSPECIFIED.,.U.,.U.,.F.", List(&rows));
        let knots = format!("{},{},\n  {},{},.UNSPECIFIED.", u[0], v[0], u[1], v[1]);
        self.entities.add(spline("SURFACE", &shape, &knots, weights))
    }

    /// The surface of a face, with its chart's normal.
    pub fn surface(&mut self, brep: &Brep, face: &Face) -> Option<Id> {
        let chart = brep.centred_chart(face);
        if let Some(nurbs) = chart.surface.nurbs() {
            return Some(self.spline_surface(&nurbs));
        }
        if let SurfaceGeometry::Torus { major_radius, minor_radius, .. } = chart.geometry
            && major_radius <= minor_radius
        {
            return self.turned_arc(
                chart.frame,
                [major_radius, minor_radius],
                brep.latitudes(face, minor_radius),
            );
        }
        let place = self.placement(chart.frame);
        Some(self.entities.add(match chart.geometry {
            SurfaceGeometry::Plane { .. } => format!("PLANE('',{place})"),
            SurfaceGeometry::Cylinder { radius, .. } => {
                format!("CYLINDRICAL_SURFACE('',{place},{})", Real(radius))
            }
            SurfaceGeometry::Cone { radius, half_angle, .. } => {
                format!("CONICAL_SURFACE('',{place},{},{})", Real(radius), Real(half_angle))
            }
            SurfaceGeometry::Sphere { radius, .. } => {
                format!("SPHERICAL_SURFACE('',{place},{})", Real(radius))
            }
            SurfaceGeometry::Torus { major_radius: major, minor_radius: minor, .. } => {
                format!("TOROIDAL_SURFACE('',{place},{},{})", Real(major), Real(minor))
            }
            _ => return None,
        }))
    }

    /// A part of a torus with no hole, as an arc turned about the axis. Readers disagree about the schema's
    /// `DEGENERATE_TOROIDAL_SURFACE`, and some refuse both that and a turned `CIRCLE` that crosses the axis.
    /// So the arc is an exact rational spline.
    fn turned_arc(&mut self, frame: Frame, [major, minor]: [f64; 2], angles: [f64; 2]) -> Option<Id> {
        let meridian = Frame::new(frame.origin() + frame.x() * major, -frame.y(), frame.x()).ok()?;
        let arc = self.spline_curve(&NurbsCurve::arc(&meridian, [minor; 2], angles).ok()?);
        let (origin, up) = (self.point(frame.origin()), self.direction(frame.z()));
        let axis = self.entities.add(format_args!("AXIS1_PLACEMENT('',{origin},{up})"));
        Some(self.entities.add(format_args!("SURFACE_OF_REVOLUTION('',{arc},{axis})")))
    }
}
