//! Keys that any entry may add to the one shape of its class. Each entry that does gets a class of its own, so
//! that a class which uses such a name for something else keeps its meaning.

use std::sync::Arc;

use super::{Class, ClassParameter, Form};
use crate::error::Result;
use crate::keywords::ShapeKind;
use crate::names::alike;
use crate::read::{ClassParameterDef, Entry, Number, Quantity, ShapeDef};

/// A key, what it measures, and the place in a shape that it fills, if the shape can have it.
type Modifier = (&'static str, Quantity, fn(&mut ShapeDef) -> Option<&mut Option<Number>>);

const MODIFIERS: [Modifier; 3] = [
    ("corner_radius", Quantity::Number, |shape| {
        (shape.kind == ShapeKind::Block).then_some(&mut shape.corner_radius)
    }),
    ("draft", Quantity::Angle, |shape| {
        (shape.kind.takes_draft() && shape.placement.axis.is_none()).then_some(&mut shape.draft)
    }),
    ("turn", Quantity::Angle, |shape| (shape.kind == ShapeKind::Revolve).then_some(&mut shape.part_turn)),
];

impl Class {
    fn modifiers(&self) -> impl Iterator<Item = &'static Modifier> {
        MODIFIERS.iter().filter(|(key, _, place)| match &self.shapes[..] {
            [only] => {
                self.slot(key).is_none()
                    && place(&mut ShapeDef::clone(only)).is_some_and(|given| given.is_none())
            }
            _ => false,
        })
    }

    /// The keys beside its parameters that an instance may have: `corner_radius`, `draft` or `turn` where its
    /// shape can take them, and the `edges` or `open` of an operation.
    pub fn extra_keys(&self) -> impl Iterator<Item = &'static str> {
        self.modifiers().map(|modifier| modifier.0).chain(self.operation().map(ShapeKind::operand_key))
    }

    /// With a parameter for each such key that the entry has. None if it has none.
    pub(crate) fn modified(&self, entry: &Entry) -> Result<Option<Class>> {
        let is_given = |key: &str| {
            entry
                .arguments
                .iter()
                .map(|own| &own.0)
                .chain(entry.rejects.iter().map(|own| &own.0))
                .any(|own| alike(own, key))
        };
        if !MODIFIERS.iter().any(|(key, ..)| self.slot(key).is_none() && is_given(key)) {
            return Ok(None);
        }
        let mut class = Class { form: None, ..self.clone() };
        for &(key, quantity, place) in self.modifiers().filter(|modifier| is_given(modifier.0)) {
            let def = ClassParameterDef { quantity: Some(quantity), ..ClassParameterDef::default() };
            class.parameters.push(ClassParameter {
                name: key.into(),
                at: entry.at.clone(),
                def,
                range: [None, None],
            });
            if let Some(slot) = place(Arc::make_mut(&mut class.shapes[0])) {
                *slot = Some(Number::parse(key)?);
            }
        }
        if self.form.is_some() {
            class.form = Some(Arc::new(Form::new(&class, &[])?));
        }
        Ok(Some(class))
    }

    /// Its kind, if it is a blend, a bevel or a shell.
    pub(crate) fn operation(&self) -> Option<ShapeKind> {
        self.shapes.first().map(|shape| shape.kind).filter(|kind| kind.is_operation())
    }
}
