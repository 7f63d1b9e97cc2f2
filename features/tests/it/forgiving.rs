//! Files as people save and type them.

use cellform_features::{Edit, ErrorKind, FeatureSpec, Model};
use cellform_kernel::Solid;

use crate::common::*;

fn clean() -> String {
    let keys = format!(
        "diameter = 'größe'; depth = 12.7; angle = 30; attach = {{ top = 'base.top' }}; {}",
        at("50", "30")
    );
    format!(
        "# Maße in mm – 20 €\n{BASE}{}[parameters]\n'größe' = 10\n",
        feature("Löchlein 1", "blind_hole", &keys)
    )
}

fn solids(model: &Model) -> Vec<Solid> {
    model.solve().unwrap().parts().next().unwrap().solids().to_vec()
}

fn encodings(text: &str) -> [Vec<u8>; 7] {
    let marked = format!("\u{feff}{text}");
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    [
        text.into(),
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        wide(text, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ]
}

#[test]
fn every_encoding_and_line_end_reads_alike_and_is_written_back() {
    let folder = folder(&[]);
    let path = folder.path().join("Gehäuse 部品.toml");
    for end in ["\n", "\r\n", "\r"] {
        let text = clean().replace('\n', end);
        let changed = text.replace("' = 10", "' = 11").replace("12.7", "9");
        for (bytes, expected) in encodings(&text).into_iter().zip(encodings(&changed)) {
            std::fs::write(&path, bytes).unwrap();
            let read = Model::open(&path).unwrap();
            assert_eq!(solids(&read), solids(&model(&clean())));
            assert_eq!(read.solve().unwrap().find("Löchlein 1").unwrap().location().line, 9);
            let read = read.with_values(&[(read.number("größe").unwrap(), 11.0)]).unwrap();
            read.edited(&[Edit::set("Löchlein 1", "depth", 9)]).unwrap().save(&path).unwrap();
            assert_eq!(std::fs::read(&path).unwrap(), expected);
        }
    }
}

#[test]
fn mixed_line_ends_stay_as_they_are_between_two_edits() {
    let text = clean().replace("width = 60\n", "width = 60\r\n");
    let edited =
        model(&text).edited(&[Edit::set("base", "length", 90), Edit::set("base", "height", 20)]).unwrap();
    assert_eq!(
        edited.text(),
        text.replace("length = 100", "length = 90").replace("height = 30", "height = 20")
    );
}

#[test]
fn other_spellings_give_the_same_solids() {
    let spellings = [
        ("'blind_hole'", "'Blind Hole'"),
        ("'blind_hole'", "' BLIND-HOLE '"),
        ("top = 'base.top'", "Top = 'base.TOP'"),
        ("'base.left'", "'base. Left'"),
        ("depth =", "Depth ="),
        ("[[feature]]\nname = 'base'", "[[feature]]\nNAME = 'base'"),
        ("[parameters]", "[Parameters]"),
        ("format = 1", "format = '1'"),
        ("format = 1", "format = 1.0"),
        ("12.7", "'12.7'"),
        ("12.7", "' +1.27e1 '"),
        ("12.7", "'0.5 in'"),
        ("12.7", "'0.5\"'"),
        ("12.7", "'12.7mm'"),
        ("12.7", "'12.7 MM'"),
        ("12.7", "'12.7\u{a0}mm'"),
        ("length = 100", "length = '10 cm'"),
        ("length = 100", "length = '0.1 m'"),
        ("angle = 30", "angle = '30 deg'"),
        ("angle = 30", "angle = '30°'"),
    ];
    for (old, new) in spellings {
        assert!(clean().contains(old), "{old}");
        assert_eq!(solids(&model(&clean().replace(old, new))), solids(&model(&clean())), "{new}");
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    let slips = [
        ("12,7", "point, not a comma"),
        ("'12,7'", "decimal comma"),
        ("'1,200.5 mm'", "thousands separator"),
        ("12.7 mm", "go in quotes"),
        ("“12.7”", "straight quotes"),
        ("'30 deg'", "is a length, but has the unit of an angle"),
        ("'12 furlongs'", "not a unit"),
    ];
    for (new, cause) in slips {
        let error = refusal(&clean().replace("12.7", new));
        assert!(error.message().contains(cause), "{new}: {error}");
        assert_eq!(error.location().unwrap().line, 13);
    }
    assert!(refusal(&clean().replace("angle = 30", "angle = '3 mm'")).message().contains("is an angle"));
}

#[test]
fn bytes_that_are_no_text_or_text_that_does_not_fit_are_refused() {
    for bytes in
        [&b"\x89PNG\r\n\x1a\n\0\0"[..], b"\xff\xfe\0\0f\0\0\0", b"\xff\xfef\0o", b"\xef\xbb\xbf# \xe4"]
    {
        assert_eq!(Model::from_bytes("m.toml", bytes).unwrap_err().kind(), ErrorKind::Encoding);
    }
    let legacy = Model::from_bytes("m.toml", &encodings(&clean())[6]).unwrap();
    let renamed = legacy.edited(&[Edit::set("Löchlein 1", "name", "穴")]).unwrap();
    assert_eq!(renamed.to_bytes().unwrap_err().kind(), ErrorKind::Encoding);
}

#[test]
fn other_code_pages_pass_in_comments_and_are_refused_in_names() {
    let read = |bytes: &[u8]| Model::from_bytes("m.toml", bytes);
    for (encoding, word) in [(encoding_rs::WINDOWS_1251, "основа"), (encoding_rs::SHIFT_JIS, "部品表")]
    {
        let commented = format!("{BASE}# {word}");
        assert_eq!(solids(&read(&encoding.encode(&commented).0).unwrap()), solids(&model(BASE)));
        let error = read(&encoding.encode(&BASE.replace("base", word)).0).unwrap_err();
        assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Encoding, 3));
    }
    let stray = read(&[clean().as_bytes(), b"# \xe4"].concat()).unwrap_err();
    assert_eq!((stray.kind(), stray.location().unwrap().line), (ErrorKind::Encoding, 19));
    let mixed = read(b"format = 1\nfeature = { name = 'No\xeb B\xc3\xaeg', class = 'sphere', radius = 1 }");
    assert!(mixed.is_err_and(|error| error.kind() == ErrorKind::Encoding));
    assert!(refusal(&format!("```toml\n{BASE}```")).message().contains("Markdown"));
}

