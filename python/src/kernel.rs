//! The kernel alone. Ids cross as integers.

use std::sync::{Arc, PoisonError, RwLock};

use cellform::exchange::{Picture, Product};
use cellform::kernel::{
    self, Bounds, Cell, CellId, Changes, CurveGeometry, Edge, EdgeId, Face, FaceId, OwnerId, Side, SolidKey,
    SurfaceGeometry, Vec3,
};
use cellform::{AnyError, Result};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::convert::Json;
use crate::files::{FileOptions, MeshArrays, mesh_arrays};
use crate::patience::{Switches, in_parallel, patiently};
use crate::solid::{Axes, Solid, frame};

/// The points that stand for a curved edge, between two of its knots.
const POINTS_PER_KNOT: u32 = 8;

/// The lock lets an edit that nobody waits for any more end before the next call looks.
#[pyclass(frozen, module = "cellform._native")]
pub struct CellularModel(Arc<RwLock<kernel::CellularModel>>);

impl From<kernel::CellularModel> for CellularModel {
    fn from(model: kernel::CellularModel) -> CellularModel {
        CellularModel(Arc::new(RwLock::new(model)))
    }
}

fn corners(Bounds { min, max }: Bounds) -> [[f64; 3]; 2] {
    [min.to_array(), max.to_array()]
}

fn cell_json(cell: Cell) -> Value {
    json!({
        "id": cell.id().to_bits(),
        "owners": cell.owners().iter().map(|owner| owner.index()).collect::<Value>(),
        "material": cell.is_material(),
        "volume": cell.volume(),
        "faces": cell.faces().map(|(face, _)| face.id().to_bits()).collect::<Value>(),
    })
}

fn face_json(face: Face) -> Value {
    let surface = match face.surface() {
        SurfaceGeometry::Plane { .. } => "plane",
        SurfaceGeometry::Cylinder { .. } => "cylinder",
        SurfaceGeometry::Cone { .. } => "cone",
        SurfaceGeometry::Sphere { .. } => "sphere",
        SurfaceGeometry::Torus { .. } => "torus",
        _ => "free_form",
    };
    let cells = [Side::Back, Side::Front].map(|side| face.cell(side).id().to_bits());
    json!({
        "id": face.id().to_bits(),
        "surface": surface,
        "area": face.area(),
        "boundary": face.is_boundary(),
        "sources": face.sources().iter().map(|source| json!([source.owner.index(), source.face])).collect::<Value>(),
        "cells": cells,
        "edges": face.edges().map(|edge| edge.id().to_bits()).collect::<Value>(),
    })
}

fn edge_json((edge, is_forward): (Edge, bool)) -> Value {
    let curve = match edge.curve() {
        CurveGeometry::Line { .. } => "line",
        CurveGeometry::Circle { .. } => "circle",
        CurveGeometry::Ellipse { .. } => "ellipse",
        _ => "other",
    };
    let (knots, steps) =
        if curve == "line" { (edge.range().into(), 1) } else { (edge.knots(), POINTS_PER_KNOT) };
    let stations = knots.windows(2).flat_map(|ends| {
        (0..steps).map(move |step| ends[0] + (ends[1] - ends[0]) * f64::from(step) / f64::from(steps))
    });
    let mut points: Vec<_> = stations.chain([edge.range()[1]]).map(|t| edge.point_at(t).to_array()).collect();
    if !is_forward {
        points.reverse();
    }
    json!({ "id": edge.id().to_bits(), "curve": curve, "length": edge.length(), "points": points })
}

fn hit_json(distance: f64, point: Vec3, face: Face) -> Value {
    json!({ "distance": distance, "point": point.to_array(), "normal": face.normal_at(point).to_array(), "face": face_json(face) })
}

