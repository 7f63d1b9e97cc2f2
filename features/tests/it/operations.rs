//! Blends, bevels and shells, against closed forms and integrals.

use std::f64::consts::PI;

use cellform_features::{Change, Model};
use cellform_kernel::Vec3;

use crate::shaped::{assert_volume, model, refusal, spandrel};

/// How far the centroid of a spandrel is from each of its straight sides, for a radius of one.
const CENTROID: f64 = (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI);
const TOP_FRONT: &str = "['base.top', 'base.front']";

fn base(length: f64, width: f64, height: f64) -> String {
    format!("name = 'base', class = 'block', length = {length}, width = {width}, height = {height}")
}

fn rod(nature: &str, radius: f64, height: f64, at: [f64; 3]) -> String {
    format!(
        "name = 'rod', class = 'cylinder', nature = '{nature}', radius = {radius}, height = {height}, at = {at:?}"
    )
}

fn blend(radius: f64, edges: &str) -> String {
    format!("name = 'blend', class = 'blend', radius = {radius}, edges = {edges}")
}

fn bevel(size: f64, edges: &str) -> String {
    format!("name = 'bevel', class = 'bevel', size = {size}, edges = {edges}")
}

fn shell(thickness: f64, open: &str) -> String {
    format!("name = 'shell', class = 'shell', thickness = {thickness}, open = {open}")
}

/// By the midpoint rule in an angle, which takes square roots at either end in its stride.
fn integral([from, to]: [f64; 2], f: impl Fn(f64) -> f64) -> f64 {
    let angles = (0..20_000).map(|k| PI * (f64::from(k) + 0.5) / 20_000.0);
    angles.map(|angle| f(from + (to - from) * (1.0 - angle.cos()) / 2.0) * angle.sin()).sum::<f64>()
        * (to - from)
        * PI
        / 40_000.0
}

/// The thickness of a spandrel at a distance from its corner.
fn depth(radius: f64, distance: f64) -> f64 {
    radius - (radius * radius - (radius - distance).powi(2)).sqrt()
}

#[test]
fn corners_are_balls_mitres_and_facets() {
    let rounded = 22.0 * 12.0 * 2.0 + 8.0 * (22.0 * 12.0 + 24.0 + 44.0) + 16.0 * PI * 36.0 + 256.0 * PI / 3.0;
    assert_volume(rounded, &[&base(30.0, 20.0, 10.0), &blend(4.0, "'base'")]);
    assert_volume(
        6000.0 - spandrel(3.0) * (100.0 - 24.0 * CENTROID),
        &[&base(30.0, 20.0, 10.0), &blend(3.0, "'base.top'")],
    );
    // At each corner three wedges overlap, and the facet takes a twelfth of the cube more.
    assert_volume(
        6000.0 - 2.0 * 240.0 + 8.0 * 8.0 * (0.75 - 1.0 / 12.0),
        &[&base(30.0, 20.0, 10.0), &bevel(2.0, "'base'")],
    );
}

#[test]
fn convex_and_concave_edges_are_blended_together() {
    let boss = rod("add", 4.0, 6.0, [15.0, 10.0, 10.0]);
    assert_volume(
        6000.0 + 96.0 * PI + spandrel(1.5) * 6.0 * PI * CENTROID,
        &[&base(30.0, 20.0, 10.0), &boss, &blend(1.5, "'rod'")],
    );
    // The posts come first, and the foot then rolls round them.
    let pad = "name = 'pad', class = 'pad', length = 12, width = 8, height = 6, at = [15, 10, 10]";
    let own = 60.0 * 6.0 + 32.0 * 5.0 + 5.0 * PI + 8.0 * PI + 2.0 * PI / 3.0;
    let foot = spandrel(1.0) * (32.0 + 2.0 * PI * (1.0 + CENTROID));
    assert_volume(6000.0 + own + foot, &[&base(30.0, 20.0, 10.0), pad, &blend(1.0, "'pad'")]);
}

