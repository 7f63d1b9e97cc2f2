//! Interaction by vicinity: material that is thinner than a `min_wall` allows.
//!
//! Between faces of different features that do not meet, a wall is their least distance. Within one
//! feature, or between faces that also meet, that distance says nothing, and a wall is a segment that is
//! normal to both. One of that sort is a flaw.

mod corners;
mod gauge;
mod rules;
mod watch;

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use cellform_features::{Feature, FeatureId, FlawKind, Location, MinWall};
use cellform_kernel::{Bounds, FaceId, Vec3};

use crate::detectors::{Scene, Scope};
use crate::evaluation::Evaluation;
use crate::flaws::Flaw;
use crate::near::for_near_pairs;
use crate::sentence::number;
use crate::skin::{Piece, gather_pieces, name_of};
use crate::tolerance::LENGTH;
use corners::{Corners, faces_met};
pub(crate) use gauge::Distances;
use gauge::{Gauge, Span};
use rules::{Rules, must_stay_apart};
pub(crate) use watch::WallWatch;

/// The thinnest place between two features that breaks a `min_wall` constraint.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ThinWall {
    /// The features on its two sides, in precedence order.
    pub features: [String; 2],
    /// The face of each.
    pub faces: [String; 2],
    /// How thick it is. Zero where the two touch.
    pub thickness: f64,
    /// How thick it should be.
    pub minimum: f64,
    /// Whether it makes the model invalid. A constraint with a strength does not.
    pub required: bool,
    /// The constraint's place in [`Solved::min_walls`](cellform_features::Solved::min_walls).
    pub rule: Option<usize>,
    /// Where the constraint is written.
    pub location: Location,
    /// The nearest point on each face.
    pub points: [Vec3; 2],
    /// The place, in [`Evaluation::parts`](crate::Evaluation::parts), of the part that holds `cell_faces`.
    pub part: usize,
    /// The cell faces on which the points lie.
    pub cell_faces: [FaceId; 2],
    /// Whether it is in the report as a flaw too.
    pub(crate) is_flaw: bool,
}

impl Display for ThinWall {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let ([a, b], [of_a, of_b]) = (&self.features, &self.faces);
        let (thickness, minimum) = (number(self.thickness), number(self.minimum));
        if (a, of_a) == (b, of_b) {
            return write!(f, "`{a}.{of_a}` is {thickness} across, and should be at least {minimum}");
        }
        write!(
            f,
            "the wall between `{a}.{of_a}` and `{b}.{of_b}` is {thickness} thick, and should be at least {minimum}"
        )
    }
}

impl ThinWall {
    fn new(
        scene: Scene,
        [a, b]: [&Piece; 2],
        (thickness, points): Span,
        rule: Option<(usize, &MinWall)>,
    ) -> ThinWall {
        ThinWall {
            features: [a, b].map(|piece| piece.named.feature().name().to_owned()),
            faces: [a, b].map(|piece| piece.named.name().to_owned()),
            thickness,
            minimum: rule.map_or(0.0, |(_, rule)| rule.thickness),
            required: rule.is_some_and(|(_, rule)| rule.required),
            rule: rule.map(|(place, _)| place),
            location: rule.map_or(b.named.feature().location(), |(_, rule)| rule.location).clone(),
            points,
            part: scene.index,
            cell_faces: [a.face.id(), b.face.id()],
            is_flaw: false,
        }
    }
}

