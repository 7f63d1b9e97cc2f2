//! What `-o` does to the files that are there already.

use std::fs::{self, File, OpenOptions, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};
use std::path::PathBuf;
use std::process::Command;

use crate::support::{Run, program};

const MODEL: &str = "format = 1
include = ['library.toml']
[parameters]
x = { value = 1, variant = true, min = 0, max = 4 }
y = { value = 1, variant = true, min = 1, max = 2 }
[[feature]]
name = 'slab'
class = 'slab'
length = 9
width = 9
height = 'y'
[[constraint]]
rule = 'x >= 2'
";

/// Each command that writes, with the extension of its file and the way that the file starts.
const WRITERS: [(&str, &str, &str); 6] = [
    ("repair model.toml", "toml", "format = 1"),
    ("graph model.toml", "dot", "digraph"),
    ("map model.toml x y", "svg", "<svg"),
    ("export model.toml --format step", "step", "ISO-10303-21;"),
    ("diff model.toml model.toml --set y=2", "step", "ISO-10303-21;"),
    ("recognize part.step", "toml", "#"),
];
/// One that saves a model, and one that writes another kind of file.
const KINDS: [&str; 2] = ["repair model.toml", "graph model.toml"];

/// A model with an include, and the same solid as a STEP file.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("model.toml", MODEL);
        folder.write("library.toml", "format = 1\n[class.slab]\nextends = 'block'\n");
        assert_eq!(folder.run("export model.toml -o part.step").status, 0);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = program(&line.split(' ').collect::<Vec<_>>());
        command.current_dir(self.0.path());
        command
    }

    fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    fn refuses(&self, line: &str, complaint: &str) {
        let done = self.run(line);
        assert!(done.status == 2 && done.err.contains(complaint), "{line}: {}", done.err);
    }
}

#[test]
fn a_dash_is_standard_output_and_gets_the_file_alone() {
    let folder = Folder::new();
    for (command, extension, start) in WRITERS {
        assert_eq!(folder.run(&format!("{command} -o out.{extension}")).status, 0, "{command}");
        let done = folder.run(&format!("{command} -o -"));
        assert_eq!((done.status, &done.out), (0, &folder.read(&format!("out.{extension}"))), "{command}");
        assert!(done.out.starts_with(start), "{command}: {}", done.out);
        folder.refuses(&format!("{command} -o - --json"), "standard output");
    }
    assert!(folder.run("repair model.toml -o -").err.contains("x: 1 -> 2"));
    assert_eq!(folder.run("new -").out, folder.run("new").out);
    assert!(!folder.path("-").exists());
}

#[test]
fn an_open_descriptor_is_added_to() {
    let folder = Folder::new();
    symlink("/dev/stdout", folder.path("link")).unwrap();
    for command in KINDS {
        let expected = format!("earlier\n{}", folder.run(&format!("{command} -o -")).out);
        for name in ["/dev/stdout", "/dev/fd/1", "link", "/dev/stderr"] {
            folder.write("log", "earlier\n");
            let log = OpenOptions::new().append(true).open(folder.path("log")).unwrap();
            let mut started = folder.command(&format!("{command} -o {name}"));
            let started = if name == "/dev/stderr" { started.stderr(log) } else { started.stdout(log) };
            assert!(started.output().unwrap().status.success());
            assert_eq!(folder.read("log"), expected, "{command} {name}");
        }
    }
}

#[test]
fn a_named_pipe_stays_one() {
    let folder = Folder::new();
    let pipe = folder.path("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    for command in KINDS {
        let path = pipe.clone();
        let reader = std::thread::spawn(|| std::io::read_to_string(File::open(path).unwrap()).unwrap());
        assert_eq!(folder.run(&format!("{command} -o pipe")).status, 0);
        assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
        assert_eq!(reader.join().unwrap(), folder.run(&format!("{command} -o -")).out);
    }
}

