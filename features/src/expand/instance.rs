//! An entry matched with its class.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use cellform_kernel::Nature;

use crate::class::{Class, ClassParameter, Form, Registry};
use crate::error::{Error, Location, Result, fail};
use crate::keywords::{Allowed, Combine, ShapeKind};
use crate::names;
use crate::read::{
    Argument, COMBINE, ConstraintDef, DENSITY, Density, ENTRY_KEYS, Entry, IMPORT_KEYS, Located, MEETS,
    Number, Operands, Profile, Quantity, Unit,
};

/// What a node and all its copies share.
///
/// Its numbers are consecutive: the class's parameters, the profile coordinates that are formulas, the steps
/// of its profiles, the vectors of an operation, `angle`,
/// `at` unless the feature is placed by others alone, each `position` distance, and its own `parameters`.
#[derive(Debug)]
pub(crate) struct Instance {
    pub entry: Arc<Entry>,
    pub class: Option<Arc<Class>>,
    /// None for a group.
    pub form: Option<Arc<Form>>,
    /// Whether the entry stands in the class of its parent, and so sees that class's names.
    pub from_class: bool,
    pub nature: Nature,
    pub allowed: Allowed,
    /// For a group that makes one body of its members.
    pub combine: Option<Combine>,
    /// For a group: where each member's node lies, counted from the group's.
    pub members: OnceLock<HashMap<String, usize>>,
    /// For each parameter of the class, its place among the entry's arguments.
    given: Vec<Option<usize>>,
    pub first: usize,
    pub angle: usize,
}

/// The keys that mean something to this entry in particular.
fn special_keys(entry: &Entry, class: Option<&Class>) -> impl Iterator<Item = &'static str> {
    let is_group = class.is_none_or(|class| class.shapes.is_empty());
    let keys = [
        is_group.then_some(COMBINE),
        entry.is_part.then_some(DENSITY),
        class.and_then(Class::operation).map(ShapeKind::operand_key),
    ];
    keys.into_iter().flatten().filter(move |key| class.is_none_or(|class| class.slot(key).is_none()))
}

fn unknown_key(entry: &Entry, class: Option<&Class>, key: &str) -> Error {
    let parameters = class.map_or(&[][..], Class::parameters);
    let extra = class
        .into_iter()
        .flat_map(Class::extra_keys)
        .chain(special_keys(entry, class))
        .map(|key| -> &str { key });
    let own = parameters.iter().filter(|parameter| !parameter.is_fixed()).map(ClassParameter::name);
    let what = match &entry.class {
        Some(class) => format!("key for class `{}`:", class.value),
        None => "key".into(),
    };
    Error::unknown(&what, key, own.chain(extra).chain(ENTRY_KEYS.iter().copied()).chain([MEETS]))
}

fn match_arguments(entry: &Entry, class: Option<&Class>) -> Result<Vec<Option<usize>>> {
    let parameters = class.map_or(&[][..], Class::parameters);
    let slot = |key: &str| class.and_then(|class| class.slot(key));
    let imports = |key: &str| {
        class.is_some_and(Class::takes_file) && IMPORT_KEYS.iter().any(|own| names::alike(key, own))
    };
    let is_special =
        |key: &str| entry.special.is_some() && special_keys(entry, class).any(|own| names::alike(key, own));
    let is_argument =
        |key: &str| !(names::alike(key, MEETS) || imports(key) || is_special(key)) || slot(key).is_some();
    if let Some((key, error)) = entry.rejects.iter().find(|(key, _)| is_argument(key)) {
        let unknown = || unknown_key(entry, class, key).at(error.location().unwrap_or(&entry.at));
        return Err(if slot(key).is_some() { error.clone() } else { unknown() });
    }
    let mut given = vec![None; parameters.len()];
    for (index, (key, Located { at, .. })) in
        entry.arguments.iter().enumerate().filter(|(_, (key, _))| is_argument(key))
    {
        let slot = slot(key).ok_or_else(|| unknown_key(entry, class, key).at(at))?;
        if let (true, Some(value)) = (parameters[slot].is_fixed(), parameters[slot].default()) {
            fail!(Value[key], at, "`{key}` cannot be set: the class of `{}` fixes it at {value}", entry.name);
        }
        match (entry.units[index], parameters[slot].quantity()) {
            (Some(unit), Quantity::Size) => unit.check(Unit::Length, key, at)?,
            (Some(unit), Quantity::Angle) => unit.check(Unit::Angle, key, at)?,
            _ => {}
        }
        if given[slot].replace(index).is_some() {
            fail!(Duplicate[key], at, "`{}` is given twice", parameters[slot].name);
        }
    }
    Ok(given)
}

