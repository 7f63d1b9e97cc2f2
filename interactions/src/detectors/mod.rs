//! The nine detectors. Each feature costs only its own cells and faces, and the two global questions,
//! lumps and voids, are asked once for each part.

mod boundary;
mod connectivity;
mod imprint;
mod volume;

use cellform_features::{Feature, InteractionClass, Part};
use cellform_kernel::{Cell, CellularModel, Face};

use crate::blame::Blame;
use crate::interaction::{Detail, Interaction};
use crate::skin::{Piece, gather_pieces};
use connectivity::{Lumps, Voids};

/// Which interactions to look for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    All,
    Forbidden,
}

/// The feature under examination.
struct Subject<'p, 'a> {
    feature: Feature<'a>,
    model: &'a CellularModel,
    pieces: &'p [Piece<'a>],
    part: usize,
    scope: Scope,
}

pub(crate) fn detect(
    index: usize,
    part: Part,
    model: &CellularModel,
    scope: Scope,
    found: &mut Vec<Interaction>,
) {
    let (lumps, voids) = (Lumps::new(part, model), Voids::new(part, model));
    let mut pieces = Vec::new();
    for feature in part.features() {
        gather_pieces(feature, model, &mut pieces);
        let subject = Subject { feature, model, pieces: &pieces, part: index, scope };
        // What a designer would notice first comes first.
        found.extend(lumps.disconnection(&subject));
        found.extend(voids.closure(&subject));
        found.extend(volume::absorption(&subject));
        found.extend(volume::volume_clearance(&subject));
        found.extend(boundary::transmutation(&subject));
        boundary::boundary_clearance(&subject, found);
        boundary::topologic(&subject, found);
        if imprint::is_disturbed(&subject) {
            found.extend(imprint::splitting(&subject));
            imprint::geometric(&subject, found);
        }
    }
}

impl<'a> Subject<'_, 'a> {
    fn looks_for(&self, class: InteractionClass) -> bool {
        self.scope == Scope::All || !self.feature.allows(class)
    }

    fn blame(&self) -> Blame<'a> {
        Blame::new(self.feature)
    }

    fn in_cells(&self, class: InteractionClass, cells: &[Cell<'a>], blame: Blame<'a>) -> Interaction {
        Interaction {
            cells: cells.iter().map(|cell| cell.id()).collect(),
            size: cells.iter().map(|cell| cell.volume()).sum::<f64>().cbrt(),
            ..self.on_faces(class, Detail::None, &[], blame)
        }
    }

    fn on_faces(
        &self,
        class: InteractionClass,
        detail: Detail,
        faces: &[Face<'a>],
        blame: Blame<'a>,
    ) -> Interaction {
        Interaction {
            class,
            feature: self.feature.name().to_owned(),
            location: self.feature.location().clone(),
            allowed: self.feature.allows(class),
            caused_by: blame.names(faces),
            detail,
            part: self.part,
            cells: Vec::new(),
            faces: faces.iter().map(|face| face.id()).collect(),
            size: faces.iter().map(|face| face.area()).sum::<f64>().sqrt(),
        }
    }

    /// A finding on some pieces, each of which `accuse` examines.
    fn on_pieces<'p>(
        &self,
        class: InteractionClass,
        detail: Detail,
        pieces: impl Iterator<Item = &'p Piece<'a>>,
        accuse: impl Fn(&mut Blame<'a>, &Piece<'a>),
    ) -> Interaction
    where
        'a: 'p,
    {
        let mut blame = self.blame();
        let faces: Vec<Face> =
            pieces.inspect(|piece| accuse(&mut blame, piece)).map(|piece| piece.face).collect();
        self.on_faces(class, detail, &faces, blame)
    }
}
