//! The commands, one to a file, and the options that they share.

mod bench;
mod cells;
mod check;
mod classes;
mod completions;
#[cfg(feature = "exchange")]
mod diff;
mod dof;
#[cfg(feature = "exchange")]
mod export;
mod faces;
mod graph;
mod map;
mod measure;
mod new;
mod recognize;
mod repair;
mod schema;
mod space;
#[cfg(feature = "studio")]
mod studio;
mod sweep;

use std::path::Path;

use cellform::Model;
use clap::{Args, Subcommand};

use crate::failure::Failure;

const MAX_THREADS: i64 = 4096;

#[derive(Subcommand)]
pub enum Command {
    /// Evaluate a model and list its cells
    Cells(cells::Arguments),
    /// Give the mass, centroid, inertia and bounds of each part
    Measure(measure::Arguments),
    /// Find the interactions between features and say whether the model is valid
    Check(check::Arguments),
    /// Change variant parameters as little as possible to make the model valid
    Repair(repair::Arguments),
    /// List the freedom that features have left, redundant constraints and conflicts
    Dof(dof::Arguments),
    /// Show where the model is valid along one parameter, or draw it for two
    Map(map::Arguments),
    /// Validate random points of the variant space and stream the results
    Sweep(sweep::Arguments),
    /// Write the dependency and interaction graphs as DOT
    Graph(graph::Arguments),
    /// Write the material as STEP, 3MF, STL or glTF, a section as DXF or SVG, or a picture as PNG
    #[cfg(feature = "exchange")]
    Export(export::Arguments),
    /// Show the material that was added and removed between two models or STEP files
    #[cfg(feature = "exchange")]
    Diff(diff::Arguments),
    /// List the faces of imported solids, and what was healed in them
    Faces(faces::Arguments),
    /// Turn a STEP file into a model of features, certified to be the same solid
    #[command(alias = "recognise")]
    Recognize(recognize::Arguments),
    /// Edit the model in a browser, by dragging its features
    #[cfg(feature = "studio")]
    Studio(studio::Arguments),
    /// Time evaluation, an edit and sampling
    Bench(bench::Arguments),
    /// List the feature classes, or describe one
    Classes(classes::Arguments),
    /// Write a commented starter model, or save a model as a part family
    New(new::Arguments),
    /// Print a JSON Schema of model files, for editors
    Schema(schema::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Shared {
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
    /// Make leaks, break-outs, knife edges and thin walls errors, as `strict = true` in the file does
    #[arg(long, global = true)]
    strict: bool,
    /// Fix a parameter for this run (repeatable)
    #[arg(long = "set", global = true, value_name = "NAME=VALUE", value_parser = assignment)]
    settings: Vec<(String, String)>,
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("there is no `=` after the name")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

impl Shared {
    /// Reads a model and applies `--set` and `--strict`.
    pub fn open(&self, file: &Path) -> Result<Model, Failure> {
        self.with_settings(Model::open(file)?)
    }

    fn with_settings(&self, model: Model) -> Result<Model, Failure> {
        let model = if self.strict { model.strict()? } else { model };
        Ok(self.settings.iter().try_fold(model, |model, (name, value)| model.with_setting(name, value))?)
    }
}

/// How a command that ran to its end turned out.
#[derive(Clone, Copy)]
pub enum Verdict {
    Fine,
    /// The model is invalid, or no repair was found.
    Invalid,
}

pub fn run(command: Command, shared: &Shared) -> Result<Verdict, Failure> {
    // Left alone, the pool starts only when there is parallel work, which a small model never has.
    if let Some(threads) = shared.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global()
            .map_err(|cause| Failure::Usage(format!("cannot start {threads} threads: {cause}")))?;
    }
    match command {
        Command::Cells(arguments) => cells::run(&arguments, shared),
        Command::Measure(arguments) => measure::run(&arguments, shared),
        Command::Check(arguments) => check::run(&arguments, shared),
        Command::Repair(arguments) => repair::run(&arguments, shared),
        Command::Dof(arguments) => dof::run(&arguments, shared),
        Command::Map(arguments) => map::run(&arguments, shared),
        Command::Sweep(arguments) => sweep::run(&arguments, shared),
        Command::Graph(arguments) => graph::run(&arguments, shared),
        #[cfg(feature = "exchange")]
        Command::Export(arguments) => export::run(&arguments, shared),
        #[cfg(feature = "exchange")]
        Command::Diff(arguments) => diff::run(&arguments, shared),
        Command::Recognize(arguments) => recognize::run(&arguments, shared),
        Command::Faces(arguments) => faces::run(&arguments, shared),
        #[cfg(feature = "studio")]
        Command::Studio(arguments) => studio::run(&arguments, shared),
        Command::Bench(arguments) => bench::run(&arguments, shared),
        Command::Classes(arguments) => classes::run(&arguments, shared),
        Command::New(arguments) => new::run(&arguments, shared),
        Command::Schema(arguments) => schema::run(&arguments, shared),
        Command::Completions(arguments) => completions::run(&arguments, shared),
    }
}
