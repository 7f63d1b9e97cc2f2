//! Seeded random parts, and repair problems made from them.
//!
//! A part is a plate with holes, pockets, slots, bosses and pads, some attached to others, placed at
//! random and kept where the part stays valid. A problem is a part with some of its variants knocked
//! to values that each make it invalid, so a repair with that many changes exists.

use std::fmt::Write;

use cellform::Model;
use fastrand::Rng;

const LENGTH: f64 = 160.0;
const WIDTH: f64 = 100.0;
const THICKNESS: f64 = 30.0;
const MOST_VARIANTS: usize = 40;
const MOST_KNOCKS: usize = 4;
const TRIES: usize = 40;

#[derive(Clone)]
struct Number {
    value: f64,
    range: [f64; 2],
    is_variant: bool,
}

#[derive(Clone, Default)]
struct Draft {
    numbers: Vec<Number>,
    features: String,
    count: usize,
}

pub struct Problem {
    pub model: Model,
    /// How many variants were knocked.
    pub knocks: usize,
}

/// Uniform, to two decimals.
fn between(rng: &mut Rng, [low, high]: [f64; 2]) -> f64 {
    ((low + (high - low) * rng.f64()) * 100.0).round() / 100.0
}

impl Draft {
    /// A new parameter, as the text that refers to it.
    fn fixed_at(&mut self, value: f64, range: [f64; 2]) -> String {
        self.numbers.push(Number { value, range, is_variant: false });
        format!("\"p{}\"", self.numbers.len() - 1)
    }

    fn size(&mut self, rng: &mut Rng, usual: [f64; 2], range: [f64; 2]) -> String {
        self.fixed_at(between(rng, usual), range)
    }

    /// Measured from the left or the right, so that the plate's length moves some features and not others.
    fn place(&mut self, rng: &mut Rng, [x, y]: [f64; 2]) -> String {
        let (side, x) = if rng.u8(0..4) == 0 { ("right", LENGTH - x) } else { ("left", x) };
        let [x, y] =
            [x, y].map(|at| self.fixed_at(between(rng, [at, at]), [at.round() - 30.0, at.round() + 30.0]));
        format!(
            r#"position = [{{ from = "base.{side}", distance = {x} }}, {{ from = "base.front", distance = {y} }}]"#
        )
    }

    fn push(&mut self, class: &str, lines: &[&str]) -> String {
        self.count += 1;
        let name = format!("f{}", self.count);
        write!(
            self.features,
            "\n[[feature]]\nname = \"{name}\"\nclass = \"{class}\"\n{}\n",
            lines.join("\n")
        )
        .unwrap();
        name
    }

