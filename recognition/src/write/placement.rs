//! Places each entry from the faces of earlier ones.
//!
//! The model is first solved with coordinates, which tells where every named face is. A placement from faces is kept
//! only if solving again puts the feature in the same place.

use cellform_features::{Feature, Solved};
use cellform_kernel::{Frame, Vec3};

use super::numbers::quoted;
use super::text::key_list;
use super::{Draft, Entry, REMAINDER};
use crate::choose::Chosen;
use crate::outline::Side;
use crate::part::Part;
use crate::source::Source;
use crate::space::{Axis, Extent};
use crate::tolerance::{ANGLE, LENGTH, grain, parallel, perpendicular, same, same_direction};

/// How often entries are put back on coordinates before all are.
const MOST_RETREATS: usize = 8;

#[derive(Default)]
pub struct Placement {
    pub text: String,
    /// The sizes that follow from attachments.
    pub following: Vec<String>,
    /// Sizes that are another feature's, each with its full name.
    borrowing: Vec<(&'static str, String)>,
    /// The entries that it names.
    needs: Vec<usize>,
}

impl Placement {
    pub fn borrowed(&self, key: &str) -> Option<&str> {
        self.borrowing.iter().find(|own| own.0 == key).map(|own| &own.1[..])
    }
}

/// A plane that features can be placed from.
struct Seat {
    /// None for the remainder.
    entry: Option<usize>,
    /// The copy of that entry, and the face or datum.
    name: (usize, String),
    point: Vec3,
    air: Vec3,
    /// None for a datum plane, which nothing is attached to.
    bounds: Option<Extent>,
}

/// What is known of the model from its first solution.
struct Scene<'a> {
    part: &'a Part,
    chosen: &'a [Chosen],
    /// Each entry's own feature. None for an operation.
    features: Vec<Option<Feature<'a>>>,
    /// The base's come first.
    seats: Vec<Seat>,
    /// The entry that is the base.
    base: Option<usize>,
}

fn datums(entry: Option<usize>, frame: Frame) -> [Seat; 3] {
    [("yz", frame.x()), ("xz", frame.y()), ("xy", frame.z())].map(|(name, axis)| Seat {
        entry,
        name: (0, name.into()),
        point: frame.origin(),
        air: -axis,
        bounds: None,
    })
}