#[test]
fn no_break_spaces_and_dashes_are_read_as_plain_ones_and_written_so() {
    let plain = "format = 1 # 10\u{a0}mm – or so\n[[feature]]\nname = \"a\u{a0}–'b\"\nclass = 'sphere'\n\
                 radius = 25e-1\nat = [-1, -2.5, \"-3\u{a0}mm\"]\n";
    for space in ["\u{a0}", "\u{202f}", "\u{2009}"] {
        let typed = plain.replace(" = ", &format!("{space}={space}")).replace(", ", &format!(",{space}"));
        let typed = typed.replace("-1", "–1").replace("-2", "−2");
        let read = Model::from_bytes("m.toml", typed.as_bytes()).unwrap();
        assert_eq!(read.to_bytes().unwrap(), plain.as_bytes());
        assert_eq!(solids(&read)[0].frame.origin().to_array(), [-1.0, -2.5, -3.0]);
    }
}

#[test]
fn toml_1_1_is_read() {
    let new = "format = 1\nfeature = [{\n  name = \"b\\x61ll\", # of steel\n  class = 'sphere',\n  radius = 2,\n}]\n";
    assert_eq!(names(&solve(new)), ["ball"]);
    let edited = model(new).edited(&[Edit::set("ball", "radius", 3)]).unwrap();
    assert_eq!(edited.text(), new.replace("= 2", "= 3"));
}

/// What TOML 1.1 adds: line ends and a last comma between braces, and the escapes `\e` and `\x`.
fn needs_toml_1_1(text: &str) -> bool {
    use toml_parser::lexer::TokenKind::*;
    let (mut open, mut last) = (Vec::new(), Eof);
    toml_parser::Source::new(text).lex().filter(|token| token.kind() != Whitespace).any(|token| {
        let before = std::mem::replace(&mut last, token.kind());
        let spelt = text[token.span().start()..token.span().end()].replace(r"\\", "");
        match token.kind() {
            LeftCurlyBracket | LeftSquareBracket => open.push(token.kind()),
            RightCurlyBracket | RightSquareBracket => {
                return open.pop() == Some(LeftCurlyBracket) && before == Comma;
            }
            Newline => return open.last() == Some(&LeftCurlyBracket),
            BasicString | MlBasicString => return spelt.contains(r"\e") || spelt.contains(r"\x"),
            _ => {}
        }
        false
    })
}

#[test]
fn what_is_written_is_toml_1_0() {
    assert!(["a = { b = 1, }", "a = {\nb = 1 }", r#"a = "\e""#].into_iter().all(needs_toml_1_1));
    let start = model(
        "format = 1\nclass = { pin = { extends = 'cylinder' } }\n\
         feature = [\n  # first\n  { name = 'ball', class = 'sphere', radius = 'r', at = [1, 2, 3] }, # last\n]\n\
         [parameters]\n# above\nr.value = 2 # beside\ns = 1 # plain\n",
    );
    let odd = FeatureSpec::new("é \\e", "sphere").set("radius", 1);
    assert!(!needs_toml_1_1(&cellform_features::Value::from("\u{1b}\u{1}").to_string()));
    let edits = [
        Edit::AddFeature(FeatureSpec::group("group").member(odd)),
        Edit::Unset { feature: "ball".into(), key: "at".into() },
    ];
    for written in [start.edited(&edits), start.with_variant("s", Some(0.0..=2.0)), start.to_family("family")]
    {
        let written = written.unwrap();
        assert!(!needs_toml_1_1(written.text()), "{}", written.text());
    }
}
