use std::f64::consts::PI;

use cellform_kernel::Vec3;

use crate::{pin_changed, pin_with};

const VOLUME: f64 = 25.4 * 25.4 * 25.4 * PI * 7.0 / 3.0;

#[track_caller]
fn assert_pins(volume: f64, count: f64) {
    assert!((volume / VOLUME - count).abs() < 1e-12, "{volume}");
}

#[test]
fn inches_rounded_degrees_a_seam_and_the_far_nappe_of_a_cone() {
    let assembly = pin_with("").unwrap();
    assert_pins(assembly.volume(), 1.0);
    let part = &assembly.parts[0];
    assert_eq!((&*part.name, &*part.product, part.colour), ("body", "pin", Some([1.0, 0.5, 0.0])));
    assert_eq!((&*part.faces[1].name, &part.faces[1].entities[..]), ("Fuß", &[44][..]));
    assert_eq!((part.healing.dropped_edges(), part.healing.turned_faces()), (1, 0));
}

#[test]
fn a_rough_closed_spline_stands_for_the_true_circle() {
    let corners = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];
    let points: String = (100..)
        .zip(corners)
        .map(|(id, (x, y))| format!("#{id}=CARTESIAN_POINT('',({x}.,{y}.,0.));"))
        .collect();
    let spline = "#22=(BOUNDED_CURVE()B_SPLINE_CURVE(2,(#102,#103,#104,#105,#106,#107,#100,#101,#102),.UNSPECIFIED.,\
                  .T.,.F.)B_SPLINE_CURVE_WITH_KNOTS((3,2,2,2,3),(0.,1.,2.,3.,4.),.UNSPECIFIED.)CURVE()\
                  RATIONAL_B_SPLINE_CURVE((1.,0.707,1.,0.707,1.,0.707,1.,0.707,1.))REPRESENTATION_ITEM(''));";
    let assembly = pin_changed("#22=CIRCLE('',#16,1.);", &(points + spline)).unwrap();
    assert_pins(assembly.volume(), 1.0);
    assert!((1e-4..1e-2).contains(&assembly.parts[0].healing.edges_moved()));
}

const RACK: &str = "#100=PRODUCT('','rack','',());#101=PRODUCT_DEFINITION_FORMATION('','',#100);
#102=PRODUCT_DEFINITION('','',#101,$);#103=PRODUCT_DEFINITION_SHAPE('','',#102);
#104=SHAPE_DEFINITION_REPRESENTATION(#103,#105);";

#[test]
fn instances_are_placed_whichever_way_round_they_are_related_and_in_their_own_units() {
    let usage = |id: u32, name: &str, [first, second]: [u32; 2], [from, to]: [u32; 2]| {
        format!(
            "#{id}0=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','{name}','',#102,#52,$);#{id}1=PRODUCT_DEFINITION_SHAPE('','',#{id}0);
             #{id}2=ITEM_DEFINED_TRANSFORMATION('','',#{from},#{to});#{id}3=(REPRESENTATION_RELATIONSHIP('','',#{first},#{second})
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{id}2)SHAPE_REPRESENTATION_RELATIONSHIP());
             #{id}4=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{id}3,#{id}1);"
        )
    };
    let uses = usage(20, "left", [48, 105], [17, 16]) + &usage(21, "", [105, 48], [18, 16]);
    let assembly = pin_with(&format!("{RACK}#105=SHAPE_REPRESENTATION('',(#16),#8);{uses}")).unwrap();
    assert_eq!(assembly.parts.len(), 1);
    assert_pins(assembly.volume(), 2.0);
    let found: Vec<_> = assembly
        .instances
        .iter()
        .map(|each| (each.path.concat(), each.frame.origin(), each.frame.z()))
        .collect();
    assert_eq!(found, [("left".into(), Vec3::Z * -50.8, Vec3::Z), ("pin".into(), Vec3::Z * 2.0, -Vec3::Z)]);
}

#[test]
fn a_mapped_item_is_an_instance_but_not_in_a_saved_view() {
    let items =
        "#110=REPRESENTATION_MAP(#16,#48);#111=MAPPED_ITEM('',#110,#17);#112=MAPPED_ITEM('',#110,#18);";
    assert_pins(
        pin_with(&format!("{RACK}{items}#105=SHAPE_REPRESENTATION('',(#111,#112),#8);")).unwrap().volume(),
        2.0,
    );
    let view = "#105=(DRAUGHTING_MODEL()REPRESENTATION('',(#111,#112),#8)SHAPE_REPRESENTATION());";
    assert_pins(pin_with(&format!("{items}{view}")).unwrap().volume(), 1.0);
}