#[test]
fn a_blend_may_use_up_a_face() {
    assert_volume(500.0 * PI, &[&base(20.0, 10.0, 10.0), &blend(10.0, TOP_FRONT)]);
    assert_volume(
        5000.0 + 250.0 * PI,
        &[&base(20.0, 10.0, 30.0), &blend(5.0, "{ of = 'base.top', along = 'x' }")],
    );
    assert_volume(500.0 * PI / 3.0, &[&base(10.0, 10.0, 10.0), &blend(5.0, "'base'")]);
    assert_volume(625.0 * PI / 3.0, &[&rod("add", 5.0, 10.0, [0.0; 3]), &blend(5.0, "'rod.top'")]);
    let rounded = format!("{}, corner_radius = 4", base(30.0, 20.0, 10.0));
    assert_volume(
        6.0 * (600.0 - 4.0 * spandrel(4.0)) + 1056.0 + 272.0 * PI + 128.0 * PI / 3.0,
        &[&rounded, &blend(4.0, "'base.top'")],
    );
}

#[test]
fn a_blend_runs_over_holes_and_round_bosses() {
    let over = integral([2.0, 6.0], |y| 2.0 * (9.0 - (y - 5.0).powi(2)).sqrt() * depth(6.0, y));
    let plain = 8000.0 - 40.0 * spandrel(6.0) + over;
    assert_volume(
        plain - 90.0 * PI,
        &[&base(40.0, 20.0, 10.0), &rod("remove", 3.0, 10.0, [20.0, 5.0, 0.0]), &blend(6.0, TOP_FRONT)],
    );
    assert_volume(
        plain + 90.0 * PI,
        &[&base(40.0, 20.0, 10.0), &rod("add", 3.0, 10.0, [20.0, 5.0, 10.0]), &blend(6.0, TOP_FRONT)],
    );
    let wall = "name = 'wall', class = 'block', length = 40, width = 10, height = 10, at = [0, 0, 10]";
    let (hole, foot) = (rod("remove", 3.0, 10.0, [20.0, 15.0, 0.0]), blend(6.0, "['base.top', 'wall.back']"));
    assert_volume(
        16_000.0 + 40.0 * spandrel(6.0) - over - 90.0 * PI,
        &[&base(40.0, 30.0, 10.0), wall, &hole, &foot],
    );
}

#[test]
fn a_blend_crosses_a_notch_and_stops_at_a_rim() {
    let notch = integral([0.0, 2.0], |y| 2.0 * (9.0 - (y + 1.0).powi(2)).sqrt() * (10.0 - depth(5.0, y)));
    let cut = rod("remove", 3.0, 10.0, [20.0, -1.0, 0.0]);
    assert_volume(
        8000.0 - 40.0 * spandrel(5.0) - notch,
        &[&base(40.0, 20.0, 10.0), &cut, &blend(5.0, TOP_FRONT)],
    );
    let ring = spandrel(4.0) * 2.0 * PI * (5.0 + 4.0 * CENTROID);
    let beyond =
        integral([7.0, 9.0], |radius| depth(4.0, radius - 5.0) * 2.0 * radius * (7.0 / radius).acos());
    let boss = rod("add", 5.0, 10.0, [20.0, 7.0, 10.0]);
    assert_volume(
        16_000.0 + 250.0 * PI + ring - beyond,
        &[&base(40.0, 40.0, 10.0), &boss, &blend(4.0, "['rod.side', 'base.top']")],
    );
}