/// For each old cell, face and edge that has changed or gone, the new ones that stand for it.
fn changes_json(changes: &Changes) -> Json {
    fn pairs<Id: Copy>(old: [&[Id]; 2], after: impl Fn(Id) -> Vec<Id>, bits: fn(Id) -> u64) -> Value {
        let pair = |&id: &Id| json!([bits(id), after(id).into_iter().map(bits).collect::<Value>()]);
        old.into_iter().flatten().map(pair).collect()
    }
    Json(json!({
        "cells": pairs([changes.cells(), changes.removed_cells()], |id| changes.cells_after(id), CellId::to_bits),
        "faces": pairs([changes.faces(), changes.removed_faces()], |id| changes.faces_after(id), FaceId::to_bits),
        "edges": pairs([changes.edges(), changes.removed_edges()], |id| changes.edges_after(id), EdgeId::to_bits),
    }))
}

fn lacks(what: &str, id: u64) -> AnyError {
    AnyError::Usage(format!("the model has no {what} {id}"))
}

fn owner(model: &kernel::CellularModel, key: u64) -> Result<(SolidKey, OwnerId)> {
    let known = SolidKey::from_bits(key).and_then(|key| Some((key, model.owner_of(key)?)));
    known.ok_or_else(|| lacks("solid with the key", key))
}

impl CellularModel {
    /// For a question that takes microseconds, and would be slowed by a thread of its own.
    fn glance<T: Send>(&self, py: Python, ask: impl FnOnce(&kernel::CellularModel) -> T + Send) -> T {
        py.detach(|| ask(&self.0.read().unwrap_or_else(PoisonError::into_inner)))
    }

    /// The work of a longer question.
    fn study<T>(
        &self,
        ask: impl FnOnce(&kernel::CellularModel) -> Result<T> + Send + 'static,
    ) -> impl FnOnce(&Switches) -> Result<T> + Send + 'static {
        let model = self.0.clone();
        move |_| ask(&model.read().unwrap_or_else(PoisonError::into_inner))
    }

    fn edit<T: Send + 'static>(
        &self,
        py: Python,
        change: impl FnOnce(&mut kernel::CellularModel, &Switches) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let model = self.0.clone();
        in_parallel(py, None, move |switches| {
            change(&mut model.write().unwrap_or_else(PoisonError::into_inner), switches)
        })
    }
}

#[pymethods]
impl CellularModel {
    #[new]
    fn evaluate(py: Python, solids: Vec<PyRef<Solid>>) -> PyResult<CellularModel> {
        let solids: Vec<_> = solids.iter().map(|solid| solid.0.clone()).collect();
        in_parallel(py, None, move |switches| {
            Ok(kernel::CellularModel::evaluate_watched(&solids, &switches.watch)?.into())
        })
    }

    fn solids(&self, py: Python) -> Vec<(Option<u64>, Solid)> {
        self.glance(py, |model| {
            let key = |place: usize| model.key_of(OwnerId::new(place)).map(SolidKey::to_bits);
            model
                .solids()
                .iter()
                .enumerate()
                .map(|(place, solid)| (key(place), Solid(solid.clone())))
                .collect()
        })
    }

    fn volume(&self, py: Python) -> f64 {
        self.glance(py, kernel::CellularModel::volume)
    }

    fn area(&self, py: Python) -> f64 {
        self.glance(py, kernel::CellularModel::area)
    }

    fn lumps(&self, py: Python) -> usize {
        self.glance(py, |model| model.lumps().len())
    }

    fn voids(&self, py: Python) -> usize {
        self.glance(py, |model| model.voids().len())
    }

    fn bounds(&self, py: Python) -> Option<[[f64; 3]; 2]> {
        self.glance(py, |model| model.bounds().map(corners))
    }

    fn mass_properties(&self, py: Python) -> PyResult<Json> {
        let json = |mass: kernel::MassProperties| json!({ "volume": mass.volume, "centroid": mass.centroid.to_array(), "inertia": mass.inertia });
        patiently(py, self.study(move |model| Ok(Json(model.mass_properties().map(json).into()))))
    }

    fn cells(&self, py: Python) -> Json {
        self.glance(py, |model| {
            Json(model.cells().filter(|cell| !cell.is_outside()).map(cell_json).collect())
        })
    }

    fn faces(&self, py: Python) -> Json {
        self.glance(py, |model| Json(model.faces().map(face_json).collect()))
    }

