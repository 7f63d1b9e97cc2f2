//! What the constraints leave free, say twice or contradict, in the file's own terms.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use cellform_kernel::{RESOLUTION, Vec3};
use cellform_solver::{Body, Comparison, ConstraintId, Freedom, Movement, Solution};

use super::solids::shown;
use super::{Origin, Provenance, Structure};
use crate::error::{Location, Result, Warning};
use crate::keywords::ShapeKind;
use crate::read::MateKind;

/// Shrinking a conflict takes time for every constraint of the model, so only the first few are shrunk:
/// as many as this budget allows, and at least `FEWEST_EXPLAINED`.
const EXPLAINING_BUDGET: usize = 100_000;
const FEWEST_EXPLAINED: usize = 3;

/// How well a model's constraints determine it. See [`Model::diagnose`](crate::Model::diagnose).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Every feature, group and part that is present and no copy, in file order.
    pub features: Vec<Mobility>,
    /// Constraints that hold but add nothing to the others.
    pub redundant: Vec<Statement>,
    /// The constraints that do not hold, required or not.
    pub conflicts: Vec<Conflict>,
    /// The numbers with a stay that equations have moved.
    pub moved: Vec<MovedStay>,
    /// What could not stay on the file's branch on the way to the settings.
    pub flips: Vec<Warning>,
}

/// The freedom that a feature, group or part has left.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mobility {
    /// Its full name.
    pub name: String,
    /// The line where its entry starts.
    pub location: Location,
    /// Each displays as words. There is none if it is fully placed.
    pub freedoms: Vec<Freedom>,
}

/// An attachment, position, mate or rule. It displays as its text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Statement {
    /// A rule as written, or a placement in words.
    pub text: String,
    /// The feature, group or part that it places or is embedded in.
    pub feature: Option<String>,
    /// Its line.
    pub location: Location,
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A constraint that does not hold, and why.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// The one that was left broken.
    pub broken: Statement,
    /// The constraints that prevent it. There is none if the fixed numbers alone do.
    pub against: Vec<Statement>,
    /// Whether it was shown that it could hold without any one of those.
    pub is_minimal: bool,
    /// Whether it was shown that it cannot hold. Otherwise a search found no solution.
    pub is_proved: bool,
    /// Whether it makes the model invalid. Otherwise it has a strength, and gave way.
    pub is_required: bool,
    /// For a rule, the values of its two sides.
    pub sides: Option<(f64, f64)>,
    /// Whether it is a rule with `=`, which would move a number if one had a weak enough stay.
    pub is_equation: bool,
}

/// A number that has left the value written for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MovedStay {
    /// Its full name.
    pub name: String,
    /// Its line.
    pub location: Location,
    /// The value in the file.
    pub from: f64,
    /// The solved value.
    pub to: f64,
}

/// The statements that keep a constraint from holding; see [`Conflict`].
#[derive(Default)]
pub(super) struct Opponents {
    pub against: Vec<Statement>,
    pub is_minimal: bool,
    pub is_proved: bool,
}

impl Diagnosis {
    /// Whether every required constraint holds.
    pub fn is_consistent(&self) -> bool {
        self.conflicts.iter().all(|conflict| !conflict.is_required)
    }
}

impl Structure {
    /// None for one that places an absent feature.
    pub(super) fn statement(&self, origin: Origin) -> Option<Statement> {
        let tree = &self.tree;
        let placement = |node: usize| &tree.nodes[node].instance.entry.placement;
        let (node, text, at) = match origin {
            Origin::Attach(node, index) => {
                let [own, target] = self.links[node].attach[index].map(|reference| tree.name_of(reference));
                (
                    Some(node),
                    format!("{own} is attached to {target}"),
                    &placement(node).attach[index].target.at,
                )
            }
            Origin::Position(node, index) => {
                let (def, owner) = (&placement(node).position[index], &tree.nodes[node]);
                let own =
                    def.to.as_ref().map_or(owner.name.clone(), |to| format!("{}.{}", owner.name, to.value));
                let distance = self.system.solution().values()[owner.instance.distances().start + index];
                let from = tree.name_of(self.links[node].position[index]);
                (Some(node), format!("{own} is {} from {from}", shown(distance)), &def.from.at)
            }
            Origin::Mate(node, index) => {
                let def = &placement(node).mates[index];
                let amount = def.amount.as_ref().map_or("", |(_, written)| written);
                let relation = match def.kind {
                    MateKind::Coincident => "coincident with",
                    MateKind::Coplanar => "coplanar with",
                    MateKind::Coaxial => "coaxial with",
                    MateKind::Parallel => "parallel to",
                    MateKind::Perpendicular => "perpendicular to",
                    MateKind::Tangent => "tangent to",
                    MateKind::Angle => &match &def.about {
                        Some(about) => format!("at an angle of {amount} about {} to", about.value),
                        None => format!("at an angle of {amount} to"),
                    },
                    MateKind::Distance => &format!("{amount} from"),
                };
                let (name, to) = (&tree.nodes[node].name, tree.name_of(self.links[node].mates[index]));
                (Some(node), format!("{name}.{} is {relation} {to}", def.own), &def.to.at)
            }
            Origin::Rule(index) => {
                let rule = &self.records.rules[index];
                (rule.node, rule.def.text.clone(), &rule.def.at)
            }
        };
        let node = node.map(|node| &tree.nodes[node]);
        let feature = node.map(|node| node.name.clone());
        node.is_none_or(|node| node.present).then(|| Statement { text, feature, location: at.clone() })
    }

