//! How the program ends when it cannot do what it was asked.

use std::process::ExitCode;

use cellform::features::Error as ModelError;
use cellform::interactions::Refusal;
use serde_json::{Value, json};

use crate::output;

pub const BAD_INPUT: u8 = 2;
const REFUSED: u8 = 3;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[cfg(feature = "exchange")]
    #[error("{0}")]
    Unexportable(String),
    #[error("{0}")]
    Usage(String),
    #[error("cannot write {target}: {cause}")]
    Write { target: String, cause: std::io::Error },
}

impl From<cellform::Error> for Failure {
    fn from(error: cellform::Error) -> Failure {
        match error {
            cellform::Error::Model(error) => Failure::Model(error),
            cellform::Error::Refused(refusal) => Failure::Refused(refusal),
            other => Failure::Usage(other.to_string()),
        }
    }
}

impl Failure {
    /// Tells people on standard error and, if asked, programs on standard output.
    pub fn report(&self, as_json: bool) -> ExitCode {
        output::note(format_args!("error: {self}"));
        let location = match self {
            Failure::Model(error) => error.location(),
            Failure::Refused(refusal) => refusal.location(),
            _ => None,
        };
        location.and_then(crate::findings::text::excerpt_of_error).into_iter().for_each(output::note);
        if as_json {
            // The status and the line above still tell of the failure if this cannot be written.
            let _ = output::print_json(&json!({ "error": self.json() }));
        }
        ExitCode::from(self.status())
    }

    fn status(&self) -> u8 {
        match self {
            Failure::Refused(_) => REFUSED,
            #[cfg(feature = "exchange")]
            Failure::Unexportable(_) => REFUSED,
            _ => BAD_INPUT,
        }
    }

    fn json(&self) -> Value {
        match self {
            Failure::Model(error) => json!({
                "kind": error.kind().name(),
                "message": error.message(),
                "file": error.location().map(|at| &*at.file),
                "line": error.location().map(|at| at.line),
                "name": error.name(),
                "suggestion": error.suggestion(),
            }),
            Failure::Refused(refusal) => {
                json!({ "kind": "refused", "message": self.to_string(), "features": refusal.features,
"file": refusal.location().map(|at| &*at.file), "line": refusal.location().map(|at| at.line) })
            }
            #[cfg(feature = "exchange")]
            Failure::Unexportable(message) => {
                json!({ "kind": "refused", "message": message, "features": [] })
            }
            Failure::Usage(message) => json!({ "kind": "usage", "message": message }),
            Failure::Write { .. } => json!({ "kind": "io", "message": self.to_string() }),
        }
    }
}

#[cfg(test)]
mod tests {
    use cellform::kernel::Vec3;
    use cellform::{Checker, FeatureSpec, Model};

    use super::*;

    #[test]
    fn a_refusal_says_what_nearly_touches_what() {
        let text = "format = 1\n\n[[feature]]\nname = 'bar'\nclass = 'block'\nlength = 9\nwidth = 9\nheight = 4\n\n\
                    [[feature]]\nname = 'ball'\nclass = 'sphere'\nradius = 1\nat = [4, 4, 5.0000003]\n";
        let solved = Model::parse(text).unwrap().solve().unwrap();
        let owners = [0, 1].map(cellform::kernel::OwnerId::new).to_vec();
        let cause = cellform::kernel::Error::Uncertified { check: "a test".into(), owners, near: Vec3::ZERO };
        let failure = Failure::from(Refusal::new(solved.parts().next().unwrap(), cause));
        let message = failure.to_string();
        assert!(message.contains("bar.top (line 3) is nearly tangent to ball."), "{message}");
        assert!(message.contains("(line 10), but off by 3.0e-7 mm"), "{message}");
        assert_eq!(failure.json()["line"], 10);
    }

    #[test]
    fn a_refusal_exits_3_and_names_its_features() {
        let ball = FeatureSpec::new("ball", "sphere").set("radius", 1);
        let solved = Model::builder().feature(ball).build().unwrap().solve().unwrap();
        let ball = solved.find("ball").unwrap().id();
        let failure = Failure::from(Checker::new(solved).unwrap().nudge(ball, Vec3::X * 1e9).unwrap_err());
        assert_eq!((failure.status(), &failure.json()["features"]), (3, &json!(["ball"])));
    }
}
