//! The nine detectors. Each feature costs only its own cells and faces, and the two global questions,
//! lumps and voids, are asked once for each part.

mod boundary;
mod connectivity;
mod imprint;
mod intent;
mod remains;
mod volume;

use std::cell::Cell as Flag;

use cellform_features::{Boundary, Feature, FeatureId, FlawKind, InteractionClass, Part, Solved};
use cellform_kernel::{Cell, CellularModel, Face};

use crate::blame::{Blame, makers};
use crate::flaws::{Flaw, Outside, breach, knife_edge};
use crate::interaction::{Detail, Interaction};
use crate::lens::Lens;
use crate::skin::{Piece, gather_pieces, is_additive};
use crate::threads::Threads;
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
    pub solved: &'a Solved,
    pub seeks_knife_edges: bool,
    /// A cell that likely shows that a large feature is not absorbed, which saves looking at the rest.
    pub bulk: Option<Cell<'a>>,
}

/// What is kept from one feature to the next, for as long as the cells stay as they are.
#[derive(Default)]
pub(crate) struct Scratch<'a> {
    pieces: Vec<Piece<'a>>,
    outside: Outside,
}

/// The feature under examination.
struct Subject<'p, 'a> {
    feature: Feature<'a>,
    lens: &'p Lens<'a>,
    model: &'a CellularModel,
    /// As the lens shows them.
    pieces: &'p [Piece<'a>],
    part: usize,
    scope: Scope,
    /// Whether a detector has looked beyond the feature's own cells and faces and their neighbours.
    has_strayed: &'p Flag<bool>,
}

/// What the local detectors found in one feature.
#[derive(Clone, Debug, Default)]
pub(crate) struct Examined {
    pub found: Vec<Interaction>,
    pub flaws: Vec<Flaw>,
    /// Whether the findings can change while the feature's cells and faces stay as they are.
    pub is_volatile: bool,
}