fn nature_of(entry: &Entry, class: Option<&Class>, is_combined: bool) -> Result<Nature> {
    let Some(stated) = &entry.nature else { return Ok(class.and_then(Class::nature).unwrap_or(Nature::Add)) };
    match class.filter(|class| !class.shapes.is_empty()) {
        None if is_combined => Ok(stated.value),
        Some(class) if class.operation().is_some() && class.nature.is_none() => {
            fail!(Value["nature"], &stated.at, "the edges of `{}` decide its `nature`", entry.name)
        }
        None => fail!(Value["nature"], &stated.at, "`nature` belongs to the members of `{}`", entry.name),
        Some(class) if class.nature.is_some_and(|nature| nature != stated.value) => {
            fail!(Value["nature"], &stated.at, "class `{}` has the other `nature`", class.name)
        }
        Some(_) => Ok(stated.value),
    }
}

impl Instance {
    pub(super) fn new(
        entry: &Arc<Entry>,
        classes: &Registry,
        from_class: bool,
        first: usize,
        allowed: Allowed,
    ) -> Result<Instance> {
        let look_up = |name: &Located<String>| {
            let mut class = classes.get(&name.value).map_err(|error| error.at(&name.at))?;
            if class.takes_file() {
                let Some(own) = entry.import.as_deref().and_then(|def| def.as_ref().ok()?.class.get()) else {
                    fail!(
                        Missing["file"],
                        &entry.at,
                        "`{}` needs `file`, the path of a STEP file",
                        entry.name
                    );
                };
                class = own;
            }
            if class.is_abstract {
                fail!(
                    Value[&name.value],
                    &name.at,
                    "class `{}` is abstract; use one that extends it",
                    class.name
                );
            }
            if !class.shapes.is_empty() && !entry.contents.entries.is_empty() {
                let name = &entry.name;
                fail!(
                    Syntax[name],
                    &entry.at,
                    "`{name}` has both a shape and members; make the shape a member too"
                );
            }
            Ok::<_, Error>(class.modified(entry)?.map_or_else(|| class.clone(), Arc::new))
        };
        let class = entry.class.as_ref().map(look_up).transpose()?;
        let allowed = class.as_ref().map_or(allowed, |class| class.permit(allowed));
        let special = |key: &str| {
            entry.special.as_deref().filter(|_| special_keys(entry, class.as_deref()).any(|own| own == key))
        };
        let combine = special(COMBINE).and_then(|special| special.combine.clone()).transpose()?;
        special(DENSITY).and_then(|special| special.density.clone()).transpose()?;
        let mut instance = Instance {
            combine,
            given: match_arguments(entry, class.as_deref())?,
            nature: nature_of(entry, class.as_deref(), combine.is_some())?,
            allowed: allowed.changed(&entry.permissions),
            entry: entry.clone(),
            form: class.as_ref().and_then(|class| class.form.clone()),
            class,
            from_class,
            members: OnceLock::new(),
            first,
            angle: 0,
        };
        instance.check_kinds()?;
        instance.check_operands()?;
        if let Some(class) =
            instance.class.as_ref().filter(|class| class.form.is_none() && !class.shapes.is_empty())
        {
            instance.form = Some(Arc::new(Form::new(class, &instance.profiles())?));
        }
        instance.angle =
            instance.steps().end + instance.operands().map_or(0, |operands| 3 * operands.vectors.len());
        Ok(instance)
    }

    /// Its kind, if it is a blend, a bevel or a shell.
    pub(crate) fn operation(&self) -> Option<ShapeKind> {
        self.class.as_ref()?.operation()
    }

    fn written_operands(&self) -> Option<&Result<Operands>> {
        let key = self.operation()?.operand_key();
        self.entry.special.as_ref()?.operands.iter().find(|own| own.0 == key).map(|own| &own.1)
    }

    /// What an operation acts on.
    pub(crate) fn operands(&self) -> Option<&Operands> {
        self.written_operands()?.as_ref().ok()
    }

    fn check_operands(&self) -> Result<()> {
        let given = self.written_operands().map(|own| own.as_ref().map_err(Error::clone)).transpose()?;
        match self.operation().filter(|kind| *kind != ShapeKind::Shell).map(ShapeKind::operand_key) {
            Some(key) if given.is_none_or(|given| given.list.is_empty()) => {
                fail!(Missing[key], &self.entry.at, "`{}` needs `{key}`", self.entry.name)
            }
            _ => Ok(()),
        }
    }

    /// That of a part.
    pub(crate) fn density(&self) -> Option<&Density> {
        let is_own = special_keys(&self.entry, self.class.as_deref()).any(|key| key == DENSITY);
        self.entry.special.as_ref()?.density.as_ref()?.as_ref().ok().filter(|_| is_own)
    }

    /// The numbers that its profiles need on the way. The vectors of an operation follow them.
    pub(crate) fn steps(&self) -> Range<usize> {
        let start = self.first + self.parameters().len() + self.coordinates().count();
        start..start + self.form.as_ref().map_or(0, |form| form.steps.len())
    }

