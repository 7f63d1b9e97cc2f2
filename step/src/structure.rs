//! Finds the solids of a file, and every place where its assemblies put them.
//!
//! Representations that are related with no transformation share one space, and make one *node*.
//! A node uses others through a transformation or a mapped item. Those that nothing uses are the roots.

use cellform_kernel::Frame;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{ErrorKind, Result};
use crate::limits::{MAX_ASSEMBLY_DEPTH, MAX_INSTANCES};
use crate::solid::is_solid;
use crate::space::{Units, carried};
use crate::text::{Entity, Field, File};

/// One use of a solid.
pub struct Placed<'a> {
    pub solid: Entity<'a>,
    pub units: Units,
    /// Of the product that the solid is a shape of.
    pub product: String,
    /// The names of the uses that lead to it, from the root.
    pub path: Vec<String>,
    pub frame: Frame,
}

struct Child {
    /// The entity that makes the use, and the representation that is used.
    id: u64,
    representation: u64,
    name: String,
    /// It is moved from the first to the second.
    motion: [Frame; 2],
}

#[derive(Default)]
struct Graph<'a> {
    /// Each step leads towards the representation that stands for a node.
    joined: FxHashMap<u64, u64>,
    /// These are by node.
    solids: FxHashMap<u64, Vec<(Entity<'a>, Units)>>,
    children: FxHashMap<u64, Vec<Child>>,
    products: FxHashMap<u64, String>,
    /// By `PRODUCT_DEFINITION`.
    nodes: FxHashMap<u64, u64>,
}

fn units_of(representation: &Entity) -> Result<Units> {
    Units::of(&representation.declared("REPRESENTATION", 0, 2).entity()?)
}

fn related<'a, 'e>(relation: &'e Entity<'a>) -> [Field<'a, 'e>; 2] {
    [2, 3].map(|index| relation.declared("REPRESENTATION_RELATIONSHIP", 0, index))
}

fn product_name(definition: &Entity) -> Result<String> {
    let product = definition.field(2).entity()?.field(2).entity()?;
    Ok([1, 0]
        .map(|index| product.field(index).text())
        .into_iter()
        .find(|name| !name.is_empty())
        .unwrap_or_default())
}

pub fn find<'a>(file: &'a File) -> Result<Vec<Placed<'a>>> {
    let mut graph = Graph::default();
    for relation in file.all(|keyword| keyword == "SHAPE_REPRESENTATION_RELATIONSHIP") {
        let relation = relation?;
        let [a, b] = related(&relation).map(|field| field.id().map(|id| graph.node(id)));
        if let (Ok(a), Ok(b)) = (a, b)
            && a != b
        {
            graph.joined.insert(a, b);
        }
    }
    graph.add_products(file)?;
    for usage in file.all(|keyword| keyword == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
        graph.add_usage(&usage?)?;
    }
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    for entity in file.all(|keyword| keyword.is_empty() || keyword.ends_with("SHAPE_REPRESENTATION")) {
        let entity = entity?;
        let is_shape = entity.is("SHAPE_REPRESENTATION") || !entity.keyword().is_empty();
        // A saved view maps the whole part into itself, and is no instance of it.
        if is_shape && !entity.is("DRAUGHTING_MODEL") && !entity.is("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION")
        {
            order.push(graph.node(entity.id));
            graph.add_items(&entity, &mut seen)?;
        }
    }
    let used: Vec<u64> = graph.children.values().flatten().map(|child| child.representation).collect();
    let mut taken: FxHashSet<u64> = used.into_iter().map(|id| graph.node(id)).collect();
    let products: Vec<u64> = order.iter().copied().filter(|node| graph.products.contains_key(node)).collect();
    order.retain(|&node| taken.insert(node));
    // Shapes that belong to no product are leftovers, unless they are all that there is.
    let (roots, orphans): (Vec<u64>, Vec<u64>) =
        order.iter().partition(|node| graph.products.contains_key(node));
    let mut walk = Walk {
        file,
        graph: &graph,
        path: Vec::new(),
        visits: 0,
        reached: FxHashSet::default(),
        found: Vec::new(),
    };
    for nodes in [roots, orphans] {
        if walk.found.is_empty() {
            nodes.into_iter().try_for_each(|node| walk.visit(node, Frame::IDENTITY))?;
        }
    }
    // Assemblies that contain each other have no root. Their solids must not go missing in silence.
    let found = std::mem::take(&mut walk.found);
    for node in products {
        if !walk.reached.contains(&node) {
            walk.visit(node, Frame::IDENTITY)?;
        }
    }
    Ok(found)
}

impl<'a> Graph<'a> {
    fn node(&mut self, representation: u64) -> u64 {
        let node = self.node_of(representation);
        let mut step = representation;
        while step != node {
            step = self.joined.insert(step, node).unwrap_or(node);
        }
        node
    }