impl<'a> Scene<'a> {
    fn subject<'p>(
        self,
        lens: &'p Lens<'a>,
        pieces: &'p [Piece<'a>],
        has_strayed: &'p Flag<bool>,
    ) -> Subject<'p, 'a> {
        let Scene { index: part, model, scope, .. } = self;
        Subject { feature: lens.feature(), lens, model, pieces, part, scope, has_strayed }
    }

    pub fn new(
        solved: &'a Solved,
        (index, (part, model)): (usize, (Part<'a>, &'a CellularModel)),
        scope: Scope,
    ) -> Self {
        let seeks_knife_edges =
            scope == Scope::All || part.features().any(|of| of.forbids(FlawKind::KnifeEdge));
        Scene { index, part, model, scope, solved, seeks_knife_edges, bulk: None }
    }

    fn keeps(self, found: &Interaction) -> bool {
        self.scope == Scope::All || !found.allowed
    }

    /// What the local detectors find in each.
    pub fn examine_all(self, features: &[Feature<'a>]) -> Vec<Option<Examined>> {
        // Most of a base's faces are never looked at.
        let owners =
            features.iter().filter(|feature| !feature.is_base()).flat_map(|feature| feature.owners());
        let threads =
            Threads::for_faces(owners.flat_map(|owner| self.model.faces_of(owner)).map(|(face, _)| face));
        let sought = if self.seeks_knife_edges { features } else { &[] };
        // The first search for a knife edge indexes the faces, and the other threads run the detectors meanwhile.
        let (knife_edges, mut all) = threads.both(
            || threads.map(sought, |pieces, &feature| self.knife_edges(feature, pieces)),
            || threads.map(features, |scratch, &feature| self.examine(feature, scratch)),
        );
        for (examined, flaws) in all.iter_mut().zip(knife_edges) {
            let Some(flaws) = flaws else { continue };
            let examined = examined.get_or_insert_default();
            examined.flaws.extend(flaws);
            // What it touches in a point can go without changing any face of its own.
            examined.is_volatile = true;
        }
        all
    }

    /// `None` if the feature is pinched nowhere, not even in a way that is accepted or another's.
    fn knife_edges(self, feature: Feature<'a>, pieces: &mut Vec<Piece<'a>>) -> Option<Vec<Flaw>> {
        knife_edge::may_have_one(feature).then_some(())?;
        pieces.clear();
        gather_pieces(feature, self.model, pieces);
        let (mut flaws, is_pinched) = knife_edge::knife_edges((self.index, self.model), feature, pieces);
        flaws.retain(|flaw| self.scope == Scope::All || flaw.is_error);
        is_pinched.then_some(flaws)
    }

    /// Runs the other local detectors. `None` if the feature is sound, and would be without any excuse.
    fn examine(self, feature: Feature<'a>, scratch: &mut Scratch<'a>) -> Option<Examined> {
        let (clear, has_strayed, pieces) = (Lens::clear(feature), Flag::new(false), &mut scratch.pieces);
        pieces.clear();
        if !is_additive(feature) || self.subject(&clear, &[], &has_strayed).minds_its_faces() {
            gather_pieces(feature, self.model, pieces);
        }
        let subject = self.subject(&clear, pieces, &has_strayed);
        let absorbed = volume::absorption(&subject, self.bulk).map(|found| self.weigh_causes(feature, found));
        let seen = subject.detect();
        let mut is_sound = absorbed.is_none() && seen.is_empty();
        let found = absorbed.into_iter().chain(self.unmeant(seen, feature, pieces, &has_strayed));
        let found = found.filter(|found| self.keeps(found)).collect();

        let mut flaws = Vec::new();
        if self.scope == Scope::All || feature.forbids(FlawKind::Leak) || feature.forbids(FlawKind::BreakOut)
        {
            is_sound &= !may_be_breached(feature, pieces);
            flaws = self.breaches_of(feature, pieces, &mut scratch.outside);
            // Whether a plain cut only trims depends on all that it cuts.
            let mut beyond = pieces
                .iter()
                .filter(|piece| piece.is_open())
                .flat_map(|piece| makers(self.part, piece.outer()));
            has_strayed.set(has_strayed.get() || (!is_sound && beyond.any(|cut| cut.class().is_plain())));
        }
        flaws.retain(|flaw| self.scope == Scope::All || flaw.is_error);
        let is_volatile = has_strayed.get();
        (is_volatile || !is_sound).then_some(Examined { found, flaws, is_volatile })
    }

    /// The leaks and break-outs of one feature.
    pub fn breaches(self, feature: Feature<'a>, scratch: &mut Scratch<'a>) -> Vec<Flaw> {
        scratch.pieces.clear();
        if !is_additive(feature) {
            gather_pieces(feature, self.model, &mut scratch.pieces);
        }
        self.breaches_of(feature, &scratch.pieces, &mut scratch.outside)
    }

    fn breaches_of(self, feature: Feature<'a>, pieces: &[Piece<'a>], outside: &mut Outside) -> Vec<Flaw> {
        if !may_be_breached(feature, pieces) {
            return Vec::new();
        }
        breach::breaches((self.index, self.model), &Lens::new(feature, pieces), pieces, outside)
    }

    /// Runs the two global detectors. `None` if the part has at most one lump and no void.
    pub fn survey(self) -> Option<Vec<(FeatureId, Interaction)>> {
        let (lumps, voids) = (Lumps::new(self.part, self.model), Voids::new(self.part, self.model));
        if lumps.is_none() && voids.is_none() {
            return None;
        }
        let finding = |feature: Feature<'a>| {
            let (clear, has_strayed) = (Lens::clear(feature), Flag::new(false));
            let subject = self.subject(&clear, &[], &has_strayed);
            let found = match is_additive(feature) {
                true => lumps.as_ref()?.disconnection(&subject),
                false => voids.as_ref()?.closure(&subject),
            }?;
            let is_meant = self.all_causes(&found, |cause| feature.intends(cause));
            let found =
                Some(self.weigh_causes(feature, found)).filter(|found| !is_meant && self.keeps(found));
            Some((feature.id(), found?))
        };
        Some(self.part.features().filter_map(finding).collect())
    }
}

/// A plain shape has no openings, so its open walls say nothing.
fn may_be_breached(feature: Feature, pieces: &[Piece]) -> bool {
    !is_additive(feature) && !feature.class().is_plain() && breach::has_open_wall(pieces)
}

impl<'a> Subject<'_, 'a> {
    /// The six classes that a lens can change.
    fn detect(&self) -> Vec<Interaction> {
        let mut found = Vec::from_iter(volume::volume_clearance(self));
        found.extend(boundary::transmutation(self));
        boundary::boundary_clearance(self, &mut found);
        boundary::topologic(self, &mut found);
        if imprint::is_disturbed(self) {
            found.extend(imprint::splitting(self));
            imprint::geometric(self, &mut found);
        }
        found
    }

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
        Blame::new(self.lens)
    }

    /// `mistake` follows the name of the class.
    fn blaming_class(&self, finding: Interaction, mistake: &str) -> Interaction {
        let class = self.feature.class();
        let mistake = Some(format!("the class `{}` of `{}` {mistake}", class.name(), self.feature.name()));
        Interaction { location: class.location().clone(), caused_by: Vec::new(), mistake, ..finding }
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
            mistake: None,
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