    pub(super) fn opponents(&self, id: ConstraintId) -> Opponents {
        let Some(conflict) = self.system.conflict(id) else { return Opponents::default() };
        let mut seen: HashSet<_> = self.records.origins.get(&id).into_iter().collect();
        let origins = conflict.constraints.iter().filter_map(|id| self.records.origins.get(id));
        let others =
            origins.filter(|origin| seen.insert(*origin)).filter_map(|origin| self.statement(*origin));
        Opponents {
            against: others.collect(),
            is_minimal: conflict.is_minimal,
            is_proved: conflict.is_proved,
        }
    }

    /// For each node with a dimension between two faces that are not parallel, those two attachments. It has
    /// no size, so nothing else can be said about its place.
    fn skew_attachments(&self) -> BTreeMap<usize, Conflict> {
        let solution = self.system.solution();
        let conflict = |&(number, pair): &(usize, [usize; 2])| {
            let is_skew =
                solution.values()[number].is_nan() && self.origin_of_nan(solution, number) == number;
            let node = self.tree.owner_of(number).filter(|_| is_skew)?;
            let [earlier, later] = [pair[0].min(pair[1]), pair[0].max(pair[1])]
                .map(|index| self.statement(Origin::Attach(node, index)));
            Some((
                node,
                Conflict {
                    broken: later?,
                    against: vec![earlier?],
                    is_minimal: true,
                    is_proved: true,
                    is_required: true,
                    sides: None,
                    is_equation: false,
                },
            ))
        };
        self.records.following.iter().filter_map(conflict).collect()
    }

    /// Whether every shape in a node is round about this axis, given in the space around the node.
    fn is_round_about(&self, solution: &Solution, node: usize, (point, direction): (Vec3, Vec3)) -> bool {
        let space =
            self.tree.nodes[node].parent.map(|parent| self.system.world_pose(Body::new(parent), solution));
        let (point, direction) =
            space.map_or((point, direction), |pose| (pose.point(point), pose.direction(direction)));
        let is_along = |vector: Vec3| vector.cross(direction).length() <= RESOLUTION;
        self.tree.leaves(node).filter(|&leaf| self.tree.nodes[leaf].present).all(|leaf| {
            let (instance, pose) =
                (&self.tree.nodes[leaf].instance, self.system.world_pose(Body::new(leaf), solution));
            instance.form.iter().flat_map(|form| &form.templates).all(|template| {
                let pose = template.pose(&solution.values()[instance.first..], &pose);
                pose.is_ok_and(|pose| match template.kind {
                    _ if !template.is_round() => false,
                    ShapeKind::Sphere => is_along(pose.origin - point),
                    _ => is_along(pose.origin - point) && is_along(pose.z),
                })
            })
        })
    }

    /// By node. The solver leaves out a feature's turns of symmetry; those of a group show only in a solution.
    fn freedoms(&self) -> Vec<Freedom> {
        let mut freedoms = self.system.freedoms();
        freedoms.retain(|freedom| {
            let node = freedom.body.index();
            self.tree.nodes[node].present
                && !matches!(freedom.movement, Movement::Turn { point, direction }
                    if self.is_round_about(self.system.solution(), node, (point, direction)))
        });
        freedoms
    }