#[test]
fn a_faceted_solid_is_one_of_planes() {
    let corners = ["0.,0.,0.", "6.,0.,0.", "0.,6.,0.", "0.,0.,6."];
    let mut text: String =
        (100..).zip(corners).map(|(id, at)| format!("#{id}=CARTESIAN_POINT('',({at}));")).collect();
    let faces = [
        ("#100,#102,#101", "0.,0.,-1."),
        ("#100,#101,#103", "0.,-1.,0."),
        ("#100,#103,#102", "-1.,0.,0."),
        ("#101,#102,#103", "1.,1.,1."),
    ];
    for (id, (corners, normal)) in (20..).zip(faces) {
        text += &format!(
            "#{id}0=POLY_LOOP('',({corners}));#{id}1=FACE_BOUND('',#{id}0,.T.);#{id}2=DIRECTION('',({normal}));
             #{id}3=AXIS2_PLACEMENT_3D('',{},#{id}2,$);#{id}4=PLANE('',#{id}3);#{id}5=FACE_SURFACE('',(#{id}1),#{id}4,.T.);",
            &corners[..4]
        );
    }
    text += "#300=CLOSED_SHELL('',(#205,#215,#225,#235));#301=FACETED_BREP('',#300);
             #302=FACETED_BREP_SHAPE_REPRESENTATION('',(#301),#8);#303=SHAPE_REPRESENTATION_RELATIONSHIP('','',#48,#302);";
    assert_pins(pin_with(&text).unwrap().volume() - 36.0, 1.0);
}

/// The pin with another surface for its shank, which gives the volume.
fn shank_on(surface: &str) -> f64 {
    pin_changed("#40=CYLINDRICAL_SURFACE('',#16,1.);", surface).unwrap().volume()
}

#[test]
fn extruded_revolved_and_spline_surfaces_are_read_and_recognised() {
    let axis = "#100=AXIS1_PLACEMENT('',#10,#14);#101=VECTOR('',#14,1.);#102=LINE('',#12,#101);";
    assert_pins(shank_on(&format!("#40=SURFACE_OF_LINEAR_EXTRUSION('',#22,#101);{axis}")), 1.0);
    assert_pins(shank_on(&format!("#40=SURFACE_OF_REVOLUTION('',#102,#100);{axis}")), 1.0);
    assert_pins(shank_on(&format!("#40=SURFACE_OF_REVOLUTION('',#24,#100);{axis}")), 1.0);
    let corners = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
    let (mut points, mut rows, mut weights) = (String::new(), Vec::new(), Vec::new());
    for (k, (x, y)) in corners.into_iter().enumerate() {
        points +=
            &format!("#10{k}=CARTESIAN_POINT('',({x}.,{y}.,0.));#11{k}=CARTESIAN_POINT('',({x}.,{y}.,2.));");
        rows.push(format!("(#10{k},#11{k})"));
        weights.push(format!("({0:?},{0:?})", if k % 2 == 0 { 1.0 } else { 0.5f64.sqrt() }));
    }
    let spline = format!(
        "#40=(BOUNDED_SURFACE()B_SPLINE_SURFACE(2,1,({}),.UNSPECIFIED.,.T.,.F.,.F.)B_SPLINE_SURFACE_WITH_KNOTS(\
         (3,2,2,2,3),(2,2),(0.,1.,2.,3.,4.),(0.,1.),.UNSPECIFIED.)RATIONAL_B_SPLINE_SURFACE(({}))SURFACE());{points}",
        rows.join(","),
        weights.join(",")
    );
    assert_pins(shank_on(&spline), 1.0);
}

#[test]
fn a_revolved_parabola_and_a_revolved_arc_make_barrels() {
    let axis = "#100=AXIS1_PLACEMENT('',#10,#14);#40=SURFACE_OF_REVOLUTION('',#101,#100);";
    let parabola =
        "#102=CARTESIAN_POINT('',(2.,0.,1.));#101=BEZIER_CURVE('',2,(#12,#102,#13),.UNSPECIFIED.,.F.,.F.);";
    assert_pins(
        shank_on(&format!("{axis}{parabola}")),
        (2.0 * (1.0 + 2.0 / 3.0 + 2.0 / 15.0) + 1.0 / 3.0) * 3.0 / 7.0,
    );
    let arc = "#102=CARTESIAN_POINT('',(0.,0.,1.));#103=DIRECTION('',(0.,-1.,0.));#104=AXIS2_PLACEMENT_3D('',#102,#103,$);\
               #105=CIRCLE('',#104,1.4142135623730951);\
               #101=TRIMMED_CURVE('',#105,(PARAMETER_VALUE(-45.)),(PARAMETER_VALUE(45.)),.T.,.PARAMETER.);";
    assert_pins(shank_on(&format!("{axis}{arc}")), (10.0 / 3.0 + 1.0 / 3.0) * 3.0 / 7.0);
}

#[test]
fn a_face_whose_loops_all_run_the_wrong_way_is_turned() {
    let assembly = pin_changed("#38=FACE_BOUND('',#35,.F.);", "#38=FACE_BOUND('',#35,.T.);").unwrap();
    assert_pins(assembly.volume(), 1.0);
    assert_eq!(assembly.parts[0].healing.turned_faces(), 1);
}
