//! A model as a system of the solver's, and the solids that a solution of it gives.
//!
//! A number's index is that of its variable, and a node's that of its body.

mod assumptions;
mod branch;
mod diagnosis;
mod elements;
mod engine;
mod influence;
mod mates;
mod numbers;
mod patterns;
mod placement;
mod radial;
mod replay;
mod room;
mod rules;
mod solids;
mod start;
mod swapped;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use cellform_kernel::Solid;
use cellform_solver::{Body, Element, Expr, System};

use crate::error::{Error, ErrorKind, Location, Result, Warning};
use crate::expand::{Assumed, Assumption, Definition, FaceOrDatum, Layout, Links, Tree};
use crate::names::listed;
pub(crate) use branch::Guide;
pub use diagnosis::{Conflict, Diagnosis, Mobility, MovedStay, Statement};
use elements::Sort;
pub use engine::Change;
pub(crate) use engine::Engine;
pub(crate) use influence::{Graph, Item};
pub(crate) use replay::Lineage;
pub use room::Limit;
pub(crate) use rules::RuleRecord;
use rules::WallRecord;
pub(crate) use solids::shown;

/// What a constraint of the solver's stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// An entry of a node's `attach`.
    Attach(usize, usize),
    /// An entry of a node's `position`.
    Position(usize, usize),
    /// An entry of a node's `mate`.
    Mate(usize, usize),
    /// A place among the rules.
    Rule(usize),
}

/// Where a number gets its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Provenance {
    Literal,
    /// A literal that equations may move.
    Stay(f64),
    /// Its formula is just the name of this other number.
    Same(usize),
    Computed,
}

/// How to find the true outcome of an [`Assumption`] in a solution.
#[derive(Debug)]
struct Check {
    node: usize,
    assumption: Assumption,
    /// The condition or count, or the suggested normal.
    values: Vec<Expr>,
    at: Location,
}

/// What the declarations leave behind, beside the system.
#[derive(Debug, Default)]
pub(crate) struct Records {
    pub rules: Vec<RuleRecord>,
    pub walls: Vec<WallRecord>,
    warnings: Vec<Warning>,
    /// Those on the way from the file's own values to the settings.
    flips: Vec<Warning>,
    pub graph: Graph,
    origins: HashMap<cellform_solver::ConstraintId, Origin>,
    checks: Vec<Check>,
    /// For each number.
    pub provenance: Vec<Provenance>,
    /// The numbers that follow from two attached faces, and the places of those in `attach`.
    following: Vec<(usize, [usize; 2])>,
    /// The first reference past the end of a pattern. It counts once the assumptions are settled.
    deferred_error: Option<Error>,
}

/// A model for one set of assumptions: all that stays the same when only numbers change.
#[derive(Debug)]
pub(crate) struct Structure {
    pub tree: Tree,
    pub links: Vec<Links>,
    pub layout: Layout,
    pub system: System,
    pub records: Records,
    assumed: Assumed,
    warnings: OnceLock<Vec<Warning>>,
    /// Those of the system's own solution.
    start_solids: OnceLock<Result<Vec<Solid>>>,
}

struct Declarer<'a> {
    tree: &'a Tree,
    links: &'a [Links],
    layout: &'a Layout,
    assumed: &'a Assumed,
    /// Numbers that have this value whatever the file says.
    held: HashMap<usize, f64>,
    edit: cellform_solver::Edit<'a>,
    /// Carries what is given in the world's coordinates.
    ground: Body,
    elements: HashMap<FaceOrDatum, (Element, Sort)>,
    /// For each node that `around` aims, the planes that do so.
    meridians: HashMap<usize, [Element; 2]>,
    records: Records,
}

impl Declarer<'_> {
    fn declare(mut self, guide: &Guide) -> Result<Records> {
        self.edit.reserve(self.tree.number_count, self.tree.nodes.len() + 1);
        self.create_variables();
        self.create_bodies();
        self.define_parameters()?;
        for (node, _) in self.tree.seeds() {
            self.define_numbers(node)?;
            self.place(node)?;
            self.repeat(node)?;
        }
        self.add_rules()?;
        self.declare_branch(guide)?;
        self.edit.commit_anyway().map_err(|refusal| refused(self.tree, &refusal))?;
        Ok(self.records)
    }
}

impl Structure {
    fn new(
        definition: &Arc<Definition>,
        assumed: &Assumed,
        held: &[(usize, f64)],
        guide: &Guide,
    ) -> Result<Structure> {
        let mut tree = Tree::new(definition.clone(), assumed)?;
        let links = tree.links()?;
        tree.spread_absence(&links);
        let layout = Layout::new(&tree, &links)?;
        for density in tree.seeds().filter_map(|(_, node)| node.instance.density()).chain(&definition.density)
        {
            tree.bind_plainly(&density.number.value).map_err(|error| error.at(&density.number.at))?;
        }
        let mut system = System::new();
        let deferred = links.iter().zip(&tree.nodes).filter(|(_, node)| node.present);
        let declarer = Declarer {
            tree: &tree,
            links: &links,
            layout: &layout,
            assumed,
            held: held.iter().copied().collect(),
            edit: system.edit(),
            ground: Body::new(tree.nodes.len()),
            elements: HashMap::new(),
            meridians: HashMap::new(),
            records: Records {
                provenance: vec![Provenance::Literal; tree.number_count],
                deferred_error: { deferred }.find_map(|(links, _)| links.deferred_error.clone()),
                ..Records::default()
            },
        };
        let records = declarer.declare(guide)?;
        let mut structure = Structure {
            tree,
            links,
            layout,
            system,
            records,
            assumed: assumed.clone(),
            warnings: OnceLock::new(),
            start_solids: OnceLock::new(),
        };
        structure.warn_of_ignored_sizes();
        Ok(structure)
    }
}

fn refused(tree: &Tree, refusal: &cellform_solver::Error) -> Error {
    let cellform_solver::Error::Cycle { variables, bodies, .. } = refusal else {
        return Error::new(ErrorKind::Placement, refusal.to_string());
    };
    let numbers =
        variables.iter().filter(|v| v.index() < tree.number_count).map(|v| tree.describe(v.index()));
    let nodes = bodies.iter().filter_map(|body| tree.nodes.get(body.index()));
    let (names, lines): (Vec<String>, Vec<&Location>) =
        numbers.chain(nodes.map(|node| (node.name.clone(), &node.instance.entry.at))).unzip();
    let error = Error::new(
        ErrorKind::Cycle,
        match &names[..] {
            [only] => format!("`{only}` is defined in terms of itself"),
            _ => format!("these are defined in terms of each other, in a cycle: {}", listed(&names)),
        },
    );
    match (names.first(), lines.first()) {
        (Some(name), Some(at)) => error.at(at).named(name).involving(names.clone()),
        _ => error,
    }
}
