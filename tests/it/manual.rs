//! Runs the commands that the manual shows, and follows its links.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Run, path, program};

fn pages() -> Vec<PathBuf> {
    let docs = path("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|file| file.extension().is_some_and(|end| end == "md")).chain([path("README.md")]).collect()
}

/// Each fenced block's language and text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// What follows a command is an excerpt of its output. Returns the number of commands.
fn run_transcript(transcript: &str, folder: &Path) -> usize {
    let commands: Vec<&str> = transcript.split("$ cellform ").skip(1).collect();
    for (command, excerpt) in commands.iter().map(|step| step.split_once('\n').unwrap()) {
        let quoted = command.split('"').enumerate();
        let arguments: Vec<&str> = quoted
            .flat_map(|(k, part)| if k % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
            .collect();
        let run = Run::from(program(&arguments).current_dir(folder).output().unwrap());
        assert_eq!(run.status, i32::from(excerpt.contains("is invalid")), "{command}: {}", run.err);
        let mut lines = run.out.lines();
        for expected in excerpt.lines() {
            assert!(
                lines.any(|line| line == expected),
                "{command} does not print `{expected}`:\n{}",
                run.out
            );
        }
    }
    commands.len()
}

#[test]
#[cfg(feature = "exchange")]
fn the_tutorial_goes_as_it_says() {
    let (folder, mut model) = (tempfile::tempdir().unwrap(), String::new());
    for (language, text) in blocks(&fs::read_to_string(path("docs/tutorial.md")).unwrap()) {
        if language == "toml" {
            model += text;
            fs::write(folder.path().join("plate.toml"), &model).unwrap();
        } else {
            assert!(run_transcript(text, folder.path()) > 0);
        }
    }
    assert!(fs::read_to_string(folder.path().join("plate.step")).unwrap().contains("CYLINDRICAL_SURFACE"));
}

/// The files below `examples/`, each by its path from the checkout.
fn examples() -> Vec<String> {
    let (mut files, mut folders) = (Vec::new(), vec!["examples".to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in path(&folder).read_dir().unwrap().map(Result::unwrap) {
            let list = if entry.path().is_dir() { &mut folders } else { &mut files };
            list.push(format!("{folder}/{}", entry.file_name().to_str().unwrap()));
        }
    }
    files
}

#[test]
fn the_readme_shows_what_the_program_prints() {
    let (page, folder) = (fs::read_to_string(path("README.md")).unwrap(), tempfile::tempdir().unwrap());
    for file in examples() {
        let copy = folder.path().join(&file);
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(path(&file), copy).unwrap();
    }
    let transcripts = blocks(&page).filter(|block| block.0 == "console");
    assert!(transcripts.map(|(_, text)| run_transcript(text, folder.path())).sum::<usize>() > 0);
}

#[test]
fn the_gallery_shows_every_example() {
    let page = fs::read_to_string(path("docs/gallery.md")).unwrap();
    let is_support = |file: &String| file.contains("/library/") || file.contains("/parts/");
    for model in examples().iter().filter(|file| file.ends_with(".toml") && !is_support(file)) {
        assert!(page.contains(&format!("(../{model})")), "{model}");
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(target.exists() && (heading.is_empty() || has_heading()), "{}: {link}", page.display());
        }
    }
}
