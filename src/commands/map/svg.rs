//! The picture of a two-parameter map.

use std::fmt::{Display, Formatter, Result};

use cellform::sampling::{Row, Status};

use super::reasons;

const LEFT: f64 = 64.0;
const TOP: f64 = 24.0;
const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 400.0;
const LEGEND_LINE: f64 = 20.0;
/// Labels wrap after about this many characters.
const LEGEND_COLUMNS: usize = 92;
/// A valid set without area is drawn this many pixels thick.
const LEAST_VALID: f64 = 2.0;
const VALID: &str = "#2e9e6b";
/// Pale and free of green, so that the valid region stands out whatever one's colour vision.
const INVALID: [&str; 8] =
    ["#f6d7a7", "#f2b3a8", "#b9cdee", "#d7bde6", "#f4ea9e", "#d9b99b", "#a9dbe8", "#f5c4de"];
const OTHER: &str = "#d4d4d4";

pub struct Picture<'a> {
    pub names: [&'a str; 2],
    pub rows: &'a [Row],
    pub original: [f64; 2],
    pub repair: Option<[f64; 2]>,
}

/// Maps values to pixels.
struct Scale {
    values: [f64; 2],
    pixels: [f64; 2],
}

impl Scale {
    fn at(&self, value: f64) -> f64 {
        let ([low, high], [from, to]) = (self.values, self.pixels);
        if high > low { from + (to - from) * (value - low) / (high - low) } else { from.midpoint(to) }
    }

    /// Multiples of 1, 2 or 5 times a power of ten, each with its label.
    fn ticks(&self) -> Vec<(f64, String)> {
        let [low, high] = self.values;
        if high <= low {
            return vec![(self.at(low), low.to_string())];
        }
        let rough = (high - low) / 10.0;
        let exponent = rough.log10().floor();
        let steps = [1.0, 2.0, 5.0, 10.0].map(|factor| factor * 10f64.powf(exponent));
        let step = steps.into_iter().find(|&step| step >= rough).unwrap_or(rough);
        let digits = (-step.log10().floor()).max(0.0) as usize;
        let values = (0..=10).map(|k| ((low / step).ceil() + f64::from(k)) * step + 0.0);
        values
            .filter(|&value| value <= high)
            .map(|value| (self.at(value), format!("{value:.digits$}")))
            .collect()
    }
}

/// A rectangle of one verdict, as left, top, right and bottom.
type Patch<'a> = ([f64; 4], &'a Status);

