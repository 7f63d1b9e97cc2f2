//! A drawing as DXF of AutoCAD 2000, the first widely read version that has units, ellipses and splines.

use std::f64::consts::{PI, TAU};
use std::fmt::{Display, Write};

use cellform_kernel::NurbsCurve;
use glam::DVec2;

use super::stroke::{Arc, Outline, Stroke};
use super::{Drawing, decimal, distinct_names};

const MILLIMETRES: u8 = 4;
const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];
/// A layer's name has at most 255 bytes, and a character may take 14.
const NAME_BYTES: usize = 230;

/// Groups, each a code and a value, and the last handle given out.
#[derive(Default)]
struct File {
    text: String,
    handle: usize,
}

pub fn text(drawing: &Drawing) -> String {
    let names = distinct_names(&drawing.layers, layer_name);
    let mut body = File::default();
    body.section("CLASSES", |_| {});
    let spaces = body.section("TABLES", |file| file.tables(drawing, &names));
    body.section("BLOCKS", |file| {
        for (name, space) in SPACES.into_iter().zip(spaces) {
            file.entity("BLOCK", (space, "0"), "AcDbBlockBegin").put(2, name).put(70, 0);
            file.point(10, DVec2::ZERO).put(3, name).put(1, "");
            file.entity("ENDBLK", (space, "0"), "AcDbBlockEnd");
        }
    });
    body.section("ENTITIES", |file| {
        for (layer, name) in drawing.layers.iter().zip(&names) {
            layer.outlines.iter().for_each(|outline| file.outline(outline, (spaces[0], name)));
        }
    });
    body.section("OBJECTS", |file| {
        let root = file.object("DICTIONARY", 0);
        file.put(100, "AcDbDictionary").put(3, "ACAD_GROUP").put(350, format_args!("{:X}", root + 1));
        file.object("DICTIONARY", root);
        file.put(100, "AcDbDictionary");
    });
    body.put(0, "EOF");

    let mut header = File::default();
    header.section("HEADER", |file| {
        file.put(9, "$ACADVER").put(1, "AC1015").put(9, "$DWGCODEPAGE").put(3, "ANSI_1252");
        file.put(9, "$INSUNITS").put(70, MILLIMETRES).put(9, "$MEASUREMENT").put(70, 1);
        file.put(9, "$HANDSEED").put(5, format_args!("{:X}", body.handle + 1));
    });
    header.text + &body.text
}

/// In ASCII, and without the signs that AutoCAD forbids.
fn layer_name(name: &str) -> String {
    let mut spelt = String::new();
    for c in name.trim().chars() {
        match c {
            _ if spelt.len() > NAME_BYTES => break,
            _ if c.is_control() || "<>/\\\":;?*|=`,^".contains(c) => spelt.push('_'),
            _ if c.is_ascii() => spelt.push(c),
            _ => c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(spelt, "\\U+{unit:04X}")),
        }
    }
    if spelt.is_empty() { "0".into() } else { spelt }
}

/// The handle of the space that an entity is in, and its layer.
type Home<'a> = (usize, &'a str);

impl File {
    fn put(&mut self, code: u16, value: impl Display) -> &mut File {
        // Writing to a string cannot fail.
        _ = writeln!(self.text, "{code:>3}\n{value}");
        self
    }

    fn pair(&mut self, code: u16, point: DVec2) -> &mut File {
        self.put(code, decimal(point.x)).put(code + 10, decimal(point.y))
    }

    fn point(&mut self, code: u16, point: DVec2) -> &mut File {
        self.pair(code, point).put(code + 20, 0)
    }

    fn section<T>(&mut self, name: &str, fill: impl FnOnce(&mut File) -> T) -> T {
        let result = fill(self.put(0, "SECTION").put(2, name));
        self.put(0, "ENDSEC");
        result
    }

    fn new_handle(&mut self, code: u16, owner: usize) -> usize {
        self.handle += 1;
        let handle = self.handle;
        self.put(code, format_args!("{handle:X}")).put(330, format_args!("{owner:X}"));
        handle
    }

    fn object(&mut self, kind: &str, owner: usize) -> usize {
        // In a dimension style, 5 is the code of a setting.
        self.put(0, kind).new_handle(if kind == "DIMSTYLE" { 105 } else { 5 }, owner)
    }

    fn entity(&mut self, kind: &str, (space, layer): Home, class: &str) -> &mut File {
        self.object(kind, space);
        self.put(100, "AcDbEntity").put(8, layer).put(100, class)
    }

    /// Returns the handle of the first record.
    fn table(
        &mut self,
        kind: &str,
        class: &str,
        names: &[&str],
        rest: impl Fn(&mut File) -> &mut File,
    ) -> usize {
        let table = self.put(0, "TABLE").put(2, kind).new_handle(5, 0);
        self.put(100, "AcDbSymbolTable").put(70, names.len());
        if kind == "DIMSTYLE" {
            self.put(100, "AcDbDimStyleTable");
        }
        for name in names {
            self.object(kind, table);
            rest(
                self.put(100, "AcDbSymbolTableRecord")
                    .put(100, format_args!("AcDb{class}TableRecord"))
                    .put(2, name),
            );
        }
        self.put(0, "ENDTAB");
        table + 1
    }