impl<'a> Scene<'a> {
    fn new(
        draft: &Draft,
        (source, without): (&Source, Option<&[usize]>),
        part: &'a Part,
        chosen: &'a [Chosen],
        solved: &'a Solved,
    ) -> Option<Scene<'a>> {
        let (mut seats, base) = (Vec::new(), draft.has_stock().then_some(0));
        for face in
            part.faces.iter().filter(|face| without.is_some_and(|lifted| !lifted.contains(&face.number)))
        {
            let (Some((air, _)), Some(&point)) = (face.plane(), face.points.first()) else { continue };
            let (name, bounds) =
                ((0, source.faces[face.number].0.clone()), Extent::of(face.points.iter().copied()));
            seats.push(Seat {
                entry: None,
                name,
                point,
                air,
                bounds: Some(bounds.padded(0.04 * bounds.diagonal())),
            });
        }
        seats.extend(datums(base, base.map_or(Frame::IDENTITY, |stock| draft.entries[stock].reading.frame)));
        for (place, entry) in draft.entries.iter().enumerate().filter(|(_, entry)| !entry.is_operation()) {
            for (copy, &member) in entry.members.iter().enumerate() {
                let (walls, bounds) = (
                    solved.find(&entry.copy_name(copy))?.faces(),
                    chosen[member].tool.bounds().padded(2.0 * LENGTH),
                );
                seats.extend(walls.filter(|face| !face.is_class_opening()).filter_map(|face| {
                    let (plane, name) = (face.plane()?, (copy, face.name().to_owned()));
                    Some(Seat {
                        entry: Some(place),
                        name,
                        point: plane.point,
                        air: plane.air,
                        bounds: Some(bounds),
                    })
                }));
            }
        }
        let features = draft.entries.iter().map(|entry| solved.find(&entry.name)).collect();
        Some(Scene { part, chosen, features, seats, base })
    }

    /// Each opening of an entry that lies on a face of another, with that seat and its own air side. Those that
    /// `may_use` refuses are passed over.
    fn attachments(
        &self,
        draft: &Draft,
        place: usize,
        may_use: impl Fn(usize) -> bool,
    ) -> Vec<(&'a str, &Seat)> {
        let (entry, Some(feature)) = (&draft.entries[place], self.features[place]) else { return Vec::new() };
        let (bounds, is_plain) = (self.chosen[entry.members[0]].tool.bounds(), entry.reading.is_plain());
        let is_end = |name: &str| entry.reading.class != "prism" || ["top", "bottom"].contains(&name);
        let openings =
            feature.faces().filter(|face| face.is_class_opening() || is_plain && is_end(face.name()));
        let seated = openings.filter_map(|face| {
            let own = face.plane()?;
            let fits = |seat: &&Seat| {
                same_direction(seat.air, -own.air)
                    && (own.point - seat.point).dot(seat.air).abs() <= LENGTH / 2.0
                    && seat.bounds.is_some_and(|theirs| theirs.touches(&bounds))
                    && seat.entry.is_none_or(|other| other != place && may_use(other))
            };
            Some((face.name(), self.seats.iter().find(fits)?))
        });
        let mut seated: Vec<_> = seated.collect();
        seated.sort_by_key(|(face, _)| {
            ["top", "bottom", "front", "left"].iter().position(|own| own == face).unwrap_or(usize::MAX)
        });
        seated
    }

    /// The plane of the base to measure from, across all of `fixed`: a square one before a slanted, a face before a
    /// datum, and the outermost at the left, front or bottom.
    fn datum(&self, fixed: &[Vec3], frame: &Frame) -> Option<&Seat> {
        let axes = [self.part.axes.x(), self.part.axes.y(), self.part.axes.z()];
        let freedom = |air: Vec3| match *fixed {
            [only] => air.cross(only).length(),
            [a, b] => air.dot(a.cross(b).normalize()).abs(),
            _ => 0.0,
        };
        let rank = |seat: &&Seat| {
            let along = axes.iter().position(|&axis| parallel(axis, seat.air));
            let is_low = along.is_some_and(|axis| axes[axis].dot(seat.air) < 0.0);
            let is_turned_so = same_direction(-seat.air, frame.x());
            (
                -grain(freedom(seat.air)),
                along.is_none(),
                seat.bounds.is_none(),
                !is_low,
                !is_turned_so,
                along,
                -grain(seat.point.dot(seat.air)),
            )
        };
        self.seats.iter().filter(|seat| seat.entry == self.base && freedom(seat.air) > 0.3).min_by_key(rank)
    }

    /// An earlier turned feature on the same axis, and its copy. One with a diameter in common is best.
    fn spindle(&self, draft: &Draft, place: usize, placed: &[usize]) -> Option<(usize, usize)> {
        let entry = &draft.entries[place];
        let axis = Axis::of(&entry.reading.frame);
        let copies = placed.iter().flat_map(|&other| {
            draft.entries[other].members.iter().enumerate().map(move |(copy, &member)| (other, copy, member))
        });
        let coaxial = copies.filter(|&(.., member)| {
            entry.is_round && self.chosen[member].tool.axis().is_some_and(|own| own.is_same_line(&axis))
        });
        coaxial
            .min_by_key(|&(other, ..)| shared_diameter(entry, &draft.entries[other]).is_none())
            .map(|(other, copy, _)| (other, copy))
    }
}

/// The key under which a rim or a groove has the diameter of the feature that it is on.
fn shared_diameter(entry: &Entry, host: &Entry) -> Option<&'static str> {
    let key = match entry.reading.class {
        "rim_chamfer" | "rim_round" | "bore_chamfer" | "bore_round" => "diameter",
        "annular_relief" | "shaft_groove" => "outer_diameter",
        "bore_groove" => "inner_diameter",
        _ => return None,
    };
    let is_host =
        host.reading.class.ends_with("hole") || ["boss", "cylindrical_billet"].contains(&host.reading.class);
    (is_host && (entry.reading.size(key)? - host.reading.size("diameter")?).abs() <= LENGTH / 8.0)
        .then_some(key)
}

