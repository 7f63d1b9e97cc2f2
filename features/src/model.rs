//! A model: its text, and all that can be known before it is solved.

use std::path::Path;
use std::sync::Arc;

use cellform_solver::Expr;

use crate::class::Class;
use crate::detector::{Detector, Detectors};
use crate::error::{Error, ErrorKind, Location, Result, fail};
use crate::expand::{Assumed, Definition, Tree};
use crate::load::load;
use crate::parameter::{Parameter, ParameterId, Variant};
use crate::read::{ConstraintDef, Demand, Located, Number};
use crate::revision::Revision;
use crate::solve::{Change, Diagnosis, Engine, Structure};
use crate::source::{Source, is_step};
use crate::{ModelBuilder, Solved};

/// What holds for one run, and is not in the text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    /// By full name, since an edit renumbers.
    pub settings: Vec<(String, f64)>,
    pub rules: Vec<Arc<ConstraintDef>>,
    pub is_strict: bool,
    detectors: Detectors,
}

#[derive(Debug)]
struct Inner {
    /// The model's own file first.
    sources: Vec<Arc<Source>>,
    /// Without the extras.
    definition: Arc<Definition>,
    extras: Extras,
    engine: Engine,
    parameters: Vec<Parameter>,
}

/// A feature model. It never changes, and is cheap to clone and to share between threads.
///
/// Reading a model checks its syntax and every name in it. [`solve`](Model::solve) checks its numbers.
#[derive(Clone, Debug)]
pub struct Model(State);

#[derive(Clone, Debug)]
enum State {
    Read(Arc<Inner>),
    Revised(Arc<Revision>),
}

/// An expression over a model's parameters and dimensions, read once for many solutions.
#[derive(Clone, Debug)]
pub struct Objective {
    expr: Expr,
    text: String,
}

impl Objective {
    pub(crate) fn new(tree: &Tree, text: &str) -> Result<Objective> {
        Ok(Objective { expr: tree.bind_plainly(&Number::parse(text)?)?, text: text.to_owned() })
    }

    /// Its value in a solution of the model that it was made for. Fails if that is not finite.
    pub fn value(&self, solved: &Solved) -> Result<f64> {
        let value = Some(self.expr.evaluate(solved.solution.values())).filter(|value| value.is_finite());
        value.ok_or_else(|| Error::new(ErrorKind::Value, format!("`{}` is not a finite number", self.text)))
    }
}

impl Model {
    /// Reads a file in UTF-8, UTF-16 or Windows-1252, and the libraries that it includes.
    /// A `.step` or `.stp` file gives a model that imports it, with a part for each solid if it has several.
    pub fn open(path: impl AsRef<Path>) -> Result<Model> {
        if is_step(path.as_ref()) {
            return Model::of_step(Source::open_step(path.as_ref())?);
        }
        Model::load(Source::open(path.as_ref())?, &[], Extras::default())
    }

