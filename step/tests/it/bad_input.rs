use cellform_step::{ErrorKind, read};

use crate::{PIN, pin_changed, pin_with};

#[test]
fn an_error_names_the_entity_the_line_and_the_reason() {
    let cases = [
        ("PLANE('',#16)", "OFFSET_SURFACE('')", ErrorKind::FreeForm, 44, "offset surface"),
        ("#43,#44,#45", "#43,#44", ErrorKind::Solid, 26, "not closed"),
        ("(#37),#40", "(#37),#999", ErrorKind::Entity, 43, "#999 is not in the file"),
        ("(#37),#40", "(#37),#10", ErrorKind::Entity, 10, "expected a surface"),
        ("SURFACE('',#16,1.)", "SURFACE('',#16,-1.)", ErrorKind::Solid, 43, "too small"),
        ("SURFACE('',#16,1.)", "SURFACE('',#16,1.2)", ErrorKind::Solid, 25, "off its faces"),
        ("SURFACE('',#16,1.)", "SURFACE('',#16,1.E999)", ErrorKind::Syntax, 40, "number"),
        ("#30=ORIENTED_EDGE('',*,*,#25", "#30=ORIENTED_EDGE('',*,*,#30", ErrorKind::Limit, 30, "only leads"),
    ];
    for (from, to, kind, entity, words) in cases {
        let error = pin_changed(from, to).unwrap_err();
        let line = PIN.lines().position(|line| line.starts_with(&format!("#{entity}"))).map(|line| line + 1);
        assert_eq!((error.kind(), error.entity(), error.line()), (kind, Some(entity), line), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(pin_changed("(#47),#7", "(#16),#7").unwrap_err().kind(), ErrorKind::NoSolid);
    assert_eq!(pin_with("#10=DIRECTION('',());").unwrap_err().entity(), Some(10));
}

#[test]
fn nesting_cycles_and_doubling_assemblies_meet_their_limits() {
    let deep = pin_changed("(1.,0.,0.)", &"(".repeat(100_000));
    let assemblies = |count: u32, last: u32| -> String {
        let level = |k: u32| {
            let inner = if k + 1 == count { last } else { 10 * (k + 101) };
            let id = k + 100;
            format!(
                "#{id}0=SHAPE_REPRESENTATION('',(#{id}1,#{id}2),#8);#{id}1=MAPPED_ITEM('',#{id}3,#16);
                 #{id}2=MAPPED_ITEM('',#{id}3,#17);#{id}3=REPRESENTATION_MAP(#16,#{inner});"
            )
        };
        (0..count).map(level).collect::<String>() + "#999=SHAPE_DEFINITION_REPRESENTATION(#53,#1000);"
    };
    for result in [deep, pin_with(&assemblies(40, 48)), pin_with(&assemblies(3, 1000))] {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused_and_one_that_is_damaged_gets_an_answer() {
    let bytes = PIN.trim_end().as_bytes();
    for length in 0..bytes.len() - 1 {
        assert_eq!(read(&bytes[..length]).unwrap_err().kind(), ErrorKind::Syntax);
        for byte in *b"09-'(\xff" {
            let damaged = [&bytes[..length], &[byte], &bytes[length + 1..]].concat();
            assert!(read(&damaged).map_or(true, |assembly| assembly.volume() > 0.0));
        }
    }
}