    fn node_of(&self, representation: u64) -> u64 {
        let steps = std::iter::successors(Some(representation), |id| self.joined.get(id).copied());
        steps.last().unwrap_or(representation)
    }

    fn add_products(&mut self, file: &File) -> Result<()> {
        for link in file.all(|keyword| keyword == "SHAPE_DEFINITION_REPRESENTATION") {
            let link = link?;
            let Ok(definition) = link.field(0).entity().and_then(|shape| shape.field(2).entity()) else {
                continue;
            };
            if let ("PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS", Ok(id)) =
                (definition.keyword(), link.field(1).id())
            {
                let node = self.node(id);
                self.nodes.insert(definition.id, node);
                self.products.entry(node).or_insert(product_name(&definition).unwrap_or_default());
            }
        }
        Ok(())
    }

    fn add_usage(&mut self, usage: &Entity) -> Result<()> {
        let relation = usage.field(0).entity()?;
        let transformation = relation.declared("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", 4, 0);
        if !transformation.is_set() {
            return Ok(());
        }
        let transformation = transformation.entity_of("ITEM_DEFINED_TRANSFORMATION")?;
        let side = |k: usize| -> Result<(u64, Frame)> {
            let representation = related(&relation)[k].entity()?;
            Ok((representation.id, units_of(&representation)?.frame(transformation.field(2 + k))?))
        };
        let (mut inner, mut outer) = (side(0)?, side(1)?);
        let occurrence = usage.field(1).entity()?.field(2).entity()?;
        // Some systems name the assembly first.
        let assembly = occurrence.field(3).id().ok().and_then(|id| self.nodes.get(&id).copied());
        if assembly == Some(self.node(inner.0)) {
            std::mem::swap(&mut inner, &mut outer);
        }
        let (name, parent) = (occurrence.field(1).text(), self.node(outer.0));
        let child = Child { id: usage.id, representation: inner.0, name, motion: [inner.1, outer.1] };
        self.children.entry(parent).or_default().push(child);
        Ok(())
    }

    /// `seen` has the items that each node has already.
    fn add_items(&mut self, representation: &Entity<'a>, seen: &mut FxHashSet<[u64; 2]>) -> Result<()> {
        let node = self.node(representation.id);
        for item in representation.declared("REPRESENTATION", 0, 1).list().into_iter().flatten() {
            let item = item.entity()?;
            if !seen.insert([node, item.id]) {
                continue;
            }
            if is_solid(&item) {
                self.solids.entry(node).or_default().push((item, units_of(representation)?));
            } else if item.keyword() == "MAPPED_ITEM" {
                let map = item.field(1).entity()?;
                let inner = map.field(1).entity()?;
                let motion =
                    [units_of(&inner)?.frame(map.field(0))?, units_of(representation)?.frame(item.field(2))?];
                let child =
                    Child { id: item.id, representation: inner.id, name: item.field(0).text(), motion };
                self.children.entry(node).or_default().push(child);
            }
        }
        Ok(())
    }
}

struct Walk<'a, 'g> {
    file: &'a File<'a>,
    graph: &'g Graph<'a>,
    path: Vec<String>,
    visits: usize,
    reached: FxHashSet<u64>,
    found: Vec<Placed<'a>>,
}

impl Walk<'_, '_> {
    fn count(&mut self, id: u64) -> Result<()> {
        self.visits += 1;
        let reason = match (self.visits > MAX_INSTANCES, self.path.len() > MAX_ASSEMBLY_DEPTH) {
            (true, _) => format!("the file has over {MAX_INSTANCES} instances"),
            (_, true) => format!("an assembly contains itself, or is over {MAX_ASSEMBLY_DEPTH} levels deep"),
            _ => return Ok(()),
        };
        Err(self.file.error(id, ErrorKind::Limit, reason))
    }

    fn visit(&mut self, node: u64, frame: Frame) -> Result<()> {
        let graph = self.graph;
        self.reached.insert(node);
        for (solid, units) in graph.solids.get(&node).into_iter().flatten() {
            self.count(solid.id)?;
            let product = graph.products.get(&node).cloned().unwrap_or_default();
            self.found.push(Placed {
                solid: solid.clone(),
                units: *units,
                product,
                path: self.path.clone(),
                frame,
            });
        }
        for child in graph.children.get(&node).into_iter().flatten() {
            self.count(child.id)?;
            let inner = graph.node_of(child.representation);
            let placed = carried(&Frame::IDENTITY, child.motion.each_ref())
                .and_then(|local| carried(&local, [&Frame::IDENTITY, &frame]))
                .ok_or_else(|| self.file.error(child.id, ErrorKind::Entity, "its place is not finite"))?;
            let name =
                Some(&child.name).filter(|name| !name.trim().is_empty()).or(graph.products.get(&inner));
            self.path.push(name.cloned().unwrap_or_default());
            self.visit(inner, placed)?;
            self.path.pop();
        }
        Ok(())
    }
}