    /// Reads the bytes of a file that lies, or would lie, at `path`.
    pub fn from_bytes(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Model> {
        if is_step(path.as_ref()) {
            return Model::of_step(Source::from_step(path.as_ref(), bytes)?);
        }
        Model::load(Source::from_bytes(path.as_ref(), bytes)?, &[], Extras::default())
    }

    /// Reads text. Includes are looked for in the working directory.
    pub fn parse(text: &str) -> Result<Model> {
        Model::load(Source::from_text("<model>", text)?, &[], Extras::default())
    }

    /// Reads other text in the place of its own. The files that it has read are not read again.
    pub fn with_new_text(&self, text: &str) -> Result<Model> {
        self.with_text(text.to_owned(), Extras::default())
    }

    /// Starts a model that has no file.
    pub fn builder() -> ModelBuilder {
        ModelBuilder::default()
    }

    fn of_step(step: Source) -> Result<Model> {
        Model::load(step.model_of_step()?, &[Arc::new(step)], Extras::default())
    }

    pub(crate) fn load(source: Source, known: &[Arc<Source>], extras: Extras) -> Result<Model> {
        let (definition, sources) = load(source, known)?;
        Model::assemble(sources, Arc::new(definition), extras)
    }

    fn assemble(sources: Vec<Arc<Source>>, definition: Arc<Definition>, extras: Extras) -> Result<Model> {
        let mut whole = definition.clone();
        if !extras.rules.is_empty() {
            Arc::make_mut(&mut whole).contents.constraints.extend(extras.rules.iter().cloned());
        }
        if extras.is_strict && !whole.is_strict {
            Arc::make_mut(&mut whole).is_strict = true;
        }
        if !extras.detectors.0.is_empty() {
            Arc::make_mut(&mut whole).detectors = extras.detectors.clone();
        }
        let mut settings = Vec::new();
        if !extras.settings.is_empty() {
            let tree = Tree::new(whole.clone(), &Assumed::default())?;
            for (name, value) in &extras.settings {
                settings.push((tree.number_named(name)?, *value));
            }
        }
        let engine = Engine::new(&whole, settings.clone())?;
        let setting = |index| settings.iter().find(|(number, _)| *number == index).map(|(_, value)| *value);
        let parameters =
            (0..whole.parameters.len()).map(|index| Parameter::new(index, setting(index), &engine.base));
        let parameters = parameters.collect::<Result<_>>()?;
        Ok(Model(State::Read(Arc::new(Inner { sources, definition, extras, engine, parameters }))))
    }

    pub(crate) fn of_revision(revision: Revision) -> Model {
        Model(State::Revised(Arc::new(revision)))
    }

    pub(crate) fn revision(&self) -> Option<&Revision> {
        if let State::Revised(revision) = &self.0 { Some(revision) } else { None }
    }

    /// For names and other lists, which a revision has in common with its origin.
    fn inner(&self) -> &Inner {
        match &self.0 {
            State::Read(inner) => inner,
            State::Revised(revision) => revision.read().as_ref().unwrap_or(&revision.origin).inner(),
        }
    }

    /// For all that is solved, saved or made into another model.
    pub(crate) fn as_read(&self) -> Result<&Model> {
        self.revision().map_or(Ok(self), |revision| revision.read().as_ref().map_err(Error::clone))
    }

    fn with_extras(&self, extras: Extras) -> Result<Model> {
        let Inner { sources, definition, .. } = self.as_read()?.inner();
        Model::assemble(sources.clone(), definition.clone(), extras)
    }

    /// The same file with other text. Includes are not read again.
    pub(crate) fn with_text(&self, text: String, extras: Extras) -> Result<Model> {
        Model::load(self.as_read()?.source().with_text(text)?, &self.inner().sources[1..], extras)
    }

    pub(crate) fn without_settings(&self) -> Result<Model> {
        if self.extras().settings.is_empty() {
            return Ok(self.clone());
        }
        let extras = Extras { settings: Vec::new(), ..self.extras().clone() };
        self.with_extras(extras)
    }

    pub(crate) fn source(&self) -> &Source {
        &self.inner().sources[0]
    }

    pub(crate) fn sources(&self) -> &[Arc<Source>] {
        &self.inner().sources
    }

    pub(crate) fn extras(&self) -> &Extras {
        &self.inner().extras
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.inner().engine
    }

    pub(crate) fn base(&self) -> &Structure {
        &self.inner().engine.base
    }

    /// The entries of `[parameters]`, in file order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.inner().parameters
    }

    /// The parameter of a name.
    pub fn parameter(&self, name: &str) -> Result<&Parameter> {
        let found =
            self.inner().definition.parameter_places.get(name).map(|&place| &self.inner().parameters[place]);
        found.ok_or_else(|| {
            Error::unknown("parameter", name, self.parameters().iter().map(|p| p.name.as_str()))
        })
    }

    /// The parameters that repair may change.
    pub fn variants(&self) -> impl Iterator<Item = (&Parameter, &Variant)> {
        self.parameters().iter().filter_map(|parameter| Some((parameter, parameter.variant.as_ref()?)))
    }

    /// The id of a parameter or of any number of a feature: `wall`, `hole.diameter`, `hole.angle`,
    /// `hole.position[1]`, `base.at[3]`.
    pub fn number(&self, name: &str) -> Result<ParameterId> {
        self.base().tree.number_named(name).map(ParameterId::new)
    }

    /// Fixes a [`number`](Model::number) at a value such as `12` or `1 cm`, without changing the text.
    /// Neither repair nor an equation will move it.
    pub fn with_setting(&self, name: &str, value: &str) -> Result<Model> {
        let (name, _) = self.base().tree.describe(self.number(name)?.index());
        let Number::Literal(value) = Number::parse(value).map_err(|error| error.named(&name))? else {
            let message = format!("`{name}` can be set only to a number, and `{value}` is none");
            return Err(Error::new(ErrorKind::Value, message).named(&name));
        };
        let mut extras = self.extras().clone();
        extras.settings.retain(|(other, _)| *other != name);
        extras.settings.push((name, value));
        self.with_extras(extras)
    }

    /// Adds a required constraint, without changing the text.
    pub fn with_rule(&self, rule: &str) -> Result<Model> {
        let mut extras = self.extras().clone();
        let at = Location::new("<rule>".into(), extras.rules.len() as u32 + 1);
        extras.rules.push(Arc::new(ConstraintDef::rule(rule, at)?));
        self.with_extras(extras)
    }

    /// Adds a `min_wall` such as `2` or `0.1 in` for the whole model, without changing the text.
    pub fn with_min_wall(&self, thickness: &str) -> Result<Model> {
        let mut extras = self.extras().clone();
        let at = Location::new("<rule>".into(), extras.rules.len() as u32 + 1);
        let value = Number::parse(thickness).map_err(|error| error.named("min_wall"))?;
        let (text, thickness) = (format!("min_wall = {thickness}"), Located { value, at: at.clone() });
        let demand = Demand::MinWall { thickness, features: vec![], against: vec![] };
        extras.rules.push(Arc::new(ConstraintDef {
            name: None,
            text,
            at,
            strength: None,
            is_enforced: false,
            demand,
        }));
        self.with_extras(extras)
    }

