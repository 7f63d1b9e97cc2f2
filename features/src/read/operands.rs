//! The edges and faces that an operation acts on.

use super::value::{Field, Located, Number};
use crate::error::{ErrorKind, Location, Result};
use crate::names::alike;

/// To a class that is no operation these are names like any other.
pub(crate) const EDGES: &str = "edges";
pub(crate) const OPEN: &str = "open";

/// Names are places in [`Operands::names`], and vectors places in [`Operands::vectors`].
#[derive(Clone, Debug)]
pub(crate) enum Operand {
    Near(usize),
    /// Faces, or their edges: all of them, or the straight ones along a direction.
    Of {
        name: usize,
        along: Option<usize>,
    },
    Between([usize; 2]),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Operands {
    pub list: Vec<Located<Operand>>,
    /// Of faces, features or groups.
    pub names: Vec<Located<String>>,
    pub vectors: Vec<[Number; 3]>,
}

impl Operands {
    /// Those under each of the two keys that is among the fields.
    pub(super) fn read(fields: &[Field]) -> Vec<(&'static str, Result<Operands>)> {
        let under = |key: &'static str| {
            let field = *fields.iter().find(|field| alike(field.key, key))?;
            let (mut operands, items) = (Operands::default(), field.items());
            let is_one_edge =
                key == EDGES && items.len() == 2 && items.iter().all(|item| item.as_text().is_some());
            let items = if is_one_edge { vec![field] } else { items };
            Some((
                key,
                items.into_iter().try_for_each(|item| operands.add(item, key == EDGES)).map(|()| operands),
            ))
        };
        [EDGES, OPEN].into_iter().filter_map(under).collect()
    }

    fn name(&mut self, field: Field) -> Result<usize> {
        self.names.push(field.name()?);
        Ok(self.names.len() - 1)
    }

    fn vector(&mut self, vector: [Number; 3]) -> usize {
        self.vectors.push(vector);
        self.vectors.len() - 1
    }

    fn push(&mut self, value: Operand, at: Location) {
        self.list.push(Located { value, at });
    }

    fn add(&mut self, field: Field, of_edges: bool) -> Result<()> {
        let operand = if field.is_table() {
            let mut fields = field.table()?;
            match fields.optional("near", Field::point)? {
                Some(point) => {
                    let near = Operand::Near(self.vector(point.value));
                    self.push(near, field.at());
                }
                None if of_edges => {
                    let along =
                        fields.optional("along", super::class::direction)?.map(|along| self.vector(along));
                    for name in fields.required("of", |field| field.list(|item| self.name(item)))? {
                        self.push(Operand::Of { name, along }, field.at());
                    }
                }
                None => drop(fields.required("near", Field::point)?),
            }
            return fields.finish();
        } else if field.is_array() && of_edges && field.items().len() == 2 {
            Operand::Between(field.exactly(|item| self.name(item))?)
        } else if field.as_text().is_some() {
            Operand::Of { name: self.name(field)?, along: None }
        } else {
            let pair = if of_edges { ", pairs of them" } else { "" };
            return Err(
                field.error(ErrorKind::Syntax, &format!("must list names{pair}, or {{ near = [x, y, z] }}"))
            );
        };
        self.push(operand, field.at());
        Ok(())
    }
}