    fn check_kinds(&self) -> Result<()> {
        for (slot, parameter) in self.parameters().iter().enumerate() {
            let (name, wants_profile) = (&parameter.name, parameter.quantity() == Quantity::Profile);
            match self.argument(slot) {
                Some(Located { value: Argument::Number(_), at }) if wants_profile => {
                    fail!(Syntax[name], at, "`{name}` must be a list of [x, y] or [x, y, bulge]")
                }
                Some(Located { value: Argument::Profile(_), at }) if !wants_profile => {
                    fail!(Syntax[name], at, "`{name}` must be a number, or an expression in quotes")
                }
                None if wants_profile => {
                    fail!(Missing[name], &self.entry.at, "`{}` needs `{name}`", self.entry.name)
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(crate) fn parameters(&self) -> &[ClassParameter] {
        self.class.as_deref().map_or(&[], Class::parameters)
    }

    /// The names under `meets`, unless that is a parameter of its class.
    pub(super) fn meets(&self) -> Result<&[Located<String>]> {
        match self.class.as_ref().and_then(|class| class.slot(MEETS)) {
            Some(_) => Ok(&[]),
            None => self.entry.meets.as_deref().map_err(Error::clone),
        }
    }

    /// The faces of its own shapes, however they are named.
    pub(super) fn face_count(&self) -> usize {
        self.form.iter().flat_map(|form| &form.faces).map(|face| face.parts.len()).sum()
    }

    pub(crate) fn is_given(&self, slot: usize) -> bool {
        self.given[slot].is_some()
    }

    /// What the entry gives for a parameter, or else the class's default.
    pub(crate) fn argument(&self, slot: usize) -> Option<&Located<Argument>> {
        let given = self.given[slot].map(|index| &self.entry.arguments[index].1);
        given.or(self.parameters()[slot].def.value.as_ref())
    }

    /// The line to blame for a parameter's value.
    pub(crate) fn location_of(&self, slot: usize) -> &Location {
        self.given[slot].map_or(&self.entry.at, |index| &self.entry.arguments[index].1.at)
    }

    pub(crate) fn profiles(&self) -> Vec<(usize, &Profile, &Location)> {
        let profile = |slot| match self.argument(slot)? {
            Located { value: Argument::Profile(profile), at } => Some((slot, profile, at)),
            _ => None,
        };
        (0..self.given.len()).filter_map(profile).collect()
    }

    /// The coordinates of its profiles that are formulas, each with the parameter that it is in.
    pub(crate) fn coordinates(&self) -> impl Iterator<Item = (usize, &Number)> {
        let all = self
            .profiles()
            .into_iter()
            .flat_map(|(slot, profile, _)| profile.numbers.iter().map(move |n| (slot, n)));
        all.filter(|(_, number)| number.literal().is_none())
    }

    pub(crate) fn at(&self) -> Range<usize> {
        let placement = &self.entry.placement;
        self.angle + 1..self.angle + if placement.at.is_some() || !placement.is_relative() { 4 } else { 1 }
    }

    pub(crate) fn distances(&self) -> Range<usize> {
        self.at().end..self.at().end + self.entry.placement.position.len()
    }

    pub(crate) fn locals(&self) -> Range<usize> {
        self.distances().end..self.distances().end + self.entry.locals.len()
    }

    pub(crate) fn numbers(&self) -> Range<usize> {
        self.first..self.locals().end
    }

    /// The key of one of its numbers, as in `depth` or `position[2]`, and its line.
    pub(crate) fn describe(&self, number: usize) -> (String, &Location) {
        let (placement, slot) = (&self.entry.placement, number - self.first);
        let parameter = |slot: usize| (self.parameters()[slot].name.clone(), self.location_of(slot));
        if (self.steps().start..self.angle).contains(&number) {
            let at = self.profiles().first().map_or(&self.entry.at, |(slot, ..)| self.location_of(*slot));
            (self.operation().map_or("profile", ShapeKind::operand_key).into(), at)
        } else if number < self.angle {
            let coordinate = slot.checked_sub(self.given.len()).and_then(|nth| self.coordinates().nth(nth));
            parameter(coordinate.map_or(slot, |(slot, _)| slot))
        } else if number == self.angle {
            ("angle".into(), placement.angle.as_ref().map_or(&self.entry.at, |angle| &angle.at))
        } else if self.at().contains(&number) {
            (
                format!("at[{}]", number - self.angle),
                placement.at.as_ref().map_or(&self.entry.at, |at| &at.at),
            )
        } else if self.distances().contains(&number) {
            let index = number - self.distances().start;
            (format!("position[{}]", index + 1), &placement.position[index].distance.at)
        } else {
            let (name, value) = &self.entry.locals[number - self.locals().start];
            (name.clone(), &value.at)
        }
    }

    /// Its class's constraints and then its own, each with whether it is the class's.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = (&Arc<ConstraintDef>, bool)> {
        let inherited =
            self.class.iter().flat_map(|class| &class.contents.constraints).map(|def| (def, true));
        inherited.chain(self.entry.contents.constraints.iter().map(|def| (def, false)))
    }
}