#[test]
fn an_ellipse_is_blended_bevelled_and_shelled() {
    let oval = "name = 'base', class = 'prism', height = 5, profile = { ellipse = [6, 3] }";
    let rim = (0..256)
        .map(|k| f64::from(k) * PI / 128.0)
        .map(|t| (6.0 * t.sin()).hypot(3.0 * t.cos()))
        .sum::<f64>()
        * PI
        / 128.0;
    assert_volume(
        90.0 * PI - spandrel(1.0) * (rim - 2.0 * PI * CENTROID),
        &[oval, &blend(1.0, "'base.top'")],
    );
    assert_volume(90.0 * PI - 0.5 * (rim - 2.0 * PI / 3.0), &[oval, &bevel(1.0, "'base.top'")]);
    assert_volume(90.0 * PI - 4.5 * (18.25 * PI - 0.5 * rim), &[oval, &shell(0.5, "'base.top'")]);
}

/// Of the blend between a plane and a cylinder that leans from its normal, from the open side round to where the
/// cylinder goes on as a flat flank. It is integrated in the planes across the ball's path, an ellipse.
fn leaning_foot(cylinder: f64, lean: f64, radius: f64) -> f64 {
    let (axis, wide) = (Vec3::new(-lean.sin(), 0.0, lean.cos()), cylinder + radius);
    let across = |vector: Vec3| vector - axis * vector.dot(axis);
    let steps = |count: u32| (0..count).map(move |k| (f64::from(k) + 0.5) / f64::from(count));
    let slice = |angle: f64| {
        let centre = Vec3::new(wide / lean.cos() * angle.cos(), wide * angle.sin(), 0.0);
        let velocity = Vec3::new(-wide / lean.cos() * angle.sin(), wide * angle.cos(), 0.0);
        let bend = -centre.reject_from(velocity) / velocity.length_squared();
        let last = -across(centre).normalize();
        let (onward, sweep) = (last.with_z(0.0).normalize(), (-last.z).acos());
        let strip = |share: f64| {
            let way = onward * (sweep * share).sin() - Vec3::Z * (sweep * share).cos();
            let (p, q) = (across(centre), across(way));
            let square = p.dot(q).powi(2) - q.dot(q) * (p.dot(p) - cylinder * cylinder);
            let to_flank = (cylinder - centre.y) / way.y;
            let is_on_flank = across(centre + way * to_flank).x < 0.0;
            let to_flank = if is_on_flank { to_flank } else { f64::INFINITY };
            let lengths = [(-p.dot(q) - square.sqrt()) / q.dot(q), -radius / way.z, to_flank];
            let length = lengths.into_iter().filter(|length| *length > 0.0).fold(f64::INFINITY, f64::min);
            (length.powi(2) - radius.powi(2)) / 2.0 - bend.dot(way) * (length.powi(3) - radius.powi(3)) / 3.0
        };
        velocity.length() * sweep * steps(2000).map(strip).sum::<f64>() / 2000.0
    };
    steps(100).map(|share| slice(share * PI / 2.0)).sum::<f64>() * PI / 200.0
}

#[test]
fn the_foot_of_a_sloping_rib_rolls_round_its_crest() {
    // The slope rises 3 in 4, and its crests are rounded with 1.3.
    let rib = "name = 'rib', class = 'prism', profile = [[0, 7], [40, 7], [0, 37]], height = 6, at = [0, 13, 0], axis = [0, -1, 0]";
    let crest = "name = 'crest', class = 'blend', radius = 1.3, edges = [['rib.side2', 'rib.top'], ['rib.side2', 'rib.bottom']]";
    let (rise, foot) = (0.75f64.atan(), 2.1);
    let crests = 2.0 * spandrel(1.3) * (50.0 - 1.3 * CENTROID * (0.75 + 1.0 / 0.75));
    let sides = 2.0 * spandrel(foot) * (40.0 - 1.3 / 0.6 - foot / 0.75);
    let toe = 3.4 * foot * foot * ((rise / 2.0).tan() - rise / 2.0);
    let corners = 2.0 * leaning_foot(1.3, PI / 2.0 - rise, foot);
    assert_volume(
        7000.0 + 3600.0 - crests + sides + toe + corners,
        &[&base(50.0, 20.0, 7.0), rib, crest, &blend(foot, "['rib.top', 'base.top']")],
    );
}

