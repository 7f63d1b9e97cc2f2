//! `cellform faces`.

use std::io::{self, Write};
use std::path::PathBuf;

use cellform::features::Feature;
use cellform::kernel::{BodyFace, Frame, Healing, OwnerId, Shape, Side, SurfaceGeometry, Vec3};
use cellform::step::Part;
use serde_json::{Value, json};

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::{count, print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// A STEP file, or a model that imports one
    file: PathBuf,
}

struct Solid<'a> {
    feature: Feature<'a>,
    part: &'a Part,
    rows: Vec<Row<'a>>,
}

struct Row<'a> {
    name: &'a str,
    entities: &'a [u64],
    kind: &'static str,
    area: f64,
    point: Vec3,
    /// The outward normal of a plane, or else the axis.
    direction: Option<Vec3>,
    radius: Option<f64>,
}

fn row<'a>(face: BodyFace, frame: &Frame, name: &'a str, entities: &'a [u64]) -> Row<'a> {
    let outward = if face.inside() == Side::Back { 1.0 } else { -1.0 };
    let (kind, direction, radius) = match face.surface() {
        SurfaceGeometry::Plane { frame } => ("plane", Some(frame.z() * outward), None),
        SurfaceGeometry::Cylinder { frame, radius } => ("cylinder", Some(frame.z()), Some(radius)),
        SurfaceGeometry::Cone { frame, .. } => ("cone", Some(frame.z()), None),
        SurfaceGeometry::Sphere { radius, .. } => ("sphere", None, Some(radius)),
        SurfaceGeometry::Torus { frame, minor_radius, .. } => ("torus", Some(frame.z()), Some(minor_radius)),
        SurfaceGeometry::FreeForm { .. } => ("free", None, None),
        _ => ("other", None, None),
    };
    // Adding zero turns -0 into 0.
    let direction = direction.map(|own| frame.x() * own.x + frame.y() * own.y + frame.z() * own.z + 0.0);
    Row {
        name,
        entities,
        kind,
        area: face.area(),
        point: frame.to_world(face.inner_point()),
        direction,
        radius,
    }
}

fn solids_of(home: cellform::features::Part<'_>) -> Vec<Solid<'_>> {
    let owners = home.solids().iter().enumerate().map(|(index, solid)| (OwnerId::new(index), solid));
    let bodies = owners.filter_map(|(owner, solid)| match &solid.shape {
        Shape::Body(body) => Some((owner, body, &solid.frame)),
        _ => None,
    });
    let parts = home.features().flat_map(|feature| feature.class().imported_parts());
    let mut solids = Vec::new();
    for ((owner, body, frame), part) in bodies.zip(parts) {
        let rows = body.faces().zip(&part.faces);
        let rows = rows.map(|(face, label)| {
            row(face, frame, home.face_of(owner, face.number()).name(), &label.entities)
        });
        solids.push(Solid { feature: home.feature_of(owner), part, rows: rows.collect() });
    }
    solids
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let solved = shared.open(&arguments.file)?.solve()?;
    let solids: Vec<Solid> = solved.parts().flat_map(solids_of).collect();
    if solids.is_empty() {
        let message = "the model imports nothing; `cellform classes NAME` lists the faces of a class";
        return Err(Failure::Usage(message.into()));
    }
    if shared.json {
        print_json(&json!({ "solids": solids.iter().map(json).collect::<Value>() }))?;
    } else {
        print(|out| solids.iter().try_for_each(|solid| write(out, solid)))?;
    }
    Ok(Verdict::Fine)
}

fn json(Solid { feature, part, rows }: &Solid) -> Value {
    let face = |row: &Row| {
        json!({
            "name": row.name,
            "entities": row.entities,
            "kind": row.kind,
            "area": row.area,
            "point": row.point.to_array(),
            "direction": row.direction.map(|direction| direction.to_array()),
            "radius": row.radius,
        })
    };
    let healing = &part.healing;
    json!({
        "feature": feature.name(),
        "entity": part.entity,
        "product": part.product,
        "colour": part.colour,
        "volume": part.body.volume(),
        "healing": {
            "dropped_edges": healing.dropped_edges(),
            "turned_faces": healing.turned_faces(),
            "vertices_moved": healing.vertices_moved(),
            "edges_moved": healing.edges_moved(),
            "surfaces_moved": healing.surfaces_moved(),
            "loose_edges": healing.loose_edges(),
            "gap": healing.gap(),
        },
        "faces": rows.iter().map(face).collect::<Value>(),
    })
}

fn write(out: &mut dyn Write, Solid { feature, part, rows }: &Solid) -> io::Result<()> {
    let (name, faces) = (feature.name(), count(rows.len(), "face"));
    writeln!(out, "{name}: solid #{}, {faces}, {:.6} mm³", part.entity, part.body.volume())?;
    write_healing(out, &part.healing)?;
    let width = rows.iter().map(|row| row.name.chars().count()).max().unwrap_or(0);
    for Row { name, entities, kind, area, point, direction, radius } in rows {
        write!(out, "  {name:width$}  {kind:8} {area:12.3} mm²  near {:.3?}", point.to_array())?;
        let word = if *kind == "plane" { "facing" } else { "axis" };
        direction.iter().try_for_each(|direction| write!(out, ", {word} {:.3?}", direction.to_array()))?;
        radius.iter().try_for_each(|radius| write!(out, ", radius {radius:.3}"))?;
        entities.iter().try_for_each(|entity| write!(out, " #{entity}"))?;
        writeln!(out)?;
    }
    Ok(())
}

fn write_healing(out: &mut dyn Write, healing: &Healing) -> io::Result<()> {
    let (dropped, turned) = (count(healing.dropped_edges(), "seam"), count(healing.turned_faces(), "face"));
    let (vertices, edges, surfaces) =
        (healing.vertices_moved(), healing.edges_moved(), healing.surfaces_moved());
    writeln!(
        out,
        "  Healed: {dropped} dropped, {turned} turned. Vertices moved by up to {vertices:.1e} mm, edges by \
         {edges:.1e} and surfaces by {surfaces:.1e}."
    )?;
    match healing.loose_edges() {
        0 => Ok(()),
        loose => writeln!(
            out,
            "  Not healed: {}, off their faces by up to {:.1e} mm.",
            count(loose, "edge"),
            healing.gap()
        ),
    }
}
