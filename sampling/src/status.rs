//! The verdict on one point, as maps and sweeps report it.

use crate::problem::Verdict;

/// What a model is at one point of its variant space.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Valid.
    Valid,
    /// Invalid, with a short label for each violation, such as `topologic: hole (side)`. Where a
    /// required rule fails, the geometry is not looked at.
    Invalid(Vec<String>),
    /// The values give no model, as with a depth below zero.
    Unsolvable,
    /// The kernel could not certify its result.
    Refused,
}

impl Status {
    /// The name in CSV and JSON output.
    pub fn name(&self) -> &'static str {
        match self {
            Status::Valid => "valid",
            Status::Invalid(_) => "invalid",
            Status::Unsolvable => "unsolvable",
            Status::Refused => "refused",
        }
    }

    /// The labels of the violations, if any are known.
    pub fn violations(&self) -> &[String] {
        if let Status::Invalid(labels) = self { labels } else { &[] }
    }

    /// The labels in one text, as in a sweep's table.
    pub fn summary(&self) -> String {
        self.violations().join("; ")
    }

    pub(crate) fn of(verdict: Verdict) -> Status {
        match verdict {
            _ if verdict.is_valid() => Status::Valid,
            Verdict::Checked(found) | Verdict::Pruned(found) => {
                Status::Invalid(found.into_iter().map(|violation| violation.label).collect())
            }
            Verdict::Unsolvable => Status::Unsolvable,
            Verdict::Refused => Status::Refused,
        }
    }
}