#[test]
fn the_foot_of_a_rib_rolls_over_a_full_round() {
    let rib = "name = 'rib', class = 'prism', profile = [[0, 7], [40, 7], [0, 37]], height = 6, at = [0, 13, 0], axis = [0, -1, 0]";
    let crest = "name = 'crest', class = 'blend', radius = 3, edges = [['rib.side2', 'rib.top'], ['rib.side2', 'rib.bottom']]";
    let crests = 2.0 * spandrel(3.0) * (50.0 - 3.0 * CENTROID * (0.75 + 1.0 / 0.75));
    let sides = 2.0 * spandrel(2.1) * (40.0 - 3.0 / 0.6 - 2.1 / 0.75);
    let toe = 2.0 * leaning_foot(3.0, (1.0f64 / 0.75).atan(), 2.1);
    assert_volume(
        10_600.0 - crests + sides + toe,
        &[&base(50.0, 20.0, 7.0), rib, crest, &blend(2.1, "['rib.top', 'base.top']")],
    );
}

#[test]
fn a_blend_fades_out_in_the_crotch_of_equal_pipes() {
    let main = "name = 'main', class = 'cylinder', radius = 12.7, height = 63.5, axis = [1, 0, 0]";
    let tee = [main, &rod("add", 12.7, 31.0, [30.0, 0.0, 0.0])];
    // By the integral of shapes/reference/rolling_ball.py, with stations off the two tips, taken to the limit.
    assert_volume(42_457.452_963_2, &[tee[0], tee[1], &blend(2.3, "['rod.side', 'main.side']")]);
    let message = refusal(&[tee[0], tee[1], &bevel(1.0, "['rod.side', 'main.side']")]).to_string();
    assert!(message.contains("only a blend can end"), "{message}");
}

/// The vertices on the inner equator of the torus must count alike in every frame.
#[test]
fn a_mitre_against_a_boss_is_the_same_in_any_pose() {
    let arm = "name = 'arm', class = 'block', length = 47.3, width = 11.6, height = 6.1, at = [0, -5.8, 3]";
    let members = [arm, &rod("add", 9.3, 14.9, [0.0; 3]), &blend(1.3, "['arm', 'rod']")].join(" }, { ");
    let volume = |k: u8| {
        let pose = format!("at = [{k}1.3, -7.{k}, 4{k}.1], axis = [{k}, 0.7, -1.{k}], angle = {k}7");
        let text = format!("format = 1\npart = {{ name = 'p', {pose}, feature = [{{ {members} }}] }}");
        let model = Model::parse(&text).unwrap().solve().unwrap().parts().next().unwrap().evaluate().unwrap();
        assert!(model.retries().is_empty());
        model.volume()
    };
    let first = volume(1);
    assert!((2..7).all(|k| (volume(k) / first - 1.0).abs() < 1e-10));
}

#[test]
fn the_shell_of_a_blended_tee_has_the_same_spine_inside() {
    let main = "name = 'main', class = 'cylinder', radius = 12.7, height = 63.5, axis = [1, 0, 0]";
    let (branch, open) = (rod("add", 8.7, 31.0, [30.0, 0.0, 0.0]), "['rod.top', 'main.top', 'main.bottom']");
    // The difference of two tees, each by shapes/reference/rolling_ball.py.
    assert_volume(
        7_275.134_367_85,
        &[main, &branch, &blend(2.3, "['rod.side', 'main.side']"), &shell(1.3, open)],
    );
}