/// Whether two solutions have a feature in the same place, with the same sizes.
fn agree(a: Feature, b: Feature, is_round: bool) -> bool {
    let (own, theirs) = (a.frame(), b.frame());
    own.origin().distance(theirs.origin()) <= LENGTH / 2.0
        && own.z().distance(theirs.z()) <= 2.0 * ANGLE
        && (is_round || own.x().distance(theirs.x()) <= 2.0 * ANGLE)
        && a.dimensions().zip(b.dimensions()).all(|(own, theirs)| same(own.1, theirs.1))
}

impl Draft {
    fn seat_name(&self, seat: &Seat) -> String {
        let feature =
            seat.entry.map_or(REMAINDER.to_owned(), |entry| self.entries[entry].copy_name(seat.name.0));
        quoted(&format!("{feature}.{}", seat.name.1))
    }

    /// The edges of an operation, each by its two faces if they are flat and the part has no such edge left.
    fn named_edges(&self, scene: &Scene, place: usize) -> Placement {
        let name = |near: Vec3, face: usize| {
            let (normal, offset) = scene.part.faces[face].plane()?;
            let fits = |seat: &&Seat| {
                same_direction(seat.air, normal)
                    && same(seat.point.dot(normal), offset)
                    && seat.bounds.is_some_and(|bounds| bounds.contains(near))
                    && seat.entry.is_none_or(|other| other < place)
            };
            scene.seats.iter().find(fits).map(|seat| self.seat_name(seat))
        };
        let mut edges: Vec<String> = Vec::new();
        for &(near, [a, b]) in &self.entries[place].edges {
            let names = name(near, a)
                .zip(name(near, b))
                .filter(|_| scene.part.neighbours(a).all(|(other, _)| other != b));
            let edge = names.map_or_else(|| self.near(near), |(a, b)| format!("[{a}, {b}]"));
            edges.extend((!edges.contains(&edge)).then_some(edge));
        }
        Placement { text: key_list("edges", edges), ..Placement::default() }
    }

    /// For a cut that points at the axis of turned stock, from one of its cylinders.
    fn on_shaft(&self, scene: &Scene, place: usize) -> Option<Placement> {
        let (own, feature, stock) =
            (self.entries[place].reading.frame, scene.features[place]?, &self.entries[scene.base?]);
        let home = scene.features[scene.base?].filter(|_| stock.is_round)?.frame();
        let (top, depth) = (Axis::of(&home).meridian(own.origin()), feature.dimension("depth")?);
        let holds_top =
            |side: &Side| side.is_line() && same(side.start.x, side.end.x) && side.distance(top) <= LENGTH;
        let side = match &stock.reading.profile {
            Some(profile) => format!("side{}", profile.sides.iter().position(holds_top)? + 1),
            None => stock
                .reading
                .size("diameter")
                .filter(|&size| same(size, 2.0 * top.x))
                .map(|_| "side".into())?,
        };
        let is_opening = |name: &str| feature.face(name).is_some_and(|face| face.is_class_opening());
        (is_opening("top") && Axis::of(&home).holds(own.origin() - own.z() * top.x)).then_some(())?;
        let (shaft, is_through) =
            (format!("\"{}.{side}\"", stock.name), is_opening("bottom") && same(depth, 2.0 * top.x));
        let bottom = if is_through { format!(", bottom = {shaft}") } else { String::new() };
        let end = scene.datum(&[home.x(), home.y()], &own)?;
        let distance = self.numbers.length((end.point - own.origin()).dot(end.air));
        let around = self.numbers.degrees(own.z().dot(home.y()).atan2(own.z().dot(home.x())).to_degrees());
        let position = format!("position = [{{ from = {}, distance = {distance} }}]", self.seat_name(end));
        Some(Placement {
            text: format!("attach = {{ top = {shaft}{bottom} }}\naround = {around}\n{position}\n"),
            following: Vec::from_iter(is_through.then(|| "depth".to_owned())),
            ..Placement::default()
        })
    }