    fn edges(&self, py: Python) -> PyResult<Json> {
        patiently(
            py,
            self.study(|model| Ok(Json(model.edges().map(|edge| edge_json((edge, true))).collect()))),
        )
    }

    fn cell_at(&self, py: Python, point: [f64; 3]) -> Json {
        self.glance(py, |model| {
            Json(model.cell_at(point.into()).filter(|cell| !cell.is_outside()).map(cell_json).into())
        })
    }

    fn inner_point(&self, py: Python, cell: u64) -> PyResult<Option<[f64; 3]>> {
        let found = self.study(move |model| {
            let cell =
                CellId::from_bits(cell).and_then(|id| model.cell(id)).ok_or_else(|| lacks("cell", cell))?;
            Ok(cell.inner_point().map(|point| point.to_array()))
        });
        patiently(py, found)
    }

    fn cast_ray(&self, py: Python, origin: [f64; 3], direction: [f64; 3]) -> Json {
        self.glance(py, |model| {
            let hits = model.cast_ray(origin.into(), direction.into());
            Json(hits.iter().map(|hit| hit_json(hit.distance, hit.point, hit.face)).collect())
        })
    }

    fn nearest(&self, py: Python, point: [f64; 3]) -> Json {
        self.glance(py, |model| {
            Json(model.nearest(point.into()).map(|hit| hit_json(hit.distance, hit.point, hit.face)).into())
        })
    }

    fn distance(&self, py: Python, faces: [u64; 2]) -> PyResult<(f64, [[f64; 3]; 2])> {
        let found = self.study(move |model| {
            let face = |id: u64| {
                FaceId::from_bits(id).and_then(|id| model.face(id)).ok_or_else(|| lacks("face", id))
            };
            let distance = face(faces[0])?.distance_to(face(faces[1])?);
            Ok((distance.length, distance.points.map(|point| point.to_array())))
        });
        patiently(py, found)
    }

    fn cross_section(&self, py: Python, plane: Axes) -> PyResult<(f64, Json)> {
        let found = self.study(move |model| {
            let section = model.cross_section(&frame(plane)?)?;
            let loops =
                section.loops().into_iter().map(|chain| chain.into_iter().map(edge_json).collect::<Value>());
            Ok((section.area(), Json(loops.collect())))
        });
        in_parallel(py, None, found)
    }

    fn insert(&self, py: Python, place: Option<usize>, solid: &Solid) -> PyResult<(u64, Json)> {
        let solid = solid.0.clone();
        self.edit(py, move |model, _| {
            let (key, changes) = model.insert(place.unwrap_or(model.solids().len()), solid)?;
            Ok((key.to_bits(), changes_json(&changes)))
        })
    }

    fn remove(&self, py: Python, key: u64) -> PyResult<Json> {
        self.edit(py, move |model, _| Ok(changes_json(&model.remove(owner(model, key)?.0)?)))
    }

    fn replace(&self, py: Python, key: u64, solid: &Solid) -> PyResult<Json> {
        let solid = solid.0.clone();
        self.edit(py, move |model, _| Ok(changes_json(&model.replace(&[(owner(model, key)?.1, solid)])?)))
    }

    fn update(&self, py: Python, solids: Vec<PyRef<Solid>>) -> PyResult<Json> {
        let solids: Vec<_> = solids.iter().map(|solid| solid.0.clone()).collect();
        self.edit(py, move |model, switches| {
            Ok(changes_json(&model.update_watched(&solids, &switches.watch)?))
        })
    }

    fn mesh(&self, py: Python, chord: Option<f64>, angle: Option<f64>) -> PyResult<MeshArrays> {
        let name =
            |_, source: kernel::FaceSource| format!("solid{}.face{}", source.owner.index(), source.face);
        in_parallel(py, None, self.study(move |model| mesh_arrays(&[model], (chord, angle), name)))
    }

    fn export(&self, py: Python, options: FileOptions) -> PyResult<(Vec<u8>, Vec<String>)> {
        let exported = self.study(move |model| {
            let exported =
                options.settings()?.of(&options.shaped(Product::part("part", model)), Picture::default())?;
            Ok((exported.bytes, exported.warnings))
        });
        in_parallel(py, None, exported)
    }
}
