//! `cellform graph`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use cellform::features::{Feature, Solved};
use cellform::interactions::Relation;
use cellform::kernel::Nature;
use cellform::{Interaction, Report};
use serde_json::{Value, json};

use super::{Shared, Verdict};
use crate::destination::Destination;
use crate::failure::Failure;
use crate::output::{print, print_json, printable};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
    /// Draw only one of the two graphs
    #[arg(long, value_enum, value_name = "GRAPH")]
    only: Option<Graph>,
    /// Write the DOT text here instead of printing it
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Graph {
    Dependencies,
    Interactions,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let model = shared.open(&arguments.file)?;
    let destination = |path| Destination::for_file(path, &["dot", "gv"], model.files(), shared.json);
    let destination = arguments.output.as_deref().map(destination).transpose()?;
    let solved = model.solve()?;
    let (mut clusters, mut fields) = (Vec::new(), json!({}));
    if arguments.only != Some(Graph::Interactions) {
        clusters.push(dependencies(&solved));
        let edge = |(from, to, kind): (Feature, Feature, &str)| json!({ "from": from.name(), "to": to.name(), "kind": kind });
        fields["dependencies"] = dependency_edges(&solved).map(edge).collect();
    }
    if arguments.only != Some(Graph::Dependencies) {
        let evaluation = cellform::Evaluation::new(solved.clone())?;
        let report = evaluation.check()?;
        let relations = evaluation.relations(&report);
        clusters.push(interactions(&solved, &report, &relations));
        fields["relations"] = relations.iter().map(Relation::to_json).collect::<Value>();
        fields["interactions"] =
            report.interactions.iter().map(cellform::Interaction::to_json).collect::<Value>();
    }
    let style = "  rankdir=BT\n  fontname=sans\n  node [shape=box, fontname=sans]\n  edge [fontname=sans, fontsize=10]\n";
    let dot = format!("digraph model {{\n{style}{}}}\n", clusters.concat());
    destination.iter().try_for_each(|destination| destination.write(dot.as_bytes()))?;
    match destination {
        _ if shared.json => print_json(&fields),
        Some(destination) if destination.is_standard() => Ok(()),
        Some(destination) => print(|out| writeln!(out, "Wrote {}.", destination.path().display())),
        None => print(|out| out.write_all(dot.as_bytes())),
    }?;
    Ok(Verdict::Fine)
}

/// Lines of text as one DOT string. Graphviz also expands entities such as `&lt;` in plain labels.
fn label(lines: &[&str]) -> String {
    let escape =
        |line: &&str| printable(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join("\\n"))
}

/// Nodes are numbered, with `prefix` to keep the two graphs apart, so that names appear only in labels.
fn cluster(
    title: &str,
    prefix: char,
    solved: &Solved,
    edges: impl Iterator<Item = (usize, usize, String)>,
) -> String {
    let nodes = solved.features().map(|feature| {
        let fill = if feature.nature() == Nature::Add { ", style=filled, fillcolor=gray88" } else { "" };
        format!(
            "    {prefix}{} [label={}{fill}]\n",
            feature.id().index(),
            label(&[feature.name(), feature.class().name()])
        )
    });
    let edges =
        edges.map(|(from, to, attributes)| format!("    {prefix}{from} -> {prefix}{to} [{attributes}]\n"));
    format!(
        "  subgraph cluster_{title} {{\n    label={title}\n{}  }}\n",
        nodes.chain(edges).collect::<String>()
    )
}

fn dependency_edges(solved: &Solved) -> impl Iterator<Item = (Feature<'_>, Feature<'_>, &'static str)> {
    solved.features().flat_map(|feature| {
        feature.depends_on().map(move |other| {
            let is_attached = feature.attachments().any(|(_, target)| target.feature().id() == other.id());
            (feature, other, if is_attached { "attached" } else { "placed" })
        })
    })
}

fn dependencies(solved: &Solved) -> String {
    let edges = dependency_edges(solved).map(|(from, to, kind)| {
        (
            from.id().index(),
            to.id().index(),
            format!("style={}", if kind == "attached" { "solid" } else { "dashed" }),
        )
    });
    cluster("dependencies", 'd', solved, edges)
}

fn interactions<'a>(solved: &Solved, report: &'a Report, relations: &[Relation]) -> String {
    let pairs = |found: &'a Interaction| found.caused_by.iter().map(|cause| [cause, &found.feature]);
    let forbidden: BTreeSet<[&String; 2]> =
        report.forbidden().flat_map(pairs).flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    let edges = relations.iter().filter_map(|relation| {
        let kind = format!("{} {}", relation.type_name(), relation.mode_name());
        let mut lines = vec![kind.as_str()];
        lines.extend(relation.classes.iter().map(|class| class.name()));
        lines.extend(relation.is_general().then_some("general"));
        let colour = match forbidden.contains(&[&relation.active, &relation.passive]) {
            true => "red3",
            false if relation.is_general() => "gray45",
            false => "black",
        };
        let [from, to] = [&relation.active, &relation.passive]
            .map(|name| solved.find(name).map(|feature| feature.id().index()));
        Some((from?, to?, format!("label={}, color={colour}, fontcolor={colour}", label(&lines))))
    });
    cluster("interactions", 'i', solved, edges)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(label(&["a\"]; x\\N\n", "&lt;"]), r#""a\"]; x\\N \n&amp;lt;""#);
    }
}
