//! Feature classes. They are data: the built-in ones are read from `library/` like any user's.

mod drawn;
mod faces;
mod form;
mod import;
mod inherit;
mod modify;
mod registry;
pub(crate) mod template;
mod transmute;

use std::sync::Arc;

use cellform_kernel::Nature;
use cellform_solver::{Expr, Symbol, Variable};

use crate::error::{Error, Location, Result};
use crate::keywords::{Allowed, Boundary, HandleKind, InteractionClass};
use crate::names;
use crate::read::{ClassParameterDef, Contents, HandleDef, Located, Number, Permissions, Quantity, ShapeDef};
use crate::sketch::Sketch;
pub(crate) use form::Form;
pub(crate) use import::{Imported, Namer, plain_name};
pub(crate) use registry::Registry;
pub(crate) use template::{Template, body_plane, evaluate_vector, frame_of};
pub(crate) use transmute::{class_of_round_hole, class_with_open_faces};

/// A kind of feature, compound, part or assembly, with all that it inherits.
#[derive(Clone, Debug)]
pub struct Class {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) location: Location,
    pub(crate) parent: Option<Arc<Class>>,
    pub(crate) built_in: bool,
    pub(crate) is_abstract: bool,
    pub(crate) plain: bool,
    pub(crate) nature: Option<Nature>,
    pub(crate) parameters: Vec<ClassParameter>,
    pub(crate) shapes: Vec<Arc<ShapeDef>>,
    pub(crate) aliases: Vec<(String, Located<String>)>,
    pub(crate) openings: Vec<Located<String>>,
    /// The faces that may stop at a wall.
    pub(crate) ends: Vec<Located<String>>,
    /// Whether it is a fillet, a round or a chamfer. None leaves that to its shape.
    pub(crate) dressing: Option<bool>,
    pub(crate) boundary: Vec<(Located<String>, Boundary)>,
    pub(crate) measured: Vec<(Located<String>, [Number; 3])>,
    /// `allow` and `forbid` of each ancestor and of the class itself, oldest first.
    pub(crate) permissions: Vec<Permissions>,
    pub(crate) pieces: u32,
    pub(crate) handles: Vec<Arc<HandleDef>>,
    pub(crate) contents: Contents,
    /// Shared by all instances, unless each brings its own profile.
    pub(crate) form: Option<Arc<Form>>,
}

/// A number or profile that instances of a class have.
#[derive(Clone, Debug)]
pub struct ClassParameter {
    pub(crate) name: String,
    pub(crate) at: Location,
    pub(crate) def: ClassParameterDef,
    /// `min` and `max`, over the class's parameters.
    pub(crate) range: [Option<Expr>; 2],
}

impl ClassParameter {
    /// The key that sets it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it means. May be empty.
    pub fn description(&self) -> &str {
        self.def.description.as_deref().unwrap_or("")
    }

    /// `size`, `number`, `angle`, `count` or `profile`.
    pub fn kind(&self) -> &'static str {
        Quantity::NAMES.iter().find(|(_, quantity)| *quantity == self.quantity()).map_or("", |(name, _)| name)
    }

    /// The default, as written. Without one, an instance must give a value.
    pub fn default(&self) -> Option<&str> {
        self.def.value_text.as_deref()
    }

    /// The least value, as written.
    pub fn min(&self) -> Option<&str> {
        self.def.min.as_ref().map(|(_, text)| text.as_str())
    }

    /// The greatest value, as written.
    pub fn max(&self) -> Option<&str> {
        self.def.max.as_ref().map(|(_, text)| text.as_str())
    }

    /// The two faces whose attachments it follows.
    pub fn between(&self) -> Option<[&str; 2]> {
        self.def.between.as_ref().map(|[a, b]| [a.as_str(), b.as_str()])
    }

    /// Whether it always has its default, so that an instance cannot set it.
    pub fn is_fixed(&self) -> bool {
        self.def.fixed.unwrap_or(false)
    }

    pub(crate) fn quantity(&self) -> Quantity {
        let holds_profile =
            matches!(&self.def.value, Some(Located { value: crate::read::Argument::Profile(_), .. }));
        self.def.quantity.unwrap_or(if holds_profile { Quantity::Profile } else { Quantity::Number })
    }
}

/// A named face of a class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassFace {
    /// Its name.
    pub name: String,
    /// Its constraint where it is not attached.
    pub boundary: Boundary,
    /// Whether it is an opening (for an additive class, a seat).
    pub opening: bool,
}

