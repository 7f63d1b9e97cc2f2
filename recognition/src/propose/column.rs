//! How far a cut of a given section runs: to its floor, to the face that it opens in, or out of the part.

use cellform_kernel::{Nature, Vec3};
use glam::DVec2;

use super::view::{View, Wall};
use crate::outline::Outline;
use crate::space::Span;
use crate::tolerance::{INSET, LENGTH, OFFSET, same};
use crate::tool::Tool;

/// The most lines that are cast along one cut.
const MOST_LINES: usize = 6;

/// The penalty for an end that goes further than it seems to need.
const OVERSHOOT: f64 = 0.04;

/// The section of a cut.
#[derive(Clone, Copy)]
pub struct Section<'a> {
    pub outline: &'a Outline,
    /// What a ring leaves standing.
    pub core: Option<&'a Outline>,
}

impl<'a> Section<'a> {
    pub fn of(outline: &'a Outline) -> Section<'a> {
        Section { outline, core: None }
    }

    fn contains(&self, point: DVec2) -> bool {
        self.outline.contains(point) && !self.core.is_some_and(|core| core.contains(point))
    }

    fn touches(&self, point: DVec2) -> bool {
        [self.outline].into_iter().chain(self.core).any(|outline| outline.nearest(point).1 <= 2.0 * LENGTH)
    }

    fn is_bounded_by(&self, wall: &Wall) -> bool {
        let is_inward = |&point: &DVec2| self.contains(point + wall.normal(point) * INSET);
        let middle = [wall.line().map_or(wall.points[0], |_| wall.bounds.min.midpoint(wall.bounds.max))];
        wall.bounds.touches(&self.outline.bounds)
            && wall.points.iter().all(|&point| self.touches(point))
            && middle.iter().chain(&wall.points).any(is_inward)
    }
}

impl View<'_> {
    /// The heights round `walls` at which the section is all air. None if it is not so all along them. With
    /// `is_lenient`, what may be a fillet counts as air.
    fn clearance(&self, section: Section, walls: Span, is_lenient: bool) -> Option<Span> {
        let (middle, mut clear) = (walls.at(0.47), Span::new(f64::NEG_INFINITY, f64::INFINITY));
        for points in self.material_near(section) {
            for (point, _) in points.filter(|&(_, is_filled)| !(is_lenient && is_filled)) {
                if clear.low < point.z && point.z < clear.high && section.contains(point.truncate()) {
                    *(if point.z > middle { &mut clear.high } else { &mut clear.low }) = point.z;
                }
            }
            if !clear.holds(walls, LENGTH) {
                return None;
            }
        }
        // Samples miss a large face that the cut would pass through the middle of.
        let mut points: Vec<DVec2> = section.outline.inner_points(10.0 * INSET).collect();
        if is_lenient {
            let centre = points.iter().sum::<DVec2>() / points.len() as f64;
            points = Vec::from_iter(section.contains(centre).then_some(centre));
        }
        for point in points.iter().step_by(points.len().div_ceil(MOST_LINES).max(1)) {
            let air = self.part.air_along(self.frame.to_world(point.extend(middle)), self.frame.z())?;
            clear = clear.intersection(Span::new(middle + air.low, middle + air.high));
        }
        clear.holds(walls, 2.0 * LENGTH).then_some(clear)
    }

    /// Face by face, the samples in the material that may be within a section, each with whether it may be in a fillet.
    fn material_near(&self, section: Section) -> impl Iterator<Item = impl Iterator<Item = (Vec3, bool)>> {
        let (faces, bounds) = (self.material().iter().zip(&self.samples.of_face), section.outline.bounds);
        faces.filter(move |((own, _), _)| own.touches(&bounds)).map(|((_, points), (range, _))| {
            points.iter().copied().zip(self.fillings.samples[range.clone()].iter().copied())
        })
    }

    fn has_fillings(&self, section: Section) -> bool {
        self.material_near(section)
            .flatten()
            .any(|(point, is_filled)| is_filled && section.contains(point.truncate()))
    }