#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::new();
    folder.write(
        "drawn.toml",
        "format = 1\n[[feature]]\nname = 'a'\nclass = 'prism'\nheight = 1\nprofile = { file = 'a.dxf' }\n",
    );
    folder.write("a.dxf", "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n40\n5\n0\nENDSEC\n0\nEOF\n");
    folder.write(
        "imported.toml",
        "format = 1\n[[feature]]\nname = 'a'\nclass = 'import'\nfile = 'part.step'\n",
    );
    symlink("part.step", folder.path("link.toml")).unwrap();
    fs::hard_link(folder.path("library.toml"), folder.path("hard.svg")).unwrap();
    let inputs = || ["model.toml", "library.toml", "part.step", "a.dxf"].map(|name| folder.read(name));
    let before = inputs();
    for line in [
        "graph model.toml -o library.toml",
        "graph model.toml -o ./model.toml",
        "map model.toml x y -o hard.svg",
        "repair model.toml -o library.toml",
        "repair imported.toml -o link.toml",
        "repair part.step -o link.toml",
        "export imported.toml -o part.step",
        "export part.step -o part.step",
        "export drawn.toml -o a.dxf",
        "diff imported.toml model.toml -o part.step",
        "recognize part.step -o link.toml",
    ] {
        folder.refuses(line, "is an input");
    }
    assert_eq!(inputs(), before);
    assert_eq!(folder.run("repair model.toml -o model.toml").status, 0);
    assert_eq!(folder.read("model.toml"), MODEL.replacen("value = 1", "value = 2", 1));
}

#[test]
fn the_extension_of_another_format_is_refused() {
    let folder = Folder::new();
    for (command, ..) in WRITERS {
        folder.refuses(&format!("{command} -o out.STL"), "end it in");
    }
    for line in ["repair model.toml -o out.step", "graph model.toml -o out.toml", "new out.png"] {
        folder.refuses(line, "end it in");
    }
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 3);
    for line in ["repair model.toml -o out.bak", "graph model.toml -o out.gv", "export model.toml -o out.stp"]
    {
        assert_eq!(folder.run(line).status, 0, "{line}");
    }
}

#[test]
fn a_read_only_file_stays_as_it_is() {
    let folder = Folder::new();
    folder.write("kept", "old");
    fs::set_permissions(folder.path("kept"), Permissions::from_mode(0o444)).unwrap();
    for command in KINDS {
        folder.refuses(&format!("{command} -o kept"), "read-only");
    }
    assert_eq!(folder.read("kept"), "old");
}

#[test]
fn a_dangling_link_is_followed_and_a_circle_of_links_refused() {
    let folder = Folder::new();
    fs::create_dir(folder.path("inner")).unwrap();
    for (link, target) in [("first", "inner/second"), ("inner/second", "real"), ("circle", "circle")] {
        symlink(target, folder.path(link)).unwrap();
    }
    for command in KINDS {
        assert_eq!(folder.run(&format!("{command} -o first")).status, 0);
        assert!(folder.path("first").is_symlink() && folder.read("inner/real").contains("slab"));
        fs::remove_file(folder.path("inner/real")).unwrap();
        folder.refuses(&format!("{command} -o circle"), "circle");
        assert!(folder.path("circle").is_symlink());
    }
}

#[test]
fn a_file_keeps_its_owner_and_mode_and_its_hard_link_the_old_text() {
    let folder = Folder::new();
    let access = || fs::metadata(folder.path("own")).map(|own| (own.uid(), own.gid(), own.mode())).unwrap();
    for command in KINDS {
        folder.write("own", "old");
        // Only the superuser can. For anyone else the file stays theirs.
        _ = chown(folder.path("own"), Some(1234), Some(5678));
        fs::set_permissions(folder.path("own"), Permissions::from_mode(0o2770)).unwrap();
        fs::hard_link(folder.path("own"), folder.path("backup")).unwrap();
        let before = access();
        assert_eq!(folder.run(&format!("{command} -o own")).status, 0);
        assert!(access() == before && folder.read("own").contains("slab") && folder.read("backup") == "old");
        fs::remove_file(folder.path("backup")).unwrap();
    }
}
