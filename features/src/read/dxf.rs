//! Profiles from DXF drawings.
//!
//! Only the curves of the ENTITIES section are wanted, which takes less code than a whole DXF library brings along.

use std::f64::consts::TAU;

use cellform_kernel::{Frame, MAX_COORDINATE, NurbsCurve, Vec3};

use super::profile::{FixedCurve, Loop, Profile, Stop, Way};
use super::value::{Field, Number};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

/// In millimetres. The ends of two curves that are nearer are joined.
const JOINED: f64 = 1e-3;
/// Millimetres in each value of `$INSUNITS`, from 0 (not stated) on.
const UNITS: [f64; 15] =
    [1.0, 25.4, 304.8, 1_609_344.0, 1.0, 10.0, 1e3, 1e6, 2.54e-5, 0.0254, 914.4, 1e-7, 1e-6, 1e-3, 100.0];

/// What is wrong with a drawing, as a clause.
type Parsed<T> = std::result::Result<T, String>;

/// An entity's type and its groups.
struct Entity<'a> {
    kind: &'a str,
    groups: Vec<(i32, &'a str)>,
}

impl Entity<'_> {
    fn numbers(&self, code: i32) -> impl Iterator<Item = f64> {
        self.groups
            .iter()
            .filter(move |group| group.0 == code)
            .map(|group| group.1.parse().unwrap_or(f64::NAN))
    }

    fn number(&self, code: i32) -> f64 {
        self.numbers(code).next().unwrap_or(0.0)
    }

    fn points(&self, code: i32) -> Vec<Vec3> {
        self.numbers(code).zip(self.numbers(code + 10)).map(|(x, y)| Vec3::new(x, y, 0.0)).collect()
    }

    fn point(&self, code: i32) -> Vec3 {
        Vec3::new(self.number(code), self.number(code + 10), 0.0)
    }

    fn has_flag(&self, flag: u32) -> bool {
        self.number(70) as u32 & flag != 0
    }

    /// -1 if it is drawn as seen from below.
    fn facing(&self) -> Parsed<f64> {
        let z = self.numbers(230).next().unwrap_or(1.0);
        match self.number(210).hypot(self.number(220)) <= 1e-9 * z.abs() {
            true => Ok(z.signum()),
            false => Err(format!("has a {} that is not in the xy plane", self.kind)),
        }
    }
}

#[derive(Clone)]
struct Stroke {
    ends: [Vec3; 2],
    bulge: f64,
    curve: Option<NurbsCurve>,
}

impl Stroke {
    fn of_curve(curve: NurbsCurve) -> Stroke {
        Stroke { ends: curve.range().map(|t| curve.point_at(t)), bulge: 0.0, curve: Some(curve) }
    }

    fn reversed(self) -> Stroke {
        Stroke {
            ends: [self.ends[1], self.ends[0]],
            bulge: -self.bulge,
            curve: self.curve.map(|curve| curve.reversed()),
        }
    }

    /// A box that is about its size.
    fn reach(&self) -> [Vec3; 2] {
        let bow = (self.ends[1] - self.ends[0]).cross(Vec3::Z) * (0.5 * self.bulge);
        let inner = self.curve.iter().flat_map(|curve| curve.points());
        let points = inner.chain([self.ends[1], self.ends[0].midpoint(self.ends[1]) + bow]);
        points.fold([self.ends[0]; 2], |[low, high], point| [low.min(point), high.max(point)])
    }
}

fn entities(text: &str) -> Parsed<Vec<Entity<'_>>> {
    let (mut lines, mut all) =
        (text.trim_start_matches('\u{feff}').lines().map(str::trim), Vec::<Entity>::new());
    while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
        match (code.parse::<i32>().map_err(|_| "is no DXF file in text form")?, all.last_mut()) {
            (0, _) if value == "EOF" => break,
            (0, _) => all.push(Entity { kind: value, groups: Vec::new() }),
            (code, Some(last)) => last.groups.push((code, value)),
            _ => {}
        }
    }
    Ok(all)
}

