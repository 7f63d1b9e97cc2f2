//! Turned tools: holes, bosses, grooves and rims.

use cellform_kernel::Frame;
use glam::DVec2;

use super::{Exposure, PLAIN, Reading, Subject};
use crate::Kind;
use crate::outline::Side;
use crate::tolerance::{LENGTH, same};

/// The cost of a hole of several faces, above that of a plain one. It stays below that of two.
const COMPOUND: f64 = 1.3;

/// The outline seen with one end up, in (radius, depth below that end).
struct Pose<'a> {
    subject: Subject<'a>,
    /// At that end, looking out of it.
    frame: Frame,
    /// Each with its number in the tool. They run from the top down the outside, and those on the axis are left out.
    sides: Vec<(usize, Side)>,
}

impl<'a> Pose<'a> {
    fn new(subject: Subject<'a>, sign: f64) -> Pose<'a> {
        let (tool, up) = (subject.tool, subject.tool.frame.z() * sign);
        let top = tool.outline.extent(DVec2::Y * sign).high;
        let seen = |point: DVec2| DVec2::new(point.x, top - sign * point.y);
        let sides = tool
            .outline
            .sides
            .iter()
            .map(|side| Side::new(seen(side.start), seen(side.end), -sign * side.bulge));
        let mut sides: Vec<(usize, Side)> = sides.enumerate().collect();
        if sign > 0.0 {
            sides = sides.into_iter().rev().map(|(number, side)| (number, side.reversed())).collect();
        }
        let rank = |place: usize| {
            (crate::tolerance::grain(sides[place].1.start.y), crate::tolerance::grain(sides[place].1.start.x))
        };
        let first = (0..sides.len()).min_by_key(|&place| rank(place)).unwrap_or(0);
        sides.rotate_left(first);
        sides.retain(|(_, side)| !side.is_line() || side.start.x.max(side.end.x) > LENGTH);
        Pose { subject, frame: subject.part.frame_along(tool.frame.origin() + up * top, up), sides }
    }

    /// A letter for each side: `f` for flat, `w` for a cylinder's wall, `c` for a cone and `a` for an arc.
    fn letters(&self) -> String {
        let letter = |side: &Side| match (
            side.is_line(),
            same(side.start.y, side.end.y),
            same(side.start.x, side.end.x),
        ) {
            (false, ..) => 'a',
            (_, true, _) => 'f',
            (_, _, true) => 'w',
            _ => 'c',
        };
        self.sides.iter().map(|(_, side)| letter(side)).collect()
    }

    fn is_solid(&self) -> bool {
        self.sides[0].1.start.x <= LENGTH && self.sides[self.sides.len() - 1].1.end.x <= LENGTH
    }

    fn is_open(&self, place: usize) -> bool {
        self.subject.is_open(self.sides[place].0)
    }

    fn end(&self, place: usize) -> DVec2 {
        self.sides[place].1.end
    }

    /// The angle across the cone of a side, in degrees.
    fn cone_angle(&self, place: usize) -> f64 {
        let run = (self.end(place) - self.sides[place].1.start).abs();
        2.0 * run.x.atan2(run.y).to_degrees()
    }

    fn hole(&self) -> Option<Reading> {
        let last = self.sides.len() - 1;
        (self.is_solid()
            && self.is_open(0)
            && (1..last).all(|place| self.end(place).x <= self.end(place - 1).x + LENGTH))
        .then_some(())?;
        let bottom = self.end(last.checked_sub(1)?);
        let (is_through, sizes) = (self.is_open(last), [("diameter", 2.0 * bottom.x), ("depth", bottom.y)]);
        let (kind, mouth) = (if is_through { Kind::ThroughHole } else { Kind::BlindHole }, self.end(0));
        let named = |classes: [&'static str; 2]| {
            Reading::new(classes[usize::from(is_through)], kind, self.frame, &sizes)
        };
        let is_angle = |place: usize| (1.0..=179.0).contains(&self.cone_angle(place));
        let (reading, exceptions) = match &self.letters()[..] {
            "fwf" => return Some(named(["blind_hole", "through_hole"])),
            "fwc" if is_angle(2) => {
                let reading = Reading::new("drill_pointed_hole", Kind::BlindHole, self.frame, &sizes);
                (reading.or_default("point_angle", self.cone_angle(2), 118.0), vec![])
            }
            "fwfwf" => {
                let reading = named(["stepped_hole", "counterbored_hole"]).or_default(
                    "bore_diameter",
                    2.0 * mouth.x,
                    0.0,
                );
                (
                    reading.or_default("bore_depth", self.end(1).y, 0.0),
                    vec![(1, Kind::BlindHole), (2, Kind::BlindHole)],
                )
            }
            "fcwf" if is_angle(1) => {
                let reading = named(["blind_countersunk_hole", "countersunk_hole"]).or_default(
                    "sink_diameter",
                    2.0 * mouth.x,
                    0.0,
                );
                (reading.or_default("sink_angle", self.cone_angle(1), 90.0), vec![(1, Kind::Chamfer)])
            }
            _ => return None,
        };
        let exceptions = exceptions.into_iter().map(|(place, kind)| (self.sides[place].0, kind)).collect();
        Some(Reading { exceptions, ..reading.costing(COMPOUND) })
    }

    fn groove(&self) -> Option<Reading> {
        (self.letters() == "fwfw").then_some(())?;
        let (class, kind) = match [0, 1, 2, 3].map(|place| self.is_open(place)) {
            [true, false, _, false] => ("o_ring_groove", Kind::ORing),
            [true, true, false, false] => ("annular_relief", Kind::Other),
            [false, true, false, false] => ("shaft_groove", Kind::Other),
            [false, false, false, true] => ("bore_groove", Kind::Other),
            _ => return None,
        };
        let sizes = [
            ("outer_diameter", 2.0 * self.end(1).x),
            ("inner_diameter", 2.0 * self.end(2).x),
            ("depth", self.end(1).y),
        ];
        Some(Reading::new(class, kind, self.frame, &sizes))
    }

    fn rim(&self) -> Option<Reading> {
        let (letters, [inner, outer]) = (self.letters(), [self.sides[0].1.start.x, self.end(0).x]);
        let (is_bore, face) = match &letters[..] {
            "fwc" | "fwa" => (false, 2),
            "fcw" | "faw" => (true, 1),
            _ => return None,
        };
        let (side, size, depth) = (self.sides[face].1, outer - inner, self.end(1).y);
        (self.is_open(0) && self.is_open(3 - face) && same(side.start.y.min(side.end.y), 0.0))
            .then_some(())?;
        let diameter = ("diameter", 2.0 * if is_bore { inner } else { outer });
        let Some((centre, radius)) = side.circle else {
            let class = if is_bore { "bore_chamfer" } else { "rim_chamfer" };
            return Some(
                Reading::new(class, Kind::Chamfer, self.frame, &[diameter, ("size", size)])
                    .or_default("depth", depth, size),
            );
        };
        let class = if is_bore { "bore_round" } else { "rim_round" };
        [size, depth, centre.y]
            .iter()
            .all(|&length| same(length, radius))
            .then(|| Reading::new(class, Kind::Round, self.frame, &[diameter, ("radius", radius)]))
    }

    /// Seen from its bottom, on which it stands.
    fn standing(&self) -> Frame {
        self.subject.part.frame_along(self.frame.origin(), -self.frame.z())
    }

    fn boss(&self) -> Option<Reading> {
        (self.is_solid() && self.letters() == "fwf" && self.is_open(0)).then(|| {
            Reading::new(
                "boss",
                Kind::Other,
                self.standing(),
                &[("diameter", 2.0 * self.end(1).x), ("height", self.end(1).y)],
            )
        })
    }

    /// For the pose that is upside down.
    fn plain(&self, kind: Kind) -> Reading {
        let (own, outline) = (self.standing(), &self.subject.tool.outline);
        let centred = |height: f64| self.subject.part.frame_along(own.origin() + own.z() * height, own.z());
        let shape =
            |class, frame, sizes: &[_]| Reading::new(class, kind, frame, sizes).costing(PLAIN[0] + PLAIN[1]);
        match (&self.letters()[..], self.is_solid(), outline.as_circle()) {
            ("fwf", true, _) => {
                shape("cylinder", own, &[("radius", self.end(1).x), ("height", self.end(1).y)])
            }
            ("fcf" | "fc", true, _) => shape(
                "cone",
                own,
                &[("radius", self.end(0).x), ("top_radius", self.end(1).x), ("height", self.end(1).y)],
            ),
            ("a", true, _) if same(self.sides[0].1.bulge, 1.0) => {
                shape("sphere", centred(self.end(0).y / 2.0), &[("radius", self.end(0).y / 2.0)])
            }
            (_, _, Some((centre, radius))) if centre.x > radius + 1e3 * LENGTH => {
                shape("torus", centred(radius), &[("major_radius", centre.x), ("minor_radius", radius)])
            }
            _ => {
                let profile = outline.mapped(|point| point - DVec2::Y * outline.bounds.min.y);
                Reading::new("revolve", kind, own, &[])
                    .with_profile(profile.unwrap_or_else(|| outline.clone()))
            }
        }
    }
}

/// What one face of a turned shape looks like by itself.
fn kind_of(subject: Subject, side: &Side) -> Kind {
    let is_solid = subject.tool.outline.bounds.min.x <= LENGTH;
    let is_end = |(number, side): (usize, &Side)| {
        side.start.x.min(side.end.x) <= LENGTH
            && side.start.x.max(side.end.x) > LENGTH
            && subject.faces[number] != Exposure::Open
    };
    let is_blind = subject.tool.outline.sides.iter().enumerate().any(is_end);
    let (is_flat, is_wall) = (same(side.start.y, side.end.y), same(side.start.x, side.end.x));
    match side.circle {
        Some((centre, _)) if centre.x > LENGTH && side.sweep().abs() < 3.0 => Kind::Round,
        Some(_) => Kind::Other,
        None if !is_flat && !is_wall && side.start.x.min(side.end.x) > LENGTH => Kind::Chamfer,
        None if !(subject.is_cut() && is_solid) => Kind::Other,
        None if is_blind || is_flat => Kind::BlindHole,
        None => Kind::ThroughHole,
    }
}

pub fn read(subject: Subject) -> Reading {
    let poses = [1.0, -1.0].map(|sign| Pose::new(subject, sign));
    let known = poses.iter().find_map(|pose| match subject.is_cut() {
        true => pose.hole().or_else(|| pose.groove()).or_else(|| pose.rim()),
        false => pose.boss(),
    });
    known.unwrap_or_else(|| {
        let exceptions =
            subject.tool.outline.sides.iter().map(|side| kind_of(subject, side)).enumerate().collect();
        Reading { exceptions, ..poses[1].plain(Kind::Other) }
    })
}

pub fn stock(subject: Subject) -> Reading {
    let plain = Pose::new(subject, -1.0).plain(Kind::Stock);
    match (plain.class, &plain.sizes[..]) {
        ("cylinder", &[(_, radius), height]) => Reading::new(
            "cylindrical_billet",
            Kind::Stock,
            plain.frame,
            &[("diameter", 2.0 * radius), height],
        ),
        _ => plain,
    }
}
