//! What the text of a STEP file says. `.ci/exchange` has another kernel read the files.

use std::collections::HashMap;

use cellform_exchange::{Error, Names, Product, SPLINE_TOLERANCE};
use cellform_kernel::{CellularModel, FaceSource, Frame, Nature, OwnerId, ProfilePoint, Shape, Solid, Vec3};
use cellform_stress::Family;

use crate::common::{add, bore, cube, evaluate, need, on_random_models, remove};

/// The entities of a file by number.
pub struct File(HashMap<usize, String>);

impl File {
    pub fn of(product: &Product) -> File {
        File::parse(&product.to_step().unwrap())
    }

    fn parse(text: &str) -> File {
        assert!(text.is_ascii());
        let entities = text.split(";\n").filter_map(|line| line.strip_prefix('#')?.split_once('='));
        File(entities.map(|(id, entity)| (id.parse().unwrap(), entity.replace("\n  ", ""))).collect())
    }

    pub fn all<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a str> {
        self.0.values().map(String::as_str).filter(move |entity| entity.split('(').next() == Some(kind))
    }

    pub fn count(&self, kind: &str) -> usize {
        self.all(kind).count()
    }

    /// The first string of each entity of a kind, sorted.
    pub fn names<'a>(&'a self, kind: &'a str) -> Vec<&'a str> {
        let mut names: Vec<&str> = self.all(kind).map(|entity| entity.split('\'').nth(1).unwrap()).collect();
        names.sort_unstable();
        names
    }

    fn point(&self, id: usize) -> Vec3 {
        let numbers = self.0[&id].rsplit('(').next().unwrap().trim_end_matches(')').split(',');
        Vec3::from_slice(&numbers.map(|number| number.parse().unwrap()).collect::<Vec<_>>())
    }

    /// Whether loops close, and every edge is used once each way.
    fn check_topology(&self) -> Result<(), String> {
        let mut uses: HashMap<usize, [u32; 2]> = HashMap::new();
        for chain in self.all("EDGE_LOOP") {
            let step = |id: usize| {
                let (edge, is_forward) = (references(&self.0[&id])[0], self.0[&id].ends_with(".T.)"));
                uses.entry(edge).or_default()[usize::from(is_forward)] += 1;
                let ends = references(&self.0[&edge]);
                if is_forward { [ends[0], ends[1]] } else { [ends[1], ends[0]] }
            };
            let steps: Vec<[usize; 2]> = references(chain).into_iter().map(step).collect();
            need(
                steps.iter().zip(steps.iter().cycle().skip(1)).all(|(a, b)| a[1] == b[0]),
                "a loop has a gap",
            )?;
        }
        need(
            uses.len() == self.count("EDGE_CURVE") && uses.values().all(|&count| count == [1, 1]),
            "a shell is open",
        )
    }
}

fn references(entity: &str) -> Vec<usize> {
    entity.split('#').skip(1).map(|rest| rest.split([',', ')']).next().unwrap().parse().unwrap()).collect()
}

fn file(solids: &[Solid]) -> File {
    let file = File::of(&Product::part("part", &evaluate(solids)));
    file.check_topology().unwrap();
    file
}

fn across(origin: [f64; 3], radius: f64, height: f64) -> Solid {
    Solid::new(
        Shape::Cylinder { radius, height },
        Frame::new(origin.into(), Vec3::X, Vec3::Y).unwrap(),
        Nature::Remove,
    )
}

#[test]
fn a_hole_through_two_blocks_is_one_cylinder_between_two_circles() {
    let upper = Solid { frame: Frame::at(Vec3::Z * 20.0), ..cube() };
    let file = file(&[cube(), upper, bore([10.0, 10.0, 0.0], 4.0, 40.0)]);
    let kinds = ["MANIFOLD_SOLID_BREP", "ADVANCED_FACE", "PLANE", "CYLINDRICAL_SURFACE", "CIRCLE", "LINE"];
    assert_eq!(kinds.map(|kind| file.count(kind)), [1, 7, 6, 1, 2, 13]);
    assert!(file.names("ADVANCED_FACE").contains(&"solid2.face0"));
}

