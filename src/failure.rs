//! How the program ends when it cannot do what it was asked.

pub use cellform::AnyError as Failure;
use serde_json::json;

use crate::output;

pub const BAD_INPUT: u8 = 2;
const REFUSED: u8 = 3;

/// Tells people on standard error and, if asked, programs on standard output. Returns the exit status.
pub fn report(failure: &Failure, as_json: bool) -> u8 {
    output::note(format_args!("error: {failure}"));
    failure.location().and_then(crate::findings::text::excerpt_of_error).into_iter().for_each(output::note);
    if as_json {
        // The status and the line above still tell of the failure if this cannot be written.
        let _ = output::print_json(&json!({ "error": failure.to_json() }));
    }
    status(failure)
}

fn status(failure: &Failure) -> u8 {
    if failure.is_refusal() { REFUSED } else { BAD_INPUT }
}

#[cfg(test)]
mod tests {
    use cellform::interactions::Refusal;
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
        assert_eq!(failure.to_json()["line"], 10);
    }

    #[test]
    fn a_refusal_exits_3_and_names_its_features() {
        let ball = FeatureSpec::new("ball", "sphere").set("radius", 1);
        let solved = Model::builder().feature(ball).build().unwrap().solve().unwrap();
        let ball = solved.find("ball").unwrap().id();
        let failure = Failure::from(Checker::new(solved).unwrap().nudge(ball, Vec3::X * 1e9).unwrap_err());
        assert_eq!((status(&failure), &failure.to_json()["features"]), (3, &json!(["ball"])));
    }
}