    /// Worked out when first asked for, since sampling never asks.
    pub(crate) fn warnings(&self) -> &[Warning] {
        self.warnings.get_or_init(|| {
            let freedoms = self.freedoms();
            let loose = freedoms.chunk_by(|a, b| a.body == b.body).map(|freedoms| {
                let node = &self.tree.nodes[freedoms[0].body.index()];
                let ways: Vec<String> = freedoms.iter().map(Freedom::to_string).collect();
                let message = format!("`{}` is not fully placed: it {}", node.name, joined(&ways));
                Warning { message, location: node.instance.entry.at.clone() }
            });
            self.records.warnings.iter().cloned().chain(loose).collect()
        })
    }

    fn conflicts(&self, skew: &BTreeMap<usize, Conflict>) -> Vec<Conflict> {
        let (solution, mut seen, mut explained) = (self.system.solution(), HashSet::new(), 0);
        let broken = self.system.constraints().filter(|id| !solution.holds(*id));
        let required: HashSet<_> = solution.failures().collect();
        let most = (EXPLAINING_BUDGET / self.records.origins.len().max(1)).max(FEWEST_EXPLAINED);
        let describe = |id: ConstraintId| {
            let origin = *self.records.origins.get(&id)?;
            let broken = self.statement(origin)?;
            if let Origin::Attach(node, _) | Origin::Position(node, _) | Origin::Mate(node, _) = origin
                && let Some(conflict) = skew.get(&node)
            {
                return seen.insert(Origin::Attach(node, usize::MAX)).then(|| conflict.clone());
            }
            seen.insert(origin).then_some(())?;
            let Opponents { against, is_minimal, is_proved } = match explained < most {
                true => self.opponents(id),
                false => {
                    Opponents { is_proved: self.system.is_impossible(id, solution), ..Opponents::default() }
                }
            };
            explained += usize::from(!against.is_empty());
            let sides = match origin {
                Origin::Rule(rule) => Some(
                    self.records.rules[rule]
                        .sides
                        .each_ref()
                        .map(|side| self.system.evaluate(side, solution))
                        .into(),
                ),
                _ => None,
            };
            let is_required = required.contains(&cellform_solver::Failure::Constraint(id));
            let is_equation = matches!(origin, Origin::Rule(rule) if self.records.rules[rule].comparison == Comparison::Equal);
            Some(Conflict { broken, against, is_minimal, is_proved, is_required, sides, is_equation })
        };
        broken.filter_map(describe).collect()
    }

    /// One statement may be several of the solver's constraints, and is redundant only if they all are.
    fn redundant(&self) -> Vec<Statement> {
        let (redundant, origins) = (self.system.redundant(), &self.records.origins);
        let needed = origins.iter().filter(|(id, _)| redundant.binary_search(id).is_err());
        let mut passed_over: HashSet<&Origin> = needed.map(|(_, origin)| origin).collect();
        let stated =
            redundant.iter().filter_map(|id| origins.get(id)).filter(|origin| passed_over.insert(origin));
        stated.filter_map(|origin| self.statement(*origin)).collect()
    }

    fn moved_stays(&self) -> Vec<MovedStay> {
        let moved = self.records.provenance.iter().enumerate().filter_map(|(number, provenance)| {
            let Provenance::Stay(from) = *provenance else { return None };
            let to = self.system.solution().values()[number];
            (!Comparison::Equal.holds(from, to)).then(|| {
                let (name, at) = self.tree.describe(number);
                MovedStay { name, location: at.clone(), from, to }
            })
        });
        moved.collect()
    }

    pub(crate) fn diagnose(&self) -> Result<Diagnosis> {
        let skew = self.skew_attachments();
        let conflicts = self.conflicts(&skew);
        // A misplaced feature spoils the dimensions that follow from it, which would hide the cause.
        if !conflicts.iter().any(|conflict| conflict.is_required && conflict.sides.is_none()) {
            self.start_solids()?;
        } else {
            self.check_given_numbers()?;
        }
        let freedoms = self.freedoms().into_iter();
        let mut freedoms = freedoms.filter(|freedom| !skew.contains_key(&freedom.body.index())).peekable();
        let features = self.tree.seeds().filter(|(_, node)| node.present).map(|(id, node)| Mobility {
            name: node.name.clone(),
            location: node.instance.entry.at.clone(),
            freedoms: std::iter::from_fn(|| freedoms.next_if(|freedom| freedom.body.index() == id)).collect(),
        });
        Ok(Diagnosis {
            features: features.collect(),
            redundant: self.redundant(),
            conflicts,
            moved: self.moved_stays(),
            flips: self.records.flips.clone(),
        })
    }
}

/// "a", "a and b", "a, b and c".
pub(super) fn joined(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}