/// `corners` are in the entity's own coordinates, where x is reversed if it faces down.
fn polyline(entity: &Entity, corners: &[(Vec3, f64)], is_closed: bool, scale: f64) -> Parsed<Vec<Stroke>> {
    let facing = entity.facing()?;
    let stroke = |index: usize| Stroke {
        ends: [index, index + 1].map(|k| corners[k % corners.len()].0 * Vec3::new(facing, 1.0, 0.0) * scale),
        bulge: corners[index].1 * facing,
        curve: None,
    };
    Ok((0..corners.len().saturating_sub(usize::from(!is_closed))).map(stroke).collect())
}

/// `later` are the entities that follow, among which are the vertices of a POLYLINE.
fn strokes(entity: &Entity, later: &[Entity], scale: f64) -> Parsed<Vec<Stroke>> {
    let unusable =
        |cause: &dyn std::fmt::Display| format!("has a {} that cannot be used: {cause}", entity.kind);
    let sweep = |from: f64, to: f64| {
        Some((to - from).rem_euclid(TAU)).filter(|sweep| *sweep > 1e-9 && *sweep < TAU - 1e-9).unwrap_or(TAU)
    };
    let curve = match entity.kind {
        "LINE" => {
            return Ok(vec![Stroke {
                ends: [10, 11].map(|code| entity.point(code) * scale),
                bulge: 0.0,
                curve: None,
            }]);
        }
        "ARC" | "CIRCLE" => {
            let from = entity.number(50).to_radians();
            let sweep = sweep(from, entity.number(51).to_radians());
            let parts = if sweep == TAU { 2.0 } else { 1.0 };
            let corner = |k: u8| {
                let spoke = Vec3::X.rotate_z(from + sweep * f64::from(k) / parts) * entity.number(40);
                (entity.point(10) + spoke, (sweep / parts / 4.0).tan())
            };
            return polyline(entity, &[0, 1].map(corner), sweep == TAU, scale);
        }
        "LWPOLYLINE" => {
            let mut corners: Vec<(Vec3, f64)> = Vec::new();
            for &(code, value) in &entity.groups {
                match (code, value.parse().unwrap_or(f64::NAN), corners.last_mut()) {
                    (10, x, _) => corners.push((Vec3::X * x, 0.0)),
                    (20, y, Some(last)) => last.0.y = y,
                    (42, bulge, Some(last)) => last.1 = bulge,
                    _ => {}
                }
            }
            return polyline(entity, &corners, entity.has_flag(1), scale);
        }
        "POLYLINE" => {
            // The frame of a spline-fitted polyline is among its vertices, and is not drawn.
            let vertices =
                later.iter().take_while(|next| next.kind == "VERTEX").filter(|vertex| !vertex.has_flag(16));
            let corners: Vec<_> = vertices.map(|vertex| (vertex.point(10), vertex.number(42))).collect();
            return polyline(entity, &corners, entity.has_flag(1), scale);
        }
        "ELLIPSE" => {
            let (major, from) = (entity.point(11) * scale, entity.number(41));
            let frame = Frame::new(entity.point(10) * scale, Vec3::Z * entity.facing()?, major)
                .map_err(|cause| unusable(&cause))?;
            let radii = [major.length(), major.length() * entity.number(40)];
            NurbsCurve::arc(&frame, radii, [from, from + sweep(from, entity.number(42))])
        }
        "SPLINE" => {
            let [control, fit] = [10, 11]
                .map(|code| Vec::from_iter(entity.points(code).into_iter().map(|point| point * scale)));
            let weights = Some(Vec::from_iter(entity.numbers(41))).filter(|weights| !weights.is_empty());
            match control.is_empty() {
                true => NurbsCurve::through(&fit, entity.has_flag(1)),
                false => NurbsCurve::new(
                    entity.number(71) as usize,
                    entity.numbers(40).collect(),
                    control,
                    weights,
                ),
            }
        }
        "INSERT" => return Err("has a block reference; explode it, or choose another `layer`".into()),
        _ => return Ok(Vec::new()),
    };
    Ok(vec![Stroke::of_curve(curve.map_err(|cause| unusable(&cause))?)])
}