#[test]
fn each_surface_is_written_as_itself() {
    for (shape, kind) in [
        (Shape::Cone { radius: 5.0, top_radius: 0.0, height: 8.0 }, "CONICAL_SURFACE"),
        (Shape::Sphere { radius: 5.0 }, "SPHERICAL_SURFACE"),
        (Shape::Torus { major_radius: 5.0, minor_radius: 1.0 }, "TOROIDAL_SURFACE"),
    ] {
        assert_eq!(file(&[add(shape, [1.0, 2.0, 3.0])]).count(kind), 1);
    }
    let equal_bores =
        file(&[cube(), bore([10.0, 10.0, 0.0], 4.0, 20.0), across([0.0, 10.0, 10.0], 4.0, 20.0)]);
    assert!(equal_bores.count("ELLIPSE") >= 4 && equal_bores.count("B_SPLINE_CURVE_WITH_KNOTS") == 0);
}

#[test]
fn lumps_are_solids_and_voids_are_inside_them() {
    let apart = Solid { frame: Frame::at(Vec3::splat(20.0)), ..cube() };
    let file = file(&[cube(), remove(Shape::Sphere { radius: 5.0 }, [10.0; 3]), apart]);
    assert_eq!(
        ["BREP_WITH_VOIDS", "ORIENTED_CLOSED_SHELL", "MANIFOLD_SOLID_BREP"].map(|kind| file.count(kind)),
        [1; 3]
    );
}

#[test]
fn a_face_that_touches_itself_is_parted() {
    // The hole is tangent to a side, so its mouth pinches the top.
    let file = file(&[cube(), bore([5.0, 10.0, 10.0], 5.0, 10.0)]);
    assert_eq!(file.count("CYLINDRICAL_SURFACE"), 1);
    for chain in file.all("EDGE_LOOP").filter(|chain| references(chain).len() > 4) {
        let edges = references(chain).into_iter().map(|used| references(&file.0[&used])[0]);
        let ends: Vec<usize> = edges.flat_map(|edge| references(&file.0[&edge])[..2].to_vec()).collect();
        let is_seamed = ends.chunks(2).any(|edge| ends.chunks(2).filter(|other| *other == edge).count() > 1);
        assert!(is_seamed || ends.iter().all(|end| ends.iter().filter(|other| *other == end).count() == 2));
    }
    assert!(file.names("ADVANCED_FACE").iter().filter(|&&name| name == "solid0.face5").count() > 1);
}

#[test]
fn splines_stay_within_their_tolerance() {
    let file = file(&[cube(), bore([10.0, 10.0, 0.0], 6.0, 20.0), across([0.0, 11.0, 10.0], 4.9, 20.0)]);
    assert!(file.count("B_SPLINE_CURVE_WITH_KNOTS") > 0);
    for spline in file.all("B_SPLINE_CURVE_WITH_KNOTS") {
        let controls: Vec<Vec3> = references(spline).into_iter().map(|id| file.point(id)).collect();
        let list =
            |place: usize| spline.rsplit('(').nth(place).unwrap().split(')').next().unwrap().split(',');
        let repeated = list(0)
            .zip(list(1))
            .flat_map(|(knot, count)| vec![knot.parse().unwrap(); count.parse().unwrap()]);
        let knots: Vec<f64> = repeated.collect();
        assert_eq!(knots.len(), controls.len() + 4);
        for t in (0..2000).map(|step| knots[knots.len() - 1] * f64::from(step) / 2000.0) {
            let point = de_boor(&controls, &knots, t);
            let gaps =
                [(point.x - 10.0).hypot(point.y - 10.0) - 6.0, (point.y - 11.0).hypot(point.z - 10.0) - 4.9];
            assert!(gaps.iter().all(|gap| gap.abs() <= SPLINE_TOLERANCE), "{gaps:?}");
        }
    }
}

fn de_boor(controls: &[Vec3], knots: &[f64], t: f64) -> Vec3 {
    let span = knots.partition_point(|&knot| knot <= t) - 1;
    let mut points = controls[span - 3..=span].to_vec();
    for (round, k) in (1..=3).flat_map(|round| (round..=3).rev().map(move |k| (round, k))) {
        let [from, to] = [knots[span + k - 3], knots[span + k + 1 - round]];
        points[k] = points[k - 1].lerp(points[k], (t - from) / (to - from));
    }
    points[3]
}

pub struct Awkward;

impl Names for Awkward {
    fn feature(&self, _: OwnerId) -> String {
        "it's \"größer\"".into()
    }

    fn face(&self, _: FaceSource) -> String {
        "a\\b".into()
    }
}

