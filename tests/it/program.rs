//! The program as a user and a script meet it.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::support::{Run, path, program, run};

const BRACKET: &str = "examples/bracket.toml";
const IMPOSSIBLE: &str = "tests/cases/repair/impossible.toml";

/// A path in a new folder, which lasts as long as the first value.
fn scratch(name: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(name).to_str().unwrap().to_owned();
    (folder, file)
}

#[test]
fn the_bracket_is_explained_and_repaired() {
    let done = run(&["repair", BRACKET]);
    assert_eq!(done.status, 0);
    let explanation = done.out.lines().next().unwrap();
    assert!(
        explanation.starts_with("examples/bracket.toml:")
            && explanation.contains("`rear_hole`")
            && explanation.contains("by `passage`")
    );
    assert!(
        done.out.contains(
            "  length: 100 -> 114\nNothing else changes.\nThe thinnest wall that this changes is 0 mm"
        ),
        "{}",
        done.out
    );
}

#[test]
fn the_written_file_differs_in_the_one_value() {
    let (_folder, out) = scratch("out.toml");
    let done = run(&["repair", BRACKET, "-o", &out, "--json"]);
    assert_eq!(done.json()["changes"], json!({ "length": { "from": 100.0, "to": 114.0 } }));
    assert_eq!(
        fs::read_to_string(&out).unwrap(),
        fs::read_to_string(path(BRACKET)).unwrap().replace("value = 100", "value = 114")
    );
    assert_eq!(run(&["check", &out]).status, 0);
}

#[test]
fn nothing_is_written_without_a_repair() {
    let (_folder, out) = scratch("out.toml");
    fs::write(&out, "precious").unwrap();
    let done = run(&["repair", IMPOSSIBLE, "-o", &out, "--max-samples", "40"]);
    assert_eq!((done.status, fs::read_to_string(&out).unwrap().as_str()), (1, "precious"));
    assert!(
        done.out.contains("one may still exist")
            && done.out.contains("x: 35 -> 40")
            && done.out.contains("still fails"),
        "{}",
        done.out
    );
}

#[test]
fn set_fixes_a_parameter_for_one_run() {
    assert_eq!(run(&["check", BRACKET]).status, 1);
    let done = run(&["check", BRACKET, "--set", "length=120", "--json"]);
    assert_eq!((done.status, &done.json()["parameters"]["length"]), (0, &json!(120.0)));
    assert_eq!(run(&["repair", BRACKET, "--set", "length=100", "--max-samples", "50"]).status, 1);
}

#[test]
fn set_values_are_written_only_if_the_repair_needs_them() {
    let (_folder, out) = scratch("out.toml");
    for (setting, written) in
        [("slot_depth=9", "slot_depth = { value = 8,"), ("length=130", "length = { value = 130,")]
    {
        assert_eq!(run(&["repair", BRACKET, "--set", setting, "-o", &out]).status, 0);
        assert!(fs::read_to_string(&out).unwrap().contains(written));
        assert_eq!(run(&["check", &out]).status, 0);
    }
}

#[test]
fn cells_does_not_mind_an_invalid_model() {
    let done = run(&["cells", "tests/cases/interactions/closure.toml", "--json"]);
    let found = done.json();
    assert_eq!((done.status, &found["lumps"], &found["voids"]), (0, &json!(1), &json!(1)));
    assert_eq!(
        (&found["cells"][1]["owners"], &found["cells"][1]["material"]),
        (&json!(["base", "hole"]), &json!(false))
    );
}

#[test]
fn bad_input_names_file_line_and_cause() {
    let (_folder, file) = scratch("bad.toml");
    fs::write(&file, "format = 1\n\n[[feature]]\nname = \"base\"\nclass = \"blok\"\n").unwrap();
    for command in ["cells", "check", "repair", "sweep", "bench"] {
        let done = run(&[command, &file, "--json"]);
        let error = &done.json()["error"];
        assert_eq!(
            (done.status, &error["file"], &error["line"], &error["suggestion"]),
            (2, &json!(file), &json!(5), &json!("block"))
        );
        assert!(done.err.contains("bad.toml:5:"));
    }
}

#[test]
fn bad_usage_exits_2_and_is_json_on_request() {
    let mistakes: [&[&str]; 10] = [
        &["check", "no-such-file.toml"],
        &["check", BRACKET, "--threads", "0"],
        &["check", BRACKET, "--set", "lenght=3"],
        &["repair", BRACKET, "--lock", "lenght"],
        &["repair", BRACKET, "--weight", "length=-1"],
        &["repair", BRACKET, "--range", "length=9:1"],
        &["repair", BRACKET, "--max-seconds", "nan"],
        &["repair", BRACKET, "-o", "no-such-folder/out.toml"],
        &["sweep", BRACKET, "--shard", "4/3"],
        &["map", BRACKET, "length", "length"],
    ];
    for arguments in mistakes {
        let done = run(&[arguments, &["--json"]].concat());
        assert_eq!((done.status, done.json()["error"]["message"].is_string()), (2, true), "{arguments:?}");
    }
}

#[test]
fn a_picture_never_replaces_its_model() {
    let (_folder, file) = scratch("model.toml");
    fs::copy(path("tests/cases/repair/boss_onto_rib.toml"), &file).unwrap();
    assert_eq!(run(&["map", &file, "x", "reach", "-o", &file]).status, 2);
    assert_eq!(run(&["cells", &file]).status, 0);
}

