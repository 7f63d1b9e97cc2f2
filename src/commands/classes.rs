//! `cellform classes`.

use std::io::{self, Write};
use std::path::PathBuf;

use cellform::features::{Class, ClassFace, ClassParameter};
use cellform::kernel::Nature;
use cellform::{InteractionClass, Model};
use serde_json::{Value, json};

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::{print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// The class to describe [default: list them all]
    name: Option<String>,
    #[command(flatten)]
    source: Source,
}

/// Where classes come from, beside the built-in library.
#[derive(clap::Args)]
pub struct Source {
    /// Add the classes that this model or library file defines or includes
    #[arg(short, long)]
    file: Option<PathBuf>,
}

impl Source {
    pub fn open(&self, shared: &Shared) -> Result<Model, Failure> {
        self.file.as_ref().map_or_else(|| Ok(Model::builder().build()?), |file| shared.open(file))
    }
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    if let Some(file) = arguments.name.as_ref().filter(|name| name.to_lowercase().ends_with(".toml")) {
        return Err(Failure::Usage(format!("for the classes of a file, write `--file {file}`")));
    }
    let model = arguments.source.open(shared)?;
    let usable: Vec<&Class> = model.classes().filter(|class| is_usable(class)).collect();
    match (arguments.name.as_ref().map(|name| model.class(name)).transpose()?, shared.json) {
        (Some(class), true) => print_json(&json(class)),
        (Some(class), false) => print(|out| describe(out, class)),
        (None, true) => print_json(&json!({ "classes": usable.into_iter().map(json).collect::<Value>() })),
        (None, false) => print(|out| {
            let rows = usable
                .iter()
                .map(|class| [class.name(), nature(class), class.description()].map(String::from));
            table(out, "", rows.collect())?;
            writeln!(out, "\n`cellform classes NAME` describes one.")
        }),
    }?;
    Ok(Verdict::Fine)
}

/// `import` is abstract only until an entry gives it a file.
fn is_usable(class: &Class) -> bool {
    !class.is_abstract() || class.shapes().any(|shape| shape == "import")
}

fn nature(class: &Class) -> &'static str {
    match class.nature() {
        Some(Nature::Add) => "add",
        Some(Nature::Remove) => "remove",
        None if class.members().next().is_some() => "compound",
        None => "either",
    }
}

fn allowed(class: &Class) -> Vec<&'static str> {
    InteractionClass::ALL.iter().filter(|&&other| class.allows(other)).map(|other| other.name()).collect()
}

fn json(class: &Class) -> Value {
    let parameter = |parameter: &ClassParameter| {
        json!({
            "name": parameter.name(),
            "kind": parameter.kind(),
            "default": parameter.default(),
            "min": parameter.min(),
            "max": parameter.max(),
            "between": parameter.between(),
            "fixed": parameter.is_fixed(),
            "description": parameter.description(),
        })
    };
    let face = |face: &ClassFace| json!({ "name": face.name, "boundary": face.boundary.name(), "opening": face.opening });
    let aliases = class.member_faces().map(|(name, target)| json!({ "name": name, "target": target }));
    let members = class.members().map(|(name, class)| json!({ "name": name, "class": class }));
    let handles = class.handles().map(|(name, kind)| json!({ "name": name, "kind": kind.name() }));
    let defined = Some(class.location()).filter(|_| !class.is_built_in());
    json!({
        "name": class.name(),
        "description": class.description(),
        "extends": class.parent().map(Class::name),
        "abstract": class.is_abstract(),
        "nature": nature(class),
        "shapes": class.shapes().collect::<Value>(),
        "parameters": class.parameters().iter().map(parameter).collect::<Value>(),
        "extra_keys": class.extra_keys().collect::<Value>(),
        "faces": class.faces().iter().map(face).chain(aliases).collect::<Value>(),
        "members": members.collect::<Value>(),
        "measured": class.measured().collect::<Value>(),
        "allowed": allowed(class),
        "constraints": class.constraints().collect::<Value>(),
        "handles": handles.collect::<Value>(),
        "file": defined.map(|at| &*at.file),
        "line": defined.map(|at| at.line),
    })
}

/// All that there is to say of a parameter beside its name and kind.
pub fn remarks(parameter: &ClassParameter) -> String {
    let remarks = [
        Some(parameter.description().to_owned()).filter(|text| !text.is_empty()),
        parameter
            .default()
            .map(|value| format!("{} {value}", if parameter.is_fixed() { "always" } else { "default" })),
        parameter.min().map(|min| format!("at least {min}")),
        parameter.max().map(|max| format!("at most {max}")),
        parameter.between().map(|[a, b]| format!("follows when {a} and {b} are attached")),
    ];
    remarks.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

fn table<const N: usize>(out: &mut dyn Write, indent: &str, rows: Vec<[String; N]>) -> io::Result<()> {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    rows.iter().try_for_each(|row| {
        let cells: Vec<String> = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.chars().count()))
            .collect();
        writeln!(out, "{indent}{}", cells.join("  ").trim_end())
    })
}

fn section<const N: usize>(
    out: &mut dyn Write,
    title: &str,
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<()> {
    let rows: Vec<_> = rows.collect();
    if rows.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n{title}")?;
    table(out, "  ", rows)
}

fn describe(out: &mut dyn Write, class: &Class) -> io::Result<()> {
    let colon = if class.description().is_empty() { "" } else { ": " };
    writeln!(out, "{}{colon}{}\n", class.name(), class.description())?;
    let ancestors = std::iter::successors(class.parent(), |class| class.parent()).map(Class::name);
    let facts = [
        ("nature", nature(class).to_owned()),
        ("abstract", if is_usable(class) { "" } else { "it can only be extended" }.to_owned()),
        ("extends", ancestors.collect::<Vec<_>>().join(", ")),
        ("shape", class.shapes().collect::<Vec<_>>().join(" + ")),
        ("also takes", class.extra_keys().collect::<Vec<_>>().join(", ")),
        ("measured", class.measured().collect::<Vec<_>>().join(", ")),
        ("allows", allowed(class).join(", ")),
        ("defined", if class.is_built_in() { String::new() } else { class.location().to_string() }),
    ];
    let facts = facts.into_iter().filter(|(_, fact)| !fact.is_empty());
    table(out, "  ", facts.map(|(label, fact)| [label.to_owned(), fact]).collect())?;

    let parameters = class.parameters().iter();
    section(out, "Parameters", parameters.map(|p| [p.name().into(), p.kind().into(), remarks(p)]))?;
    let opening = if class.nature() == Some(Nature::Add) { "seat" } else { "opening" };
    let faces = class.faces().into_iter().map(|face| {
        [face.name, face.boundary.to_string(), if face.opening { opening } else { "wall" }.into()]
    });
    section(out, "Faces", faces)?;
    section(out, "Faces", class.member_faces().map(|(name, target)| [name.into(), format!("is {target}")]))?;
    section(
        out,
        "Members",
        class.members().map(|(name, class)| [name, class.unwrap_or("group")].map(String::from)),
    )?;
    section(out, "Constraints", class.constraints().map(|text| [text.to_owned()]))?;
    section(out, "Handles", class.handles().map(|(name, kind)| [name.into(), kind.to_string()]))
}
