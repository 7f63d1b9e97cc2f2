//! Features that should meet, and do not.

use std::fmt::{self, Display, Formatter};

use cellform_features::{Feature, FeatureId, Location, Meeting, Solved};
use cellform_kernel::{Bounds, CellularModel, Distance, Face, FaceId, Vec3};

use crate::evaluation::Evaluation;
use crate::near::gap;
use crate::sentence::number;
use crate::skin::cells_of;
use crate::tolerance::LENGTH;

/// A `meets` that does not hold. It makes the model invalid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Miss {
    /// The feature or group that asks for it, and the one that it names.
    pub names: [String; 2],
    /// The feature on each side that comes closest.
    pub features: [String; 2],
    /// Where the second is named.
    pub location: Location,
    /// How far apart the two are. Zero if they only touch.
    pub gap: f64,
    /// The nearest point of each.
    pub points: [Vec3; 2],
    /// The place, in [`Evaluation::parts`], of the part that holds `cell_faces`.
    pub part: usize,
    /// The cell faces on which the points lie.
    pub cell_faces: [FaceId; 2],
}

impl Display for Miss {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let [own, other] = &self.names;
        match self.gap > LENGTH {
            true => write!(f, "`{own}` must meet `{other}`, but misses it by {}", number(self.gap)),
            false => write!(f, "`{own}` must meet `{other}`, but only touches it"),
        }
    }
}

pub(crate) fn misses(evaluation: &Evaluation) -> Vec<Miss> {
    let solved = evaluation.solved();
    let miss = |meeting: Meeting| {
        let part = evaluation.part_of(solved.feature(*meeting.sides[0].first()?));
        let model = &evaluation.cells[part];
        let [few, many] = if meeting.sides[0].len() <= meeting.sides[1].len() { [0, 1] } else { [1, 0] }
            .map(|k| meeting.sides[k]);
        let is_across = |id: FeatureId| many.binary_search(&id).is_ok() && few.binary_search(&id).is_err();
        if few.iter().any(|&id| shares_volume(solved.feature(id), model, is_across)) {
            return None;
        }
        let ([a, b], distance) = nearest(solved, model, meeting.sides)?;
        Some(Miss {
            names: meeting.names.map(str::to_owned),
            features: [a.0, b.0].map(|feature| feature.name().to_owned()),
            location: meeting.location.clone(),
            gap: distance.length,
            points: distance.points,
            part,
            cell_faces: [a.1.id(), b.1.id()],
        })
    };
    solved.meetings().filter_map(miss).collect()
}

pub(crate) fn shares_volume(
    feature: Feature,
    model: &CellularModel,
    with: impl Fn(FeatureId) -> bool,
) -> bool {
    let mut owners = cells_of(feature, model).flat_map(|cell| cell.owners());
    owners.any(|&owner| with(feature.part().feature_of(owner).id()))
}

type Placed<'a> = (Feature<'a>, Face<'a>, Bounds);

fn nearest<'a>(
    solved: &'a Solved,
    model: &'a CellularModel,
    sides: [&[FeatureId]; 2],
) -> Option<([Placed<'a>; 2], Distance)> {
    let [own, others] = sides.map(|side| {
        let owners = side
            .iter()
            .map(|&id| solved.feature(id))
            .flat_map(|of| of.owners().map(move |owner| (of, owner)));
        let faces = owners
            .flat_map(|(of, owner)| model.faces_of(owner).map(move |(face, _)| (of, face, face.bounds())));
        faces.collect::<Vec<Placed>>()
    });
    let pairs =
        own.iter().flat_map(|&a| others.iter().filter(move |b| b.0.id() != a.0.id()).map(move |&b| [a, b]));
    let mut pairs: Vec<(f64, [Placed; 2])> = pairs.map(|pair| (gap(&pair[0].2, &pair[1].2), pair)).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best: Option<([Placed; 2], Distance)> = None;
    for (least, pair) in pairs {
        let limit = best.map_or(f64::INFINITY, |(_, distance)| distance.length);
        if least >= limit {
            break;
        }
        let distance = pair[0].1.distance_to(pair[1].1);
        best = if distance.length < limit { Some((pair, distance)) } else { best };
    }
    best
}