    /// Where one end may be, the likeliest first, each as a reach with its penalty.
    fn ends(&self, section: Section, sign: f64, walls: f64, clear: f64) -> Vec<(f64, f64)> {
        let caps = || {
            self.caps_beyond(section.outline.bounds, sign, walls).filter(|&(own, _)| own <= clear + LENGTH)
        };
        let is_within = |point: &DVec2| section.contains(*point) || section.touches(*point);
        let floors = || caps().filter(|&(own, cap)| cap.facing != sign && own >= clear - 2.0 * OFFSET);
        if let Some((own, _)) =
            floors().find(|&(own, cap)| same(own, walls) || cap.points.iter().all(is_within))
        {
            return vec![(own, 0.0)];
        }
        let shafts = self.shafts.iter().filter(|(_, bounds)| bounds.touches(&section.outline.bounds));
        let crowns = shafts
            .map(|(heights, _)| heights.reach(sign))
            .filter(|&own| walls - LENGTH <= own && own <= clear);
        let mouth =
            caps().filter(|(_, cap)| cap.facing == sign).map(|(own, _)| own).chain(crowns).reduce(f64::min);
        let outside = clear.is_infinite().then(|| self.heights().reach(sign));
        let first = mouth.or(outside).unwrap_or(walls);
        let further = outside.or(floors().next().map(|(own, _)| own)).filter(|&own| !same(own, first));
        [(first, 0.0)].into_iter().chain(further.map(|own| (own, OVERSHOOT))).collect()
    }

    /// The heights that a cut with these walls may have, the likeliest first, each with its penalty. Material within
    /// rules it out, unless it `is_sure`: then that may be an island or a fillet, which later features put back.
    pub fn column(&self, section: Section, walls: Span, is_sure: bool) -> Vec<(Span, f64)> {
        let mut found = Vec::new();
        for is_lenient in [false, true].into_iter().take(1 + usize::from(self.has_fillings(section))) {
            let clear = self.clearance(section, walls, is_lenient);
            found.extend(clear.into_iter().flat_map(|clear| self.within(section, walls, clear)));
        }
        if found.is_empty() && is_sure {
            let level = |sign: f64| sign * self.next_level(section.outline.bounds, sign, walls.reach(sign));
            let (low, high) = (level(-1.0), level(1.0));
            let all = [Span::new(low, high), Span { low, ..walls }, Span { high, ..walls }, walls];
            found.extend(all.into_iter().zip([0.1, 0.12, 0.12, 0.14]));
        }
        found
    }

    /// The heights of a cut in a stretch of air, which may take in more walls on the same surfaces.
    fn within(&self, section: Section, mut walls: Span, clear: Span) -> Vec<(Span, f64)> {
        let seed = walls;
        for wall in &self.walls {
            if !walls.holds(wall.heights, LENGTH)
                && clear.holds(wall.heights, 2.0 * LENGTH)
                && section.is_bounded_by(wall)
            {
                walls = walls.union(wall.heights);
            }
        }
        let mut found = Vec::new();
        for (walls, penalty) in
            [(walls, 0.0), (seed, OVERSHOOT)].into_iter().take(1 + usize::from(walls != seed))
        {
            let [lows, highs] =
                [-1.0, 1.0].map(|sign| self.ends(section, sign, walls.reach(sign), clear.reach(sign)));
            for (low, below) in lows {
                found.extend(
                    highs.iter().map(|&(high, above)| (Span::new(-low, high), penalty + below + above)),
                );
            }
        }
        found
    }

    /// Adds the cuts of [`View::column`], and says whether there are any.
    pub fn cut(
        &self,
        outline: &Outline,
        walls: Span,
        (is_sure, penalty): (bool, f64),
        tools: &mut Vec<Tool>,
    ) -> bool {
        let found = self.column(Section::of(outline), walls, is_sure);
        let tool = |&(heights, more): &(Span, f64)| {
            Some(Tool::extruded(Nature::Remove, &self.frame, outline, heights)?.penalised(penalty + more))
        };
        tools.extend(found.iter().filter_map(tool));
        !found.is_empty()
    }
}
