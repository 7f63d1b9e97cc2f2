//! A class as written, merged with its parent.

use std::collections::HashSet;
use std::sync::Arc;

use super::faces::face_names;
use super::{Class, ClassParameter, Form};
use crate::error::{Error, Result, fail};
use crate::limits;
use crate::names::{self, alike};
use crate::read::{ClassDef, Contents, ENTRY_KEYS, Hidden, Located, Outline, Quantity};

/// The inherited items less the hidden ones. An own item takes the place of an inherited one of its
/// name, or else goes to the end.
fn merged<T: Clone>(
    inherited: Option<&Vec<T>>,
    hidden: &[Located<String>],
    own: impl IntoIterator<Item = T>,
    what: &str,
    name_of: impl Fn(&T) -> Option<&str>,
) -> Result<Vec<T>> {
    let mut items = inherited.cloned().unwrap_or_default();
    let place =
        |items: &[T], name: &str| items.iter().position(|item| name_of(item).is_some_and(|n| alike(n, name)));
    for name in hidden {
        let Some(index) = place(&items, &name.value) else {
            let known = items.iter().filter_map(&name_of);
            return Err(Error::unknown(&format!("inherited {what}"), &name.value, known).at(&name.at));
        };
        items.remove(index);
    }
    // Own names may differ in letter case alone, and then only the first replaces the inherited item.
    let mut replaced = vec![false; items.len()];
    for item in own {
        match name_of(&item).and_then(|name| place(&items[..replaced.len()], name)) {
            Some(index) if !std::mem::replace(&mut replaced[index], true) => items[index] = item,
            _ => items.push(item),
        }
    }
    Ok(items)
}

fn parameters(def: &ClassDef, parent: Option<&Class>) -> Result<Vec<ClassParameter>> {
    let mut parameters = parent.map(|parent| parent.parameters.clone()).unwrap_or_default();
    let inherited = parameters.len();
    for (name, own) in &def.parameters {
        if ENTRY_KEYS.iter().any(|key| alike(key, &name.value)) {
            let name = &name.value;
            fail!(
                Duplicate[name],
                &def.at,
                "`{name}` is a key of every feature, so no parameter can be called so"
            );
        }
        match names::position(&parameters[..inherited], &name.value, |parameter| &parameter.name) {
            Some(slot) => {
                let parameter = &mut parameters[slot];
                parameter.def = own.clone().over(std::mem::take(&mut parameter.def));
                parameter.at = name.at.clone();
            }
            None => {
                let (name, at) = (name.value.clone(), name.at.clone());
                parameters.push(ClassParameter { name, at, def: own.clone(), range: [None, None] });
            }
        }
    }
    for name in &def.hide.parameters {
        let Some(slot) = names::position(&parameters[..inherited], &name.value, |parameter| &parameter.name)
        else {
            let known = parameters[..inherited].iter().map(ClassParameter::name);
            return Err(Error::unknown("inherited parameter", &name.value, known).at(&name.at));
        };
        parameters[slot].def.fixed = Some(true);
    }
    if let Some(bare) =
        parameters.iter().find(|parameter| parameter.is_fixed() && parameter.def.value.is_none())
    {
        fail!(Missing[&bare.name], &def.at, "`{}` is fixed or hidden, so it needs a `value`", bare.name);
    }
    Ok(parameters)
}

fn check_size(def: &ClassDef, counts: &[usize]) -> Result<()> {
    if counts.iter().any(|&count| count > limits::CLASS_ITEMS) {
        let (name, most) = (&def.name, limits::CLASS_ITEMS);
        fail!(Limit[name], &def.at, "class `{name}` has over {most} parameters, shapes, faces or handles");
    }
    Ok(())
}

impl Class {
    pub(super) fn new(def: &ClassDef, parent: Option<Arc<Class>>, built_in: bool) -> Result<Class> {
        check_size(def, &[def.parameters.len(), def.shapes.len(), def.handles.len(), def.faces.len()])?;
        let (from, hide): (Option<&Class>, &Hidden) = (parent.as_deref(), &def.hide);
        // A shape without a name stands for the whole form, and replaces all that is inherited.
        let inherited_shapes =
            from.filter(|_| def.shapes.iter().all(|shape| shape.name.is_some())).map(|c| &c.shapes);
        let shapes = def.shapes.iter().cloned().map(Arc::new);
        let entries = def.contents.entries.iter().cloned();
        let constraints = def.contents.constraints.iter().cloned();
        let handles = def.handles.iter().cloned().map(Arc::new);
        let mut permissions = from.map(|c| c.permissions.clone()).unwrap_or_default();
        permissions.push(def.permissions.clone());
        let mut class = Class {
            name: def.name.clone(),
            description: def.description.clone(),
            location: def.at.clone(),
            built_in,
            is_abstract: def.is_abstract,
            plain: def.plain.or(from.map(|c| c.plain)).unwrap_or(false),
            nature: def.nature.or(from.and_then(|c| c.nature)),
            parameters: parameters(def, from)?,
            shapes: merged(inherited_shapes, &hide.shapes, shapes, "shape", |shape| shape.name.as_deref())?,
            aliases: merged(from.map(|c| &c.aliases), &[], def.faces.clone(), "face", |alias| {
                Some(&alias.0)
            })?,
            openings: def.openings.as_ref().or(from.map(|c| &c.openings)).cloned().unwrap_or_default(),
            ends: def.ends.as_ref().or(from.map(|c| &c.ends)).cloned().unwrap_or_default(),
            dressing: def.dressing.or(from.and_then(|c| c.dressing)),
            boundary: merged(from.map(|c| &c.boundary), &[], def.boundary.clone(), "face", |b| {
                Some(&b.0.value)
            })?,
            measured: merged(
                from.map(|c| &c.measured),
                &hide.measured,
                def.measured.clone(),
                "measure",
                |m| Some(&m.0.value),
            )?,
            permissions,
            pieces: def.pieces.or(from.map(|c| c.pieces)).unwrap_or(1),
            handles: merged(from.map(|c| &c.handles), &hide.handles, handles, "handle", |handle| {
                Some(&handle.name)
            })?,
            contents: Contents {
                entries: merged(
                    from.map(|c| &c.contents.entries),
                    &hide.features,
                    entries,
                    "member",
                    |entry| Some(&entry.name),
                )?,
                constraints: merged(
                    from.map(|c| &c.contents.constraints),
                    &hide.constraints,
                    constraints,
                    "constraint",
                    |constraint| constraint.name.as_deref(),
                )?,
            },
            form: None,
            parent,
        };
        check_size(def, &[class.parameters.len(), class.shapes.len(), class.handles.len()])?;
        class.forget_lost_faces(def)?;
        class.check_kind()?;
        class.bind_ranges()?;
        class.check_handles()?;
        if !class.shapes.is_empty()
            && class.shapes.iter().all(|shape| {
                ![&shape.outline, &shape.path].iter().any(|own| matches!(own, Outline::Parameter(_)))
            })
        {
            class.form = Some(Arc::new(Form::new(&class, &[])?));
        }
        Ok(class)
    }

