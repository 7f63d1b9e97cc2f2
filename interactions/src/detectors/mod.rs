//! The nine detectors. Each feature costs only its own cells and faces, and the two global questions,
//! lumps and voids, are asked once for each part.

mod boundary;
mod connectivity;
mod imprint;
mod volume;

use std::cell::Cell as Flag;

use cellform_features::{Boundary, Feature, FeatureId, InteractionClass, Part};
use cellform_kernel::{Cell, CellularModel, Face};

use crate::blame::Blame;
use crate::interaction::{Detail, Interaction};
use crate::skin::{Piece, gather_pieces, is_additive};
use connectivity::{Lumps, Voids};

/// Which interactions to look for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    All,
    Forbidden,
}

/// One part, and what to look for in it.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    /// The part's place in its model.
    pub index: usize,
    pub part: Part<'a>,
    pub model: &'a CellularModel,
    pub scope: Scope,
    /// A cell that likely shows that a large feature is not absorbed, which saves looking at the rest.
    pub bulk: Option<Cell<'a>>,
}

/// The feature under examination.
struct Subject<'p, 'a> {
    feature: Feature<'a>,
    model: &'a CellularModel,
    pieces: &'p [Piece<'a>],
    part: usize,
    scope: Scope,
    /// Whether a detector has looked beyond the feature's own cells and faces and their neighbours.
    has_strayed: Flag<bool>,
}

/// What the seven local detectors found in one feature.
#[derive(Clone, Debug)]
pub(crate) struct Examined {
    pub found: Vec<Interaction>,
    /// Whether the findings can change while the feature's cells and faces stay as they are.
    pub is_volatile: bool,
}

impl<'a> Scene<'a> {
    fn subject<'p>(self, feature: Feature<'a>, pieces: &'p [Piece<'a>]) -> Subject<'p, 'a> {
        let Scene { index: part, model, scope, .. } = self;
        Subject { feature, model, pieces, part, scope, has_strayed: Flag::new(false) }
    }

    /// Runs the local detectors. `None` for a sound feature. `pieces` is scratch memory.
    pub fn examine(self, feature: Feature<'a>, pieces: &mut Vec<Piece<'a>>) -> Option<Examined> {
        pieces.clear();
        if self.subject(feature, &[]).minds_its_faces() {
            gather_pieces(feature, self.model, pieces);
        }
        let (subject, mut found) = (self.subject(feature, pieces), Vec::new());
        // What a designer would notice first comes first.
        found.extend(volume::absorption(&subject, self.bulk));
        found.extend(volume::volume_clearance(&subject));
        found.extend(boundary::transmutation(&subject));
        boundary::boundary_clearance(&subject, &mut found);
        boundary::topologic(&subject, &mut found);
        if imprint::is_disturbed(&subject) {
            found.extend(imprint::splitting(&subject));
            imprint::geometric(&subject, &mut found);
        }
        let is_volatile = subject.has_strayed.get();
        (is_volatile || !found.is_empty()).then_some(Examined { found, is_volatile })
    }

    /// Runs the two global detectors. `None` if the part has at most one lump and no void.
    pub fn survey(self) -> Option<Vec<(FeatureId, Interaction)>> {
        let (lumps, voids) = (Lumps::new(self.part, self.model), Voids::new(self.part, self.model));
        if lumps.is_none() && voids.is_none() {
            return None;
        }
        let finding = |feature: Feature<'a>| {
            let subject = self.subject(feature, &[]);
            let found = match is_additive(feature) {
                true => lumps.as_ref()?.disconnection(&subject),
                false => voids.as_ref()?.closure(&subject),
            };
            Some((feature.id(), found?))
        };
        Some(self.part.features().filter_map(finding).collect())
    }
}

impl<'a> Subject<'_, 'a> {
    fn looks_for(&self, class: InteractionClass) -> bool {
        self.scope == Scope::All || !self.feature.allows(class)
    }

    /// False for most bases, which have the most faces by far.
    fn minds_its_faces(&self) -> bool {
        let feature = self.feature;
        !feature.class().is_plain()
            || (!feature.is_base() && self.looks_for(InteractionClass::Splitting))
            || feature.faces().any(|face| face.boundary() != Boundary::Free || face.is_opening())
            || feature.measures().next().is_some()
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
        self.has_strayed.set(self.has_strayed.get() || (blame.is_empty() && !faces.is_empty()));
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
