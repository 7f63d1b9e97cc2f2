//! Findings as people read them: one for each cause, over the lines that it is about.

use std::io::{self, IsTerminal, Write};

use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use cellform::features::Location;
use cellform::interactions::{Adviser, Cause, Explanation, Severity};
use cellform::{Evaluation, Model, Report};

use crate::output::count;

/// More consequences of one cause are counted instead.
const MOST_CONSEQUENCES: usize = 3;

/// Whether a stream is a terminal that wants colour, by the conventions of `NO_COLOR` and `CLICOLOR_FORCE`.
fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty() && value != "0");
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    !is_set("NO_COLOR") && (is_set("CLICOLOR_FORCE") || (stream.is_terminal() && !is_dumb))
}

/// The STEP file that a location stands for. Its model is made up, so there is no line to show or to change.
fn step_file(at: &Location) -> Option<&str> {
    let name = at.file.strip_prefix('<')?.strip_suffix('>')?;
    let (_, extension) = name.rsplit_once('.')?;
    ["step", "stp"].iter().any(|own| own.eq_ignore_ascii_case(extension)).then_some(name)
}

/// In the form that editors link to a line.
fn write_heading(out: &mut dyn Write, cause: &Cause) -> io::Result<()> {
    let colour = match cause.severity() {
        Severity::Error => AnsiColor::BrightRed,
        Severity::Warning => AnsiColor::Yellow,
        _ => AnsiColor::BrightCyan,
    };
    let style = if wants_colour(&io::stdout()) { colour.on_default().bold() } else { Style::new() };
    let (level, kinds) = (cause.severity().name(), cause.kinds().join(", "));
    let place = step_file(cause.location()).map_or_else(|| cause.location().to_string(), String::from);
    writeln!(out, "{place}: {style}{level}{style:#}: {cause} [{kinds}]")
}

/// A line of source with a caret under the value that a location points at.
fn excerpt(
    at: &Location,
    label: Option<&str>,
    severity: Severity,
    stream: &impl IsTerminal,
) -> Option<String> {
    let (line, value) = at.excerpt()?;
    let level = if severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let snippet = Snippet::source(line)
        .line_start(at.line as usize)
        .annotation(AnnotationKind::Primary.span(value).label(label));
    let renderer = if wants_colour(stream) { Renderer::styled() } else { Renderer::plain() };
    Some(renderer.render(&[Group::with_level(level).element(snippet)]))
}

/// For standard error: the line that a model could not be read past.
pub fn excerpt_of_error(at: &Location) -> Option<String> {
    excerpt(at, None, Severity::Error, &io::stderr())
}

/// A heading for each cause of an error.
pub fn write_errors(
    out: &mut dyn Write,
    model: &Model,
    evaluation: &Evaluation,
    report: &Report,
) -> io::Result<()> {
    let causes = Adviser::new(evaluation, model, report).causes();
    causes
        .iter()
        .filter(|cause| cause.severity() == Severity::Error)
        .try_for_each(|cause| write_heading(out, cause))
}

fn write_cause<'a>(out: &mut dyn Write, explained: &Explanation<'a>, cause: &Cause<'a>) -> io::Result<()> {
    write_heading(out, cause)?;
    let is_editable = step_file(cause.location()).is_none();
    if cause.severity() != Severity::Note && is_editable {
        let (at, label) = explained.culprit(cause);
        if at.file != cause.location().file {
            writeln!(out, "  in {}:", at.file)?;
        }
        excerpt(at, label.as_deref(), cause.severity(), &io::stdout())
            .iter()
            .try_for_each(|lines| writeln!(out, "{lines}"))?;
    }
    let consequences = cause.consequences();
    consequences.iter().take(MOST_CONSEQUENCES).try_for_each(|finding| writeln!(out, "  also: {finding}"))?;
    if let Some(more @ 1..) = consequences.len().checked_sub(MOST_CONSEQUENCES) {
        writeln!(out, "  also: findings on {}", count(more, "more feature"))?;
    }
    explained
        .help(cause)
        .iter()
        .filter(|_| is_editable)
        .try_for_each(|reaction| writeln!(out, "  help: {reaction}"))
}

/// Every cause, and then the verdict.
pub fn write(out: &mut dyn Write, explained: &Explanation) -> io::Result<()> {
    explained.causes().iter().try_for_each(|cause| write_cause(out, explained, cause))?;
    for warning in explained.evaluation().solved().warnings() {
        writeln!(out, "{}: warning: {}", warning.location, warning.message)?;
    }
    let of =
        |severity: Severity| explained.causes().iter().filter(|cause| cause.severity() == severity).count();
    match (of(Severity::Error), of(Severity::Warning)) {
        (0, 0) => writeln!(out, "The model is valid."),
        (0, warnings) => writeln!(
            out,
            "The model is valid, with {} that --strict would not let pass.",
            count(warnings, "warning")
        ),
        (errors, _) => writeln!(out, "The model is invalid: {}.", count(errors, "error")),
    }
}