#[test]
fn a_misfit_names_the_edge_the_cause_and_the_largest_size() {
    let error = refusal(&[&base(20.0, 20.0, 10.0), &blend(12.0, TOP_FRONT)]);
    assert_eq!(
        error.message(),
        "`blend` does not fit on the edge between `base.top` and `base.front`, near (10, 0, 10) with radius 12: \
         it is wider than a face beside it; the largest radius that fits is 10"
    );
    let thin = base(20.0, 7.31, 30.0);
    for (operation, largest) in [
        (blend(5.0, "{ of = 'base.top', along = 'x' }"), 3.655),
        (bevel(4.0, "'base.top'"), 3.655),
        (blend(9.0, "'base'"), 3.655),
        (shell(4.0, "'base.top'"), 3.654),
    ] {
        assert_eq!(refusal(&[&thin, &operation]).largest_that_fits(), Some(largest), "{operation}");
    }
}

#[test]
fn edges_that_are_not_there_are_refused() {
    for (edges, complaint) in [
        ("['base.top', 'base.bottom']", "no sharp edge between"),
        ("'base.tpo'", "did you mean `top`"),
        ("'base.xy'", "is a datum"),
        ("{ near = [0, 0, 0] }", "as near to one edge as to another"),
        ("[]", "needs `edges`"),
        ("[[1, 2, 3]]", "must list names"),
    ] {
        let message = refusal(&[&base(9.0, 9.0, 9.0), &blend(1.0, edges)]).to_string();
        assert!(message.contains(complaint), "{message}");
    }
    assert!(refusal(&[&blend(1.0, "{ near = [0, 0, 0] }")]).message().contains("no feature comes before it"));
}

#[test]
fn shells_leave_even_walls() {
    let block = base(30.0, 20.0, 10.0);
    assert_volume(6000.0 - 26.0 * 16.0 * 6.0, &[&block, &shell(2.0, "[]")]);
    assert_volume(6000.0 - 26.0 * 18.0 * 8.0, &[&block, &shell(2.0, "['base.top', 'base.front']")]);
    assert_volume(
        4.0 / 3.0 * PI * 488.0,
        &["name = 'ball', class = 'sphere', radius = 10", &shell(2.0, "[]")],
    );
    // Rounds and bevels that are smaller than the wall vanish inside.
    assert_volume(
        6000.0 - 40.0 * spandrel(1.0) - 3328.0,
        &[&format!("{block}, corner_radius = 1"), &shell(2.0, "'base.top'")],
    );
    assert_volume(
        6000.0 - 5.0 - 3328.0,
        &[&block, &bevel(0.5, "{ of = 'base', along = 'z' }"), &shell(2.0, "'base.top'")],
    );
    // So does a thin rib, which leaves a crease in the wall unless the corners are sharp.
    let rib = "name = 'rib', class = 'block', length = 2, width = 20, height = 5, at = [14, 0, 10]";
    let crease = 32.0 * integral([0.0, 1.0], |x| 2.0 - (4.0 - x * x).sqrt());
    assert_volume(6200.0 - 3328.0 - crease, &[&block, rib, &shell(2.0, "'base.bottom'")]);
    assert_volume(6200.0 - 3328.0, &[&block, rib, &shell(2.0, "'base.bottom', corner_radius = 0")]);
    // The wall round a hole runs into the outer one.
    let sleeve = 16.0 * PI - 16.0 * 0.5f64.acos() + 2.0 * 12f64.sqrt();
    assert_volume(
        6000.0 - 40.0 * PI - 8.0 * (416.0 - sleeve),
        &[&block, &rod("remove", 2.0, 10.0, [15.0, 4.0, 0.0]), &shell(2.0, "'base.top'")],
    );
}

#[test]
fn features_stand_on_the_inner_faces_of_a_shell() {
    let boss = "name = 'boss', class = 'boss', diameter = 4, height = 5, attach = { bottom = 'shell.base.bottom' }, \
                position = [{ from = 'shell.base.left', distance = -5 }, { from = 'base.front', distance = 9 }]";
    let features = [
        &*base(30.0, 20.0, 10.0),
        &shell(2.0, "'base.top'"),
        boss,
        &blend(1.0, "['boss.side', 'shell.base.bottom']"),
    ];
    assert_volume(6000.0 - 3328.0 + 20.0 * PI + spandrel(1.0) * 2.0 * PI * (2.0 + CENTROID), &features);
    let model = model(&features);
    let thicker = model.solve_with(&[(model.number("shell.thickness").unwrap(), 3.0)]).unwrap();
    assert!(thicker.find("boss").unwrap().frame().origin().distance(Vec3::new(8.0, 9.0, 3.0)) < 1e-9);
}

