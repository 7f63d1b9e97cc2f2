//! What a search knows of a model. The searches see no geometry, only this.

use crate::linear::{Condition, Linear};
use crate::survey::{Lessons, Tie};

/// One reason why a point is invalid.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Violation {
    /// Says what is wrong, and is the same at every point where the same thing is.
    pub label: String,
    pub subject: Subject,
    /// How bad it is, roughly in millimetres. It falls to zero as most violations go away.
    pub size: f64,
    /// What would end it.
    pub ties: Vec<Tie>,
    /// Whether it is a wall that has some thickness, and so a condition without its ties.
    pub is_measured: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    /// The feature that suffers, then those to blame. The base is left out unless it is alone.
    Features(Vec<String>),
    /// A required constraint, by its place among the model's rules.
    Rule(usize),
}

impl Violation {
    pub fn is_same(&self, other: &Violation) -> bool {
        self.label == other.label && self.subject == other.subject
    }
}

impl Subject {
    pub fn overlaps(&self, other: &Subject) -> bool {
        match (self, other) {
            (Subject::Features(a), Subject::Features(b)) => a.iter().any(|name| b.contains(name)),
            _ => self == other,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Verdict {
    /// Evaluated and checked in full. Valid if the list is empty.
    Checked(Vec<Violation>),
    /// Required constraints fail, so no geometry was evaluated.
    Pruned(Vec<Violation>),
    /// The values give no model, as with a depth below zero.
    Unsolvable,
    /// The kernel could not certify its result.
    Refused,
}

impl Verdict {
    pub fn is_valid(&self) -> bool {
        matches!(self, Verdict::Checked(violations) if violations.is_empty())
    }

    /// `None` where nothing is known.
    pub fn violations(&self) -> Option<&[Violation]> {
        match self {
            Verdict::Checked(violations) | Verdict::Pruned(violations) => Some(violations),
            Verdict::Unsolvable | Verdict::Refused => None,
        }
    }

    /// The ties of the violations that need them.
    pub fn blamed(&self) -> impl Iterator<Item = &Tie> {
        let violations = self.violations().unwrap_or_default().iter();
        violations.filter(|violation| !violation.is_measured).flat_map(|violation| &violation.ties)
    }

    /// Whether the kernel ran.
    pub fn took_geometry(&self) -> bool {
        matches!(self, Verdict::Checked(_) | Verdict::Refused)
    }
}

/// A value of one parameter at which validity may change.
#[derive(Clone, Debug)]
pub(crate) struct Critical {
    pub value: f64,
    /// The features that come into contact, or the rule that begins or ceases to hold. `None` if
    /// anything may change.
    pub subject: Option<Subject>,
}

/// The axes that can do something about a violation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Levers {
    /// Those that move or size its features, or appear in its rule.
    pub direct: Vec<usize>,
    /// Those that can bring another feature into contact with them.
    pub nearby: Vec<usize>,
}

/// The verdict on a point, and the problem near it to first order.
pub(crate) struct Survey {
    pub verdict: Verdict,
    pub conditions: Vec<Condition>,
    /// Whether the conditions include walls and clearances.
    pub sees_geometry: bool,
    /// The axes that have no slopes, such as counts.
    pub stuck: Vec<usize>,
    pub objective: Option<Linear>,
}

impl Survey {
    /// One that knows nothing more.
    pub fn of(verdict: Verdict) -> Survey {
        Survey { verdict, conditions: Vec::new(), sees_geometry: false, stuck: Vec::new(), objective: None }
    }
}

pub(crate) trait Problem: Sync {
    /// Solves, evaluates and checks one point.
    fn validate(&self, point: &[f64]) -> Verdict;

    /// The same, and linearises. It adds what the verdict teaches to `lessons`.
    fn survey(&self, point: &[f64], lessons: &mut Lessons) -> Survey;

    /// How many samples are worth spending on bettering a repair that is already in hand.
    fn ration(&self) -> u64;

    /// The axes that bear on a subject according to the dependency graph.
    fn influence(&self, subject: &Subject) -> Vec<usize>;

    fn levers(&self, subject: &Subject) -> Levers;

    /// The critical values on the line through `point` along `axis`, ascending. Takes no geometry
    /// evaluation. The list may have gaps and false alarms: it guides the search and decides nothing.
    fn critical_values(&self, point: &[f64], axis: usize) -> Vec<Critical>;

    /// The user's objective: `None` without one, infinite where it has no value.
    fn objective(&self, point: &[f64]) -> Option<f64>;

    /// Whether reading the objective costs as much as a sample.
    fn objective_takes_geometry(&self) -> bool {
        false
    }
}
