//! Changes to a model. They are made to its text, which is then read again, so what is saved is exactly
//! what was checked.

mod apply;
mod branch;
mod builder;
mod entries;
mod family;
mod free;
mod intent;
mod order;
mod rename;
mod spec;
mod text;
mod toml;
mod users;
mod variant;

use crate::Model;
use crate::error::{Result, fail};
use crate::keywords::{Boundary, Concern, InteractionClass};
pub use builder::ModelBuilder;
pub use entries::Written;
pub use spec::{ConstraintSpec, FeatureSpec, ParameterSpec, Value};

/// One change to a model. A `feature` is the full name of an entry of the model's own file; see
/// [`Feature::entry`](crate::Feature::entry).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Edit {
    /// Adds a feature or part after the others.
    AddFeature(FeatureSpec),
    /// Adds a feature or part inside another.
    AddMember {
        /// The group or part.
        feature: String,
        /// What to add.
        member: FeatureSpec,
    },
    /// Fails with [`ErrorKind::InUse`](crate::ErrorKind) if anything still refers to the feature.
    RemoveFeature {
        /// The feature, group or part.
        feature: String,
    },
    /// Sets a key of an entry.
    Set {
        /// The entry, or "" for the top of the file.
        feature: String,
        /// Any key, or one number: `position[2]`, `at[3]`, `pattern.count`, `parameters.gap`.
        key: String,
        /// The new value.
        value: Value,
    },
    /// Takes a key out of an entry.
    Unset {
        /// The entry, or "" for the top of the file.
        feature: String,
        /// The key.
        key: String,
    },
    /// Changes the class, and drops the dimensions and boundary constraints that the new one lacks.
    ChangeClass {
        /// The entry.
        feature: String,
        /// The new class.
        class: String,
    },
    /// Attaches a face, in place of any attachment that it has.
    Attach {
        /// The entry.
        feature: String,
        /// Its own face.
        face: String,
        /// As `feature.face`.
        target: String,
    },
    /// Removes the attachment of a face. A dimension that followed from it keeps its present value.
    Detach {
        /// The entry.
        feature: String,
        /// Its own face.
        face: String,
    },
    /// Lets a feature suffer an interaction.
    Allow {
        /// The entry.
        feature: String,
        /// The interaction.
        class: InteractionClass,
    },
    /// Makes the model invalid when a feature suffers an interaction.
    Forbid {
        /// The entry.
        feature: String,
        /// The interaction.
        class: InteractionClass,
    },
    /// Lets a feature suffer an interaction or a flaw from some causes.
    Accept {
        /// The entry.
        feature: String,
        /// What it may suffer.
        concern: Concern,
        /// The features that may cause it, beside any that the entry names already. Empty stands for all.
        by: Vec<String>,
    },
    /// Adds to the features that one must meet.
    Meet {
        /// The entry.
        feature: String,
        /// The features, groups or patterns that it must share volume with.
        others: Vec<String>,
    },
    /// Overrides the constraint on a face.
    SetBoundary {
        /// The entry.
        feature: String,
        /// Its own face.
        face: String,
        /// The constraint.
        boundary: Boundary,
    },
    /// Adds a parameter.
    AddParameter(ParameterSpec),
    /// Changes the value of a parameter, and keeps its other keys.
    SetParameter {
        /// The parameter.
        name: String,
        /// A number or an expression.
        value: Value,
    },
    /// Fails with [`ErrorKind::InUse`](crate::ErrorKind) if anything still refers to the parameter.
    RemoveParameter {
        /// The parameter.
        name: String,
    },
    /// Adds a constraint after the others. Where an equation or an enforced inequality would fail for want of
    /// anything to move, the nearest plain number that can satisfy it gets a stay, as a parameter.
    AddConstraint(ConstraintSpec),
    /// Replaces a constraint where it stands.
    ChangeConstraint {
        /// As for [`Edit::RemoveConstraint`], but not one of a group or part.
        constraint: String,
        /// What takes its place.
        to: ConstraintSpec,
    },
    /// Removes a `[[constraint]]` of the model.
    RemoveConstraint {
        /// Its `name`, its rule, or for a wall `min_wall = 3`, in which spaces do not matter. Or its
        /// place, as in `constraint[2]`, and for one of a group or part `body.constraint[2]`.
        constraint: String,
    },
}

