//! Chamfers, rounds, fillets and grooves, which belong on an edge or a cylinder of the part as it is.

use cellform_features::{Class, Feature, Value};
use cellform_kernel::{CurveGeometry, Nature, SurfaceGeometry, Vec3};

use super::Draft;
use super::site::{Reference, Site, datums, planes};
use super::sizes::round_size;
use crate::Error;
use crate::boundary::{Corner, nearest_of, outward};
use crate::naming::Named;
use crate::tolerance::{ALIGNED, PROBE, SAME_SIZE, tidy};

/// A sharp edge of the picked face.
#[derive(Clone, Copy)]
pub struct Border<'a> {
    /// The picked face first.
    corner: Corner<'a>,
    /// The face beyond it.
    other: Named<'a>,
    is_convex: bool,
}

/// A cylinder of the part.
pub struct Round<'a> {
    pub face: Named<'a>,
    pub radius: f64,
    pub axis: Vec3,
    pub is_bore: bool,
}

impl<'a> Round<'a> {
    fn of(face: Named<'a>, piece: cellform_kernel::Face) -> Option<Round<'a>> {
        let SurfaceGeometry::Cylinder { frame, radius } = piece.surface() else { return None };
        let is_bore = outward(piece, frame.origin() + frame.x() * radius).dot(frame.x()) < 0.0;
        Some(Round { face, radius, axis: frame.z(), is_bore })
    }
}

impl<'a> Site<'a> {
    fn borders(&self) -> impl Iterator<Item = Border<'a>> {
        let (part, cells) = (self.face.feature().part(), self.cells);
        self.face.pieces(cells).flat_map(move |piece| {
            piece.edges().filter_map(Corner::of).filter(|corner| corner.is_sharp()).filter_map(
                move |mut corner| {
                    corner.faces.sort_by_key(|&face| face != piece);
                    let [own, beyond] = corner.faces.map(|face| outward(face, corner.middle()));
                    // Above the one face and behind the other there is material only in an inside corner.
                    let beside = cells.cell_at(corner.middle() + (own - beyond).normalize() * PROBE);
                    let is_convex = !beside.is_some_and(|cell| cell.is_material());
                    Some(Border { corner, other: Named::showing(part, corner.faces[1])?, is_convex })
                },
            )
        })
    }

    fn nearest_border(&self, suits: impl Fn(&Border<'a>) -> bool) -> Option<Border<'a>> {
        nearest_of(self.borders().filter(suits), |border| border.corner.edge, self.point)
    }

    /// The cylinder that was picked.
    pub(super) fn round(&self) -> Option<Round<'a>> {
        Round::of(self.face, self.face.pieces(self.cells).next()?)
    }

    /// The flat face and the cylinder that meet in a circular rim.
    fn rim(&self, border: &Border<'a>) -> Option<(Named<'a>, Round<'a>)> {
        let [own, beyond] = border.corner.faces;
        let (flat, round) = match Round::of(self.face, own) {
            Some(round) => (border.other, round),
            None => (self.face, Round::of(border.other, beyond)?),
        };
        let is_circle = matches!(border.corner.edge.curve(), CurveGeometry::Circle { .. });
        let is_whole = round.face.feature().dimension("corner_radius").is_none();
        (border.is_convex && is_circle && is_whole && flat.plane().is_some()).then_some((flat, round))
    }

    /// The mouth of a bore, or else the end of a shaft, that is nearest to the point.
    pub(super) fn nearest_rim(&self, of_bore: bool) -> Option<(Named<'a>, Round<'a>)> {
        let suits = |border: &_| self.rim(border).is_some_and(|(_, round)| round.is_bore == of_bore);
        self.rim(&self.nearest_border(suits)?)
    }

    /// The class that does here what the chosen one does elsewhere: a chamfer on a rim is a rim chamfer.
    pub fn fitting(&self, class: &str) -> Option<&'static str> {
        let of_rim = || Some(self.rim(&self.nearest_border(|border| border.is_convex)?)?.1.is_bore);
        let (is_bore, names) = match class {
            "chamfer" => (of_rim()?, ["rim_chamfer", "bore_chamfer"]),
            "round" => (of_rim()?, ["rim_round", "bore_round"]),
            "o_ring_groove" | "shaft_groove" | "bore_groove" => {
                (self.round()?.is_bore, ["shaft_groove", "bore_groove"])
            }
            _ => return None,
        };
        Some(names[usize::from(is_bore)])
    }
}

/// A size as an expression that follows the feature, if it is one of its dimensions or twice one.
pub fn formula(feature: Feature, size: f64, wanted: impl Fn(&str) -> bool) -> Option<String> {
    let (name, corner) = (feature.original(), feature.dimension("corner_radius").unwrap_or(0.0));
    feature.dimensions().filter(|(key, _)| wanted(key)).find_map(|(key, value)| {
        let forms = [
            (value, format!("{name}.{key}")),
            (2.0 * value, format!("2 * {name}.{key}")),
            (value - 2.0 * corner, format!("{name}.{key} - 2 * {name}.corner_radius")),
        ];
        forms.into_iter().find(|(value, _)| (value - size).abs() < SAME_SIZE).map(|(_, text)| text)
    })
}

fn is_for_bores(class: &Class) -> bool {
    std::iter::successors(Some(class), |class| class.parent()).any(|class| class.name().starts_with("bore_"))
}