    /// Makes flaws errors, without changing the text.
    pub fn strict(&self) -> Result<Model> {
        let extras = Extras { is_strict: true, ..self.extras().clone() };
        self.with_extras(extras)
    }

    /// Adds a check of your own, without changing the text. Edits and repairs of the model keep it.
    pub fn with_detector(&self, detector: impl Detector + 'static) -> Result<Model> {
        let mut extras = self.extras().clone();
        extras.detectors.0.push(Arc::new(detector));
        self.with_extras(extras)
    }

    /// Reads an expression once, to be evaluated on many solutions.
    pub fn objective(&self, expression: &str) -> Result<Objective> {
        Objective::new(&self.base().tree, expression)
    }

    /// Gives every number a value and every feature a place.
    ///
    /// It fails on numbers that give no shape, and on a feature that cannot be placed. A rule that does
    /// not hold is no error; see [`Solved::rules`].
    pub fn solve(&self) -> Result<Solved> {
        self.with_features(self.as_read()?.engine().solve()?)
    }

    /// Solves with some numbers held at other values. Of several solutions it gives the continuation of the
    /// model's own, which depends on the values alone; see [`Solved::flips`].
    ///
    /// The first call with a list of ids compiles a plan for it. Later ones, from any thread, redo only
    /// what those numbers affect.
    pub fn solve_with(&self, values: &[(ParameterId, f64)]) -> Result<Solved> {
        self.with_features(self.as_read()?.engine().solve_with(values, None)?)
    }

    /// Makes `solved` what [`solve_with`](Model::solve_with) would give, and says which features that
    /// changed. After an error it is as it was.
    ///
    /// This is for dragging and sampling. It costs in proportion to what the numbers affect, not to the size
    /// of the model, and while the ids stay the same, threads share no lock and no counter.
    ///
    /// ```
    /// use cellform_features::{Change, FeatureSpec, Model};
    ///
    /// let ball = |name: &str| FeatureSpec::new(name, "sphere").set("radius", 1);
    /// let model = Model::builder().feature(ball("a")).feature(ball("b")).build()?;
    /// let mut solved = model.solve()?;
    /// let change = model.solve_again(&mut solved, &[(model.number("b.at[1]")?, 5.0)])?;
    /// assert_eq!(change, Change::Features(vec![solved.find("b").unwrap().id()]));
    /// # Ok::<(), cellform_features::Error>(())
    /// ```
    pub fn solve_again(&self, solved: &mut Solved, values: &[(ParameterId, f64)]) -> Result<Change> {
        match self.as_read()?.engine().solve_in_place(solved, values)? {
            Some(features) => Ok(Change::Features(features)),
            None => {
                let new = self.with_features(self.inner().engine.solve_with(values, Some(solved))?)?;
                Ok(Change::replacing(solved, new))
            }
        }
    }

    /// What the constraints leave free, say twice or contradict. It works on a model whose placements
    /// conflict, and fails on any other input that [`solve`](Model::solve) refuses.
    pub fn diagnose(&self) -> Result<Diagnosis> {
        let diagnosis = self.as_read()?.base().diagnose()?;
        if self.base().layout.features.is_empty() { self.solve().map(|_| diagnosis) } else { Ok(diagnosis) }
    }

    fn with_features(&self, solved: Solved) -> Result<Solved> {
        if solved.features().len() == 0 {
            let at = self
                .inner()
                .definition
                .contents
                .entries
                .first()
                .map_or(self.source().locate(0), |e| e.at.clone());
            fail!(
                Missing["feature"],
                &at,
                "the model has no feature; it needs a [[feature]] that is present"
            );
        }
        Ok(solved)
    }

    /// The built-in classes, then those of the includes and of the model.
    pub fn classes(&self) -> impl Iterator<Item = &Class> {
        self.inner().definition.classes.iter()
    }

    /// The class of a name.
    pub fn class(&self, name: &str) -> Result<&Class> {
        self.inner().definition.classes.get(name).map(Arc::as_ref)
    }

    /// The text of the model's own file.
    pub fn text(&self) -> &str {
        self.revision().map_or_else(|| &*self.source().text, |revision| &revision.text)
    }

    /// The files that it was read from, its own first.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.inner().sources.iter().filter_map(|source| source.path.as_deref())
    }

    /// The text in the encoding that it was read in.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.as_read()?.source().to_bytes()
    }

    /// Writes [`to_bytes`](Model::to_bytes) atomically: on failure, what was at `path` is still there.
    /// In another folder, the paths under `include` and `file` are rewritten to lead to the same files.
    /// It refuses what [`check_save`](Model::check_save) does.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.as_read()?.check_save(&path)?;
        match self.text_for_folder_of(path.as_ref())? {
            Some(text) => self.source().with_text(text)?.save(path.as_ref()),
            None => self.source().save(path.as_ref()),
        }
    }
}