fn escaped(text: &str) -> String {
    crate::output::printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn wrapped(reasons: Vec<String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for reason in reasons {
        match lines.last_mut() {
            Some(line) if line.len() + reason.len() < LEGEND_COLUMNS => *line = format!("{line}; {reason}"),
            _ => lines.push(reason),
        }
    }
    lines
}

impl Picture<'_> {
    /// The ranges that were mapped, widened to hold the original.
    fn scales(&self) -> [Scale; 2] {
        let span = |values: &mut dyn Iterator<Item = f64>, start: f64| {
            values.fold([start; 2], |[low, high], value| [low.min(value), high.max(value)])
        };
        let mut across =
            self.rows.iter().flat_map(|row| &row.stretches).flat_map(|stretch| [stretch.from, stretch.to]);
        [
            Scale { values: span(&mut across, self.original[0]), pixels: [LEFT, LEFT + WIDTH] },
            Scale {
                values: span(&mut self.rows.iter().map(|row| row.value), self.original[1]),
                pixels: [TOP + HEIGHT, TOP],
            },
        ]
    }

    /// Each sample reaches halfway to its neighbours. Equal rows are merged.
    fn patches(&self, [x, y]: &[Scale; 2]) -> Vec<Patch<'_>> {
        let mut patches = Vec::new();
        let mut first = 0;
        for run in self.rows.chunk_by(|a, b| a.stretches == b.stretches) {
            let last = first + run.len() - 1;
            let edge = |k: usize, other: usize| {
                y.at(self.rows[k].value.midpoint(self.rows[other.min(self.rows.len() - 1)].value))
            };
            let (top, bottom) = (edge(last, last + 1), edge(first, first.saturating_sub(1)));
            let stretches = &run[0].stretches;
            for (k, stretch) in stretches.iter().enumerate() {
                let before = k.checked_sub(1).map_or(stretch.from, |k| stretches[k].to);
                let after = stretches.get(k + 1).map_or(stretch.to, |next| next.from);
                patches.push((
                    [x.at(before.midpoint(stretch.from)), top, x.at(after.midpoint(stretch.to)), bottom],
                    &stretch.status,
                ));
            }
            first = last + 1;
        }
        patches
    }

    fn axes(&self, f: &mut Formatter, [x, y]: &[Scale; 2]) -> Result {
        let bottom = TOP + HEIGHT;
        writeln!(
            f,
            r##"<rect x="{LEFT}" y="{TOP}" width="{WIDTH}" height="{HEIGHT}" fill="none" stroke="#333"/>"##
        )?;
        for (at, label) in x.ticks() {
            writeln!(f, r##"<path d="M{at:.1} {bottom}v5" stroke="#333"/>"##)?;
            writeln!(f, r#"<text x="{at:.1}" y="{}" text-anchor="middle">{label}</text>"#, bottom + 19.0)?;
        }
        for (at, label) in y.ticks() {
            writeln!(f, r##"<path d="M{LEFT} {at:.1}h-5" stroke="#333"/>"##)?;
            writeln!(f, r#"<text x="{}" y="{:.1}" text-anchor="end">{label}</text>"#, LEFT - 8.0, at + 4.0)?;
        }
        let [across, up] = self.names.map(escaped);
        let style = r#"text-anchor="middle" font-weight="bold""#;
        writeln!(f, r#"<text x="{}" y="{}" {style}>{across}</text>"#, LEFT + WIDTH / 2.0, bottom + 38.0)?;
        writeln!(
            f,
            r#"<text transform="translate(18 {}) rotate(-90)" {style}>{up}</text>"#,
            TOP + HEIGHT / 2.0
        )
    }

    fn marks(&self, f: &mut Formatter, [x, y]: &[Scale; 2]) -> Result {
        let place = |[a, b]: [f64; 2]| (x.at(a), y.at(b));
        if let Some(repair) = self.repair {
            let ((x0, y0), (x1, y1)) = (place(self.original), place(repair));
            writeln!(
                f,
                r##"<path d="M{x0:.1} {y0:.1}L{x1:.1} {y1:.1}" stroke="#111" stroke-dasharray="4 3"/>"##
            )?;
        }
        let marks = [("original", "#fff", Some(self.original)), ("repair", "#111", self.repair)];
        for (label, fill, point) in marks {
            let Some(point @ [a, b]) = point else { continue };
            let (px, py) = place(point);
            let (anchor, dx) = if px > LEFT + 0.75 * WIDTH { ("end", -9.0) } else { ("start", 9.0) };
            // One label goes below its mark and one above, since the marks may nearly coincide.
            let dy = if label == "original" && py < TOP + HEIGHT - 20.0 { 16.0 } else { -9.0 };
            writeln!(
                f,
                r##"<circle cx="{px:.1}" cy="{py:.1}" r="5" fill="{fill}" stroke="#111" stroke-width="1.5"/>"##
            )?;
            writeln!(
                f,
                r#"<text x="{:.1}" y="{:.1}" text-anchor="{anchor}">{label} ({a}, {b})</text>"#,
                px + dx,
                py + dy
            )?;
        }
        Ok(())
    }
}

/// The verdicts that get a colour of their own: those with the largest areas.
fn by_area<'a>(patches: &[Patch<'a>]) -> Vec<&'a Status> {
    let mut areas: Vec<(&Status, f64)> = Vec::new();
    for &([left, top, right, bottom], status) in
        patches.iter().filter(|(_, status)| **status != Status::Valid)
    {
        let area = (right - left) * (bottom - top);
        match areas.iter_mut().find(|(other, _)| *other == status) {
            Some((_, sum)) => *sum += area,
            None => areas.push((status, area)),
        }
    }
    areas.sort_by(|a, b| b.1.total_cmp(&a.1));
    areas.into_iter().map(|(status, _)| status).collect()
}

fn outline(patches: &[Patch], least: f64, includes: impl Fn(&Status) -> bool) -> String {
    let rectangle = |&([left, top, right, bottom], _): &Patch| {
        let (wider, taller) =
            ((least - (right - left)).max(0.0) / 2.0, (least - (bottom - top)).max(0.0) / 2.0);
        format!(
            "M{:.1} {:.1}H{:.1}V{:.1}H{0:.1}z",
            left - wider,
            top - taller,
            right + wider,
            bottom + taller
        )
    };
    patches.iter().filter(|(_, status)| includes(status)).map(rectangle).collect()
}

impl Display for Picture<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let scales = self.scales();
        let patches = self.patches(&scales);
        let invalid = by_area(&patches);
        let (coloured, rest) = invalid.split_at(invalid.len().min(INVALID.len()));
        let mut layers = vec![(
            VALID,
            vec!["valid".to_owned()],
            outline(&patches, LEAST_VALID, |status| *status == Status::Valid),
        )];
        for (&status, colour) in coloured.iter().zip(INVALID) {
            layers.push((colour, wrapped(reasons(status)), outline(&patches, 0.0, |other| other == status)));
        }
        if !rest.is_empty() {
            layers.push((
                OTHER,
                vec!["other violations".to_owned()],
                outline(&patches, 0.0, |status| rest.contains(&status)),
            ));
        }

        let mut line_at = TOP + HEIGHT + 66.0;
        let lines: usize = layers.iter().map(|(_, label, _)| label.len()).sum();
        let (width, height) = (LEFT + WIDTH + 24.0, line_at + LEGEND_LINE * lines as f64);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#
        )?;
        writeln!(f, r##"<rect width="{width}" height="{height}" fill="#fff"/>"##)?;
        for (colour, label, outline) in layers.iter().rev() {
            let title = escaped(&label.join("; "));
            writeln!(
                f,
                r#"<path fill="{colour}" shape-rendering="crispEdges" d="{outline}"><title>{title}</title></path>"#
            )?;
        }
        self.axes(f, &scales)?;
        self.marks(f, &scales)?;
        for (colour, label, _) in &layers {
            writeln!(
                f,
                r#"<rect x="{LEFT}" y="{}" width="14" height="14" fill="{colour}"/>"#,
                line_at - 11.0
            )?;
            for line in label {
                writeln!(f, r#"<text x="{}" y="{line_at}">{}</text>"#, LEFT + 22.0, escaped(line))?;
                line_at += LEGEND_LINE;
            }
        }
        writeln!(f, "</svg>")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(escaped("<b>&\u{1}\u{ffff}"), "&lt;b&gt;&amp;  ");
    }

    #[test]
    fn ticks_are_round_numbers() {
        let labels =
            |values| Scale { values, pixels: [0.0, 1.0] }.ticks().into_iter().map(|(_, label)| label);
        assert!(labels([-10.0, 24.0]).eq(["-10", "-5", "0", "5", "10", "15", "20"]));
        assert!(labels([-0.1, 0.75]).eq(["-0.1", "0.0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7"]));
    }
}