impl Edit {
    /// An [`Edit::Set`].
    pub fn set(feature: &str, key: &str, value: impl Into<Value>) -> Edit {
        Edit::Set { feature: feature.into(), key: key.into(), value: value.into() }
    }

    /// An [`Edit::SetParameter`].
    pub fn set_parameter(name: &str, value: impl Into<Value>) -> Edit {
        Edit::SetParameter { name: name.into(), value: value.into() }
    }

    /// An [`Edit::RemoveFeature`].
    pub fn remove_feature(feature: &str) -> Edit {
        Edit::RemoveFeature { feature: feature.into() }
    }

    /// The full name of the entry that it adds, changes or removes.
    pub fn feature(&self) -> Option<String> {
        match self {
            Edit::AddFeature(spec) => Some(spec.name().into()),
            Edit::AddMember { feature, member } => Some(format!("{feature}.{}", member.name())),
            Edit::RemoveFeature { feature }
            | Edit::Set { feature, .. }
            | Edit::Unset { feature, .. }
            | Edit::ChangeClass { feature, .. }
            | Edit::Attach { feature, .. }
            | Edit::Detach { feature, .. }
            | Edit::Allow { feature, .. }
            | Edit::Forbid { feature, .. }
            | Edit::Accept { feature, .. }
            | Edit::Meet { feature, .. }
            | Edit::SetBoundary { feature, .. } => Some(feature.clone()),
            Edit::AddParameter(_)
            | Edit::SetParameter { .. }
            | Edit::RemoveParameter { .. }
            | Edit::AddConstraint(_)
            | Edit::ChangeConstraint { .. }
            | Edit::RemoveConstraint { .. } => None,
        }
    }
}

impl Model {
    /// The model after all the edits, with its comments and layout kept.
    ///
    /// Only the result must make sense, so a feature and those that depend on it can go in any order.
    /// The result is known to [`solve`](Model::solve); it need not be valid.
    pub fn edited(&self, edits: &[Edit]) -> Result<Model> {
        let mut model = self.continued_by(self.rewritten(edits, true)?, edits)?;
        for edit in edits {
            if let Edit::AddConstraint(spec) | Edit::ChangeConstraint { to: spec, .. } = edit {
                model = model.freed_for(spec)?;
            }
        }
        model.solve()?;
        edits.iter().try_for_each(|edit| model.check_effect(edit))?;
        Ok(model)
    }

    /// A file may state a dimension that its attachments overrule, but an edit must not be for nothing.
    fn check_effect(&self, edit: &Edit) -> Result<()> {
        let Edit::Set { feature, key, .. } = edit else { return Ok(()) };
        let base = self.base();
        match base.tree.number_named(&format!("{feature}.{key}")) {
            Ok(number) if base.follows_attachments(number) => {
                let (name, at) = base.tree.describe(number);
                fail!(Value[&name], at, "`{name}` follows from the attached faces, so it cannot be set")
            }
            _ => Ok(()),
        }
    }

    /// With `chooses`, an edit of a start overrules the file's branch.
    fn rewritten(&self, edits: &[Edit], chooses: bool) -> Result<Model> {
        let mut document = self.document()?;
        let mut extras = self.extras().clone();
        branch::forget_branch(self, &mut document, edits, chooses);
        for edit in edits {
            apply::apply(self, &mut document, edit)?;
            extras.settings.retain(|(name, _)| !ends_setting(edit, name));
        }
        self.with_text(self.text_of(&document), extras).map_err(|error| users::in_use(self, edits, error))
    }
}

/// Whether an edit sets or removes a number that was fixed for this run.
fn ends_setting(edit: &Edit, number: &str) -> bool {
    let key_of = |feature: &str| number.strip_prefix(feature)?.strip_prefix('.');
    match edit {
        Edit::SetParameter { name, .. } | Edit::RemoveParameter { name } => name == number,
        Edit::RemoveFeature { feature } => key_of(feature).is_some(),
        Edit::Set { feature, key, .. } | Edit::Unset { feature, key } => {
            key_of(feature).is_some_and(|own| crate::names::alike(own, key.trim_start_matches("parameters.")))
        }
        _ => false,
    }
}