    /// What the parent says of a face goes with the shape that had it.
    fn forget_lost_faces(&mut self, def: &ClassDef) -> Result<()> {
        let reshaped = !def.shapes.is_empty() || !def.hide.shapes.is_empty();
        let Some(parent) = self.parent.as_ref().filter(|_| reshaped) else { return Ok(()) };
        let canonical = |shapes| {
            Ok::<HashSet<_>, Error>(face_names(shapes)?.iter().map(|name| names::canonical(name)).collect())
        };
        let lost = &canonical(&parent.shapes)? - &canonical(&self.shapes)?;
        let is_lost = |name: &str| lost.contains(&names::canonical(name));
        let is_own = |name: &str| def.boundary.iter().any(|(own, _)| own.value == name);
        self.boundary.retain(|(name, _)| !is_lost(&name.value) || is_own(&name.value));
        self.ends.retain(|name| !is_lost(&name.value) || def.ends.is_some());
        for (parameter, inherited) in self.parameters.iter_mut().zip(&parent.parameters) {
            let between = &mut parameter.def.between;
            between.take_if(|faces| {
                Some(&*faces) == inherited.def.between.as_ref() && faces.iter().any(|face| is_lost(face))
            });
        }
        Ok(())
    }

    /// A class has shapes or members, and only the keys that suit its kind.
    fn check_kind(&self) -> Result<()> {
        let (name, at) = (&self.name, &self.location);
        match (self.shapes.is_empty(), self.contents.entries.is_empty()) {
            (true, true) if !self.is_abstract => {
                fail!(
                    Missing["shape"],
                    at,
                    "class `{name}` needs a `shape`, or members under `feature` or `part`"
                )
            }
            (false, false) => {
                fail!(
                    Syntax[name],
                    at,
                    "class `{name}` has both shapes and members; make the shape a member too"
                )
            }
            (false, true)
                if self.shapes.len() > 1 && self.shapes.iter().any(|shape| shape.kind.is_operation()) =>
            {
                fail!(
                    Syntax[name],
                    at,
                    "an operation must be the only shape of class `{name}`; make the others members"
                )
            }
            (false, true) if !self.aliases.is_empty() => {
                fail!(Syntax["faces"], at, "class `{name}` has shapes, so `faces` belongs in a shape's table")
            }
            (true, false)
                if self.nature.is_some() || !self.openings.is_empty() || !self.measured.is_empty() =>
            {
                fail!(
                    Syntax[name],
                    at,
                    "`nature`, `openings` and `measured` belong to the members of class `{name}`"
                )
            }
            _ if self.plain && !self.openings.is_empty() => {
                fail!(
                    Syntax["openings"],
                    at,
                    "class `{name}` is plain and has no openings; add `plain = false`"
                )
            }
            _ => Ok(()),
        }
    }

    fn bind_ranges(&mut self) -> Result<()> {
        for slot in 0..self.parameters.len() {
            let ClassParameter { def, at, .. } = &self.parameters[slot];
            let [min, max] =
                [&def.min, &def.max].map(|bound| bound.as_ref().map(|(n, _)| self.bind(n, 0, at)));
            self.parameters[slot].range = [min.transpose()?, max.transpose()?];
        }
        Ok(())
    }

    fn check_handles(&self) -> Result<()> {
        for handle in &self.handles {
            for name in
                handle.parameters.iter().filter(|name| !["angle", "position"].contains(&name.as_str()))
            {
                if self.parameters[self.known_slot(name, &handle.at)?].quantity() == Quantity::Profile {
                    fail!(Value[name], &handle.at, "`{name}` is a profile, which no handle can drag");
                }
            }
            for vector in handle.directions.iter().chain([&handle.place, &handle.center]) {
                self.bind_vector(vector, 0, &handle.at)?;
            }
        }
        Ok(())
    }
}