#[test]
fn a_closed_pipe_ends_an_endless_sweep_quietly() {
    let mut command = program(&["sweep", IMPOSSIBLE, "-n", "1000000000000"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert!(
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap().starts_with("index,")
    );
    let done = Run::from(child.wait_with_output().unwrap());
    assert_eq!((done.status, done.err.as_str()), (0, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_without_a_backtrace() {
    let done = Run::from(
        program(&["cells", BRACKET]).stdout(fs::File::create("/dev/full").unwrap()).output().unwrap(),
    );
    assert_eq!((done.status, done.err.lines().count()), (2, 1), "{}", done.err);
}

#[test]
fn bench_reports_its_three_figures() {
    let figures = run(&["bench", IMPOSSIBLE, "--json"]).json();
    for key in ["evaluate_seconds", "edit_seconds", "samples_per_second"] {
        assert!(figures[key].as_f64().is_some_and(|figure| figure > 0.0), "{key}");
    }
}

#[test]
fn bench_times_a_build_alone_if_asked() {
    let figures = run(&["bench", BRACKET, "--json", "--figures", "build"]).json();
    assert!(figures["build_seconds"].as_f64().is_some_and(|seconds| seconds > 0.0), "{figures}");
    assert!(figures["evaluate_seconds"].is_null(), "{figures}");
}

#[test]
fn a_large_model_has_the_same_findings_on_one_thread_as_on_four() {
    for model in ["benches/models/curved/knurl.toml", "benches/models/curved/lattice_flush.toml"] {
        let [alone, shared] =
            ["1", "4"].map(|threads| run(&["check", model, "--json", "--threads", threads]));
        assert!(!alone.json()["findings"].as_array().unwrap().is_empty(), "{model}");
        assert!(alone.out == shared.out, "{model}");
    }
}

#[test]
fn completions_name_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let done = run(&["completions", shell]);
        assert!(
            done.status == 0 && done.out.contains("repair") && done.out.contains("max-samples"),
            "{shell}"
        );
    }
}

#[test]
fn check_gives_advice_to_people_and_to_programs() {
    assert!(run(&["check", BRACKET]).out.contains("\n  help: change some of `length`"));
    let advice = &run(&["check", BRACKET, "--json"]).json()["interactions"][0]["advice"];
    assert_eq!(
        [&advice[0]["reaction"], &advice[0]["parameters"][0], &advice[1]["face"]],
        ["adjust", "length", "side"]
    );
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_through_its_link_and_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (folder, file) = scratch("real");
    let link = folder.path().join("link");
    symlink(&file, &link).unwrap();
    for command in ["repair", "graph"] {
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        assert_eq!(run(&[command, BRACKET, "-o", link.to_str().unwrap()]).status, 0);
        assert!(link.is_symlink() && fs::read_to_string(&file).unwrap().contains("rear_hole"), "{command}");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640, "{command}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2, "{command}");
    }
}

/// A limit on the size of files stands in for a disk that fills up halfway through.
#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_old_file() {
    let (folder, file) = scratch("precious");
    fs::write(&file, "precious").unwrap();
    for command in ["repair", "graph"] {
        let mut limited = std::process::Command::new("sh");
        limited.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_cellform")]);
        let done = Run::from(
            limited.args([command, BRACKET, "-o", &file, "--json"]).current_dir(path("")).output().unwrap(),
        );
        assert_eq!((done.status, &done.json()["error"]["kind"]), (2, &json!("io")), "{command}");
        assert_eq!(fs::read_to_string(&file).unwrap(), "precious");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{command}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_ends_a_search_with_a_report() {
    let endless =
        ["--strategy", "shells", "--max-samples", "1000000000", "--constraint", "d0 * d1 < 0", "--json"];
    let mut command =
        program(&[&["repair", "tests/cases/repair/forty_variants.toml"], &endless[..]].concat());
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    let catches_interrupt = || {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        assert!(!status.contains("(zombie)"), "the search ended by itself");
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while !catches_interrupt() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let done = Run::from(child.wait_with_output().unwrap());
    assert_eq!((done.status, &done.json()["stop"]), (1, &json!("cancelled")));
}

#[test]
fn a_step_file_has_no_line_to_show_or_to_change() {
    let done = run(&["check", "examples/parts/housing.step", "--min-wall", "50"]);
    assert!(done.out.starts_with("examples/parts/housing.step: warning: "), "{}", done.out);
    assert!(!done.out.contains(" | ") && !done.out.contains("help:"), "{}", done.out);
}

#[test]
fn a_search_keeps_the_wall_that_it_is_given() {
    let (_folder, file) = scratch("cup.toml");
    let cup = "format = 1\n[parameters]\nd = { value = 9, variant = true, min = 1, max = 9.5 }\n\
               [[feature]]\nname = 'base'\nclass = 'block'\nlength = 30\nwidth = 30\nheight = 10\n\
               [[feature]]\nname = 'hole'\nclass = 'blind_hole'\ndiameter = 5\ndepth = 'd'\nattach = { top = 'base.top' }\n\
               position = [{ from = 'base.left', distance = 15 }, { from = 'base.front', distance = 15 }]\n";
    fs::write(&file, cup).unwrap();
    assert_eq!(run(&["repair", &file, "--min-wall", "3", "--json"]).json()["changes"]["d"]["to"], 7.0);
    assert_eq!(run(&["map", &file, "d", "--min-wall", "3", "--json"]).json()["valid"][0]["to"], 7.0);
}