    /// None if faces cannot say where it is.
    fn placement(&self, scene: &Scene, place: usize, placed: &[usize]) -> Option<Placement> {
        let (entry, numbers) = (&self.entries[place], self.numbers);
        if entry.is_operation() {
            return (!numbers.is_second_attempt()).then(|| self.named_edges(scene, place));
        }
        let (frame, attached) =
            (entry.reading.frame, scene.attachments(self, place, |other| placed.contains(&other)));
        let is_attached = |face: &str| attached.iter().any(|(own, _)| *own == face);
        let parameters = scene.features[place]?.class().parameters().iter();
        let following =
            parameters.filter(|own| own.between().is_some_and(|faces| faces.into_iter().all(is_attached)));
        let mut placement = Placement {
            following: following.map(|own| own.name().to_owned()).collect(),
            needs: attached.iter().filter_map(|(_, seat)| seat.entry).collect(),
            ..Placement::default()
        };
        if !attached.is_empty() {
            let pairs: Vec<String> =
                attached.iter().map(|(face, seat)| format!("{face} = {}", self.seat_name(seat))).collect();
            placement.text = format!("attach = {{ {} }}\n", pairs.join(", "));
        }
        let distance = |seat: &Seat| numbers.length((seat.point - frame.origin()).dot(seat.air));
        if let Some((host, copy)) = scene.spindle(self, place, placed) {
            let name = self.entries[host].copy_name(copy);
            placement.needs.push(host);
            let diameter = format!("{}.diameter", self.entries[host].name);
            placement
                .borrowing
                .extend(shared_diameter(entry, &self.entries[host]).map(|key| (key, diameter)));
            if !attached.is_empty() {
                placement.text += &format!("mate = {{ kind = \"coaxial\", to = \"{name}.axis\" }}\n");
                return Some(placement);
            }
            let is_same = self.entries[host].reading.frame.z().dot(frame.z()) > 0.0;
            let sense = if is_same { "same" } else { "opposite" };
            let seat =
                scene.datum(&[frame.x(), frame.y()], &frame).filter(|seat| parallel(seat.air, frame.z()))?;
            let mates = [
                format!("{{ kind = \"coaxial\", to = \"{name}.axis\", sense = \"{sense}\" }}"),
                format!(
                    "{{ kind = \"distance\", to = {}, distance = {} }}",
                    self.seat_name(seat),
                    distance(seat)
                ),
            ];
            placement.text += &key_list("mate", mates);
            return Some(placement);
        }
        if attached.is_empty() {
            return self.on_shaft(scene, place);
        }
        let mut fixed: Vec<Vec3> = Vec::new();
        for (_, seat) in &attached {
            let is_new = match fixed[..] {
                [a, b] => !perpendicular(a.cross(b).normalize(), seat.air),
                _ => fixed.len() < 2 && fixed.iter().all(|&known| !parallel(known, seat.air)),
            };
            fixed.extend(is_new.then_some(seat.air));
        }
        let may_turn = fixed.len() == 1;
        (fixed.len() > 1 || parallel(*fixed.first()?, frame.z())).then_some(())?;
        let mut from = Vec::new();
        while fixed.len() < 3 {
            from.push(scene.datum(&fixed, &frame)?);
            fixed.extend(from.last().map(|seat| seat.air));
        }
        placement.text += &key_list(
            "position",
            from.iter()
                .map(|seat| format!("{{ from = {}, distance = {} }}", self.seat_name(seat), distance(seat))),
        );
        if let Some(first) = from.first().filter(|_| may_turn && !entry.is_round) {
            let angle =
                numbers.degrees((first.air.dot(frame.y())).atan2(-first.air.dot(frame.x())).to_degrees());
            placement.text += &if angle == "0" { String::new() } else { format!("angle = {angle}\n") };
        }
        Some(placement)
    }