fn shown_pieces(scene: Scene<'_>) -> Vec<Piece<'_>> {
    let (mut shown, mut pieces) = (Vec::new(), Vec::new());
    for feature in scene.part.features() {
        gather_pieces(feature, scene.model, &mut pieces);
        shown.extend(pieces.iter().filter(|piece| piece.is_imprint()));
    }
    shown
}

/// As [`for_pairs_among`], on all of the part's surface.
fn for_pairs<'a>(
    scene: Scene<'a>,
    reach: f64,
    known: &mut Distances,
    visit: impl FnMut(&mut Gauge<'_, 'a>, [&Piece<'a>; 2]),
) {
    let shown = shown_pieces(scene);
    let mut boxed: Vec<_> = shown.iter().map(|&piece| (piece, piece.face.bounds())).collect();
    let corners = Corners::new(scene.part, scene.model, (&shown, usize::MAX));
    for_pairs_among(&mut boxed, corners, (reach, known), visit);
}

/// Visits each pair of pieces that may be within `reach`, the earlier feature's first, and each curved
/// piece with itself. `known` is consulted, and then holds the distances needed.
fn for_pairs_among<'p, 'a>(
    boxed: &mut [(Piece<'a>, Bounds)],
    corners: Corners<'p, 'a>,
    (reach, known): (f64, &'p mut Distances),
    mut visit: impl FnMut(&mut Gauge<'_, 'a>, [&Piece<'a>; 2]),
) {
    let mut gauge = Gauge { corners, reach, earlier: std::mem::take(known), known };
    let curved: Vec<Piece> = boxed.iter().map(|entry| entry.0).filter(|piece| !piece.is_flat()).collect();
    for_near_pairs(boxed, reach, |a, b| {
        visit(&mut gauge, if name_of(a.named) < name_of(b.named) { [a, b] } else { [b, a] });
    });
    curved.iter().for_each(|piece| visit(&mut gauge, [piece; 2]));
}

/// Two pieces that are closer than a constraint allows.
#[derive(Clone, Debug)]
struct Sighting {
    /// The constraint, and the two features.
    key: (usize, [FeatureId; 2]),
    wall: ThinWall,
    /// If it is normal to both, and not their least distance.
    flaw: Option<Flaw>,
}

fn is_sought(scene: Scene, rule: &MinWall) -> bool {
    scene.scope == Scope::All || rule.required
}

/// The thickest wall that matters. None if none does.
fn reach_of(scene: Scene, all: &[MinWall]) -> Option<f64> {
    all.iter().filter(|rule| is_sought(scene, rule)).map(|rule| rule.thickness).reduce(f64::max)
}

/// Adds what a pair of pieces shows to `found`.
fn sight<'a>(
    scene: Scene<'a>,
    all: &'a [MinWall<'a>],
    found: &mut Vec<Sighting>,
) -> impl FnMut(&mut Gauge<'_, 'a>, [&Piece<'a>; 2]) {
    let rules = Rules::new(all);
    move |gauge, pair @ [a, b]| {
        let features = pair.map(|piece| piece.named.feature());
        let (ids, mut normal) = (features.map(Feature::id), None);
        let seeks_flaw = scene.scope == Scope::All || features.iter().any(|of| of.forbids(FlawKind::Thin));
        for k in rules.between(ids[0], ids[1]).filter(|&k| is_sought(scene, &all[k])) {
            let (rule, key) = (&all[k], (k, ids));
            let if_thin = |span: Span| {
                (span.0 < rule.thickness - LENGTH).then(|| ThinWall::new(scene, pair, span, Some((k, rule))))
            };
            if let Some(span) = gauge.between_features(a, b, must_stay_apart(rule, features)) {
                found.extend(if_thin(span).map(|wall| Sighting { key, wall, flaw: None }));
            } else if seeks_flaw && rules.covers_both(k, ids) {
                let wall = normal.get_or_insert_with(|| gauge.along_normals(a, b)).and_then(if_thin);
                found.extend(
                    wall.and_then(|wall| {
                        Some(Sighting { key, flaw: Some(as_flaw(pair, wall.clone())?), wall })
                    }),
                );
            }
        }
    }
}

/// What is too thin in one part.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walls {
    /// With the walls of the flaws that are forbidden.
    pub thin: Vec<ThinWall>,
    pub flaws: Vec<Flaw>,
}

impl Walls {
    pub fn of(scene: Scene, known: &mut Distances) -> Walls {
        let (all, mut found): (Vec<MinWall>, _) = (scene.solved.min_walls().collect(), Vec::new());
        if let Some(reach) = reach_of(scene, &all) {
            for_pairs(scene, reach, known, sight(scene, &all, &mut found));
        }
        Walls::thinnest(&found)
    }

    /// For each constraint and pair of features, the thinnest wall of either sort.
    fn thinnest(found: &[Sighting]) -> Walls {
        let [mut walls, mut flaws] = [BTreeMap::new(), BTreeMap::new()];
        for sighting in found {
            let sort = if sighting.flaw.is_some() { &mut flaws } else { &mut walls };
            let thinnest: &mut &Sighting = sort.entry(sighting.key).or_insert(sighting);
            if sighting.wall.thickness < thinnest.wall.thickness - LENGTH {
                *thinnest = sighting;
            }
        }
        // A pair of features is reported once, unless its flaw is thinner than its wall.
        flaws.retain(|key, own| {
            walls.get(key).is_none_or(|other| own.wall.thickness < other.wall.thickness - LENGTH)
        });
        let flaws: Vec<Flaw> = flaws.values().filter_map(|sighting| sighting.flaw.clone()).collect();
        let forbidden = flaws.iter().filter(|flaw| flaw.is_error).filter_map(|flaw| flaw.wall.as_deref());
        Walls {
            thin: walls.values().map(|sighting| &sighting.wall).chain(forbidden).cloned().collect(),
            flaws,
        }
    }
}

/// None if either feature accepts it.
fn as_flaw([a, b]: [&Piece; 2], wall: ThinWall) -> Option<Flaw> {
    let flaw = Flaw::between(FlawKind::Thin, [b.named, a.named], wall.part)?;
    let is_error = flaw.is_error && wall.required;
    Some(Flaw {
        is_error,
        faces: wall.cell_faces.to_vec(),
        point: wall.points[0].midpoint(wall.points[1]),
        size: wall.minimum - wall.thickness,
        wall: Some(Box::new(ThinWall { required: is_error, is_flaw: true, ..wall })),
        ..flaw
    })
}

impl Evaluation {
    /// Every wall thinner than `reach`, within features too, and whatever the constraints say: one for
    /// each pair of cell faces. Its `minimum` is the greatest below which it is an error, or zero.
    pub fn walls(&self, reach: f64) -> Vec<ThinWall> {
        let all: Vec<MinWall> = self.solved.min_walls().collect();
        let (rules, mut walls) = (Rules::new(&all), Vec::new());
        for scene in self.scenes(Scope::All) {
            for_pairs(scene, reach, &mut Distances::new(), |gauge, pair @ [a, b]| {
                let features = pair.map(|piece| piece.named.feature());
                let ids = features.map(Feature::id);
                let strictest = |binds: &dyn Fn(usize) -> bool| {
                    let binding = rules.between(ids[0], ids[1]).filter(|&k| all[k].required && binds(k));
                    binding.map(|k| (k, &all[k])).max_by(|a, b| a.1.thickness.total_cmp(&b.1.thickness))
                };
                let apart = strictest(&|k| must_stay_apart(&all[k], features));
                let found = if let Some(span) = gauge.between_features(a, b, false) {
                    Some((span, strictest(&|_| true)))
                } else if let Some(span) = apart.and_then(|_| gauge.between_features(a, b, true)) {
                    Some((span, apart))
                } else {
                    let is_error = || {
                        Flaw::between(FlawKind::Thin, [b.named, a.named], 0).is_some_and(|flaw| flaw.is_error)
                    };
                    gauge
                        .along_normals(a, b)
                        .map(|span| (span, strictest(&|k| rules.covers_both(k, ids)).filter(|_| is_error())))
                };
                walls.extend(found.map(|(span, rule)| ThinWall::new(scene, pair, span, rule)));
            });
        }
        walls
    }

    /// Whether a wall that was thin in `before` has been broken through here, so that its two features
    /// now run into each other. That ends the finding without mending the wall.
    pub fn breaks_through(&self, wall: &ThinWall, before: &Evaluation) -> bool {
        let earlier = before.corners_at(wall);
        self.corners_at(wall).iter().any(|corner| !earlier.contains(corner))
    }

    /// The faces of the wall's first feature that the second one meets.
    fn corners_at(&self, wall: &ThinWall) -> Vec<usize> {
        let [Some(first), Some(second)] = wall.features.each_ref().map(|name| self.solved().find(name))
        else {
            return Vec::new();
        };
        let Some((part, model)) =
            self.parts().find(|(part, _)| part.base().id() == second.part().base().id())
        else {
            return Vec::new();
        };
        let mut pieces = Vec::new();
        gather_pieces(second, model, &mut pieces);
        let met = pieces.iter().filter(|piece| piece.is_imprint()).flat_map(|piece| faces_met(part, piece));
        met.filter(|&(feature, _)| feature == first.id()).map(|(_, face)| face).collect()
    }
}