impl<'a> Draft<'a> {
    /// Whether it lies in a straight edge, between two faces.
    pub(super) fn is_wedge(&self) -> bool {
        self.opens("front") && self.class.parameters().iter().any(|parameter| parameter.name() == "wedge")
    }

    /// Puts a chamfer, a round or a fillet along the whole of the nearest edge that suits it.
    pub(super) fn in_edge(&mut self, site: &Site, normal: Vec3) -> Result<(), Error> {
        let is_cut = self.class.nature() == Some(Nature::Remove);
        let border = site.nearest_border(|border| border.is_convex == is_cut);
        let border = border
            .ok_or_else(|| self.lacks(site, if is_cut { "an outside edge" } else { "an inside edge" }))?;
        let (CurveGeometry::Line { direction, .. }, Some(wall)) =
            (border.corner.edge.curve(), border.other.plane())
        else {
            let (class, other) = (self.class.name(), border.other.name());
            return Err(Error::request(format!(
                "a `{class}` lies between two flat faces, and `{other}` is curved; use Blend or Bevel there"
            )));
        };
        self.attach(if is_cut { "top" } else { "bottom" }, &site.face.name());
        self.attach("front", &border.other.name());

        let (x, features) =
            ((-wall.air).cross(normal).normalize(), [border.other, site.face].map(Named::host));
        // The later feature has made the edge.
        let features =
            if features[0].id() < features[1].id() { [features[1], features[0]] } else { features };
        let runs_out = is_cut && features.iter().all(|feature| feature.nature() == Nature::Add);
        if let (true, Some(left), Some(right)) = (runs_out, site.end(-x), site.end(x)) {
            self.attach("left", &left.name);
            self.attach("right", &right.name);
            return Ok(());
        }
        let ends = site.borders().filter(|other| other.other == border.other).flat_map(|other| {
            other.corner.edge.range().map(|t| other.corner.edge.point_at(t).dot(direction))
        });
        let [low, high] = ends.fold([f64::MAX, f64::MIN], |[low, high], end| [low.min(end), high.max(end)]);
        self.sizes.push(("length", tidy(high - low)));
        let is_straight = |key: &str| ["length", "width", "height", "depth"].contains(&key);
        self.formulas.extend(formula(features[0], high - low, is_straight).map(|text| ("length", text)));
        self.unit = self.unit.min(super::unit(features[0]));

        let middle = border.corner.middle();
        let middle = middle + direction * (low.midpoint(high) - middle.dot(direction));
        let across = features.into_iter().flat_map(|feature| datums(feature).chain(planes(feature)));
        let across = across.filter(|from| from.plane.air.cross(direction).length() < ALIGNED);
        let gap = |from: &Reference| from.distance(middle).abs();
        let from = across.min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let from = from.ok_or_else(|| self.lacks(site, "a square end to measure from"))?;
        self.change(|spec| spec.position(&from.name, tidy(from.distance(middle))));
        Ok(())
    }

    /// Puts a ring on the axis of a cylinder, with a diameter that follows it.
    fn on_axis(&mut self, round: &Round) {
        self.unit = self.unit.min(round_size(round.radius));
        let mate = [("kind", "coaxial".into()), ("to", round.face.name().into())];
        self.change(|spec| spec.mate(Value::table(mate)));
        let (diameter, key) =
            (2.0 * round.radius, if self.opens("inner") { "inner_diameter" } else { "outer_diameter" });
        let key = if self.opens("side") { "diameter" } else { key };
        let is_round = |key: &str| key.contains("diameter") || key.contains("radius");
        let own = formula(round.face.feature(), diameter, is_round);
        self.sizes.push((key, diameter));
        self.formulas.extend(own.clone().map(|text| (key, text)));
        if !self.opens("side") {
            let cut = tidy(0.4 * self.unit);
            let (other, sign, size) = match self.opens("inner") {
                true => ("outer_diameter", '+', diameter + cut),
                false => ("inner_diameter", '-', diameter - cut),
            };
            self.sizes.extend([(other, tidy(size)), ("depth", cut)]);
            self.formulas.extend(own.map(|text| (other, format!("{text} {sign} {cut}"))));
        }
    }

    /// Puts a rim feature on the nearest rim that suits it, and a groove round the picked cylinder.
    pub(super) fn around(&mut self, site: &Site) -> Result<(), Error> {
        let wants_bore = is_for_bores(self.class);
        if let Some(round) = site.round().filter(|round| !self.opens("top") && round.is_bore == wants_bore) {
            self.on_axis(&round);
            let across: [Vec3; 2] = round.axis.any_orthonormal_pair().into();
            let from =
                site.origin(&across).ok_or_else(|| self.lacks(site, "a square end to measure from"))?;
            let distance = self.snapped(from.distance(site.point));
            let mate = [("kind", "distance".into()), ("to", from.name.into()), ("distance", distance.into())];
            self.change(|spec| spec.mate(Value::table(mate)));
            return Ok(());
        }
        let wanted = if wants_bore { "the mouth of a round hole" } else { "the rim of a shaft or a boss" };
        let (flat, round) = site.nearest_rim(wants_bore).ok_or_else(|| self.lacks(site, wanted))?;
        self.attach("top", &flat.name());
        self.on_axis(&round);
        Ok(())
    }
}