    /// The order in which each entry comes after those that it rests on, as far as precedence lets it.
    fn order(&self, scene: &Scene) -> Vec<usize> {
        let (mut order, places) =
            (Vec::from_iter(scene.base), Vec::from_iter(usize::from(self.has_stock())..self.entries.len()));
        let commute = |&a: &usize, &b: &usize| {
            let (a, b) = (&self.entries[a], &self.entries[b]);
            a.nature == b.nature && !a.is_operation() && !b.is_operation()
        };
        for run in places.chunk_by(commute) {
            let rests_on = |place: usize| {
                let seats = scene.attachments(self, place, |other| other <= run[run.len() - 1]);
                seats.into_iter().filter_map(|(_, seat)| seat.entry).collect::<Vec<usize>>()
            };
            let mut waiting: Vec<(usize, Vec<usize>)> =
                run.iter().map(|&place| (place, rests_on(place))).collect();
            waiting.sort_by_key(|(place, _)| {
                matches!(self.entries[*place].reading.kind, crate::Kind::Chamfer | crate::Kind::Round)
            });
            while !waiting.is_empty() {
                let ready =
                    waiting.iter().position(|(_, needs)| needs.iter().all(|other| order.contains(other)));
                order.push(waiting.remove(ready.unwrap_or(0)).0);
            }
        }
        order
    }

    fn reorder(&mut self, order: &[usize]) {
        let mut entries: Vec<Option<Entry>> =
            std::mem::take(&mut self.entries).into_iter().map(Some).collect();
        self.entries = order.iter().filter_map(|&place| entries[place].take()).collect();
    }

    /// The error has the entry on whose lines the fault is, if there is one.
    fn solve(&self, source: &Source, is_whole: bool) -> Result<Solved, Option<usize>> {
        let (text, lines) = self.text(is_whole);
        let solved = source.model(&text).and_then(|model| model.solve());
        solved.map_err(|error| {
            lines.iter().rposition(|&first| error.location().is_some_and(|at| at.line as usize >= first))
        })
    }

    pub(super) fn place(
        &mut self,
        source: &Source,
        part: &Part,
        chosen: &[Chosen],
        without: Option<&[usize]>,
    ) -> Result<Solved, Vec<String>> {
        let blame = |draft: &Draft, fault: Option<usize>| {
            Vec::from_iter(fault.map(|place| draft.entries[place].name.clone()))
        };
        if self.entries.iter().all(Entry::is_operation) {
            return if self.entries.is_empty() {
                Err(Vec::new())
            } else {
                self.solve(source, true).map_err(|fault| blame(self, fault))
            };
        }
        let mut first = self.solve(source, false).map_err(|fault| blame(self, fault))?;
        let order =
            self.order(&Scene::new(self, (source, without), part, chosen, &first).ok_or_else(Vec::new)?);
        if !order.is_sorted() {
            self.reorder(&order);
            self.name_entries();
            first = self.solve(source, false).map_err(|fault| blame(self, fault))?;
        }
        let scene = Scene::new(self, (source, without), part, chosen, &first).ok_or_else(Vec::new)?;
        for place in usize::from(self.has_stock())..self.entries.len() {
            self.entries[place].placement = self.placement(&scene, place, &Vec::from_iter(0..place));
        }
        for _ in 0..MOST_RETREATS {
            let astray: Vec<usize> = match self.solve(source, true) {
                Err(fault) if fault.is_none_or(|place| self.entries[place].placement.is_none()) => {
                    return Err(blame(self, fault));
                }
                Err(fault) => Vec::from_iter(fault),
                Ok(solved) => {
                    let is_astray = |&place: &usize| {
                        let entry = &self.entries[place];
                        scene.features[place].is_some_and(|first| {
                            !solved.find(&entry.name).is_some_and(|now| agree(now, first, entry.is_round))
                        })
                    };
                    let astray: Vec<usize> = (0..self.entries.len()).filter(is_astray).collect();
                    if astray.is_empty() {
                        return Ok(solved);
                    }
                    astray
                }
            };
            for &place in &astray {
                // One that follows another astray may be right once that is.
                self.entries[place]
                    .placement
                    .take_if(|own| !own.needs.iter().any(|other| astray.contains(other)));
            }
        }
        self.entries.iter_mut().for_each(|entry| entry.placement = None);
        self.solve(source, true).map_err(|fault| blame(self, fault))
    }
}