#[test]
fn an_operation_follows_the_features_before_it_and_no_others() {
    let model = model(&[
        &base(30.0, 20.0, 10.0),
        &blend(2.0, TOP_FRONT),
        &rod("remove", 2.0, 10.0, [15.0, 10.0, 0.0]),
    ]);
    let mut solved = model.solve().unwrap();
    let mut changed = |name: &str, value: f64| {
        let Change::Features(ids) =
            model.solve_again(&mut solved, &[(model.number(name).unwrap(), value)]).unwrap()
        else {
            panic!()
        };
        let volume = solved.parts().next().unwrap().evaluate().unwrap().volume();
        (Vec::from_iter(ids.into_iter().map(|id| solved.feature(id).name().to_owned())), volume)
    };
    assert_eq!(changed("rod.radius", 3.0).0, ["rod"]);
    let (names, volume) = changed("base.length", 47.3);
    assert_eq!(names, ["base", "blend", "rod"]);
    assert!((volume - 47.3 * (200.0 - spandrel(2.0)) + 40.0 * PI).abs() < 1e-9);
}

#[test]
fn a_name_stands_for_its_whole_pattern_and_goes_with_its_feature() {
    let holes = format!(
        "{}, when = 'base.length > 25', pattern = {{ kind = 'linear', count = 3, spacing = 9 }}",
        rod("remove", 2.0, 10.0, [6.0, 10.0, 0.0])
    );
    let mouth = 0.5 * 2.0 * PI * (2.0 + 1.0 / 3.0);
    assert_volume(
        6000.0 - 120.0 * PI - 3.0 * mouth,
        &[&base(30.0, 20.0, 10.0), &holes, &bevel(1.0, "['rod.side', 'base.top']")],
    );
    assert_volume(
        6000.0 - 120.0 * PI - mouth,
        &[&base(30.0, 20.0, 10.0), &holes, &bevel(1.0, "['rod[2].side', 'base.top']")],
    );
    assert_volume(4000.0, &[&base(20.0, 20.0, 10.0), &holes, &bevel(1.0, "['rod.side', 'base.top']")]);
}

#[test]
fn masses_add_up_about_their_common_centroid() {
    let text = "format = 1\ndensity = '1 g/cm3'\nparameters.heavy = 3000\npart = [\n\
        { name = 'a', class = 'block', length = 10, width = 10, height = 10 },\n\
        { name = 'b', class = 'block', length = 10, width = 10, height = 10, at = [20, 20, 0], density = 'heavy' },\n]";
    let solved = Model::parse(text).unwrap().solve().unwrap();
    let parts: Vec<_> =
        solved.parts().map(|part| part.measure(&part.evaluate().unwrap()).unwrap().unwrap()).collect();
    let whole = parts[0].with(parts[1]);
    assert!(
        (whole.mass.unwrap() - 4.0).abs() < 1e-12
            && whole.centroid.distance(Vec3::new(20.0, 20.0, 5.0)) < 1e-12
    );
    let expected = [[1100.0 / 3.0, -300.0, 0.0], [-300.0, 1100.0 / 3.0, 0.0], [0.0, 0.0, 2000.0 / 3.0]];
    assert!(
        whole
            .inertia
            .unwrap()
            .concat()
            .iter()
            .zip(expected.concat())
            .all(|(got, expected)| (got - expected).abs() < 1e-9)
    );
    let weightless = Model::parse(&text.replace("3000", "-1")).unwrap().solve().unwrap();
    assert!(weightless.parts().nth(1).unwrap().density().is_err());
}