#[test]
fn names_are_escaped() {
    let text = Product::named_part("l'été", &evaluate(&[cube()]), Awkward).to_step().unwrap();
    assert!(text.contains(r"FILE_NAME('l''\X2\00E9\X0\t\X2\00E9\X0\',"));
    assert!(text.contains(r#"ADVANCED_FACE('it''s "gr\X2\00F6\X0\\X2\00DF\X0\er".a\\b',"#));
}

#[test]
fn cells_are_named_after_their_owners() {
    let model =
        evaluate(&[cube(), remove(Shape::Block { length: 4.0, width: 20.0, height: 20.0 }, [8.0, 0.0, 0.0])]);
    let file = File::of(&Product::part("part", &model).by_cell());
    assert_eq!(file.names("MANIFOLD_SOLID_BREP"), ["solid0", "solid0 #2", "solid0+solid1 (empty)"]);
}

#[test]
fn copies_in_an_assembly_are_instances_of_one_product() {
    let pins = [(0.0, 2.0), (10.0, 2.0), (20.0, 3.0)];
    let pins =
        pins.map(|(x, radius)| evaluate(&[add(Shape::Cylinder { radius, height: 9.0 }, [x, 0.0, 20.0])]));
    let pin = |(index, model): (usize, _)| {
        let model: &CellularModel = model;
        Product::part(format!("pin[{index}]"), model).with_frame(model.solids()[0].frame)
    };
    let block = evaluate(&[cube()]);
    let parts = [Product::part("block", &block), Product::assembly("pins", pins.iter().enumerate().map(pin))];
    let file = File::of(&Product::assembly("jig", parts));
    assert_eq!(file.names("PRODUCT"), ["block", "jig", "pin", "pin #2", "pins"]);
    assert_eq!((file.count("NEXT_ASSEMBLY_USAGE_OCCURRENCE"), file.count("MANIFOLD_SOLID_BREP")), (5, 3));
}

/// Three casters, each turned and moved as a whole. The axle of the last is longer if it `differs`.
fn casters(differs: bool) -> Vec<[CellularModel; 2]> {
    let caster = |place: u8| {
        let along = f64::from(place);
        let frame =
            Frame::new(Vec3::new(50.0 * along, 3.0, 0.0), Vec3::new(along, 0.3, 1.0), Vec3::Y).unwrap();
        let length = if differs && place == 2 { 21.0 } else { 20.0 };
        [(10.0, 4.0, 0.0), (2.0, length, 4.0)].map(|(radius, height, lift)| {
            let frame = frame.compose(&Frame::at(Vec3::Z * lift));
            evaluate(&[Solid::new(Shape::Cylinder { radius, height }, frame, Nature::Add)])
        })
    };
    (0..3).map(caster).collect()
}

fn cart(casters: &[[CellularModel; 2]]) -> Product<'_> {
    let caster = |(place, models): (usize, _)| {
        let parts = ["caster", "axle"].into_iter().zip(models).map(|(name, model): (_, &CellularModel)| {
            Product::part(name, model).with_frame(model.solids()[0].frame)
        });
        Product::assembly(format!("caster[{place}]"), parts)
    };
    Product::assembly("axle", casters.iter().enumerate().map(caster))
}

#[test]
fn copies_of_an_assembly_are_instances_and_no_two_products_share_a_name() {
    let file = File::of(&cart(&casters(false)));
    assert_eq!(file.names("PRODUCT"), ["axle", "axle assembly", "caster", "caster assembly"]);
    assert_eq!(file.count("NEXT_ASSEMBLY_USAGE_OCCURRENCE"), 5);
    let file = File::of(&cart(&casters(true)));
    assert_eq!((file.count("PRODUCT"), file.count("MANIFOLD_SOLID_BREP")), (6, 3));
}

#[test]
fn instances_are_where_their_parts_were() {
    let casters = casters(true);
    let read = cellform_step::read(cart(&casters).to_step().unwrap().as_bytes()).unwrap();
    assert_eq!(read.instances.len(), 6);
    for (solid, model) in read.solids(Nature::Add).into_iter().zip(casters.iter().flatten()) {
        let [found, wanted] = [&evaluate(&[solid]), model].map(|model| model.mass_properties().unwrap());
        assert!(
            found.centroid.distance(wanted.centroid) < 1e-9 && (found.volume - wanted.volume).abs() < 1e-9
        );
    }
}

#[test]
fn a_file_states_the_volume_area_and_centroid() {
    let file = file(&[cube(), remove(Shape::Block { length: 10.0, width: 20.0, height: 10.0 }, [0.0; 3])]);
    let measure = |kind: &str| -> f64 {
        let item = file.all("MEASURE_REPRESENTATION_ITEM").find_map(|item| item.split_once(kind)).unwrap();
        item.1.split(')').next().unwrap().parse().unwrap()
    };
    assert!(
        (measure("VOLUME_MEASURE(") - 6000.0).abs() < 1e-9
            && (measure("AREA_MEASURE(") - 2200.0).abs() < 1e-9
    );
    let (&centre, _) = file.0.iter().find(|entity| entity.1.contains("'centre point'")).unwrap();
    assert!(file.point(centre).distance(Vec3::new(35.0, 30.0, 35.0) / 3.0) < 1e-12);
}

struct RedTop;

impl Names for RedTop {
    fn feature(&self, owner: OwnerId) -> String {
        format!("feature{}", owner.index())
    }

    fn face(&self, source: FaceSource) -> String {
        format!("face{}", source.face)
    }

    fn colour(&self, source: FaceSource) -> Option<[f32; 3]> {
        (source.face == 5).then_some([1.0, 0.0, 0.0]).or((source.face == 4).then_some([f32::NAN; 3]))
    }
}

#[test]
fn faces_have_their_own_colour_or_that_of_their_feature() {
    let model = evaluate(&[cube(), bore([10.0, 10.0, 0.0], 4.0, 20.0)]);
    let text = Product::named_part("part", &model, RedTop).to_step().unwrap();
    let part = cellform_step::read(text.as_bytes()).unwrap().parts.remove(0);
    let colour = |name: &str| {
        part.faces.iter().find(|face| face.name == name).unwrap().colour.or(part.colour).unwrap()
    };
    assert_eq!(colour("feature0.face5"), [1.0, 0.0, 0.0]);
    assert_eq!(colour("feature0.face4"), colour("feature0.face0"));
    assert_ne!(colour("feature1.face0"), colour("feature0.face0"));
}

fn turned(profile: &[[f64; 3]]) -> Solid {
    let point = |&[x, y, bulge]: &[f64; 3]| ProfilePoint { x, y, bulge };
    add(Shape::Revolve { profile: profile.iter().map(point).collect() }, [0.0; 3])
}

#[test]
fn a_torus_with_no_hole_is_a_turned_arc_and_reads_back() {
    // A barrel, an apple and a horn torus.
    for (radius, bulge, height) in [(10.0, 0.15, 30.0), (3.0, 1.0, 10.0), (5.0, 1.0, 10.0)] {
        let solid = turned(&[[0.0; 3], [radius, 0.0, bulge], [radius, height, 0.0], [0.0, height, 0.0]]);
        let model = evaluate(&[solid]);
        let text = Product::part("part", &model).to_step().unwrap();
        assert!(text.contains("SURFACE_OF_REVOLUTION") && !text.contains("TOROIDAL"));
        let part = cellform_step::read(text.as_bytes()).unwrap().parts.remove(0);
        assert!(
            (part.body.volume() / model.volume() - 1.0).abs() < 1e-12 && part.healing.turned_faces() == 0
        );
    }
}

#[test]
fn the_meridians_of_a_lune_meet_in_the_poles_of_its_sphere() {
    let half = |at| remove(Shape::Block { length: 20.0, width: 20.0, height: 20.0 }, at);
    let ball = add(Shape::Sphere { radius: 5.0 }, [0.0; 3]);
    let file = file(&[ball, half([0.0, -10.0, -10.0]), half([-10.0, -10.0, -20.0])]);
    let place = references(file.all("SPHERICAL_SURFACE").next().unwrap())[0];
    assert!(file.point(references(&file.0[&place])[1]).cross(Vec3::Y).length() < 1e-12);
}

#[test]
fn no_material_is_an_error() {
    let model = evaluate(&[bore([0.0; 3], 1.0, 1.0)]);
    assert_eq!(Product::part("air", &model).to_step(), Err(Error::Empty));
    assert_eq!(Product::assembly("nothing", []).to_step(), Err(Error::Empty));
}

#[test]
fn random_parts_have_closed_shells() {
    for family in [Family::Degenerate, Family::Near] {
        on_random_models(family, 60, |model| match Product::part("part", model).to_step() {
            Err(Error::Empty) if model.lumps().is_empty() => Ok(()),
            written => File::parse(&written.map_err(|error| error.to_string())?).check_topology(),
        });
    }
}
