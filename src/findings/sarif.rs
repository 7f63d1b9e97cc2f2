//! Findings as SARIF 2.1.0, which code review tools show beside the lines of a change.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use cellform::features::json::merged;
use cellform::features::{Error, Location};
use cellform::interactions::{Cause, Explanation};
use serde_json::{Value, json};

/// A path as a URI reference. Reviews find a file by its path from the working directory.
fn uri(file: &str) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let path = Path::new(file).strip_prefix(&here).unwrap_or(Path::new(file));
    let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = String::from(match (path.is_absolute(), text.starts_with('/')) {
        (false, _) => "",
        (true, true) => "file://",
        (true, false) => "file:///",
    });
    for byte in text.trim_start_matches("./").bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) || (byte == b':' && path.is_absolute()) {
            uri.push(byte.into());
        } else {
            // Writing to a string cannot fail.
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}

fn place(at: &Location) -> Value {
    let columns = at.excerpt().map(|(line, value)| {
        let [start, end] = [value.start, value.end].map(|byte| line[..byte].chars().count() + 1);
        json!({ "startColumn": start, "endColumn": end })
    });
    let region = merged(json!({ "startLine": at.line }), columns.unwrap_or_default());
    json!({ "physicalLocation": { "artifactLocation": { "uri": uri(&at.file) }, "region": region } })
}

fn result(rule: &str, level: &str, text: &str, at: Option<&Location>) -> Value {
    // Braces are placeholders in a message, and brackets start a link.
    let text = text.replace('{', "{{").replace('}', "}}").replace("](", "\\](");
    json!({ "ruleId": rule, "level": level, "message": { "text": text }, "locations": Vec::from_iter(at.map(place)) })
}

fn log(results: Vec<Value>) -> Value {
    let rules: BTreeSet<&str> = results.iter().filter_map(|result| result["ruleId"].as_str()).collect();
    let rules: Vec<Value> = rules
        .into_iter()
        .map(|id| json!({ "id": id, "shortDescription": { "text": id.replace('_', " ") } }))
        .collect();
    let driver = json!({ "name": "cellform", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{ "tool": { "driver": driver }, "columnKind": "unicodeCodePoints", "results": results }],
    })
}

/// A file that cannot be read is a finding in a review too.
pub fn of_error(error: &Error) -> Value {
    let hint = error.suggestion().map(|name| format!("; did you mean `{name}`?")).unwrap_or_default();
    log(vec![result(error.kind().name(), "error", &format!("{}{hint}", error.message()), error.location())])
}

/// One result for each cause, at the value to change.
pub fn of_findings<'a>(explained: &Explanation<'a>) -> Value {
    let of_cause = |cause: &Cause<'a>| {
        let also = cause.consequences().into_iter().map(|finding| format!("Also: {finding}"));
        let help = explained.help(cause).into_iter().map(|reaction| format!("Help: {reaction}"));
        let text: Vec<String> = [cause.to_string()].into_iter().chain(also).chain(help).collect();
        let common = result(
            cause.main().kind(),
            cause.severity().name(),
            &text.join("\n"),
            Some(explained.culprit(cause).0),
        );
        let identity = format!("{} {}", cause.main().kind(), cause.main().features().join(" "));
        let more = json!({
            "relatedLocations": [place(cause.location())],
            "partialFingerprints": { "finding/v1": identity },
            "properties": { "tags": cause.kinds() },
        });
        merged(common, more)
    };
    let warnings = explained
        .model_warnings()
        .map(|(kind, own)| result(kind, "warning", &own.message, Some(&own.location)));
    log(explained.causes().iter().map(of_cause).chain(warnings).collect())
}