/// The closed loops, the widest first.
fn chained(mut strokes: Vec<Stroke>) -> Parsed<Vec<Vec<Stroke>>> {
    strokes.retain(|stroke| stroke.curve.is_some() || stroke.ends[0].distance(stroke.ends[1]) > JOINED);
    strokes.reverse();
    let mut loops = Vec::new();
    while let Some(first) = strokes.pop() {
        let (start, mut tip, mut chain) = (first.ends[0], first.ends[1], vec![first]);
        while tip.distance(start) > JOINED {
            let place =
                strokes.iter().rposition(|next| next.ends.iter().any(|end| end.distance(tip) <= JOINED));
            let next = strokes
                .remove(place.ok_or(format!("has an outline that is open at ({:.3}, {:.3})", tip.x, tip.y))?);
            chain.push(if next.ends[0].distance(tip) <= JOINED { next } else { next.reversed() });
            tip = chain[chain.len() - 1].ends[1];
        }
        loops.push(chain);
    }
    let size = |chain: &Vec<Stroke>| {
        let [low, high] = chain
            .iter()
            .map(Stroke::reach)
            .fold([Vec3::INFINITY, Vec3::NEG_INFINITY], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        low.distance(high)
    };
    let widest = (0..loops.len())
        .max_by(|&a, &b| size(&loops[a]).total_cmp(&size(&loops[b])))
        .ok_or("has no outline")?;
    loops[..=widest].rotate_right(1);
    Ok(loops)
}

fn outlines(text: &str, layer: Option<&str>) -> Parsed<Vec<Vec<Stroke>>> {
    let all = entities(text)?;
    let section = |name: &str| {
        all.iter().position(|entity| entity.kind == "SECTION" && entity.groups.first() == Some(&(2, name)))
    };
    let units = section("HEADER").and_then(|header| {
        let mut after = all[header].groups.iter().skip_while(|group| group.1 != "$INSUNITS");
        after.nth(1)?.1.parse::<usize>().ok()
    });
    let scale = *UNITS.get(units.unwrap_or(0)).ok_or("is in a unit that is not supported")?;
    let (first, mut found) = (section("ENTITIES").ok_or("has no ENTITIES section")?, Vec::new());
    for (index, entity) in
        all.iter().enumerate().skip(first + 1).take_while(|(_, entity)| entity.kind != "ENDSEC")
    {
        let is_on = |layer: &str| {
            entity.groups.iter().any(|group| group.0 == 8 && group.1.eq_ignore_ascii_case(layer))
        };
        let is_on_paper = entity.number(67) == 1.0;
        if layer.is_none_or(is_on) && !is_on_paper {
            found.extend(strokes(entity, &all[index + 1..], scale)?);
        }
        if found.len() > limits::PROFILE_POINTS {
            return Err(format!("has over {} curves", limits::PROFILE_POINTS));
        }
    }
    let is_sound = |stroke: &Stroke| {
        stroke.bulge.is_finite() && stroke.ends.iter().all(|end| end.length() <= MAX_COORDINATE)
    };
    if found.iter().all(is_sound) {
        chained(found)
    } else {
        Err("has a number that is not finite or too large".into())
    }
}

impl Profile {
    pub(super) fn read_drawing(&mut self, field: Field) -> Result<Vec<Loop>> {
        let mut fields = field.table()?;
        let (name, layer) = (fields.required("file", Field::name)?, fields.optional("layer", Field::text)?);
        fields.finish()?;
        let refusal =
            |complaint: String| Error::new(ErrorKind::Value, format!("`{}` {complaint}", name.value));
        let loops = outlines(&field.open(&name)?.text, layer)
            .map_err(|complaint| refusal(complaint).at(&name.at).named(&name.value))?;
        let mut stop = |stroke: Stroke| {
            let [x, y, bulge] = [stroke.ends[0].x, stroke.ends[0].y, stroke.bulge]
                .map(|value| self.slot(Number::Literal(value)));
            let way = stroke.curve.map_or(Way::Bulge(bulge), |curve| Way::Fixed(FixedCurve(curve)));
            Stop { at: [Some(x), Some(y), None], way, ..Stop::default() }
        };
        Ok(loops
            .into_iter()
            .map(|chain| Loop { stops: chain.into_iter().map(&mut stop).collect(), ..Loop::default() })
            .collect())
    }
}