impl Class {
    /// The name, as its definition spells it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is for. May be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Where it is defined.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The class that it extends.
    pub fn parent(&self) -> Option<&Class> {
        self.parent.as_deref()
    }

    /// Whether it comes with Cellform.
    pub fn is_built_in(&self) -> bool {
        self.built_in
    }

    /// Whether it has no instances as it is: it must be extended or, like `import`, be given a file.
    pub fn is_abstract(&self) -> bool {
        self.is_abstract
    }

    /// Whether it is a bare shape, with no openings and no boundary constraints by default.
    pub fn is_plain(&self) -> bool {
        self.plain
    }

    /// None where each instance chooses, and for a class of members.
    pub fn nature(&self) -> Option<Nature> {
        self.nature
    }

    /// Its parameters, inherited ones first.
    pub fn parameters(&self) -> &[ClassParameter] {
        &self.parameters
    }

    /// The kind of each of its shapes, such as `block`.
    pub fn shapes(&self) -> impl Iterator<Item = &'static str> {
        self.shapes.iter().map(|shape| shape.kind.name())
    }

    /// Its faces. Those that come from an instance's own profile are left out.
    pub fn faces(&self) -> Vec<ClassFace> {
        let none = Sketch::default();
        let sketches = self.form.as_ref().map_or(vec![&none; self.shapes.len()], |form| form.sketches());
        let faces = faces::named_faces(self, &sketches);
        let describe = |face: &faces::NamedFace| ClassFace {
            name: face.name.clone(),
            boundary: face.boundary(self.plain, face.opening),
            opening: face.opening,
        };
        faces.iter().flatten().map(describe).collect()
    }

    /// For a class of members: each face that it names, and the member's face that is meant.
    pub fn member_faces(&self) -> impl Iterator<Item = (&str, &str)> {
        self.aliases.iter().map(|(name, target)| (name.as_str(), target.value.as_str()))
    }

    /// The name and class of each feature or part in it. A group written in place has no class.
    pub fn members(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        let entries = self.contents.entries.iter();
        entries.map(|entry| (entry.name.as_str(), entry.class.as_ref().map(|class| class.value.as_str())))
    }

    /// The parameters that are compared with the extent of an instance's imprint.
    pub fn measured(&self) -> impl Iterator<Item = &str> {
        self.measured.iter().map(|(name, _)| name.value.as_str())
    }

    /// Whether an interaction leaves an instance valid, unless the instance says otherwise.
    pub fn allows(&self, interaction: InteractionClass) -> bool {
        self.permit(Allowed::default()).contains(interaction.into())
    }

    /// Its embedded constraints, as written.
    pub fn constraints(&self) -> impl Iterator<Item = &str> {
        self.contents.constraints.iter().map(|constraint| constraint.text.as_str())
    }

    /// The name and kind of each of its handles.
    pub fn handles(&self) -> impl Iterator<Item = (&str, HandleKind)> {
        self.handles.iter().map(|handle| (handle.name.as_str(), handle.kind))
    }

    pub(crate) fn permit(&self, allowed: Allowed) -> Allowed {
        self.permissions.iter().fold(allowed, Allowed::changed)
    }

    pub(crate) fn slot(&self, name: &str) -> Option<usize> {
        names::position(&self.parameters, name, |parameter| &parameter.name)
    }

    pub(crate) fn known_slot(&self, name: &str, at: &Location) -> Result<usize> {
        self.slot(name).ok_or_else(|| {
            let what = format!("parameter of class `{}`:", self.name);
            Error::unknown(&what, name, self.parameters.iter().map(ClassParameter::name)).at(at)
        })
    }

    /// Binds a number that reads only the class's parameters, of which the first is variable `first`.
    pub(crate) fn bind(&self, number: &Number, first: usize, at: &Location) -> Result<Expr> {
        let formula = match number {
            Number::Literal(value) => return Ok((*value).into()),
            Number::Formula(formula) => formula,
        };
        let variable = |name: &str| Some(Symbol::Value(Variable::new(first + self.slot(name)?).into()));
        formula.bind(&mut { variable }).map_err(|cause| match self.known_slot(cause.name(), at) {
            Err(unknown) => unknown,
            Ok(_) => Error::new(crate::ErrorKind::Syntax, cause.to_string()).at(at),
        })
    }

    pub(crate) fn bind_vector(&self, vector: &[Number; 3], first: usize, at: &Location) -> Result<[Expr; 3]> {
        let [x, y, z] = vector;
        Ok([self.bind(x, first, at)?, self.bind(y, first, at)?, self.bind(z, first, at)?])
    }
}