    fn hole(&mut self, rng: &mut Rng, at: [f64; 2], seat: &str) {
        let (place, diameter) = (self.place(rng, at), self.size(rng, [5.0, 14.0], [3.0, 30.0]));
        let common = format!("diameter = {diameter}\nboundary = {{ side = \"on\" }}\n{place}");
        if rng.bool() {
            self.push(
                "through_hole",
                &[&common, &format!(r#"attach = {{ top = "{seat}", bottom = "base.bottom" }}"#)],
            );
        } else {
            let depth = self.size(rng, [5.0, 22.0], [2.0, 45.0]);
            self.push("blind_hole", &[&common, &format!("depth = {depth}\nattach = {{ top = \"{seat}\" }}")]);
        }
    }

    fn boss(&mut self, rng: &mut Rng, at: [f64; 2], seat: &str) {
        let (place, diameter) = (self.place(rng, at), self.size(rng, [8.0, 18.0], [5.0, 40.0]));
        self.push(
            "boss",
            &[&place, &format!("diameter = {diameter}\nheight = 10\nattach = {{ bottom = \"{seat}\" }}")],
        );
    }

    fn pocket(&mut self, rng: &mut Rng, at: [f64; 2]) -> String {
        let [length, width] = [0; 2].map(|_| self.size(rng, [16.0, 34.0], [10.0, 70.0]));
        let (depth, radius) = (self.size(rng, [4.0, 16.0], [2.0, 40.0]), 4 * rng.u8(0..2));
        let sizes = format!("length = {length}\nwidth = {width}\ndepth = {depth}\ncorner_radius = {radius}");
        let place = self.place(rng, at);
        self.push(
            "pocket",
            &[&sizes, &place, r#"attach = { top = "base.top" }"#, r#"forbid = ["splitting", "geometric"]"#],
        )
    }

    fn pad(&mut self, rng: &mut Rng, at: [f64; 2], height: f64, free: &str) -> String {
        let (height, place) = (self.fixed_at(height, [2.0, 20.0]), self.place(rng, at));
        let sizes = format!("length = 16\nwidth = 22\nheight = {height}\nboundary = {{ {free} }}");
        self.push("pad", &[&sizes, &place, r#"attach = { bottom = "base.top" }"#])
    }

    fn add_something(&mut self, rng: &mut Rng) {
        let at @ [x, y] = [between(rng, [12.0, LENGTH - 12.0]), between(rng, [12.0, WIDTH - 12.0])];
        match rng.u8(0..10) {
            0..3 => self.hole(rng, at, "base.top"),
            3..5 => self.boss(rng, at, "base.top"),
            5 => drop(self.pocket(rng, at)),
            6 => {
                let floor = format!("{}.bottom", self.pocket(rng, at));
                self.hole(rng, at, &floor);
            }
            7 => {
                let (width, depth) =
                    (self.size(rng, [6.0, 12.0], [3.0, 30.0]), self.size(rng, [3.0, 12.0], [2.0, 35.0]));
                let (x, face) = (
                    self.fixed_at(x, [x.round() - 30.0, x.round() + 30.0]),
                    if rng.bool() { "top" } else { "bottom" },
                );
                let attach = format!(
                    r#"attach = {{ top = "base.{face}", left = "base.front", right = "base.back" }}"#
                );
                let position = format!(r#"position = [{{ from = "base.left", distance = {x} }}]"#);
                self.push(
                    "through_slot",
                    &[&format!("width = {width}\ndepth = {depth}"), &attach, &position],
                );
            }
            8 => {
                // A cross bore, which meets the upright holes in curves that have no closed form.
                let (x, z) = (
                    self.fixed_at(x, [x.round() - 30.0, x.round() + 30.0]),
                    self.size(rng, [8.0, 22.0], [0.0, THICKNESS]),
                );
                let depth = self.size(rng, [15.0, 50.0], [5.0, 110.0]);
                let position = format!(
                    r#"position = [{{ from = "base.left", distance = {x} }}, {{ from = "base.bottom", distance = {z} }}]"#
                );
                let rest = "diameter = 8\nboundary = { side = \"on\", bottom = \"on\" }\nattach = { top = \"base.front\" }";
                self.push("blind_hole", &[&format!("depth = {depth}"), &position, rest]);
            }
            _ => {
                // A boss across two pads, which must be exactly level: a valid set without volume.
                let height = between(rng, [4.0, 14.0]);
                let both_ends = r#"left = "free", right = "free""#;
                let seat = format!("{}.top", self.pad(rng, [x - 7.0, y], height, both_ends));
                self.pad(rng, [x + 7.0, y], height, both_ends);
                self.boss(rng, at, &seat);
            }
        }
    }

    fn model(&self) -> Model {
        let mut text = String::from("format = 1\n\n[parameters]\n");
        for (k, &Number { value, range: [min, max], is_variant }) in self.numbers.iter().enumerate() {
            let interval = (max - min) / 10.0;
            let variant = format!(
                "{{ value = {value}, variant = true, min = {min}, max = {max}, interval = {interval} }}"
            );
            writeln!(text, "p{k} = {}", if is_variant { variant } else { value.to_string() }).unwrap();
        }
        Model::parse(&(text + &self.features)).unwrap()
    }

    /// `None` where the values give no model.
    fn is_valid(&self) -> Option<bool> {
        cellform::check(&self.model()).ok().map(|report| report.is_valid())
    }

    fn valid_part(rng: &mut Rng, variants: usize) -> Draft {
        let mut draft = Draft::default();
        let (length, height) =
            (draft.fixed_at(LENGTH, [130.0, 200.0]), draft.fixed_at(THICKNESS, [15.0, 45.0]));
        draft.features = format!(
            "\n[[feature]]\nname = \"base\"\nclass = \"block\"\nlength = {length}\nwidth = {WIDTH}\nheight = {height}\n"
        );
        while draft.numbers.len() < variants + 12 {
            let mut next = draft.clone();
            next.add_something(rng);
            if next.is_valid() == Some(true) {
                draft = next;
            }
        }
        let mut order: Vec<usize> = (0..draft.numbers.len()).collect();
        rng.shuffle(&mut order);
        order[..variants].iter().for_each(|&k| draft.numbers[k].is_variant = true);
        draft
    }

    /// A value that makes the part invalid all by itself.
    fn breaking_value(&self, rng: &mut Rng, index: usize) -> Option<f64> {
        (0..TRIES).map(|_| between(rng, self.numbers[index].range)).find(|&value| {
            let mut knocked = self.clone();
            knocked.numbers[index].value = value;
            knocked.is_valid() == Some(false)
        })
    }
}

/// The problem with this number. It has 4 to 40 variants, of which 1 to 4 are knocked.
pub fn problem(number: u64) -> Problem {
    let mut rng = Rng::with_seed(number);
    let knocks = 1 + number as usize % MOST_KNOCKS;
    loop {
        let count = rng.u32(MOST_KNOCKS as u32..=MOST_VARIANTS as u32) as usize;
        let part = Draft::valid_part(&mut rng, count);
        let mut variants: Vec<usize> =
            (0..part.numbers.len()).filter(|&k| part.numbers[k].is_variant).collect();
        rng.shuffle(&mut variants);
        let breaking = variants.into_iter().filter_map(|k| Some((k, part.breaking_value(&mut rng, k)?)));
        let changes: Vec<(usize, f64)> = breaking.take(knocks).collect();
        let mut knocked = part.clone();
        changes.iter().for_each(|&(k, value)| knocked.numbers[k].value = value);
        if changes.len() == knocks && knocked.is_valid() == Some(false) {
            return Problem { model: knocked.model(), knocks };
        }
    }
}