    /// Every table and record that the version requires. Returns the handles of the two spaces.
    fn tables(&mut self, drawing: &Drawing, names: &[String]) -> [usize; 2] {
        let [low, high] = drawing.bounds;
        self.table("VPORT", "Viewport", &["*Active"], |file| {
            file.put(70, 0).pair(10, DVec2::ZERO).pair(11, DVec2::ONE).pair(12, low.midpoint(high));
            file.put(40, decimal(high.y - low.y)).put(41, decimal((high.x - low.x) / (high.y - low.y)))
        });
        self.table("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"], |file| {
            file.put(70, 0).put(3, "").put(72, 65).put(73, 0).put(40, 0)
        });
        let layers: Vec<&str> =
            ["0"].into_iter().chain(names.iter().map(String::as_str).filter(|name| *name != "0")).collect();
        self.table("LAYER", "Layer", &layers, |file| {
            file.put(70, 0).put(62, 7).put(6, "Continuous").put(390, 0)
        });
        self.table("STYLE", "TextStyle", &["Standard"], |file| {
            file.put(70, 0).put(40, 0).put(41, 1).put(3, "txt")
        });
        self.table("VIEW", "View", &[], |file| file);
        self.table("UCS", "UCS", &[], |file| file);
        self.table("APPID", "RegApp", &["ACAD"], |file| file.put(70, 0));
        self.table("DIMSTYLE", "DimStyle", &["Standard"], |file| file.put(70, 0));
        let first = self.table("BLOCK_RECORD", "Block", &SPACES, |file| file);
        [first, first + 1]
    }

    /// Lines and arcs alone are one closed polyline, which a cutter's software need not chain.
    fn outline(&mut self, outline: &Outline, home: Home) {
        let corners = |stroke: &Stroke| match stroke {
            Stroke::Line([from, _]) => Some(vec![(*from, 0.0)]),
            Stroke::Arc(arc) if arc.is_round() && !arc.is_whole() => {
                // A bulge grows without bound towards a whole turn.
                let mut starts = arc.pieces(1.5 * PI);
                starts.pop();
                let bulge = (arc.sweep / starts.len() as f64 / 4.0).tan();
                Some(starts.into_iter().map(|start| (start, bulge)).collect())
            }
            _ => None,
        };
        let Some(corners) = outline.iter().map(corners).collect::<Option<Vec<_>>>().map(|all| all.concat())
        else {
            return outline.iter().for_each(|stroke| self.stroke(stroke, home));
        };
        self.entity("LWPOLYLINE", home, "AcDbPolyline").put(90, corners.len()).put(70, 1);
        for (corner, bulge) in corners {
            self.pair(10, corner);
            if bulge != 0.0 {
                self.put(42, bulge);
            }
        }
    }

    fn stroke(&mut self, stroke: &Stroke, home: Home) {
        match stroke {
            Stroke::Line([from, to]) => {
                _ = self.entity("LINE", home, "AcDbLine").point(10, *from).point(11, *to)
            }
            Stroke::Arc(arc) => self.arc(arc, home),
            Stroke::Spline(curve) => self.spline(curve, home),
        }
    }

    /// The format's arcs all run counter-clockwise.
    fn arc(&mut self, arc: &Arc, home: Home) {
        let ends = [arc.sweep.min(0.0), arc.sweep.max(0.0)].map(|sweep| (arc.start + sweep).rem_euclid(TAU));
        let [from, to] = if arc.is_whole() { [0.0, TAU] } else { ends };
        if !arc.is_round() {
            self.entity("ELLIPSE", home, "AcDbEllipse")
                .point(10, arc.centre)
                .point(11, arc.axis * arc.radii[0]);
            self.put(40, arc.radii[1] / arc.radii[0]).put(41, from).put(42, to);
            return;
        }
        let kind = if arc.is_whole() { "CIRCLE" } else { "ARC" };
        self.entity(kind, home, "AcDbCircle").point(10, arc.centre).put(40, decimal(arc.radii[0]));
        if !arc.is_whole() {
            self.put(100, "AcDbArc").put(50, from.to_degrees()).put(51, to.to_degrees());
        }
    }

    fn spline(&mut self, curve: &NurbsCurve, home: Home) {
        const RATIONAL: u8 = 4;
        const PLANAR: u8 = 8;
        let is_rational = curve.weights().any(|weight| weight != 1.0);
        self.entity("SPLINE", home, "AcDbSpline").put(210, 0).put(220, 0).put(230, 1);
        self.put(70, if is_rational { PLANAR | RATIONAL } else { PLANAR }).put(71, curve.degree());
        self.put(72, curve.knots().len()).put(73, curve.points().len()).put(74, 0);
        curve.knots().iter().for_each(|knot| _ = self.put(40, knot));
        curve.weights().filter(|_| is_rational).for_each(|weight| _ = self.put(41, weight));
        curve.points().for_each(|point| _ = self.point(10, point.truncate()));
    }
}
